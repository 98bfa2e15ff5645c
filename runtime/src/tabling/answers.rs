//! The answers of one subgoal: a row of values for its variables, each.

use std::sync::Arc;

use super::rows::Rows;
use super::shelf::Kept;
use super::{END, Selection};
use crate::machine::Cell;

/// The widest answer that needs no allocation.
const INLINE: usize = 2;

#[derive(Default)]
pub(super) enum Answers {
    #[default]
    None,
    /// All that a memo needs.
    One {
        width: u8,
        values: [Cell; INLINE],
    },
    Many(Box<Relation>),
    /// What an earlier query found.
    Kept(Arc<Kept>),
}

pub(super) struct Relation {
    pub(super) rows: Rows,
    indexes: Vec<Index>,
    /// Whether a better answer has taken the place of each row. Rows past its end stand.
    superseded: Vec<bool>,
}

/// The rows, chained by the values in some of their columns.
struct Index {
    /// A bit for each of those columns.
    columns: u64,
    keys: Rows,
    chains: Vec<Chain>,
    /// The successor of each row.
    next: Vec<u32>,
}

#[derive(Clone, Copy)]
struct Chain {
    first: u32,
    last: u32,
    /// The first of the consumers that have read it all.
    waiting: u32,
}

impl From<Rows> for Answers {
    fn from(rows: Rows) -> Answers {
        Answers::Many(Box::new(Relation { rows, indexes: Vec::new(), superseded: Vec::new() }))
    }
}

impl Answers {
    #[inline(always)]
    pub(super) fn len(&self) -> u32 {
        match self {
            Answers::None => 0,
            Answers::One { .. } => 1,
            Answers::Many(relation) => relation.rows.len(),
            Answers::Kept(kept) => kept.len(),
        }
    }

    #[inline(always)]
    pub(super) fn row(&self, number: u32) -> &[Cell] {
        match self {
            Answers::None => &[],
            Answers::One { width, values } => &values[..usize::from(*width)],
            Answers::Many(relation) => relation.rows.get(number),
            Answers::Kept(kept) => kept.row(number),
        }
    }

    pub(super) fn cells(&self) -> &[Cell] {
        match self {
            Answers::Many(relation) => relation.rows.cells(),
            Answers::One { values, .. } => values,
            Answers::None | Answers::Kept(_) => &[],
        }
    }

    /// The keys of its indexes, some of which no row has.
    pub(super) fn keys(&self) -> impl Iterator<Item = &[Cell]> {
        self.relation()
            .into_iter()
            .flat_map(|relation| &relation.indexes)
            .map(|index| index.keys.cells())
    }

    /// The standing row that starts with the first `key_width` values of `row`.
    #[inline(always)]
    pub(super) fn find(&self, row: &[Cell], key_width: usize) -> Option<u32> {
        match self {
            Answers::Many(relation) => relation.rows.find(row),
            Answers::One { values, .. } => (values[..key_width] == row[..key_width]).then_some(0),
            Answers::None | Answers::Kept(_) => None,
        }
    }

    /// Adds a row whose key no standing row has, and gives the bytes that this took. `wake` gets
    /// each list of consumers that wait for it.
    #[inline(always)]
    pub(super) fn push(
        &mut self,
        row: &[Cell],
        key_width: usize,
        mut wake: impl FnMut(u32),
    ) -> usize {
        let mut bytes = Rows::bytes_per_row(row.len());
        match self {
            Answers::Many(_) => {}
            Answers::None if row.len() <= INLINE => {
                let values = std::array::from_fn(|column| {
                    row.get(column).copied().unwrap_or(Cell::small(0))
                });
                *self = Answers::One { width: row.len() as u8, values };
                return 0;
            }
            _ => bytes += size_of::<Relation>(),
        }
        let relation = self.make_relation(row.len(), key_width);
        let number = relation.rows.push(row);
        for index in &mut relation.indexes {
            let (chain, added) = index.link(number, row);
            bytes += added;
            wake(std::mem::replace(&mut chain.waiting, END));
        }
        bytes
    }

    /// Withdraws a row, so that a better one with its key can be pushed.
    pub(super) fn supersede(&mut self, number: u32, key_width: usize) {
        let relation = self.make_relation(self.row(number).len(), key_width);
        relation.rows.forget(number);
        relation.superseded.resize(relation.rows.len() as usize, false);
        relation.superseded[number as usize] = true;
    }

    #[inline(always)]
    fn relation(&self) -> Option<&Relation> {
        if let Answers::Many(relation) = self { Some(relation) } else { None }
    }

    #[inline(always)]
    fn make_relation(&mut self, width: usize, key_width: usize) -> &mut Relation {
        if self.relation().is_none() {
            let mut rows = Rows::new(width, key_width);
            if self.len() == 1 {
                rows.push(self.row(0));
            }
            *self = rows.into();
        }
        let Answers::Many(relation) = self else { unreachable!("it was just made so") };
        relation
    }

    /// The rows that have `key` in `columns`, now and later, and the bytes that this took.
    pub(super) fn select(
        &mut self,
        width: usize,
        columns: u64,
        key: &[Cell],
    ) -> (Selection, usize) {
        let Relation { rows, indexes, .. } = self.make_relation(width, width);
        let mut bytes = 0;
        let position =
            indexes.iter().position(|index| index.columns == columns).unwrap_or_else(|| {
                let keys = Rows::new(key.len(), key.len());
                let mut index = Index { columns, keys, chains: Vec::new(), next: Vec::new() };
                bytes = (0..rows.len()).map(|number| index.link(number, rows.get(number)).1).sum();
                indexes.push(index);
                indexes.len() - 1
            });
        let (key, added) = indexes[position].chain_of(key);
        (Selection { index: position as u32, key }, bytes + added)
    }

    /// A bit for each column that a selection has fixed.
    #[inline(always)]
    pub(super) fn fixed_columns(&self, selection: Option<Selection>) -> u64 {
        let index = selection.zip(self.relation());
        index.map_or(0, |(selection, relation)| relation.indexes[selection.index as usize].columns)
    }

    /// The first standing row of the selection that is numbered `position` or more. A position is
    /// 0, or one past a row of the selection.
    #[inline(always)]
    pub(super) fn next(&self, selection: Option<Selection>, position: u32) -> Option<u32> {
        let Some(relation) = self.relation() else {
            return (position < self.len()).then_some(position);
        };
        let Some(Selection { index, key }) = selection else {
            let stands = |&number: &u32| relation.superseded.get(number as usize) != Some(&true);
            return (position..relation.rows.len()).find(stands);
        };
        let index = &relation.indexes[index as usize];
        let next = match position.checked_sub(1) {
            Some(last) => index.next[last as usize],
            None => index.chains[key as usize].first,
        };
        (next != END).then_some(next)
    }

    /// The list of the consumers that wait for more of a selection.
    pub(super) fn waiting_mut(&mut self, Selection { index, key }: Selection) -> &mut u32 {
        let Answers::Many(relation) = self else { unreachable!("a selection has an index") };
        &mut relation.indexes[index as usize].chains[key as usize].waiting
    }
}

impl Index {
    /// The number of the chain of `key`, and the bytes that it took to make.
    #[inline(always)]
    fn chain_of(&mut self, key: &[Cell]) -> (u32, usize) {
        let (number, is_new) = self.keys.insert(key);
        if !is_new {
            return (number, 0);
        }
        self.chains.push(Chain { first: END, last: END, waiting: END });
        (number, Rows::bytes_per_row(key.len()) + size_of::<Chain>())
    }

    /// Puts the newest row at the end of its chain. Gives that, and the bytes that it took.
    #[inline]
    fn link(&mut self, number: u32, row: &[Cell]) -> (&mut Chain, usize) {
        let (key, bytes) = if self.columns.is_power_of_two() {
            self.chain_of(&[row[self.columns.trailing_zeros() as usize]])
        } else {
            let mut key = [Cell::small(0); u64::BITS as usize];
            let values =
                row.iter().enumerate().filter(|(column, _)| self.columns >> column & 1 == 1);
            let width = key.iter_mut().zip(values).map(|(slot, (_, value))| *slot = *value).count();
            self.chain_of(&key[..width])
        };

        let chain = &mut self.chains[key as usize];
        match std::mem::replace(&mut chain.last, number) {
            END => chain.first = number,
            previous => self.next[previous as usize] = number,
        }
        self.next.push(END);
        (chain, bytes + size_of::<u32>())
    }
}
