//! Residual clauses with one control construct.
//!
//! A predicate, a disjunction, a conditional and a negation are all a [`Choice`], and head
//! unification is ordinary goals. Later passes need to know nothing else about control.

mod goals;
mod lower;
mod names;

use demolog_runtime::builtins::Builtin;
use demolog_runtime::source::{Clause, Entry};
use demolog_runtime::term::{Atom, Indicator, Term};
use rustc_hash::FxHashMap;

pub use lower::lower;

/// A variable's number. A predicate's parameters come first.
pub type Var = u32;
/// A position in [`Program::predicates`].
pub type PredicateId = usize;

/// A choice has at most this many alternatives, so that a set of them fits a word.
pub const MOST_ALTERNATIVES: usize = 56;

/// The predicates that the entries reach.
pub struct Program {
    /// Those that become code.
    pub predicates: Vec<Predicate>,
    /// Those that become data, and that the source does not already have.
    pub tables: Vec<(Indicator, Vec<Clause>)>,
    /// Each of the residual's entries, with the one goal that serves it.
    pub entries: Vec<(Entry, Goal)>,
    /// Whether the `occurs_check` flag is true.
    pub occurs_check: bool,
    /// See [`Residual::is_library`](crate::residual::Residual::is_library).
    pub is_library: bool,
}

/// A predicate that becomes code.
pub struct Predicate {
    /// The residual predicate that it comes from.
    pub indicator: Indicator,
    /// Whether it is only a control construct of that name, which was nested too deep.
    pub is_outlined: bool,
    /// That predicate's clauses, for the reader of generated code.
    pub clauses: Vec<Clause>,
    /// Its clauses, over the variables `0..arity`.
    pub body: Choice,
    /// What those clauses call their variables.
    pub names: FxHashMap<Var, Atom>,
}

/// Alternatives, tried in order.
#[derive(Clone)]
pub struct Choice {
    /// Names the state before the choice, for [`Goal::Cut`].
    pub barrier: Var,
    /// Each is a conjunction.
    pub alternatives: Vec<Vec<Goal>>,
    /// Whether the code relies on a choice point being made, even if it cannot succeed.
    pub pinned: bool,
}

/// One step of a clause.
#[derive(Clone)]
pub enum Goal {
    /// Unifies a variable with a term, with or without the occurs check.
    Unify {
        /// The variable.
        left: Var,
        /// The term.
        right: Term,
        /// Whether to do the occurs check.
        checked: bool,
    },
    /// `left \= right`, and the negation that it means.
    Differ([Term; 2], Choice),
    /// A built-in.
    Builtin(&'static Builtin, Vec<Term>),
    /// A call of compiled code.
    Call(PredicateId, Vec<Term>),
    /// A call of whatever has this name at run time.
    CallNamed {
        /// The goal.
        goal: Term,
        /// What the predicate is known to be.
        callee: Callee,
    },
    /// `call/N`
    CallClosure(Vec<Term>),
    /// Nested alternatives.
    Choice(Choice),
    /// Drops the alternatives of the enclosing choice with this barrier, and all newer ones.
    Cut(Var),
    /// Fails.
    Fail,
}

/// What is known of a predicate that is called by name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Callee {
    /// It is ground facts, and cannot change.
    StaticFacts,
    /// It is dynamic and likely to be ground facts. Native code gives up if it is not.
    DynamicFacts,
    /// It may do anything.
    Unknown,
}

impl Choice {
    /// A measure of the code that it needs.
    pub fn size(&self) -> usize {
        let terms = |terms: &[Term]| {
            terms.iter().map(|term| term.subterms().take(32).count()).sum::<usize>()
        };
        let size = |goal: &Goal| match goal {
            Goal::Choice(choice) | Goal::Differ(_, choice) => choice.size(),
            Goal::Unify { right, .. } => terms(std::slice::from_ref(right)),
            Goal::Builtin(_, arguments)
            | Goal::Call(_, arguments)
            | Goal::CallClosure(arguments) => terms(arguments),
            Goal::CallNamed { goal, .. } => terms(goal.args()),
            Goal::Cut(_) | Goal::Fail => 0,
        };
        self.alternatives.iter().flatten().map(|goal| 2 + size(goal)).sum()
    }

    /// Whether `test` holds of any goal, however deep.
    pub fn any(&self, test: &impl Fn(&Goal) -> bool) -> bool {
        self.alternatives
            .iter()
            .flatten()
            .any(|goal| test(goal) || matches!(goal, Goal::Choice(inner) if inner.any(test)))
    }
}
