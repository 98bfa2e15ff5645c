//! Keeps a printed residual program plain Prolog, by leaving alone the library predicates that
//! every system has.

use crate::specialize::code::{self, Goal, Scope, VersionId, any_goal};
use crate::specialize::control::versions::Versions;
use crate::specialize::program::selectors::Selector;
use crate::specialize::program::{Procedure, Program};
use crate::specialize::terms::Id;
use crate::specialize::terms::heap::Heap;
use crate::specialize::terms::kind::Kind;

fn is_public_library(procedure: &Procedure) -> bool {
    let name = &procedure.indicator.name;
    procedure.scope == Scope::Library
        && !name.starts_with('$')
        && !name.starts_with("demo")
        && &**name != "member_"
}

/// Whether a call tells a library predicate nothing worth unfolding it for.
pub fn is_plain_library_call(heap: &Heap, procedure: &Procedure, goal: Id) -> bool {
    if !is_public_library(procedure) {
        return false;
    }
    let selectors = &procedure.selectors;
    let is_informative = |(&arg, &selector): (&Id, &Selector)| {
        let arg = heap.walk(arg);
        heap.is_compound(arg)
            || selector >= Selector::Matched && !arg.is_var()
            || selector == Selector::Scanned && heap.is_nil(arg)
    };
    !heap.all_unbound(goal, |kind| kind == Kind::Fresh)
        && !heap.args(goal).iter().zip(selectors).any(is_informative)
}

/// Whether a version of a library predicate needs a built-in that only we have.
pub fn needs_private_builtin(
    heap: &Heap,
    program: &Program,
    versions: &Versions,
    id: VersionId,
) -> bool {
    if !is_public_library(&program.procedures[versions[id].procedure]) {
        return false;
    }
    let mut seen = vec![id];
    let mut next = 0;
    while let Some(&id) = seen.get(next) {
        let body = &versions[id].body;
        let is_private = |goal: &Goal| matches!(goal, Goal::Named(goal, ..) if heap.view(*goal).is_some_and(|(name, _)| name.starts_with('$')));
        if any_goal(body, &is_private) {
            return true;
        }
        code::each_goal(body, &mut |goal| {
            if let Goal::Version(callee, _) = goal
                && !seen.contains(callee)
                && program.procedures[versions[*callee].procedure].indicator.name.starts_with('$')
            {
                seen.push(*callee);
            }
        });
        next += 1;
    }
    false
}
