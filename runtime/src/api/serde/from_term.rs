//! From a term to a value that deserializes.

use serde_core::de::value::{MapDeserializer, SeqDeserializer};
use serde_core::de::{self, DeserializeSeed, Deserializer, IntoDeserializer, Visitor};
use serde_core::forward_to_deserialize_any;

use super::{MAX_DEPTH, TOO_DEEP, symbol};
use crate::api::{Error, Mismatch};
use crate::term::Term;

#[derive(Clone, Copy)]
pub(super) struct TermDeserializer<'t> {
    pub term: &'t Term,
    pub depth: usize,
}

type Read<'de, V> = Result<<V as Visitor<'de>>::Value, Error>;

impl<'t> TermDeserializer<'t> {
    /// The depth of its parts.
    fn deeper(self) -> Result<usize, Error> {
        (self.depth < MAX_DEPTH)
            .then_some(self.depth + 1)
            .ok_or_else(|| de::Error::custom(TOO_DEEP))
    }

    fn mismatch(self, expected: &'static str) -> Error {
        Mismatch::new(expected, self.term).into()
    }

    fn sequence<'de, V: Visitor<'de>>(
        self,
        parts: impl IntoIterator<Item = &'t Term>,
        visitor: V,
    ) -> Read<'de, V> {
        let depth = self.deeper()?;
        SeqDeserializer::new(parts.into_iter().map(|term| TermDeserializer { term, depth }))
            .deserialize_any(visitor)
    }

    fn members<'de, V: Visitor<'de>>(
        self,
        members: Vec<[&'t Term; 2]>,
        visitor: V,
    ) -> Read<'de, V> {
        let depth = self.deeper()?;
        let part = |term| TermDeserializer { term, depth };
        MapDeserializer::new(members.into_iter().map(|[key, value]| (part(key), part(value))))
            .deserialize_any(visitor)
    }

    /// The keys and values of a list of pairs.
    fn pairs(self) -> Option<Vec<[&'t Term; 2]>> {
        let parts = |item: &'t Term| match item.functor()? {
            ("-", [key, value]) => Some([key, value]),
            _ => None,
        };
        self.term.as_list()?.into_iter().map(parts).collect()
    }

    /// The arguments of the term that stands for a struct.
    fn fields(self, name: &'static str) -> Result<&'t [Term], Error> {
        let own = self.term.functor().filter(|(own, _)| *own == symbol(name));
        own.map(|(_, arguments)| arguments).ok_or_else(|| self.mismatch(name))
    }

    fn only(self, parts: &'t [Term], expected: &'static str) -> Result<Self, Error> {
        let [term] = parts else { return Err(self.mismatch(expected)) };
        Ok(TermDeserializer { term, depth: self.deeper()? })
    }
}

impl<'de> IntoDeserializer<'de, Error> for TermDeserializer<'_> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

impl<'de> Deserializer<'de> for TermDeserializer<'_> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Read<'de, V> {
        let has_names = |pairs: &Vec<[&Term; 2]>| {
            !pairs.is_empty() && pairs.iter().all(|[key, _]| key.as_atom().is_some())
        };
        if let Some(members) = self.pairs().filter(has_names) {
            return self.members(members, visitor);
        } else if let Some(items) = self.term.as_list() {
            return self.sequence(items, visitor);
        } else if let Some(text) = self.term.as_string() {
            return visitor.visit_str(text);
        } else if let Some(digits) = self.term.as_big_integer() {
            return match (digits.parse(), digits.parse(), digits.parse()) {
                (Ok(value), ..) => visitor.visit_u64(value),
                (_, Ok(value), _) => visitor.visit_i128(value),
                (.., Ok(value)) => visitor.visit_u128(value),
                _ => Err(self.mismatch("an integer that fits 128 bits")),
            };
        }

        match self.term {
            Term::Var(_) => Err(self.mismatch("a value")),
            Term::Int(value) => visitor.visit_i64(*value),
            Term::Float(value) => visitor.visit_f64(*value),
            Term::Atom(name) => match name.as_str() {
                "true" | "false" => visitor.visit_bool(name.as_str() == "true"),
                "null" => visitor.visit_unit(),
                text => visitor.visit_str(text),
            },
            Term::Compound(compound) => {
                let keys = ["functor", "args"].map(Term::atom);
                let values = [Term::atom(compound.name()), Term::list(compound.args().to_vec())];
                let members = keys.iter().zip(&values).map(<[&Term; 2]>::from).collect();
                self.members(members, visitor)
            }
        }
    }

    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Read<'de, V> {
        match self.term.as_atom() {
            Some(text) => visitor.visit_str(text),
            None => self.deserialize_any(visitor),
        }
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Read<'de, V> {
        self.deserialize_str(visitor)
    }

    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Read<'de, V> {
        self.deserialize_str(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Read<'de, V> {
        match self.term.functor() {
            Some(("none" | "null", [])) => visitor.visit_none(),
            Some(("some", value @ [_])) => visitor.visit_some(self.only(value, "some(_)")?),
            _ => visitor.visit_some(TermDeserializer { depth: self.deeper()?, ..self }),
        }
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Read<'de, V> {
        self.sequence(self.term.as_list().ok_or_else(|| self.mismatch("a list"))?, visitor)
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, length: usize, visitor: V) -> Read<'de, V> {
        if let Some(items) = self.term.as_list().filter(|_| length > 1) {
            return self.sequence(items, visitor);
        }
        let (mut front, mut parts) = (self.term, Vec::new());
        while let Some(("-", [rest, last])) = front.functor().filter(|_| parts.len() + 1 < length) {
            parts.push(last);
            front = rest;
        }
        parts.extend((length > 0).then_some(front));
        self.sequence(parts.into_iter().rev(), visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Read<'de, V> {
        self.members(self.pairs().ok_or_else(|| self.mismatch("a list of pairs"))?, visitor)
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Read<'de, V> {
        if self.fields(name)?.is_empty() { visitor.visit_unit() } else { Err(self.mismatch(name)) }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Read<'de, V> {
        visitor.visit_newtype_struct(self.only(self.fields(name)?, name)?)
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        _: usize,
        visitor: V,
    ) -> Read<'de, V> {
        self.sequence(self.fields(name)?, visitor)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Read<'de, V> {
        match self.pairs() {
            Some(members) => self.members(members, visitor),
            None => self.sequence(self.fields(name)?, visitor),
        }
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Read<'de, V> {
        let variant = variants.iter().find(|variant| self.fields(variant).is_ok());
        visitor.visit_enum(Variant(variant.ok_or_else(|| self.mismatch(name))?, self))
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char bytes byte_buf unit ignored_any
    }
}

/// A variant's name in Rust, and its term.
struct Variant<'t>(&'static str, TermDeserializer<'t>);

impl<'de> de::EnumAccess<'de> for Variant<'_> {
    type Error = Error;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self), Error> {
        Ok((seed.deserialize(IntoDeserializer::<Error>::into_deserializer(self.0))?, self))
    }
}

impl<'de> de::VariantAccess<'de> for Variant<'_> {
    type Error = Error;

    fn unit_variant(self) -> Result<(), Error> {
        self.1.term.as_atom().map(drop).ok_or_else(|| self.1.mismatch(self.0))
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, Error> {
        seed.deserialize(self.1.only(self.1.term.args(), self.0)?)
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, visitor: V) -> Read<'de, V> {
        self.1.sequence(self.1.term.args(), visitor)
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        _: &'static [&'static str],
        visitor: V,
    ) -> Read<'de, V> {
        self.1.sequence(self.1.term.args(), visitor)
    }
}
