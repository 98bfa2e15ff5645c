//! The parts of a body, and which variables each has to itself.
//!
//! Programs use one name in two branches, or in two calls of `findall/3`, for unrelated values.

use rustc_hash::FxHashMap;

use crate::term::Term;

/// The scope of the head, and of the goals that always run.
pub(super) const CLAUSE: usize = 0;

/// Where a variable's bindings can be seen.
#[derive(Clone, Copy, PartialEq)]
enum Reach {
    /// Only in goals that undo them.
    Hidden,
    /// In the branches of the disjunction with this number.
    Branches(usize),
    Clause,
}

pub(super) struct Scopes<'t> {
    /// Each goal of the body and each branch of its disjunctions, with its scope.
    pub goals: Vec<(&'t Term, usize)>,
    reach: FxHashMap<u32, Reach>,
}

impl<'t> Scopes<'t> {
    pub fn new(head: &Term, body: &'t Term) -> Scopes<'t> {
        let mut scopes = Scopes { goals: Vec::new(), reach: FxHashMap::default() };
        scopes.note(head, Reach::Clause);
        for goal in operands(body, ",") {
            let own = scopes.goals.len() + 1;
            match goal.functor() {
                Some((";" | "->" | "*->", [_, _])) => {
                    scopes.note(goal, Reach::Branches(own));
                    scopes.goals.extend(operands(goal, ";").into_iter().zip(own..));
                    continue;
                }
                Some((r"\+" | "not", [_]) | ("forall", [_, _])) => scopes.note(goal, Reach::Hidden),
                Some(("findall" | "aggregate_all", [_, _, result])) => {
                    scopes.note(result, Reach::Clause);
                    scopes.note(goal, Reach::Hidden);
                }
                Some((_, [lambda, rest @ ..])) if matches!(lambda.functor(), Some((">>", _))) => {
                    rest.iter().for_each(|argument| scopes.note(argument, Reach::Clause));
                    scopes.note(lambda, Reach::Hidden);
                }
                _ => {
                    scopes.note(goal, Reach::Clause);
                    scopes.goals.push((goal, CLAUSE));
                    continue;
                }
            }
            scopes.goals.push((goal, own));
        }
        scopes
    }

    fn note(&mut self, term: &Term, reach: Reach) {
        for variable in term.occurrences() {
            let old = self.reach.entry(variable).or_insert(reach);
            if *old != reach {
                *old = Reach::Clause;
            }
        }
    }

    /// What identifies a variable that occurs in `scope`.
    pub fn identify(&self, variable: u32, scope: usize) -> (u32, usize) {
        (variable, if self.reach.get(&variable) == Some(&Reach::Clause) { CLAUSE } else { scope })
    }
}

/// The operands of a chain of one operator, from left to right.
fn operands<'t>(chain: &'t Term, operator: &str) -> Vec<&'t Term> {
    let (mut found, mut later) = (Vec::new(), vec![chain]);
    while let Some(term) = later.pop() {
        match term.functor() {
            Some((name, [first, rest])) if name == operator => later.extend([rest, first]),
            _ => found.push(term),
        }
    }
    found
}
