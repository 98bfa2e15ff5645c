//! What the machine attends to between calls: limits, collection and woken goals.
//!
//! Each call spends one unit of fuel. When the fuel is gone, the caller saves its arguments in a
//! frame and comes here, so at a poll every live term is on the stack. Binding a constrained
//! variable empties the tank, which is all that coroutines cost a call.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use super::{Abort, Cell, Flow, Label, Machine};

/// What a query may spend.
#[derive(Clone, Debug)]
pub struct Limits {
    /// Calls.
    pub steps: u64,
    /// Bytes of terms, frames, solutions, clauses and atoms.
    pub memory: usize,
    /// When to give up.
    pub deadline: Option<Instant>,
    /// Stops the query once it is set.
    pub cancel: Option<Arc<AtomicBool>>,
    /// Bytes of the native stack that plain functions may take.
    pub native_stack: usize,
    /// How many cells the heap and the trail may grow by, at least, between collections. Tests
    /// set it to 0, which collects at nearly every poll.
    pub nursery: usize,
}

impl Default for Limits {
    #[inline]
    fn default() -> Limits {
        Limits {
            steps: u64::MAX,
            memory: 1 << 30,
            deadline: None,
            cancel: None,
            native_stack: 48 << 10,
            nursery: 1 << 19,
        }
    }
}

/// Addresses and trail positions must fit 31 bits, with room to overshoot.
const MOST_MEMORY: u64 = 12 << 30;
/// Plain functions use the native stack only for depth, so their fuel can last longer.
const NATIVE_SLICE: i32 = 2048;

pub(super) struct Meter {
    pub(super) limits: Limits,
    /// Calls made, counting the fuel that is still in the tanks.
    granted: u64,
    /// The count of calls at which to read the clock again.
    next_clock: u64,
    /// The size of the heap and trail at which to collect.
    pub(super) threshold: usize,
}

impl Meter {
    #[inline]
    pub(super) fn new(limits: Limits) -> Meter {
        Meter { threshold: 0, limits, granted: 0, next_clock: 0 }
    }

    /// Makes the limits agree with one another, as a query starts.
    #[inline]
    pub(super) fn start(&mut self) {
        let limits = &mut self.limits;
        limits.memory = (limits.memory as u64).min(MOST_MEMORY) as usize;
        limits.nursery = limits.nursery.min(limits.memory / 16);
        self.threshold = limits.nursery;
    }
}

pub(super) fn poll(m: &mut Machine<'_>) -> Label {
    match m.attend() {
        Ok(()) => m.proceed(),
        Err(stop) => m.stop(stop),
    }
}

impl Machine<'_> {
    /// The limits of a machine that has not started.
    #[inline]
    pub(crate) fn limits_mut(&mut self) -> &mut Limits {
        &mut self.meter.limits
    }

    /// Counts a call. If this returns true, the caller must [`Machine::interrupt`].
    #[inline(always)]
    pub fn tick(&mut self) -> bool {
        self.fuel -= 1;
        self.fuel < 0
    }

    /// Whether goals may be waiting to run. If so, the caller must [`Machine::interrupt`] before
    /// it tests, cuts, chooses or has an effect.
    #[inline(always)]
    pub fn has_woken(&self) -> bool {
        !self.woken.is_empty()
    }

    /// Polls, and then runs `then` with `saved`.
    #[cold]
    #[inline(never)]
    pub fn interrupt<const N: usize>(&mut self, then: Label, saved: [Cell; N]) -> Label {
        self.push_frame(then, saved);
        Label::POLL
    }

    /// Makes the next call poll, and voids the work of any plain function that is running.
    pub(crate) fn disturb(&mut self) {
        self.meter.granted = self.steps();
        (self.fuel, self.native_fuel) = (0, 0);
        self.disturbed = true;
    }

    /// The calls made so far.
    pub fn steps(&self) -> u64 {
        self.meter.granted - self.fuel.max(0) as u64 - self.native_fuel.max(0) as u64
    }

    fn attend(&mut self) -> Flow {
        self.meter.granted = self.steps();
        (self.fuel, self.native_fuel) = (0, 0);
        if self.has_woken() {
            self.wake()?;
        }
        if let Some(abort) = self.exceeded_limit() {
            return Err(self.abort(abort));
        }
        if self.heap.len() + self.trail.len() > self.meter.threshold
            || self.memory() > self.meter.limits.memory
        {
            self.make_room()?;
        }
        self.refuel();
        Ok(())
    }

    #[inline]
    pub(super) fn refuel(&mut self) {
        self.disturbed = false;
        self.fuel = self.grant(if self.meter.limits.nursery == 0 { 2 } else { self.store.slice });
        self.native_fuel =
            self.grant(if self.meter.limits.nursery == 0 { 5 } else { NATIVE_SLICE });
    }

    #[inline]
    fn grant(&mut self, slice: i32) -> i32 {
        let granted =
            (self.meter.limits.steps.saturating_sub(self.meter.granted)).min(slice as u64);
        self.meter.granted += granted;
        granted as i32
    }

    /// Gives plain functions more fuel, unless the trampoline has something to attend to.
    pub(super) fn refuel_native(&mut self) -> bool {
        self.native_fuel = 0;
        let crowded = self.heap.len() + self.trail.len()
            > self.meter.threshold + self.meter.limits.nursery
            || self.memory() > self.meter.limits.memory;
        if self.disturbed || crowded || self.exceeded_limit().is_some() {
            self.disturb();
            return false;
        }
        self.native_fuel = self.grant(NATIVE_SLICE);
        true
    }

    fn exceeded_limit(&mut self) -> Option<Abort> {
        if self.meter.granted >= self.meter.limits.steps {
            Some(Abort::Steps)
        } else {
            self.interrupted()
        }
    }

    #[inline]
    pub(super) fn interrupted(&mut self) -> Option<Abort> {
        let meter = &mut self.meter;
        if meter.limits.cancel.as_ref().is_some_and(|cancel| cancel.load(Ordering::Relaxed)) {
            return Some(Abort::Cancelled);
        }
        if let Some(deadline) = meter.limits.deadline
            && meter.granted >= meter.next_clock
        {
            if Instant::now() >= deadline {
                return Some(Abort::Deadline);
            }
            meter.next_clock = meter.granted + 64;
        }
        None
    }

    #[cold]
    fn make_room(&mut self) -> Flow {
        self.collect();
        let live = self.heap.len() + self.trail.len();
        let limit = self.meter.limits.memory;
        // Close to the limit, each collection would free less than it costs.
        if self.memory() > limit - limit / 8 {
            return Err(self.resource_error("memory"));
        }
        let work = live + self.stack_top() / 2;
        self.meter.threshold = match self.meter.limits.nursery {
            0 => live + work / 16,
            nursery => live + work.max(nursery),
        };
        Ok(())
    }

    /// The bytes that count against the memory limit.
    pub fn memory(&self) -> usize {
        let cells = self.heap.len() + self.trail.len() + self.stack_top();
        cells * size_of::<Cell>() + self.local.as_ref().map_or(0, |local| local.bytes)
    }

    /// Raises a resource error if `cells` more would take the query well past its memory limit.
    /// A built-in calls this before it builds something whose size its caller chose.
    pub fn reserve(&mut self, cells: usize) -> Flow {
        let needed = cells.saturating_mul(size_of::<Cell>()).saturating_add(self.memory());
        let limit = self.meter.limits.memory;
        if needed > limit.saturating_add(limit / 8) {
            Err(self.resource_error("memory"))
        } else {
            Ok(())
        }
    }

    /// Makes the next poll collect garbage.
    pub(crate) fn request_collection(&mut self) {
        self.meter.threshold = 0;
    }
}
