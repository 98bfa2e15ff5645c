//! Whole passes over the program, and what is carried from one to the next.

pub mod budget;
mod entries;
mod finite_sets;
pub mod polyvariance;

use demolog_runtime::machine::MAX_ARITY;
use demolog_runtime::source::Source;
use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use self::budget::{Budget, Overrun, residual_size};
use self::entries::drive_entries;
use super::code;
use super::control::path::{Path, Trace};
use super::control::policy::{Family, Linking, Policy};
use super::control::stack::{Stack, Stop};
use super::control::versions::{Version, Versions};
use super::drive::Driver;
use super::drive::fusion::Fusions;
use super::drive::relations::Relations;
use super::drive::splitting::SplitVersions;
use super::evaluate::Evaluations;
use super::finish::report::{Note, budget_notes};
use super::finish::units::{Root, Unit, Units};
use super::finish::{Finisher, Specialized};
use super::options::Options;
use super::program::Program;
use super::terms::Terms;
use super::terms::heap::Heap;
use super::thresholds::{FALLBACK_MARGIN, FUEL_PER_STEP, MOST_SHRINKAGE, SETTLING_PASSES};

/// What outlives a pass.
pub struct Passes<'s> {
    options: &'s Options,
    heap: Heap,
    program: Program<'s>,
    policy: Policy,
    fusions: Fusions,
    relations: Relations,
    evaluations: Evaluations,
    pub budget: Budget,
    /// How many goals have been driven.
    pub spent: u64,
}

/// What a pass has made.
pub struct Pass {
    versions: Versions,
    roots: Vec<Root>,
    /// The code that the entries reach.
    units: Units,
}

impl<'s> Passes<'s> {
    pub fn new(source: &'s Source, options: &'s Options) -> Passes<'s> {
        let mut terms = Terms::new();
        let mut program = Program::new(source, &mut terms);
        if options.standalone {
            program.pin_tables();
        }
        let (budget, policy) = Budget::new(&program, options);
        Passes {
            options,
            heap: Heap::new(terms),
            program,
            policy,
            fusions: Fusions::default(),
            relations: Relations::default(),
            evaluations: Evaluations::default(),
            budget,
            spent: 0,
        }
    }

    /// As [`Passes::drive_until_settled`], and again if that made an interpreter monovariant which
    /// can give up its environment instead.
    pub fn drive_within_budget(&mut self) -> Result<Pass, Overrun> {
        loop {
            let pass = self.drive_until_settled(self.budget.steps)?;
            if !self.policy.spare_interpreters() {
                return Ok(pass);
            }
        }
    }

    /// Makes passes until one uses no version that it has also replaced.
    fn drive_until_settled(&mut self, steps: u64) -> Result<Pass, Overrun> {
        let mut pass = self.drive(steps)?;
        for _ in 1..SETTLING_PASSES {
            if !self.policy.is_unsettled {
                break;
            }
            drop(pass);
            pass = self.drive(steps)?;
        }
        Ok(pass)
    }

    /// Makes one pass, with an empty memo table.
    fn drive(&mut self, steps: u64) -> Result<Pass, Overrun> {
        let fuel = steps.saturating_mul(FUEL_PER_STEP);
        self.heap.fuel.set(fuel);
        self.policy.start_pass();

        let mut driver = Driver {
            options: self.options,
            heap: &mut self.heap,
            program: &mut self.program,
            policy: &mut self.policy,
            fusions: &mut self.fusions,
            relations: &mut self.relations,
            evaluations: &mut self.evaluations,
            versions: Versions::default(),
            splits: SplitVersions::default(),
            stack: Stack::default(),
            path: Path::default(),
            trace: Trace::default(),
        };
        let outcome = drive_entries(&mut driver);
        let versions = driver.versions;
        self.spent += (fuel - self.heap.fuel.get()) / FUEL_PER_STEP;

        if let Err(Stop::Refuted) = outcome {
            return self.drive(steps);
        }
        let Ok((roots, units)) = outcome else {
            self.policy.memoized.clear();
            let costs = self.policy.rounds.drain(..).collect();
            return Err(Overrun { resource: "steps", costs, is_of_library: false });
        };
        let pass = Pass { versions, roots, units };
        pass.forget_unreached(&mut self.policy);
        Ok(pass)
    }

    /// The most nodes that the result of the last pass may have.
    pub fn allowed_size(&self) -> u64 {
        self.budget.size.saturating_mul(if self.policy.is_fallback { FALLBACK_MARGIN } else { 1 })
    }

    /// Cleans a pass up and writes it as clauses, if they have at most so many nodes.
    pub fn finish(&mut self, pass: Pass, most: u64) -> Result<Specialized, Overrun> {
        let costs = pass.sizes_of_copies(&self.heap);
        let is_of_library = self.options.links_library()
            && self.policy.linking < Linking::All
            && pass.library_size(&self.heap, &self.program) > self.budget.library_size;
        let overrun = Overrun { resource: "code size", costs, is_of_library };
        let nodes: u64 = pass.units.all.iter().map(|unit| code::size(&self.heap, &unit.body)).sum();
        if is_of_library || nodes / MOST_SHRINKAGE > most {
            return Err(overrun);
        }

        let finisher = Finisher {
            terms: &mut self.heap,
            program: &self.program,
            policy: &self.policy,
            versions: &pass.versions,
            keeps_wakes: self.program.keeps_wakes(self.options),
        };
        let finished = finisher.finish(pass.units);
        let fits = residual_size(&finished.residual) <= most
            && finished.residual.predicates.keys().all(|name| name.arity <= MAX_ARITY);
        if fits { Ok(finished) } else { Err(overrun) }
    }

    /// Prepares a more frugal attempt. False if there is none.
    pub fn economize(&mut self, overrun: &Overrun) -> bool {
        self.budget.economize(&mut self.policy, overrun)
    }

    /// Adds to a report what was spent, and which budgets ran out.
    pub fn account(&self, mut specialized: Specialized) -> Specialized {
        let report = &mut specialized.report;
        report.steps = self.spent;
        report.notes = budget_notes(&self.heap, &self.program, &self.policy);
        if let Some(resource) = self.budget.exhausted {
            let message = format!(
                "the budget on {resource} ran out, so each predicate gets as few versions as it can"
            );
            report.notes.push(Note { message, place: None });
        }
        specialized
    }
}

impl Pass {
    /// The units that came from versions.
    fn reached(&self) -> impl Iterator<Item = (&Unit, &Version)> {
        self.units.all.iter().filter_map(|unit| Some((unit, &self.versions[unit.version?])))
    }

    /// How many nodes the versions of the library's interpreters have, with all that they call.
    fn library_size(&self, terms: &Terms, program: &Program) -> u64 {
        let is_general = |&unit: &usize| {
            let version = self.units.all[unit].version.map(|id| &self.versions[id]);
            version.is_some_and(|version| program.procedures[version.procedure].is_general)
        };
        let mut pending: Vec<usize> = (0..self.units.all.len()).filter(is_general).collect();
        let mut seen: FxHashSet<usize> = pending.iter().copied().collect();

        let mut size = 0;
        while let Some(unit) = pending.pop() {
            size += code::size(terms, &self.units.all[unit].body);
            pending.extend(self.units.callees(unit).into_iter().filter(|&own| seen.insert(own)));
        }
        size
    }

    /// Forgets the memoized keys that the entries do not reach.
    fn forget_unreached(&self, policy: &mut Policy) {
        let reached: FxHashSet<_> =
            self.reached().map(|(_, version)| (version.family, &version.key)).collect();
        for (&family, keys) in &mut policy.memoized {
            keys.retain(|key| reached.contains(&(family, key)));
        }
    }

    /// For each family, the size of its versions beyond the first.
    fn sizes_of_copies(&self, terms: &Terms) -> IndexMap<Family, u64> {
        let mut sizes = IndexMap::new();
        for (unit, version) in self.reached().filter(|(_, version)| !version.is_dispatch) {
            sizes
                .entry(version.family)
                .and_modify(|size| *size += code::size(terms, &unit.body))
                .or_insert(0);
        }
        sizes
    }
}
