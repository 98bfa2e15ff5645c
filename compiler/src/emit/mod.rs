//! From analysed versions to Rust.
//!
//! Every version becomes blocks for the runtime's trampoline. One that has no effect also becomes
//! a *plain function*, which returns its results and keeps integers unboxed, or if it has several
//! solutions a [`search`] function. Callers try that first, and fall back on the blocks if it
//! gives up.

mod arithmetic;
mod builtins;
mod calls;
mod choice;
mod documentation;
mod draft;
mod functions;
mod index;
mod plain;
mod search;
mod sequence;
mod symbols;
mod terms;
mod unify;

use std::collections::VecDeque;

use demolog_runtime::database::{Origin, Packed};
use demolog_runtime::interpreter::ImageData;
use demolog_runtime::source::Source;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use crate::analysis::{Analysis, VersionId};
use crate::ir;

/// rustc compiles each module on a core of its own, so a large program is written in parts.
const FUNCTIONS_PER_PART: usize = 400;

struct Emitter<'a> {
    program: &'a ir::Program,
    analysis: &'a Analysis,
    expects_floats: bool,
    symbols: symbols::Symbols,
    /// The name of each version's first block.
    names: Vec<Ident>,
    /// The name of each version's plain function, if it has one.
    plain_names: Vec<Option<Ident>>,
    /// The blocks that frames and choice points refer to, by label.
    blocks: Vec<Ident>,
    functions: Vec<TokenStream>,
    /// Functions that have been called and not yet written.
    waiting: VecDeque<functions::Continuation>,
    /// The version being written, unless it is an entry.
    current: Option<VersionId>,
    /// What that version's other functions are named after.
    stem: String,
    /// How many local names have been made for that version.
    locals: usize,
    /// Whether the code since this was cleared can leave an entry on the trail.
    trails: bool,
    /// Whether the code since this was cleared calls a plain function.
    descends: bool,
}

/// The items of a module that defines `IMAGE`. `runtime` is the path of the runtime crate.
pub fn module(
    source: &Source,
    program: &ir::Program,
    analysis: &Analysis,
    runtime: &TokenStream,
) -> TokenStream {
    let mut emitter = Emitter::new(program, analysis);
    let entries: Vec<_> = (0..program.entries.len())
        .map(|entry| (program.entries[entry].0.clone(), emitter.entry(entry)))
        .collect();
    let mut parts = Vec::new();
    for (id, _) in analysis.reached() {
        if emitter.functions.len() >= FUNCTIONS_PER_PART {
            parts.push(part(parts.len(), &std::mem::take(&mut emitter.functions)));
        }
        emitter.version(id);
    }

    let Emitter { symbols, blocks, functions, .. } = emitter;
    let (atoms, constants) = symbols.finish();
    let mut packed = Packed::with_atoms(atoms, source);
    for (indicator, clauses) in &program.tables {
        packed.add(indicator, Origin::Static, clauses);
    }
    let ImageData { atoms, clauses, declarations } = ImageData::new(source, &packed, &entries);
    let clauses = Literal::byte_string(&clauses);
    quote! {
        #![allow(unused, unreachable_code, unreachable_pub, missing_docs, clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]

        use ::core::cell::Cell as Slot;
        use ::core::ops::Fn;
        use ::core::option::Option::{self, None, Some};
        use ::core::result::Result::{Err, Ok};
        use #runtime::arithmetic::int;
        use #runtime::builtins::{self, Builtin};
        use #runtime::machine::cell::{self, CONSTRAINED, LIST, VAR};
        use #runtime::machine::{Cell, Key, Label, Machine, Stop};
        use #runtime::store::{Functor, Image};

        #(#constants)*
        #(#parts)*
        #(#functions)*

        pub static IMAGE: Image = Image {
            blocks: &[#(#blocks),*],
            atoms: #atoms,
            clauses: #clauses,
            declarations: &[#(#declarations),*],
            debug: ::core::cfg!(debug_assertions),
        };
    }
}

fn part(number: usize, functions: &[TokenStream]) -> TokenStream {
    let name = format_ident!("part{}", number + 1);
    quote! {
        use self::#name::*;
        mod #name {
            use super::*;
            #(#functions)*
        }
    }
}

fn label(block: usize) -> TokenStream {
    let block = Literal::usize_unsuffixed(block);
    quote!(Label::of(#block))
}

impl<'a> Emitter<'a> {
    fn new(program: &'a ir::Program, analysis: &'a Analysis) -> Emitter<'a> {
        let mut symbols = symbols::Symbols::default();
        let (mut names, mut plain_names) = (Vec::new(), Vec::new());
        for version in &analysis.versions {
            let indicator = &program.predicates[version.predicate].indicator;
            let reached = version.body.is_some();
            let name = if reached {
                symbols.function(&format!("{}_{}", indicator.name, indicator.arity))
            } else {
                format_ident!("unreached")
            };
            plain_names.push((reached && !version.summary.needs_machine).then(|| {
                symbols.function(&format!(
                    "{name}_{}",
                    if version.summary.searches { "each" } else { "plain" }
                ))
            }));
            names.push(name);
        }
        Emitter {
            program,
            analysis,
            expects_floats: arithmetic::expects_floats(program),
            symbols,
            names,
            plain_names,
            blocks: Vec::new(),
            functions: Vec::new(),
            waiting: VecDeque::new(),
            current: None,
            stem: String::new(),
            locals: 0,
            trails: false,
            descends: false,
        }
    }

    /// A new name for a local variable.
    fn local(&mut self, prefix: &str) -> Ident {
        self.locals += 1;
        format_ident!("{prefix}{}", self.locals)
    }

    /// A new label for a Rust block or loop.
    fn block_label(&mut self, prefix: &str) -> syn::Lifetime {
        syn::Lifetime::new(&format!("'{}", self.local(prefix)), proc_macro2::Span::call_site())
    }

    /// A new name for another function of the current version.
    fn helper(&mut self, purpose: &str) -> Ident {
        self.symbols.function(&format!("{}_{purpose}", self.stem))
    }

    /// Gives a function a label.
    fn register(&mut self, function: &Ident) -> TokenStream {
        self.blocks.push(function.clone());
        label(self.blocks.len() - 1)
    }
}
