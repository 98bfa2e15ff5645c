//! Abduction on facts, not proofs: the part of a program that a goal reaches is grounded, and a SAT
//! solver lists its minimal sets of assumptions.
//!
//! | module | job |
//! |---|---|
//! | `search` | The minimal sets, in order of weight |
//! | `circuit` | A ground program as clauses, with its positive loops |
//! | `tables` | The calls, answers and continuations of the grounding. It runs no goal |
//! | `program` | The ground program |
//!
//! `library(grounding)` runs the goals.

mod circuit;
mod program;
mod search;
mod tables;

pub(crate) use program::{Atom, Literal};
pub(crate) use search::{Question, Search, Step};
pub(crate) use tables::{Outline, Tables, Task};

/// One question, from its grounding to its last explanation.
#[derive(Default)]
pub(crate) struct Grounding {
    pub(crate) tables: Tables,
    pub(crate) search: Option<Search>,
}

impl Grounding {
    /// Roughly the memory that it takes.
    pub(crate) fn bytes(&self) -> usize {
        self.tables.bytes() + self.search.as_ref().map_or(0, Search::bytes)
    }
}
