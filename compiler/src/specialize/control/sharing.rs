//! Which calls share a version.
//!
//! Two calls that overlap share one, unless that would lose data that looks like a program. So a
//! predicate is not copied for each constant that it is called with, while an interpreter is
//! copied for each piece of its text.

use super::abstraction::{Abstraction, holds_text, is_read_ahead};
use super::path::Path;
use super::policy::{Family, Reason};
use super::stack::Stop;
use crate::specialize::code::Scope;
use crate::specialize::program::{Callee, ProcedureId};
use crate::specialize::terms::embedding::overlaps;
use crate::specialize::terms::key::Key;
use crate::specialize::terms::kind::Kind;
use crate::specialize::terms::{Id, Terms};
use crate::specialize::thresholds::FOLDING_ANCESTORS;

impl Abstraction<'_> {
    /// The key of an active call that this one should be folded onto. If none covers it but one
    /// nearly does, that one starts again.
    pub fn merge_with_ancestor(
        &mut self,
        family: Family,
        key: &Key,
        path: Path,
    ) -> Result<Option<Key>, Stop> {
        let ancestors: Vec<usize> = self.stack.ancestors(family).take(FOLDING_ANCESTORS).collect();
        for depth in ancestors {
            let frame = &self.stack.frames[depth];
            let is_unrolling =
                path.choices == frame.path.choices && !self.policy.is_monovariant(family);
            if !frame.is_loop_head() || is_unrolling {
                continue;
            }
            let (procedure, other) = (frame.procedure, frame.key.clone());
            if let Some(general) = self.merged(procedure, family, key, &other) {
                return if general == other {
                    Ok(Some(general))
                } else {
                    Err(Stop::Restart { depth, key: general })
                };
            }
        }
        Ok(None)
    }

    /// The key of a memoized version that should serve this call too, widened if need be.
    pub fn merge_with_memoized(
        &mut self,
        procedure: ProcedureId,
        family: Family,
        key: &Key,
    ) -> Option<Key> {
        let mut memoized = std::mem::take(self.policy.memoized.get_mut(&family)?);
        let candidates = if self.policy.is_monovariant(family) {
            memoized.positions()
        } else {
            let kept = self.never_merged(procedure, family, key.goal);
            memoized.candidates(self.terms, kept)
        };

        let mut general: Option<Key> = None;
        for position in candidates {
            let (so_far, other) = (general.as_ref().unwrap_or(key), memoized.get(position));
            let Some(merged) = self.merged(procedure, family, so_far, other) else { continue };
            if merged != *other {
                memoized.remove(position);
                self.policy.is_unsettled = true;
            }
            general = Some(merged);
        }
        self.policy.memoized.insert(family, memoized);
        general.inspect(|general| self.policy.memoize(self.terms, family, general))
    }

    /// What a goal must have in common with another, for them to share a version.
    fn never_merged(&mut self, procedure: ProcedureId, family: Family, goal: Id) -> Id {
        if !self.policy.merged.contains(&family) {
            return goal;
        }
        let mut args = self.terms.args(goal).to_vec();
        for (position, arg) in args.iter_mut().enumerate() {
            if !self.policy.splits.counters.contains(&(procedure, position)) {
                *arg = Id::var(0);
            }
        }
        self.terms.rebuild(goal, &args)
    }

    fn merged(
        &mut self,
        procedure: ProcedureId,
        family: Family,
        key: &Key,
        other: &Key,
    ) -> Option<Key> {
        if key == other {
            return Some(key.clone());
        }
        let reason = if self.policy.is_monovariant(family) {
            Reason::Budget
        } else if self.policy.merged.contains(&family) {
            Reason::Unused
        } else if overlaps(self.terms, key.goal, other.goal) {
            Reason::Overlaps
        } else {
            return None;
        };
        let [args, others] = [key, other].map(|key| self.terms.args(key.goal));
        let loses_counter = |&(own, at): &(ProcedureId, usize)| {
            own == procedure
                && args[at] != others[at]
                && !(args[at].is_var() && others[at].is_var())
        };
        if reason != Reason::Budget && self.policy.splits.counters.iter().any(loses_counter) {
            return None;
        }
        if !self.has_same_goals(procedure, key.goal, other.goal) {
            return None;
        }

        let general = key.join(other, self.terms);
        let loses = |key: &Key| loses_program(self.terms, key, &general);
        let reads_ahead = |key: &Key| {
            self.terms
                .args(key.goal)
                .iter()
                .any(|&arg| self.terms.is_cons(arg) && is_read_ahead(self.terms, key.goal, arg))
        };
        let is_guarded = reason == Reason::Overlaps
            || reason == Reason::Unused && (reads_ahead(key) || reads_ahead(other));
        if is_guarded && (loses(key) || loses(other)) {
            return None;
        }

        for goal in [key.goal, other.goal] {
            self.policy.record(procedure, goal, general.goal, reason);
        }
        Some(general)
    }

    /// Whether two calls' selectors hold the same goals, leaving aside those goals' data. No
    /// budget is worth bringing an interpreter back.
    fn has_same_goals(&self, procedure: ProcedureId, left: Id, right: Id) -> bool {
        let (lefts, rights) = (self.terms.args(left), self.terms.args(right));
        let selectors = self.program.procedures[procedure].selectors.iter().enumerate();
        selectors
            .filter(|(_, selector)| **selector >= self.policy.least_selector())
            .all(|(at, _)| self.is_same_goal(lefts[at], rights[at]))
    }

    fn is_same_goal(&self, left: Id, right: Id) -> bool {
        let (Some((name, lefts)), Some((_, rights))) =
            (self.terms.view(left), self.terms.view(right))
        else {
            return self.terms.view(left).is_none() && self.terms.view(right).is_none();
        };
        if left == right || self.terms.functor(left) != self.terms.functor(right) {
            return left == right;
        }
        let parts: &[usize] = match (name, lefts.len()) {
            ("," | ";" | "->" | "*->", 2) => &[0, 1],
            ("\\+", 1) | ("call", 1..) => &[0],
            ("findall", 3) => &[1],
            ("catch", 3) => &[0, 2],
            _ => {
                let Callee::Static(callee) = self.program.callee(self.terms, left, Scope::Library)
                else {
                    return true;
                };
                return self.has_same_goals(callee, left, right);
            }
        };
        parts.iter().all(|&at| self.is_same_goal(lefts[at], rights[at]))
    }
}

/// Whether generalizing a key forgets something that specialization is for.
fn loses_program(terms: &Terms, key: &Key, general: &Key) -> bool {
    let tails = |key: &Key| key.kinds.iter().filter(|kind| matches!(kind, Kind::Tail(_))).count();
    tails(key) > tails(general) || loses_part(terms, key.goal, key.goal, general.goal)
}

/// Whether going from a part of `goal` to `general` forgets data that is likely to be interpreted:
/// a ground compound term, a whole list, or input that has been read and is still to be used.
fn loses_part(terms: &Terms, goal: Id, part: Id, general: Id) -> bool {
    if part == general || !terms.is_compound(part) {
        return false;
    }
    if !general.is_var() {
        let (parts, generals) = (terms.args(part), terms.args(general));
        return parts.iter().zip(generals.iter()).any(|(&p, &g)| loses_part(terms, goal, p, g));
    }
    let is_singleton = terms.size(part) == 3 && !terms.is_ground(part);
    terms.is_nil(terms.tail(part)) && !is_singleton
        || is_read_ahead(terms, goal, part)
        || holds_text(terms, part)
}
