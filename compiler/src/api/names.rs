//! Rust identifiers for predicates and their arguments.

use heck::{ToSnakeCase, ToUpperCamelCase};
use proc_macro2::{Ident, Span};
use rustc_hash::FxHashSet;

/// The methods that every `Program` has.
const TAKEN: &str = "new default clone clone_from deref deref_mut into to_owned load load_file query \
    update add_clause add_clauses remove_fact clear define define_many define_test allow_files \
    set_limits explain learn prove";

/// The variants for the constructors that are signs.
const SIGNS: [(&str, &str); 9] = [
    ("+", "Plus"),
    ("-", "Minus"),
    ("*", "Times"),
    ("/", "Slash"),
    ("<", "Less"),
    ("=", "Equal"),
    (">", "Greater"),
    ("[]", "Nil"),
    (".", "Cons"),
];

/// Hands out identifiers, each once.
#[derive(Default)]
pub(super) struct Names {
    used: FxHashSet<String>,
}

impl Names {
    /// For the methods of a `Program`.
    pub fn for_methods() -> Names {
        Names { used: TAKEN.split_whitespace().map(str::to_owned).collect() }
    }

    /// For the types of a module.
    pub fn for_types() -> Names {
        let parameters = (1..=9).map(|number| format!("T{number}"));
        Names { used: parameters.chain(["Program".to_owned()]).collect() }
    }

    /// `text` in camel case, or a word for a sign. A name that is taken gets `2`, `3` and so on.
    pub fn unique_type(&mut self, text: &str) -> Ident {
        let word = SIGNS.iter().find(|(sign, _)| *sign == text).map_or(text, |(_, word)| word);
        let stem = word.replace(|c: char| !c.is_ascii_alphanumeric(), "_").to_upper_camel_case();
        let stem =
            if stem.starts_with(char::is_alphabetic) { stem } else { format!("Symbol{stem}") };
        self.first_free(
            [stem.clone()].into_iter().chain((2..).map(|number| format!("{stem}{number}"))),
        )
    }

    /// `text` in snake case. A keyword or a name that is taken gets `_`, then `_2`, `_3` and so on.
    pub fn unique(&mut self, text: &str) -> Ident {
        let stem = snake_case(text);
        let numbered = (2..).map(|number| format!("{stem}_{number}"));
        self.first_free([stem.clone(), format!("{stem}_")].into_iter().chain(numbered))
    }

    fn first_free(&mut self, mut candidates: impl Iterator<Item = String>) -> Ident {
        let is_identifier = |name: &String| name != "gen" && syn::parse_str::<Ident>(name).is_ok();
        let name = candidates.find(|name| is_identifier(name) && self.used.insert(name.clone()));
        Ident::new(&name.expect("the candidates never end"), Span::call_site())
    }
}

/// Only ASCII letters and digits are kept, so that no name can be mistaken for another.
pub(super) fn snake_case(text: &str) -> String {
    let name = text.replace(|c: char| !c.is_ascii_alphanumeric(), "_").to_snake_case();
    match name.chars().next() {
        None => "predicate".to_owned(),
        Some('0'..='9') => format!("predicate_{name}"),
        Some(_) => name,
    }
}
