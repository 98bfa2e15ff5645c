//! Binding variables, and undoing it.
//!
//! A trail entry is the variable that was bound, or an [`ASSIGNED`] cell above the old value, or
//! a [`GROUND_NOTES`] or [`WATCH`] cell.

use super::cell::{CONSTRAINED, VAR};
use super::{Cell, Key, Machine};

pub(super) const ASSIGNED: Key = 1;
pub(super) const GROUND_NOTES: Key = 3;
pub(super) const WATCH: Key = 5;

/// A state of the heap and the trail to go back to.
#[derive(Clone, Copy, Debug)]
pub struct Mark {
    pub(crate) heap: usize,
    pub(crate) trail: usize,
}

impl Machine<'_> {
    /// Binds an unbound variable to a term that is not a variable.
    #[inline(always)]
    pub fn bind(&mut self, variable: Cell, value: Cell) {
        self.bind_plain(variable, value);
        if variable.key() != VAR {
            self.schedule(variable);
        }
    }

    /// Binds an unbound variable that is known to have no constraints.
    #[inline(always)]
    pub fn bind_plain(&mut self, variable: Cell, value: Cell) {
        self.heap[variable.address()] = value;
        self.trail.push(variable);
    }

    /// Sets a cell that no choice point or [`Mark`] can have seen unbound.
    #[inline(always)]
    pub fn fill(&mut self, hole: usize, value: Cell) {
        self.heap[hole] = value;
    }

    #[cold]
    fn schedule(&mut self, variable: Cell) {
        if self.is_satisfied(variable) {
            return;
        }
        self.woken.push(variable);
        self.has_coroutines = true;
        self.disturb();
    }

    /// Overwrites a heap cell until backtracking.
    #[inline(always)]
    pub(crate) fn assign(&mut self, address: usize, value: Cell) {
        let old = std::mem::replace(&mut self.heap[address], value);
        self.trail.extend_from_slice(&[old, Cell::new(ASSIGNED, address)]);
    }

    /// The present state, for [`Machine::undo`].
    #[inline(always)]
    pub fn mark(&self) -> Mark {
        Mark { heap: self.heap.len(), trail: self.trail.len() }
    }

    /// Undoes the bindings and drops the terms made since `mark`.
    #[inline(always)]
    pub fn undo(&mut self, mark: Mark) {
        if self.trail.len() > mark.trail {
            let heap = &mut self.heap[..];
            for &entry in self.trail[mark.trail..].iter().rev() {
                if entry.key() != VAR {
                    return self.undo_any(mark);
                }
                heap[entry.address()] = entry;
            }
            self.trail.truncate(mark.trail);
        }
        self.heap.truncate(mark.heap);
    }

    /// [`Machine::undo`], out of line.
    #[inline(never)]
    pub fn rewind(&mut self, mark: Mark) {
        self.undo(mark);
    }

    /// [`Machine::undo`], for entries of every kind.
    #[cold]
    #[inline(never)]
    fn undo_any(&mut self, mark: Mark) {
        let heap = &mut self.heap[..];
        let mut is_watched = false;
        let mut entries = self.trail[mark.trail..].iter().rev();
        while let Some(&entry) = entries.next() {
            match entry.key() {
                VAR => heap[entry.address()] = entry,
                CONSTRAINED => {
                    heap[entry.address()] = entry;
                    self.woken.pop_if(|woken| *woken == entry);
                }
                ASSIGNED => {
                    heap[entry.address()] = *entries.next().expect("the old value lies below");
                }
                GROUND_NOTES => {
                    let local = self.local.as_mut().expect("the notes are kept there");
                    local.search.ground.forget_since(entry.address());
                }
                _ => is_watched = true,
            }
        }
        self.trail.truncate(mark.trail);
        let mut top = mark.heap;
        if is_watched {
            top = self.local().search.lasting.back_to(mark);
            self.watch_trail();
        }
        self.heap.truncate(top);
    }
}
