//! Most specific generalization.
//!
//! It follows Plotkin and Reynolds, for any number of terms at once, and carries [`Kind`]s along.

use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::kind::{Kind, Variety, compound_kind, constant_kind};
use super::{Id, Terms, Var};
use crate::specialize::thresholds::LONGEST_COMPARED;

/// Some terms, with what is known of their variables.
#[derive(Clone, Debug, Default)]
pub struct Row {
    pub terms: Vec<Id>,
    pub variables: FxHashMap<Var, (Kind, Variety)>,
}

impl Row {
    pub fn kind(&self, terms: &Terms, term: Id) -> Kind {
        if let Some(variable) = term.as_var() {
            return self.variables[&variable].0;
        }
        if terms.is_atomic(term) {
            return constant_kind(terms, term);
        }
        let mut kind = compound_kind(terms, term);
        terms.each_var(term, &mut |variable| kind = kind.join(self.variables[&variable].0));
        kind
    }

    fn variety(&self, terms: &Terms, term: Id) -> Variety {
        match term.as_var() {
            Some(variable) => self.variables[&variable].1,
            None if terms.is_structured(term) => Variety::Structures,
            None if terms.is_ground(term) => Variety::Constants,
            None => Variety::Partial,
        }
    }
}

/// A place where the rows differ.
#[derive(Clone, Debug)]
pub struct Hole {
    /// What each row has there.
    pub column: Vec<Id>,
    pub kind: Kind,
    pub variety: Variety,
}

/// What some rows have in common.
pub struct Generalization {
    pub pattern: Vec<Id>,
    pub holes: Vec<Hole>,
}

/// Generalizes rows of equal length. The holes become variables, numbered from `first_hole`.
/// A variable that is `shared` means the same in every row. At a position that is not deep,
/// terms that differ anywhere become a hole as a whole.
pub fn generalize(
    terms: &mut Terms,
    rows: &[Row],
    first_hole: Var,
    shared: &dyn Fn(Var) -> bool,
    is_deep: &dyn Fn(usize) -> bool,
) -> Generalization {
    let mut search = Search { terms, columns: IndexSet::default(), first_hole, shared, deep: true };
    let pattern = (0..rows[0].terms.len())
        .map(|position| {
            search.deep = is_deep(position);
            search.common(rows.iter().map(|row| row.terms[position]).collect())
        })
        .collect();
    let columns = search.columns;

    let mut uses: FxHashMap<(usize, Var), u32> = FxHashMap::default();
    for (row, &term) in columns.iter().flat_map(|column| column.iter().enumerate()) {
        terms.each_var(term, &mut |variable| *uses.entry((row, variable)).or_default() += 1);
    }
    let holes = columns.into_iter().map(|column| {
        let cells = || rows.iter().zip(&column);
        let kind = cells().map(|(row, &term)| row.kind(terms, term)).reduce(Kind::join);
        let is_alone =
            |(row, term): (usize, &Id)| term.as_var().is_some_and(|v| uses[&(row, v)] == 1);
        let kind =
            kind.filter(|&kind| kind != Kind::Fresh || column.iter().enumerate().all(is_alone));
        let varieties = || cells().map(|(row, &term)| row.variety(terms, term));
        let variety = match varieties().max().unwrap_or_default() {
            Variety::Structures if varieties().any(|v| v == Variety::Unknown) => Variety::Partial,
            Variety::Constants if varieties().any(|v| v < Variety::Constants) => Variety::Partial,
            most => most,
        };
        Hole { kind: kind.unwrap_or(Kind::Any), variety, column }
    });
    Generalization { pattern, holes: holes.collect() }
}

struct Search<'a> {
    terms: &'a mut Terms,
    columns: IndexSet<Vec<Id>, FxBuildHasher>,
    first_hole: Var,
    shared: &'a dyn Fn(Var) -> bool,
    deep: bool,
}

impl Search<'_> {
    fn common(&mut self, column: Vec<Id>) -> Id {
        let first = column[0];
        if column.iter().all(|&term| term == first)
            && first.as_var().map_or(self.terms.is_ground(first), self.shared)
        {
            return first;
        }
        let functor = self.terms.functor(first);
        let is_too_long = self.terms.is_ground(first)
            && self.terms.is_cons(first)
            && self.terms.size(first) > LONGEST_COMPARED;
        if self.deep
            && !is_too_long
            && self.terms.is_compound(first)
            && column.iter().all(|&term| self.terms.functor(term) == functor)
        {
            let args: Vec<Rc<[Id]>> = column.iter().map(|&term| self.terms.args(term)).collect();
            let parts =
                (0..args[0].len()).map(|at| self.common(args.iter().map(|a| a[at]).collect()));
            let parts: Vec<Id> = parts.collect();
            return self.terms.rebuild(first, &parts);
        }
        Id::var(self.first_hole + self.columns.insert_full(column).0 as Var)
    }
}
