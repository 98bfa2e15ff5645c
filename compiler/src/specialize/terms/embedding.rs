//! Homeomorphic embedding, the well-quasi order behind the whistle.
//!
//! It is Kruskal's, as in Leuschel's ECCE, except that all numbers count as one symbol, and that
//! the ground terms of the source count as constants.

use rustc_hash::FxHashMap;

use super::{Id, Terms};
use crate::specialize::thresholds::MOST_COMPARISONS;

/// Whether `small` can be got from `large` by striking out parts.
pub fn embeds(terms: &Terms, small: Id, large: Id) -> bool {
    Embedding { terms, known: FxHashMap::default() }.couples(small, large)
}

struct Embedding<'t> {
    terms: &'t Terms,
    known: FxHashMap<(Id, Id), bool>,
}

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
pub fn overlaps(terms: &Terms, left: Id, right: Id) -> bool {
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
