//! The command line that `demolog run` and every built executable share.

mod options;
mod reasoning;
mod report;

use std::io::{self, BufWriter, IsTerminal};
use std::process::ExitCode;
use std::sync::{Arc, Mutex, PoisonError};

pub use options::{Options, Task};
pub use report::{render, report, report_diagnostics, report_encoding, report_error};

use self::options::ProofFormat;
use crate::api::{Answer, Error, Program, brief};
use crate::host::Console;
use crate::interpreter::{Image, Store};
use crate::source::Diagnostic;
use crate::term::Term;

/// The exit status after an error.
pub const FAILURE: u8 = 2;

/// The size of the stack on which queries run.
const STACK: usize = 16 << 20;

/// The whole of a built executable.
pub fn main(library: &Image, image: &Image) -> ExitCode {
    let command = clap::Command::new("program").about("A logic program, compiled by demolog");
    let command = command.args(Task::Run.arguments()).args_conflicts_with_subcommands(true);
    let matches =
        command.subcommands([Task::Explain, Task::Learn].map(Task::command)).get_matches();
    let options = match matches.subcommand() {
        Some(("explain", matches)) => Options::from_matches(Task::Explain, matches),
        Some((_, matches)) => Options::from_matches(Task::Learn, matches),
        None => Options::from_matches(Task::Run, &matches),
    };
    run(Store::from_images(library, image), &options)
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

fn run_here(store: Store, options: &Options) -> ExitCode {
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
    let outcome = print(&out, "").and(outcome);
    // The process is ending, and freeing a large program takes time.
    std::mem::forget(program);
    ExitCode::from(match outcome {
        Ok(found) => u8::from(!found),
        Err(Error::Halted(status)) => status as u8,
        Err(error) => {
            report_error(&error);
            FAILURE
        }
    })
}

fn prepare(program: &mut Program, startup: &[Term], options: &Options) -> Result<(), Error> {
    // The tails come first, so that `:- initialization(main).` sees them.
    let mut goals = startup.to_vec();
    for path in &options.load {
        goals.extend(program.read_tail(|loader| {
            loader.file(path);
            report_encoding(loader.texts());
        })?);
    }
    run_directives(program, &goals)
}

/// Runs each goal once. One that fails gets a warning.
pub fn run_directives(program: &mut Program, goals: &[Term]) -> Result<(), Error> {
    for goal in goals {
        match program.run_directive(goal) {
            Err(failed @ Error::DirectiveFailed(_)) => {
                report(&Diagnostic::warning(failed.to_string(), None), &[])
            }
            Err(raised @ Error::Exception(_)) => {
                let mut fault = Diagnostic::error(raised.to_string(), None);
                fault.help =
                    Some(format!("this comes from the directive `{}`", directive_text(goal)));
                return Err(Error::in_texts(fault, Vec::new()));
            }
            outcome => outcome?,
        }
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
    if options.task == Task::Explain {
        return reasoning::explain(program, goal, options, out);
    } else if options.proof.is_some() {
        return reasoning::prove(program, goal, options, out);
    }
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
