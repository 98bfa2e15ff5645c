//! Measures of work, by which a search knows when to give up. They are the same on every engine.

use crate::builtins::Builtin;
use crate::builtins::Effect::Impure;
use crate::interpreter::Engine;
use crate::machine::{Cell, Stop};

pub(in crate::builtins) const BUILTINS: &[Builtin] = &[
    // `'$proof_budget'(Old, New)`: how many more goals the search by proofs may try, or `none`.
    Builtin::new("$proof_budget", 2, Impure, |m| {
        let new = m.arg(1).as_small();
        let old = std::mem::replace(&mut m.client.host.state().proof_budget, new);
        let old = old.map_or_else(|| m.intern("none"), Cell::small);
        m.unify(m.args[0], old)
    }),
    Builtin::new("$spend_proof_budget", 0, Impure, |m| {
        let Some(left) = &mut m.client.host.state().proof_budget else { return Ok(()) };
        *left -= 1;
        if *left >= 0 { Ok(()) } else { Err(give_up(m)) }
    }),
    Builtin::new("$count_cells", 2, Impure, |m| {
        let copy = m.store_term(m.args[0])?;
        m.unify(m.args[1], Cell::count(copy.0.len()))
    }),
];

/// Tells the library to try its other search.
pub(super) fn give_up(m: &mut Engine<'_>) -> Stop {
    let ball = m.intern("$given_up");
    m.throw(ball)
}
