//! Lists that record how a call was reached: ancestors, visited nodes, bindings so far.
//!
//! Such a list need never repeat along one path, so the whistle stays silent while every path gets
//! versions of its own. When several kept versions differ only in such lists, these are forgotten.

use rustc_hash::FxHashMap;

use super::engine::Engine;
use super::generalize::Key;
use super::program::ProcedureId;
use super::report::Reason;
use super::selectors::Selector;
use super::terms::Id;

/// The goals of kept versions, by what is left of them without their computed lists.
pub(super) type Crowds = FxHashMap<(ProcedureId, Id), Vec<Id>>;

/// How many versions make a crowd.
const CROWD: usize = 4;

impl Engine<'_> {
    /// Counts a kept version.
    pub fn join_crowd(&mut self, procedure: ProcedureId, key: &Key) {
        let Some(rest) = self.without_lists(procedure, key, &|_| true) else { return };
        let members = self.policy.crowds.entry((procedure, rest.goal)).or_default();
        if members.len() < CROWD && !members.contains(&key.goal) {
            members.push(key.goal);
            self.policy.is_unsettled |= members.len() == CROWD;
        }
    }

    /// The key without the lists in which the members of its crowd differ.
    pub fn apart_from_crowd(&mut self, procedure: ProcedureId, key: Key) -> Key {
        let Some(rest) = self.without_lists(procedure, &key, &|_| true) else { return key };
        let Some(members) = self
            .policy
            .crowds
            .get(&(procedure, rest.goal))
            .filter(|members| members.len() == CROWD)
        else {
            return key;
        };
        let sizes: Vec<Vec<u32>> = members
            .iter()
            .map(|&goal| self.heap.args(goal).iter().map(|&arg| self.heap.size(arg)).collect())
            .collect();
        let varies = |at: usize| sizes.iter().any(|member| member[at] != sizes[0][at]);
        let general = self.without_lists(procedure, &key, &varies).unwrap_or_else(|| key.clone());
        self.policy.record(procedure, key.goal, general.goal, Reason::Crowded);
        general
    }

    /// Forgets the chosen arguments that are computed lists, other than the one that is scanned
    /// first. None if that one is unknown, or there are no such lists.
    fn without_lists(
        &mut self,
        procedure: ProcedureId,
        key: &Key,
        is_chosen: &dyn Fn(usize) -> bool,
    ) -> Option<Key> {
        let mut args = self.heap.args(key.goal).to_vec();
        let first = self.program.procedures[procedure]
            .selectors
            .iter()
            .position(|&s| s >= Selector::Scanned);
        let first = first.filter(|&first| !args[first].is_var())?;
        let mut is_changed = false;
        for (_, arg) in args.iter_mut().enumerate().filter(|&(at, _)| at != first && is_chosen(at))
        {
            let is_computed =
                self.heap.is_nil(*arg) || self.heap.is_cons(*arg) && !self.heap.is_literal(*arg);
            if is_computed && !super::policy::is_read_ahead(&self.heap, key.goal, *arg) {
                (*arg, is_changed) = (Id::var(0), true);
            }
        }
        is_changed.then(|| {
            let shape = self.heap.rebuild(key.goal, &args);
            key.cut_to(shape, &mut self.heap)
        })
    }
}
