//! Expands the quotes `\`, `\\` and `\\\` and the escape `?` to names.
//!
//! The naming relation is the compact one of Christiansen 1994, section 2.1: a phrase names
//! itself, except that a variable `X` under n quotes becomes `'X'` inside n of `'$var'/1`.

mod notation;

use indexmap::IndexSet;

pub use notation::quote_notation;

use super::grammar::grammar_rule;
use crate::term::{Atom, Plan, Term};

/// What lasts from one clause to the next.
#[derive(Debug)]
pub(super) struct Namer {
    /// What the names of anonymous object variables start with.
    prefix: &'static str,
    anonymous: usize,
    /// The object modules that quotes have named.
    pub mentioned: IndexSet<Atom>,
}

#[derive(Clone, Copy, PartialEq)]
enum Phrase {
    Term,
    Arithmetic,
    Formula,
    /// A formula that takes the goals which the quotes inside it need.
    WholeFormula,
    Clause,
    Program,
    /// A `?(F, ...)` whose parts are expanded, and the type of what it names.
    Symbol(&'static str),
    /// An expanded clause or formula, and where the goals that it must take start.
    Guarded(usize),
}

/// A kind of phrase, and how many quotes stand around it.
type Context = (Phrase, usize);

struct Expansion<'a> {
    namer: &'a mut Namer,
    names: &'a mut Vec<Atom>,
    /// The `'$symbol'/4` goals that are not yet placed, each with the level at which it runs.
    goals: Vec<(usize, Term)>,
}

impl Namer {
    pub fn new(prefix: &'static str) -> Namer {
        Namer { prefix, anonymous: 0, mentioned: IndexSet::new() }
    }

    /// `term` with names for its quotes, and the goals that must run before those are used.
    pub fn expand(
        &mut self,
        term: &Term,
        names: &mut Vec<Atom>,
    ) -> Result<(Term, Vec<Term>), String> {
        if !term.subterms().any(|part| matches!(part.functor(), Some((r"\" | r"\\" | r"\\\", _)))) {
            return Ok((term.clone(), Vec::new()));
        }
        let mut expansion = Expansion { namer: self, names, goals: Vec::new() };
        let term =
            term.transform((Phrase::Term, 0), |term, context| expansion.visit(term, context))?;
        if expansion.goals.iter().any(|(level, _)| *level > 0) {
            return Err("a nested `?(F, ...)` must stand inside a quoted clause or formula".into());
        }
        Ok((term, expansion.goals.into_iter().map(|(_, goal)| goal).collect()))
    }

    /// The name of a term whose quotes are already expanded.
    pub fn name(&mut self, term: &Term, names: &mut Vec<Atom>) -> Term {
        term.rewrite(|part| match part {
            Term::Var(number) => Some(wrap(Term::Atom(self.identify(*number, names)), 1)),
            _ => matches!(part.functor(), Some(("$var", [_]))).then(|| wrap(part.clone(), 1)),
        })
    }

    /// What identifies a variable in its name. An anonymous one gets a new identifier.
    fn identify(&mut self, number: u32, names: &mut Vec<Atom>) -> Atom {
        let number = number as usize;
        if names.len() <= number {
            names.resize(number + 1, "_".into());
        }
        if names[number].as_str() == "_" {
            self.anonymous += 1;
            names[number] = format!("{}{}", self.prefix, self.anonymous).into();
        }
        names[number].clone()
    }
}

/// A new anonymous variable.
pub(super) fn fresh(names: &mut Vec<Atom>) -> Term {
    names.push("_".into());
    Term::Var(names.len() as u32 - 1)
}

fn wrap(term: Term, levels: usize) -> Term {
    (0..levels).fold(term, |inner, _| Term::compound("$var", [inner]))
}

/// `body` with `goals` in front.
pub(super) fn prepend(goals: Vec<Term>, body: Term) -> Term {
    goals.into_iter().rev().fold(body, |rest, goal| match rest.as_atom() {
        Some("true") => goal,
        _ => Term::compound(",", [goal, rest]),
    })
}

impl Expansion<'_> {
    fn visit(&mut self, term: &Term, context: Context) -> Result<Plan<Context>, String> {
        let (phrase, level) = context;
        Ok(match (phrase, term.functor()) {
            (Phrase::Symbol(kind), Some((_, [symbol, args @ ..]))) => {
                let name = fresh(self.names);
                let name = self.variable(&name, level);
                let parts =
                    [Term::atom(kind), name.clone(), symbol.clone(), Term::list(args.to_vec())];
                self.goals.push((level, Term::compound("$symbol", parts)));
                Plan::Done(name)
            }
            (Phrase::Guarded(first), _) => Plan::Done(self.guard(term, first, level)),
            (_, Some(("?", [inner]))) if level > 0 => {
                Plan::Visit(inner.clone(), (Phrase::Term, level - 1))
            }
            (Phrase::Program, _) => self.program(term, level)?,
            (Phrase::Clause, _) => self.clause(term, level)?,
            (Phrase::WholeFormula, _) => {
                let then = (Phrase::Guarded(self.goals.len()), level);
                Plan::BuildThenVisit(
                    "".into(),
                    vec![(term.clone(), (Phrase::Formula, level))],
                    then,
                )
            }
            (_, Some(("?", [symbol, args @ ..]))) if level > 0 => {
                let kind = if phrase == Phrase::Formula { "atom" } else { "structure" };
                let mut parts = vec![(symbol.clone(), (Phrase::Term, level - 1))];
                parts.extend(args.iter().map(|arg| (arg.clone(), (Phrase::Term, level))));
                Plan::BuildThenVisit("?".into(), parts, (Phrase::Symbol(kind), level - 1))
            }
            (Phrase::Formula, None) if matches!(term, Term::Var(_)) => {
                Plan::Done(Term::compound("call", [self.variable(term, level)]))
            }
            (Phrase::Formula, None) => return Err(format!("`{term}` is not a formula")),
            (Phrase::Formula, Some(("," | ";" | "->" | "*->", [_, _]) | (r"\+", [_]))) => {
                Plan::descend(term, context)
            }
            _ => self.term(term, context),
        })
    }

    fn term(&mut self, term: &Term, (phrase, level): Context) -> Plan<Context> {
        let quoted = |inner: &Term, phrase| Plan::Visit(inner.clone(), (phrase, level + 1));
        let arithmetic = (Phrase::Arithmetic, level);
        match term.functor() {
            None => Plan::Done(self.variable(term, level)),
            Some((r"\\\", [inner])) => quoted(inner, Phrase::Term),
            Some((r"\\", [inner])) => quoted(inner, Phrase::WholeFormula),
            Some(("$var", [_])) => Plan::Done(wrap(term.clone(), level)),
            _ if phrase == Phrase::Arithmetic => Plan::descend(term, arithmetic),
            Some((r"\", [inner])) => match inner.functor() {
                Some((_, []) | ("." | "&", [_, _])) => quoted(inner, Phrase::Program),
                Some(_) => quoted(inner, Phrase::Clause),
                None => Plan::descend(term, arithmetic),
            },
            Some(("is" | "=:=" | r"=\=" | "<" | ">" | "=<" | ">=", [_, _])) => {
                Plan::descend(term, arithmetic)
            }
            Some(_) => Plan::descend(term, (Phrase::Term, level)),
        }
    }

    fn variable(&mut self, term: &Term, level: usize) -> Term {
        match term {
            Term::Var(number) if level > 0 => {
                wrap(Term::Atom(self.namer.identify(*number, self.names)), level)
            }
            _ => term.clone(),
        }
    }

    fn program(&mut self, term: &Term, level: usize) -> Result<Plan<Context>, String> {
        Ok(match (term, term.functor()) {
            (_, Some(("[]", []))) => Plan::Done(term.clone()),
            (_, Some(("&", [_, _]))) => Plan::descend(term, (Phrase::Program, level)),
            (_, Some((".", [clause, rest]))) => {
                let clause = (clause.clone(), (Phrase::Clause, level));
                Plan::Build(".".into(), vec![clause, (rest.clone(), (Phrase::Program, level))])
            }
            (Term::Atom(module), _) => {
                self.namer.mentioned.insert(module.clone());
                Plan::Done(Term::compound("$module", [term.clone()]))
            }
            _ => return Err(self.misplaced(term, "a program")),
        })
    }

    fn clause(&mut self, term: &Term, level: usize) -> Result<Plan<Context>, String> {
        let (head, body) = match term.functor() {
            Some((":-", [head, body])) => (head.clone(), body.clone()),
            Some(("-->", [head, body])) => grammar_rule(head, body, &mut || fresh(self.names))
                .map_err(|part| self.misplaced(&part, "part of a grammar rule"))?,
            Some(_) => (term.clone(), Term::atom("true")),
            None => return Err(self.misplaced(term, "a clause")),
        };
        if matches!(head.functor(), None | Some((",", [_, _]))) {
            return Err(self.misplaced(&head, "the head of a clause"));
        }
        let parts = [head, body].map(|part| (part, (Phrase::Formula, level)));
        let then = (Phrase::Guarded(self.goals.len()), level);
        Ok(Plan::BuildThenVisit(":-".into(), parts.into(), then))
    }

    /// Puts the goals of this level in front of a clause's body, or of a wrapped formula.
    fn guard(&mut self, term: &Term, first: usize, level: usize) -> Term {
        let own = self.goals.extract_if(first.., |(goal_level, _)| *goal_level == level);
        let own = own.map(|(_, goal)| Term::compound("escape", [goal])).collect();
        match term.args() {
            [head, body] => Term::compound(":-", [head.clone(), prepend(own, body.clone())]),
            formula => prepend(own, formula[0].clone()),
        }
    }

    fn misplaced(&self, term: &Term, expected: &str) -> String {
        match term {
            Term::Var(number) => {
                let name = &self.names[*number as usize];
                format!("the object variable {name} cannot be {expected}: did you mean `?{name}`?")
            }
            _ => format!("`{}` cannot be {expected}", super::clause::excerpt(term, self.names)),
        }
    }
}
