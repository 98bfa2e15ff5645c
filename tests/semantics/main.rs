//! Semantic tests: Prolog text with its expected answers, run on every engine.
//!
//! In each `.pl` file here, a run of `%=` lines is the transcript of one query: its output, its
//! answers, and `false` or an error. The query is the `%?` line above, or else the head of the
//! clause above, so that the goals under test are compiled. `DEMOLOG_BLESS=1` rewrites the
//! transcripts from the interpreter's.

#[path = "../support/batch.rs"]
mod batch;
mod narrow;
mod transcript;

use std::path::{Path, PathBuf};

use demolog::Program;
use demolog_compiler::{pipeline, specialize};
use demolog_runtime::interpreter::Store;
use demolog_runtime::source::{Loader, Source, Text};
use demolog_runtime::syntax::{Reader, WriteOptions};

use transcript::transcript;

macro_rules! suites {
    ($($name:ident = $path:literal,)*) => {
        #[test]
        fn under_narrow_entries() {
            narrow::check(&[$(Suite::read($path)),*]);
        }

        $(mod $name {
            demolog::demo! {
                // Some cases call what is undefined.
                #[allow(deprecated)]
                pub mod specialized = $path;
                #[allow(deprecated)]
                #[demolog(no_specialize)]
                pub mod plain = $path;
            }

            #[test]
            fn interpreted() {
                let suite = super::Suite::read($path);
                let program = super::interpreted(&suite.source);
                match std::env::var_os("DEMOLOG_BLESS") {
                    Some(_) => suite.bless(&program),
                    None => suite.check(&program),
                }
            }

            #[test]
            fn residual_interpreted() {
                let suite = super::Suite::read($path);
                suite.check(&super::interpreted(&super::residual(&suite.source)));
            }

            #[test]
            fn compiled() {
                super::Suite::read($path).check(&plain::Program::new());
            }

            #[test]
            fn specialized_and_compiled() {
                super::Suite::read($path).check(&specialized::Program::new());
            }
        })*
    };
}

suites! {
    big = "tests/semantics/big.pl",
    builtins = "tests/semantics/builtins.pl",
    constraints = "tests/semantics/constraints.pl",
    control = "tests/semantics/control.pl",
    demo_control = "tests/semantics/demo_control.pl",
    facts = "tests/semantics/facts.pl",
    integers = "tests/semantics/integers.pl",
    known = "tests/semantics/known.pl",
    modules = "tests/semantics/modules.pl",
    swi = "tests/semantics/swi.pl",
    names = "tests/semantics/names.pl",
    shortcuts = "tests/semantics/shortcuts.pl",
    presumed = "tests/semantics/presumed.pl",
    joins = "tests/semantics/joins.pl",
    tabling = "tests/semantics/tabling.pl",
    demo_tables = "tests/semantics/demo_tables.pl",
    unknown = "tests/semantics/unknown.pl",
    waking = "tests/semantics/waking.pl",
}

struct Suite {
    path: PathBuf,
    source: Source,
    cases: Vec<Case>,
}

struct Case {
    /// The text between the previous transcript and this one.
    preamble: String,
    query: String,
    expected: Vec<String>,
}

impl Suite {
    fn read(path: &str) -> Suite {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(path);
        let mut loader = demolog_runtime::builtins::loader();
        loader.file(&path);
        let source = checked(loader);
        let mut cases: Vec<Case> = Vec::new();
        let mut preamble = String::new();
        for line in std::fs::read_to_string(&path).unwrap().lines() {
            let Some(expected) = line.strip_prefix("%=") else {
                preamble = preamble + line + "\n";
                continue;
            };
            if !preamble.is_empty() {
                let query = query(&preamble, &source);
                cases.push(Case {
                    preamble: std::mem::take(&mut preamble),
                    query,
                    expected: Vec::new(),
                });
            }
            cases
                .last_mut()
                .unwrap()
                .expected
                .push(expected.strip_prefix(' ').unwrap_or("").to_owned());
        }
        assert!(preamble.is_empty() && !cases.is_empty(), "a suite ends with a transcript");
        Suite { path, source, cases }
    }

    fn check(&self, program: &Program) {
        let mut differences = Vec::new();
        for (Case { query, expected, .. }, eager) in
            self.cases.iter().flat_map(|case| [(case, false), (case, true)])
        {
            let found = transcript(program, query, eager);
            let found: Vec<&str> = found.lines().collect();
            if found != *expected {
                let note = if eager { " (collecting eagerly)" } else { "" };
                differences.push(format!(
                    "?- {query}{note}\n  expected {expected:?}\n  found    {found:?}"
                ));
            }
        }
        assert!(differences.is_empty(), "in {}:\n{}", self.path.display(), differences.join("\n"));
    }

    fn bless(&self, program: &Program) {
        let mut text = String::new();
        for case in &self.cases {
            text += &case.preamble;
            text.extend(
                transcript(program, &case.query, false)
                    .lines()
                    .map(|line| format!("%= {line}").trim_end().to_owned() + "\n"),
            );
        }
        std::fs::write(&self.path, text).unwrap();
    }
}

fn checked(loader: Loader<'_>) -> Source {
    let loaded = pipeline::check(loader);
    let errors = loaded.diagnostics.iter().filter(|diagnostic| diagnostic.is_error());
    assert_eq!(errors.map(|error| error.summary(&loaded.texts)).collect::<Vec<_>>(), [""; 0]);
    loaded.source
}

/// The residual program, printed and read back.
fn residual(source: &Source) -> Source {
    let options = specialize::Options { standalone: true, ..specialize::Options::default() };
    let mut loader = demolog_runtime::builtins::loader();
    *loader.syntax_mut() = source.syntax.clone();
    loader.text(Text::new(
        "residual",
        specialize::specialize(source, &options).residual.listing(source),
    ));
    checked(loader)
}

fn query(preamble: &str, source: &Source) -> String {
    if let Some(query) = preamble.lines().last().and_then(|line| line.strip_prefix("%?")) {
        return query.to_owned();
    }
    let mut reader = Reader::new(preamble);
    let clause = std::iter::from_fn(|| reader.next_term(&source.syntax)).last().unwrap().unwrap();
    let head =
        if let Some((":-", [head, _])) = clause.term.functor() { head } else { &clause.term };
    WriteOptions { names: &clause.names, ..WriteOptions::writeq() }
        .text(head, &source.syntax.operators)
}

fn interpreted(source: &Source) -> Program {
    let mut program = Program::owning(Store::new(source));
    for goal in program.take_startup() {
        program.run_directive(&goal).unwrap();
    }
    program
}
