//! What a query adds to the store: atoms and clauses. No other query sees them.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Engine;
use super::alarms::Alarms;
use super::exceptions::Bag;
use super::sweep::Sweeper;
use crate::database::{AtomTable, Functor, Reads, RuleId, Table};
use crate::interpreter::foreign::Pending;
use crate::interpreter::{Code, Rule};
use crate::machine::{Cell, Stored};
use crate::source::Namespaces;
use crate::syntax::Syntax;
use crate::term::{Atom, Ruler, Term};

/// The atoms, dynamic predicates and rules that a query has made or changed.
#[derive(Default)]
pub struct Changes {
    pub(crate) atoms: AtomTable,
    /// The query's own copy of each predicate that it has changed.
    pub(crate) tables: Vec<(Functor, Table)>,
    /// Their numbers follow the store's.
    pub(crate) rules: Vec<Option<Arc<Code>>>,
}

/// All that a query can leave to its program.
pub struct Lasting {
    pub(crate) changes: Changes,
    pub(crate) globals: Vec<(Atom, Term)>,
    pub(crate) syntax: Option<Syntax>,
    pub(crate) namespaces: Option<Namespaces>,
}

impl Lasting {
    /// Whether the query has changed nothing.
    pub fn is_empty(&self) -> bool {
        self.changes.tables.is_empty()
            && self.globals.is_empty()
            && self.syntax.is_none()
            && self.namespaces.is_none()
    }
}

#[derive(Default)]
pub(crate) struct Local {
    pub(crate) changes: Changes,
    pub(crate) table_numbers: FxHashMap<Functor, usize>,
    /// The bit of each of those tables.
    pub(crate) table_reads: Vec<Reads>,
    /// The predicates that the query has changed: ever, and since tables were last checked.
    pub(crate) changed: Reads,
    pub(crate) newly_changed: Reads,
    /// How many more erasures to wait before looking for a table to compact.
    pub(crate) compaction_delay: usize,
    pub(super) sweeper: Sweeper,
    /// Where the characters of long atoms start.
    pub(crate) rulers: FxHashMap<Cell, Ruler>,
    pub(crate) search: SearchState,
    /// How many machines wait for this one to run a clean-up goal.
    pub(crate) nesting: usize,
    /// The memory that all this takes.
    pub(crate) bytes: usize,
}

/// What refers to one machine's heap and stack.
#[derive(Default)]
pub(crate) struct SearchState {
    pub(crate) iterators: Vec<Pending>,
    pub(super) bags: Vec<Bag>,
    pub(super) alarms: Alarms,
    /// The exception on its way into a `catch/3`.
    pub(super) caught: Option<Stored>,
    /// The exception of a clean-up that a cut has run.
    pub(super) postponed: Option<Stored>,
    /// The rules that were running at the last exception.
    pub(super) backtrace: Vec<RuleId>,
    /// Whether the exception being raised has only passed a catcher.
    pub(super) is_passing_on: bool,
}

impl Engine<'_> {
    #[inline]
    pub(crate) fn local(&mut self) -> &mut Local {
        let atoms = &self.client.store.atoms;
        self.client.local.get_or_insert_with(|| {
            let changes = Changes { atoms: AtomTable::after(atoms), ..Changes::default() };
            Box::new(Local { changes, ..Local::default() })
        })
    }

    /// What the query has asserted and retracted, for [`crate::interpreter::Store::commit`].
    pub fn take_changes(&mut self) -> Changes {
        self.client.local.take().map(|local| local.changes).unwrap_or_default()
    }

    /// Ends the query, and gives what it has changed, for [`crate::interpreter::Store::keep`].
    pub fn take_lasting(&mut self) -> Lasting {
        self.abandon();
        let state = self.client.host.state.as_mut();
        let (syntax, namespaces) =
            state.map(|state| (state.syntax.take(), state.namespaces.take())).unwrap_or_default();
        Lasting { globals: self.take_globals(), changes: self.take_changes(), syntax, namespaces }
    }

    pub(super) fn intern_locally(&mut self, text: &str) -> Cell {
        self.local().changes.atoms.find(text).unwrap_or_else(|| {
            self.note_new_atom(text);
            self.local().changes.atoms.intern(&Atom::new(text))
        })
    }

    /// Where the characters of an atom start. A long atom is measured once.
    pub(crate) fn with_ruler<T>(&mut self, atom: Cell, read: impl FnOnce(&str, &Ruler) -> T) -> T {
        if self.text(atom).len() <= Ruler::STRIDE {
            return read(self.text(atom), &Ruler::new(self.text(atom)));
        }
        let text = self.atom(atom).clone();
        read(&text, self.local().rulers.entry(atom).or_insert_with(|| Ruler::new(&text)))
    }

    /// The predicates that the query has changed.
    pub(crate) fn changed(&self) -> Reads {
        self.client.local.as_ref().map_or(Reads::NOTHING, |local| local.changed)
    }

    /// A rule that is running, the store's or the query's own.
    pub(crate) fn rule(&self, id: RuleId) -> &Rule {
        self.client.store.rule(id).unwrap_or_else(|| self.local_code(id).rule())
    }

    pub(crate) fn local_code(&self, id: RuleId) -> &Arc<Code> {
        let rules = self.client.local.as_ref().map_or(&[][..], |local| &local.changes.rules);
        rules[id as usize - self.client.store.rules.len()]
            .as_ref()
            .expect("a running rule is never swept")
    }
}
