//! From a value that serializes to its term.

use serde_core::ser::{self, Serialize, Serializer};

use super::{COMPOUND, pair, symbol};
use crate::api::{Error, ToTerm};
use crate::term::Term;

pub(super) struct TermSerializer;

/// The parts of a value so far, and what they make.
pub(super) struct Parts(Whole, Vec<Term>);

enum Whole {
    List,
    Tuple,
    /// Its parts are keys and values in turn.
    Map,
    Structure(&'static str),
}

type Made<T = Term> = Result<T, Error>;

macro_rules! as_to_term {
    ($($method:ident: $value:ty),*) => {$(
        fn $method(self, value: $value) -> Made {
            Ok(value.to_term())
        }
    )*};
}

impl Serializer for TermSerializer {
    type Ok = Term;
    type Error = Error;
    type SerializeSeq = Parts;
    type SerializeTuple = Parts;
    type SerializeTupleStruct = Parts;
    type SerializeTupleVariant = Parts;
    type SerializeMap = Parts;
    type SerializeStruct = Parts;
    type SerializeStructVariant = Parts;

    as_to_term!(
        serialize_bool: bool, serialize_char: char, serialize_str: &str, serialize_bytes: &[u8],
        serialize_i8: i8, serialize_i16: i16, serialize_i32: i32, serialize_i64: i64,
        serialize_u8: u8, serialize_u16: u16, serialize_u32: u32, serialize_u64: u64,
        serialize_i128: i128, serialize_u128: u128, serialize_f32: f32, serialize_f64: f64
    );

    fn serialize_none(self) -> Made {
        Ok(Term::atom("none"))
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Made {
        self.serialize_newtype_struct("Some", value)
    }

    fn serialize_unit(self) -> Made {
        Ok(Term::atom("null"))
    }

    fn serialize_unit_struct(self, name: &'static str) -> Made {
        Ok(Term::atom(symbol(name)))
    }

    fn serialize_unit_variant(self, _: &'static str, _: u32, name: &'static str) -> Made {
        self.serialize_unit_struct(name)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        name: &'static str,
        value: &T,
    ) -> Made {
        Ok(Term::compound(symbol(name), [value.serialize(self)?]))
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        _: u32,
        name: &'static str,
        value: &T,
    ) -> Made {
        self.serialize_newtype_struct(name, value)
    }

    fn serialize_seq(self, _: Option<usize>) -> Made<Parts> {
        Ok(Parts(Whole::List, Vec::new()))
    }

    fn serialize_tuple(self, _: usize) -> Made<Parts> {
        Ok(Parts(Whole::Tuple, Vec::new()))
    }

    fn serialize_map(self, _: Option<usize>) -> Made<Parts> {
        Ok(Parts(Whole::Map, Vec::new()))
    }

    fn serialize_struct(self, name: &'static str, _: usize) -> Made<Parts> {
        Ok(Parts(Whole::Structure(name), Vec::new()))
    }

    fn serialize_tuple_struct(self, name: &'static str, length: usize) -> Made<Parts> {
        self.serialize_struct(name, length)
    }

    fn serialize_tuple_variant(
        self,
        _: &'static str,
        _: u32,
        name: &'static str,
        length: usize,
    ) -> Made<Parts> {
        self.serialize_struct(name, length)
    }

    fn serialize_struct_variant(
        self,
        _: &'static str,
        _: u32,
        name: &'static str,
        length: usize,
    ) -> Made<Parts> {
        self.serialize_struct(name, length)
    }
}

impl Parts {
    fn push(&mut self, value: &(impl Serialize + ?Sized)) -> Made<()> {
        self.1.push(value.serialize(TermSerializer)?);
        Ok(())
    }

    fn whole(self) -> Term {
        match (self.0, &self.1[..]) {
            (Whole::List, _) => Term::list(self.1),
            (Whole::Tuple, _) => self.1.into_iter().reduce(pair).unwrap_or(Term::atom("null")),
            (Whole::Map, parts) => {
                let mut pairs: Vec<Term> =
                    parts.chunks(2).map(|member| Term::compound("-", member.to_vec())).collect();
                pairs.sort();
                Term::list(pairs)
            }
            (Whole::Structure(COMPOUND), [Term::Atom(name), arguments]) => {
                Term::compound(name, arguments.list_parts().0.into_iter().cloned())
            }
            (Whole::Structure(name), _) => Term::compound(symbol(name), self.1),
        }
    }
}

macro_rules! collectors {
    ($($collector:ident: $($method:ident($($key:ty)?)),* { $($more:tt)* })*) => {$(
        impl ser::$collector for Parts {
            type Ok = Term;
            type Error = Error;

            $(fn $method<T: Serialize + ?Sized>(&mut self, $(_: $key,)? value: &T) -> Made<()> {
                self.push(value)
            })*

            $($more)*

            fn end(self) -> Made {
                Ok(self.whole())
            }
        }
    )*};
}

/// A field that is left out keeps its place.
macro_rules! skip_field {
    () => {
        fn skip_field(&mut self, _: &'static str) -> Made<()> {
            self.push(&None::<()>)
        }
    };
}

collectors! {
    SerializeSeq: serialize_element() {}
    SerializeTuple: serialize_element() {}
    SerializeTupleStruct: serialize_field() {}
    SerializeTupleVariant: serialize_field() {}
    SerializeMap: serialize_key(), serialize_value() {}
    SerializeStruct: serialize_field(&'static str) { skip_field!(); }
    SerializeStructVariant: serialize_field(&'static str) { skip_field!(); }
}
