//! Large object programs lose their interpreters too, at a cost in step with their size.

use demolog_compiler::specialize::{Options, specialize};
use demolog_runtime::api::{Capture, Program};
use demolog_runtime::interpreter::Store;

use crate::harness::{Specialization, load, repository};

/// One of the benchmark's interpreters, with an object program of this size.
fn with_object(language: &str, size: u32) -> String {
    let read = |name: &str| {
        let file = repository().join(format!("benches/programs/objects/{name}.pl"));
        std::fs::read_to_string(file).unwrap()
    };
    let generator = Program::owning(Store::new(&load(&read("generate"))));
    let object = Capture::new();
    let goal = format!("generate({language}, {size})");
    assert!(generator.query(&goal).capture(&object).holds().unwrap());
    read(language) + &object.take()
}

fn check(language: &str, dispatch: &[&str]) {
    // A closure that is returned gets its object code back, which is no dispatch.
    let assert_compiled = |listing: &str| {
        for clauses in listing.split("\n\n").filter(|text| !text.starts_with("untagged")) {
            assert!(dispatch.iter().all(|text| !clauses.contains(text)), "{clauses}");
        }
    };

    let small = Specialization::of(&with_object(language, 100));
    assert_compiled(&small.listing);
    assert!(!small.run("bench(3, Result)").is_empty());

    let source = load(&with_object(language, 400));
    let large = specialize(&source, &Options::default());
    assert!(large.report.notes.is_empty(), "{:?}", large.report.notes);
    assert_compiled(&large.residual.listing(&source));
    assert!(large.report.steps <= 6 * small.report.steps, "{} steps", large.report.steps);
}

#[test]
fn a_register_machine_with_recursive_subroutines() {
    check("registers", &["nth", "store", "add(", "addi(", "call(", "return"]);
}

#[test]
fn a_cek_machine() {
    check("cek", &["lookup", "var(", "num(", "app(", "op(", "if_zero("]);
}

#[test]
fn a_policy() {
    check("policy", &["member", "rule(", "equal(", "below("]);
}
