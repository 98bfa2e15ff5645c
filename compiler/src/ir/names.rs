//! Giving residual clauses the variable names of the source, for the reader of generated code.

use demolog_runtime::source::{Clause, Source};
use demolog_runtime::term::Indicator;
use rustc_hash::FxHashMap;

/// Names the variables of each clause as the source's does, where the two have them in the same places.
pub(super) fn restore(source: &Source, predicate: &Indicator, clauses: &mut [Clause]) {
    // The specializer numbers the versions of a predicate.
    let stem = predicate.name.trim_end_matches(|c: char| c.is_ascii_digit()).trim_end_matches('_');
    let mut candidates = [&*predicate.name, stem].into_iter();
    let original = candidates
        .find_map(|name| source.predicates.get(&Indicator::new(name.to_owned(), predicate.arity)));
    for (clause, original) in
        clauses.iter_mut().zip(original.into_iter().flat_map(|original| &original.clauses))
    {
        for (own, theirs) in correspondence(clause, original).unwrap_or_default() {
            if let (Some(name), Some(better)) =
                (clause.names.get_mut(own as usize), original.names.get(theirs as usize))
            {
                *name = better.clone();
            }
        }
    }
}

/// Which variable of `original` each variable of `clause` is, if they occur alike.
fn correspondence(clause: &Clause, original: &Clause) -> Option<FxHashMap<u32, u32>> {
    let occurrences = |clause: &Clause| -> Vec<u32> {
        clause.head.occurrences().chain(clause.body.occurrences()).collect()
    };
    let (own, theirs) = (occurrences(clause), occurrences(original));
    let (mut forward, mut backward) = (FxHashMap::default(), FxHashMap::default());
    let mut corresponds = |(&a, &b): (&u32, &u32)| {
        *forward.entry(a).or_insert(b) == b && *backward.entry(b).or_insert(a) == a
    };
    (own.len() == theirs.len() && own.iter().zip(&theirs).all(&mut corresponds)).then_some(forward)
}
