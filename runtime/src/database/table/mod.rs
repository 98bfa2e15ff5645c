//! The clauses of one predicate.
//!
//! A clause is a *row*: a block of cells that holds the head's arguments, then the body, then
//! their parts. Rows never move while a [`Cursor`] may be among them. An erased row stays visible
//! to the cursors that began before, and a new one is hidden from them: the logical update view.

mod choose;
mod index;
mod key;
mod overlay;
#[cfg(test)]
mod tests;

use std::sync::OnceLock;

use choose::{Choice, Slot, empty_slots};
use index::{Chain, END, Index};
use key::ArgumentSet;
pub(crate) use key::Goal;
use overlay::Overlay;

use crate::machine::{Cell, append_short};
use crate::source::End;

/// The number of a compiled rule.
pub(crate) type RuleId = u32;
/// Up to this many rows, a scan of fingerprints beats hashing.
const FEW_ROWS: usize = 8;
/// A program merges an overlay after one allowance of changes. A query has more, or else each
/// query that changed a table near that point would copy it.
const ALLOWANCES_OF_QUERY: usize = 2;
/// So many erased rows cost less to keep than indexes cost to build.
const MANY_ERASURES: usize = 64;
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

    /// Where it was added.
    fn end(&self) -> End {
        if self.rank < 0 { End::Front } else { End::Back }
    }
}

/// The clauses of one predicate, with the indexes that its calls have asked for.
#[derive(Clone)]
pub struct Table {
    pub(crate) arity: usize,
    cells: Vec<Cell>,
    rows: Vec<Row>,
    /// Stands in for `cells`, `rows` and `indexes`, which are empty unless the table is *flat*.
    overlay: Option<Box<Overlay>>,
    /// How many rows it has, erased or not.
    row_count: u32,
    order: Chain,
    erasures: u32,
    /// How many of its clauses are anything but ground facts.
    rule_count: u32,
    /// A bit for each fingerprint lane in which some row has a symbol.
    keyed: u8,
    /// The arguments in which some row has a variable.
    loose: ArgumentSet,
    longest_block: usize,
    /// One for each [`Slot`], once there are more than a few rows.
    indexes: Box<[OnceLock<Box<Index>>]>,
}

/// A place in the sequence of rows that may match a goal.
#[derive(Clone, Copy)]
pub(crate) struct Cursor {
    /// The next row of the chain with the goal's key, or of the whole table.
    keyed: u32,
    /// The next row of the chain that matches any key.
    open: u32,
    slot: Option<Slot>,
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
            Cell::count(self.slot.map_or(0, |slot| slot + 1)),
        ]
    }

    #[inline]
    pub(crate) fn restore(
        [first, second, slot]: [Cell; Cursor::CELLS],
        goal: Fingerprint,
    ) -> Cursor {
        let ((keyed, rows), (open, erasures)) = (first.halves(), second.halves());
        let slot = slot.to_count().checked_sub(1);
        Cursor {
            keyed: keyed as u32,
            open: open as u32,
            slot,
            rows: rows as u32,
            erasures: erasures as u32,
            goal,
        }
    }
}

impl Table {
    pub(crate) fn new(arity: usize) -> Table {
        Table {
            arity,
            cells: Vec::new(),
            rows: Vec::new(),
            overlay: None,
            row_count: 0,
            order: Chain::EMPTY,
            erasures: 0,
            rule_count: 0,
            keyed: 0,
            loose: 0,
            longest_block: 0,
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

    /// Roughly the memory that it takes beyond what it shares, in bytes.
    pub(crate) fn size(&self) -> usize {
        let overlay = self.overlay.as_deref().map_or(0, Overlay::size);
        size_of::<Table>() + size_of_val(&*self.cells) + 2 * size_of_val(&*self.rows) + overlay
    }

    /// What has the rows that are not in `rows`.
    #[cold]
    fn overlay(&self) -> &Overlay {
        self.overlay.as_deref().expect("the table has this row")
    }

    #[inline(always)]
    pub(crate) fn row(&self, row: u32) -> &Row {
        self.rows.get(row as usize).unwrap_or_else(|| self.overlay().row(row))
    }

    #[inline]
    fn row_mut(&mut self, row: u32) -> &mut Row {
        match &mut self.overlay {
            None => &mut self.rows[row as usize],
            Some(overlay) => overlay.row_mut(row),
        }
    }

    #[inline(always)]
    pub(crate) fn block(&self, row: u32) -> &[Cell] {
        match self.rows.get(row as usize) {
            Some(row) => &self.cells[row.start as usize..][..row.length as usize],
            None => self.overlay().block(row),
        }
    }

    /// The rows that are not erased, in order.
    pub(crate) fn live_rows(&self) -> impl Iterator<Item = u32> {
        let present = |row: u32| (row != END).then_some(row);
        let all = std::iter::successors(present(self.order.first), move |&row| {
            present(self.row(row).next)
        });
        all.filter(|&row| self.row(row).is_alive())
    }

    /// The cells of every row, erased or not, in a few pieces.
    pub(crate) fn cells(&self) -> impl Iterator<Item = &[Cell]> {
        let base = self.base();
        let added = (base.row_count..self.row_count).map(|row| self.block(row));
        std::iter::once(&*base.cells).chain(added)
    }

    /// The rule of every row, erased or not.
    pub(crate) fn rules(&self) -> impl Iterator<Item = RuleId> {
        let base = self.base();
        let added = (base.row_count..self.row_count).map(|row| self.row(row));
        base.rows.iter().chain(added).filter_map(Row::rule)
    }

    fn head(&self, row: u32) -> Goal<'_> {
        Goal::head(self.block(row), self.arity)
    }

    pub(crate) fn insert(&mut self, block: &[Cell], rule: Option<RuleId>, end: End) {
        self.merge_after(ALLOWANCES_OF_QUERY);
        let number = self.row_count;
        self.row_count += 1;
        self.rule_count += u32::from(rule.is_some());

        let mut order = self.order;
        let row = Row {
            fingerprint: self.note_head(block),
            start: 0,
            length: block.len() as u32,
            next: order.link(number, end, |last| self.row_mut(last).next = number),
            rank: if end == End::Back { number as i32 } else { -(number as i32) },
            erased: ALIVE,
            rule: rule.unwrap_or(NO_RULE),
        };
        self.order = order;

        if let Some(overlay) = &mut self.overlay {
            return overlay.push(number, row, block, end);
        }
        self.store_row(row, block);
        if self.rows.len() == FEW_ROWS + 1 {
            self.indexes = empty_slots(self.arity);
        }
        for index in self.indexes.iter_mut().filter_map(OnceLock::get_mut) {
            index.insert(number, Goal::head(block, self.arity), end);
        }
    }

    /// Adds a new clause to what the table knows of all its heads, and gives its fingerprint.
    fn note_head(&mut self, block: &[Cell]) -> Fingerprint {
        self.longest_block = self.longest_block.max(block.len());

        let mut fingerprint = Fingerprint::default();
        for (position, &argument) in block[..self.arity].iter().enumerate() {
            if argument.is_var() {
                self.loose |= ArgumentSet::unbounded_shl(1, position as u32);
            } else if position < LANES {
                fingerprint.add(position, argument);
                self.keyed |= 1 << position;
            }
        }
        fingerprint
    }

    #[inline]
    fn store_row(&mut self, row: Row, block: &[Cell]) {
        self.rows.push(Row { start: self.cells.len() as u32, ..row });
        append_short(&mut self.cells, block);
    }

    pub(crate) fn erase(&mut self, row: u32) {
        self.merge_after(ALLOWANCES_OF_QUERY);
        self.row_mut(row).erased = self.erasures;
        self.erasures += 1;
        self.rule_count -= u32::from(self.row(row).rule().is_some());

        let mut order = self.order;
        order.shorten(|row| self.row(row).is_alive(), |row| self.row(row).next);
        self.order = order;

        if let Some(overlay) = &mut self.overlay {
            return overlay.unlink(row);
        }
        let mut indexes = std::mem::take(&mut self.indexes);
        for index in indexes.iter_mut().filter_map(OnceLock::get_mut) {
            index.remove(self.head(row), |row| self.row(row).is_alive());
        }
        self.indexes = indexes;
    }

    /// Whether erased rows are worth the cost of [`Table::compact`].
    pub(crate) fn is_sparse(&self) -> bool {
        // Past a few rows, compacting means building the indexes again.
        self.erasures()
            > if self.len() > FEW_ROWS { self.len() + MANY_ERASURES } else { 2 * FEW_ROWS }
    }

    /// Drops the erased rows. This voids every cursor.
    pub(crate) fn compact(&mut self) {
        let mut compacted = Table::new(self.arity);
        compacted.rows.reserve(self.len());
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
            slot: None,
            rows: self.row_count,
            erasures: self.erasures,
            goal: self.fingerprint(goal),
        };
        if self.len() > FEW_ROWS {
            let Choice { slot, chains: [keyed, open] } = self.choose(goal);
            (cursor.slot, cursor.keyed, cursor.open) = (slot, keyed.first, open.first);
        }
        cursor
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
            let row = match self.rows.get(cursor.keyed as usize) {
                Some(row) => row,
                None if cursor.keyed == END => return None,
                None => self.overlay().row(cursor.keyed),
            };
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
        let row = cursor.keyed;
        cursor.keyed = match cursor.slot {
            None => self.row(row).next,
            Some(slot) => match self.indexes.get(slot).and_then(OnceLock::get) {
                Some(index) => index.next(row),
                None => self.overlay().next(slot, row),
            },
        };
    }
}
