//! Coroutines, attributes, and the type and instance constraints that make `demo` complete.
//!
//! This has the effect of the derivation system in section 4.6 of Christiansen, "Efficient and
//! complete demo predicates for definite clause languages" (1994), under the compact naming
//! relation. It differs from that report's implementation in three ways. Aliasing two unknowns
//! merges their constraints. Unification does the occurs check. And each constraint lives in a
//! [`Slot`] of its variable, so adding one searches nothing.
//!
//! An *unknown* is a variable that stands for part of a name. An *outline* is what an unknown
//! shares with its instances: the principal symbol, and for a formula the tree of conjunctions.

mod attributes;
mod close;
mod coroutines;
mod dependence;
pub(crate) mod finite;
mod instance;
mod kinds;
mod matching;
mod outline;
mod remaining;
mod wake;

pub(crate) use attributes::Attribute;
pub(crate) use dependence::{Dependence, Reach};
pub(crate) use kinds::Kinds;

use crate::machine::cell::{CONSTRAINED, CONSTRAINED_CELLS, LIST};
use crate::machine::{Cell, Client, Flow, Key, Machine, known};

/// The cells that follow a constrained variable's own.
#[derive(Clone, Copy)]
enum Slot {
    /// Suspended goals and tests, newest first.
    Suspensions = 1,
    /// Its [`Kinds`].
    Kinds,
    /// The tree of conjunctions of a formula, or the length of an argument list.
    Shadow,
    /// `Name-Length`: its principal symbol.
    Symbol,
    /// The list that `=..` makes of it.
    Parts,
    /// `Instance-Substitution` for each of its instances, newest first.
    Instances,
}

/// In a slot that holds no list: nothing.
const ABSENT: Cell = Cell::small(0);

impl<C: Client> Machine<C> {
    /// An unbound variable as one that can carry constraints.
    #[inline(always)]
    fn constrainable(&mut self, variable: Cell) -> Cell {
        if variable.key() == CONSTRAINED {
            return variable;
        }
        let constrained = self.new_constrained(Kinds::NONE);
        self.bind_plain(variable, constrained);
        constrained
    }

    #[inline(always)]
    fn new_constrained(&mut self, kinds: Kinds) -> Cell {
        let variable = Cell::new(CONSTRAINED, self.top());
        self.push::<CONSTRAINED_CELLS>([
            variable,
            known::NIL,
            kinds.cell(),
            ABSENT,
            ABSENT,
            ABSENT,
            known::NIL,
        ]);
        variable
    }

    #[inline]
    fn slot(&self, variable: Cell, slot: Slot) -> Cell {
        self.heap[variable.address() + slot as usize]
    }

    #[inline]
    fn set_slot(&mut self, variable: Cell, slot: Slot, value: Cell) {
        self.assign(variable.address() + slot as usize, value);
    }

    /// The suspension with this key, if a dereferenced term is a variable that has one.
    #[inline]
    fn suspension(&self, term: Cell, key: Key) -> Option<Cell> {
        if term.key() != CONSTRAINED {
            return None;
        }
        let mut rest = self.slot(term, Slot::Suspensions);
        while rest.key() == LIST {
            let [suspension, older] = self.fields(rest);
            if suspension.key() == key {
                return Some(suspension);
            }
            rest = older;
        }
        None
    }

    /// Adds to a slot that holds a list.
    #[inline(always)]
    fn add_to_slot(&mut self, variable: Cell, slot: Slot, item: Cell) {
        let variable = self.constrainable(variable);
        let list = self.build(LIST, [item, self.slot(variable, slot)]);
        self.set_slot(variable, slot, list);
    }

    /// Acts on the items of a slot that holds a list, oldest first.
    #[inline(always)]
    fn for_slot_items(
        &mut self,
        variable: Cell,
        slot: Slot,
        mut act: impl FnMut(&mut Self, Cell) -> Flow,
    ) -> Flow {
        let mut rest = self.slot(variable, slot);
        if rest.key() == LIST && self.fields::<2>(rest)[1].key() == LIST {
            rest = self.reversed(rest);
        }
        while rest.key() == LIST {
            let [item, newer] = self.fields(rest);
            act(self, item)?;
            rest = newer;
        }
        Ok(())
    }

    fn reversed(&mut self, mut list: Cell) -> Cell {
        let mut reversed = known::NIL;
        while list.key() == LIST {
            let [item, rest] = self.fields(list);
            (list, reversed) = (rest, self.build(LIST, [item, reversed]));
        }
        reversed
    }

    /// The items of a slot that holds a list, oldest first.
    fn slot_items(&mut self, variable: Cell, slot: Slot) -> Vec<Cell> {
        let mut items = Vec::new();
        _ = self.for_slot_items(variable, slot, |_, item| {
            items.push(item);
            Ok(())
        });
        items
    }
}
