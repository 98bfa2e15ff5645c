//! The machine that interpreted and generated code both run on.
//!
//! It follows the Warren machine, with these differences:
//!
//! - Code is cut into [`Block`]s, each of which returns the [`Label`] of the next to a loop.
//! - Each call has a frame of its own, which holds only what the rest of the clause needs.
//! - Every binding of an existing variable is trailed. So a clause can be tried, and undone,
//!   before any choice point is made, and a cut does not touch the trail.
//! - Limits, collection and woken goals all wait for one counter to run out: see `poll.rs`.

pub mod cell;
mod cleanup;
mod collect;
mod compare;
mod convert;
mod copy;
mod errors;
mod exceptions;
mod fair;
mod generated;
mod heap;
pub mod known;
mod label;
mod lasting;
mod local;
mod memory;
pub mod native;
mod occurs;
mod poll;
mod revisits;
mod solve;
mod stack;
mod sweep;
mod trail;
mod unify;
mod view;

use std::cell::RefCell;

pub use cell::{Cell, Key};
pub(crate) use convert::OWNED_STRUCTURE_BYTES;
pub use convert::{Unexportable, Variables};
pub use copy::Stored;
pub(crate) use copy::{Constraints, append_moved, same_blocks};
pub use errors::{Flow, Stop, require};
pub(crate) use label::RUNTIME_BLOCKS;
pub use label::{Block, Label};
pub use local::Changes;
pub(crate) use local::Local;
pub use poll::Limits;
pub(crate) use revisits::Revisits;
pub use solve::Abort;
pub(crate) use stack::RECORD as CHOICE_RECORD;
pub use trail::Mark;
pub(crate) use unify::Difference;
pub(crate) use view::HeapView;

use crate::host::Host;
use crate::store::Store;

/// The most arguments that a predicate may have.
pub const MAX_ARITY: usize = 255;

/// The state of one query against a [`Store`].
pub struct Machine<'s> {
    pub(crate) heap: Vec<Cell>,
    pub(crate) trail: Vec<Cell>,
    /// Frames and choice points. Its length is its capacity: the top is `frame.max(choice)`.
    pub(crate) stack: Vec<Cell>,
    /// Where the newest frame ends.
    pub(crate) frame: usize,
    /// Where the newest choice point ends.
    pub(crate) choice: usize,
    /// The newest choice point that has a clean-up goal, or 0.
    cleanup: usize,
    /// The arguments of a built-in or of an interpreted call.
    pub args: Registers,
    /// How many of them a `call/N` has, on its way through the dispatch loop.
    pub(crate) closure_arity: usize,
    /// Calls left until the next poll.
    fuel: i32,
    /// The same, for plain functions.
    native_fuel: i32,
    /// Set by whatever a plain function cannot deal with. See [`native`].
    pub(crate) disturbed: bool,
    /// The native stack address below which plain functions give up.
    stack_floor: usize,
    /// Constrained variables that have been bound, and whose constraints have not run yet.
    pub(crate) woken: Vec<Cell>,
    /// Whether any constrained variable has ever been bound.
    has_coroutines: bool,
    /// How much more work constraint solving may do before it counts as endless.
    pub(crate) effort_left: usize,
    /// Pairs of terms that a traversal has still to visit.
    pub(crate) agenda: Vec<(Cell, Cell)>,
    /// The exception being raised.
    ball: Cell,
    /// The `occurs_check` flag, if it is set.
    pub occurs_check: Option<bool>,
    meter: poll::Meter,
    pub(crate) fair: Option<Box<fair::Search>>,
    /// What the query has added to the store, and other state that most queries never need.
    pub(crate) local: Option<Box<local::Local>>,
    progress: solve::Progress,
    /// The program.
    pub store: &'s Store,
    /// What the embedding program lends to the query.
    pub host: Host,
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
    pub const COUNT: usize = 7;
}

/// A finished machine's memory, kept so that the thread's next query allocates little.
#[derive(Default)]
struct Buffers {
    heap: Vec<Cell>,
    trail: Vec<Cell>,
    stack: Vec<Cell>,
    agenda: Vec<(Cell, Cell)>,
}

type Registers = Box<[Cell; MAX_ARITY + 1]>;

thread_local! {
    static SPARE: RefCell<(Buffers, Option<Registers>)> = RefCell::default();
}

/// Larger buffers go back to the allocator.
const SPARE_CELLS: usize = 1 << 15;

impl<'s> Machine<'s> {
    /// A machine with an empty heap, ready for [`Machine::start`].
    #[inline(always)]
    pub fn new(store: &'s Store, limits: Limits) -> Box<Machine<'s>> {
        let args = SPARE.try_with(|spare| spare.borrow_mut().1.take()).ok().flatten();
        let mut machine = Box::new(Machine {
            heap: Vec::new(),
            trail: Vec::new(),
            stack: Vec::new(),
            frame: 0,
            choice: 0,
            cleanup: 0,
            args: args.unwrap_or_else(|| Box::new([Cell::small(0); MAX_ARITY + 1])),
            closure_arity: 0,
            fuel: 0,
            native_fuel: 0,
            disturbed: false,
            stack_floor: 0,
            woken: Vec::new(),
            has_coroutines: false,
            effort_left: 0,
            agenda: Vec::new(),
            ball: known::NIL,
            occurs_check: store.occurs_check,
            meter: poll::Meter::new(limits),
            fair: None,
            local: None,
            progress: solve::Progress::Finished,
            store,
            host: Host::default(),
        });
        _ = SPARE.try_with(|spare| machine.swap_buffers(&mut spare.borrow_mut().0));
        machine.heap.clear();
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
