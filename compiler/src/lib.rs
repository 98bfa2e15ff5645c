//! demolog's compiler: checks, specializer, analysis and emitter.
//!
//! A build script uses [`Build`]. Everything else is reached through the `demolog` crate or the
//! `demolog` command.

mod analysis;
mod api;
mod build_script;
#[doc(hidden)]
pub mod cache;
mod check;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod emit;
mod ir;
mod layout;
#[cfg(feature = "cli")]
mod library;
mod listing;
mod mutation;
mod oversized;
#[doc(hidden)]
pub mod pipeline;
#[doc(hidden)]
pub mod residual;
#[doc(hidden)]
pub mod specialize;

pub use build_script::{Build, BuildError};
