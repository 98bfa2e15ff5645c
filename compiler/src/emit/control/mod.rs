//! Steps that may go on in another Rust function.
//!
//! `functions` starts on a version, and `plain` on its plain function. Both hand the body to
//! `sequence`, which passes each step to `calls`, `choice` or `search`. A `choice` has each
//! `alternative` written, whose steps are a sequence again.

mod alternative;
mod calls;
mod choice;
mod functions;
mod plain;
mod rows;
mod search;
mod sequence;
