//! The declarations of abduction and induction, and the tables that their libraries read.

mod learning;
mod theory;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use self::learning::{functional, mode, setting, template};
use self::theory::{Role, has_cut, roles};
use super::clause::{clause, excerpt};
use super::directive::{definable, indicators};
use super::module::Module;
use super::namespace::{USER, qualify};
use super::tabling::Tabled;
use super::{Clause, Diagnostic, Hint, Loader, Place, Predicate, Text};
use crate::term::{Atom, Indicator, Term};

/// Holds the declarations of a run-time tail, since the source's own tables cannot change.
const TAIL_DECLARATION: &str = "$tail_declaration";
const REMOVED: &str = "$removed";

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
            Some((kind @ ("abducible" | "removable"), [head, condition @ ..]))
                if condition.len() <= 1 && !is_indicators(head) =>
            {
                self.assumable(kind, head.clone(), self.proviso(condition), names, place)?
            }
            Some((kind @ ("abducible" | "removable"), items @ [_, ..])) => {
                for predicate in indicators(items, names)? {
                    self.assumable(kind, most_general(&predicate), Term::atom("true"), &[], place)?;
                }
            }
            Some(("cost", [head, cost, condition @ ..])) if condition.len() <= 1 => {
                head_of(head, names)?;
                let condition = self.proviso(condition);
                self.require("abduction")?;
                self.declare(
                    Term::compound("cost", [head.clone(), cost.clone(), condition]),
                    place,
                )?
            }
            Some(("never", [goal])) => {
                let rule = self.rule(Term::atom("$never"), self.in_module(goal), names, place)?;
                self.require("abduction")?;
                match self.sink {
                    Some(_) => {
                        let lines = self.lines.as_mut();
                        let located =
                            lines.map(|lines| lines.fact("$tail_place", &rule, &self.loaded.texts));
                        located.map_or(Ok(()), |fact| self.add(fact, None))?;
                        self.declare(Term::compound("never", [rule.body]), place)?
                    }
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
            Some((kind @ ("modeh" | "modeb"), [goal])) => {
                self.declare_task(mode(kind, goal, names)?, place)?
            }
            Some(("functional", [_] | [_, _])) => {
                self.declare_task(functional(term.args(), names)?, place)?
            }
            Some((name @ ("noise" | "max_body" | "max_vars"), [count])) => {
                self.declare_task(setting(name, count, names)?, place)?
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// A goal as the module that is being read means it.
    fn in_module(&self, goal: &Term) -> Term {
        let module = &self.scopes.module;
        if module.as_str() == USER { goal.clone() } else { qualify(module, goal) }
    }

    fn proviso(&self, given: &[Term]) -> Term {
        given.first().map_or_else(|| Term::atom("true"), |goal| self.in_module(goal))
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

    /// To remove a fact is to assume `'$removed'(Fact)`.
    fn assumable(
        &mut self,
        kind: &str,
        head: Term,
        condition: Term,
        names: &[Atom],
        place: Place,
    ) -> Result<(), String> {
        let predicate = definable(head_of(&head, names)?)?;
        self.scopes.publish(&predicate, place);
        let head = if kind == "removable" { Term::compound(REMOVED, [head]) } else { head };
        let mut rule = self.rule(Term::compound("$assumable", [head]), condition, names, place)?;
        self.require("abduction")?;
        if kind == "abducible" || self.sink.is_none() {
            self.loaded.source.predicates.entry(predicate).or_default();
        }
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
            matches!(indicator.name.as_str(), "$never" | "$assumable" | REMOVED)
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
        let removed = Indicator::new(REMOVED, 1);
        self.loaded.source.predicates.entry(removed.clone()).or_default();
        let declared = self.loaded.source.own_clauses(&Indicator::new("$assumable", 1));
        let heads = declared.iter().map(|rule| &rule.head.args()[0]);
        let abducible: IndexSet<_> =
            heads.clone().filter_map(Term::indicator).chain([removed]).collect();
        let removals = heads.filter(|head| matches!(head.functor(), Some((REMOVED, [_]))));
        let removable: IndexSet<_> =
            removals.filter_map(|head| head.args()[0].indicator()).collect();

        let changing = abducible.iter().chain(&removable);
        let roles = roles(&self.loaded.source, self.is_native, &self.own_predicates(), changing);
        let predicates = &self.loaded.source.predicates;
        let mut rewritten = FxHashMap::default();
        for predicate in removable.iter().filter(|predicate| !predicates[*predicate].dynamic) {
            match with_removable_facts(predicate, &predicates[predicate]) {
                Ok(clauses) => _ = rewritten.insert(predicate, clauses),
                Err(fault) => self.loaded.diagnostics.push(fault),
            }
        }
        let moded = self.loaded.source.tabled.iter().filter(|(_, tabled)| !tabled.moded.is_empty());
        rewritten.extend(moded.map(|(predicate, _)| (predicate, refusal(predicate))));

        let interpreted = roles
            .iter()
            .filter(|(predicate, role)| role.is_interpreted() || predicate.name.starts_with('$'));
        let theory = interpreted.map(|(predicate, _)| {
            (predicate, rewritten.get(predicate).unwrap_or(&predicates[predicate]))
        });
        let cutting = theory.clone().filter(|(_, own)| own.clauses.iter().any(has_cut));
        let cutting: Vec<Term> = cutting.map(|(predicate, _)| most_general(predicate)).collect();
        let theory = Module::naming(theory, &mut self.namer);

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
        self.set_table(
            "$cuts",
            1,
            cutting.into_iter().map(|goal| row("$cuts", vec![goal])).collect(),
        );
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

/// The same clauses, but each fact holds only if it has not been removed.
fn with_removable_facts(
    indicator: &Indicator,
    predicate: &Predicate,
) -> Result<Predicate, Diagnostic> {
    let mut clauses = predicate.clauses.clone();
    for fact in clauses.iter_mut().filter(|clause| clause.body.as_atom() == Some("true")) {
        if !fact.head.is_ground() {
            let message = format!("{indicator} is removable, so its facts can have no variables");
            return Err(Diagnostic::error(message, fact.place));
        }
        fact.body = Term::compound(r"\+", [Term::compound(REMOVED, [fact.head.clone()])]);
    }
    Ok(Predicate { clauses, ..Predicate::default() })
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

pub(super) fn most_general(predicate: &Indicator) -> Term {
    Term::compound(predicate.name.clone(), (0..).map(Term::Var).take(predicate.arity))
}

fn is_indicators(term: &Term) -> bool {
    matches!(term.functor(), Some(("/" | "//" | "," | ".", [_, _]) | ("[]", [])))
}

pub(super) fn head_of(goal: &Term, names: &[Atom]) -> Result<Indicator, String> {
    goal.indicator().ok_or_else(|| format!("expected a goal, found `{}`", excerpt(goal, names)))
}
