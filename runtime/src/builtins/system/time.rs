//! Waiting, and alarms.

use std::time::{Duration, Instant};

use crate::builtins::Builtin;
use crate::builtins::Effect::Impure;
use crate::host::{Streams, clock};
use crate::interpreter::Engine;
use crate::machine::{Abort, Cell, Flow, Stop};

pub(in crate::builtins) const BUILTINS: &[Builtin] = &[
    Builtin::new("$sleep", 1, Impure, |m| sleep(m).inspect_err(|_| m.blame("sleep", 1))),
    // `'$set_alarm'(+Seconds, -Alarm)`
    Builtin::new("$set_alarm", 2, Impure, |m| {
        let due = time_after(m, m.arg(0))?;
        let alarm = m.set_alarm(due);
        m.unify(m.arg(1), Cell::count(alarm))
    }),
    Builtin::new("$clear_alarm", 1, Impure, |m| {
        // The alarm may have stopped a clean-up that a cut has run, with no way to raise.
        if m.is_aborting() {
            return Err(Stop::Raise);
        }
        m.expect_int(m.arg(0)).map(|alarm| m.clear_alarm(alarm as usize))
    }),
];

/// How long a sleep goes without a look at the limits.
const NAP: Duration = Duration::from_millis(5);

/// The time so many seconds from now, unless it never comes.
fn time_after(m: &mut Engine<'_>, seconds: Cell) -> Flow<Option<Instant>> {
    let seconds = m.as_number(seconds).ok_or_else(|| m.type_error("float", seconds))?;
    if !clock::HAS_CLOCK {
        return Err(m.resource_error("clock"));
    }
    // A table that depends on the time must not be kept.
    m.client.host.state();
    let span = Duration::try_from_secs_f64(seconds.to_float().max(0.0)).ok();
    Ok(span.and_then(|span| Instant::now().checked_add(span)))
}

/// Each microsecond counts as a step, so that any limit ends it.
fn sleep(m: &mut Engine<'_>) -> Flow {
    let end = time_after(m, m.arg(0))?;
    // The next write meets the same fault, and reports it.
    _ = m.client.host.flush(Streams::USER_OUTPUT);
    loop {
        let now = Instant::now();
        let is_late = m.limits().deadline.is_some_and(|deadline| deadline <= now);
        if let Some(abort) = m.interrupted().or(is_late.then_some(Abort::Deadline)) {
            return Err(m.abort(abort));
        }
        let nap = end.map_or(NAP, |end| end.saturating_duration_since(now).min(NAP));
        if nap.is_zero() {
            return Ok(());
        }
        m.take_steps(nap.as_micros() as usize)?;
        std::thread::sleep(nap);
    }
}
