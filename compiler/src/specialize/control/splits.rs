//! Which calls are split on the values of an unknown.
//!
//! A continuation, a closure or a return address is unknown where it is used, yet is one of the few
//! terms that the residual program builds for it. A version that needs it gets a case for each.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::specialize::program::ProcedureId;
use crate::specialize::terms::key::Key;
use crate::specialize::terms::{Functor, Id, Terms};
use crate::specialize::thresholds::VARYING_EVIDENCE;

/// Where a predicate needs a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Site {
    /// It matches an input against a pattern with this functor.
    Pattern(Functor),
    /// This argument is its program counter.
    Argument(usize),
}

#[derive(Clone, Default)]
pub struct Splits {
    sites: FxHashMap<ProcedureId, FxHashSet<Site>>,
    /// The predicates to which a value came from outside.
    refused: FxHashSet<ProcedureId>,
    is_given_up: bool,
    /// The first few constants that each argument has been.
    constants: FxHashMap<(ProcedureId, usize), Vec<Id>>,
    /// The arguments that are program counters, whether or not they can be split on.
    pub counters: FxHashSet<(ProcedureId, usize)>,
    /// Whether a case has given results that are not ground, from inputs that are.
    pub has_open_results: bool,
    /// The keys that splits have come to, each over the term `Goal-Input`.
    keys: FxHashMap<ProcedureId, Vec<Key>>,
}

impl Splits {
    /// Adds a site, and tells whether that is news.
    pub fn add(&mut self, procedure: ProcedureId, site: Site) -> bool {
        !self.is_given_up
            && !self.refused.contains(&procedure)
            && self.sites.entry(procedure).or_default().insert(site)
    }

    /// Notes an argument of a call. Tells whether it is unknown, and has been several constants.
    pub fn has_lost_constant(
        &mut self,
        terms: &Terms,
        argument: (ProcedureId, usize),
        value: Id,
    ) -> bool {
        if terms.is_compound(value) {
            return false;
        }
        let constants = self.constants.entry(argument).or_default();
        if !value.is_var() && constants.len() < VARYING_EVIDENCE && !constants.contains(&value) {
            constants.push(value);
        }
        value.is_var() && constants.len() == VARYING_EVIDENCE
    }

    pub fn sites(&self, procedure: ProcedureId) -> impl Iterator<Item = Site> {
        self.sites.get(&procedure).into_iter().flatten().copied()
    }

    pub fn is_empty(&self) -> bool {
        self.sites.is_empty()
    }

    pub fn refuse(&mut self, procedure: ProcedureId) {
        self.sites.remove(&procedure);
        self.refused.insert(procedure);
    }

    /// Makes no more splits, and tells whether there were any.
    pub fn give_up(&mut self) -> bool {
        let had_any = !self.is_empty();
        self.sites.clear();
        self.is_given_up |= had_any;
        had_any
    }

    /// The key that serves a split and all those like it, since each has every case.
    pub fn shared_key(&mut self, terms: &mut Terms, procedure: ProcedureId, key: Key) -> Key {
        let keys = self.keys.entry(procedure).or_default();
        for other in keys.iter_mut() {
            if let Some(general) = merge(terms, &key, other) {
                other.clone_from(&general);
                return general;
            }
        }
        keys.push(key.clone());
        key
    }
}

/// The key that covers two splits, if they are on the same place and for the same program
/// and state.
pub fn merge(terms: &mut Terms, key: &Key, other: &Key) -> Option<Key> {
    let [args, others] = [key, other].map(|key| terms.args(terms.args(key.goal)[0]));
    let is_program = |term: Id| {
        let is_name = matches!(terms.view(term), Some((_, []))) && !terms.is_nil(term);
        is_name || terms.is_literal(term) && terms.is_structured(term)
    };
    if args.iter().zip(others.iter()).any(|(&a, &b)| a != b && is_program(a) && is_program(b)) {
        return None;
    }

    let general = key.join(other, terms);
    let &[goal, input] = &*terms.args(general.goal) else { return None };
    terms.mentions(goal, input.as_var()?).then_some(general)
}
