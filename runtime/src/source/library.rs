//! The predicates that are written in Prolog.
//!
//! A name that the manual does not list starts with `$`. The steps of DEMO start with `demo_`
//! instead, since printed residual programs call them.

use std::sync::LazyLock;

use super::{Loader, Source, Text, meta_predicates};
use crate::syntax::Syntax;

/// Pairs each name with the text of `library/FOLDER/NAME.pl`.
macro_rules! texts {
    ($($folder:literal: [$($name:literal),* $(,)?]),* $(,)?) => {
        &[$($(($name, include_str!(concat!("../../library/", $folder, "/", $name, ".pl")))),*),*]
    };
}

/// What every program can call.
const STANDARD: &[(&str, &str)] = texts! {
    "core": [
        "control",
        "constraints",
        "lists",
        "apply",
        "pairs",
        "ordsets",
        "assoc",
        "solutions",
        "tabling",
        "error",
        "text",
        "system",
        "streams",
        "demo",
        "demo_waiting",
        "demo_builtins",
        "demo_tables",
        "released",
    ],
    "types": ["cases"],
};

/// What a program gets by `use_module(library(NAME))`.
const OPTIONAL: &[(&str, &str)] = texts! {
    "reasoning": ["abduction", "verification", "unknowns", "grounding", "proof"],
    "reasoning": ["induction", "induction_runs", "induction_templates", "induction_modes"],
    "constraints": ["clpfd"],
    "types": ["typed_demo"],
    "papers": ["syntax", "composition", "assimilation", "generative", "quote_log", "ghc"],
    "papers": ["mix", "binding_times"],
};

/// The libraries that work on programs, apart from DEMO's and those that reason. See [`is_general`].
const GENERAL: &str =
    "constraints syntax composition assimilation generative quote_log ghc mix binding_times";

/// Whether a library is one of those in `library/reasoning`.
pub(super) fn reasons(name: &str) -> bool {
    matches!(name, "abduction" | "verification" | "unknowns" | "grounding" | "proof")
        || name.starts_with("induction")
}

/// Whether a text is an interpreter of ours, or a tool of one. Such code is large, and the same
/// for each program that tells it nothing, so it is compiled apart from them.
pub fn is_general(text: &Text) -> bool {
    let name = text.name.trim_start_matches("library(").trim_end_matches(')');
    let is_part = name.starts_with("demo") || reasons(name);
    text.is_library() && (is_part || GENERAL.split(' ').any(|own| own == name))
}

/// Fills in [`Source::general`] and [`Source::imported`].
pub(super) fn note_general(source: &mut Source, texts: &[Text]) {
    let general: Vec<bool> = texts.iter().map(is_general).collect();
    for (indicator, predicate) in &source.predicates {
        let files = || predicate.clauses.iter().map(|clause| clause.place.file as usize);
        if predicate.dynamic || predicate.clauses.is_empty() {
            continue;
        }
        if files().all(|at| general.get(at) == Some(&true)) {
            source.general.insert(indicator.clone());
        } else if files().all(|at| texts.get(at).is_some_and(Text::is_library)) {
            source.imported.insert(indicator.clone());
        }
    }
}

/// The names under which other systems keep what is standard here.
const COVERED: &str = "apply_macros between dialect/sicstus/block dif format freeze iso_ext listing \
    sort statistics system tabling tables when yall";

/// The libraries that stay out, with what to say of them.
const LEFT_OUT: [(&str, &str); 4] = [
    ("chr", "demolog has no Constraint Handling Rules"),
    ("dicts", "demolog has no dicts"),
    ("thread", "demolog has no threads: run queries from Rust threads"),
    ("http/", "demolog has no HTTP libraries: serve queries from Rust"),
];

/// Why there is no such library, if that is by design.
pub(crate) fn left_out(name: &str) -> Option<&'static str> {
    LEFT_OUT.iter().find(|(start, _)| name.starts_with(start)).map(|(_, why)| *why)
}

/// What `library(Name)` stands for.
pub(crate) enum Library {
    /// Part of the standard library, or a module that is loaded as it is called.
    Standard,
    /// The quote notation. DEMO itself is standard.
    Demo,
    /// Declarations of types.
    Types,
    /// Clauses that become part of the program.
    Optional { name: &'static str, text: &'static str },
}

pub(crate) fn find(name: &str) -> Option<Library> {
    if let Some(&(name, text)) = OPTIONAL.iter().find(|(optional, _)| *optional == name) {
        Some(Library::Optional { name, text })
    } else if name == "demo" {
        Some(Library::Demo)
    } else if name == "types" {
        Some(Library::Types)
    } else {
        let is_covered = COVERED.split_whitespace().any(|covered| covered == name);
        (is_covered || super::autoload::imported_as(name).next().is_some())
            .then_some(Library::Standard)
    }
}

/// The standard library, read on first use.
pub fn standard() -> &'static Source {
    static SOURCE: LazyLock<Source> = LazyLock::new(|| {
        // Only a program that overrides or reasons asks what is native.
        let mut loader = Loader::new(|_, _| false);
        for (name, text) in STANDARD {
            loader.text(Text::library(name, text));
            *loader.syntax_mut() = Syntax::default();
        }
        loader.text(Text::library("meta_predicates", &meta_predicates::facts()));

        let loaded = loader.finish_standard();
        if let Some(fault) = loaded.diagnostics.first() {
            panic!("the standard library is faulty: {}", fault.summary(&loaded.texts));
        }
        loaded.source
    });
    &SOURCE
}
