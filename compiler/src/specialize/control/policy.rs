//! What global control has decided. What one pass learns is kept for the next.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::splits::Splits;
use super::varying::Varying;
use crate::specialize::program::selectors::Selector;
use crate::specialize::program::{ProcedureId, Program};
use crate::specialize::terms::index::TermIndex;
use crate::specialize::terms::key::Key;
use crate::specialize::terms::{Functor, Id, Terms};

/// Identifies the calls of one predicate whose selectors have the same principal functors.
pub type Family = usize;

/// Why a call was generalized.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Reason {
    /// It led to this call, by the same course.
    Grows { to: Id },
    /// It agrees with another call wherever both are known, and no text is lost.
    Overlaps,
    /// A trial showed that its versions have the same code.
    Unused,
    /// Several versions differed only in a computed list.
    Accumulates,
    /// The whistle has seen that part vary in its family.
    Varies,
    /// Its text is unknown, so its data is under dynamic control.
    DynamicControl,
    /// It calls facts, and was not inlined.
    Facts,
    /// Its closure is left to the library's general code.
    Linked,
    /// It has too many nodes or unknowns.
    TooLarge,
    /// A budget ran out, and its predicate gave up its environment to keep its program.
    Environment,
    /// Its family is monovariant.
    Budget,
}

/// A call that was specialized as a more general one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Event {
    pub procedure: ProcedureId,
    pub goal: Id,
    pub general: Id,
    pub reason: Reason,
}

/// Which calls of the library's interpreters are left to their general code.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Linking {
    /// Those that hold nothing to interpret.
    #[default]
    Uninformed,
    /// Also every call of a library that is loaded on request. Those mostly work on programs as
    /// data, where DEMO runs them.
    Optional,
    /// Also those that know a program, but not the goal to prove from it.
    WithoutGoal,
    All,
}

impl Linking {
    /// The next way, which leaves more to the library.
    pub fn wider(self) -> Linking {
        match self {
            Linking::Uninformed => Linking::Optional,
            Linking::Optional => Linking::WithoutGoal,
            Linking::WithoutGoal | Linking::All => Linking::All,
        }
    }
}

/// The goals of memoized versions, by what is left of them without their computed lists.
type Accumulators = FxHashMap<(ProcedureId, Id), Vec<Id>>;

#[derive(Clone, Default)]
pub struct Policy {
    /// Whether the calls being served come from code that is only known at run time. They are
    /// kept apart from the declared entries', whose knowledge they would dilute.
    pub is_fallback: bool,
    pub linking: Linking,
    /// Whether every family is monovariant. Then only what built-ins inspect counts as text.
    pub all_monovariant: bool,
    /// Whether interpreters are made monovariant like any other predicate, to save attempts.
    pub spares_none: bool,
    /// Whether later goals are copied into a choice only on the strongest evidence.
    pub limits_duplication: bool,
    /// How often later goals have been copied into a choice in this pass.
    pub duplications: u64,
    /// The families that overran a budget, and what it was on. All their calls share a version.
    pub monovariant: IndexMap<Family, &'static str, FxBuildHasher>,
    /// The predicates that have been called with a known program and a partly known environment.
    pub interpreters: IndexSet<ProcedureId, FxBuildHasher>,
    /// Those of them that overran a budget, and what it was on. Their calls forget the environment.
    pub without_environment: IndexMap<ProcedureId, &'static str, FxBuildHasher>,
    /// How often a family may go round a loop in one pass, and how many versions it may have.
    pub most_rounds: u64,
    /// The most nodes in a key.
    pub largest_key: u32,
    /// The families whose memoized versions have shown no need to differ.
    pub merged: FxHashSet<Family>,
    /// The keys of the versions that stay predicates.
    pub memoized: FxHashMap<Family, TermIndex<Key>>,
    pub accumulators: Accumulators,
    pub varying: Varying,
    pub splits: Splits,
    /// What the whistle made of a key.
    pub widened: FxHashMap<(ProcedureId, Key), Key>,
    /// Whether a memoized key has been replaced in this pass.
    pub is_unsettled: bool,
    /// How often each family has gone round a loop in this pass.
    pub rounds: IndexMap<Family, u64, FxBuildHasher>,
    /// Each generalization so far, for the report.
    pub events: IndexSet<Event, FxBuildHasher>,
    families: IndexSet<(bool, ProcedureId, Vec<Option<Functor>>), FxBuildHasher>,
}

impl Policy {
    pub fn new(most_rounds: u64, largest_key: u32) -> Policy {
        Policy { most_rounds, largest_key, ..Policy::default() }
    }

    /// Forgets what was decided of calls that may no longer be made.
    pub fn forget_decisions(&mut self) {
        self.monovariant.clear();
        self.merged.clear();
        self.memoized.clear();
        self.accumulators.clear();
        self.widened.clear();
        self.events.clear();
    }

    /// Forgets what is counted for each pass.
    pub fn start_pass(&mut self) {
        self.is_unsettled = false;
        self.rounds.clear();
        self.duplications = 0;
    }

    pub fn family(
        &mut self,
        terms: &Terms,
        program: &Program,
        procedure: ProcedureId,
        key: &Key,
    ) -> Family {
        let least = self.least_selector();
        let selectors = &program.procedures[procedure].selectors;
        let args = terms.args(key.goal);
        let functor = |(&arg, &selector): (&Id, &Selector)| {
            let counts = selector >= if terms.is_compound(arg) { least } else { Selector::Matched };
            terms.functor(arg).filter(|_| counts && !terms.is_number(arg))
        };
        let functors = args.iter().zip(selectors).map(functor).collect();
        self.families.insert_full((self.is_fallback, procedure, functors)).0
    }

    /// The weakest evidence for which an argument counts as text.
    pub fn least_selector(&self) -> Selector {
        if self.all_monovariant { Selector::Inspected } else { Selector::Matched }
    }

    pub fn is_monovariant(&self, family: Family) -> bool {
        self.all_monovariant || self.monovariant.contains_key(&family)
    }

    pub fn procedure_of(&self, family: Family) -> ProcedureId {
        self.families[family].1
    }

    pub fn functors_of(&self, family: Family) -> &[Option<Functor>] {
        &self.families[family].2
    }

    pub fn count_round(&mut self, family: Family) {
        let rounds = self.rounds.entry(family).or_default();
        *rounds += 1;
        if *rounds > self.most_rounds {
            self.make_monovariant(family, "unrolling");
        }
    }

    /// Makes all calls of a family share a version, from the next pass on at the latest.
    pub fn make_monovariant(&mut self, family: Family, resource: &'static str) {
        if !self.is_monovariant(family) {
            self.monovariant.insert(family, resource);
            self.is_unsettled = true;
        }
    }

    /// One version for all its calls would bring an interpreter back, so one that has overrun a
    /// budget first forgets its environment. Tells whether any has.
    pub fn spare_interpreters(&mut self) -> bool {
        let overruns = self.monovariant.iter();
        let overruns = overruns.map(|(&family, &resource)| (self.procedure_of(family), resource));
        self.forget_environments(overruns.collect())
    }

    /// The same for every interpreter, before all families are made monovariant.
    pub fn spare_all_interpreters(&mut self, resource: &'static str) -> bool {
        self.forget_environments(self.interpreters.iter().map(|&own| (own, resource)).collect())
    }

    fn forget_environments(&mut self, mut overruns: Vec<(ProcedureId, &'static str)>) -> bool {
        overruns.retain(|(procedure, _)| {
            self.interpreters.contains(procedure)
                && !self.without_environment.contains_key(procedure)
        });
        if overruns.is_empty() || self.spares_none {
            return false;
        }

        self.without_environment.extend(overruns);
        let mut others = std::mem::take(&mut self.monovariant);
        others.retain(|&own, _| !self.without_environment.contains_key(&self.procedure_of(own)));
        self.forget_decisions();
        self.monovariant = others;
        true
    }

    pub fn record(&mut self, procedure: ProcedureId, goal: Id, general: Id, reason: Reason) {
        if goal != general {
            self.events.insert(Event { procedure, goal, general, reason });
        }
    }

    pub fn memoize(&mut self, terms: &Terms, family: Family, key: &Key) {
        let memoized = self.memoized.entry(family).or_default();
        if memoized.candidates(terms, key.goal).into_iter().any(|at| memoized.get(at) == key) {
            return;
        }

        memoized.insert(terms, key.goal, key.clone());
        let most = self.most_rounds as usize;
        if memoized.inserted() > most && memoized.positions().len() > most {
            self.make_monovariant(family, "versions");
        }
    }
}
