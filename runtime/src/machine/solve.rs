//! Running a query, one answer at a time.

use super::cell::LIST;
use super::{Cell, Label, Machine, Stop, native, register};
use crate::term::Term;

/// Why a query ended before it had run out of answers.
#[derive(Clone, Debug, PartialEq)]
pub enum Abort {
    /// Nothing caught this exception.
    Exception(Term),
    /// It reached its limit of calls.
    Steps,
    /// It reached its memory limit, and did not catch the resource error.
    Memory,
    /// It reached its deadline.
    Deadline,
    /// It was cancelled.
    Cancelled,
    /// It called `halt` with this status.
    Halt(i32),
}

#[derive(Clone, Copy)]
pub(super) enum Progress {
    Starting(Label),
    Answered,
    Finished,
}

pub(super) fn answer(m: &mut Machine<'_>) -> Label {
    if m.has_woken() { Label::POLL } else { Label::SUCCEEDED }
}

/// The alternative of a choice point that a soft cut has disabled.
pub(super) fn discard(m: &mut Machine<'_>) -> Label {
    m.pop_choice();
    m.fail()
}

impl Machine<'_> {
    /// Prepares to solve `goal`. After each answer, [`Machine::answer`] gives `template`.
    #[inline]
    pub fn start(&mut self, goal: Cell, template: Cell) {
        self.heap[register::QUERY] = self.build(LIST, [goal, template]);
        self.open_query();
        self.push_frame(Label::CALL, [goal]);
    }

    /// Prepares to run the compiled entry at `label`, whose arguments are in [`Machine::args`]
    /// and are known to suit it.
    #[inline]
    pub fn start_compiled(&mut self, label: Label, template: Cell) {
        self.heap[register::QUERY] = self.build(LIST, [super::known::TRUE, template]);
        self.open_query();
        self.progress = Progress::Starting(label);
    }

    #[inline]
    fn open_query(&mut self) {
        self.meter.start();
        self.keep_present_atoms();
        (self.frame, self.choice) = (0, 0);
        self.push_choice(Label::EXHAUSTED, self.mark(), 0, []);
        self.push_frame(Label::ANSWER, []);
        self.progress = Progress::Starting(Label::CALL);
        if self.fuel <= 0 {
            self.refuel();
        }
    }

    /// Goes back to the state in which the query began, and begins again.
    pub(super) fn restart(&mut self) {
        self.cut_to(0);
        self.backtrack::<0>();
        let [goal, _] = self.fields(self.heap[register::QUERY]);
        self.open_query();
        self.push_frame(Label::CALL, [goal]);
    }

    /// The template, as the latest answer has bound it. Cells from before the machine ran are void.
    #[inline]
    pub fn answer(&self) -> Cell {
        self.deref(self.fields::<2>(self.heap[register::QUERY])[1])
    }

    /// Looks for the next answer, and tells whether there is one.
    #[inline]
    pub fn next_answer(&mut self) -> Result<bool, Abort> {
        if self.fair.is_some() { self.next_fair_answer() } else { self.search() }
    }

    /// Whether asking for another answer is sure to find none.
    pub fn is_exhausted(&self) -> bool {
        match self.progress {
            Progress::Starting(_) => false,
            Progress::Answered => self.fair.is_none() && self.fail() == Label::EXHAUSTED,
            Progress::Finished => true,
        }
    }

    pub(super) fn search(&mut self) -> Result<bool, Abort> {
        let mut label = match std::mem::replace(&mut self.progress, Progress::Finished) {
            Progress::Starting(label) => label,
            Progress::Answered => self.fail(),
            Progress::Finished => return Ok(false),
        };
        if let Some(abort) = self.interrupted() {
            return Err(abort);
        }
        self.stack_floor = native::stack_address().saturating_sub(self.meter.limits.native_stack);
        let blocks = &*self.store.blocks;
        while let Some(block) = blocks.get(label.0 as usize) {
            label = block(self);
        }
        if let Some(abort) = self.local.as_mut().and_then(|local| local.abort.take()) {
            self.forget_cleanups();
            return Err(abort);
        }
        if label == Label::SUCCEEDED {
            self.progress = Progress::Answered;
        }
        Ok(label == Label::SUCCEEDED)
    }

    /// Ends the query in a way that `catch/3` cannot intercept.
    #[cold]
    pub fn abort(&mut self, abort: Abort) -> Stop {
        self.local().abort = Some(abort);
        self.disturb();
        Stop::Raise
    }
}
