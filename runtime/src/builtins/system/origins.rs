//! In the `swi` dialect, a predicate that SWI-Prolog has in a library does not show as built in.

use crate::builtins::Builtin;
use crate::builtins::Effect::Impure;
use crate::database::{Functor, Origin};
use crate::interpreter::Engine;
use crate::machine::{Cell, Flow, require};
use crate::source::is_in_swi_library;
use crate::term::Indicator;

pub(in crate::builtins) const BUILTINS: &[Builtin] =
    &[Builtin::new("$in_swi_library", 1, Impure, |m| {
        let (module, head) = m.strip_module(m.arg(0));
        let head = m.expect_callable(head)?;
        let functor = Functor::new(m.name(head), m.arguments(head).len());
        require(module.is_none_or(|module| m.text(module) != "system") && is_in_library(m, functor))
    })];

/// Whether the program is in the `swi` dialect, and a goal of this name calls such a predicate.
pub(in crate::builtins) fn is_in_library(m: &Engine<'_>, called: Functor) -> bool {
    let store = m.client.store;
    let is_system =
        |id: u32| matches!(store.procedures[id as usize].origin, Origin::System | Origin::Pinned);
    store.syntax.is_swi()
        && (store.find(called).is_some_and(is_system) || m.is_from_library(called))
        && is_in_swi_library(&Indicator::new(m.atom(called.name()), called.arity()))
}

/// Unifies `body` with that of such a predicate's one clause, which calls it as a built-in.
pub(in crate::builtins) fn unify_body(m: &mut Engine<'_>, head: Cell, body: Cell) -> Flow {
    let call = m.new_term("$call_system", &[head]);
    m.unify(body, call)
}
