//! Binding variables, and undoing it.

use super::cell::VAR;
use super::lasting::Lasting;
use super::terms::{GroundNotes, Twins};
use super::{Cell, Client, Key, Machine, unlikely};

pub(super) const ASSIGNED: Key = 1;
pub(super) const GROUND_NOTES: Key = 3;
pub(super) const WATCH: Key = 5;
pub(super) const TWINS: Key = 7;

/// What backtracking must undo, oldest first.
///
/// An entry is the variable that was bound, or an [`ASSIGNED`] cell above the old value, or a
/// [`GROUND_NOTES`], [`TWINS`] or [`WATCH`] cell. An old value can look like any entry, so the trail only
/// reads from its end.
#[derive(Default)]
pub(crate) struct Trail {
    pub(super) entries: Vec<Cell>,
}

impl Trail {
    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    pub(super) fn capacity(&self) -> usize {
        self.entries.capacity()
    }

    /// Whether another entry would have to allocate.
    #[inline(always)]
    pub(super) fn is_full(&self) -> bool {
        self.entries.len() == self.entries.capacity()
    }

    pub(super) fn clear(&mut self) {
        self.entries.clear();
    }

    #[inline(always)]
    pub(super) fn note_binding(&mut self, variable: Cell) {
        self.entries.push(variable);
    }

    #[inline(always)]
    fn note_assignment(&mut self, address: usize, old: Cell) {
        self.entries.extend_from_slice(&[old, Cell::new(ASSIGNED, address)]);
    }

    /// Makes backtracking forget all but so many [`GroundNotes`].
    pub(super) fn note_ground_terms(&mut self, count: usize) {
        self.entries.push(Cell::new(GROUND_NOTES, count));
    }

    /// Makes backtracking forget all but so many [`Twins`].
    pub(super) fn note_twins(&mut self, count: usize) {
        self.entries.push(Cell::new(TWINS, count));
    }

    /// Makes backtracking consult [`Lasting`].
    pub(super) fn watch(&mut self) {
        self.entries.push(Cell::new(WATCH, 0));
    }

    /// The first variable that was bound after `mark`, by a unification.
    pub(super) fn first_binding_since(&self, mark: Mark) -> Option<Cell> {
        self.entries[mark.trail..].iter().copied().find(|entry| entry.is_var())
    }
}

/// What is known of the heap until backtracking.
#[derive(Default)]
pub(super) struct Notes {
    pub(super) ground: GroundNotes,
    pub(super) lasting: Lasting,
    pub(super) twins: Twins,
}

/// Undoes what a trail entry says of the notes.
#[cold]
#[inline(never)]
fn forget(notes: &mut Option<Box<Notes>>, entry: Cell) {
    match entry.key() {
        GROUND_NOTES => notes.get_or_insert_default().ground.forget_since(entry.address()),
        TWINS => notes.get_or_insert_default().twins.forget_since(entry.address()),
        _ => {}
    }
}

/// A state of the heap and the trail to go back to.
#[derive(Clone, Copy, Debug)]
pub struct Mark {
    pub(crate) heap: usize,
    pub(crate) trail: usize,
}

impl<C: Client> Machine<C> {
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
        self.trail.note_binding(variable);
    }

    /// Sets a cell that no choice point or [`Mark`] can have seen unbound.
    #[inline(always)]
    pub fn fill(&mut self, hole: usize, value: Cell) {
        self.heap[hole] = value;
    }

    #[cold]
    #[inline(never)]
    fn schedule(&mut self, variable: Cell) {
        if C::is_satisfied(self, variable) {
            return;
        }
        self.wakeups.push(variable);
        self.disturb_to_wake();
    }

    /// Overwrites a heap cell until backtracking.
    #[inline(always)]
    pub(crate) fn assign(&mut self, address: usize, value: Cell) {
        let old = std::mem::replace(&mut self.heap[address], value);
        self.trail.note_assignment(address, old);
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
            for &entry in self.trail.entries[mark.trail..].iter().rev() {
                if entry.key() != VAR {
                    unlikely();
                    return self.undo_any(mark);
                }
                heap[entry.address()] = entry;
            }
            self.trail.entries.truncate(mark.trail);
        }
        self.heap.truncate(mark.heap);
    }

    /// [`Machine::undo`], out of line.
    #[inline(never)]
    pub fn rewind(&mut self, mark: Mark) {
        self.undo(mark);
    }

    /// [`Machine::undo`], for entries of every kind.
    #[inline(never)]
    fn undo_any(&mut self, mark: Mark) {
        let heap = &mut self.heap[..];
        let mut is_watched = false;
        let mut entries = self.trail.entries[mark.trail..].iter().rev();
        while let Some(&entry) = entries.next() {
            if entry.is_var() {
                heap[entry.address()] = entry;
                self.wakeups.withdraw(entry);
            } else if entry.key() == ASSIGNED {
                heap[entry.address()] = *entries.next().expect("the old value lies below");
            } else {
                is_watched |= entry.key() == WATCH;
                forget(&mut self.notes, entry);
            }
        }
        self.trail.entries.truncate(mark.trail);
        let mut top = mark.heap;
        if is_watched {
            top = self.lasting().back_to(mark);
            self.trail.watch();
        }
        self.heap.truncate(top);
    }
}
