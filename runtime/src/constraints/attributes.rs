//! Attributed variables, with SWI-Prolog's interface.
//!
//! A variable's attributes are one of its suspensions, so they wake as coroutines do. They form a
//! chain `att(Module, Value, Rest)`, oldest first.

use rustc_hash::FxHashSet;

use super::Slot;
use crate::machine::cell::{CONSTRAINED, structure_key};
use crate::machine::{Cell, Client, Key, Machine, known};

/// `'$attributes'(Chain)`
pub(super) const ATTRIBUTES: Key = structure_key(known::ATTRIBUTES, 1);
const LINK: Key = structure_key(known::ATT, 3);

/// A module and its value.
pub(crate) type Attribute = (Cell, Cell);

impl<C: Client> Machine<C> {
    /// The chain of a dereferenced term's attributes, if it has any.
    pub(crate) fn attribute_chain(&self, term: Cell) -> Option<Cell> {
        let [chain] = self.fields(self.suspension(term, ATTRIBUTES)?);
        Some(chain)
    }

    /// The attributes in a chain, which ends at anything that is no link.
    pub(crate) fn attributes_in(&self, chain: Cell) -> impl Iterator<Item = Attribute> {
        let mut rest = chain;
        let attributes = std::iter::from_fn(move || {
            let link = Some(self.deref(rest)).filter(|link| link.key() == LINK)?;
            let [module, value, others] = self.fields(link);
            rest = others;
            Some((self.deref(module), value))
        });
        attributes.take(self.heap.len())
    }

    /// The attributes of a dereferenced term.
    pub(crate) fn attributes(&self, term: Cell) -> impl Iterator<Item = Attribute> {
        self.attributes_in(self.attribute_chain(term).unwrap_or(known::NIL))
    }

    /// Replaces all the attributes of an unbound variable, until backtracking.
    pub(crate) fn set_attributes(&mut self, variable: Cell, attributes: &[Attribute]) {
        let mut chain = known::NIL;
        for &(module, value) in attributes.iter().rev() {
            chain = self.build(LINK, [module, value, chain]);
        }

        match (self.suspension(variable, ATTRIBUTES), chain) {
            (None, known::NIL) => {}
            (Some(holder), known::NIL) => self.remove_suspension(variable, holder),
            (Some(holder), _) => self.assign(holder.address(), chain),
            (None, _) => {
                let holder = self.build(ATTRIBUTES, [chain]);
                self.add_to_slot(variable, Slot::Suspensions, holder);
            }
        }
    }

    /// A variable that is left with no constraint becomes a plain one.
    fn remove_suspension(&mut self, variable: Cell, suspension: Cell) {
        let all = self.items(self.slot(variable, Slot::Suspensions));
        let others: Vec<Cell> = all.filter(|&other| other != suspension).collect();
        let others = self.new_list(&others);
        self.set_slot(variable, Slot::Suspensions, others);

        if self.has_only_a_type(variable) && !self.depends_on_unknown(variable) {
            let plain = self.new_var();
            self.bind_plain(variable, plain);
        }
    }

    /// The goal that calls each attribute's hook, now that their variable has become `value`.
    pub(super) fn hook_goal(&mut self, holder: Cell, value: Cell) -> Cell {
        let [chain] = self.fields(holder);
        let attributes: Vec<Attribute> = self.attributes_in(chain).collect();

        let mut goal = None;
        for (module, attribute) in attributes.into_iter().rev() {
            let hook = self.new_term("attr_unify_hook", &[attribute, value]);
            let hook = self.new_compound(known::COLON, &[module, hook]);
            goal = Some(goal.map_or(hook, |rest| self.new_compound(known::COMMA, &[hook, rest])));
        }
        goal.unwrap_or(known::TRUE)
    }

    /// The constrained variables of `term`, and those of their attributes and waiting goals.
    pub(crate) fn attributed_variables(&self, term: Cell) -> Vec<Cell> {
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        let mut later = vec![term];
        while let Some(term) = later.pop() {
            let first = found.len();
            let variables = self.variables(term).into_iter();
            found.extend(variables.filter(|each| each.key() == CONSTRAINED && seen.insert(*each)));
            later.extend(found[first..].iter().rev().map(|&new| self.slot(new, Slot::Suspensions)));
        }
        found
    }
}
