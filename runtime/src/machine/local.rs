//! What a query adds to the store: atoms and clauses. No other query sees them.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::cell::RULE;
use super::exceptions::Bag;
use super::occurs::GroundNotes;
use super::{Abort, Cell, Machine, Stored};
use crate::interpreter::Rule;
use crate::interpreter::foreign::Pending;
use crate::store::{AtomTable, Code, Functor, RuleId, Table};
use crate::term::Atom;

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
    vacant_rules: Vec<usize>,
    rules_since_sweep: usize,
    pub(crate) iterators: Vec<Pending>,
    pub(super) bags: Vec<Bag>,
    pub(super) ground: GroundNotes,
    /// The exception on its way into a `catch/3`.
    pub(super) caught: Option<Stored>,
    pub(super) abort: Option<Abort>,
    /// The memory that all this takes.
    pub(crate) bytes: usize,
}

/// An atom's cost beyond its text.
const ATOM_BYTES: usize = 64;
const FEW_RULES: usize = 1024;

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
        let local = self.local();
        local.changes.atoms.find(text).unwrap_or_else(|| {
            local.bytes += text.len() + ATOM_BYTES;
            local.changes.atoms.append(Atom::new(text))
        })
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

    pub(crate) fn add_rule(&mut self, rule: Rule) -> RuleId {
        let first = self.store.rules.len();
        let local = self.local();
        let rules = &mut local.changes.rules;
        let position = local.vacant_rules.pop().unwrap_or_else(|| {
            rules.push(None);
            rules.len() - 1
        });
        local.bytes += rule.size();
        rules[position] = Some(Code::ready(rule));
        local.rules_since_sweep += 1;
        if local.rules_since_sweep > FEW_RULES.max(rules.len() / 2) {
            self.request_collection();
        }
        (first + position) as RuleId
    }

    pub(crate) fn local_rule(&mut self, id: RuleId) -> Arc<Code> {
        let position = id as usize - self.store.rules.len();
        self.local().changes.rules[position].clone().expect("a running rule is never swept")
    }

    /// Frees the asserted rules that are in no table and are not running.
    pub(super) fn sweep_rules(&mut self) {
        let (first, top) = (self.store.rules.len(), self.stack_top());
        let Some(local) = self.local.as_mut().filter(|local| local.rules_since_sweep > FEW_RULES)
        else {
            return;
        };
        let running = self.stack[..top].iter().filter(|cell| cell.key() == RULE);
        let listed = local.changes.tables.iter().flat_map(|(_, table)| table.rules());
        let used: FxHashSet<RuleId> =
            running.map(|cell| cell.address() as RuleId).chain(listed).collect();
        for (position, slot) in local.changes.rules.iter_mut().enumerate() {
            if let Some(code) = slot.take_if(|_| !used.contains(&((first + position) as RuleId))) {
                local.bytes -= code.rule().size();
                local.vacant_rules.push(position);
            }
        }
        local.rules_since_sweep = 0;
    }
}
