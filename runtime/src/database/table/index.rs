//! A hash index on one [`Feature`] of a predicate's heads.

use rustc_hash::FxHashMap;

use super::key::{Feature, Goal};
use crate::database::shared::Trie;
use crate::source::End;

/// Ends a chain of rows.
pub(super) const END: u32 = u32::MAX;

/// Rows linked in clause order.
#[derive(Clone, Copy)]
pub(super) struct Chain {
    pub(super) first: u32,
    last: u32,
    /// How many of them are not erased.
    pub(super) length: u32,
}

impl Chain {
    pub(super) const EMPTY: Chain = Chain { first: END, last: END, length: 0 };

    /// Adds a row, and gives its successor. `follow` makes it the successor of another.
    pub(super) fn link(&mut self, row: u32, end: End, follow: impl FnOnce(u32)) -> u32 {
        self.length += 1;
        if self.first == END {
            (self.first, self.last) = (row, row);
        } else if end == End::Front {
            return std::mem::replace(&mut self.first, row);
        } else {
            follow(std::mem::replace(&mut self.last, row));
        }
        END
    }

    /// Accounts for an erased row. Skipping erased rows at the front keeps a queue cheap.
    pub(super) fn shorten(&mut self, is_alive: impl Fn(u32) -> bool, next: impl Fn(u32) -> u32) {
        self.length -= 1;
        while self.first != END && !is_alive(self.first) {
            self.first = next(self.first);
        }
    }
}

#[derive(Clone)]
pub(super) struct Index {
    pub(super) feature: Feature,
    keyed: FxHashMap<u64, Chain>,
    /// The rows that have no key, and so may match any.
    open: Chain,
    next: Vec<u32>,
}

impl Index {
    pub(super) fn new<'t>(
        feature: Feature,
        capacity: usize,
        heads: impl Iterator<Item = (u32, Goal<'t>)>,
    ) -> Index {
        let (keyed, next) = (FxHashMap::default(), vec![END; capacity]);
        let mut index = Index { feature, keyed, open: Chain::EMPTY, next };
        heads.for_each(|(row, head)| index.insert(row, head, End::Back));
        index
    }

    pub(super) fn insert(&mut self, row: u32, head: Goal<'_>, end: End) {
        if self.next.len() <= row as usize {
            self.next.resize(row as usize + 1, END);
        }
        let chain = match head.key(self.feature) {
            Some(key) => self.keyed.entry(key).or_insert(Chain::EMPTY),
            None => &mut self.open,
        };
        self.next[row as usize] = chain.link(row, end, |last| self.next[last as usize] = row);
    }

    pub(super) fn remove(&mut self, head: Goal<'_>, is_alive: impl Fn(u32) -> bool) {
        let key = head.key(self.feature);
        if let Some(chain) = key.map_or(Some(&mut self.open), |key| self.keyed.get_mut(&key)) {
            chain.shorten(is_alive, |row| self.next[row as usize]);
        }
    }

    /// The rows with this key, and those that match any key.
    #[inline]
    pub(super) fn chains(&self, key: u64) -> [Chain; 2] {
        [self.keyed.get(&key).copied().unwrap_or(Chain::EMPTY), self.open]
    }

    #[inline]
    pub(super) fn next(&self, row: u32) -> u32 {
        self.next[row as usize]
    }

    /// Takes over the changes of a patch, after which the table has so many `rows`.
    pub(super) fn apply(&mut self, patch: &Patch, rows: usize) {
        self.open = patch.open;
        self.keyed.extend(patch.keyed.iter().map(|(_, &entry)| entry));
        self.next.resize(rows, END);
        for (row, &next) in patch.next.iter() {
            self.next[row as usize] = next;
        }
    }
}

/// Changes to an [`Index`] that is shared. Each method is given that index.
#[derive(Clone)]
pub(super) struct Patch {
    /// Each key and its chain, at the [`spread`] of the key.
    keyed: Trie<(u64, Chain)>,
    open: Chain,
    next: Trie<u32>,
}

/// Makes the high digits of keys differ. It is one to one.
fn spread(key: u64) -> u64 {
    (key ^ key >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

impl Patch {
    pub(super) fn new(index: &Index) -> Patch {
        Patch { keyed: Trie::default(), open: index.open, next: Trie::default() }
    }

    pub(super) fn insert(&mut self, index: &Index, row: u32, head: Goal<'_>, end: End) {
        let mut previous = None;
        let next = self.chain_mut(index, head).link(row, end, |last| previous = Some(last));
        if let Some(previous) = previous {
            self.next.insert(previous.into(), row);
        }
        if next != END {
            self.next.insert(row.into(), next);
        }
    }

    pub(super) fn remove(&mut self, index: &Index, head: Goal<'_>, is_alive: impl Fn(u32) -> bool) {
        let mut chain = *self.chain_mut(index, head);
        chain.shorten(is_alive, |row| self.next(index, row));
        *self.chain_mut(index, head) = chain;
    }

    fn chain_mut(&mut self, index: &Index, head: Goal<'_>) -> &mut Chain {
        match head.key(index.feature) {
            Some(key) => &mut self.keyed.entry(spread(key), || (key, index.chains(key)[0])).1,
            None => &mut self.open,
        }
    }

    pub(super) fn chains(&self, index: &Index, key: u64) -> [Chain; 2] {
        let changed = self.keyed.get(spread(key));
        [changed.map_or_else(|| index.chains(key)[0], |&(_, chain)| chain), self.open]
    }

    pub(super) fn next(&self, index: &Index, row: u32) -> u32 {
        self.next.get(row.into()).or_else(|| index.next.get(row as usize)).map_or(END, |&next| next)
    }
}
