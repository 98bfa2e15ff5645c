//! The `swi` dialect, modules, `demolog test` and the errors that help, through the command line.
#![cfg(feature = "cli")]

mod errors;
mod installed;
mod loading;
#[path = "../support/project.rs"]
mod project;
mod suite;
mod units;
