//! Between Rust values and terms.

use std::cell::Cell as Counter;
use std::rc::Rc;
use std::str::FromStr;
use std::sync::Arc;

use super::Mismatch;
use crate::interpreter::Engine;
use crate::machine::{Cell, Variables, known};
use crate::term::{Atom, Term};

/// A value that Prolog can be given. `#[derive(ToTerm)]` implements it for structs and enums.
///
/// | Rust | Prolog |
/// |---|---|
/// | `str`, `String`, `char` | an atom with exactly that text, never parsed |
/// | integers, floats | a number |
/// | `bool` | `true` or `false` |
/// | `[T]`, `[T; N]`, `Vec<T>` | a list |
/// | `HashSet<T>`, `BTreeSet<T>` | a list in standard order |
/// | `HashMap<K, V>`, `BTreeMap<K, V>` | a list of `K-V` in standard order |
/// | `Option<T>` | `none` or `some(T)` |
/// | `(A, B)`, `(A, B, C)`, ... | `A-B`, `A-B-C`, ... |
pub trait ToTerm {
    /// The term for this value.
    fn to_term(&self) -> Term;

    /// Builds the term on a machine's heap.
    #[doc(hidden)]
    fn build(&self, m: &mut Engine<'_>, variables: &mut Variables) -> Cell {
        m.import(&self.to_term(), variables)
    }

    /// How many arguments this type fills as a Rust predicate's result.
    #[doc(hidden)]
    const WIDTH: usize = 1;

    /// Appends those arguments.
    #[doc(hidden)]
    fn spread(&self, arguments: &mut Vec<Term>) {
        arguments.push(self.to_term());
    }
}

/// A value that Prolog can give. `#[derive(FromTerm)]` implements it for structs and enums.
/// The terms are those of [`ToTerm`]. A `String` also takes a Prolog string.
pub trait FromTerm: Sized {
    /// The value of this term.
    fn from_term(term: &Term) -> Result<Self, Mismatch>;

    /// The value of a dereferenced cell, if it can be had without an owned term.
    #[doc(hidden)]
    fn read(_: &Engine<'_>, _: Cell) -> Option<Self> {
        None
    }
}

/// The string types, which an entry takes in a `list(atom)`.
pub trait AtomText: ToTerm {}

impl AtomText for str {}
impl AtomText for String {}
impl AtomText for Atom {}
impl<T: AtomText + ?Sized> AtomText for &T {}

/// How deep derived types may nest. Converting and dropping them both recurse.
const MAX_DEPTH: usize = 1000;

/// Converts a field of a derived type.
#[doc(hidden)]
pub fn field<T: FromTerm>(term: &Term) -> Result<T, Mismatch> {
    thread_local!(static DEPTH: Counter<usize> = const { Counter::new(0) });
    let depth = DEPTH.get();
    if depth == MAX_DEPTH {
        return Err(Mismatch::new("a value nested less than 1000 deep", term));
    }
    DEPTH.set(depth + 1);
    let value = T::from_term(term);
    DEPTH.set(depth);
    value
}

impl ToTerm for Term {
    fn to_term(&self) -> Term {
        self.clone()
    }

    fn build(&self, m: &mut Engine<'_>, variables: &mut Variables) -> Cell {
        m.import(self, variables)
    }
}

impl FromTerm for Term {
    fn from_term(term: &Term) -> Result<Term, Mismatch> {
        Ok(term.clone())
    }
}

macro_rules! text_types {
    ($($text:ty),*) => {$(
        impl ToTerm for $text {
            fn to_term(&self) -> Term {
                Term::Atom(Atom::new(self))
            }

            #[inline]
            fn build(&self, m: &mut Engine<'_>, _: &mut Variables) -> Cell {
                m.intern(self)
            }
        }
    )*};
}

text_types!(str, String, Atom);

impl FromTerm for String {
    fn from_term(term: &Term) -> Result<String, Mismatch> {
        term.as_atom()
            .or(term.as_string())
            .map(str::to_owned)
            .ok_or_else(|| Mismatch::new("an atom", term))
    }

    #[inline]
    fn read(m: &Engine<'_>, cell: Cell) -> Option<String> {
        cell.is_atom().then(|| m.text(cell).to_owned())
    }
}

impl FromTerm for Atom {
    fn from_term(term: &Term) -> Result<Atom, Mismatch> {
        if let Term::Atom(atom) = term {
            Ok(atom.clone())
        } else {
            Err(Mismatch::new("an atom", term))
        }
    }
}

/// The types that are atoms by `Display` and `FromStr`.
macro_rules! spelled_types {
    ($($spelled:ty = $description:literal),*) => {$(
        impl ToTerm for $spelled {
            fn to_term(&self) -> Term {
                Term::atom(self.to_string())
            }
        }

        impl FromTerm for $spelled {
            fn from_term(term: &Term) -> Result<Self, Mismatch> {
                term.as_atom().and_then(|text| text.parse().ok()).ok_or_else(|| Mismatch::new($description, term))
            }
        }
    )*};
}

spelled_types!(bool = "true or false", char = "a character");

macro_rules! integers_to_terms {
    ($($integer:ty),*) => {$(
        impl ToTerm for $integer {
            fn to_term(&self) -> Term {
                Term::Int((*self).into())
            }

            #[inline]
            fn build(&self, m: &mut Engine<'_>, _: &mut Variables) -> Cell {
                m.new_int((*self).into())
            }
        }
    )*};
}

integers_to_terms!(i8, i16, i32, i64, u8, u16, u32);

/// The value of an integer of any size, if it fits a `T`.
fn integer_value<T: TryFrom<i64> + FromStr>(term: &Term) -> Option<T> {
    match term {
        Term::Int(value) => T::try_from(*value).ok(),
        _ => term.as_big_integer()?.parse().ok(),
    }
}

macro_rules! wide_integers_to_terms {
    ($($integer:ty),*) => {$(
        impl ToTerm for $integer {
            fn to_term(&self) -> Term {
                i64::try_from(*self).map_or_else(|_| Term::from_big(&(*self).into()), Term::Int)
            }
        }
    )*};
}

wide_integers_to_terms!(u64, usize, isize, i128, u128);

macro_rules! integers_from_terms {
    ($($integer:ty),*) => {$(
        impl FromTerm for $integer {
            fn from_term(term: &Term) -> Result<Self, Mismatch> {
                integer_value(term).ok_or_else(|| Mismatch::new(concat!("an integer that fits ", stringify!($integer)), term))
            }

            #[inline]
            fn read(m: &Engine<'_>, cell: Cell) -> Option<Self> {
                Self::try_from(m.as_int(cell)?).ok()
            }
        }
    )*};
}

integers_from_terms!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);

macro_rules! float_types {
    ($($float:ty),*) => {$(
        impl ToTerm for $float {
            fn to_term(&self) -> Term {
                Term::Float((*self).into())
            }

            fn build(&self, m: &mut Engine<'_>, _: &mut Variables) -> Cell {
                m.new_float((*self).into())
            }
        }

        /// An integer converts too.
        impl FromTerm for $float {
            fn from_term(term: &Term) -> Result<Self, Mismatch> {
                match *term {
                    Term::Float(value) if value.is_finite() && (value as Self).is_infinite() => {
                        Err(Mismatch::new(concat!("a number that fits ", stringify!($float)), term))
                    }
                    Term::Float(value) => Ok(value as Self),
                    Term::Int(value) => Ok(value as Self),
                    _ => term
                        .as_big_integer()
                        .and_then(|digits| digits.parse().ok().filter(|value: &Self| value.is_finite()))
                        .ok_or_else(|| Mismatch::new("a number", term)),
                }
            }
        }
    )*};
}

float_types!(f32, f64);

impl<T: ToTerm> ToTerm for [T] {
    fn to_term(&self) -> Term {
        Term::list(self.iter().map(T::to_term))
    }

    fn build(&self, m: &mut Engine<'_>, variables: &mut Variables) -> Cell {
        self.iter().rev().fold(known::NIL, |rest, item| {
            let item = item.build(m, variables);
            m.new_list_with_tail(&[item], rest)
        })
    }
}

/// The types that convert as what they hold.
macro_rules! holders {
    ($([$($generics:tt)*] $holder:ty => $held:ty),*) => {$(
        impl<$($generics)*> ToTerm for $holder {
            fn to_term(&self) -> Term {
                <$held>::to_term(self)
            }

            #[inline]
            fn build(&self, m: &mut Engine<'_>, variables: &mut Variables) -> Cell {
                <$held>::build(self, m, variables)
            }
        }
    )*};
}

holders!(
    [T: ToTerm + ?Sized] &T => T,
    [T: ToTerm + ?Sized] Box<T> => T,
    [T: ToTerm + ?Sized] Rc<T> => T,
    [T: ToTerm + ?Sized] Arc<T> => T,
    [T: ToTerm] Vec<T> => [T],
    [T: ToTerm, const N: usize] [T; N] => [T]
);

impl<T: FromTerm> FromTerm for Vec<T> {
    fn from_term(term: &Term) -> Result<Vec<T>, Mismatch> {
        let items = term.as_list().ok_or_else(|| Mismatch::new("a list", term))?;
        items.into_iter().map(T::from_term).collect()
    }

    fn read(m: &Engine<'_>, cell: Cell) -> Option<Vec<T>> {
        (m.skip_list(cell).1 == known::NIL)
            .then(|| m.items(cell).map(|item| T::read(m, item)).collect())?
    }
}

macro_rules! pointers_from_terms {
    ($($pointer:ident),*) => {$(
        impl<T: FromTerm> FromTerm for $pointer<T> {
            fn from_term(term: &Term) -> Result<Self, Mismatch> {
                T::from_term(term).map($pointer::new)
            }
        }
    )*};
}

pointers_from_terms!(Box, Rc, Arc);

impl<T: ToTerm> ToTerm for Option<T> {
    fn to_term(&self) -> Term {
        self.as_ref().map_or(Term::atom("none"), |value| Term::compound("some", [value.to_term()]))
    }
}

impl<T: FromTerm> FromTerm for Option<T> {
    fn from_term(term: &Term) -> Result<Option<T>, Mismatch> {
        match term.functor() {
            Some(("none", [])) => Ok(None),
            Some(("some", [value])) => T::from_term(value).map(Some),
            _ => Err(Mismatch::new("none or some(_)", term)),
        }
    }
}

/// The `N` parts of `A-B-...`.
fn tuple_parts<const N: usize>(term: &Term) -> Result<[&Term; N], Mismatch> {
    let mut parts = [term; N];
    for position in (1..N).rev() {
        let Some(("-", [front, last])) = parts[0].functor() else {
            return Err(Mismatch::new("parts joined by `-`", term));
        };
        (parts[0], parts[position]) = (front, last);
    }
    Ok(parts)
}

macro_rules! tuples {
    ($($width:literal: ($($part:ident $position:tt),*)),*) => {$(
        impl<$($part: ToTerm),*> ToTerm for ($($part),*) {
            const WIDTH: usize = $width;

            fn to_term(&self) -> Term {
                let [first, rest @ ..] = [$(self.$position.to_term()),*];
                rest.into_iter().fold(first, |front, last| Term::compound("-", [front, last]))
            }

            fn spread(&self, arguments: &mut Vec<Term>) {
                arguments.extend([$(self.$position.to_term()),*]);
            }
        }

        impl<$($part: FromTerm),*> FromTerm for ($($part),*) {
            fn from_term(term: &Term) -> Result<Self, Mismatch> {
                let parts = tuple_parts::<$width>(term)?;
                Ok(($($part::from_term(parts[$position])?),*))
            }
        }
    )*};
}

tuples!(2: (A 0, B 1), 3: (A 0, B 1, C 2), 4: (A 0, B 1, C 2, D 3), 5: (A 0, B 1, C 2, D 3, E 4));
