//! The `demo!` macro.
