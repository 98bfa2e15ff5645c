//! What is known of a variable whose value is not.

use super::{Id, Terms};

/// A set of run-time values. Once it holds of a variable it holds for good, except for `Fresh`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// Unbound, and mentioned by no residual goal so far. Nothing can observe its binding.
    Fresh,
    /// Anything, even a variable that coroutines wait on.
    Any,
    /// Atomic, or constrained to become so.
    Constant,
    /// A list of clauses, perhaps open, that the side condition with this number watches.
    Tail(u16),
    /// Ground.
    Ground,
    /// Ground, and holding no object variable.
    Plain,
    /// Plain, and not this constant.
    Except(Id),
    /// An atom or a number.
    Atomic,
    Atom,
    Int,
    /// What `prolog_current_choice/1` gave.
    Barrier,
}

impl Kind {
    fn parent(self) -> Option<Kind> {
        match self {
            Kind::Any => None,
            Kind::Fresh | Kind::Constant | Kind::Tail(_) | Kind::Ground => Some(Kind::Any),
            Kind::Plain | Kind::Barrier => Some(Kind::Ground),
            Kind::Atomic | Kind::Except(_) => Some(Kind::Plain),
            Kind::Atom | Kind::Int => Some(Kind::Atomic),
        }
    }

    /// Whether every value of this kind is of the other.
    pub fn is(self, other: Kind) -> bool {
        self == other
            || (self, other) == (Kind::Atomic, Kind::Constant)
            || self.parent().is_some_and(|parent| parent.is(other))
    }

    /// The least kind that covers both.
    pub fn join(self, other: Kind) -> Kind {
        if self.is(other) {
            other
        } else if other.is(self) {
            self
        } else {
            self.parent().map_or(Kind::Any, |parent| parent.join(other))
        }
    }

    pub fn is_ground(self) -> bool {
        self.is(Kind::Ground)
    }

    /// The kind of the parts of a value of this kind.
    pub fn of_parts(self) -> Kind {
        [Kind::Plain, Kind::Ground].into_iter().find(|&kind| self.is(kind)).unwrap_or(Kind::Any)
    }
}

/// What the alternatives of a choice knew about a result that they do not agree on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Variety {
    /// None of them knew anything.
    #[default]
    Unknown,
    /// Some knew nothing, or only the start of a list.
    Partial,
    /// Each knew a constant or a list of them, as for the next state of a machine.
    Constants,
    /// Each knew something and some a structure, as for the body of a clause.
    Structures,
}

/// The kind of an atom or number.
pub fn constant_kind(terms: &Terms, constant: Id) -> Kind {
    if terms.as_int(constant).is_some() {
        Kind::Int
    } else if terms.is_number(constant) {
        Kind::Atomic
    } else {
        Kind::Atom
    }
}

/// The kind of a compound term, were its variables constants.
pub fn compound_kind(terms: &Terms, term: Id) -> Kind {
    if terms.is_structured(term) { Kind::Ground } else { Kind::Plain }
}
