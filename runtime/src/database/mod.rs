//! Atoms and clauses as data, with the indexes that find them. Nothing here runs a clause.

mod atoms;
mod packed;
mod reads;
mod shared;
mod table;

pub use atoms::AtomTable;
pub(crate) use atoms::SharedAtoms;
pub use packed::Packed;
pub(crate) use packed::PackedPredicate;
pub(crate) use reads::{Reads, Revisions};
pub(crate) use shared::SharedVec;
pub(crate) use table::{Cursor, Goal, LANES, RuleId, Table, symbol_byte};

use crate::machine::{Cell, known};
pub(crate) use crate::source::End;

/// A predicate's name and arity, in one word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Functor(u64);

impl Functor {
    /// `name/arity`, where `name` is an atom.
    #[inline]
    pub const fn new(name: Cell, arity: usize) -> Functor {
        Functor((arity as u64) << 32 | name.address() as u64)
    }

    /// The name.
    #[inline]
    pub const fn name(self) -> Cell {
        Cell::atom(self.0 as u32 as usize)
    }

    /// The number of arguments.
    #[inline]
    pub const fn arity(self) -> usize {
        (self.0 >> 32) as usize
    }
}

/// Who defined a predicate, and whether it may change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// A built-in or library predicate, which a clause that arrives later may override.
    System,
    /// A built-in or library predicate that the program's source relies on.
    Pinned,
    /// The program's source, or the embedding program.
    Static,
    /// Declared dynamic, or first defined at run time.
    Dynamic,
}

/// Whether a stored clause needs code: whether it is anything but a ground fact.
pub(crate) fn is_rule(block: &[Cell], arity: usize) -> bool {
    block[arity] != known::TRUE || block.iter().any(|cell| cell.is_var())
}
