//! Specialized predicates, and how one is made.
//!
//! As in Sahlin's Mixtus, every call gets a version of its own first, and the caller then decides
//! whether to inline it. A recursive version's results are found as a least fixed point.

use std::ops::{Index, IndexMut};

use rustc_hash::FxHashMap;

use super::code::{self, Block, Goal, VersionId};
use super::cuts::{cuts_outside, prune};
use super::drive::Exits;
use super::engine::{Engine, Stop};
use super::generalize::{Key, Row};
use super::join::Joined;
use super::kind::{Kind, Variety};
use super::program::ProcedureId;
use super::terms::{Id, Terms, Var};
use super::wake::ends_awake;
use super::whistle::Family;

const MOST_GUESSES: usize = 12;

/// What every answer of a version looks like.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Success {
    /// The value of each fresh variable of the key. Holes are numbered after the key's variables.
    pub pattern: Vec<Id>,
    pub holes: Vec<(Kind, Variety)>,
}

impl Success {
    /// The shape that says only what kind each result is of.
    fn flat(key: &Key, kind: Kind) -> Success {
        let holes = (key.kinds.len() as Var..).take(key.fresh().count());
        let pattern: Vec<Id> = holes.map(Id::var).collect();
        Success { holes: vec![(kind, Variety::Unknown); pattern.len()], pattern }
    }

    /// Whether every result is a list of which only the first cell is known.
    fn has_open_list(&self, terms: &Terms, first_hole: Var) -> bool {
        let is_hole = |term: Id| term.as_var().is_some_and(|variable| variable >= first_hole);
        let is_open = |&term: &Id| terms.is_cons(term) && is_hole(terms.args(term)[1]);
        self.pattern.iter().any(is_open)
            && self.pattern.iter().all(|term| is_open(term) || term.is_var())
    }

    /// The variables that are returned at run time.
    pub fn results(&self, key: &Key) -> impl Iterator<Item = Var> {
        let holes = (key.kinds.len() as Var..).zip(&self.holes);
        holes.filter(|(_, (kind, _))| *kind != Kind::Fresh).map(|(hole, _)| hole)
    }
}

/// A predicate, specialized for a set of calls.
pub(super) struct Version {
    pub procedure: ProcedureId,
    pub family: Family,
    pub key: Key,
    /// None if it never succeeds. While it is being made, this is what recursive calls assume.
    pub success: Option<Success>,
    /// The body's variables that a call supplies: the inputs, then the results.
    pub parameters: Vec<Var>,
    pub body: Block,
    /// How many variables the body has.
    pub variables: u32,
    /// A digest of the decisions that were taken in making it.
    pub trace: u64,
    /// A call was folded onto it while it was being made.
    pub is_recursive: bool,
    /// It does nothing but hand parts of its text to other versions.
    pub is_dispatch: bool,
    /// It cuts to a barrier that it is given.
    pub cuts_caller: bool,
    /// It wakes coroutines just before it returns.
    pub ends_awake: bool,
    pub state: State,
}

/// Progress, in the manner of Tarjan's algorithm for strongly connected components.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum State {
    /// Being made, by the frame at this depth.
    Active(usize),
    /// Made, but relying on what an active version assumes.
    Provisional,
    Final,
}

/// The versions of one pass.
#[derive(Default)]
pub(super) struct Versions {
    pub all: Vec<Version>,
    by_key: FxHashMap<(ProcedureId, Key), VersionId>,
    /// The versions that are not final, oldest first.
    unsettled: Vec<VersionId>,
    /// The shape last found for a recursive key, from which the next try starts.
    assumptions: FxHashMap<(ProcedureId, Key), Success>,
}

impl Index<VersionId> for Versions {
    type Output = Version;

    fn index(&self, id: VersionId) -> &Version {
        &self.all[id]
    }
}

impl IndexMut<VersionId> for Versions {
    fn index_mut(&mut self, id: VersionId) -> &mut Version {
        &mut self.all[id]
    }
}

impl Versions {
    pub fn find(&self, procedure: ProcedureId, key: &Key) -> Option<VersionId> {
        self.by_key.get(&(procedure, key.clone())).copied()
    }

    /// Forgets the versions from `first` on that are not final.
    fn discard_from(&mut self, first: VersionId) {
        while let Some(id) = self.unsettled.pop_if(|id| *id >= first) {
            self.all[id].body.clear();
            let slot = (self.all[id].procedure, self.all[id].key.clone());
            if self.by_key.get(&slot) == Some(&id) {
                self.by_key.remove(&slot);
            }
        }
    }
}

impl Engine<'_> {
    /// Makes the version for a key, or for a more general one if the whistle blows.
    pub fn make_version(
        &mut self,
        procedure: ProcedureId,
        family: Family,
        mut key: Key,
    ) -> Result<VersionId, Stop> {
        let depth = self.stack.frames.len();
        loop {
            let id = self.versions.all.len();
            match self.try_version(procedure, family, &key) {
                Ok(true) => return Ok(id),
                Ok(false) => self.versions.discard_from(id),
                Err(Stop::Restart { depth: target, key: general }) if target == depth => {
                    self.versions.discard_from(id);
                    self.policy.widened.insert((procedure, key), general.clone());
                    key = general;
                    if let Some(existing) = self.reuse(procedure, &key) {
                        return Ok(existing);
                    }
                }
                Err(stop) => return Err(stop),
            }
        }
    }

    /// The version for exactly this key, if there is one that may be called.
    pub fn reuse(&mut self, procedure: ProcedureId, key: &Key) -> Option<VersionId> {
        let id = self.versions.find(procedure, key)?;
        match self.versions[id].state {
            State::Final => return Some(id),
            State::Provisional => {}
            State::Active(depth) if !self.stack.frames[depth].is_loop_head() => return None,
            State::Active(_) => self.versions[id].is_recursive = true,
        }
        if let Some(caller) = self.stack.frames.last_mut() {
            caller.oldest_needed = caller.oldest_needed.min(id);
        }
        Some(id)
    }

    /// Drives a key's clauses. False if recursive calls assumed too much of their results.
    fn try_version(
        &mut self,
        procedure: ProcedureId,
        family: Family,
        key: &Key,
    ) -> Result<bool, Stop> {
        let id = self.versions.all.len();
        let slot = (procedure, key.clone());
        let assumed = self.versions.assumptions.get(&slot).cloned();
        let assumed =
            assumed.or_else(|| (!self.carries_shapes(key)).then(|| self.first_guess(key)));
        self.versions.all.push(Version {
            procedure,
            family,
            key: key.clone(),
            success: assumed,
            parameters: Vec::new(),
            body: Vec::new(),
            variables: 0,
            trace: 0,
            is_recursive: false,
            is_dispatch: false,
            cuts_caller: false,
            ends_awake: false,
            state: State::Active(self.stack.frames.len()),
        });
        self.versions.by_key.insert(slot, id);
        self.versions.unsettled.push(id);

        let outer = (std::mem::take(&mut self.heap.variables), self.path, self.trace);
        (self.path.has_alternative, self.path.spreads) = (false, 0);
        let outcome = self.enter(id).and_then(|()| self.drive_version(id));
        let frame = self.stack.pop();
        let version = &mut self.versions[id];
        version.trace = self.trace.wrapping_sub(outer.2);
        (self.heap.variables, self.path, self.trace) = outer;
        if !outcome? {
            return Ok(false);
        }
        version.is_dispatch = frame.text.is_some()
            && !frame.leaves_text
            && !version.is_recursive
            && !code::selects_clauses(&version.body);
        version.state = State::Provisional;
        if frame.oldest_needed >= id {
            while let Some(settled) = self.versions.unsettled.pop_if(|other| *other >= id) {
                self.versions[settled].state = State::Final;
            }
        } else if let Some(caller) = self.stack.frames.last_mut() {
            caller.oldest_needed = caller.oldest_needed.min(frame.oldest_needed);
        }
        Ok(true)
    }

    /// Ground inputs mostly give ground results. Each wrong guess costs a new try, so there is a
    /// limit to them.
    fn first_guess(&self, key: &Key) -> Success {
        let inputs = key.kinds.iter().filter(|&&kind| !matches!(kind, Kind::Fresh | Kind::Barrier));
        let kind = inputs.fold(Kind::Plain, |kind, &input| kind.join(input));
        Success::flat(
            key,
            if self.versions.assumptions.len() < MOST_GUESSES { kind } else { Kind::Any },
        )
    }

    /// Whether the key has both results and partly known data, such as an environment. Only then
    /// is a recursive version's success worth iterating for.
    fn carries_shapes(&self, key: &Key) -> bool {
        let mut pending = self.heap.args(key.goal).to_vec();
        let mut is_partial = false;
        for _ in 0..64 {
            let Some(term) = pending.pop().filter(|_| !is_partial) else { break };
            if self.heap.is_compound(term) && !self.heap.is_ground(term) {
                let args = self.heap.args(term);
                let is_result =
                    |arg: &Id| arg.as_var().is_some_and(|v| key.kinds[v as usize] == Kind::Fresh);
                let is_item = self.heap.is_cons(term) && !self.heap.is_cons(args[1]);
                is_partial = !is_item && !args.iter().any(is_result);
                pending.extend(args.iter());
            }
        }
        is_partial && key.fresh().next().is_some()
    }

    fn drive_version(&mut self, id: VersionId) -> Result<bool, Stop> {
        let (procedure, key) = (self.versions[id].procedure, self.versions[id].key.clone());
        let inputs = key.kinds.len() as Var;
        self.heap.allocate(inputs);
        for (variable, &kind) in (0..).zip(key.kinds.iter()) {
            self.heap.update(variable, |slot| slot.kind = kind);
        }
        let mut exits = Exits::new(key.fresh().map(Id::var).collect());
        let agenda = self.clauses(procedure, key.goal).into_iter().rev().collect();
        let mut body = self.drive(agenda, &mut exits)?;

        let version = &self.versions[id];
        let assumed = version.success.clone().filter(|_| version.is_recursive);
        if let Some(assumed) = &assumed {
            exits.rows.push(self.row_of(assumed, inputs));
        }
        let joined = (!exits.rows.is_empty())
            .then(|| self.join(if assumed.is_some() { &[] } else { &body }, &exits.rows, inputs));
        let success = joined
            .as_ref()
            .map(|joined| self.success_of(joined, inputs, self.versions[id].is_recursive));
        if self.versions[id].is_recursive && success != assumed {
            // Returning a list's first cell apart from the rest would only slow the loop down.
            let success = success.map(|success| {
                if success.has_open_list(&self.heap, inputs) {
                    Success::flat(
                        &key,
                        success.holes.iter().fold(Kind::Plain, |kind, hole| kind.join(hole.0)),
                    )
                } else {
                    success
                }
            });
            self.versions.assumptions.extend(success.map(|success| ((procedure, key), success)));
            return Ok(false);
        }
        let joined = joined.unwrap_or_default();
        joined.fill(&mut body);
        prune(&self.heap, &mut body);

        let mut numbers: FxHashMap<Var, Var> = (0..inputs).zip(0..).collect();
        numbers.extend((joined.first_hole..).zip(inputs..).take(joined.holes.len()));
        code::substitute(&mut self.heap, &mut body, &mut |variable| {
            let next = numbers.len() as Var;
            Id::var(*numbers.entry(variable).or_insert(next))
        });
        self.spend()?;
        let version = &mut self.versions[id];
        version.parameters =
            key.inputs().chain(success.iter().flat_map(|s| s.results(&key))).collect();
        (version.cuts_caller, version.ends_awake) = (cuts_outside(&body), ends_awake(&body));
        (version.success, version.body, version.variables) = (success, body, numbers.len() as u32);
        Ok(true)
    }

    /// The clauses that may match a goal, renamed apart, as code.
    pub fn clauses(&mut self, procedure: ProcedureId, goal: Id) -> Block {
        if let Some(code) = self.fused_clauses(procedure, goal) {
            return code;
        }
        let resolved = self.heap.resolve(goal);
        let candidates = self.program.procedures[procedure].candidates(&self.heap, resolved);
        self.note((procedure, &candidates));
        let rules = self.program.procedures[procedure].rules.clone();
        let barrier = self.heap.fresh();
        let alternatives = candidates.into_iter().map(|number| {
            let rule = &rules[number];
            let first = self.heap.allocate(rule.variables);
            let mut rename = |v: Var| if v == rule.barrier { barrier } else { Id::var(first + v) };
            let mut body = rule.body.clone();
            code::substitute(&mut self.heap, &mut body, &mut rename);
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
