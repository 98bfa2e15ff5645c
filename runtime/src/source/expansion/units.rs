//! The units of `library(plunit)`. Each is a module that sees the one around it.
//!
//! A unit becomes the fact `'$test_unit'(Unit, Module:Options)`. A test becomes a predicate, and the
//! fact `'$test'(Unit, Name, File:Line, Module:Options, Goal)` whose goal calls it.

use crate::source::directive::Outcome;
use crate::source::namespace::{USER, qualify};
use crate::source::{Clause, Loader, Place};
use crate::term::{Atom, Term};

pub(super) struct Unit {
    name: Atom,
    pub(super) parent: Atom,
}

impl Loader<'_> {
    pub(in crate::source) fn begin_tests(
        &mut self,
        name: &Term,
        options: Option<&Term>,
        place: Place,
    ) -> Outcome {
        let Term::Atom(name) = name else { return Err("a unit's name is an atom".into()) };
        self.end_tests();
        let (module, parent) = (format!("plunit_{name}").into(), self.scopes.module.clone());
        self.enter_module(&module, Some(parent.clone()));
        self.expansion.unit = Some(Unit { name: name.clone(), parent });

        let options = qualify(&module, options.unwrap_or(&Term::atom("[]")));
        self.add_test_fact(Term::compound("$test_unit", [Term::atom(name), options]), place)
    }

    pub(in crate::source) fn end_tests(&mut self) {
        if let Some(unit) = self.expansion.unit.take() {
            self.scopes.module = unit.parent;
        }
    }

    /// Whether a unit is being read.
    pub(in crate::source) fn is_in_unit(&self) -> bool {
        self.expansion.unit.is_some()
    }

    /// Makes an ordinary clause of one that is a test.
    pub(in crate::source) fn register_test(&mut self, clause: &mut Clause) -> Outcome {
        let (name, options) = match clause.head.functor().filter(|_| self.is_in_unit()) {
            Some(("test", [name])) => (name.clone(), Term::atom("[]")),
            Some(("test", [name, options])) => (name.clone(), options.clone()),
            _ => return Ok(()),
        };
        let variables = options.variables().into_iter().map(Term::Var);
        let goal = Term::compound(format!("$test {}", self.expansion.tests), variables);
        clause.head = qualify(&USER.into(), &goal);
        self.add_test(name, &options, goal, clause.place)
    }

    /// Counts a test that cannot be read as one that fails.
    pub(in crate::source) fn register_unreadable_test(
        &mut self,
        text: &str,
        message: &str,
        place: Place,
    ) -> Outcome {
        let name = text.split([',', ')']).next().unwrap_or(text).trim().to_owned();
        let fault = Term::compound("syntax_error", [Term::atom(message.to_owned())]);
        let goal = Term::compound("throw", [Term::compound("error", [fault, Term::Var(0)])]);
        self.add_test(Term::atom(name), &Term::atom("[]"), goal, place)
    }

    fn add_test(&mut self, name: Term, options: &Term, goal: Term, place: Place) -> Outcome {
        let Some(unit) = self.expansion.unit.as_ref().map(|unit| Term::atom(&unit.name)) else {
            return Ok(());
        };
        self.expansion.tests += 1;
        let location = Term::compound(":", self.file_and_line(place));
        let options = Term::compound(":", [Term::atom(&self.scopes.module), options.clone()]);
        self.add_test_fact(Term::compound("$test", [unit, name, location, options, goal]), place)
    }

    fn add_test_fact(&mut self, head: Term, place: Place) -> Outcome {
        let predicate = head.indicator().expect("it is a structure");
        self.loaded.source.predicates.entry(predicate).or_default().dynamic = true;
        self.note_epoch(place);
        self.add(Clause { head, body: Term::atom("true"), names: Vec::new(), place }, None)
    }
}
