//! The module being written: its functions so far, and the names that are taken.

use std::collections::VecDeque;

use indexmap::IndexSet;
use proc_macro2::{Ident, TokenStream};
use quote::format_ident;
use rustc_hash::FxBuildHasher;

use super::Base;
use super::context::Continuation;
use super::fallback::Fallbacks;
use super::operands::Operands;
use super::symbols::{Symbols, words};
use crate::analysis::{Analysis, VersionId};
use crate::ir::{self, Var};

/// rustc compiles this much in a second or two.
const LARGEST_SMALL_PROGRAM: usize = 1500;

/// One way to run a version.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Form {
    /// A plain function or a search function.
    Native,
    Blocks,
}

pub(super) struct Emitter<'a> {
    pub(super) program: &'a ir::Program,
    pub(super) analysis: &'a Analysis,
    pub(super) operands: Operands,
    /// Whether there is enough code for its size to count for more than the last bit of speed.
    pub(super) is_large: bool,
    pub(super) symbols: Symbols,
    /// The name of each version's first block.
    names: Vec<Ident>,
    /// The name of each version's plain function, if it can have one.
    plain_names: Vec<Option<Ident>>,
    /// The forms that some code calls, in the order in which it first did. No other is written.
    pub(super) called: IndexSet<(VersionId, Form), FxBuildHasher>,
    /// The blocks that frames and choice points refer to, by label.
    pub(super) blocks: Vec<TokenStream>,
    /// The number of the first of them.
    pub(super) first_block: usize,
    pub(super) fallbacks: Fallbacks,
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
    pub(super) fn new(program: &'a ir::Program, analysis: &'a Analysis, base: Base) -> Emitter<'a> {
        let mut symbols = Symbols::new(base.atoms);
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
        let sizes =
            analysis.reached().map(|(_, own)| program.predicates[own.predicate].body.size());
        Emitter {
            is_large: sizes.sum::<usize>() > LARGEST_SMALL_PROGRAM,
            program,
            analysis,
            operands: Operands::of(program),
            symbols,
            names,
            plain_names,
            called: IndexSet::default(),
            blocks: Vec::new(),
            first_block: base.blocks,
            fallbacks: Fallbacks::new(program, analysis),
            functions: Vec::new(),
            waiting: VecDeque::new(),
            current: None,
            stem: String::new(),
            locals: 0,
            trails: false,
            descends: false,
        }
    }

    pub(super) fn has_native_form(&self, version: VersionId) -> bool {
        self.plain_names[version].is_some()
    }

    /// Whether the blocks being written run only where native code cannot.
    pub(super) fn is_second_best(&self) -> bool {
        self.current.is_some_and(|version| self.has_native_form(version))
    }

    /// Whether the blocks being written should be small rather than fast.
    pub(super) fn is_compact(&self) -> bool {
        self.is_large && self.is_second_best() && !self.program.is_library
    }

    /// The name of a form of a version, which will then be written.
    pub(super) fn function_of(&mut self, version: VersionId, form: Form) -> Ident {
        self.called.insert((version, form));
        match form {
            Form::Native => {
                self.plain_names[version].clone().expect("the version needs no machine")
            }
            Form::Blocks => self.names[version].clone(),
        }
    }

    /// A new name for a local variable.
    pub(super) fn local(&mut self, prefix: &str) -> Ident {
        self.locals += 1;
        format_ident!("{prefix}{}", self.locals)
    }

    /// A new name for a local that holds `variable`, after its name in the clause.
    pub(super) fn local_for(&mut self, variable: Var) -> Ident {
        let predicate = self
            .current
            .map(|version| &self.program.predicates[self.analysis.versions[version].predicate]);
        let name = predicate.and_then(|predicate| predicate.names.get(&variable));
        // Without an underscore it is no function's name, and without digits no other local's.
        let letters: String = name
            .map(|name| words(name))
            .unwrap_or_default()
            .chars()
            .filter(char::is_ascii_lowercase)
            .collect();
        self.local(if letters.is_empty() { "x" } else { &letters })
    }

    /// A new label for a Rust block or loop.
    pub(super) fn block_label(&mut self, prefix: &str) -> syn::Lifetime {
        syn::Lifetime::new(&format!("'{}", self.local(prefix)), proc_macro2::Span::call_site())
    }

    /// A new name for another function of the current version.
    pub(super) fn helper(&mut self, purpose: &str) -> Ident {
        self.symbols.function(&format!("{}_{purpose}", self.stem))
    }

    /// Makes `block` the code of a label, which is named after `function`.
    pub(super) fn register(&mut self, function: &Ident, block: TokenStream) -> Ident {
        self.blocks.push(block);
        self.symbols.label(function, self.first_block + self.blocks.len() - 1)
    }
}
