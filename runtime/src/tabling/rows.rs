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
    numbers: HashTable<Entry>,
    /// The numbers by the first cell of their rows. A join yields runs of rows that share it, and
    /// so stays within one small table.
    groups: FxHashMap<Cell, HashTable<Entry>>,
    len: u32,
    width: u32,
    key_width: u32,
    /// The length at which to decide again whether to have groups.
    next_review: u32,
}

/// A row in a hash table.
#[derive(Clone, Copy)]
struct Entry {
    number: u32,
    digest: Digest,
}

/// What the hash table has of a key. For one small constant it is all there is to know, so the
/// row, which is seldom in the cache, need not be read.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Digest(u32);

impl Digest {
    /// The digests of small integers are odd, and those of atoms end in `10`.
    #[inline(always)]
    fn of(key: &[Cell]) -> Digest {
        Digest(match *key {
            [only] if only.0 & 1 == 1 && only.0 >> 32 == 0 => only.key(),
            [only] if only.is_atom() && only.address() >> 30 == 0 => {
                (only.address() as u32) << 2 | 2
            }
            _ => key.iter().fold(SEED, |hash, cell| mix(hash ^ cell.0)) as u32 & !3,
        })
    }

    #[inline(always)]
    fn is_exact(self) -> bool {
        self.0 & 3 != 0
    }

    #[inline(always)]
    fn hash(self) -> u64 {
        mix(SEED ^ u64::from(self.0))
    }
}

const SEED: u64 = 0x243f_6a88_85a3_08d3;

#[inline(always)]
fn mix(word: u64) -> u64 {
    let product = u128::from(word) * 0x9e37_79b9_7f4a_7c15;
    (product >> 64) as u64 ^ product as u64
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
        let digest = self.digest(key);
        let is_match = |entry: &Entry| {
            entry.digest == digest && (digest.is_exact() || self.has_key(entry.number, key))
        };
        numbers.find(digest.hash(), is_match).map(|entry| entry.number)
    }

    /// A group stands for the first cell of its keys.
    #[inline(always)]
    fn digest(&self, key: &[Cell]) -> Digest {
        Digest::of(&key[usize::from(!self.groups.is_empty())..])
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
        let row = self.get(number);
        let (first, digest) = (row.first().copied(), self.digest(&row[..self.key_width as usize]));
        let numbers = match first.filter(|_| !self.groups.is_empty()) {
            Some(first) => self.groups.entry(first).or_default(),
            None => &mut self.numbers,
        };
        numbers.insert_unique(digest.hash(), Entry { number, digest }, |entry| entry.digest.hash());
    }

    /// Indexes the newest row, and all the others anew if they should now have groups, or no longer.
    #[cold]
    fn review(&mut self) {
        let (len, most_groups) = (self.len as usize, self.len as usize / WORTH_A_GROUP);
        self.next_review = self.len.saturating_mul(2);
        let mut firsts = FxHashSet::default();
        let is_still_few =
            |number| !firsts.insert(self.get(number)[0]) || firsts.len() <= most_groups;
        let has_groups = !self.groups.is_empty();
        let wants_groups = match self.groups.len() {
            0 => len > MANY && self.key_width > 1 && (0..self.len).all(is_still_few),
            groups => groups <= most_groups,
        };
        if len > FEW + 1 && wants_groups == has_groups {
            return self.index(self.len - 1);
        }

        self.numbers = HashTable::with_capacity(if wants_groups { 0 } else { len });
        self.groups = firsts
            .into_iter()
            .filter(|_| wants_groups)
            .map(|first| (first, HashTable::new()))
            .collect();
        for number in (0..self.len).rev() {
            if self.find_indexed(&self.get(number)[..self.key_width as usize]).is_none() {
                self.index(number);
            }
        }
    }

    /// Lets a newer row take over the key of this one.
    pub(super) fn forget(&mut self, number: u32) {
        let row = self.get(number);
        let (first, hash) = (row[0], self.digest(&row[..self.key_width as usize]).hash());
        let numbers = self.groups.get_mut(&first).unwrap_or(&mut self.numbers);
        if let Ok(entry) = numbers.find_entry(hash, |entry| entry.number == number) {
            entry.remove();
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.len as usize * Rows::bytes_per_row(self.width as usize)
    }

    /// Roughly what a row of this width takes, with its share of the hash table.
    #[inline(always)]
    pub(super) fn bytes_per_row(width: usize) -> usize {
        width * size_of::<Cell>() + 2 * size_of::<Entry>()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The first cells are few, and later many, so that groups come and go.
    #[test]
    fn the_newest_row_of_each_key_is_found() {
        let mut random = fastrand::Rng::with_seed(1);
        let (mut rows, mut newest) = (Rows::new(3, 2), FxHashMap::default());
        let mut had_groups = false;
        for step in 0..300_000 {
            let first = Cell::count(random.usize(..if step < 50_000 { 100 } else { 1 << 20 }));
            let n = random.usize(..200);
            let second =
                [Cell::count(n), Cell::atom(n), Cell::small(-1 - n as i64), Cell::count(n << 31)]
                    [step % 4];
            let row = [first, second, Cell::count(step)];
            let old = rows.find(&row);
            assert_eq!(old, newest.insert([first, second], rows.len()));
            old.inspect(|&old| rows.forget(old));
            rows.push(&row);
            had_groups |= !rows.groups.is_empty();
        }
        assert!(had_groups && rows.groups.is_empty());
    }
}
