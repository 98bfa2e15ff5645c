//! The predicates that a program for SWI-Prolog asserts, where a declaration is not the custom.

use demolog_runtime::source::Source;
use demolog_runtime::term::{Indicator, Term};
use rustc_hash::FxHashSet;

/// In the default dialect there are none.
pub(super) fn made_by_asserting(source: &Source) -> FxHashSet<Indicator> {
    if !source.syntax.is_swi() {
        return FxHashSet::default();
    }
    let clauses = source.predicates.values().flat_map(|predicate| &predicate.clauses);
    let bodies = clauses.map(|clause| &clause.body).chain(&source.startup);
    bodies.flat_map(Term::subterms).filter_map(asserted).collect()
}

fn asserted(goal: &Term) -> Option<Indicator> {
    let ("assert" | "asserta" | "assertz" | "retractall", [clause]) = goal.functor()? else {
        return None;
    };
    match clause.functor()? {
        (":-", [head, _]) => head.indicator(),
        _ => clause.indicator(),
    }
}
