//! Explanations, proofs and learned programs, interpreted and compiled.

mod brute_force;
mod explain;
mod learn;
mod proofs;
mod questions;
mod tables;
mod unknowns;

use demolog::Program;
use demolog_runtime::interpreter::Store;
use demolog_runtime::source::Text;

/// The program that `text` spells, on the interpreter.
fn interpreted(text: &str) -> Program {
    let mut loader = demolog_runtime::builtins::loader();
    loader.text(Text::new("rules.pl", text));
    let loaded = demolog_compiler::pipeline::check(loader);
    assert!(!loaded.has_errors(), "{:?}", loaded.diagnostics);
    Program::owning(Store::new(&loaded.source))
}

/// The explanations as they print, in order of size and then of text.
fn explanations(program: &Program, goal: &str) -> Vec<String> {
    let found = program.explain(goal).max_steps(20_000_000).map(Result::unwrap);
    let mut found: Vec<_> = found.map(|e| (e.assumptions().len(), e.to_string())).collect();
    assert!(found.is_sorted_by_key(|(size, _)| *size), "not smallest first: {found:?}");
    found.sort();
    found.into_iter().map(|(_, text)| text).collect()
}
