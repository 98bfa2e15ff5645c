//! A domain of machine integers, with its holes as bits.

use super::Int;
use super::domain::Interval;
use crate::machine::Cell;

/// In place of bits: all the values, however many.
pub(super) const ALL: Cell = Cell::small(-1);
/// How many values an integer has bits for: by itself, and in a structure.
pub(super) const MASK: i64 = 62;
pub(super) const WORD: i64 = 32;

/// The bounds are values of it. The bits outside them mean nothing.
#[derive(Clone, Copy)]
pub(super) struct Compact {
    pub(super) min: i64,
    pub(super) max: i64,
    /// An integer, or a structure of them.
    pub(super) values: Cell,
    /// The value that the first bit stands for.
    pub(super) base: i64,
}

impl Compact {
    /// The address of the integer that has the bit of `value`, and that bit. The cell `values`
    /// itself lies at `home`.
    #[inline(always)]
    pub(super) fn locate(self, home: usize, value: i64) -> (usize, usize) {
        let (offset, word) = ((value - self.base) as usize, WORD as usize);
        match self.values.as_small() {
            Some(_) => (home, 1 << offset),
            None => (self.values.address() + offset / word, 1 << (offset % word)),
        }
    }

    /// The integer that has the bit of a value within the bounds, the place of that bit, and the
    /// number of places.
    #[inline(always)]
    fn word(self, value: i64, heap: &[Cell]) -> (i64, i64, i64) {
        let offset = value.wrapping_sub(self.base);
        match self.values.as_small() {
            Some(mask) => (mask, offset & 63, MASK),
            None => {
                let word = heap[self.values.address() + offset as usize / WORD as usize];
                (word.0 as i64 >> 1, offset & (WORD - 1), WORD)
            }
        }
    }

    #[inline(always)]
    pub(super) fn contains(self, value: i64, heap: &[Cell]) -> bool {
        let is_within = (self.min <= value) & (value <= self.max);
        match self.values.as_small() {
            // One branch for the caller, which is hard to predict, in place of three.
            Some(mask) => is_within & (mask >> (value.wrapping_sub(self.base) & 63) & 1 == 1),
            None => {
                is_within && {
                    let (word, place, _) = self.word(value, heap);
                    word >> place & 1 == 1
                }
            }
        }
    }

    /// The least value from one within the bounds on.
    #[inline(always)]
    pub(super) fn value_from(self, mut value: i64, heap: &[Cell]) -> i64 {
        loop {
            let (word, place, places) = self.word(value, heap);
            match word >> place {
                0 => value += places - place,
                rest => return value + i64::from(rest.trailing_zeros()),
            }
        }
    }

    /// The greatest value up to one within the bounds.
    #[inline(always)]
    pub(super) fn value_up_to(self, mut value: i64, heap: &[Cell]) -> i64 {
        loop {
            let (word, place, _) = self.word(value, heap);
            match word << (63 - place) {
                0 => value -= place + 1,
                rest => return value - i64::from(rest.leading_zeros()),
            }
        }
    }

    /// A bit for each of the [`WORD`] integers from `start` on, set if that is a value.
    #[inline]
    pub(super) fn window(self, start: i64, heap: &[Cell]) -> u64 {
        let (mut bits, mut value, last) = (0, start.max(self.min), self.max.min(start + WORD - 1));
        while value <= last {
            let (word, place, places) =
                if self.values == ALL { (-1, 0, WORD) } else { self.word(value, heap) };
            let width = (places - place).min(last - value + 1);
            bits |= (word >> place & ((1 << width) - 1)) << (value - start);
            value += width;
        }
        bits as u64
    }

    /// The number of values, unless they are [`ALL`].
    #[inline]
    pub(super) fn count_bits(self, heap: &[Cell]) -> i64 {
        let (mut count, mut value) = (0, self.min);
        while value <= self.max {
            let (word, place, places) = self.word(value, heap);
            let width = (places - place).min(self.max - value + 1);
            count += (word >> place << (64 - width)).count_ones();
            value += width;
        }
        count.into()
    }

    pub(super) fn intervals(self, heap: &[Cell]) -> impl Iterator<Item = Interval> {
        let mut next = Some(self.min);
        std::iter::from_fn(move || {
            let start = next?;
            let end = (start..=self.max).find(|&value| !self.contains(value + 1, heap))?;
            next = (end < self.max).then(|| self.value_from(end + 1, heap));
            Some((Int::Small(start), Int::Small(end)))
        })
    }
}
