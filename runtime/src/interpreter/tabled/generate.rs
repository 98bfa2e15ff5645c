//! Finding a call's table, and filling it.

use std::ops::Range;

use super::call::Call;
use crate::database::{Functor, Reads};
use crate::interpreter::Engine;
use crate::machine::{Cell, Flow, Label, Stop, known, require};
use crate::tabling::{Kind, Lookup, SubgoalId, Tables, Untableable, View};

/// `'$table'(+Kind, +Goal, -Call)`. `Kind` is `variant`, `best(Variables)`, or
/// `relation(Group, Indicators)` if those dynamic predicates hold only ground facts.
pub(crate) fn look_up(m: &mut Engine<'_>) -> Flow {
    let goal = m.expect_callable(m.arg(1))?;
    m.drop_stale_tables();
    let functor = Functor::new(m.name(goal), m.arguments(goal).len());
    let space = m.tables().space_of(functor).unwrap_or_else(|| {
        let (kind, reads) = kind(m, m.arg(0));
        m.tables().add_space(functor, kind, reads)
    });

    let call = match m.with_tables(|tables, m| tables.encode(m, goal.arguments(&m.heap))) {
        Ok(()) => m.with_tables(|tables, m| plan(tables, m, space, goal))?,
        Err(Untableable::Constrained) => m.new_term("$table_unconstrained", &[goal]),
        Err(cause) => return Err(m.untableable(cause, goal)),
    };
    m.toil(8)?;
    m.unify(m.args[2], call)
}

/// The kind of table, and what must not change for it to be right.
#[cold]
fn kind(m: &Engine<'_>, term: Cell) -> (Kind, Reads) {
    let (group, indicators) = match *m.arguments(term) {
        [moded] => return (Kind::Best(m.items(moded).count()), Reads::NOTHING),
        [group, indicators] => (m.as_int(group), indicators),
        _ => return (Kind::Variant, Reads::NOTHING),
    };
    let (mut reads, mut are_facts) = (Reads::NOTHING, true);
    for indicator in m.items(indicators) {
        let &[name, arity] = m.arguments(indicator) else { continue };
        let functor = Functor::new(m.deref(name), m.deref(arity).to_count());
        let table = m.fact_table(functor);
        are_facts &= table.is_some();
        reads |= table.map_or(Reads::NOTHING, |table| m.reads_of(table));
    }
    if are_facts { (Kind::Relation { group }, reads) } else { (Kind::Variant, Reads::NOTHING) }
}

/// The call for the goal that has just been encoded, or a goal to run in its place.
#[inline]
fn plan(tables: &mut Tables, m: &mut Engine<'_>, space: u32, goal: Cell) -> Flow<Cell> {
    let (view, generates) = match tables.look_up(space) {
        Lookup::Generate(subgoal) => {
            (View { subgoal, selection: None }, fetch(tables, m, subgoal).is_none())
        }
        Lookup::Read(view) => (view, false),
        Lookup::Decided(holds, subgoal) => {
            m.client.host.reads |= tables.rely_on(subgoal);
            return require(holds).map(|()| known::TRUE);
        }
        Lookup::Generalize => return Ok(m.new_term("$table_generalized", &[goal])),
    };
    m.client.host.reads |= tables.rely_on(view.subgoal);

    let &[moded] = m.arguments(m.arg(0)) else {
        return Ok(Call::new(m, view, generates, tables.variables()).0);
    };
    let is_key = |variable: &Cell| m.items(moded).all(|moded| moded != *variable);
    let variables: Vec<Cell> = tables.variables().filter(is_key).chain(m.items(moded)).collect();
    Ok(Call::new(m, view, generates, variables.into_iter()).0)
}

fn fetch(tables: &mut Tables, m: &Engine<'_>, subgoal: SubgoalId) -> Option<()> {
    tables.fetch(m, subgoal, m.shelf()?, m.changed())
}

/// `'$table_start'(+Call)`: succeeds for a generator. The newest choice point leads to its answers.
pub(crate) fn start(m: &mut Engine<'_>) -> Flow {
    let call = Call::in_argument(m, 0).filter(|call| call.generates(m)).ok_or(Stop::Fail)?;
    let (subgoal, base) = (call.view(m).subgoal, m.stack.choice());
    let outer_reads = std::mem::take(&mut m.client.host.reads);
    m.tables().start(subgoal, base, outer_reads);
    Ok(())
}

/// Encodes an answer to `call`, with these terms in place of its last variables.
#[inline(always)]
fn encode_answer(m: &mut Engine<'_>, call: Call, last: Range<usize>) -> Flow<SubgoalId> {
    let (subgoal, mut variables) = (call.view(m).subgoal, call.variables(m));
    variables.end -= last.len();
    match m.with_tables(|tables, m| tables.encode(m, variables.chain(last))) {
        Ok(()) => Ok(subgoal),
        Err(cause) => {
            let goal = m.with_tables(|tables, m| tables.goal(m, subgoal));
            Err(m.untableable(cause, goal))
        }
    }
}

/// `'$table_add'(+Call)`: the values of the call's variables are an answer.
pub(crate) fn add_answer(m: &mut Engine<'_>) -> Flow {
    let call = Call::in_argument(m, 0).ok_or(Stop::Fail)?;
    let subgoal = encode_answer(m, call, 0..0)?;
    m.tables().add_answer(subgoal);
    // A ground call needs no second proof.
    if call.variables(m).is_empty()
        && let Some(task) = m.tables().tasks_mut().last_mut()
    {
        task.resumption.iter_mut().for_each(|resumption| resumption.has_cut = false);
        let base = task.base;
        m.cut_to(base as i64);
    }
    m.toil(2)
}

/// What generated code goes on with after a tabled predicate's clauses: `'$table_add'(Call), fail`.
pub(crate) fn resume_adding(m: &mut Engine<'_>) -> Label {
    if m.has_woken() {
        return Label::POLL;
    }
    [m.args[0]] = m.pop_frame();
    let stop = add_answer(m).err().unwrap_or(Stop::Fail);
    m.stop(stop)
}

/// The heap addresses of the arguments of a structure that holds a value for each moded variable.
fn moded_values(m: &Engine<'_>, position: usize) -> Range<usize> {
    m.arg(position).arguments(&m.heap)
}

/// `'$table_best'(+Call, -Values)`: the best values so far for the key of the call's answer.
pub(crate) fn best_answer(m: &mut Engine<'_>) -> Flow {
    let call = Call::in_argument(m, 0).ok_or(Stop::Fail)?;
    let subgoal = encode_answer(m, call, 0..0)?;
    let (best, key_width) = m.tables().find_answer(subgoal);
    let (view, row) = (View { subgoal, selection: None }, best.ok_or(Stop::Fail)?);
    require(m.with_tables(|tables, m| {
        tables.unify_answer(m, view, (row, key_width), moded_values(m, 1))
    }))
}

/// `'$table_improve'(+Call, +Values)`: these are now the best for the key of the call's answer.
pub(crate) fn improve_answer(m: &mut Engine<'_>) -> Flow {
    let call = Call::in_argument(m, 0).ok_or(Stop::Fail)?;
    let subgoal = encode_answer(m, call, moded_values(m, 1))?;
    m.tables().add_answer(subgoal);
    m.toil(2)
}
