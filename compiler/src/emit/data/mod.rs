//! Steps that stay within one Rust function: they build, match, test and compute.

mod arithmetic;
mod builtins;
pub(super) mod index;
pub(super) mod terms;
pub(super) mod unify;
mod variables;
