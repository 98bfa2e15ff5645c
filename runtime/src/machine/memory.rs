//! The memory limit.
//!
//! Only a poll can collect garbage, so only a poll knows whether the live data fits the limit.
//! Between polls a query may pass it, up to a *ceiling* that no built-in crosses: each one that
//! builds something large calls [`Machine::reserve`] first.

use super::{Cell, Client, Flow, Machine};

const CELL: usize = size_of::<Cell>();
/// Building this many cells at once brings the next poll forward.
const LARGE: usize = 64;

impl<C: Client> Machine<C> {
    /// The bytes that count against the memory limit, garbage included.
    pub fn memory(&self) -> usize {
        let cells = self.heap.len() + self.trail.len() + self.stack.top();
        let notes = self.notes.as_ref().map_or(0, |notes| notes.twins.bytes());
        cells * CELL + notes + self.client.bytes()
    }

    /// The bytes that are left under the ceiling.
    pub(crate) fn room(&self) -> usize {
        let limit = self.meter.limits.memory;
        limit.saturating_add(limit / 4 * 3).saturating_sub(self.memory())
    }

    /// Raises a resource error if `cells` more would not fit under the ceiling, and accounts for
    /// the time that it takes to fill them.
    #[inline]
    pub fn reserve(&mut self, cells: usize) -> Flow {
        self.reserve_bytes(cells.saturating_mul(CELL))
    }

    /// As [`Machine::reserve`].
    #[inline(always)]
    pub(crate) fn reserve_bytes(&mut self, bytes: usize) -> Flow {
        if bytes >= LARGE * CELL {
            self.require_room(bytes)?;
        }
        self.toil(1 + bytes / CELL)
    }

    #[inline(never)]
    fn require_room(&mut self, bytes: usize) -> Flow {
        if bytes > self.room() { Err(self.out_of_memory()) } else { Ok(()) }
    }

    #[cold]
    pub(crate) fn out_of_memory(&mut self) -> super::Stop {
        self.request_collection();
        self.resource_error("memory")
    }

    /// Notes that a copy of stored cells has gone on the heap.
    #[inline(always)]
    pub(crate) fn note_copy(&mut self, cells: usize) {
        if cells >= LARGE {
            self.poll_if_crowded();
        }
    }

    #[cold]
    #[inline(never)]
    pub(super) fn poll_if_crowded(&mut self) {
        if self.is_crowded(0) {
            self.empty_tanks();
        }
    }

    /// Whether a collection is overdue by more than `slack` cells.
    pub(super) fn is_crowded(&self, slack: usize) -> bool {
        self.heap.len() + self.trail.len() > self.meter.threshold + slack
            || self.memory() > self.meter.allowance
    }

    /// Collects garbage if it is time to, and raises an error if what is left is over the limit.
    pub(super) fn make_room(&mut self) -> Flow {
        let limit = self.meter.limits.memory;
        if self.is_crowded(0) {
            self.collect();
            if self.memory() > limit {
                return Err(self.out_of_memory());
            }
            self.plan_collection();
        }

        let held = self.heap.capacity() + self.trail.capacity() + self.stack.len();
        if held * CELL + self.client.bytes() > limit {
            self.give_back(limit / 8 / CELL);
        }
        Ok(())
    }

    /// Lets garbage grow with the work of a collection, but not past a quarter of the limit.
    fn plan_collection(&mut self) {
        let live = self.heap.len() + self.trail.len();
        let work = live + self.stack.top() / 2;
        let super::Limits { memory: limit, nursery, .. } = self.meter.limits;
        self.meter.threshold = match nursery {
            0 => live + work / 16,
            _ => live + work.max(nursery).min(limit / 4 / CELL),
        };
        self.meter.allowance = limit.max(self.memory() + limit / 8);
    }

    /// Frees what a vector holds beyond `slack` cells, so that the others can use it.
    #[cold]
    fn give_back(&mut self, slack: usize) {
        self.stack.cells.truncate(self.stack.top() + slack);
        for cells in [&mut self.heap.cells, &mut self.trail.entries, &mut self.stack.cells] {
            if cells.capacity() > cells.len() + 2 * slack {
                cells.shrink_to(cells.len() + slack);
            }
        }
    }

    /// Makes the next poll collect garbage.
    pub(crate) fn request_collection(&mut self) {
        self.meter.threshold = 0;
    }
}
