//! What a program does while it is read: conditions, hooks, and the notations that become clauses.

mod conditions;
mod goals;
mod hooks;
mod matching;
mod order;
mod records;
mod units;

use std::collections::BTreeMap;

use indexmap::IndexSet;

pub(super) use goals::{OutputHooks, as_in_swi, committed, lambda_predicate, writer_with_goals};
pub(super) use matching::is_rule as is_matching_rule;

use super::{Loader, Namespaces, Place};
use crate::syntax::{Dialect, Syntax};
use crate::term::{Atom, Indicator, Term};

/// Runs goals for the loader, on a program of its own. It has limits, and no files.
pub trait Evaluator {
    /// Runs `goal` once, and keeps what it changes. It may change the operators too.
    fn solve(&mut self, goal: &Term, syntax: &mut Syntax, namespaces: &Namespaces) -> Solved;
}

/// What became of a goal that the loader ran.
pub struct Solved {
    /// The goal as its answer has left it, or else why there can be none.
    pub answer: Result<Option<Term>, String>,
    /// What it wrote.
    pub output: String,
    /// The predicates whose clauses it changed.
    pub changed: Vec<Indicator>,
}

/// Makes an [`Evaluator`] that has no clauses.
pub type NewEvaluator = fn(Dialect) -> Box<dyn Evaluator>;

/// The loader's state for all this.
#[derive(Default)]
pub(super) struct Expansion {
    pub new_evaluator: Option<NewEvaluator>,
    evaluator: Option<Box<dyn Evaluator>>,
    /// What has been read since the evaluator last ran.
    backlog: Vec<Step>,
    /// What hooks have done since the last directive, which the program must find done.
    output: String,
    changed: IndexSet<Indicator>,
    hooks: Vec<hooks::Hook>,
    has_records: bool,
    conditions: Vec<conditions::Condition>,
    /// The predicates that have rules with `=>`, each with its own name.
    matching: IndexSet<(Indicator, Atom)>,
    /// From each place on, how many directives had been read.
    epochs: BTreeMap<(u32, u32), usize>,
    unit: Option<units::Unit>,
    tests: usize,
}

enum Step {
    Clause(Term, Term),
    Goal(Term),
}

impl Loader<'_> {
    /// Reads text that is no part of what hooks and units apply to.
    pub(super) fn without_hooks<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        let (hooks, unit) = (std::mem::take(&mut self.expansion.hooks), self.expansion.unit.take());
        let outcome = read(self);
        (self.expansion.hooks, self.expansion.unit) = (hooks, unit);
        outcome
    }

    /// Notes a clause for the evaluator.
    pub(super) fn log_clause(&mut self, head: &Term, body: &Term) {
        self.expansion.backlog.push(Step::Clause(head.clone(), body.clone()));
    }

    /// Notes a goal that the evaluator must have run before it runs another.
    pub(super) fn log_goal(&mut self, goal: Term) {
        self.expansion.backlog.push(Step::Goal(goal));
    }

    /// Has the evaluator take in all that has been read. The directives will run again when the
    /// program does, and report their own errors.
    pub(super) fn catch_up(&mut self) -> Result<&mut dyn Evaluator, String> {
        let (expansion, source) = (&mut self.expansion, &mut self.loaded.source);
        let new = expansion.new_evaluator.ok_or("no goal can run while this text is read")?;
        let evaluator = expansion.evaluator.get_or_insert_with(|| new(source.syntax.dialect));
        for step in expansion.backlog.drain(..) {
            let goal = match step {
                Step::Clause(head, body) => {
                    Term::compound("assertz", [Term::compound(":-", [head, body])])
                }
                Step::Goal(goal) => goal,
            };
            evaluator.solve(&goal, &mut source.syntax, &source.namespaces);
        }
        Ok(&mut **evaluator)
    }

    /// The answer to a goal of the module that is being read.
    fn evaluate(&mut self, goal: &Term, place: Place) -> Result<Option<Term>, String> {
        let module = Term::compound(
            "b_setval",
            [Term::atom("$load_module"), Term::atom(&self.scopes.module)],
        );
        let goal = Term::compound(",", [module, self.located(goal, place)]);
        let (mut syntax, namespaces) =
            (self.loaded.source.syntax.clone(), self.loaded.source.namespaces.clone());
        let Solved { answer, output, changed } =
            self.catch_up()?.solve(&goal, &mut syntax, &namespaces);
        self.loaded.source.syntax.operators = syntax.operators;

        self.expansion.output += &output;
        self.expansion
            .changed
            .extend(changed.into_iter().filter(|changed| !changed.name.starts_with('$')));
        Ok(answer?.map(|answer| answer.args()[1].args()[0].clone()))
    }

    /// Makes start-up goals of what hooks and conditions have written and asserted.
    pub(super) fn keep_effects(&mut self, place: Place) {
        let mut goals = Vec::new();
        let output = std::mem::take(&mut self.expansion.output);
        goals.extend((!output.is_empty()).then(|| Term::compound("write", [Term::atom(output)])));

        for predicate in std::mem::take(&mut self.expansion.changed) {
            let head = Term::compound(predicate.name, (1..).map(Term::Var).take(predicate.arity));
            let (body, clauses) = (Term::Var(0), Term::Var(predicate.arity as u32 + 1));
            let clause = Term::compound(":-", [head.clone(), body.clone()]);
            let read = Term::compound(
                "findall",
                [clause, Term::compound("clause", [head.clone(), body]), clauses],
            );
            let Ok(Some(read)) = self.evaluate(&read, place) else { continue };

            goals.push(Term::compound("retractall", [head]));
            let clauses = read.args()[2].list_parts().0;
            goals.extend(
                clauses.into_iter().map(|clause| Term::compound("assertz", [clause.clone()])),
            );
        }
        self.loaded.source.startup.append(&mut goals);
    }
}

/// One more than the highest variable in these terms.
fn variable_count<'t>(terms: impl IntoIterator<Item = &'t Term>) -> u32 {
    terms.into_iter().flat_map(Term::occurrences).max().map_or(0, |last| last + 1)
}
