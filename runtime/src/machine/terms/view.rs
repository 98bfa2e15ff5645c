//! A term on the heap as a tree: whether it is a finite one, and how the writer sees it.

use rustc_hash::FxHashMap;

use crate::machine::{Cell, Client, Machine, Number};
use crate::syntax::{Node, Tree};

impl<C: Client> Machine<C> {
    /// Whether `term` is a finite tree.
    pub fn is_acyclic(&self, term: Cell) -> bool {
        const FEW: u32 = 32;
        // Only a term that shares its parts has more of them than the heap has cells.
        self.count_down_structures(term, FEW).is_some()
            || self.parts_in_order(term).nth(self.heap.len()).is_none()
            || !self.has_cycle(term)
    }

    /// What is `left` once each structure in the term has taken one. It allocates nothing.
    fn count_down_structures(&self, term: Cell, mut left: u32) -> Option<u32> {
        for &part in self.arguments(self.deref(term)) {
            let part = self.deref(part);
            if part.is_compound() {
                left = self.count_down_structures(part, left.checked_sub(1)?)?;
            }
        }
        Some(left)
    }

    /// Every occurrence of a subterm, parents first. A cyclic term has no end of them.
    pub(crate) fn parts_in_order(&self, term: Cell) -> impl Iterator<Item = Cell> {
        let mut next = Some(term);
        let mut later: Vec<&[Cell]> = Vec::new();
        std::iter::from_fn(move || {
            let term = next.take().or_else(|| {
                let (&first, rest) = later.pop()?.split_first()?;
                later.extend((!rest.is_empty()).then_some(rest));
                Some(first)
            });
            let term = self.deref(term?);
            if let Some((&first, rest)) = self.arguments(term).split_first() {
                next = Some(first);
                later.extend((!rest.is_empty()).then_some(rest));
            }
            Some(term)
        })
    }

    /// A depth-first search.
    fn has_cycle(&self, term: Cell) -> bool {
        #[derive(Clone, Copy)]
        enum Visit {
            Never,
            Open,
            Done,
        }
        let mut visits = vec![Visit::Never; self.heap.len()];
        let mut path = vec![(self.deref(term), 0u32)];
        while let Some((structure, position)) = path.last_mut() {
            let Some(&part) = self.arguments(*structure).get(*position as usize) else {
                visits[structure.address()] = Visit::Done;
                path.pop();
                continue;
            };
            visits[structure.address()] = Visit::Open;
            *position += 1;
            let part = self.deref(part);
            match part.is_compound().then(|| visits[part.address()]) {
                Some(Visit::Open) => return true,
                Some(Visit::Never) => path.push((part, 0)),
                Some(Visit::Done) | None => {}
            }
        }
        false
    }
}

/// The heap, with a number for each variable that is to be written.
pub(crate) struct HeapView<'m, C> {
    pub(crate) machine: &'m Machine<C>,
    pub(crate) numbers: &'m FxHashMap<Cell, u32>,
}

impl<'m, C: Client> Tree<'m> for HeapView<'m, C> {
    type Term = Cell;

    fn node(&self, &term: &'m Cell) -> Node<'m, Cell> {
        let (m, term) = (self.machine, self.machine.deref(term));
        if term.is_var() {
            Node::Var(self.numbers[&term])
        } else if term.is_callable() {
            Node::Symbol(m.text(m.name(term)), m.arguments(term))
        } else {
            match m.as_number(term) {
                Some(Number::Int(value)) => Node::Int(value),
                Some(Number::Big(value)) => Node::BigInt(value.to_string()),
                Some(Number::Float(value)) => Node::Float(value),
                None => Node::String(m.text(term)),
            }
        }
    }
}
