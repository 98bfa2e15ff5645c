//! Passes over the program, each more frugal than the last, until one stays within the budgets.
//!
//! Budgets count steps and nodes, never seconds, so that the same input gives the same output.

use demolog_runtime::source::{Parameter, Source};
use demolog_runtime::term::Term;
use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::code;
use super::engine::{Engine, FUEL_PER_STEP, Path};
use super::fusion::Fusions;
use super::heap::Heap;
use super::policy::Policy;
use super::program::Program;
use super::reach::is_module_table;
use super::report::{Note, Report};
use super::terms::Terms;
use super::units::Units;
use super::versions::Versions;
use super::whistle::{Family, Stack};
use super::{Options, Specialized, unspecialized};
use crate::residual::Residual;

/// How often the heaviest families are demoted before all are.
const DEMOTIONS: usize = 3;
/// How often a pass is repeated because it made versions that a later one replaced.
const SETTLING_PASSES: usize = 3;

/// What a failed attempt ran out of, and how much of it each family took.
struct Overrun {
    resource: &'static str,
    costs: IndexMap<Family, u64>,
}

pub(super) fn specialize_within_budget(source: &Source, options: &Options) -> Specialized {
    let mut terms = Terms::new();
    let program = Program::new(source, &mut terms);
    let steps = options.steps.unwrap_or(BASE_STEPS + STEPS_PER_NODE * program.size);
    let size = options.size.unwrap_or_else(|| allowed_size(source));
    let mut engine = Engine {
        options,
        heap: Heap::new(terms),
        program,
        policy: Policy::default(),
        versions: Versions::default(),
        fusions: Fusions::default(),
        stack: Stack::default(),
        path: Path::default(),
        trace: 0,
        shapes: FxHashMap::default(),
    };
    let (mut notes, mut spent) = (Vec::new(), 0);
    for attempt in 0.. {
        // With nothing left to give up, a large program is better than an interpreted one.
        let size = if engine.policy.is_thrifty { size.saturating_mul(3) } else { size };
        let overrun = match engine.attempt(steps, size, &mut spent) {
            Ok((residual, report)) => {
                return Specialized { residual, report: Report { notes, steps: spent, ..report } };
            }
            Err(overrun) => overrun,
        };
        let resource = overrun.resource;
        if engine.policy.is_thrifty {
            let message =
                format!("the budget on {resource} ran out, so the program is left as it is");
            notes.push(Note { message, place: None });
            break;
        }
        let culprits = if attempt < DEMOTIONS { engine.demote(overrun) } else { Vec::new() };
        if culprits.is_empty() {
            (engine.policy.is_thrifty, engine.policy.kept) = (true, FxHashMap::default());
            let message = format!(
                "the budget on {resource} ran out, so each predicate gets as few versions as it can"
            );
            notes.push(Note { message, place: None });
        }
        notes.extend(culprits);
    }
    Specialized {
        residual: unspecialized(source),
        report: Report { notes, steps: spent, ..Report::default() },
    }
}

const BASE_STEPS: u64 = 150_000;
const STEPS_PER_NODE: u64 = 40;

/// The most nodes that a residual program may have. Code may grow a little. Ground data may be a
/// program for some interpreter, and turn into code several times its size.
fn allowed_size(source: &Source) -> u64 {
    let (mut code, mut data) = (0, 0);
    let mut count = |term: &Term, is_data: bool| {
        for part in term.subterms() {
            let is_data = is_data && part.is_ground() && !part.args().is_empty();
            *(if is_data { &mut data } else { &mut code }) += 1;
        }
    };
    for (indicator, predicate) in &source.predicates {
        for term in predicate.clauses.iter().flat_map(|clause| [&clause.head, &clause.body]) {
            count(term, !is_module_table(indicator));
        }
    }
    for parameter in source.entries.iter().flat_map(|entry| &entry.parameters) {
        if let Parameter::Pattern(term) = parameter {
            count(term, true);
        }
    }
    4000 + code * 5 / 4 + data * 16
}

fn size_of(residual: &Residual) -> u64 {
    let clauses = residual.predicates.values().flatten();
    clauses
        .map(|clause| (clause.head.subterms().count() + clause.body.subterms().count()) as u64)
        .sum()
}

impl Engine<'_> {
    fn attempt(
        &mut self,
        steps: u64,
        size: u64,
        spent: &mut u64,
    ) -> Result<(Residual, Report), Overrun> {
        let mut passes = 0;
        let units = loop {
            (self.versions, self.path) = (Versions::default(), Path::default());
            self.policy.is_unsettled = false;
            self.policy.rounds.clear();
            let fuel = steps.saturating_mul(FUEL_PER_STEP);
            self.heap.fuel.set(fuel);
            let outcome = self.pass();
            *spent += (fuel - self.heap.fuel.get()) / FUEL_PER_STEP;
            let Ok(units) = outcome else {
                self.policy.kept.clear();
                return Err(Overrun {
                    resource: "steps",
                    costs: self.policy.rounds.drain(..).collect(),
                });
            };
            self.keep_only(&units);
            passes += 1;
            if !self.policy.is_unsettled || passes == SETTLING_PASSES {
                break units;
            }
        };
        let costs = self.sizes_of_copies(&units);
        let most = size.saturating_mul(if self.policy.is_fallback { 2 } else { 1 });
        // Terms that share their parts are too large to write out long before they are too large here.
        let is_huge = units.all.iter().map(|unit| code::size(&self.heap, &unit.body)).sum::<u64>()
            > most.saturating_mul(10);
        let finished = (!is_huge)
            .then(|| self.finish(units))
            .filter(|(residual, _)| size_of(residual) <= most);
        finished.ok_or(Overrun { resource: "code size", costs })
    }

    /// Forgets the kept keys that the entries do not reach.
    fn keep_only(&mut self, units: &Units) {
        let versions =
            units.all.iter().filter_map(|unit| unit.version).map(|id| &self.versions[id]);
        let reached: rustc_hash::FxHashSet<_> =
            versions.map(|version| (version.family, &version.key)).collect();
        for (&family, keys) in &mut self.policy.kept {
            keys.retain(|key| reached.contains(&(family, key)));
        }
    }

    /// For each family, the size of its versions beyond the first.
    fn sizes_of_copies(&self, units: &Units) -> IndexMap<Family, u64> {
        let mut sizes = IndexMap::new();
        for unit in &units.all {
            if let Some(version) =
                unit.version.map(|id| &self.versions[id]).filter(|version| !version.is_dispatch)
            {
                sizes
                    .entry(version.family)
                    .and_modify(|size| *size += code::size(&self.heap, &unit.body))
                    .or_insert(0);
            }
        }
        sizes
    }

    /// Demotes the families that cost most.
    fn demote(&mut self, Overrun { resource, mut costs }: Overrun) -> Vec<Note> {
        costs.retain(|family, cost| *cost > 1 && !self.policy.is_demoted(*family));
        let most = costs.values().copied().max().unwrap_or(0);
        costs.retain(|_, cost| *cost >= most / 4);
        self.policy.demoted.extend(costs.keys());
        let procedures: indexmap::IndexSet<_> =
            costs.keys().map(|&family| self.policy.procedure_of(family)).collect();
        let notes = procedures.into_iter().map(|procedure| {
            let name = &self.program.procedures[procedure].indicator;
            self.note_on(
                procedure,
                format!("the budget on {resource} ran out, so calls of {name} were generalized"),
            )
        });
        notes.collect()
    }
}
