//! A propositional normal program.

use std::ops::Range;

/// The number of a proposition. They count from 1, so that a sign can negate one.
pub(crate) type Atom = usize;

#[derive(Clone, Copy)]
pub(crate) struct Literal {
    pub(crate) atom: Atom,
    pub(crate) is_positive: bool,
}

/// An atom is true if the body of one of its rules is. An assumption has no rules, and is free.
pub(super) struct Program {
    /// For each atom, where its bodies lie in `literals`.
    rules: Vec<Vec<Range<u32>>>,
    literals: Vec<Literal>,
    count: usize,
}

impl Default for Program {
    fn default() -> Program {
        Program { rules: vec![Vec::new()], literals: Vec::new(), count: 0 }
    }
}

impl Program {
    /// One more than the greatest atom.
    pub(super) fn atoms(&self) -> usize {
        self.rules.len()
    }

    pub(super) fn new_atom(&mut self) -> Atom {
        self.rules.push(Vec::new());
        self.rules.len() - 1
    }

    pub(super) fn add_rule(&mut self, head: Atom, body: &[Literal]) {
        let start = self.literals.len() as u32;
        self.literals.extend_from_slice(body);
        self.rules[head].push(start..self.literals.len() as u32);
        self.count += 1;
    }

    pub(super) fn bodies(&self, head: Atom) -> impl Iterator<Item = &[Literal]> {
        self.rules[head].iter().map(|body| &self.literals[body.start as usize..body.end as usize])
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&*self.rules) + size_of_val(&*self.literals) + 32 * self.count
    }
}

impl From<Atom> for Literal {
    fn from(atom: Atom) -> Literal {
        Literal { atom, is_positive: true }
    }
}
