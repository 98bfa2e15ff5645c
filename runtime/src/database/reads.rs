//! What an evaluation has depended on.

use std::ops::{BitOr, BitOrAssign};
use std::sync::atomic::{AtomicU64, Ordering};

/// A set of dynamic predicates. Past [`Reads::PREDICATES`] of them they share bits, which can only
/// make a table be dropped without need.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Reads(u64);

impl Reads {
    const PREDICATES: usize = 63;

    pub(crate) const NOTHING: Reads = Reads(0);
    /// Something that no later query can count on: a stream, a clock, a predicate in Rust.
    pub(crate) const WORLD: Reads = Reads(1 << Reads::PREDICATES);
    pub(crate) const EVERY_PREDICATE: Reads = Reads(!Reads::WORLD.0);

    /// The dynamic predicate that was declared after `number` others.
    pub(crate) fn predicate(number: usize) -> Reads {
        Reads(1 << (number % Reads::PREDICATES))
    }

    #[inline]
    pub(crate) fn meets(self, other: Reads) -> bool {
        self.0 & other.0 != 0
    }

    fn predicates(self) -> impl Iterator<Item = usize> {
        let rests = std::iter::successors(Some(self.0 & !Reads::WORLD.0), |rest| {
            Some(rest & rest.wrapping_sub(1))
        });
        rests.take_while(|&rest| rest != 0).map(|rest| rest.trailing_zeros() as usize)
    }
}

impl BitOr for Reads {
    type Output = Reads;

    #[inline]
    fn bitor(self, other: Reads) -> Reads {
        Reads(self.0 | other.0)
    }
}

impl BitOrAssign for Reads {
    #[inline]
    fn bitor_assign(&mut self, other: Reads) {
        self.0 |= other.0;
    }
}

/// When each dynamic predicate of a program last changed.
///
/// No two changes get the same time, also in different clones of a program. So the latest time
/// among some predicates stands for the state of them all.
#[derive(Clone)]
pub(crate) struct Revisions([u64; Reads::PREDICATES]);

impl Default for Revisions {
    fn default() -> Revisions {
        Revisions([0; Reads::PREDICATES])
    }
}

impl Revisions {
    pub(crate) fn note_change(&mut self, changed: Reads) {
        static CLOCK: AtomicU64 = AtomicU64::new(1);
        let now = CLOCK.fetch_add(1, Ordering::Relaxed);
        changed.predicates().for_each(|predicate| self.0[predicate] = now);
    }

    pub(crate) fn latest(&self, reads: Reads) -> u64 {
        reads.predicates().map(|predicate| self.0[predicate]).max().unwrap_or(0)
    }
}
