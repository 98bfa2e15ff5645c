//! Clauses as blocks of cells: the form in which a generated program carries its source.

use std::sync::LazyLock;

use super::{AtomTable, Functor, Origin};
use crate::machine::{Cell, Variables};
use crate::source::{Clause, Source};
use crate::term::{Indicator, Term};

/// No text may define a reserved predicate, so the library writes these under another name.
const RESERVED_IN_LIBRARY: [(&str, &str, usize); 3] =
    [("$catch", "catch", 3), ("$findall", "findall", 3), ("$differ", "\\=", 2)];

/// Room for most clauses.
const USUAL_CELLS: usize = 120;

/// The library's predicates and then a program's, with the atoms that their cells are numbered by.
#[derive(Clone)]
pub struct Packed {
    pub(crate) atoms: AtomTable,
    pub(crate) predicates: Vec<PackedPredicate>,
}

#[derive(Clone)]
pub(crate) struct PackedPredicate {
    pub(crate) functor: Functor,
    pub(crate) origin: Origin,
    pub(crate) cells: Vec<Cell>,
    /// How many cells each clause takes.
    pub(crate) lengths: Vec<u32>,
}

impl PackedPredicate {
    pub(crate) fn clauses(&self) -> impl Iterator<Item = &[Cell]> {
        let mut rest = &self.cells[..];
        self.lengths.iter().filter_map(move |&length| rest.split_off(..length as usize))
    }
}

impl Packed {
    /// The predicates of the standard library and of `source`.
    pub fn new(source: &Source) -> Packed {
        let mut packed = Packed::standard().clone();
        packed.add_source(source);
        packed
    }

    /// The standard library alone, packed on first use.
    pub fn standard() -> &'static Packed {
        static PACKED: LazyLock<Packed> = LazyLock::new(|| {
            let mut packed = Packed::empty(AtomTable::known());
            packed.add_library();
            packed
        });
        &PACKED
    }

    /// No predicates. Their atoms will follow those that generated code has numbered.
    pub fn empty(atoms: AtomTable) -> Packed {
        Packed { atoms, predicates: Vec::new() }
    }

    /// The atoms so far.
    pub fn atoms(&self) -> &AtomTable {
        &self.atoms
    }

    /// Adds the standard library, which must come first.
    pub fn add_library(&mut self) {
        for (indicator, predicate) in &crate::source::library::standard().predicates {
            let reserved = RESERVED_IN_LIBRARY
                .iter()
                .find(|&&(written, _, arity)| *indicator == Indicator::new(written, arity));
            let indicator = reserved
                .map_or_else(|| indicator.clone(), |&(_, name, arity)| Indicator::new(name, arity));
            self.add(&indicator, Origin::System, &predicate.clauses);
        }
    }

    /// Adds a program's own predicates.
    pub fn add_source(&mut self, source: &Source) {
        for (indicator, predicate) in &source.predicates {
            let origin = if predicate.dynamic { Origin::Dynamic } else { Origin::Static };
            self.add(indicator, origin, &predicate.clauses);
        }
    }

    /// Adds a predicate.
    pub fn add(&mut self, indicator: &Indicator, origin: Origin, clauses: &[Clause]) {
        let functor = Functor::new(self.atoms.intern(&indicator.name), indicator.arity);
        let lengths = Vec::with_capacity(clauses.len());
        let mut predicate = PackedPredicate { functor, origin, cells: Vec::new(), lengths };
        let mut block = Vec::with_capacity(USUAL_CELLS);
        for clause in clauses {
            self.atoms.encode_clause(&clause.head, &clause.body, &mut block);
            predicate.cells.extend_from_slice(&block);
            predicate.lengths.push(block.len() as u32);
        }
        self.predicates.push(predicate);
    }
}

impl AtomTable {
    pub(crate) fn encode_clause(&mut self, head: &Term, body: &Term, block: &mut Vec<Cell>) {
        block.clear();
        Variables::encode_apart(head.args().iter().chain([body]), block, |name| self.intern(name));
    }

    /// A block of cells that starts with `roots`.
    pub fn encode(&mut self, roots: &[Term]) -> Vec<Cell> {
        let mut block = Vec::new();
        Variables::encode_apart(roots, &mut block, |name| self.intern(name));
        block
    }
}
