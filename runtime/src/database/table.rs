//! The clauses of one predicate.
//!
//! A clause is a *row*: a block of cells that holds the head's arguments, then the body, then
//! their parts. Rows never move while a [`Cursor`] may be among them. An erased row stays visible
//! to the cursors that began before, and a new one is hidden from them: the logical update view.

use std::sync::OnceLock;

use super::index::{Chain, END, Index, PATHS_PER_ARGUMENT, Path};
use crate::machine::{Cell, cell};
use crate::source::End;

/// The number of a compiled rule.
pub(crate) type RuleId = u32;
/// Up to this many rows, a scan of fingerprints beats hashing.
pub(super) const FEW_ROWS: usize = 8;
const NO_RULE: RuleId = RuleId::MAX;
const ALIVE: u32 = u32::MAX;
/// How many leading arguments a fingerprint covers.
pub(crate) const LANES: usize = 8;

/// A byte for the symbol of each leading argument, and a mask of the arguments that have one.
#[derive(Clone, Copy, Default)]
pub(crate) struct Fingerprint {
    symbols: u64,
    mask: u64,
}

/// A hash of the principal symbol of a term that is no variable.
#[inline(always)]
pub(crate) fn symbol_byte(term: Cell) -> u8 {
    (term.symbol().wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56) as u8
}

impl Fingerprint {
    #[inline(always)]
    fn add(&mut self, lane: usize, term: Cell) {
        if term.is_nonvar() {
            self.symbols |= u64::from(symbol_byte(term)) << (8 * lane);
            self.mask |= 0xff << (8 * lane);
        }
    }

    #[inline(always)]
    fn may_match(self, other: Fingerprint) -> bool {
        (self.symbols ^ other.symbols) & self.mask & other.mask == 0
    }
}

#[derive(Clone)]
pub(crate) struct Row {
    fingerprint: Fingerprint,
    start: u32,
    length: u32,
    next: u32,
    /// Orders rows across chains.
    rank: i32,
    /// How many rows the table had lost before this one, or [`ALIVE`].
    erased: u32,
    rule: RuleId,
}

impl Row {
    /// The clause's code. A ground fact needs none.
    #[inline(always)]
    pub(crate) fn rule(&self) -> Option<RuleId> {
        (self.rule != NO_RULE).then_some(self.rule)
    }

    pub(crate) fn is_alive(&self) -> bool {
        self.erased == ALIVE
    }
}

/// The clauses of one predicate, with the indexes that its calls have asked for.
#[derive(Clone)]
pub struct Table {
    pub(crate) arity: usize,
    cells: Vec<Cell>,
    rows: Vec<Row>,
    order: Chain,
    erasures: u32,
    /// How many of its clauses are anything but ground facts.
    rule_count: u32,
    /// A bit for each fingerprint lane in which some row has a symbol.
    keyed: u8,
    /// One for each [`Path`], once there are more than a few rows.
    indexes: Box<[OnceLock<Index>]>,
}

/// A place in the sequence of rows that may match a goal.
#[derive(Clone, Copy)]
pub(crate) struct Cursor {
    /// The next row of the chain with the goal's symbol, or of the whole table.
    keyed: u32,
    /// The next row of the chain with a variable in that place.
    open: u32,
    path: Option<Path>,
    rows: u32,
    erasures: u32,
    goal: Fingerprint,
}

impl Cursor {
    /// How many cells [`Cursor::save`] gives.
    pub(crate) const CELLS: usize = 3;

    /// The row that [`Table::seek`] found.
    #[inline]
    pub(crate) fn row(&self) -> u32 {
        self.keyed
    }

    #[inline]
    pub(crate) fn save(&self) -> [Cell; Cursor::CELLS] {
        [
            Cell::pair(self.keyed as usize, self.rows as usize),
            Cell::pair(self.open as usize, self.erasures as usize),
            Cell::count(self.path.map_or(0, |path| path + 1)),
        ]
    }

    #[inline]
    pub(crate) fn restore(
        [first, second, path]: [Cell; Cursor::CELLS],
        goal: Fingerprint,
    ) -> Cursor {
        let ((keyed, rows), (open, erasures)) = (first.halves(), second.halves());
        let path = path.to_count().checked_sub(1);
        Cursor {
            keyed: keyed as u32,
            open: open as u32,
            path,
            rows: rows as u32,
            erasures: erasures as u32,
            goal,
        }
    }
}

/// A call's arguments, and the cells that they refer to.
#[derive(Clone, Copy)]
pub(crate) struct Goal<'g> {
    pub(crate) arguments: &'g [Cell],
    pub(crate) cells: &'g [Cell],
}

impl Goal<'_> {
    #[inline(always)]
    pub(super) fn argument(&self, position: usize) -> Cell {
        cell::deref(self.arguments[position], self.cells)
    }
}

impl Table {
    pub(crate) fn new(arity: usize) -> Table {
        Table {
            arity,
            cells: Vec::new(),
            rows: Vec::new(),
            order: Chain::EMPTY,
            erasures: 0,
            rule_count: 0,
            keyed: 0,
            indexes: Box::default(),
        }
    }

    /// How many clauses it has.
    pub(crate) fn len(&self) -> usize {
        self.order.length as usize
    }

    pub(crate) fn has_only_ground_facts(&self) -> bool {
        self.rule_count == 0
    }

    /// How many erased rows still take up room.
    pub(crate) fn erasures(&self) -> usize {
        self.erasures as usize
    }

    /// Roughly the memory that it takes, in bytes.
    pub(crate) fn size(&self) -> usize {
        size_of::<Table>() + size_of_val(&*self.cells) + 2 * size_of_val(&*self.rows)
    }

    #[inline(always)]
    pub(crate) fn row(&self, row: u32) -> &Row {
        &self.rows[row as usize]
    }

    #[inline(always)]
    pub(crate) fn block(&self, row: u32) -> &[Cell] {
        let row = self.row(row);
        &self.cells[row.start as usize..][..row.length as usize]
    }

    /// The rows that are not erased, in order.
    pub(crate) fn live_rows(&self) -> impl Iterator<Item = u32> {
        let present = |row: u32| (row != END).then_some(row);
        let all = std::iter::successors(present(self.order.first), move |&row| {
            present(self.row(row).next)
        });
        all.filter(|&row| self.row(row).is_alive())
    }

    /// The cells of every row, erased or not.
    pub(crate) fn cells(&self) -> &[Cell] {
        &self.cells
    }

    /// The rule of every row, erased or not.
    pub(crate) fn rules(&self) -> impl Iterator<Item = RuleId> {
        self.rows.iter().filter_map(Row::rule)
    }

    fn head(&self, row: u32) -> Goal<'_> {
        let cells = self.block(row);
        Goal { arguments: &cells[..self.arity], cells }
    }

    pub(crate) fn insert(&mut self, block: &[Cell], rule: Option<RuleId>, end: End) {
        let row = self.rows.len() as u32;
        self.rule_count += u32::from(rule.is_some());
        let mut fingerprint = Fingerprint::default();
        for (lane, argument) in block[..self.arity.min(LANES)].iter().enumerate() {
            fingerprint.add(lane, *argument);
            self.keyed |= u8::from(argument.is_nonvar()) << lane;
        }
        let next = self.order.link(row, end, |last| self.rows[last].next = row);
        self.rows.push(Row {
            fingerprint,
            start: self.cells.len() as u32,
            length: block.len() as u32,
            next,
            rank: if end == End::Back { row as i32 } else { -(row as i32) },
            erased: ALIVE,
            rule: rule.unwrap_or(NO_RULE),
        });
        self.cells.extend_from_slice(block);

        if self.rows.len() == FEW_ROWS + 1 {
            self.indexes = (0..self.arity * PATHS_PER_ARGUMENT).map(|_| OnceLock::new()).collect();
        }
        let head = Goal { arguments: &block[..self.arity], cells: block };
        for (path, index) in self.indexes.iter_mut().enumerate() {
            if let Some(index) = index.get_mut() {
                index.insert(row, head.key_at(path), end);
            }
        }
    }

    pub(crate) fn erase(&mut self, row: u32) {
        self.rows[row as usize].erased = self.erasures;
        self.erasures += 1;
        self.rule_count -= u32::from(self.row(row).rule().is_some());
        let mut indexes = std::mem::take(&mut self.indexes);
        let is_alive = |row: u32| self.rows[row as usize].is_alive();
        self.order.shorten(is_alive, |row| self.rows[row as usize].next);
        for (path, index) in indexes.iter_mut().enumerate() {
            if let Some(index) = index.get_mut() {
                index.remove(self.head(row).key_at(path), |row| self.row(row).is_alive());
            }
        }
        self.indexes = indexes;
    }

    /// Whether erased rows are worth the cost of [`Table::compact`].
    pub(crate) fn is_sparse(&self) -> bool {
        self.erasures() > self.len() / 2 + FEW_ROWS
    }

    /// Drops the erased rows. This voids every cursor.
    pub(crate) fn compact(&mut self) {
        let mut compacted = Table::new(self.arity);
        for row in self.live_rows() {
            compacted.insert(self.block(row), self.row(row).rule(), End::Back);
        }
        *self = compacted;
    }

    #[inline(always)]
    pub(crate) fn fingerprint(&self, goal: Goal<'_>) -> Fingerprint {
        let mut fingerprint = Fingerprint::default();
        let mut lanes = self.keyed;
        while lanes != 0 {
            let lane = lanes.trailing_zeros() as usize;
            fingerprint.add(lane, goal.argument(lane));
            lanes &= lanes - 1;
        }
        fingerprint
    }

    /// A cursor before the first row that may match `goal`.
    #[inline(always)]
    pub(crate) fn select(&self, goal: Goal<'_>) -> Cursor {
        let mut cursor = Cursor {
            keyed: self.order.first,
            open: END,
            path: None,
            rows: self.rows.len() as u32,
            erasures: self.erasures,
            goal: self.fingerprint(goal),
        };
        if self.len() > FEW_ROWS
            && let Some((path, [keyed, open])) = self.best_index(goal)
        {
            (cursor.path, cursor.keyed, cursor.open) = (Some(path), keyed, open);
        }
        cursor
    }

    /// Tries each bound argument, then the leading arguments inside them, until one leaves few
    /// rows. Gives the best path and the heads of its two chains.
    fn best_index(&self, goal: Goal<'_>) -> Option<(Path, [u32; 2])> {
        let depths = 0..PATHS_PER_ARGUMENT;
        let paths =
            depths.flat_map(|inner| (0..self.arity).map(move |at| at * PATHS_PER_ARGUMENT + inner));
        let (mut best, mut fewest) = (None, self.len());
        for path in paths {
            let Some(key) = goal.key_at(path).filter(|_| goal.has_place(path)) else { continue };
            let index = self.indexes[path].get_or_init(|| {
                Index::new(
                    self.rows.len(),
                    self.live_rows().map(|row| (row, self.head(row).key_at(path))),
                )
            });
            let [keyed, open] = index.chains(key);
            let count = (keyed.length + open.length) as usize;
            if count < fewest {
                (best, fewest) = (Some((path, [keyed.first, open.first])), count);
            }
            if fewest <= FEW_ROWS {
                break;
            }
        }
        best
    }

    /// Moves the cursor to the next row that may match, without passing it.
    #[inline(always)]
    pub(crate) fn seek(&self, cursor: &mut Cursor) -> Option<u32> {
        loop {
            if cursor.open != END
                && (cursor.keyed == END || self.row(cursor.open).rank < self.row(cursor.keyed).rank)
            {
                std::mem::swap(&mut cursor.keyed, &mut cursor.open);
            }
            let row = self.rows.get(cursor.keyed as usize)?;
            if row.fingerprint.may_match(cursor.goal)
                && row.erased >= cursor.erasures
                && cursor.keyed < cursor.rows
            {
                return Some(cursor.keyed);
            }
            self.pass(cursor);
        }
    }

    /// Moves the cursor past the row that [`Table::seek`] found.
    #[inline(always)]
    pub(crate) fn pass(&self, cursor: &mut Cursor) {
        cursor.keyed = match cursor.path.and_then(|path| self.indexes[path].get()) {
            Some(index) => index.next(cursor.keyed),
            None => self.row(cursor.keyed).next,
        };
    }
}
