//! Running the constraints of variables that have been bound.

use super::attributes::ATTRIBUTES;
use super::coroutines::{CONDITIONAL, DIFFERENT, FROZEN};
use super::instance::LATE_INSTANCE;
use super::outline::{FOLLOWER, LATE_UNIV};
use super::{ABSENT, Kinds, Slot};
use crate::machine::cell::{CONSTRAINED_CELLS, DOMAIN, LIST, VAR};
use crate::machine::{Cell, Client, Flow, Label, Machine, known, require};

/// Safe constraints settle with effort in proportion to the terms involved. Unsafe ones (section
/// 4.5 of the report) may never settle, and end when they have spent this much more.
const SPARE_EFFORT: usize = 20_000_000;
/// The effort of a binding, where looking at an entry of a substitution is 1.
pub(super) const BINDING: usize = 50;

impl<C: Client> Machine<C> {
    /// Solves the built-in constraints, and pushes a frame for each goal that is ready to run.
    pub(crate) fn wake(&mut self) -> Flow {
        let base = self.agenda.len();
        let outcome = self.propagate();
        self.wakeups.clear();
        while let Some((goal, _)) = self.next_pair(base) {
            if outcome.is_ok() {
                self.push_frame(Label::CALL, [goal]);
            }
        }
        outcome
    }

    /// Whether a variable that has just been bound had only a type, which its value plainly has.
    #[inline(always)]
    pub(crate) fn is_satisfied(&self, variable: Cell) -> bool {
        self.has_only_a_type(variable)
            && Kinds::from_cell(self.slot(variable, Slot::Kinds))
                .plainly_admits(self.heap[variable.address()])
    }

    #[inline(always)]
    pub(super) fn has_only_a_type(&self, variable: Cell) -> bool {
        let [_, suspensions, _, shadow, symbol, parts, instances] =
            self.fields::<CONSTRAINED_CELLS>(variable);
        suspensions == known::NIL
            && instances == known::NIL
            && shadow == ABSENT
            && symbol == ABSENT
            && parts == ABSENT
    }

    /// Allows for solving one constraint, or all that a unification has woken.
    pub(crate) fn renew_effort(&mut self) {
        self.wakeups.effort_left = SPARE_EFFORT + 4 * BINDING * self.heap.len();
    }

    #[inline]
    pub(super) fn spend_effort(&mut self, effort: usize) -> Flow {
        self.wakeups.effort_left =
            self.wakeups.effort_left.checked_sub(effort).ok_or_else(|| {
                let stop = self.resource_error("unsafe_instance_constraints");
                self.blame("demo1", 2);
                stop
            })?;
        Ok(())
    }

    /// Leaves the goals on the agenda, in the order in which they are to run.
    fn propagate(&mut self) -> Flow {
        self.renew_effort();
        let mut next = 0;
        while let Some(variable) = self.wakeups.get(next) {
            next += 1;
            self.spend_effort(BINDING)?;
            let first_goal = self.agenda.len();
            self.transfer(variable)?;
            self.agenda[first_goal..].reverse();
        }
        Ok(())
    }

    /// Applies a bound variable's constraints to its value, which may be another variable.
    fn transfer(&mut self, variable: Cell) -> Flow {
        let kinds = self.kinds(variable);
        if kinds != Kinds::NONE && !kinds.plainly_admits(self.deref(variable)) {
            self.constrain_kind(variable, kinds)?;
        }
        let value = self.deref(variable);
        if value.is_var() {
            let outline = [Slot::Shadow, Slot::Symbol, Slot::Parts]
                .map(|slot| (slot, self.slot(variable, slot)));
            self.merge_slots(value, outline)?;
        } else {
            self.check_outline(variable, value)?;
        }
        self.for_slot_items(variable, Slot::Instances, |m, waiting| {
            let [instance, substitution] = m.fields(waiting);
            match m.deref(variable) {
                unknown if unknown.is_var() => {
                    m.delay_instance(unknown, instance, substitution, true)
                }
                name => m.constrain_instance(name, instance, substitution),
            }
        })?;
        let value = self.deref(variable);
        if value.is_var() {
            let is_bare = value.key() == VAR || self.slot(value, Slot::Suspensions) == known::NIL;
            return self.for_slot_items(variable, Slot::Suspensions, |m, each| {
                m.move_suspension(each, value, is_bare)
            });
        }
        let mut rest = self.slot(variable, Slot::Suspensions);
        while rest.key() == LIST {
            let [suspension, older] = self.fields(rest);
            self.resume_suspension(suspension, value)?;
            rest = older;
        }
        Ok(())
    }

    /// Aliasing can decide a test, and is a matter for hooks unless nothing waited for the other
    /// variable. Anything else goes on waiting.
    fn move_suspension(&mut self, suspension: Cell, variable: Cell, is_bare: bool) -> Flow {
        let variable = self.deref(variable);
        let resumes = match suspension.key() {
            DIFFERENT | CONDITIONAL | DOMAIN => true,
            ATTRIBUTES => !is_bare,
            _ => false,
        };
        if variable.is_nonvar() || resumes {
            return self.resume_suspension(suspension, variable);
        }
        self.add_to_slot(variable, Slot::Suspensions, suspension);
        Ok(())
    }

    #[inline(always)]
    fn resume_suspension(&mut self, suspension: Cell, value: Cell) -> Flow {
        match suspension.key() {
            FROZEN => {
                let [goal] = self.fields(suspension);
                self.agenda.push((goal, goal));
            }
            DIFFERENT => {
                let [_, left, right] = self.fields(suspension);
                let (left, right) = (self.deref(left), self.deref(right));
                if !left.is_pointer() && !right.is_pointer() {
                    // No variable is left to watch it, so it needs no claim.
                    require(left != right)?;
                } else if self.claim_test(suspension).is_some() {
                    self.dif(left, right)?;
                }
            }
            CONDITIONAL => {
                if let Some([condition, goal]) = self.claim_test(suspension)
                    && self.when(condition, goal)?
                {
                    self.agenda.push((goal, goal));
                }
            }
            ATTRIBUTES => {
                let goal = self.hook_goal(suspension, value);
                self.agenda.push((goal, goal));
            }
            DOMAIN => self.with_solver(|solver| solver.absorb(suspension, value))?,
            FOLLOWER => self.resume_follower(suspension, value)?,
            LATE_UNIV => {
                let [term, list] = self.fields(suspension);
                // A term that has been bound checks its own parts.
                if self.deref(term).is_var() {
                    self.constrain_parts(term, list)?;
                }
            }
            key => {
                debug_assert_eq!(key, LATE_INSTANCE);
                let [name, instance, substitution] = self.fields(suspension);
                self.constrain_instance(name, instance, substitution)?;
            }
        }
        Ok(())
    }
}
