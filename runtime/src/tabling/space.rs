//! The subgoals of one tabled predicate.

use super::answers::Answers;
use super::pool::Pool;
use super::rows::Rows;
use crate::database::{Functor, Reads};
use crate::machine::Cell;
use crate::machine::cell::VAR;

/// How a predicate is tabled.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    /// Each variant of a call has its own table.
    Variant,
    /// The last so many variables of a call keep only their best values.
    Best(usize),
    /// A call may be subsumed. Relations that call one another and only join and compare share a
    /// number: once one of them is computed whole, so are the others.
    Relation { group: Option<i64> },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum State {
    /// It has no generator: not yet, or no longer.
    Fresh,
    /// It has this position among the incomplete subgoals.
    Open(u32),
    Complete,
}

pub(super) struct Subgoal {
    pub(super) state: State,
    pub(super) answers: Answers,
    /// What it depends on, once it is complete.
    pub(super) reads: Reads,
}

pub(super) struct Space {
    pub(super) functor: Functor,
    pub(super) kind: Kind,
    /// The arguments of each subgoal.
    pub(super) calls: Rows,
    pub(super) subgoals: Vec<Subgoal>,
    /// The sets of bound arguments with which a relation has been evaluated.
    patterns: Vec<Pattern>,
    /// What any of its complete subgoals depends on.
    pub(super) reads: Reads,
    /// How many of its subgoals are open.
    pub(super) open: usize,
    pub(super) bytes: usize,
}

/// A bit for each ground argument of a call whose other arguments are distinct variables.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Pattern(u64);

impl Pattern {
    pub(super) const ALL_FREE: Pattern = Pattern(0);

    pub(super) fn of(call: &[Cell], pool: &Pool) -> Option<Pattern> {
        let (mut bound, mut variables) = (0, 0);
        for (position, &value) in call.iter().enumerate() {
            let bit = 1u64.checked_shl(position as u32)?;
            if value == Cell::new(VAR, variables) {
                variables += 1;
            } else if pool.is_ground(value) {
                bound |= bit;
            } else {
                return None;
            }
        }
        Some(Pattern(bound))
    }

    fn binds(self, position: usize) -> bool {
        self.0 >> position & 1 == 1
    }

    /// The call that keeps only the arguments that this pattern binds.
    pub(super) fn generalize(self, call: &[Cell], general: &mut Vec<Cell>) {
        let mut variables = (0..).map(|number| Cell::new(VAR, number));
        general.clear();
        for (position, &value) in call.iter().enumerate() {
            general.extend(if self.binds(position) { Some(value) } else { variables.next() });
        }
    }

    /// Which columns of this pattern's answers a more specific `call` fixes, and to what `key`.
    pub(super) fn narrow(self, call: &[Cell], key: &mut Vec<Cell>) -> u64 {
        let free = call.iter().enumerate().filter(|(position, _)| !self.binds(*position));
        let mut columns = 0;
        key.clear();
        for (column, (_, &value)) in free.enumerate().filter(|(_, (_, value))| value.is_nonvar()) {
            columns |= 1 << column;
            key.push(value);
        }
        columns
    }
}

impl Space {
    pub(super) fn new(functor: Functor, kind: Kind, reads: Reads) -> Space {
        let calls = Rows::new(functor.arity(), functor.arity());
        let (subgoals, patterns) = (Vec::new(), Vec::new());
        Space { functor, kind, calls, subgoals, patterns, reads, open: 0, bytes: 0 }
    }

    /// Adds a call, and gives its number.
    pub(super) fn add(&mut self, call: &[Cell]) -> u32 {
        self.subgoals.push(Subgoal {
            state: State::Fresh,
            answers: Answers::None,
            reads: Reads::NOTHING,
        });
        self.calls.push(call)
    }

    /// Lets calls with this pattern subsume others.
    pub(super) fn add_pattern(&mut self, pattern: Pattern) {
        if !self.patterns.contains(&pattern) {
            self.patterns.push(pattern);
        }
    }

    /// How many leading values of an answer of this width tell it from the others.
    #[inline(always)]
    pub(super) fn key_width(&self, width: usize) -> usize {
        if let Kind::Best(moded) = self.kind { width - moded } else { width }
    }

    /// A subgoal that is more general than `call`, with its pattern. `general` is a buffer.
    pub(super) fn subsumer(
        &self,
        call: &[Cell],
        pattern: Pattern,
        general: &mut Vec<Cell>,
    ) -> Option<(u32, Pattern)> {
        let wider =
            self.patterns.iter().filter(|other| **other != pattern && other.0 & !pattern.0 == 0);
        wider.copied().find_map(|wider| {
            wider.generalize(call, general);
            let number = self.calls.find(general)?;
            let Subgoal { state, answers, .. } = &self.subgoals[number as usize];
            (*state != State::Fresh && !matches!(answers, Answers::Kept(_)))
                .then_some((number, wider))
        })
    }
}
