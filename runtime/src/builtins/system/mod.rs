//! What the libraries in `library/system` and the `swi` dialect rest on.

pub(super) mod files;
pub(super) mod hash;
pub(super) mod loading;
pub(super) mod mutation;
pub(super) mod numbers;
pub(super) mod origins;
pub(super) mod reading;
pub(super) mod strings;
pub(super) mod time;
pub(super) mod types;

use crate::interpreter::Engine;
use crate::machine::{Flow, Variables};
use crate::term::Term;

/// Unifies an argument with an owned term.
pub(super) fn give(m: &mut Engine<'_>, position: usize, term: &Term) -> Flow {
    let built = m.import(term, &mut Variables::default());
    m.unify(m.arg(position), built)
}
