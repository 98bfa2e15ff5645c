//! Making a version.
//!
//! As in Sahlin's Mixtus, every call gets a version of its own first, and the caller then decides
//! whether to inline it. Unlike there, what a recursive version's answers have in common is found
//! as a least fixed point, so that an interpreter's environment stays known after a loop.

use rustc_hash::FxHashMap;

use super::{Driver, Exits};
use crate::specialize::code::cuts::{cuts_outside, prune};
use crate::specialize::code::join::{Joined, join};
use crate::specialize::code::wake::ends_awake;
use crate::specialize::code::{self, Block, Goal, VersionId};
use crate::specialize::control::path::Path;
use crate::specialize::control::policy::Family;
use crate::specialize::control::stack::Stop;
use crate::specialize::control::versions::{Success, Version};
use crate::specialize::program::ProcedureId;
use crate::specialize::terms::generalize::Row;
use crate::specialize::terms::key::Key;
use crate::specialize::terms::kind::{Kind, Variety};
use crate::specialize::terms::{Id, Terms, Var};
use crate::specialize::thresholds::{SHAPE_SEARCH, VARYING_EVIDENCE};

impl Driver<'_, '_> {
    /// Makes the version for a key, or for a more general one if the whistle blows.
    pub(super) fn make_version(
        &mut self,
        procedure: ProcedureId,
        family: Family,
        mut key: Key,
        is_case: bool,
    ) -> Result<VersionId, Stop> {
        let depth = self.stack.frames.len();
        loop {
            let id = self.versions.next_id();
            match self.try_version(procedure, family, &key, is_case) {
                Ok(true) => return Ok(id),
                Ok(false) => self.versions.discard_from(id),
                Err(Stop::Restart { depth: target, key: general }) if target == depth => {
                    self.versions.discard_from(id);
                    self.policy.widened.insert((procedure, key), general.clone());
                    key = general;
                    if let Some(existing) = self.versions.reuse(procedure, &key, &mut self.stack) {
                        return Ok(existing);
                    }
                }
                Err(Stop::Split(input)) => {
                    self.versions.discard_from(id);
                    return Ok(self.split(procedure, &key, input, is_case));
                }
                Err(stop) => return Err(stop),
            }
        }
    }

    /// Drives a key's clauses. False if recursive calls assumed too much of their results.
    fn try_version(
        &mut self,
        procedure: ProcedureId,
        family: Family,
        key: &Key,
        is_case: bool,
    ) -> Result<bool, Stop> {
        let mut assumed = self.versions.assumptions.get(&(procedure, key.clone())).cloned();
        if assumed.is_none() && !self.fusions.groups.reorders(procedure) {
            assumed = self.first_guess(family, key);
        }
        let id = self.versions.begin(procedure, family, key, assumed, self.stack.frames.len());

        // A version has variables of its own, and leaves the caller's path as it was.
        let variables = std::mem::take(&mut self.heap.variables);
        let (path, trace) = (self.path, self.trace);
        self.path = Path { has_alternative: false, duplications: 0, ..path };
        let text = self.text_of(procedure, key.goal);
        let pushed = self.stack.push(procedure, family, key.clone(), text, self.path, trace);
        self.stack.frames.last_mut().expect("it has been pushed").is_case = is_case;
        let outcome = pushed.and_then(|()| self.drive_version(id));
        let frame = self.stack.pop();
        self.versions[id].trace = self.trace.since(trace);
        (self.heap.variables, self.path, self.trace) = (variables, path, trace);

        let is_made = outcome?;
        if is_made {
            self.versions.complete(id, &frame, &mut self.stack);
        }
        Ok(is_made)
    }

    /// Ground inputs mostly give ground results. A wrong guess costs a new try of all that lies in
    /// the loop, so a family that has had several goes by what those came to.
    fn first_guess(&self, family: Family, key: &Key) -> Option<Success> {
        let inputs = key.kinds.iter().filter(|&&kind| !matches!(kind, Kind::Fresh | Kind::Barrier));
        let kind = inputs.fold(Kind::Plain, |kind, &input| kind.join(input));
        match self.versions.flat_results.get(&family) {
            Some(&(count, found)) if count >= VARYING_EVIDENCE => {
                Some(Success::flat(key, kind.join(found)))
            }
            _ => (!carries_shapes(self.heap, key)).then(|| Success::flat(key, kind)),
        }
    }

    fn drive_version(&mut self, id: VersionId) -> Result<bool, Stop> {
        let (procedure, key) = (self.versions[id].procedure, self.versions[id].key.clone());
        let inputs = key.kinds.len() as Var;
        self.heap.declare(&key);
        let mut exits = Exits::new(key.fresh().map(Id::var).collect());
        let agenda = self.clauses(procedure, key.goal).into_iter().rev().collect();
        let body = self.drive(agenda, &mut exits)?;

        // What recursive calls assumed counts as one more answer, so that shapes only rise.
        let is_recursive = self.versions[id].is_recursive;
        let assumed = self.versions[id].success.clone().filter(|_| is_recursive);
        if let Some(assumed) = &assumed {
            exits.rows.push(self.row_of(assumed, inputs));
        }
        let code = if assumed.is_some() { &[] } else { &body[..] };
        let joined = (!exits.rows.is_empty()).then(|| join(self.heap, code, &exits.rows, inputs));
        let success = joined.as_ref().map(|joined| self.success_of(joined, inputs, is_recursive));

        if is_recursive && success != assumed {
            if let Some(success) = success {
                self.assume(id, success);
            }
            return Ok(false);
        }
        self.store(id, body, &joined.unwrap_or_default(), success)?;
        Ok(true)
    }

    /// Sets what recursive calls will assume in the next try.
    fn assume(&mut self, id: VersionId, mut success: Success) {
        let Version { procedure, family, .. } = self.versions[id];
        let key = self.versions[id].key.clone();

        // Returning a list's first cell apart from the rest would only slow the loop down.
        if success.has_open_list(self.heap, key.kinds.len() as Var) {
            let kind = success.holes.iter().fold(Kind::Plain, |kind, hole| kind.join(hole.0));
            success = Success::flat(&key, kind);
        }
        if success.is_flat() {
            let (count, kind) =
                self.versions.flat_results.entry(family).or_insert((0, Kind::Plain));
            *count += 1;
            *kind = success.holes.iter().fold(*kind, |kind, hole| kind.join(hole.0));
        }
        self.versions.assumptions.insert((procedure, key), success);
    }

    /// Gives a version its code, in which the key's variables come first and the holes next.
    fn store(
        &mut self,
        id: VersionId,
        mut body: Block,
        joined: &Joined,
        success: Option<Success>,
    ) -> Result<(), Stop> {
        joined.fill(&mut body);
        prune(self.heap, &mut body);

        let inputs = self.versions[id].key.kinds.len() as Var;
        let mut numbers: FxHashMap<Var, Var> = (0..inputs).zip(0..).collect();
        numbers.extend((joined.first_hole..).zip(inputs..).take(joined.holes.len()));
        code::substitute(self.heap, &mut body, &mut |variable| {
            let next = numbers.len() as Var;
            Id::var(*numbers.entry(variable).or_insert(next))
        });
        self.spend()?;

        let version = &mut self.versions[id];
        let results = success.iter().flat_map(|success| success.results(&version.key));
        version.parameters = version.key.inputs().chain(results).collect();
        version.variables = numbers.len() as u32;
        version.cuts_caller = cuts_outside(&body);
        version.ends_awake = ends_awake(&body);
        version.success = success;
        version.body = body;
        Ok(())
    }

    /// The clauses that may match a goal, renamed apart, as code.
    pub(super) fn clauses(&mut self, procedure: ProcedureId, goal: Id) -> Block {
        if let Some(code) = self.fused_clauses(procedure, goal) {
            return code;
        }
        if let Some(code) = self.clauses_of_group(procedure, goal) {
            return code;
        }
        let resolved = self.heap.resolve(goal);
        let candidates = self.program.procedures[procedure].candidates(self.heap, resolved);
        self.trace.note((procedure, &candidates));
        let rules = self.program.procedures[procedure].rules.clone();
        let barrier = self.heap.fresh();
        let alternatives = candidates.into_iter().map(|number| {
            let rule = &rules[number];
            let first = self.heap.allocate(rule.variables);
            let mut rename = |v: Var| if v == rule.barrier { barrier } else { Id::var(first + v) };
            let mut body = rule.body.clone();
            code::substitute(self.heap, &mut body, &mut rename);
            body.insert(0, Goal::unify(goal, self.heap.substitute(rule.head, &mut rename), false));
            body
        });
        vec![Goal::Mark(barrier), Goal::Or { alternatives: alternatives.collect(), clauses: true }]
    }

    fn row_of(&mut self, success: &Success, inputs: Var) -> Row {
        let first = self.heap.allocate(success.holes.len() as u32);
        let mut rename = |v: Var| Id::var(if v < inputs { v } else { v - inputs + first });
        let terms =
            success.pattern.iter().map(|&term| self.heap.substitute(term, &mut rename)).collect();
        let known = (0..inputs).map(|v| (v, (self.heap.slot(v).kind, Variety::Unknown)));
        Row {
            terms,
            variables: known.chain((first..).zip(success.holes.iter().copied())).collect(),
        }
    }

    fn success_of(&mut self, joined: &Joined, inputs: Var, is_recursive: bool) -> Success {
        let mut rename =
            |v: Var| Id::var(if v < inputs { v } else { v - joined.first_hole + inputs });
        let variety = |variety| if is_recursive { Variety::Unknown } else { variety };
        Success {
            pattern: joined
                .pattern
                .iter()
                .map(|&term| self.heap.substitute(term, &mut rename))
                .collect(),
            holes: joined.holes.iter().map(|hole| (hole.kind, variety(hole.variety))).collect(),
        }
    }
}

/// Whether the key has both results and partly known data, such as an environment. Only then
/// is a recursive version's success worth iterating for.
fn carries_shapes(terms: &Terms, key: &Key) -> bool {
    let mut pending = terms.args(key.goal).to_vec();
    let mut is_partial = false;
    for _ in 0..SHAPE_SEARCH {
        let Some(term) = pending.pop().filter(|_| !is_partial) else { break };
        if terms.is_compound(term) && !terms.is_ground(term) {
            let args = terms.args(term);
            let is_result =
                |arg: &Id| arg.as_var().is_some_and(|v| key.kinds[v as usize] == Kind::Fresh);
            let is_item = terms.is_cons(term) && !terms.is_cons(args[1]);
            is_partial = !is_item && !args.iter().any(is_result);
            pending.extend(args.iter());
        }
    }
    is_partial && key.fresh().next().is_some()
}
