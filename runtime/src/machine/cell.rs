//! The machine's term: one tagged word.
//!
//! The low half of a word is its *key*, and the high half a heap address or an atom's number:
//!
//! | low bits | term | rest of the key |
//! |---|---|---|
//! | `1` | integer | the word holds 63 bits of it |
//! | `000` | variable | one bit: whether it carries constraints |
//! | `100` | atom or string | one bit: which. A string is numbered as the atom of its text is |
//! | `010` | structure | arity and name |
//! | `110` | float, or integer past 63 bits | laid out as a structure of two halves, or of any number of them |
//!
//! A structure has no header on the heap. So a `match` on the key selects a clause without a
//! load, and every heap word is a term, which keeps copying and collection simple.

use super::known;

/// A term on a machine's heap, or in a block of stored cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Cell(pub u64);

/// The low half of a [`Cell`]. For a structure it gives the name and the arity.
pub type Key = u32;

/// The key of a variable without constraints.
pub const VAR: Key = 0;
/// The key of a variable with constraints.
pub const CONSTRAINED: Key = 8;
/// The key of every atom.
pub const ATOM: Key = 4;
/// The key of a float.
pub const FLOAT: Key = 2 << 3 | 6;
/// The key of an integer that needs all 64 bits.
pub const LARGE_INT: Key = 1 << 11 | FLOAT;
/// The key of an integer past 64 bits. Its sign and a count precede its digits of 32 bits each.
pub const BIG_INT: Key = (WIDE_ARITY as Key) << 3 | 6;
/// The key of every string.
pub const STRING: Key = 16 | ATOM;
/// The key of a structure whose name or arity does not fit a key. Both precede its arguments.
pub const WIDE: Key = (WIDE_ARITY as Key) << 3 | 2;
/// The key of a list cell.
pub const LIST: Key = structure_key(known::DOT, 2);
/// The key of the domain of an integer variable. It changes in place, and lies on cycles.
pub(crate) const DOMAIN: Key = structure_key(known::DOMAIN, 9);
/// The key of an interpreted frame's reference to its rule. It is never part of a term.
pub(crate) const RULE: Key = 8 | ATOM;

/// How many cells a constrained variable takes: itself, then its constraints.
pub(crate) const CONSTRAINED_CELLS: usize = 7;
const WIDE_ARITY: usize = 255;
const NARROW_NAMES: usize = 1 << 21;

/// The key of structures with this name and arity.
pub const fn structure_key(name: Cell, arity: usize) -> Key {
    if arity < WIDE_ARITY && name.address() < NARROW_NAMES {
        (name.address() as Key) << 11 | (arity as Key) << 3 | 2
    } else {
        WIDE
    }
}

impl Cell {
    /// The cell with this key and this heap address or atom number.
    #[inline(always)]
    pub const fn new(key: Key, address: usize) -> Cell {
        Cell((address as u64) << 32 | key as u64)
    }

    /// The atom with this number.
    #[inline(always)]
    pub const fn atom(number: usize) -> Cell {
        Cell::new(ATOM, number)
    }

    /// An integer that is known to fit 63 bits.
    #[inline(always)]
    pub const fn small(value: i64) -> Cell {
        Cell((value as u64) << 1 | 1)
    }

    /// An integer, if it fits 63 bits.
    #[inline(always)]
    pub const fn try_small(value: i64) -> Option<Cell> {
        match value.checked_add(value) {
            Some(doubled) => Some(Cell(doubled as u64 | 1)),
            None => None,
        }
    }

    /// A size or position as an integer.
    #[inline(always)]
    pub const fn count(value: usize) -> Cell {
        Cell::small(value as i64)
    }

    /// Two numbers, the second below 2³¹, disguised as an integer that the collector ignores.
    #[inline(always)]
    pub(crate) const fn pair(high: usize, low: usize) -> Cell {
        Cell::new((low as Key) << 1 | 1, high)
    }

    /// Undoes [`Cell::pair`].
    #[inline(always)]
    pub(crate) const fn halves(self) -> (usize, usize) {
        (self.address(), (self.key() >> 1) as usize)
    }

    /// Undoes [`Cell::count`].
    #[inline(always)]
    pub const fn to_count(self) -> usize {
        (self.0 >> 1) as usize
    }

    /// The tag, and a structure's name and arity.
    #[inline(always)]
    pub const fn key(self) -> Key {
        self.0 as Key
    }

    /// Where a variable or structure lives, or an atom's number.
    #[inline(always)]
    pub const fn address(self) -> usize {
        (self.0 >> 32) as usize
    }

    /// The value of an integer that fits the word.
    #[inline(always)]
    pub const fn as_small(self) -> Option<i64> {
        if self.0 & 1 == 1 { Some(self.0 as i64 >> 1) } else { None }
    }

    /// Whether this is a variable. Like all these tests, it expects a dereferenced cell.
    #[inline(always)]
    pub const fn is_var(self) -> bool {
        self.0 & 7 == 0
    }

    /// Whether this is not a variable.
    #[inline(always)]
    pub const fn is_nonvar(self) -> bool {
        !self.is_var()
    }

    /// Whether this is an atom.
    #[inline(always)]
    pub const fn is_atom(self) -> bool {
        self.key() == ATOM
    }

    /// Whether this is a string.
    #[inline(always)]
    pub const fn is_string(self) -> bool {
        self.key() == STRING
    }

    /// The string with this atom's text.
    #[inline(always)]
    pub(crate) const fn to_string_cell(self) -> Cell {
        Cell::new(STRING, self.address())
    }

    /// Whether this is an integer of any size.
    #[inline(always)]
    pub const fn is_integer(self) -> bool {
        self.0 & 1 == 1 || self.0 & 7 == 6 && self.key() != FLOAT
    }

    /// Whether this is a float.
    #[inline(always)]
    pub const fn is_float(self) -> bool {
        self.key() == FLOAT
    }

    /// Whether this is an integer or a float.
    #[inline(always)]
    pub const fn is_number(self) -> bool {
        self.0 & 1 == 1 || self.0 & 7 == 6
    }

    /// Whether this is a structure.
    #[inline(always)]
    pub const fn is_compound(self) -> bool {
        self.0 & 7 == 2
    }

    /// Whether this is an atom, a string or a number.
    #[inline(always)]
    pub const fn is_atomic(self) -> bool {
        self.0 & 5 != 0
    }

    /// Whether this is an atom or a structure.
    #[inline(always)]
    pub const fn is_callable(self) -> bool {
        self.is_atom() || self.is_compound()
    }

    /// Whether this is a structure or a boxed number.
    #[inline(always)]
    pub const fn has_parts(self) -> bool {
        self.0 & 3 == 2
    }

    /// Holds only of two terms that are equal just if their words are, and of most such pairs.
    #[inline(always)]
    pub(crate) const fn are_constants(a: Cell, b: Cell) -> bool {
        /// A bit for each tag that an integer or an atom can have.
        const CONSTANT_TAGS: u32 = 0b1011_1010;
        CONSTANT_TAGS >> (a.0 & b.0 & 7) & 1 == 1
    }

    /// Whether the high half is a heap address.
    #[inline(always)]
    pub(crate) const fn is_pointer(self) -> bool {
        self.is_var() || self.has_parts()
    }

    /// The same term after its block of cells has moved up by `distance`.
    #[inline(always)]
    pub(crate) const fn moved(self, distance: usize) -> Cell {
        if self.is_pointer() { Cell(self.0.wrapping_add((distance as u64) << 32)) } else { self }
    }

    /// The number of an atom or a string, or of the name in a structure's key.
    #[inline]
    pub(crate) fn atom_number(self) -> Option<usize> {
        ((self.is_callable() || self.is_string()) && self.key() != WIDE)
            .then(|| self.name(&[]).address())
    }

    /// What clause selection compares: the key of a term with parts, else the whole word.
    #[inline(always)]
    pub const fn symbol(self) -> u64 {
        if self.has_parts() { self.key() as u64 } else { self.0 }
    }

    /// How many parts a term with parts has, if its key says.
    #[inline(always)]
    pub(crate) fn narrow_arity(self) -> Option<usize> {
        Some((self.key() >> 3) as u8 as usize).filter(|&arity| arity != WIDE_ARITY)
    }

    /// The addresses of all the cells of a term with parts.
    #[inline(always)]
    pub(crate) fn parts(self, cells: &[Cell]) -> std::ops::Range<usize> {
        let start = self.address();
        match self.narrow_arity() {
            None => start..start + 2 + cells[start + 1].to_count(),
            Some(arity) => start..start + arity,
        }
    }

    /// The addresses of a structure's arguments. Other terms have none.
    #[inline]
    pub(crate) fn arguments(self, cells: &[Cell]) -> std::ops::Range<usize> {
        if !self.is_compound() {
            return 0..0;
        }
        let parts = self.parts(cells);
        if self.key() == WIDE { parts.start + 2..parts.end } else { parts }
    }

    /// A structure's name. Any other term is its own.
    #[inline]
    pub(crate) fn name(self, cells: &[Cell]) -> Cell {
        match self.key() {
            WIDE => cells[self.address()],
            key if self.is_compound() => Cell::atom(key as usize >> 11),
            _ => self,
        }
    }
}

/// The two cells that hold a boxed number's bits.
pub(crate) const fn split_bits(bits: u64) -> [Cell; 2] {
    [Cell::small((bits >> 32) as i64), Cell::small(bits as u32 as i64)]
}

/// The bits of the boxed number `cell`. Of a big integer, some of them.
pub(crate) fn boxed_bits(cell: Cell, cells: &[Cell]) -> u64 {
    let at = cell.address() + if cell.key() == BIG_INT { 2 } else { 0 };
    (cells[at].0 >> 1) << 32 | cells[at + 1].0 >> 1
}

/// Follows bound variables among `cells`.
#[inline(always)]
pub(crate) fn deref(mut cell: Cell, cells: &[Cell]) -> Cell {
    while cell.is_var() {
        let value = cells[cell.address()];
        if value == cell {
            break;
        }
        cell = value;
    }
    cell
}
