//! What the embedding program lends to a query, and the state that only built-ins use.

pub(crate) mod clock;
mod family;
mod stream;
mod twister;

use std::io::Write;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

use rustc_hash::FxHashMap;

pub(crate) use family::Family;
pub(crate) use stream::{Input, Progress, Sink, Stream, Streams, column_after};
pub(crate) use twister::Twister;

use crate::database::Reads;
use crate::grounding::Grounding;
use crate::machine::{Cell, Stored};
use crate::source::Namespaces;
use crate::syntax::Syntax;
use crate::term::Atom;

/// Where `user_output` or `user_error` goes.
pub type Console = Arc<Mutex<dyn Write + Send>>;

/// A query's link to the world. The default writes to standard output and reads nothing.
#[derive(Default)]
pub struct Host {
    /// Whether the query may open files and read standard input.
    pub files: bool,
    /// What stands in for standard output.
    pub console: Option<Console>,
    /// What stands in for standard error.
    pub errors: Option<Console>,
    /// The buffers that collect the query's output, which count against its memory limit.
    pub(crate) captures: Vec<Arc<Mutex<Vec<u8>>>>,
    /// What the table that is being filled has depended on so far.
    pub(crate) reads: Reads,
    /// Made on first use, which most queries never come to.
    pub(crate) state: Option<Box<State>>,
    /// Where the streams and the random numbers wait between queries, if they outlive one.
    pub(crate) session: Option<Session>,
}

/// Lent to one query at a time. Another that runs beside it starts afresh.
pub(crate) type Session = Arc<Mutex<Option<(Streams, Option<Box<Twister>>)>>>;

#[derive(Default)]
pub(crate) struct State {
    pub streams: Streams,
    /// The operators and flags, once the query has changed them.
    pub syntax: Option<Syntax>,
    /// What modules see, once the query has changed that.
    pub namespaces: Option<Namespaces>,
    pub twister: Option<Box<Twister>>,
    /// The values of `nb_setval/2`, each with the time at which it was set.
    pub globals: FxHashMap<Atom, (Stored, usize)>,
    /// How many times a global variable has been set.
    pub assignments: usize,
    /// How many variables have been given a name in output.
    pub variables_named: usize,
    /// How many values `close_constraints/1` has tried. Backtracking does not undo it.
    pub closing_attempts: usize,
    /// What `statistics/2` last gave for each clock, in milliseconds.
    pub last_times: [i64; 2],
    /// The families of sets that are in use, by their handles.
    pub families: Vec<Option<Box<Family>>>,
    /// Likewise the groundings.
    pub groundings: Vec<Option<Box<Attempt>>>,
    /// How many more goals the search for explanations by proofs may try.
    pub proof_budget: Option<i64>,
}

/// A grounding, and the points at which it is given up.
pub(crate) struct Attempt {
    pub grounding: Grounding,
    pub most_bytes: usize,
    pub last_step: u64,
    pub deadline: Option<Instant>,
}

impl Host {
    pub(crate) fn state(&mut self) -> &mut State {
        self.reads |= Reads::WORLD;
        self.state.get_or_insert_with(|| {
            let lent = self.session.as_ref().and_then(|session| lock(session).take());
            let (streams, twister) = lent.unwrap_or_default();
            Box::new(State { streams, twister, ..State::default() })
        })
    }

    /// Leaves the streams and the random numbers to the next query.
    #[inline]
    pub(crate) fn end_session(&mut self) {
        if let Some(session) = self.session.take()
            && let Some(mut state) = self.state.take()
        {
            state.streams.settle();
            lock(&session).get_or_insert((state.streams, state.twister));
        }
    }

    pub(crate) fn captured_bytes(&self) -> usize {
        self.captures.iter().map(|buffer| buffer.lock().map_or(0, |bytes| bytes.len())).sum()
    }

    /// Shows all the cells that built-ins keep.
    pub(crate) fn for_each_block(&self, mut visit: impl FnMut(&[Cell])) {
        let Some(state) = &self.state else { return };
        state.globals.values().for_each(|(value, _)| visit(&value.0));
        for attempt in state.groundings.iter().flatten() {
            attempt.grounding.tables.for_each_block(&mut visit);
        }
        let families = state.families.iter().flatten();
        families.flat_map(|family| family.symbols()).for_each(|symbol| visit(&[symbol]));
    }
}

fn lock<T>(mutex: &Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
