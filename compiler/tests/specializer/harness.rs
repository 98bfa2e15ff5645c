//! Specializes a program, and runs it beside its residual on the interpreter.

use std::path::Path;

use demolog_compiler::specialize::{Options, Report, specialize};
use demolog_runtime::api::{Capture, Error, Program};
use demolog_runtime::interpreter::Store;
use demolog_runtime::source::{Loader, Source, Text};

pub fn repository() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/.."))
}

pub fn load(text: &str) -> Source {
    let mut loader = demolog_runtime::builtins::loader();
    loader.text(Text::new("test.pl", text));
    finish(loader, text)
}

fn finish(loader: Loader, text: &str) -> Source {
    let loaded = loader.finish();
    let errors = loaded.diagnostics.iter().filter(|diagnostic| diagnostic.is_error());
    let errors: Vec<String> = errors.map(|error| error.summary(&loaded.texts)).collect();
    assert!(errors.is_empty(), "{errors:?} in\n{text}");
    loaded.source
}

/// A program, and its residual as it would be printed and as it would be compiled.
pub struct Specialization {
    pub source: Source,
    pub listing: String,
    pub compiled: String,
    pub report: Report,
}

impl Specialization {
    pub fn of(text: &str) -> Specialization {
        Specialization::within(text, &Options::default())
    }

    pub fn within(text: &str, options: &Options) -> Specialization {
        Specialization::new(load(text), options)
    }

    /// One of the programs in `examples/interpreters`.
    pub fn example(name: &str) -> Specialization {
        let mut loader = demolog_runtime::builtins::loader();
        loader.file(&repository().join(format!("examples/interpreters/{name}.pl")));
        Specialization::new(finish(loader, name), &Options::default())
    }

    fn new(source: Source, options: &Options) -> Specialization {
        let printed = specialize(&source, &Options { standalone: true, ..options.clone() });
        let compiled = specialize(&source, options).residual.listing(&source);
        let listing = printed.residual.listing(&source);
        Specialization { source, listing, compiled, report: printed.report }
    }

    /// Checks that the query does the same on the source and on both residuals, and gives that.
    #[track_caller]
    pub fn run(&self, query: &str) -> String {
        let expected =
            transcript(&program(&self.source), query, u64::MAX).expect("no limit is set");
        for residual in [&self.listing, &self.compiled] {
            let found = transcript(&program(&load(residual)), query, u64::MAX);
            assert_eq!(found.as_ref(), Some(&expected), "{query} differs on\n{residual}");
        }
        expected
    }

    /// How many clauses the printed residual has.
    pub fn clauses(&self) -> usize {
        load(&self.listing).predicates.values().map(|predicate| predicate.clauses.len()).sum()
    }

    /// Checks that none of these texts is left in the printed residual.
    #[track_caller]
    pub fn assert_lacks(&self, texts: &[&str]) {
        for text in texts {
            assert!(!self.listing.contains(text), "`{text}` is left in\n{}", self.listing);
        }
    }

    /// Checks that the printed residual has this text, whatever the layout.
    #[track_caller]
    pub fn assert_has(&self, text: &str) {
        let squeeze = |text: &str| text.split_whitespace().collect::<String>();
        assert!(
            squeeze(&self.listing).contains(&squeeze(text)),
            "`{text}` is not in\n{}",
            self.listing
        );
    }
}

fn program(source: &Source) -> Program {
    Program::owning(Store::new(source))
}

/// How many answers of a query are compared.
const MOST_ANSWERS: usize = 40;

/// The output, the answers and the exception of a query, in order. None if it runs out of steps.
pub fn transcript(program: &Program, query: &str, steps: u64) -> Option<String> {
    let output = Capture::new();
    let mut lines = Vec::new();
    for answer in program.query(query).capture(&output).max_steps(steps).take(MOST_ANSWERS) {
        lines.push(match answer {
            Ok(answer) => format!("{}{answer}", output.take()),
            Err(Error::Exception(exception))
                if !exception.term().to_string().contains("resource_error") =>
            {
                format!("{}throws {}", output.take(), exception.term())
            }
            Err(Error::Source(error)) => panic!("{query} is faulty: {error:?}"),
            Err(_) => return None,
        });
    }
    lines.extend(Some(output.take()).filter(|rest| !rest.is_empty()));
    Some(lines.join("\n"))
}
