//! Goals that need no unfolding: each is run now, or left for run time.
//!
//! `primitives` sorts the built-ins, and hands some to `unify`, `inspect` and `constraints`.
//! `execute` runs whole searches in which nothing is unknown. Nothing here makes a version.

mod constraints;
mod execute;
mod inspect;
mod modules;
mod primitives;
mod unify;

use rustc_hash::FxHashMap;

use self::execute::Executions;
use super::code::{Block, Goal};
use super::control::path::{Path, Trace};
use super::program::Program;
use super::terms::Id;
use super::terms::heap::Heap;

/// Whether the path goes on after a goal.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Flow {
    Continues,
    /// It fails for certain.
    Fails,
    /// The residual code has dealt with the rest of the agenda, or never returns.
    Ends,
}

impl From<bool> for Flow {
    fn from(succeeds: bool) -> Flow {
        if succeeds { Flow::Continues } else { Flow::Fails }
    }
}

/// What the runtime has been asked, over all passes.
#[derive(Default)]
pub struct Evaluations {
    executions: Executions,
    /// What it said of each type constraint on a sample name.
    shapes: FxHashMap<Id, bool>,
}

/// The bindings on the current path, and the record of what is left for run time.
pub struct Evaluator<'a> {
    pub heap: &'a mut Heap,
    pub program: &'a Program<'a>,
    pub path: &'a mut Path,
    pub trace: &'a mut Trace,
    pub known: &'a mut Evaluations,
}

impl Evaluator<'_> {
    /// Leaves a step for run time.
    pub fn emit(&mut self, goal: Goal, out: &mut Block) {
        self.path.steps += 1;
        if self.path.has_alternative || matches!(goal, Goal::Version(..) | Goal::Or { .. }) {
            self.path.choices += 1;
        }
        out.push(goal);
    }
}
