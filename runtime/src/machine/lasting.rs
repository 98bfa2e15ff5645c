//! Large terms that backtracking leaves alone, so that they are copied once.
//!
//! A watch entry stays on top of the trail. Undoing past it takes the slow path, which keeps
//! the heap above a floor and notes how far back it went.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Cell, Client, Machine, Mark, Unexportable, Variables};
use crate::term::{Atom, Term};

/// A term of fewer cells is cheaper to copy again than to keep.
const WORTH_KEEPING: usize = 64;

#[derive(Default)]
pub(crate) struct Lasting {
    /// Backtracking keeps the heap this long.
    pub(super) floor: usize,
    /// Whether a term below the floor has been given an argument that backtracking must not free.
    pub(super) is_frozen: bool,
    /// The values of global variables, which lie below the floor, with their versions.
    pub(super) pinned: FxHashMap<Atom, (Cell, usize)>,
    /// The owned forms of ground terms, each with the oldest state in which it is whole.
    pub(super) exported: Vec<(Cell, Term, Mark)>,
}

impl Lasting {
    /// Gives the length that the heap keeps on going back to `mark`.
    pub(super) fn back_to(&mut self, mark: Mark) -> usize {
        self.exported.retain(|(.., since)| since.heap <= mark.heap && since.trail <= mark.trail);
        self.floor.max(mark.heap)
    }
}

impl<C: Client> Machine<C> {
    pub(super) fn lasting(&mut self) -> &mut Lasting {
        &mut self.notes.get_or_insert_default().lasting
    }

    /// The value that [`Machine::pin`] keeps for this version of a global variable.
    pub(crate) fn pinned(&self, name: &str, version: usize) -> Option<Cell> {
        let &(value, pinned) = self.notes.as_ref()?.lasting.pinned.get(name)?;
        (pinned == version).then_some(value)
    }

    /// Replaces an argument of a structure, until backtracking or for good.
    pub(crate) fn set_argument(&mut self, address: usize, value: Cell, lasts: bool) {
        // What has been noted of any term may have rested on the old argument.
        if let Some(notes) = &mut self.notes {
            notes.ground.forget_since(0);
            notes.lasting.exported.clear();
        }
        self.forget_twins();
        if !lasts {
            return self.assign(address, value);
        }

        self.heap[address] = value;
        if value.is_pointer() {
            self.skip_bindings(value);
            let floor = self.top();
            (self.lasting().floor, self.lasting().is_frozen) = (floor, true);
            self.trail.watch();
        }
    }

    /// Makes the structures of `value` that are newer than any choice hold their arguments, and not
    /// variables that are bound to them. Backtracking would unbind those.
    fn skip_bindings(&mut self, value: Cell) {
        let oldest = self.stack.mark_of(self.stack.choice()).heap.max(self.lasting().floor);
        let (mut later, mut seen) = (vec![value], FxHashSet::default());
        while let Some(part) = later.pop() {
            if part.is_compound() && part.address() >= oldest && seen.insert(part) {
                for at in part.arguments(&self.heap) {
                    self.heap[at] = self.deref(self.heap[at]);
                    later.push(self.heap[at]);
                }
            }
        }
    }

    /// Keeps `value`, which takes up the heap from `start` on, if it is large and ground. In the
    /// `swi` dialect any structure is kept, since a program may change it in place.
    pub(crate) fn pin(&mut self, name: &Atom, version: usize, value: Cell, start: usize) {
        let floor = self.top();
        let is_worth_it = || {
            floor - start >= WORTH_KEEPING && !self.heap[start..].iter().any(|cell| cell.is_var())
        };
        if self.client.is_swi() && value.is_compound() || is_worth_it() {
            let lasting = self.lasting();
            lasting.pinned.insert(name.clone(), (value, version));
            lasting.floor = floor;
            self.trail.watch();
        }
    }

    pub(crate) fn unpin(&mut self, name: &str) {
        self.lasting().pinned.remove(name);
    }

    /// As [`Machine::try_export`], but a large ground term that an earlier answer had too is shared.
    pub(crate) fn export_again(
        &mut self,
        term: Cell,
        variables: &mut Variables,
    ) -> Result<Term, Unexportable> {
        let term = self.deref(term);
        let mut kept = self.notes.iter().flat_map(|notes| &notes.lasting.exported);
        if let Some((_, owned, _)) = kept.find(|(cell, ..)| *cell == term) {
            return Ok(owned.clone());
        }

        let owned = self.try_export(term, variables)?;
        // Finding out since when it is whole takes a look at the whole heap and trail.
        let least = WORTH_KEEPING.max((self.heap.len() + self.trail.len()) / 1024);
        if owned.is_ground() && owned.subterms().nth(least).is_some() {
            let since = self.whole_since(term);
            self.lasting().exported.push((term, owned.clone(), since));
            self.trail.watch();
        }
        Ok(owned)
    }

    /// The oldest state of the heap and the trail in which a ground term has all its parts.
    fn whole_since(&self, term: Cell) -> Mark {
        let mut is_part = vec![false; self.heap.len()];
        let structures = self.subterms(term).filter(|part| part.has_parts());
        for mut at in structures.flat_map(|structure| structure.parts(&self.heap)) {
            while !std::mem::replace(&mut is_part[at], true) && self.heap[at].is_var() {
                at = self.heap[at].address();
            }
        }

        let binds_part =
            |entry: &Cell| entry.is_var() && is_part.get(entry.address()) == Some(&true);
        let after = |last: Option<usize>| last.map_or(0, |position| position + 1);
        Mark {
            heap: after(is_part.iter().rposition(|&is_part| is_part)),
            trail: after(self.trail.entries.iter().rposition(binds_part)),
        }
    }
}
