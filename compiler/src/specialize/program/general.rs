//! The library's interpreters, which are compiled once and not for each program.
//!
//! A call of one is specialized only if it tells the interpreter something. Otherwise it is left
//! to be looked up by name.

use std::sync::LazyLock;

use demolog_runtime::source::{Source, library};
use demolog_runtime::term::Indicator;
use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::reach::goals;
use crate::specialize::thresholds::LARGEST_COPIED;

/// Whether a predicate of a general library reaches too much code to copy into a program.
pub fn is_linked(source: &Source, predicate: &Indicator) -> bool {
    if source.predicates.contains_key(predicate) {
        source.general.contains(predicate) && reaches_much(source, predicate)
    } else {
        linked_in_standard().contains(predicate)
    }
}

/// The predicates of the standard library of which [`is_linked`] holds.
pub fn linked_in_standard() -> &'static IndexSet<Indicator> {
    static LINKED: LazyLock<IndexSet<Indicator>> = LazyLock::new(|| {
        let standard = library::standard();
        standard.general.iter().filter(|own| reaches_much(standard, own)).cloned().collect()
    });
    &LINKED
}

fn reaches_much(source: &Source, root: &Indicator) -> bool {
    let (mut seen, mut pending) = (FxHashSet::from_iter([root.clone()]), vec![root.clone()]);
    let mut size = 0;
    while let Some(next) = pending.pop() {
        let own = source.predicates.get(&next).filter(|_| source.general.contains(&next));
        let predicate = own.or_else(|| library::standard().predicates.get(&next));

        for clause in predicate.into_iter().flat_map(|predicate| &predicate.clauses) {
            size += clause.head.subterms().count() + clause.body.subterms().count();
            let callees = goals(&clause.body).filter_map(|goal| goal.indicator());
            pending.extend(callees.filter(|callee| seen.insert(callee.clone())));
        }
        if size > LARGEST_COPIED {
            return true;
        }
    }
    false
}
