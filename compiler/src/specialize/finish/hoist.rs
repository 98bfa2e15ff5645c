//! Moves the bindings of results to where a programmer would put them: into the head, or at least
//! in front of the last call, which then runs in constant space.
//!
//! Nothing can observe a result before its predicate returns, so this changes no behaviour.

use rustc_hash::FxHashMap;

use super::units::Unit;
use crate::specialize::code::{self, Block, Goal};
use crate::specialize::terms::{Id, Terms, Var};

type Counts = FxHashMap<Var, usize>;

pub fn hoist(terms: &mut Terms, unit: &mut Unit) {
    let mut counts = occurrences(terms, &unit.body);
    unit.parameters.iter().for_each(|&parameter| *counts.entry(parameter).or_default() += 1);
    hoist_in(terms, &mut unit.body, &mut counts);
}

fn occurrences(terms: &Terms, block: &[Goal]) -> Counts {
    let mut counts = Counts::default();
    code::each_var(terms, block, &mut |variable| *counts.entry(variable).or_default() += 1);
    counts
}

/// `total` is at least the number of occurrences of each variable in the unit.
fn hoist_in(terms: &mut Terms, block: &mut Block, total: &mut Counts) {
    if block.iter().any(|goal| matches!(goal, Goal::Yield(_))) {
        substitute_locals(terms, block, total);
        let mut moved: Block = Vec::new();
        for goal in std::mem::take(block) {
            let Goal::Yield(pairs) = goal else {
                moved.push(goal);
                continue;
            };
            for (result, value) in pairs {
                let at = moved
                    .iter()
                    .rposition(|earlier| stops(terms, earlier, value))
                    .map_or(0, |at| at + 1);
                let after_others =
                    moved[at..].iter().take_while(|goal| matches!(goal, Goal::Yield(_))).count();
                moved.insert(at + after_others, Goal::Yield(vec![(result, value)]));
            }
        }
        *block = moved;
    }
    for goal in block {
        goal.blocks_mut().iter_mut().for_each(|inner| hoist_in(terms, inner, total));
    }
}

/// Whether a value is better bound after this goal: a guard, or what computes it.
fn stops(terms: &Terms, goal: &Goal, value: Id) -> bool {
    match goal {
        Goal::Cut(_) => true,
        Goal::Mark(barrier) => barrier.as_var().is_some_and(|own| terms.mentions(value, own)),
        Goal::Named(term, _, effect) if *effect < code::Effect::Any => {
            let mut shares = false;
            terms.each_var(value, &mut |variable| shares |= terms.mentions(*term, variable));
            shares
        }
        _ => false,
    }
}

/// Removes each binding of which one side is a variable that only this block has.
fn substitute_locals(terms: &mut Terms, block: &mut Block, total: &mut Counts) {
    let here = occurrences(terms, block);
    let mark = |goal: &Goal| if let Goal::Mark(barrier) = goal { Some(*barrier) } else { None };
    let marks: Vec<Id> = block.iter().filter_map(mark).collect();
    // A barrier that is a result keeps its binding, or its mark would look unused.
    let is_barrier = |variable: Var| marks.contains(&Id::var(variable));
    let is_local =
        |variable: &Var| total.get(variable) == here.get(variable) && !is_barrier(*variable);
    let mut values: FxHashMap<Var, Id> = FxHashMap::default();
    for goal in block.iter_mut() {
        let Goal::Yield(pairs) = goal else { continue };
        pairs.retain(|&(result, value)| {
            let value = resolve(terms, value, &values);
            let is_cheap = |result: &Var| !terms.is_compound(value) || here[result] <= 2;
            let replaced = match (
                result.as_var().filter(is_local).filter(is_cheap),
                value.as_var().filter(is_local),
            ) {
                (Some(result), _) => (result, value),
                (None, Some(local)) => (local, result),
                (None, None) => return true,
            };
            values.insert(replaced.0, replaced.1);
            false
        });
    }
    let resolved: FxHashMap<Var, Id> = values
        .keys()
        .map(|&variable| (variable, resolve(terms, Id::var(variable), &values)))
        .collect();
    code::substitute(terms, block, &mut |variable| {
        resolved.get(&variable).copied().unwrap_or(Id::var(variable))
    });
    for (variable, count) in occurrences(terms, block) {
        total.entry(variable).and_modify(|total| *total = *total + count - here[&variable]);
    }
}

fn resolve(terms: &mut Terms, mut term: Id, values: &FxHashMap<Var, Id>) -> Id {
    loop {
        let next = terms.substitute(term, &mut |variable| {
            values.get(&variable).copied().unwrap_or(Id::var(variable))
        });
        if next == term {
            return term;
        }
        term = next;
    }
}

/// Writes `X = [H|T], T = []` as `X = [H]`, if nothing else mentions `T`.
pub fn nest_equations(terms: &mut Terms, unit: &mut Unit) {
    let mut counts = occurrences(terms, &unit.body);
    counts.retain(|variable, count| *count == 2 && !unit.parameters.contains(variable));
    nest_in(terms, &mut unit.body, &counts);
}

fn nest_in(terms: &mut Terms, block: &mut Block, twice: &Counts) {
    for mut goal in std::mem::take(block) {
        goal.blocks_mut().iter_mut().for_each(|inner| nest_in(terms, inner, twice));
        let (
            Some(Goal::Unify { pairs: earlier, checked: false, effect }),
            Goal::Unify { pairs, checked: false, effect: own },
        ) = (block.last_mut(), &goal)
        else {
            block.push(goal);
            continue;
        };
        *effect = (*effect).max(*own);
        for &(left, right) in pairs {
            let link = left.as_var().filter(|link| twice.contains_key(link));
            match earlier
                .iter_mut()
                .find(|(_, value)| link.is_some_and(|link| terms.mentions(*value, link)))
            {
                Some((_, value)) => {
                    *value = terms.substitute(*value, &mut |v| {
                        if Some(v) == link { right } else { Id::var(v) }
                    })
                }
                None => earlier.push((left, right)),
            }
        }
    }
}
