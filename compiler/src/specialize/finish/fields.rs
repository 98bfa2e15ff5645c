//! Argument filtering for tags: a field that no case reads is not built.

use rustc_hash::{FxHashMap, FxHashSet};

use super::units::Units;
use crate::specialize::code::{Goal, each_goal, each_goal_mut, each_var};
use crate::specialize::terms::{Functor, Id, Terms, Var};

/// A tag, and the position of one of its arguments.
type Field = (Functor, usize);

pub fn drop_unread_fields(units: &mut Units, terms: &mut Terms) {
    if units.tags.is_empty() {
        return;
    }

    let mut read = FxHashSet::default();
    for unit in &units.all {
        let mut counts: FxHashMap<Var, usize> =
            unit.parameters.iter().map(|&own| (own, 1)).collect();
        each_var(terms, &unit.body, &mut |variable| *counts.entry(variable).or_default() += 1);
        each_goal(&unit.body, &mut |goal| {
            if let Goal::Unify { pairs, .. } = goal {
                pairs
                    .iter()
                    .for_each(|&(_, pattern)| note_read(terms, pattern, &counts, &mut read));
            }
        });
    }

    let keeps = |field: Field| !units.tags.contains(&field.0) || read.contains(&field);
    let mut done = FxHashMap::default();
    for unit in &mut units.all {
        each_goal_mut(&mut unit.body, &mut |goal| {
            goal.each_term_mut(&mut |term| *term = filtered(terms, *term, &keeps, &mut done));
        });
    }
}

/// Adds the fields for which a pattern has more than a variable that occurs once.
fn note_read(
    terms: &Terms,
    pattern: Id,
    counts: &FxHashMap<Var, usize>,
    read: &mut FxHashSet<Field>,
) {
    let Some(functor) = terms.functor(pattern) else {
        return;
    };
    for (position, &arg) in terms.args(pattern).iter().enumerate() {
        if arg.as_var().is_none_or(|variable| counts[&variable] > 1) {
            read.insert((functor, position));
            note_read(terms, arg, counts, read);
        }
    }
}

fn filtered(
    terms: &mut Terms,
    term: Id,
    keeps: &impl Fn(Field) -> bool,
    done: &mut FxHashMap<Id, Id>,
) -> Id {
    let Some(functor) = terms.functor(term).filter(|_| terms.is_compound(term)) else {
        return term;
    };
    if let Some(&known) = done.get(&term) {
        return known;
    }

    let mut args = Vec::new();
    for (position, &arg) in terms.args(term).iter().enumerate() {
        if keeps((functor, position)) {
            args.push(filtered(terms, arg, keeps, done));
        }
    }
    // With an argument, a tag differs from the constants of its class.
    if args.is_empty() {
        args.push(terms.list(&[]));
    }
    *done.entry(term).or_insert(terms.rebuild(term, &args))
}
