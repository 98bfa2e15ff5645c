//! Prolog's concrete syntax: reading and writing [`Term`]s.
//!
//! This follows ISO/IEC 13211-1, sections 6 and 7.10.5. As in SWI-Prolog, an argument may be an
//! operator term of any priority, an operator may stand unbracketed as an operand, and `- 1` is a
//! compound term. Neither direction recurses, so nesting is bounded by memory alone.

mod characters;
mod dialect;
mod dot;
mod error;
mod layout;
mod lexer;
mod number;
mod operators;
mod parser;
mod quoted;
mod tree;
mod writer;

use std::fmt;
use std::str::FromStr;

pub(crate) use characters::{is_invisible, is_symbol};
pub use dialect::Dialect;
pub use dot::dot_escaped;
pub use error::{Cause, SyntaxError};
pub(crate) use layout::lay_out;
pub use layout::{clause_text, letter_name};
pub use lexer::{Lexer, Spanned, Token};
pub use number::{format_float, parse_number};
pub use operators::{Fixity, Operator, OperatorError, Operators, Specifier};
pub use parser::{ReadTerm, Reader};
pub use quoted::quote_atom;
pub(crate) use tree::{Node, Tree};
pub use writer::WriteOptions;

use crate::term::{Indicator, Term};

/// The most arguments that a compound term may have.
pub const MAX_ARITY: usize = (1 << 24) - 1;

/// The settings that decide how text is read. Cloning is cheap.
#[derive(Clone, Debug, Default)]
pub struct Syntax {
    /// The operator table.
    pub operators: Operators,
    /// What double-quoted text stands for.
    pub double_quotes: DoubleQuotes,
    /// Whether `\`, `\\` and `\\\` make names, as they do once `library(demo)` is loaded.
    pub quotes: bool,
    /// Whose rules apply.
    pub dialect: Dialect,
}

/// The values of the `double_quotes` flag.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum DoubleQuotes {
    /// A list of character codes.
    #[default]
    Codes,
    /// A list of one-character atoms.
    Chars,
    /// An atom.
    Atom,
    /// A string.
    String,
}

impl DoubleQuotes {
    /// The value with this name.
    pub fn from_name(name: &str) -> Option<DoubleQuotes> {
        [Self::Codes, Self::Chars, Self::Atom, Self::String]
            .into_iter()
            .find(|value| value.name() == name)
    }

    /// The value's name in Prolog.
    pub fn name(self) -> &'static str {
        match self {
            Self::Codes => "codes",
            Self::Chars => "chars",
            Self::Atom => "atom",
            Self::String => "string",
        }
    }

    /// The term that `text` stands for.
    pub fn term(self, text: &str) -> Term {
        match self {
            Self::Codes => Term::list(text.chars().map(|c| Term::Int(u32::from(c).into()))),
            Self::Chars => Term::list(text.chars().map(|c| Term::atom(c.to_string()))),
            Self::Atom => Term::atom(text.to_owned()),
            Self::String => Term::string(text.to_owned()),
        }
    }
}

impl Syntax {
    /// Reads the one term in `text`. The final full stop is optional.
    pub fn parse(&self, text: &str) -> Result<ReadTerm, SyntaxError> {
        Reader::new(text).only_term(self)
    }
}

/// Reads one term with the standard operators. The final full stop is optional.
impl FromStr for Term {
    type Err = SyntaxError;

    fn from_str(text: &str) -> Result<Term, SyntaxError> {
        Ok(Syntax::default().parse(text)?.term)
    }
}

/// Writes the term as `writeq/1` does. [`FromStr`] reads it back, but takes a string for codes.
impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let options = WriteOptions { number_vars: false, ..WriteOptions::writeq() };
        f.pad(&options.text(self, &Operators::default()))
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl fmt::Display for Indicator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", quote_atom(&self.name), self.arity)
    }
}
