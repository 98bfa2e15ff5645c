//! From text to a [`Source`].
//!
//! A [`Loader`] reads each clause, translates a grammar rule, expands its quotes and checks its
//! form. Directives change the loader or become declarations. At the end, modules are resolved and
//! libraries brought in. What comes out is plain clauses.

pub mod autoload;
mod block;
mod calls;
mod clause;
mod diagnostic;
mod directive;
mod entry;
mod expansion;
mod grammar;
pub mod graph;
pub mod library;
pub mod lint;
mod loader;
mod meta_predicates;
mod module;
mod namespace;
mod overriding;
mod program;
mod quote;
mod reasoning;
mod sentences;
mod swi_libraries;
pub mod tabling;
mod text;
pub mod types;

pub(crate) use calls::is_system;
pub use calls::{Closure, IsNative, closures};
pub(crate) use clause::excerpt;
pub use clause::{Query, is_reserved};
pub use diagnostic::{Diagnostic, Severity};
pub use expansion::{Evaluator, Solved};
pub use grammar::{grammar_body, grammar_rule};
pub use loader::{Loaded, Loader, Running, RunningProgram};
pub(crate) use meta_predicates::MetaPredicate;
pub use module::MODULE_PREDICATES;
pub use namespace::{Argument, Callee, Namespaces, SYSTEM, USER, qualified_name};
pub use program::{
    Clause, Contract, End, Entry, Hint, Parameter, Place, Predicate, Source, Type,
    written_directive,
};
pub use quote::quote_notation;
pub use sentences::TRY_SWI;
pub use swi_libraries::is_in_swi_library;
#[cfg(feature = "tables")]
pub(crate) use text::is_named_as_table;
pub use text::{Text, decode};
