//! Which predicates are compiled for any call, besides the declared entries.
//!
//! Each is a way in that the analysis knows nothing of, and so costs a copy of what it calls.

use demolog_runtime::builtins::is_system;
use demolog_runtime::source::{Clause, Source, closures, graph};
use demolog_runtime::term::{Indicator, Term};
use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::reach::{Indirect, goals, wants_general_entry};
use crate::specialize::thresholds::{MOST_GENERAL_ENTRIES, OUTER_LAYERS};

/// The predicates that get a general entry whatever the residual code is: its own if none is
/// declared, and those that start-up goals call.
pub fn implicit_entries(source: &Source) -> IndexSet<Indicator> {
    let mut wanted = if source.entries.is_empty() {
        source.predicates.keys().filter(|name| !source.imported.contains(*name)).cloned().collect()
    } else {
        called_at_startup(source)
    };
    wanted.retain(|name| wants_general_entry(source, name));
    wanted
}

fn called_at_startup(source: &Source) -> IndexSet<Indicator> {
    let mut called = Indirect::default();
    source.startup.iter().for_each(|goal| called.add_body(source, goal));
    called.predicates
}

/// Those of some predicates that are worth compiling for a caller that may never come: all of a
/// few, and of many the outermost, where a query is likely to start.
pub fn worth_compiling(source: &Source, mut wanted: IndexSet<Indicator>) -> IndexSet<Indicator> {
    let is_own =
        |name: &Indicator| !source.general.contains(name) && !source.imported.contains(name);
    if wanted.iter().filter(|name| is_own(name)).count() <= MOST_GENERAL_ENTRIES {
        return wanted;
    }

    let callees: Vec<Vec<usize>> = (source.predicates.values())
        .map(|predicate| {
            let mut called = Indirect::default();
            predicate.clauses.iter().for_each(|clause| called.add_body(source, &clause.body));
            called
                .predicates
                .iter()
                .filter_map(|name| source.predicates.get_index_of(name))
                .collect()
        })
        .collect();
    let components = graph::components(&callees);
    let mut is_called = vec![false; callees.len()];
    for (caller, callees) in callees.iter().enumerate() {
        for &callee in callees {
            is_called[components[callee]] |= components[callee] != components[caller];
        }
    }

    // The interpreter runs a dynamic predicate's rules, so they are ways in too.
    let is_outermost =
        |&number: &usize| !is_called[components[number]] || source.predicates[number].dynamic;
    let mut outer: FxHashSet<usize> = (0..callees.len()).filter(is_outermost).collect();
    for _ in 1..OUTER_LAYERS {
        let next: Vec<usize> = outer.iter().flat_map(|&number| &callees[number]).copied().collect();
        outer.extend(next);
    }
    let started = called_at_startup(source);
    wanted.retain(|name| {
        started.contains(name)
            || source.predicates.get_index_of(name).is_some_and(|number| outer.contains(&number))
    });
    wanted
}

/// Whether the interpreter is likely to run rules that call the program's predicates: it calls one
/// that it lacks, or has a dynamic one that is more than its own store of facts.
pub fn awaits_rules(source: &Source) -> bool {
    let (mut asserted, mut later): (FxHashSet<Indicator>, Vec<&Term>) = Default::default();
    let bodies = source.predicates.values().flat_map(|own| &own.clauses).map(|clause| &clause.body);
    for goal in bodies.flat_map(goals) {
        let is_undefined = |goal: Indicator| {
            !source.predicates.contains_key(&goal) && !is_system(&goal.name, goal.arity)
        };
        if goal.indicator().is_some_and(is_undefined) {
            return true;
        }
        later.push(goal);
    }
    while let Some(goal) = later.pop() {
        if let Some(("assert" | "asserta" | "assertz", [fact])) = goal.functor() {
            asserted.extend(fact.indicator());
        }
        later.extend(closures(goal, 0).into_iter().map(|closure| closure.term));
    }

    let is_fact = |clause: &Clause| clause.body.as_atom() == Some("true");
    source.predicates.iter().any(|(name, predicate)| {
        predicate.dynamic && !(asserted.contains(name) && predicate.clauses.iter().all(is_fact))
    })
}
