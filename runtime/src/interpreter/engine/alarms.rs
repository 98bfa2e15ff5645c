//! The alarms of `call_with_time_limit/2`.
//!
//! The earliest stands in for the query's deadline, which every engine watches. When that passes,
//! the end of the query is turned into an exception.

use std::time::Instant;

use super::Engine;
use crate::machine::Abort;

#[derive(Default)]
pub(crate) struct Alarms {
    /// When each is due, the innermost last. One that has gone off keeps its place.
    due: Vec<Option<Instant>>,
    /// The query's own deadline.
    deadline: Option<Instant>,
}

impl Engine<'_> {
    /// Adds an alarm, and gives its number.
    pub(crate) fn set_alarm(&mut self, due: Option<Instant>) -> usize {
        let deadline = self.limits().deadline;
        let alarms = &mut self.local().search.alarms;
        let number = alarms.due.len();
        if number == 0 {
            alarms.deadline = deadline;
        }
        alarms.due.push(due);
        self.watch_earliest();
        number
    }

    /// Removes an alarm, and any that were set after it.
    pub(crate) fn clear_alarm(&mut self, number: usize) {
        let due = &mut self.local().search.alarms.due;
        if number < due.len() {
            due.truncate(number);
            self.watch_earliest();
        }
    }

    fn watch_earliest(&mut self) {
        let Alarms { due, deadline } = &self.local().search.alarms;
        let earliest = due.iter().chain([deadline]).flatten().min().copied();
        self.limits_mut().deadline = earliest;
    }

    /// Raises `time_limit_exceeded` instead of ending the query, if an alarm is the cause.
    #[cold]
    pub(super) fn sound_alarm(&mut self) {
        let Some(abort) = self.take_abort() else { return };
        let passed = self.limits().deadline.filter(|_| abort == Abort::Deadline);
        let mut alarms =
            self.client.local.iter_mut().flat_map(|local| &mut local.search.alarms.due);
        let Some(alarm) = alarms.find(|due| passed.is_some() && **due == passed) else {
            self.abort(abort);
            return;
        };
        *alarm = None;
        self.watch_earliest();
        let ball = self.intern("time_limit_exceeded");
        self.throw(ball);
    }
}
