//! Local control: running goals left to right, and leaving what cannot be run as residual code.
//!
//! This is driving, in Turchin's word. The order of goals never changes. The only bindings that
//! move are those of fresh variables.
//!
//! [`Driver::drive`] takes each goal in turn. For `calls` it asks global control for a key, has
//! `fixpoint` make the version, which drives its clauses, and lets `inlining` decide what to do
//! with it. The alternatives of `choices` are joined, unless later goals `demand` to know which
//! was taken. `fusion` and `grouping` drive several calls as one. `relations` turns known lists
//! and small joins into facts, and `splitting` gives a call a case for each value of an unknown.

mod calls;
mod choices;
mod demand;
mod fixpoint;
pub mod fusion;
mod grouping;
mod inlining;
mod portable;
pub mod relations;
pub mod splitting;

use self::fusion::Fusions;
use self::relations::Relations;
use self::splitting::SplitVersions;
use super::code::wake::{retract_equations, wake};
use super::code::{Agenda, Block, Effect, Goal, Scope, schedule};
use super::control::abstraction::Abstraction;
use super::control::path::{Path, Trace};
use super::control::policy::Policy;
use super::control::stack::{Stack, Stop};
use super::control::versions::Versions;
use super::control::whistle::Whistle;
use super::evaluate::{Evaluations, Evaluator, Flow};
use super::options::Options;
use super::program::{ProcedureId, Program};
use super::terms::Id;
use super::terms::generalize::Row;
use super::terms::heap::Heap;
use super::terms::kind::Kind;

/// Where the paths through some code end.
pub struct Exits {
    /// The terms whose values matter afterwards.
    pub live: Vec<Id>,
    /// Their values on each path that may succeed. `Goal::Exit` counts these.
    pub rows: Vec<Row>,
}

impl Exits {
    pub fn new(live: Vec<Id>) -> Exits {
        Exits { live, rows: Vec::new() }
    }
}

/// One pass over the program. What it borrows outlives the pass.
pub struct Driver<'a, 's> {
    pub options: &'a Options,
    pub heap: &'a mut Heap,
    pub program: &'a mut Program<'s>,
    pub policy: &'a mut Policy,
    pub fusions: &'a mut Fusions,
    pub relations: &'a mut Relations,
    pub evaluations: &'a mut Evaluations,
    pub versions: Versions,
    pub splits: SplitVersions,
    pub stack: Stack,
    pub path: Path,
    pub trace: Trace,
}

/// The parts that the driver consults, each with the state that it needs.
impl Driver<'_, '_> {
    fn evaluator(&mut self) -> Evaluator<'_> {
        Evaluator {
            heap: self.heap,
            program: self.program,
            path: &mut self.path,
            trace: &mut self.trace,
            known: self.evaluations,
        }
    }

    fn abstraction(&mut self) -> Abstraction<'_> {
        Abstraction {
            terms: self.heap,
            program: self.program,
            policy: self.policy,
            stack: &self.stack,
        }
    }

    fn whistle(&mut self) -> Whistle<'_> {
        Whistle {
            terms: self.heap,
            stack: &mut self.stack,
            policy: self.policy,
            path: self.path,
            trace: self.trace,
        }
    }
}

impl Driver<'_, '_> {
    /// The residual code for an agenda.
    pub fn drive(&mut self, mut agenda: Agenda, exits: &mut Exits) -> Result<Block, Stop> {
        let mut out = Vec::new();
        while let Some(goal) = agenda.pop() {
            self.spend()?;
            if !matches!(
                goal,
                Goal::Unify { checked: false, .. } | Goal::Yield(_) | Goal::Assume(..)
            ) {
                wake(&mut out);
            }
            match self.step(goal, &mut agenda, exits, &mut out)? {
                Flow::Continues => {}
                Flow::Fails => {
                    out.push(Goal::FAIL);
                    return Ok(out);
                }
                Flow::Ends => return Ok(out),
            }
        }
        out.push(Goal::Exit(exits.rows.len()));
        exits.rows.push(self.heap.snapshot(&exits.live));
        Ok(out)
    }

    fn step(
        &mut self,
        goal: Goal,
        agenda: &mut Agenda,
        exits: &mut Exits,
        out: &mut Block,
    ) -> Result<Flow, Stop> {
        Ok(match goal {
            Goal::Call(goal, scope) => return self.call(goal, scope, agenda, out),
            Goal::Named(goal, scope, _) => return self.by_name(goal, scope, agenda, out),
            Goal::Version(id, args) => {
                let demands = self.demands_on(id, agenda);
                self.use_version(id, args, &demands, agenda, out)
            }
            Goal::Unify { pairs, checked, .. } => {
                let length = out.len();
                let may_succeed = self.evaluator().unify(&pairs, checked, out);
                self.check_match(&out[length..])?;
                if !may_succeed {
                    retract_equations(out);
                }
                may_succeed.into()
            }
            Goal::Wake => Flow::Continues,
            Goal::Assume(term, kind) => {
                if self.heap.walk(term).is_var() && self.heap.kind(term) == Kind::Any {
                    self.heap.narrow(term, kind);
                    out.push(Goal::Assume(self.heap.walk(term), kind));
                }
                Flow::Continues
            }
            Goal::Yield(pairs) => self.evaluator().unify(&pairs, false, out).into(),
            Goal::Exit(_) => unreachable!("exits are filled in before code is driven again"),
            Goal::Mark(barrier) => self.mark(barrier, out),
            Goal::Cut(barrier) => self.cut(barrier, out),
            Goal::Findall { template, goal, results } => {
                self.findall(template, goal, results, out)?
            }
            Goal::Or { ref alternatives, .. } if alternatives.is_empty() => Flow::Fails,
            Goal::Or { mut alternatives, .. } if alternatives.len() == 1 => {
                schedule(agenda, alternatives.swap_remove(0));
                Flow::Continues
            }
            _ if agenda.is_empty() => {
                out.extend(self.branch(goal, agenda, exits)?);
                Flow::Ends
            }
            _ => self.branch_and_join(goal, agenda, exits, out)?,
        })
    }

    fn mark(&mut self, barrier: Id, out: &mut Block) -> Flow {
        match self.heap.as_fresh(barrier) {
            Some(variable) => out.push(Goal::Mark(self.heap.materialize(variable, Kind::Barrier))),
            None => {
                let goal = self.heap.named("prolog_current_choice", &[barrier]);
                self.evaluator().leave(goal, Scope::Library, Effect::Any, out);
            }
        }
        Flow::Continues
    }

    fn cut(&mut self, barrier: Id, out: &mut Block) -> Flow {
        let barrier = self.heap.residual(barrier);
        let mut since = out.iter().rev().take_while(|goal| goal.is_determinate());
        if !since.any(|goal| *goal == Goal::Mark(barrier)) {
            self.path.has_alternative = false;
            out.push(Goal::Cut(barrier));
        }
        Flow::Continues
    }

    /// Pays for one goal.
    pub fn spend(&mut self) -> Result<(), Stop> {
        self.heap.charge(1);
        if self.heap.burn() { Ok(()) } else { Err(Stop::Budget) }
    }

    fn text_of(&self, procedure: ProcedureId, goal: Id) -> Option<Id> {
        self.program.text_of(self.heap, procedure, goal, self.policy.least_selector())
    }
}
