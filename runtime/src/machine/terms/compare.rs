//! The standard order of terms.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use crate::machine::{Cell, Client, Machine, Revisits};

impl<C: Client> Machine<C> {
    /// Whether `a == b` holds in Prolog.
    #[inline(always)]
    pub fn identical(&self, a: Cell, b: Cell) -> bool {
        /// A bit for each tag that an integer or an atom can have.
        const CONSTANT_TAGS: u32 = 0b1011_1010;
        // If the tag bits that they share make such a tag, the words say all.
        let are_constants = || CONSTANT_TAGS >> (a.0 & b.0 & 7) & 1 == 1;
        a == b || !are_constants() && self.identical_terms(a, b)
    }

    #[inline(never)]
    fn identical_terms(&self, a: Cell, b: Cell) -> bool {
        let (a, b) = (self.deref(a), self.deref(b));
        a == b || (a.has_parts() && a.key() == b.key() && self.compare(a, b).is_eq())
    }

    /// Variables by age, then numbers by value, strings and atoms by text, and structures by arity, name and
    /// arguments.
    pub fn compare(&self, a: Cell, b: Cell) -> Ordering {
        if let (Some(a), Some(b)) = (a.as_small(), b.as_small()) {
            return a.cmp(&b);
        }
        let mut revisits = Revisits::new(&self.heap);
        let mut later = Vec::new();
        let mut next = Some((a, b));
        while let Some((a, b)) = next.take().or_else(|| later.pop()) {
            let (a, b) = (self.deref(a), self.deref(b));
            let order = self.compare_symbols(a, b);
            if order.is_ne() {
                return order;
            }
            if a == b || !a.is_compound() || revisits.seen(a, b) {
                continue;
            }
            // Leading simple arguments are settled here, so most comparisons never allocate.
            let mut pairs = self.arguments(a).iter().zip(self.arguments(b));
            for (&a, &b) in pairs.by_ref() {
                let (a, b) = (self.deref(a), self.deref(b));
                if a.is_compound() && b.is_compound() && a != b {
                    next = Some((a, b));
                    break;
                }
                let order = self.compare_symbols(a, b);
                if order.is_ne() {
                    return order;
                }
            }
            later.extend(pairs.rev().map(|(&a, &b)| (a, b)));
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

    fn compare_symbols(&self, a: Cell, b: Cell) -> Ordering {
        if a == b {
            return Ordering::Equal;
        }
        let rank = |cell: Cell| {
            [cell.is_number(), cell.is_string(), cell.is_atom(), cell.is_compound()]
                .iter()
                .position(|&is| is)
        };
        rank(a).cmp(&rank(b)).then_with(|| match (self.as_number(a), self.as_number(b)) {
            (Some(a), Some(b)) => a.standard_order(&b),
            _ if a.is_var() => a.address().cmp(&b.address()),
            _ if a.is_compound() && a.key() == b.key() && a.key() != crate::machine::cell::WIDE => {
                Ordering::Equal
            }
            _ => {
                let symbol = |term| {
                    let name = self.name(term);
                    (self.arguments(term).len(), self.text(name), name.address())
                };
                symbol(a).cmp(&symbol(b))
            }
        })
    }
}
