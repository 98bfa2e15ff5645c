//! The abstraction operator: what a call forgets before its version is looked for.

use super::path::Path;
use super::policy::{Family, Linking, Policy, Reason};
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
        let key = self.without_linked_closures(procedure, key);
        let key = self.without_modes_of_table(procedure, key);
        let key = self.without_environment(procedure, key);
        let key = self.without_data_under_dynamic_control(procedure, key);
        self.without_accumulators(procedure, key)
    }

    /// A recursive call under a run-time choice forgets what varies in its family.
    pub fn without_varying(&mut self, family: Family, key: Key, path: Path) -> Key {
        let caller = self.stack.ancestors(family).next().map(|depth| &self.stack.frames[depth]);
        if caller.is_none_or(|caller| caller.path.choices == path.choices) {
            return key;
        }
        let shape = self.policy.varying.shape(self.terms, family, key.goal);
        if shape == key.goal {
            return key;
        }
        self.forget(self.policy.procedure_of(family), &key, shape, Reason::Varies)
    }

    /// A closure that will be called by name is not worth a copy of its caller.
    fn without_linked_closures(&mut self, procedure: ProcedureId, key: Key) -> Key {
        let own = &self.program.procedures[procedure];
        if self.policy.linking < Linking::Optional || own.scope == Scope::Library {
            return key;
        }

        let args = self.terms.args(key.goal);
        let mut closures =
            args.iter().zip(&own.selectors).filter(|(_, own)| **own == Selector::Called);
        if !closures.any(|(&closure, _)| self.calls_optional_library(closure)) {
            return key;
        }
        let shape = self.terms.rebuild(key.goal, &vec![Id::var(0); args.len()]);
        self.forget(procedure, &key, shape, Reason::Linked)
    }

    fn calls_optional_library(&self, goal: Id) -> bool {
        if let Some(("," | ";" | "->", parts)) = self.terms.view(goal) {
            return parts.iter().any(|&part| self.calls_optional_library(part));
        }
        let Callee::Static(id) = self.program.callee(self.terms, goal, Scope::User) else {
            return false;
        };
        self.program.procedures[id].is_general && self.program.procedures[id].scope == Scope::User
    }

    fn without_modes_of_table(&self, procedure: ProcedureId, mut key: Key) -> Key {
        if self.program.procedures[procedure].is_pinned_table {
            key.kinds = vec![Kind::Any; key.kinds.len()].into();
        }
        key
    }

    /// Beside a known program, partly known data that holds no text of the source is taken for an
    /// environment. It is the first thing to go when a budget runs out.
    fn without_environment(&mut self, id: ProcedureId, key: Key) -> Key {
        let procedure = &self.program.procedures[id];
        let is_over_budget = self.policy.without_environment.contains_key(&id);
        if procedure.scope == Scope::Library
            || procedure.is_general
            || procedure.is_made
            || !is_over_budget && self.policy.interpreters.contains(&id)
        {
            return key;
        }

        let (terms, args) = (&*self.terms, self.terms.args(key.goal));
        let shape = args.iter().zip(&procedure.selectors).map(|(&arg, &selector)| {
            let is_environment = selector < Selector::Inspected
                && terms.is_compound(arg)
                && !terms.is_ground(arg)
                && !holds_source_text(terms, arg);
            if is_environment { Id::var(0) } else { arg }
        });
        let shape: Vec<Id> = shape.collect();
        if *shape == *args {
            return key;
        }
        if !is_over_budget {
            if args.iter().any(|&arg| terms.is_compound(arg) && terms.is_ground(arg)) {
                self.policy.interpreters.insert(id);
            }
            return key;
        }
        let shape = self.terms.rebuild(key.goal, &shape);
        self.forget(id, &key, shape, Reason::Environment)
    }

    /// Data that has grown far beyond anything in the source is better computed at run time.
    fn within_size_bound(&mut self, procedure: ProcedureId, key: Key) -> Key {
        if key.kinds.len() > MOST_VARIABLES {
            let shape = self.outline_within(key.goal, MOST_VARIABLES as u32 / ARGUMENT_SHARE);
            return self.forget(procedure, &key, shape, Reason::TooLarge);
        }
        if self.terms.computed_size(key.goal) <= self.policy.largest_key {
            return key;
        }

        // What made the data is among the active calls, or has been called by them.
        let mut looping: Vec<Family> = self.policy.rounds.keys().copied().collect();
        looping.retain(|&family| self.stack.ancestors(family).next().is_some());
        for family in looping {
            self.policy.make_monovariant(family, "data");
        }

        let shape = self.outline_within(key.goal, self.policy.largest_key / ARGUMENT_SHARE);
        self.forget(procedure, &key, shape, Reason::TooLarge)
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

        let mut args = self.terms.args(goal).to_vec();
        for (arg, is_text) in args.iter_mut().zip(texts) {
            if self.terms.computed_size(*arg) > most {
                let outline = if is_text { self.outline_of_text(*arg, most) } else { None };
                *arg = outline.unwrap_or(Id::var(0));
            }
        }
        self.terms.rebuild(goal, &args)
    }

    /// The goals of a text without their large data, if that leaves them small enough.
    fn outline_of_text(&mut self, text: Id, most: u32) -> Option<Id> {
        if self.terms.is_cons(text) || self.terms.size(text) / HOPELESS_EXCESS > most {
            return None;
        }
        let outline = self.outline_within(text, most);
        // Goals that are large even without their data are being piled up.
        let fits =
            self.terms.size(outline) / ARGUMENT_SHARE <= most.max(self.program.largest_clause);
        fits.then_some(outline)
    }

    /// With its text unknown a predicate runs as an interpreter, and one copy of that is enough.
    /// This forgets the other arguments, apart from closures and program-like data. A predicate that
    /// is not recursive only takes one step, as for an event, and keeps its records too.
    fn without_data_under_dynamic_control(&mut self, id: ProcedureId, key: Key) -> Key {
        let procedure = &self.program.procedures[id];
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
                    self.terms.is_structured(arg)
                        && !holds_text(self.terms, arg)
                        && (!holds_record(self.terms, arg)
                            || self.program.is_recursive(self.terms, id))
                }
                Selector::Inspected => !holds_text(self.terms, arg),
                Selector::Matched | Selector::Called => false,
            };
            if is_forgotten { Id::var(0) } else { arg }
        });
        let shape: Vec<Id> = shape.collect();
        let shape = self.terms.rebuild(key.goal, &shape);
        if shape == key.goal { key } else { self.forget(id, &key, shape, Reason::DynamicControl) }
    }

    /// The key without the structure that `shape` lacks. The report will say why.
    fn forget(&mut self, procedure: ProcedureId, key: &Key, shape: Id, reason: Reason) -> Key {
        let general = key.cut_to(shape, self.terms);
        self.policy.record(procedure, key.goal, general.goal, reason);
        general
    }
}

/// Whether the term holds a ground structure.
pub fn holds_text(terms: &Terms, term: Id) -> bool {
    terms.is_structured(term)
        && (terms.is_ground(term) || terms.args(term).iter().any(|&arg| holds_text(terms, arg)))
}

/// Whether a partly known term holds a structure that is written in the source.
fn holds_source_text(terms: &Terms, term: Id) -> bool {
    terms.is_structured(term)
        && (terms.is_literal(term)
            || !terms.is_ground(term)
                && terms.args(term).iter().any(|&arg| holds_source_text(terms, arg)))
}

/// Whether the term is a whole list of named values, or has one outside its lists.
fn holds_record(terms: &Terms, term: Id) -> bool {
    if terms.is_cons(term) {
        return terms.is_nil(terms.tail(term)) && terms.is_record(term);
    }
    terms.args(term).iter().any(|&arg| holds_record(terms, arg))
}

/// Whether a list in a goal ends in a variable that the goal has elsewhere too.
pub fn is_read_ahead(terms: &Terms, goal: Id, list: Id) -> bool {
    terms.tail(list).as_var().is_some_and(|tail| {
        let mut count = 0;
        terms.each_var(goal, &mut |variable| count += usize::from(variable == tail));
        count > 1
    })
}
