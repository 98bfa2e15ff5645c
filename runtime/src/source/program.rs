//! A program as it stands after reading: plain clauses and declarations.

use std::collections::BTreeSet;
use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::tabling::Tabled;
use super::types::{Sort, Types};
use super::{Namespaces, Text};
use crate::syntax::Syntax;
use crate::term::{Atom, Indicator, Term};

/// Everything that a set of files says. Grammar rules, quotes, `block` declarations and object
/// modules have all become plain clauses.
#[derive(Clone, Debug, Default)]
pub struct Source {
    /// The predicates, in order of first mention.
    pub predicates: IndexMap<Indicator, Predicate, FxBuildHasher>,
    /// How the program will be called. With none, every predicate is an entry.
    pub entries: Vec<Entry>,
    /// Goals to run once the program is loaded: plain directives, then `initialization/1`. One that
    /// was written in a text is `'$directive'(Goal, File, Line)`.
    pub startup: Vec<Term>,
    /// The `occurs_check` flag, if the source sets it.
    pub occurs_check: Option<bool>,
    /// The operators and reading flags in force at the end of the source.
    pub syntax: Syntax,
    /// What `:- unfold(p/n).`, `:- memo(p/n).` and `:- interpret(p/n).` ask of the specializer.
    pub hints: IndexMap<Indicator, Hint>,
    /// The tabled predicates. Each has become a wrapper and a [`worker`](super::tabling::worker).
    pub tabled: IndexMap<Indicator, Tabled>,
    /// The predicates of the [general](super::library::is_general) libraries.
    pub general: IndexSet<Indicator>,
    /// The predicates of the other libraries, which are compiled only as the program calls them.
    pub imported: IndexSet<Indicator>,
    /// What modules see, for the goals that are only known at run time.
    pub namespaces: Namespaces,
    /// What it asks of clauses.
    pub contract: Contract,
    /// The texts that places refer to.
    pub texts: Vec<Text>,
}

/// What a program asks of its clauses, and of those that arrive at run time.
#[derive(Clone, Debug, Default)]
pub struct Contract {
    /// What it declares, if it imports `library(types)`.
    pub types: Option<Arc<Types>>,
    /// Whether warnings are errors.
    pub is_strict: bool,
    /// The predicates that it calls and does not define.
    pub awaited: Arc<BTreeSet<Indicator>>,
}

impl Contract {
    /// Terms from which [`Contract::restore`] makes it again.
    pub(crate) fn facts(&self) -> Vec<Term> {
        let mut facts = Vec::from_iter(self.is_strict.then(|| Term::atom("strict")));
        facts.extend(self.awaited.iter().map(|Indicator { name, arity }| {
            Term::compound("awaits", [Term::atom(name), Term::Int(*arity as i64)])
        }));
        if let Some(types) = &self.types {
            facts.push(Term::atom("types"));
            facts.extend(types.declarations(|_| true));
        }
        facts
    }

    pub(crate) fn restore(&mut self, fact: &Term) -> Option<()> {
        match fact.functor()? {
            ("strict", []) => self.is_strict = true,
            ("awaits", [Term::Atom(name), Term::Int(arity)]) => {
                Arc::make_mut(&mut self.awaited).insert(Indicator::new(name, *arity as usize));
            }
            ("types", []) => self.types = Some(Arc::new(Types::new())),
            ("type" | "pred", [_]) => {
                Arc::make_mut(self.types.as_mut()?).declare(fact, &[], Place::default()).ok()?
            }
            _ => return None,
        }
        Some(())
    }
}

/// A start-up goal as it was written, and its file and line if it has them.
pub fn written_directive(goal: &Term) -> (&Term, Option<(&str, i64)>) {
    match goal.functor() {
        Some(("$directive", [goal, Term::Atom(file), Term::Int(line)])) => {
            (goal, Some((file, *line)))
        }
        _ => (goal, None),
    }
}

/// How the specializer should treat calls of a predicate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hint {
    /// Replace the call by the predicate's clauses.
    Unfold,
    /// Keep the call, to a specialized version.
    Memo,
    /// Leave the call to the interpreter if the text that it interprets is unknown.
    Interpret,
}

/// The clauses of one predicate.
#[derive(Clone, Debug, Default)]
pub struct Predicate {
    /// The clauses, in order.
    pub clauses: Vec<Clause>,
    /// Whether clauses may be added and removed at run time.
    pub dynamic: bool,
    /// Whether it is to be defined in Rust. It is then dynamic too.
    pub foreign: bool,
    /// Whether it is too seldom called to be worth compiling.
    pub is_interpreted: bool,
    /// The comment above the first clause.
    pub doc: String,
}

/// A clause. A fact has the body `true`.
#[derive(Clone, Debug)]
pub struct Clause {
    /// An atom or a compound term.
    pub head: Term,
    /// A goal.
    pub body: Term,
    /// The name of each variable, by its number. Variables past the end have none.
    pub names: Vec<Atom>,
    /// Where the clause was read.
    pub place: Place,
}

impl Clause {
    /// Whether one of our libraries holds it. Its place refers to `texts`.
    pub fn is_from_library(&self, texts: &[Text]) -> bool {
        texts[self.place.file as usize].is_library()
    }
}

/// Where a new clause goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum End {
    /// Before the others.
    Front,
    /// After the others.
    Back,
}

/// A range of bytes in one of the texts that were read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Place {
    /// Which text, in order of reading.
    pub file: u32,
    /// The first byte.
    pub start: u32,
    /// One past the last byte.
    pub end: u32,
}

/// One way in which a predicate will be called.
#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    /// The predicate's name.
    pub name: Atom,
    /// What is known of each argument.
    pub parameters: Vec<Parameter>,
    /// Where the entry was declared.
    pub place: Place,
}

/// What an entry says about an argument.
#[derive(Clone, Debug, PartialEq)]
pub enum Parameter {
    /// `+Type`: ground on entry.
    Input(Type),
    /// `-Type`: a result.
    Result(Type),
    /// The argument is an instance of this term. A variable allows anything; the rest is static
    /// data. Variables are shared across the entry.
    Pattern(Term),
}

/// The type of an entry's input or result.
#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    /// An atom.
    Atom,
    /// An integer.
    Int,
    /// A float.
    Float,
    /// Any term.
    Term,
    /// A proper list.
    List(Box<Type>),
    /// Any term, which Rust callers see as the type with this path.
    Rust(Atom),
    /// A declared type, and the one of those above that its values are of.
    Declared(Sort, Box<Type>),
}

impl Type {
    /// The same, as far as compiled code can count on it.
    pub fn shape(&self) -> &Type {
        match self {
            Type::Declared(_, shape) => shape,
            _ => self,
        }
    }
}

impl Entry {
    /// The entry that allows any call of `predicate`.
    pub fn general(predicate: &Indicator) -> Entry {
        let parameters = (0..).map(|n| Parameter::Pattern(Term::Var(n))).take(predicate.arity);
        Entry {
            name: predicate.name.clone(),
            parameters: parameters.collect(),
            place: Place::default(),
        }
    }

    /// The predicate that is called.
    pub fn indicator(&self) -> Indicator {
        Indicator::new(&self.name, self.parameters.len())
    }
}
