//! The clauses of relations that only join, as a term from which the runtime plans the joins.
//!
//! A rule is the list of its head and its goals. An argument is the number of a variable, or
//! `value(Term)`. So `p(X, a) :- q(X, Y), X \= Y` is `[p(0, value(a)), q(0, 1), 0 \== 1]`.

use std::collections::BTreeSet;

use crate::source::{Clause, Source};
use crate::term::{Atom, Indicator, Term};

/// Each wrapper of a component holds all its rules, so they may have no more goals than this.
const MOST_GOALS: usize = 256;

/// The rules of a component of relations, if they call only one another and `dynamic` facts.
pub(super) fn rules(
    source: &Source,
    members: &[usize],
    dynamic: &BTreeSet<Indicator>,
) -> Option<Term> {
    let mut members: Vec<_> =
        members.iter().filter_map(|&at| source.predicates.get_index(at)).collect();
    // The order of the answers must not depend on which predicate is written first.
    members.sort_by_key(|(member, _)| *member);
    let is_callable = |called: &Indicator| {
        dynamic.contains(called) || members.iter().any(|(member, _)| *member == called)
    };

    let (mut rules, mut size) = (Vec::new(), 0);
    for (member, predicate) in &members {
        source.tabled.get(*member).filter(|tabled| !tabled.is_variant)?;
        for clause in &predicate.clauses {
            let literals = rule(clause, is_callable)?;
            size = Some(size + literals.len()).filter(|&size| size <= MOST_GOALS)?;
            rules.push(Term::list(literals));
        }
    }
    (!rules.is_empty()).then(|| Term::list(rules))
}

fn rule(clause: &Clause, is_callable: impl Fn(&Indicator) -> bool) -> Option<Vec<Term>> {
    let mut literals = vec![literal(clause.head.functor()?.0, &clause.head)?];
    let mut later = vec![&clause.body];
    while let Some(goal) = later.pop() {
        match goal.functor()? {
            (",", [first, rest]) => later.extend([rest, first]),
            ("true", []) => {}
            (r"\==" | r"\=", [_, _]) if literals.len() > 1 => literals.push(literal(r"\==", goal)?),
            (name, _) if is_callable(&goal.indicator()?) => literals.push(literal(name, goal)?),
            _ => return None,
        }
    }
    Some(literals)
}

fn literal(name: &str, goal: &Term) -> Option<Term> {
    let argument = |argument: &Term| match argument {
        Term::Var(number) => Some(Term::Int(i64::from(*number))),
        _ => argument.is_ground().then(|| Term::compound("value", [argument.clone()])),
    };
    Some(Term::compound(
        Atom::new(name),
        goal.args().iter().map(argument).collect::<Option<Vec<_>>>()?,
    ))
}
