//! From residual predicates to choices.

use std::collections::VecDeque;

use demolog_runtime::builtins;
use demolog_runtime::source::{Clause, Entry, Source};
use demolog_runtime::term::{Atom, Indicator, Term};
use rustc_hash::FxHashMap;

use super::goals::{OUTLINED, Scope, conjuncts};
use super::{Callee, Choice, Goal, MOST_ALTERNATIVES, Predicate, PredicateId, Program, Var};
use crate::residual::Residual;

/// Barriers are numbered from here, clear of any clause's variables.
const FIRST_BARRIER: Var = 1 << 30;

/// How many solutions a caller can use.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Demand {
    All,
    /// A cut follows the call.
    First,
}

pub(super) struct Lowering<'p> {
    pub(super) source: &'p Source,
    residual: &'p Residual,
    numbers: FxHashMap<(Indicator, Demand), PredicateId>,
    /// The predicates that have a number and are still to be lowered.
    waiting: VecDeque<(Indicator, Vec<Clause>, Demand)>,
    count: usize,
    /// The run-time name of each predicate that has turned out to be a table, or not to be one.
    table_names: FxHashMap<Indicator, Option<Indicator>>,
    tables: Vec<(Indicator, Vec<Clause>)>,
    next_barrier: Var,
    /// The next free variable of the predicate being lowered, and the names of the others.
    next_variable: Var,
    names: FxHashMap<Var, Atom>,
}

/// Lowers the predicates that the entries of `residual` reach.
pub fn lower(source: &Source, residual: &Residual) -> Program {
    let mut lowering = Lowering {
        source,
        residual,
        numbers: FxHashMap::default(),
        waiting: VecDeque::new(),
        count: 0,
        table_names: FxHashMap::default(),
        tables: Vec::new(),
        next_barrier: FIRST_BARRIER,
        next_variable: 0,
        names: FxHashMap::default(),
    };
    let entries =
        residual.entries.iter().filter(|entry| is_worth_an_entry(source, entry)).map(|entry| {
            let goal =
                Term::compound(&entry.name, (0..).map(Term::Var).take(entry.parameters.len()));
            let call = lowering
                .user_call(&goal, Demand::All)
                .unwrap_or(Goal::CallNamed { goal, callee: Callee::Unknown });
            (entry.clone(), call)
        });
    let entries = entries.collect();
    let mut predicates = Vec::new();
    while let Some((indicator, mut clauses, demand)) = lowering.waiting.pop_front() {
        super::names::restore(source, &indicator, &mut clauses);
        lowering.next_variable = indicator.arity as Var;
        let body = lowering.predicate(&clauses, demand);
        predicates.push(Predicate {
            is_outlined: &*indicator.name == OUTLINED,
            indicator,
            clauses,
            body,
            names: std::mem::take(&mut lowering.names),
        });
    }
    Program {
        predicates,
        tables: lowering.tables,
        entries,
        occurs_check: source.occurs_check == Some(true),
        is_library: residual.is_library,
    }
}

/// Facts that only clauses of run time may call are found as quickly in their table.
fn is_worth_an_entry(source: &Source, entry: &Entry) -> bool {
    let predicate = entry.indicator();
    source.entries.is_empty()
        || source.entries.iter().any(|declared| declared.indicator() == predicate)
        || !source.predicates.get(&predicate).is_some_and(|own| own.clauses.iter().all(is_fact))
}

/// The primitive that a comparison of `library(clpfd)` calls, so that the analysis sees both sides.
fn integer_comparison(clauses: &[Clause], goal: &Term) -> Option<Goal> {
    let [Clause { head, body, .. }] = clauses else { return None };
    let ("$fd_compare", [comparison @ Term::Atom(_), sides @ ..]) = body.functor()? else {
        return None;
    };
    let passes_on = matches!(sides, [Term::Var(left), Term::Var(right)] if left != right);
    let arguments = [std::slice::from_ref(comparison), goal.args()].concat();
    (passes_on && sides == head.args())
        .then(|| Goal::Builtin(builtins::named("$fd_compare", 3), arguments))
}

fn is_fact(clause: &Clause) -> bool {
    clause.head.is_ground() && clause.body.as_atom() == Some("true")
}

impl Lowering<'_> {
    pub(super) fn new_barrier(&mut self) -> Var {
        self.next_barrier += 1;
        self.next_barrier
    }

    pub(super) fn new_variable(&mut self) -> Var {
        self.next_variable += 1;
        self.next_variable - 1
    }

    /// Whether the residual or the source defines the predicate.
    pub(super) fn defines(&self, indicator: &Indicator) -> bool {
        self.residual.predicates.contains_key(indicator)
            || self.source.predicates.contains_key(indicator)
    }

    /// The call of a predicate that the residual or the source defines.
    pub(super) fn user_call(&mut self, goal: &Term, demand: Demand) -> Option<Goal> {
        let indicator = goal.indicator().filter(|indicator| self.defines(indicator))?;
        if let Some(table) = self.table(&indicator) {
            return Some(Goal::CallNamed {
                goal: Term::compound(table.name, goal.args().to_vec()),
                callee: Callee::StaticFacts,
            });
        }
        let Some(clauses) = self.residual.predicates.get(&indicator) else {
            return Some(Goal::CallNamed { goal: goal.clone(), callee: self.callee(&indicator) });
        };
        if let Some(comparison) = integer_comparison(clauses, goal) {
            return Some(comparison);
        }
        let demand = if demand == Demand::First && self.suits_first_solution(clauses) {
            demand
        } else {
            Demand::All
        };
        let id = match self.numbers.get(&(indicator.clone(), demand)) {
            Some(&id) => id,
            None => {
                self.numbers.insert((indicator.clone(), demand), self.count);
                self.add(indicator, clauses.clone(), demand)
            }
        };
        Some(Goal::Call(id, goal.args().to_vec()))
    }

    pub(super) fn add(
        &mut self,
        indicator: Indicator,
        clauses: Vec<Clause>,
        demand: Demand,
    ) -> PredicateId {
        self.waiting.push_back((indicator, clauses, demand));
        self.count += 1;
        self.count - 1
    }

    /// What to expect of a predicate of the source that is not compiled.
    fn callee(&self, indicator: &Indicator) -> Callee {
        let predicate = &self.source.predicates[indicator];
        let holds_facts =
            predicate.dynamic && !predicate.foreign && predicate.clauses.iter().all(is_fact);
        if holds_facts { Callee::DynamicFacts } else { Callee::Unknown }
    }

    /// The name under which the store has the predicate, if it is many ground facts.
    fn table(&mut self, indicator: &Indicator) -> Option<Indicator> {
        if let Some(known) = self.table_names.get(indicator) {
            return known.clone();
        }
        let original = self.source.predicates.get(indicator).filter(|predicate| !predicate.dynamic);
        let original = original.map(|predicate| &predicate.clauses);
        let name = match self.residual.predicates.get(indicator) {
            None => {
                original.filter(|clauses| clauses.iter().all(is_fact)).map(|_| indicator.clone())
            }
            Some(clauses) if clauses.len() <= MOST_ALTERNATIVES || !clauses.iter().all(is_fact) => {
                None
            }
            Some(clauses) => {
                let same = |original: &Vec<Clause>| {
                    original
                        .iter()
                        .map(|c| (&c.head, &c.body))
                        .eq(clauses.iter().map(|c| (&c.head, &c.body)))
                };
                if original.is_some_and(same) {
                    Some(indicator.clone())
                } else {
                    let owner = if self.residual.is_library { "library table" } else { "table" };
                    let private =
                        Indicator::new(format!("${owner} {}", indicator.name), indicator.arity);
                    self.tables.push((private.clone(), clauses.clone()));
                    Some(private)
                }
            }
        };
        self.table_names.insert(indicator.clone(), name.clone());
        name
    }

    /// Whether a version that cuts after each clause but the last is worth having. It is if those
    /// clauses call nothing, as in `member/2`: no last call is lost, and no choice point is needed.
    fn suits_first_solution(&self, clauses: &[Clause]) -> bool {
        let is_builtin = |goal: &Term| {
            goal.indicator().is_some_and(|name| {
                !self.defines(&name) && builtins::lookup(&name.name, name.arity).is_some()
            })
        };
        let earlier = clauses.split_last().map_or(&[][..], |(_, earlier)| earlier);
        (1..MOST_ALTERNATIVES).contains(&earlier.len())
            && earlier.iter().all(|clause| conjuncts(&clause.body).into_iter().all(is_builtin))
    }

    fn predicate(&mut self, clauses: &[Clause], demand: Demand) -> Choice {
        let barrier = self.new_barrier();
        let mut alternatives = Vec::new();
        for (position, clause) in clauses.iter().enumerate() {
            let mut goals = self.clause(clause, Scope { cut: barrier, depth: 0 }, demand);
            if demand == Demand::First && position + 1 < clauses.len() {
                goals.push(Goal::Cut(barrier));
            }
            alternatives.push(goals);
        }
        self.choice(barrier, alternatives)
    }

    fn clause(&mut self, clause: &Clause, scope: Scope, demand: Demand) -> Vec<Goal> {
        // A variable that is a whole argument becomes that parameter.
        let mut numbers = FxHashMap::default();
        for (parameter, argument) in (0..).zip(clause.head.args()) {
            if let Term::Var(variable) = argument {
                numbers.entry(*variable).or_insert(parameter);
            }
        }
        let [head, body] = [&clause.head, &clause.body].map(|term| {
            term.substitute(|variable| {
                Term::Var(*numbers.entry(variable).or_insert_with(|| self.new_variable()))
            })
        });
        for (variable, number) in numbers {
            if let Some(name) =
                clause.names.get(variable as usize).filter(|name| !name.starts_with('_'))
            {
                self.names.entry(number).or_insert_with(|| name.clone());
            }
        }

        let mut goals = Vec::new();
        let checked = self.source.occurs_check == Some(true);
        for (parameter, argument) in (0..).zip(head.args()) {
            self.equation(&Term::Var(parameter), argument, checked, &mut goals);
        }
        self.conjunction(&body, scope, demand, &mut goals);
        goals
    }

    /// Groups the alternatives if there are too many for one choice.
    pub(super) fn choice(&mut self, barrier: Var, mut alternatives: Vec<Vec<Goal>>) -> Choice {
        while alternatives.len() > MOST_ALTERNATIVES {
            let groups = alternatives.chunks(MOST_ALTERNATIVES / 2).map(|group| {
                vec![Goal::Choice(Choice {
                    barrier: self.new_barrier(),
                    alternatives: group.to_vec(),
                    pinned: false,
                })]
            });
            alternatives = groups.collect();
        }
        Choice { barrier, alternatives, pinned: false }
    }
}
