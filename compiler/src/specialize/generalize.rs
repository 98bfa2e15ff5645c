//! Most specific generalization and homeomorphic embedding.
//!
//! Generalization follows Plotkin and Reynolds, for any number of terms at once, and carries
//! [`Kind`]s along. Embedding is Kruskal's, as in Leuschel's ECCE, except that all numbers count
//! as one symbol, and that the ground terms of the source count as constants.

use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::heap::{compound_kind, constant_kind};
use super::kind::{Kind, Variety};
use super::terms::{Id, Terms, Var};

/// A set of calls. Its variables are numbered in order of first occurrence, so that variants
/// are equal.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Key {
    pub goal: Id,
    pub kinds: Rc<[Kind]>,
}

impl Key {
    /// The variables whose values a call works out, rather than takes.
    pub fn fresh(&self) -> impl Iterator<Item = Var> {
        (0..).zip(self.kinds.iter()).filter(|(_, kind)| **kind == Kind::Fresh).map(|(v, _)| v)
    }

    pub fn inputs(&self) -> impl Iterator<Item = Var> {
        (0..).zip(self.kinds.iter()).filter(|(_, kind)| **kind != Kind::Fresh).map(|(v, _)| v)
    }

    /// Whether nothing but barriers is left to run time.
    pub fn is_static(&self) -> bool {
        self.kinds.iter().all(|kind| matches!(kind, Kind::Fresh | Kind::Barrier))
    }

    fn row(&self) -> Row {
        let known = self.kinds.iter().map(|&kind| (kind, Variety::Unknown));
        Row { terms: vec![self.goal], variables: (0..).zip(known).collect() }
    }

    /// The most specific key that covers both.
    pub fn join(&self, other: &Key, terms: &mut Terms) -> Key {
        Key::covering(&[self.row(), other.row()], terms)
    }

    /// This key, without the structure that `shape` lacks. The variables of `shape` are ignored.
    pub fn cut_to(&self, shape: Id, terms: &mut Terms) -> Key {
        let mut other = self.row();
        other.terms[0] = blank(terms, self.goal, shape, &mut other);
        Key::covering(&[self.row(), other], terms)
    }

    fn covering(rows: &[Row], terms: &mut Terms) -> Key {
        let general = generalize(terms, rows, 0, &|_| false, &|_| true);
        Key {
            goal: general.pattern[0],
            kinds: general.holes.iter().map(|hole| hole.kind).collect(),
        }
    }
}

/// `term`, with a new variable for each part where `shape` has one.
fn blank(terms: &mut Terms, term: Id, shape: Id, row: &mut Row) -> Id {
    if term.is_var() || term == shape {
        return term;
    }
    if shape.is_var() {
        let variable = row.variables.len() as Var;
        let kind = row.kind(terms, term);
        row.variables.insert(variable, (kind, Variety::Unknown));
        return Id::var(variable);
    }
    let (args, shapes) = (terms.args(term), terms.args(shape));
    let parts = args.iter().zip(shapes.iter());
    let args: Vec<Id> = parts.map(|(&arg, &shape)| blank(terms, arg, shape, row)).collect();
    terms.rebuild(term, &args)
}

/// Some terms, with what is known of their variables.
#[derive(Clone, Debug, Default)]
pub(super) struct Row {
    pub terms: Vec<Id>,
    pub variables: FxHashMap<Var, (Kind, Variety)>,
}

impl Row {
    fn kind(&self, terms: &Terms, term: Id) -> Kind {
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
            None if terms.is_atomic(term) => Variety::Constants,
            None => Variety::Partial,
        }
    }
}

/// A place where the rows differ.
#[derive(Clone, Debug)]
pub(super) struct Hole {
    /// What each row has there.
    pub column: Vec<Id>,
    pub kind: Kind,
    pub variety: Variety,
}

/// What some rows have in common.
pub(super) struct Generalization {
    pub pattern: Vec<Id>,
    pub holes: Vec<Hole>,
}

/// Generalizes rows of equal length. The holes become variables, numbered from `first_hole`.
/// A variable that is `shared` means the same in every row. At a position that is not deep,
/// terms that differ anywhere become a hole as a whole.
pub(super) fn generalize(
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

/// Two long lists that differ near their ends are not worth following there.
const DEEPEST_COMPARED: u32 = 4096;

impl Search<'_> {
    fn common(&mut self, column: Vec<Id>) -> Id {
        let first = column[0];
        if column.iter().all(|&term| term == first)
            && first.as_var().map_or(self.terms.is_ground(first), self.shared)
        {
            return first;
        }
        let functor = self.terms.functor(first);
        let is_bulk = self.terms.is_ground(first)
            && self.terms.is_cons(first)
            && self.terms.size(first) > DEEPEST_COMPARED;
        if self.deep
            && !is_bulk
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

/// Whether `small` can be got from `large` by striking out parts.
pub(super) fn embeds(terms: &Terms, small: Id, large: Id) -> bool {
    Embedding { terms, known: FxHashMap::default() }.couples(small, large)
}

struct Embedding<'t> {
    terms: &'t Terms,
    known: FxHashMap<(Id, Id), bool>,
}

/// Past this many comparisons, terms are taken to embed, which only costs precision.
const MOST_COMPARISONS: usize = 20_000;

impl Embedding<'_> {
    fn within(&mut self, small: Id, large: Id) -> bool {
        let terms = self.terms;
        if small == large || self.known.len() > MOST_COMPARISONS {
            return true;
        }
        if terms.size(small) > terms.size(large) {
            return false;
        }
        if terms.is_literal(large) {
            return false;
        }
        if !terms.is_compound(large) {
            return self.couples(small, large);
        }
        if let Some(&known) = self.known.get(&(small, large)) {
            return known;
        }
        self.known.insert((small, large), false);
        let found = self.couples(small, large)
            || terms.args(large).iter().any(|&part| self.within(small, part));
        self.known.insert((small, large), found);
        found
    }

    fn couples(&mut self, small: Id, large: Id) -> bool {
        let terms = self.terms;
        let is_value = |term: Id| term.is_var() || terms.is_number(term);
        if is_value(small) || is_value(large) {
            return is_value(small) && is_value(large);
        }
        let (smalls, larges) = (terms.args(small), terms.args(large));
        terms.functor(small) == terms.functor(large)
            && smalls.iter().zip(larges.iter()).all(|(&small, &large)| self.within(small, large))
    }
}

/// Whether the terms agree wherever neither has a variable.
pub(super) fn overlaps(terms: &Terms, left: Id, right: Id) -> bool {
    if left == right || left.is_var() || right.is_var() {
        return true;
    }
    if terms.functor(left) != terms.functor(right)
        || terms.is_ground(left) && terms.is_ground(right)
    {
        return false;
    }
    let (Some((_, lefts)), Some((_, rights))) = (terms.view(left), terms.view(right)) else {
        return false;
    };
    lefts.iter().zip(rights).all(|(&left, &right)| overlaps(terms, left, right))
}
