//! Conjunctive partial deduction for functions on lists and trees.
//!
//! A *function* here selects its clause by one argument, recurses on parts of that, and otherwise
//! only unifies and computes. On a ground term it ends, with at most one answer, so two such goals
//! that share no unbound variable may change places. Goals of which one traverses what another
//! builds or traverses are brought together, and driven as one *group*.
//!
//! Only the order of errors and failure could tell. A group that can raise an error runs under
//! `catch/3`, and if it does not succeed its goals run again as they were written.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Driver;
use crate::specialize::code::{self, Agenda, Block, Effect, Goal, Scope, VersionId, schedule};
use crate::specialize::control::stack::Stop;
use crate::specialize::program::functions::is_arithmetic;
use crate::specialize::program::{Callee, ProcedureId, Rule};
use crate::specialize::terms::kind::Kind;
use crate::specialize::terms::{Functor, Id, Var};
use crate::specialize::thresholds::MOST_FUSED;

#[derive(Default)]
pub struct Groups {
    /// The argument on which each predicate recurses, if it is a function.
    functions: FxHashMap<ProcedureId, Option<usize>>,
    /// A goal of the predicate for each sequence of goals, and way to run them.
    by_members: FxHashMap<(Vec<Option<Functor>>, Order), Id>,
    orders: FxHashMap<ProcedureId, Order>,
    /// The groups whose members have been seen to recurse in step.
    in_step: FxHashSet<ProcedureId>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Order {
    Free,
    AsWritten,
}

impl Groups {
    pub(super) fn reorders(&self, procedure: ProcedureId) -> bool {
        self.orders.get(&procedure) == Some(&Order::Free)
    }
}

impl Driver<'_, '_> {
    /// Puts a call on the agenda as part of a group, or nearer to one. Tells whether it has.
    pub(super) fn group(
        &mut self,
        procedure: ProcedureId,
        goal: Id,
        agenda: &mut Agenda,
    ) -> Result<bool, Stop> {
        let active = self.stack.frames.last().map(|frame| frame.procedure);
        let order = active.and_then(|id| self.fusions.groups.orders.get(&id)).copied();
        if agenda.is_empty() || self.policy.all_monovariant || self.program.has_coroutines {
            return Ok(false);
        }
        let Some(subject) =
            self.function_argument(procedure).map(|at| self.heap.walk(self.heap.args(goal)[at]))
        else {
            return Ok(false);
        };
        if !subject.is_var() || !self.heap.kind(subject).is_ground() || !self.is_moded(goal) {
            return Ok(false);
        }

        match (active, order) {
            (_, Some(Order::AsWritten)) => Ok(false),
            (Some(group), Some(Order::Free)) => Ok(self.regroup(group, goal, agenda)),
            _ => self.start_group(goal, agenda),
        }
    }

    /// Makes a group of a call and all goals up to the last that works on the same terms.
    fn start_group(&mut self, goal: Id, agenda: &mut Agenda) -> Result<bool, Stop> {
        let mut goals = vec![goal];
        let (mut members, mut count) = (vec![goal], 1);
        for later in agenda.iter().rev().take(2 * MOST_FUSED) {
            let Some(term) = self.as_movable(later) else { break };
            goals.push(term);
            if members.len() < MOST_FUSED && self.is_partner(&members, term) {
                members.push(term);
                count = goals.len();
            }
        }
        goals.truncate(count);
        if count == 1 || !self.all_end(&goals) {
            return Ok(false);
        }

        let (group, call) = self.group_call(&goals, Order::Free);
        let version = self.version_for(group, call, &Vec::new())?;
        let may_raise = self.may_raise(version);
        let is_in_loop =
            || self.stack.frames.iter().any(|frame| self.calls_itself(frame.procedure));
        if !self.fusions.groups.in_step.contains(&group)
            || may_raise && (is_in_loop() || self.has_tests(&goals))
        {
            return Ok(false);
        }

        agenda.truncate(agenda.len() + 1 - count);
        let call = Goal::Call(call, Scope::User);
        if may_raise {
            let (barrier, ball) = (self.heap.fresh(), self.heap.fresh());
            let attempt =
                vec![Goal::Catch(ball, [vec![call], vec![Goal::FAIL]]), Goal::Cut(barrier)];
            let again = vec![self.as_written(&goals)];
            let choice = Goal::Or { alternatives: vec![attempt, again], clauses: false };
            schedule(agenda, vec![Goal::Mark(barrier), choice]);
        } else {
            agenda.push(call);
        }
        Ok(true)
    }

    /// Within a group, takes the steps that the later members can, and finds a call's partners.
    fn regroup(&mut self, group: ProcedureId, goal: Id, agenda: &mut Agenda) -> bool {
        while (0..agenda.len()).any(|at| self.step_in_place(agenda, at)) {}

        let mut members = vec![goal];
        let mut passed: Vec<Goal> = Vec::new();
        let mut rest = agenda.clone();
        // Whether the group comes after the goals that it passes, and not before them.
        let mut is_delayed = false;
        while let Some(later) = rest.pop_if(|later| self.can_be_passed(later)) {
            let partner = self.as_movable(&later).filter(|&term| self.is_partner(&members, term));
            let Some(partner) = partner.filter(|_| members.len() < MOST_FUSED) else {
                passed.push(later);
                continue;
            };
            if self.are_independent(&[partner], &passed) {
                members.push(partner);
            } else if self.are_independent(&members, &passed) {
                is_delayed = true;
                rest.push(later);
                break;
            } else {
                passed.push(later);
            }
        }

        if is_delayed {
            rest.extend(members.iter().rev().map(|&member| Goal::Call(member, Scope::User)));
            schedule(&mut rest, passed);
        } else if members.len() > 1 {
            self.fusions.groups.in_step.insert(group);
            schedule(&mut rest, passed);
            rest.push(Goal::Call(self.group_call(&members, Order::Free).1, Scope::User));
        } else {
            return false;
        }
        *agenda = rest;
        true
    }

    /// Replaces a pending call by the one clause that it selects, if that takes no test at run time.
    fn step_in_place(&mut self, agenda: &mut Agenda, at: usize) -> bool {
        let Goal::Call(goal, scope) = agenda[at] else { return false };
        let Callee::Static(id) = self.program.callee(self.heap, goal, scope) else { return false };
        let Some(position) = self.function_argument(id) else { return false };
        let subject = self.heap.args(goal)[position];
        if self.heap.walk(subject).is_var() {
            return false;
        }

        let mut code = self.clauses(id, goal);
        let [_, Goal::Or { alternatives, .. }] = &mut code[..] else { return false };
        let [clause] = &mut alternatives[..] else { return false };
        let Goal::Unify { pairs, .. } = &clause[0] else { return false };
        let pattern = self.heap.args(pairs[0].1)[position];

        // Only the clause's own variables may be bound ahead of time.
        let (checkpoint, mut equations) = (self.heap.checkpoint(), Vec::new());
        let before = self.heap.resolve(subject);
        let matches = self.evaluator().unify(&[(subject, pattern)], false, &mut equations);
        if !matches || !equations.is_empty() || self.heap.resolve(subject) != before {
            self.heap.undo(checkpoint);
            return false;
        }

        // A variable of the head that is new stands for its argument from the start.
        let (args, head) = (self.heap.args(goal), self.heap.args(pairs[0].1));
        for (&arg, &parameter) in args.iter().zip(head.iter()) {
            if let Some(variable) =
                parameter.as_var().filter(|&own| self.heap.slot(own).value.is_none())
            {
                self.heap.bind(variable, arg);
            }
        }
        let mut steps = std::mem::take(clause);
        if self.bind_results_ahead(&steps[0], &agenda[at + 1..]) {
            steps.remove(0);
        }
        agenda.splice(at..=at, steps.into_iter().rev());
        true
    }

    /// Solves a head's equation now, if that binds only variables that no earlier goal has.
    fn bind_results_ahead(&mut self, equation: &Goal, earlier: &[Goal]) -> bool {
        let Goal::Unify { pairs, .. } = equation else { return false };
        let seen = code::occurrences_in(self.heap, earlier);
        let seen = self.heap.list(&seen);
        let (checkpoint, before, mut equations) =
            (self.heap.checkpoint(), self.heap.resolve(seen), Vec::new());
        let is_silent =
            self.evaluator().unify(pairs, false, &mut equations) && equations.is_empty();
        if !is_silent || self.heap.resolve(seen) != before {
            self.heap.undo(checkpoint);
            return false;
        }
        true
    }

    /// The clauses of a group: those of its first goal, each followed by the others.
    pub(super) fn clauses_of_group(&mut self, procedure: ProcedureId, goal: Id) -> Option<Block> {
        let order = *self.fusions.groups.orders.get(&procedure)?;
        let goals = self.heap.args(goal);
        let call = |&goal: &Id| Goal::Call(goal, Scope::User);
        match self.program.callee(self.heap, goals[0], Scope::User) {
            Callee::Static(first) if order == Order::Free => {
                let mut code = self.clauses(first, goals[0]);
                for alternative in code.iter_mut().flat_map(Goal::blocks_mut) {
                    alternative.extend(goals[1..].iter().map(call));
                }
                Some(code)
            }
            _ => Some(goals.iter().map(call).collect()),
        }
    }

    /// A call that runs some goals in turn, and is not made into a group again.
    pub(super) fn as_written(&mut self, goals: &[Id]) -> Goal {
        Goal::Call(self.group_call(goals, Order::AsWritten).1, Scope::User)
    }

    fn group_call(&mut self, goals: &[Id], order: Order) -> (ProcedureId, Id) {
        let members = (goals.iter().map(|&goal| self.heap.functor(goal)).collect(), order);
        if !self.fusions.groups.by_members.contains_key(&members) {
            let names = goals.iter().filter_map(|&goal| Some(self.heap.view(goal)?.0));
            let words: Vec<&str> =
                names.filter(|name| name.starts_with(char::is_lowercase)).collect();
            let stem = words.join("_");
            let (id, goal) = self.program.invent(self.heap, &stem, goals);
            self.program.procedures[id].is_facts = false;
            self.fusions.groups.orders.insert(id, order);
            self.fusions.groups.by_members.insert(members.clone(), goal);
        }

        let call = self.heap.rebuild(self.fusions.groups.by_members[&members], goals);
        let Callee::Static(id) = self.program.callee(self.heap, call, Scope::User) else {
            unreachable!("the group has been added")
        };
        (id, call)
    }

    /// The argument that a call of a function traverses.
    fn subject(&mut self, goal: Id) -> Option<Id> {
        let Callee::Static(id) = self.program.callee(self.heap, goal, Scope::User) else {
            return None;
        };
        self.function_argument(id).map(|at| self.heap.walk(self.heap.args(goal)[at]))
    }

    /// Whether a goal traverses what one of the members builds or traverses.
    fn is_partner(&mut self, members: &[Id], goal: Id) -> bool {
        let Some(subject) = self.subject(goal).filter(|subject| subject.is_var()) else {
            return false;
        };
        let is_built = self.heap.as_fresh(subject).is_some();
        if is_built {
            let mut args = members.iter().flat_map(|&member| self.heap.args(member).to_vec());
            return args.any(|arg| self.heap.walk(arg) == subject);
        }
        members.iter().any(|&member| self.subject(member) == Some(subject))
    }

    /// Whether each of some goals ends when they run in turn, and leaves its variables ground.
    fn all_end(&mut self, goals: &[Id]) -> bool {
        let checkpoint = self.heap.checkpoint();
        let mut ends = true;
        for &goal in goals {
            let is_function = self.subject(goal).is_some();
            ends &= self.subject(goal).is_none_or(|subject| self.heap.kind(subject).is_ground());
            if ends && is_function {
                ends = self.grounds_results(goal);
            }
            for variable in self.heap.unbound(goal) {
                if self.heap.slot(variable).kind == Kind::Fresh {
                    self.heap.update(variable, |slot| slot.kind = Kind::Ground);
                }
            }
        }
        self.heap.undo(checkpoint);
        ends
    }

    fn grounds_results(&mut self, goal: Id) -> bool {
        let Callee::Static(id) = self.program.callee(self.heap, goal, Scope::User) else {
            return false;
        };
        let resolved = self.heap.args(goal);
        let is_input: Vec<bool> =
            resolved.iter().map(|&arg| self.heap.kind(arg).is_ground()).collect();
        self.program.grounds_all(self.heap, id, is_input, &mut FxHashSet::default())
    }

    fn is_moded(&self, goal: Id) -> bool {
        self.heap.all_unbound(goal, |kind| kind == Kind::Fresh || kind.is_ground())
    }

    /// The term for a call of a function, or for arithmetic.
    fn as_movable(&mut self, goal: &Goal) -> Option<Id> {
        let &Goal::Call(goal, scope) = goal else { return None };
        let callee = self.program.callee(self.heap, goal, scope);
        let is_visible = callee == self.program.callee(self.heap, goal, Scope::User);
        let is_movable = self.subject(goal).is_some() || is_arithmetic(self.heap, goal);
        (is_visible && is_movable && self.is_moded(goal)).then_some(goal)
    }

    /// All that a group holds comes from functions, so only a barrier stands in the way.
    fn can_be_passed(&self, goal: &Goal) -> bool {
        matches!(goal, Goal::Call(..) | Goal::Unify { .. } | Goal::Wake)
    }

    fn are_independent(&self, goals: &[Id], others: &[Goal]) -> bool {
        let fresh = |terms: &[Id]| -> FxHashSet<Var> {
            let variables = terms.iter().flat_map(|&term| self.heap.unbound(term));
            variables.filter(|&own| !self.heap.slot(own).kind.is_ground()).collect()
        };
        fresh(goals).is_disjoint(&fresh(&code::occurrences_in(self.heap, others)))
    }

    fn may_raise(&self, root: VersionId) -> bool {
        let (mut seen, mut pending, mut raises) = (FxHashSet::from_iter([root]), vec![root], false);
        while let Some(id) = pending.pop() {
            code::each_goal(&self.versions[id].body, &mut |goal| match *goal {
                Goal::Version(callee, _) => pending.extend(seen.insert(callee).then_some(callee)),
                Goal::Named(_, _, effect) => raises |= effect > Effect::None,
                _ => {}
            });
        }
        raises
    }

    /// Whether some goal fails by design, so that running it twice would be common.
    fn has_tests(&self, goals: &[Id]) -> bool {
        let is_test = |goal: Id| {
            is_arithmetic(self.heap, goal)
                && self.heap.view(goal).is_some_and(|(name, _)| name != "is")
        };
        let has_test = |rule: &Rule| {
            rule.body.iter().any(|goal| matches!(*goal, Goal::Call(own, _) if is_test(own)))
        };
        goals.iter().any(|&goal| match self.program.callee(self.heap, goal, Scope::User) {
            Callee::Static(id) => self.program.procedures[id].rules.iter().any(has_test),
            _ => is_test(goal),
        })
    }

    fn calls_itself(&self, id: ProcedureId) -> bool {
        let is_own = |goal: &Goal| matches!(*goal, Goal::Call(own, scope) if self.program.callee(self.heap, own, scope) == Callee::Static(id));
        self.program.procedures[id].rules.iter().any(|rule| code::any_goal(&rule.body, &is_own))
    }

    fn function_argument(&mut self, id: ProcedureId) -> Option<usize> {
        let known = self.fusions.groups.functions.entry(id);
        *known.or_insert_with(|| self.program.function_argument(self.heap, id))
    }
}
