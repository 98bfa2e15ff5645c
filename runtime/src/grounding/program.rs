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
    /// For each atom, its newest rule.
    newest: Vec<Option<u32>>,
    rules: Vec<Rule>,
    literals: Vec<Literal>,
}

struct Rule {
    /// Where it lies in `literals`.
    body: Range<u32>,
    /// The rule before it with the same head.
    older: Option<u32>,
}

impl Default for Program {
    fn default() -> Program {
        Program { newest: vec![None], rules: Vec::new(), literals: Vec::new() }
    }
}

impl Program {
    /// One more than the greatest atom.
    pub(super) fn atoms(&self) -> usize {
        self.newest.len()
    }

    pub(super) fn new_atom(&mut self) -> Atom {
        self.newest.push(None);
        self.newest.len() - 1
    }

    pub(super) fn add_rule(&mut self, head: Atom, body: &[Literal]) {
        let start = self.literals.len() as u32;
        self.literals.extend_from_slice(body);
        let older = self.newest[head].replace(self.rules.len() as u32);
        self.rules.push(Rule { body: start..self.literals.len() as u32, older });
    }

    pub(super) fn bodies(&self, head: Atom) -> impl Iterator<Item = &[Literal]> {
        let rule = |number: Option<u32>| Some(&self.rules[number? as usize]);
        std::iter::successors(rule(self.newest[head]), move |newer| rule(newer.older))
            .map(|Rule { body, .. }| &self.literals[body.start as usize..body.end as usize])
    }

    /// The atoms in the bodies of its rules.
    pub(super) fn needs(&self, head: Atom) -> impl Iterator<Item = Atom> {
        self.bodies(head).flatten().map(|literal| literal.atom)
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&*self.newest) + size_of_val(&*self.rules) + size_of_val(&*self.literals)
    }
}

impl From<Atom> for Literal {
    fn from(atom: Atom) -> Literal {
        Literal { atom, is_positive: true }
    }
}
