//! The machine that interpreted and generated code both run on.
//!
//! It follows the Warren machine, with these differences:
//!
//! - Code is cut into blocks, each of which returns the [`Label`] of the next to a loop.
//! - Each call has a frame of its own, which holds only what the rest of the clause needs.
//! - Every binding of an existing variable is trailed. So a clause can be tried, and undone,
//!   before any choice point is made, and a cut does not touch the trail.
//! - Limits, collection and woken goals all wait for one counter to run out: see `poll.rs`.
//!
//! It knows nothing of predicates. What runs on it is its [`Client`].

pub mod cell;
mod client;
mod collect;
mod errors;
mod heap;
pub mod known;
mod label;
mod lasting;
mod memory;
pub mod native;
mod poll;
mod stack;
mod terms;
mod trail;
mod wakeups;

use std::cell::RefCell;

pub use cell::{Cell, Key};
pub use client::Client;
pub use errors::{Abort, Flow, Stop, require};
pub(crate) use heap::Heap;
pub use label::Label;
pub use poll::Limits;
pub(crate) use stack::{Frame, RECORD as CHOICE_RECORD, Stack};
pub(crate) use terms::{
    Constraints, Difference, HeapView, OWNED_STRUCTURE_BYTES, Revisits, append_short, same_blocks,
};
pub use terms::{Number, Stored, Unexportable, Variables};
pub use trail::Mark;
pub(crate) use wakeups::Propagation;

use self::trail::{Notes, Trail};
use self::wakeups::Wakeups;

/// The most arguments that a predicate may have.
pub const MAX_ARITY: usize = 255;

/// The state of one query.
pub struct Machine<C> {
    pub(crate) heap: Heap,
    pub(crate) trail: Trail,
    pub(crate) stack: Stack,
    /// The arguments of a built-in or of an interpreted call.
    pub args: Registers,
    /// Calls left until the next poll.
    fuel: i32,
    /// The same, for plain functions.
    native_fuel: i32,
    /// Set by whatever a plain function cannot deal with. See [`native`].
    disturbed: bool,
    /// The native stack address below which plain functions give up.
    stack_floor: usize,
    pub(crate) wakeups: Wakeups,
    /// Pairs of terms that a traversal has still to visit.
    pub(crate) agenda: Vec<(Cell, Cell)>,
    /// See [`Machine::take_scratch`].
    scratch: Vec<Cell>,
    /// The exception being raised.
    ball: Cell,
    /// Why the query must end.
    abort: Option<Box<Abort>>,
    /// The `occurs_check` flag, if it is set.
    pub occurs_check: Option<bool>,
    meter: poll::Meter,
    /// Made on first use, which most queries never come to.
    notes: Option<Box<Notes>>,
    pub(crate) client: C,
}

/// Heap cells with a fixed address, which change by [`Machine::assign`].
pub(crate) mod register {
    /// The choice point of the innermost active `catch/3`, or 0.
    pub const CATCH: usize = 0;
    /// Fair search: calls made on this branch.
    pub const DEPTH: usize = 1;
    /// Fair search: the oldest barrier that a cut ahead will cut to, or 0.
    pub const GUARD: usize = 2;
    /// How many names `close_constraints/1` has made up.
    pub const NAMES_MADE: usize = 3;
    /// The query's goal and the term that its answers instantiate.
    pub const QUERY: usize = 4;
    /// The values of `b_setval/2`.
    pub const GLOBALS: usize = 5;
    /// The variables that output has given a name.
    pub const WRITTEN: usize = 6;
    /// The choice point at which the innermost negation of a tabled goal began, or 0.
    pub const NEGATION: usize = 7;
    pub const COUNT: usize = 8;
}

/// A finished machine's memory, kept so that the thread's next query allocates little.
#[derive(Default)]
struct Buffers {
    heap: Heap,
    trail: Trail,
    stack: Stack,
    agenda: Vec<(Cell, Cell)>,
}

type Registers = Box<[Cell; MAX_ARITY + 1]>;

thread_local! {
    static SPARE: RefCell<(Buffers, Option<Registers>)> = RefCell::default();
}

/// Larger buffers go back to the allocator.
const SPARE_CELLS: usize = 1 << 15;

impl<C: Client> Machine<C> {
    /// A machine with an empty heap and stack.
    #[inline(always)]
    pub(crate) fn for_client(client: C, limits: Limits) -> Box<Machine<C>> {
        let args = SPARE.try_with(|spare| spare.borrow_mut().1.take()).ok().flatten();
        let mut machine = Box::new(Machine {
            heap: Heap::default(),
            trail: Trail::default(),
            stack: Stack::default(),
            args: args.unwrap_or_else(|| Box::new([Cell::small(0); MAX_ARITY + 1])),
            fuel: 0,
            native_fuel: 0,
            disturbed: false,
            stack_floor: 0,
            wakeups: Wakeups::default(),
            agenda: Vec::new(),
            scratch: Vec::new(),
            ball: known::NIL,
            abort: None,
            occurs_check: None,
            meter: poll::Meter::new(limits),
            notes: None,
            client,
        });
        _ = SPARE.try_with(|spare| machine.swap_buffers(&mut spare.borrow_mut().0));
        machine.heap.truncate(0);
        machine.stack.clear();
        machine.trail.clear();
        machine.agenda.clear();
        machine.push([Cell::small(0); register::COUNT]);
        machine
    }

    /// Ends the query, and keeps its memory for this thread's next one. Dropping the machine
    /// frees the memory instead.
    #[inline]
    pub fn recycle(mut self: Box<Self>) {
        let capacity = self.heap.capacity() + self.trail.capacity() + self.agenda.capacity();
        if capacity + self.stack.len() <= SPARE_CELLS {
            // A thread that is shutting down has no use for them.
            _ = SPARE.try_with(|spare| {
                let (buffers, registers) = &mut *spare.borrow_mut();
                self.swap_buffers(buffers);
                *registers = Some(self.args);
            });
        }
    }

    #[inline(always)]
    fn swap_buffers(&mut self, Buffers { heap, trail, stack, agenda }: &mut Buffers) {
        std::mem::swap(&mut self.heap, heap);
        std::mem::swap(&mut self.trail, trail);
        std::mem::swap(&mut self.stack, stack);
        std::mem::swap(&mut self.agenda, agenda);
    }
}

/// Marks a path as seldom taken.
#[cold]
#[inline(always)]
pub(crate) fn unlikely() {}
