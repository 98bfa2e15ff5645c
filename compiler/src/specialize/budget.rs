//! Passes over the program, each more frugal than the last, until one stays within the budgets.
//!
//! Budgets count steps and nodes, never seconds, so that the same input gives the same output.

use demolog_runtime::source::{Parameter, Source};
use demolog_runtime::term::Term;
use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::code;
use super::engine::{Engine, FUEL_PER_STEP, Path};
use super::fusion::Fusions;
use super::heap::Heap;
use super::oracle::Oracle;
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
/// How often siblings are merged on trial.
const EXPERIMENTS: usize = 3;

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
        oracle: Oracle::default(),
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
        if engine.policy.spreads > MANY_SPREADS && !engine.policy.is_wary {
            engine.policy.is_wary = true;
            continue;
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

/// More copies of later goals than this are the likely cause of an overrun.
const MANY_SPREADS: u64 = 100;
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
        let units = self.settle(steps, spent)?;
        let most = size.saturating_mul(if self.policy.is_fallback { 2 } else { 1 });
        let (outlines, kept) = (self.outlines(&units), self.policy.kept.clone());
        let first = self.finish_within(units, most);
        let mut merged = Engine::repetitive(&outlines);
        let (widened, events) = (self.policy.widened.clone(), self.policy.events.len());
        for _ in 0..EXPERIMENTS {
            self.policy.merged.clone_from(&merged);
            let Some(units) =
                (!merged.is_empty()).then(|| self.settle(steps, spent).ok()).flatten()
            else {
                break;
            };
            let novel =
                self.outlines(&units).into_keys().filter(|outline| !outlines.contains_key(outline));
            let changed: FxHashSet<Family> = novel.map(|(family, _)| family).collect();
            if changed.is_empty() {
                return self.finish_within(units, most).or(first);
            }
            (self.policy.kept, self.policy.widened) = (kept.clone(), widened.clone());
            self.policy.events.truncate(events);
            if changed.is_disjoint(&merged) {
                break;
            }
            merged.retain(|family| !changed.contains(family));
        }
        self.policy.merged.clear();
        first
    }

    /// Makes passes until one uses no version that it has also replaced.
    fn settle(&mut self, steps: u64, spent: &mut u64) -> Result<Units, Overrun> {
        let mut passes = 0;
        loop {
            (self.versions, self.path) = (Versions::default(), Path::default());
            self.policy.is_unsettled = false;
            self.policy.rounds.clear();
            self.policy.spreads = 0;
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
                return Ok(units);
            }
        }
    }

    fn finish_within(&mut self, units: Units, most: u64) -> Result<(Residual, Report), Overrun> {
        let costs = self.sizes_of_copies(&units);
        // Terms that share their parts can be too large even to write out.
        let nodes: u64 = units.all.iter().map(|unit| code::size(&self.heap, &unit.body)).sum();
        let finished = (nodes / 10 <= most).then(|| self.finish(units));
        finished
            .filter(|(residual, _)| size_of(residual) <= most)
            .ok_or(Overrun { resource: "code size", costs })
    }

    /// Forgets the kept keys that the entries do not reach.
    fn keep_only(&mut self, units: &Units) {
        let versions =
            units.all.iter().filter_map(|unit| unit.version).map(|id| &self.versions[id]);
        let reached: FxHashSet<_> =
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
