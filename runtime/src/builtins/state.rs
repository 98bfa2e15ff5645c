//! Operators, flags, counters and clocks.

use super::Builtin;
use super::Effect::{Impure, Pure};
use super::system::give;
use crate::database::Reads;
use crate::host::clock;
use crate::interpreter::Engine;
use crate::machine::cell::LIST;
use crate::machine::{Abort, Cell, Flow, MAX_ARITY, Stop, Variables, known};
use crate::syntax::{DoubleQuotes, OperatorError, Specifier};
use crate::term::Term;

pub(super) const BUILTINS: &[Builtin] = &[
    Builtin::new("op", 3, Impure, op),
    Builtin::new("$operators", 1, Impure, operators),
    Builtin::new("$flags", 1, Impure, flags),
    Builtin::new("$flag", 2, Impure, flag),
    Builtin::new("set_prolog_flag", 2, Impure, set_prolog_flag),
    Builtin::new("$new_counter", 1, Impure, new_counter),
    Builtin::new("$count", 2, Impure, count),
    Builtin::new("statistics", 2, Impure, statistics),
    Builtin::new("get_time", 1, Impure, get_time),
    Builtin::new("halt", 1, Impure, halt),
    Builtin::new("$grammar_body", 4, Pure, grammar_body),
];

/// The global variable with the goal that runs the hooks of `at_halt/1`, if there are any.
pub(crate) const AT_HALT: &str = "$at_halt";

fn op(m: &mut Engine<'_>) -> Flow {
    let (priority, specifier) = (m.expect_int(m.arg(0))?, m.expect_atom(m.arg(1))?);
    let priority = u16::try_from(priority).ok().filter(|priority| *priority <= 1200);
    let priority = priority.ok_or_else(|| m.domain_error("operator_priority", m.arg(0)))?;
    let specifier = Specifier::from_name(m.text(specifier))
        .ok_or_else(|| m.domain_error("operator_specifier", specifier))?;
    let (_, names) = m.strip_module(m.arg(2));
    let names =
        if names.is_atom() && names != known::NIL { vec![names] } else { m.expect_list(names)? };
    for name in names {
        let name = m.expect_atom(m.strip_module(name).1)?;
        let atom = m.atom(name).clone();
        m.syntax_mut().operators.define(priority, specifier, atom).map_err(|error| {
            m.permission_error(
                if error == OperatorError::Comma { "modify" } else { "create" },
                "operator",
                name,
            )
        })?;
    }
    Ok(())
}

/// `'$operators'(List)`: each `op(Priority, Specifier, Name)` in force.
fn operators(m: &mut Engine<'_>) -> Flow {
    let all = m.syntax().operators.all().into_iter().map(|(name, operator)| {
        let specifier = Term::atom(operator.specifier.name());
        Term::compound("op", [Term::Int(operator.priority.into()), specifier, Term::Atom(name)])
    });
    give(m, 0, &Term::list(all))
}

type Flag = (&'static str, fn(&Engine<'_>) -> Term);

const FLAGS: [Flag; 11] = [
    ("bounded", |_| Term::atom("false")),
    ("max_integer", |_| Term::Int(i64::MAX)),
    ("min_integer", |_| Term::Int(i64::MIN)),
    ("integer_rounding_function", |_| Term::atom("toward_zero")),
    ("max_arity", |_| Term::Int(crate::syntax::MAX_ARITY as i64)),
    ("max_procedure_arity", |_| Term::Int(MAX_ARITY as i64)),
    ("char_conversion", |_| Term::atom("false")),
    ("unknown", |_| Term::atom("error")),
    ("double_quotes", |m| Term::atom(m.syntax().double_quotes.name())),
    ("occurs_check", |m| Term::atom(m.occurs_check.unwrap_or(false).to_string())),
    ("dialect", |m| Term::atom(m.syntax().dialect.name())),
];

fn flag_value(m: &Engine<'_>, flag: Cell) -> Option<Term> {
    FLAGS.iter().find(|(name, _)| *name == m.text(flag)).map(|(_, value)| value(m))
}

/// `'$flags'(List)`: each `Flag-Value`.
fn flags(m: &mut Engine<'_>) -> Flow {
    let pairs = FLAGS.map(|(flag, value)| Term::compound("-", [Term::atom(flag), value(m)]));
    give(m, 0, &Term::list(pairs))
}

/// `'$flag'(+Flag, -Value)`
fn flag(m: &mut Engine<'_>) -> Flow {
    let flag = m.expect_atom(m.arg(0))?;
    let value = flag_value(m, flag).ok_or(Stop::Fail)?;
    give(m, 1, &value)
}

/// Compiled code depends on every flag but `double_quotes`, so the others can only be confirmed.
fn set_prolog_flag(m: &mut Engine<'_>) -> Flow {
    let (flag, value) = (m.expect_atom(m.arg(0))?, m.arg(1));
    if value.is_var() {
        return Err(m.instantiation_error());
    }
    if m.text(flag) == "double_quotes" {
        let quotes = value.is_atom().then(|| DoubleQuotes::from_name(m.text(value))).flatten();
        let culprit = m.new_compound(known::PLUS, &[flag, value]);
        m.syntax_mut().double_quotes =
            quotes.ok_or_else(|| m.domain_error("flag_value", culprit))?;
        return Ok(());
    }
    match flag_value(m, flag) {
        Some(current) => {
            give(m, 1, &current).map_err(|_| m.permission_error("modify", "flag", flag))
        }
        None => Err(m.domain_error("prolog_flag", flag)),
    }
}

/// `'$new_counter'(Counter)`
fn new_counter(m: &mut Engine<'_>) -> Flow {
    let counter = m.new_term("$counter", &[Cell::small(0)]);
    m.unify(m.arg(0), counter)
}

/// `'$count'(Counter, Count)` adds one, which backtracking does not take away.
fn count(m: &mut Engine<'_>) -> Flow {
    let count = match *m.arguments(m.arg(0)) {
        [count] if count.as_small().is_some() => Cell::count(count.to_count().wrapping_add(1)),
        _ => return Err(m.type_error("counter", m.arg(0))),
    };
    let address = m.arg(0).address();
    m.heap[address] = count;
    m.unify(m.arg(1), count)
}

/// Every clock is the wall clock, from when one was first read.
fn statistics(m: &mut Engine<'_>) -> Flow {
    m.client.host.reads |= Reads::WORLD;
    let key = m.expect_atom(m.arg(0))?;
    let elapsed = clock::since_start().ok_or_else(|| m.resource_error("clock"))?;
    let clock = match m.text(key) {
        "runtime" | "cpu_time" | "user_time" => 0,
        "walltime" | "real_time" => 1,
        "cputime" | "process_cputime" => {
            return give(m, 1, &Term::Float(elapsed.as_secs_f64()));
        }
        "inferences" => return give(m, 1, &Term::Int(m.steps() as i64)),
        "memory" => return give(m, 1, &Term::Int(m.memory() as i64)),
        _ => return Err(m.domain_error("statistics_key", key)),
    };
    let now = elapsed.as_millis() as i64;
    let last = std::mem::replace(&mut m.client.host.state().last_times[clock], now);
    give(m, 1, &Term::list([Term::Int(now), Term::Int(now - last)]))
}

fn halt(m: &mut Engine<'_>) -> Flow {
    let status = m.expect_int(m.arg(0))?;
    if m.client.store.syntax.is_swi() {
        let key = m.intern(AT_HALT);
        if let Some(hooks) = super::global(m, key) {
            m.run_aside(hooks)?;
        }
    }
    Err(m.abort(Abort::Halt(status as i32)))
}

fn get_time(m: &mut Engine<'_>) -> Flow {
    m.client.host.reads |= Reads::WORLD;
    let now = clock::since_epoch().ok_or_else(|| m.resource_error("clock"))?;
    give(m, 0, &Term::Float(now.as_secs_f64()))
}

/// `'$grammar_body'(+Body, -Start, -End, -Goal)`
fn grammar_body(m: &mut Engine<'_>) -> Flow {
    let mut variables = Variables::default();
    let body = m.export(m.arg(0), &mut variables)?;
    let mut fresh = || Term::Var(variables.number(m.new_var()));
    let (start, end) = (fresh(), fresh());
    match crate::source::grammar_body(&body, start.clone(), end.clone(), &mut fresh) {
        Ok(goal) => (1..).zip([start, end, goal]).try_for_each(|(position, term)| {
            let built = m.import(&term, &mut variables);
            m.unify(m.arg(position), built)
        }),
        Err(part) => {
            let part = m.import(&part, &mut variables);
            Err(m.type_error(if part.key() == LIST { "list" } else { "callable" }, part))
        }
    }
}
