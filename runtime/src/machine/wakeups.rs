//! The part of the constraint store that is not on the heap.

use super::Cell;

/// The constrained variables that have been bound, and whose constraints have not run yet, oldest
/// first. Undoing a binding takes its variable out again.
#[derive(Default)]
pub(crate) struct Wakeups {
    variables: Vec<Cell>,
    has_had_any: bool,
    /// How much more work solving them may do before it counts as endless.
    pub(crate) effort_left: usize,
}

impl Wakeups {
    pub(super) fn push(&mut self, variable: Cell) {
        self.variables.push(variable);
        self.has_had_any = true;
    }

    /// Forgets `variable`, whose binding is the newest and is being undone.
    pub(super) fn withdraw(&mut self, variable: Cell) {
        self.variables.pop_if(|newest| *newest == variable);
    }

    #[inline]
    pub(crate) fn get(&self, position: usize) -> Option<Cell> {
        self.variables.get(position).copied()
    }

    pub(crate) fn clear(&mut self) {
        self.variables.clear();
    }

    #[inline(always)]
    pub(super) fn is_empty(&self) -> bool {
        self.variables.is_empty()
    }

    #[inline(always)]
    pub(super) fn has_had_any(&self) -> bool {
        self.has_had_any
    }
}
