//! Finding the predicates whose calls may be answered from a more general one.
//!
//! A *relation* is a predicate whose clauses are safe in Datalog's sense, from left to right: called
//! with nothing bound, each test meets only ground terms and each answer is ground. It has no cut
//! and no effect, and calls only relations. Dynamic predicates count as relations for as long as
//! they hold only ground facts, which is checked at run time.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{CallGraph, Kind, datalog};
use crate::source::{Clause, IsNative, Source, is_system};
use crate::term::{Indicator, Term};

/// Goals that nest deeper are not looked into.
const DEEPEST: usize = 32;

/// What is known of a component of relations.
#[derive(Clone, Default)]
struct Relations {
    /// The dynamic and undefined predicates that they reach.
    dynamic: BTreeSet<Indicator>,
    /// Whether they make terms or do arithmetic, so that computing them whole may not end well.
    computes: bool,
    /// Their clauses, if these only join.
    rules: Option<Term>,
}

/// The kind of each tabled predicate that is a relation.
pub(super) fn kinds(
    source: &Source,
    graph: &CallGraph,
    is_native: IsNative,
) -> FxHashMap<Indicator, Kind> {
    let mut order: Vec<usize> = (0..graph.callees.len()).collect();
    order.sort_by_key(|&number| graph.components[number]);

    let mut known = FxHashMap::default();
    for members in order.chunk_by(|&a, &b| graph.components[a] == graph.components[b]) {
        let component = graph.components[members[0]];
        let mut check = Check {
            source,
            graph,
            is_native,
            known: &known,
            component,
            found: Relations::default(),
        };
        if members.iter().all(|&member| check.predicate(member).is_some()) {
            let found = check.found;
            let rules = datalog::rules(source, members, &found.dynamic);
            known.insert(component, Relations { rules, ..found });
        }
    }

    let kind = |predicate: &Indicator| {
        let component = graph.components[source.predicates.get_index_of(predicate)?];
        let Relations { dynamic, computes, rules } = known.get(&component)?.clone();
        let kind = Kind::Relation {
            group: (!computes).then_some(component),
            dynamic: dynamic.into_iter().collect(),
            rules,
        };
        Some((predicate.clone(), kind))
    };
    source.tabled.keys().filter_map(kind).collect()
}

/// Checks the clauses of one component. Each method gives `None` at what no relation may do.
struct Check<'c> {
    source: &'c Source,
    graph: &'c CallGraph,
    is_native: IsNative,
    known: &'c FxHashMap<usize, Relations>,
    component: usize,
    found: Relations,
}

/// The variables that are ground at some point of a clause.
type Ground = FxHashSet<u32>;

fn is_ground(term: &Term, ground: &Ground) -> bool {
    term.occurrences().all(|variable| ground.contains(&variable))
}

fn require(condition: bool) -> Option<()> {
    condition.then_some(())
}

impl Check<'_> {
    fn predicate(&mut self, number: usize) -> Option<()> {
        let (indicator, predicate) = self.source.predicates.get_index(number)?;
        require(
            !predicate.dynamic
                && self.source.tabled.get(indicator).is_none_or(|tabled| tabled.moded.is_empty()),
        )?;
        predicate.clauses.iter().try_for_each(|clause| self.clause(clause))
    }

    fn clause(&mut self, clause: &Clause) -> Option<()> {
        let mut ground = Ground::default();
        self.goal(clause, &clause.body, &mut ground, false, 0)?;
        let is_flat = |argument: &Term| argument.is_ground() || argument.args().is_empty();
        self.found.computes |= !clause.head.args().iter().all(is_flat);
        require(is_ground(&clause.head, &ground))
    }

    fn goal(
        &mut self,
        clause: &Clause,
        mut goal: &Term,
        ground: &mut Ground,
        is_negated: bool,
        depth: usize,
    ) -> Option<()> {
        require(depth < DEEPEST)?;
        while let Some((",", [first, rest])) = goal.functor() {
            self.goal(clause, first, ground, is_negated, depth + 1)?;
            goal = rest;
        }
        let called = goal.indicator()?;
        if self.source.predicates.contains_key(&called)
            || !is_system(self.is_native, &called.name, called.arity)
        {
            ground.extend(goal.occurrences());
            return self.call(called, is_negated);
        }

        match goal.functor()? {
            (";", [left, right]) => {
                let mut other = ground.clone();
                self.goal(clause, left, ground, is_negated, depth + 1)?;
                self.goal(clause, right, &mut other, is_negated, depth + 1)?;
                ground.retain(|variable| other.contains(variable));
            }
            (r"\+" | "tnot", [negated]) => {
                let count = |term: &Term, variable| {
                    term.occurrences().filter(|&other| other == variable).count()
                };
                let is_local = |variable| {
                    count(&clause.head, variable) + count(&clause.body, variable)
                        == count(negated, variable)
                };
                require(
                    negated
                        .occurrences()
                        .all(|variable| ground.contains(&variable) || is_local(variable)),
                )?;
                self.goal(clause, negated, &mut ground.clone(), true, depth + 1)?;
            }
            (name @ ("=" | "is"), [left, right]) => {
                require(is_ground(right, ground) || name == "=" && is_ground(left, ground))?;
                self.found.computes |= !left.args().is_empty() || !right.args().is_empty();
                ground.extend(goal.occurrences());
            }
            ("<" | ">" | "=<" | ">=" | "=:=" | r"=\=", [_, _]) => {
                require(is_ground(goal, ground))?;
                self.found.computes = true;
            }
            ("true" | "fail" | "false", [])
            | ("atom" | "number" | "integer" | "float" | "atomic" | "compound", [_])
            | ("@<" | "@>" | "@=<" | "@>=", [_, _])
            | ("==" | r"\==" | r"\=" | "dif", [_, _]) => require(is_ground(goal, ground))?,
            _ => return None,
        }
        Some(())
    }

    fn call(&mut self, called: Indicator, is_negated: bool) -> Option<()> {
        let defined =
            self.source.predicates.get_full(&called).filter(|(.., predicate)| !predicate.dynamic);
        let Some((number, ..)) = defined else {
            self.found.dynamic.insert(called);
            return Some(());
        };
        let component = self.graph.components[number];
        if component == self.component {
            return require(!is_negated);
        }
        let Relations { dynamic, computes, .. } = self.known.get(&component)?;
        self.found.dynamic.extend(dynamic.iter().cloned());
        self.found.computes |= computes;
        Some(())
    }
}
