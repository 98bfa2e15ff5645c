//! Complete tables that outlive their query, for any thread to read.

use std::sync::{Arc, PoisonError, RwLock};

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::answers::Answers;
use super::pool::{Pool, RowVariables};
use crate::database::{Reads, Revisions};
use crate::machine::{Cell, Client, Machine};
use crate::term::Atom;

/// A call with more cells than this is not likely to be made again.
pub(super) const LARGEST_CALL: usize = 256;
/// What an entry takes beside its cells.
const ENTRY_BYTES: usize = 256;

/// Tables by the spelling of their calls, within a budget. Clones of a program share one: each
/// table says for which state of the facts it holds.
pub(crate) struct Shelf {
    budget: usize,
    contents: RwLock<Contents>,
}

#[derive(Default)]
struct Contents {
    tables: IndexMap<Box<[Cell]>, Arc<Kept>, FxBuildHasher>,
    bytes: usize,
    evictions: usize,
}

/// One complete table, whole in itself.
pub(super) struct Kept {
    pub(super) pool: Pool,
    values: Vec<Cell>,
    width: usize,
    len: u32,
    pub(super) reads: Reads,
    /// The latest change among `reads` when it was made.
    revision: u64,
    /// The texts of the atoms in its call, whose numbers may have gone to others since. Any other
    /// atom in it comes from the clauses that it depends on.
    atoms: Vec<Atom>,
    bytes: usize,
}

fn atoms<'m>(m: &'m Machine<impl Client>, spelling: &'m [Cell]) -> impl Iterator<Item = &'m Atom> {
    spelling
        .iter()
        .filter_map(|symbol| symbol.atom_number())
        .map(|number| m.atom(Cell::atom(number)))
}

impl Kept {
    pub(super) fn len(&self) -> u32 {
        self.len
    }

    pub(super) fn row(&self, number: u32) -> &[Cell] {
        &self.values[number as usize * self.width..][..self.width]
    }
}

impl Shelf {
    pub(crate) fn new(budget: usize) -> Shelf {
        Shelf { budget, contents: RwLock::default() }
    }

    /// An empty shelf with the same budget.
    pub(crate) fn emptied(&self) -> Shelf {
        Shelf::new(self.budget)
    }

    /// The memory that its tables take.
    pub(crate) fn bytes(&self) -> usize {
        self.contents.read().unwrap_or_else(PoisonError::into_inner).bytes
    }

    /// The table of the call with this spelling, if it still holds.
    pub(super) fn find(
        &self,
        m: &Machine<impl Client>,
        spelling: &[Cell],
        revisions: &Revisions,
    ) -> Option<Arc<Kept>> {
        let contents = self.contents.read().unwrap_or_else(PoisonError::into_inner);
        let kept = contents.tables.get(spelling)?;
        let holds =
            kept.revision == revisions.latest(kept.reads) && atoms(m, spelling).eq(&kept.atoms);
        holds.then(|| kept.clone())
    }

    /// Keeps a copy of `answers`, whose values are those of `pool`, unless it is over the budget.
    pub(super) fn keep(
        &self,
        m: &mut Machine<impl Client>,
        spelling: &[Cell],
        (answers, pool): (&Answers, &Pool),
        reads: Reads,
        revisions: &Revisions,
    ) -> Option<()> {
        let atoms: Vec<Atom> = atoms(m, spelling).cloned().collect();
        let bytes = ENTRY_BYTES
            + size_of_val(spelling)
            + atoms.iter().map(|atom| size_of::<Atom>() + atom.len()).sum::<usize>();
        let revision = revisions.latest(reads);
        let mut kept = Kept {
            pool: Pool::default(),
            values: Vec::new(),
            width: 0,
            len: 0,
            reads,
            revision,
            atoms,
            bytes,
        };

        let mut position = 0;
        while let Some(number) = answers.next(None, position) {
            let row = answers.row(number);
            kept.bytes += row
                .iter()
                .map(|&value| (1 + 3 * pool.size(value)) * size_of::<Cell>())
                .sum::<usize>();
            if kept.bytes > self.budget.min(m.room()) {
                return None;
            }
            kept.copy_row(m, row, pool)?;
            position = number + 1;
        }
        kept.values.shrink_to_fit();
        (kept.bytes <= self.budget).then(|| self.insert(spelling, kept))
    }

    fn insert(&self, spelling: &[Cell], kept: Kept) {
        let contents = &mut *self.contents.write().unwrap_or_else(PoisonError::into_inner);
        contents.bytes -= contents.tables.swap_remove(spelling).map_or(0, |old| old.bytes);
        contents.bytes += kept.bytes;
        // Evicting at random spares readers from recording what they use.
        while contents.bytes > self.budget {
            contents.evictions += 1;
            let victim = contents.evictions.wrapping_mul(0x9e37_79b9) % contents.tables.len();
            contents.bytes -=
                contents.tables.swap_remove_index(victim).map_or(0, |(_, old)| old.bytes);
        }
        contents.tables.insert(spelling.into(), Arc::new(kept));
    }
}

impl Kept {
    /// Takes a row from another pool, by way of the heap.
    fn copy_row(&mut self, m: &mut Machine<impl Client>, row: &[Cell], from: &Pool) -> Option<()> {
        let (mark, mut built, mut variables) = (m.mark(), Vec::new(), RowVariables::default());
        for &value in row {
            let term = from.build(m, value, &mut built);
            self.values.push(self.pool.intern(m, term, &mut variables).ok()?);
        }
        m.undo(mark);
        (self.width, self.len) = (row.len(), self.len + 1);
        Some(())
    }
}
