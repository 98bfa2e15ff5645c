//! Accumulators: lists that record how a call was reached: ancestors, visited nodes, bindings so far.
//!
//! Such a list need never repeat along one path, so the whistle stays silent while every path gets
//! versions of its own. When several versions differ only in such lists, these are forgotten.

use super::abstraction::{Abstraction, is_read_ahead};
use super::policy::Reason;
use crate::specialize::program::ProcedureId;
use crate::specialize::program::selectors::Selector;
use crate::specialize::terms::Id;
use crate::specialize::terms::key::Key;
use crate::specialize::thresholds::VARYING_EVIDENCE;

impl Abstraction<'_> {
    /// Counts a memoized version.
    pub fn count_accumulators(&mut self, procedure: ProcedureId, key: &Key) {
        let Some(rest) = self.without_lists(procedure, key, &|_| true) else { return };
        let members = self.policy.accumulators.entry((procedure, rest.goal)).or_default();
        if members.len() < VARYING_EVIDENCE && !members.contains(&key.goal) {
            members.push(key.goal);
            self.policy.is_unsettled |= members.len() == VARYING_EVIDENCE;
        }
    }

    /// The key without the lists in which enough memoized versions like it differ.
    pub(super) fn without_accumulators(&mut self, procedure: ProcedureId, key: Key) -> Key {
        let Some(rest) = self.without_lists(procedure, &key, &|_| true) else { return key };
        let Some(members) = self
            .policy
            .accumulators
            .get(&(procedure, rest.goal))
            .filter(|members| members.len() == VARYING_EVIDENCE)
        else {
            return key;
        };
        let sizes: Vec<Vec<u32>> = members
            .iter()
            .map(|&goal| self.terms.args(goal).iter().map(|&arg| self.terms.size(arg)).collect())
            .collect();
        let varies = |at: usize| sizes.iter().any(|member| member[at] != sizes[0][at]);
        let general = self.without_lists(procedure, &key, &varies).unwrap_or_else(|| key.clone());
        self.policy.record(procedure, key.goal, general.goal, Reason::Accumulates);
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
        let mut args = self.terms.args(key.goal).to_vec();
        let first = self.program.procedures[procedure]
            .selectors
            .iter()
            .position(|&s| s >= Selector::Scanned);
        let first = first.filter(|&first| !args[first].is_var())?;
        let mut is_changed = false;
        for (_, arg) in args.iter_mut().enumerate().filter(|&(at, _)| at != first && is_chosen(at))
        {
            let is_computed =
                self.terms.is_nil(*arg) || self.terms.is_cons(*arg) && !self.terms.is_literal(*arg);
            if is_computed && !is_read_ahead(self.terms, key.goal, *arg) {
                (*arg, is_changed) = (Id::var(0), true);
            }
        }
        is_changed.then(|| {
            let shape = self.terms.rebuild(key.goal, &args);
            key.cut_to(shape, self.terms)
        })
    }
}
