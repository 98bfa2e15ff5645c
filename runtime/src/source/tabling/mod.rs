//! `:- table`, as plain clauses.
//!
//! A tabled predicate's clauses move to its *worker*. In their place it gets a *wrapper*, which
//! runs the worker once for each subgoal and reads the table.

mod datalog;
mod declaration;
mod negation;
mod relations;
mod wrapper;

use rustc_hash::FxHashMap;

pub(super) use declaration::declarations;
pub use declaration::{Aggregate, Tabled};
pub(super) use negation::mark_negations;
pub(crate) use wrapper::is_wrapper;
pub(super) use wrapper::{Kind, wrapper};

use super::{Clause, Closure, IsNative, Predicate, Source, Text, closures, graph};
use crate::term::{Indicator, Term};

/// What the name of a worker starts with.
pub const WORKER_PREFIX: &str = "$tabled ";

/// The predicate that has the clauses of a tabled one.
pub fn worker(predicate: &Indicator) -> Indicator {
    Indicator::new(format!("{WORKER_PREFIX}{}", predicate.name), predicate.arity)
}

impl Source {
    /// The clauses of a predicate as a program sees them: of a tabled one, its worker's.
    pub fn own_clauses(&self, predicate: &Indicator) -> &[Clause] {
        let holder =
            if self.tabled.contains_key(predicate) { &worker(predicate) } else { predicate };
        self.predicates.get(holder).map_or(&[], |holder| &holder.clauses)
    }
}

/// Who calls whom, by position in the source.
struct CallGraph {
    callees: Vec<Vec<usize>>,
    components: Vec<usize>,
}

impl CallGraph {
    fn new(source: &Source) -> CallGraph {
        let called = |predicate: &Predicate| {
            predicate.clauses.iter().flat_map(|clause| callees(source, &clause.body)).collect()
        };
        let callees: Vec<Vec<usize>> = source.predicates.values().map(called).collect();
        CallGraph { components: graph::components(&callees), callees }
    }
}

/// The source's predicates that `goal` calls, also through those that take goals.
fn callees(source: &Source, goal: &Term) -> Vec<usize> {
    let (mut found, mut later) = (Vec::new(), vec![Closure { term: goal, extra: 0 }]);
    while let Some(Closure { term, extra }) = later.pop() {
        let Some(called) = term.indicator() else { continue };
        match source.predicates.get_index_of(&Indicator::new(called.name, called.arity + extra)) {
            Some(number) => found.push(number),
            None => later.extend(closures(term, extra)),
        }
    }
    found
}

/// Gives each tabled predicate its worker and its wrapper.
pub(super) fn expand(source: &mut Source, texts: &[Text], is_native: IsNative) {
    if source.tabled.is_empty() {
        return;
    }
    // The libraries' tables need no analysis: they are no relations, and mark their own negations.
    let is_own = |tabled: &Tabled| !texts[tabled.place.file as usize].is_library();
    let mut kinds = FxHashMap::default();
    if source.tabled.values().any(is_own) {
        let graph = CallGraph::new(source);
        kinds = relations::kinds(source, &graph, is_native);
        negation::mark_recursive_negations(source, &graph);
    }

    for (indicator, tabled) in source.tabled.clone() {
        let predicate = &mut source.predicates[&indicator];
        let kind = kinds.remove(&indicator).filter(|_| !tabled.is_variant).unwrap_or(Kind::Variant);
        let mut wrapper = wrapper(&indicator, &tabled, kind);
        wrapper.place = predicate.clauses.first().map_or(tabled.place, |first| first.place);
        let mut clauses = std::mem::replace(&mut predicate.clauses, vec![wrapper]);

        let (worker, dynamic) = (worker(&indicator), predicate.dynamic);
        for clause in &mut clauses {
            clause.head = Term::compound(&worker.name, clause.head.args().to_vec());
        }
        source.predicates.insert(worker, Predicate { clauses, dynamic, ..Predicate::default() });
    }
}
