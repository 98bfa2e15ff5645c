//! Declared types: what is refused, what is sound, and what Rust callers get.

mod checking;
mod paper;
mod rust;
#[cfg(feature = "serde")]
mod serde;
mod soundness;
#[cfg(feature = "tables")]
mod tables;

use demolog::Program;
use demolog_compiler::pipeline::{Loaded, Text, check};
use demolog_runtime::interpreter::Store;

fn load(text: &str) -> Loaded {
    let mut loader = demolog_runtime::builtins::loader();
    loader.text(Text::new("types", format!(":- use_module(library(types)). {text}")));
    check(loader)
}

/// Each error, after the text that it points at.
fn errors(text: &str) -> Vec<String> {
    let Loaded { diagnostics, texts, .. } = load(text);
    let errors = diagnostics.iter().filter(|found| found.is_error());
    let at =
        |place: demolog_runtime::source::Place| &texts[place.file as usize].content[place.range()];
    errors.map(|error| format!("{} <- {}", error.place.map_or("", at), error.message)).collect()
}

fn program(text: &str) -> Program {
    assert_eq!(errors(text), [""; 0]);
    Program::owning(Store::new(&load(text).source))
}

fn answers(program: &Program, goal: &str) -> Vec<String> {
    program.query(goal).map(|answer| answer.unwrap().to_string()).collect()
}
