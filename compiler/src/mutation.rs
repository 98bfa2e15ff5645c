//! Programs that change terms in place, with `setarg/3` and its like.
//!
//! The specializer and the analysis take a term for a value, which they may copy, share or build
//! late. So such a program is not specialized, and the predicates during which a term may change
//! run on the interpreter. The others are compiled as usual.

use demolog_runtime::builtins::is_system;
use demolog_runtime::source::{Closure, Source, closures};
use demolog_runtime::term::{Indicator, Term};
use rustc_hash::FxHashSet;

const MUTATORS: [&str; 2] = ["$setarg", "$nb_linkarg"];

/// Whether some clause changes a term in place.
pub(crate) fn changes_terms(source: &Source) -> bool {
    let clauses = source.predicates.values().flat_map(|predicate| &predicate.clauses);
    let mut goals = clauses.flat_map(|clause| clause.body.subterms()).filter_map(Term::functor);
    goals.any(|(name, args)| args.len() == 3 && MUTATORS.contains(&name))
}

/// The predicates that may change a term before they return.
pub(crate) fn changing_predicates(source: &Source) -> impl Iterator<Item = &Indicator> {
    let mut callers = vec![Vec::new(); source.predicates.len()];
    let mut later = Vec::new();
    for (number, predicate) in source.predicates.values().enumerate() {
        let mut goals: Vec<_> = predicate
            .clauses
            .iter()
            .map(|clause| Closure { term: &clause.body, extra: 0 })
            .collect();
        while let Some(Closure { term, extra }) = goals.pop() {
            let called =
                term.indicator().map(|called| Indicator::new(called.name, called.arity + extra));
            match called.as_ref().map(|called| (called, source.predicates.get_full(called))) {
                Some((_, Some((callee, ..)))) => callers[callee].push(number),
                Some((called, None))
                    if is_system(&called.name, called.arity)
                        && !MUTATORS.contains(&&*called.name) =>
                {
                    goals.extend(closures(term, extra));
                }
                // A goal that is not known yet may do anything.
                _ => later.push(number),
            }
        }
    }

    let mut changing = FxHashSet::default();
    while let Some(number) = later.pop() {
        if changing.insert(number) {
            later.extend(&callers[number]);
        }
    }
    source
        .predicates
        .keys()
        .enumerate()
        .filter(move |(number, _)| changing.contains(number))
        .map(|(_, name)| name)
}
