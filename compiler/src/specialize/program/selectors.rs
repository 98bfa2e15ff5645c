//! Which arguments hold text that a predicate interprets.
//!
//! Knowing the principal functor of such an argument is what removes a layer of interpretation,
//! so it is never generalized away, and a choice that produces it is unfolded.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Callee, ProcedureId, Program, Rule};
use crate::specialize::code::{Goal, each_goal};
use crate::specialize::terms::{Functor, Id, Terms};

/// How an argument decides what is done, from the least evidence to the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Selector {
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
pub fn of_builtin(name: &str, arity: usize) -> Option<(usize, Selector)> {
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
pub fn takes_name(name: &str, arity: usize) -> bool {
    matches!(
        (name, arity),
        ("clause_instance" | "formula_instance" | "atom_instance" | "term_instance", 2)
            | ("$instance", 3)
    )
}

type Argument = (ProcedureId, usize);

/// Sets the selectors of every procedure. An argument that is passed on as a selector is one too.
pub fn find(program: &mut Program, terms: &mut Terms) {
    let conjunction = Functor::Named(terms.symbol(","), 2);
    let mut evidence = Evidence::default();
    for id in 0..program.procedures.len() {
        evidence.add_calls(program, terms, id);
        evidence.add_patterns(program, terms, id, conjunction);
    }

    let Evidence { mut found, passed_from } = evidence;
    while let Some((argument @ (id, at), selector)) = found.pop() {
        let known = &mut program.procedures[id].selectors[at];
        if *known < selector {
            *known = selector;
            let sources = passed_from.get(&argument).into_iter().flatten();
            found.extend(sources.map(|&from| (from, selector)));
        }
    }
}

impl Program<'_> {
    /// Whether a procedure hands an argument to a goal that gives it text: it fetches by it.
    pub fn fetches_by(&self, terms: &Terms, id: ProcedureId, position: usize) -> bool {
        self.procedures[id].rules.iter().any(|rule| {
            let (head, mut fetches) = (terms.args(rule.head), false);
            let (mut fetched, counter) = (Vec::new(), head[position]);
            each_goal(&rule.body, &mut |goal| {
                let &Goal::Call(goal, scope) = goal else { return };
                let Callee::Static(callee) = self.callee(terms, goal, scope) else { return };
                let args = terms.args(goal);
                let mut selectors = args.iter().zip(&self.procedures[callee].selectors);
                fetches |=
                    selectors.any(|(arg, &own)| own > Selector::None && fetched.contains(arg));

                if counter.as_var().is_some_and(|counter| terms.mentions(goal, counter)) {
                    terms.each_var(goal, &mut |own| fetched.push(Id::var(own)));
                    fetched.retain(|own| !head.contains(own));
                }
            });
            fetches
        })
    }
}

/// What each procedure's own clauses show.
#[derive(Default)]
struct Evidence {
    found: Vec<(Argument, Selector)>,
    passed_from: FxHashMap<Argument, Vec<Argument>>,
}

impl Evidence {
    /// Notes where a procedure hands its arguments on.
    fn add_calls(&mut self, program: &Program, terms: &Terms, id: ProcedureId) {
        for rule in program.procedures[id].rules.iter() {
            let own = |arg: Id| match terms.view(arg) {
                Some(("call", &[closure, ..])) => Some((id, parameter_of(terms, rule, closure)?)),
                _ => Some((id, parameter_of(terms, rule, arg)?)),
            };
            each_goal(&rule.body, &mut |goal| {
                let &Goal::Call(goal, scope) = goal else { return };
                let Some((name, args)) = terms.view(goal) else { return };
                if let Callee::Static(callee) = program.callee(terms, goal, scope) {
                    for (to, &arg) in args.iter().enumerate() {
                        self.passed_from.entry((callee, to)).or_default().extend(own(arg));
                    }
                } else if let Some((at, selector)) = of_builtin(name, args.len()) {
                    self.found.extend(own(args[at]).zip(Some(selector)));
                }
            });
        }
    }

    /// Notes what a procedure matches its arguments against, in heads and in equations.
    fn add_patterns(
        &mut self,
        program: &Program,
        terms: &Terms,
        id: ProcedureId,
        conjunction: Functor,
    ) {
        let procedure = &program.procedures[id];
        let pattern = |term: Id| Some((terms.functor(term)?, is_structure(terms, term)));
        let mut matched = vec![FxHashSet::default(); procedure.indicator.arity];
        for rule in procedure.rules.iter() {
            for (functors, &parameter) in matched.iter_mut().zip(terms.args(rule.head).iter()) {
                functors.extend(pattern(parameter));
            }
            each_goal(&rule.body, &mut |goal| {
                if let Goal::Unify { pairs, .. } = goal
                    && let Some(at) = parameter_of(terms, rule, pairs[0].0)
                {
                    matched[at].extend(pattern(pairs[0].1));
                }
            });
        }

        for (at, functors) in
            matched.iter().enumerate().filter(|(_, functors)| !functors.is_empty())
        {
            let selector = if functors.contains(&(conjunction, true)) {
                Selector::Inspected
            } else if functors.len() > 1 && functors.iter().any(|(_, is_structure)| *is_structure) {
                Selector::Matched
            } else {
                Selector::Scanned
            };
            self.found.push(((id, at), selector));
        }
    }
}

/// The argument of a clause's head that a variable is.
fn parameter_of(terms: &Terms, rule: &Rule, variable: Id) -> Option<usize> {
    terms.args(rule.head).iter().position(|&parameter| parameter == variable && parameter.is_var())
}

fn is_structure(terms: &Terms, term: Id) -> bool {
    terms.is_compound(term) && !terms.is_cons(term)
}
