//! Declared types as Rust enums and structs.

use demolog_runtime::source::graph::components;
use demolog_runtime::source::types::{ASSOC, BOOL, FIRST_OWN, Field, Kinds, LIST, OPTION, PAIR};
use demolog_runtime::source::types::{Sort, Symbol, TypeId, Types, Values};
use demolog_runtime::term::{Indicator, Term};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::entry::{code_span, rust_path};
use super::names::Names;

/// What is somewhere inside a type, and keeps it from having some traits.
#[derive(Clone, Copy, Default)]
struct Contents {
    floats: bool,
    /// Types of the user's own.
    foreign: bool,
}

/// How Rust spells the types of a program.
pub(super) struct RustTypes<'t> {
    pub types: &'t Types,
    names: Vec<Ident>,
    /// Types that hold each other have the same number here.
    components: Vec<usize>,
    contents: Vec<Contents>,
}

fn mentioned(sort: &Sort) -> Option<TypeId> {
    match sort {
        Sort::Applied(Symbol::Declared(id), _) | Sort::Alias(id, _) => Some(*id),
        _ => None,
    }
}

impl<'t> RustTypes<'t> {
    pub fn new(types: &'t Types) -> RustTypes<'t> {
        let definitions = types.definitions();
        let parts = |id| {
            types
                .constructors(id)
                .flat_map(|(_, fields)| fields)
                .flat_map(|field| field.sort.parts())
        };
        let held: Vec<Vec<TypeId>> =
            (0..definitions.len()).map(|id| parts(id).filter_map(mentioned).collect()).collect();
        let components = components(&held);

        // A component comes after those that it holds.
        let mut order: Vec<TypeId> = (0..definitions.len()).collect();
        order.sort_by_key(|&id| components[id]);
        let mut contents = vec![Contents::default(); definitions.len()];
        for id in order {
            let inner = || held[id].iter().map(|&other| contents[components[other]]);
            let own = contents[components[id]];
            contents[components[id]] = Contents {
                floats: own.floats
                    || parts(id)
                        .any(|part| matches!(part, Sort::Applied(Symbol::Basic(Kinds::FLOAT), _)))
                    || inner().any(|inner| inner.floats),
                foreign: own.foreign
                    || definitions[id].rust.is_some()
                    || inner().any(|inner| inner.foreign),
            };
        }

        let mut taken = Names::for_types();
        let name =
            |(id, definition): (TypeId, &demolog_runtime::source::types::Definition)| match id {
                ..FIRST_OWN => format_ident!("Standard"),
                _ => taken.unique_type(&definition.name.name),
            };
        RustTypes {
            types,
            names: definitions.iter().enumerate().map(name).collect(),
            components,
            contents,
        }
    }

    /// Whether it is one of ours with only constants, which is passed by value.
    pub fn is_copy(&self, sort: &Sort) -> bool {
        let is_ours = |id: TypeId| self.types.definitions()[id].rust.is_none();
        mentioned(sort).is_some_and(is_ours) && self.types.kinds(sort) == Kinds::ATOM
    }

    /// The Rust type in a method's signature, where a type parameter is any term.
    pub fn spell(&self, sort: &Sort) -> TokenStream {
        self.within(sort, None, false)
    }

    /// The Rust type inside the definition of `owner`. What would hold that `directly` is boxed.
    fn within(&self, sort: &Sort, owner: Option<TypeId>, directly: bool) -> TokenStream {
        let inner = |sort| self.within(sort, owner, directly);
        let own = mentioned(sort).and_then(|id| self.types.definitions()[id].rust.as_ref());
        let path = own.and_then(|path| rust_path(path)).map(ToTokens::into_token_stream);

        match sort {
            Sort::Alias(_, other) => path.unwrap_or_else(|| inner(other)),
            Sort::Parameter(number) if owner.is_some() => parameter(*number).into_token_stream(),
            Sort::Applied(Symbol::Basic(Kinds::ATOM), _) => quote!(::std::string::String),
            Sort::Applied(Symbol::Basic(Kinds::INT), _) => quote!(i64),
            Sort::Applied(Symbol::Basic(Kinds::FLOAT), _) => quote!(f64),
            Sort::Applied(Symbol::Declared(BOOL), _) => quote!(bool),
            Sort::Applied(Symbol::Declared(LIST), arguments) => {
                let item = self.within(&arguments[0], owner, false);
                quote!(::std::vec::Vec<#item>)
            }
            Sort::Applied(Symbol::Declared(id), arguments) if *id != ASSOC => {
                let (name, arguments) =
                    (&self.names[*id], Vec::from_iter(arguments.iter().map(inner)));
                let generics = (!arguments.is_empty()).then(|| quote!(<#(#arguments),*>));
                let is_recursive =
                    owner.is_some_and(|owner| self.components[owner] == self.components[*id]);
                match (*id, path) {
                    (PAIR, _) => quote!((#(#arguments),*)),
                    (OPTION, _) => quote!(::core::option::Option #generics),
                    (_, Some(path)) => quote!(#path #generics),
                    _ if is_recursive && directly => quote!(::std::boxed::Box<#name #generics>),
                    _ => quote!(#name #generics),
                }
            }
            _ => quote!(::demolog::Term),
        }
    }

    /// An enum or a struct for each type that the program does not map to one of its own.
    pub fn items(&self) -> TokenStream {
        let own = self.types.definitions().iter().enumerate().skip(FIRST_OWN);
        let own = own
            .filter(|(_, own)| own.rust.is_none() && matches!(own.values, Values::Constructors(_)));
        let items: TokenStream = own.map(|(id, own)| self.item(id, &own.name)).collect();
        if items.is_empty() { items } else { quote!(::demolog::__with_serde! {} #items) }
    }

    fn item(&self, id: TypeId, declared: &Indicator) -> TokenStream {
        let name = &self.names[id];
        let parameters: Vec<Ident> = (0..declared.arity as u32).map(parameter).collect();
        let generics = (declared.arity > 0).then(|| quote!(<#(#parameters),*>));
        let constructors: Vec<_> = self.types.constructors(id).collect();

        let body = match constructors[..] {
            [(symbol, fields)] if !fields.is_empty() => {
                let (symbol, (fields, are_named)) =
                    (symbol.name.as_str(), self.fields(id, fields, &quote!(pub)));
                let end = (!are_named).then(|| quote!(;));
                quote!(#[demolog(rename = #symbol)] pub struct #name #generics #fields #end)
            }
            _ => {
                let mut taken = Names::default();
                let variants = constructors.iter().map(|(symbol, fields)| {
                    let (symbol, variant) = (symbol.name.as_str(), taken.unique_type(&symbol.name));
                    let (fields, _) = self.fields(id, fields, &quote!());
                    quote!(#[demolog(rename = #symbol)] #variant #fields)
                });
                quote!(pub enum #name #generics { #(#variants),* })
            }
        };

        let Contents { floats, foreign } = self.contents[self.components[id]];
        let copy = constructors.iter().all(|(symbol, _)| symbol.arity == 0).then(|| quote!(Copy,));
        let order = (!floats && !foreign).then(|| quote!(Eq, Hash, PartialOrd, Ord,));
        let doc = format!(" The type {}.", code_span(&Term::atom(&declared.name).to_string()));
        let item = quote! {
            #[doc = #doc]
            #[derive(Clone, #copy Debug, PartialEq, #order ::demolog::ToTerm, ::demolog::FromTerm)]
            #[allow(dead_code, missing_docs, clippy::all, clippy::pedantic)]
            #body
        };
        if foreign { item } else { quote!(::demolog::__with_serde! { #item }) }
    }

    /// The fields of a constructor, and whether they have names.
    fn fields(
        &self,
        owner: TypeId,
        fields: &[Field],
        visibility: &TokenStream,
    ) -> (TokenStream, bool) {
        let types = fields.iter().map(|field| self.within(&field.sort, Some(owner), true));
        let mut taken = Names::default();
        let names: Option<Vec<Ident>> =
            fields.iter().map(|field| Some(taken.unique(field.name.as_ref()?))).collect();
        match names {
            _ if fields.is_empty() => (quote!(), false),
            Some(names) => (quote!({ #(#visibility #names: #types),* }), true),
            None => (quote!((#(#visibility #types),*)), false),
        }
    }
}

fn parameter(number: u32) -> Ident {
    format_ident!("T{}", number + 1)
}
