//! The clause that stands in for a tabled predicate's own.

use super::{Aggregate, Tabled, worker};
use crate::source::Clause;
use crate::source::quote::prepend;
use crate::term::{Indicator, Term};

/// What the loader has found out about a tabled predicate.
#[derive(Clone)]
pub(in crate::source) enum Kind {
    Variant,
    /// See [`super::relations`].
    Relation {
        group: Option<usize>,
        dynamic: Vec<Indicator>,
        /// See [`super::datalog`].
        rules: Option<Term>,
    },
}

fn goal<const N: usize>(name: &'static str, arguments: [&Term; N]) -> Term {
    Term::compound(name, arguments.map(Term::clone))
}

/// Whether this is the body of a wrapper.
pub(crate) fn is_wrapper(body: &Term) -> bool {
    matches!(body.functor(), Some((",", [first, _])) if matches!(first.functor(), Some(("$table", [_, _, _]))))
}

pub(in crate::source) fn wrapper(predicate: &Indicator, tabled: &Tabled, kind: Kind) -> Clause {
    let mut fresh = (0..).map(Term::Var);
    let mut take = |count: usize| fresh.by_ref().take(count).collect::<Vec<_>>();
    let (given, call) = (take(predicate.arity), take(1).remove(0));
    let [found, old, best] = [(); 3].map(|()| take(tabled.moded.len()));

    // A moded argument is free in the subgoal, and meets what the caller gave at the end.
    let mut arguments = given.clone();
    let mut results = Vec::new();
    for ((position, _), value) in tabled.moded.iter().zip(&found) {
        results.push(goal("=", [&given[*position], value]));
        arguments[*position] = value.clone();
    }

    let mut generate = vec![goal("$table_start", [&call])];
    if let Kind::Relation { rules: Some(rules), .. } = &kind {
        generate.push(goal("$table_join", [&call, rules]));
    }

    let (mut add, mut kind) = (goal("$table_add", [&call]), kind.term());
    if !found.is_empty() {
        let values = |values: &[Term]| Term::compound("values", values.to_vec());
        let updates = (0..)
            .zip(&tabled.moded)
            .map(|(at, (_, aggregate))| aggregate.update(&old[at], &found[at], &best[at]));
        let improve = prepend(updates.collect(), goal("$table_improve", [&call, &values(&best)]));
        add = if_then_else(goal("$table_best", [&call, &values(&old)]), improve, add);
        kind = goal("best", [&Term::list(found)]);
    }

    generate.extend([Term::compound(worker(predicate).name, arguments.clone()), add]);
    let generate = prepend(generate, Term::atom("fail"));
    let mut goals = vec![
        goal("$table", [&kind, &Term::compound(&predicate.name, arguments), &call]),
        goal(";", [&generate, &goal("$table_answers", [&call])]),
    ];
    goals.extend(results);
    let last = goals.pop().expect("there are two goals at least");
    Clause {
        head: Term::compound(&predicate.name, given),
        body: prepend(goals, last),
        names: Vec::new(),
        place: tabled.place,
    }
}

fn if_then_else(condition: Term, then: Term, otherwise: Term) -> Term {
    goal(";", [&goal("->", [&condition, &then]), &otherwise])
}

impl Kind {
    fn term(self) -> Term {
        let Kind::Relation { group, dynamic, .. } = self else { return Term::atom("variant") };
        let group = group.map_or(Term::atom("none"), |group| Term::Int(group as i64));
        let indicator =
            |Indicator { name, arity }| goal("/", [&Term::Atom(name), &Term::Int(arity as i64)]);
        goal("relation", [&group, &Term::list(dynamic.into_iter().map(indicator))])
    }
}

impl Aggregate {
    /// The goal that makes `best` of the `old` best and the value just `found`.
    fn update(&self, old: &Term, found: &Term, best: &Term) -> Term {
        let keeps_old_if =
            |test| if_then_else(test, goal("=", [best, old]), goal("=", [best, found]));
        match self {
            Aggregate::First => goal("=", [best, old]),
            Aggregate::Last => goal("=", [best, found]),
            Aggregate::Min => keeps_old_if(goal("@=<", [old, found])),
            Aggregate::Max => keeps_old_if(goal("@>=", [old, found])),
            Aggregate::Sum => goal("is", [best, &goal("+", [old, found])]),
            Aggregate::Lattice(join) => goal(
                "->",
                [&Term::compound(join, [old, found, best].map(Term::clone)), &Term::atom("true")],
            ),
            Aggregate::PartialOrder(order) => {
                keeps_old_if(Term::compound(order, [old, found].map(Term::clone)))
            }
        }
    }
}
