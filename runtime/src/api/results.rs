//! The lazy iterator of a query's results.

use std::fmt;
use std::iter::FusedIterator;
use std::time::{Duration, Instant};

use super::{Cancel, Capture, Error, Program, Row};
use crate::database::Functor;
use crate::host::Streams;
use crate::host::clock::HAS_CLOCK;
use crate::interpreter::Engine;
use crate::machine::{self, Cell, known};
use crate::term::{Atom, Indicator};

/// The results of a query, each found when it is asked for.
///
/// The methods that set limits have effect before the first result is asked for. After an error
/// there are no more results. Dropping the iterator ends the query and frees what it held.
#[must_use = "a query does nothing until a result is asked for"]
pub struct Results<'p, T> {
    /// Only `drop` takes it. In a box it is cheap to move.
    machine: Option<Box<Engine<'p>>>,
    pub(super) stage: Stage,
    decode: Decode<T>,
    timeout: Option<Duration>,
    /// Whether the timeout is not the program's, which a deadline replaces.
    has_own_timeout: bool,
    is_fair: bool,
    ends_lines: bool,
    /// The predicate that errors name.
    pub(super) called: Option<Functor>,
    /// The names of the template's variables, in a text query.
    pub(super) names: Vec<Atom>,
}

pub(super) type Decode<T> = fn(&mut Row<'_, '_>) -> Result<T, Error>;

pub(super) enum Stage {
    /// Not started. The goal, or the arguments in the machine's registers, and the template.
    Ready(Option<Cell>, Cell),
    Refused(Box<Error>),
    Running,
    Finished,
}

impl Program {
    #[inline]
    pub(super) fn machine(&self) -> Box<Engine<'_>> {
        let super::Limits { steps, memory, native_stack, .. } = self.limits;
        let steps = steps.unwrap_or(u64::MAX);
        let limits = machine::Limits { steps, memory, native_stack, ..machine::Limits::default() };
        let mut machine = Engine::new(self.store(), limits);
        machine.client.host.files = self.files;
        machine.client.host.console.clone_from(&self.console);
        machine.client.host.session.clone_from(&self.store().session);
        machine
    }
}

impl<'p, T> Results<'p, T> {
    #[inline]
    pub(super) fn new(
        program: &'p Program,
        machine: Box<Engine<'p>>,
        stage: Stage,
        decode: Decode<T>,
    ) -> Self {
        Results {
            machine: Some(machine),
            stage,
            decode,
            timeout: program.limits.timeout,
            has_own_timeout: false,
            is_fair: false,
            ends_lines: false,
            called: None,
            names: Vec::new(),
        }
    }

    #[inline]
    pub(super) fn machine(&mut self) -> &mut Engine<'p> {
        self.machine.as_mut().expect("the machine lives as long as its results")
    }

    fn limit(&mut self, change: impl FnOnce(&mut machine::Limits)) {
        if matches!(self.stage, Stage::Ready(..)) {
            change(self.machine().limits_mut());
        }
    }

    /// Ends with [`Error::StepLimit`] after this many calls.
    pub fn max_steps(mut self, steps: u64) -> Self {
        self.limit(|limits| limits.steps = steps);
        self
    }

    /// Ends with [`Error::MemoryLimit`] if the query needs more than this many bytes.
    pub fn max_memory(mut self, bytes: usize) -> Self {
        self.limit(|limits| limits.memory = bytes);
        self
    }

    /// Ends with [`Error::Deadline`] this long after the first result is asked for.
    pub fn timeout(mut self, timeout: Duration) -> Self {
        (self.timeout, self.has_own_timeout) = (Some(timeout), true);
        self
    }

    /// Ends with [`Error::Deadline`] at this instant, or at its own timeout if that is sooner.
    pub fn deadline(mut self, deadline: Instant) -> Self {
        self.limit(|limits| limits.deadline = Some(deadline));
        self.timeout = self.timeout.filter(|_| self.has_own_timeout);
        self
    }

    /// Ends with [`Error::Cancelled`] once `cancel` is triggered.
    pub fn cancel_on(mut self, cancel: &Cancel) -> Self {
        self.limit(|limits| limits.cancel = Some(cancel.0.clone()));
        self
    }

    /// Sends what the query writes to `capture`, and not to standard output.
    pub fn capture(mut self, capture: &Capture) -> Self {
        self.machine().client.host.console = Some(capture.0.clone());
        self.machine().client.host.captures.push(capture.0.clone());
        self
    }

    /// Sends what the query writes to `user_error` to `capture`, and not to standard error.
    pub fn capture_errors(mut self, capture: &Capture) -> Self {
        self.machine().client.host.errors = Some(capture.0.clone());
        self.machine().client.host.captures.push(capture.0.clone());
        self
    }

    /// Searches so that every result is found in the end, and not depth-first.
    pub fn fair(mut self) -> Self {
        self.is_fair = true;
        self
    }

    /// The first result, if there is one.
    #[inline]
    pub fn first(mut self) -> Result<Option<T>, Error> {
        self.next().transpose()
    }

    /// Whether there is a result.
    #[inline]
    pub fn holds(self) -> Result<bool, Error> {
        Ok(self.first()?.is_some())
    }

    /// Ends any line that the query's output has left open, before each result and at the end.
    #[doc(hidden)]
    pub fn on_fresh_lines(mut self) -> Self {
        self.ends_lines = true;
        self
    }

    /// Collects garbage as often as it can, to test the collector.
    #[doc(hidden)]
    pub fn collecting_eagerly(mut self) -> Self {
        self.limit(|limits| limits.nursery = 0);
        self
    }

    /// Whether it is certain that no result is left.
    #[doc(hidden)]
    pub fn is_exhausted(&mut self) -> bool {
        matches!(self.stage, Stage::Finished)
            || (matches!(self.stage, Stage::Running) && self.machine().is_exhausted())
    }

    #[inline]
    fn start(&mut self, goal: Option<Cell>, template: Cell) {
        if let Some(timeout) = self.timeout {
            let deadline = &mut self.machine().limits_mut().deadline;
            *deadline = Instant::now().checked_add(timeout).into_iter().chain(*deadline).min();
        }
        let (called, is_fair, m) = (self.called, self.is_fair, self.machine());
        match (goal, called) {
            (None, Some(called)) => match m.compiled_entry(called).filter(|_| !is_fair) {
                Some(label) => m.start_compiled(label, template),
                None => {
                    let arguments = m.args[..called.arity()].to_vec();
                    let goal = m.new_compound(called.name(), &arguments);
                    let check = m.new_term("$entry", &[goal]);
                    let goal = m.new_compound(known::COMMA, &[check, goal]);
                    m.start(goal, template);
                }
            },
            _ => m.start(goal.unwrap_or(known::FAIL), template),
        }
        if is_fair {
            m.search_fairly();
        }
    }

    #[cold]
    fn end_line(&mut self) {
        let host = &mut self.machine().client.host;
        if host.state().streams.get(Streams::USER_OUTPUT).column > 0 {
            // Whoever prints the answer meets the same fault, and reports it.
            _ = host.write(Streams::USER_OUTPUT, "\n");
        }
    }

    #[cold]
    fn error_of(&mut self, abort: machine::Abort) -> Error {
        let (called, m) = (self.called, self.machine());
        Error::aborted(
            abort,
            called.map(|called| Indicator::new(m.atom(called.name()), called.arity())),
            m.callers(),
        )
    }
}

impl<T> Iterator for Results<'_, T> {
    type Item = Result<T, Error>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        match std::mem::replace(&mut self.stage, Stage::Finished) {
            Stage::Ready(..) if !HAS_CLOCK && self.timeout.is_some() => {
                return Some(Err(Error::no_clock()));
            }
            Stage::Ready(goal, template) => self.start(goal, template),
            Stage::Refused(error) => return Some(Err(*error)),
            Stage::Running => {}
            Stage::Finished => return None,
        }
        let found = self.machine().next_answer();
        if self.ends_lines {
            self.end_line();
        }
        match found {
            Ok(true) => {
                let result = (self.decode)(&mut Row::new(self.machine.as_mut()?, &self.names));
                if result.is_ok() {
                    self.stage = Stage::Running;
                }
                Some(result)
            }
            Ok(false) => None,
            Err(abort) => Some(Err(self.error_of(abort))),
        }
    }
}

impl<T> FusedIterator for Results<'_, T> {}

impl<T> Drop for Results<'_, T> {
    #[inline]
    fn drop(&mut self) {
        if let Some(mut machine) = self.machine.take() {
            if !std::thread::panicking() {
                machine.abandon();
            }
            machine.client.host.end_session();
            machine.recycle();
        }
    }
}

impl<T> fmt::Debug for Results<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Results").finish_non_exhaustive()
    }
}
