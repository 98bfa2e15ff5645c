//! The tables and the SAT search under `library(grounding)`. Each takes a handle first.

use std::hash::BuildHasher;
use std::time::Instant;

use rustc_hash::FxBuildHasher;

use super::effort::give_up;
use crate::builtins::Builtin;
use crate::builtins::Effect::Impure;
use crate::grounding::{Grounding, Literal, Outline, Question, Search, Step, Task};
use crate::host::Attempt;
use crate::interpreter::Engine;
use crate::machine::{Cell, Flow, Stop, Stored, cell, known, require};

pub(in crate::builtins) const BUILTINS: &[Builtin] = &[
    Builtin::new("$new_grounding", 1, Impure, create),
    Builtin::new("$drop_grounding", 1, Impure, |m| {
        let attempt = slot(m)?.take().ok_or(Stop::Fail)?;
        m.local().bytes -= attempt.grounding.bytes();
        Ok(())
    }),
    Builtin::new("$grounding_table", 4, Impure, |m| with_grounding(m, table)),
    Builtin::new("$grounding_answer", 4, Impure, |m| {
        with_grounding(m, |m, grounding| {
            let (table, answer, body) = derivation(m, grounding)?;
            grounding.tables.answer(table, answer, &body);
            Ok(())
        })
    }),
    Builtin::new("$grounding_wait", 4, Impure, |m| {
        with_grounding(m, |m, grounding| {
            let (table, continuation, body) = derivation(m, grounding)?;
            grounding.tables.wait(table, continuation, &body);
            Ok(())
        })
    }),
    Builtin::new("$grounding_propose", 4, Impure, |m| with_grounding(m, propose)),
    Builtin::new("$grounding_watch", 3, Impure, |m| {
        with_grounding(m, |m, grounding| {
            grounding.tables.watch(table_number(m, grounding)?, outline(m, m.arg(2))?);
            Ok(())
        })
    }),
    Builtin::new("$grounding_task", 2, Impure, next_task),
    Builtin::new("$grounding_facts", 2, Impure, |m| {
        with_grounding(m, |m, grounding| {
            m.reserve_bytes(grounding.tables.facts().map(Stored::size).sum())?;
            let facts: Vec<Cell> =
                grounding.tables.facts().map(|fact| m.restore_term(fact)).collect();
            let facts = m.new_list(&facts);
            m.unify(m.args[1], facts)
        })
    }),
    Builtin::new("$grounding_ask", 6, Impure, |m| with_grounding(m, ask)),
    Builtin::new("$grounding_explanation", 2, Impure, |m| with_grounding(m, next_explanation)),
];

/// A grounding that outgrows this is taken to be endless.
const MOST_BYTES: usize = 128 << 20;

/// It leaves most of what the query may still spend to the other search.
fn create(m: &mut Engine<'_>) -> Flow {
    let (limits, now) = (m.limits(), Instant::now());
    let attempt = Attempt {
        grounding: Grounding::default(),
        most_bytes: MOST_BYTES.min(limits.memory / 4),
        last_step: m.steps() + limits.steps.saturating_sub(m.steps()) / 2,
        deadline: limits.deadline.map(|end| now + end.saturating_duration_since(now) / 2),
    };
    m.local().bytes += attempt.grounding.bytes();

    let attempts = &mut m.client.host.state().groundings;
    attempts.push(Some(Box::new(attempt)));
    let handle = Cell::count(attempts.len() - 1);
    m.unify(m.args[0], handle)
}

fn slot<'m>(m: &'m mut Engine<'_>) -> Flow<&'m mut Option<Box<Attempt>>> {
    let handle = m.arg(0).as_small().ok_or(Stop::Fail)?;
    m.client.host.state().groundings.get_mut(handle as usize).ok_or(Stop::Fail)
}

fn with_grounding(m: &mut Engine<'_>, action: fn(&mut Engine<'_>, &mut Grounding) -> Flow) -> Flow {
    let mut attempt = slot(m)?.take().ok_or(Stop::Fail)?;
    let before = attempt.grounding.bytes();
    let outcome = action(m, &mut attempt.grounding);

    let local = m.local();
    local.bytes = local.bytes + attempt.grounding.bytes() - before;
    let is_too_large =
        attempt.grounding.search.is_none() && attempt.grounding.bytes() > attempt.most_bytes;
    *slot(m)? = Some(attempt);
    if is_too_large { Err(give_up(m)) } else { outcome }
}

/// Variants have the same copy, as long as no constraint waits on them.
fn variant(m: &mut Engine<'_>, term: Cell) -> Flow<Stored> {
    let copy = m.store_term(term)?;
    if copy.0.iter().any(|each| each.key() == cell::CONSTRAINED) {
        Err(give_up(m))
    } else {
        Ok(copy)
    }
}

fn outline(m: &mut Engine<'_>, goal: Cell) -> Flow<Outline> {
    let mut arguments = Vec::new();
    for address in goal.arguments(&m.heap) {
        let argument = m.deref(m.heap[address]);
        if !argument.is_pointer() {
            arguments.push(Some(FxBuildHasher.hash_one(argument)));
            continue;
        }
        let copy = m.store_term(argument)?;
        let is_ground = !copy.0.iter().any(|each| each.is_var());
        arguments.push(is_ground.then(|| FxBuildHasher.hash_one(&copy)));
    }
    Ok((goal.symbol(), arguments))
}

fn table_number(m: &Engine<'_>, grounding: &Grounding) -> Flow<usize> {
    let number = m.arg(1).as_small().ok_or(Stop::Fail)? as usize;
    require(grounding.tables.has_table(number)).map(|()| number)
}

fn literal(cell: Cell, grounding: &Grounding) -> Flow<Literal> {
    let number = cell.as_small().ok_or(Stop::Fail)?;
    let atom = number.unsigned_abs() as usize;
    require(grounding.tables.has_atom(atom)).map(|()| Literal { atom, is_positive: number > 0 })
}

fn literals(m: &Engine<'_>, grounding: &Grounding) -> Flow<Vec<Literal>> {
    m.items(m.args[3]).map(|each| literal(each, grounding)).collect()
}

/// The arguments `Table, Term, Literals`.
fn derivation(m: &mut Engine<'_>, grounding: &Grounding) -> Flow<(usize, Stored, Vec<Literal>)> {
    Ok((table_number(m, grounding)?, variant(m, m.args[2])?, literals(m, grounding)?))
}

/// `Atom, Fact, Literals`
fn propose(m: &mut Engine<'_>, grounding: &mut Grounding) -> Flow {
    let (fact, condition) = (variant(m, m.args[2])?, literals(m, grounding)?);
    let atom = grounding.tables.propose(fact, outline(m, m.arg(2))?, &condition);
    m.unify(m.args[1], Cell::count(atom))
}

/// `Call, Table, Atom`
fn table(m: &mut Engine<'_>, grounding: &mut Grounding) -> Flow {
    let (table, atom) = grounding.tables.table(variant(m, m.args[1])?);
    m.unify(m.args[2], Cell::count(table))?;
    m.unify(m.args[3], Cell::count(atom))
}

/// Gives `call(Table, Call)`, `call(Continuation, Answer, Literals)`,
/// `call(Table, Call, Assumption, Literals)` or `[]`.
fn next_task(m: &mut Engine<'_>) -> Flow {
    let steps = m.steps();
    let attempt = slot(m)?.as_ref().ok_or(Stop::Fail)?;
    if steps > attempt.last_step || attempt.deadline.is_some_and(|end| Instant::now() > end) {
        return Err(give_up(m));
    }

    with_grounding(m, |m, grounding| {
        let task = match grounding.tables.next_task() {
            None => known::NIL,
            Some(Task::Call(table, call)) => {
                let parts = [Cell::count(table), m.restore_term(call)];
                m.new_compound(known::CALL, &parts)
            }
            Some(Task::Resume([(continuation, waiting), (answer, answered)])) => {
                let body = m.new_list(&[Cell::count(waiting), Cell::count(answered)]);
                let parts = [m.restore_term(continuation), m.restore_term(answer), body];
                m.new_compound(known::CALL, &parts)
            }
            Some(Task::Match(table, call, (fact, atom))) => {
                let body = m.new_list(&[Cell::count(atom)]);
                let parts = [Cell::count(table), m.restore_term(call), m.restore_term(fact), body];
                m.new_compound(known::CALL, &parts)
            }
        };
        m.unify(m.args[1], task)
    })
}

/// `Table, Denial, MaxSize, Costs, PerAnswer`. The last three are unbound unless they are wanted.
fn ask(m: &mut Engine<'_>, grounding: &mut Grounding) -> Flow {
    let costs = || m.items(m.args[4]).map(|cost| m.as_int(cost).unwrap_or(0) as u64).collect();
    let question = Question {
        goal: table_number(m, grounding)?,
        denial: literal(m.arg(2), grounding)?.atom,
        max_size: m.as_int(m.args[3]).map(|size| size as usize),
        costs: m.arg(4).is_nonvar().then(costs),
        is_per_answer: m.arg(5).is_nonvar(),
    };
    grounding.search = Some(Search::new(&grounding.tables, question).ok_or(Stop::Fail)?);
    Ok(())
}

/// Gives `Answer-Set`, or `[]` if there is no other.
fn next_explanation(m: &mut Engine<'_>, grounding: &mut Grounding) -> Flow {
    let Grounding { tables, search } = grounding;
    let search = search.as_mut().ok_or(Stop::Fail)?;
    let (answer, set) = loop {
        let effort = search.effort();
        let step = search.step();
        m.take_steps(1 + search.effort() - effort)?;
        m.toil(8 * (search.effort() - effort))?;
        m.reserve_bytes(search.bytes())?;
        match step {
            Step::Found(answer, set) => break (answer, set),
            Step::Unfinished => {}
            Step::Exhausted => return m.unify(m.args[1], known::NIL),
        }
    };

    let facts = set.into_iter().filter_map(|number| tables.fact(number));
    let facts: Vec<Cell> = facts.map(|fact| m.restore_term(fact)).collect();
    let answer = m.restore_term(tables.answer_at(search.goal, answer).ok_or(Stop::Fail)?);
    let pair = [answer, m.new_list(&facts)];
    let pair = m.new_compound(known::MINUS, &pair);
    m.unify(m.args[1], pair)
}
