//! One path through a clause: what is known at its end, and the steps that it has become.

use demolog_runtime::term::Term;
use rustc_hash::FxHashSet;

use crate::analysis::modes::{Mode, Modes};
use crate::analysis::ops::Op;
use crate::ir::Var;

/// One path through a clause, so far.
#[derive(Clone, Default)]
pub(super) struct Trace {
    pub(super) modes: Modes,
    pub(super) ops: Vec<Op>,
    /// Structures for free variables that nothing has looked at yet. They are built as late as can
    /// be: after the guard has passed, and with as many of their parts known as possible.
    pub(super) deferred: Vec<(Var, Term)>,
    /// Whether goals may have woken and not run.
    pub(super) woken: bool,
    /// Whether the path is sure to have failed.
    pub(super) dead: bool,
}

impl Trace {
    pub(super) fn fail(&mut self) {
        self.ops.push(Op::Fail);
        self.dead = true;
    }

    /// Runs woken goals here, if there can be any.
    pub(super) fn wake(&mut self) {
        if !std::mem::take(&mut self.woken) {
            return;
        }
        match self.ops.iter_mut().rfind(|op| !matches!(op, Op::Assign(..))) {
            Some(Op::Call { wake, .. } | Op::CallDynamic { wake, .. }) => *wake = true,
            _ => self.ops.push(Op::Wake),
        }
    }

    pub(super) fn assign(&mut self, variable: Var, value: Term) {
        if let Term::Var(other) = value {
            self.modes.release([other]);
        }
        self.modes.equate(variable, &value);
        self.ops.push(Op::Assign(variable, value));
    }

    /// Whether `variable` is in `term`, or will be once deferred structures are built.
    pub(super) fn reaches(&self, term: &Term, variable: Var) -> bool {
        let mut found = term.variables();
        let mut next = 0;
        while let Some(&part) = found.get(next) {
            let deferred = self
                .deferred
                .iter()
                .filter(|(whole, _)| *whole == part)
                .flat_map(|(_, term)| term.occurrences());
            for inner in deferred.chain(self.modes.inside([part])) {
                if !found.contains(&inner) {
                    found.push(inner);
                }
            }
            next += 1;
        }
        found.contains(&variable)
    }

    /// Builds the deferred structures that these terms give access to, inner ones first.
    pub(super) fn build_for<'t>(&mut self, terms: impl IntoIterator<Item = &'t Term>) {
        if self.deferred.is_empty() {
            return;
        }
        let mut later: Vec<(Var, Option<Term>)> = Vec::new();
        let add = |later: &mut Vec<_>, modes: &Modes, term: &Term| {
            later.extend(
                term.variables()
                    .into_iter()
                    .chain(modes.inside(term.occurrences()))
                    .map(|variable| (variable, None)),
            );
        };
        terms.into_iter().for_each(|term| add(&mut later, &self.modes, term));
        while let Some((variable, ready)) = later.pop() {
            if let Some(term) = ready {
                self.assign(variable, term);
            } else if let Some(position) =
                self.deferred.iter().position(|(whole, _)| *whole == variable)
            {
                let (_, term) = self.deferred.remove(position);
                later.push((variable, Some(term.clone())));
                add(&mut later, &self.modes, &term);
            }
        }
    }

    pub(super) fn build_all(&mut self) {
        while let Some(&(variable, _)) = self.deferred.first() {
            self.build_for([&Term::Var(variable)]);
        }
    }

    /// The modes of a goal's arguments. A variable stays free only if it is a whole argument and
    /// the goal has no other way to it.
    pub(super) fn pass(&mut self, arguments: &[Term]) -> Vec<Mode> {
        let mut seen = FxHashSet::default();
        for argument in arguments {
            self.modes.release_inside(argument);
            let whole = matches!(argument, Term::Var(_));
            self.modes.release(
                argument.occurrences().filter(|&variable| !seen.insert(variable) || !whole),
            );
        }
        arguments.iter().map(|argument| self.modes.of_term(argument)).collect()
    }
}
