//! Owned terms: what the reader makes, the compiler transforms and callers exchange.
//!
//! No operation here recurses on the native stack, so a term may be as deep as memory allows.

mod atom;
mod compound;
mod order;
mod reserved;
mod ruler;
mod transform;
mod walk;

pub use atom::{Atom, Indicator};
pub use compound::Compound;
pub(crate) use ruler::Ruler;
#[doc(hidden)]
pub use transform::Plan;

/// A Prolog term. Cloning is cheap: atoms and compound terms are shared.
///
/// A list is a chain of `'.'/2` terms that ends in the atom `[]`. Two terms are equal when
/// `==/2` holds of them, so `1` differs from `1.0`.
#[derive(Clone)]
pub enum Term {
    /// A variable. Equal numbers within one term stand for the same variable.
    Var(u32),
    /// An atom.
    Atom(Atom),
    /// An integer that fits 64 bits. See [`Term::integer`] for the others.
    Int(i64),
    /// A floating-point number.
    Float(f64),
    /// A name with one or more arguments. A [string](Term::string) is one too.
    Compound(Compound),
}

impl Term {
    /// The atom with exactly this text.
    pub fn atom(name: impl Into<Atom>) -> Term {
        Term::Atom(name.into())
    }

    /// The list of `items`.
    pub fn list(items: impl IntoIterator<Item = Term>) -> Term {
        Term::list_with_tail(items, Term::atom("[]"))
    }

    /// `[items... | tail]`.
    pub fn list_with_tail(items: impl IntoIterator<Item = Term>, tail: Term) -> Term {
        let items: Vec<Term> = items.into_iter().collect();
        items.into_iter().rev().fold(tail, |rest, item| Term::compound(".", [item, rest]))
    }

    /// The name and arguments of an atom or compound term, ready for a slice pattern:
    /// `Some(("point", [x, y]))`.
    #[inline]
    pub fn functor(&self) -> Option<(&str, &[Term])> {
        match self {
            Term::Atom(name) => Some((name, &[])),
            Term::Compound(compound) => Some((compound.name(), compound.args())),
            _ => None,
        }
    }

    /// The arguments of a compound term. Any other term has none.
    #[inline]
    pub fn args(&self) -> &[Term] {
        match self {
            Term::Compound(compound) => compound.args(),
            _ => &[],
        }
    }

    /// The text of an atom.
    pub fn as_atom(&self) -> Option<&str> {
        match self {
            Term::Atom(name) => Some(name),
            _ => None,
        }
    }

    /// The items of a list that ends in `[]`.
    pub fn as_list(&self) -> Option<Vec<&Term>> {
        let (items, tail) = self.list_parts();
        (tail.as_atom() == Some("[]")).then_some(items)
    }

    /// The leading list items and what follows them.
    pub fn list_parts(&self) -> (Vec<&Term>, &Term) {
        let mut items = Vec::new();
        let mut rest = self;
        while let Some((".", [item, tail])) = rest.functor() {
            items.push(item);
            rest = tail;
        }
        (items, rest)
    }

    /// Whether the term holds no variable. Takes constant time.
    #[inline]
    pub fn is_ground(&self) -> bool {
        match self {
            Term::Var(_) => false,
            Term::Compound(compound) => compound.is_ground(),
            _ => true,
        }
    }

    /// The predicate that this term calls as a goal.
    #[doc(hidden)]
    pub fn indicator(&self) -> Option<Indicator> {
        match self {
            Term::Atom(name) => Some(Indicator::new(name.clone(), 0)),
            Term::Compound(term) => Some(Indicator::new(term.name().clone(), term.args().len())),
            _ => None,
        }
    }
}
