//! A hash index on one place in a predicate's heads.

use rustc_hash::FxHashMap;

use super::table::Goal;
use crate::machine::{Cell, cell};
use crate::source::End;

/// Ends a chain of rows.
pub(super) const END: u32 = u32::MAX;
/// An argument itself, and its first three arguments.
pub(super) const PATHS_PER_ARGUMENT: usize = 4;

/// An indexed place: `argument * PATHS_PER_ARGUMENT + inner`, where 0 is the argument itself.
pub(super) type Path = usize;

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
    pub(super) fn link(&mut self, row: u32, end: End, follow: impl FnOnce(usize)) -> u32 {
        self.length += 1;
        if self.first == END {
            (self.first, self.last) = (row, row);
        } else if end == End::Front {
            return std::mem::replace(&mut self.first, row);
        } else {
            follow(std::mem::replace(&mut self.last, row) as usize);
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
    keyed: FxHashMap<u64, Chain>,
    /// The rows that have a variable in the place.
    open: Chain,
    next: Vec<u32>,
}

impl Index {
    pub(super) fn new(capacity: usize, rows: impl Iterator<Item = (u32, Option<u64>)>) -> Index {
        let mut index =
            Index { keyed: FxHashMap::default(), open: Chain::EMPTY, next: vec![END; capacity] };
        rows.for_each(|(row, key)| index.insert(row, key, End::Back));
        index
    }

    pub(super) fn insert(&mut self, row: u32, key: Option<u64>, end: End) {
        if self.next.len() <= row as usize {
            self.next.resize(row as usize + 1, END);
        }
        let chain = match key {
            Some(key) => self.keyed.entry(key).or_insert(Chain::EMPTY),
            None => &mut self.open,
        };
        self.next[row as usize] = chain.link(row, end, |last| self.next[last] = row);
    }

    pub(super) fn remove(&mut self, key: Option<u64>, is_alive: impl Fn(u32) -> bool) {
        let chain = key.map_or(Some(&mut self.open), |key| self.keyed.get_mut(&key));
        if let Some(chain) = chain {
            chain.shorten(is_alive, |row| self.next[row as usize]);
        }
    }

    /// The rows with this key, and those that match any key.
    pub(super) fn chains(&self, key: u64) -> [Chain; 2] {
        [self.keyed.get(&key).copied().unwrap_or(Chain::EMPTY), self.open]
    }

    #[inline]
    pub(super) fn next(&self, row: u32) -> u32 {
        self.next[row as usize]
    }
}

impl Goal<'_> {
    /// A hash of the symbols along `path`, unless a variable is in the way.
    pub(super) fn key_at(&self, path: Path) -> Option<u64> {
        let outer = self.argument(path / PATHS_PER_ARGUMENT);
        let key = self.key_of(outer)?;
        let inner = (path % PATHS_PER_ARGUMENT).checked_sub(1);
        match inner.and_then(|inner| outer.arguments(self.cells).nth(inner)) {
            Some(at) => {
                Some(key.rotate_left(23) ^ self.key_of(cell::deref(self.cells[at], self.cells))?)
            }
            None => Some(key),
        }
    }

    fn key_of(&self, term: Cell) -> Option<u64> {
        match term {
            _ if term.is_var() => None,
            _ if term.has_parts() && term.is_number() => Some(cell::boxed_bits(term, self.cells)),
            _ => Some(term.symbol()),
        }
    }

    /// Whether `path` leads to a place that this goal has.
    pub(super) fn has_place(&self, path: Path) -> bool {
        path % PATHS_PER_ARGUMENT
            <= self.argument(path / PATHS_PER_ARGUMENT).arguments(self.cells).len()
    }
}
