//! The clauses that are too large to compile.
//!
//! Each step of a clause can mention all its variables, and rustc is slow on a long function. Past
//! these limits the interpreter runs the predicate, in time and space that are linear in its text.

use std::borrow::Cow;

use demolog_runtime::source::{Clause, Diagnostic, Predicate, Source, closures};
use demolog_runtime::term::Indicator;

use crate::mutation;

const MOST_GOALS: usize = 500;
/// The product of a clause's goals and its variables.
const MOST_SAVED: usize = 40_000;

fn is_oversized(clause: &Clause) -> bool {
    // Each goal and each variable is a subterm, and most bodies have few of those.
    if clause.body.subterms().nth(MOST_SAVED.isqrt().min(MOST_GOALS)).is_none() {
        return false;
    }
    let (mut goals, mut later) = (0, vec![&clause.body]);
    while let Some(goal) = later.pop() {
        let inner = closures(goal, 0);
        goals += usize::from(inner.is_empty());
        later.extend(inner.into_iter().map(|closure| closure.term));
    }
    goals > MOST_GOALS || goals > 1 && goals * clause.body.variables().len() > MOST_SAVED
}

/// Each static predicate that is too large, with the clause that makes it so.
fn oversized(source: &Source) -> impl Iterator<Item = (&Indicator, &Clause)> {
    let fixed = source.predicates.iter().filter(|(_, predicate)| !predicate.dynamic);
    fixed.filter_map(|(name, Predicate { clauses, .. })| {
        Some((name, clauses.iter().find(|clause| is_oversized(clause))?))
    })
}

pub(crate) fn warnings(source: &Source) -> impl Iterator<Item = Diagnostic> {
    oversized(source).map(|(predicate, clause)| {
        let message =
            format!("this clause is too large to compile, so {predicate} runs on the interpreter");
        let help =
            format!("a clause may have {MOST_GOALS} goals, and {MOST_SAVED} goals times variables");
        Diagnostic::warning(message, clause.place).with_help(help)
    })
}

/// The source as the later passes are to see it. They call a dynamic predicate by its name, and
/// assume nothing of it.
pub(crate) fn left_to_the_interpreter(source: &Source) -> Cow<'_, Source> {
    let mut seen = Cow::Borrowed(source);
    let marked =
        source.predicates.iter().filter(|(_, own)| own.is_interpreted).map(|(name, _)| name);
    let changing = mutation::changes_terms(source).then(|| mutation::changing_predicates(source));
    for predicate in
        oversized(source).map(|(name, _)| name).chain(marked).chain(changing.into_iter().flatten())
    {
        seen.to_mut().predicates[predicate].dynamic = true;
    }
    seen
}
