//! What a store knows of tabling: where a tabled predicate has its clauses, and the kept tables.

use std::sync::Arc;

use super::{Refusal, Store};
use crate::database::{Functor, Revisions, Table};
use crate::source::tabling::{WORKER_PREFIX, worker};
use crate::tabling::Shelf;
use crate::term::Indicator;

impl Store {
    pub(super) fn note_if_worker(&mut self, functor: Functor) {
        let name = self.atoms.get(functor.name()).and_then(|name| name.strip_prefix(WORKER_PREFIX));
        if let Some(name) = name.and_then(|name| self.atoms.find(name)) {
            self.workers.insert(Functor::new(name, functor.arity()), functor);
        }
    }

    /// The predicate whose clauses a program sees and changes under this name.
    #[inline]
    pub(crate) fn holder_of_clauses(&self, functor: Functor) -> Functor {
        self.workers.get(&functor).copied().unwrap_or(functor)
    }

    /// Undoes [`Store::holder_of_clauses`].
    pub(crate) fn owner_of_clauses(&self, functor: Functor) -> Functor {
        self.workers
            .iter()
            .find(|(_, worker)| **worker == functor)
            .map_or(functor, |(owner, _)| *owner)
    }

    /// Moves the clauses of a dynamic predicate to its worker, and gives it its empty self back.
    /// One that is tabled already loses only its wrapper.
    pub(super) fn make_tabled(&mut self, predicate: &Indicator) -> Result<u32, Refusal> {
        let functor = Functor::new(self.atoms.intern(&predicate.name), predicate.arity);
        let was_tabled = self.workers.contains_key(&functor);
        let id = self.declare_functor(functor).ok_or_else(|| Refusal::Static(predicate.clone()))?;
        let holder = self.declare_dynamic(&worker(predicate))?;
        let clauses = std::mem::replace(self.table_mut(id), Arc::new(Table::new(predicate.arity)));
        let held = self.table_mut(holder);
        if !was_tabled {
            *held = clauses;
        }
        Ok(id)
    }

    /// Keeps complete tables of up to this many bytes from now on, or none.
    pub fn keep_tables(&mut self, bytes: usize) {
        self.shelf = (bytes > 0).then(|| Arc::new(Shelf::new(bytes)));
    }

    /// The bytes of the tables that are kept.
    pub fn kept_table_bytes(&self) -> usize {
        self.shelf.as_ref().map_or(0, |shelf| shelf.bytes())
    }

    #[inline]
    pub(crate) fn shelf(&self) -> Option<(&Shelf, &Revisions)> {
        Some((self.shelf.as_ref()?, &self.revisions))
    }
}
