//! Tabled evaluation that gives every answer which holds under some assumptions, with the rules
//! that say under which.
//!
//! Each call, each of its answers and each continuation that waits for them is an atom, and is
//! shared among variants. Sharing continuations keeps a long body from multiplying out.
//!
//! Only a call that is wanted true proposes assumptions. One that is wanted false *watches* for
//! those that the others propose, since no other can be in a minimal set.

use std::collections::VecDeque;

use indexmap::IndexMap;
use indexmap::map::Entry;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::program::{Atom, Literal, Program};
use crate::machine::{Cell, Stored};

type Numbered<K, V> = IndexMap<K, V, FxBuildHasher>;

/// What an entry of a table takes, beside its term.
const ENTRY_BYTES: usize = 96;

/// The next step of the grounding.
pub(crate) enum Task<'t> {
    /// Find the answers of a call, for the table with this number.
    Call(usize, &'t Stored),
    /// Give an answer to a continuation. Their atoms are the start of a new body.
    Resume([(&'t Stored, Atom); 2]),
    /// See whether a watched goal has an assumption, with this atom, as an instance.
    Match(usize, &'t Stored, (&'t Stored, Atom)),
}

enum Pending {
    Call(usize),
    Resume { consumer: usize, answer: usize },
    Match { table: usize, assumption: usize },
}

struct Table {
    /// True if any answer is.
    atom: Atom,
    answers: Vec<usize>,
    consumers: Vec<usize>,
}

/// A predicate's symbol, and a hash of each argument that is ground.
pub(crate) type Outline = (u64, Vec<Option<u64>>);

/// The watchers that have the same arguments ground, and the assumptions, by those arguments.
struct Watchers {
    is_ground: Vec<bool>,
    by_key: FxHashMap<Vec<u64>, (Vec<usize>, Vec<usize>)>,
}

impl Watchers {
    fn bucket(&mut self, arguments: &[Option<u64>]) -> &mut (Vec<usize>, Vec<usize>) {
        let known = arguments.iter().zip(&self.is_ground).filter(|(_, is_ground)| **is_ground);
        self.by_key.entry(known.filter_map(|(hash, _)| *hash).collect()).or_default()
    }
}

struct Assumption {
    atom: Atom,
    /// True if its condition is.
    allowed: Atom,
    outline: Outline,
}

#[derive(Default)]
pub(crate) struct Tables {
    pub(super) program: Program,
    calls: Numbered<Stored, Table>,
    answers: Numbered<(usize, Stored), Atom>,
    consumers: Numbered<(usize, Stored), Atom>,
    assumptions: Numbered<Stored, Assumption>,
    watchers: FxHashMap<u64, Vec<Watchers>>,
    pending: VecDeque<Pending>,
    bytes: usize,
}

impl Tables {
    pub(crate) fn bytes(&self) -> usize {
        self.bytes + self.program.bytes() + self.pending.len() * size_of::<Pending>()
    }

    /// Whether a number that Prolog code has given is a table's, and likewise an atom's.
    pub(crate) fn has_table(&self, table: usize) -> bool {
        table < self.calls.len()
    }

    pub(crate) fn has_atom(&self, atom: Atom) -> bool {
        atom < self.program.atoms()
    }

    /// The number of the table for a call, and the atom that says whether it has an answer.
    pub(crate) fn table(&mut self, call: Stored) -> (usize, Atom) {
        let entry = self.calls.entry(call);
        let table = entry.index();
        if let Entry::Vacant(vacant) = &entry {
            self.bytes += vacant.key().size() + 2 * ENTRY_BYTES;
            self.pending.push_back(Pending::Call(table));
        }
        let new = || Table { atom: self.program.new_atom(), answers: vec![], consumers: vec![] };
        (table, entry.or_insert_with(new).atom)
    }

    /// Notes that `body` gives an answer.
    pub(crate) fn answer(&mut self, table: usize, answer: Stored, body: &[Literal]) {
        let entry = self.answers.entry((table, answer));
        let answer = entry.index();
        let atom = *entry.or_insert_with_key(|(_, term)| {
            let (atom, own) = (self.program.new_atom(), &mut self.calls[table]);
            self.program.add_rule(own.atom, &[atom.into()]);
            self.bytes += term.size() + ENTRY_BYTES;
            own.answers.push(answer);
            let resume = |&consumer| Pending::Resume { consumer, answer };
            self.pending.extend(own.consumers.iter().map(resume));
            atom
        });
        self.program.add_rule(atom, body);
    }

    /// Notes that `body` leads to a continuation, which waits for the answers of a table.
    pub(crate) fn wait(&mut self, table: usize, continuation: Stored, body: &[Literal]) {
        let entry = self.consumers.entry((table, continuation));
        let consumer = entry.index();
        let atom = *entry.or_insert_with_key(|(_, term)| {
            let own = &mut self.calls[table];
            self.bytes += term.size() + ENTRY_BYTES;
            own.consumers.push(consumer);
            let resume = |&answer| Pending::Resume { consumer, answer };
            self.pending.extend(own.answers.iter().map(resume));
            self.program.new_atom()
        });
        self.program.add_rule(atom, body);
    }

    /// Proposes to assume a ground fact if its `condition` holds, and gives the atom of that.
    pub(crate) fn propose(
        &mut self,
        fact: Stored,
        outline: Outline,
        condition: &[Literal],
    ) -> Atom {
        let entry = self.assumptions.entry(fact);
        let assumption = entry.index();
        let own = entry.or_insert_with_key(|fact| {
            self.bytes += fact.size() + 2 * ENTRY_BYTES;
            for watchers in self.watchers.get_mut(&outline.0).into_iter().flatten() {
                let (tables, assumptions) = watchers.bucket(&outline.1);
                assumptions.push(assumption);
                self.pending
                    .extend(tables.iter().map(|&table| Pending::Match { table, assumption }));
            }
            Assumption { atom: self.program.new_atom(), allowed: self.program.new_atom(), outline }
        });

        self.program.add_rule(own.allowed, condition);
        own.atom
    }

    /// Offers a table each assumption that may match its call, now and later.
    pub(crate) fn watch(&mut self, table: usize, (symbol, arguments): Outline) {
        let is_ground: Vec<bool> = arguments.iter().map(Option::is_some).collect();
        let all = self.watchers.entry(symbol).or_default();
        let position =
            all.iter().position(|each| each.is_ground == is_ground).unwrap_or_else(|| {
                let mut new = Watchers { is_ground, by_key: FxHashMap::default() };
                for (number, Assumption { outline, .. }) in self.assumptions.values().enumerate() {
                    if outline.0 == symbol {
                        new.bucket(&outline.1).1.push(number);
                    }
                }
                all.push(new);
                all.len() - 1
            });

        let (tables, assumptions) = all[position].bucket(&arguments);
        tables.push(table);
        self.pending
            .extend(assumptions.iter().map(|&assumption| Pending::Match { table, assumption }));
    }

    pub(crate) fn next_task(&mut self) -> Option<Task<'_>> {
        Some(match self.pending.pop_front()? {
            Pending::Call(table) => Task::Call(table, self.calls.get_index(table)?.0),
            Pending::Resume { consumer, answer } => {
                let sides = [self.consumers.get_index(consumer)?, self.answers.get_index(answer)?];
                Task::Resume(sides.map(|((_, term), atom)| (term, *atom)))
            }
            Pending::Match { table, assumption } => {
                let (fact, own) = self.assumptions.get_index(assumption)?;
                Task::Match(table, self.calls.get_index(table)?.0, (fact, own.atom))
            }
        })
    }

    /// The facts that may be assumed. [`Search`](super::Search) numbers them in this order.
    pub(crate) fn facts(&self) -> impl Iterator<Item = &Stored> {
        self.assumptions.keys()
    }

    pub(crate) fn fact(&self, number: usize) -> Option<&Stored> {
        Some(self.assumptions.get_index(number)?.0)
    }

    /// The atom of each of those facts, and the atom of its condition.
    pub(super) fn assumptions(&self) -> impl Iterator<Item = (Atom, Atom)> {
        self.assumptions.values().map(|own| (own.atom, own.allowed))
    }

    pub(super) fn answer_atoms(&self, table: usize) -> impl Iterator<Item = Atom> {
        self.calls[table].answers.iter().map(|&answer| self.answers[answer])
    }

    /// The answer of a table that came at this position.
    pub(crate) fn answer_at(&self, table: usize, position: usize) -> Option<&Stored> {
        Some(&self.answers.get_index(*self.calls[table].answers.get(position)?)?.0.1)
    }

    /// Shows all its cells.
    pub(crate) fn for_each_block(&self, mut visit: impl FnMut(&[Cell])) {
        let pairs = self.answers.keys().chain(self.consumers.keys()).map(|(_, term)| term);
        self.calls.keys().chain(self.facts()).chain(pairs).for_each(|term| visit(&term.0));
    }
}
