//! Queries that are given as text.

use std::convert::Infallible;

use super::results::{Decode, Stage};
use super::{Answer, Error, Program, Results, Row, ToTerm};
use crate::database::{Functor, Origin};
use crate::interpreter::{Engine, Store};
use crate::machine::{Variables, known};
use crate::source::{MetaPredicate, Query, Text, is_reserved, written_directive};
use crate::term::{Indicator, Plan, Term};

impl Program {
    /// The answers to a goal. A syntax error comes as the first and only item.
    ///
    /// Pass values with [`bind`](Results::bind), and never by formatting them into the text.
    pub fn query(&self, goal: &str) -> Results<'_, Answer> {
        self.ask(goal, [], |goal, []| self.within_entries(&goal), answer)
    }

    /// The results of the goal that `wrap` makes of a text query and some `hidden` variables.
    pub(super) fn ask<T, const N: usize>(
        &self,
        goal: &str,
        hidden: [&'static str; N],
        wrap: impl FnOnce(Term, [Term; N]) -> Term,
        decode: Decode<T>,
    ) -> Results<'_, T> {
        let Query { goal: term, mut names, .. } = match Query::read(goal, &self.store().syntax) {
            Ok(query) => query,
            Err(fault) => {
                let error = Error::in_texts(fault, vec![Text::new("query", goal)]);
                return self.refusal(error, decode);
            }
        };
        let count = term.occurrences().max().map_or(0, |last| last as usize + 1);
        names.resize(names.len().max(count), "_".into());
        let hidden = hidden.map(|name| {
            names.push(name.into());
            Term::Var(names.len() as u32 - 1)
        });
        let mut m = self.machine();
        let mut variables = Variables::default();
        let goal = m.import(&wrap(term.clone(), hidden), &mut variables);
        let named = (0..).zip(names).filter(|(_, name)| name.as_str() != "_");
        let (cells, names): (Vec<_>, _) =
            named.filter_map(|(number, name)| Some((variables.cell(number)?, name))).unzip();
        let template = m.new_list(&cells);
        let called = called(&mut m, &term);
        let mut results = Results::new(self, m, Stage::Ready(Some(goal), template), decode);
        (results.names, results.called) = (names, called);
        results
    }

    /// Results that are just this error.
    pub(super) fn refusal<T>(&self, error: Error, decode: Decode<T>) -> Results<'_, T> {
        Results::new(self, self.machine(), Stage::Refused(Box::new(error)), decode)
    }

    /// The solutions of one of the program's own goals.
    pub(super) fn solve(&self, goal: &Term) -> Results<'_, ()> {
        let mut m = self.machine();
        let (called, goal) =
            (called(&mut m, written_directive(goal).0), m.import(goal, &mut Variables::default()));
        let mut results = Results::new(self, m, Stage::Ready(Some(goal), known::NIL), |_| Ok(()));
        results.called = called;
        results
    }

    /// `goal`, with a check in front of each call of a compiled predicate, if entries are declared.
    fn within_entries(&self, goal: &Term) -> Term {
        let store = self.store();
        if store.declared.is_empty() {
            return goal.clone();
        }

        let Ok(checked) = goal.transform(true, |term, is_goal| {
            let plan = if is_goal { check_entries(store, term) } else { None };
            Ok::<_, Infallible>(plan.unwrap_or_else(|| Plan::Done(term.clone())))
        });
        checked
    }
}

/// How to put the checks into one goal, if it needs any.
fn check_entries(store: &Store, goal: &Term) -> Option<Plan<bool>> {
    let predicate = goal.indicator()?;
    if store.origin(&predicate) == Some(Origin::Static) && !store.namespaces.is_lent(&predicate) {
        let check = Term::compound("$entry", [goal.clone()]);
        return Some(Plan::Done(Term::compound(",", [check, goal.clone()])));
    }

    let called = MetaPredicate::taking_goals(goal).filter(|called| called.checks_entries)?;
    Some(Plan::Build(predicate.name, called.mark_arguments(goal)))
}

/// The predicate that a goal calls, unless it is a control construct or the like.
fn called(m: &mut Engine<'_>, goal: &Term) -> Option<Functor> {
    let called = goal.indicator().filter(|called| !is_reserved(&called.name, called.arity))?;
    Some(Functor::new(m.intern(&called.name), called.arity))
}

/// An error, unless the source has included the optional library.
pub(super) fn require_library(store: &Store, library: &str) -> Result<(), Error> {
    let (name, arity) = match library {
        "abduction" => ("demo_explain", 3),
        "proof" => ("demo_prove", 2),
        _ => ("demo_learn", 2),
    };
    let missing =
        || format!("the program was compiled without `:- use_module(library({library})).`");
    store.origin(&Indicator::new(name, arity)).map(drop).ok_or_else(|| Error::Refused(missing()))
}

pub(super) fn answer(row: &mut Row<'_, '_>) -> Result<Answer, Error> {
    let (mut bindings, mut open) = (Vec::new(), Vec::new());
    for name in row.names {
        let (cell, value) = row.shared_column();
        if !value.as_ref().is_ok_and(Term::is_ground) {
            open.push(cell);
        }
        // A variable that is not shown may hold a term that cannot be.
        if name.starts_with('_') {
            bindings.extend(value.map(|value| (name.clone(), value)));
            continue;
        }
        let value = value?;
        if value.is_too_large_to_write(row.machine.room().min(crate::builtins::LONGEST_TEXT)) {
            return Err(Error::MemoryLimit);
        }
        bindings.push((name.clone(), value));
    }

    let open = row.machine.new_list(&open);
    let waiting = row.machine.answer_constraints(open);
    let constraints = waiting.into_iter().map(|goal| row.export(goal)).collect::<Result<_, _>>()?;
    let unbound = row.variables.count();
    Ok(Answer { bindings, constraints, unbound, syntax: row.machine.syntax().clone() })
}

impl Results<'_, Answer> {
    /// Gives the query's variable `name` a value. A string is an atom, and is never parsed.
    pub fn bind(self, name: &str, value: impl ToTerm) -> Self {
        self.with_value(name, value)
    }
}

impl<T> Results<'_, T> {
    pub(super) fn with_value(mut self, name: &str, value: impl ToTerm) -> Self {
        let Stage::Ready(_, template) = self.stage else { return self };
        let position = self.names.iter().position(|other| other.as_str() == name);
        let m = self.machine();
        let Some(variable) = position.and_then(|position| m.items(template).nth(position)) else {
            self.stage = Stage::Refused(Box::new(Error::NoSuchVariable(name.to_owned())));
            return self;
        };
        let value = value.build(m, &mut Variables::default());
        if m.unify(variable, value).is_err() {
            self.stage = Stage::Finished;
        }
        self
    }
}
