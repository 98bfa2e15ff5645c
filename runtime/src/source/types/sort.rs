//! Types as expressions, and how they are written.

use std::ops::{BitAnd, BitOr};
use std::sync::Arc;

use super::{TypeId, Types};
use crate::source::excerpt;
use crate::syntax::letter_name;
use crate::term::{Atom, Term};

/// A type, perhaps with parameters.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Sort {
    /// Any term of these kinds, whatever its type.
    Loose(Kinds),
    /// The declaration's type variable with this number.
    Parameter(u32),
    /// A symbol with its arguments.
    Applied(Symbol, Arc<[Sort]>),
    /// Another name for a type, which matters only to Rust.
    Alias(TypeId, Arc<Sort>),
}

/// What a type is made with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symbol {
    /// `atom`, `int`, `float` or `string`: all the terms of one kind.
    Basic(Kinds),
    /// A goal that lacks arguments of these types.
    Pred,
    /// A type with constructors.
    Declared(TypeId),
}

/// A set of the kinds of term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kinds(u8);

#[expect(missing_docs, reason = "the names say it")]
impl Kinds {
    pub const NONE: Kinds = Kinds(0);
    pub const ATOM: Kinds = Kinds(1);
    pub const INT: Kinds = Kinds(2);
    pub const FLOAT: Kinds = Kinds(4);
    pub const STRING: Kinds = Kinds(8);
    pub const COMPOUND: Kinds = Kinds(16);
    pub const NUMBER: Kinds = Kinds(2 | 4);
    pub const TEXT: Kinds = Kinds(1 | 8);
    pub const ATOMIC: Kinds = Kinds(15);
    pub const ALL: Kinds = Kinds(31);

    /// What a term is, or may become.
    pub(super) fn of(term: &Term) -> Kinds {
        match term {
            Term::Var(_) => Kinds::ALL,
            Term::Atom(_) => Kinds::ATOM,
            Term::Int(_) => Kinds::INT,
            Term::Float(_) => Kinds::FLOAT,
            _ if term.as_string().is_some() => Kinds::STRING,
            _ if term.as_big_integer().is_some() => Kinds::INT,
            _ => Kinds::COMPOUND,
        }
    }

    pub fn meets(self, other: Kinds) -> bool {
        self & other != Kinds::NONE
    }

    /// The name of the type that has just these kinds, or else words for them.
    pub(super) fn name(self) -> String {
        let own = BASIC.iter().chain(&LOOSE).find(|(_, kinds)| *kinds == self);
        let parts = BASIC.iter().chain(&[("compound", Kinds::COMPOUND)]);
        let parts = parts.filter(|(_, kind)| kind.meets(self)).map(|(name, _)| *name);
        own.map_or_else(|| parts.collect::<Vec<_>>().join(" or "), |(name, _)| (*name).to_owned())
    }
}

impl BitAnd for Kinds {
    type Output = Kinds;

    fn bitand(self, other: Kinds) -> Kinds {
        Kinds(self.0 & other.0)
    }
}

impl BitOr for Kinds {
    type Output = Kinds;

    fn bitor(self, other: Kinds) -> Kinds {
        Kinds(self.0 | other.0)
    }
}

const BASIC: [(&str, Kinds); 4] = [
    ("atom", Kinds::ATOM),
    ("int", Kinds::INT),
    ("float", Kinds::FLOAT),
    ("string", Kinds::STRING),
];

const LOOSE: [(&str, Kinds); 4] = [
    ("term", Kinds::ALL),
    ("number", Kinds::NUMBER),
    ("text", Kinds::TEXT),
    ("atomic", Kinds::ATOMIC),
];

impl Sort {
    pub(super) fn basic(kind: Kinds) -> Sort {
        Sort::Applied(Symbol::Basic(kind), [].into())
    }

    /// The type that has this name in every program, and no constructors.
    pub(super) fn primitive(name: &str) -> Option<Sort> {
        let find =
            |table: [(&'static str, Kinds); 4]| table.into_iter().find(|(own, _)| *own == name);
        let basic = find(BASIC).map(|(_, kind)| Sort::basic(kind));
        basic.or_else(|| find(LOOSE).map(|(_, kinds)| Sort::Loose(kinds)))
    }

    /// The same type, with no alias at its top.
    pub fn unaliased(&self) -> &Sort {
        match self {
            Sort::Alias(_, other) => other.unaliased(),
            _ => self,
        }
    }

    /// This type and every type inside it.
    pub fn parts(&self) -> Vec<&Sort> {
        let inside = match self {
            Sort::Applied(_, arguments) => arguments,
            Sort::Alias(_, other) => std::slice::from_ref(&**other),
            _ => &[],
        };
        [self].into_iter().chain(inside.iter().flat_map(Sort::parts)).collect()
    }

    /// The same with types for its parameters.
    pub fn substitute(&self, arguments: &[Sort]) -> Sort {
        match self {
            Sort::Loose(_) => self.clone(),
            Sort::Parameter(number) => arguments[*number as usize].clone(),
            Sort::Applied(symbol, own) => {
                Sort::Applied(*symbol, own.iter().map(|one| one.substitute(arguments)).collect())
            }
            Sort::Alias(id, other) => Sort::Alias(*id, other.substitute(arguments).into()),
        }
    }
}

impl Types {
    /// The kinds of the values of a type.
    pub fn kinds(&self, sort: &Sort) -> Kinds {
        match sort {
            Sort::Loose(kinds) => *kinds,
            Sort::Parameter(_) => Kinds::ALL,
            Sort::Applied(symbol, _) => self.symbol_kinds(*symbol),
            Sort::Alias(_, other) => self.kinds(other),
        }
    }

    pub(super) fn symbol_kinds(&self, symbol: Symbol) -> Kinds {
        match symbol {
            Symbol::Basic(kind) => kind,
            Symbol::Pred => Kinds::ATOM | Kinds::COMPOUND,
            Symbol::Declared(id) => self.definitions[id].kinds,
        }
    }

    pub(super) fn written_sort(&self, sort: &Sort) -> Term {
        match sort {
            Sort::Loose(kinds) => Term::atom(kinds.name()),
            Sort::Parameter(number) => Term::Var(*number),
            Sort::Alias(_, other) => self.written_sort(other),
            Sort::Applied(symbol, arguments) => {
                let name = match symbol {
                    Symbol::Basic(kind) => kind.name().into(),
                    Symbol::Pred => "pred".into(),
                    Symbol::Declared(id) => self.definitions[*id].name.name.clone(),
                };
                Term::compound(name, arguments.iter().map(|one| self.written_sort(one)))
            }
        }
    }

    /// A type as a message shows it.
    pub fn sort_text(&self, sort: &Sort, parameters: &[Atom]) -> String {
        let written = self.written_sort(sort);
        let count = written.occurrences().max().map_or(0, |last| last as usize + 1);
        let others = (parameters.len()..count).map(|number| letter_name(number).into());
        let names: Vec<Atom> = parameters.iter().cloned().chain(others).collect();
        written.as_atom().map_or_else(|| excerpt(&written, &names), str::to_owned)
    }
}
