//! What the goals of a source refer to, and which of their arguments they call in turn.

use super::{is_reserved, library};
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
    let length = |list: Option<&Term>| Some(list?.as_list()?.len());
    let (positions, extra): (&[usize], usize) = match (name, args.len() + extra) {
        ("phrase", 2 | 3) => return args.first().map(grammar_closures).unwrap_or_default(),
        (">>", arity @ 2..) => {
            let parameters = args.first().map(|head| match head.functor() {
                Some(("/", [_free, parameters])) => parameters,
                _ => head,
            });
            (&[1], length(parameters).map_or(0, |taken| (arity - 2).saturating_sub(taken)))
        }
        ("apply", 2) => (&[0], length(args.get(1)).unwrap_or(0)),
        (name, arity) => called_positions(name, arity),
    };
    positions.iter().filter_map(|&at| args.get(at)).map(|term| Closure { term, extra }).collect()
}

/// The positions of the arguments that a system predicate calls, and how many arguments it adds.
fn called_positions(name: &str, arity: usize) -> (&'static [usize], usize) {
    match (name, arity) {
        (r"\+" | "not" | "once" | "ignore" | "assertion" | "time", 1)
        | ("$call_system" | "$main", 1)
        | ("call_nth", 2) => (&[0], 0),
        ("," | ";" | "->" | "*->" | "forall" | "call_cleanup", 2) => (&[0, 1], 0),
        ("catch", 3) => (&[0, 2], 0),
        ("setup_call_cleanup", 3) => (&[0, 1, 2], 0),
        ("freeze" | "when" | "$freeze" | "$when" | "^" | ":", 2)
        | ("limit" | "offset" | "with_output_to", 2)
        | ("findall" | "bagof" | "setof" | "aggregate" | "aggregate_all", 3)
        | ("findall", 4) => (&[1], 0),
        ("aggregate_all", 4) => (&[2], 0),
        ("call", 1..) | ("maplist" | "foldl" | "scanl" | "map_assoc", 2..) => (&[0], arity - 1),
        ("include" | "exclude", 3) | ("partition", 4) => (&[0], 1),
        ("convlist" | "map_list_to_pairs", 3) | ("partition", 5) => (&[0], 2),
        ("predsort", 3) => (&[0], 3),
        _ => (&[], 0),
    }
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
