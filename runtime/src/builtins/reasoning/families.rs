//! Families of sets of ground terms, which outlast backtracking. `library(abduction)` keeps its
//! explanations in one, and asks of each candidate whether it holds any of them.

use crate::builtins::Builtin;
use crate::builtins::Effect::Impure;
use crate::host::Family;
use crate::interpreter::Engine;
use crate::machine::{Cell, Flow, Stop, require};

pub(in crate::builtins) const BUILTINS: &[Builtin] = &[
    Builtin::new("$new_family", 1, Impure, |m| {
        let families = &mut m.client.host.state().families;
        families.push(Some(Box::default()));
        let handle = Cell::count(families.len() - 1);
        m.unify(m.args[0], handle)
    }),
    Builtin::new("$drop_family", 1, Impure, |m| {
        m.local().bytes -= slot(m)?.take().map_or(0, |family| family.bytes);
        Ok(())
    }),
    Builtin::new("$add_set", 2, Impure, |m| with_family(m, |family, m| family.add(m, m.args[1]))),
    Builtin::new("$has_subset", 2, Impure, |m| {
        require(with_family(m, |family, m| family.has_subset(m, m.args[1]))?)
    }),
    Builtin::new("$is_marked", 1, Impure, |m| {
        require(slot(m)?.as_ref().is_some_and(|family| family.is_marked))
    }),
    Builtin::new("$set_mark", 2, Impure, |m| {
        with_family(m, |family, m| family.is_marked = m.arg(1) == crate::machine::known::TRUE)
    }),
];

/// The place of the family that the first argument names.
#[inline]
fn slot<'m>(m: &'m mut Engine<'_>) -> Flow<&'m mut Option<Box<Family>>> {
    let handle = m.arg(0).as_small().ok_or(Stop::Fail)?;
    m.client.host.state().families.get_mut(handle as usize).ok_or(Stop::Fail)
}

fn with_family<T>(
    m: &mut Engine<'_>,
    action: impl FnOnce(&mut Family, &Engine<'_>) -> T,
) -> Flow<T> {
    let mut family = slot(m)?.take().ok_or(Stop::Fail)?;
    let before = family.bytes;
    let outcome = action(&mut family, m);
    m.local().bytes += family.bytes - before;
    *slot(m)? = Some(family);
    Ok(outcome)
}
