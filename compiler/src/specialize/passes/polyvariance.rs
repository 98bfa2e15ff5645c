//! Removing superfluous polyvariance: versions that differ in data which none of them made use of.
//!
//! `sort(L, S, [])` and `sort(L, S, [X|Y])` do not overlap, yet get the same code. Leuschel, Martens
//! and De Schreye merge such versions by their characteristic trees. We find out by trial: a pass
//! is made with their families merged, and is taken if no code of a new *outline* comes of it. An
//! outline is the control structure and what is called, without the terms.

use std::hash::{BuildHasher, Hash, Hasher};

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::{Pass, Passes};
use crate::specialize::code::{self, Goal};
use crate::specialize::control::policy::Family;
use crate::specialize::finish::units::Unit;
use crate::specialize::thresholds::{TRIAL_SLACK, TRIALS};

/// The versions of each family and outline.
pub struct Outlines(IndexMap<(Family, u64), Alike>);

#[derive(Default)]
struct Alike {
    /// How many are kept as predicates.
    count: usize,
    /// The most equations that one of them has.
    equations: usize,
}

impl Outlines {
    /// The families that have two versions of one outline.
    fn repetitive(&self) -> FxHashSet<Family> {
        self.0.iter().filter(|(_, alike)| alike.count > 1).map(|(&(family, _), _)| family).collect()
    }

    /// The families with a version that does more work than before. One that was merged must keep
    /// the outline that its versions shared, not fall back on a general version that was there too.
    fn worse_than(&self, before: &Outlines, merged: &FxHashSet<Family>) -> FxHashSet<Family> {
        let is_worse = |(outline, now): &(&(Family, u64), &Alike)| {
            let is_merged = now.count > 0 && merged.contains(&outline.0);
            before.0.get(*outline).is_none_or(|before| {
                now.equations > before.equations + 1 || is_merged && before.count < 2
            })
        };
        self.0.iter().filter(is_worse).map(|(&(family, _), _)| family).collect()
    }
}

impl Passes<'_> {
    /// A pass with fewer versions than the one that had these outlines and took so many steps, if
    /// there is one whose code is no worse.
    pub fn merge_alike_versions(&mut self, outlines: &Outlines, steps_taken: u64) -> Option<Pass> {
        let steps = self.budget.steps.min(2 * steps_taken + TRIAL_SLACK);
        let memoized = self.policy.memoized.clone();
        let widened = self.policy.widened.clone();
        let events = self.policy.events.len();

        let mut merged = outlines.repetitive();
        for _ in 0..TRIALS {
            if merged.is_empty() {
                break;
            }
            self.policy.merged.clone_from(&merged);
            let Ok(pass) = self.drive_until_settled(steps) else { break };
            let worse = self.outlines(&pass).worse_than(outlines, &merged);
            if worse.is_empty() {
                return Some(pass);
            }

            self.policy.memoized.clone_from(&memoized);
            self.policy.widened.clone_from(&widened);
            self.policy.events.truncate(events);
            if worse.is_disjoint(&merged) {
                break;
            }
            merged.retain(|family| !worse.contains(family));
        }
        self.policy.merged.clear();
        None
    }

    pub fn outlines(&self, pass: &Pass) -> Outlines {
        let mut outlines: IndexMap<_, Alike> = IndexMap::new();
        // Facts that differ in their constants are different facts, and a lone call is no code.
        let is_call = |goal: &Goal| matches!(goal, Goal::Version(..) | Goal::Named(..));
        let has_code =
            |unit: &Unit| code::length(&unit.body) > 1 && code::any_goal(&unit.body, &is_call);
        for (unit, version) in pass.reached().filter(|(unit, _)| has_code(unit)) {
            let mut hasher = FxBuildHasher.build_hasher();
            self.outline_of(&unit.body, pass, &mut hasher);
            let mut equations = 0;
            code::each_goal(&unit.body, &mut |goal| {
                if let Goal::Unify { pairs, .. } = goal {
                    equations += pairs.len();
                }
            });
            let alike = outlines.entry((version.family, hasher.finish())).or_default();
            alike.count += usize::from(!version.is_dispatch);
            alike.equations = alike.equations.max(equations);
        }
        Outlines(outlines)
    }

    /// Hashes the control structure and what is called, leaving out the terms.
    fn outline_of(&self, block: &[Goal], pass: &Pass, hasher: &mut impl Hasher) {
        for goal in block {
            match goal {
                Goal::Unify { .. }
                | Goal::Yield(_)
                | Goal::Wake
                | Goal::Mark(_)
                | Goal::Assume(..) => continue,
                Goal::Named(goal, ..) => self.heap.functor(*goal).hash(hasher),
                Goal::Version(callee, _) => {
                    let callee = pass.units.all[*callee].version.map(|id| &pass.versions[id]);
                    let text = callee.and_then(|callee| {
                        let least = self.policy.least_selector();
                        self.heap.functor(self.program.text_of(
                            &self.heap,
                            callee.procedure,
                            callee.key.goal,
                            least,
                        )?)
                    });
                    text.ok_or(callee.map(|callee| callee.procedure)).hash(hasher);
                }
                _ => std::mem::discriminant(goal).hash(hasher),
            }
            for inner in goal.blocks() {
                self.outline_of(inner, pass, hasher);
                hasher.write_u8(0);
            }
        }
    }
}
