//! The terms in tables, hash-consed.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::machine::cell::{CONSTRAINED, VAR};
use crate::machine::{Cell, Client, Machine, Stop, known};

/// A ground term of fewer cells is cheaper to walk again than to note a twin for.
const WORTH_NOTING: usize = 24;

/// The variables of one row. Each stands in it as its position here.
pub(super) type RowVariables = IndexSet<Cell, FxBuildHasher>;

/// Why a term cannot go in a table.
#[derive(Clone, Copy)]
pub(crate) enum Untableable {
    Constrained,
    Cyclic,
    /// A limit stopped the walk.
    Stopped(Stop),
}

/// Holds each term once, so that two *values* are variants exactly if their cells are equal.
#[derive(Default)]
pub(super) struct Pool {
    /// For each structure, its [`Summary`] and then its parts.
    cells: Vec<Cell>,
    structures: HashTable<Cell>,
    /// Whether the machine's twins are values of this pool.
    has_twins: bool,
}

#[derive(Clone, Copy)]
struct Summary {
    /// How many cells it takes without sharing, or less if that is very many.
    size: usize,
    is_ground: bool,
}

/// A structure whose parts are being interned.
struct Visit {
    term: Cell,
    /// Where the values of its parts start.
    first_value: usize,
}

impl Pool {
    /// The pool of a query.
    pub(super) fn with_twins() -> Pool {
        Pool { has_twins: true, ..Pool::default() }
    }

    pub(super) fn cells(&self) -> &[Cell] {
        &self.cells
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&*self.cells) + self.structures.capacity() * (size_of::<Cell>() + 1)
    }

    #[inline]
    fn summary(&self, value: Cell) -> Summary {
        if !value.has_parts() {
            return Summary { size: 0, is_ground: value.is_nonvar() };
        }
        let (size, is_ground) = self.cells[value.address() - 1].halves();
        Summary { size, is_ground: is_ground == 1 }
    }

    #[inline]
    pub(super) fn is_ground(&self, value: Cell) -> bool {
        self.summary(value).is_ground
    }

    pub(super) fn size(&self, value: Cell) -> usize {
        self.summary(value).size
    }

    fn is_worth_a_twin(&self, value: Cell) -> bool {
        let Summary { size, is_ground } = self.summary(value);
        self.has_twins && is_ground && size >= WORTH_NOTING
    }

    /// The value of a term of the heap.
    #[inline(always)]
    pub(super) fn intern(
        &mut self,
        m: &mut Machine<impl Client>,
        term: Cell,
        variables: &mut RowVariables,
    ) -> Result<Cell, Untableable> {
        let term = m.deref(term);
        if term.has_parts() {
            self.intern_structure(m, term, variables)
        } else {
            leaf(term, variables)
        }
    }

    #[inline(never)]
    fn intern_structure(
        &mut self,
        m: &mut Machine<impl Client>,
        root: Cell,
        variables: &mut RowVariables,
    ) -> Result<Cell, Untableable> {
        let (mut path, mut values) = (Vec::<Visit>::new(), Vec::new());
        let (mut term, mut is_first_twin) = (root, true);
        loop {
            match self.has_twins.then(|| m.twin_of(term)).flatten() {
                Some(value) => values.push(value),
                None if !term.has_parts() => values.push(leaf(term, variables)?),
                None if path.len() > m.heap.len() => return Err(Untableable::Cyclic),
                None => path.push(Visit { term, first_value: values.len() }),
            }

            term = loop {
                let Some(&Visit { term, first_value }) = path.last() else { return Ok(values[0]) };
                if let Some(part) = term.parts(&m.heap).nth(values.len() - first_value) {
                    break m.deref(m.heap[part]);
                }
                let value = self.structure(term, &values[first_value..]);
                if self.is_worth_a_twin(value) {
                    m.note_twin(term, value, std::mem::take(&mut is_first_twin));
                }
                m.toil(values.len() - first_value).map_err(Untableable::Stopped)?;
                path.pop();
                values.truncate(first_value);
                values.push(value);
            };
        }
    }

    /// The value with the key of `term` and these parts.
    fn structure(&mut self, term: Cell, parts: &[Cell]) -> Cell {
        let hash = FxBuildHasher.hash_one((term.key(), parts));
        let is_same = |known: &Cell| {
            known.key() == term.key() && self.cells[known.parts(&self.cells)] == *parts
        };
        if let Some(&known) = self.structures.find(hash, is_same) {
            return known;
        }

        let size = parts.iter().map(|&part| 1 + self.size(part)).sum::<usize>();
        let is_ground = parts.iter().all(|&part| self.is_ground(part));
        self.cells.push(Cell::pair(size.min(u32::MAX as usize), is_ground.into()));
        let value = Cell::new(term.key(), self.cells.len());
        self.cells.extend_from_slice(parts);
        let cells = &self.cells;
        let rehash =
            |known: &Cell| FxBuildHasher.hash_one((known.key(), &cells[known.parts(cells)]));
        self.structures.insert_unique(hash, value, rehash);
        value
    }

    /// A value as a term of the heap. `variables` are those made for its row so far, by position.
    #[inline(always)]
    pub(super) fn build(
        &self,
        m: &mut Machine<impl Client>,
        value: Cell,
        variables: &mut Vec<Cell>,
    ) -> Cell {
        if value.is_pointer() { self.build_parts(m, value, variables) } else { value }
    }

    /// Cheney's scan: the cells from `scan` on are still values.
    #[inline(never)]
    fn build_parts(
        &self,
        m: &mut Machine<impl Client>,
        value: Cell,
        variables: &mut Vec<Cell>,
    ) -> Cell {
        let (root, mut is_first_twin) = (m.top(), true);
        m.heap.push(value);
        let mut scan = root;
        while let Some(&value) = m.heap.get(scan) {
            if value.is_var() {
                variables.resize(variables.len().max(value.address() + 1), known::NIL);
                if variables[value.address()] == known::NIL {
                    variables[value.address()] = Cell::new(VAR, scan);
                }
                m.heap[scan] = variables[value.address()];
            } else if value.has_parts() {
                let has_twin = self.is_worth_a_twin(value);
                m.heap[scan] =
                    has_twin.then(|| m.term_of_twin(value)).flatten().unwrap_or_else(|| {
                        let term = Cell::new(value.key(), m.top());
                        m.heap.append(self.cells[value.parts(&self.cells)].iter().copied());
                        if has_twin {
                            m.note_twin(term, value, std::mem::take(&mut is_first_twin));
                        }
                        term
                    });
            }
            scan += 1;
        }
        m.note_copy(scan - root);
        m.heap[root]
    }

    /// Appends the symbols of a value in prefix order, which say the same in any pool.
    pub(super) fn spell(&self, value: Cell, symbols: &mut Vec<Cell>) {
        let (mut next, mut later) = (Some(value), Vec::new());
        while let Some(value) = next.take().or_else(|| later.pop()) {
            symbols.push(Cell(value.symbol()));
            if value.has_parts() {
                later.extend(self.cells[value.parts(&self.cells)].iter().rev());
            }
        }
    }
}

#[inline(always)]
fn leaf(term: Cell, variables: &mut RowVariables) -> Result<Cell, Untableable> {
    match term.key() {
        VAR => Ok(Cell::new(VAR, variables.insert_full(term).0)),
        CONSTRAINED => Err(Untableable::Constrained),
        _ => Ok(term),
    }
}
