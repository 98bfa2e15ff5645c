//! The examples of the papers' systems print the papers' answers, interpreted and compiled.

use demolog::{Capture, Program};
use demolog_compiler::specialize::{Options, specialize};
use demolog_runtime::interpreter::Store;
use demolog_runtime::source::Text;

fn source(text: &str) -> demolog_runtime::source::Source {
    let mut loader = demolog_runtime::builtins::loader();
    loader.text(Text::new("example.pl", text));
    let loaded = demolog_compiler::pipeline::check(loader);
    assert_eq!(
        loaded.diagnostics.iter().map(|found| found.summary(&loaded.texts)).collect::<Vec<_>>(),
        [""; 0]
    );
    loaded.source
}

fn output(program: &Program) -> String {
    let output = Capture::new();
    assert!(program.query("main").capture(&output).holds().unwrap());
    output.take()
}

macro_rules! examples {
    ($($name:ident = $path:literal,)*) => {$(
        #[test]
        fn $name() {
            demolog::demo! { mod compiled = $path; }
            let expected = include_str!(concat!(stringify!($name), ".txt"));
            let interpreted = Program::owning(Store::new(&source(include_str!(concat!("../../", $path)))));
            assert_eq!(output(&interpreted), expected);
            assert_eq!(output(&compiled::Program::new()), expected);
        }
    )*};
}

examples! {
    generative_clauses = "examples/generative_clauses.pl",
    composition = "examples/composition.pl",
    assimilation = "examples/assimilation.pl",
    wise_men = "examples/wise_men.pl",
    quote_log = "examples/quote_log.pl",
    reflective_ghc = "examples/reflective_ghc.pl",
}

#[test]
fn a_ghc_program_that_does_not_reflect_loses_its_interpreter() {
    let source =
        source(&include_str!("../../examples/reflective_ghc.pl").replace(":- entry(main).", ""));
    let residual =
        specialize(&source, &Options { standalone: true, ..Options::default() }).residual;
    let clauses = residual.predicates.values().flatten();
    let listing: String =
        clauses.map(|clause| format!("{} :- {}.\n", clause.head, clause.body)).collect();
    assert!(listing.contains(" mod "), "the sieve is not in\n{listing}");

    for left in ["$var", "$module", "member_", "match", "instance", "reflect"] {
        assert!(!listing.contains(left), "`{left}` is left in\n{listing}");
    }
}

#[test]
fn a_program_may_take_the_names_that_a_library_has_or_uses() {
    let text = r":- use_module(library(assimilation)).
        select(_, _, _) :- throw(captured).
        program_clauses(mine, mine).
        main :- program_clauses(P, _), assimilate(\ [(q :- p), q], p, New), length(New, N), print(P-N).";
    assert_eq!(output(&Program::owning(Store::new(&source(text)))), "mine-2");
}
