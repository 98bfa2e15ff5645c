//! Reading a table's answers, one at each backtracking.

use super::call::Call;
use super::{complete, continuation};
use crate::interpreter::rule::Activation;
use crate::interpreter::{Engine, meta};
use crate::machine::{Flow, Frame, Label, known, register};
use crate::tabling::{ConsumerId, Next, View};

/// How far a call has read: the state of its choice point.
#[derive(Clone, Copy)]
pub(super) struct Cursor {
    pub(super) position: u32,
    /// Present if the call has waited before.
    pub(super) consumer: Option<ConsumerId>,
}

impl Cursor {
    pub(super) const START: Cursor = Cursor { position: 0, consumer: None };

    #[inline(always)]
    fn state(self) -> u64 {
        self.consumer.map_or(0, |consumer| u64::from(consumer) + 1) << 32 | u64::from(self.position)
    }

    #[inline(always)]
    fn from_state(state: u64) -> Cursor {
        Cursor { position: state as u32, consumer: ((state >> 32) as u32).checked_sub(1) }
    }
}

/// `'$table_answers'(+Call)`
pub(crate) fn answers(m: &mut Engine<'_>, _: usize) -> Label {
    match Call::in_argument(m, 0) {
        Some(call) if call.generates(m) => complete::work_off(m, call),
        Some(call) => start_reading(m, call, Cursor::START),
        None if m.arg(0) == known::TRUE => m.proceed(),
        None => meta::call_term_later(m, m.args[0]),
    }
}

/// Reads from `cursor` on, for a call that has no choice point yet.
#[inline]
pub(super) fn start_reading(m: &mut Engine<'_>, call: Call, mut cursor: Cursor) -> Label {
    if let Some(target) = answer_to_add(m)
        && let Err(stop) = forward(m, call, &mut cursor, target)
    {
        return m.stop(stop);
    }
    read(m, call, cursor, false)
}

/// The call to which the newest frame would add an answer, if that is all that it does.
#[inline]
fn answer_to_add(m: &Engine<'_>) -> Option<Call> {
    let Frame { then, saved } = m.stack.frames_above(0).next()?;
    let call = match then {
        Label::ADD_ANSWER => saved?[0],
        Label::CONTINUE_RULE => {
            let at = Activation::restore(*saved?.first_chunk()?);
            m.stack[at.base + m.rule(at.rule).added_answer(at.next)?]
        }
        _ => return None,
    };
    Call::of(m, call)
}

/// Ends a clause for as many answers as it can at once, from table to table.
fn forward(m: &mut Engine<'_>, call: Call, cursor: &mut Cursor, target: Call) -> Flow {
    const BATCH: usize = 4096;
    let (view, from, to) = (call.view(m), call.variables(m), target.variables(m));
    // A ground call is done at its first answer.
    let has_answers =
        !to.is_empty() && matches!(m.tables().next(view, cursor.position), Next::Answer { .. });
    if !has_answers || m.with_tables(|tables, m| tables.projection(m, view, from, to)).is_none() {
        return Ok(());
    }
    let target = target.view(m).subgoal;
    loop {
        let (count, position) = m.tables().forward(view, cursor.position, target, BATCH);
        cursor.position = position;
        m.toil(2 * count)?;
        if count < BATCH {
            return Ok(());
        }
    }
}

pub(crate) fn retry(m: &mut Engine<'_>) -> Label {
    let (state, [call]) = m.backtrack();
    if m.tick() {
        // Failing from the frame comes back here, so a table that grows for ever meets the limits.
        m.push_frame(Label::CALL, [known::FAIL]);
        return Label::POLL;
    }
    read(m, Call(call), Cursor::from_state(state), true)
}

/// Gives the answer at the cursor. If the call `has_choice`, the newest choice point is its own.
#[inline(always)]
fn read(m: &mut Engine<'_>, call: Call, cursor: Cursor, has_choice: bool) -> Label {
    let view = call.view(m);
    let next = m.tables().next(view, cursor.position);
    match (next, has_choice) {
        (Next::Answer { row, is_last: false }, _) => {
            let state = Cursor { position: row + 1, ..cursor }.state();
            if has_choice {
                m.update_choice(state);
            } else {
                m.push_choice(Label::NEXT_ANSWER, m.mark(), state, [call.0]);
            }
        }
        (_, true) => m.pop_choice(),
        (_, false) => {}
    }

    match next {
        Next::Answer { row, .. } => {
            let variables = call.variables(m);
            let unifies =
                m.with_tables(|tables, m| tables.unify_answer(m, view, (row, 0), variables));
            if unifies { m.proceed() } else { m.fail() }
        }
        Next::Exhausted => m.fail(),
        Next::Incomplete => suspend(m, call, view, cursor).map_or(Label::THROW, |()| m.fail()),
    }
}

/// Makes the rest of the clause wait for more answers.
#[inline(never)]
fn suspend(m: &mut Engine<'_>, call: Call, view: View, cursor: Cursor) -> Flow {
    let consumer = match cursor.consumer {
        Some(consumer) => consumer,
        None => {
            let base = m.tables().task().map_or(0, |task| task.base);
            // Whoever counts on having seen every answer would be wrong.
            if m.heap[register::NEGATION].to_count() >= base || m.has_bag_since(base) {
                return Err(m.not_stratified(view.subgoal));
            }
            let (continuation, height) = (continuation::capture(m, call, base)?, m.stack.top());
            m.tables().add_consumer(continuation, height)
        }
    };
    m.tables().wait(consumer, view, cursor.position);
    Ok(())
}
