//! The constraints that remain on an answer, as goals.

use rustc_hash::FxHashSet;

use super::attributes::ATTRIBUTES;
use super::coroutines::{CONDITIONAL, DIFFERENT, FROZEN};
use super::instance::{LATE_INSTANCE, PAIR};
use super::kinds::OBJECT_VARIABLE;
use super::outline::{FOLLOWER, LATE_UNIV};
use super::{ABSENT, Kinds, Slot};
use crate::machine::cell::{CONSTRAINED, DOMAIN};
use crate::machine::{Cell, Client, Machine, known};

/// Each type constraint comes before those that it implies.
const TYPES: [(&str, Kinds); 8] = [
    ("program_", Kinds::PROGRAM),
    ("clause_", Kinds::CLAUSE),
    ("atom_", Kinds::ATOM),
    ("formula_", Kinds::FORMULA),
    ("variable_", Kinds::VARIABLE),
    ("constant_", Kinds::CONSTANT),
    ("structure_", Kinds::STRUCTURE),
    ("term_", Kinds::TERM),
];

impl<C: Client> Machine<C> {
    /// The goals that wait on the variables of `term`, and on the variables of those goals.
    pub fn remaining_constraints(&mut self, term: Cell) -> Vec<Cell> {
        let mut goals = Vec::new();
        let mut seen = FxHashSet::default();
        let mut later = std::collections::VecDeque::from([term]);
        while let Some(term) = later.pop_front() {
            for variable in self.variables(term) {
                if variable.key() == CONSTRAINED && seen.insert(variable) {
                    let first = goals.len();
                    self.describe(variable, &mut seen, &mut goals, &mut later);
                    later.extend(&goals[first..]);
                }
            }
        }
        goals
    }

    /// Whether one of those goals stands for an attribute, which a hook may describe better.
    pub(crate) fn mentions_attributes(&self, goals: &[Cell]) -> bool {
        goals.iter().any(|&goal| self.name(goal) == known::PUT_ATTR)
    }

    /// `seen` holds the suspensions and substitutions that have been described.
    fn describe(
        &mut self,
        variable: Cell,
        seen: &mut FxHashSet<Cell>,
        goals: &mut Vec<Cell>,
        related: &mut impl Extend<Cell>,
    ) {
        self.describe_type(variable, goals);
        let parts = self.slot(variable, Slot::Parts);
        if parts != ABSENT {
            goals.push(self.new_compound(known::UNIV, &[variable, parts]));
        }
        for waiting in self.slot_items(variable, Slot::Instances) {
            let substitution = self.deref(self.fields::<2>(waiting)[1]);
            if seen.insert(substitution) {
                goals.push(self.describe_substitution(substitution));
            }
        }
        for suspension in self.slot_items(variable, Slot::Suspensions) {
            let (name, arguments) = match (suspension.key(), self.arguments(suspension)) {
                _ if !seen.insert(suspension) => continue,
                (ATTRIBUTES, &[chain]) => {
                    for (module, value) in self.attributes_in(chain).collect::<Vec<_>>() {
                        goals.push(self.new_compound(known::PUT_ATTR, &[variable, module, value]));
                    }
                    continue;
                }
                (DOMAIN, _) => {
                    _ = self.with_solver(|solver| {
                        solver.describe(suspension, seen, goals);
                        Ok(())
                    });
                    continue;
                }
                (FROZEN, &[goal]) => ("freeze", [variable, goal]),
                (DIFFERENT, &[done, left, right]) if self.is_untold(done, seen) => {
                    ("dif", [left, right])
                }
                (CONDITIONAL, &[done, condition, goal]) if self.is_untold(done, seen) => {
                    ("when", [condition, goal])
                }
                (LATE_INSTANCE, &[name, instance, _]) => ("term_instance", [name, instance]),
                (FOLLOWER | LATE_UNIV, &[owner, ..]) => {
                    related.extend([owner]);
                    continue;
                }
                _ => continue,
            };
            goals.push(self.new_term(name, &arguments));
        }
    }

    /// Whether a test still waits, and is met for the first time. In a copy, each of its variables
    /// may have a suspension of its own, but these share `done`.
    fn is_untold(&self, done: Cell, seen: &mut FxHashSet<Cell>) -> bool {
        let done = self.deref(done);
        done.is_var() && seen.insert(done)
    }

    fn describe_type(&mut self, variable: Cell, goals: &mut Vec<Cell>) {
        let kinds = self.kinds(variable);
        let mut said = Kinds::NONE;
        if kinds.implies(Kinds::ARGUMENTS) {
            return;
        }
        if self.slot(variable, Slot::Instances) != known::NIL {
            said = Kinds::TERM;
        }
        for (name, each) in TYPES {
            let adds_shapes = said.and(each).shapes() != said.shapes() || said == Kinds::NONE;
            if kinds.implies(each) && adds_shapes {
                said = said.and(each);
                goals.push(self.new_term(name, &[variable]));
            }
        }
    }

    /// One instance constraint for all that a substitution ties together.
    pub(super) fn describe_substitution(&mut self, substitution: Cell) -> Cell {
        let (mut names, mut instances) = (Vec::new(), Vec::new());
        for entry in self.items(substitution).collect::<Vec<_>>() {
            let &[subject, instance] = self.arguments(entry) else { continue };
            let name = if entry.key() == PAIR {
                self.build(OBJECT_VARIABLE, [subject])
            } else {
                self.deref(subject)
            };
            // An unknown that is known by now has entries for its parts.
            if (entry.key() == PAIR || name.is_var()) && !names.contains(&name) {
                names.push(name);
                instances.push(instance);
            }
        }
        let sides = match (&names[..], &instances[..]) {
            (&[name], &[instance]) => [name, instance],
            _ => [self.new_list(&names), self.new_list(&instances)],
        };
        self.new_term("term_instance", &sides)
    }
}
