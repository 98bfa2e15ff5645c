//! Marking the goals whose failure a recursion through a table relies on.
//!
//! Such a recursion may still be stratified by its data, as a game on a graph without cycles is.
//! So it is an error only once a marked goal runs out of answers that may yet come.

use std::convert::Infallible;

use rustc_hash::FxHashSet;

use super::{CallGraph, callees};
use crate::source::{Clause, Source};
use crate::term::{Atom, Plan, Term};

/// Marks the negations that lead back to their own predicate by way of a table.
pub(super) fn mark_recursive_negations(source: &mut Source, graph: &CallGraph) {
    let tabled =
        source.tabled.keys().filter_map(|predicate| source.predicates.get_index_of(predicate));
    let with_tables: FxHashSet<usize> = tabled.map(|number| graph.components[number]).collect();

    for (number, &component) in
        graph.components.iter().enumerate().filter(|(_, component)| with_tables.contains(component))
    {
        let mut clauses = std::mem::take(&mut source.predicates[number].clauses);
        let leads_back = |goal: &Term| {
            callees(source, goal).iter().any(|&callee| graph.components[callee] == component)
        };
        clauses.iter_mut().for_each(|clause| mark_negations(clause, leads_back));
        source.predicates[number].clauses = clauses;
    }
}

/// Marks each negated goal and condition of a clause that `may_lead_back`.
pub(in crate::source) fn mark_negations(
    clause: &mut Clause,
    may_lead_back: impl Fn(&Term) -> bool,
) {
    let used =
        clause.head.occurrences().chain(clause.body.occurrences()).map(|variable| variable + 1);
    let mut fresh = used.max().unwrap_or(0).max(clause.names.len() as u32)..;
    let mut marked = |goal: &Term| {
        let outer = Term::Var(fresh.next().expect("the range has no end"));
        let rest =
            Term::compound(",", [goal.clone(), Term::compound("$end_negation", [outer.clone()])]);
        Term::compound(",", [Term::compound("$negation", [outer]), rest])
    };

    let Ok(body) = clause.body.transform(Role::Goal, |part, role| {
        let plan = |name: &str, roles: &[Role]| {
            Plan::Build(
                Atom::new(name),
                part.args().iter().cloned().zip(roles.iter().copied()).collect(),
            )
        };
        Ok::<_, Infallible>(match (role, part.functor()) {
            (Role::Negated, _) if may_lead_back(part) => Plan::Done(marked(part)),
            (Role::Negated, _) => Plan::Done(part.clone()),
            (Role::LeftBranch, Some((arrow @ ("->" | "*->"), [_, _]))) => {
                plan(arrow, &[Role::Negated, Role::Goal])
            }
            (_, Some((";", [_, _]))) => plan(";", &[Role::LeftBranch, Role::Goal]),
            (_, Some((name @ ("," | "->" | "*->"), [_, _]))) => plan(name, &[Role::Goal; 2]),
            (_, Some((name @ (r"\+" | "not" | "ignore"), [_]))) => plan(name, &[Role::Negated]),
            (_, Some(("forall", [_, _]))) => plan("forall", &[Role::Negated; 2]),
            _ => Plan::Done(part.clone()),
        })
    });
    clause.body = body;
}

#[derive(Clone, Copy)]
enum Role {
    Goal,
    /// A condition here has an else.
    LeftBranch,
    Negated,
}
