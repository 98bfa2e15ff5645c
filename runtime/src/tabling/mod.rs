//! Tables: the answers of each call of a tabled predicate, found once.
//!
//! The method is SLG resolution (Chen and Warren, 1996) with local scheduling, for stratified
//! programs. A suspended call is a delimited continuation, as in Desouter, van Dooren and
//! Schrijvers (2015). Each continuation meets each answer once, so the joins are semi-naive.
//!
//! - A *subgoal* is a call, up to the names of its variables. Its first call is its *generator*,
//!   which runs the clauses.
//! - A later call reads the answers. If they run out before the subgoal is *complete*, the rest of
//!   its clause waits as a *consumer*.
//! - Subgoals that wait for one another form a *component*. The oldest is its *leader*, which
//!   resumes their consumers until none has an answer left, and then completes them all.
//! - A *relation* is a predicate with ground answers and no regard for which arguments are bound.
//!   A call of one is *subsumed* by a more general subgoal, and reads its answers through an index.
//! - Relations that only join, called with nothing bound, are computed bottom-up: see [`join`].
//!
//! This folder keeps the data and decides what is due. It runs no goal.

mod answers;
mod join;
mod pool;
mod rows;
mod schedule;
mod shelf;
mod space;
mod tables;

pub(crate) use join::{Join, Literal, Rule, Surroundings};
pub(crate) use pool::Untableable;
pub(crate) use schedule::{ConsumerId, Resumption, Task};
pub(crate) use shelf::Shelf;
pub(crate) use space::Kind;
pub(crate) use tables::{Lookup, Next, Tables};

/// Ends a chain of rows or consumers.
const END: u32 = u32::MAX;

/// One call of one tabled predicate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct SubgoalId {
    pub(crate) space: u32,
    pub(crate) call: u32,
}

/// The answers that a call reads.
#[derive(Clone, Copy)]
pub(crate) struct View {
    pub(crate) subgoal: SubgoalId,
    /// For a subsumed call, which of them.
    pub(crate) selection: Option<Selection>,
}

/// The rows that have one key of one index.
#[derive(Clone, Copy)]
pub(crate) struct Selection {
    pub(crate) index: u32,
    pub(crate) key: u32,
}
