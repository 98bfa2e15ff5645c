//! In the `swi` dialect a directive sees only the clauses above it.
//!
//! Directives run when the program starts, long after it was read. So a clause that one of them
//! could have missed is taken out of the source, and asserted at its turn among them.

use rustc_hash::FxHashMap;

use super::variable_count;
use crate::source::{Clause, Closure, Loader, Place, closures, is_system};
use crate::term::{Indicator, Term};

impl Loader<'_> {
    /// Notes how many directives stand above a clause.
    pub(in crate::source) fn note_epoch(&mut self, place: Place) {
        let epoch = self.loaded.source.startup.len();
        if self.epoch(place) != epoch {
            self.expansion.epochs.insert((place.file, place.start), epoch);
        }
    }

    fn epoch(&self, place: Place) -> usize {
        let mut earlier = self.expansion.epochs.range((place.file, 0)..=(place.file, place.start));
        earlier.next_back().map_or(0, |(_, epoch)| *epoch)
    }

    /// Whether a directive may define operators, which the rest of the text needs at once.
    pub(in crate::source) fn mentions_operators(&self, goal: &Term) -> bool {
        let mut seen = rustc_hash::FxHashSet::default();
        let mut later = vec![goal];
        while let Some(goal) = later.pop() {
            for called in goal.subterms().filter_map(Term::indicator) {
                if (called.name.as_str(), called.arity) == ("op", 3) {
                    return true;
                }
                let flat = crate::source::qualified_name(&self.scopes.module, &called.name);
                let own =
                    self.loaded.source.predicates.get_full(&Indicator::new(flat, called.arity));
                let own = own.filter(|(number, ..)| seen.insert(*number));
                later.extend(
                    own.iter().flat_map(|(.., own)| &own.clauses).map(|clause| &clause.body),
                );
            }
        }
        false
    }

    /// Moves the clauses that come too late for some of the first `directives` among them.
    pub(in crate::source) fn interleave_directives(&mut self, directives: usize) {
        if self.expansion.epochs.is_empty() {
            return;
        }
        let first_callers = self.first_callers(directives);
        let mut late = vec![Vec::new(); directives + 1];
        let mut predicates = std::mem::take(&mut self.loaded.source.predicates);
        predicates.retain(|name, predicate| {
            // Any directive may change a dynamic predicate.
            let first = first_callers.get(name).copied().filter(|_| !predicate.dynamic);
            let first = first.or(predicate.dynamic.then_some(0));
            let Some(first) = first.filter(|_| !self.loaded.source.tabled.contains_key(name))
            else {
                return true;
            };

            let early = predicate
                .clauses
                .iter()
                .take_while(|clause| self.epoch(clause.place) <= first)
                .count();
            // Until then the directives could only have called the built-in of that name.
            if early == 0 && is_system(self.is_native, &name.name, name.arity) {
                return true;
            }
            let is_split = early < predicate.clauses.len();
            for clause in predicate.clauses.drain(early..) {
                late[self.epoch(clause.place)].push(clause);
            }
            let is_undefined_at_first = is_split && early == 0 && !predicate.dynamic;
            predicate.dynamic |= is_split;
            !is_undefined_at_first
        });
        self.loaded.source.predicates = predicates;

        let mut goals = std::mem::take(&mut self.loaded.source.startup).into_iter();
        let startup = &mut self.loaded.source.startup;
        for (epoch, clauses) in late.into_iter().enumerate() {
            startup.extend((!clauses.is_empty()).then(|| assertion(clauses)));
            startup.extend(goals.by_ref().take(usize::from(epoch < directives)));
        }
        startup.extend(goals);
    }

    /// The first directive that may call each predicate, through the clauses above it.
    fn first_callers(&self, directives: usize) -> FxHashMap<Indicator, usize> {
        let source = &self.loaded.source;
        let mut first = FxHashMap::default();
        for (position, goal) in source.startup[..directives].iter().enumerate() {
            let mut later = vec![Closure { term: goal, extra: 0 }];
            while let Some(Closure { term, extra }) = later.pop() {
                let Some(called) = term.indicator() else { continue };
                let called = Indicator::new(called.name, called.arity + extra);
                match source.predicates.get(&called) {
                    None => later.extend(closures(term, extra)),
                    Some(_) if first.contains_key(&called) => {}
                    Some(predicate) => {
                        let above = predicate
                            .clauses
                            .iter()
                            .filter(|clause| self.epoch(clause.place) <= position);
                        later.extend(above.map(|clause| Closure { term: &clause.body, extra: 0 }));
                        first.insert(called, position);
                    }
                }
            }
        }
        first
    }
}

/// The goal that asserts these clauses.
fn assertion(clauses: Vec<Clause>) -> Term {
    let mut taken = 0;
    let apart = clauses.into_iter().map(|Clause { head, body, .. }| {
        let (first, clause) = (taken, Term::compound(":-", [head, body]));
        taken += variable_count([&clause]);
        clause.substitute(|variable| Term::Var(first + variable))
    });
    Term::compound("$add_clauses", [Term::list(apart)])
}
