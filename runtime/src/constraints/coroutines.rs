//! `freeze/2`, `dif/2` and `when/2`.
//!
//! A test that watches several variables has a flag, which the first of them to be bound sets.

use super::Slot;
use crate::machine::cell::{VAR, structure_key};
use crate::machine::{Cell, Client, Difference, Flow, Key, Machine, Stop, known};

/// `freeze(Goal)`
pub(super) const FROZEN: Key = structure_key(known::FREEZE, 1);
/// `dif(Done, Left, Right)`
pub(super) const DIFFERENT: Key = structure_key(known::DIF, 3);
/// `when(Done, Condition, Goal)`
pub(super) const CONDITIONAL: Key = structure_key(known::WHEN, 3);

/// A condition may nest this deep on its left. On its right there is no limit.
const DEEPEST_CONDITION: usize = 64;

impl<C: Client> Machine<C> {
    /// Runs `goal` once the unbound `variable` has a value.
    pub(crate) fn freeze(&mut self, variable: Cell, goal: Cell) {
        let suspension = self.build(FROZEN, [goal]);
        self.add_to_slot(variable, Slot::Suspensions, suspension);
    }

    /// Fails once the terms are identical. Watching one binding that they lack is enough.
    #[inline]
    pub(crate) fn dif(&mut self, left: Cell, right: Cell) -> Flow {
        match self.first_difference(left, right) {
            Difference::None => return Err(Stop::Fail),
            Difference::Clash => {}
            Difference::Binding(variable, value) => {
                self.watch(DIFFERENT, left, right, [variable, value])
            }
        }
        Ok(())
    }

    /// Suspends `goal` until `condition` holds, unless it already does. Tells whether it does.
    pub(crate) fn when(&mut self, condition: Cell, goal: Cell) -> Flow<bool> {
        let mut awaited = Vec::new();
        let holds = self.test_condition(condition, &mut awaited, 0)?;
        if !holds {
            self.watch(CONDITIONAL, condition, goal, awaited);
        }
        Ok(holds)
    }

    #[inline(always)]
    fn watch(
        &mut self,
        kind: Key,
        first: Cell,
        second: Cell,
        terms: impl IntoIterator<Item = Cell>,
    ) {
        let done = Cell::new(VAR, self.top());
        let suspension = self.build(kind, [done, first, second]);
        for term in terms {
            let term = self.deref(term);
            if term.is_var() {
                self.add_to_slot(term, Slot::Suspensions, suspension);
            }
        }
    }

    /// The two terms of a test that has not run yet, which now counts as run.
    pub(super) fn claim_test(&mut self, suspension: Cell) -> Option<[Cell; 2]> {
        let [done, first, second] = self.fields(suspension);
        let done = self.deref(done);
        done.is_var().then(|| self.bind_plain(done, known::TRUE)).map(|()| [first, second])
    }

    /// Whether a condition holds. If not, binding none of `awaited` can make it hold.
    fn test_condition(&mut self, whole: Cell, awaited: &mut Vec<Cell>, depth: usize) -> Flow<bool> {
        let mut condition = whole;
        // What the connectives so far have decided, whatever the rest of the chain says.
        let mut decided = None;
        for _ in 0..self.heap.len() {
            condition = self.deref(condition);
            let holds = match (self.name(condition), self.arguments(condition)) {
                (connective @ (known::COMMA | known::SEMICOLON), &[left, right])
                    if depth < DEEPEST_CONDITION =>
                {
                    let holds = self.test_condition(left, awaited, depth + 1)?;
                    decided =
                        decided.or((holds == (connective == known::SEMICOLON)).then_some(holds));
                    condition = right;
                    continue;
                }
                (known::NONVAR, &[term]) => {
                    awaited.push(term);
                    self.deref(term).is_nonvar()
                }
                (known::GROUND, &[term]) => {
                    self.find_variable(term, None).map(|variable| awaited.push(variable)).is_none()
                }
                (known::DECIDED, &[left, right]) => match self.first_difference(left, right) {
                    Difference::Binding(variable, value) => {
                        awaited.extend([variable, value]);
                        false
                    }
                    _ => true,
                },
                _ if condition.is_var() => return Err(self.instantiation_error()),
                _ => break,
            };
            return Ok(decided.unwrap_or(holds));
        }
        Err(self.domain_error("when_condition", whole))
    }
}
