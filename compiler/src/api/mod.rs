//! Emits the `Program` that Rust callers see: a typed method for each entry, and methods that add
//! and remove the facts of each dynamic predicate.

mod entry;
mod names;
mod types;

use demolog_runtime::source::types::Types;
use demolog_runtime::source::{Diagnostic, Entry, Parameter, Source, Type};
use demolog_runtime::term::{Indicator, Term};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use rustc_hash::FxHashMap;

pub(crate) use entry::unusable_type;
use names::{Names, snake_case};
use types::RustTypes;

/// The items of the `Program`, given the entries that have methods. `compiled::IMAGE` must be in
/// scope.
pub(crate) fn program(source: &Source, entries: &[Entry]) -> TokenStream {
    let none = Types::default();
    let rust = &RustTypes::new(source.contract.types.as_deref().unwrap_or(&none));
    let (mut names, types) = (Names::for_methods(), rust.items());
    let dynamic =
        || source.predicates.iter().filter(|(_, p)| p.dynamic).map(|(indicator, _)| indicator);
    let stems = Stems::new(entries.iter().map(Entry::indicator));
    let methods = entries.iter().map(|entry| {
        entry::method(entry, &names.unique(&stems.of(&entry.indicator())), source, rust)
    });
    let methods: Vec<_> = methods.collect();
    let stems = Stems::new(dynamic().cloned());
    let facts = dynamic().filter(|predicate| is_public(predicate));
    let facts = facts
        .map(|predicate| fact_methods(predicate, &stems.of(predicate), &mut names, source, rust));
    quote! {
        #types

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

/// An error for each `rust_type` whose name is no path.
pub(crate) fn unusable_mappings(source: &Source) -> impl Iterator<Item = Diagnostic> {
    source.contract.types.iter().flat_map(|types| types.definitions()).filter_map(|own| {
        let path = own.rust.as_ref().filter(|path| entry::rust_path(path).is_none())?;
        Some(Diagnostic::error(
            format!("{} is not the path of a Rust type", Term::atom(path)),
            own.place,
        ))
    })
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

/// A name for each argument: the declared one, or that of the first variable to stand there in a
/// clause's head.
fn parameter_names(predicate: &Indicator, source: &Source, names: &mut Names) -> Vec<Ident> {
    let clauses = source.predicates.get(predicate).map_or(&[][..], |found| &found.clauses);
    let signature = source
        .contract
        .types
        .as_ref()
        .and_then(|types| types.signature(&predicate.name, predicate.arity));
    let name_at = |position: usize| {
        clauses.iter().take(16).find_map(|clause| match clause.head.args()[position] {
            Term::Var(number) => clause
                .names
                .get(number as usize)
                .filter(|name| name.len() > name.matches('_').count()),
            _ => None,
        })
    };
    let named = |position: usize| {
        let declared = signature.and_then(|signature| signature.fields[position].name.as_ref());
        declared
            .or_else(|| name_at(position))
            .map_or(format!("arg{}", position + 1), |name| name.to_string())
    };
    (0..predicate.arity).map(|position| names.unique(&named(position))).collect()
}

fn fact_methods(
    predicate: &Indicator,
    stem: &str,
    names: &mut Names,
    source: &Source,
    rust: &RustTypes<'_>,
) -> TokenStream {
    let [add, extend, remove, clear] =
        ["add", "extend", "remove", "clear"].map(|verb| names.unique(&format!("{verb}_{stem}")));
    let parameters = parameter_names(predicate, source, &mut Names::default());
    let entry = source.entries.iter().find(|entry| entry.indicator() == *predicate);
    let declared: Option<Vec<Type>> =
        rust.types.signature(&predicate.name, predicate.arity).map(|signature| {
            signature.fields.iter().map(|field| rust.types.as_entry_type(&field.sort)).collect()
        });
    let input = |position: usize| match (&declared, entry.map(|entry| &entry.parameters[position]))
    {
        (Some(declared), _) => rust.input_type(&declared[position]),
        (_, Some(Parameter::Input(own) | Parameter::Result(own))) => rust.input_type(own),
        _ => rust.input_type(&Type::Term),
    };
    let types: Vec<_> = (0..predicate.arity).map(input).collect();

    let generics = (1..=predicate.arity).filter(|_| declared.is_none());
    let generics: Vec<_> = generics.map(|position| format_ident!("T{position}")).collect();
    let columns: Vec<_> = match &declared {
        Some(declared) => declared.iter().map(|own| rust.item_type(own)).collect(),
        None => generics.iter().map(|generic| quote!(#generic)).collect(),
    };
    let (row_type, row) = match (&columns[..], &parameters[..]) {
        ([column], [parameter]) => (quote!(#column), quote!(#parameter)),
        _ => (quote!((#(#columns),*)), quote!((#(#parameters),*))),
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
