//! A call of a static predicate: which version serves it, and whether that is inlined.

use demolog_runtime::source::Hint;

use super::code::{self, Block, Effect, Goal, Scope, VersionId, any_goal};
use super::demand::{Demand, Origin};
use super::drive::{Agenda, Flow, is_settled_by_cut, schedule};
use super::engine::{Engine, Stop};
use super::generalize::Key;
use super::kind::{Kind, Variety};
use super::policy::holds_text;
use super::program::{Callee, ProcedureId, is_module_data};
use super::selectors::Selector;
use super::terms::{Id, Var};
use super::versions::{State, Version};
use super::whistle::Link;

/// The most goals in a version that is inlined at every call: with calls, and with none.
const SHORT: usize = 3;
const SHORT_LEAF: usize = 8;
/// The most nodes in such a version.
const SMALL: u64 = 200;
/// The most answers that are listed in place of a last call.
const FEW_ANSWERS: usize = 16;

impl Engine<'_> {
    /// Drives a goal of the source.
    pub fn call(
        &mut self,
        goal: Id,
        scope: Scope,
        agenda: &mut Agenda,
        out: &mut Block,
    ) -> Result<Flow, Stop> {
        let goal = self.heap.walk(goal);
        let Callee::Static(procedure) = self.program.callee(&self.heap, goal, scope) else {
            return self.by_name(goal, scope, agenda, out);
        };
        if self.program.procedures[procedure].scope == Scope::Library
            && let Some((name @ ("freeze" | "when"), &[awaited, _])) = self.heap.view(goal)
            && (name == "when"
                || self.heap.walk(awaited).is_var() && !self.heap.kind(awaited).is_ground())
        {
            // A delayed goal keeps its source form, in which leftover constraints are shown.
            self.leave(goal, scope, Effect::Any, out);
            return Ok(Flow::Continues);
        }
        if let Some(flow) = self.may_supply(goal, out) {
            return Ok(flow);
        }
        if let Some(tail) = &self.program.procedures[procedure].tail {
            agenda.push(Goal::Assume(
                self.heap.args(goal)[tail.position],
                Kind::Tail(procedure as u16),
            ));
        }
        if let Some(flow) = self.fuse(procedure, goal, agenda, out)? {
            return Ok(flow);
        }
        if self.is_looked_up(procedure, goal, agenda) {
            self.leave(goal, scope, Effect::Any, out);
            if self.program.procedures[procedure].is_table {
                self.heap.narrow(goal, Kind::Ground);
            }
            return Ok(Flow::Continues);
        }
        if let Some(flow) = self.only_answer(goal, scope, out) {
            return Ok(flow);
        }
        let id = self.version_for(procedure, goal, agenda)?;
        if !self.is_inlined_anywhere(id)
            && let Some(flow) = self.first_answer(Goal::Call(goal, scope), agenda, out)
        {
            return Ok(flow);
        }
        if self.is_left_to_other_systems(id) {
            self.leave(goal, scope, Effect::Any, out);
            return Ok(Flow::Continues);
        }
        Ok(self.apply(id, goal, agenda, out))
    }

    /// Whether a call is best left to the indexed facts of the source.
    fn is_looked_up(&mut self, procedure: ProcedureId, goal: Id, agenda: &Agenda) -> bool {
        if is_module_data(&self.heap, goal) {
            return self.heap.walk(self.heap.args(goal)[0]).is_var();
        }
        if self.program.procedures[procedure].hint == Some(Hint::Interpret) {
            let selectors = &self.program.procedures[procedure].selectors;
            let text =
                selectors.iter().position(|&selector| selector >= Selector::Matched).unwrap_or(0);
            return self
                .heap
                .args(goal)
                .get(text)
                .is_some_and(|&text| self.heap.walk(text).is_var());
        }
        if !self.program.procedures[procedure].is_table {
            return self.is_plain_library_call(procedure, goal);
        }
        let resolved = self.heap.resolve(goal);
        let variables = self.heap.unbound(resolved);
        let supplies_text = |demand: &Demand| matches!(demand, Demand::Text(text) if self.heap.unbound(*text).iter().any(|v| variables.contains(v)));
        !self.demands(agenda).iter().any(supplies_text)
            && self.program.procedures[procedure].candidates(&self.heap, resolved).len() > 1
    }

    /// Finds or makes the version that serves a goal.
    pub fn version_for(
        &mut self,
        procedure: ProcedureId,
        goal: Id,
        agenda: &Agenda,
    ) -> Result<VersionId, Stop> {
        let key = self.heap.key(goal);
        self.spend()?;
        let key = self.without_bulk(procedure, key);
        let key = self.without_idle_data(procedure, key);
        let mut key = self.apart_from_crowd(procedure, key);
        let text = self.text_of(procedure, key.goal);
        self.link(procedure, text);
        while let Some(general) = self.policy.widened.get(&(procedure, key.clone())) {
            key = general.clone();
        }
        let family = self.family(procedure, &key);
        let is_facts = self.program.procedures[procedure].is_facts;
        let always_unfolds = self.program.procedures[procedure].hint == Some(Hint::Unfold);
        let mut shared = self.merge_with_ancestor(family, &key)?;
        if shared.is_none() && !always_unfolds {
            // Full knowledge is tried first where it is cheap, or likely to leave no code at all.
            let is_promising = !self.policy.is_demoted(family)
                && (key.is_static() || self.selects_one_clause(procedure, &key));
            if is_facts || is_promising {
                let exact = self.version_of(procedure, key.clone())?;
                let supplies_text = self.versions[exact]
                    .success
                    .iter()
                    .flat_map(|success| &success.pattern)
                    .any(|&shape| holds_text(&self.heap, shape));
                if supplies_text && !is_facts
                    || self.is_inlined_anywhere(exact)
                    || self.is_wanted_by(exact, goal, agenda)
                {
                    return Ok(exact);
                }
                key = self.versions[exact].key.clone();
                if is_facts
                    && self.program.procedures[procedure].scope == Scope::User
                    && !is_module_data(&self.heap, goal)
                {
                    key = self.general_key(procedure);
                }
            }
            let family = self.family(procedure, &key);
            shared = self.merge_with_kept(procedure, family, &key);
        }
        let id = self.version_of(procedure, shared.unwrap_or(key))?;
        let has_code = !self.versions[id].body.is_empty() || self.versions[id].is_recursive;
        if let Some(caller) = self.stack.frames.last_mut() {
            caller.leaves_text |= has_code && text.is_some() && caller.link == Link::Unrelated;
        }
        Ok(id)
    }

    fn selects_one_clause(&mut self, procedure: ProcedureId, key: &Key) -> bool {
        let procedure = &mut self.program.procedures[procedure];
        procedure.rules.len() > 1 && procedure.candidates(&self.heap, key.goal).len() <= 1
    }

    fn version_of(&mut self, procedure: ProcedureId, key: Key) -> Result<VersionId, Stop> {
        if let Some(id) = self.reuse(procedure, &key) {
            return Ok(id);
        }
        let family = self.family(procedure, &key);
        self.whistle(family, key.goal, self.text_of(procedure, key.goal))?;
        self.make_version(procedure, family, key)
    }

    /// The key that covers every call of a predicate.
    pub fn general_key(&mut self, procedure: ProcedureId) -> Key {
        let indicator = &self.program.procedures[procedure].indicator;
        let args: Vec<Id> = (0..).map(Id::var).take(indicator.arity).collect();
        Key {
            goal: self.heap.named(&indicator.name, &args),
            kinds: vec![Kind::Any; args.len()].into(),
        }
    }

    /// Whether the agenda would have a version inlined, were it applied to the goal.
    fn is_wanted_by(&mut self, id: VersionId, goal: Id, agenda: &Agenda) -> bool {
        let checkpoint = self.heap.checkpoint();
        let demands = self.demands_on(id, agenda);
        let args = self.arguments(id, goal);
        let is_wanted = self.is_wanted(id, &args, &demands, agenda);
        self.heap.undo(checkpoint);
        is_wanted
    }

    /// Continues with a version in place of a goal that it covers.
    pub fn apply(&mut self, id: VersionId, goal: Id, agenda: &mut Agenda, out: &mut Block) -> Flow {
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
    pub fn use_version(
        &mut self,
        id: VersionId,
        args: Vec<Id>,
        demands: &[Demand],
        agenda: &mut Agenda,
        out: &mut Block,
    ) -> Flow {
        if self.is_wanted(id, &args, demands, agenda) || self.is_inlined_anywhere(id) {
            self.note(self.versions[id].trace);
            let body = self.instantiate(id, &args);
            schedule(agenda, body);
            return Flow::Continues;
        }
        self.note(self.versions[id].procedure);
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
        self.emit(Goal::Version(id, args), out);
        let version = &self.versions[id];
        out.extend(version.ends_awake.then_some(Goal::Wake));
        let may_succeed = version.success.is_some();
        if !version.is_dispatch {
            self.policy.keep(version.family, &version.key);
            self.join_crowd(version.procedure, &version.key.clone());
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
        code::substitute(&mut self.heap, &mut body, &mut |variable| values[variable as usize]);
        body
    }

    fn inlinable(&self, id: VersionId) -> Option<(&Version, Option<Hint>)> {
        let version = &self.versions[id];
        let hint = self.program.procedures[version.procedure].hint;
        let is_closed = !version.is_recursive && !matches!(version.state, State::Active(_));
        (is_closed && hint != Some(Hint::Memo)).then_some((version, hint))
    }

    fn is_inlined_anywhere(&self, id: VersionId) -> bool {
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
        length <= if has_calls { SHORT } else { SHORT_LEAF }
            && (length <= 1 || code::size(&self.heap, body) <= SMALL)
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
        let from_facts = self.program.procedures[version.procedure].is_facts;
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
        self.is_demanded(&results.collect::<Vec<_>>(), demands, origin)
    }
}
