//! The abstraction operator: what a call forgets before its version is looked for.

use super::policy::{Family, Policy, Reason};
use super::stack::Stack;
use crate::specialize::code::Scope;
use crate::specialize::program::selectors::Selector;
use crate::specialize::program::{Callee, ProcedureId, Program};
use crate::specialize::terms::key::Key;
use crate::specialize::terms::kind::Kind;
use crate::specialize::terms::{Id, Terms};
use crate::specialize::thresholds::{ARGUMENT_SHARE, HOPELESS_EXCESS, MOST_VARIABLES};

/// What generalizing a key needs. It sees terms, but no bindings and no code.
pub struct Abstraction<'a> {
    pub terms: &'a mut Terms,
    pub program: &'a Program<'a>,
    pub policy: &'a mut Policy,
    pub stack: &'a Stack,
}

impl Abstraction<'_> {
    /// A key without what is not worth specializing for.
    pub fn abstract_call(&mut self, procedure: ProcedureId, key: Key) -> Key {
        let key = self.within_size_bound(procedure, key);
        let key = self.without_data_under_dynamic_control(procedure, key);
        self.without_accumulators(procedure, key)
    }

    /// Data that has grown far beyond anything in the source is better computed at run time.
    fn within_size_bound(&mut self, procedure: ProcedureId, key: Key) -> Key {
        if key.kinds.len() > MOST_VARIABLES {
            let shape = self.outline_within(key.goal, MOST_VARIABLES as u32 / ARGUMENT_SHARE);
            return key.cut_to(shape, self.terms);
        }
        if self.terms.size(key.goal) <= self.policy.largest_key {
            return key;
        }

        // What made the data is among the active calls, or has been called by them.
        let mut looping: Vec<Family> = self.policy.rounds.keys().copied().collect();
        looping.retain(|&family| self.stack.ancestors(family).next().is_some());
        for family in looping {
            self.policy.make_monovariant(family, "data");
        }

        let shape = self.outline_within(key.goal, self.policy.largest_key / ARGUMENT_SHARE);
        let general = key.cut_to(shape, self.terms);
        self.policy.record(procedure, key.goal, general.goal, Reason::Budget);
        general
    }

    /// A goal with a variable for each computed argument that is too large. Goals within it stay.
    fn outline_within(&mut self, goal: Id, most: u32) -> Id {
        let texts = match self.program.callee(self.terms, goal, Scope::User) {
            Callee::Static(id) => self.program.procedures[id]
                .selectors
                .iter()
                .map(|&s| s >= Selector::Inspected)
                .collect(),
            _ => vec![
                matches!(self.terms.view(goal), Some(("," | ";" | "->" | "\\+", _)));
                self.terms.args(goal).len()
            ],
        };
        let args = self.terms.args(goal);
        let args = args.iter().zip(texts).map(|(&arg, is_text)| match is_text {
            _ if self.terms.size(arg) <= most || self.terms.is_literal(arg) => arg,
            true if !self.terms.is_cons(arg) && self.terms.size(arg) / HOPELESS_EXCESS <= most => {
                let outline = self.outline_within(arg, most);
                // Goals that are bulky even without their data are being piled up.
                if self.terms.size(outline) / ARGUMENT_SHARE
                    <= most.max(self.program.largest_clause)
                {
                    outline
                } else {
                    Id::var(0)
                }
            }
            _ => Id::var(0),
        });
        let args: Vec<Id> = args.collect();
        self.terms.rebuild(goal, &args)
    }

    /// With its text unknown a predicate runs as an interpreter, and one copy of that is enough.
    /// This forgets the other arguments, apart from closures and program-like data.
    fn without_data_under_dynamic_control(&mut self, procedure: ProcedureId, key: Key) -> Key {
        let procedure = &self.program.procedures[procedure];
        let args = self.terms.args(key.goal);
        let text = procedure.selectors.iter().position(|&s| s >= self.policy.least_selector());
        let unknown = text.and_then(|text| args[text].as_var());
        if procedure.is_facts
            || unknown
                .is_none_or(|text| matches!(key.kinds[text as usize], Kind::Fresh | Kind::Tail(_)))
        {
            return key;
        }
        let shape = args.iter().zip(&procedure.selectors).map(|(&arg, &selector)| {
            let is_forgotten = match selector {
                Selector::None | Selector::Scanned => {
                    self.terms.is_structured(arg) && !holds_text(self.terms, arg)
                }
                Selector::Inspected => !holds_text(self.terms, arg),
                Selector::Matched | Selector::Called => false,
            };
            if is_forgotten { Id::var(0) } else { arg }
        });
        let shape: Vec<Id> = shape.collect();
        let shape = self.terms.rebuild(key.goal, &shape);
        if shape == key.goal { key } else { key.cut_to(shape, self.terms) }
    }
}

/// Whether the term holds a ground structure.
pub fn holds_text(terms: &Terms, term: Id) -> bool {
    terms.is_structured(term)
        && (terms.is_ground(term) || terms.args(term).iter().any(|&arg| holds_text(terms, arg)))
}

pub fn tail_of(terms: &Terms, mut list: Id) -> Id {
    while terms.is_cons(list) {
        list = terms.args(list)[1];
    }
    list
}

/// Whether a list in a goal ends in a variable that the goal has elsewhere too.
pub fn is_read_ahead(terms: &Terms, goal: Id, list: Id) -> bool {
    tail_of(terms, list).as_var().is_some_and(|tail| {
        let mut count = 0;
        terms.each_var(goal, &mut |variable| count += usize::from(variable == tail));
        count > 1
    })
}
