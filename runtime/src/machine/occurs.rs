//! The occurs check, and groundness.
//!
//! A check that walked a long ground term leaves notes on its structures, which hold until
//! backtracking. So passing a list's tails on, one after another, takes linear time.

use super::trail::GROUND_NOTES;
use super::{Cell, Machine, Revisits};

/// A ground term with fewer structures than this is cheaper to walk again than to note.
const WORTH_NOTING: usize = 12;

/// Structures known to be ground.
#[derive(Default)]
pub(crate) struct GroundNotes {
    /// One bit for each heap address.
    bits: Vec<u64>,
    /// The addresses whose bit is set, oldest first.
    noted: Vec<u32>,
}

impl GroundNotes {
    fn contains(&self, address: usize) -> bool {
        self.bits.get(address / 64).is_some_and(|word| word >> (address % 64) & 1 == 1)
    }

    /// Whether the note is new.
    fn insert(&mut self, address: usize) -> bool {
        if self.contains(address) {
            return false;
        }
        if self.bits.len() <= address / 64 {
            self.bits.resize(address / 64 + 1, 0);
        }
        self.bits[address / 64] |= 1 << (address % 64);
        self.noted.push(address as u32);
        true
    }

    pub(super) fn forget_since(&mut self, count: usize) {
        for address in self.noted.drain(count..) {
            self.bits[address as usize / 64] &= !(1 << (address % 64));
        }
    }
}

impl Machine<'_> {
    /// Whether the unbound `variable` occurs in `term`.
    #[inline(always)]
    pub fn occurs(&mut self, variable: Cell, term: Cell) -> bool {
        !term.is_atomic() && self.find_variable(term, Some(variable)).is_some()
    }

    /// Whether `term` holds no unbound variable.
    pub fn is_ground(&mut self, term: Cell) -> bool {
        term.is_atomic() || self.find_variable(term, None).is_none()
    }

    /// An unbound variable in `term`: the `wanted` one, or any.
    pub(crate) fn find_variable(&mut self, term: Cell, wanted: Option<Cell>) -> Option<Cell> {
        let is_wanted = |cell: Cell| wanted.is_none_or(|wanted| wanted == cell);
        let root = self.deref(term);
        if !root.is_compound() {
            return (root.is_var() && is_wanted(root)).then_some(root);
        }
        let base = self.agenda.len();
        let mut revisits = Revisits::new(&self.heap);
        let (mut ground, mut structures) = (true, 0);
        let mut next = Some(root);
        while let Some(structure) = next.take().or_else(|| Some(self.next_pair(base)?.0)) {
            let noted = self.local.as_ref().is_some_and(|l| l.ground.contains(structure.address()));
            if noted || revisits.seen(structure, structure) {
                continue;
            }
            structures += 1;
            for address in structure.parts(&self.heap) {
                let part = self.deref(self.heap[address]);
                if part.is_compound() {
                    self.agenda.extend(next.replace(part).map(|other| (other, other)));
                } else if part.is_var() {
                    if is_wanted(part) {
                        self.agenda.truncate(base);
                        return Some(part);
                    }
                    ground = false;
                }
            }
        }
        if ground && structures >= WORTH_NOTING {
            self.note_ground(root);
        }
        None
    }

    fn note_ground(&mut self, root: Cell) {
        let count = self.local().ground.noted.len();
        self.trail.push(Cell::new(GROUND_NOTES, count));
        let mut later = vec![root];
        while let Some(structure) = later.pop() {
            if self.local().ground.insert(structure.address()) {
                let parts = self.arguments(structure).iter().map(|&part| self.deref(part));
                later.extend(parts.filter(|part| part.is_compound()));
            }
        }
    }
}
