//! Leaving the slow form of a version to the interpreter.
//!
//! A plain function seldom gives up. If it reaches no loop either, the call that must then be made
//! again is soon over, and its speed does not matter. Its clauses go into the image as data.

use std::collections::BTreeSet;

use demolog_runtime::source::Clause;
use demolog_runtime::term::{Atom, Indicator, Term};
use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use crate::analysis::{Analysis, Op, VersionId};
use crate::ir::{PredicateId, Program};
use crate::specialize::reach::map_goals;

/// Calls that nest deeper may fill the native stack each time.
const DEEPEST: usize = 512;

pub(super) struct Fallbacks {
    /// How deep each version's calls nest, if the interpreter may stand in for it.
    depths: Vec<Option<usize>>,
    /// The predicates that some code hands to the interpreter.
    used: BTreeSet<PredicateId>,
}

impl Fallbacks {
    pub(super) fn new(program: &Program, analysis: &Analysis) -> Fallbacks {
        let mut depths: Vec<Option<usize>> = vec![None; analysis.versions.len()];
        let mut callees_first: Vec<_> = analysis.reached().collect();
        callees_first.sort_by_key(|(_, version)| version.component);

        for (id, version) in callees_first {
            let summary = &version.summary;
            let may_give_up_often =
                summary.wakes || summary.searches || summary.needs_machine || summary.gives_up;
            if version.recursive || may_give_up_often || program.is_library {
                continue;
            }

            let mut depth = Some(0usize);
            for op in version.body.iter().flatten() {
                op.visit(&mut |op| match op {
                    Op::Call { version, .. } => {
                        depth = depth.zip(depths[*version]).map(|(own, inner)| own.max(inner + 1));
                    }
                    Op::CallDynamic { .. } => depth = None,
                    _ => {}
                });
            }
            let is_outlined = program.predicates[version.predicate].is_outlined;
            depths[id] = depth.filter(|&depth| depth <= DEEPEST && !is_outlined);
        }
        Fallbacks { depths, used: BTreeSet::new() }
    }

    /// Whether the interpreter runs the version when its plain function has given up.
    pub(super) fn covers(&self, version: VersionId) -> bool {
        self.depths[version].is_some()
    }

    /// The name under which the interpreter will have a predicate.
    pub(super) fn name(&mut self, program: &Program, predicate: PredicateId) -> Atom {
        self.used.insert(predicate);
        private(&program.predicates[predicate].indicator.name)
    }

    /// The clauses of the predicates that have been named, and of those that they call.
    pub(super) fn clauses(&self, program: &Program) -> Vec<(Indicator, Vec<Clause>)> {
        let compiled = program.predicates.iter().filter(|predicate| !predicate.is_outlined);
        let compiled: FxHashMap<&Indicator, &[Clause]> =
            compiled.map(|predicate| (&predicate.indicator, &predicate.clauses[..])).collect();
        let mut needed: IndexSet<Indicator> =
            self.used.iter().map(|&id| program.predicates[id].indicator.clone()).collect();

        let mut predicates = Vec::new();
        while let Some(next) = needed.get_index(predicates.len()).cloned() {
            let mut rename = |goal: &Term| match goal.indicator() {
                Some(callee) if compiled.contains_key(&callee) => {
                    let renamed = Term::compound(private(&callee.name), goal.args().to_vec());
                    needed.insert(callee);
                    renamed
                }
                _ => goal.clone(),
            };

            let mut clauses = compiled[&next].to_vec();
            for clause in &mut clauses {
                clause.head = rename(&clause.head);
                clause.body = map_goals(&clause.body, &mut rename);
            }
            predicates.push((Indicator::new(private(&next.name), next.arity), clauses));
        }
        predicates
    }
}

fn private(name: &str) -> Atom {
    format!("$residual {name}").into()
}
