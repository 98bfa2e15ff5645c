//! What a generator does when its clauses have failed.

use super::call::Call;
use super::continuation;
use super::read::{Cursor, start_reading};
use crate::database::Reads;
use crate::interpreter::Engine;
use crate::machine::{Cell, Label, register};
use crate::tabling::{ConsumerId, Resumption, Task};

/// Resumes a consumer if the call leads a component that has one due, and else goes on to read.
pub(super) fn work_off(m: &mut Engine<'_>, call: Call) -> Label {
    let subgoal = call.view(m).subgoal;
    let tables = m.tables();
    match tables.is_leader(subgoal).then(|| tables.next_due()).flatten() {
        Some(consumer) => resume(m, call, consumer),
        None => {
            finish(m);
            start_reading(m, call, Cursor::START)
        }
    }
}

fn finish(m: &mut Engine<'_>) {
    m.drop_stale_tables();
    let reads = m.client.host.reads;
    let shelf = m.shelf().filter(|_| !reads.meets(Reads::WORLD | m.changed()));
    let mut completed = Vec::new();
    let outer_reads = m.tables().finish(reads, |subgoal| completed.extend(shelf.map(|_| subgoal)));
    if let Some(shelf) = shelf {
        m.with_tables(|tables, m| {
            completed.into_iter().for_each(|subgoal| tables.shelve(m, subgoal, shelf))
        });
    }
    m.client.host.reads = reads | outer_reads;
}

/// Runs a consumer above a choice point that comes back to the `leader`.
fn resume(m: &mut Engine<'_>, leader: Call, id: ConsumerId) -> Label {
    let consumer = m.tables().consumer(id);
    let (owner, height, position) = (consumer.owner, consumer.height, consumer.position);
    // Above its old barriers, every cut to one of them is sure to be noticed.
    let saved = [leader.0, Cell::count(m.stack.watched)];
    m.stack.push_choice(m.stack.top().max(height), Label::NEXT_CONSUMER, m.mark(), 0, &saved);
    m.stack.watched = m.stack.choice();

    let resumption = Some(Resumption { catch: m.heap[register::CATCH], has_cut: false });
    let task = Task { owner, base: m.stack.choice(), resumption };
    m.tables().tasks_mut().push(task);
    let block = m.with_tables(|tables, m| {
        m.heap.append_moved(tables.consumer(id).continuation.iter().copied())
    });
    let call = continuation::reinstate(m, block);
    start_reading(m, call, Cursor { position, consumer: Some(id) })
}

/// A consumer has read all there is.
pub(crate) fn resume_next(m: &mut Engine<'_>) -> Label {
    let (_, [leader, watched]) = m.backtrack();
    m.pop_choice();
    m.stack.watched = watched.to_count();
    let tables = m.tables();
    let Task { owner, resumption, .. } = tables.tasks_mut().pop().expect("a consumer was running");
    if resumption.is_some_and(|resumption| resumption.has_cut) {
        m.not_stratified(owner);
        return Label::THROW;
    }
    work_off(m, Call(leader))
}
