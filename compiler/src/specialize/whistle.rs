//! The calls in progress, and when one of them is going round without getting anywhere.
//!
//! The whistle blows when a call embeds an ancestor *and* both took the same course up to their
//! next call, as with Leuschel and Martens's characteristic atoms. So a counter that nothing
//! inspects is generalized at once, while a program counter, which selects a different
//! instruction each time, is not. A call that only hands on a part of its text is exempt, since
//! that cannot go on for ever.

use rustc_hash::{FxHashMap, FxHashSet};

use super::code::VersionId;
use super::engine::{Engine, Path, Stop};
use super::generalize::{Key, embeds};
use super::program::ProcedureId;
use super::report::Reason;
use super::terms::{Functor, Id, Terms};

/// Identifies the calls of one predicate whose selectors have the same principal functors.
pub(super) type Family = usize;

/// How the text of a call relates to its caller's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Link {
    Part,
    Same,
    Unrelated,
}

/// A version being made.
pub(super) struct Frame {
    pub procedure: ProcedureId,
    pub family: Family,
    pub key: Key,
    /// The first selector argument, if it is known.
    pub text: Option<Id>,
    /// The path and the trace on entry.
    pub path: Path,
    trace: u64,
    /// How the call that it is making relates to it.
    pub link: Link,
    /// What the trace gained up to the next call of its family, unless that got a smaller text.
    course: Option<u64>,
    /// The nearest ancestor that it repeats, and how many repeats there have been.
    repeats: Option<(usize, u32)>,
    /// Whether code came of a text that is no part of its own.
    pub leaves_text: bool,
    /// The oldest unsettled version that its code calls.
    pub oldest_needed: VersionId,
}

impl Frame {
    /// Whether a loop through this frame should be closed here.
    pub fn is_loop_head(&self) -> bool {
        self.link == Link::Unrelated
    }
}

#[derive(Default)]
pub(super) struct Stack {
    pub frames: Vec<Frame>,
    by_family: FxHashMap<Family, Vec<usize>>,
}

impl Stack {
    pub fn pop(&mut self) -> Frame {
        let frame = self.frames.pop().expect("each frame is popped once");
        self.by_family.entry(frame.family).or_default().pop();
        frame
    }

    /// The depths of a family's frames, nearest first.
    pub fn ancestors(&self, family: Family) -> impl Iterator<Item = usize> {
        self.by_family.get(&family).into_iter().flatten().rev().copied()
    }
}

/// The deepest that calls may nest. The thread's stack is sized for it.
pub(super) const DEEPEST: usize = 60_000;
/// How many ancestors of its family a call is compared with.
const COMPARED: usize = 256;
const COMPARED_FOR_GROWTH: usize = 4;
/// How often a loop with no run-time choice is unrolled if it leaves no code, and if it does.
const SILENT_ROUNDS: u32 = 300;
const UNROLLED_ROUNDS: u32 = 12;
/// How often data may grow by another course, or by new names, as an environment does.
const FILLING_ROUNDS: u32 = 2;

impl Engine<'_> {
    pub fn text_of(&self, procedure: ProcedureId, goal: Id) -> Option<Id> {
        let selectors = &self.program.procedures[procedure].selectors;
        let first = selectors.iter().position(|&s| s >= self.policy.least_selector())?;
        Some(self.heap.args(goal)[first]).filter(|text| !text.is_var())
    }

    /// Pushes the frame for a version.
    pub fn enter(&mut self, id: VersionId) -> Result<(), Stop> {
        let version = &self.versions[id];
        let depth = self.stack.frames.len();
        self.stack.by_family.entry(version.family).or_default().push(depth);
        self.stack.frames.push(Frame {
            procedure: version.procedure,
            family: version.family,
            key: version.key.clone(),
            text: self.text_of(version.procedure, version.key.goal),
            path: self.path,
            trace: self.trace,
            link: Link::Unrelated,
            course: None,
            repeats: None,
            leaves_text: false,
            oldest_needed: VersionId::MAX,
        });
        if depth < DEEPEST { Ok(()) } else { Err(Stop::Budget) }
    }

    /// Records how a call relates to the frame that makes it.
    pub fn link(&mut self, procedure: ProcedureId, text: Option<Id>) {
        let Some(caller) = self.stack.frames.last_mut() else { return };
        caller.link = match (caller.text, text) {
            (Some(whole), Some(text)) => relation(&self.heap, whole, text),
            _ => Link::Unrelated,
        };
        let same = self.stack.frames.iter_mut().rev().take_while(|frame| frame.link == Link::Same);
        if let Some(again) = same.into_iter().find(|frame| frame.procedure == procedure) {
            again.link = Link::Unrelated;
        }
    }

    /// Before a new version is made: checks the nearest ancestor of its family, whose course is
    /// now known, against the older ones.
    pub fn whistle(&mut self, family: Family, goal: Id, text: Option<Id>) -> Result<(), Stop> {
        let Some(depth) = self.stack.ancestors(family).next() else { return Ok(()) };
        let frame = &self.stack.frames[depth];
        let shrinks = matches!((frame.text, text), (Some(whole), Some(text))
            if self.heap.size(text) < self.heap.size(whole) && embeds(&self.heap, text, whole));
        let course =
            (frame.is_loop_head() && !shrinks).then(|| self.trace.wrapping_sub(frame.trace));
        let is_control = text
            .is_some_and(|text| matches!(self.heap.view(text), Some(("," | ";" | "->", [_, _]))));
        if course.is_some() && !is_control && self.heap.size(goal) >= self.heap.size(frame.key.goal)
        {
            self.policy.count_round(family);
        }
        self.stack.frames[depth].course = course;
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
        let (goal, ancestors) = (frame.key.goal, self.stack.ancestors(frame.family).skip(1));
        let found = ancestors.take(COMPARED).enumerate().find(|&(distance, older)| {
            let older = &self.stack.frames[older];
            let is_piling_up = || {
                distance < COMPARED_FOR_GROWTH
                    && self.path.choices > older.path.choices
                    && self.heap.size(older.key.goal) < self.heap.size(goal)
                    && symbols(&self.heap, goal).is_subset(&symbols(&self.heap, older.key.goal))
            };
            older.course.is_some()
                && (older.course == frame.course || is_piling_up())
                && embeds(&self.heap, older.key.goal, goal)
        });
        found.map(|(_, older)| older)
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
        let known = symbols(&self.heap, older.key.goal);
        let is_new_atom =
            |symbol: &Functor| matches!(symbol, Functor::Named(_, 0)) && !known.contains(symbol);
        let may_level_off = older.course != newer.course
            || symbols(&self.heap, newer.key.goal).iter().any(is_new_atom);
        if may_level_off { FILLING_ROUNDS } else { 0 }
    }

    /// Restarts the oldest of a chain of repeats that their generalization changes.
    fn generalize_repeats(&mut self, newest: usize) -> Result<(), Stop> {
        let frames = &self.stack.frames;
        let older = |&depth: &usize| frames[depth].repeats.map(|(older, _)| older);
        let chain: Vec<usize> = std::iter::successors(Some(newest), older).collect();
        let mut key = frames[newest].key.clone();
        for &depth in &chain[1..] {
            key = key.join(&frames[depth].key, &mut self.heap);
        }
        let Some(&depth) = chain.iter().rev().find(|&&depth| frames[depth].key != key) else {
            return Ok(());
        };
        let reason = Reason::Grows { to: frames[newest].key.goal };
        self.policy.record(frames[depth].procedure, frames[depth].key.goal, key.goal, reason);
        Err(Stop::Restart { depth, key })
    }
}

fn relation(terms: &Terms, whole: Id, text: Id) -> Link {
    if terms.size(text) == terms.size(whole) && terms.functor(text) == terms.functor(whole) {
        return Link::Same;
    }
    let mut parts = terms.args(whole).to_vec();
    while let Some(part) = parts.pop().filter(|_| terms.size(text) < terms.size(whole)) {
        if terms.functor(part) == terms.functor(text) {
            return Link::Part;
        }
        if terms.size(part) > terms.size(text) {
            parts.extend(terms.args(part).iter());
        }
    }
    Link::Unrelated
}

/// The symbols of a term, apart from those in the text of a program.
fn symbols(terms: &Terms, term: Id) -> FxHashSet<Functor> {
    let (mut seen, mut pending) = (FxHashSet::default(), vec![term]);
    while let Some(term) = pending.pop() {
        if seen.insert(term) && !(terms.is_literal(term) && terms.size(term) > 16) {
            pending.extend(terms.args(term).iter());
        }
    }
    seen.into_iter().filter_map(|term| terms.functor(term)).collect()
}
