//! What the compiler may assume of a built-in.
//!
//! Each fact is stated in the built-in's own row, and a test checks it against what the built-in
//! does.

#[cfg(test)]
mod tests;

use std::cmp::Ordering;

use super::Builtin;
use crate::machine::{Cell, cell};

/// What a built-in may do, beside succeeding, failing and raising an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effect {
    /// Nothing. The outcome depends only on the arguments as they stand.
    Test,
    /// It may bind variables too, and so wake goals.
    Pure,
    /// It may leave constraints on them too.
    Constraint,
    /// It reads or changes something other than its arguments.
    Impure,
}

/// What an argument is once the built-in has succeeded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    /// Anything.
    Any,
    /// Ground.
    Ground,
    /// Ground if the argument at this position is, counting from 0.
    Like(usize),
    /// An atom, a string or a number.
    Atomic,
    /// An atom.
    Atom,
    /// An integer.
    Int,
}

/// A set of the six types of term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Types(u8);

impl Types {
    /// Unbound variables, with or without constraints.
    pub const VARIABLE: Types = Types(1);
    /// Atoms.
    pub const ATOM: Types = Types(1 << 1);
    /// Integers.
    pub const INTEGER: Types = Types(1 << 2);
    /// Floats.
    pub const FLOAT: Types = Types(1 << 3);
    /// Structures.
    pub const COMPOUND: Types = Types(1 << 4);
    /// Strings.
    pub const STRING: Types = Types(1 << 5);
    /// Integers and floats.
    pub const NUMBER: Types = Types::INTEGER.or(Types::FLOAT);
    /// Atoms, strings and numbers.
    pub const ATOMIC: Types = Types::ATOM.or(Types::STRING).or(Types::NUMBER);
    /// Atoms and structures.
    pub const CALLABLE: Types = Types::ATOM.or(Types::COMPOUND);
    /// All but variables.
    pub const NONVAR: Types = Types::ATOMIC.or(Types::COMPOUND);

    const fn or(self, other: Types) -> Types {
        Types(self.0 | other.0)
    }

    /// Whether a dereferenced term is of one of these.
    #[inline(always)]
    pub(crate) fn has(self, term: Cell) -> bool {
        let own = match term.key() {
            _ if term.as_small().is_some() => Types::INTEGER,
            _ if term.is_var() => Types::VARIABLE,
            _ if term.is_compound() => Types::COMPOUND,
            cell::ATOM => Types::ATOM,
            cell::STRING => Types::STRING,
            cell::FLOAT => Types::FLOAT,
            _ => Types::INTEGER,
        };
        self.overlaps(own)
    }

    /// Whether some term is in both sets.
    #[inline]
    pub fn overlaps(self, other: Types) -> bool {
        self.0 & other.0 != 0
    }

    /// Whether a test for these types passes, if all terms of the types `found` fare alike.
    pub fn decide(self, found: Types) -> Option<bool> {
        let covers = self.or(found) == self;
        (covers || !self.overlaps(found)).then_some(covers)
    }
}

/// Exactly when a test succeeds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Criterion {
    /// Its argument is of one of these types.
    Type(Types),
    /// Its argument is ground.
    Ground,
    /// The values of its two expressions are in one of these orders. On integers it raises nothing.
    Values(&'static [Ordering]),
    /// Its two arguments are in one of these standard orders.
    Terms(&'static [Ordering]),
}

/// What is known of a built-in beyond its [`Effect`].
#[derive(Clone, Copy, Debug)]
pub struct Facts {
    /// Whether it may raise an error.
    pub raises: bool,
    /// Whether a constrained variable may come of it, even if its arguments hold none.
    pub constrains: bool,
    /// Whether its outcome may depend on which of two unbound arguments is the older.
    pub orders_variables: bool,
    /// Whether backtracking undoes all that it does, so that it may be run again.
    pub is_repeatable: bool,
    /// When it succeeds, if it is a test of a familiar kind.
    pub criterion: Option<Criterion>,
    exits: &'static [Exit],
}

impl Facts {
    /// What holds of any built-in with this effect.
    pub(super) const fn of(effect: Effect) -> Facts {
        Facts {
            raises: true,
            constrains: matches!(effect, Effect::Constraint),
            orders_variables: false,
            is_repeatable: !matches!(effect, Effect::Impure),
            criterion: None,
            exits: &[],
        }
    }

    /// What the argument at this position is after success.
    pub fn exit(&self, position: usize) -> Exit {
        self.exits.get(position).copied().unwrap_or(Exit::Any)
    }

    /// Whether it is an arithmetic comparison.
    pub fn compares_values(&self) -> bool {
        matches!(self.criterion, Some(Criterion::Values(_)))
    }
}

impl Builtin {
    pub(crate) const fn never_raises(mut self) -> Builtin {
        self.facts.raises = false;
        self
    }

    /// For an impure built-in: see [`Facts::constrains`].
    pub(crate) const fn may_constrain(mut self) -> Builtin {
        self.facts.constrains = true;
        self
    }

    /// For an impure built-in that only reads the state of the query.
    pub(crate) const fn repeatable(mut self) -> Builtin {
        self.facts.is_repeatable = true;
        self
    }

    pub(crate) const fn orders_variables(mut self) -> Builtin {
        self.facts.orders_variables = true;
        self
    }

    pub(crate) const fn exits(mut self, exits: &'static [Exit]) -> Builtin {
        assert!(exits.len() == self.arity, "each argument has one exit");
        self.facts.exits = exits;
        self
    }

    /// States the criterion of a test, and the facts that follow from it.
    pub(crate) const fn tests(mut self, criterion: Criterion) -> Builtin {
        self.facts.criterion = Some(criterion);
        self.facts.raises = matches!(criterion, Criterion::Values(_));
        self.exits(match criterion {
            Criterion::Type(Types::INTEGER) => &[Exit::Int],
            Criterion::Type(Types::ATOM) => &[Exit::Atom],
            Criterion::Type(Types::FLOAT | Types::NUMBER | Types::STRING | Types::ATOMIC) => {
                &[Exit::Atomic]
            }
            Criterion::Type(_) => &[Exit::Any],
            Criterion::Ground => &[Exit::Ground],
            Criterion::Values(_) => &[Exit::Ground, Exit::Ground],
            Criterion::Terms([Ordering::Equal]) => &[Exit::Like(1), Exit::Like(0)],
            Criterion::Terms(_) => &[Exit::Any, Exit::Any],
        })
    }
}
