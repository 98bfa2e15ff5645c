//! Declared types: Gödel's polymorphic many-sorted system (Hill and Gallagher, 3.3), made gradual.
//!
//! Checking follows Mycroft and O'Keefe (1984), and departs in two ways. A symbol may belong to
//! several types, so a term is checked once the type of its place is known. And a *loose* type, such
//! as `term`, goes with every type whose values can be of its kinds.

mod arithmetic;
mod clause;
mod declare;
mod fault;
mod inference;
mod loading;
mod scopes;
mod solver;
mod sort;
mod values;

use std::sync::LazyLock;

use indexmap::{Equivalent, IndexMap};
use rustc_hash::FxBuildHasher;

pub use fault::Fault;
pub use sort::{Kinds, Sort, Symbol};

use super::Place;
use crate::syntax::{Reader, Syntax};
use crate::term::{Atom, Indicator, Term};

type Table<T> = IndexMap<Indicator, T, FxBuildHasher>;

/// A type's position among the definitions.
pub type TypeId = usize;

/// `list(T)`
pub const LIST: TypeId = 0;
/// `pair(K, V)`
pub const PAIR: TypeId = 1;
/// `option(T)`
pub const OPTION: TypeId = 2;
/// `bool`
pub const BOOL: TypeId = 3;
/// `assoc(K, V)`
pub const ASSOC: TypeId = 4;
/// The types before this one are standard.
pub const FIRST_OWN: TypeId = 5;

/// What a program declares.
#[derive(Clone, Debug, Default)]
pub struct Types {
    definitions: Vec<Definition>,
    ids: Table<TypeId>,
    signatures: Table<Signature>,
    /// The declarations of types, as they were written.
    written: Vec<Term>,
}

/// A type that has been declared, or so far only mentioned.
#[derive(Clone, Debug)]
pub struct Definition {
    /// Its name, and how many parameters it has.
    pub name: Indicator,
    /// What its values are.
    pub values: Values,
    /// The path of the Rust type that stands for it, if the program names one.
    pub rust: Option<Atom>,
    /// Its declaration, or else its first mention.
    pub place: Place,
    kinds: Kinds,
    is_mentioned: bool,
}

/// The values of a type.
#[derive(Clone, Debug, PartialEq)]
pub enum Values {
    /// Nothing says yet.
    Undeclared,
    /// Terms with these symbols.
    Constructors(Table<Vec<Field>>),
    /// Those of another type.
    Alias(Sort),
}

/// An argument of a constructor or of a predicate.
#[derive(Clone, Debug, PartialEq)]
pub struct Field {
    /// What the declaration calls it.
    pub name: Option<Atom>,
    /// Its type.
    pub sort: Sort,
}

/// The type of a predicate.
#[derive(Clone, Debug)]
pub struct Signature {
    /// Its arguments.
    pub fields: Vec<Field>,
    /// The name of each type parameter.
    parameters: Vec<Atom>,
}

/// Finds a name and an arity in a [`Table`], without making an atom.
#[derive(Hash)]
struct Key<'k>(&'k str, usize);

impl Equivalent<Indicator> for Key<'_> {
    fn equivalent(&self, other: &Indicator) -> bool {
        self.1 == other.arity && self.0 == other.name.as_str()
    }
}

/// The standard types, and the signatures of built-ins and libraries.
fn standard() -> &'static Types {
    static STANDARD: LazyLock<Types> = LazyLock::new(|| {
        let mut syntax = Syntax::default();
        declare::add_infix_operator(&mut syntax);
        declare::add_prefix_operators(&mut syntax);

        let mut types = Types::default();
        let mut reader = Reader::new(include_str!("../../../library/types/signatures.pl"));
        while let Some(read) = reader.next_term(&syntax) {
            let read = read.expect("the signatures can be read");
            let declared = types.declare(&read.term.args()[0], &read.names, Place::default());
            declared.expect("the signatures are well formed");
        }
        types
    });
    &STANDARD
}

pub(super) use declare::add_prefix_operators;

impl Types {
    /// The standard types alone.
    pub fn new() -> Types {
        let Types { definitions, ids, .. } = standard();
        let unused = |old: &Definition| Definition { is_mentioned: false, ..old.clone() };
        let definitions = definitions.iter().map(unused).collect();
        Types { definitions, ids: ids.clone(), ..Types::default() }
    }

    /// Every type, by its [`TypeId`].
    pub fn definitions(&self) -> &[Definition] {
        &self.definitions
    }

    /// The declared type of a predicate.
    pub fn signature(&self, name: &str, arity: usize) -> Option<&Signature> {
        self.signatures.get(&Key(name, arity))
    }

    /// The predicates that have a declared type.
    pub fn predicates(&self) -> impl Iterator<Item = &Indicator> {
        self.signatures.keys()
    }

    /// The constructors of a type, each with its arguments.
    pub fn constructors(&self, id: TypeId) -> impl Iterator<Item = (&Indicator, &Vec<Field>)> {
        self.constructor_table(id).into_iter().flatten()
    }

    fn constructor_table(&self, id: TypeId) -> Option<&Table<Vec<Field>>> {
        match &self.definitions[id].values {
            Values::Constructors(table) => Some(table),
            _ => None,
        }
    }

    /// The arguments of a term's symbol, if that is a constructor of the type.
    fn fields_of(&self, id: TypeId, term: &Term) -> Option<&[Field]> {
        let (name, arguments) = term.functor()?;
        Some(self.constructor_table(id)?.get(&Key(name, arguments.len()))?)
    }

    /// The declarations that give these types again, with the signatures that are `wanted`.
    pub fn declarations(&self, wanted: impl Fn(&Indicator) -> bool) -> Vec<Term> {
        let signatures = self.signatures.iter().filter(|(predicate, _)| wanted(predicate));
        let signatures = signatures.map(|(predicate, signature)| {
            let fields = signature.fields.iter().map(|Field { name, sort }| match name {
                Some(name) => Term::compound(":", [Term::atom(name), self.written_sort(sort)]),
                None => self.written_sort(sort),
            });
            Term::compound("pred", [Term::compound(&predicate.name, fields)])
        });
        self.written.iter().cloned().chain(signatures).collect()
    }
}
