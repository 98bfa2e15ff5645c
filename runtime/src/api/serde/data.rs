//! Terms and answers as data, in the form that `--json` prints.

use std::fmt;

use serde_core::de::{Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_core::ser::{Error as _, Serialize, SerializeMap, SerializeStruct, Serializer};

use super::{COMPOUND, MAX_DEPTH, TOO_DEEP, pair};
use crate::api::{Answer, Explanation, ToTerm};
use crate::syntax::format_float;
use crate::term::{Atom, Term};

/// A term, with the names of its variables and how deep it lies.
struct Nested<'t>(&'t Term, &'t [Atom], usize);

impl Serialize for Nested<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let &Nested(term, names, depth) = self;
        let inner = |part| Nested(part, names, depth + 1);
        if depth > MAX_DEPTH {
            return Err(S::Error::custom(TOO_DEEP));
        } else if let Some(items) = term.as_list() {
            return serializer.collect_seq(items.into_iter().map(inner));
        } else if let Some(text) = term.as_string() {
            return serializer.serialize_str(text);
        } else if let Some(digits) = term.as_big_integer() {
            return match (digits.parse(), digits.parse()) {
                (Ok(value), _) => serializer.serialize_u64(value),
                (_, Ok(value)) => serializer.serialize_i128(value),
                _ => serializer.serialize_str(digits),
            };
        }

        match term {
            Term::Atom(name) => serializer.serialize_str(name),
            Term::Int(value) => serializer.serialize_i64(*value),
            Term::Float(value) if value.is_finite() => serializer.serialize_f64(*value),
            Term::Float(value) => serializer.serialize_str(&format_float(*value)),
            Term::Var(number) => {
                let name =
                    names.get(*number as usize).map_or_else(|| term.to_string(), Atom::to_string);
                serializer.collect_map([("var", name)])
            }
            Term::Compound(compound) => {
                let mut members = serializer.serialize_struct(COMPOUND, 2)?;
                members.serialize_field("functor", compound.name().as_str())?;
                members
                    .serialize_field("args", &Vec::from_iter(compound.args().iter().map(inner)))?;
                members.end()
            }
        }
    }
}

impl Serialize for Term {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Nested(self, &[], 0).serialize(serializer)
    }
}

impl Serialize for Answer {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut names = self.variable_names();
        let count = self.shown().count() + usize::from(!self.constraints.is_empty());
        let mut members = serializer.serialize_map(Some(count))?;
        for (name, value) in self.shown() {
            members.serialize_entry(name, &Nested(value, &names, 0))?;
        }
        if !self.constraints.is_empty() {
            let goals = self.constraints.iter().map(|goal| self.text(goal, 999, &mut names));
            members.serialize_entry("constraints", &Vec::from_iter(goals))?;
        }
        members.end()
    }
}

impl Serialize for Explanation {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (set, names) =
            (Term::list(self.assumptions().to_vec()), self.answer().variable_names());
        let mut members = serializer.serialize_struct("Explanation", 2)?;
        members.serialize_field("assumptions", &Nested(&set, &names, 0))?;
        members.serialize_field("answer", self.answer())?;
        members.end()
    }
}

/// The term is always ground: a variable in a request would match every fact.
impl<'de> Deserialize<'de> for Term {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Term, D::Error> {
        deserializer.deserialize_any(TermVisitor)
    }
}

struct TermVisitor;

macro_rules! visit_as_to_term {
    ($($method:ident: $value:ty),*) => {$(
        fn $method<E>(self, value: $value) -> Result<Term, E> {
            Ok(value.to_term())
        }
    )*};
}

impl<'de> Visitor<'de> for TermVisitor {
    type Value = Term;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a term")
    }

    visit_as_to_term!(visit_bool: bool, visit_i64: i64, visit_u64: u64, visit_i128: i128, visit_u128: u128, visit_f64: f64, visit_str: &str);

    fn visit_unit<E>(self) -> Result<Term, E> {
        Ok(Term::atom("null"))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut sequence: A) -> Result<Term, A::Error> {
        let items = std::iter::from_fn(|| sequence.next_element().transpose());
        Ok(Term::list(items.collect::<Result<Vec<Term>, _>>()?))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Term, A::Error> {
        let members = std::iter::from_fn(|| map.next_entry().transpose());
        let members = members.collect::<Result<Vec<(Term, Term)>, _>>()?;
        let member = |name| members.iter().find(|(key, _)| key.as_atom() == Some(name));
        if let (2, Some((_, Term::Atom(name))), Some((_, arguments))) =
            (members.len(), member("functor"), member("args"))
            && let Some(arguments) = arguments.as_list()
        {
            return Ok(Term::compound(name, arguments.into_iter().cloned()));
        }
        Ok(Term::list(members.into_iter().map(|(key, value)| pair(key, value))))
    }
}
