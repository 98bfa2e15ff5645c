//! The `demolog` command.

mod allocator;
mod arguments;
mod process;
mod progress;
mod repl;
mod runtime_package;
mod test;
mod toolchain;

use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, bail};
use clap::ArgMatches;
use demolog_runtime::database::Packed;
use demolog_runtime::interpreter::Store;
use demolog_runtime::runner::{self, FAILURE, Task, report, report_diagnostics};
use demolog_runtime::source::Query;

use crate::build_script::write_whole;
use crate::pipeline::{self, Diagnostic, Dialect, Loaded, Loader, Options};
use crate::residual::Residual;
use crate::specialize::Specialized;
use progress::with_progress;

/// In bytes of text, with the libraries.
const SMALL_SOURCE: usize = 1 << 18;

/// Runs the command that the process's arguments spell.
pub fn main() -> ExitCode {
    let matches = arguments::command().get_matches();
    let (name, matches) = matches.subcommand().expect("a subcommand is required");
    let outcome = match name {
        "run" => run(Task::Run, matches),
        "explain" => run(Task::Explain, matches),
        "learn" => run(Task::Learn, matches),
        "repl" => repl::run(&files(matches), dialect(matches)),
        "test" => test::run(matches),
        "check" => check(matches),
        "specialize" => specialize(matches),
        "compile" => compile(matches),
        "build" => build(matches),
        "completions" => completions(matches),
        _ => unreachable!("clap knows no other subcommand"),
    };
    outcome.unwrap_or_else(|error| {
        if error.is::<process::Interrupted>() {
            return process::INTERRUPTED.into();
        }
        if !error.is::<Reported>() {
            report(&Diagnostic::error(format!("{error:#}"), None), &[]);
        }
        FAILURE.into()
    })
}

/// The source has errors, which have been printed.
#[derive(Debug)]
struct Reported;

impl std::fmt::Display for Reported {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("the source has errors")
    }
}

fn files(matches: &ArgMatches) -> Vec<PathBuf> {
    matches.get_many("files").into_iter().flatten().cloned().collect()
}

fn dialect(matches: &ArgMatches) -> Dialect {
    matches.get_one("dialect").copied().unwrap_or_default()
}

fn loader(files: &[PathBuf], dialect: Dialect) -> Loader<'static> {
    // Another core can read and pack the standard library meanwhile. Failing that, its first use does.
    allocator::prepare();
    _ = std::thread::Builder::new().spawn(|| {
        allocator::prepare();
        Packed::standard()
    });

    let mut loader = demolog_runtime::builtins::loader();
    loader.set_dialect(dialect);
    files.iter().for_each(|file| loader.file(file));
    loader
}

/// A loader that has read the command's files.
fn loader_for(matches: &ArgMatches) -> Loader<'static> {
    let mut loader = loader(&files(matches), dialect(matches));
    loader.set_strict(matches.get_flag("strict"));
    loader
}

/// Checks what `loader` has read, and prints the errors and the urgent warnings, or all of them.
fn checked(loader: Loader<'_>, warn: bool) -> Result<Loaded> {
    let mut loaded = pipeline::check(loader);
    loaded.diagnostics.retain(|diagnostic| warn || diagnostic.is_error() || diagnostic.is_urgent);
    report_diagnostics(&loaded.diagnostics, &loaded.texts);
    if loaded.has_errors() { bail!(Reported) } else { Ok(loaded) }
}

/// The checked source, with the entries of the command line.
fn source(matches: &ArgMatches) -> Result<Loaded> {
    let mut loader = loader_for(matches);
    matches.get_many::<String>("entry").into_iter().flatten().for_each(|entry| loader.entry(entry));
    if matches.try_get_one("proof").is_ok_and(|wanted| wanted == Some(&true)) {
        loader.library("proof").map_err(anyhow::Error::msg)?;
    }
    checked(loader, true)
}

/// The clauses to compile. It is said if a budget ran out.
fn residual(loaded: &Loaded, matches: &ArgMatches) -> Residual {
    let options = Options { specialize: !matches.get_flag("no-specialize") };
    let (residual, warnings) =
        with_progress("Specializing", || pipeline::residual(&loaded.source, options));
    report_diagnostics(&warnings, &loaded.texts);
    residual
}

/// Prints to standard output. A closed pipe is no error.
fn print(text: &str) -> Result<ExitCode> {
    match io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => bail!("cannot write: {error}"),
        _ => Ok(ExitCode::SUCCESS),
    }
}

/// The output file, unless writing it would destroy a source.
fn output<'m>(matches: &'m ArgMatches, loaded: &Loaded) -> Result<Option<&'m Path>> {
    let Some(output) = matches.get_one::<PathBuf>("output") else { return Ok(None) };
    let mut sources =
        loaded.texts.iter().filter_map(|text| text.path.as_ref()?.canonicalize().ok());
    if output.canonicalize().is_ok_and(|output| sources.any(|source| source == output)) {
        bail!("the output {} is one of the source files", output.display());
    }
    Ok(Some(output))
}

fn deliver(text: &str, output: Option<&Path>) -> Result<ExitCode> {
    let Some(output) = output else { return print(text) };
    write_whole(output, text).with_context(|| format!("cannot write {}", output.display()))?;
    Ok(ExitCode::SUCCESS)
}

fn run(task: Task, matches: &ArgMatches) -> Result<ExitCode> {
    let options = runner::Options::from_matches(task, matches);
    let mut loader = loader_for(matches);
    let libraries = [
        ("abduction", task == Task::Explain),
        ("induction", task == Task::Learn),
        ("proof", options.proof.is_some() || options.why_not),
    ];
    for (library, _) in libraries.into_iter().filter(|(_, is_needed)| *is_needed) {
        loader.library(library).map_err(anyhow::Error::msg)?;
    }
    let query = options.query.as_ref().and_then(|goal| Query::read(goal, loader.syntax_mut()).ok());
    if query.is_some_and(|query| query.modules.contains(&"user".into())) {
        loader.name_user_module();
    }
    // A built executable prints no warnings of its source either.
    let loaded = checked(loader, false)?;
    let store = Store::new(&loaded.source);
    // Freeing a source takes time, and only a large one holds memory that the query may need.
    if loaded.texts.iter().map(|text| text.content.len()).sum::<usize>() < SMALL_SOURCE {
        std::mem::forget(loaded);
    } else {
        drop(loaded);
    }
    Ok(runner::run(store, &options))
}

fn check(matches: &ArgMatches) -> Result<ExitCode> {
    let loaded = source(matches)?;
    report_diagnostics(&crate::check::strays::check(&loaded), &loaded.texts);
    let tails = runner::Options::files_to_load(matches);
    if !tails.is_empty() && !runner::check_tails(Store::new(&loaded.source), &tails) {
        bail!(Reported);
    }
    if matches.get_flag("analysis") {
        return print(&pipeline::analysis_report(&loaded.source));
    }
    Ok(ExitCode::SUCCESS)
}

fn specialize(matches: &ArgMatches) -> Result<ExitCode> {
    let loaded = source(matches)?;
    let output = output(matches, &loaded)?;
    let options = crate::specialize::Options { standalone: true, ..Default::default() };
    let Specialized { residual, report } = crate::specialize::specialize(&loaded.source, &options);
    report_diagnostics(&report.warnings(), &loaded.texts);
    let text = if matches.get_flag("dot") {
        report.dot()
    } else if matches.get_flag("why") {
        format!("{}\n{}", residual.listing(&loaded.source), report.why(&loaded.texts))
    } else {
        residual.listing(&loaded.source)
    };
    deliver(&text, output)
}

fn compile(matches: &ArgMatches) -> Result<ExitCode> {
    let loaded = source(matches)?;
    let output = output(matches, &loaded)?;
    let residual = residual(&loaded, matches);
    let generate = || pipeline::file_text(pipeline::rust_of(&loaded, &residual));
    deliver(&with_progress("Generating Rust", generate), output)
}

fn build(matches: &ArgMatches) -> Result<ExitCode> {
    let loaded = source(matches)?;
    let output = output(matches, &loaded)?.context("-o is required")?;
    if output.metadata().is_ok_and(|metadata| !metadata.is_file()) {
        bail!("cannot write {}: it is not a regular file", output.display());
    }
    let residual = residual(&loaded, matches);
    toolchain::build(&loaded.source, &residual, output).map(|()| ExitCode::SUCCESS)
}

fn completions(matches: &ArgMatches) -> Result<ExitCode> {
    let shell: clap_complete::Shell = *matches.get_one("shell").context("a shell is required")?;
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut arguments::command(), "demolog", &mut script);
    print(&String::from_utf8_lossy(&script))
}
