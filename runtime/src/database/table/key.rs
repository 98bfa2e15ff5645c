//! What an index files a head under.

use crate::machine::{Cell, cell};

/// An argument itself, and its first three arguments.
pub(super) const PATHS_PER_ARGUMENT: usize = 4;

/// A place in a head: `argument * PATHS_PER_ARGUMENT + inner`, where 0 is the argument itself.
pub(super) type Path = usize;

/// A bit for each of the leading arguments.
pub(super) type ArgumentSet = u64;

/// The part of a head that an index looks at.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Feature {
    /// The symbols along a path.
    Symbols(Path),
    /// The whole terms in some arguments.
    Terms(ArgumentSet),
}

/// A call's arguments, and the cells that they refer to.
#[derive(Clone, Copy)]
pub(crate) struct Goal<'g> {
    pub(crate) arguments: &'g [Cell],
    pub(crate) cells: &'g [Cell],
}

/// Why a term has no hash.
enum Unhashed {
    Variable,
    TooLarge,
}

/// Spreads both words over all the bits of the result.
#[inline]
fn mix(hash: u64, word: u64) -> u64 {
    let product = u128::from(hash ^ word ^ 0x243f_6a88_85a3_08d3) * 0x9e37_79b9_7f4a_7c15;
    product as u64 ^ (product >> 64) as u64
}

/// The positions in a set, from the first on.
pub(super) fn positions(mut set: ArgumentSet) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let position = (set != 0).then_some(set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(position)
    })
}

impl<'g> Goal<'g> {
    /// The head of a stored clause.
    pub(super) fn head(block: &'g [Cell], arity: usize) -> Goal<'g> {
        Goal { arguments: &block[..arity], cells: block }
    }

    #[inline(always)]
    pub(super) fn argument(&self, position: usize) -> Cell {
        cell::deref(self.arguments[position], self.cells)
    }

    /// The key of a stored head, unless it may match goals with different keys.
    pub(super) fn key(&self, feature: Feature) -> Option<u64> {
        match feature {
            Feature::Symbols(path) => self.key_at(path),
            Feature::Terms(set) => positions(set).try_fold(0, |key, position| {
                Some(mix(key, self.hash(self.argument(position), self.cells.len()).ok()?))
            }),
        }
    }

    /// Those arguments of a call, `among` some, that are ground, and their key. No stored head
    /// with a key has more than `most_cells`, so a larger term can have any key and is not read.
    pub(super) fn ground_key(&self, among: ArgumentSet, most_cells: usize) -> (ArgumentSet, u64) {
        let (mut ground, mut key) = (among, 0);
        for position in positions(among) {
            match self.hash(self.argument(position), most_cells) {
                Ok(hash) => key = mix(key, hash),
                Err(Unhashed::TooLarge) => {}
                Err(Unhashed::Variable) => ground &= !(1 << position),
            }
        }
        (ground, key)
    }

    #[inline]
    fn hash(&self, term: Cell, most_cells: usize) -> Result<u64, Unhashed> {
        match term {
            _ if term.is_var() => Err(Unhashed::Variable),
            _ if term.has_parts() => self.hash_parts(term, most_cells),
            _ => Ok(term.symbol()),
        }
    }

    fn hash_parts(&self, term: Cell, mut room: usize) -> Result<u64, Unhashed> {
        let mut hash = term.symbol();
        // The top of the stack is kept apart, so that a flat list allocates nothing.
        let (mut next, mut later) = (Some(term), Vec::new());
        while let Some(term) = next.take().or_else(|| later.pop()) {
            let parts = &self.cells[term.parts(self.cells)];
            room = room.checked_sub(parts.len()).ok_or(Unhashed::TooLarge)?;

            for &part in parts {
                let part = cell::deref(part, self.cells);
                if part.is_var() {
                    return Err(Unhashed::Variable);
                }
                hash = mix(hash, part.symbol());
                if part.has_parts() {
                    later.extend(next.replace(part));
                }
            }
        }
        Ok(hash)
    }

    /// A hash of the symbols along `path`, unless a variable is in the way.
    #[inline(always)]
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

    #[inline]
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
