//! What the goals of a source refer to, and which of their arguments they call in turn.

use super::{MetaPredicate, is_reserved, library};
use crate::term::{Indicator, Term};

/// Tells whether the runtime has a predicate of this name in Rust: with this arity, or with any.
pub type IsNative = fn(&str, Option<usize>) -> bool;

/// Whether the runtime or the standard library defines this predicate.
pub(crate) fn is_system(is_native: IsNative, name: &str, arity: usize) -> bool {
    is_native(name, Some(arity))
        || is_reserved(name, arity) && name != ":-"
        || library::standard().predicates.contains_key(&Indicator::new(name.to_owned(), arity))
}

/// An argument that its predicate calls.
#[derive(Clone, Copy, Debug)]
pub struct Closure<'t> {
    /// The argument.
    pub term: &'t Term,
    /// How many arguments the call adds to it.
    pub extra: usize,
}

/// What `goal` calls, from left to right, if the system defines it and it gets `extra` more
/// arguments. A grammar body counts as its nonterminals and goals, and a lambda as its body.
pub fn closures(goal: &Term, extra: usize) -> Vec<Closure<'_>> {
    let Some((name, args)) = goal.functor() else { return Vec::new() };
    let arity = args.len() + extra;
    let Some(called) = MetaPredicate::find(name, arity) else { return Vec::new() };

    if name == "phrase" {
        return args.first().map(grammar_closures).unwrap_or_default();
    }
    let extra = added_by(called, goal, arity).unwrap_or(0);
    let terms = called.positions.iter().filter_map(|&at| args.get(at));
    terms.map(|term| Closure { term, extra }).collect()
}

/// How many arguments `goal` adds to its closures when it has `arity` itself, if that is known.
pub(super) fn added_by(called: &MetaPredicate, goal: &Term, arity: usize) -> Option<usize> {
    match goal.functor()? {
        (">>", args) => Some(called.added(arity).saturating_sub(parameter_count(args.first()?)?)),
        ("apply", args) => Some(args.get(1)?.as_list()?.len()),
        _ => Some(called.added(arity)),
    }
}

/// How many parameters stand before a lambda's `>>`.
fn parameter_count(head: &Term) -> Option<usize> {
    let parameters = match head.functor() {
        Some(("/", [_free, parameters])) => parameters,
        _ => head,
    };
    Some(parameters.as_list()?.len())
}

fn grammar_closures(body: &Term) -> Vec<Closure<'_>> {
    let (mut found, mut pending) = (Vec::new(), vec![body]);
    while let Some(term) = pending.pop() {
        match term.functor() {
            Some(("," | ";" | "|" | "->" | "*->", parts @ [_, _]) | (r"\+", parts @ [_])) => {
                pending.extend(parts.iter().rev());
            }
            Some(("{}", [term])) => found.push(Closure { term, extra: 0 }),
            Some(("!", [])) => {}
            _ if term.as_list().is_some() => {}
            _ => found.push(Closure { term, extra: 2 }),
        }
    }
    found
}
