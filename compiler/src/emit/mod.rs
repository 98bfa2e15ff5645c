//! From analysed versions to Rust.
//!
//! Every version can become blocks for the runtime's trampoline. One that has no effect can also be
//! a *plain function*, which returns its results and keeps integers unboxed, or if it has several
//! solutions a *search function*. Callers try that first, and fall back on the blocks if it gives
//! up. Only the forms that are called are written.
//!
//! [`module`] writes the entries, then the versions, then the image that lists them. Each module
//! uses only those below it.
//!
//! | module | job |
//! |---|---|
//! | `control` | Functions, conjunctions, calls, choices and searches |
//! | `data` | Variables, terms, unification, indexes and built-ins |
//! | `emitter` | The functions and labels so far |
//! | `fallback` | Which versions need no blocks, since the interpreter can stand in |
//! | `operands` | What arithmetic is likely to meet |
//! | `context` | Where code goes on success and on failure |
//! | `draft`, `statements`, `symbols`, `documentation` | Statements, names and comments |

mod context;
mod control;
mod data;
mod documentation;
mod draft;
mod emitter;
mod fallback;
mod operands;
mod statements;
mod symbols;

use std::collections::BTreeMap;

use demolog_runtime::database::{AtomTable, Origin, Packed};
use demolog_runtime::interpreter::ImageData;
use demolog_runtime::source::{Entry, Source};
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use self::documentation::documentation;
use self::emitter::Emitter;
use self::symbols::Definitions;
use crate::analysis::{Analysis, VersionId};
use crate::ir;

/// rustc compiles each module on a core of its own, so a large program is written in parts.
const FUNCTIONS_PER_PART: usize = 400;

/// The atoms and the blocks that are numbered before a module's own.
#[derive(Clone)]
pub struct Base {
    pub atoms: AtomTable,
    pub blocks: usize,
}

impl Default for Base {
    fn default() -> Base {
        Base { atoms: AtomTable::known(), blocks: 0 }
    }
}

/// Whose clauses an image holds.
pub enum Contents {
    /// The source's.
    Program(Base),
    /// The standard library's.
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    Library,
}

/// The items of a module that defines `IMAGE`, and the base for another that is linked with it.
/// `runtime` is the path of the runtime crate.
pub fn module(
    source: &Source,
    program: &ir::Program,
    analysis: &Analysis,
    contents: Contents,
    runtime: &TokenStream,
) -> (TokenStream, Base) {
    let base = match &contents {
        Contents::Program(base) => base.clone(),
        Contents::Library => Base::default(),
    };
    let mut emitter = Emitter::new(program, analysis, base);

    let entries: Vec<_> = (0..program.entries.len())
        .map(|entry| (program.entries[entry].0.clone(), emitter.entry(entry)))
        .collect();

    let mut functions = std::mem::take(&mut emitter.functions);
    let mut parts = Vec::new();
    for (id, mut own) in called_versions(&mut emitter) {
        if functions.len() >= FUNCTIONS_PER_PART {
            parts.push(part(parts.len(), &std::mem::take(&mut functions)));
        }
        let version = &analysis.versions[id];
        let docs = documentation(
            &version.signature(program),
            &program.predicates[version.predicate].clauses,
        );
        let first = &own[0];
        own[0] = quote!(#(#[doc = #docs])* #first);
        functions.append(&mut own);
    }
    emitter.functions = functions;

    image(emitter, &parts, source, &contents, &entries, runtime)
}

/// The functions of each version, in the forms that the entries lead to.
fn called_versions(emitter: &mut Emitter<'_>) -> BTreeMap<VersionId, Vec<TokenStream>> {
    let mut written = BTreeMap::new();
    while let Some(&(id, form)) = emitter.called.get_index(written.len()) {
        emitter.version(id, form);
        written.insert((id, form), std::mem::take(&mut emitter.functions));
    }

    let mut versions = BTreeMap::<_, Vec<_>>::new();
    written
        .into_iter()
        .for_each(|((id, _), functions)| versions.entry(id).or_default().extend(functions));
    versions
}

/// Puts the code together with its constants, and with the clauses that stay data.
fn image(
    emitter: Emitter<'_>,
    parts: &[TokenStream],
    source: &Source,
    contents: &Contents,
    entries: &[(Entry, usize)],
    runtime: &TokenStream,
) -> (TokenStream, Base) {
    let Emitter { program, symbols, blocks, first_block, functions, fallbacks, .. } = emitter;
    let Definitions { atoms, constants, templates } = symbols.finish();
    let mut packed = Packed::empty(atoms);
    let first_atom = match contents {
        Contents::Program(base) => {
            packed.add_source(source);
            base.atoms.texts().len()
        }
        Contents::Library => {
            packed.add_library();
            Base::default().atoms.texts().len()
        }
    };
    for (indicator, clauses) in program.tables.iter().chain(&fallbacks.clauses(program)) {
        packed.add(indicator, Origin::Static, clauses);
    }

    let ImageData { atoms, clauses, declarations } =
        ImageData::new(source, &packed, first_atom, entries);
    let clauses = Literal::byte_string(&clauses);
    let taken = Base { atoms: packed.atoms().clone(), blocks: first_block + blocks.len() };
    let items = quote! {
        #![allow(unused, unreachable_code, unreachable_pub, missing_docs, clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]

        use ::core::cell::Cell as Slot;
        use ::core::ops::Fn;
        use ::core::option::Option::{self, None, Some};
        use ::core::result::Result::{Err, Ok};
        use #runtime::arithmetic::int;
        use #runtime::builtins::{self, Builtin};
        use #runtime::machine::cell::{self, CONSTRAINED, LIST, VAR};
        use #runtime::machine::{Cell, Given::*, Key, Label, Machine, Stop};
        use #runtime::store::{Functor, Image};

        #(#constants)*
        #(#parts)*
        #(#functions)*
        #(#templates)*

        pub static IMAGE: Image = Image {
            blocks: &[#(#blocks),*],
            atoms: #atoms,
            clauses: #clauses,
            declarations: &[#(#declarations),*],
            debug: ::core::cfg!(debug_assertions),
        };
    };
    (items, taken)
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
