//! Compound terms, shared and dropped without recursion.

use std::sync::Arc;

use super::{Atom, Term};

/// A name with one or more arguments.
#[derive(Clone, Debug)]
pub struct Compound(Arc<Node>);

#[derive(Debug)]
struct Node {
    name: Atom,
    args: Box<[Term]>,
    ground: bool,
}

impl Compound {
    pub(super) fn new(name: Atom, args: Box<[Term]>) -> Compound {
        let ground = args.iter().all(Term::is_ground);
        Compound(Arc::new(Node { name, args, ground }))
    }

    /// The name before the parentheses.
    pub fn name(&self) -> &Atom {
        &self.0.name
    }

    /// The arguments, of which there is at least one.
    pub fn args(&self) -> &[Term] {
        &self.0.args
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
        for arg in std::mem::take(&mut self.args) {
            if let Term::Compound(Compound(child)) = arg {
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
