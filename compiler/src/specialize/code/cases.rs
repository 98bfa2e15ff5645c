//! The terms of a class as a set of patterns that do not overlap.

use rustc_hash::FxHashMap;

use super::values::{ClassId, Values};
use crate::specialize::terms::embedding::overlaps;
use crate::specialize::terms::index::TermIndex;
use crate::specialize::terms::{Functor, Id, Terms};

/// Stands for any term. Each occurrence is a variable of its own.
pub const HOLE: Id = Id::var(0);

/// Patterns, each with its number.
#[derive(Default)]
pub struct Cases {
    by_functor: FxHashMap<Functor, TermIndex<(Id, usize)>>,
    count: usize,
}

/// A pattern that a new term has called for.
pub struct NewCase {
    pub pattern: Id,
    /// The numbers of those that it takes the place of.
    pub replaces: Vec<usize>,
}

impl Cases {
    /// The pattern that a term is an instance of, and its number.
    pub fn covering(&self, terms: &Terms, term: Id) -> Option<(Id, usize)> {
        let index = self.by_functor.get(&terms.functor(term)?)?;
        let mut cases = index.candidates(terms, term).into_iter().map(|at| *index.get(at));
        cases.find(|&(pattern, _)| covers(terms, pattern, term))
    }

    /// Each pattern and its number, in order.
    pub fn all(&self) -> Vec<(Id, usize)> {
        let indexes = self.by_functor.values();
        let mut all: Vec<_> =
            indexes.flat_map(|own| own.positions().into_iter().map(|at| *own.get(at))).collect();
        all.sort_by_key(|&(_, number)| number);
        all
    }

    /// Makes some pattern cover a term of the class. A new one gets the next number.
    pub fn add(
        &mut self,
        terms: &mut Terms,
        values: &Values,
        class: ClassId,
        term: Id,
    ) -> Option<NewCase> {
        if self.covering(terms, term).is_some() {
            return None;
        }
        let mut pattern = Outline { values, class, enclosing: Vec::new(), is_in_record: false }.of(
            terms,
            term,
            Some(class),
        );
        let index = self.by_functor.entry(terms.functor(term)?).or_default();

        let mut replaces = Vec::new();
        loop {
            let mut candidates = index.candidates(terms, pattern).into_iter();
            let Some(at) = candidates.find(|&at| overlaps(terms, index.get(at).0, pattern)) else {
                break;
            };
            let (other, number) = index.remove(at)?;
            pattern = common(terms, pattern, other);
            replaces.push(number);
        }

        index.insert(terms, pattern, (pattern, self.count));
        self.count += 1;
        Some(NewCase { pattern, replaces })
    }
}

/// What is worth knowing of a term: its text and its names, but no number and no nested term of
/// its own sort, of which there could be no end.
struct Outline<'v> {
    values: &'v Values,
    class: ClassId,
    enclosing: Vec<Option<Functor>>,
    is_in_record: bool,
}

impl Outline<'_> {
    fn of(&mut self, terms: &mut Terms, term: Id, class: Option<ClassId>) -> Id {
        let is_inner = !self.enclosing.is_empty();
        if terms.is_literal(term) && terms.is_structured(term) {
            return term;
        }
        let is_repeated = !terms.is_cons(term) && self.enclosing.contains(&terms.functor(term));
        let is_nested = !self.is_in_record && (class == Some(self.class) || is_repeated);
        if is_inner && (term.is_var() || terms.is_number(term) || is_nested) {
            return HOLE;
        }

        // Of a list that is no record, such as a stack, only the first item counts.
        let was_in_record = self.is_in_record;
        self.is_in_record = terms.is_cons(term) && (was_in_record || terms.is_record(term));
        let mut args = terms.args(term).to_vec();
        if terms.is_cons(term) && !self.is_in_record {
            args[1] = HOLE;
        }

        self.enclosing.push(terms.functor(term));
        for (position, arg) in args.iter_mut().enumerate() {
            let field = class.and_then(|class| self.values.part(terms, class, term, position));
            *arg = self.of(terms, *arg, field);
        }
        self.enclosing.pop();
        self.is_in_record = was_in_record;
        terms.rebuild(term, &args)
    }
}

fn covers(terms: &Terms, pattern: Id, term: Id) -> bool {
    if pattern == HOLE || terms.is_ground(pattern) {
        return pattern == HOLE || pattern == term;
    }
    let (patterns, args) = (terms.args(pattern), terms.args(term));
    terms.functor(pattern) == terms.functor(term)
        && patterns.iter().zip(args.iter()).all(|(&pattern, &arg)| covers(terms, pattern, arg))
}

fn common(terms: &mut Terms, one: Id, other: Id) -> Id {
    if one == other {
        return one;
    }
    if terms.functor(one) != terms.functor(other) {
        return HOLE;
    }
    let (ones, others) = (terms.args(one), terms.args(other));
    let args: Vec<Id> =
        ones.iter().zip(others.iter()).map(|(&a, &b)| common(terms, a, b)).collect();
    terms.rebuild(one, &args)
}
