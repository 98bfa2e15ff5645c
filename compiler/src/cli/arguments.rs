//! The subcommands and their flags.

use std::path::PathBuf;

use clap::{Arg, ArgAction, Command, ValueHint, value_parser};
use demolog_runtime::runner::{Options, Task};
use demolog_runtime::syntax::Dialect;

fn path(name: &'static str, value: &'static str, help: &'static str) -> Arg {
    Arg::new(name)
        .value_name(value)
        .help(help)
        .value_hint(ValueHint::FilePath)
        .value_parser(value_parser!(PathBuf))
}

fn switch(name: &'static str, help: &'static str) -> Arg {
    Arg::new(name).long(name).action(ArgAction::SetTrue).help(help)
}

pub(super) fn command() -> Command {
    let files = path("files", "FILE", "Prolog source files").action(ArgAction::Append);
    let dialect =
        Arg::new("dialect").long("dialect").value_name("NAME").value_parser(Dialect::from_name);
    let dialect = dialect.help("Whose behaviour the program expects: demolog or swi");
    let entry = Arg::new("entry").long("entry").value_name("GOAL").action(ArgAction::Append);
    let entry = entry.help("How the program will be called, as in 'may(+atom, -atom)'");
    let on_files = |task: Task, is_required| {
        let command =
            task.command().args([&files.clone().required(is_required).index(1), &dialect]);
        command.mut_arg("arguments", |after_files| after_files.index(2))
    };
    let [load, name, no_header, strict] = Options::load_arguments();
    let source = [files.clone().required(true), dialect.clone(), entry, strict];
    let output = |value, help| path("output", value, help).short('o').long("output");
    let plain = switch("no-specialize", "Compile the clauses as they are written");
    let subcommands = [
        on_files(Task::Run, false),
        on_files(Task::Explain, true),
        on_files(Task::Learn, true),
        Command::new("repl").about("Answer queries as they are typed").args([&files, &dialect]),
        Command::new("test")
            .about("Run the plunit tests in the files, and in the .plt files beside them")
            .args([&files.clone().required(true).index(1), &dialect])
            .arg(Options::argv_argument().index(2))
            .args(Options::limit_arguments())
            .arg(switch("build", "Compile the program, as `build` does")),
        Command::new("check")
            .about("Report errors and warnings")
            .args(&source)
            .args([load.help("Check this file as one that is loaded at run time"), name, no_header])
            .arg(switch("analysis", "Print each predicate's modes, determinism and effects")),
        Command::new("specialize")
            .about("Print the residual program as Prolog")
            .args(&source)
            .args([
                output("OUT", "Write to this file, not to standard output"),
                switch("why", "Tell why calls were generalized or not unfolded"),
                switch("dot", "Draw the tree of specialized goals, for Graphviz")
                    .conflicts_with("why"),
            ]),
        Command::new("compile")
            .about("Write a Rust module")
            .args(&source)
            .args([output("OUT.rs", "Write to this file, not to standard output"), plain.clone()]),
        Command::new("build")
            .about("Make an executable that takes the flags of `run`")
            .args(&source)
            .args([output("EXE", "The executable").required(true), plain])
            .arg(switch("proof", "Let the executable print proofs")),
        Command::new("completions").about("Print a completion script for a shell").arg(
            Arg::new("shell")
                .value_name("SHELL")
                .required(true)
                .value_parser(value_parser!(clap_complete::Shell)),
        ),
    ];
    Command::new("demolog")
        .version(env!("CARGO_PKG_VERSION"))
        .about("Compile logic programs to Rust, and run them forwards or backwards")
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommands(subcommands)
}
