//! Terms and serde, in two ways: a term is itself data that serializes, and any value that
//! serializes has a term.

mod data;
mod from_term;
mod to_term;

use heck::ToSnakeCase;
use serde_core::de::DeserializeOwned;
use serde_core::{Serialize, de, ser};

use super::Error;
use crate::term::Term;

/// Serde's traits recurse. This is the depth at which `serde_json` stops too.
const MAX_DEPTH: usize = 128;
const TOO_DEEP: &str = "the term is nested more than 128 deep";

/// The name of the struct that a compound term serializes as.
const COMPOUND: &str = "$compound";

impl Term {
    /// The term for any value that serializes. It is the one that [`ToTerm`](super::ToTerm) and its
    /// derive give, and `null` for `()`. So a JSON object is a list of `Key-Value`.
    pub fn from_serde(value: &(impl Serialize + ?Sized)) -> Result<Term, Error> {
        value.serialize(to_term::TermSerializer)
    }

    /// Undoes [`from_serde`](Self::from_serde).
    pub fn to_serde<T: DeserializeOwned>(&self) -> Result<T, Error> {
        T::deserialize(from_term::TermDeserializer { term: self, depth: 0 })
    }
}

fn symbol(rust_name: &str) -> String {
    rust_name.to_snake_case()
}

fn pair(key: Term, value: Term) -> Term {
    Term::compound("-", [key, value])
}

impl ser::Error for Error {
    fn custom<T: std::fmt::Display>(message: T) -> Error {
        Error::Conversion(message.to_string())
    }
}

impl de::Error for Error {
    fn custom<T: std::fmt::Display>(message: T) -> Error {
        Error::Conversion(message.to_string())
    }
}
