//! A vector that is cheap to clone, and to change after that.

use std::ops::{Index, IndexMut};
use std::sync::Arc;

use super::{Trie, allowance, is_merge_due};

#[derive(Clone)]
pub(crate) struct SharedVec<T> {
    base: Arc<Vec<T>>,
    changed: Trie<T>,
    changes: usize,
    length: usize,
}

impl<T> Default for SharedVec<T> {
    fn default() -> SharedVec<T> {
        SharedVec { base: Arc::default(), changed: Trie::default(), changes: 0, length: 0 }
    }
}

impl<T: Clone> SharedVec<T> {
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.length
    }

    #[inline(always)]
    pub(crate) fn get(&self, position: usize) -> Option<&T> {
        if self.changes == 0 { self.base.get(position) } else { self.get_changed(position) }
    }

    #[cold]
    fn get_changed(&self, position: usize) -> Option<&T> {
        self.changed.get(position as u64).or_else(|| self.base.get(position))
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &T> {
        (0..self.length).map(|position| &self[position])
    }

    pub(crate) fn push(&mut self, item: T) {
        if self.is_merge_due() {
            self.merged().push(item);
        } else {
            self.changed.insert(self.length as u64, item);
            self.changes += 1;
        }
        self.length += 1;
    }

    /// Makes reading as quick as it can be, at the cost of a copy if the items are shared.
    pub(crate) fn flatten(&mut self) {
        self.merged();
    }

    fn is_merge_due(&self) -> bool {
        is_merge_due(&self.base, self.changes, allowance(self.base.len()))
    }

    fn merged(&mut self) -> &mut Vec<T> {
        let items = Arc::make_mut(&mut self.base);
        if std::mem::take(&mut self.changes) > 0 {
            for (position, item) in std::mem::take(&mut self.changed).iter() {
                match items.get_mut(position as usize) {
                    Some(old) => old.clone_from(item),
                    None => items.push(item.clone()),
                }
            }
        }
        items
    }
}

impl<T: Clone> Index<usize> for SharedVec<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, position: usize) -> &T {
        self.get(position).expect("the position is within the vector")
    }
}

impl<T: Clone> IndexMut<usize> for SharedVec<T> {
    fn index_mut(&mut self, position: usize) -> &mut T {
        if self.is_merge_due() {
            return &mut self.merged()[position];
        }
        self.changes += 1;
        self.changed.entry(position as u64, || self.base[position].clone())
    }
}
