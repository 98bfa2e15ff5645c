//! Collections whose clones share their contents.
//!
//! Each is a flat *base*, which is changed in place while it has one owner. While it has more,
//! changes go to a [`Trie`] that lies over it. They are merged into the base when the other owners
//! have gone, or into a copy of it when there have been enough of them to pay for the copying.

mod trie;
mod vector;

use std::sync::Arc;

pub(super) use trie::Trie;
pub(crate) use vector::SharedVec;

/// How many changes pay for a copy of a base of this length.
pub(super) fn allowance(length: usize) -> usize {
    length / 32
}

/// Whether the changes that lie over `base` should be merged into it.
pub(super) fn is_merge_due<T>(base: &Arc<T>, changes: usize, allowance: usize) -> bool {
    Arc::strong_count(base) == 1 || changes >= allowance
}
