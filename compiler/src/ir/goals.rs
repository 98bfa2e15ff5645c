//! From a clause body to goals.

use demolog_runtime::builtins;
use demolog_runtime::source::{Clause, Place};
use demolog_runtime::term::{Indicator, Term};

use super::lower::{Demand, Lowering};
use super::{Callee, Choice, Goal, Var};

/// A control construct nested deeper than this becomes a predicate of its own, so that no later
/// pass, nor rustc, recurses without bound.
const DEEPEST: usize = 12;
/// The name of each such predicate.
pub(super) const OUTLINED: &str = "$nested";

#[derive(Clone, Copy)]
pub(super) struct Scope {
    /// The barrier that `!` cuts to.
    pub(super) cut: Var,
    pub(super) depth: usize,
}

pub(super) fn conjuncts(body: &Term) -> Vec<&Term> {
    let (mut goals, mut later) = (Vec::new(), vec![body]);
    while let Some(goal) = later.pop() {
        match goal.functor() {
            Some((",", [first, second])) => later.extend([second, first]),
            Some(("true", [])) => {}
            _ => goals.push(goal),
        }
    }
    goals
}

/// The goals of a body that are no conjunction, disjunction or conditional, each with whether a
/// cut there would reach outside the body.
fn leaves(body: &Term) -> impl Iterator<Item = (&Term, bool)> {
    let mut later = vec![(body, true)];
    std::iter::from_fn(move || {
        loop {
            let (goal, transparent) = later.pop()?;
            match goal.functor() {
                Some(("," | ";", [first, second])) => {
                    later.extend([(first, transparent), (second, transparent)])
                }
                Some(("->" | "*->", [condition, then])) => {
                    later.extend([(condition, false), (then, transparent)])
                }
                _ => return Some((goal, transparent)),
            }
        }
    })
}

fn cuts(body: &Term) -> bool {
    leaves(body).any(|(goal, transparent)| transparent && goal.as_atom() == Some("!"))
}

fn primitive<const N: usize>(name: &str, arguments: [Term; N]) -> Goal {
    Goal::Builtin(
        builtins::lookup(name, N).expect("the runtime has this primitive"),
        arguments.into(),
    )
}

impl Lowering<'_> {
    /// `demand` is what the caller will make of the whole body.
    pub(super) fn conjunction(
        &mut self,
        body: &Term,
        scope: Scope,
        demand: Demand,
        goals: &mut Vec<Goal>,
    ) {
        let parts = conjuncts(body);
        for (position, goal) in parts.iter().enumerate() {
            let demand = match parts.get(position + 1) {
                Some(next) if next.as_atom() == Some("!") => Demand::First,
                Some(_) => Demand::All,
                None => demand,
            };
            self.goal(goal, scope, demand, goals);
        }
    }

    fn goal(&mut self, goal: &Term, scope: Scope, demand: Demand, goals: &mut Vec<Goal>) {
        let inner = Scope { depth: scope.depth + 1, ..scope };
        let checked = self.source.occurs_check == Some(true);
        let lowered = match goal.functor() {
            None => Goal::CallClosure(vec![goal.clone()]),
            Some(("!", [])) => return cut(scope.cut, goals),
            Some(("fail" | "false", [])) => Goal::Fail,
            Some(("=", [left, right])) => return self.equation(left, right, checked, goals),
            Some(("unify_with_occurs_check", [left, right])) => {
                return self.equation(left, right, true, goals);
            }
            Some(("$unify", [left, right])) => {
                return self.equation(left, right, self.source.occurs_check != Some(false), goals);
            }
            Some((r"\=", [left, right])) => {
                let negation = self.negation(&Term::compound("=", goal.args().to_vec()), inner);
                Goal::Differ([left.clone(), right.clone()], negation)
            }
            Some(
                (";" | "->" | "*->", [_, _]) | (r"\+", [_]) | ("catch" | "findall", [_, _, _]),
            ) if scope.depth >= DEEPEST => self.outline(goal, scope),
            Some((";" | "->" | "*->", [_, _])) => Goal::Choice(self.branches(goal, inner, demand)),
            Some((r"\+", [negated])) => Goal::Choice(self.negation(negated, inner)),
            Some(("catch", [guarded, catcher, recovery])) => {
                self.catch(guarded, catcher, recovery, inner)
            }
            Some(("findall", [solution, generator, list])) => {
                return self.findall(solution, generator, list, inner, goals);
            }
            Some(("call", closure @ [_, ..])) => Goal::CallClosure(closure.to_vec()),
            Some((":", [module, inner]))
                if module.as_atom() == Some("system") && inner.functor().is_some() =>
            {
                builtin(inner).unwrap_or_else(|| Goal::CallNamed {
                    goal: Term::compound("$call_system", [inner.clone()]),
                    callee: Callee::Unknown,
                })
            }
            Some((name, arguments)) => match (self.user_call(goal, demand), name, arguments) {
                (Some(call), ..) => call,
                (_, "freeze", [variable, delayed]) => self.freeze(variable, delayed),
                _ => builtin(goal).unwrap_or_else(|| Goal::CallNamed {
                    goal: goal.clone(),
                    callee: Callee::Unknown,
                }),
            },
        };
        goals.push(lowered);
    }

    /// Takes both sides apart as far as they are known.
    pub(super) fn equation(
        &mut self,
        left: &Term,
        right: &Term,
        checked: bool,
        goals: &mut Vec<Goal>,
    ) {
        let mut later = vec![(left, right)];
        while let Some(pair) = later.pop() {
            match pair {
                (Term::Var(left), Term::Var(right)) if left == right => {}
                (&Term::Var(left), right) | (right, &Term::Var(left)) => {
                    goals.push(Goal::Unify { left, right: right.clone(), checked })
                }
                (left @ Term::Compound(_), right) if left.indicator() == right.indicator() => {
                    later.extend(left.args().iter().zip(right.args()).rev());
                }
                (left, right) if left.args().is_empty() && left == right => {}
                _ => {
                    // Nothing that was bound on the way may wake.
                    let variable = self.new_variable();
                    let clash = [Term::Int(0), Term::Int(1)].map(|right| Goal::Unify {
                        left: variable,
                        right,
                        checked,
                    });
                    return goals.extend(clash);
                }
            }
        }
    }

    /// A chain of disjunctions and conditionals.
    fn branches(&mut self, chain: &Term, scope: Scope, demand: Demand) -> Choice {
        let barrier = self.new_barrier();
        let mut alternatives = Vec::new();
        let mut rest = Some(chain);
        while let Some(whole) = rest {
            let (branch, others) = match whole.functor() {
                Some((";", [branch, others])) => (branch, Some(others)),
                _ => (whole, None),
            };
            let mut goals = Vec::new();
            rest = others;
            match branch.functor() {
                Some(("->", [condition, then])) => {
                    self.opaque(condition, scope, Demand::First, &mut goals);
                    cut(barrier, &mut goals);
                    self.conjunction(then, scope, demand, &mut goals);
                }
                Some(("*->", [condition, then])) => {
                    goals.push(self.soft_conditional(condition, then, rest.take(), scope, demand));
                }
                _ => self.conjunction(branch, scope, demand, &mut goals),
            }
            alternatives.push(goals);
        }
        self.choice(barrier, alternatives)
    }

    fn soft_conditional(
        &mut self,
        condition: &Term,
        then: &Term,
        otherwise: Option<&Term>,
        scope: Scope,
        demand: Demand,
    ) -> Goal {
        let scope = Scope { depth: scope.depth + 1, ..scope };
        let choice_point = Term::Var(self.new_variable());
        let mut first = vec![primitive("prolog_current_choice", [choice_point.clone()])];
        self.opaque(condition, scope, Demand::All, &mut first);
        first.push(primitive("$soft_cut", [choice_point]));
        self.conjunction(then, scope, demand, &mut first);
        let mut second = Vec::new();
        self.conjunction(otherwise.unwrap_or(&Term::atom("fail")), scope, demand, &mut second);
        Goal::Choice(Choice {
            barrier: self.new_barrier(),
            alternatives: vec![first, second],
            pinned: true,
        })
    }

    /// A goal that runs as `call/1` would run it: its cuts are its own.
    fn opaque(&mut self, goal: &Term, scope: Scope, demand: Demand, goals: &mut Vec<Goal>) {
        if leaves(goal).any(|(leaf, _)| {
            matches!(leaf, Term::Int(_) | Term::Float(_)) || leaf.is_reserved_constant()
        }) {
            return goals.push(Goal::CallClosure(vec![goal.clone()]));
        }
        if !cuts(goal) {
            return self.conjunction(goal, scope, demand, goals);
        }
        let (barrier, mut inner) = (self.new_barrier(), Vec::new());
        self.conjunction(goal, Scope { cut: barrier, depth: scope.depth + 1 }, demand, &mut inner);
        goals.push(Goal::Choice(self.choice(barrier, vec![inner])));
    }

    fn negation(&mut self, negated: &Term, scope: Scope) -> Choice {
        let (barrier, mut goals) = (self.new_barrier(), Vec::new());
        self.opaque(negated, scope, Demand::First, &mut goals);
        cut(barrier, &mut goals);
        goals.push(Goal::Fail);
        self.choice(barrier, vec![goals, Vec::new()])
    }

    fn catch(&mut self, guarded: &Term, catcher: &Term, recovery: &Term, scope: Scope) -> Goal {
        let outer = Term::Var(self.new_variable());
        let mut first = vec![primitive("$catch", [outer.clone()])];
        self.opaque(guarded, scope, Demand::All, &mut first);
        first.push(primitive("$end_catch", [outer]));
        let mut second = vec![primitive("$caught", [catcher.clone()])];
        self.opaque(recovery, scope, Demand::All, &mut second);
        Goal::Choice(Choice {
            barrier: self.new_barrier(),
            alternatives: vec![first, second],
            pinned: true,
        })
    }

    fn findall(
        &mut self,
        solution: &Term,
        generator: &Term,
        list: &Term,
        scope: Scope,
        goals: &mut Vec<Goal>,
    ) {
        let bag = Term::Var(self.new_variable());
        goals.push(primitive("$bag", [list.clone(), bag.clone()]));
        let mut collect = Vec::new();
        self.opaque(generator, scope, Demand::All, &mut collect);
        collect.extend([primitive("$add", [solution.clone(), bag.clone()]), Goal::Fail]);
        let alternatives = vec![collect, vec![primitive("$end_bag", [list.clone(), bag])]];
        goals.push(Goal::Choice(Choice {
            barrier: self.new_barrier(),
            alternatives,
            pinned: true,
        }));
    }

    fn freeze(&mut self, variable: &Term, delayed: &Term) -> Goal {
        let barrier = self.new_barrier();
        let suspend = vec![
            primitive("var", [variable.clone()]),
            Goal::Cut(barrier),
            primitive("$freeze", [variable.clone(), delayed.clone()]),
        ];
        Goal::Choice(
            self.choice(barrier, vec![suspend, vec![Goal::CallClosure(vec![delayed.clone()])]]),
        )
    }

    /// Moves a control construct to a predicate of its own, which is given the barrier to cut to.
    fn outline(&mut self, goal: &Term, scope: Scope) -> Goal {
        use demolog_runtime::term::Plan;
        let barrier = Term::Var(scope.cut);
        let Ok(body) = goal.transform(true, |part, transparent| {
            Ok::<_, std::convert::Infallible>(match part.functor() {
                Some(("!", [])) if transparent => {
                    Plan::Done(Term::compound("prolog_cut_to", [barrier.clone()]))
                }
                Some(("," | ";", [_, _])) if transparent => Plan::descend(part, true),
                Some((name @ ("->" | "*->"), [condition, then])) if transparent => Plan::Build(
                    name.to_owned().into(),
                    vec![(condition.clone(), false), (then.clone(), true)],
                ),
                _ => Plan::Done(part.clone()),
            })
        });
        let arguments: Vec<Term> = body.variables().into_iter().map(Term::Var).collect();
        let head = Term::compound(OUTLINED, arguments.clone());
        let clause = Clause { head, body, names: Vec::new(), place: Place::default() };
        Goal::Call(
            self.add(Indicator::new(OUTLINED, arguments.len()), vec![clause], Demand::All),
            arguments,
        )
    }
}

fn builtin(goal: &Term) -> Option<Goal> {
    let (name, arguments) = goal.functor()?;
    Some(Goal::Builtin(builtins::lookup(name, arguments.len())?, arguments.to_vec()))
}

/// Adds a cut. A choice just before it can have only one solution, and is told so.
fn cut(barrier: Var, goals: &mut Vec<Goal>) {
    if let Some(Goal::Choice(choice)) =
        goals.last_mut().filter(|goal| !matches!(goal, Goal::Choice(Choice { pinned: true, .. })))
    {
        for alternative in &mut choice.alternatives {
            cut(choice.barrier, alternative);
        }
    }
    goals.push(Goal::Cut(barrier));
}
