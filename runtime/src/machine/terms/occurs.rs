//! The occurs check, and groundness.
//!
//! A check that walked a long ground term leaves notes on its structures, which hold until
//! backtracking. So passing a list's tails on, one after another, takes linear time.

use super::NATIVE_DEPTH;
use crate::machine::{Cell, Client, Machine, Revisits, cell};

/// A ground term with fewer structures than this is cheaper to walk again than to note.
const WORTH_NOTING: usize = 12;

/// The same for a note on the term alone, and not on its parts.
const WORTH_NOTING_ROOT: u32 = 3;

/// A search of a small term for one variable.
struct Search<'m> {
    heap: &'m [Cell],
    notes: &'m [u64],
    variable: Cell,
    structures: u32,
    is_ground: bool,
}

impl Search<'_> {
    /// False also if the term has too many structures to tell.
    fn lacks_variable(&mut self, mut structure: Cell) -> bool {
        while !is_set(self.notes, structure.address()) {
            self.structures += 1;
            let Some(arity) = structure.narrow_arity().filter(|_| self.structures <= NATIVE_DEPTH)
            else {
                return false;
            };
            let mut last = None;
            for &part in &self.heap[structure.address()..][..arity] {
                let part = cell::deref(part, self.heap);
                if part.is_compound() {
                    if last.replace(part).is_some_and(|earlier| !self.lacks_variable(earlier)) {
                        return false;
                    }
                } else if part.is_var() {
                    if part == self.variable {
                        return false;
                    }
                    self.is_ground = false;
                }
            }
            let Some(last) = last else { break };
            structure = last;
        }
        true
    }
}

/// Structures known to be ground.
#[derive(Default)]
pub(crate) struct GroundNotes {
    /// One bit for each heap address.
    bits: Vec<u64>,
    /// The addresses whose bit is set, oldest first.
    noted: Vec<u32>,
}

#[inline(always)]
fn is_set(bits: &[u64], address: usize) -> bool {
    bits.get(address / 64).is_some_and(|word| word >> (address % 64) & 1 == 1)
}

impl GroundNotes {
    /// Whether the note is new.
    #[inline(always)]
    fn insert(&mut self, address: usize) -> bool {
        if is_set(&self.bits, address) {
            return false;
        }
        if self.bits.len() <= address / 64 {
            self.bits.resize(address / 64 + 1, 0);
        }
        self.bits[address / 64] |= 1 << (address % 64);
        self.noted.push(address as u32);
        true
    }

    pub(crate) fn forget_since(&mut self, count: usize) {
        for address in self.noted.drain(count.min(self.noted.len())..) {
            self.bits[address as usize / 64] &= !(1 << (address % 64));
        }
    }
}

impl<C: Client> Machine<C> {
    /// Whether the unbound `variable` occurs in `term`.
    #[inline(always)]
    pub fn occurs(&mut self, variable: Cell, term: Cell) -> bool {
        !term.is_atomic() && self.occurs_in_parts(variable, term)
    }

    /// Most terms are small, or are built around parts that have a note. Those are settled here.
    #[inline(never)]
    fn occurs_in_parts(&mut self, variable: Cell, term: Cell) -> bool {
        let root = self.deref(term);
        if !root.is_compound() {
            return root == variable;
        }
        let notes = self.notes.as_ref().map_or(&[][..], |notes| &notes.ground.bits);
        let mut search =
            Search { heap: &self.heap, notes, variable, structures: 0, is_ground: true };
        if !search.lacks_variable(root) {
            return self.find_variable(root, Some(variable)).is_some();
        }
        if search.is_ground && search.structures >= WORTH_NOTING_ROOT {
            let notes = &mut self.notes.get_or_insert_default().ground;
            self.trail.note_ground_terms(notes.noted.len());
            notes.insert(root.address());
        }
        false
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
        let Machine { heap, agenda, notes, .. } = self;
        let (heap, base) = (&heap[..], agenda.len());
        let notes = notes.as_ref().map_or(&[][..], |notes| &notes.ground.bits);
        let mut revisits = Revisits::new(heap);
        let (mut ground, mut structures) = (true, 0);
        let mut next = Some(root);
        while let Some(structure) = next.take() {
            if !is_set(notes, structure.address()) && !revisits.seen(structure, structure) {
                structures += 1;
                for &part in &heap[structure.parts(heap)] {
                    let part = cell::deref(part, heap);
                    if part.is_compound() {
                        if let Some(other) = next.replace(part) {
                            agenda.push((other, other));
                        }
                    } else if part.is_var() {
                        if is_wanted(part) {
                            agenda.truncate(base);
                            return Some(part);
                        }
                        ground = false;
                    }
                }
            }
            if next.is_none() && agenda.len() > base {
                next = agenda.pop().map(|(structure, _)| structure);
            }
        }
        if ground && structures >= WORTH_NOTING {
            self.note_ground(root);
        }
        None
    }

    #[inline(never)]
    fn note_ground(&mut self, root: Cell) {
        let Machine { heap, agenda, trail, notes, .. } = self;
        let notes = &mut notes.get_or_insert_default().ground;
        trail.note_ground_terms(notes.noted.len());
        let base = agenda.len();
        agenda.push((root, root));
        while agenda.len() > base
            && let Some((structure, _)) = agenda.pop()
        {
            if notes.insert(structure.address()) {
                for &part in &heap[structure.parts(heap)] {
                    let part = cell::deref(part, heap);
                    if part.is_compound() {
                        agenda.push((part, part));
                    }
                }
            }
        }
    }
}
