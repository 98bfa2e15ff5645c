//! Predicates that are functions by structural recursion.

use demolog_runtime::builtins::{self, Criterion};
use rustc_hash::FxHashSet;

use super::{Callee, ProcedureId, Program, Rule};
use crate::specialize::code::{Goal, Scope};
use crate::specialize::terms::{Id, Terms, Var};
use crate::specialize::thresholds::MOST_FUSED;

/// Whether a goal raises an error unless its operands are known, and then has one outcome.
pub fn is_arithmetic(terms: &Terms, goal: Id) -> bool {
    let Some((name, [_, _])) = terms.view(goal) else { return false };
    let criterion = builtins::lookup(name, 2).and_then(|builtin| builtin.facts.criterion);
    name == "is" || matches!(criterion, Some(Criterion::Values(_)))
}

impl Program<'_> {
    /// The argument by whose functor a predicate selects its clause, if it calls itself on parts of
    /// that, and otherwise only unifies and computes.
    pub fn function_argument(&self, terms: &Terms, id: ProcedureId) -> Option<usize> {
        let procedure = &self.procedures[id];
        if procedure.is_facts || procedure.hint.is_some() || procedure.rules.len() > 2 * MOST_FUSED
        {
            return None;
        }
        (0..procedure.indicator.arity).find(|&position| {
            let mut functors = FxHashSet::default();
            let mut recurses = false;
            let fits = procedure.rules.iter().all(|rule| {
                let pattern = terms.args(rule.head)[position];
                terms.functor(pattern).is_some_and(|functor| functors.insert(functor))
                    && self.is_structural(terms, (id, position), pattern, &rule.body, &mut recurses)
            });
            fits && recurses
        })
    }

    fn is_structural(
        &self,
        terms: &Terms,
        (id, position): (ProcedureId, usize),
        pattern: Id,
        body: &[Goal],
        recurses: &mut bool,
    ) -> bool {
        body.iter().enumerate().all(|(at, goal)| match goal {
            &Goal::Call(goal, scope) if self.callee(terms, goal, scope) == Callee::Static(id) => {
                *recurses = true;
                self.callee(terms, goal, Scope::User) == Callee::Static(id)
                    && terms.args(goal)[position]
                        .as_var()
                        .is_some_and(|part| terms.mentions(pattern, part))
            }
            &Goal::Call(goal, _) => is_arithmetic(terms, goal),
            Goal::Unify { .. } | Goal::Mark(_) => true,
            Goal::Or { alternatives, .. } => {
                let own = at.checked_sub(1).map(|before| &body[before]);
                conditional(terms, own, alternatives).is_some_and(|branches| {
                    let mut branches = branches.into_iter();
                    branches.all(|branch| {
                        self.is_structural(terms, (id, position), pattern, branch, recurses)
                    })
                })
            }
            _ => false,
        })
    }

    /// Whether a function leaves all its arguments ground, if these are on entry. Nothing that it
    /// evaluates or traverses is then unbound either.
    pub fn grounds_all(
        &self,
        terms: &Terms,
        id: ProcedureId,
        is_input: Vec<bool>,
        assumed: &mut FxHashSet<Vec<bool>>,
    ) -> bool {
        if !assumed.insert(is_input.clone()) {
            return true;
        }
        self.procedures[id].rules.iter().all(|Rule { head, body, .. }| {
            let mut ground = FxHashSet::default();
            for (&arg, _) in terms.args(*head).iter().zip(&is_input).filter(|(_, own)| **own) {
                terms.each_var(arg, &mut |variable| _ = ground.insert(variable));
            }
            self.grounds(terms, id, body, &mut ground, assumed) && is_ground(terms, *head, &ground)
        })
    }

    fn grounds(
        &self,
        terms: &Terms,
        id: ProcedureId,
        body: &[Goal],
        ground: &mut FxHashSet<Var>,
        assumed: &mut FxHashSet<Vec<bool>>,
    ) -> bool {
        let mut equations = Vec::new();
        for goal in body {
            match goal {
                &Goal::Call(goal, _) => {
                    let known =
                        terms.args(goal).iter().map(|&arg| is_ground(terms, arg, ground)).collect();
                    let is_sound = match terms.view(goal) {
                        Some(("is", &[_, expression])) => is_ground(terms, expression, ground),
                        _ if is_arithmetic(terms, goal) => is_ground(terms, goal, ground),
                        _ => self.grounds_all(terms, id, known, assumed),
                    };
                    if !is_sound {
                        return false;
                    }
                    terms.each_var(goal, &mut |variable| _ = ground.insert(variable));
                }
                Goal::Unify { pairs, .. } => {
                    equations.extend(pairs.iter().flat_map(|&(a, b)| [(a, b), (b, a)]))
                }
                Goal::Or { alternatives, .. } => {
                    let mut common: Option<FxHashSet<Var>> = None;
                    for alternative in alternatives {
                        let mut own = ground.clone();
                        if !self.grounds(terms, id, alternative, &mut own, assumed) {
                            return false;
                        }
                        common = Some(common.map_or(own.clone(), |common| &common & &own));
                    }
                    ground.extend(common.into_iter().flatten());
                }
                _ => {}
            }
            for &(known, other) in &equations {
                if is_ground(terms, known, ground) {
                    terms.each_var(other, &mut |variable| _ = ground.insert(variable));
                }
            }
        }
        true
    }
}

/// The two branches of an if-then-else whose condition is arithmetic.
fn conditional<'g>(
    terms: &Terms,
    mark: Option<&Goal>,
    alternatives: &'g [Vec<Goal>],
) -> Option<[&'g [Goal]; 2]> {
    let (&Goal::Mark(barrier), [first, otherwise]) = (mark?, alternatives) else { return None };
    let cut = first.iter().position(|goal| *goal == Goal::Cut(barrier))?;
    let is_test = |goal: &Goal| match *goal {
        Goal::Call(test, _) => {
            is_arithmetic(terms, test) && !matches!(terms.view(test), Some(("is", _)))
        }
        _ => matches!(goal, Goal::Mark(_)),
    };
    first[..cut].iter().all(is_test).then_some([&first[cut + 1..], otherwise])
}

fn is_ground(terms: &Terms, term: Id, ground: &FxHashSet<Var>) -> bool {
    let mut all = true;
    terms.each_var(term, &mut |variable| all &= ground.contains(&variable));
    all
}
