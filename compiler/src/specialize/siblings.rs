//! Versions that differ in data which none of them made use of.
//!
//! `sort(L, S, [])` and `sort(L, S, [X|Y])` do not overlap, yet get the same code. Whether the
//! difference matters is found by experiment: a pass is made with such families merged, and is taken if
//! no code of a new outline comes of it.

use std::hash::{BuildHasher, Hash, Hasher};

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::code::{self, Goal};
use super::engine::Engine;
use super::units::Units;
use super::whistle::Family;

/// The versions of each family and outline.
pub(super) struct Outlines(IndexMap<(Family, u64), Siblings>);

#[derive(Default)]
struct Siblings {
    /// How many are kept as predicates.
    count: usize,
    /// The most equations that one of them has.
    equations: usize,
}

impl Outlines {
    /// The families that have two versions of one outline.
    pub fn repetitive(&self) -> FxHashSet<Family> {
        self.0
            .iter()
            .filter(|(_, siblings)| siblings.count > 1)
            .map(|(&(family, _), _)| family)
            .collect()
    }

    /// The families with a version that does more work than before. One that was merged must keep
    /// the outline that its siblings shared, not fall back on a general version that was there too.
    pub fn worse_than(&self, before: &Outlines, merged: &FxHashSet<Family>) -> FxHashSet<Family> {
        let is_worse = |(outline, now): &(&(Family, u64), &Siblings)| {
            let is_merged = now.count > 0 && merged.contains(&outline.0);
            before.0.get(*outline).is_none_or(|before| {
                now.equations > before.equations + 1 || is_merged && before.count < 2
            })
        };
        self.0.iter().filter(is_worse).map(|(&(family, _), _)| family).collect()
    }
}

impl Engine<'_> {
    pub fn outlines(&self, units: &Units) -> Outlines {
        let mut outlines: IndexMap<_, Siblings> = IndexMap::new();
        // Facts that differ in their constants are different facts, and a lone call is no code.
        let is_call = |goal: &Goal| matches!(goal, Goal::Version(..) | Goal::Named(..));
        for unit in units
            .all
            .iter()
            .filter(|unit| code::length(&unit.body) > 1 && code::any_goal(&unit.body, &is_call))
        {
            let Some(version) = unit.version.map(|id| &self.versions[id]) else { continue };
            let mut hasher = FxBuildHasher.build_hasher();
            self.outline_of(&unit.body, units, &mut hasher);
            let mut equations = 0;
            code::each_goal(&unit.body, &mut |goal| {
                if let Goal::Unify { pairs, .. } = goal {
                    equations += pairs.len();
                }
            });
            let siblings = outlines.entry((version.family, hasher.finish())).or_default();
            siblings.count += usize::from(!version.is_dispatch);
            siblings.equations = siblings.equations.max(equations);
        }
        Outlines(outlines)
    }

    /// Hashes the control structure and what is called, leaving out the terms.
    fn outline_of(&self, block: &[Goal], units: &Units, hasher: &mut impl Hasher) {
        for goal in block {
            match goal {
                Goal::Unify { .. }
                | Goal::Yield(_)
                | Goal::Wake
                | Goal::Mark(_)
                | Goal::Assume(..) => continue,
                Goal::Named(goal, ..) => self.heap.functor(*goal).hash(hasher),
                Goal::Version(callee, _) => {
                    let callee = units.all[*callee].version.map(|id| &self.versions[id]);
                    let text = callee.and_then(|callee| {
                        self.heap.functor(self.text_of(callee.procedure, callee.key.goal)?)
                    });
                    text.ok_or(callee.map(|callee| callee.procedure)).hash(hasher);
                }
                _ => std::mem::discriminant(goal).hash(hasher),
            }
            for inner in goal.blocks() {
                self.outline_of(inner, units, hasher);
                hasher.write_u8(0);
            }
        }
    }
}
