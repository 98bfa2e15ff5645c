//! Warnings of recursions that need a table to end.
//!
//! Only a recursion that plainly makes no progress is reported. A call that takes a term apart,
//! builds one or counts may well end, and so may one after a cut.

use demolog_runtime::builtins::is_system;
use demolog_runtime::source::{Clause, Diagnostic, Loaded, Predicate, Source, graph};
use demolog_runtime::term::{Indicator, Term};

use super::call_site;
use crate::specialize::reach::goals;

/// How many rules may stand between a goal and the dynamic facts that it stands for.
const DEEPEST_VIEW: usize = 3;
/// Only so many goals at the start of a clause are looked at.
const LONGEST_PREFIX: usize = 16;

/// A predicate is judged by so many of its clauses.
const MOST_CLAUSES: usize = 8;

/// A call that is no nearer to an end than its caller was.
struct Call<'s> {
    clause: &'s Clause,
    callee: usize,
    /// The dynamic predicate that gives it new arguments, unless nothing comes before it.
    step: Option<&'s Indicator>,
}

/// A warning for each set of predicates that may call one another for ever.
pub(super) fn check(Loaded { source, texts, .. }: &Loaded) -> Vec<Diagnostic> {
    // A program with abducibles is for `explain`, which survives such recursions.
    if source.predicates.contains_key(&Indicator::new("$assumable", 1)) {
        return Vec::new();
    }

    let is_checked = |(name, predicate): (&Indicator, &Predicate)| {
        let is_own = !name.name.starts_with('$')
            && !predicate.clauses.iter().any(|clause| clause.is_from_library(texts));
        is_own && !source.tabled.contains_key(name)
    };
    let calls: Vec<Vec<Call<'_>>> = (source.predicates.iter())
        .map(
            |entry| {
                if is_checked(entry) { idle_calls(source, &entry.1.clauses) } else { Vec::new() }
            },
        )
        .collect();
    let callees: Vec<Vec<usize>> =
        calls.iter().map(|calls| calls.iter().map(|call| call.callee).collect()).collect();
    let components = graph::components(&callees);

    let mut cyclic: Vec<(usize, &Call<'_>)> = Vec::new();
    for (caller, calls) in calls.iter().enumerate() {
        let leading_back =
            calls.iter().filter(|call| components[call.callee] == components[caller]);
        cyclic.extend(leading_back.map(|call| (components[caller], call)));
    }
    // A cycle with a step in it is no left recursion.
    cyclic.sort_by_key(|(component, call)| (*component, call.step.is_none()));
    cyclic.dedup_by_key(|(component, _)| *component);

    let warning = |(_, call): (usize, &Call<'_>)| {
        let (callee, _) = source.predicates.get_index(call.callee).expect("a callee is defined");
        let message = match call.step {
            None => format!("{callee} is left-recursive, so a call of it may never end"),
            Some(facts) => format!("{callee} never ends if the facts of {facts} have a cycle"),
        };
        Diagnostic::warning(message, call_site(call.clause, callee, texts))
            .with_help(format!("declare `:- table {callee}.`"))
    };
    cyclic.into_iter().map(warning).collect()
}

fn idle_calls<'s>(source: &'s Source, clauses: &'s [Clause]) -> Vec<Call<'s>> {
    let mut found = Vec::new();
    for clause in clauses {
        if !is_generator(clause, clauses) {
            add_idle_calls(source, clause, &mut found);
        }
        // Whether the later clauses are reached is not known.
        if goals(&clause.body).any(|goal| goal.as_atom() == Some("!")) {
            break;
        }
    }
    found
}

/// Whether the clause is meant to give answers without end, as in `repeat/0` or in counting.
fn is_generator(clause: &Clause, all: &[Clause]) -> bool {
    let mut goals = goals(&clause.body);
    let is_builtin =
        |goal: &Term| goal.indicator().is_some_and(|name| is_system(&name.name, name.arity));
    let starts_afresh =
        |first: &Term| first.indicator() == clause.head.indicator() && !shares(first, &clause.head);
    !std::ptr::eq(clause, &all[0])
        && goals.next().is_some_and(starts_afresh)
        && goals.all(is_builtin)
}

/// Follows each branch of a clause for as long as it only reads facts and compares.
fn add_idle_calls<'s>(source: &'s Source, clause: &'s Clause, found: &mut Vec<Call<'s>>) {
    // The goals that have been passed, and those to come with the next one last.
    let mut branches = vec![(Vec::new(), vec![&clause.body])];
    let mut budget = LONGEST_PREFIX * LONGEST_PREFIX;
    while let Some((mut before, mut rest)) = branches.pop().filter(|_| budget > 0) {
        budget -= 1;
        let Some(goal) = rest.pop().filter(|_| before.len() < LONGEST_PREFIX) else { continue };
        match goal.functor() {
            Some((",", [first, second])) => rest.extend([second, first]),
            Some((";", [left, right])) if !matches!(left.functor(), Some(("->" | "*->", _))) => {
                branches.push((before.clone(), [&rest[..], &[right]].concat()));
                rest.push(left);
            }
            Some((r"\+", [_]) | (r"\=" | r"\==" | "dif", [_, _])) => before.push(goal),
            _ => {
                found.extend(idle_call(source, clause, &before, goal));
                if !is_view(source, goal, DEEPEST_VIEW) {
                    continue;
                }
                before.push(goal);
            }
        }
        branches.push((before, rest));
    }
}

fn idle_call<'s>(
    source: &'s Source,
    clause: &'s Clause,
    before: &[&Term],
    goal: &Term,
) -> Option<Call<'s>> {
    let (callee, head) = (source.predicates.get_index_of(&goal.indicator()?)?, &clause.head);
    let is_new = |argument: &Term| matches!(argument, Term::Var(_)) && !shares(argument, head);
    if !goal.args().iter().all(|argument| is_new(argument) || head.args().contains(argument)) {
        return None;
    }
    if before.is_empty() {
        return Some(Call { clause, callee, step: None });
    }

    let leads_on = |step: &&&Term| {
        goal.args().iter().any(|argument| is_new(argument) && shares(argument, step))
    };
    let step = before
        .iter()
        .filter(leads_on)
        .find_map(|step| dynamic_behind(source, step, DEEPEST_VIEW))?;
    before.iter().any(|step| shares(step, head)).then_some(Call {
        clause,
        callee,
        step: Some(step),
    })
}

fn shares(one: &Term, other: &Term) -> bool {
    one.occurrences().any(|variable| other.occurrences().any(|same| same == variable))
}

/// Whether a goal only reads facts, at once or through a few rules.
fn is_view(source: &Source, goal: &Term, depth: usize) -> bool {
    let Some(predicate) = goal.indicator().and_then(|name| source.predicates.get(&name)) else {
        return goal.as_atom() == Some("true");
    };
    let mut called = sample_goals(predicate);
    predicate.dynamic || depth > 0 && called.all(|goal| is_view(source, goal, depth - 1))
}

/// A dynamic predicate that a view reads.
fn dynamic_behind<'s>(source: &'s Source, view: &Term, depth: usize) -> Option<&'s Indicator> {
    let (name, predicate) = source.predicates.get_key_value(&view.indicator()?)?;
    if predicate.dynamic {
        return Some(name);
    }
    let (mut called, deeper) = (sample_goals(predicate), depth.checked_sub(1)?);
    called.find_map(|goal| dynamic_behind(source, goal, deeper))
}

fn sample_goals(predicate: &Predicate) -> impl Iterator<Item = &Term> {
    predicate.clauses.iter().take(MOST_CLAUSES).flat_map(|clause| goals(&clause.body))
}
