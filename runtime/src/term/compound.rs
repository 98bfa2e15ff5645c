//! Compound terms, shared and dropped without recursion.

use std::sync::Arc;

use super::{Atom, Term};

/// A name with one or more arguments.
#[derive(Clone, Debug)]
pub struct Compound(Arc<Node>);

#[derive(Debug)]
struct Node {
    name: Atom,
    args: Args,
    ground: bool,
}

/// Most terms have one or two arguments, which need no allocation of their own.
#[derive(Debug)]
enum Args {
    One([Term; 1]),
    Two([Term; 2]),
    Many(Box<[Term]>),
}

impl Args {
    #[inline]
    fn collect(mut terms: impl Iterator<Item = Term>) -> Option<Args> {
        let first = terms.next()?;
        let Some(second) = terms.next() else { return Some(Args::One([first])) };
        let Some(third) = terms.next() else { return Some(Args::Two([first, second])) };
        let mut all = Vec::with_capacity(3 + terms.size_hint().0);
        all.extend([first, second, third]);
        all.extend(terms);
        Some(Args::Many(all.into()))
    }

    #[inline]
    fn as_slice(&self) -> &[Term] {
        match self {
            Args::One(args) => args,
            Args::Two(args) => args,
            Args::Many(args) => args,
        }
    }

    fn as_mut_slice(&mut self) -> &mut [Term] {
        match self {
            Args::One(args) => args,
            Args::Two(args) => args,
            Args::Many(args) => args,
        }
    }
}

impl Term {
    /// `name(args...)`, or the atom `name` if there are no arguments.
    pub fn compound(name: impl Into<Atom>, args: impl IntoIterator<Item = Term>) -> Term {
        match Args::collect(args.into_iter()) {
            Some(args) => Term::Compound(Compound::new(name.into(), args)),
            None => Term::atom(name),
        }
    }
}

impl Compound {
    fn new(name: Atom, args: Args) -> Compound {
        let ground = args.as_slice().iter().all(Term::is_ground);
        Compound(Arc::new(Node { name, args, ground }))
    }

    /// The name before the parentheses.
    pub fn name(&self) -> &Atom {
        &self.0.name
    }

    /// The arguments, of which there is at least one.
    #[inline]
    pub fn args(&self) -> &[Term] {
        self.0.args.as_slice()
    }

    pub(super) fn is_ground(&self) -> bool {
        self.0.ground
    }

    /// Identifies the shared node, for as long as it lives.
    #[doc(hidden)]
    pub fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }
}

impl Node {
    /// Moves out the children that only this node owns.
    fn release(&mut self, orphans: &mut Vec<Node>) {
        for arg in self.args.as_mut_slice() {
            if let Term::Compound(Compound(child)) = std::mem::replace(arg, Term::Int(0)) {
                orphans.extend(Arc::into_inner(child));
            }
        }
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        let mut orphans = Vec::new();
        self.release(&mut orphans);
        while let Some(mut node) = orphans.pop() {
            node.release(&mut orphans);
        }
    }
}
