//! A numbered set of tuples.

use hashbrown::HashTable;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::machine::Cell;

/// Up to this many rows, a scan beats hashing.
const FEW: usize = 8;

/// A hash table of more rows than this no longer fits the cache.
const MANY: usize = 1 << 14;
/// How many rows a group must have, on average, to be worth a hash table of its own.
const WORTH_A_GROUP: usize = 8;

/// Rows of one width, in the order in which they came. Their leading cells are their *key*, which
/// finds the newest row that has it.
#[derive(Default)]
pub(super) struct Rows {
    cells: Vec<Cell>,
    /// Empty while there are few rows, and while there are groups.
    numbers: HashTable<u32>,
    /// The numbers by the first cell of their rows. A join yields runs of rows that share it, and
    /// so stays within one small table.
    groups: FxHashMap<Cell, HashTable<u32>>,
    len: u32,
    width: u32,
    key_width: u32,
    /// The length at which to decide again whether to have groups.
    next_review: u32,
}

#[inline(always)]
fn hash(key: &[Cell]) -> u64 {
    let mix = |hash: u64, cell: &Cell| {
        let product = u128::from(hash ^ cell.0) * 0x9e37_79b9_7f4a_7c15;
        (product >> 64) as u64 ^ product as u64
    };
    key.iter().fold(0x243f_6a88_85a3_08d3, mix)
}

/// Compares a few cells, for which a call of `memcmp` would cost more than the comparing.
#[inline(always)]
fn starts_with(cells: &[Cell], key: &[Cell]) -> bool {
    key.iter().zip(cells).all(|(a, b)| a == b)
}

impl Rows {
    pub(super) fn new(width: usize, key_width: usize) -> Rows {
        Rows { width: width as u32, key_width: key_width as u32, ..Rows::default() }
    }

    #[inline(always)]
    pub(super) fn len(&self) -> u32 {
        self.len
    }

    pub(super) fn cells(&self) -> &[Cell] {
        &self.cells
    }

    #[inline(always)]
    pub(super) fn get(&self, number: u32) -> &[Cell] {
        let start = number as usize * self.width as usize;
        &self.cells[start..start + self.width as usize]
    }

    #[inline(always)]
    fn has_key(&self, number: u32, key: &[Cell]) -> bool {
        starts_with(&self.cells[number as usize * self.width as usize..], key)
    }

    /// The newest row with the key of `row`.
    #[inline(always)]
    pub(super) fn find(&self, row: &[Cell]) -> Option<u32> {
        let key = &row[..self.key_width as usize];
        if self.len as usize <= FEW {
            return (0..self.len).rfind(|&number| self.has_key(number, key));
        }
        self.find_indexed(key)
    }

    #[inline(always)]
    fn find_indexed(&self, key: &[Cell]) -> Option<u32> {
        let numbers =
            if self.groups.is_empty() { &self.numbers } else { self.groups.get(&key[0])? };
        numbers.find(hash(key), |&number| self.has_key(number, key)).copied()
    }

    /// The number of `row`, which is added if its key is new. Also tells whether it was.
    #[inline(always)]
    pub(super) fn insert(&mut self, row: &[Cell]) -> (u32, bool) {
        self.find(row).map_or_else(|| (self.push(row), true), |number| (number, false))
    }

    /// Adds a row whose key is new, or has been [`forgotten`](Rows::forget).
    #[inline]
    pub(super) fn push(&mut self, row: &[Cell]) -> u32 {
        let number = self.len;
        self.cells.extend_from_slice(row);
        self.len += 1;
        if self.len < self.next_review {
            self.index(number);
        } else if self.len as usize > FEW {
            self.review();
        }
        number
    }

    #[inline(always)]
    fn index(&mut self, number: u32) {
        let (cells, width, key_width) = (&self.cells, self.width as usize, self.key_width as usize);
        let key = |number: u32| &cells[number as usize * width..][..key_width];
        let numbers = if self.groups.is_empty() {
            &mut self.numbers
        } else {
            self.groups.entry(key(number)[0]).or_default()
        };
        numbers.insert_unique(hash(key(number)), number, |&number| hash(key(number)));
    }

    /// Makes room for as many rows again. Filling a new hash table reads the rows in order, as
    /// moving the old one would not.
    #[cold]
    fn review(&mut self) {
        let (len, most_groups) = (self.len as usize, self.len as usize / WORTH_A_GROUP);
        self.next_review = self.len.saturating_mul(2);
        if (1..=most_groups).contains(&self.groups.len()) {
            return self.index(self.len - 1);
        }

        (self.numbers, self.groups) = Default::default();
        let mut firsts = FxHashSet::default();
        let is_still_few =
            |number| !firsts.insert(self.get(number)[0]) || firsts.len() <= most_groups;
        if len > MANY && self.key_width > 1 && (0..self.len).all(is_still_few) {
            self.groups = firsts.into_iter().map(|first| (first, HashTable::new())).collect();
        } else {
            self.numbers = HashTable::with_capacity(2 * len - len / 2);
            self.next_review = self.next_review.min(self.numbers.capacity() as u32);
        }

        let may_repeat = self.key_width < self.width;
        for number in (0..self.len).rev() {
            if !may_repeat
                || self.find_indexed(&self.get(number)[..self.key_width as usize]).is_none()
            {
                self.index(number);
            }
        }
    }

    /// Lets a newer row take over the key of this one.
    pub(super) fn forget(&mut self, number: u32) {
        let row = self.get(number);
        let (first, hash) = (row[0], hash(&row[..self.key_width as usize]));
        let numbers = self.groups.get_mut(&first).unwrap_or(&mut self.numbers);
        if let Ok(entry) = numbers.find_entry(hash, |&other| other == number) {
            entry.remove();
        }
    }

    /// Roughly what a row of this width takes, with its share of the hash table.
    #[inline(always)]
    pub(super) fn bytes_per_row(width: usize) -> usize {
        width * size_of::<Cell>() + 10
    }
}
