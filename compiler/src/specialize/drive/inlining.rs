//! The unfolding rule: whether a version is inlined at a call, or stays a predicate.

use demolog_runtime::source::Hint;

use super::Driver;
use super::demand::{Demand, Origin};
use crate::specialize::code::cuts::is_settled_by_cut;
use crate::specialize::code::{self, Agenda, Block, Goal, VersionId, any_goal, schedule};
use crate::specialize::control::versions::{State, Version};
use crate::specialize::evaluate::Flow;
use crate::specialize::terms::kind::{Kind, Variety};
use crate::specialize::terms::{Id, Var};
use crate::specialize::thresholds::{FEW_ANSWERS, SHORT_BODY, SHORT_LEAF, SMALL_BODY};

impl Driver<'_, '_> {
    /// Whether the agenda would have a version inlined, were it applied to the goal.
    pub(super) fn is_wanted_by(&mut self, id: VersionId, goal: Id, agenda: &Agenda) -> bool {
        let checkpoint = self.heap.checkpoint();
        let demands = self.demands_on(id, agenda);
        let args = self.arguments(id, goal);
        let is_wanted = self.is_wanted(id, &args, &demands, agenda);
        self.heap.undo(checkpoint);
        is_wanted
    }

    /// Continues with a version in place of a goal that it covers.
    pub(super) fn apply(
        &mut self,
        id: VersionId,
        goal: Id,
        agenda: &mut Agenda,
        out: &mut Block,
    ) -> Flow {
        let demands = self.demands_on(id, agenda);
        let args = self.arguments(id, goal);
        self.use_version(id, args, &demands, agenda, out)
    }

    /// The inputs and results of a version for a goal, whose fresh variables are bound to the
    /// shape of its answers.
    fn arguments(&mut self, id: VersionId, goal: Id) -> Vec<Id> {
        let (key, success) = (self.versions[id].key.clone(), self.versions[id].success.clone());
        let mut values = vec![goal; key.kinds.len()];
        let mut pending = vec![(key.goal, goal)];
        while let Some((pattern, term)) = pending.pop() {
            if let Some(variable) = pattern.as_var() {
                values[variable as usize] = term;
            } else if !self.heap.is_ground(pattern) {
                let (patterns, terms) =
                    (self.heap.args(pattern), self.heap.args(self.heap.walk(term)));
                pending.extend(patterns.iter().copied().zip(terms.iter().copied()));
            }
        }
        let mut args: Vec<Id> = key.inputs().map(|input| values[input as usize]).collect();
        let Some(success) = success else { return args };
        let first_hole = self.heap.allocate(success.holes.len() as u32);
        values.extend((first_hole..).take(success.holes.len()).map(Id::var));
        args.extend(success.results(&key).map(|result| values[result as usize]));
        for (fresh, &shape) in key.fresh().zip(&success.pattern) {
            let shape = self.heap.substitute(shape, &mut |variable| values[variable as usize]);
            let variable = self.heap.as_fresh(values[fresh as usize]);
            self.heap.bind(variable.expect("a key's fresh variable covers only fresh ones"), shape);
        }
        args
    }

    /// Inlines or calls a version.
    pub(super) fn use_version(
        &mut self,
        id: VersionId,
        args: Vec<Id>,
        demands: &[Demand],
        agenda: &mut Agenda,
        out: &mut Block,
    ) -> Flow {
        if self.is_wanted(id, &args, demands, agenda) || self.is_inlined_anywhere(id) {
            self.trace.note(self.versions[id].trace);
            let body = self.instantiate(id, &args);
            schedule(agenda, body);
            return Flow::Continues;
        }

        self.trace.note(self.versions[id].procedure);
        let results = self.results_among(id, &args);
        let mut args = args;
        let inputs = args.len() - results.len();
        for input in &mut args[..inputs] {
            *input = self.heap.residual(*input);
        }
        for (arg, (result, kind, variety)) in args[inputs..].iter_mut().zip(results) {
            *arg = self.heap.materialize(result, kind);
            self.heap.update(self.heap.next_var() - 1, |slot| slot.variety = variety);
        }
        self.evaluator().emit(Goal::Version(id, args), out);

        let version = &self.versions[id];
        out.extend(version.ends_awake.then_some(Goal::Wake));
        let may_succeed = version.success.is_some();
        if !version.is_dispatch {
            self.policy.memoize(self.heap, version.family, &version.key);
            let (procedure, key) = (version.procedure, version.key.clone());
            self.abstraction().count_accumulators(procedure, &key);
        }
        may_succeed.into()
    }

    /// The variables that receive a call's results, with what will be known of them.
    fn results_among(&self, id: VersionId, args: &[Id]) -> Vec<(Var, Kind, Variety)> {
        let version = &self.versions[id];
        let holes = version.success.iter().flat_map(|success| &success.holes);
        let holes = holes.filter(|(kind, _)| *kind != Kind::Fresh);
        let results = args[version.key.inputs().count()..].iter().zip(holes);
        let result = |arg: Id| self.heap.as_fresh(arg).expect("a result is fresh until its call");
        results.map(|(&arg, &(kind, variety))| (result(arg), kind, variety)).collect()
    }

    fn instantiate(&mut self, id: VersionId, args: &[Id]) -> Block {
        let version = &self.versions[id];
        let first = self.heap.allocate(version.variables);
        let mut values: Vec<Id> = (first..first + version.variables).map(Id::var).collect();
        for (&parameter, &arg) in version.parameters.iter().zip(args) {
            values[parameter as usize] = arg;
        }
        let mut body = version.body.clone();
        code::substitute(self.heap, &mut body, &mut |variable| values[variable as usize]);
        body
    }

    fn inlinable(&self, id: VersionId) -> Option<(&Version, Option<Hint>)> {
        let version = &self.versions[id];
        let hint = self.program.procedures[version.procedure].hint;
        let is_closed = !version.is_recursive && !matches!(version.state, State::Active(_));
        (is_closed && hint != Some(Hint::Memo)).then_some((version, hint))
    }

    pub(super) fn is_inlined_anywhere(&self, id: VersionId) -> bool {
        let Some((version, hint)) = self.inlinable(id) else { return false };
        let body = &version.body;
        if version.cuts_caller || hint == Some(Hint::Unfold) {
            return true;
        }
        if body.len() > 4 * SHORT_LEAF || body.iter().any(|goal| !goal.blocks().is_empty()) {
            return false;
        }
        let has_calls = body.iter().any(|goal| matches!(goal, Goal::Version(..)));
        let length = code::length(body);
        length <= if has_calls { SHORT_BODY } else { SHORT_LEAF }
            && (length <= 1 || code::size(self.heap, body) <= SMALL_BODY)
    }

    /// Whether the goals after a call gain enough from its alternatives to have it inlined.
    fn is_wanted(
        &mut self,
        id: VersionId,
        args: &[Id],
        demands: &[Demand],
        agenda: &Agenda,
    ) -> bool {
        let Some((version, _)) = self.inlinable(id) else { return false };
        let lists_answers =
            || !any_goal(&version.body, &|goal| !matches!(goal, Goal::Or { .. } | Goal::Yield(_)));
        let is_few = || version.body.iter().all(|goal| goal.blocks().len() <= FEW_ANSWERS);
        if is_settled_by_cut(&version.body, agenda)
            || agenda.is_empty() && is_few() && lists_answers()
        {
            return true;
        }
        let procedure = &self.program.procedures[version.procedure];
        let (from_facts, is_made) = (procedure.is_facts, procedure.is_made);
        let inputs = &args[..version.key.inputs().count()];
        if from_facts && is_few() && self.wants_cases(inputs, demands, agenda) {
            return true;
        }
        let results =
            self.results_among(id, args).into_iter().map(|(result, _, variety)| (result, variety));
        if demands.is_empty() {
            return false;
        }
        let origin = if from_facts { Origin::Facts } else { self.origin(&self.versions[id].body) };
        let results: Vec<_> = results.collect();
        self.is_demanded(&results, demands, origin)
            || (origin == Origin::Computation || from_facts && is_made)
                && self.is_tested(&results, demands, &self.versions[id].body)
    }
}
