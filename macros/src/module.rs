//! `demo!`: parses its input, runs the compiler's pipeline, and reports at the user's tokens.

use std::path::PathBuf;

use demolog_compiler::pipeline::{Diagnostic, Dialect, Loaded, Options, Text, check};
use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::parse::{Parse, ParseStream};
use syn::{Attribute, Error, Ident, LitStr, Token, Visibility, braced};

use crate::blame::blame_types;
use crate::expansion::{self, Expansion};
use crate::tokens::Transcript;

/// The modules of one invocation.
pub(crate) struct Modules(Vec<Module>);

struct Module {
    attributes: Vec<Attribute>,
    visibility: Visibility,
    name: Ident,
    clauses: Clauses,
    settings: Settings,
}

/// What `#[demolog(...)]` on a module asks for.
#[derive(Clone, Copy, Default, Hash)]
struct Settings {
    no_specialize: bool,
    is_strict: bool,
    dialect: Dialect,
}

enum Clauses {
    Tokens(Transcript),
    Text(LitStr),
    File(LitStr),
}

impl Parse for Modules {
    fn parse(input: ParseStream<'_>) -> syn::Result<Modules> {
        let mut modules = Vec::new();
        while modules.is_empty() || !input.is_empty() {
            let (own, attributes): (Vec<_>, _) = input
                .call(Attribute::parse_outer)?
                .into_iter()
                .partition(|attribute| attribute.path().is_ident("demolog"));
            let (settings, visibility) = (settings(&own)?, input.parse()?);
            input.parse::<Token![mod]>()?;
            modules.push(Module {
                attributes,
                visibility,
                name: input.parse()?,
                clauses: input.parse()?,
                settings,
            });
        }
        Ok(Modules(modules))
    }
}

fn settings(attributes: &[Attribute]) -> syn::Result<Settings> {
    let mut settings = Settings::default();
    for attribute in attributes {
        attribute.parse_nested_meta(|option| {
            if option.path.is_ident("no_specialize") {
                settings.no_specialize = true;
            } else if option.path.is_ident("strict") {
                settings.is_strict = true;
            } else if option.path.is_ident("dialect") {
                let name: LitStr = option.value()?.parse()?;
                settings.dialect = Dialect::from_name(&name.value())
                    .map_err(|message| Error::new(name.span(), message))?;
            } else {
                return Err(
                    option.error("expected `no_specialize`, `strict` or `dialect = \"swi\"`")
                );
            }
            Ok(())
        })?;
    }
    Ok(settings)
}

impl Parse for Clauses {
    fn parse(input: ParseStream<'_>) -> syn::Result<Clauses> {
        if input.parse::<Option<Token![=]>>()?.is_some() {
            let literal: LitStr = input.parse()?;
            input.parse::<Option<Token![;]>>()?;
            let value = literal.value();
            let is_text = value.contains('\n') || value.trim_end().ends_with('.');
            return Ok(if is_text { Clauses::Text(literal) } else { Clauses::File(literal) });
        }
        let content;
        braced!(content in input);
        let tokens: TokenStream = content.parse()?;
        match syn::parse2(tokens.clone()) {
            Ok(literal) => Ok(Clauses::Text(literal)),
            Err(_) => Transcript::new(tokens).map(Clauses::Tokens),
        }
    }
}

impl Clauses {
    /// Whether they are a file, and its path or else their text.
    fn key(&self) -> (bool, String) {
        match self {
            Clauses::Tokens(transcript) => (false, transcript.text.clone()),
            Clauses::Text(literal) => (false, literal.value()),
            Clauses::File(path) => (true, path.value()),
        }
    }
}

/// What the paths in a module are relative to.
fn root() -> PathBuf {
    let root = std::env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from);
    root.or_else(|| std::env::current_dir().ok()).unwrap_or_default()
}

impl Modules {
    pub fn expand(&self) -> TokenStream {
        self.0.iter().map(Module::expand).collect()
    }
}

impl Module {
    fn expand(&self) -> TokenStream {
        let Module { attributes, visibility, name, .. } = self;
        let key = (root(), name.to_string(), self.clauses.key(), self.settings);
        let options = Options { specialize: !self.settings.no_specialize };
        let kept = Expansion::kept(&key);
        let loaded = kept.as_ref().is_none_or(|kept| kept.has_warnings).then(|| self.load());
        let compilable = loaded.as_ref().filter(|loaded| !loaded.has_errors());
        let compiled = kept.or_else(|| Some(Expansion::new(&key, compilable?, options)));

        let diagnostics = loaded.as_ref().map(|loaded| self.reports(loaded));
        let items = compiled.as_ref().map(|compiled| {
            let items = compiled.items.parse().expect("the emitter writes Rust");
            blame_types(items, &|name| self.span_of_type(name))
        });
        // Naming each file makes cargo rebuild when it changes.
        let files = compiled
            .map(|compiled| compiled.files)
            .or_else(|| loaded.as_ref().map(expansion::files));
        let files = files.into_iter().flatten().map(|(path, _)| path);
        let is_documented = attributes.iter().any(|attribute| attribute.path().is_ident("doc"));
        let doc =
            (!is_documented).then(|| quote!(#[doc = "A logic program, compiled by demolog."]));
        quote! {
            #doc
            #(#attributes)*
            #visibility mod #name {
                #(const _: &[u8] = ::core::include_bytes!(#files);)*
                #diagnostics
                #items
            }
        }
    }

    /// Where the rules first name a Rust type.
    fn span_of_type(&self, name: &str) -> Span {
        match &self.clauses {
            Clauses::Text(literal) | Clauses::File(literal) => literal.span(),
            Clauses::Tokens(transcript) => {
                transcript.span_of_word(name).unwrap_or(self.name.span())
            }
        }
    }

    fn load(&self) -> Loaded {
        let root = root();
        let mut loader = demolog_runtime::builtins::loader();
        loader.set_directory(Some(root.clone()));
        loader.set_dialect(self.settings.dialect);
        loader.set_strict(self.settings.is_strict);
        let name = self.name.to_string();
        match &self.clauses {
            Clauses::Tokens(transcript) => loader.text(Text::new(&name, &transcript.text)),
            Clauses::Text(literal) => loader.text(Text::new(&name, literal.value())),
            Clauses::File(path) => loader.file(&root.join(path.value())),
        }
        let mut loaded = check(loader);
        for text in &mut loaded.texts {
            if let Some(relative) =
                text.path.as_ref().and_then(|path| path.strip_prefix(&root).ok())
            {
                text.name = relative.display().to_string();
            }
        }
        loaded
    }

    fn reports(&self, loaded: &Loaded) -> TokenStream {
        let is_quiet = self.attributes.iter().any(allows_deprecated);
        let shown = loaded.diagnostics.iter().filter(|found| found.is_error() || !is_quiet);
        shown.map(|diagnostic| self.report(diagnostic, loaded)).collect()
    }

    fn report(&self, diagnostic: &Diagnostic, loaded: &Loaded) -> TokenStream {
        let own_tokens = match (&self.clauses, diagnostic.place) {
            (Clauses::Tokens(transcript), Some(place)) if place.file == 0 => {
                transcript.spans(place.range())
            }
            _ => None,
        };
        let (message, ends) = match own_tokens {
            Some((first, last)) => {
                (Diagnostic { place: None, ..diagnostic.clone() }.summary(&[]), [first, last])
            }
            None => {
                let whole = match &self.clauses {
                    Clauses::Text(literal) | Clauses::File(literal) => literal.span(),
                    Clauses::Tokens(_) => self.name.span(),
                };
                (diagnostic.summary(&loaded.texts), [whole, whole])
            }
        };
        if !diagnostic.is_error() {
            return warning(&message, ends[0]);
        }
        let ends = ends.map(|span| Ident::new("token", span));
        Error::new_spanned(quote!(#(#ends)*), message).into_compile_error()
    }
}

fn allows_deprecated(attribute: &Attribute) -> bool {
    let lints = attribute.meta.require_list().ok().filter(|list| list.path.is_ident("allow"));
    lints.is_some_and(|lints| {
        lints.tokens.clone().into_iter().any(|lint| lint.to_string() == "deprecated")
    })
}

/// Stable Rust lets a macro warn only through a lint. It stays a warning in a crate that denies
/// that lint, or all warnings. A crate that forbids it gets another.
fn warning(message: &str, span: Span) -> TokenStream {
    let name = quote_spanned!(span=> prolog);
    if crate::surroundings::forbids("deprecated", span) {
        return quote_spanned! {span=>
            #[warn(warnings, unused_must_use)]
            const _: () = {
                #[must_use = #message]
                const fn #name() {}
                #name();
            };
        };
    }
    quote! {
        #[warn(warnings, deprecated)]
        const _: () = {
            #[deprecated(note = #message)]
            const fn #name() {}
            #name()
        };
    }
}
