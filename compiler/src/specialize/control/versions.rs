//! The memo table: specialized predicates, and how far each is from being final.

use std::ops::{Index, IndexMut};

use rustc_hash::FxHashMap;

use super::policy::Family;
use super::stack::{Frame, Stack};
use crate::specialize::code::{self, Block, VersionId};
use crate::specialize::program::ProcedureId;
use crate::specialize::terms::key::Key;
use crate::specialize::terms::kind::{Kind, Variety};
use crate::specialize::terms::{Id, Terms, Var};

/// What every answer of a version looks like.
#[derive(Clone, Debug, PartialEq)]
pub struct Success {
    /// The value of each fresh variable of the key. Holes are numbered after the key's variables.
    pub pattern: Vec<Id>,
    pub holes: Vec<(Kind, Variety)>,
}

impl Success {
    /// The shape that says only what kind each result is of.
    pub fn flat(key: &Key, kind: Kind) -> Success {
        let holes = (key.kinds.len() as Var..).take(key.fresh().count());
        let pattern: Vec<Id> = holes.map(Id::var).collect();
        Success { holes: vec![(kind, Variety::Unknown); pattern.len()], pattern }
    }

    pub fn is_flat(&self) -> bool {
        self.pattern.iter().all(|term| term.is_var())
    }

    /// Whether every result is a list of which only the first cell is known.
    pub fn has_open_list(&self, terms: &Terms, first_hole: Var) -> bool {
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
pub struct Version {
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
    /// Its body is a case for each value of one input: see [`super::splits`].
    pub is_split: bool,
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
pub enum State {
    /// Being made, by the frame at this depth.
    Active(usize),
    /// Made, but relying on what an active version assumes.
    Provisional,
    Final,
}

/// The versions of one pass.
#[derive(Default)]
pub struct Versions {
    all: Vec<Version>,
    by_key: FxHashMap<(ProcedureId, Key), VersionId>,
    /// The versions that are not final, oldest first.
    unsettled: Vec<VersionId>,
    /// The shape last found for a recursive key, from which the next try starts.
    pub assumptions: FxHashMap<(ProcedureId, Key), Success>,
    /// For each family, how many of those had no structure, and the kind that covers their results.
    pub flat_results: FxHashMap<Family, (usize, Kind)>,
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
    /// The number that the next version will have.
    pub fn next_id(&self) -> VersionId {
        self.all.len()
    }

    /// The version for exactly this key, if there is one that may be called.
    pub fn reuse(
        &mut self,
        procedure: ProcedureId,
        key: &Key,
        stack: &mut Stack,
    ) -> Option<VersionId> {
        let id = *self.by_key.get(&(procedure, key.clone()))?;
        match self[id].state {
            State::Final => return Some(id),
            State::Provisional => {}
            State::Active(depth) if !stack.frames[depth].is_loop_head() => return None,
            State::Active(_) => self[id].is_recursive = true,
        }
        stack.depend_on(id);
        Some(id)
    }

    /// Adds a version with no code yet, which the frame at `depth` is about to make.
    pub fn begin(
        &mut self,
        procedure: ProcedureId,
        family: Family,
        key: &Key,
        assumed: Option<Success>,
        depth: usize,
    ) -> VersionId {
        let id = self.next_id();
        self.all.push(Version {
            procedure,
            family,
            key: key.clone(),
            success: assumed,
            parameters: Vec::new(),
            body: Vec::new(),
            variables: 0,
            trace: 0,
            is_recursive: false,
            is_split: false,
            is_dispatch: false,
            cuts_caller: false,
            ends_awake: false,
            state: State::Active(depth),
        });
        self.by_key.insert((procedure, key.clone()), id);
        self.unsettled.push(id);
        id
    }

    /// Adds a version whose cases come later. It can be called at once, but no key leads to it.
    pub fn begin_split(
        &mut self,
        procedure: ProcedureId,
        family: Family,
        key: &Key,
        results: Kind,
    ) -> VersionId {
        let known = self.by_key.remove(&(procedure, key.clone()));
        let success = Success::flat(key, results);
        let id = self.begin(procedure, family, key, Some(success.clone()), 0);
        self.unsettled.pop();
        self.by_key.remove(&(procedure, key.clone()));
        self.by_key.extend(known.map(|known| ((procedure, key.clone()), known)));

        let version = &mut self[id];
        version.parameters = key.inputs().chain(success.results(key)).collect();
        version.variables = (key.kinds.len() + success.holes.len()) as u32 + 1;
        version.state = State::Final;
        (version.is_split, version.is_dispatch) = (true, true);
        (version.is_recursive, version.ends_awake) = (true, true);
        id
    }

    /// Notes that `frame`, now popped, has made its version. If that relies on no older one, it is
    /// final, and so are those made since.
    pub fn complete(&mut self, id: VersionId, frame: &Frame, stack: &mut Stack) {
        let version = &mut self[id];
        version.is_dispatch = frame.text.is_some()
            && !frame.leaves_text
            && !version.is_recursive
            && !code::selects_clauses(&version.body);
        version.state = State::Provisional;

        if frame.oldest_needed < id {
            return stack.depend_on(frame.oldest_needed);
        }
        while let Some(settled) = self.unsettled.pop_if(|other| *other >= id) {
            self[settled].state = State::Final;
        }
    }

    /// Forgets the versions from `first` on that are not final.
    pub fn discard_from(&mut self, first: VersionId) {
        while let Some(id) = self.unsettled.pop_if(|id| *id >= first) {
            self.all[id].body.clear();
            let slot = (self.all[id].procedure, self.all[id].key.clone());
            if self.by_key.get(&slot) == Some(&id) {
                self.by_key.remove(&slot);
            }
        }
    }
}
