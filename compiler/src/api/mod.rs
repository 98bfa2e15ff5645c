//! Emits the `Program` that Rust callers see: a typed method for each entry, and methods that add
//! and remove the facts of each dynamic predicate.

mod entry;
mod names;

use demolog_runtime::source::{Entry, Parameter, Source, Type};
use demolog_runtime::term::{Indicator, Term};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use rustc_hash::FxHashMap;

pub(crate) use entry::unusable_type;
use names::{Names, snake_case};

/// The items of the `Program`, given the entries that have methods. `compiled::IMAGE` must be in
/// scope.
pub(crate) fn program(source: &Source, entries: &[Entry]) -> TokenStream {
    let mut names = Names::for_methods();
    let dynamic =
        || source.predicates.iter().filter(|(_, p)| p.dynamic).map(|(indicator, _)| indicator);
    let stems = Stems::new(entries.iter().map(Entry::indicator));
    let methods = entries
        .iter()
        .map(|entry| entry::method(entry, &names.unique(&stems.of(&entry.indicator())), source));
    let methods: Vec<_> = methods.collect();
    let stems = Stems::new(dynamic().cloned());
    let facts = dynamic().filter(|predicate| is_public(predicate));
    let facts =
        facts.map(|predicate| fact_methods(predicate, &stems.of(predicate), &mut names, source));
    quote! {
        /// The compiled rules, and the clauses that have been added to them.
        ///
        /// It dereferences to `demolog::Program`, which loads text and answers text queries.
        #[derive(Clone, Debug)]
        pub struct Program(::demolog::Program);

        #[allow(dead_code, clippy::all, clippy::pedantic)]
        impl Program {
            /// The program as it was compiled.
            pub fn new() -> Self {
                static COMPILED: ::demolog::__private::api::Compiled =
                    ::demolog::__private::api::Compiled::new(&compiled::IMAGE);
                Self(COMPILED.program())
            }

            #(#methods)*
            #(#facts)*
        }

        impl ::core::default::Default for Program {
            fn default() -> Self {
                Self::new()
            }
        }

        impl ::core::ops::Deref for Program {
            type Target = ::demolog::Program;

            fn deref(&self) -> &Self::Target {
                &self.0
            }
        }

        impl ::core::ops::DerefMut for Program {
            fn deref_mut(&mut self) -> &mut Self::Target {
                &mut self.0
            }
        }
    }
}

/// Whether a predicate is the user's own, and not one that loading made up.
pub(crate) fn is_public(predicate: &Indicator) -> bool {
    !predicate.name.starts_with('$')
}

/// The arity that each name has, unless it has several.
struct Stems(FxHashMap<String, Option<usize>>);

impl Stems {
    fn new(predicates: impl Iterator<Item = Indicator>) -> Stems {
        let mut arities = FxHashMap::default();
        for predicate in predicates {
            let arity = arities.entry(snake_case(&predicate.name)).or_insert(Some(predicate.arity));
            *arity = arity.filter(|arity| *arity == predicate.arity);
        }
        Stems(arities)
    }

    /// The predicate's name, with its arity if that tells it from another.
    fn of(&self, predicate: &Indicator) -> String {
        let name = snake_case(&predicate.name);
        if self.0[&name].is_some() { name } else { format!("{name}_{}", predicate.arity) }
    }
}

/// A name for each argument: that of the first variable to stand there in a clause's head.
fn parameter_names(predicate: &Indicator, source: &Source, names: &mut Names) -> Vec<Ident> {
    let clauses = source.predicates.get(predicate).map_or(&[][..], |found| &found.clauses);
    let name_at = |position: usize| {
        clauses.iter().take(16).find_map(|clause| match clause.head.args()[position] {
            Term::Var(number) => clause
                .names
                .get(number as usize)
                .filter(|name| name.len() > name.matches('_').count()),
            _ => None,
        })
    };
    let named = |position| {
        name_at(position).map_or(format!("arg{}", position + 1), |name| name.to_string())
    };
    (0..predicate.arity).map(|position| names.unique(&named(position))).collect()
}

fn fact_methods(
    predicate: &Indicator,
    stem: &str,
    names: &mut Names,
    source: &Source,
) -> TokenStream {
    let [add, extend, remove, clear] =
        ["add", "extend", "remove", "clear"].map(|verb| names.unique(&format!("{verb}_{stem}")));
    let parameters = parameter_names(predicate, source, &mut Names::default());
    let entry = source.entries.iter().find(|entry| entry.indicator() == *predicate);
    let types =
        (0..predicate.arity).map(|position| match entry.map(|entry| &entry.parameters[position]) {
            Some(Parameter::Input(declared) | Parameter::Result(declared)) => {
                entry::input_type(declared)
            }
            _ => entry::input_type(&Type::Term),
        });
    let types: Vec<_> = types.collect();
    let generics: Vec<_> =
        (1..=predicate.arity).map(|position| format_ident!("T{position}")).collect();
    let (row_type, row) = match (&generics[..], &parameters[..]) {
        ([generic], [parameter]) => (quote!(#generic), quote!(#parameter)),
        _ => (quote!((#(#generics),*)), quote!((#(#parameters),*))),
    };
    let name = predicate.name.as_str();
    let fact = quote!(::demolog::__private::api::fact(#name, [#(&#parameters),*]));
    let shown = entry::code_span(&predicate.to_string());
    let add_doc = format!(" Adds a fact to {shown}, after its other clauses.");
    let extend_doc = format!(" Adds many facts to {shown}.");
    let remove_doc = format!(" Removes a fact of {shown}, and tells whether it was there.");
    let clear_doc = format!(" Removes every clause of {shown}.");
    let arity = predicate.arity;
    quote! {
        #[doc = #add_doc]
        pub fn #add(&mut self, #(#parameters: #types),*) -> ::core::result::Result<(), ::demolog::Error> {
            self.0.add_clause(&#fact)
        }

        #[doc = #extend_doc]
        pub fn #extend<#(#generics: ::demolog::ToTerm),*>(
            &mut self,
            facts: impl ::core::iter::IntoIterator<Item = #row_type>,
        ) -> ::core::result::Result<(), ::demolog::Error> {
            self.0.add_clauses(facts.into_iter().map(|#row| #fact))
        }

        #[doc = #remove_doc]
        pub fn #remove(&mut self, #(#parameters: #types),*) -> ::core::result::Result<bool, ::demolog::Error> {
            self.0.remove_fact(&#fact)
        }

        #[doc = #clear_doc]
        pub fn #clear(&mut self) -> ::core::result::Result<(), ::demolog::Error> {
            self.0.clear(#name, #arity)
        }
    }
}
