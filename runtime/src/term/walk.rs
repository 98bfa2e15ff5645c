//! Traversals of owned terms, all on an explicit stack.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHashSet;

use super::Term;

impl Term {
    /// This term and every term inside it, parents first and left to right.
    pub fn subterms(&self) -> impl Iterator<Item = &Term> {
        self.subterms_where(|_| true)
    }

    /// Whether its text would take more than `room` bytes. A term that shares its parts may be
    /// astronomically larger than the memory it takes.
    pub(crate) fn is_too_large_to_write(&self, room: usize) -> bool {
        let bytes = |term: &Term| 4 + term.functor().map_or(8, |(name, _)| name.len());
        self.subterms().try_fold(room, |left, term| left.checked_sub(bytes(term))).is_none()
    }

    fn subterms_where(&self, enter: impl Fn(&Term) -> bool) -> impl Iterator<Item = &Term> {
        let mut next = Some(self);
        let mut later = Vec::new();
        std::iter::from_fn(move || {
            let term = next.take().or_else(|| later.pop())?;
            if let Some((first, rest)) = term.args().split_first().filter(|_| enter(term)) {
                next = Some(first);
                later.extend(rest.iter().rev());
            }
            Some(term)
        })
    }

    /// Every occurrence of a variable, left to right.
    #[doc(hidden)]
    pub fn occurrences(&self) -> impl Iterator<Item = u32> {
        self.subterms_where(|term| !term.is_ground()).filter_map(|term| match term {
            Term::Var(variable) => Some(*variable),
            _ => None,
        })
    }

    /// The distinct variables, in order of first occurrence.
    pub fn variables(&self) -> Vec<u32> {
        let mut seen = FxHashSet::default();
        self.occurrences().filter(|variable| seen.insert(*variable)).collect()
    }

    /// Rebuilds the term from the top, left to right. Where `replace` gives a term, that stands
    /// in for the subterm and is not visited.
    #[doc(hidden)]
    pub fn rewrite(&self, mut replace: impl FnMut(&Term) -> Option<Term>) -> Term {
        enum Task<'t> {
            Visit(&'t Term),
            Build(&'t super::Compound),
        }
        let mut tasks = vec![Task::Visit(self)];
        let mut done = Vec::new();
        while let Some(task) = tasks.pop() {
            match task {
                Task::Visit(term) => match (replace(term), term) {
                    (Some(replacement), _) => done.push(replacement),
                    (None, Term::Compound(compound)) => {
                        tasks.push(Task::Build(compound));
                        tasks.extend(compound.args().iter().rev().map(Task::Visit));
                    }
                    (None, leaf) => done.push(leaf.clone()),
                },
                Task::Build(compound) => {
                    let args = done.split_off(done.len() - compound.args().len());
                    done.push(Term::compound(compound.name(), args));
                }
            }
        }
        done.pop().expect("the root is built last")
    }

    /// Replaces each occurrence of a variable, left to right. Ground parts stay shared.
    #[doc(hidden)]
    pub fn substitute(&self, mut value: impl FnMut(u32) -> Term) -> Term {
        self.rewrite(|term| match term {
            Term::Var(variable) => Some(value(*variable)),
            _ => term.is_ground().then(|| term.clone()),
        })
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        let mut next = Some((self, other));
        let mut later = Vec::new();
        while let Some(pair) = next.take().or_else(|| later.pop()) {
            let same = match pair {
                (Term::Var(a), Term::Var(b)) => a == b,
                (Term::Atom(a), Term::Atom(b)) => a == b,
                (Term::Int(a), Term::Int(b)) => a == b,
                (Term::Float(a), Term::Float(b)) => a.to_bits() == b.to_bits(),
                (Term::Compound(a), Term::Compound(b)) if a.address() == b.address() => true,
                (Term::Compound(a), Term::Compound(b)) => {
                    let mut args = a.args().iter().zip(b.args());
                    next = args.next();
                    later.extend(args.rev());
                    a.name() == b.name() && a.args().len() == b.args().len()
                }
                _ => false,
            };
            if !same {
                return false;
            }
        }
        true
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        for term in self.subterms() {
            match term {
                Term::Var(variable) => variable.hash(state),
                Term::Atom(name) => name.hash(state),
                Term::Int(value) => value.hash(state),
                Term::Float(value) => value.to_bits().hash(state),
                Term::Compound(compound) => (compound.name(), compound.args().len()).hash(state),
            }
        }
    }
}
