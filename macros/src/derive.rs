//! `#[derive(ToTerm, FromTerm)]`.

use heck::ToSnakeCase;
use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Attribute, Data, DeriveInput, Error, Fields, Ident, LitStr, Result, parse_quote};

/// A struct, or one variant of an enum.
struct Constructor {
    path: TokenStream,
    /// The name of its term.
    name: String,
    fields: Fields,
}

impl Constructor {
    fn new(
        path: TokenStream,
        ident: &Ident,
        attributes: &[Attribute],
        fields: &Fields,
    ) -> Result<Self> {
        let mut name = ident.unraw().to_string().to_snake_case();
        for attribute in attributes.iter().filter(|attribute| attribute.path().is_ident("demolog"))
        {
            attribute.parse_nested_meta(|option| {
                if !option.path.is_ident("rename") {
                    return Err(option.error("expected `rename = \"...\"`"));
                }
                name = option.value()?.parse::<LitStr>()?.value();
                Ok(())
            })?;
        }
        Ok(Constructor { path, name, fields: fields.clone() })
    }

    fn bindings(&self) -> Vec<Ident> {
        let fields = self.fields.iter().enumerate();
        fields.map(|(n, field)| format_ident!("field{n}", span = field.ty.span())).collect()
    }
}

fn constructors(input: &DeriveInput) -> Result<Vec<Constructor>> {
    match &input.data {
        Data::Struct(data) => {
            Ok(vec![Constructor::new(quote!(Self), &input.ident, &input.attrs, &data.fields)?])
        }
        Data::Enum(data) => {
            let mut all: Vec<Constructor> = Vec::new();
            for syn::Variant { ident, attrs, fields, .. } in &data.variants {
                let new = Constructor::new(quote!(Self::#ident), ident, attrs, fields)?;
                if all.iter().any(|old| old.name == new.name && old.fields.len() == fields.len()) {
                    let message =
                        format!("two variants are the term {}/{}", new.name, fields.len());
                    return Err(Error::new(ident.span(), message));
                }
                all.push(new);
            }
            Ok(all)
        }
        Data::Union(data) => Err(Error::new(data.union_token.span, "a union cannot be a term")),
    }
}

fn implement(mut input: DeriveInput, name: &TokenStream, items: &TokenStream) -> TokenStream {
    for parameter in input.generics.type_params_mut() {
        parameter.bounds.push(parse_quote!(#name));
    }
    let (parameters, arguments, conditions) = input.generics.split_for_impl();
    let ident = &input.ident;
    quote! {
        #[automatically_derived]
        impl #parameters #name for #ident #arguments #conditions { #items }
    }
}

pub(crate) fn to_term(input: DeriveInput) -> Result<TokenStream> {
    let arms = constructors(&input)?.into_iter().map(|constructor| {
        let Constructor { path, name, fields } = &constructor;
        let (members, bindings) = (fields.members(), constructor.bindings());
        let parts = bindings.iter().map(|field| quote_spanned!(field.span()=> ::demolog::ToTerm::to_term(#field)));
        quote!(#path { #(#members: ref #bindings),* } => ::demolog::Term::compound(#name, [#(#parts),*]))
    });
    let items = quote! {
        fn to_term(&self) -> ::demolog::Term {
            match *self { #(#arms,)* }
        }
    };
    Ok(implement(input, &quote!(::demolog::ToTerm), &items))
}

pub(crate) fn from_term(input: DeriveInput) -> Result<TokenStream> {
    let arms = constructors(&input)?.into_iter().map(|constructor| {
        let Constructor { path, name, fields } = &constructor;
        let (members, bindings) = (fields.members(), constructor.bindings());
        let parts = bindings
            .iter()
            .map(|field| quote_spanned!(field.span()=> ::demolog::__private::api::field(#field)?));
        quote! {
            ::core::option::Option::Some((#name, [#(#bindings),*])) => {
                ::core::result::Result::Ok(#path { #(#members: #parts),* })
            }
        }
    });
    let expected = input.ident.to_string();
    let items = quote! {
        fn from_term(term: &::demolog::Term) -> ::core::result::Result<Self, ::demolog::Mismatch> {
            match term.functor() {
                #(#arms)*
                _ => ::core::result::Result::Err(::demolog::Mismatch::new(#expected, term)),
            }
        }
    };
    Ok(implement(input, &quote!(::demolog::FromTerm), &items))
}
