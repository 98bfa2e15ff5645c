//! Keeps traversals finite on cyclic terms.

use rustc_hash::FxHashSet;

use super::Cell;

/// Remembers the pairs of structures that a traversal meets, but only once it has met so many
/// that sharing or a cycle is likely. Ordinary terms pay for a counter.
pub(crate) struct Revisits {
    unchecked: usize,
    seen: Option<FxHashSet<(Cell, Cell)>>,
}

impl Revisits {
    #[inline]
    pub(crate) fn new(heap: &[Cell]) -> Revisits {
        Revisits { unchecked: heap.len(), seen: None }
    }

    /// Whether this pair is known to have been met before.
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
        !self.seen.get_or_insert_default().insert((a, b))
    }
}
