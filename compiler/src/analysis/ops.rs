//! Goals, specialized by what is known of their arguments.

use demolog_runtime::builtins::{Builtin, Effect};
use demolog_runtime::term::{Atom, Indicator, Term};

use super::modes::Mode;
use crate::ir::{Callee, Var};

/// A position in the list of versions.
pub type VersionId = usize;

/// One step of a version.
#[derive(Clone)]
pub enum Op {
    /// Gives a free variable its value. It cannot fail.
    Assign(Var, Term),
    /// Unifies a variable that is not free with a term that is no variable.
    Match {
        /// The variable.
        subject: Var,
        /// The term.
        pattern: Term,
        /// Whether the subject is ground, so that nothing is built or bound.
        ground: bool,
        /// The mode that each of the pattern's variables had before.
        modes: Vec<(Var, Mode)>,
        /// Whether an occurs check is asked for. The modes may still make it needless.
        checked: bool,
    },
    /// Unifies two variables, neither of them free.
    Unify {
        /// The variables.
        sides: [Var; 2],
        /// Whether both are ground.
        ground: bool,
        /// Whether it needs the occurs check.
        checked: bool,
    },
    /// A built-in that computes values for new variables.
    Function(Function, Vec<Term>, Vec<Var>),
    /// Any other built-in.
    Builtin(&'static Builtin, Vec<Term>),
    /// A call of compiled code.
    Call {
        /// What is called.
        version: VersionId,
        /// Where that version's mode is [`Mode::Free`], the argument is a free variable.
        arguments: Vec<Term>,
        /// Whether to run woken goals as soon as it returns.
        wake: bool,
    },
    /// A call of whatever has this name at run time, or with `call/N` of a closure.
    CallDynamic {
        /// The goal.
        goal: Term,
        /// What the predicate is known to be.
        callee: Callee,
        /// Whether to run woken goals as soon as it returns.
        wake: bool,
    },
    /// Alternatives.
    Choice(Choice),
    /// Cuts to the barrier of an enclosing choice.
    Cut(Var),
    /// Runs any goals that have woken.
    Wake,
    /// Control is unlikely to come here, and native code gives up if it does.
    Unlikely,
    /// Fails.
    Fail,
}

/// A built-in in a mode in which it computes a value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Function {
    /// `is/2`, of an expression whose value is sure to be an integer.
    Integer,
    /// `is/2`
    Number,
    /// `functor/3`, giving the name and the arity.
    Symbol,
    /// `functor/3`, giving the term.
    Skeleton,
    /// `arg/3`
    Argument,
    /// `compare/3`
    Order,
    /// `=..`, giving the name and the list of arguments.
    Parts,
    /// `=..`, giving the term.
    Compose,
}

/// Alternatives, with what decides among them.
#[derive(Clone)]
pub struct Choice {
    /// The variable that holds the cut barrier.
    pub barrier: Var,
    /// The alternatives, in order.
    pub alternatives: Vec<Alternative>,
    /// What to test before trying any.
    pub index: Vec<Index>,
    /// The variables that are integers afterwards.
    pub integers: Vec<Var>,
}

/// Which alternatives each symbol at one place allows. A set of alternatives has a bit for each.
#[derive(Clone)]
pub struct Index {
    /// The place.
    pub path: Path,
    /// The symbols that some alternative asks for.
    pub symbols: Vec<(Symbol, u64)>,
    /// What any other symbol allows.
    pub others: u64,
    /// Whether the place is ground.
    pub ground: bool,
}

/// One alternative. Its guard runs before any choice point is made.
#[derive(Clone)]
pub struct Alternative {
    /// Steps that can be undone. Only their first solution counts.
    pub guard: Vec<Op>,
    /// The set of later alternatives that may still succeed once the guard has.
    pub rivals: u64,
    /// Whether a cut after the guard is why there are none.
    pub cuts: bool,
    /// Whether the indexes rule its rivals out, if the arguments are bound as they are likely to be.
    /// Native code counts on that, and gives up otherwise.
    pub is_presumed_alone: bool,
    /// The rest.
    pub body: Vec<Op>,
}

impl Alternative {
    /// One that has no rivals, since a cut follows its guard.
    pub(super) fn committing(guard: Vec<Op>, body: Vec<Op>) -> Alternative {
        Alternative { guard, rivals: 0, cuts: true, is_presumed_alone: false, body }
    }

    /// The rivals that native code backtracks into.
    pub fn native_rivals(&self) -> u64 {
        if self.is_presumed_alone { 0 } else { self.rivals }
    }

    /// The guard's steps and then the body's.
    pub fn ops(&self) -> impl Iterator<Item = &Op> {
        self.guard.iter().chain(&self.body)
    }
}

impl Choice {
    /// The steps of all its alternatives.
    pub fn ops(&self) -> impl Iterator<Item = &Op> {
        self.alternatives.iter().flat_map(Alternative::ops)
    }

    /// Whether the first alternative whose guard succeeds is the only one.
    pub fn is_committed(&self) -> bool {
        self.alternatives.iter().all(|alternative| alternative.rivals == 0)
    }

    /// Whether the last alternative is a candidate whenever any is.
    pub fn always_reaches_last(&self) -> bool {
        let last = 1 << (self.alternatives.len() - 1);
        let keeps_it = |own: &Alternative| own.rivals == 0 || own.rivals & last != 0;
        self.index.is_empty() && self.alternatives.iter().all(keeps_it)
    }
}

impl Op {
    /// Whether `test` holds of this step or of one inside it.
    pub fn any(&self, test: &impl Fn(&Op) -> bool) -> bool {
        test(self) || matches!(self, Op::Choice(choice) if choice.ops().any(|op| op.any(test)))
    }

    /// Visits this step and those inside it.
    pub fn visit<'o>(&'o self, visitor: &mut impl FnMut(&'o Op)) {
        visitor(self);
        if let Op::Choice(choice) = self {
            choice.ops().for_each(|op| op.visit(visitor));
        }
    }

    /// Has the calls in this step go to other versions.
    pub(super) fn redirect(&mut self, to: &[VersionId]) {
        match self {
            Op::Call { version, .. } => *version = to[*version],
            Op::Choice(choice) => {
                for Alternative { guard, body, .. } in &mut choice.alternatives {
                    guard.iter_mut().chain(body).for_each(|op| op.redirect(to));
                }
            }
            _ => {}
        }
    }

    /// Adds the variables that it mentions, barriers among them.
    pub fn add_variables(&self, variables: &mut impl Extend<Var>) {
        self.visit(&mut |op| {
            let (own, terms): (&[Var], &[Term]) = match op {
                Op::Assign(subject, term) | Op::Match { subject, pattern: term, .. } => {
                    (std::slice::from_ref(subject), std::slice::from_ref(term))
                }
                Op::Unify { sides, .. } => (sides, &[]),
                Op::Function(_, inputs, outputs) => (outputs, inputs),
                Op::Builtin(_, arguments) | Op::Call { arguments, .. } => (&[], arguments),
                Op::CallDynamic { goal, .. } => (&[], goal.args()),
                Op::Cut(barrier) => (std::slice::from_ref(barrier), &[]),
                Op::Choice(_) | Op::Wake | Op::Unlikely | Op::Fail => (&[], &[]),
            };
            variables.extend(own.iter().copied().chain(terms.iter().flat_map(Term::occurrences)));
        });
    }

    /// Whether it is a unification, a test or a computation: a step with no call or effect.
    pub fn is_simple(&self) -> bool {
        match self {
            Op::Assign(..) | Op::Match { .. } | Op::Unify { .. } | Op::Function(..) | Op::Fail => {
                true
            }
            Op::Builtin(builtin, _) => builtin.effect == Effect::Test,
            _ => false,
        }
    }
}

/// What each call in these steps calls, in order.
pub(super) fn callees(ops: &[Op]) -> Vec<VersionId> {
    let mut found = Vec::new();
    for op in ops {
        op.visit(&mut |op| {
            if let Op::Call { version, .. } = op {
                found.push(*version);
            }
        });
    }
    found
}

/// A principal symbol that a `match` can test for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    /// An atom.
    Atom(Atom),
    /// An integer that fits a word.
    Int(i64),
    /// A structure.
    Structure(Indicator),
}

impl Symbol {
    /// The symbol of a term, if it has one of these kinds.
    pub fn of(term: &Term) -> Option<Symbol> {
        match term {
            Term::Atom(name) => Some(Symbol::Atom(name.clone())),
            Term::Int(value) => value.checked_mul(2).map(|_| Symbol::Int(*value)),
            Term::Compound(compound)
                if compound.args().len() < 255 && !term.is_reserved_constant() =>
            {
                term.indicator().map(Symbol::Structure)
            }
            _ => None,
        }
    }
}

/// A place in the terms that a choice starts with: a variable, then arguments of structures.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Path {
    /// The variable.
    pub root: Var,
    /// Each structure on the way, and the argument to take, counting from 0.
    pub steps: Vec<(Indicator, usize)>,
}
