//! Maps and sets, as the ordered lists that Prolog's libraries take.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::hash::{BuildHasher, Hash};

use super::{FromTerm, Mismatch, ToTerm};
use crate::term::Term;

fn ordered_list(items: impl Iterator<Item = impl ToTerm>) -> Term {
    let mut items: Vec<Term> = items.map(|item| item.to_term()).collect();
    items.sort_unstable();
    Term::list(items)
}

macro_rules! collections {
    ($($collection:ty, $item:ty, [$($parts:ident),*], [$($others:tt)*], [$($bounds:tt)*];)*) => {$(
        impl<$($parts: ToTerm,)* $($others)*> ToTerm for $collection {
            fn to_term(&self) -> Term {
                ordered_list(self.iter())
            }
        }

        impl<$($parts: FromTerm,)* $($others)*> FromTerm for $collection where $($bounds)* {
            fn from_term(term: &Term) -> Result<Self, Mismatch> {
                Ok(Vec::<$item>::from_term(term)?.into_iter().collect())
            }
        }
    )*};
}

collections! {
    BTreeSet<T>, T, [T], [], [T: Ord];
    BTreeMap<K, V>, (K, V), [K, V], [], [K: Ord];
    HashSet<T, S>, T, [T], [S], [T: Eq + Hash, S: BuildHasher + Default];
    HashMap<K, V, S>, (K, V), [K, V], [S], [K: Eq + Hash, S: BuildHasher + Default];
}
