//! Compile logic programs to Rust, and run them forwards or backwards.

pub use demolog_runtime::term::Term;
