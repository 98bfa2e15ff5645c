//! A family of sets of ground terms: a set-trie (Savnik, 2013) over numbers that stand for the terms.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::machine::{Cell, Client, Machine};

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
    pub(crate) is_marked: bool,
    /// Roughly the memory that it takes.
    pub(crate) bytes: usize,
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
    fn spell(&mut self, m: &Machine<impl Client>, term: Cell) -> bool {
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
                self.spelling.extend(m.heap[cell.parts(&m.heap)].iter().map(|part| part.0));
            }
        }
        true
    }

    pub(crate) fn add(&mut self, m: &Machine<impl Client>, set: Cell) {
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
    pub(crate) fn has_subset(&mut self, m: &Machine<impl Client>, set: Cell) -> bool {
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
