//! Versions that have a case for each value that can reach one of their inputs.
//!
//! Such a version is called before its cases are known. Once the entries have been driven, the
//! [`Values`] of the code so far say which cases it needs. Their code may build further values.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Driver, Exits};
use crate::specialize::code::cases::Cases;
use crate::specialize::code::join::Joined;
use crate::specialize::code::values::{ClassId, Exposure, Owner, Values};
use crate::specialize::code::{self, Block, Effect, Goal, Scope, VersionId};
use crate::specialize::control::path::Path;
use crate::specialize::control::policy::Family;
use crate::specialize::control::splits::{Site, merge};
use crate::specialize::control::stack::Stop;
use crate::specialize::control::versions::Versions;
use crate::specialize::evaluate::Flow;
use crate::specialize::program::ProcedureId;
use crate::specialize::terms::generalize::Hole;
use crate::specialize::terms::heap::Variables;
use crate::specialize::terms::key::Key;
use crate::specialize::terms::kind::{Kind, Variety};
use crate::specialize::terms::{Id, Terms, Var};
use crate::specialize::thresholds::FEW_ANSWERS;

/// A version that is split.
pub struct Split {
    pub version: VersionId,
    pub input: Var,
    cases: Cases,
    /// Its key, over the term `Goal-Input`.
    key: Key,
    /// A more general split, to which it leaves all its cases.
    successor: Option<VersionId>,
    /// The code for each pattern, unless another has replaced that.
    alternatives: Vec<Option<Block>>,
    /// The code for constants that are worked out at run time, or for calling the successor.
    otherwise: Option<Block>,
    /// The class when it was last read, and how many terms it had.
    read: (ClassId, usize),
}

/// The splits of one pass.
#[derive(Default)]
pub struct SplitVersions {
    pub all: Vec<Split>,
    /// The positions of those that may be merged.
    shared: Vec<usize>,
    by_key: FxHashMap<(ProcedureId, Key), VersionId>,
}

/// The values of the code that some entries reach.
#[derive(Default)]
pub struct Reached {
    pub values: Values,
    pub versions: FxHashSet<VersionId>,
}

impl Reached {
    /// Adds some code, and the versions that it leads to.
    pub fn add(&mut self, terms: &mut Terms, versions: &Versions, owner: Owner, block: &[Goal]) {
        let mut pending = vec![(owner, block)];
        while let Some((owner, block)) = pending.pop() {
            self.values.add(terms, owner, block, &mut |id| {
                let version = &versions[id];
                if self.versions.insert(id) && !version.is_split {
                    pending.push((Owner::Version(id), &version.body));
                }
                (version.parameters.clone(), version.key.inputs().count())
            });
        }
    }
}

impl Driver<'_, '_> {
    /// Stops if the newest call has just matched an input that it is to be split on.
    pub(super) fn check_match(&self, equations: &[Goal]) -> Result<(), Stop> {
        let Some(frame) = self.stack.frames.last() else { return Ok(()) };
        if self.policy.splits.is_empty() || frame.key.kinds.contains(&Kind::Barrier) {
            return Ok(());
        }

        for goal in equations {
            let Goal::Unify { pairs, .. } = goal else { continue };
            for &(subject, pattern) in pairs {
                let input = subject.as_var().filter(|&own| (own as usize) < frame.key.kinds.len());
                let site = self.heap.functor(pattern).map(Site::Pattern);
                if let Some(input) = input
                    && self.policy.splits.sites(frame.procedure).any(|own| Some(own) == site)
                {
                    return Err(Stop::Split(input));
                }
            }
        }
        Ok(())
    }

    /// The input that is a key's program counter, if it is unknown and to be split on.
    pub(super) fn unknown_counter(&mut self, family: Family, key: &Key) -> Option<Var> {
        let procedure = self.policy.procedure_of(family);
        let own = &self.program.procedures[procedure];
        if own.scope == Scope::Library || own.is_facts || own.is_general || own.hint.is_some() {
            return None;
        }

        let mut found = None;
        for (position, &arg) in self.heap.args(key.goal).iter().enumerate() {
            let splits = &mut self.policy.splits;
            let is_lost = splits.has_lost_constant(self.heap, (procedure, position), arg);
            let input = arg.as_var().filter(|&own| key.kinds[own as usize] != Kind::Fresh);
            if !is_lost || input.is_none() || key.kinds.contains(&Kind::Barrier) {
                continue;
            }

            let knew_it = |depth: usize| {
                self.heap.is_atomic(self.heap.args(self.stack.frames[depth].key.goal)[position])
            };
            if self.stack.ancestors(family).next().is_some_and(knew_it)
                && !self.policy.varying.is_counter(family, position)
                && self.program.fetches_by(self.heap, procedure, position)
            {
                splits.counters.insert((procedure, position));
                splits.add(procedure, Site::Argument(position));
            }
            if splits.sites(procedure).any(|site| site == Site::Argument(position)) {
                found = found.or(input);
            }
        }
        found
    }

    /// The version that serves a key by cases on an input. One that refines a case must keep all
    /// that it knows, or two splits could send a call back and forth.
    pub(super) fn split(
        &mut self,
        procedure: ProcedureId,
        key: &Key,
        input: Var,
        is_exact: bool,
    ) -> VersionId {
        let goal = self.heap.named("-", &[key.goal, Id::var(input)]);
        let mut key = Key { goal, kinds: key.kinds.clone() };
        if !is_exact {
            key = self.policy.splits.shared_key(self.heap, procedure, key);
        }
        if let Some(&known) = self.splits.by_key.get(&(procedure, key.clone())) {
            return known;
        }

        let (goal, input) = (self.heap.args(key.goal)[0], self.heap.args(key.goal)[1]);
        let call = Key { goal, kinds: key.kinds.clone() };
        let is_ground = call.inputs().all(|own| call.kinds[own as usize].is_ground());
        let is_ground = is_ground && !self.policy.splits.has_open_results;
        let family = self.family(procedure, &call);
        let results = if is_ground { Kind::Ground } else { Kind::Any };
        let version = self.versions.begin_split(procedure, family, &call, results);

        if !is_exact {
            for &number in &self.splits.shared {
                let older = &mut self.splits.all[number];
                if self.versions[older.version].procedure == procedure
                    && older.successor.is_none()
                    && merge(self.heap, &older.key, &key).as_ref() == Some(&key)
                {
                    (older.successor, older.otherwise) = (Some(version), None);
                    self.policy.is_unsettled = true;
                }
            }
            self.splits.shared.push(self.splits.all.len());
        }
        self.splits.by_key.insert((procedure, key.clone()), version);
        self.splits.all.push(Split {
            version,
            input: input.as_var().expect("a split is on a variable"),
            cases: Cases::default(),
            key,
            successor: None,
            alternatives: Vec::new(),
            otherwise: None,
            read: (ClassId::MAX, 0),
        });
        version
    }

    /// Gives each split that is reached a case for each value, until there are no new ones.
    pub fn complete_splits(&mut self, reached: &mut Reached) -> Result<(), Stop> {
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for number in 0..self.splits.all.len() {
                if reached.versions.contains(&self.splits.all[number].version) {
                    has_grown |= self.extend_split(number, reached)?;
                }
            }
        }

        for split in &self.splits.all {
            let cases = split.alternatives.iter().flatten().filter(|_| split.successor.is_none());
            let mut alternatives: Vec<Block> = cases.chain(&split.otherwise).cloned().collect();
            let version = &mut self.versions[split.version];

            // Later passes see for themselves that a few patterns of a ground term exclude each other.
            let is_ground = version.key.kinds[split.input as usize].is_ground();
            if is_ground && split.otherwise.is_none() && alternatives.len() <= FEW_ANSWERS {
                let cut = Goal::Cut(barrier(&version.key));
                alternatives.iter_mut().for_each(|case| case.retain(|goal| *goal != cut));
            }
            version.body =
                vec![Goal::Mark(barrier(&version.key)), Goal::Or { alternatives, clauses: true }];
        }
        Ok(())
    }

    /// Adds the cases that a split lacks, and tells whether there were any.
    fn extend_split(&mut self, number: usize, reached: &mut Reached) -> Result<bool, Stop> {
        let Split { version, input, successor, .. } = self.splits.all[number];
        let class = reached.values.define(Owner::Version(version), input);
        if reached.values.get(class).exposure == Exposure::Foreign {
            self.policy.splits.refuse(self.versions[version].procedure);
            return Err(Stop::Refuted);
        }

        let wants_otherwise = successor.is_some() || reached.values.get(class).has_constants;
        if wants_otherwise && self.splits.all[number].otherwise.is_none() {
            self.splits.all[number].otherwise = Some(self.case(number, None, reached)?);
            return Ok(true);
        }
        if successor.is_some() {
            return Ok(false);
        }

        let built = &reached.values.get(class).built;
        let (last_class, count) =
            std::mem::replace(&mut self.splits.all[number].read, (class, built.len()));
        let new = built[if last_class == class { count } else { 0 }..].to_vec();
        for &term in &new {
            self.spend()?;
            let class = reached.values.find(class);
            let split = &mut self.splits.all[number];
            let Some(case) = split.cases.add(self.heap, &reached.values, class, term) else {
                continue;
            };
            case.replaces.iter().for_each(|&older| split.alternatives[older] = None);

            let code = self.case(number, Some(case.pattern), reached)?;
            let is_void = |goal: &Goal| {
                matches!(goal, Goal::Unify { .. } | Goal::Cut(_) | Goal::Wake) || goal.is_fail()
            };
            let fails = code.len() <= 3
                && code.last().is_some_and(Goal::is_fail)
                && code.iter().all(is_void);
            self.splits.all[number].alternatives.push((!fails).then_some(code));
        }
        Ok(!new.is_empty())
    }

    /// The code of a split for the values that match a pattern, or for the rest.
    fn case(
        &mut self,
        number: usize,
        pattern: Option<Id>,
        reached: &mut Reached,
    ) -> Result<Block, Stop> {
        let Split { version, input, successor, .. } = self.splits.all[number];
        let (procedure, key) =
            (self.versions[version].procedure, self.versions[version].key.clone());
        self.heap.variables = Variables::default();
        self.path = Path::default();
        self.heap.declare(&key);
        let first_hole = self.heap.allocate(key.fresh().count() as u32 + 1);
        let first_local = self.heap.next_var();

        let (mut code, subject) = (Vec::new(), Id::var(input));
        match pattern {
            Some(pattern) => {
                let count = count_holes(self.heap, pattern);
                let mut holes = self.heap.allocate(count)..;
                let pattern =
                    self.heap.substitute(pattern, &mut |_| Id::var(holes.next().unwrap_or(0)));
                if !self.evaluator().unify(&[(subject, pattern)], false, &mut code) {
                    return Ok(vec![Goal::FAIL]);
                }
                code.push(Goal::Cut(barrier(&key)));
            }
            None if successor.is_none() && !key.kinds[input as usize].is(Kind::Atomic) => {
                code.push(Goal::Named(
                    self.heap.named("atomic", &[subject]),
                    Scope::Library,
                    Effect::None,
                ));
                self.heap.update(input, |slot| slot.kind = Kind::Atomic);
            }
            None => {}
        }

        let callee = match successor {
            Some(successor) => successor,
            None => self.case_version(procedure, key.goal)?,
        };
        let (mut agenda, mut exits) = (Vec::new(), Exits::new(key.fresh().map(Id::var).collect()));
        match self.apply(callee, key.goal, &mut agenda, &mut code) {
            Flow::Continues => code.extend(self.drive(agenda, &mut exits)?),
            _ => code.push(Goal::FAIL),
        }
        self.return_results(version, &exits, first_hole, &mut code)?;

        // Each case has variables of its own.
        let offset = self.versions[version].variables.max(first_local) - first_local;
        self.versions[version].variables = self.heap.next_var() + offset;
        let mut rename = |own: Var| Id::var(if own < first_local { own } else { own + offset });
        code::substitute(self.heap, &mut code, &mut rename);
        reached.add(self.heap, &self.versions, Owner::Version(version), &code);
        Ok(code)
    }

    /// The version for exactly this goal, which no other call shares.
    fn case_version(&mut self, procedure: ProcedureId, goal: Id) -> Result<VersionId, Stop> {
        let key = self.heap.key(goal);
        if let Some(known) = self.versions.reuse(procedure, &key, &mut self.stack) {
            return Ok(known);
        }
        let family = self.family(procedure, &key);
        let id = self.make_version(procedure, family, key, true)?;
        self.versions[id].is_dispatch = true;
        Ok(id)
    }

    /// Makes a case yield its results, which must be of the kind that callers have counted on.
    fn return_results(
        &mut self,
        version: VersionId,
        exits: &Exits,
        first_hole: Var,
        code: &mut Block,
    ) -> Result<(), Stop> {
        let promised = self.versions[version].success.iter().flat_map(|success| &success.holes);
        let mut holes = Vec::new();
        for (at, &(kind, _)) in promised.enumerate() {
            if !exits.rows.iter().all(|row| row.kind(self.heap, row.terms[at]).is(kind)) {
                self.policy.splits.has_open_results = true;
                return Err(Stop::Refuted);
            }
            let column = exits.rows.iter().map(|row| row.terms[at]).collect();
            holes.push(Hole { column, kind, variety: Variety::Unknown });
        }
        Joined { pattern: Vec::new(), first_hole, holes }.fill(code);
        Ok(())
    }
}

/// The variable after a split's inputs and results.
fn barrier(key: &Key) -> Id {
    Id::var((key.kinds.len() + key.fresh().count()) as Var)
}

fn count_holes(terms: &Terms, pattern: Id) -> u32 {
    let mut count = 0;
    terms.each_var(pattern, &mut |_| count += 1);
    count
}
