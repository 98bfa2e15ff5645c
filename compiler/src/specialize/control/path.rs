//! What driving has done so far, as far as global control needs to know.

use std::hash::{BuildHasher, Hash};

use rustc_hash::FxBuildHasher;

/// What lies on the path from the entry to the goal being driven.
#[derive(Clone, Copy, Debug, Default)]
pub struct Path {
    /// How many choices are left to run time.
    pub choices: u32,
    /// How many residual steps there are.
    pub steps: u32,
    /// How often, in this version, later goals have been copied into a choice.
    pub duplications: u32,
    /// Whether an alternative would be tried if the next step failed.
    pub has_alternative: bool,
}

/// A running sum over the decisions taken at specialization time. What a stretch of driving adds
/// is its *course*, a digest that stands in for Gallagher and Bruynooghe's characteristic tree.
#[derive(Clone, Copy, Debug, Default)]
pub struct Trace {
    course: u64,
    decisions: u64,
}

impl Trace {
    /// Adds a decision.
    pub fn note(&mut self, decision: impl Hash) {
        self.note_on(decision, ());
    }

    /// Adds a decision for which these terms of the source were taken apart.
    pub fn note_on(&mut self, decision: impl Hash, texts: impl Hash) {
        self.course = self.course.wrapping_add(digest((&decision, texts)));
        self.decisions = self.decisions.wrapping_add(digest(decision));
    }

    /// The course taken since an earlier point.
    pub fn since(self, earlier: Trace) -> u64 {
        self.course.wrapping_sub(earlier.course)
    }

    /// The same, whatever texts it was taken on.
    pub fn decisions_since(self, earlier: Trace) -> u64 {
        self.decisions.wrapping_sub(earlier.decisions)
    }
}

fn digest(value: impl Hash) -> u64 {
    let hash = FxBuildHasher.hash_one(value);
    (hash ^ hash >> 29).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}
