//! What demolog programs run on. Depend on the `demolog` crate, which re-exports the public part.
//!
//! The modules are listed from the top layer down, and each uses only those below it. The
//! interpreter and the built-ins are the one pair that use each other.

#[cfg(feature = "sources")]
#[doc(hidden)]
pub mod bundle;

#[cfg(feature = "runner")]
#[doc(hidden)]
pub mod runner;

#[doc(hidden)]
pub mod support;

pub mod api;

#[doc(hidden)]
pub mod builtins;
#[doc(hidden)]
pub mod interpreter;

#[doc(hidden)]
pub mod host;

mod grounding;
mod tabling;

#[doc(hidden)]
pub mod database;

#[doc(hidden)]
pub mod arithmetic;

mod constraints;

#[doc(hidden)]
pub mod machine;

#[doc(hidden)]
pub mod source;

#[doc(hidden)]
pub mod syntax;

#[doc(hidden)]
pub mod term;
