//! The declarations of abduction and induction, and the tables that their libraries read.

use rustc_hash::FxHashMap;

use super::clause::{clause, excerpt};
use super::directive::{definable, indicators};
use super::module::Module;
use super::tabling::Tabled;
use super::theory::{Role, roles};
use super::{Clause, Diagnostic, Hint, Loader, Place, Predicate, Text};
use crate::term::{Atom, Indicator, Term};

/// Holds the declarations of a run-time tail, since the source's own tables cannot change.
const TAIL_DECLARATION: &str = "$tail_declaration";

impl Loader<'_> {
    /// Carries out `term` and returns true, if it is a declaration of these libraries.
    pub(super) fn reasoning_declaration(
        &mut self,
        term: &Term,
        names: &[Atom],
        place: Place,
    ) -> Result<bool, String> {
        // A program that has defined such a predicate means to call it.
        if term.indicator().is_some_and(|own| self.loaded.source.predicates.contains_key(&own)) {
            return Ok(false);
        }
        match term.functor() {
            Some(("abducible", [head, condition])) if !is_indicators(head) => {
                self.abducible(head.clone(), condition.clone(), names, place)?
            }
            Some(("abducible", [head])) if !is_indicators(head) => {
                self.abducible(head.clone(), Term::atom("true"), names, place)?
            }
            Some(("abducible", items @ [_, ..])) => {
                for predicate in indicators(items, names)? {
                    self.abducible(most_general(&predicate), Term::atom("true"), &[], place)?;
                }
            }
            Some(("never", [goal])) => {
                let rule = self.rule(Term::atom("$never"), goal.clone(), names, place)?;
                self.require("abduction")?;
                match self.sink {
                    Some(_) => self.declare(Term::compound("never", [rule.body]), place)?,
                    None => self.add(rule, None)?,
                }
            }
            Some(("positive" | "negative", [example])) => {
                definable(head_of(example, names)?)?;
                self.declare_task(term.clone(), place)?
            }
            Some(("background", items @ [_, ..])) => {
                for Indicator { name, arity } in indicators(items, names)? {
                    let predicate =
                        Term::compound("/", [Term::Atom(name), Term::Int(arity as i64)]);
                    self.declare_task(Term::compound("background", [predicate]), place)?;
                }
            }
            Some(("template", [rule])) => self.declare_task(template(rule, names)?, place)?,
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn require(&mut self, library: &str) -> Result<(), String> {
        if self.sink.is_some() { Ok(()) } else { self.library(library) }
    }

    fn rule(
        &mut self,
        head: Term,
        body: Term,
        names: &[Atom],
        place: Place,
    ) -> Result<Clause, String> {
        let namer = self.loaded.source.syntax.quotes.then_some(&mut self.namer);
        clause(Term::compound(":-", [head, body]), names.to_vec(), place, namer)
    }

    fn abducible(
        &mut self,
        head: Term,
        condition: Term,
        names: &[Atom],
        place: Place,
    ) -> Result<(), String> {
        let predicate = definable(head_of(&head, names)?)?;
        let mut rule = self.rule(Term::compound("$assumable", [head]), condition, names, place)?;
        self.require("abduction")?;
        self.loaded.source.predicates.entry(predicate).or_default();
        if self.sink.is_some() {
            let parts = [rule.head.args()[0].clone(), rule.body];
            return self.declare(Term::compound("abducible", parts), place);
        }
        // A variable that the condition leaves free deserves no warning.
        rule.names.clear();
        self.add(rule, None)
    }

    fn declare_task(&mut self, declaration: Term, place: Place) -> Result<(), String> {
        self.require("induction")?;
        self.declare(declaration, place)
    }

    fn declare(&mut self, declaration: Term, place: Place) -> Result<(), String> {
        let table = if self.sink.is_some() { TAIL_DECLARATION } else { "$declaration" };
        self.add(fact(Term::compound(table, [declaration]), place), None)
    }

    /// Tells proofs of a table that a tail declares.
    pub(super) fn declare_table(
        &mut self,
        predicate: &Indicator,
        tabled: &Tabled,
    ) -> Result<(), String> {
        self.declare(Term::compound("table", tabled.description(predicate)), tabled.place)
    }

    /// Adds the tables that the loaded libraries need, now that all the clauses are known.
    pub(super) fn finish_reasoning(&mut self) {
        if self.libraries.contains(&"clpfd") {
            self.add_imports("clpfd");
        }
        if self.libraries.iter().any(|library| matches!(*library, "proof" | "verification")) {
            self.add_tabled();
        }
        if self.libraries.contains(&"induction") {
            self.refuse_to_learn_best_values();
        }
        if self.libraries.contains(&"proof") {
            self.add_places();
        }
        if self.libraries.contains(&"verification") {
            self.add_theory();
        }
        for table in [Indicator::new("$place", 4), Indicator::new("$declaration", 1)] {
            if self.loaded.source.predicates.contains_key(&table) {
                self.loaded.source.hints.insert(table, Hint::Interpret);
            }
        }
    }

    fn own_predicates(&self) -> Vec<Indicator> {
        let is_library = |clause: &Clause| clause.is_from_library(&self.loaded.texts);
        let own = self.loaded.source.predicates.iter().filter(|(indicator, predicate)| {
            matches!(indicator.name.as_str(), "$never" | "$assumable")
                || !indicator.name.starts_with('$') && !predicate.clauses.iter().any(is_library)
        });
        own.map(|(indicator, _)| indicator.clone()).collect()
    }

    /// Lets object programs call a library: `'$module_import'(Goal, Call)`.
    fn add_imports(&mut self, library: &str) {
        let text = format!("library({library})");
        let is_from_library =
            |clause: &Clause| *self.loaded.texts[clause.place.file as usize].name == text;

        let mut facts = Vec::new();
        for (indicator, predicate) in &self.loaded.source.predicates {
            // The program may have taken the name for a predicate of its own.
            let name = indicator.name.strip_prefix("$library ").unwrap_or(&indicator.name);
            if !name.starts_with('$') && predicate.clauses.first().is_some_and(is_from_library) {
                let goal = most_general(&Indicator::new(name.to_owned(), indicator.arity));
                let row = Term::compound("$module_import", [goal, most_general(indicator)]);
                facts.push(fact(row, Place::default()));
            }
        }
        self.set_table("$module_import", 2, facts);
    }

    fn add_tabled(&mut self) {
        let own = self
            .loaded
            .source
            .tabled
            .iter()
            .filter(|(predicate, _)| !predicate.name.starts_with('$'));
        let facts = own.map(|(predicate, tabled)| {
            fact(Term::compound("$is_tabled", tabled.description(predicate)), tabled.place)
        });
        self.set_table("$is_tabled", 2, facts.collect());
    }

    /// The search runs what it has learned without tables.
    fn refuse_to_learn_best_values(&mut self) {
        let source = &self.loaded.source;
        let declarations = source.own_clauses(&Indicator::new("$declaration", 1));
        let refusal = declarations.iter().find_map(|declaration| {
            let ("positive", [example]) = declaration.head.args()[0].functor()? else {
                return None;
            };
            let target = example.indicator()?;
            source.tabled.get(&target).filter(|tabled| !tabled.moded.is_empty())?;
            let message = format!("{target} cannot be learned, since its table keeps a best value");
            Some(Diagnostic::error(message, declaration.place))
        });
        self.loaded.diagnostics.extend(refusal);
    }

    fn add_places(&mut self) {
        let mut lines = Lines::default();
        let own = self.own_predicates();
        let clauses = own.iter().flat_map(|own| &self.loaded.source.predicates[own].clauses);
        let facts =
            clauses.map(|clause| lines.fact("$place", clause, &self.loaded.texts)).collect();
        self.set_table("$place", 4, facts);
    }

    fn add_theory(&mut self) {
        let roles = roles(&self.loaded.source, self.is_native, &self.own_predicates());
        let predicates = &self.loaded.source.predicates;
        let interpreted = roles
            .iter()
            .filter(|(predicate, role)| role.is_interpreted() || predicate.name.starts_with('$'));
        let moded = self.loaded.source.tabled.iter().filter(|(_, tabled)| !tabled.moded.is_empty());
        let refusals: FxHashMap<_, _> =
            moded.map(|(predicate, _)| (predicate, refusal(predicate))).collect();
        let theory = interpreted.map(|(predicate, _)| {
            (predicate, refusals.get(predicate).unwrap_or(&predicates[predicate]))
        });
        let theory = Module::naming(theory, &mut self.namer);
        let declared = predicates.get(&Indicator::new("$assumable", 1));
        let declared = declared.into_iter().flat_map(|predicate| &predicate.clauses);
        let abducible: indexmap::IndexSet<_> =
            declared.filter_map(|rule| rule.head.args()[0].indicator()).collect();
        let row =
            |table, columns: Vec<Term>| fact(Term::compound(table, columns), Place::default());
        let abducible = abducible.iter().map(|one| row("$abducible", vec![most_general(one)]));
        let roles = roles.iter().filter(|(predicate, _)| predicate.name.as_str() != "$assumable");
        let affected = roles.clone().filter(|(_, role)| **role != Role::Fixed);
        let entries = |table, callee, arity| {
            affected.clone().map(|(predicate, _)| entry(table, callee, arity, predicate)).collect()
        };
        let (abduce, verify) = (
            entries("$abduce_entry", "$abduce_atom", 4),
            entries("$verify_entry", "$verify_atom", 5),
        );
        let roles = roles.map(|(predicate, role)| {
            row("$role", vec![most_general(predicate), Term::atom(role.name())])
        });
        self.set_table("$abducible", 1, abducible.collect());
        self.set_table("$abduce_entry", 4, abduce);
        self.set_table("$verify_entry", 5, verify);
        self.set_table("$role", 2, roles.collect());
        _ = self.declare_module("$theory".into(), theory, Place::default());
    }

    fn set_table(&mut self, name: &'static str, arity: usize, facts: Vec<Clause>) {
        self.loaded.source.predicates.entry(Indicator::new(name, arity)).or_default().clauses =
            facts;
    }
}

/// Where each line starts, for the texts that have been asked about.
#[derive(Default)]
pub(super) struct Lines(FxHashMap<u32, Vec<usize>>);

impl Lines {
    /// The fact `table(Head, Body, File, Line)`.
    pub fn fact(&mut self, table: &'static str, clause: &Clause, texts: &[Text]) -> Clause {
        let Place { file, start, .. } = clause.place;
        let text = &texts[file as usize];
        let ends = self.0.entry(file);
        let ends =
            ends.or_insert_with(|| text.content.match_indices('\n').map(|end| end.0).collect());
        let line = ends.partition_point(|&end| end < start as usize) + 1;
        let (file, line) = (Term::atom(text.name.clone()), Term::Int(line as i64));
        fact(
            Term::compound(table, [clause.head.clone(), clause.body.clone(), file, line]),
            clause.place,
        )
    }
}

fn fact(head: Term, place: Place) -> Clause {
    Clause { head, body: Term::atom("true"), names: Vec::new(), place }
}

/// `table(Goal, ...) :- callee(Goal, ...)` for one predicate, so that the specializer knows its goal.
fn entry(table: &'static str, callee: &'static str, arity: usize, predicate: &Indicator) -> Clause {
    let others = (predicate.arity as u32..).map(Term::Var);
    let arguments = std::iter::once(most_general(predicate)).chain(others).take(arity);
    let body = Term::compound(callee, arguments.clone());
    Clause { body, ..fact(Term::compound(table, arguments), Place::default()) }
}

/// What stands in the theory for a table of best values, which its clauses alone do not give.
fn refusal(predicate: &Indicator) -> Predicate {
    let culprit =
        Term::compound("/", [Term::atom(&predicate.name), Term::Int(predicate.arity as i64)]);
    let formal = Term::compound(
        "permission_error",
        [Term::atom("explain"), Term::atom("moded_table"), culprit],
    );
    let why = Term::atom("assumptions may change a best value");
    let error =
        Term::compound("error", [formal, Term::compound("context", [Term::atom("explain"), why])]);
    let clause = Clause {
        body: Term::compound("throw", [error]),
        ..fact(most_general(predicate), Place::default())
    };
    Predicate { clauses: vec![clause], ..Predicate::default() }
}

fn most_general(predicate: &Indicator) -> Term {
    Term::compound(predicate.name.clone(), (0..).map(Term::Var).take(predicate.arity))
}

fn is_indicators(term: &Term) -> bool {
    matches!(term.functor(), Some(("/" | "//" | "," | ".", [_, _]) | ("[]", [])))
}

fn head_of(goal: &Term, names: &[Atom]) -> Result<Indicator, String> {
    goal.indicator().ok_or_else(|| format!("expected a goal, found `{}`", excerpt(goal, names)))
}

/// `template(Unknowns, Head, Body)`, in the form that `library(induction)` describes.
fn template(written: &Term, names: &[Atom]) -> Result<Term, String> {
    let rule = match written.functor() {
        Some(("\\", [quoted])) => quoted,
        _ => written,
    };
    let (mut goals, mut rest) = match rule.functor() {
        Some((":-", [head, body])) => (vec![head], Some(body)),
        _ => (vec![rule], None),
    };
    while let Some(body) = rest.take() {
        match body.functor() {
            Some((",", [first, more])) => {
                goals.push(first);
                rest = Some(more);
            }
            Some(("true", [])) => {}
            _ => goals.push(body),
        }
    }
    let mut unknowns = Vec::new();
    let literals = goals.into_iter().map(|goal| literal(goal, names, &mut unknowns));
    let mut literals = literals.collect::<Result<Vec<_>, _>>()?;
    let head = literals.remove(0);
    if let Some(("goal", [given])) = head.functor() {
        definable(head_of(given, names)?)?;
    }
    Ok(Term::compound("template", [Term::list(unknowns), head, Term::list(literals)]))
}

fn literal(goal: &Term, names: &[Atom], unknowns: &mut Vec<Term>) -> Result<Term, String> {
    let (symbol, terms) = match goal.functor() {
        Some(("?", [symbol @ (Term::Var(_) | Term::Atom(_)), arguments @ ..])) => {
            unknowns.push(symbol.clone());
            (Some(symbol), arguments)
        }
        Some(("?", _)) | None => {
            return Err(format!(
                "`{}` cannot be a goal of a template: write `?(Symbol, Arguments...)` or a goal",
                excerpt(goal, names)
            ));
        }
        Some(_) => (None, std::slice::from_ref(goal)),
    };
    let mut parts = terms.iter().flat_map(Term::subterms);
    if parts.any(|part| matches!(part.functor(), Some(("?", [_, _, ..])))) {
        return Err(
            "in a template, only the head and the goals of the body have unknown symbols".into()
        );
    }
    let terms = terms.iter().map(|term| {
        term.rewrite(|part| match part.functor() {
            Some(("?", [constant])) => {
                unknowns.push(constant.clone());
                Some(constant.clone())
            }
            _ => None,
        })
    });
    Ok(match symbol {
        Some(symbol) => {
            let arity = Term::Int(terms.len() as i64);
            Term::compound("lit", [symbol.clone(), arity, Term::list(terms)])
        }
        None => Term::compound("goal", terms),
    })
}
