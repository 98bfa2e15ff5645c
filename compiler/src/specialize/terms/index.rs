//! A set of terms in which those that may overlap a given one are found without a scan.
//!
//! This is Stickel's path indexing, with whole ground terms as the symbols.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Id, Terms};

/// A hash of the functors and positions that lead to a part.
type Path = u64;

/// How deep a term is looked into, and how deep if it is ground and so stands for its parts.
const DEEPEST: usize = 8;
const DEEPEST_GROUND: usize = 2;

/// What a term has at the end of a path.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Mark {
    Ground(Id),
    /// Something that is not ground.
    Open,
    /// Something that has not been looked into.
    Unread,
}

/// Values under terms of one principal functor. Two terms that have different ground parts at the
/// end of the same path do not overlap.
#[derive(Clone)]
pub struct TermIndex<T> {
    values: Vec<Option<T>>,
    by_mark: FxHashMap<(Path, Mark), Vec<usize>>,
}

impl<T> Default for TermIndex<T> {
    fn default() -> Self {
        TermIndex { values: Vec::new(), by_mark: FxHashMap::default() }
    }
}

impl<T> TermIndex<T> {
    pub fn insert(&mut self, terms: &Terms, term: Id, value: T) {
        each_part(terms, term, &mut Vec::new(), &mut |path, above, part| {
            let own = if terms.is_ground(part) { Mark::Ground(part) } else { Mark::Open };
            let is_unread = !terms.is_atomic(part) && !is_read(terms, part, above.len() + 1);
            for mark in [own].into_iter().chain(is_unread.then_some(Mark::Unread)) {
                self.by_mark.entry((path, mark)).or_default().push(self.values.len());
            }
        });
        self.values.push(Some(value));
    }

    /// The positions of some values, oldest first, among which are all whose terms overlap `term`.
    pub fn candidates(&self, terms: &Terms, term: Id) -> Vec<usize> {
        let with = |path, mark| self.by_mark.get(&(path, mark)).map_or(&[][..], Vec::as_slice);
        let count = |lists: &[&[usize]]| lists.iter().map(|list| list.len()).sum::<usize>();

        let mut fewest: Option<Vec<&[usize]>> = None;
        each_part(terms, term, &mut Vec::new(), &mut |path, above, part| {
            if terms.is_ground(part) && fewest.as_ref().is_none_or(|lists| count(lists) > 1) {
                let mut lists = vec![with(path, Mark::Ground(part)), with(path, Mark::Open)];
                lists.extend(above.iter().map(|&outer| with(outer, Mark::Unread)));
                if fewest.as_ref().is_none_or(|others| count(&lists) < count(others)) {
                    fewest = Some(lists);
                }
            }
        });

        let Some(fewest) = fewest else { return self.positions() };
        let mut found = fewest.concat();
        found.retain(|&position| self.values[position].is_some());
        found.sort_unstable();
        found.dedup();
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

/// Whether the arguments of a part at this depth are looked at.
fn is_read(terms: &Terms, part: Id, depth: usize) -> bool {
    terms.is_compound(part) && depth < if terms.is_ground(part) { DEEPEST_GROUND } else { DEEPEST }
}

/// Visits the parts below the top, each with its path and the paths of those that it lies in.
fn each_part(
    terms: &Terms,
    term: Id,
    above: &mut Vec<Path>,
    visit: &mut impl FnMut(Path, &[Path], Id),
) {
    for (position, &part) in terms.args(term).iter().enumerate() {
        let outer = above.last().map(|&path| (path, terms.functor(term)));
        let path = FxBuildHasher.hash_one((outer, position));
        visit(path, above, part);
        if is_read(terms, part, above.len() + 1) {
            above.push(path);
            each_part(terms, part, above, visit);
            above.pop();
        }
    }
}
