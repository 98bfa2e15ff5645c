//! The typed method of one entry.

use demolog_runtime::source::{Entry, Parameter, Source, Type};
use demolog_runtime::syntax::{Operators, WriteOptions};
use demolog_runtime::term::Term;
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};
use syn::parse::Parser;

use super::names::Names;
use super::parameter_names;
use super::types::RustTypes;

/// What an entry's parameters add to its method.
#[derive(Default)]
struct Signature {
    parameters: Vec<TokenStream>,
    results: Vec<TokenStream>,
    /// The statements that set up the call.
    steps: Vec<TokenStream>,
}

pub(super) fn method(
    entry: &Entry,
    name: &Ident,
    source: &Source,
    rust: &RustTypes<'_>,
) -> TokenStream {
    let predicate = entry.indicator();
    let Signature { parameters, results, steps } = signature(entry, source, rust);
    let (item, decode) = match &results[..] {
        [] => (quote!(()), quote!(|_| ::core::result::Result::Ok(()))),
        [only] => (only.clone(), quote!(|row| row.column())),
        several => {
            let columns = several.iter().map(|_| quote!(row.column()?));
            (quote!((#(#several),*)), quote!(|row| ::core::result::Result::Ok((#(#columns),*))))
        }
    };
    let comment = source.predicates.get(&predicate).map_or("", |found| &found.doc);
    let mut doc: Vec<String> =
        comment.lines().map(|line| format!(" {}", plain_text(line))).collect();
    doc.extend((!doc.is_empty()).then(String::new));
    doc.push(format!(" Calls {}.", code_span(&predicate.to_string())));
    let atom = predicate.name.as_str();
    let mutable = (!steps.is_empty()).then(|| quote!(mut));
    quote! {
        #(#[doc = #doc])*
        pub fn #name(&self, #(#parameters),*) -> ::demolog::Results<'_, #item> {
            let #mutable call = self.0.call(#atom);
            #(#steps)*
            call.results(#decode)
        }
    }
}

/// An input is a parameter and a result is a result. Each variable of a pattern is both.
fn signature(entry: &Entry, source: &Source, rust: &RustTypes<'_>) -> Signature {
    let mut names = Names::default();
    names.unique("call");
    let mut signature = Signature::default();
    let mut seen = Vec::new();
    let arguments = parameter_names(&entry.indicator(), source, &mut names);
    for (parameter, name) in entry.parameters.iter().zip(arguments) {
        match parameter {
            Parameter::Input(declared) => {
                let input = rust.input_type(declared);
                signature.parameters.push(quote!(#name: #input));
                signature.steps.push(quote!(call.input(&#name);));
            }
            Parameter::Result(declared) => {
                signature.results.push(rust.result_type(declared));
                signature.steps.push(quote!(call.result();));
            }
            Parameter::Pattern(Term::Var(variable)) if occurrences(entry, *variable) == 1 => {
                signature.parameters.push(quote!(#name: impl ::demolog::ToTerm));
                signature.results.push(rust.result_type(&Type::Term));
                signature.steps.push(quote!(call.open(&#name);));
            }
            Parameter::Pattern(pattern) => {
                let mut holes = pattern.variables();
                holes.retain(|hole| !seen.contains(hole));
                for (position, hole) in holes.iter().enumerate() {
                    let name =
                        if position == 0 { name.clone() } else { names.unique(&name.to_string()) };
                    signature.parameters.push(quote!(#name: impl ::demolog::ToTerm));
                    signature.results.push(rust.result_type(&Type::Term));
                    signature.steps.push(quote!(call.hole(#hole, &#name);));
                }
                seen.extend(holes);
                signature.steps.push(pattern_step(pattern));
            }
        }
    }
    signature
}

fn occurrences(entry: &Entry, variable: u32) -> usize {
    let count = |parameter: &Parameter| match parameter {
        Parameter::Pattern(pattern) => {
            pattern.occurrences().filter(|other| *other == variable).count()
        }
        _ => 0,
    };
    entry.parameters.iter().map(count).sum()
}

fn pattern_step(pattern: &Term) -> TokenStream {
    let text = WriteOptions::canonical().text(pattern, &Operators::default());
    let holes = pattern.variables();
    quote! {{
        static PATTERN: ::demolog::__private::api::Pattern = ::demolog::__private::api::Pattern::new(#text);
        call.pattern(&PATTERN, &[#(#holes),*]);
    }}
}

impl RustTypes<'_> {
    pub fn input_type(&self, declared: &Type) -> TokenStream {
        let own = self.result_type(declared);
        match declared {
            Type::Atom => quote!(&str),
            Type::Int | Type::Float => own,
            Type::Term => quote!(impl ::demolog::ToTerm),
            Type::List(item) => {
                let item = self.item_type(item);
                quote!(&[#item])
            }
            Type::Declared(sort, _) if self.is_copy(sort) => own,
            Type::Rust(_) | Type::Declared(..) => quote!(&#own),
        }
    }

    /// The type of the items of an input list, or of a row.
    pub fn item_type(&self, declared: &Type) -> TokenStream {
        match declared {
            Type::Atom => quote!(impl ::demolog::AtomText),
            Type::Term => quote!(impl ::demolog::ToTerm),
            Type::List(item) => {
                let item = self.item_type(item);
                quote!(::std::vec::Vec<#item>)
            }
            _ => self.result_type(declared),
        }
    }

    fn result_type(&self, declared: &Type) -> TokenStream {
        match declared {
            Type::Atom => quote!(::std::string::String),
            Type::Int => quote!(i64),
            Type::Float => quote!(f64),
            Type::Term => quote!(::demolog::Term),
            Type::List(item) => {
                let item = self.result_type(item);
                quote!(::std::vec::Vec<#item>)
            }
            Type::Rust(path) => rust_path(path).to_token_stream(),
            Type::Declared(sort, _) => self.spell(sort),
        }
    }
}

/// A path as the module around the generated one would read it.
pub(super) fn rust_path(path: &str) -> Option<syn::Path> {
    let root = if path.starts_with("crate::") || path.starts_with("::") { "" } else { "super::" };
    syn::Path::parse_mod_style.parse_str(&format!("{root}{path}")).ok()
}

/// The first Rust type of an entry whose name is no path.
pub(crate) fn unusable_type(entry: &Entry) -> Option<&str> {
    entry.parameters.iter().find_map(|parameter| {
        let (Parameter::Input(declared) | Parameter::Result(declared)) = parameter else {
            return None;
        };
        let mut declared = declared;
        while let Type::List(item) = declared {
            declared = item;
        }
        let Type::Rust(path) = declared else { return None };
        rust_path(path).is_none().then_some(path.as_str())
    })
}

/// A line of a comment, as Markdown that holds no link, tag, test or direction mark.
fn plain_text(line: &str) -> String {
    let mut text = String::new();
    let has_code = line.matches('`').count().is_multiple_of(2) && !line.contains("``");
    let mut in_code = false;
    for c in line.chars() {
        in_code ^= has_code && c == '`';
        let is_markup = matches!(c, '[' | ']' | '<' | '>' | '\\' | '~') || (c == '`' && !has_code);
        match c {
            '\'' | '"' | '\\' if in_code => text.push(c),
            _ if is_markup && !in_code => text.extend(['\\', c]),
            '\'' | '"' => text.push(c),
            '/' if text.ends_with(":/") && !in_code => text.push_str("&#47;"),
            _ => text.extend(c.escape_debug()),
        }
    }
    text
}

/// Quoted Prolog text as Markdown code.
pub(super) fn code_span(text: &str) -> String {
    format!("`{}`", text.replace('`', r"\x60\"))
}
