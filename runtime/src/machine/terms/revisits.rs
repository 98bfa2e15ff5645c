//! Keeps traversals finite on cyclic terms, and linear on those that share their parts.

use rustc_hash::FxHashMap;

use crate::machine::Cell;

/// Remembers the structures that a traversal meets, but only once it has met so many that sharing
/// or a cycle is likely. Ordinary terms pay for a counter.
pub(crate) struct Revisits {
    unchecked: usize,
    /// A union-find forest of the structures that have been paired.
    parents: Option<FxHashMap<Cell, Cell>>,
}

impl Revisits {
    #[inline]
    pub(crate) fn new(heap: &[Cell]) -> Revisits {
        Revisits { unchecked: heap.len(), parents: None }
    }

    /// Whether this pair has been met before, or follows from pairs that have. A traversal of one
    /// term pairs each structure with itself.
    #[inline]
    pub(crate) fn seen(&mut self, a: Cell, b: Cell) -> bool {
        if self.unchecked > 0 {
            self.unchecked -= 1;
            return false;
        }
        self.remember(a, b)
    }

    #[cold]
    fn remember(&mut self, a: Cell, b: Cell) -> bool {
        let parents = self.parents.get_or_insert_default();
        let (a, b) = (root(parents, a), root(parents, b));
        let is_known = parents.insert(a, b).is_some();
        is_known && a == b
    }
}

fn root(parents: &mut FxHashMap<Cell, Cell>, mut cell: Cell) -> Cell {
    while let Some(&parent) = parents.get(&cell).filter(|&&parent| parent != cell) {
        let grandparent = parents.get(&parent).copied().unwrap_or(parent);
        parents.insert(cell, grandparent);
        cell = grandparent;
    }
    cell
}
