//! Facts that nothing can reach, because of a slip in their name or their number of arguments.

use demolog_runtime::source::lint::{nearest, stray};
use demolog_runtime::source::{Clause, Diagnostic, Loaded};
use demolog_runtime::term::{Indicator, Term};
use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::{MAX_SUGGESTIONS, calls};

/// A program may be queried for any of its facts, so only those near another name are suspect.
pub(crate) fn check(Loaded { source, texts, .. }: &Loaded) -> Vec<Diagnostic> {
    let own = source
        .predicates
        .iter()
        .filter(|(_, own)| !own.clauses.iter().any(|clause| clause.is_from_library(texts)));
    let bodies = own.clone().flat_map(|(_, own)| &own.clauses).map(|clause| &clause.body);
    let goals = bodies.filter(|body| body.as_atom() != Some("true")).chain(&source.startup);

    let mut expected: IndexSet<Indicator> =
        goals.clone().flat_map(|goal| calls(source, goal)).collect();
    // An undefined predicate has a warning of its own.
    expected.retain(|called| source.predicates.contains_key(called));
    expected.extend(source.entries.iter().map(|entry| entry.indicator()));
    expected.extend(own.clone().filter(|(_, own)| own.dynamic).map(|(name, _)| name.clone()));
    expected.extend(source.contract.types.iter().flat_map(|types| types.predicates()).cloned());
    // A goal may be built from its name.
    let atoms: FxHashSet<&str> = goals.flat_map(Term::subterms).filter_map(Term::as_atom).collect();

    // A declaration, such as that of a record, defines more than a program may need.
    let is_written = |Clause { place, .. }: &Clause| {
        let text = texts.get(place.file as usize).and_then(|text| text.content.get(place.range()));
        !text.is_some_and(|text| text.starts_with(":-"))
    };
    let unreached = own.filter(|(name, own)| {
        !name.name.starts_with('$')
            && !expected.contains(*name)
            && !atoms.contains(name.name.as_str())
            && own.clauses.iter().all(|clause| clause.body.as_atom() == Some("true"))
            && own.clauses.iter().all(is_written)
    });
    let warnings = unreached.take(MAX_SUGGESTIONS).filter_map(|(name, own)| {
        let stem = |predicate: &Indicator| {
            predicate.name.trim_end_matches(|c: char| c.is_ascii_digit()).to_owned()
        };
        let is_sibling = |other: &Indicator| other.name != name.name && stem(other) == stem(name);
        let near = nearest(name, expected.iter().filter(|other| !is_sibling(other)).cloned())?;
        Some(stray(name, Some(own.clauses.first()?.place), Some(near)))
    });
    warnings.collect()
}
