//! Running tabled calls. [`crate::tabling`] has the method and its words.
//!
//! The loader gives a tabled predicate one clause, which compiles like any other:
//!
//! ```prolog
//! path(X, Y) :-
//!     '$table'(Kind, path(X, Y), Call),
//!     (   '$table_start'(Call), '$tabled path'(X, Y), '$table_add'(Call), fail
//!     ;   '$table_answers'(Call)
//!     ).
//! ```
//!
//! If the clauses only join, `'$table_join'(Call, Rules)` comes before them.

mod call;
mod complete;
mod continuation;
mod generate;
mod join;
mod read;

pub(super) use complete::resume_next;
pub(super) use generate::resume_adding;
pub(crate) use generate::{add_answer, best_answer, improve_answer, look_up, start};
pub(crate) use join::join;
pub(crate) use read::answers;
pub(super) use read::retry;

use super::Engine;
use crate::database::{Reads, Revisions};
use crate::machine::{Cell, Label, Stop, register};
use crate::tabling::{Shelf, SubgoalId, Tables, Untableable};

/// Dropped tables of fewer bytes, or fewer of them, are not worth a collection.
const FEW_BYTES: usize = 4 << 20;
const FEW_SPACES: usize = 1024;

impl<'s> Engine<'s> {
    /// The program's kept tables, unless the query has abolished tables.
    fn shelf(&self) -> Option<(&'s Shelf, &'s Revisions)> {
        self.client.store.shelf().filter(|_| !self.changed().meets(Reads::WORLD))
    }

    /// Lends the tables and the machine to `act`, side by side.
    #[inline(always)]
    fn with_tables<T>(&mut self, act: impl FnOnce(&mut Tables, &mut Self) -> T) -> T {
        let mut tables = self.client.tables.take().unwrap_or_default();
        let outcome = act(&mut tables, self);
        self.client.tables = Some(tables);
        outcome
    }

    #[inline(always)]
    fn tables(&mut self) -> &mut Tables {
        self.client.tables.get_or_insert_default()
    }

    /// Whether some table is being filled.
    #[inline]
    pub(crate) fn is_tabling(&self) -> bool {
        self.client.tables.as_ref().is_some_and(|tables| tables.task().is_some())
    }

    /// Drops the tables that depend on what the query has changed since the last time.
    #[inline]
    fn drop_stale_tables(&mut self) {
        let Some(local) = &mut self.client.local else { return };
        let changed = std::mem::take(&mut local.newly_changed) | self.tables().take_due_changes();
        if changed != Reads::NOTHING && self.drop_tables(|reads| reads.meets(changed)) {
            self.tables().postpone(changed);
        }
    }

    /// As [`Tables::drop_where`], and has their memory freed in time.
    pub(crate) fn drop_tables(&mut self, is_stale: impl Fn(Reads) -> bool) -> bool {
        let has_spared = self.tables().drop_where(is_stale);
        let (count, bytes) = (self.tables().dropped_count(), self.tables().dropped_bytes());
        if count > FEW_SPACES.max(self.stack.top()) || bytes > FEW_BYTES.max(self.memory() / 2) {
            self.request_collection();
        }
        has_spared
    }

    /// Frees the dropped tables that no choice point reads.
    pub(super) fn sweep_tables(&mut self) {
        if self.client.tables.as_ref().is_none_or(|tables| tables.dropped_count() == 0) {
            return;
        }
        let cursors = self.stack.choices().filter(|&(_, label)| label == Label::NEXT_ANSWER);
        let calls =
            cursors.map(|(choice, _)| call::Call(self.stack[self.stack.saved_end(choice) - 1]));
        let read: rustc_hash::FxHashSet<u32> =
            calls.map(|call| call.view(self).subgoal.space).collect();
        self.with_tables(|tables, m| tables.sweep(m, |space| read.contains(&space)));
    }

    /// An exception is about to unwind to the choice point `catch`.
    pub(super) fn abandon_tables(&mut self, catch: usize) {
        if let Some(tables) = &mut self.client.tables {
            self.client.host.reads |= tables.abandon(catch);
        }
    }

    /// The `catch/3` to go back to in place of `outer`, which a consumer may have outlived.
    #[inline]
    pub(super) fn surviving_catch(&self, outer: Cell) -> Cell {
        let task = self.client.tables.as_ref().and_then(|tables| tables.task());
        let resumed =
            task.filter(|task| outer.to_count() < task.base).and_then(|task| task.resumption);
        resumed.map_or(outer, |resumption| resumption.catch)
    }

    /// Whether a cut to `barrier` would reach past where the running consumer was resumed, which
    /// is then noted. Its old choice points are gone, and those there now belong to others.
    pub(crate) fn cuts_past_resumption(&mut self, barrier: usize) -> bool {
        let task = self.client.tables.as_mut().and_then(|tables| tables.tasks_mut().last_mut());
        let resumption =
            task.filter(|task| barrier < task.base).and_then(|task| task.resumption.as_mut());
        resumption.map(|resumption| resumption.has_cut = true).is_some()
    }

    /// Marks the start of a goal whose failure will be relied on. Gives the mark before it.
    pub(crate) fn start_negation(&mut self) -> Cell {
        let outer = self.heap[register::NEGATION];
        self.assign(register::NEGATION, Cell::count(self.stack.choice()));
        outer
    }

    #[cold]
    fn not_stratified(&mut self, subgoal: SubgoalId) -> Stop {
        let goal = self.with_tables(|tables, m| tables.goal(m, subgoal));
        let stop = self.error("not_stratified", &[goal]);
        self.blame_goal(goal);
        stop
    }

    #[cold]
    fn untableable(&mut self, cause: Untableable, subgoal: Cell) -> Stop {
        let stop = match cause {
            Untableable::Constrained => self.type_error("free_of_attvar", subgoal),
            Untableable::Cyclic => self.representation_error("acyclic_term"),
            Untableable::Stopped(stop) => stop,
        };
        self.blame_goal(subgoal);
        stop
    }

    fn blame_goal(&mut self, goal: Cell) {
        let name = self.atom(self.name(goal)).clone();
        self.blame(&name, self.arguments(goal).len());
    }
}
