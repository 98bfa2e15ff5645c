//! The procedural macros of demolog. Use them through the `demolog` crate.

mod blame;
mod derive;
mod division;
mod expansion;
mod module;
mod surroundings;
mod tokens;

use proc_macro::TokenStream;
use surroundings::addressed;
use syn::parse_macro_input;

/// Compiles Prolog to a Rust module that holds a `Program` with one method for each entry.
#[proc_macro]
pub fn demo(input: TokenStream) -> TokenStream {
    addressed(parse_macro_input!(input as module::Modules).expand()).into()
}

/// Converts a struct or an enum variant to the term `name(Field, ...)`.
#[proc_macro_derive(ToTerm, attributes(demolog))]
pub fn derive_to_term(input: TokenStream) -> TokenStream {
    let input = parse_macro_input!(input);
    derive::to_term(input).map(addressed).unwrap_or_else(syn::Error::into_compile_error).into()
}

/// Converts the term `name(Field, ...)` to a struct or an enum variant.
#[proc_macro_derive(FromTerm, attributes(demolog))]
pub fn derive_from_term(input: TokenStream) -> TokenStream {
    let input = parse_macro_input!(input);
    derive::from_term(input).map(addressed).unwrap_or_else(syn::Error::into_compile_error).into()
}
