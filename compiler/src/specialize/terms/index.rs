//! A set of terms in which those that may overlap a given one are found without a scan.

use rustc_hash::FxHashMap;

use super::{Id, Terms};

/// An argument, or one of the first arguments of that.
type Spot = (usize, Option<usize>);

const INNER_SPOTS: usize = 4;

/// Values under terms of one principal functor. Two terms that have different ground parts in the
/// same spot do not overlap.
#[derive(Clone)]
pub struct TermIndex<T> {
    values: Vec<Option<T>>,
    /// The values that have this ground term in a spot, or no ground term.
    by_part: FxHashMap<(Spot, Option<Id>), Vec<usize>>,
}

impl<T> Default for TermIndex<T> {
    fn default() -> Self {
        TermIndex { values: Vec::new(), by_part: FxHashMap::default() }
    }
}

impl<T> TermIndex<T> {
    pub fn insert(&mut self, terms: &Terms, term: Id, value: T) {
        for part in ground_parts(terms, term) {
            self.by_part.entry(part).or_default().push(self.values.len());
        }
        self.values.push(Some(value));
    }

    /// The positions of some values, oldest first, among which are all whose terms overlap `term`.
    pub fn candidates(&self, terms: &Terms, term: Id) -> Vec<usize> {
        let with = |part| self.by_part.get(&part).map_or(&[][..], Vec::as_slice);
        let known = ground_parts(terms, term).into_iter().filter(|(_, part)| part.is_some());
        let lists = known.map(|(spot, part)| [with((spot, part)), with((spot, None))]);
        let Some(fewest) = lists.min_by_key(|[same, open]| same.len() + open.len()) else {
            return self.positions();
        };

        let mut found = fewest.concat();
        found.retain(|&position| self.values[position].is_some());
        found.sort_unstable();
        found
    }

    pub fn positions(&self) -> Vec<usize> {
        (0..self.values.len()).filter(|&position| self.values[position].is_some()).collect()
    }

    /// The value at a position that has not been removed.
    pub fn get(&self, position: usize) -> &T {
        self.values[position].as_ref().expect("the value is still there")
    }

    pub fn remove(&mut self, position: usize) -> Option<T> {
        self.values[position].take()
    }

    pub fn retain(&mut self, keeps: impl Fn(&T) -> bool) {
        self.values.iter_mut().for_each(|value| _ = value.take_if(|value| !keeps(value)));
    }

    /// How many values have been inserted.
    pub fn inserted(&self) -> usize {
        self.values.len()
    }
}

fn ground_parts(terms: &Terms, term: Id) -> Vec<(Spot, Option<Id>)> {
    let ground = |part: Option<Id>| part.filter(|&part| terms.is_ground(part));
    let mut parts = Vec::new();
    for (position, &arg) in terms.args(term).iter().enumerate() {
        let inner = terms.args(arg);
        parts.push(((position, None), ground(Some(arg))));
        parts.extend(
            (0..INNER_SPOTS).map(|at| ((position, Some(at)), ground(inner.get(at).copied()))),
        );
    }
    parts
}
