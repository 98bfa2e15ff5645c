//! Rewriting in which each subterm is visited in a context of its own.

use super::{Atom, Term};

/// What [`Term::transform`] makes of one term.
pub enum Plan<C> {
    /// This term, as it is.
    Done(Term),
    /// Whatever a visit of this term makes.
    Visit(Term, C),
    /// The compound term of what these parts make.
    Build(Atom, Vec<(Term, C)>),
    /// As `Build`, and then whatever a visit of that compound term makes.
    BuildThenVisit(Atom, Vec<(Term, C)>, C),
}

impl<C: Clone> Plan<C> {
    /// Keeps the term's name, and visits each of its arguments in `context`.
    pub fn descend(term: &Term, context: C) -> Plan<C> {
        match term {
            Term::Compound(compound) => {
                let parts = compound.args().iter().map(|arg| (arg.clone(), context.clone()));
                Plan::Build(compound.name().clone(), parts.collect())
            }
            leaf => Plan::Done(leaf.clone()),
        }
    }
}

impl Term {
    /// Rebuilds the term from the top, left to right, as `visit` plans.
    #[doc(hidden)]
    pub fn transform<C, E>(
        &self,
        context: C,
        mut visit: impl FnMut(&Term, C) -> Result<Plan<C>, E>,
    ) -> Result<Term, E> {
        enum Task<C> {
            Visit(Term, C),
            Build(Atom, usize, Option<C>),
        }
        // Room for most clauses.
        const USUAL: usize = 16;
        let (mut tasks, mut done) = (Vec::with_capacity(USUAL), Vec::with_capacity(USUAL));
        tasks.push(Task::Visit(self.clone(), context));
        while let Some(task) = tasks.pop() {
            let plan = match task {
                Task::Visit(term, context) => visit(&term, context)?,
                Task::Build(name, first, then) => {
                    let built = Term::compound(name, done.drain(first..));
                    match then {
                        Some(context) => Plan::Visit(built, context),
                        None => Plan::Done(built),
                    }
                }
            };
            let (name, parts, then) = match plan {
                Plan::Done(term) => {
                    done.push(term);
                    continue;
                }
                Plan::Visit(term, context) => {
                    tasks.push(Task::Visit(term, context));
                    continue;
                }
                Plan::Build(name, parts) => (name, parts, None),
                Plan::BuildThenVisit(name, parts, context) => (name, parts, Some(context)),
            };
            tasks.push(Task::Build(name, done.len(), then));
            tasks.extend(parts.into_iter().rev().map(|(part, context)| Task::Visit(part, context)));
        }
        Ok(done.pop().expect("the root is built last"))
    }
}
