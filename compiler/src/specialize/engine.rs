//! The state of one pass over the program.

use std::hash::{BuildHasher, Hash};

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Options;
use super::code::{Block, Goal};
use super::fusion::Fusions;
use super::generalize::Key;
use super::heap::Heap;
use super::oracle::Oracle;
use super::policy::Policy;
use super::program::Program;
use super::terms::Id;
use super::versions::Versions;
use super::whistle::Stack;

/// Why driving was cut short.
pub(super) enum Stop {
    /// The call at this depth is to be specialized again, for this more general key.
    Restart { depth: usize, key: Key },
    /// The budget is spent.
    Budget,
}

/// What lies on the path from the entry to the goal being driven.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Path {
    /// How many choices are left to run time.
    pub choices: u32,
    /// How many residual steps there are.
    pub steps: u32,
    /// How often, in this version, later goals have been copied into a choice.
    pub spreads: u32,
    /// Whether an alternative would be tried if the next step failed.
    pub has_alternative: bool,
}

/// Drives goals and makes versions. Its methods are grouped by subject in the sibling modules.
pub(super) struct Engine<'s> {
    pub options: &'s Options,
    pub heap: Heap,
    pub program: Program<'s>,
    pub policy: Policy,
    pub versions: Versions,
    pub fusions: Fusions,
    pub oracle: Oracle,
    pub stack: Stack,
    pub path: Path,
    /// A running sum over the decisions taken at specialization time. Two stretches of driving
    /// that add the same amount took the same course.
    pub trace: u64,
    /// What the runtime said of each type constraint on a sample name.
    pub shapes: FxHashMap<Id, bool>,
}

impl Engine<'_> {
    /// Adds a decision to the trace.
    pub fn note(&mut self, decision: impl Hash) {
        let hash = FxBuildHasher.hash_one(decision);
        self.trace =
            self.trace.wrapping_add((hash ^ hash >> 29).wrapping_mul(0x9E37_79B9_7F4A_7C15));
    }

    /// Leaves a step for run time.
    pub fn emit(&mut self, goal: Goal, out: &mut Block) {
        self.path.steps += 1;
        if self.path.has_alternative || matches!(goal, Goal::Version(..) | Goal::Or { .. }) {
            self.path.choices += 1;
        }
        out.push(goal);
    }

    /// Whether coroutines must wake exactly where they did. In print, this is kept up only for the
    /// program's own, not for those that a query might bring.
    pub fn keeps_wakes(&self) -> bool {
        !self.options.standalone || self.program.has_coroutines
    }

    /// Pays for one goal.
    pub fn spend(&mut self) -> Result<(), Stop> {
        self.heap.fuel.set(self.heap.fuel.get().saturating_sub(FUEL_PER_STEP));
        if self.heap.burn() { Ok(()) } else { Err(Stop::Budget) }
    }
}

/// How many term nodes can be visited in the time that it takes to drive a goal.
pub(super) const FUEL_PER_STEP: u64 = 32;
