//! The atoms of a program, which its clones share. See [`crate::database::shared`].

use std::sync::Arc;

use super::{AtomTable, hash};
use crate::database::shared::{Trie, allowance, is_merge_due};
use crate::machine::{Cell, Variables};
use crate::term::{Atom, Term};

/// Atoms with numbers from 0 on.
#[derive(Clone)]
pub(crate) struct SharedAtoms {
    base: Arc<AtomTable>,
    added: Added,
}

/// The atoms that the base lacks.
#[derive(Clone, Default)]
struct Added {
    texts: Trie<Atom>,
    /// By the hash of the text, or the next free key after that.
    numbers: Trie<usize>,
    /// How many have taken the base's last vacant numbers.
    reused: usize,
    /// How many have numbers past the base's.
    appended: usize,
}

impl Added {
    #[inline]
    fn len(&self) -> usize {
        self.reused + self.appended
    }

    fn keys(text: &str) -> impl Iterator<Item = u64> {
        std::iter::successors(Some(hash(text)), |key| Some(key.wrapping_add(1)))
    }

    fn get(&self, number: usize) -> Option<&Atom> {
        self.texts.get(number as u64)
    }

    fn find(&self, text: &str) -> Option<Cell> {
        let mut numbers = Added::keys(text).map_while(|key| self.numbers.get(key).copied());
        numbers.find(|&number| self.get(number).map(Atom::as_str) == Some(text)).map(Cell::atom)
    }

    fn insert(&mut self, number: usize, text: &Atom) -> Cell {
        let free = Added::keys(text).find(|&key| self.numbers.get(key).is_none());
        self.numbers.insert(free.expect("the keys never end"), number);
        self.texts.insert(number as u64, text.clone());
        Cell::atom(number)
    }
}

impl From<AtomTable> for SharedAtoms {
    fn from(table: AtomTable) -> SharedAtoms {
        SharedAtoms { base: Arc::new(table), added: Added::default() }
    }
}

impl SharedAtoms {
    /// One past the highest number.
    #[inline]
    pub(crate) fn end(&self) -> usize {
        self.base.end() + self.added.appended
    }

    pub(crate) fn len(&self) -> usize {
        self.base.len() + self.added.len()
    }

    #[inline]
    pub(crate) fn get(&self, atom: Cell) -> Option<&Atom> {
        match self.base.get(atom) {
            // A vacant number has the empty text.
            Some(text) if self.added.reused == 0 || !text.is_empty() => Some(text),
            vacant => self.added.get(atom.address()).or(vacant),
        }
    }

    #[inline]
    pub(crate) fn find(&self, text: &str) -> Option<Cell> {
        match self.base.find(text) {
            None if self.added.len() > 0 => self.added.find(text),
            found => found,
        }
    }

    /// The atom with this text, which is added if it is new.
    pub(crate) fn intern(&mut self, text: &Atom) -> Cell {
        if let Some(atom) = self.find(text) {
            return atom;
        }
        if self.is_merge_due(1) {
            return self.merged().add(text);
        }

        match self.base.vacant.iter().nth_back(self.added.reused) {
            Some(&number) => {
                self.added.reused += 1;
                self.added.insert(number as usize, text)
            }
            None => self.append(text),
        }
    }

    fn append(&mut self, text: &Atom) -> Cell {
        let number = self.end();
        self.added.appended += 1;
        self.added.insert(number, text)
    }

    /// The block of cells that a table stores for this clause.
    pub(crate) fn encode_clause(&mut self, head: &Term, body: &Term) -> Vec<Cell> {
        let mut block = Vec::with_capacity(2 * head.args().len() + 1);
        let roots = head.args().iter().chain([body]);
        Variables::encode_apart(roots, &mut block, |name| self.intern(name));
        block
    }

    /// Takes over the atoms of a table whose numbers follow these.
    pub(crate) fn absorb(&mut self, newer: AtomTable) {
        if newer.texts.is_empty() {
            return;
        }
        if self.is_merge_due(newer.texts.len()) || !newer.vacant.is_empty() {
            return self.merged().absorb(newer);
        }
        for text in &newer.texts {
            self.append(text);
        }
    }

    fn is_merge_due(&self, coming: usize) -> bool {
        is_merge_due(&self.base, self.added.len() + coming, allowance(self.base.end()))
    }

    /// All the atoms in one table, which is a copy if they are shared.
    pub(crate) fn merged(&mut self) -> &mut AtomTable {
        let table = Arc::make_mut(&mut self.base);
        if self.added.len() > 0 {
            let added = std::mem::take(&mut self.added);
            table.vacant.truncate(table.vacant.len() - added.reused);
            table.texts.resize(table.texts.len() + added.appended, "".into());
            for (number, text) in added.texts.iter() {
                table.fill(number as u32, text);
            }
        }
        table
    }
}
