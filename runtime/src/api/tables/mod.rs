//! Facts from CSV, TSV and JSON Lines.

mod cell;
mod delimited;
mod json_lines;
mod number;

use std::ops::Range;
use std::path::{Path, PathBuf};

use heck::ToSnakeCase;

use super::review::read_text;
use super::{Error, Program};
use crate::database::Origin;
use crate::interpreter::Store;
use crate::source::types::{Field, Types};
use crate::source::{Loader, Text, is_named_as_table};
use crate::term::{Atom, Term};

/// A file whose rows are the facts of one predicate. Its extension says what its format is.
#[derive(Clone, Debug)]
pub struct Table {
    path: PathBuf,
    predicate: Option<String>,
    has_header: bool,
}

/// The arguments of a fact, or what is wrong with its row, and the bytes that either comes from.
type Row = (Result<Vec<Term>, String>, Range<usize>);

/// What the program expects of the rows.
struct Target<'p> {
    name: Atom,
    types: &'p Types,
    /// Each predicate of that name, with its arguments if they are declared.
    arities: Vec<(usize, Option<&'p [Field]>)>,
}

impl Table {
    /// The table in this file, for the predicate that has the file's name.
    pub fn new(path: impl AsRef<Path>) -> Table {
        Table { path: path.as_ref().to_owned(), predicate: None, has_header: true }
    }

    /// The same, for the predicate with this name.
    pub fn predicate(self, name: &str) -> Table {
        Table { predicate: Some(name.to_owned()), ..self }
    }

    /// The same, with a fact in its very first row.
    pub fn without_header(self) -> Table {
        Table { has_header: false, ..self }
    }

    fn extension(&self) -> String {
        self.path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
    }

    /// Whether the file is meant as a table, and not as Prolog text.
    #[doc(hidden)]
    pub fn is_table(&self) -> bool {
        self.predicate.is_some() || is_named_as_table(&self.path)
    }

    #[doc(hidden)]
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Reads the file, and gives what hands its facts to a loader.
    #[doc(hidden)]
    pub fn read(&self, store: &Store) -> Result<impl Fn(&mut Loader<'_>) + use<>, Error> {
        let (text, standard) = (read_text(&self.path)?, Types::new());
        let target = self.target(store, store.contract.types.as_deref().unwrap_or(&standard));
        let rows = match &*self.extension() {
            "json" | "jsonl" | "ndjson" => json_lines::rows(&text.content, &target),
            _ => delimited::rows(&text.content, &target, self.has_header),
        };

        let fact = |arguments| Term::compound(&target.name, arguments);
        let facts: Vec<_> = rows.into_iter().map(|(row, bytes)| (row.map(fact), bytes)).collect();
        Ok(move |loader: &mut Loader<'_>| loader.facts(Text::clone(&text), facts.iter().cloned()))
    }

    fn target<'p>(&self, store: &Store, types: &'p Types) -> Target<'p> {
        let own = store
            .predicates()
            .filter(|(_, origin)| matches!(origin, Origin::Static | Origin::Dynamic));
        let expected = types.predicates().chain(&*store.contract.awaited).cloned();
        let known: Vec<_> = expected.chain(own.map(|(predicate, _)| predicate)).collect();

        let stem = self.path.file_stem().unwrap_or_default().to_string_lossy();
        let is_known = known.iter().any(|predicate| *predicate.name == *stem);
        let from_file = || if is_known { stem.to_string() } else { stem.to_snake_case() };
        let name = Atom::from(self.predicate.clone().unwrap_or_else(from_file));

        let mut arities: Vec<usize> =
            known.iter().filter(|own| own.name == name).map(|own| own.arity).collect();
        arities.sort_unstable();
        arities.dedup();
        let declared =
            |arity| (arity, types.signature(&name, arity).map(|signature| &signature.fields[..]));
        Target { arities: arities.into_iter().map(declared).collect(), name, types }
    }
}

impl<'p> Target<'p> {
    /// The declared arguments, for rows with so many columns that are taken in order.
    fn in_order(&self, columns: usize) -> Result<Option<&'p [Field]>, String> {
        match (self.arities.iter().find(|(arity, _)| *arity == columns), self.arities.first()) {
            (Some((_, fields)), _) => Ok(*fields),
            (_, Some((arity, _))) => Err(format!(
                "this has {columns} columns, and the program has {}/{arity}",
                self.name
            )),
            _ => Ok(None),
        }
    }

    /// The declarations that name all their arguments, the longest first.
    fn named(&self) -> impl Iterator<Item = &'p [Field]> {
        let declared = self.arities.iter().rev().filter_map(|(_, fields)| *fields);
        declared
            .filter(|fields| !fields.is_empty() && fields.iter().all(|field| field.name.is_some()))
    }
}

/// The column of each argument, if the headers have them all, and else the first that they lack.
fn columns_of<'f>(fields: &'f [Field], headers: &[&str]) -> Result<Vec<usize>, String> {
    let headers: Vec<String> = headers.iter().map(|header| loosely(header)).collect();
    let column = |field: &'f Field| {
        let name = field.name.as_deref().unwrap_or_default();
        let mut found = (0..headers.len()).filter(|&column| headers[column] == loosely(name));
        match (found.next(), found.next()) {
            (Some(column), None) => Ok(column),
            (None, _) => Err(format!("there is no column `{name}`")),
            _ => Err(format!("there are two columns `{name}`")),
        }
    };
    fields.iter().map(column).collect()
}

/// A name without its case and its punctuation.
fn loosely(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

impl Program {
    /// Adds a fact for each row of a table. If one is refused, none is added.
    pub fn load_table(&mut self, table: &Table) -> Result<(), Error> {
        self.load_whole(&table.read(self.store())?)
    }
}
