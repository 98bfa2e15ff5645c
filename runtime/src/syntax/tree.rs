//! What the writer needs to know of a term, wherever it is kept.

use crate::term::Term;

/// The outermost part of a term.
pub(crate) enum Node<'t, T> {
    Var(u32),
    Int(i64),
    /// The digits of an integer past 64 bits.
    BigInt(String),
    Float(f64),
    String(&'t str),
    /// An atom, or a name with its arguments.
    Symbol(&'t str, &'t [T]),
}

/// A way to look into terms.
pub(crate) trait Tree<'t> {
    type Term: 't;

    fn node(&self, term: &'t Self::Term) -> Node<'t, Self::Term>;
}

/// Looks into a [`Term`].
pub(super) struct Owned;

impl<'t> Tree<'t> for Owned {
    type Term = Term;

    fn node(&self, term: &'t Term) -> Node<'t, Term> {
        match term {
            Term::Var(number) => Node::Var(*number),
            Term::Int(value) => Node::Int(*value),
            Term::Float(value) => Node::Float(*value),
            Term::Atom(name) => Node::Symbol(name, &[]),
            Term::Compound(compound) => match (term.as_string(), term.as_big_integer()) {
                (Some(text), _) => Node::String(text),
                (_, Some(digits)) => Node::BigInt(digits.to_owned()),
                _ => Node::Symbol(compound.name(), compound.args()),
            },
        }
    }
}
