//! Copying terms off the heap and back.
//!
//! A copy is a block of cells whose addresses count from the block's start. Putting it back is one
//! pass that adds an offset.

use rustc_hash::FxHashMap;

use crate::machine::cell::{self, CONSTRAINED, CONSTRAINED_CELLS, DOMAIN, VAR};
use crate::machine::{Cell, Client, Flow, Machine};

/// A term that outlives backtracking. Its first cell is its root.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Stored(pub(crate) Vec<Cell>);

impl Stored {
    /// The memory that it takes, in bytes.
    pub fn size(&self) -> usize {
        size_of_val(&*self.0)
    }
}

/// Whether a copy's variables keep their constraints.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Constraints {
    Keep,
    Drop,
}

/// Stands in a variable's cell, while copying, for the copy of that variable.
const FORWARDED: u32 = 1 << 11 | cell::ATOM;

/// A block with room for more cells is freed after use.
const LARGEST_SCRATCH: usize = 1 << 12;

impl<C: Client> Machine<C> {
    /// A copy of `term` and of the constraints on its variables.
    pub fn store_term(&mut self, term: Cell) -> Flow<Stored> {
        // Most terms are small, and growing a vector costs more than copying it once.
        let mut cells = self.take_scratch();
        cells.push(term);
        self.copy_from(&mut cells, 0, Constraints::Keep)?;
        if cells.capacity() > LARGEST_SCRATCH {
            cells.shrink_to_fit();
            return Ok(Stored(cells));
        }
        let stored = Stored(cells.clone());
        self.keep_scratch(cells);
        Ok(stored)
    }

    /// A copy of `term` on the heap.
    pub(crate) fn copy_term(&mut self, term: Cell, constraints: Constraints) -> Flow<Cell> {
        let mut block = self.take_scratch();
        block.push(term);
        self.copy_from(&mut block, 0, constraints)?;
        self.toil(block.len())?;
        Ok(self.adopt(block))
    }

    /// An empty block, which seldom has to be allocated.
    #[inline]
    pub(crate) fn take_scratch(&mut self) -> Vec<Cell> {
        std::mem::take(&mut self.scratch)
    }

    /// Keeps a block's memory for [`Machine::take_scratch`].
    #[inline]
    pub(crate) fn keep_scratch(&mut self, mut block: Vec<Cell>) {
        if block.capacity() <= LARGEST_SCRATCH {
            block.clear();
            self.scratch = block;
        }
    }

    /// Builds a stored term, with new variables.
    pub fn restore_term(&mut self, stored: &Stored) -> Cell {
        self.instantiate(&stored.0)
    }

    /// Builds the term whose root is the first of these cells.
    #[inline(never)]
    pub fn instantiate(&mut self, block: &[Cell]) -> Cell {
        let base = self.heap.append_moved(block.iter().copied());
        self.note_copy(block.len());
        self.heap[base]
    }

    /// As [`Machine::instantiate`], and takes the block. A large one is freed bit by bit, so that it
    /// is never held twice.
    pub(crate) fn adopt(&mut self, mut block: Vec<Cell>) -> Cell {
        const PIECE: usize = 1 << 15;
        if block.len() <= PIECE {
            let term = self.instantiate(&block);
            self.keep_scratch(block);
            return term;
        }
        let base = self.top();
        block.reverse();
        while !block.is_empty() {
            let piece = block.drain(block.len().saturating_sub(PIECE)..);
            self.heap.cells.extend(piece.rev().map(|cell| cell.moved(base)));
            block.shrink_to_fit();
        }
        self.poll_if_crowded();
        self.heap[base]
    }

    /// Turns `block[start..]`, which are terms on the heap, into copies that live in `block`.
    /// This is Cheney's scan. It raises an error if they do not fit in memory.
    #[inline]
    pub(crate) fn copy_from(
        &mut self,
        block: &mut Vec<Cell>,
        start: usize,
        constraints: Constraints,
    ) -> Flow {
        let base = self.agenda.len();
        let mut scan = self.copy_small(block, start);
        if scan < block.len() {
            scan = self.copy_rest(block, start, scan, constraints);
        }
        while let Some((variable, _)) = self.next_pair(base) {
            self.heap[variable.address()] = variable;
        }
        if scan < block.len() { Err(self.out_of_memory()) } else { Ok(()) }
    }

    /// Scans while the copy is small and has no constraint. Gives the position that it has come to.
    #[inline(never)]
    fn copy_small(&mut self, block: &mut Vec<Cell>, start: usize) -> usize {
        const SMALL: usize = 256;
        let heap = &mut self.heap[..];
        let (mut scan, end) = (start, start + SMALL.min(heap.len()));
        while let Some(&original) = block.get(scan) {
            if original.is_pointer() || original.key() == FORWARDED {
                let cell = cell::deref(original, heap);
                block[scan] = match cell.key() {
                    VAR => {
                        heap[cell.address()] = Cell::new(FORWARDED, scan);
                        self.agenda.push((cell, cell));
                        Cell::new(VAR, scan)
                    }
                    FORWARDED => Cell::new(VAR, cell.address()),
                    _ if !cell.is_pointer() => cell,
                    key if key == CONSTRAINED || key == DOMAIN || block.len() > end => break,
                    key => {
                        let copy = Cell::new(key, block.len());
                        append_short(block, &heap[cell.parts(heap)]);
                        copy
                    }
                };
            }
            scan += 1;
        }
        scan
    }

    /// Scans on from `scan`, to the end or until the copy does not fit. Gives that position.
    #[inline(never)]
    fn copy_rest(
        &mut self,
        block: &mut Vec<Cell>,
        start: usize,
        mut scan: usize,
        constraints: Constraints,
    ) -> usize {
        const SHARED_BYTES: usize = 3 * size_of::<(Cell, Cell)>();
        /// So that an error can be raised when no room is left.
        const ALWAYS_FITS: usize = 1 << 10;
        // Sharing is only looked for in copies too large to be without it, and in constraints.
        let mut unshared = start + self.heap.len();
        let mut next_check = unshared.min(start + ALWAYS_FITS);
        let mut shared = FxHashMap::default();
        while let Some(&original) = block.get(scan) {
            if !original.is_pointer() && original.key() != FORWARDED {
                scan += 1;
                continue;
            }
            let cell = self.deref(original);
            block[scan] = if cell.key() == FORWARDED {
                Cell::new(block[cell.address()].key(), cell.address())
            } else if cell.is_var() {
                self.copy_variable(cell, block, scan, constraints)
            } else if cell.has_parts() {
                let fresh = Cell::new(cell.key(), block.len());
                let mut copy = fresh;
                if cell.key() == DOMAIN {
                    (unshared, next_check) = (0, 0);
                }
                if block.len() > next_check {
                    let bytes = size_of_val(&block[start..]) + shared.len() * SHARED_BYTES;
                    if bytes > self.room().max(ALWAYS_FITS * SHARED_BYTES) {
                        break;
                    }
                    next_check = unshared.min(block.len() + ALWAYS_FITS);
                    if block.len() > unshared {
                        copy = *shared.entry(cell).or_insert(fresh);
                    }
                }
                if copy == fresh {
                    append_short(block, &self.heap[cell.parts(&self.heap)]);
                }
                copy
            } else {
                cell
            };
            scan += 1;
        }
        scan
    }

    fn copy_variable(
        &mut self,
        variable: Cell,
        block: &mut Vec<Cell>,
        scan: usize,
        constraints: Constraints,
    ) -> Cell {
        let at = variable.address();
        let copy = if variable.key() == CONSTRAINED && constraints == Constraints::Keep {
            // When the scan reaches the variable's own cell, it finds it forwarded.
            let copy = Cell::new(CONSTRAINED, block.len());
            block.extend_from_slice(&self.heap[at..at + CONSTRAINED_CELLS]);
            copy
        } else {
            Cell::new(VAR, scan)
        };
        self.heap[at] = Cell::new(FORWARDED, copy.address());
        self.agenda.push((variable, variable));
        copy
    }
}

/// Appends what is usually too few cells to be worth a call of `memcpy`.
#[inline(always)]
pub(crate) fn append_short(block: &mut Vec<Cell>, cells: &[Cell]) {
    match *cells {
        [a] => block.push(a),
        [a, b] => block.extend_from_slice(&[a, b]),
        [a, b, c] => block.extend_from_slice(&[a, b, c]),
        [a, b, c, d] => block.extend_from_slice(&[a, b, c, d]),
        _ => block.extend_from_slice(cells),
    }
}

/// Whether two ground blocks start with the same `roots` terms.
pub(crate) fn same_blocks(a: &[Cell], b: &[Cell], roots: usize) -> bool {
    let mut later: Vec<(usize, usize)> = (0..roots).map(|at| (at, at)).collect();
    while let Some((left, right)) = later.pop() {
        let (left, right) = (a[left], b[right]);
        if left.is_var() || left.symbol() != right.symbol() {
            return false;
        }
        if left.has_parts() {
            if left.parts(a).len() != right.parts(b).len() {
                return false;
            }
            later.extend(left.parts(a).zip(right.parts(b)));
        }
    }
    true
}
