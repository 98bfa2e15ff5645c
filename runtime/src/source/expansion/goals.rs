//! The goals that mean something else in SWI-Prolog, and that the compiler knows too well for a
//! library to replace them.

use super::variable_count;
use crate::term::{Atom, Term};

/// What a built-in goal becomes in the `swi` dialect, if it changes.
pub(in crate::source) fn as_in_swi(goal: &Term) -> Option<Term> {
    match goal.functor()? {
        // The empty list is a constant of its own kind there.
        ("atom" | "callable", [tested]) => {
            let differs = Term::compound(r"\==", [tested.clone(), Term::atom("[]")]);
            Some(Term::compound(",", [goal.clone(), differs]))
        }
        ("is", [_, expression]) if is_impure(expression) => Some(impurely(goal)),
        ("<" | ">" | "=<" | ">=" | "=:=" | r"=\=", sides @ [_, _])
            if sides.iter().any(is_impure) =>
        {
            Some(impurely(goal))
        }
        _ => None,
    }
}

/// What a conjunction becomes if it starts with `$`: a cut, and goals that must succeed.
pub(in crate::source) fn committed(goal: &Term) -> Option<Term> {
    let (",", [first, rest]) = goal.functor()? else { return None };
    let checked = || Term::compound("$", [rest.clone()]);
    (first.as_atom() == Some("$")).then(|| Term::compound(",", [Term::atom("!"), checked()]))
}

/// What a program has that its output may call.
#[derive(Clone, Copy, Default)]
pub(in crate::source) struct OutputHooks {
    pub has_portray: bool,
    /// Whether `~@` stands anywhere in its text.
    pub has_goal_directive: bool,
}

/// The library's stand-in for a goal whose output may call Prolog, which a built-in cannot do.
pub(in crate::source) fn writer_with_goals(goal: &Term, hooks: OutputHooks) -> Option<Atom> {
    match goal.functor()? {
        ("format", [template, _] | [_, template, _]) => {
            let calls = match template.as_string().or(template.as_atom()) {
                Some(text) => {
                    text.contains("~@")
                        || hooks.has_portray && (text.contains("~p") || text.contains("~W"))
                }
                None => hooks.has_portray || hooks.has_goal_directive,
            };
            calls.then(|| "$swi_output:formatted".into())
        }
        ("write_term", [_, _] | [_, _, _]) => {
            hooks.has_portray.then(|| "$swi_output:written".into())
        }
        _ => None,
    }
}

fn impurely(goal: &Term) -> Term {
    Term::compound("$impurely", [goal.clone()])
}

fn is_impure(expression: &Term) -> bool {
    expression.subterms().any(|part| {
        matches!(
            part.functor(),
            Some(("random", [_]) | ("random_float" | "cputime" | "realtime", []))
        )
    })
}

/// The closure that stands for a lambda which gets `extra` arguments, and the head and the body of
/// its predicate. As in SWI-Prolog's compiled lambdas, only `{Free}` is shared with the clause.
pub(in crate::source) fn lambda_predicate(
    lambda: &Term,
    extra: usize,
    name: impl FnOnce() -> Atom,
) -> Option<(Term, Term, Term)> {
    let (">>", [front, body]) = lambda.functor()? else { return None };
    let (free, parameters) = match front.functor()? {
        ("/", [free, parameters]) => (free.variables(), parameters.as_list()?),
        _ => (Vec::new(), front.as_list()?),
    };
    let passed_on = extra.checked_sub(parameters.len()).filter(|_| body.functor().is_some())?;
    let mut fresh = (variable_count([lambda])..).map(Term::Var);
    let (closure, passed_on) = (fresh.next()?, Vec::from_iter(fresh.take(passed_on)));

    let (name, free) = (name(), free.into_iter().map(Term::Var));
    let arguments = free.clone().chain(parameters.into_iter().cloned()).chain(passed_on.clone());
    let call = |closure| Term::compound("call", [closure].into_iter().chain(passed_on.clone()));
    let body = match body.functor() {
        _ if passed_on.is_empty() => body.clone(),
        // An inner lambda is left to run time, where it shares the outer one's parameters.
        Some((">>", [_, _])) => {
            let named = Term::compound("=", [closure.clone(), body.clone()]);
            Term::compound(",", [named, call(closure)])
        }
        _ => call(body.clone()),
    };
    let body = crate::source::clause::plain_body(&body).ok()?;
    Some((Term::compound(&name, free), Term::compound(&name, arguments), body))
}
