//! Definite clause grammars, translated as in the ISO DCG draft (ISO/IEC DTR 13211-3).
//!
//! We differ in one point: the terminals that start a rule's body move into its head, where
//! indexing sees them.

use crate::syntax::DoubleQuotes;
use crate::term::{Plan, Term};

/// Translates `head --> body` to a clause's head and body. `fresh` makes a new variable.
/// The error is the part that is no grammar rule's.
pub fn grammar_rule(
    head: &Term,
    body: &Term,
    fresh: &mut dyn FnMut() -> Term,
) -> Result<(Term, Term), Term> {
    let (start, end) = (fresh(), fresh());
    if let Some((",", [head, pushback])) = head.functor() {
        let middle = fresh();
        let body = grammar_body(body, start.clone(), middle.clone(), fresh)?;
        let pushback = grammar_body(pushback, end.clone(), middle, fresh)?;
        return Ok((non_terminal(head, start, end)?, and(body, pushback)));
    }
    let is_terminals = |term: &Term| {
        matches!(term.functor(), Some((".", [_, _]) | ("[]", []))) || term.as_string().is_some()
    };
    let (input, body) = match body.functor() {
        _ if is_terminals(body) => (terminals(body, end.clone())?, Term::atom("true")),
        Some((",", [first, rest])) if is_terminals(first) => {
            (terminals(first, start.clone())?, grammar_body(rest, start, end.clone(), fresh)?)
        }
        _ => (start.clone(), grammar_body(body, start, end.clone(), fresh)?),
    };
    Ok((non_terminal(head, input, end)?, body))
}

/// The goal which says that `body` spans from the list `start` to the list `end`.
pub fn grammar_body(
    body: &Term,
    start: Term,
    end: Term,
    fresh: &mut dyn FnMut() -> Term,
) -> Result<Term, Term> {
    #[derive(Clone)]
    enum Span {
        Between(Term, Term),
        Negated(Term),
        Finished,
    }
    body.transform(Span::Between(start, end), |part, span| {
        let (start, end) = match span {
            Span::Between(start, end) => (start, end),
            Span::Negated(start) => return Ok(Plan::descend(part, Span::Between(start, fresh()))),
            Span::Finished => return Ok(Plan::Done(part.clone())),
        };
        let between = |part: &Term, from: &Term, to: &Term| {
            (part.clone(), Span::Between(from.clone(), to.clone()))
        };
        let empty = || unify(start.clone(), end.clone());
        Ok(match part.functor() {
            Some((name @ ("," | "->" | "*->"), [first, second])) => {
                let middle = fresh();
                let parts = vec![between(first, &start, &middle), between(second, &middle, &end)];
                Plan::Build(name.to_owned().into(), parts)
            }
            Some((";" | "|", [first, second])) => {
                let parts = vec![between(first, &start, &end), between(second, &start, &end)];
                Plan::Build(";".into(), parts)
            }
            Some(("\\+", [inner])) => {
                let negation =
                    (Term::compound("\\+", [inner.clone()]), Span::Negated(start.clone()));
                Plan::Build(",".into(), vec![negation, (empty(), Span::Finished)])
            }
            Some((":", [module @ Term::Atom(_), inner])) if inner.functor().is_some() => {
                let parts = vec![(module.clone(), Span::Finished), between(inner, &start, &end)];
                Plan::Build(":".into(), parts)
            }
            Some((":", [_, _])) => Plan::Done(Term::compound("phrase", [part.clone(), start, end])),
            Some(("{}", [goal])) => Plan::Done(and(goal.clone(), empty())),
            Some(("!", [])) => Plan::Done(and(part.clone(), empty())),
            Some(("[]" | "{}", [])) => Plan::Done(empty()),
            Some((".", [_, _])) => Plan::Done(unify(start, terminals(part, end)?)),
            _ if part.as_string().is_some() => Plan::Done(unify(start, terminals(part, end)?)),
            None if matches!(part, Term::Var(_)) => {
                Plan::Done(Term::compound("phrase", [part.clone(), start, end]))
            }
            _ => Plan::Done(non_terminal(part, start, end)?),
        })
    })
}

fn non_terminal(term: &Term, start: Term, end: Term) -> Result<Term, Term> {
    if let Some((":", [module, inner])) = term.functor().filter(|(_, args)| !is_nested(args)) {
        return Ok(Term::compound(":", [module.clone(), non_terminal(inner, start, end)?]));
    }
    let name =
        term.indicator().filter(|_| !term.is_reserved_constant()).ok_or_else(|| term.clone())?.name;
    Ok(Term::compound(name, term.args().iter().cloned().chain([start, end])))
}

/// Whether the arguments of a qualified term hold another, of which there may be no end.
fn is_nested(args: &[Term]) -> bool {
    matches!(args, [_, inner] if matches!(inner.functor(), Some((":", _))))
}

fn terminals(list: &Term, rest: Term) -> Result<Term, Term> {
    if let Some(text) = list.as_string() {
        return terminals(&DoubleQuotes::Codes.term(text), rest);
    }
    let items = list.as_list().ok_or_else(|| list.clone())?;
    Ok(Term::list_with_tail(items.into_iter().cloned(), rest))
}

fn unify(left: Term, right: Term) -> Term {
    Term::compound("=", [left, right])
}

fn and(left: Term, right: Term) -> Term {
    Term::compound(",", [left, right])
}
