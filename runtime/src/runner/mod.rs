//! The command line that `demolog run` and every built executable share.

mod options;
mod reasoning;
mod report;

use std::io::{self, BufWriter, IsTerminal};
use std::process::ExitCode;
use std::sync::{Arc, Mutex, PoisonError};

pub use options::{Options, Task};
pub use report::{render, report, report_diagnostics, report_encoding, report_error, report_fault};

use self::options::ProofFormat;
use crate::api::{Answer, Error, Program, Table, brief};
use crate::builtins::AT_HALT;
use crate::host::Console;
use crate::interpreter::{Image, Store};
use crate::source::{Diagnostic, Loader, Severity, written_directive};
use crate::term::Term;

/// The exit status after an error.
pub const FAILURE: u8 = 2;

/// The size of the stack on which queries run.
const STACK: usize = 16 << 20;

/// The whole of a built executable.
pub fn main(library: &Image, image: &Image) -> ExitCode {
    let command = clap::Command::new("program").about("A logic program, compiled by demolog");
    let command = command.args(Task::Run.arguments()).args_conflicts_with_subcommands(true);
    let store = Store::from_images(library, image);
    // A script takes its arguments as they come.
    let is_script = store.syntax.is_swi();
    let command = command.mut_arg("arguments", |arguments| {
        arguments.last(!is_script).trailing_var_arg(is_script).allow_hyphen_values(is_script)
    });
    let matches =
        command.subcommands([Task::Explain, Task::Learn].map(Task::command)).get_matches();
    let options = match matches.subcommand() {
        Some(("explain", matches)) => Options::from_matches(Task::Explain, matches),
        Some((_, matches)) => Options::from_matches(Task::Learn, matches),
        None => Options::from_matches(Task::Run, &matches),
    };
    run(store, &options)
}

/// Loads the tails, runs the directives, and prints the answers to the query.
pub fn run(store: Store, options: &Options) -> ExitCode {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK);
        match thread.spawn_scoped(scope, || run_here(store, options)) {
            Ok(running) => running.join().unwrap_or(FAILURE.into()),
            Err(error) => {
                report_error(&failure(format!("cannot start a thread: {error}")));
                FAILURE.into()
            }
        }
    })
}

fn run_here(mut store: Store, options: &Options) -> ExitCode {
    if store.syntax.is_swi() {
        store.set_arguments(&options.arguments);
    }
    store.contract.is_strict |= options.is_strict;
    let mut program = Program::owning(store);
    let startup = &program.take_startup();
    let out: Console = match io::stdout() {
        terminal if terminal.is_terminal() => Arc::new(Mutex::new(terminal)),
        pipe => Arc::new(Mutex::new(BufWriter::new(pipe))),
    };
    // Nothing else may stand among JSON lines, in a graph or in a learned program.
    let is_data =
        options.json || options.proof == Some(ProofFormat::Dot) || options.task == Task::Learn;
    let console = if is_data { Arc::new(Mutex::new(io::stderr())) } else { out.clone() };
    program.allow_files(true);
    program.set_limits(options.limits);
    program.set_console(console);
    let outcome = prepare(&mut program, startup, options)
        .and_then(|()| answer(&program, startup, options, &out));
    let hooks = program.store().globals.get(AT_HALT).cloned();
    let outcome = match (outcome, hooks) {
        (Err(halted @ Error::Halted(_)), _) => Err(halted),
        (outcome, Some(hooks)) => program.run_directive(&hooks).and(outcome),
        (outcome, None) => outcome,
    };
    let status = match print(&out, "").and(outcome) {
        Ok(found) => u8::from(!found),
        Err(Error::Halted(status)) => status as u8,
        Err(error) => {
            report_fault(&error, &program);
            FAILURE
        }
    };
    // The process is ending, and freeing a large program takes time.
    std::mem::forget(program);
    ExitCode::from(status)
}

fn prepare(program: &mut Program, startup: &[Term], options: &Options) -> Result<(), Error> {
    // The tails come first, so that `:- initialization(main).` sees them.
    let mut goals = startup.to_vec();
    for file in &options.load {
        let fill = reader(file, program)?;
        if program.store().contract.is_strict {
            program.admit(&fill)?;
        }
        goals.extend(program.read_tail(|loader| {
            fill(loader);
            report_encoding(loader.texts());
        })?);
    }
    run_directives(program, &goals)
}

/// Hands a loader the contents of a file.
type Reader = Box<dyn Fn(&mut Loader<'_>)>;

fn reader(file: &Table, program: &Program) -> Result<Reader, Error> {
    let path = file.path().to_owned();
    Ok(match file.is_table() {
        true => Box::new(file.read(program.store())?),
        false => Box::new(move |loader| loader.file(&path)),
    })
}

/// Prints what is wrong or doubtful in files that the program is to load, and tells whether it would
/// take them. Nothing runs.
pub fn check_tails(store: Store, files: &[Table]) -> bool {
    let mut program = Program::owning(store);
    program.allow_files(true);
    let check = |file| {
        let fill = reader(file, &program)?;
        let loaded = program.review(&fill, true);
        report_diagnostics(&loaded.diagnostics, &loaded.texts);
        Ok(!loaded.has_errors() && program.read_tail(fill).is_ok())
    };
    files.iter().map(check).all(|outcome| outcome.inspect_err(report_error).unwrap_or(false))
}

/// Runs each goal once. One that fails gets a warning. So does one that raises an exception in the
/// `swi` dialect, unless it is the main goal.
pub fn run_directives(program: &mut Program, goals: &[Term]) -> Result<(), Error> {
    for goal in goals {
        let fault = match program.run_directive(goal) {
            Err(fault @ (Error::DirectiveFailed(_) | Error::Exception(_))) => fault,
            outcome => {
                outcome?;
                continue;
            }
        };

        let (written, place) = written_directive(goal);
        let place = place.map_or(String::new(), |(file, line)| format!(" at {file}:{line}"));
        let mut diagnostic = report::explained(&fault, program);
        let origin = format!("this comes from the directive `{}`{place}", directive_text(written));
        diagnostic.help =
            Some(diagnostic.help.into_iter().chain([origin]).collect::<Vec<_>>().join("\n"));

        let is_main = matches!(written.functor(), Some(("$main", _)));
        if matches!(fault, Error::Exception(_)) && (is_main || !program.store().syntax.is_swi()) {
            return Err(Error::in_texts(diagnostic, Vec::new()));
        }
        program.flush_console();
        report(&Diagnostic { severity: Severity::Warning, ..diagnostic }, &[]);
    }
    Ok(())
}

fn directive_text(goal: &Term) -> String {
    match goal.functor() {
        Some(("$main", [main])) => format!(":- initialization({}, main)", brief(main)),
        _ => format!(":- {}", brief(goal)),
    }
}

/// Prints the answers, and tells whether there were any.
fn answer(
    program: &Program,
    startup: &[Term],
    options: &Options,
    out: &Console,
) -> Result<bool, Error> {
    if options.task == Task::Learn {
        return reasoning::learn(program, options, out);
    }
    let Some(goal) = &options.query else {
        let has_run = !startup.is_empty() || !options.load.is_empty();
        return if has_run {
            Ok(true)
        } else {
            Err(failure("there is nothing to run: give a goal with -q"))
        };
    };

    let found = match options.task {
        Task::Explain => reasoning::explain(program, goal, options, out)?,
        _ if options.proof.is_some() => reasoning::prove(program, goal, options, out)?,
        _ => print_answers(program, goal, options, out)?,
    };
    if options.why_not && (!found || options.task == Task::Explain) {
        reasoning::why_not(program, goal, options, out)?;
    }
    Ok(found)
}

fn print_answers(
    program: &Program,
    goal: &str,
    options: &Options,
    out: &Console,
) -> Result<bool, Error> {
    let answers = program.query(goal);
    let answers = if options.fair { answers.fair() } else { answers };
    let line =
        |answer: Answer| if options.json { answer.to_json() + "\n" } else { format!("{answer}\n") };
    print_all(answers.on_fresh_lines().map(|answer| answer.map(line)), options, out)
}

/// Prints each text as it comes, and tells whether there were any.
fn print_all(
    texts: impl Iterator<Item = Result<String, Error>>,
    options: &Options,
    out: &Console,
) -> Result<bool, Error> {
    let mut found = false;
    for text in texts.take(options.limit) {
        print(out, &text?)?;
        found = true;
    }
    if !found && !options.json && options.proof != Some(ProofFormat::Dot) {
        print(out, "false\n")?;
    }
    Ok(found)
}

fn failure(message: impl Into<String>) -> Error {
    Error::in_texts(Diagnostic::error(message, None), Vec::new())
}

/// Writes and flushes. A closed pipe ends the program quietly.
fn print(out: &Console, text: &str) -> Result<(), Error> {
    let mut out = out.lock().unwrap_or_else(PoisonError::into_inner);
    out.write_all(text.as_bytes()).and_then(|()| out.flush()).map_err(|error| match error.kind() {
        io::ErrorKind::BrokenPipe => Error::Halted(0),
        _ => failure(format!("cannot write the answers: {error}")),
    })
}
