//! Unifying a call with a stored head where it lies. Most calls of facts need no copy.

use super::NATIVE_DEPTH;
use crate::machine::cell::{self, VAR};
use crate::machine::trail::Trail;
use crate::machine::{Cell, Client, Machine};

/// The parts of a machine that binding takes, so that its client can lend a clause meanwhile.
pub(crate) struct Binder<'m> {
    heap: &'m mut [Cell],
    trail: &'m mut Trail,
}

impl<C: Client> Machine<C> {
    /// Also gives the argument registers and the client.
    #[inline(always)]
    pub(crate) fn binder(&mut self) -> (Binder<'_>, &[Cell], &C) {
        (Binder { heap: &mut self.heap, trail: &mut self.trail }, &self.args[..], &self.client)
    }
}

impl Binder<'_> {
    /// Whether `arguments` unify with the first cells of `block`, if that takes no more than
    /// binding plain variables to constants. If it does, the bindings so far stay.
    #[inline(always)]
    pub(crate) fn match_head(&mut self, arguments: &[Cell], block: &[Cell]) -> Option<bool> {
        for (&argument, &stored) in arguments.iter().zip(block) {
            if !self.match_term(argument, stored, block, NATIVE_DEPTH)? {
                return Some(false);
            }
        }
        Some(true)
    }

    #[inline(always)]
    fn match_term(&mut self, term: Cell, stored: Cell, block: &[Cell], depth: u32) -> Option<bool> {
        let term = cell::deref(term, self.heap);
        if stored.is_pointer() {
            self.match_structure(term, stored, block, depth)
        } else if term.is_var() {
            (term.key() == VAR).then(|| {
                self.heap[term.address()] = stored;
                self.trail.note_binding(term);
                true
            })
        } else {
            Some(term == stored)
        }
    }

    #[inline(never)]
    fn match_structure(
        &mut self,
        term: Cell,
        stored: Cell,
        block: &[Cell],
        depth: u32,
    ) -> Option<bool> {
        if !stored.is_compound() || term.is_var() {
            return None;
        }
        if term.key() != stored.key() {
            return Some(false);
        }
        let (parts, depth) =
            (&block[stored.address()..][..stored.narrow_arity()?], depth.checked_sub(1)?);
        for (at, &part) in (term.address()..).zip(parts) {
            if !self.match_term(self.heap[at], part, block, depth)? {
                return Some(false);
            }
        }
        Some(true)
    }
}
