//! Unification, on an explicit stack and safe on cyclic terms.

use std::cell::Cell as Slot;

use crate::machine::cell::VAR;
use crate::machine::{Cell, Client, Flow, Machine, Revisits, require};

impl<C: Client> Machine<C> {
    /// Unifies two terms, with the occurs check if the flag asks for it. After a failure some
    /// bindings may remain, until backtracking undoes them.
    #[inline]
    pub fn unify(&mut self, a: Cell, b: Cell) -> Flow {
        require(if self.occurs_check == Some(true) {
            self.unify_checked(a, b)
        } else {
            self.unify_unchecked(a, b)
        })
    }

    /// Unifies as `demo` does: with the occurs check, unless the flag is `false`.
    #[inline]
    pub(crate) fn unify_soundly(&mut self, a: Cell, b: Cell) -> Flow {
        require(if self.occurs_check == Some(false) {
            self.unify_unchecked(a, b)
        } else {
            self.unify_checked(a, b)
        })
    }

    /// Unifies without the occurs check.
    #[inline(always)]
    pub fn unify_unchecked(&mut self, a: Cell, b: Cell) -> bool {
        a == b || self.unify_terms::<false>(a, b)
    }

    /// Unifies with the occurs check.
    #[inline(always)]
    pub fn unify_checked(&mut self, a: Cell, b: Cell) -> bool {
        a == b || self.unify_terms::<true>(a, b)
    }

    /// Unifies a term with an integer.
    #[inline(always)]
    pub fn unify_int(&mut self, term: Cell, value: i64) -> bool {
        let (term, value) = (self.deref(term), self.new_int(value));
        if term.is_var() {
            self.bind(term, value);
            return true;
        }
        self.identical(term, value)
    }

    /// Unifies a term with an atom or a small integer.
    #[inline(always)]
    pub fn unify_constant(&mut self, term: Cell, constant: Cell) -> bool {
        term == constant || (term.is_var() && self.bind_constant(term, constant))
    }

    #[inline(never)]
    fn bind_constant(&mut self, term: Cell, constant: Cell) -> bool {
        let term = self.deref(term);
        if term.is_var() {
            self.bind(term, constant);
        }
        term.is_var() || term == constant
    }

    /// The common cases, in a function that calls nothing and so saves no registers.
    #[inline(never)]
    fn unify_terms<const CHECK: bool>(&mut self, a: Cell, b: Cell) -> bool {
        let (a, b) = (self.deref(a), self.deref(b));
        if a.has_parts() && a.key() == b.key() {
            return a == b || self.unify_flat::<CHECK>(a, b);
        }
        self.unify_quickly::<CHECK>(a, b).unwrap_or_else(|| self.unify_slowly::<CHECK>(a, b))
    }

    /// The outcome for two dereferenced terms that are not structures of one key, if it takes no
    /// more than one plain binding.
    #[inline(always)]
    fn unify_quickly<const CHECK: bool>(&mut self, a: Cell, b: Cell) -> Option<bool> {
        if a == b {
            return Some(true);
        }
        let (variable, value) = if a.key() == VAR && (b.key() != VAR || a.0 > b.0) {
            (a, b)
        } else if b.key() == VAR {
            (b, a)
        } else {
            return (a.is_nonvar() && b.is_nonvar()).then_some(false);
        };
        if (CHECK && value.is_compound()) || self.trail.is_full() {
            return None;
        }
        self.trail.note_binding(variable);
        self.heap[variable.address()] = value;
        Some(true)
    }

    /// Unifies two structures with the same key, as long as each argument is a constant or a
    /// variable that lives there. That takes no dereferencing.
    #[inline(never)]
    fn unify_flat<const CHECK: bool>(&mut self, a: Cell, b: Cell) -> bool {
        let Some(arity) = a.narrow_arity() else { return self.unify_parts::<CHECK>(a, b) };
        let (young, old) = (a.address().max(b.address()), a.address().min(b.address()));
        let heap = Slot::from_mut(&mut self.heap[..]).as_slice_of_cells();
        let is_value = |cell: Cell| cell.is_nonvar() && !(CHECK && cell.is_compound());
        let pairs = heap[young..young + arity].iter().zip(&heap[old..old + arity]);
        // Most such pairs clash. Finding that out takes one branch, and leaves nothing to undo.
        let clashes = |(left, right): (&Slot<Cell>, &Slot<Cell>)| {
            Cell::are_constants(left.get(), right.get()) & (left.get() != right.get())
        };
        if arity > 2 && pairs.clone().fold(false, |found, pair| found | clashes(pair)) {
            return false;
        }
        for (position, (left, right)) in pairs.enumerate() {
            let (newer, older) = (left.get(), right.get());
            let is_unbound = |cell, start| cell == Cell::new(VAR, start + position);
            if is_unbound(newer, young) && (is_value(older) || is_unbound(older, old)) {
                left.set(older);
                self.trail.note_binding(newer);
            } else if is_unbound(older, old) && is_value(newer) {
                right.set(newer);
                self.trail.note_binding(older);
            } else if newer != older {
                return (newer.is_pointer() || older.is_var()) && self.unify_parts::<CHECK>(a, b);
            }
        }
        true
    }

    #[inline(never)]
    fn unify_slowly<const CHECK: bool>(&mut self, a: Cell, b: Cell) -> bool {
        self.unify_shallow::<CHECK>(a, b).unwrap_or_else(|| self.unify_parts::<CHECK>(a, b))
    }

    /// The outcome, unless it depends on the terms' parts.
    #[inline(always)]
    fn unify_shallow<const CHECK: bool>(&mut self, a: Cell, b: Cell) -> Option<bool> {
        if a == b {
            return Some(true);
        }
        let (variable, value) = match (a.is_var(), b.is_var()) {
            (false, false) => return (!a.has_parts() || a.key() != b.key()).then_some(false),
            (true, false) => (a, b),
            (false, true) => (b, a),
            // Constraints stay where they are if they can; otherwise the older variable stays.
            (true, true) if a.key() != b.key() => {
                if a.key() == VAR {
                    (a, b)
                } else {
                    (b, a)
                }
            }
            (true, true) => {
                if a.0 > b.0 {
                    (a, b)
                } else {
                    (b, a)
                }
            }
        };
        if CHECK && value.is_compound() && self.occurs(variable, value) {
            return Some(false);
        }
        self.bind(variable, value);
        Some(true)
    }

    /// Unifies two terms with the same key. Short and shallow ones need no bookkeeping.
    #[inline(never)]
    fn unify_parts<const CHECK: bool>(&mut self, mut a: Cell, mut b: Cell) -> bool {
        const UNGUARDED_STEPS: usize = 64;
        let base = self.agenda.len();
        for _ in 0..UNGUARDED_STEPS {
            if !self.unify_level::<CHECK>(a, b) {
                self.agenda.truncate(base);
                return false;
            }
            match self.next_pair(base) {
                Some(pair) => (a, b) = pair,
                None => return true,
            }
        }
        self.agenda.push((a, b));
        self.unify_agenda::<CHECK>(base)
    }

    #[inline(never)]
    fn unify_agenda<const CHECK: bool>(&mut self, base: usize) -> bool {
        let mut revisits = Revisits::new(&self.heap);
        while let Some((a, b)) = self.next_pair(base) {
            if !revisits.seen(a, b) && !self.unify_level::<CHECK>(a, b) {
                self.agenda.truncate(base);
                return false;
            }
        }
        true
    }

    /// Unifies the parts that are simple, and puts the others on the agenda.
    #[inline(always)]
    fn unify_level<const CHECK: bool>(&mut self, a: Cell, b: Cell) -> bool {
        // Wide structures of different arity differ in their second cell, which ends the loop.
        for (left, right) in a.parts(&self.heap).zip(b.address()..) {
            let (left, right) = (self.deref(self.heap[left]), self.deref(self.heap[right]));
            match self.unify_shallow::<CHECK>(left, right) {
                Some(true) => {}
                Some(false) => return false,
                None => self.agenda.push((left, right)),
            }
        }
        true
    }

    #[inline(always)]
    pub(crate) fn next_pair(&mut self, base: usize) -> Option<(Cell, Cell)> {
        if self.agenda.len() > base { self.agenda.pop() } else { None }
    }

    /// Whether the terms would unify, leaving constraints aside. Binds nothing.
    #[inline(always)]
    pub(crate) fn first_difference(&mut self, a: Cell, b: Cell) -> Difference {
        let (a, b) = (self.deref(a), self.deref(b));
        // A trial binding of a constrained variable would cost the next call a poll.
        if !a.has_parts() && !b.has_parts() {
            return match (a.is_var(), b.is_var()) {
                _ if a == b => Difference::None,
                (false, false) => Difference::Clash,
                (true, _) => Difference::Binding(a, b),
                (false, true) => Difference::Binding(b, a),
            };
        }
        self.difference_by_trial(a, b)
    }

    fn difference_by_trial(&mut self, a: Cell, b: Cell) -> Difference {
        let mark = self.mark();
        let difference = if self.unify(a, b).is_err() {
            Difference::Clash
        } else {
            match self.trail.first_binding_since(mark) {
                Some(variable) => Difference::Binding(variable, self.heap[variable.address()]),
                None => Difference::None,
            }
        };
        self.rewind(mark);
        difference
    }

    /// Whether `specific` is an instance of `general`. Binds nothing.
    pub fn subsumes(&mut self, general: Cell, specific: Cell) -> bool {
        let variables = self.variables(specific);
        let mark = self.mark();
        let mut values = rustc_hash::FxHashSet::default();
        let subsumes = self.unify_unchecked(general, specific)
            && variables.iter().map(|&v| self.deref(v)).all(|v| v.is_var() && values.insert(v));
        self.rewind(mark);
        subsumes
    }
}

/// What stands between two terms and being identical.
pub enum Difference {
    /// Nothing.
    None,
    /// They can never be.
    Clash,
    /// At least this variable must take this value.
    Binding(Cell, Cell),
}
