//! A complete search: iterative deepening on the number of calls along a branch.
//!
//! A branch that reaches the bound is dropped for this round. If a cut, a condition or a
//! `findall/3` lies ahead of it, failing would pass for an answer to that question. So the machine
//! tracks the oldest such *guard*, and drops all of its alternatives too.
//!
//! Each round finds the answers of the round before again, and those are skipped by count.

use rustc_hash::FxHashMap;

use super::Engine;
use crate::machine::{Abort, CHOICE_RECORD, Cell, Label, Stored, register};

const FIRST_BOUND: usize = 16;

pub(crate) struct Search {
    bound: usize,
    increment: usize,
    /// Whether this round has dropped a branch.
    incomplete: bool,
    steps_at_start: u64,
    steps_of_last_round: u64,
    /// How often each answer has been reported, and how often this round has found it.
    answers: FxHashMap<Stored, (u64, u64)>,
}

impl Engine<'_> {
    /// Makes the search complete. It then runs on the interpreter, so that the order of answers
    /// does not depend on how the program was compiled.
    pub fn search_fairly(&mut self) {
        self.client.fair = Some(Box::new(Search {
            bound: FIRST_BOUND,
            increment: 4,
            incomplete: false,
            steps_at_start: 0,
            steps_of_last_round: 0,
            answers: FxHashMap::default(),
        }));
    }

    pub(super) fn next_fair_answer(&mut self) -> Result<bool, Abort> {
        loop {
            let answer = self.search()?.then(|| self.store_term(self.answer()));
            let answer = answer.transpose().map_err(|_| Abort::Memory)?;
            let steps = self.steps();
            let Some(search) = &mut self.client.fair else { return Ok(answer.is_some()) };
            match answer {
                Some(answer) => {
                    let size = answer.size() + 2 * size_of::<(Stored, u64, u64)>();
                    let (reported, found) = search.answers.entry(answer).or_default();
                    *found += 1;
                    if found > reported {
                        *reported = *found;
                        let is_first = *found == 1;
                        self.local().bytes += if is_first { size } else { 0 };
                        return Ok(true);
                    }
                }
                None if std::mem::take(&mut search.incomplete) => {
                    search.deepen(steps);
                    self.restart();
                }
                None => return Ok(false),
            }
        }
    }

    /// Counts a call on this branch. If it is one too many, the caller must fail.
    pub(crate) fn is_too_deep(&mut self) -> bool {
        // A table that lacked the answers of a dropped branch would pass for complete.
        if self.is_tabling() {
            return false;
        }
        let depth = self.heap[register::DEPTH].to_count() + 1;
        self.assign(register::DEPTH, Cell::count(depth));
        let Some(search) = self.client.fair.as_mut().filter(|search| depth > search.bound) else {
            return false;
        };
        search.incomplete = true;
        let guard = self.heap[register::GUARD].to_count();
        if guard != 0 {
            self.cut_to(guard as i64);
            self.drop_bags_since(guard);
        }
        true
    }

    /// Notes that what comes next decides whether to cut to `barrier`. The stack is free from
    /// `free` on.
    #[inline(always)]
    pub(crate) fn open_guard(&mut self, barrier: i64, free: usize) {
        if self.client.fair.is_some() {
            self.widen_guard(barrier, free);
        }
    }

    #[cold]
    fn widen_guard(&mut self, barrier: i64, free: usize) {
        if !(1..=barrier).contains(&(self.heap[register::GUARD].to_count() as i64)) {
            self.assign(register::GUARD, Cell::small(barrier));
            // With a choice point in between, no inner cut has the same barrier.
            self.stack.push_choice(free.max(self.stack.top()), Label::DISCARD, self.mark(), 0, &[]);
        }
    }

    /// Cuts to a barrier that a program has held as a term, and so may have made up.
    #[inline]
    pub fn cut_to(&mut self, barrier: i64) {
        self.cut(barrier.max(CHOICE_RECORD as i64));
        self.release_guard(barrier);
    }

    /// Notes that no cut to `barrier`, or to a newer one, lies ahead.
    #[inline]
    pub(crate) fn release_guard(&mut self, barrier: i64) {
        if self.client.fair.is_some() && self.heap[register::GUARD].to_count() as i64 >= barrier {
            self.assign(register::GUARD, Cell::small(0));
        }
    }
}

impl Search {
    pub(super) fn answers(&self) -> impl Iterator<Item = &Stored> {
        self.answers.keys()
    }

    /// Picks the next bound so that a round takes two to four times as long as the last.
    fn deepen(&mut self, steps: u64) {
        let spent = steps - self.steps_at_start;
        if spent < 2 * self.steps_of_last_round {
            self.increment = (self.increment * 2).min(self.bound / 2);
        } else if spent > 4 * self.steps_of_last_round {
            self.increment = self.increment.div_ceil(2);
        }
        self.bound += self.increment;
        (self.steps_at_start, self.steps_of_last_round) = (steps, spent);
        self.answers.values_mut().for_each(|(_, found)| *found = 0);
    }
}
