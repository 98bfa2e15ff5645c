//! Constraints on integers: the solver of `library(clpfd)`.
//!
//! All its state is terms on the heap, changed by trailed assignments. So backtracking, collection
//! and copying treat it as they treat any term. The design is that of Schulte and Stuckey,
//! "Efficient constraint propagation engines" (2008): narrowing a variable is an event, which puts
//! the propagators that watch for it on a queue.
//!
//! | module | job |
//! |---|---|
//! | `describe`, `select` | What remains, as goals; the variable to label next |
//! | `expression`, `formula` | From terms to propagators |
//! | `linear`, `short`, `function`, `bitwise`, `distinct`, `global` | The propagators |
//! | `propagator` | Their form on the heap, and the queue |
//! | `variable` | A domain on the heap, and the events of narrowing it |
//! | `int`, `domain`, `bits` | Integers of any size, and two forms for sets of them |
//!
//! The commonest propagators work on machine integers, and fall back on [`Int`] where a bound is
//! large or missing.

mod bits;
mod bitwise;
mod describe;
mod distinct;
mod domain;
mod expression;
mod formula;
mod function;
mod global;
mod int;
mod linear;
mod propagator;
mod select;
mod short;
mod variable;

pub(crate) use domain::Domain;
pub(crate) use expression::Comparison;
pub(crate) use int::Int;
pub(crate) use select::Selection;
pub(crate) use variable::Variable;

use crate::machine::{Client, Flow, Machine, Propagation};

/// One round of posting constraints and propagating them.
pub(crate) struct Solver<'m, C> {
    pub(crate) m: &'m mut Machine<C>,
    work: Box<Propagation>,
}

impl<C: Client> Machine<C> {
    /// Lets `post` narrow domains and add propagators, and propagates to a fixed point.
    #[inline]
    pub(crate) fn with_solver<T>(
        &mut self,
        post: impl FnOnce(&mut Solver<'_, C>) -> Flow<T>,
    ) -> Flow<T> {
        let work = self.wakeups.propagation.take().unwrap_or_default();
        let mut solver = Solver { m: self, work };

        let outcome = post(&mut solver).and_then(|value| solver.propagate().map(|()| value));
        solver.finish();
        outcome
    }
}
