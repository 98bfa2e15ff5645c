//! Rules with `=>`, whose heads match a call without binding it. The first that matches is the only
//! one tried, and it is an error if none does.

use rustc_hash::FxHashSet;

use super::variable_count;
use crate::source::quote::prepend;
use crate::source::{Clause, Loader};
use crate::term::{Atom, Indicator, Term};

/// Whether a sentence is such a rule.
pub(in crate::source) fn is_rule(sentence: &Term) -> bool {
    matches!(sentence.functor(), Some(("=>", [_, _])))
}

impl Loader<'_> {
    /// The ordinary clause that does what `Head, Guard => Body` does.
    pub(in crate::source) fn matching_rule(&mut self, rule: &Term) -> Term {
        let (front, body) = (&rule.args()[0], &rule.args()[1]);
        let (mut head, guard) = match front.functor() {
            Some((",", [head, guard])) => (head, Some(guard.clone())),
            _ => (front, None),
        };
        let mut module = self.scopes.module.clone();
        while let Some((":", [Term::Atom(named), inner])) = head.functor() {
            (module, head) = (self.module_named(named), inner);
        }
        let Some(predicate) = head.indicator() else { return head.clone() };
        let flat = self.declared_name(&module, &predicate);
        self.expansion.matching.insert((flat, predicate.name.clone()));

        let mut matcher =
            Matcher { seen: FxHashSet::default(), next: variable_count([rule]), later: Vec::new() };
        let parameters: Vec<Term> =
            head.args().iter().map(|pattern| matcher.place_for(pattern)).collect();
        let goals = matcher.tests().into_iter().chain(guard).chain([Term::atom("!")]);
        let head =
            Term::compound(":", [Term::Atom(module), Term::compound(predicate.name, parameters)]);
        Term::compound(":-", [head, prepend(goals.collect(), body.clone())])
    }

    /// Ends each predicate of such rules with the clause that raises the error.
    pub(in crate::source) fn finish_matching(&mut self) {
        for (flat, name) in std::mem::take(&mut self.expansion.matching) {
            let Some(predicate) =
                self.loaded.source.predicates.get_mut(&flat).filter(|own| !own.dynamic)
            else {
                continue;
            };
            let Some(place) = predicate.clauses.last().map(|last| last.place) else { continue };
            predicate.clauses.push(no_match(&flat, name, place));
        }
    }
}

fn no_match(flat: &Indicator, name: Atom, place: crate::source::Place) -> Clause {
    let arguments = || (0..).map(Term::Var).take(flat.arity);
    let formal = Term::compound(
        "existence_error",
        [Term::atom("matching_rule"), Term::compound(&name, arguments())],
    );
    let culprit = Term::compound("/", [Term::Atom(name), Term::Int(flat.arity as i64)]);
    let context = Term::compound("context", [culprit, Term::Var(flat.arity as u32)]);
    let body = Term::compound("throw", [Term::compound("error", [formal, context])]);
    Clause { head: Term::compound(&flat.name, arguments()), body, names: Vec::new(), place }
}

/// Turns patterns into tests that bind nothing of the call.
struct Matcher<'t> {
    seen: FxHashSet<u32>,
    next: u32,
    /// Each variable that is still to be matched, with its pattern.
    later: Vec<(Term, &'t Term)>,
}

impl<'t> Matcher<'t> {
    /// The variable that takes the part of the call which stands where `pattern` does.
    fn place_for(&mut self, pattern: &'t Term) -> Term {
        if matches!(pattern, Term::Var(variable) if self.seen.insert(*variable)) {
            return pattern.clone();
        }
        let variable = Term::Var(self.next);
        self.next += 1;
        self.later.push((variable.clone(), pattern));
        variable
    }

    fn tests(mut self) -> Vec<Term> {
        let mut tests = Vec::new();
        let mut next = 0;
        // In this order a repeated variable has its value before it is compared.
        while let Some((variable, pattern)) = self.later.get(next).cloned() {
            next += 1;
            match pattern {
                Term::Compound(compound) if !pattern.is_ground() => {
                    let parts: Vec<Term> =
                        compound.args().iter().map(|part| self.place_for(part)).collect();
                    tests.push(Term::compound("nonvar", [variable.clone()]));
                    tests.push(Term::compound(
                        "=",
                        [variable, Term::compound(compound.name(), parts)],
                    ));
                }
                _ => tests.push(Term::compound("==", [variable, pattern.clone()])),
            }
        }
        tests
    }
}
