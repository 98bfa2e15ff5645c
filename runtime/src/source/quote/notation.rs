//! Turns names back into quotes, for printing.

use std::convert::Infallible;

use rustc_hash::FxHashMap;

use crate::syntax::{Lexer, Token};
use crate::term::{Atom, Plan, Term};

/// `term` in quote notation wherever it holds a clause, a module or an object variable.
/// Object variables become variables, whose names are added to `names`.
pub fn quote_notation(term: &Term, names: &mut Vec<Atom>) -> Term {
    let contents = survey(term);
    if contents.is_empty() {
        return term.clone();
    }
    let unused = term.occurrences().max().map_or(0, |last| last as usize + 1);
    names.resize(names.len().max(unused), "".into());
    let mut printer = Printer { contents, names, variables: FxHashMap::default() };
    let Ok(quoted) = term
        .transform(Phrase::Meta, |term, phrase| Ok::<_, Infallible>(printer.visit(term, phrase)));
    quoted
}

/// The largest kind of name inside a term.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Content {
    Variable,
    Clause,
    /// The term is itself a program, with a clause or a module in it.
    Program,
}

#[derive(Clone, Copy)]
enum Phrase {
    Meta,
    Program,
    Clause,
    Term,
}

/// What each compound term with a name inside holds, by its address.
fn survey(term: &Term) -> FxHashMap<usize, Content> {
    let mut contents = FxHashMap::default();
    let parents_first: Vec<&Term> =
        term.subterms().filter(|part| !part.args().is_empty()).collect();
    for part in parents_first.into_iter().rev() {
        let of = |part: &Term| content(&contents, part);
        let is_program = |part: &Term| of(part) == Some(Content::Program);
        let is_open = |part: &Term| matches!(part, Term::Var(_)) || part.as_atom() == Some("[]");
        let found = match part.functor() {
            Some(("$var", [_])) => Some(Content::Variable),
            Some(("$module", [Term::Atom(_)])) => Some(Content::Program),
            Some((".", [Term::Var(_), rest])) if is_program(rest) => Some(Content::Program),
            Some((".", [first, rest])) if is_clause(first) && is_program_tail(rest, is_program) => {
                Some(Content::Program)
            }
            Some(("&", sides @ [_, _]))
                if sides.iter().any(is_program)
                    && sides.iter().all(|s| is_program(s) || is_open(s)) =>
            {
                Some(Content::Program)
            }
            _ if is_clause(part) => Some(Content::Clause),
            _ => part.args().iter().filter_map(of).max().map(|inner| inner.min(Content::Clause)),
        };
        if let (Some(found), Term::Compound(compound)) = (found, part) {
            contents.insert(compound.address(), found);
        }
    }
    contents
}

fn content(contents: &FxHashMap<usize, Content>, term: &Term) -> Option<Content> {
    let Term::Compound(compound) = term else { return None };
    contents.get(&compound.address()).copied()
}

fn is_program_tail(mut rest: &Term, is_program: impl Fn(&Term) -> bool) -> bool {
    while let Some((".", [Term::Var(_), tail])) = rest.functor() {
        rest = tail;
    }
    matches!(rest, Term::Var(_)) || rest.as_atom() == Some("[]") || is_program(rest)
}

fn is_clause(term: &Term) -> bool {
    let is_formula = |part: &Term| match part.functor() {
        Some((name, _)) => name != "$var",
        None => matches!(part, Term::Var(_)),
    };
    matches!(term.functor(), Some((":-", [head, body]))
        if is_formula(head) && is_formula(body) && !matches!(head.functor(), Some((",", [_, _]))))
}

struct Printer<'a> {
    contents: FxHashMap<usize, Content>,
    names: &'a mut Vec<Atom>,
    variables: FxHashMap<Atom, u32>,
}

fn prefixed(operator: &'static str, term: &Term, phrase: Phrase) -> Plan<Phrase> {
    Plan::Build(operator.into(), vec![(term.clone(), phrase)])
}

impl Printer<'_> {
    fn visit(&mut self, term: &Term, phrase: Phrase) -> Plan<Phrase> {
        match (phrase, term.functor()) {
            (Phrase::Meta, _) => self.meta(term),
            _ if matches!(term, Term::Var(_)) => prefixed("?", term, Phrase::Meta),
            (Phrase::Program, Some(("$module", [module]))) => Plan::Done(module.clone()),
            (Phrase::Program, Some((".", [clause, rest]))) => {
                let parts = vec![(clause.clone(), Phrase::Clause), (rest.clone(), Phrase::Program)];
                Plan::Build(".".into(), parts)
            }
            (Phrase::Program, _) => Plan::descend(term, Phrase::Program),
            (Phrase::Clause, Some((_, [head, body]))) if is_plain_fact(head, body) => {
                Plan::Visit(head.clone(), Phrase::Term)
            }
            (_, Some(("$var", [id]))) => match self.variable(id) {
                Some(variable) => Plan::Done(variable),
                None => Plan::Done(Term::compound("?", [term.clone()])),
            },
            (_, Some(("$module", [Term::Atom(_)]))) => prefixed(r"\", term, Phrase::Program),
            (_, Some(("?", [_, ..]))) => prefixed("?", term, Phrase::Meta),
            _ => Plan::descend(term, Phrase::Term),
        }
    }

    fn meta(&mut self, term: &Term) -> Plan<Phrase> {
        match (content(&self.contents, term), term.functor()) {
            (None, _) => Plan::Done(term.clone()),
            (Some(Content::Program), _) => prefixed(r"\", term, Phrase::Program),
            (_, Some((_, [head, _]))) if is_clause(term) => {
                // Alone under `\`, a fact of these forms would read as a program.
                let ambiguous = matches!(head.functor(), Some((_, []) | ("." | "&", [_, _])));
                prefixed(r"\", term, if ambiguous { Phrase::Term } else { Phrase::Clause })
            }
            (Some(Content::Clause), _) | (_, Some(("." | "=" | "-", [_, _]) | ("?", _))) => {
                Plan::descend(term, Phrase::Meta)
            }
            (_, Some(("$var", [id]))) if self.variable(id).is_none() => Plan::Done(term.clone()),
            _ => prefixed(r"\\\", term, Phrase::Term),
        }
    }

    /// How `'$var'(id)` is written inside a quote, if its identifier reads as a variable.
    fn variable(&mut self, mut id: &Term) -> Option<Term> {
        let mut levels = 0;
        while let Some(("$var", [inner])) = id.functor() {
            (id, levels) = (inner, levels + 1);
        }
        let Term::Atom(name) = id else { return None };
        if Lexer::new(name).token().ok()?.token != Token::Variable(name) || &**name == "_" {
            return None;
        }
        let number = *self.variables.entry(name.clone()).or_insert_with(|| {
            self.names.push(name.clone());
            self.names.len() as u32 - 1
        });
        Some((0..levels).fold(Term::Var(number), |inner, _| Term::compound(r"\\\", [inner])))
    }
}

fn is_plain_fact(head: &Term, body: &Term) -> bool {
    body.as_atom() == Some("true")
        && !matches!(head.functor(), None | Some((":-" | "-->", [_, _]) | ("?", _)))
}
