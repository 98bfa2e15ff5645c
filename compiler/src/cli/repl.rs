//! `demolog repl`: queries as they are typed, on the interpreter.

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use console::Key;
use demolog_runtime::api::{Answer, Cancel, Error, Program, Results};
use demolog_runtime::interpreter::Store;
use demolog_runtime::runner::{report_error, report_fault, run_directives};
use demolog_runtime::syntax::{Dialect, Lexer, Token};
use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{CompletionType, Config, Context, Editor};

const HELP: &str = "\
Type a goal, and end it with a full stop. What it asserts stays.
After an answer: `;` or space for the next, `a` for all, Enter to stop.
Tab completes a predicate's name. Ctrl-C stops a query.
  :reload      read the files again, and forget what was asserted
  :load FILE   add a file, and reload
  trace.       show the calls of the goals that follow, until `notrace.`
  :quit        leave, as do `halt.` and Ctrl-D";

/// Completes the names of predicates.
struct Names(Vec<String>);

impl Completer for Names {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let start =
            line[..cursor].trim_end_matches(|c: char| c.is_alphanumeric() || c == '_').len();
        Ok((
            start,
            self.0.iter().filter(|name| name.starts_with(&line[start..cursor])).cloned().collect(),
        ))
    }
}

impl rustyline::Helper for Names {}
impl rustyline::highlight::Highlighter for Names {}
impl rustyline::validate::Validator for Names {}
impl rustyline::hint::Hinter for Names {
    type Hint = String;
}

struct Session {
    files: Vec<PathBuf>,
    dialect: Dialect,
    is_tracing: bool,
    program: Program,
    editor: Editor<Names, DefaultHistory>,
    interrupt: Cancel,
}

pub(super) fn run(files: &[PathBuf], dialect: Dialect) -> Result<ExitCode> {
    let editor =
        Editor::with_config(Config::builder().completion_type(CompletionType::List).build())?;
    let mut session = Session {
        files: files.to_vec(),
        dialect,
        is_tracing: false,
        program: load(files, dialect)?,
        editor,
        interrupt: Cancel::new(),
    };
    let interrupt = session.interrupt.clone();
    ctrlc::set_handler(move || interrupt.cancel())?;
    let history = std::env::home_dir()
        .map(|home| home.join(".demolog_history"))
        .filter(|_| io::stdin().is_terminal());
    if let Some(history) = &history {
        // There is none the first time.
        _ = session.editor.load_history(history);
        println!("demolog {}. Type :help for help.", env!("CARGO_PKG_VERSION"));
    }
    let status = session.converse();
    if let Some(history) = &history {
        // A home that cannot be written is no reason to fail.
        _ = session.editor.save_history(history);
    }
    status
}

fn load(files: &[PathBuf], dialect: Dialect) -> Result<Program> {
    let mut loader = super::loader(files, dialect);
    if loader.syntax_mut().quotes {
        loader.name_user_module();
    }
    let mut program = Program::owning(Store::new(&super::checked(loader, true)?.source));
    program.allow_files(true);
    let startup = program.take_startup();
    run_directives(&mut program, &startup).unwrap_or_else(|error| report_error(&error));
    Ok(program)
}

impl Session {
    fn converse(&mut self) -> Result<ExitCode> {
        while let Some(input) = self.read()? {
            let outcome = match input.trim().split_once(' ').unwrap_or((input.trim(), "")) {
                ("", _) => Ok(()),
                (":quit" | ":q", _) => break,
                (":reload" | ":r" | "reload." | "make.", _) => self.reload(None),
                (switch @ ("trace." | "notrace."), "") => {
                    self.is_tracing = switch == "trace.";
                    say("true.\n")
                }
                (":load", "") => say("Name the file: `:load FILE`.\n"),
                (":load", file) => self.reload(Some(file.trim().into())),
                (command, _) if command.starts_with(':') => say(&format!("{HELP}\n")),
                _ => self.answer(&input),
            };
            match outcome {
                Err(Error::Halted(status)) => return Ok(ExitCode::from(status as u8)),
                Err(error) => report_fault(&error, &self.program),
                Ok(()) => {}
            }
        }
        Ok(ExitCode::SUCCESS)
    }

    /// A command, or the lines of a goal up to its full stop.
    fn read(&mut self) -> Result<Option<String>> {
        let names =
            self.program.store().predicates().map(|(predicate, _)| predicate.name.to_string());
        let mut names: Vec<_> = names.filter(|name| name.starts_with(char::is_lowercase)).collect();
        names.sort();
        names.dedup();
        self.editor.set_helper(Some(Names(names)));
        let mut input = String::new();
        loop {
            match self.editor.readline(if input.is_empty() { "?- " } else { "|  " }) {
                Ok(line) => input = input + &line + "\n",
                Err(ReadlineError::Interrupted) => return Ok(Some(String::new())),
                Err(ReadlineError::Eof) => return Ok((!input.is_empty()).then_some(input)),
                Err(error) => return Err(error.into()),
            }
            if is_complete(&input) {
                self.editor.add_history_entry(input.trim_end())?;
                return Ok(Some(input));
            }
        }
    }

    fn reload(&mut self, extra: Option<PathBuf>) -> Result<(), Error> {
        let extra = extra.filter(|file| !self.files.contains(file));
        let files: Vec<_> = self.files.iter().cloned().chain(extra).collect();
        let Ok(program) = load(&files, self.dialect) else {
            return say("The program is as it was.\n");
        };
        (self.program, self.files) = (program, files);
        say("Reloaded.\n")
    }

    /// The files that `consult(Files)` or `[File, ...]` names.
    fn consulted(&self, goal: &str) -> Vec<PathBuf> {
        let Ok(read) = self.program.store().syntax.parse(goal) else { return Vec::new() };
        let files = match read.term.functor() {
            Some(("consult", [files])) => files.as_list().unwrap_or_else(|| vec![files]),
            _ => read.term.as_list().unwrap_or_default(),
        };
        files
            .into_iter()
            .filter_map(|file| file.as_atom().or(file.as_string()))
            .map(PathBuf::from)
            .collect()
    }

    fn answer(&mut self, goal: &str) -> Result<(), Error> {
        let goal = without_full_stop(goal);
        let files = self.consulted(goal);
        // What the compiler has read is static, and only a reload can change it.
        if files.iter().any(|file| {
            self.files.iter().any(|own| own.with_extension("") == file.with_extension(""))
        }) {
            return self.reload(None);
        }

        let goal = &match goal.strip_prefix("trace,") {
            Some(rest) => traced(rest),
            None if self.is_tracing => traced(goal),
            None if goal.starts_with('[') && !files.is_empty() => format!("consult({goal})"),
            None => goal.to_owned(),
        };
        self.interrupt.reset();
        self.program
            .commit(|program| program.query(goal).cancel_on(&self.interrupt).on_fresh_lines(), show)
    }
}

fn without_full_stop(input: &str) -> &str {
    let mut lexer = Lexer::new(input);
    let mut tokens =
        std::iter::from_fn(|| lexer.token().ok()).take_while(|next| next.token != Token::End);
    let stop =
        tokens.find(|next| next.token == Token::FullStop).filter(|_| tokens.next().is_none());
    input[..stop.map_or(input.len(), |stop| stop.range.start)].trim()
}

fn traced(goal: &str) -> String {
    format!("'$trace:traced'(({goal}\n))")
}

fn is_complete(input: &str) -> bool {
    let mut lexer = Lexer::new(input);
    let mut tokens = std::iter::repeat_with(|| lexer.token().map(|spanned| spanned.token));
    input.trim().is_empty()
        || input.trim_start().starts_with(':')
        || tokens.find(|token| matches!(token, Ok(Token::FullStop | Token::End) | Err(_)))
            != Some(Ok(Token::End))
}

/// Prints answers for as long as they are wanted. Input that is no terminal wants them all.
fn show(answers: &mut Results<'_, Answer>) -> Result<(), Error> {
    let mut wants_all = !io::stdin().is_terminal() || !io::stdout().is_terminal();
    while let Some(answer) = answers.next().transpose()? {
        say(&answer.to_string())?;
        if answers.is_exhausted() {
            return say(".\n");
        }
        if !wants_all {
            match console::Term::stdout().read_key_raw() {
                Ok(Key::Char(';' | ' ' | 'n') | Key::Tab) => {}
                Ok(Key::Char('a')) => wants_all = true,
                _ => return say(".\n"),
            }
        }
        say(" ;\n")?;
    }
    say("false.\n")
}

fn say(text: &str) -> Result<(), Error> {
    let mut out = io::stdout();
    out.write_all(text.as_bytes()).and_then(|()| out.flush()).map_err(|_| Error::Halted(0))
}
