//! What a query adds to the store: atoms and clauses. No other query sees them.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::exceptions::Bag;
use super::lasting::Lasting;
use super::occurs::GroundNotes;
use super::sweep::Sweeper;
use super::{Abort, Cell, Machine, Stored};
use crate::interpreter::foreign::Pending;
use crate::store::{AtomTable, Code, Functor, RuleId, Table};
use crate::term::{Atom, Ruler};

/// The atoms, dynamic predicates and rules that a query has made or changed.
#[derive(Default)]
pub struct Changes {
    pub(crate) atoms: AtomTable,
    /// The query's own copy of each predicate that it has changed.
    pub(crate) tables: Vec<(Functor, Table)>,
    /// Their numbers follow the store's.
    pub(crate) rules: Vec<Option<Arc<Code>>>,
}

#[derive(Default)]
pub(crate) struct Local {
    pub(crate) changes: Changes,
    pub(crate) table_numbers: FxHashMap<Functor, usize>,
    /// How many more erasures to wait before looking for a table to compact.
    pub(crate) compaction_delay: usize,
    pub(super) sweeper: Sweeper,
    /// Where the characters of long atoms start.
    pub(crate) rulers: FxHashMap<Cell, Ruler>,
    pub(crate) search: SearchState,
    /// How many machines wait for this one to run a clean-up goal.
    pub(crate) nesting: usize,
    pub(super) abort: Option<Abort>,
    /// The memory that all this takes.
    pub(crate) bytes: usize,
}

/// What refers to one machine's heap and stack.
#[derive(Default)]
pub(crate) struct SearchState {
    pub(crate) iterators: Vec<Pending>,
    pub(super) bags: Vec<Bag>,
    pub(super) ground: GroundNotes,
    pub(super) lasting: Lasting,
    /// The exception on its way into a `catch/3`.
    pub(super) caught: Option<Stored>,
}

impl Machine<'_> {
    #[inline]
    pub(crate) fn local(&mut self) -> &mut Local {
        let atoms = &self.store.atoms;
        self.local.get_or_insert_with(|| {
            let changes = Changes { atoms: AtomTable::after(atoms), ..Changes::default() };
            Box::new(Local { changes, ..Local::default() })
        })
    }

    /// What the query has asserted and retracted, for [`crate::store::Store::commit`].
    pub fn take_changes(&mut self) -> Changes {
        self.local.take().map(|local| local.changes).unwrap_or_default()
    }

    /// The atom with this text.
    #[inline]
    pub fn intern(&mut self, text: &str) -> Cell {
        self.store.atoms.find(text).unwrap_or_else(|| self.intern_locally(text))
    }

    fn intern_locally(&mut self, text: &str) -> Cell {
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

    /// The owned form of a dereferenced atom.
    #[inline]
    pub fn atom(&self, atom: Cell) -> &Atom {
        let local = || self.local.as_ref()?.changes.atoms.get(atom);
        self.store.atoms.get(atom).or_else(local).expect("the cell is an atom")
    }

    /// The text of a dereferenced atom.
    #[inline]
    pub fn text(&self, atom: Cell) -> &str {
        self.atom(atom)
    }

    pub(crate) fn local_rule(&mut self, id: RuleId) -> Arc<Code> {
        let position = id as usize - self.store.rules.len();
        self.local().changes.rules[position].clone().expect("a running rule is never swept")
    }
}
