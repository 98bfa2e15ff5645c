//! The libraries that are modules. A program gets only those of their predicates that it calls.
//!
//! Each starts with its `module` directive, and then any `meta_predicate` directive. The flat name
//! of its predicate `p` is `'$NAME:p'`. It needs no imports: it sees all that the others export.

use std::fmt;
use std::sync::{LazyLock, OnceLock};

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::clause::clause;
use super::directive::sequence;
use super::namespace::{Argument, indicator, qualified_name};
use super::{Place, Predicate, Text};
use crate::syntax::{Dialect, ReadTerm, Reader, Syntax};
use crate::term::{Atom, Indicator, Term};

/// A library, read as far as it has been needed.
pub struct Library {
    /// What `use_module(library(NAME))` calls it.
    pub name: &'static str,
    reach: Reach,
    text: &'static str,
    header: OnceLock<Header>,
    predicates: OnceLock<IndexMap<Indicator, Predicate>>,
}

/// Who sees a library's exports without importing them.
#[derive(Clone, Copy, PartialEq)]
enum Reach {
    /// Every program, where it has no predicate of that name.
    Everywhere,
    /// Programs in the `swi` dialect.
    Autoloaded,
    /// The same, in place of the built-ins. No other program can import it.
    Replacing,
    /// No one.
    Imported,
}

#[derive(Default)]
struct Header {
    exports: IndexSet<Indicator, FxBuildHasher>,
    arguments: FxHashMap<Indicator, Vec<Argument>>,
}

macro_rules! libraries {
    ($($reach:ident in $folder:literal: [$($name:literal),* $(,)?]),* $(,)?) => {
        static LIBRARIES: [Library; [$($($name),*),*].len()] = [$($(Library {
            name: $name,
            reach: Reach::$reach,
            text: include_str!(concat!("../../library/", $folder, "/", $name, ".pl")),
            header: OnceLock::new(),
            predicates: OnceLock::new(),
        }),*),*];
    };
}

libraries! {
    Everywhere in "system": ["setarg", "consult", "plunit"],
    Replacing in "swi": ["swi_terms", "swi_output", "swi_flags", "swi_random", "swi_assoc", "swi_errors"],
    Autoloaded in "system": ["builtins", "messages", "records", "streams", "text", "filesex", "main", "debug", "backcomp"],
    Autoloaded in "data": [
        "lists", "apply", "aggregate", "ordsets", "random", "solution_sequences", "option", "rbtrees",
        "heaps", "ugraphs", "nb_set", "occurs", "varnumbers", "terms", "error", "hashtable",
        "prolog_code",
    ],
    Autoloaded in "text": ["pio", "readutil", "writef", "strings", "csv", "charsio", "ctypes", "utf8"],
    Autoloaded in "system": ["date", "time"],
    Imported in "system": ["trace"],
    Imported in "data": ["record"],
    Imported in "text": ["dcg/basics", "dcg/high_order"],
}

/// Other names under which SWI-Prolog has what these libraries hold.
const ALIASES: [(&str, &str); 8] = [
    ("pure_input", "pio"),
    ("codesio", "charsio"),
    ("files", "filesex"),
    ("edinburgh", "backcomp"),
    ("quintus", "backcomp"),
    ("gensym", "builtins"),
    ("assoc", "lists"),
    ("pairs", "lists"),
];

impl fmt::Debug for Library {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "library({})", self.name)
    }
}

impl Library {
    /// The flat name of one of its predicates.
    pub fn flat_name(&self, name: &Atom) -> Atom {
        qualified_name(&self.module(), name)
    }

    /// The predicates that it exports.
    pub fn exported(&self) -> impl Iterator<Item = &Indicator> {
        self.header().exports.iter()
    }

    /// Whether a program needs the `swi` dialect, and not just an import, to call it.
    pub fn needs_dialect(&self) -> bool {
        self.reach == Reach::Replacing
    }

    pub(super) fn is_everywhere(&self) -> bool {
        self.reach == Reach::Everywhere
    }

    pub(super) fn module(&self) -> Atom {
        format!("${}", self.name).into()
    }

    pub(super) fn text(&self) -> Text {
        Text::library(self.name, self.text)
    }

    pub(super) fn exports(&self, predicate: &Indicator) -> bool {
        self.header().exports.contains(predicate)
    }

    pub(super) fn arguments(&self, predicate: &Indicator) -> Option<Vec<Argument>> {
        self.header().arguments.get(predicate).cloned()
    }

    /// Whether it has this predicate, exported or not.
    pub fn defines(&self, predicate: &Indicator) -> bool {
        self.predicate(predicate).is_some()
    }

    /// One of its predicates, whose goals are not resolved.
    pub(super) fn predicate(&self, predicate: &Indicator) -> Option<&Predicate> {
        self.predicates.get_or_init(|| self.read_predicates()).get(predicate)
    }

    fn sentences(&self) -> impl Iterator<Item = ReadTerm> {
        let (mut reader, syntax) = (Reader::new(self.text), Syntax::default());
        let sentences = std::iter::from_fn(move || reader.next_term(&syntax));
        sentences.map(move |read| {
            read.unwrap_or_else(|error| {
                let (line, _) = self.text().line_and_column(error.range.start);
                panic!("{self:?} is faulty in line {line}: {}", error.cause)
            })
        })
    }

    fn header(&self) -> &Header {
        self.header.get_or_init(|| {
            let mut header = Header::default();
            for read in self.sentences() {
                match directive(&read.term) {
                    Some(("module", [_, exports])) => {
                        header.exports = indicators(exports).collect()
                    }
                    Some(("meta_predicate", heads)) => {
                        let described =
                            |head| Term::indicator(head).zip(Argument::all_of(head).ok());
                        header.arguments =
                            sequence(heads).into_iter().filter_map(described).collect();
                    }
                    _ => break,
                }
            }
            header
        })
    }

    fn read_predicates(&self) -> IndexMap<Indicator, Predicate> {
        let mut predicates = IndexMap::<Indicator, Predicate>::new();
        for ReadTerm { term, names, range } in self.sentences() {
            match directive(&term) {
                Some(("dynamic", [items])) => {
                    indicators(items)
                        .for_each(|item| predicates.entry(item).or_default().dynamic = true);
                }
                Some(_) => {}
                None => {
                    let clause = clause(term, names, Place::new(0, range), None);
                    let clause =
                        clause.unwrap_or_else(|fault| panic!("{self:?} is faulty: {fault}"));
                    let head = clause.head.indicator().expect("a clause's head is callable");
                    predicates.entry(head).or_default().clauses.push(clause);
                }
            }
        }
        predicates
    }
}

fn directive(sentence: &Term) -> Option<(&str, &[Term])> {
    match sentence.functor()? {
        (":-", [directive]) => directive.functor(),
        _ => None,
    }
}

fn indicators(items: &Term) -> impl Iterator<Item = Indicator> {
    sequence(std::slice::from_ref(items)).into_iter().filter_map(|item| indicator(item, &[]).ok())
}

/// Every library.
pub fn all() -> impl Iterator<Item = &'static Library> {
    LIBRARIES.iter()
}

pub(super) fn named(name: &str) -> Option<&'static Library> {
    all().find(|library| library.name == name)
}

/// The libraries that `use_module(library(NAME))` imports.
pub(super) fn imported_as(name: &str) -> impl Iterator<Item = &'static Library> {
    let name = ALIASES.iter().find(|(alias, _)| *alias == name).map_or(name, |(_, own)| own);
    named(name).filter(|library| !library.needs_dialect()).into_iter()
}

/// The library that a goal's qualifier means, as in `lists:append(X, Y, Z)`.
pub(super) fn of_module(module: &str) -> Option<&'static Library> {
    imported_as(&module.replacen("dcg_", "dcg/", 1)).next()
}

/// The library and the predicate's own name, if this is the flat name of a library's predicate.
pub fn owner(flat: &str) -> Option<(&'static Library, Atom)> {
    let (library, name) = flat.strip_prefix('$')?.split_once(':')?;
    Some((named(library)?, Atom::new(name)))
}

/// The library that exports a predicate.
pub fn exporting(predicate: &Indicator) -> Option<&'static Library> {
    static INDEX: LazyLock<FxHashMap<&Indicator, &Library>> = LazyLock::new(|| {
        let exports = LIBRARIES
            .iter()
            .rev()
            .flat_map(|library| library.exported().map(move |export| (export, library)));
        exports.collect()
    });
    let index: &FxHashMap<&Indicator, &'static Library> = &INDEX;
    index.get(predicate).copied()
}

/// The library whose predicate a program sees without an import.
pub(super) fn find(called: &Indicator, dialect: Dialect) -> Option<&'static Library> {
    match dialect {
        Dialect::Swi => exporting(called).filter(|library| library.reach != Reach::Imported),
        Dialect::Standard => all()
            .take_while(|library| library.is_everywhere())
            .find(|library| library.exports(called)),
    }
}

/// Whether every program sees a library's predicate of this name, with any arity.
pub(super) fn is_everywhere(name: &str) -> bool {
    static NAMES: LazyLock<FxHashSet<&str>> = LazyLock::new(|| {
        let libraries = all().filter(|library| library.is_everywhere());
        libraries.flat_map(Library::exported).map(|export| export.name.as_str()).collect()
    });
    NAMES.contains(name)
}

/// The library whose predicate another library sees.
pub(super) fn for_library(called: &Indicator, dialect: Dialect) -> Option<&'static Library> {
    exporting(called).filter(|library| dialect == Dialect::Swi || !library.needs_dialect())
}

/// What the `swi` dialect has in place of built-ins.
pub(super) fn replacements() -> impl Iterator<Item = (&'static Library, &'static Indicator)> {
    let replacing = all().filter(|library| library.needs_dialect());
    replacing.flat_map(|library| library.exported().map(move |export| (library, export)))
}
