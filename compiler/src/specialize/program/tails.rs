//! What a side condition lets an unknown tail hold.
//!
//! A predicate that blocks on a list, checks the outline of its first item and blocks again on the
//! rest, refuses every other outline for good. An interpreter says with `'$may_supply'/3` that it
//! is about to look for a clause, and if the tail would refuse it, the search is left out.

use demolog_runtime::builtins::{self, Effect};
use rustc_hash::FxHashSet;

use super::{Callee, ProcedureId, Program, Rule};
use crate::specialize::code::{Block, Goal, Scope, each_goal};
use crate::specialize::terms::{Functor, Id, Terms};
use crate::specialize::thresholds::DEEPEST_CHECK;

/// The clauses that a side condition may accept.
pub struct Tail {
    /// The argument that it blocks on.
    pub position: usize,
    /// The functor of each head, and whether it must be a fact's.
    pub outlines: Vec<(Functor, bool)>,
}

/// Finds the side conditions among the user's predicates.
pub fn find(program: &mut Program, terms: &Terms) {
    // Skipping a search would skip the output of the goals that it wakes.
    if !program.has_coroutines || !are_delayed_goals_silent(program, terms) {
        return;
    }
    for id in 0..program.procedures.len().min(u16::MAX.into()) {
        let analysis = Analysis { program, terms };
        let tail = analysis.blocked_position(id).and_then(|position| {
            let mut outlines = Vec::new();
            analysis.list(id, position, &mut Vec::new(), &mut outlines)?;
            Some(Tail { position, outlines })
        });
        program.procedures[id].tail = tail;
    }
}

struct Analysis<'a> {
    program: &'a Program<'a>,
    terms: &'a Terms,
}

impl Analysis<'_> {
    /// The argument X, if the first clause is `Head :- var(X), !, freeze(X, Head)`.
    fn blocked_position(&self, id: ProcedureId) -> Option<usize> {
        let rule = self.program.procedures[id].rules.first()?;
        let [Goal::Call(test, _), Goal::Cut(_), Goal::Call(delay, _)] = rule.body[..] else {
            return None;
        };
        let (("var", &[awaited]), ("freeze", delayed)) =
            (self.terms.view(test)?, self.terms.view(delay)?)
        else {
            return None;
        };
        let args = self.terms.args(rule.head);
        let is_general = args.iter().all(|arg| arg.is_var())
            && args.iter().collect::<FxHashSet<_>>().len() == args.len();
        args.iter()
            .position(|&arg| arg == awaited)
            .filter(|_| is_general && delayed == [awaited, rule.head])
    }

    /// The static predicate that a goal hands a variable to, and the argument.
    fn receiver(&self, goal: &Goal, variable: Id) -> Option<(ProcedureId, usize)> {
        let &Goal::Call(goal, scope) = goal else { return None };
        let Callee::Static(id) = self.program.callee(self.terms, goal, scope) else { return None };
        Some((id, self.terms.args(goal).iter().position(|&arg| arg == variable)?))
    }

    fn list(
        &self,
        id: ProcedureId,
        position: usize,
        seen: &mut Vec<ProcedureId>,
        found: &mut Vec<(Functor, bool)>,
    ) -> Option<()> {
        seen.push(id);
        for rule in &self.program.procedures[id].rules[1..] {
            let mut rest = self.terms.args(rule.head)[position];
            if rest.is_var() {
                return None;
            }
            while let Some((".", &[item, tail])) = self.terms.view(rest) {
                self.item(rule, item, None, 0, found)?;
                rest = tail;
            }
            if !self.terms.is_nil(rest) {
                let mut receivers = rule
                    .body
                    .iter()
                    .filter(|_| rest.is_var())
                    .filter_map(|goal| self.receiver(goal, rest));
                let (next, at) =
                    receivers.find(|&(next, at)| self.blocked_position(next) == Some(at))?;
                if !seen.contains(&next) {
                    self.list(next, at, seen, found)?;
                }
            }
        }
        Some(())
    }

    /// Adds the outlines of a clause, or of a head once `is_fact` is known.
    fn item(
        &self,
        rule: &Rule,
        item: Id,
        is_fact: Option<bool>,
        depth: usize,
        found: &mut Vec<(Functor, bool)>,
    ) -> Option<()> {
        if item.is_var() {
            // Nothing may run, and perhaps raise an error, before the check.
            let (id, at) =
                self.receiver(rule.body.first()?, item).filter(|_| depth < DEEPEST_CHECK)?;
            let guards = usize::from(self.blocked_position(id) == Some(at));
            let mut rules = self.program.procedures[id].rules[guards..].iter();
            return rules.try_for_each(|rule| {
                self.item(rule, self.terms.args(rule.head)[at], is_fact, depth + 1, found)
            });
        }
        match (is_fact, self.terms.view(item)?) {
            (Some(is_fact), _) => found.push((self.terms.functor(item)?, is_fact)),
            (None, (":-", &[head, body])) => {
                let is_fact = matches!(self.terms.view(body), Some(("true", [])));
                self.item(rule, head, Some(is_fact), depth, found)?;
            }
            _ => return None,
        }
        Some(())
    }
}

/// Whether no goal that the user's clauses delay can be seen to call an impure built-in.
fn are_delayed_goals_silent(program: &Program, terms: &Terms) -> bool {
    let calls = |body: &Block, into: &mut Vec<(Id, Scope)>| {
        each_goal(body, &mut |goal| {
            if let Goal::Call(goal, scope) = goal {
                into.push((*goal, *scope));
            }
        });
    };
    let mut pending = Vec::new();
    let own = program.procedures.iter().filter(|procedure| procedure.scope == Scope::User);
    own.flat_map(|procedure| procedure.rules.iter())
        .for_each(|rule| calls(&rule.body, &mut pending));
    pending.retain(|&(goal, _)| matches!(terms.view(goal), Some(("freeze" | "when", [_, _]))));
    let mut seen = FxHashSet::default();
    while let Some((goal, scope)) = pending.pop() {
        let Some((name, args)) = terms.view(goal) else { return false };
        match (name, args, program.callee(terms, goal, scope)) {
            ("freeze" | "when", &[_, delayed], _) => pending.push((delayed, Scope::User)),
            ("," | ";" | "->" | "\\+", parts, _) => {
                pending.extend(parts.iter().map(|&part| (part, scope)))
            }
            ("demo" | "demo1" | "demo2" | "close_constraints", ..) => {}
            (.., Callee::Static(id)) if seen.insert(id) => {
                program.procedures[id]
                    .rules
                    .iter()
                    .for_each(|rule| calls(&rule.body, &mut pending));
            }
            _ if builtins::lookup(name, args.len())
                .is_some_and(|builtin| builtin.effect == Effect::Impure) =>
            {
                return false;
            }
            _ => {}
        }
    }
    true
}
