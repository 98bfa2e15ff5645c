//! A call: whether it needs a version, and which.

use demolog_runtime::source::Hint;

use super::Driver;
use super::demand::Demand;
use super::portable::{is_plain_library_call, needs_private_builtin};
use crate::specialize::code::{Agenda, Block, Effect, Goal, Scope, VersionId};
use crate::specialize::control::abstraction::holds_text;
use crate::specialize::control::policy::{Family, Linking, Reason};
use crate::specialize::control::stack::{Link, Stop};
use crate::specialize::evaluate::Flow;
use crate::specialize::program::selectors::Selector;
use crate::specialize::program::{Callee, ProcedureId, is_module_data};
use crate::specialize::terms::Id;
use crate::specialize::terms::key::Key;
use crate::specialize::terms::kind::Kind;
use crate::specialize::thresholds::FEW_ANSWERS;

impl Driver<'_, '_> {
    /// Drives a goal of the source.
    pub(super) fn call(
        &mut self,
        goal: Id,
        scope: Scope,
        agenda: &mut Agenda,
        out: &mut Block,
    ) -> Result<Flow, Stop> {
        let goal = self.heap.walk(goal);
        let Callee::Static(procedure) = self.program.callee(self.heap, goal, scope) else {
            return self.by_name(goal, scope, agenda, out);
        };

        if self.is_delayed(procedure, goal) {
            // A delayed goal keeps its source form, in which leftover constraints are shown.
            self.evaluator().leave(goal, scope, Effect::Any, out);
            return Ok(Flow::Continues);
        }
        if let Some(flow) = self.evaluator().may_supply(goal, out) {
            return Ok(flow);
        }
        if let Some(tail) = &self.program.procedures[procedure].tail {
            agenda.push(Goal::Assume(
                self.heap.args(goal)[tail.position],
                Kind::Tail(procedure as u16),
            ));
        }

        if self.is_left_to_library(procedure, goal) {
            return Ok(self.evaluator().only_answer(goal, scope, out).unwrap_or_else(|| {
                self.evaluator().leave(goal, scope, Effect::Any, out);
                Flow::Continues
            }));
        }
        if self.look_up_list(procedure, goal, agenda) || self.join(procedure, goal, agenda) {
            return Ok(Flow::Continues);
        }
        if self.unwrap_loop(procedure, goal, agenda) {
            return Ok(Flow::Continues);
        }
        if let Some(flow) = self.fuse(procedure, goal, agenda, out)? {
            return Ok(flow);
        }
        if self.group(procedure, goal, agenda)? {
            return Ok(Flow::Continues);
        }
        if self.is_looked_up(procedure, goal, agenda) {
            self.evaluator().leave(goal, scope, Effect::Any, out);
            if self.program.procedures[procedure].is_table {
                self.heap.narrow(goal, Kind::Ground);
            }
            return Ok(Flow::Continues);
        }
        if let Some(flow) = self.evaluator().only_answer(goal, scope, out) {
            return Ok(flow);
        }

        let id = self.version_for(procedure, goal, agenda)?;
        if !self.is_inlined_anywhere(id)
            && let Some(flow) = self.evaluator().first_answer(Goal::Call(goal, scope), agenda, out)
        {
            return Ok(flow);
        }
        if self.options.standalone
            && needs_private_builtin(self.heap, self.program, &self.versions, id)
        {
            self.evaluator().leave(goal, scope, Effect::Any, out);
            return Ok(Flow::Continues);
        }
        Ok(self.apply(id, goal, agenda, out))
    }

    /// Drives a goal that calls no static predicate.
    pub(super) fn by_name(
        &mut self,
        goal: Id,
        scope: Scope,
        agenda: &mut Agenda,
        out: &mut Block,
    ) -> Result<Flow, Stop> {
        if let Some(("clause", &[head, body])) = self.heap.view(goal)
            && self.program.callee(self.heap, goal, scope) == Callee::Other
            && let Some(flow) = self.clause(head, body, agenda, out)?
        {
            return Ok(flow);
        }
        if let Some(flow) = self.evaluator().inspect_ahead(goal, agenda, out) {
            return Ok(flow);
        }
        Ok(self.evaluator().primitive(goal, scope, agenda, out))
    }

    /// `clause/2` on one of the user's static predicates is a call of a table of facts.
    fn clause(
        &mut self,
        head: Id,
        body: Id,
        agenda: &mut Agenda,
        out: &mut Block,
    ) -> Result<Option<Flow>, Stop> {
        let Callee::Static(procedure) =
            self.program.callee(self.heap, self.heap.walk(head), Scope::User)
        else {
            return Ok(None);
        };
        let is_well_typed =
            self.heap.as_fresh(body).is_some() || self.heap.view(self.heap.walk(body)).is_some();
        if self.program.procedures[procedure].scope != Scope::User || !is_well_typed {
            return Ok(None);
        }
        let table = self.program.clause_table(procedure, self.heap);
        let goal = self.heap.named("clause", &[head, body]);
        let id = self.version_for(table, goal, agenda)?;
        Ok(Some(self.apply(id, goal, agenda, out)))
    }

    /// Whether a call of the library may have to wait for a variable.
    fn is_delayed(&self, procedure: ProcedureId, goal: Id) -> bool {
        self.program.procedures[procedure].scope == Scope::Library
            && match self.heap.view(goal) {
                Some(("when", [_, _])) => true,
                Some(("freeze", &[awaited, _])) => {
                    self.heap.walk(awaited).is_var() && !self.heap.kind(awaited).is_ground()
                }
                _ => false,
            }
    }

    /// Whether a call of one of the library's interpreters tells it too little to be worth a copy.
    fn is_left_to_library(&mut self, procedure: ProcedureId, goal: Id) -> bool {
        let procedure = &self.program.procedures[procedure];
        if !procedure.is_linked || !self.options.links_library() {
            return false;
        }

        let goal = self.heap.resolve(goal);
        let args = self.heap.args(goal);
        let mut texts = args.iter().zip(&procedure.selectors);
        let first_text = texts.find(|(_, selector)| **selector >= Selector::Inspected);
        let knows_goal = first_text.is_some_and(|(text, _)| !text.is_var());
        let is_program =
            |&arg: &Id| holds_text(self.heap, arg) || matches!(self.heap.kind(arg), Kind::Tail(_));
        let is_static = self.heap.all_unbound(goal, |kind| kind == Kind::Fresh);
        match self.policy.linking {
            Linking::Optional | Linking::WithoutGoal if procedure.scope == Scope::User => true,
            Linking::Uninformed | Linking::Optional => {
                !knows_goal && !is_static && !args.iter().any(is_program)
            }
            Linking::WithoutGoal => !knows_goal && !is_static,
            Linking::All => true,
        }
    }

    /// Whether a call is best left to the indexed facts of the source.
    fn is_looked_up(&mut self, procedure: ProcedureId, goal: Id, agenda: &Agenda) -> bool {
        if is_module_data(self.heap, goal) {
            let is_declaration =
                &*self.program.procedures[procedure].indicator.name == "$module_table";
            return !is_declaration && self.heap.walk(self.heap.args(goal)[0]).is_var();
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
            return self.options.standalone
                && is_plain_library_call(self.heap, &self.program.procedures[procedure], goal);
        }
        let resolved = self.heap.resolve(goal);
        let variables = self.heap.unbound(resolved);
        let supplies_text = |demand: &Demand| matches!(demand, Demand::Text(text) if self.heap.unbound(*text).iter().any(|v| variables.contains(v)));
        !self.demands(agenda).iter().any(supplies_text)
            && self.program.procedures[procedure].candidates(self.heap, resolved).len() > 1
    }

    /// Finds or makes the version that serves a goal.
    pub(super) fn version_for(
        &mut self,
        procedure: ProcedureId,
        goal: Id,
        agenda: &Agenda,
    ) -> Result<VersionId, Stop> {
        let key = self.heap.key(goal);
        self.spend()?;
        let mut key = self.abstraction().abstract_call(procedure, key);
        let text = self.text_of(procedure, key.goal);
        self.stack.link(self.heap, procedure, text);
        while let Some(general) = self.policy.widened.get(&(procedure, key.clone())) {
            key = general.clone();
        }

        let (family, path) = (self.family(procedure, &key), self.path);
        key = self.abstraction().without_varying(family, key, path);
        if let Some(input) = self.unknown_counter(family, &key) {
            return Ok(self.split(procedure, &key, input, false));
        }

        let family = self.family(procedure, &key);
        if let Some(ancestor) = self.abstraction().merge_with_ancestor(family, &key, path)? {
            key = ancestor;
        } else if self.program.procedures[procedure].hint != Some(Hint::Unfold) {
            if self.is_worth_exact_version(procedure, family, &key) {
                let exact = self.version_of(procedure, key)?;
                if self.has_paid_off(exact, goal, agenda) {
                    return Ok(exact);
                }
                key = self.key_to_share(exact, goal, agenda);
            }
            let family = self.family(procedure, &key);
            key = self.abstraction().merge_with_memoized(procedure, family, &key).unwrap_or(key);
        }

        let id = self.version_of(procedure, key)?;
        let has_code = !self.versions[id].body.is_empty() || self.versions[id].is_recursive;
        if let Some(caller) = self.stack.frames.last_mut() {
            caller.leaves_text |= has_code && text.is_some() && caller.link == Link::Unrelated;
        }
        Ok(id)
    }

    /// Full knowledge is tried first where it is cheap, or likely to leave no code at all.
    fn is_worth_exact_version(
        &mut self,
        procedure: ProcedureId,
        family: Family,
        key: &Key,
    ) -> bool {
        self.program.procedures[procedure].is_facts
            || !self.policy.is_monovariant(family)
                && (key.is_static() || self.selects_one_clause(procedure, key))
    }

    /// Whether an exact version supplies text, or will be inlined.
    fn has_paid_off(&mut self, exact: VersionId, goal: Id, agenda: &Agenda) -> bool {
        let version = &self.versions[exact];
        let mut shapes = version.success.iter().flat_map(|success| &success.pattern);
        let supplies_text = shapes.any(|&shape| holds_text(self.heap, shape));
        supplies_text && !self.program.procedures[version.procedure].is_facts
            || self.is_inlined_anywhere(exact)
            || self.is_wanted_by(exact, goal, agenda)
    }

    /// The key to go on with if it has not. One copy of the user's facts is enough, unless the call's
    /// ground arguments select a few of them.
    fn key_to_share(&mut self, exact: VersionId, goal: Id, agenda: &Agenda) -> Key {
        let id = self.versions[exact].procedure;
        let key = self.versions[exact].key.clone();
        let procedure = &mut self.program.procedures[id];
        if !procedure.is_facts || procedure.scope != Scope::User || is_module_data(self.heap, goal)
        {
            return key;
        }

        let mut args = self.heap.args(key.goal).to_vec();
        args.iter_mut().filter(|arg| !self.heap.is_ground(**arg)).for_each(|arg| *arg = Id::var(0));
        let selecting = key.cut_to(self.heap.rebuild(key.goal, &args), self.heap);
        let rows = procedure.candidates(self.heap, selecting.goal).len();
        // A join has been selected already. Outside a condition, its rows would multiply a search.
        let is_condition = || agenda.iter().any(|goal| matches!(goal, Goal::Cut(_)));
        let is_selective = rows < procedure.rules.len() || procedure.is_made && is_condition();
        let general = if is_selective && rows <= FEW_ANSWERS {
            selecting
        } else {
            self.general_key(key.goal)
        };
        self.policy.record(id, key.goal, general.goal, Reason::Facts);
        general
    }

    pub(super) fn family(&mut self, procedure: ProcedureId, key: &Key) -> Family {
        self.policy.family(self.heap, self.program, procedure, key)
    }

    fn selects_one_clause(&mut self, procedure: ProcedureId, key: &Key) -> bool {
        let procedure = &mut self.program.procedures[procedure];
        procedure.candidates(self.heap, key.goal).len() < procedure.rules.len().min(2)
    }

    fn version_of(&mut self, procedure: ProcedureId, key: Key) -> Result<VersionId, Stop> {
        if let Some(id) = self.versions.reuse(procedure, &key, &mut self.stack) {
            return Ok(id);
        }
        let family = self.family(procedure, &key);
        let text = self.text_of(procedure, key.goal);
        self.whistle().check(family, key.goal, text)?;
        self.make_version(procedure, family, key, false)
    }

    /// The key that covers every call of a predicate.
    fn general_key(&mut self, goal: Id) -> Key {
        let args: Vec<Id> = (0..).map(Id::var).take(self.heap.args(goal).len()).collect();
        Key { goal: self.heap.rebuild(goal, &args), kinds: vec![Kind::Any; args.len()].into() }
    }
}
