//! Which variable to label next.

use rustc_hash::FxHashSet;

use super::propagator::Watcher;
use super::{Int, Solver, Variable};
use crate::machine::cell::LIST;
use crate::machine::{Cell, Client};

/// Of equally good variables, each takes the leftmost.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Selection {
    Leftmost,
    FewestValues,
    /// Likewise, and then the most constraints.
    MostConstrained,
    LeastMin,
    GreatestMax,
}

impl Selection {
    /// The selection that an option of `labeling/2` asks for.
    pub(crate) fn named(name: &str) -> Option<Selection> {
        Some(match name {
            "leftmost" => Selection::Leftmost,
            "ff" => Selection::FewestValues,
            "ffc" => Selection::MostConstrained,
            "min" => Selection::LeastMin,
            "max" => Selection::GreatestMax,
            _ => return None,
        })
    }
}

impl<C: Client> Solver<'_, C> {
    /// The chosen variable of a list, and the list from its first variable on.
    pub(crate) fn select(&self, selection: Selection, list: Cell) -> Option<(Cell, Cell)> {
        let mut rest = self.m.deref(list);
        while rest.key() == LIST && self.m.deref(self.m.fields::<2>(rest)[0]).is_nonvar() {
            rest = self.m.deref(self.m.fields::<2>(rest)[1]);
        }

        let mut open =
            self.m.items(rest).filter_map(|term| Some((term, self.m.integer_variable(term)?)));
        let chosen = match selection {
            Selection::Leftmost => open.next(),
            Selection::FewestValues => open.min_by_key(|&(_, x)| self.size(x)),
            Selection::MostConstrained => {
                open.min_by_key(|&(_, x)| (self.size(x), std::cmp::Reverse(self.degree(x))))
            }
            Selection::LeastMin => open.min_by_key(|&(_, x)| self.bounds(x).0),
            Selection::GreatestMax => open.min_by_key(|&(_, x)| -> Int { -&self.bounds(x).1 }),
        };
        chosen.map(|(term, _)| (term, rest))
    }

    /// How many constraints wait for `x`.
    pub(crate) fn degree(&self, x: Variable) -> usize {
        let mut seen = FxHashSet::default();
        let is_new = |watcher: &Watcher| match watcher {
            Watcher::Propagator(propagator) => seen.insert(*propagator),
            Watcher::Disequation { .. } => true,
        };
        self.watchers(x).into_iter().filter(is_new).count()
    }
}
