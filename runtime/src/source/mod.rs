//! From text to a [`Source`].

mod program;

pub use program::{Clause, Entry, Parameter, Place, Predicate, Source, Type};
