//! The module being written: its functions so far, and the names that are taken.

use std::collections::VecDeque;

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::context::Continuation;
use super::symbols::Symbols;
use crate::analysis::{Analysis, VersionId};
use crate::ir;

pub(super) struct Emitter<'a> {
    pub(super) program: &'a ir::Program,
    pub(super) analysis: &'a Analysis,
    pub(super) expects_floats: bool,
    pub(super) symbols: Symbols,
    /// The name of each version's first block.
    pub(super) names: Vec<Ident>,
    /// The name of each version's plain function, if it has one.
    pub(super) plain_names: Vec<Option<Ident>>,
    /// The blocks that frames and choice points refer to, by label.
    pub(super) blocks: Vec<Ident>,
    pub(super) functions: Vec<TokenStream>,
    /// Functions that have been called and not yet written.
    pub(super) waiting: VecDeque<Continuation>,
    /// The version being written, unless it is an entry.
    pub(super) current: Option<VersionId>,
    /// What that version's other functions are named after.
    pub(super) stem: String,
    /// How many local names have been made for that version.
    pub(super) locals: usize,
    /// Whether the code since this was cleared can leave an entry on the trail.
    pub(super) trails: bool,
    /// Whether the code since this was cleared calls a plain function.
    pub(super) descends: bool,
}

impl<'a> Emitter<'a> {
    pub(super) fn new(
        program: &'a ir::Program,
        analysis: &'a Analysis,
        expects_floats: bool,
    ) -> Emitter<'a> {
        let mut symbols = Symbols::default();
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
            expects_floats,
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
    pub(super) fn local(&mut self, prefix: &str) -> Ident {
        self.locals += 1;
        format_ident!("{prefix}{}", self.locals)
    }

    /// A new label for a Rust block or loop.
    pub(super) fn block_label(&mut self, prefix: &str) -> syn::Lifetime {
        syn::Lifetime::new(&format!("'{}", self.local(prefix)), proc_macro2::Span::call_site())
    }

    /// A new name for another function of the current version.
    pub(super) fn helper(&mut self, purpose: &str) -> Ident {
        self.symbols.function(&format!("{}_{purpose}", self.stem))
    }

    /// Gives a function a label.
    pub(super) fn register(&mut self, function: &Ident) -> TokenStream {
        self.blocks.push(function.clone());
        label(self.blocks.len() - 1)
    }
}

fn label(block: usize) -> TokenStream {
    let block = Literal::usize_unsuffixed(block);
    quote!(Label::of(#block))
}
