//! The part of the constraint store that is not on the heap.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::Cell;

/// The constrained variables that have been bound, and whose constraints have not run yet, oldest
/// first. Undoing a binding takes its variable out again.
#[derive(Default)]
pub(crate) struct Wakeups {
    variables: Vec<Cell>,
    has_had_any: bool,
    /// How much more work solving them may do before it counts as endless.
    pub(crate) effort_left: usize,
    /// Made on first use, and kept for its buffers.
    pub(crate) propagation: Option<Box<Propagation>>,
}

/// What the solver of integer constraints has still to do. It is empty between two calls.
#[derive(Default)]
pub(crate) struct Propagation {
    /// The domains that have come down to one value.
    pub(crate) fixed: Vec<Cell>,
    /// The propagators to run: the cheap ones, and then the others.
    pub(crate) queues: [VecDeque<Cell>; 2],
    /// How often each domain has been narrowed and left unbounded.
    pub(crate) unbounded_events: FxHashMap<Cell, u32>,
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
