//! Keeps a printed residual program plain Prolog, by leaving alone the library predicates that
//! every system has.

use super::code::{Goal, Scope, VersionId, any_goal};
use super::engine::Engine;
use super::kind::Kind;
use super::program::ProcedureId;
use super::selectors::Selector;
use super::terms::Id;

impl Engine<'_> {
    fn is_public_library(&self, procedure: ProcedureId) -> bool {
        let procedure = &self.program.procedures[procedure];
        let name = &procedure.indicator.name;
        procedure.scope == Scope::Library
            && !name.starts_with('$')
            && !name.starts_with("demo")
            && &**name != "member_"
    }

    /// Whether a call tells a library predicate nothing worth unfolding it for.
    pub fn is_plain_library_call(&self, procedure: ProcedureId, goal: Id) -> bool {
        if !self.options.standalone || !self.is_public_library(procedure) {
            return false;
        }
        let selectors = &self.program.procedures[procedure].selectors;
        let is_informative = |(&arg, &selector): (&Id, &Selector)| {
            let arg = self.heap.walk(arg);
            self.heap.is_compound(arg) || selector >= Selector::Matched && !arg.is_var()
        };
        !self.heap.all_unbound(goal, |kind| kind == Kind::Fresh)
            && !self.heap.args(goal).iter().zip(selectors).any(is_informative)
    }

    /// Whether a version of a library predicate needs a built-in that only we have.
    pub fn is_left_to_other_systems(&self, id: VersionId) -> bool {
        if !self.options.standalone || !self.is_public_library(self.versions[id].procedure) {
            return false;
        }
        let mut seen = vec![id];
        let mut next = 0;
        while let Some(&id) = seen.get(next) {
            let body = &self.versions[id].body;
            let is_private = |goal: &Goal| matches!(goal, Goal::Named(goal, ..) if self.heap.view(*goal).is_some_and(|(name, _)| name.starts_with('$')));
            if any_goal(body, &is_private) {
                return true;
            }
            super::code::each_goal(body, &mut |goal| {
                if let Goal::Version(callee, _) = goal
                    && !seen.contains(callee)
                    && self.program.procedures[self.versions[*callee].procedure]
                        .indicator
                        .name
                        .starts_with('$')
                {
                    seen.push(*callee);
                }
            });
            next += 1;
        }
        false
    }
}
