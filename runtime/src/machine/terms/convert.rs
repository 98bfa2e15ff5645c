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
        roots: impl IntoIterator<Item = &'t Term, IntoIter: Clone>,
        cells: &mut Vec<Cell>,
        intern: impl FnMut(&Atom) -> Cell,
    ) {
        let variable = |number, fresh| {
            self.cell(number).unwrap_or_else(|| {
                self.insert(number, fresh);
                fresh
            })
        };
        encode_with(roots.into_iter(), cells, variable, intern);
    }

    /// As [`Variables::encode`], for terms that share their variables with no others.
    pub(crate) fn encode_apart<'t>(
        roots: impl IntoIterator<Item = &'t Term, IntoIter: Clone>,
        cells: &mut Vec<Cell>,
        intern: impl FnMut(&Atom) -> Cell,
    ) {
        // The reader numbers variables from 0, so few clauses need the map.
        let (mut low, mut high) = ([None; 32], FxHashMap::default());
        let variable = |number: u32, fresh| match low.get_mut(number as usize) {
            Some(cell) => *Option::get_or_insert(cell, fresh),
            None => *high.entry(number).or_insert(fresh),
        };
        encode_with(roots.into_iter(), cells, variable, intern);
    }
}

/// `variable` gives the cell for a variable's number, and is offered a fresh one.
fn encode_with<'t>(
    roots: impl Iterator<Item = &'t Term> + Clone,
    cells: &mut Vec<Cell>,
    mut variable: impl FnMut(u32, Cell) -> Cell,
    mut intern: impl FnMut(&Atom) -> Cell,
) {
    let first_root = cells.len();
    cells.resize(first_root + roots.clone().count(), Cell::small(0));
    // The siblings that are still to come, and where the first of them goes.
    let mut later: Vec<(usize, &[Term])> = Vec::new();
    for (at, root) in (first_root..).zip(roots) {
        let mut next = Some((at, std::slice::from_ref(root)));
        while let Some((at, [term, siblings @ ..])) = next.take().or_else(|| later.pop()) {
            next = (!siblings.is_empty()).then_some((at + 1, siblings));
            let mut boxed = |key, bits| {
                cells.extend(split_bits(bits));
                Cell::new(key, cells.len() - 2)
            };
            cells[at] = match term {
                Term::Var(number) => variable(*number, Cell::new(VAR, at)),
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
                    let arguments = compound.args();
                    let structure = start_compound(cells, intern(compound.name()), arguments.len());
                    later.extend(next.replace((cells.len(), arguments)));
                    cells.resize(cells.len() + arguments.len(), Cell::small(0));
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
