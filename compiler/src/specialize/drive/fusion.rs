//! Conjunctive partial deduction, after De Schreye, Glück, Jørgensen, Leuschel, Martens and
//! Sørensen, for two neighbouring loops over one term.
//!
//! If the first loop builds the term, it is never built (deforestation). If both read it, it is
//! read once (tupling). We keep Prolog's order of goals: the only thing that moves left is the
//! second loop's choice of clause, and only when one clause alone can match.

use demolog_runtime::term::Indicator;
use rustc_hash::FxHashMap;

use super::Driver;
use super::grouping::Groups;
use crate::specialize::code::{self, Agenda, Block, Goal, Scope, schedule};
use crate::specialize::control::stack::Stop;
use crate::specialize::evaluate::Flow;
use crate::specialize::program::{Callee, Procedure, ProcedureId};
use crate::specialize::terms::Id;
use crate::specialize::thresholds::MOST_FUSED;

/// The pairs of loops that are specialized as one predicate.
#[derive(Default)]
pub struct Fusions {
    pub(super) groups: Groups,
    by_parts: FxHashMap<[ProcedureId; 2], ProcedureId>,
    by_id: FxHashMap<ProcedureId, Fusion>,
}

struct Fusion {
    first: ProcedureId,
    second_scope: Scope,
    /// Whether the second loop has been seen to keep step with the first.
    keeps_step: bool,
}

impl Driver<'_, '_> {
    /// Replaces a call by its one clause, if that only starts a loop with which the next goal may
    /// be fused. Tells whether it has.
    pub(super) fn unwrap_loop(&mut self, id: ProcedureId, goal: Id, agenda: &mut Agenda) -> bool {
        let procedure = &self.program.procedures[id];
        let ([rule], Some(&Goal::Call(next, scope))) = (&*procedure.rules, agenda.last()) else {
            return false;
        };
        let is_loop = |goal: Id, scope: Scope, as_last_goal: bool| {
            let callee = self.program.callee(self.heap, goal, scope);
            matches!(callee, Callee::Static(own) if own != id && self.is_loop(own, as_last_goal))
        };
        let may_fuse = procedure.scope == Scope::User
            && procedure.hint.is_none()
            && !self.policy.all_monovariant
            && matches!(rule.body[..], [Goal::Call(inner, scope)] if is_loop(inner, scope, true))
            && is_loop(next, scope, false)
            && self.shares_argument(goal, next);
        if may_fuse {
            // The clause has no cut, and so needs no barrier.
            let choice = self.clauses(id, goal).split_off(1);
            schedule(agenda, choice);
        }
        may_fuse
    }

    /// Drives a call together with the next goal, if that makes one loop of two.
    pub(super) fn fuse(
        &mut self,
        first: ProcedureId,
        goal: Id,
        agenda: &mut Agenda,
        out: &mut Block,
    ) -> Result<Option<Flow>, Stop> {
        let Some(&Goal::Call(next, scope)) = agenda.last() else { return Ok(None) };
        let Callee::Static(second) = self.program.callee(self.heap, next, scope) else {
            return Ok(None);
        };
        if self.policy.all_monovariant || !self.is_loop(first, true) || !self.is_loop(second, false)
        {
            return Ok(None);
        }
        let resolved = self.heap.resolve(goal);
        let in_group =
            self.stack.frames.last().is_some_and(|own| self.fusions.groups.reorders(own.procedure));
        if in_group || self.program.procedures[first].candidates(self.heap, resolved).len() < 2 {
            return Ok(None);
        }

        let active = self.stack.frames.last().map(|frame| frame.procedure);
        if let Some(fusion) =
            self.fusions.by_parts.get(&[first, second]).copied().filter(|&id| Some(id) == active)
            && !self.shares_argument(goal, next)
            && self.step_ahead([first, second], [goal, next], agenda, out)
        {
            self.fusions.by_id.entry(fusion).and_modify(|fusion| fusion.keeps_step = true);
        }

        // A step ahead has changed the next goal.
        let Some(&Goal::Call(next, _)) = agenda.last() else { return Ok(None) };
        if self.program.callee(self.heap, next, scope) != Callee::Static(second)
            || !self.shares_argument(goal, next)
        {
            return Ok(None);
        }

        let fusion = self.fusion(first, second, scope);
        let both = self.heap.named(",", &[goal, next]);
        let id = self.version_for(fusion, both, &Vec::new())?;
        let is_useful = self.fusions.by_id[&fusion].keeps_step || Some(fusion) == active;
        if !self.versions[id].is_recursive || !is_useful {
            return Ok(None);
        }
        agenda.pop();
        Ok(Some(self.apply(id, both, agenda, out)))
    }

    /// Whether a small predicate calls itself, and at most once in a clause.
    fn is_loop(&self, id: ProcedureId, as_last_goal: bool) -> bool {
        let rules = &self.program.procedures[id].rules;
        let is_self = |goal: &Goal| matches!(goal, Goal::Call(goal, scope) if self.program.callee(self.heap, *goal, *scope) == Callee::Static(id));
        let count = |body: &Block| body.iter().filter(|goal| is_self(goal)).count();
        let fits = |body: &Block| {
            count(body) == 0
                || count(body) == 1 && (!as_last_goal || body.last().is_some_and(is_self))
        };
        rules.len() <= MOST_FUSED
            && rules.iter().all(|rule| fits(&rule.body))
            && rules.iter().any(|rule| count(&rule.body) > 0)
    }

    fn is_pure_loop(&self, id: ProcedureId) -> bool {
        self.program.procedures[id].rules.iter().all(|rule| match &rule.body[..] {
            [] => true,
            [Goal::Call(goal, scope)] => {
                self.program.callee(self.heap, *goal, *scope) == Callee::Static(id)
            }
            _ => false,
        })
    }

    /// Whether an unknown is an argument of both goals, and one that the second loops over.
    fn shares_argument(&self, goal: Id, next: Id) -> bool {
        let Callee::Static(second) = self.program.callee(self.heap, next, Scope::User) else {
            return false;
        };
        let rules = &self.program.procedures[second].rules;
        let args = self.heap.args(goal);
        self.heap.args(next).iter().enumerate().any(|(at, &shared)| {
            let shared = self.heap.walk(shared);
            shared.is_var()
                && args.iter().any(|&arg| self.heap.walk(arg) == shared)
                && rules.iter().all(|rule| !self.heap.args(rule.head)[at].is_var())
        })
    }

    /// Replaces the next goal by the body of the one clause that it can match.
    fn step_ahead(
        &mut self,
        [first, second]: [ProcedureId; 2],
        [goal, next]: [Id; 2],
        agenda: &mut Agenda,
        out: &mut Block,
    ) -> bool {
        let mut code = self.clauses(second, next);
        let [_, Goal::Or { alternatives, .. }] = &mut code[..] else { return false };
        if alternatives.len() > 1 {
            alternatives.retain(|clause| self.may_follow(first, goal, &clause[0]));
        }
        let [alternative] = &mut alternatives[..] else { return false };
        let body = alternative.split_off(1);
        let [Goal::Unify { pairs, .. }] = &alternative[..] else { return false };
        if code::any_goal(&body, &|goal| matches!(goal, Goal::Cut(_))) {
            return false;
        }
        // Equations left for run time may move left only past goals that cannot tell.
        let may_bind = !self.program.has_coroutines && self.is_pure_loop(first);
        let (checkpoint, mut equations) = (self.heap.checkpoint(), Vec::new());
        if !self.evaluator().unify(pairs, false, &mut equations)
            || !equations.is_empty() && !may_bind
        {
            self.heap.undo(checkpoint);
            return false;
        }
        out.extend(equations);
        agenda.pop();
        schedule(agenda, body);
        true
    }

    /// Whether an equation may hold after a call, whose answers are instances of its heads.
    fn may_follow(&mut self, procedure: ProcedureId, goal: Id, equation: &Goal) -> bool {
        let Goal::Unify { pairs, .. } = equation else { return true };
        let (checkpoint, path, trace) = (self.heap.checkpoint(), self.path, self.trace);
        let rules = self.program.procedures[procedure].rules.clone();
        let may_hold = self.evaluator().unify(pairs, false, &mut Vec::new())
            && rules.iter().any(|rule| {
                let first = self.heap.allocate(rule.variables);
                let head = self.heap.substitute(rule.head, &mut |own| Id::var(first + own));
                self.evaluator().may_unify(goal, head)
            });
        self.heap.undo(checkpoint);
        (self.path, self.trace) = (path, trace);
        may_hold
    }

    fn fusion(
        &mut self,
        first: ProcedureId,
        second: ProcedureId,
        second_scope: Scope,
    ) -> ProcedureId {
        *self.fusions.by_parts.entry([first, second]).or_insert_with(|| {
            let [one, other] = [first, second].map(|id| &self.program.procedures[id]);
            let name = format!("{}_{}", one.indicator.name, other.indicator.name);
            let mut both = Procedure::new(Indicator::new(name, 2), Scope::User, Vec::new());
            (both.is_facts, both.place) = (false, one.place);
            let id = self.program.add(both);
            self.fusions.by_id.insert(id, Fusion { first, second_scope, keeps_step: false });
            id
        })
    }

    /// The clauses of a fusion: those of its first goal, each followed by the second.
    pub(super) fn fused_clauses(&mut self, procedure: ProcedureId, both: Id) -> Option<Block> {
        let &Fusion { first, second_scope, .. } = self.fusions.by_id.get(&procedure)?;
        let goals = self.heap.args(both);
        let mut code = self.clauses(first, goals[0]);
        for alternative in code.iter_mut().flat_map(Goal::blocks_mut) {
            alternative.push(Goal::Call(goals[1], second_scope));
        }
        Some(code)
    }
}
