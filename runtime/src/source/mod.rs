//! From text to a [`Source`].
//!
//! A [`Loader`] reads each clause, translates a grammar rule, expands its quotes and checks its
//! form. Directives change the loader or become declarations. What comes out is plain clauses.

mod block;
mod calls;
mod clause;
mod diagnostic;
mod directive;
mod entry;
mod grammar;
pub mod graph;
pub mod library;
mod loader;
mod meta_predicates;
mod module;
mod overriding;
mod program;
mod quote;
mod reasoning;
pub mod tabling;
mod text;
mod theory;

pub(crate) use calls::is_system;
pub use calls::{Closure, IsNative, closures};
pub use clause::{Query, is_reserved};
pub use diagnostic::{Diagnostic, Severity};
pub use grammar::{grammar_body, grammar_rule};
pub use loader::{Loaded, Loader};
pub(crate) use meta_predicates::MetaPredicate;
pub use module::MODULE_PREDICATES;
pub use program::{Clause, End, Entry, Hint, Parameter, Place, Predicate, Source, Type};
pub use quote::quote_notation;
pub use text::{Text, decode};
