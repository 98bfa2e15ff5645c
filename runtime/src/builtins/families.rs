//! Families of sets of ground terms, which outlast backtracking. `library(abduction)` keeps its
//! explanations in one, and asks of each candidate whether it holds any of them.
//!
//! A family is a set-trie (Savnik, 2013) over numbers that stand for the terms.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Builtin;
use super::Effect::Impure;
use crate::machine::cell::boxed_bits;
use crate::machine::{Cell, Flow, Machine, Stop, require};

pub(super) const BUILTINS: &[Builtin] = &[
    Builtin::new("$new_family", 1, Impure, |m| {
        let families = &mut m.host.state().families;
        families.push(Some(Box::default()));
        let handle = Cell::count(families.len() - 1);
        m.unify(m.args[0], handle)
    }),
    Builtin::new("$drop_family", 1, Impure, |m| {
        m.local().bytes -= slot(m)?.take().map_or(0, |family| family.bytes);
        Ok(())
    }),
    Builtin::new("$add_set", 2, Impure, |m| with_family(m, |family, m| family.add(m, m.args[1]))),
    Builtin::new("$has_subset", 2, Impure, |m| {
        require(with_family(m, |family, m| family.has_subset(m, m.args[1]))?)
    }),
    Builtin::new("$is_marked", 1, Impure, |m| {
        require(slot(m)?.as_ref().is_some_and(|family| family.is_marked))
    }),
    Builtin::new("$set_mark", 2, Impure, |m| {
        with_family(m, |family, m| family.is_marked = m.arg(1) == crate::machine::known::TRUE)
    }),
];

/// The place of the family that the first argument names.
#[inline]
fn slot<'m>(m: &'m mut Machine<'_>) -> Flow<&'m mut Option<Box<Family>>> {
    let handle = m.arg(0).as_small().ok_or(Stop::Fail)?;
    m.host.state().families.get_mut(handle as usize).ok_or(Stop::Fail)
}

fn with_family<T>(
    m: &mut Machine<'_>,
    action: impl FnOnce(&mut Family, &Machine<'_>) -> T,
) -> Flow<T> {
    let mut family = slot(m)?.take().ok_or(Stop::Fail)?;
    let before = family.bytes;
    let outcome = action(&mut family, m);
    m.local().bytes += family.bytes - before;
    *slot(m)? = Some(family);
    Ok(outcome)
}

/// A node of the trie. The root is 0.
type Node = u32;
type Member = u32;

#[derive(Default)]
pub(crate) struct Family {
    /// The number of each term, by its spelling.
    numbers: FxHashMap<Box<[u64]>, Member>,
    children: FxHashMap<(Node, Member), Node>,
    /// The nodes at which a set ends.
    ends: FxHashSet<Node>,
    /// A bit for the owner's use.
    is_marked: bool,
    /// Roughly the memory that it takes.
    bytes: usize,
    // Buffers, kept from call to call.
    spelling: Vec<u64>,
    cells: Vec<Cell>,
    members: Vec<Member>,
    visits: Vec<(Node, usize)>,
}

/// What an entry of a hash table takes.
const ENTRY_BYTES: usize = 32;

impl Family {
    /// The symbols of its terms.
    pub(crate) fn symbols(&self) -> impl Iterator<Item = Cell> {
        self.numbers.keys().flatten().map(|&word| Cell(word))
    }

    /// Spells a term as its symbols in prefix order. Fails if it is not ground, or is cyclic.
    fn spell(&mut self, m: &Machine<'_>, term: Cell) -> bool {
        self.spelling.clear();
        self.cells.clear();
        self.cells.push(term);
        while let Some(cell) = self.cells.pop() {
            let cell = m.deref(cell);
            if cell.is_var() || self.cells.len().max(self.spelling.len()) > 64 * m.heap.len() {
                return false;
            }
            self.spelling.push(cell.symbol());
            if cell.is_compound() {
                let arguments = m.arguments(cell);
                self.spelling.extend([m.name(cell).0, arguments.len() as u64]);
                self.cells.extend_from_slice(arguments);
            } else if cell.has_parts() {
                self.spelling.push(boxed_bits(cell, &m.heap));
            }
        }
        true
    }

    fn add(&mut self, m: &Machine<'_>, set: Cell) {
        self.members.clear();
        for term in m.items(set) {
            if !self.spell(m, term) {
                return;
            }
            let known = self.numbers.get(&self.spelling[..]).copied();
            let number = known.unwrap_or(self.numbers.len() as Member);
            if known.is_none() {
                self.bytes += size_of_val(&*self.spelling) + 2 * ENTRY_BYTES;
                self.numbers.insert(self.spelling[..].into(), number);
            }
            self.members.push(number);
        }
        self.members.sort_unstable();
        let mut node = 0;
        for &member in &self.members {
            let fresh = self.children.len() as Node + 1;
            node = *self.children.entry((node, member)).or_insert(fresh);
            self.bytes += if node == fresh { ENTRY_BYTES } else { 0 };
        }
        self.ends.insert(node);
    }

    /// Whether the ground members of `set` include a set of the family.
    fn has_subset(&mut self, m: &Machine<'_>, set: Cell) -> bool {
        if self.ends.is_empty() {
            return false;
        }
        self.members.clear();
        for term in m.items(set) {
            if self.spell(m, term) {
                self.members.extend(self.numbers.get(&self.spelling[..]));
            }
        }
        self.members.sort_unstable();
        self.visits.clear();
        self.visits.push((0, 0));
        while let Some((node, first)) = self.visits.pop() {
            if self.ends.contains(&node) {
                return true;
            }
            for (position, &member) in self.members.iter().enumerate().skip(first) {
                let child = self.children.get(&(node, member));
                self.visits.extend(child.map(|&child| (child, position + 1)));
            }
        }
        false
    }
}
