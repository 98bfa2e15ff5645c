//! Clause bodies as trees. Source and residual code have one form, so that residual code can
//! be inlined by driving it again.
//!
//! Every cut names its barrier, so a body keeps its meaning wherever it is put. If-then-else and
//! negation are a barrier, a disjunction and a cut.

pub mod cases;
pub mod cuts;
pub mod join;
pub mod translate;
pub mod values;
pub mod wake;

use super::terms::kind::Kind;
use super::terms::{Id, Terms, Var};

/// A conjunction.
pub type Block = Vec<Goal>;

/// Identifies a specialized predicate.
pub type VersionId = usize;

/// Where a goal's predicate is looked up first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scope {
    User,
    Library,
}

/// What a residual step may do besides succeeding once or failing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Effect {
    /// Nothing.
    None,
    /// Raise an error.
    Throws,
    /// Anything, if only by waking a coroutine.
    Any,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Goal {
    /// A goal of the source.
    Call(Id, Scope),
    /// A goal that is looked up by name at run time.
    Named(Id, Scope, Effect),
    /// A call of a specialized predicate, with its inputs and then its results.
    Version(VersionId, Vec<Id>),
    /// Equations that are solved as one step, before any coroutine wakes.
    Unify { pairs: Vec<(Id, Id)>, checked: bool, effect: Effect },
    /// Gives fresh variables their values.
    Yield(Vec<(Id, Id)>),
    /// Stands for a `Yield` until the results of all alternatives are known.
    Exit(usize),
    /// Runs the coroutines that earlier goals have woken.
    Wake,
    /// Does nothing, but says that a term is of a kind.
    Assume(Id, Kind),
    /// Takes a barrier.
    Mark(Id),
    /// Cuts back to a barrier.
    Cut(Id),
    /// A disjunction. With `clauses`, it chooses among the clauses of some predicate.
    Or { alternatives: Vec<Block>, clauses: bool },
    /// `If *-> Then ; Else`.
    Soft([Block; 3]),
    /// `catch/3`: the catcher, then the goal and the recovery.
    Catch(Id, [Block; 2]),
    /// `findall/3`.
    Findall { template: Id, goal: Block, results: Id },
}

impl Goal {
    pub const FAIL: Goal = Goal::Or { alternatives: Vec::new(), clauses: false };

    pub fn unify(left: Id, right: Id, checked: bool) -> Goal {
        Goal::Unify { pairs: vec![(left, right)], checked, effect: Effect::Any }
    }

    pub fn is_fail(&self) -> bool {
        matches!(self, Goal::Or { alternatives, .. } if alternatives.is_empty())
    }

    /// Whether the step is sure to leave no choice point.
    pub fn is_determinate(&self) -> bool {
        match self {
            Goal::Named(_, _, effect) | Goal::Unify { effect, .. } => *effect < Effect::Any,
            Goal::Yield(_) | Goal::Wake | Goal::Assume(..) | Goal::Mark(_) | Goal::Cut(_) => true,
            _ => false,
        }
    }

    /// The blocks directly inside.
    pub fn blocks(&self) -> &[Block] {
        match self {
            Goal::Or { alternatives, .. } => alternatives,
            Goal::Soft(blocks) => blocks,
            Goal::Catch(_, blocks) => blocks,
            Goal::Findall { goal, .. } => std::slice::from_ref(goal),
            _ => &[],
        }
    }

    pub fn blocks_mut(&mut self) -> &mut [Block] {
        match self {
            Goal::Or { alternatives, .. } => alternatives,
            Goal::Soft(blocks) => blocks,
            Goal::Catch(_, blocks) => blocks,
            Goal::Findall { goal, .. } => std::slice::from_mut(goal),
            _ => &mut [],
        }
    }

    /// Visits the goal's own terms, not those of the blocks inside.
    pub fn each_term(&self, visit: &mut impl FnMut(Id)) {
        match self {
            Goal::Call(term, _) | Goal::Named(term, ..) | Goal::Catch(term, _) => visit(*term),
            Goal::Mark(term) | Goal::Cut(term) | Goal::Assume(term, _) => visit(*term),
            Goal::Version(_, args) => args.iter().copied().for_each(visit),
            Goal::Unify { pairs, .. } | Goal::Yield(pairs) => {
                pairs.iter().flat_map(|&(left, right)| [left, right]).for_each(visit);
            }
            Goal::Findall { template, results, .. } => {
                [*template, *results].into_iter().for_each(visit);
            }
            Goal::Exit(_) | Goal::Wake | Goal::Or { .. } | Goal::Soft(_) => {}
        }
    }

    pub fn each_term_mut(&mut self, visit: &mut impl FnMut(&mut Id)) {
        match self {
            Goal::Call(term, _) | Goal::Named(term, ..) | Goal::Catch(term, _) => visit(term),
            Goal::Mark(term) | Goal::Cut(term) | Goal::Assume(term, _) => visit(term),
            Goal::Version(_, args) => args.iter_mut().for_each(visit),
            Goal::Unify { pairs, .. } | Goal::Yield(pairs) => {
                pairs.iter_mut().flat_map(|(left, right)| [left, right]).for_each(visit);
            }
            Goal::Findall { template, results, .. } => {
                [template, results].into_iter().for_each(visit);
            }
            Goal::Exit(_) | Goal::Wake | Goal::Or { .. } | Goal::Soft(_) => {}
        }
    }
}

/// The goals still to drive, last first.
pub type Agenda = Vec<Goal>;

/// Puts a block on the agenda, to be driven next.
pub fn schedule(agenda: &mut Agenda, block: Block) {
    agenda.extend(block.into_iter().rev());
}

/// Visits every goal, parents first.
pub fn each_goal<'b>(block: &'b [Goal], visit: &mut impl FnMut(&'b Goal)) {
    for goal in block {
        visit(goal);
        goal.blocks().iter().for_each(|inner| each_goal(inner, visit));
    }
}

/// Visits every goal, parents first.
pub fn each_goal_mut(block: &mut [Goal], visit: &mut impl FnMut(&mut Goal)) {
    for goal in block {
        visit(goal);
        goal.blocks_mut().iter_mut().for_each(|inner| each_goal_mut(inner, visit));
    }
}

pub fn any_goal(block: &[Goal], test: &impl Fn(&Goal) -> bool) -> bool {
    block.iter().any(|goal| test(goal) || goal.blocks().iter().any(|inner| any_goal(inner, test)))
}

/// Removes the goals that fail the test.
pub fn retain(block: &mut Block, keeps: &impl Fn(&Goal) -> bool) {
    block.retain(keeps);
    block.iter_mut().flat_map(Goal::blocks_mut).for_each(|inner| retain(inner, keeps));
}

/// Visits every occurrence of a variable.
pub fn each_var(terms: &Terms, block: &[Goal], visit: &mut impl FnMut(Var)) {
    each_goal(block, &mut |goal| goal.each_term(&mut |term| terms.each_var(term, visit)));
}

/// Every occurrence of a variable, as a term.
pub fn occurrences_in(terms: &Terms, block: &[Goal]) -> Vec<Id> {
    let mut found = Vec::new();
    each_var(terms, block, &mut |variable| found.push(Id::var(variable)));
    found
}

/// Replaces every variable.
pub fn substitute(terms: &mut Terms, block: &mut [Goal], value: &mut impl FnMut(Var) -> Id) {
    each_goal_mut(block, &mut |goal| {
        goal.each_term_mut(&mut |term| *term = terms.substitute(*term, value));
    });
}

/// How many goals do work at run time.
pub fn length(block: &[Goal]) -> usize {
    let mut length = 0;
    each_goal(block, &mut |goal| {
        let is_free = matches!(
            goal,
            Goal::Mark(_) | Goal::Wake | Goal::Assume(..) | Goal::Yield(_) | Goal::Exit(_)
        );
        length += usize::from(!is_free);
    });
    length
}

/// How many nodes the code has, terms included.
pub fn size(terms: &Terms, block: &[Goal]) -> u64 {
    let mut size = 0;
    each_goal(block, &mut |goal| {
        size += 1;
        goal.each_term(&mut |term| size += u64::from(terms.size(term)));
    });
    size
}

/// Whether the code chooses among clauses, and so is best kept as a predicate.
pub fn selects_clauses(block: &[Goal]) -> bool {
    any_goal(block, &|goal| matches!(goal, Goal::Or { clauses: true, .. }))
}
