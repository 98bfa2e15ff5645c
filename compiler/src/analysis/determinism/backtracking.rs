//! Which steps can backtrack on the native stack, with no choice point.
//!
//! A *search* is a step that may have several solutions. Without effects, it can call a closure
//! for each, and stop at a cut by returning. That takes cuts that end a guard, or that have
//! nothing to cut.

use demolog_runtime::builtins::Effect;

use crate::analysis::ops::{Alternative, Op};
use crate::analysis::versions::Version;
use crate::ir::{Callee, Var};

/// Each search in a conjunction nests a closure, and rustc recurses on those.
const MOST_SEARCHES: usize = 32;

impl Op {
    /// Whether it may have several solutions. A call that needs the machine does not count.
    pub fn searches(&self, versions: &[Version]) -> bool {
        match self {
            Op::Call { version, .. } => versions[*version].summary.searches,
            Op::CallDynamic { callee, .. } => *callee != Callee::Unknown,
            Op::Choice(choice) => choice.alternatives.iter().any(|alternative| {
                alternative.native_rivals() != 0 || searches(&alternative.body, versions)
            }),
            _ => false,
        }
    }

    /// Whether it is a built-in or a call that native code cannot make.
    pub(in crate::analysis) fn needs_machine(&self, versions: &[Version]) -> bool {
        match self {
            Op::Builtin(builtin, _) => !builtin.facts.is_repeatable,
            Op::Call { version, .. } => versions[*version].summary.needs_machine,
            Op::CallDynamic { callee, .. } => *callee == Callee::Unknown,
            _ => false,
        }
    }
}

/// The steps that native code gets as far as.
pub(in crate::analysis) fn native_part(ops: &[Op]) -> &[Op] {
    ops.split(|op| matches!(op, Op::Unlikely)).next().unwrap_or_default()
}

/// Whether any of `ops` may have several solutions.
pub fn searches(ops: &[Op], versions: &[Version]) -> bool {
    native_part(ops).iter().any(|op| op.searches(versions))
}

/// Whether some solutions of a search among `ops` are put to a test.
pub fn filters(ops: &[Op], versions: &[Version]) -> bool {
    let mut after_search = ops.iter().skip_while(|op| !op.searches(versions)).skip(1);
    after_search.any(|op| !matches!(op, Op::Assign(..) | Op::Wake))
        || ops.iter().any(|op| match op {
            Op::Call { version, .. } => versions[*version].summary.filters,
            Op::Choice(choice) => {
                choice.alternatives.iter().any(|alternative| filters(&alternative.body, versions))
            }
            _ => false,
        })
}

/// How many of the leading `ops` can run on the native stack, and be abandoned at any point.
pub fn native_prefix(ops: &[Op], versions: &[Version]) -> usize {
    let mut scope = Scope { versions, barriers: Vec::new(), busy: 0, searches: 0 };
    let native = native_part(ops);
    native.iter().position(|op| !scope.admits(op)).unwrap_or(ops.len())
}

/// How many of the leading `ops` can run on the native stack and be started again later, with the
/// same solutions. By then a dynamic predicate may have changed.
pub fn restartable_prefix(ops: &[Op], versions: &[Version]) -> usize {
    let may_change = |op: &Op| match op {
        Op::Call { version, .. } => versions[*version].summary.impure,
        Op::CallDynamic { callee, .. } => *callee != Callee::StaticFacts,
        Op::Builtin(builtin, _) => builtin.effect == Effect::Impure,
        _ => matches!(op, Op::Unlikely),
    };
    ops[..native_prefix(ops, versions)].iter().take_while(|op| !op.any(&may_change)).count()
}

#[derive(Clone)]
struct Scope<'v> {
    versions: &'v [Version],
    /// The barriers of the enclosing choices, outermost first.
    barriers: Vec<Var>,
    /// How many of them have alternatives waiting above them.
    busy: usize,
    searches: usize,
}

impl Scope<'_> {
    fn admits(&mut self, op: &Op) -> bool {
        let admitted = match op {
            Op::Cut(barrier) => self.barriers[self.busy..].contains(barrier),
            Op::Choice(choice) => choice
                .alternatives
                .iter()
                .all(|alternative| self.clone().admits_alternative(choice.barrier, alternative)),
            _ => !op.needs_machine(self.versions),
        };
        if op.searches(self.versions) {
            self.busy = self.barriers.len();
            self.searches += 1;
        }
        admitted && self.searches <= MOST_SEARCHES
    }

    fn admits_alternative(mut self, barrier: Var, alternative: &Alternative) -> bool {
        self.barriers.push(barrier);
        if alternative.native_rivals() != 0 {
            self.busy = self.barriers.len();
        }
        // A guard has passed this test already.
        native_part(&alternative.body).iter().all(|op| self.admits(op))
    }
}
