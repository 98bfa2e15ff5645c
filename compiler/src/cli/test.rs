//! `demolog test`: the units of `library(plunit)`, on the interpreter or compiled.

use std::path::PathBuf;
use std::process::{Command, ExitCode};

use anyhow::{Context, Result};
use clap::ArgMatches;
use demolog_runtime::interpreter::Store;
use demolog_runtime::runner::{self, FAILURE, Task, report_diagnostics};
use demolog_runtime::source::written_directive;
use demolog_runtime::term::{Indicator, Term};

use super::{dialect, files, toolchain};
use crate::pipeline::{self, Loaded, Options};

/// Runs every test, prints the counts, and halts with status 1 if one has failed.
const RUN_TESTS: &str = "$plunit:run_and_halt";

pub(super) fn run(matches: &ArgMatches) -> Result<ExitCode> {
    let loaded = load(matches);
    report_diagnostics(&loaded.diagnostics, &loaded.texts);

    // The tests that could be read still run.
    let status = if matches.get_flag("build") && !loaded.has_errors() {
        build_and_run(&loaded, matches)?
    } else {
        runner::run(Store::new(&loaded.source), &runner::Options::from_matches(Task::Run, matches))
    };
    Ok(if loaded.has_errors() { FAILURE.into() } else { status })
}

fn load(matches: &ArgMatches) -> Loaded {
    let mut loader = demolog_runtime::builtins::loader();
    loader.set_dialect(dialect(matches));
    for file in files(matches) {
        let is_tests = file.extension().is_some_and(|extension| extension == "plt");
        let (tested, tests): (PathBuf, _) = (file.with_extension("pl"), file.with_extension("plt"));
        let tested = if is_tests { tested } else { file };
        if !is_tests || tested.exists() {
            loader.file(&tested);
        }
        if is_tests || tests.exists() {
            loader.tests_for(&tested, &tests);
        }
    }
    loader.demand(Indicator::new(RUN_TESTS, 0));

    let mut loaded = pipeline::check(loader);
    loaded.diagnostics.retain(|diagnostic| diagnostic.is_error() || diagnostic.is_urgent);
    let source = &mut loaded.source;
    // A test may call anything, and the main goal would halt before any has run.
    source.entries.clear();
    source
        .startup
        .retain(|goal| !matches!(written_directive(goal).0.functor(), Some(("$main", [_]))));
    source.startup.push(Term::atom(RUN_TESTS));
    loaded
}

fn build_and_run(loaded: &Loaded, matches: &ArgMatches) -> Result<ExitCode> {
    let directory = tempfile::tempdir().context("cannot make a temporary directory")?;
    let executable = directory.path().join("tests");
    let (residual, _) = pipeline::residual(&loaded.source, Options::default());
    toolchain::build(&loaded.source, &residual, &executable)?;

    let mut command = Command::new(&executable);
    for limit in runner::Options::limit_arguments() {
        for value in matches.get_raw(limit.get_id().as_str()).into_iter().flatten() {
            command.arg(format!("--{}", limit.get_id())).arg(value);
        }
    }
    if let Some(words) = matches.get_raw("arguments") {
        command.arg("--").args(words);
    }
    let status = command.status().context("cannot run the tests")?;
    Ok(status.code().map_or(FAILURE, |code| code as u8).into())
}
