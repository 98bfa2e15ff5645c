//! What demolog programs run on. Depend on the `demolog` crate, which re-exports the public part.

#[doc(hidden)]
pub mod arithmetic;
#[doc(hidden)]
pub mod builtins;
mod constraints;
mod interpreter;
#[doc(hidden)]
pub mod library;
#[doc(hidden)]
pub mod machine;
#[doc(hidden)]
pub mod source;
#[doc(hidden)]
pub mod store;
#[doc(hidden)]
pub mod syntax;
#[doc(hidden)]
pub mod term;
