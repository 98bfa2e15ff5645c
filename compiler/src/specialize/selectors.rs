//! Which arguments hold text that a predicate interprets.
//!
//! Knowing the principal functor of such an argument is what removes a layer of interpretation,
//! so it is never generalized away, and a choice that produces it is unfolded.

use rustc_hash::{FxHashMap, FxHashSet};

use super::code::{Goal, each_goal};
use super::program::{Callee, ProcedureId, Program};
use super::terms::{Functor, Id, Terms};

/// How an argument decides what is done, from the least evidence to the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Selector {
    None,
    /// It is matched against something. This is data, not text.
    Scanned,
    /// It is matched against several functors, not just against list cells and constants.
    Matched,
    /// It is taken apart by a built-in, or as a conjunction of goals.
    Inspected,
    /// It is called.
    Called,
}

/// The argument of a built-in that is a selector, if one is.
pub(super) fn of_builtin(name: &str, arity: usize) -> Option<(usize, Selector)> {
    match (name, arity) {
        ("call", 1..) | ("$call_system", 1) => Some((0, Selector::Called)),
        ("functor", 3) | ("=.." | "clause", 2) | ("$grammar_body", _) => {
            Some((0, Selector::Inspected))
        }
        _ if takes_name(name, arity) => Some((0, Selector::Inspected)),
        _ => None,
    }
}

/// Whether a built-in's first argument is a name of which it makes an instance.
pub(super) fn takes_name(name: &str, arity: usize) -> bool {
    matches!(
        (name, arity),
        ("clause_instance" | "formula_instance" | "atom_instance" | "term_instance", 2)
            | ("$instance", 3)
    )
}

type Argument = (ProcedureId, usize);

/// Sets the selectors of every procedure.
pub(super) fn find(program: &mut Program, terms: &mut Terms) {
    let conjunction = Functor::Named(terms.symbol(","), 2);
    let terms = &*terms;
    let mut found: Vec<(Argument, Selector)> = Vec::new();
    let mut passed_from: FxHashMap<Argument, Vec<Argument>> = FxHashMap::default();
    for (id, procedure) in program.procedures.iter().enumerate() {
        let mut matched = vec![FxHashSet::default(); procedure.indicator.arity];
        for rule in procedure.rules.iter() {
            let parameters = terms.args(rule.head);
            let position = |arg: Id| parameters.iter().position(|&p| p == arg && p.is_var());
            for (functors, &parameter) in matched.iter_mut().zip(parameters.iter()) {
                functors
                    .extend(terms.functor(parameter).map(|f| (f, is_structure(terms, parameter))));
            }
            each_goal(&rule.body, &mut |goal| {
                if let Goal::Unify { pairs, .. } = goal
                    && let (Some(at), Some(functor)) =
                        (position(pairs[0].0), terms.functor(pairs[0].1))
                {
                    matched[at].insert((functor, is_structure(terms, pairs[0].1)));
                }
                let &Goal::Call(goal, scope) = goal else { return };
                let Some((name, args)) = terms.view(goal) else { return };
                if let Callee::Static(callee) = program.callee(terms, goal, scope) {
                    for (to, &arg) in args.iter().enumerate() {
                        let from = position(arg).map(|from| (id, from));
                        passed_from.entry((callee, to)).or_default().extend(from);
                    }
                } else if let Some((at, selector)) = of_builtin(name, args.len()) {
                    found.extend(position(args[at]).map(|from| ((id, from), selector)));
                }
            });
        }
        let dispatches = |functors: &FxHashSet<(Functor, bool)>| {
            functors.len() > 1 && functors.iter().any(|(_, is_structure)| *is_structure)
        };
        for (at, functors) in
            matched.iter().enumerate().filter(|(_, functors)| !functors.is_empty())
        {
            let selector = match dispatches(functors) {
                _ if functors.contains(&(conjunction, true)) => Selector::Inspected,
                true => Selector::Matched,
                false => Selector::Scanned,
            };
            found.push(((id, at), selector));
        }
    }
    while let Some((argument @ (id, at), selector)) = found.pop() {
        let known = &mut program.procedures[id].selectors[at];
        if *known < selector {
            *known = selector;
            found.extend(
                passed_from.get(&argument).into_iter().flatten().map(|&from| (from, selector)),
            );
        }
    }
}

fn is_structure(terms: &Terms, term: Id) -> bool {
    terms.is_compound(term) && !terms.is_cons(term)
}
