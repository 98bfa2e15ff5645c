//! Ground terms of the heap that are known to equal a term that is kept elsewhere, their *twin*.
//!
//! So a long list goes to and from a table once, and each of its tails after that at no cost.

use rustc_hash::FxHashMap;

use crate::machine::{Cell, Client, Machine};

#[derive(Default)]
pub(crate) struct Twins {
    /// Each term with its twin, oldest first. Backtracking drops them from the end.
    pairs: Vec<(Cell, Cell)>,
    by_term: FxHashMap<Cell, Cell>,
    /// The oldest term of each twin.
    by_twin: FxHashMap<Cell, Cell>,
}

impl Twins {
    fn insert(&mut self, term: Cell, twin: Cell) {
        self.pairs.push((term, twin));
        self.by_term.insert(term, twin);
        self.by_twin.entry(twin).or_insert(term);
    }

    pub(crate) fn forget_since(&mut self, count: usize) {
        for (term, twin) in self.pairs.drain(count.min(self.pairs.len())..) {
            self.by_term.remove(&term);
            if self.by_twin.get(&twin) == Some(&term) {
                self.by_twin.remove(&twin);
            }
        }
    }

    /// Keeps the terms to which `forward` gives a new place. For each count of pairs there was,
    /// gives how many of them are left.
    pub(crate) fn retain(&mut self, forward: impl Fn(Cell) -> Option<Cell>) -> Vec<u32> {
        let mut counts = vec![0];
        for (term, twin) in std::mem::take(self).pairs {
            forward(term).inspect(|&term| self.insert(term, twin));
            counts.push(self.pairs.len() as u32);
        }
        counts
    }

    pub(crate) fn bytes(&self) -> usize {
        5 * size_of_val(&*self.pairs)
    }
}

impl<C: Client> Machine<C> {
    #[inline]
    pub(crate) fn twin_of(&self, term: Cell) -> Option<Cell> {
        self.notes.as_ref()?.twins.by_term.get(&term).copied()
    }

    #[inline]
    pub(crate) fn term_of_twin(&self, twin: Cell) -> Option<Cell> {
        self.notes.as_ref()?.twins.by_twin.get(&twin).copied()
    }

    /// Notes a twin until backtracking. Only the first of a batch needs an entry on the trail.
    pub(crate) fn note_twin(&mut self, term: Cell, twin: Cell, is_first: bool) {
        let twins = &mut self.notes.get_or_insert_default().twins;
        if is_first {
            self.trail.note_twins(twins.pairs.len());
        }
        twins.insert(term, twin);
    }

    pub(crate) fn forget_twins(&mut self) {
        self.notes.iter_mut().for_each(|notes| notes.twins = Twins::default());
    }
}
