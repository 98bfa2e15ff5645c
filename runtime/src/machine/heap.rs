//! Where terms live.

use std::ops::{Deref, DerefMut};

use super::Cell;

/// Cells in order of age. Every one is a term, so any stretch can be scanned or moved.
#[derive(Default)]
pub(crate) struct Heap {
    pub(super) cells: Vec<Cell>,
}

impl Heap {
    #[inline(always)]
    pub(crate) fn push(&mut self, cell: Cell) {
        self.cells.push(cell);
    }

    #[inline]
    pub(crate) fn append(&mut self, cells: impl IntoIterator<Item = Cell>) {
        self.cells.extend(cells);
    }

    /// Appends a block whose addresses count from its start, and gives its address.
    #[inline]
    pub(crate) fn append_moved(&mut self, block: impl IntoIterator<Item = Cell>) -> usize {
        let base = self.cells.len();
        self.cells.extend(block.into_iter().map(|cell| cell.moved(base)));
        base
    }

    /// Drops the cells from `top` on.
    #[inline(always)]
    pub(super) fn truncate(&mut self, top: usize) {
        self.cells.truncate(top);
    }

    pub(super) fn capacity(&self) -> usize {
        self.cells.capacity()
    }
}

impl Deref for Heap {
    type Target = [Cell];

    #[inline(always)]
    fn deref(&self) -> &[Cell] {
        &self.cells
    }
}

impl DerefMut for Heap {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [Cell] {
        &mut self.cells
    }
}
