//! What an unknown has in common with its instances, and `=..` on unknowns.
//!
//! Outlines are plain terms that unify with the occurs check. So a formula that would have to
//! contain itself (example 4.1 of the report), or an argument list longer than itself (4.4), fails
//! at once.

use super::instance::PAIR;
use super::kinds::{CONJUNCTION, shape};
use super::{ABSENT, Kinds, Slot};
use crate::machine::cell::{LIST, structure_key};
use crate::machine::{Cell, Client, Flow, Key, Machine, known, require};

/// `'$outline'(Unknown, Expected)`, waiting on one of its instances. `Expected` lists that
/// instance's leading arguments, as far as they are known.
pub(super) const FOLLOWER: Key = structure_key(known::OUTLINE, 2);
/// `Term =.. List`, waiting on the list.
pub(super) const LATE_UNIV: Key = structure_key(known::UNIV, 2);
/// A length is zero or the successor of one.
pub(super) const SUCCESSOR: Key = structure_key(known::SUCCESSOR, 1);
const MOST_EXPECTED: usize = 8;
const ZERO: Cell = known::NIL;
/// The shadow of a formula that is no conjunction.
const LEAF: Cell = known::TRUE;

impl<C: Client> Machine<C> {
    /// Ties an unknown that is no object variable to one of its instances.
    pub(super) fn share_outline(
        &mut self,
        unknown: Cell,
        instance: Cell,
        substitution: Cell,
    ) -> Flow {
        let kinds = self.kinds(unknown);
        if kinds.implies(Kinds::FORMULA) && kinds.shapes() & shape::CONJUNCTION != 0 {
            let shadow = self.formula_shadow(instance)?;
            self.merge_slot(unknown, Slot::Shadow, shadow)?;
        }
        self.constrain_kind(instance, kinds.of_instance())?;
        let (unknown, instance) = (self.deref(unknown), self.deref(instance));
        if instance.is_nonvar() {
            return self.follow(unknown, instance);
        }
        let expected = self.expected_arguments(unknown, substitution)?;
        let follower = self.build(FOLLOWER, [unknown, expected]);
        self.add_to_slot(instance, Slot::Suspensions, follower);
        let symbol = self.slot_or_new(unknown, Slot::Symbol);
        self.merge_slot(instance, Slot::Symbol, symbol)
    }

    /// The instances of the leading arguments that `=..` has given an unknown, while they are plain.
    fn expected_arguments(&mut self, unknown: Cell, substitution: Cell) -> Flow<Cell> {
        if !self.is_unknown(unknown) || self.slot(unknown, Slot::Parts) == ABSENT {
            return Ok(known::NIL);
        }
        let [_, mut rest] = self.fields(self.deref(self.slot(unknown, Slot::Parts)));
        let (mut expected, mut count) = ([known::NIL; MOST_EXPECTED], 0);
        while count < MOST_EXPECTED && self.deref(rest).key() == LIST {
            let [argument, tail] = self.fields(self.deref(rest));
            let Some(value) = self.known_instance(argument, substitution)? else { break };
            (expected[count], count, rest) = (value, count + 1, tail);
        }
        Ok(self.new_list(&expected[..count]))
    }

    /// Resumes a [`FOLLOWER`]. Most wrong guesses fail on an expected argument, which is much
    /// sooner than the unknown's own constraints would find out.
    pub(super) fn resume_follower(&mut self, follower: Cell, instance: Cell) -> Flow {
        let [unknown, mut expected] = self.fields(follower);
        for argument in instance.arguments(&self.heap) {
            if expected.key() != LIST {
                break;
            }
            let [value, rest] = self.fields(expected);
            self.unify_soundly(self.heap[argument], value)?;
            expected = rest;
        }
        self.follow(unknown, instance)
    }

    /// Gives an unknown the principal symbol of its instance.
    fn follow(&mut self, unknown: Cell, instance: Cell) -> Flow {
        let skeleton = self.new_skeleton(self.name(instance), self.arguments(instance).len());
        require(self.unify_unchecked(unknown, skeleton))
    }

    /// Unifies a slot of an unbound variable with `value`.
    pub(super) fn merge_slot(&mut self, variable: Cell, slot: Slot, value: Cell) -> Flow {
        let variable = self.constrainable(self.deref(variable));
        match self.slot(variable, slot) {
            ABSENT => self.set_slot(variable, slot, value),
            old => require(self.unify_checked(old, value))?,
        }
        Ok(())
    }

    fn slot_or_new(&mut self, variable: Cell, slot: Slot) -> Cell {
        let variable = self.constrainable(self.deref(variable));
        if self.slot(variable, slot) == ABSENT {
            let value = self.new_var();
            self.set_slot(variable, slot, value);
        }
        self.slot(variable, slot)
    }

    /// Checks the outline of a variable that has been bound to `value`.
    pub(super) fn check_outline(&mut self, variable: Cell, value: Cell) -> Flow {
        let [shadow, symbol, parts] =
            [Slot::Shadow, Slot::Symbol, Slot::Parts].map(|slot| self.slot(variable, slot));
        if shadow != ABSENT {
            let is_list = self.kinds(variable).implies(Kinds::ARGUMENTS);
            let actual =
                if is_list { self.length_shadow(value)? } else { self.formula_shadow(value)? };
            require(self.unify_checked(shadow, actual))?;
        }
        // The parts say all that the symbol does.
        match (symbol, parts) {
            (ABSENT, ABSENT) => Ok(()),
            (_, ABSENT) => self.check_symbol(symbol, value),
            _ => self.check_parts(value, parts),
        }
    }

    /// Unifies `symbol` with the `Name-Length` of `value`, building only what it lacks.
    fn check_symbol(&mut self, symbol: Cell, value: Cell) -> Flow {
        let (symbol, name, mut arity) =
            (self.deref(symbol), self.name(value), self.arguments(value).len());
        if symbol.key() != PAIR {
            let length = self.successors(arity, ZERO);
            let actual = self.build(PAIR, [name, length]);
            return require(self.unify_unchecked(symbol, actual));
        }
        let [expected, mut length] = self.fields(symbol);
        while arity > 0 && self.deref(length).key() == SUCCESSOR {
            [length] = self.fields(self.deref(length));
            arity -= 1;
        }
        let rest = self.successors(arity, ZERO);
        require(self.unify_unchecked(expected, name) && self.unify_unchecked(length, rest))
    }

    /// `term =.. list` for a term that is known, building only what the list lacks.
    fn check_parts(&mut self, term: Cell, list: Cell) -> Flow {
        let (mut part, mut arguments) = (Some(self.name(term)), term.arguments(&self.heap));
        let mut rest = self.deref(list);
        while let Some(value) = part.filter(|_| rest.key() == LIST) {
            let [item, tail] = self.fields(rest);
            self.unify_soundly(item, value)?;
            (part, rest) = (arguments.next().map(|at| self.heap[at]), self.deref(tail));
        }
        if part.is_none() && rest == known::NIL {
            return Ok(());
        }
        let later =
            arguments.rev().fold(known::NIL, |rest, at| self.build(LIST, [self.heap[at], rest]));
        let lacking = part.map_or(later, |value| self.build(LIST, [value, later]));
        self.unify_soundly(rest, lacking)
    }

    fn formula_shadow(&mut self, formula: Cell) -> Flow<Cell> {
        self.constrain_kind(formula, Kinds::FORMULA)?;
        if self.deref(formula).is_nonvar() && self.deref(formula).key() != CONJUNCTION {
            return Ok(LEAF);
        }
        let root = self.top();
        self.push([formula]);
        let mut later = Vec::new();
        let mut next = Some(root);
        while let Some(at) = next.take().or_else(|| later.pop()) {
            let part = self.deref(self.heap[at]);
            self.heap[at] = if part.is_var() {
                self.slot_or_new(part, Slot::Shadow)
            } else if part.key() == CONJUNCTION {
                self.reserve(0)?;
                let copy = self.build::<2>(CONJUNCTION, self.fields(part));
                next = Some(copy.address());
                later.push(copy.address() + 1);
                copy
            } else {
                LEAF
            };
        }
        Ok(self.heap[root])
    }

    fn length_shadow(&mut self, list: Cell) -> Flow<Cell> {
        let (known_items, tail) = self.skip_list(list);
        let rest = if tail.is_var() {
            self.constrain_kind(tail, Kinds::ARGUMENTS)?;
            self.slot_or_new(tail, Slot::Shadow)
        } else {
            require(tail == known::NIL).map(|()| ZERO)?
        };
        Ok(self.successors(known_items, rest))
    }

    fn successors(&mut self, count: usize, rest: Cell) -> Cell {
        (0..count).fold(rest, |length, _| self.build(SUCCESSOR, [length]))
    }

    /// `term =.. list`, as soon as either side is known.
    pub(crate) fn constrain_parts(&mut self, term: Cell, list: Cell) -> Flow {
        // As a constraint it is a relation, so an ill-formed list just has no term.
        if self.deref(term).is_nonvar() {
            return self.check_parts(self.deref(term), list);
        }
        let (name, arguments) = (self.new_var(), self.new_var());
        let parts = self.build(LIST, [name, arguments]);
        require(self.unify_unchecked(list, parts))?;
        let (name, (count, tail)) = (self.deref(name), self.skip_list(arguments));
        require(
            (tail.is_var() || tail == known::NIL)
                && !name.is_compound()
                && (count == 0 || !name.is_number()),
        )?;

        if self.deref(term).is_nonvar() || (name.is_nonvar() && tail.is_nonvar()) {
            let outer = self.occurs_check;
            self.occurs_check = Some(outer != Some(false));
            let outcome = self.univ(term, parts);
            self.occurs_check = outer;
            return outcome.map(drop);
        }
        if count == 0 && tail.is_nonvar() {
            self.constrain_kind(name, Kinds::CONSTANT)?;
            return require(self.unify_unchecked(term, name));
        }
        if count > 0 && self.is_unknown(self.deref(term)) {
            self.constrain_kind(term, Kinds::STRUCTURE)?;
        }
        require(self.occurs_check == Some(false) || !self.occurs(self.deref(term), arguments))?;
        let length = self.length_shadow(arguments)?;
        let symbol = self.build(PAIR, [name, length]);
        let awaited = self.deref(if tail.is_var() { tail } else { name });
        let suspension = self.build(LATE_UNIV, [term, parts]);
        self.add_to_slot(awaited, Slot::Suspensions, suspension);
        self.merge_slots(term, [(Slot::Symbol, symbol), (Slot::Parts, parts)])
    }

    /// Merges several slots. Should one merge bind the variable, the rest go to a stand-in that is
    /// then bound likewise, so that waking checks them.
    pub(super) fn merge_slots<const N: usize>(
        &mut self,
        variable: Cell,
        values: [(Slot, Cell); N],
    ) -> Flow {
        for (slot, value) in values.into_iter().filter(|&(_, value)| value != ABSENT) {
            let target = self.deref(variable);
            if target.is_var() {
                self.merge_slot(target, slot, value)?;
            } else {
                let stand_in = self.new_constrained(Kinds::NONE);
                self.set_slot(stand_in, slot, value);
                self.bind(stand_in, target);
            }
        }
        Ok(())
    }
}
