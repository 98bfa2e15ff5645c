//! The numbering of atoms.

mod shared;

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

pub(crate) use shared::SharedAtoms;

use crate::machine::{Cell, known};
use crate::term::Atom;

/// Atoms with consecutive numbers, from a first one on.
#[derive(Clone, Default)]
pub struct AtomTable {
    first: usize,
    texts: Vec<Atom>,
    positions: HashTable<u32>,
    /// Positions that a sweep has freed.
    vacant: Vec<u32>,
}

#[inline]
fn hash(text: &str) -> u64 {
    FxBuildHasher.hash_one(text)
}

impl AtomTable {
    /// The atoms that every program has.
    pub fn known() -> AtomTable {
        let mut table = AtomTable::default();
        for text in known::texts() {
            match table.find(text) {
                // A text leads to the first atom that has it.
                Some(_) => table.texts.push(text.into()),
                None => _ = table.append(text.into()),
            }
        }
        table
    }

    /// An empty table whose numbers follow those of `older`.
    pub(crate) fn after(older: &SharedAtoms) -> AtomTable {
        AtomTable { first: older.end(), ..AtomTable::default() }
    }

    /// One past the highest number.
    pub(crate) fn end(&self) -> usize {
        self.first + self.texts.len()
    }

    pub(crate) fn len(&self) -> usize {
        self.positions.len()
    }

    /// The text of each atom, by number.
    pub fn texts(&self) -> &[Atom] {
        &self.texts
    }

    /// The text of an atom of this table.
    #[inline]
    pub fn get(&self, atom: Cell) -> Option<&Atom> {
        self.texts.get(atom.address().wrapping_sub(self.first))
    }

    /// The atom with this text, if the table has it.
    #[inline]
    pub fn find(&self, text: &str) -> Option<Cell> {
        let position =
            self.positions.find(hash(text), |&at| self.texts[at as usize].as_str() == text)?;
        Some(Cell::atom(self.first + *position as usize))
    }

    /// The atom with this text, which is added if it is new.
    pub fn intern(&mut self, text: &Atom) -> Cell {
        self.find(text).unwrap_or_else(|| self.add(text))
    }

    fn add(&mut self, text: &Atom) -> Cell {
        match self.vacant.pop() {
            Some(position) => self.fill(position, text),
            None => self.append(text.clone()),
        }
    }

    fn fill(&mut self, position: u32, text: &Atom) -> Cell {
        self.texts[position as usize] = text.clone();
        self.index(position)
    }

    /// Gives the next number to an atom that the table lacks.
    pub(crate) fn append(&mut self, text: Atom) -> Cell {
        self.texts.push(text);
        self.index(self.texts.len() as u32 - 1)
    }

    fn index(&mut self, position: u32) -> Cell {
        let hash_at = |&at: &u32| hash(&self.texts[at as usize]);
        self.positions.insert_unique(hash_at(&position), position, hash_at);
        Cell::atom(self.first + position as usize)
    }

    /// Frees the atoms whose number `is_used` rejects, and shows each to `freed`.
    pub(crate) fn sweep(&mut self, is_used: impl Fn(usize) -> bool, mut freed: impl FnMut(&str)) {
        for position in self.positions.extract_if(|&mut at| !is_used(self.first + at as usize)) {
            freed(&std::mem::replace(&mut self.texts[position as usize], "".into()));
            self.vacant.push(position);
        }
    }

    /// Takes over the atoms of a table whose numbers follow these.
    fn absorb(&mut self, newer: AtomTable) {
        let offset = self.texts.len() as u32;
        self.texts.extend(newer.texts);
        self.vacant.extend(newer.vacant.iter().map(|position| offset + position));
        for position in newer.positions {
            self.index(offset + position);
        }
    }
}
