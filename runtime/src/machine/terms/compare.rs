//! The standard order of terms.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use super::NATIVE_DEPTH;
use crate::machine::{Cell, Client, Machine, Revisits, cell, known};

impl<C: Client> Machine<C> {
    /// Whether `a == b` holds in Prolog.
    #[inline(always)]
    pub fn identical(&self, a: Cell, b: Cell) -> bool {
        a == b || !Cell::are_constants(a, b) && self.identical_terms(a, b)
    }

    #[inline(never)]
    fn identical_terms(&self, a: Cell, b: Cell) -> bool {
        let (a, b) = (self.deref(a), self.deref(b));
        a == b
            || a.has_parts()
                && a.key() == b.key()
                && self.first_unlike_arguments(a, b).is_none_or(|(a, b)| !Cell::are_constants(a, b))
                && self.compare_structures::<false>(a, b).is_eq()
    }

    /// Variables by age, then numbers by value, strings and atoms by text, and structures by arity, name and
    /// arguments.
    #[inline(always)]
    pub fn compare(&self, a: Cell, b: Cell) -> Ordering {
        if a.0 & b.0 & 1 == 1 {
            return (a.0 as i64).cmp(&(b.0 as i64));
        }
        self.compare_terms(a, b)
    }

    /// What `compare(Order, a, b)` gives when `Order` is unbound.
    #[inline(always)]
    pub fn order(&self, a: Cell, b: Cell) -> Cell {
        match self.compare(a, b) {
            Ordering::Less => known::LESS,
            Ordering::Equal => known::EQUALS,
            Ordering::Greater => known::GREATER,
        }
    }

    #[inline(never)]
    fn compare_terms(&self, a: Cell, b: Cell) -> Ordering {
        let (left, right) = self.first_unlike_arguments(a, b).unwrap_or((a, b));
        match (left.as_small(), right.as_small()) {
            (Some(left), Some(right)) => left.cmp(&right),
            _ if left.is_atom() && right.is_atom() => self.compare_names(left, right),
            _ => self.compare_structures::<true>(a, b),
        }
    }

    /// The first cells that differ in two structures with the same symbol. They often decide.
    #[inline(always)]
    fn first_unlike_arguments(&self, a: Cell, b: Cell) -> Option<(Cell, Cell)> {
        if a.key() != b.key() || !a.is_compound() {
            return None;
        }
        let arity = a.narrow_arity()?;
        let (left, right) =
            (&self.heap[a.address()..][..arity], &self.heap[b.address()..][..arity]);
        left.iter().copied().zip(right.iter().copied()).find(|(left, right)| left != right)
    }

    /// Unless `ORDERED`, it only tells whether the terms are equal, and so reads no atom's text.
    #[inline(never)]
    fn compare_structures<const ORDERED: bool>(&self, a: Cell, b: Cell) -> Ordering {
        self.compare_shallow::<ORDERED>(a, b, NATIVE_DEPTH, &mut self.heap.len())
            .unwrap_or_else(|| self.compare_deep(a, b))
    }

    /// Gives no answer past this depth, not counting last arguments, or past so many `structures`.
    fn compare_shallow<const ORDERED: bool>(
        &self,
        mut a: Cell,
        mut b: Cell,
        depth: u32,
        structures: &mut usize,
    ) -> Option<Ordering> {
        let heap = &self.heap[..];
        loop {
            (a, b) = (cell::deref(a, heap), cell::deref(b, heap));
            if a == b {
                return Some(Ordering::Equal);
            }
            if a.key() != b.key() || !a.has_parts() {
                return Some(if ORDERED { self.compare_symbols(a, b) } else { Ordering::Less });
            }
            if !a.is_compound() {
                return Some(self.compare_symbols(a, b));
            }

            *structures = structures.checked_sub(1)?;
            let arity = a.narrow_arity()?;
            let (left, right) = (&heap[a.address()..][..arity], &heap[b.address()..][..arity]);
            let ((&last_left, left), (&last_right, right)) =
                (left.split_last()?, right.split_last()?);
            for (&left, &right) in left.iter().zip(right).filter(|(left, right)| left != right) {
                let order = match (left.as_small(), right.as_small()) {
                    (Some(left), Some(right)) => left.cmp(&right),
                    _ if ORDERED && left.is_atom() && right.is_atom() => {
                        self.compare_names(left, right)
                    }
                    _ => self.compare_shallow::<ORDERED>(
                        left,
                        right,
                        depth.checked_sub(1)?,
                        structures,
                    )?,
                };
                if order.is_ne() {
                    return Some(order);
                }
            }
            (a, b) = (last_left, last_right);
        }
    }

    #[cold]
    fn compare_deep(&self, a: Cell, b: Cell) -> Ordering {
        let mut revisits = Revisits::new(&self.heap);
        let mut later = vec![(a, b)];
        while let Some((a, b)) = later.pop() {
            let (a, b) = (self.deref(a), self.deref(b));
            let order = self.compare_symbols(a, b);
            if order.is_ne() {
                return order;
            }
            if a != b && a.is_compound() && !revisits.seen(a, b) {
                let pairs = self.arguments(a).iter().zip(self.arguments(b));
                later.extend(pairs.rev().map(|(&a, &b)| (a, b)));
            }
        }
        Ordering::Equal
    }

    /// Whether the terms are the same up to the names of their variables.
    pub(crate) fn are_variants(&self, a: Cell, b: Cell) -> bool {
        let (mut forward, mut backward) = (FxHashMap::default(), FxHashMap::default());
        let mut revisits = Revisits::new(&self.heap);
        let mut later = vec![(a, b)];
        while let Some((a, b)) = later.pop() {
            let (a, b) = (self.deref(a), self.deref(b));
            let corresponds = if a.is_var() && b.is_var() {
                *forward.entry(a).or_insert(b) == b && *backward.entry(b).or_insert(a) == a
            } else {
                self.compare_symbols(a, b).is_eq()
            };
            if !corresponds {
                return false;
            }
            // A structure on the left is not the same node as that structure on the right.
            if a.is_compound() && !revisits.seen(a, Cell(!b.0)) {
                let pairs = self.arguments(a).iter().zip(self.arguments(b));
                later.extend(pairs.rev().map(|(&a, &b)| (a, b)));
            }
        }
        true
    }

    /// Orders two dereferenced terms by all but their arguments.
    #[inline]
    fn compare_symbols(&self, a: Cell, b: Cell) -> Ordering {
        match (a.as_small(), b.as_small()) {
            (Some(a), Some(b)) => a.cmp(&b),
            _ if a.is_atom() && b.is_atom() => self.compare_names(a, b),
            _ => self.compare_other_symbols(a, b),
        }
    }

    fn compare_other_symbols(&self, a: Cell, b: Cell) -> Ordering {
        if a.is_compound() && b.is_compound() {
            let by_arity = a.arguments(&self.heap).len().cmp(&b.arguments(&self.heap).len());
            return by_arity.then_with(|| self.compare_names(self.name(a), self.name(b)));
        }
        let rank = |cell: Cell| {
            [cell.is_number(), cell.is_string(), cell.is_atom(), cell.is_compound()]
                .iter()
                .position(|&is| is)
        };
        rank(a).cmp(&rank(b)).then_with(|| match (self.as_number(a), self.as_number(b)) {
            (Some(a), Some(b)) => a.standard_order(&b),
            _ if a.is_var() => a.address().cmp(&b.address()),
            _ => self.compare_names(a, b),
        })
    }

    #[inline(never)]
    fn compare_names(&self, a: Cell, b: Cell) -> Ordering {
        if a == b {
            return Ordering::Equal;
        }
        let (left, right) = (self.text(a).as_bytes(), self.text(b).as_bytes());
        // Names are short, and this loop is over before `memcmp` has begun.
        match left.iter().zip(right).find(|(left, right)| left != right) {
            Some((left, right)) => left.cmp(right),
            None => (left.len(), a.address()).cmp(&(right.len(), b.address())),
        }
    }
}
