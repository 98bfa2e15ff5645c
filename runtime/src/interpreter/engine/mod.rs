//! A machine that runs a [`Store`]: one query, from its start to its last answer.

mod alarms;
mod backtrace;
mod blocks;
mod cleanup;
mod exceptions;
mod fair;
mod local;
mod solve;
mod sweep;

pub use backtrace::Caller;
pub use blocks::Block;
pub(crate) use blocks::RUNTIME_BLOCKS;
pub(crate) use local::Local;
pub use local::{Changes, Lasting};

use super::Store;
use crate::database::{Reads, RuleId};
use crate::host::Host;
use crate::machine::{Cell, Client, Flow, Limits, Machine, Number};
use crate::syntax::Syntax;
use crate::tabling::Tables;
use crate::term::Atom;

/// The state of one query against a [`Store`].
pub type Engine<'s> = Machine<Context<'s>>;

/// All of a query's state that is not the machine's.
pub struct Context<'s> {
    /// The program.
    pub(crate) store: &'s Store,
    /// What the embedding program lends to the query.
    pub(crate) host: Host,
    /// What the query has added to the store, and other state that most queries never need.
    pub(crate) local: Option<Box<Local>>,
    pub(crate) tables: Option<Box<Tables>>,
    pub(crate) fair: Option<Box<fair::Search>>,
    /// How many arguments a `call/N` has, on its way through the dispatch loop.
    pub(crate) closure_arity: usize,
    /// The last rule outside the library that has called anything, for a backtrace.
    pub(crate) last_rule: RuleId,
    progress: solve::Progress,
}

impl<'s> Engine<'s> {
    /// An engine with an empty heap, ready to [`start`](Engine::start).
    #[inline(always)]
    pub fn new(store: &'s Store, limits: Limits) -> Box<Engine<'s>> {
        let (host, progress) = (Host::default(), solve::Progress::Finished);
        let context = Context {
            store,
            host,
            local: None,
            tables: None,
            fair: None,
            closure_arity: 0,
            last_rule: RuleId::MAX,
            progress,
        };
        let mut engine = Machine::for_client(context, limits);
        engine.occurs_check = store.occurs_check;
        engine
    }

    /// The operators and reading flags in force.
    pub fn syntax(&self) -> &Syntax {
        let changed = self.client.host.state.as_ref().and_then(|state| state.syntax.as_ref());
        changed.unwrap_or(&self.client.store.syntax)
    }

    pub(crate) fn syntax_mut(&mut self) -> &mut Syntax {
        self.client.host.state().syntax.get_or_insert_with(|| self.client.store.syntax.clone())
    }
}

impl Client for Context<'_> {
    #[inline]
    fn atom(&self, atom: Cell) -> &Atom {
        let local = || self.local.as_ref()?.changes.atoms.get(atom);
        self.store.atoms.get(atom).or_else(local).expect("the cell is an atom")
    }

    #[inline]
    fn intern(m: &mut Machine<Self>, text: &str) -> Cell {
        let atom = m.client.store.atoms.find(text).unwrap_or_else(|| m.intern_locally(text));
        // In a later query its number may stand for another.
        if !m.client.store.is_permanent(atom) {
            m.client.host.reads |= Reads::WORLD;
        }
        atom
    }

    #[inline]
    fn is_swi(&self) -> bool {
        self.store.syntax.is_swi()
    }

    fn impure_function(
        m: &mut Machine<Self>,
        name: Cell,
        operands: &[Number],
    ) -> Option<Flow<Number>> {
        crate::builtins::impure_function(m, name, operands)
    }

    #[inline]
    fn bytes(&self) -> usize {
        self.local.as_ref().map_or(0, |local| local.bytes)
            + self.tables.as_ref().map_or(0, |tables| tables.bytes())
            + self.host.captured_bytes()
    }

    #[inline]
    fn slice(&self) -> i32 {
        self.store.slice
    }

    #[inline(always)]
    fn is_satisfied(m: &Machine<Self>, variable: Cell) -> bool {
        m.is_satisfied(variable)
    }

    fn wake(m: &mut Machine<Self>) -> Flow {
        m.wake()
    }

    fn sweep(m: &mut Machine<Self>) {
        m.sweep_tables();
        m.sweep();
    }

    #[cold]
    fn notice_cut(m: &mut Machine<Self>) {
        m.clean_up_after_cut();
    }

    fn is_out_of_reach(m: &mut Machine<Self>, choice: usize) -> bool {
        m.cuts_past_resumption(choice)
    }
}
