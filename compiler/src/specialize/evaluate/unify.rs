//! Unification now, as far as it goes, and the equations that it leaves for run time.

use rustc_hash::FxHashSet;

use super::Evaluator;
use crate::specialize::code::{Block, Effect, Goal};
use crate::specialize::terms::heap::Heap;
use crate::specialize::terms::kind::{Kind, constant_kind};
use crate::specialize::terms::{Id, Var};

/// Why unification did not end in a substitution.
enum Obstacle {
    Clash,
    Cycle,
}

impl Evaluator<'_> {
    /// Solves equations as one step. False if they fail whatever happens at run time.
    pub fn unify(&mut self, pairs: &[(Id, Id)], checked: bool, out: &mut Block) -> bool {
        let flag = self.program.source.occurs_check;
        let checkpoint = self.heap.checkpoint();
        let mut step = Step { heap: self.heap, bound: Vec::new(), matched: Vec::new() };
        let outcome = pairs.iter().try_for_each(|&(left, right)| step.solve(left, right));
        let Step { bound, matched, .. } = step;
        self.trace.note_on(bound.len(), matched);
        match outcome {
            Ok(()) => self.emit_bindings(&bound, checked && flag != Some(true), out),
            Err(Obstacle::Clash) => return false,
            Err(Obstacle::Cycle) if checked || flag == Some(true) => return false,
            Err(Obstacle::Cycle) => {
                self.heap.undo(checkpoint);
                let residual =
                    |&(left, right)| (self.heap.residual(left), self.heap.residual(right));
                let pairs = pairs.iter().map(residual).collect();
                self.emit(Goal::Unify { pairs, checked, effect: Effect::Any }, out);
            }
        }
        true
    }

    /// Emits the bindings of run-time variables.
    fn emit_bindings(&mut self, bound: &[(Var, Id)], checked: bool, out: &mut Block) {
        if bound.is_empty() {
            return;
        }
        let first_new = self.heap.next_var();
        let mut pairs: Vec<(Id, Id)> = bound
            .iter()
            .map(|&(variable, value)| (Id::var(variable), self.heap.residual(value)))
            .collect();
        let effect = self.effect_of(&pairs, first_new);
        let may_cycle =
            bound.iter().any(|&(variable, _)| !self.heap.slot(variable).kind.is_ground());
        self.pass_kinds_on(bound);

        let mut risky = Vec::new();
        if checked && may_cycle {
            let linear = self.linearize(&pairs, first_new, &mut risky);
            if !risky.is_empty() && self.program.has_coroutines {
                // Two steps would wake goals between them.
                return self.emit(Goal::Unify { pairs, checked, effect }, out);
            }
            pairs = linear;
        }
        if !pairs.is_empty() {
            self.emit(Goal::Unify { pairs, checked: false, effect }, out);
        }
        if !risky.is_empty() {
            self.emit(Goal::Unify { pairs: risky, checked, effect }, out);
        }
    }

    /// Equations can wake goals only through an older variable that is not ground.
    fn effect_of(&self, pairs: &[(Id, Id)], first_new: Var) -> Effect {
        let mut wakes = false;
        for side in pairs.iter().flat_map(|&(variable, value)| [variable, value]) {
            self.heap.each_var(side, &mut |variable| {
                wakes |= variable < first_new && !self.heap.slot(variable).kind.is_ground();
            });
        }
        if wakes { Effect::Any } else { Effect::None }
    }

    /// What was known of each variable now holds of its value.
    fn pass_kinds_on(&mut self, bound: &[(Var, Id)]) {
        let mut ground = bound.to_vec();
        ground.retain(|&(variable, _)| self.heap.slot(variable).kind.is_ground());
        for (variable, value) in ground {
            self.heap.narrow(value, self.heap.slot(variable).kind);
        }

        for &(variable, value) in bound {
            if let kind @ Kind::Tail(_) = self.heap.slot(variable).kind
                && let Some((".", &[_, rest])) = self.heap.view(self.heap.walk(value))
            {
                self.heap.narrow(rest, kind);
            }
        }
    }

    /// The part of the equations that cannot make a cycle: a term in which every variable is new
    /// and occurs once unifies safely with anything. The rest goes to `risky`.
    fn linearize(
        &mut self,
        pairs: &[(Id, Id)],
        first_new: Var,
        risky: &mut Vec<(Id, Id)>,
    ) -> Vec<(Id, Id)> {
        let mut seen = FxHashSet::default();
        let mut linear = Vec::new();
        for &(variable, value) in pairs {
            let is_ground = |heap: &Heap, v: Var| heap.slot(v).kind.is_ground();
            if variable.as_var().is_some_and(|v| is_ground(self.heap, v)) {
                linear.push((variable, value));
                continue;
            }
            let mut occurrences = Vec::new();
            self.heap.each_var(value, &mut |v| occurrences.push(v));
            let mut replacements = Vec::new();
            for v in occurrences {
                let is_safe = v >= first_new && seen.insert(v) || is_ground(self.heap, v);
                replacements.push(match (is_safe, value.is_var()) {
                    (true, _) => Id::var(v),
                    (false, true) => variable,
                    (false, false) => {
                        let fresh = self.heap.allocate(1);
                        self.heap.materialize(fresh, Kind::Any)
                    }
                });
                risky.extend(
                    replacements.last().filter(|_| !is_safe).map(|&copy| (copy, Id::var(v))),
                );
            }
            let mut replacements = replacements.into_iter();
            let value =
                self.heap.substitute(value, &mut |v| replacements.next().unwrap_or(Id::var(v)));
            if value != variable {
                linear.push((variable, value));
            }
        }
        linear
    }

    /// Whether two terms could unify at run time.
    pub fn may_unify(&mut self, left: Id, right: Id) -> bool {
        let checkpoint = self.heap.checkpoint();
        let mut step = Step { heap: self.heap, bound: Vec::new(), matched: Vec::new() };
        let clashes = matches!(step.solve(left, right), Err(Obstacle::Clash));
        self.heap.undo(checkpoint);
        !clashes
    }
}

struct Step<'h> {
    heap: &'h mut Heap,
    /// The run-time variables that were bound, in order.
    bound: Vec<(Var, Id)>,
    /// The source's ground terms that were taken apart.
    matched: Vec<Id>,
}

impl Step<'_> {
    fn solve(&mut self, left: Id, right: Id) -> Result<(), Obstacle> {
        let (left_value, right_value) = (self.heap.walk(left), self.heap.walk(right));
        if left_value == right_value || !self.heap.burn() {
            return Ok(());
        }
        let rank = |term: Id| match term.as_var().map(|variable| self.heap.slot(variable).kind) {
            Some(Kind::Fresh) => 3,
            Some(Kind::Any) => 2,
            Some(_) => 1,
            None => 0,
        };
        // Bind what less is known of; between equals, the younger.
        let order = |term: Id| (rank(term), term.as_var());
        let (unknown, other) = if order(left_value) >= order(right_value) {
            (left_value, right)
        } else {
            (right_value, left)
        };
        if let Some(variable) = unknown.as_var() {
            return self.bind(variable, self.heap.walk_static(other));
        }
        let heap = &*self.heap;
        if heap.functor(left_value) != heap.functor(right_value)
            || heap.is_ground(left_value) && heap.is_ground(right_value)
        {
            return Err(Obstacle::Clash);
        }
        self.matched
            .extend([left_value, right_value].into_iter().filter(|&term| heap.is_literal(term)));
        let (lefts, rights) = (heap.args(left_value), heap.args(right_value));
        lefts.iter().zip(rights.iter()).try_for_each(|(&left, &right)| self.solve(left, right))
    }

    fn bind(&mut self, variable: Var, value: Id) -> Result<(), Obstacle> {
        let mut occurs = false;
        self.heap.each_unbound(value, &mut |other| occurs |= other == variable);
        if occurs {
            return Err(Obstacle::Cycle);
        }
        let (kind, top) = (self.heap.slot(variable).kind, self.heap.walk(value));
        if kind == Kind::Except(top) {
            return Err(Obstacle::Clash);
        }
        if kind.is(Kind::Atomic) && !top.is_var() {
            let fits = self.heap.is_atomic(top) && constant_kind(self.heap, top).is(kind);
            if !fits {
                return Err(Obstacle::Clash);
            }
        }
        if matches!(kind, Kind::Tail(_))
            && !top.is_var()
            && !self.heap.is_cons(top)
            && !self.heap.is_nil(top)
        {
            return Err(Obstacle::Clash);
        }
        if kind != Kind::Fresh {
            self.bound.push((variable, value));
        }
        self.heap.bind(variable, value);
        Ok(())
    }
}
