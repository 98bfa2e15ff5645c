//! The whistle: when a call in progress is going round without getting anywhere.
//!
//! The whistle blows when a call embeds an ancestor *and* both took the same course up to their
//! next call, as with Leuschel and Martens's characteristic atoms. So a counter that nothing
//! inspects is generalized at once, while a program counter, which selects a different
//! instruction each time, is not. A call that only hands on a part of its text is exempt, since
//! that cannot go on for ever.

use rustc_hash::FxHashSet;

use super::path::{Path, Trace};
use super::policy::{Family, Policy, Reason};
use super::stack::{Stack, Stop};
use crate::specialize::terms::embedding::embeds;
use crate::specialize::terms::{Functor, Id, Terms};
use crate::specialize::thresholds::{
    FILLING_ROUNDS, FOLDING_ANCESTORS, GROWTH_ANCESTORS, LARGEST_DATUM, SILENT_ROUNDS,
    UNROLLED_ROUNDS,
};

/// The calls in progress, and how far driving has come in the newest.
pub struct Whistle<'a> {
    pub terms: &'a mut Terms,
    pub stack: &'a mut Stack,
    pub policy: &'a mut Policy,
    pub path: Path,
    pub trace: Trace,
}

impl Whistle<'_> {
    /// Before a new version is made: checks the nearest ancestor of its family, whose course is
    /// now known, against the older ones.
    pub fn check(&mut self, family: Family, goal: Id, text: Option<Id>) -> Result<(), Stop> {
        let Some(depth) = self.stack.ancestors(family).next() else { return Ok(()) };
        let frame = &self.stack.frames[depth];
        let shrinks = matches!((frame.text, text), (Some(whole), Some(text))
            if self.terms.size(text) < self.terms.size(whole) && embeds(self.terms, text, whole));
        let course = (frame.is_loop_head() && !shrinks).then(|| self.trace.since(frame.trace));

        let is_control = text
            .is_some_and(|text| matches!(self.terms.view(text), Some(("," | ";" | "->", [_, _]))));
        if course.is_some()
            && !is_control
            && self.terms.size(goal) >= self.terms.size(frame.key.goal)
        {
            self.policy.count_round(family);
        }

        if let Some(course) = course.filter(|_| self.path.choices > frame.path.choices) {
            self.policy.varying.observe(self.terms, family, course, &frame.key);
        }
        self.check_walk(family, depth)?;
        self.stack.set_course(depth, course);
        let repeated = course.and_then(|_| self.repeated_ancestor(depth));
        let count =
            |older: usize| self.stack.frames[older].repeats.map_or(1, |(_, count)| count + 1);
        let repeats = repeated.map(|older| (older, count(older)));
        self.stack.frames[depth].repeats = repeats;

        match repeats {
            Some((older, count)) if count > self.allowed_repeats(older, depth) => {
                self.generalize_repeats(depth)
            }
            _ => Ok(()),
        }
    }

    /// The nearest ancestor that a frame embeds, and that either took the same course, or differs
    /// from it only in having less of the same symbols.
    fn repeated_ancestor(&self, depth: usize) -> Option<usize> {
        let frame = &self.stack.frames[depth];
        let goal = frame.key.goal;
        let is_embedded =
            |&older: &usize| embeds(self.terms, self.stack.frames[older].key.goal, goal);
        let is_piling_up = |&older: &usize| {
            let older = &self.stack.frames[older];
            older.course.is_some()
                && (self.path.choices > older.path.choices || self.path.steps > older.path.steps)
                && self.terms.size(older.key.goal) < self.terms.size(goal)
                && symbols(self.terms, goal).is_subset(&symbols(self.terms, older.key.goal))
        };

        let alike = self.stack.on_same_course(depth).take(FOLDING_ANCESTORS).find(is_embedded);
        let near = self.stack.ancestors(frame.family).skip(1).take(GROWTH_ANCESTORS);
        alike.max(near.filter(is_piling_up).find(is_embedded))
    }

    /// Restarts a long walk over a list of constants, which is a table and not a program.
    fn check_walk(&mut self, family: Family, depth: usize) -> Result<(), Stop> {
        let last = self.stack.ancestors(family).nth(1);
        let last = last.filter(|&older| self.walks_constants(older, depth));
        let walked = last.map_or(0, |older| self.stack.frames[older].walked + 1);
        self.stack.frames[depth].walked = walked;
        if walked < SILENT_ROUNDS {
            return Ok(());
        }
        let first = self.stack.ancestors(family).nth(walked as usize).expect("it has been counted");

        let (oldest, newest) = (&self.stack.frames[first], &self.stack.frames[depth]);
        let [before, after] = [oldest, newest].map(|frame| self.terms.args(frame.key.goal));
        let common = |(&old, &new): (&Id, &Id)| if old == new { old } else { Id::var(0) };
        let shape: Vec<Id> = before.iter().zip(after.iter()).map(common).collect();
        let shape = self.terms.rebuild(oldest.key.goal, &shape);
        let key = oldest.key.cut_to(shape, self.terms);

        let reason = Reason::Grows { to: newest.key.goal };
        self.policy.record(oldest.procedure, oldest.key.goal, key.goal, reason);
        Err(Stop::Restart { depth: first, key })
    }

    /// Whether two frames left code by the same decisions, and differ only in how much of a list of
    /// constants is left.
    fn walks_constants(&self, older: usize, newer: usize) -> bool {
        let (older, newer) = (&self.stack.frames[older], &self.stack.frames[newer]);
        let (before, after) = (self.terms.args(older.key.goal), self.terms.args(newer.key.goal));
        let changed = || before.iter().zip(after.iter()).filter(|(old, new)| old != new);
        newer.trace.decisions_since(older.trace) == self.trace.decisions_since(newer.trace)
            && newer.path.steps > older.path.steps
            && changed().all(|(&old, _)| !self.terms.is_structured(old))
            && changed()
                .any(|(&old, &new)| self.terms.is_literal(old) && self.terms.args(old)[1] == new)
    }

    fn allowed_repeats(&self, older: usize, newer: usize) -> u32 {
        let (older, newer) = (&self.stack.frames[older], &self.stack.frames[newer]);

        if self.path.choices == older.path.choices {
            return if self.path.steps == older.path.steps {
                SILENT_ROUNDS
            } else {
                UNROLLED_ROUNDS
            };
        }
        let known = symbols(self.terms, older.key.goal);
        let is_new_atom =
            |symbol: &Functor| matches!(symbol, Functor::Named(_, 0)) && !known.contains(symbol);
        let may_level_off = older.course != newer.course
            || symbols(self.terms, newer.key.goal).iter().any(is_new_atom);
        if may_level_off { FILLING_ROUNDS } else { 0 }
    }

    /// Restarts the oldest of a chain of repeats that their generalization changes.
    fn generalize_repeats(&mut self, newest: usize) -> Result<(), Stop> {
        let frames = &self.stack.frames;
        let older = |&depth: &usize| frames[depth].repeats.map(|(older, _)| older);
        let chain: Vec<usize> = std::iter::successors(Some(newest), older).collect();
        let mut key = frames[newest].key.clone();
        for &depth in &chain[1..] {
            key = key.join(&frames[depth].key, self.terms);
        }
        let Some(&depth) = chain.iter().rev().find(|&&depth| frames[depth].key != key) else {
            return Ok(());
        };
        if self.path.choices > frames[depth].path.choices {
            for &member in &chain {
                self.policy.varying.learn(
                    self.terms,
                    frames[member].family,
                    frames[member].key.goal,
                    key.goal,
                );
            }
        }

        let reason = Reason::Grows { to: frames[newest].key.goal };
        self.policy.record(frames[depth].procedure, frames[depth].key.goal, key.goal, reason);
        Err(Stop::Restart { depth, key })
    }
}

/// The symbols of a term, apart from those in the text of a program.
fn symbols(terms: &Terms, term: Id) -> FxHashSet<Functor> {
    let (mut seen, mut pending) = (FxHashSet::default(), vec![term]);
    while let Some(term) = pending.pop() {
        if seen.insert(term) && !(terms.is_literal(term) && terms.size(term) > LARGEST_DATUM) {
            pending.extend(terms.args(term).iter());
        }
    }
    seen.into_iter().filter_map(|term| terms.functor(term)).collect()
}
