//! The calls in progress: one branch of Martens and Gallagher's global tree.

use rustc_hash::FxHashMap;

use super::path::{Path, Trace};
use super::policy::Family;
use crate::specialize::code::VersionId;
use crate::specialize::program::ProcedureId;
use crate::specialize::terms::key::Key;
use crate::specialize::terms::{Id, Terms, Var};
use crate::specialize::thresholds::DEEPEST_CALLS;

/// Why driving was cut short.
pub enum Stop {
    /// The call at this depth is to be specialized again, for this more general key.
    Restart { depth: usize, key: Key },
    /// The newest call is to be split on the values of this input.
    Split(Var),
    /// A split was made on an assumption that has proved wrong, and been withdrawn.
    Refuted,
    /// The budget is spent.
    Budget,
}

/// How the text of a call relates to its caller's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Link {
    Part,
    Same,
    Unrelated,
}

/// A version being made.
pub struct Frame {
    pub procedure: ProcedureId,
    pub family: Family,
    pub key: Key,
    /// The first selector argument, if it is known.
    pub text: Option<Id>,
    /// The path and the trace on entry.
    pub path: Path,
    pub trace: Trace,
    /// How the call that it is making relates to it.
    pub link: Link,
    /// What the trace gained up to the next call of its family, unless that got a smaller text.
    pub course: Option<u64>,
    /// The nearest ancestor that it repeats, and how many repeats there have been.
    pub repeats: Option<(usize, u32)>,
    /// How many frames in a row, up to this one, have taken the same step along a list of constants.
    pub walked: u32,
    /// Whether it is one case of a split. Generalizing it would lead back to the split.
    pub is_case: bool,
    /// Whether code came of a text that is no part of its own.
    pub leaves_text: bool,
    /// The oldest unsettled version that its code calls.
    pub oldest_needed: VersionId,
}

impl Frame {
    /// Whether a loop through this frame should be closed here.
    pub fn is_loop_head(&self) -> bool {
        self.link == Link::Unrelated && !self.is_case
    }
}

#[derive(Default)]
pub struct Stack {
    pub frames: Vec<Frame>,
    by_family: FxHashMap<Family, Vec<usize>>,
    /// The depths at which each course was taken, in order. Some frames have taken another since.
    by_course: FxHashMap<(Family, u64), Vec<usize>>,
}

impl Stack {
    /// Pushes the frame for a version. It must be popped even if the stack is now too deep.
    pub fn push(
        &mut self,
        procedure: ProcedureId,
        family: Family,
        key: Key,
        text: Option<Id>,
        path: Path,
        trace: Trace,
    ) -> Result<(), Stop> {
        let depth = self.frames.len();
        self.by_family.entry(family).or_default().push(depth);
        self.frames.push(Frame {
            procedure,
            family,
            key,
            text,
            path,
            trace,
            link: Link::Unrelated,
            course: None,
            repeats: None,
            walked: 0,
            is_case: false,
            leaves_text: false,
            oldest_needed: VersionId::MAX,
        });
        if depth < DEEPEST_CALLS { Ok(()) } else { Err(Stop::Budget) }
    }

    /// Notes that the newest frame's code calls a version that is not yet final.
    pub fn depend_on(&mut self, id: VersionId) {
        if let Some(caller) = self.frames.last_mut() {
            caller.oldest_needed = caller.oldest_needed.min(id);
        }
    }

    /// Records how a call relates to the frame that makes it.
    pub fn link(&mut self, terms: &Terms, procedure: ProcedureId, text: Option<Id>) {
        let Some(caller) = self.frames.last_mut() else { return };
        caller.link = match (caller.text, text) {
            (Some(whole), Some(text)) => relation(terms, whole, text),
            _ => Link::Unrelated,
        };
        let same = self.frames.iter_mut().rev().take_while(|frame| frame.link == Link::Same);
        if let Some(again) = same.into_iter().find(|frame| frame.procedure == procedure) {
            again.link = Link::Unrelated;
        }
    }

    pub fn pop(&mut self) -> Frame {
        let frame = self.frames.pop().expect("each frame is popped once");
        self.by_family.entry(frame.family).or_default().pop();
        frame
    }

    /// Sets the course of a frame, which is the newest of its family.
    pub fn set_course(&mut self, depth: usize, course: Option<u64>) {
        self.frames[depth].course = course;
        if let Some(course) = course {
            let depths = self.by_course.entry((self.frames[depth].family, course)).or_default();
            depths.truncate(depths.partition_point(|&older| older < depth));
            depths.push(depth);
        }
    }

    /// The depths of the ancestors that took the same course as a frame, nearest first.
    pub fn on_same_course(&self, depth: usize) -> impl Iterator<Item = usize> {
        let own = |depth: usize| (self.frames[depth].family, self.frames[depth].course);
        let (family, course) = own(depth);
        let depths = course.and_then(|course| self.by_course.get(&(family, course)));
        let depths = depths.into_iter().flatten().rev().copied();
        depths.filter(move |&older| older < depth && own(older) == (family, course))
    }

    /// The depths of a family's frames, nearest first.
    pub fn ancestors(&self, family: Family) -> impl Iterator<Item = usize> {
        self.by_family.get(&family).into_iter().flatten().rev().copied()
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
