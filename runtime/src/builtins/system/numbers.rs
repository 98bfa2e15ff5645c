//! The arithmetic functions of the `swi` dialect that depend on more than their operands.

use std::time::Duration;

use num_bigint::{BigInt, Sign};

use crate::builtins::Builtin;
use crate::builtins::Effect::Impure;
use crate::host::{Twister, clock};
use crate::interpreter::Engine;
use crate::machine::{Cell, Flow, Number};

pub(in crate::builtins) const BUILTINS: &[Builtin] = &[Builtin::new("$seed", 1, Impure, seed)];

/// Their names and arities.
pub const IMPURE_FUNCTIONS: [(&str, usize); 4] =
    [("random", 1), ("random_float", 0), ("cputime", 0), ("realtime", 0)];

pub(crate) fn impure_function(
    m: &mut Engine<'_>,
    name: Cell,
    operands: &[Number],
) -> Option<Flow<Number>> {
    let name = m.atom(name).clone();
    if !m.client.store.syntax.is_swi() || !IMPURE_FUNCTIONS.contains(&(&name, operands.len())) {
        return None;
    }
    // This also tells whoever runs the goal early that it must not.
    m.client.host.state();
    Some(match (name.as_str(), operands) {
        (_, [bound]) => random_below(m, bound),
        ("random_float", _) => Ok(Number::Float(twister(m).fraction())),
        ("cputime", _) => {
            time(m, clock::since_start()).map(|time| Number::Float(time.as_secs_f64()))
        }
        _ => time(m, clock::since_epoch()).map(|time| Number::Int(time.as_secs() as i64)),
    })
}

fn time(m: &mut Engine<'_>, reading: Option<Duration>) -> Flow<Duration> {
    reading.ok_or_else(|| m.resource_error("clock"))
}

fn twister<'m>(m: &'m mut Engine<'_>) -> &'m mut Twister {
    m.client.host.state().twister.get_or_insert_with(|| {
        Twister::seeded(&clock::since_epoch().unwrap_or_default().as_nanos().into())
    })
}

fn random_below(m: &mut Engine<'_>, bound: &Number) -> Flow<Number> {
    match bound.to_big() {
        Some(bound) if bound.sign() == Sign::Plus => {
            Ok(BigInt::from(twister(m).below(bound.magnitude())).into())
        }
        Some(_) => Err(m.evaluation_error("undefined")),
        None => {
            let culprit = m.new_number(bound.clone());
            Err(m.type_error("integer", culprit))
        }
    }
}

fn seed(m: &mut Engine<'_>) -> Flow {
    let seed = m.as_number(m.arg(0)).and_then(|seed| seed.to_big());
    let seed = seed.ok_or_else(|| m.type_error("seed", m.arg(0)))?;
    m.client.host.state().twister = Some(Twister::seeded(&seed));
    Ok(())
}
