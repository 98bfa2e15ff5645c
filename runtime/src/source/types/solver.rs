//! The types of one clause, with unknowns that unification fills in.

use rustc_hash::FxHashSet;

use super::{Kinds, Sort, Symbol, Types};
use crate::term::Term;

/// A type in a [`Solver`].
pub(super) type Id = usize;

/// An occurrence of a term, and the goal or head that it stands in.
#[derive(Clone, Copy)]
pub(super) struct Site<'t> {
    pub term: &'t Term,
    pub goal: &'t Term,
    /// See [`Scopes`](super::scopes::Scopes).
    pub scope: usize,
}

pub(super) enum Node<'t> {
    Link(Id),
    /// Its values are of these kinds, and these terms wait to be checked against it.
    Unknown(Kinds, Vec<Site<'t>>),
    Loose(Kinds),
    /// A parameter of the clause's own predicate, which may be any type and so equals no other.
    Rigid(u32),
    Applied(Symbol, Vec<Id>),
}

/// A type is shown, or inferred, only so deep. It may be infinite.
const SORT_DEPTH: usize = 3;

pub(super) struct Solver<'t> {
    pub types: &'t Types,
    nodes: Vec<Node<'t>>,
    /// Terms to check, each against a type.
    pub agenda: Vec<(Site<'t>, Id)>,
}

impl<'t> Solver<'t> {
    pub fn new(types: &'t Types) -> Solver<'t> {
        Solver { types, nodes: Vec::new(), agenda: Vec::new() }
    }

    pub fn add(&mut self, node: Node<'t>) -> Id {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    pub fn unknown(&mut self) -> Id {
        self.add(Node::Unknown(Kinds::ALL, Vec::new()))
    }

    pub fn count(&self) -> usize {
        self.nodes.len()
    }

    /// A declared type, with these types for its parameters.
    pub fn instance(&mut self, sort: &Sort, parameters: &[Id]) -> Id {
        match sort {
            Sort::Loose(kinds) => self.add(Node::Loose(*kinds)),
            Sort::Parameter(number) => parameters[*number as usize],
            Sort::Alias(_, other) => self.instance(other, parameters),
            Sort::Applied(symbol, arguments) => {
                let arguments =
                    arguments.iter().map(|one| self.instance(one, parameters)).collect();
                self.add(Node::Applied(*symbol, arguments))
            }
        }
    }

    fn root(&mut self, mut id: Id) -> Id {
        while let Node::Link(next) = self.nodes[id] {
            if let Node::Link(further) = self.nodes[next] {
                self.nodes[id] = Node::Link(further);
            }
            id = next;
        }
        id
    }

    pub fn node(&mut self, id: Id) -> &mut Node<'t> {
        let root = self.root(id);
        &mut self.nodes[root]
    }

    pub fn kinds(&mut self, id: Id) -> Kinds {
        let types = self.types;
        match self.node(id) {
            Node::Unknown(kinds, _) | Node::Loose(kinds) => *kinds,
            Node::Applied(symbol, _) => types.symbol_kinds(*symbol),
            Node::Rigid(_) | Node::Link(_) => Kinds::ALL,
        }
    }

    /// Makes two types agree, and tells whether they can.
    pub fn unify(&mut self, first: Id, second: Id) -> bool {
        let (mut later, mut met) = (vec![(first, second)], FxHashSet::default());
        while let Some((first, second)) = later.pop() {
            let (first, second) = (self.root(first), self.root(second));
            if first == second {
                continue;
            }
            let common = self.kinds(first) & self.kinds(second);
            if common == Kinds::NONE {
                return false;
            }

            match (&self.nodes[first], &self.nodes[second]) {
                // The shorter list of waiting terms is the one to move.
                (Node::Unknown(_, more), Node::Unknown(_, fewer)) if more.len() > fewer.len() => {
                    self.bind(second, first, common)
                }
                (Node::Unknown(..), _) => self.bind(first, second, common),
                (_, Node::Unknown(..)) => self.bind(second, first, common),
                (Node::Loose(_), _) | (_, Node::Loose(_)) => {}
                (Node::Applied(one, these), Node::Applied(other, those))
                    if one == other && these.len() == those.len() =>
                {
                    if !these.is_empty() && met.insert((first, second)) {
                        later.extend(these.iter().copied().zip(those.iter().copied()));
                    }
                }
                _ => return false,
            }
        }
        true
    }

    /// A loose type only narrows an unknown, which a later goal may still fill in.
    fn bind(&mut self, unknown: Id, other: Id, common: Kinds) {
        let is_loose = matches!(self.nodes[other], Node::Loose(_));
        let Node::Unknown(kinds, waiting) = &mut self.nodes[unknown] else { return };
        if is_loose {
            *kinds = common;
            return;
        }

        let waiting = std::mem::take(waiting);
        self.nodes[unknown] = Node::Link(other);
        match &mut self.nodes[other] {
            Node::Unknown(kinds, others) => {
                *kinds = common;
                others.extend(waiting);
            }
            _ => self.agenda.extend(waiting.into_iter().rev().map(|site| (site, other))),
        }
    }

    /// What is known of a type.
    pub fn sort(&mut self, id: Id) -> Sort {
        self.sort_within(id, SORT_DEPTH)
    }

    fn sort_within(&mut self, id: Id, depth: usize) -> Sort {
        match self.node(id) {
            Node::Rigid(number) => Sort::Parameter(*number),
            Node::Applied(symbol, arguments) if depth > 0 || arguments.is_empty() => {
                let (symbol, arguments) = (*symbol, arguments.clone());
                let inner = arguments.into_iter().map(|one| self.sort_within(one, depth - 1));
                Sort::Applied(symbol, inner.collect())
            }
            Node::Unknown(_, waiting) if !waiting.is_empty() => Sort::Loose(
                waiting.iter().fold(Kinds::NONE, |all, site| all | Kinds::of(site.term)),
            ),
            _ => Sort::Loose(self.kinds(id)),
        }
    }
}
