//! Changing a structure in place.

use crate::builtins::Builtin;
use crate::builtins::Effect::Impure;
use crate::interpreter::Engine;
use crate::machine::{Flow, Stop, require};

pub(in crate::builtins) const BUILTINS: &[Builtin] = &[
    Builtin::new("$setarg", 3, Impure, |m| set_argument(m, false)),
    Builtin::new("$nb_linkarg", 3, Impure, |m| set_argument(m, true)),
    Builtin::new("$same_term", 2, Impure, |m| {
        let (a, b) = (m.arg(0), m.arg(1));
        require(a == b || a.is_atomic() && m.identical(a, b))
    }),
];

fn set_argument(m: &mut Engine<'_>, lasts: bool) -> Flow {
    let (position, term) = (m.expect_int(m.arg(0))?, m.arg(1));
    if !term.is_compound() {
        return Err(m.type_error("compound", term));
    }
    let position =
        usize::try_from(position).map_err(|_| m.domain_error("not_less_than_zero", m.arg(0)))?;
    let address = position.checked_sub(1).and_then(|index| term.arguments(&m.heap).nth(index));
    m.set_argument(address.ok_or(Stop::Fail)?, m.arg(2), lasts);
    Ok(())
}
