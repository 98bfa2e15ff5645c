//! Keeps an optional library whole when the program defines a predicate that the library has or uses.

use std::convert::Infallible;

use rustc_hash::FxHashMap;

use super::meta_predicates::Handling;
use super::{Clause, IsNative, MetaPredicate, Predicate, Source, Text};
use crate::term::{Indicator, Plan, Term};

/// Gives the program's definitions the names, and the library's goals what they meant before.
pub(super) fn separate_libraries(source: &mut Source, texts: &[Text], is_native: IsNative) {
    if !texts.iter().any(Text::is_library) {
        return;
    }
    let is_library = |clause: &Clause| clause.is_from_library(texts);
    // Each name that the program has taken, and what the library's own predicate is now called.
    let mut taken = FxHashMap::default();
    let mut moved = Vec::new();
    for (indicator, predicate) in &mut source.predicates {
        if indicator.name.starts_with('$') || predicate.clauses.iter().all(is_library) {
            continue;
        }
        let clauses: Vec<Clause> =
            predicate.clauses.extract_if(.., |clause| is_library(clause)).collect();
        if !clauses.is_empty() {
            let hidden = Indicator::new(format!("$library {}", indicator.name), indicator.arity);
            taken.insert(indicator.clone(), Some(hidden.clone()));
            moved.push((hidden, Predicate { clauses, ..Predicate::default() }));
        } else if super::library::standard().predicates.contains_key(indicator)
            || is_native(&indicator.name, Some(indicator.arity))
        {
            taken.insert(indicator.clone(), None);
        }
    }
    if taken.is_empty() {
        return;
    }
    source.predicates.extend(moved);
    let redirect = |goal: &Term| match taken.get(&goal.indicator()?)? {
        Some(hidden) => Some(Term::compound(&hidden.name, goal.args().to_vec())),
        None => Some(Term::compound("$call_system", [goal.clone()])),
    };
    for clause in source
        .predicates
        .values_mut()
        .flat_map(|predicate| &mut predicate.clauses)
        .filter(|clause| is_library(clause))
    {
        clause.head = redirect(&clause.head).unwrap_or_else(|| clause.head.clone());
        clause.body = replace_goals(&clause.body, &redirect);
    }
}

/// What is left to do for a part of a body.
#[derive(Clone, Copy)]
enum Part {
    Data,
    Goal,
    /// A goal in which the goals that it takes have been replaced.
    Outermost,
}

fn replace_goals(body: &Term, replace: &impl Fn(&Term) -> Option<Term>) -> Term {
    let Ok(body) = body.transform(Part::Goal, |term, part| {
        Ok::<_, Infallible>(match (part, term, MetaPredicate::taking_goals(term)) {
            (Part::Data, ..) => Plan::Done(term.clone()),
            (Part::Goal, Term::Compound(goal), Some(called))
                if called.handling != Handling::Indirection =>
            {
                let arguments = called.mark_arguments(term).into_iter().map(as_part);
                Plan::BuildThenVisit(goal.name().clone(), arguments.collect(), Part::Outermost)
            }
            _ => Plan::Done(replace(term).unwrap_or_else(|| term.clone())),
        })
    });
    body
}

fn as_part((argument, is_called): (Term, bool)) -> (Term, Part) {
    (argument, if is_called { Part::Goal } else { Part::Data })
}
