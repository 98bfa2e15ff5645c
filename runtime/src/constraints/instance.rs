//! Instance constraints: a name, with its object variables replaced consistently by terms.
//!
//! A substitution is an open list. `Id-Term` gives an object variable's value, and
//! `Unknown=Term` the instance of an unknown, so that it has only one under each substitution.

use super::kinds::{OBJECT_VARIABLE, shape};
use super::{Kinds, Slot};
use crate::machine::cell::{LIST, structure_key};
use crate::machine::{Cell, Client, Flow, Key, Machine, Revisits, known, require};

pub(super) const PAIR: Key = structure_key(known::MINUS, 2);
pub(super) const UNKNOWN_PAIR: Key = structure_key(known::EQUALS, 2);
/// `'$instance'(Name, Instance, Substitution)`, waiting for an object variable's identity.
pub(super) const LATE_INSTANCE: Key = structure_key(known::INSTANCE, 3);

impl<C: Client> Machine<C> {
    /// Requires `instance` to be `name` under `substitution`.
    pub(crate) fn constrain_instance(
        &mut self,
        name: Cell,
        instance: Cell,
        substitution: Cell,
    ) -> Flow {
        let base = self.agenda.len();
        self.agenda.push((name, instance));
        let outcome = self.reduce_instances(substitution, base);
        self.agenda.truncate(base);
        outcome
    }

    /// Solves the pairs of name and instance that the agenda has from `base` on.
    pub(super) fn reduce_instances(&mut self, substitution: Cell, base: usize) -> Flow {
        let mut revisits = Revisits::new(&self.heap);
        while let Some((name, instance)) = self.next_pair(base) {
            let name = self.deref(name);
            if name.is_var() {
                self.delay_instance(name, instance, substitution, false)?;
            } else if name.key() == OBJECT_VARIABLE {
                self.substitute(name, instance, substitution)?;
            } else if !name.is_compound() {
                require(self.unify_unchecked(instance, name))?;
            } else {
                let mut instance = self.deref(instance);
                if instance.is_var() {
                    self.spend_effort(super::wake::BINDING)?;
                    let skeleton = self.new_skeleton(self.name(name), self.arguments(name).len());
                    self.bind(instance, skeleton);
                    instance = skeleton;
                } else if revisits.seen(name, instance) {
                    continue;
                }
                let (names, instances) = (name.parts(&self.heap), instance.address());
                require(
                    instance.key() == name.key() && instance.parts(&self.heap).len() == names.len(),
                )?;
                let first = names.start;
                self.agenda.extend(
                    names.rev().map(|at| (self.heap[at], self.heap[instances + at - first])),
                );
            }
        }
        Ok(())
    }

    /// The instance of `'$var'(Id)` is its value. That of a variable's name's name is the name.
    fn substitute(&mut self, name: Cell, instance: Cell, substitution: Cell) -> Flow {
        let id = self.deref(self.fields::<1>(name)[0]);
        if id.is_var() {
            let suspension = self.build(LATE_INSTANCE, [name, instance, substitution]);
            self.add_to_slot(id, Slot::Suspensions, suspension);
            Ok(())
        } else if id.is_compound() {
            self.unify_soundly(instance, id)
        } else {
            self.record_value(id, instance, substitution)
        }
    }

    /// The instance of a constant, or of an object variable that has a value.
    pub(super) fn known_instance(&mut self, name: Cell, substitution: Cell) -> Flow<Option<Cell>> {
        let name = self.deref(name);
        if name.key() != OBJECT_VARIABLE {
            return Ok(name.is_atomic().then_some(name));
        }
        let id = self.deref(self.fields::<1>(name)[0]);
        if id.is_atomic() { self.next_entry(PAIR, id, &mut { substitution }) } else { Ok(None) }
    }

    /// Unifies `value` with the substitution's entry for an object variable, or adds one.
    fn record_value(&mut self, id: Cell, value: Cell, substitution: Cell) -> Flow {
        let mut rest = substitution;
        match self.next_entry(PAIR, id, &mut rest)? {
            Some(earlier) => self.unify_soundly(value, earlier),
            None => self.add_entry(PAIR, [id, value], rest),
        }
    }

    /// The same for an unknown, which aliasing can give several entries. Tells whether it had any.
    fn record_instance(&mut self, unknown: Cell, value: Cell, substitution: Cell) -> Flow<bool> {
        let (mut rest, mut found) = (substitution, false);
        while let Some(earlier) = self.next_entry(UNKNOWN_PAIR, unknown, &mut rest)? {
            self.unify_soundly(value, earlier)?;
            found = true;
        }
        if !found {
            self.add_entry(UNKNOWN_PAIR, [unknown, value], rest)?;
        }
        Ok(found)
    }

    /// The value of the first entry for `subject`. Moves `rest` past it, or else to the end.
    #[inline(always)]
    fn next_entry(&mut self, kind: Key, subject: Cell, rest: &mut Cell) -> Flow<Option<Cell>> {
        let (mut found, mut effort) = (None, 0);
        *rest = self.deref(*rest);
        while rest.key() == LIST && effort <= self.wakeups.effort_left {
            let [entry, tail] = self.fields(*rest);
            (*rest, effort) = (self.deref(tail), effort + 1);
            let entry = self.deref(entry);
            if entry.key() == kind
                && let [key, value] = self.fields(entry)
                && self.identical(key, subject)
            {
                found = Some(value);
                break;
            }
        }
        self.spend_effort(effort).map(|()| found)
    }

    fn add_entry(&mut self, kind: Key, sides: [Cell; 2], end: Cell) -> Flow {
        require(end.is_var())?;
        let entry = [self.build(kind, sides), self.new_var()];
        let extended = self.build(LIST, entry);
        self.bind(end, extended);
        Ok(())
    }

    /// Makes an instance wait for its unknown. `again` means that it was already waiting, for an
    /// unknown that has become this one.
    pub(super) fn delay_instance(
        &mut self,
        unknown: Cell,
        instance: Cell,
        substitution: Cell,
        again: bool,
    ) -> Flow {
        let kinds = self.kinds(unknown);
        if kinds.implies(Kinds::CONSTANT) {
            return self.unify_soundly(unknown, instance);
        }
        self.constrain_kind(unknown, Kinds::TERM)?;
        if self.record_instance(unknown, instance, substitution)? && !again {
            return Ok(());
        }
        let unknown = self.deref(unknown);
        if unknown.is_nonvar() {
            // Merging its instances has bound it, so it is an instance itself.
            self.agenda.push((unknown, instance));
            let base = self.agenda.len() - 1;
            return if again { self.reduce_instances(substitution, base) } else { Ok(()) };
        }
        let waiting = self.build(PAIR, [instance, substitution]);
        self.add_to_slot(unknown, Slot::Instances, waiting);
        if kinds.shapes() & shape::VARIABLE == 0 {
            self.share_outline(unknown, instance, substitution)
        } else {
            // It may be an object variable, whose instances have nothing in common.
            self.constrain_kind(instance, Kinds::INSTANCE)
        }
    }
}
