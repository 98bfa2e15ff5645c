//! Passes over the program, each more frugal than the last, until one stays within the budgets.
//!
//! Budgets count steps and nodes, never seconds, so that the same input gives the same output.

use demolog_runtime::machine::MAX_ARITY;
use demolog_runtime::source::{Parameter, Source};
use demolog_runtime::term::{Indicator, Term};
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
use super::selectors::Selector;
use super::terms::{Functor, Terms};
use super::units::Units;
use super::versions::Versions;
use super::whistle::{Family, Stack};
use super::{Options, Specialized, unspecialized};
use crate::residual::Residual;

/// How often the heaviest families are demoted before all are.
const DEMOTIONS: usize = 3;
/// How often a pass is repeated because it made versions that a later one replaced.
const SETTLING_PASSES: usize = 4;
/// How often siblings are merged on trial.
const EXPERIMENTS: usize = 3;

/// What a failed attempt ran out of, and how much of it each family took.
struct Overrun {
    resource: &'static str,
    costs: IndexMap<Family, u64>,
}

pub(super) fn specialize_within_budget(source: &Source, options: &Options) -> Specialized {
    let nodes = Nodes::of(source);
    let mut terms = Terms::new();
    let program = Program::new(source, &mut terms);
    let steps = options.steps.unwrap_or(
        BASE_STEPS + STEPS_PER_NODE * program.size + STEPS_PER_DATUM * nodes.data.min(MOST_DATA),
    );
    // Code may grow a little. Data may be a program for some interpreter, and become code.
    let size = options.size.unwrap_or(BASE_SIZE + nodes.code * 5 / 4 + nodes.data * 16);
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
    let (data, largest) = (nodes.data, engine.program.largest_clause.max(nodes.largest_entry));
    (engine.policy.most_rounds, engine.policy.largest_key) =
        (BASE_ROUNDS + data, BASE_KEY + 4 * largest);
    let (mut spent, mut last_resort) = (0, None);
    for attempt in 0.. {
        // With nothing left to give up, a large program is better than an interpreted one.
        let margin = if engine.policy.is_thrifty { 4 } else { 1 };
        let (steps, size) = (steps.saturating_mul(margin), size.saturating_mul(margin));
        let overrun = match engine.attempt(steps, size, &mut spent) {
            Ok((residual, report)) => {
                let notes = engine.demotions().into_iter().chain(last_resort).collect();
                return Specialized { residual, report: Report { notes, steps: spent, ..report } };
            }
            Err(overrun) => overrun,
        };
        let resource = overrun.resource;
        let note = |outcome| {
            Some(Note {
                message: format!("the budget on {resource} ran out, so {outcome}"),
                place: None,
            })
        };
        if engine.policy.is_thrifty {
            last_resort = note("the program is left as it is");
            break;
        } else if engine.policy.spreads > MANY_SPREADS && !engine.policy.is_wary {
            engine.policy.is_wary = true;
        } else if attempt >= DEMOTIONS || !engine.demote(overrun) {
            engine.policy.is_thrifty = true;
            engine.policy.kept.clear();
            last_resort = note("each predicate gets as few versions as it can");
        }
    }
    let report =
        Report { notes: last_resort.into_iter().collect(), steps: spent, ..Report::default() };
    Specialized { residual: unspecialized(source), report }
}

/// More copies of later goals than this are the likely cause of an overrun.
const MANY_SPREADS: u64 = 100;
const BASE_STEPS: u64 = 60_000;
const STEPS_PER_NODE: u64 = 12;

/// Data may be a program, each instruction of which takes many steps to interpret.
const STEPS_PER_DATUM: u64 = 300;
const MOST_DATA: u64 = 2000;
const BASE_SIZE: u64 = 4000;
const BASE_ROUNDS: u64 = 400;
const BASE_KEY: u32 = 1000;

/// How large a source is.
#[derive(Default)]
struct Nodes {
    /// Those of ground compound terms, outside object modules.
    data: u64,
    code: u64,
    largest_entry: u32,
}

impl Nodes {
    fn of(source: &Source) -> Nodes {
        let mut nodes = Nodes::default();
        for (indicator, predicate) in &source.predicates {
            for term in predicate.clauses.iter().flat_map(|clause| [&clause.head, &clause.body]) {
                nodes.count(term, !is_module_table(indicator));
            }
        }
        for parameter in source.entries.iter().flat_map(|entry| &entry.parameters) {
            if let Parameter::Pattern(term) = parameter {
                nodes.count(&Term::list([term.clone()]), true);
                nodes.largest_entry = nodes.largest_entry.max(term.subterms().count() as u32);
            }
        }
        nodes
    }

    fn count(&mut self, term: &Term, may_be_data: bool) {
        for part in term.subterms().skip(1) {
            let is_data = may_be_data && part.is_ground() && !part.args().is_empty();
            *(if is_data { &mut self.data } else { &mut self.code }) += 1;
        }
    }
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
        let spent_before = *spent;
        let units = self.settle(steps, spent)?;
        let most = size.saturating_mul(if self.policy.is_fallback { 2 } else { 1 });
        let (outlines, kept) = (self.outlines(&units), self.policy.kept.clone());
        let first = self.finish_within(units, most);
        // Merging is meant to save work, so a trial that takes much longer has failed.
        let steps = steps.min(2 * (*spent - spent_before) + 2000);
        let mut merged = outlines.repetitive();
        let (widened, events) = (self.policy.widened.clone(), self.policy.events.len());
        for _ in 0..EXPERIMENTS {
            self.policy.merged.clone_from(&merged);
            let Some(units) =
                (!merged.is_empty()).then(|| self.settle(steps, spent).ok()).flatten()
            else {
                break;
            };
            let changed = self.outlines(&units).worse_than(&outlines, &merged);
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
            .filter(|(residual, _)| {
                size_of(residual) <= most
                    && residual.predicates.keys().all(|name| name.arity <= MAX_ARITY)
            })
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

    /// Demotes the families that cost most. False if there are none.
    fn demote(&mut self, Overrun { resource, mut costs }: Overrun) -> bool {
        costs.retain(|family, cost| *cost > 1 && !self.policy.is_demoted(*family));
        let most = costs.values().copied().max().unwrap_or(0);
        costs.retain(|_, cost| *cost >= most / 4);
        costs.keys().for_each(|&family| self.policy.demote(family, resource));
        !costs.is_empty()
    }

    /// A note on each predicate that has been demoted, or on the goal that it was interpreting.
    fn demotions(&self) -> Vec<Note> {
        let mut notes = IndexMap::new();
        for (&family, resource) in &self.policy.demoted {
            let procedure = self.policy.procedure_of(family);
            let own = &self.program.procedures[procedure];
            let texts = self.policy.functors_of(family).iter().zip(&own.selectors);
            let name = match texts
                .filter(|(_, selector)| **selector >= Selector::Inspected)
                .find_map(|(text, _)| *text)
            {
                Some(Functor::Named(symbol, arity)) => {
                    Indicator::new(self.heap.text(symbol), arity)
                }
                _ => own.indicator.clone(),
            };
            let message =
                format!("the budget on {resource} ran out, so calls of {name} were generalized");
            notes.entry(name).or_insert_with(|| self.note_on(procedure, message));
        }
        notes.into_values().collect()
    }
}
