//! A hash that the variants of a term share, in every query and on every engine.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHasher};

use crate::builtins::Builtin;
use crate::builtins::Effect::Pure;
use crate::interpreter::Engine;
use crate::machine::{Cell, Flow, Number};

pub(in crate::builtins) const BUILTINS: &[Builtin] =
    &[Builtin::new("$variant_hash", 2, Pure, variant_hash)];

fn variant_hash(m: &mut Engine<'_>) -> Flow {
    let (mut hasher, mut variables) = (FxHasher::default(), FxHashMap::default());
    // A term that shares its parts can have more of them than would fit in memory.
    let (most, mut count) = (m.heap.len() + m.room() / size_of::<Cell>(), 0);
    if !m.is_acyclic(m.arg(0)) {
        return Err(m.representation_error("acyclic_term"));
    }
    for part in m.parts_in_order(m.arg(0)).take(most) {
        count += 1;
        match m.as_number(part) {
            Some(Number::Int(value)) => value.hash(&mut hasher),
            Some(Number::Big(value)) => value.hash(&mut hasher),
            Some(Number::Float(value)) => value.to_bits().hash(&mut hasher),
            None if part.is_var() => {
                let next = variables.len() as u32;
                ('_', *variables.entry(part).or_insert(next)).hash(&mut hasher);
            }
            None if part.is_string() => ('"', m.text(part)).hash(&mut hasher),
            None => (m.text(m.name(part)), m.arguments(part).len() as u32).hash(&mut hasher),
        }
    }
    if count == most {
        return Err(m.out_of_memory());
    }
    m.toil(count)?;
    m.unify(m.arg(1), Cell::small((hasher.finish() >> 2) as i64))
}
