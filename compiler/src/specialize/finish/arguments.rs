//! Redundant argument filtering, after Leuschel and Sørensen, for results as well as inputs.

use rustc_hash::{FxHashMap, FxHashSet};

use super::units::Unit;
use crate::specialize::code::cuts::prune;
use crate::specialize::code::{Effect, Goal, each_goal, each_goal_mut, retain};
use crate::specialize::terms::{Id, Terms, Var};

/// A variable of a unit.
type Local = (usize, Var);

/// Removes the inputs that are never used and the results that are never looked at, with the
/// arithmetic that only they needed.
pub fn drop_redundant_arguments(units: &mut [Unit], terms: &Terms) {
    let live = Needs::of(units, terms).closure();
    let mut kept: Vec<Vec<bool>> = Vec::new();
    for (number, unit) in units.iter().enumerate() {
        kept.push(unit.parameters.iter().map(|&v| live.contains(&(number, v))).collect());
    }

    for (number, unit) in units.iter_mut().enumerate() {
        let is_live = |result: Id| result.as_var().is_none_or(|v| live.contains(&(number, v)));
        unit.inputs = kept[number][..unit.inputs].iter().filter(|&&is_kept| is_kept).count();
        retain_where(&mut unit.parameters, &kept[number]);
        each_goal_mut(&mut unit.body, &mut |goal| match goal {
            Goal::Version(callee, args) => retain_where(args, &kept[*callee]),
            Goal::Yield(pairs) => pairs.retain(|&(result, _)| is_live(result)),
            _ => {}
        });
        let is_used = |goal: &Goal| total_result(terms, goal).is_none_or(is_live);
        retain(&mut unit.body, &is_used);
        prune(terms, &mut unit.body);
    }
}

/// The variables that are needed outright, and those that each one needs in turn.
struct Needs<'t> {
    terms: &'t Terms,
    needed: Vec<Local>,
    implies: FxHashMap<Local, Vec<Local>>,
}

impl<'t> Needs<'t> {
    fn of(units: &[Unit], terms: &'t Terms) -> Needs<'t> {
        let mut needs = Needs { terms, needed: Vec::new(), implies: FxHashMap::default() };
        for (number, unit) in units.iter().enumerate() {
            if unit.head.is_some() {
                needs.needed.extend(unit.parameters.iter().map(|&v| (number, v)));
            }

            // To compute a value that has been seen before is to test it.
            let mut seen: FxHashSet<Var> = unit.parameters[..unit.inputs].iter().copied().collect();
            each_goal(&unit.body, &mut |goal| {
                match total_result(terms, goal).and_then(Id::as_var) {
                    Some(result) if !seen.contains(&result) => {
                        goal.each_term(&mut |term| {
                            needs.add_flow((number, Id::var(result)), (number, term))
                        });
                    }
                    _ => needs.add_goal(goal, number, units),
                }
                goal.each_term(&mut |term| terms.each_var(term, &mut |own| _ = seen.insert(own)));
            });
        }
        needs
    }

    fn add_goal(&mut self, goal: &Goal, unit: usize, units: &[Unit]) {
        match goal {
            Goal::Mark(_) => {}
            Goal::Yield(pairs) => {
                for &(result, value) in pairs {
                    self.add_flow((unit, result), (unit, value));
                }
            }
            Goal::Version(callee, args) => {
                let Unit { parameters, inputs, .. } = &units[*callee];
                for (at, (&parameter, &arg)) in parameters.iter().zip(args).enumerate() {
                    let (parameter, arg) = ((*callee, Id::var(parameter)), (unit, arg));
                    if at < *inputs {
                        self.add_flow(parameter, arg)
                    } else {
                        self.add_flow(arg, parameter)
                    }
                }
            }
            _ => goal.each_term(&mut |term| self.needed.extend(locals(self.terms, unit, term))),
        }
    }

    /// Notes that one term, in its unit, gets its value from another.
    fn add_flow(&mut self, (unit, target): (usize, Id), (from, value): (usize, Id)) {
        for local in locals(self.terms, unit, target) {
            self.implies.entry(local).or_default().extend(locals(self.terms, from, value));
        }
    }

    fn closure(mut self) -> FxHashSet<Local> {
        let mut live = FxHashSet::default();
        while let Some(local) = self.needed.pop() {
            if live.insert(local) {
                self.needed.extend(self.implies.remove(&local).unwrap_or_default());
            }
        }
        live
    }
}

/// The variable that gets the value of an expression which is sure to have one.
fn total_result(terms: &Terms, goal: &Goal) -> Option<Id> {
    let &Goal::Named(goal, _, Effect::None) = goal else { return None };
    let ("is", &[result, _]) = terms.view(goal)? else { return None };
    result.is_var().then_some(result)
}

fn locals(terms: &Terms, unit: usize, term: Id) -> Vec<Local> {
    let mut found = Vec::new();
    terms.each_var(term, &mut |variable| found.push((unit, variable)));
    found
}

fn retain_where<T>(items: &mut Vec<T>, kept: &[bool]) {
    let mut kept = kept.iter();
    items.retain(|_| kept.next().is_some_and(|&is_kept| is_kept));
}
