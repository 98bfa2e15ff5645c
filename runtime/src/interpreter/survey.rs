//! A look at a stored head before it is copied. Most calls of facts need no copy.

use crate::machine::{Cell, cell};

const MOST_PAIRS: usize = 6;
const DEEPEST: u32 = 4;

/// What unifying a call with a stored head comes to.
pub(super) enum Survey {
    /// It fails.
    Clash,
    /// It unifies so many variables of the call with constants.
    Constants { pairs: [(Cell, Cell); MOST_PAIRS], count: usize },
    /// It takes a copy to tell.
    Open,
}

impl Survey {
    /// `arguments` are on the `heap`, and the head's are the first cells of `block`.
    #[inline(always)]
    pub(super) fn of(arguments: &[Cell], heap: &[Cell], block: &[Cell]) -> Survey {
        let mut walk = Walk { heap, block, pairs: [(Cell(0), Cell(0)); MOST_PAIRS], count: 0 };
        match walk.all(arguments, block, DEEPEST) {
            Some(true) => Survey::Constants { pairs: walk.pairs, count: walk.count },
            Some(false) => Survey::Clash,
            None => Survey::Open,
        }
    }
}

struct Walk<'c> {
    heap: &'c [Cell],
    block: &'c [Cell],
    pairs: [(Cell, Cell); MOST_PAIRS],
    count: usize,
}

impl Walk<'_> {
    /// Whether the terms can agree, unless a pair before any clash is beyond a survey.
    fn all(&mut self, terms: &[Cell], stored: &[Cell], depth: u32) -> Option<bool> {
        for (&term, &stored) in terms.iter().zip(stored) {
            let term = cell::deref(term, self.heap);
            let agrees = if stored.is_pointer() {
                if !stored.is_compound() || term.is_var() {
                    return None;
                }
                let (arity, depth) = (stored.narrow_arity()?, depth.checked_sub(1)?);
                let (heap, block) = (self.heap, self.block);
                term.key() == stored.key()
                    && self.all(
                        &heap[term.address()..][..arity],
                        &block[stored.address()..],
                        depth,
                    )?
            } else if term.is_var() {
                *self.pairs.get_mut(self.count)? = (term, stored);
                self.count += 1;
                true
            } else {
                term == stored
            };
            if !agrees {
                return Some(false);
            }
        }
        Some(true)
    }
}
