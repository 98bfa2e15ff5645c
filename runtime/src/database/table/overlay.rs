//! Changes to a table that others still read. See [`crate::database::shared`].
//!
//! Rows and indexes keep their numbers when an overlay is merged, so cursors stay valid.

use std::sync::{Arc, OnceLock};

use super::choose::{Slot, empty_slots};
use super::index::{Index, Patch};
use super::{Goal, Row, Table};
use crate::database::shared::{Trie, allowance, is_merge_due};
use crate::machine::Cell;
use crate::source::End;

/// A smaller table is copied.
const FEWEST_SHARED_ROWS: usize = 128;
/// Roughly what a change takes in the tries.
const CHANGE_BYTES: usize = 256;

#[derive(Clone)]
pub(super) struct Overlay {
    /// A flat table. It builds the indexes, so that they serve every table that lies over it.
    pub(super) base: Arc<Table>,
    /// The rows that are new or changed, and the block of each new one.
    rows: Trie<(Row, Option<Arc<[Cell]>>)>,
    /// For each index of the base, what these rows change in it.
    patches: Box<[OnceLock<Box<Patch>>]>,
    changes: usize,
    bytes: usize,
}

impl Overlay {
    fn new(base: Arc<Table>) -> Overlay {
        let patches = empty_slots(base.arity);
        Overlay { base, rows: Trie::default(), patches, changes: 0, bytes: 0 }
    }

    pub(super) fn size(&self) -> usize {
        self.bytes + self.changes * CHANGE_BYTES
    }

    pub(super) fn row(&self, row: u32) -> &Row {
        self.rows.get(row.into()).map_or_else(|| self.base.row(row), |(row, _)| row)
    }

    pub(super) fn row_mut(&mut self, row: u32) -> &mut Row {
        &mut self.rows.entry(row.into(), || (self.base.row(row).clone(), None)).0
    }

    pub(super) fn block(&self, row: u32) -> &[Cell] {
        if row < self.base.row_count {
            return self.base.block(row);
        }
        self.rows.get(row.into()).and_then(|(_, block)| block.as_deref()).expect("the row is new")
    }

    fn head(&self, row: u32) -> Goal<'_> {
        Goal::head(self.block(row), self.base.arity)
    }

    /// The row after this one in an index that a cursor is using.
    pub(super) fn next(&self, slot: Slot, row: u32) -> u32 {
        let index = self.base.indexes[slot].get().expect("a cursor's index is built");
        self.patch(slot, index).next(index, row)
    }

    /// What this overlay changes in the base's `index`, which is in `slot`.
    pub(super) fn patch(&self, slot: Slot, index: &Index) -> &Patch {
        self.patches[slot].get_or_init(|| Box::new(self.replay(index)))
    }

    fn replay(&self, index: &Index) -> Patch {
        let mut patch = Patch::new(index);
        for (number, (row, new_block)) in self.rows.iter() {
            let number = number as u32;
            if new_block.is_some() && row.is_alive() {
                patch.insert(index, number, self.head(number), row.end());
            } else if new_block.is_none() && !row.is_alive() && self.base.row(number).is_alive() {
                patch.remove(index, self.head(number), |row| self.row(row).is_alive());
            }
        }
        patch
    }

    /// Makes the patches that are missing, so that no copy of this overlay has to.
    fn catch_up(&self) {
        for (slot, index) in self.base.indexes.iter().enumerate() {
            if let Some(index) = index.get() {
                self.patch(slot, index);
            }
        }
    }

    pub(super) fn push(&mut self, number: u32, row: Row, block: &[Cell], end: End) {
        self.rows.entry(number.into(), || (row, Some(block.into())));
        self.changes += 1;
        self.bytes += size_of_val(block);

        let head = Goal::head(block, self.base.arity);
        for (index, patch) in patched(&self.base, &mut self.patches) {
            patch.insert(index, number, head, end);
        }
    }

    /// Tells the indexes of a row that has been erased.
    pub(super) fn unlink(&mut self, row: u32) {
        self.changes += 1;

        let mut patches = std::mem::take(&mut self.patches);
        for (index, patch) in patched(&self.base, &mut patches) {
            patch.remove(index, self.head(row), |row| self.row(row).is_alive());
        }
        self.patches = patches;
    }
}

/// The indexes of `base` that have a patch.
fn patched<'t>(
    base: &'t Table,
    patches: &'t mut [OnceLock<Box<Patch>>],
) -> impl Iterator<Item = (&'t Index, &'t mut Patch)> {
    let slots = base.indexes.iter().zip(patches);
    slots.filter_map(|(index, patch)| Some((&**index.get()?, &mut **patch.get_mut()?)))
}

impl Table {
    /// A table with the same clauses, to be changed. The time does not grow with their number.
    pub(crate) fn fork(self: &Arc<Table>) -> Table {
        match &self.overlay {
            Some(overlay) => {
                overlay.catch_up();
                Table::clone(self)
            }
            None if self.rows.len() < FEWEST_SHARED_ROWS => Table::clone(self),
            None => Table {
                cells: Vec::new(),
                rows: Vec::new(),
                indexes: Box::default(),
                overlay: Some(Box::new(Overlay::new(self.clone()))),
                ..**self
            },
        }
    }

    /// The table in `shared`, to be changed without its other owners seeing that.
    pub(crate) fn make_mut(shared: &mut Arc<Table>) -> &mut Table {
        if Arc::strong_count(shared) > 1 {
            *shared = Arc::new(shared.fork());
        }
        let table = Arc::make_mut(shared);
        table.merge_after(1);
        table
    }

    /// The flat table that has the indexes.
    #[inline(always)]
    pub(super) fn base(&self) -> &Table {
        self.overlay.as_ref().map_or(self, |overlay| &overlay.base)
    }

    /// Merges the overlay if its base is not shared, or it has spent so many allowances.
    #[inline]
    pub(super) fn merge_after(&mut self, allowances: usize) {
        let is_due = |overlay: &mut Box<Overlay>| {
            let allowed = allowances * allowance(overlay.base.rows.len());
            is_merge_due(&overlay.base, overlay.changes, allowed)
        };
        if let Some(overlay) = self.overlay.take_if(is_due) {
            self.merge(*overlay);
        }
    }

    #[cold]
    fn merge(&mut self, overlay: Overlay) {
        overlay.catch_up();
        let base = Arc::unwrap_or_clone(overlay.base);
        (self.cells, self.rows, self.indexes) = (base.cells, base.rows, base.indexes);

        for (number, (row, new_block)) in overlay.rows.iter() {
            match new_block {
                Some(block) => self.store_row(row.clone(), block),
                None => self.rows[number as usize] = row.clone(),
            }
        }

        for (slot, patch) in self.indexes.iter_mut().zip(overlay.patches) {
            match (slot.get_mut(), patch.get()) {
                (Some(index), Some(patch)) => index.apply(patch, self.rows.len()),
                // Another thread may have built an index since the catching up.
                _ => drop(slot.take()),
            }
        }
    }
}
