//! Which choices need no choice point, and how each picks its alternative.

pub(super) mod backtracking;
mod cases;
pub(super) mod commit;
mod index;
pub(super) mod unlikely;
