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
use super::terms::{Id, Terms};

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
/// How often a loop with no run-time choice is unrolled if it leaves no code, and if it does.
const SILENT_ROUNDS: u32 = 300;
const UNROLLED_ROUNDS: u32 = 12;
/// How often data may grow by taking in names that it did not have, as an environment does.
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
    pub fn whistle(&mut self, family: Family, text: Option<Id>) -> Result<(), Stop> {
        let Some(depth) = self.stack.ancestors(family).next() else { return Ok(()) };
        let frame = &self.stack.frames[depth];
        let shrinks = matches!((frame.text, text), (Some(whole), Some(text))
            if self.heap.size(text) < self.heap.size(whole) && embeds(&self.heap, text, whole));
        let course =
            (frame.is_loop_head() && !shrinks).then(|| self.trace.wrapping_sub(frame.trace));
        let mut older = self.stack.ancestors(family).skip(1).take(COMPARED);
        let repeated = course.and_then(|_| {
            older.find(|&older| {
                let older = &self.stack.frames[older];
                older.course == course && embeds(&self.heap, older.key.goal, frame.key.goal)
            })
        });
        drop(older);
        let count =
            |older: usize| self.stack.frames[older].repeats.map_or(1, |(_, count)| count + 1);
        let repeats = repeated.map(|older| (older, count(older)));
        let frame = &mut self.stack.frames[depth];
        (frame.course, frame.repeats) = (course, repeats);
        if course.is_some() {
            self.policy.count_round(family);
        }
        let Some((older, count)) = repeats else { return Ok(()) };
        let before = self.stack.frames[older].path;
        let allowed = if self.path.choices > before.choices {
            let (earlier, later) =
                (self.stack.frames[older].key.goal, self.stack.frames[depth].key.goal);
            if has_new_atom(&self.heap, earlier, later) { FILLING_ROUNDS } else { 0 }
        } else if self.path.steps > before.steps {
            UNROLLED_ROUNDS
        } else {
            SILENT_ROUNDS
        };
        if count <= allowed { Ok(()) } else { self.generalize_repeats(depth) }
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

/// Whether `later` has an atom that `earlier` lacks. The text of a program is skipped.
fn has_new_atom(terms: &Terms, earlier: Id, later: Id) -> bool {
    let atoms = |term: Id| {
        let (mut seen, mut pending) = (FxHashSet::default(), vec![term]);
        while let Some(term) = pending.pop() {
            if seen.insert(term) && !(terms.is_literal(term) && terms.size(term) > 16) {
                pending.extend(terms.args(term).iter());
            }
        }
        seen.retain(|&term| terms.is_atomic(term) && !terms.is_number(term));
        seen
    };
    !atoms(later).is_subset(&atoms(earlier))
}
