//! Between owned terms and cells.

use rustc_hash::FxHashMap;

use super::build::start_compound;
use super::number::push_big;
use crate::machine::cell::{FLOAT, LARGE_INT, VAR, split_bits};
use crate::machine::{Cell, Client, Flow, Machine};
use crate::term::{Atom, Term};

/// Which cell each variable of an owned term stands for. Using one of these for several
/// conversions, in either direction, keeps their variables shared. It is void once the machine
/// has run.
#[derive(Default)]
pub struct Variables {
    cells: FxHashMap<u32, Cell>,
    numbers: FxHashMap<Cell, u32>,
    next: u32,
}

impl Variables {
    /// The cell of a variable that has been converted.
    pub fn cell(&self, number: u32) -> Option<Cell> {
        self.cells.get(&number).copied()
    }

    /// Declares that `Term::Var(number)` stands for `cell`.
    pub fn insert(&mut self, number: u32, cell: Cell) {
        self.cells.insert(number, cell);
        self.numbers.entry(cell).or_insert(number);
        self.next = self.next.max(number.saturating_add(1));
    }

    /// The number of an unbound variable. New ones count on from the highest so far.
    pub fn number(&mut self, cell: Cell) -> u32 {
        self.numbers.get(&cell).copied().unwrap_or_else(|| {
            let number = self.next;
            self.insert(number, cell);
            number
        })
    }

    /// One more than the highest number so far.
    pub(crate) fn count(&self) -> usize {
        self.next as usize
    }

    /// Appends `roots` to `cells`, followed by their parts.
    pub(crate) fn encode<'t>(
        &mut self,
        roots: impl IntoIterator<Item = &'t Term>,
        cells: &mut Vec<Cell>,
        mut intern: impl FnMut(&Atom) -> Cell,
    ) {
        let mut later: Vec<_> = (cells.len()..).zip(roots).collect();
        cells.resize(cells.len() + later.len(), Cell::small(0));
        later.reverse();
        while let Some((at, term)) = later.pop() {
            let mut boxed = |key, bits| {
                cells.extend(split_bits(bits));
                Cell::new(key, cells.len() - 2)
            };
            cells[at] = match term {
                Term::Var(number) => self.cell(*number).unwrap_or_else(|| {
                    self.insert(*number, Cell::new(VAR, at));
                    Cell::new(VAR, at)
                }),
                Term::Atom(name) => intern(name),
                Term::Int(value) => {
                    Cell::try_small(*value).unwrap_or_else(|| boxed(LARGE_INT, *value as u64))
                }
                Term::Float(value) => boxed(FLOAT, value.to_bits()),
                Term::Compound(_) if term.is_reserved_constant() => match term.string_atom() {
                    Some(text) => intern(text).to_string_cell(),
                    None => push_big(cells, &term.to_big().unwrap_or_default()),
                },
                Term::Compound(compound) => {
                    let structure =
                        start_compound(cells, intern(compound.name()), compound.args().len());
                    let first = cells.len();
                    cells.resize(first + compound.args().len(), Cell::small(0));
                    later.extend((first..cells.len()).zip(compound.args()).rev());
                    structure
                }
            };
        }
    }
}

/// Why a term on the heap has no owned form.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unexportable {
    /// It is infinite.
    Cyclic,
    /// It would not fit the memory limit.
    TooLarge,
}

/// Roughly the bytes of an owned structure, while it is made, beside those of its arguments.
pub(crate) const OWNED_STRUCTURE_BYTES: usize = 144;

impl<C: Client> Machine<C> {
    /// Builds an owned term on the heap.
    pub fn import(&mut self, term: &Term, variables: &mut Variables) -> Cell {
        let mut heap = std::mem::take(&mut self.heap.cells);
        let root = heap.len();
        variables.encode([term], &mut heap, |name| self.intern(name));
        self.heap.cells = heap;
        self.heap[root]
    }

    /// An owned copy of a term, or else the error for what prevents one.
    pub fn export(&mut self, term: Cell, variables: &mut Variables) -> Flow<Term> {
        self.try_export(term, variables).map_err(|cause| match cause {
            Unexportable::Cyclic => self.representation_error("acyclic_term"),
            Unexportable::TooLarge => self.out_of_memory(),
        })
    }

    /// An owned copy of a term.
    pub fn try_export(&self, term: Cell, variables: &mut Variables) -> Result<Term, Unexportable> {
        enum Task {
            Visit(Cell),
            Build(Cell),
        }
        let term = self.deref(term);
        if !term.is_compound() {
            return Ok(self.export_leaf(term, variables));
        }
        let mut room = self.room();
        let mut unshared = self.heap.len().min(1 << 21).min(room / 4 / OWNED_STRUCTURE_BYTES);
        // `None` marks a structure whose arguments are being converted.
        let mut shared = FxHashMap::<Cell, Option<Term>>::default();
        let mut tasks = vec![Task::Visit(term)];
        let mut done = Vec::new();
        while let Some(task) = tasks.pop() {
            match task {
                Task::Visit(cell) => {
                    let cell = self.deref(cell);
                    if !cell.is_compound() {
                        done.push(self.export_leaf(cell, variables));
                    } else if let Some(known) = shared.get(&cell) {
                        done.push(known.clone().ok_or(Unexportable::Cyclic)?);
                    } else {
                        let bytes = OWNED_STRUCTURE_BYTES
                            + self.arguments(cell).len() * 2 * size_of::<Term>();
                        room = room.checked_sub(bytes).ok_or(Unexportable::TooLarge)?;
                        match unshared.checked_sub(1) {
                            Some(left) => unshared = left,
                            None => drop(shared.insert(cell, None)),
                        }
                        tasks.push(Task::Build(cell));
                        tasks.extend(
                            self.arguments(cell).iter().rev().map(|&part| Task::Visit(part)),
                        );
                    }
                }
                Task::Build(cell) => {
                    let arguments = done.drain(done.len() - self.arguments(cell).len()..);
                    let term = Term::compound(self.atom(self.name(cell)), arguments);
                    if let Some(known) = shared.get_mut(&cell) {
                        *known = Some(term.clone());
                    }
                    done.push(term);
                }
            }
        }
        Ok(done.pop().expect("the root is built last"))
    }

    fn export_leaf(&self, cell: Cell, variables: &mut Variables) -> Term {
        match self.as_number(cell) {
            Some(number) => number.into(),
            None if cell.is_var() => Term::Var(variables.number(cell)),
            None if cell.is_string() => Term::string(self.atom(cell)),
            None => Term::atom(self.atom(cell)),
        }
    }
}
