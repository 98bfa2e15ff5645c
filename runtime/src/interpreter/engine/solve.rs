//! Running a query, one answer at a time.

use super::Engine;
use crate::machine::cell::LIST;
use crate::machine::{Abort, Cell, Label, known, register};

#[derive(Clone, Copy)]
pub(super) enum Progress {
    Starting(Label),
    Answered,
    Finished,
}

pub(super) fn poll(m: &mut Engine<'_>) -> Label {
    match m.raise_postponed().and_then(|()| m.attend()) {
        Ok(()) => m.proceed(),
        Err(stop) => m.stop(stop),
    }
}

pub(super) fn answer(m: &mut Engine<'_>) -> Label {
    if m.has_woken() { Label::POLL } else { Label::SUCCEEDED }
}

/// The alternative of a choice point that a soft cut has disabled.
pub(super) fn discard(m: &mut Engine<'_>) -> Label {
    m.pop_choice();
    m.fail()
}

impl Engine<'_> {
    /// Prepares to solve `goal`. After each answer, [`Engine::answer`] gives `template`.
    #[inline]
    pub fn start(&mut self, goal: Cell, template: Cell) {
        self.heap[register::QUERY] = self.build(LIST, [goal, template]);
        self.open_query();
        self.push_frame(Label::CALL, [goal]);
    }

    /// Prepares to run the compiled entry at `label`, whose arguments are in [`Engine::args`]
    /// and are known to suit it.
    #[inline]
    pub fn start_compiled(&mut self, label: Label, template: Cell) {
        self.heap[register::QUERY] = self.build(LIST, [known::TRUE, template]);
        self.open_query();
        self.client.progress = Progress::Starting(label);
    }

    #[inline]
    fn open_query(&mut self) {
        self.keep_present_atoms();
        self.stack.clear();
        self.push_choice(Label::EXHAUSTED, self.mark(), 0, []);
        self.push_frame(Label::ANSWER, []);
        self.client.progress = Progress::Starting(Label::CALL);
        self.start_meter();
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
        if self.client.fair.is_some() { self.next_fair_answer() } else { self.search() }
    }

    /// Whether asking for another answer is sure to find none.
    pub fn is_exhausted(&self) -> bool {
        match self.client.progress {
            Progress::Starting(_) => false,
            Progress::Answered => self.client.fair.is_none() && self.fail() == Label::EXHAUSTED,
            Progress::Finished => true,
        }
    }

    pub(super) fn search(&mut self) -> Result<bool, Abort> {
        let mut label = match std::mem::replace(&mut self.client.progress, Progress::Finished) {
            Progress::Starting(label) => label,
            Progress::Answered => self.fail(),
            Progress::Finished => return Ok(false),
        };
        if let Some(abort) = self.interrupted() {
            return Err(abort);
        }
        self.claim_native_stack();
        let blocks = &*self.client.store.blocks;
        loop {
            while let Some(block) = blocks.get(label.0 as usize) {
                label = block(self);
            }
            if label == Label::ABORTED || self.raise_postponed().is_ok() {
                break;
            }
            label = Label::THROW;
        }
        if let Some(abort) = self.take_abort() {
            self.forget_cleanups();
            return Err(abort);
        }
        if label == Label::SUCCEEDED {
            self.client.progress = Progress::Answered;
        }
        Ok(label == Label::SUCCEEDED)
    }
}
