//! The runner's flags.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Arg, ArgAction, ArgMatches, Command, ValueHint, value_parser};

use crate::api::{Limits, Table};

/// The kinds of question.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Task {
    /// For which values does a goal hold?
    Run,
    /// What is missing for it to hold?
    Explain,
    /// What program fits the examples?
    Learn,
}

/// How to print a proof. JSON is asked for as it is for answers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ProofFormat {
    /// In the form that the answers have.
    AsAnswers,
    /// As a Graphviz graph.
    Dot,
}

impl Task {
    /// The subcommand, with its flags.
    pub fn command(self) -> Command {
        let (name, about) = match self {
            Task::Run => ("run", "Answer a query at once, on the interpreter"),
            Task::Explain => {
                ("explain", "Print the minimal sets of assumptions that make a goal hold")
            }
            Task::Learn => ("learn", "Print a smallest program that fits the examples"),
        };
        Command::new(name).about(about).args(self.arguments())
    }

    /// The flags, for a clap command.
    pub fn arguments(self) -> Vec<Arg> {
        let [query, limit, fair, json, steps, memory, timeout] = Options::arguments();
        let proof = Arg::new("proof").long("proof").value_name("FORMAT").num_args(0..=1);
        let proof = proof.value_parser(["text", "json", "dot"]).default_missing_value("text");
        let proof = proof.help("Print each answer's proof tree");
        let size = Arg::new("max-size").long("max-size").value_name("N");
        let size = size.value_parser(value_parser!(usize));
        let depth = Arg::new("max-depth").long("max-depth").value_name("N");
        let depth = depth.value_parser(value_parser!(usize));
        let switch = |name, help| Arg::new(name).long(name).action(ArgAction::SetTrue).help(help);
        let why_not = switch("why-not", "If the goal fails, show how far each clause gets");
        let own = match self {
            Task::Run => vec![query, limit, fair, json, proof, why_not],
            Task::Explain => vec![
                query.required(true),
                size.help("Assume at most N facts"),
                switch("cheapest", "Print the cheapest sets first, each with its cost"),
                switch("per-answer", "Print the minimal sets for each binding of the goal"),
                limit,
                json,
                proof,
                why_not,
            ],
            Task::Learn => vec![
                size.help("Try programs of at most N clauses [default: 6]"),
                depth.help("Let an example nest N calls of learned clauses [default: 100]"),
            ],
        };
        own.into_iter()
            .chain(Options::load_arguments())
            .chain([steps, memory, timeout, Options::argv_argument()])
            .collect()
    }
}

/// What to ask, and how.
#[derive(Clone, Debug)]
pub struct Options {
    /// The kind of question.
    pub task: Task,
    /// The most assumptions in an explanation, or clauses in a learned program.
    pub max_size: Option<usize>,
    /// The most calls of learned clauses that an example may nest.
    pub max_depth: Option<usize>,
    /// Whether and how to print proofs.
    pub proof: Option<ProofFormat>,
    /// Whether to show why the goal fails, if it does.
    pub why_not: bool,
    /// Whether explanations come in order of cost.
    pub cheapest: bool,
    /// Whether each binding of the goal has explanations of its own.
    pub per_answer: bool,
    /// The goal.
    pub query: Option<String>,
    /// The most answers to print.
    pub limit: usize,
    /// Files of clauses or rows to add.
    pub load: Vec<Table>,
    /// Whether warnings about those files are errors.
    pub is_strict: bool,
    /// What the program finds in the `argv` flag.
    pub arguments: Vec<String>,
    /// Whether to search completely, and not depth-first.
    pub fair: bool,
    /// Whether to print JSON Lines.
    pub json: bool,
    /// What the query may spend.
    pub limits: Limits,
}

impl Options {
    /// The flags that limit a query.
    pub fn limit_arguments() -> [Arg; 3] {
        let [.., steps, memory, timeout] = Options::arguments();
        [steps, memory, timeout]
    }

    /// The words after `--`.
    pub fn argv_argument() -> Arg {
        let words = Arg::new("arguments").value_name("ARG").action(ArgAction::Append).last(true);
        words.help("The `argv` flag, in the swi dialect")
    }

    /// The flags that add clauses at run time.
    pub fn load_arguments() -> [Arg; 4] {
        [
            option(
                "load",
                "FILE",
                "Add this file's clauses, or a CSV, TSV or JSON Lines file's rows, at run time",
            )
            .action(ArgAction::Append)
            .value_hint(ValueHint::FilePath)
            .value_parser(value_parser!(PathBuf)),
            option(
                "as",
                "NAME",
                "The predicate for the rows of the --load before it [default: the file's name]",
            )
            .action(ArgAction::Append)
            .requires("load"),
            switch("no-header", "Take the first row of each table for a fact"),
            switch(
                "strict",
                "Treat warnings as errors, and refuse clauses that nothing declares or calls",
            ),
        ]
    }

    /// The files that those flags name.
    pub fn files_to_load(matches: &ArgMatches) -> Vec<Table> {
        let positions = |name| {
            matches
                .try_contains_id(name)
                .ok()
                .and_then(|_| matches.indices_of(name))
                .into_iter()
                .flatten()
        };
        let mut tables: Vec<Table> =
            all_given::<PathBuf>(matches, "load").iter().map(Table::new).collect();
        for (name, position) in all_given::<String>(matches, "as").iter().zip(positions("as")) {
            let own = positions("load").filter(|&load| load < position).count().saturating_sub(1);
            tables[own] = tables[own].clone().predicate(name);
        }
        let has_header = given(matches, "no-header") != Some(true);
        tables
            .into_iter()
            .map(|table| if has_header { table } else { table.without_header() })
            .collect()
    }

    fn arguments() -> [Arg; 7] {
        [
            option("query", "GOAL", "The goal to answer").short('q').allow_hyphen_values(true),
            option("limit", "N", "Stop after this many answers")
                .value_parser(value_parser!(u64).range(1..)),
            switch("fair", "Search so that every answer is found in the end"),
            switch("json", "Print each answer as a line of JSON"),
            option("max-steps", "N", "Give up after this many calls")
                .value_parser(value_parser!(u64)),
            option(
                "max-memory",
                "SIZE",
                "Give up at this many bytes, as in 64M or 2G [default: 1G]",
            )
            .value_parser(size),
            option("timeout", "TIME", "Give up after this many seconds, or as in 500ms or 2m")
                .value_parser(duration),
        ]
    }

    /// What a command with the task's flags was given.
    pub fn from_matches(task: Task, matches: &ArgMatches) -> Options {
        let proof: Option<String> = given(matches, "proof");
        let format =
            |name: &str| if name == "dot" { ProofFormat::Dot } else { ProofFormat::AsAnswers };
        Options {
            task,
            max_size: given(matches, "max-size"),
            max_depth: given(matches, "max-depth"),
            proof: proof.as_deref().map(format),
            why_not: given(matches, "why-not") == Some(true),
            cheapest: given(matches, "cheapest") == Some(true),
            per_answer: given(matches, "per-answer") == Some(true),
            query: given(matches, "query"),
            limit: given::<u64>(matches, "limit")
                .and_then(|limit| limit.try_into().ok())
                .unwrap_or(usize::MAX),
            load: Options::files_to_load(matches),
            is_strict: given(matches, "strict") == Some(true),
            arguments: all_given(matches, "arguments"),
            fair: given(matches, "fair") == Some(true),
            json: given(matches, "json") == Some(true) || proof.as_deref() == Some("json"),
            limits: Limits {
                steps: matches.get_one("max-steps").copied(),
                memory: matches.get_one("max-memory").copied().unwrap_or(Limits::default().memory),
                timeout: matches.get_one("timeout").copied(),
                native_stack: super::STACK / 4,
            },
        }
    }
}

fn option(name: &'static str, value: &'static str, help: &'static str) -> Arg {
    Arg::new(name).long(name).value_name(value).help(help)
}

fn switch(name: &'static str, help: &'static str) -> Arg {
    Arg::new(name).long(name).action(ArgAction::SetTrue).help(help)
}

/// The value of a flag that only some tasks have.
fn given<T: Clone + Send + Sync + 'static>(matches: &ArgMatches, name: &str) -> Option<T> {
    matches.try_get_one(name).ok().flatten().cloned()
}

fn all_given<T: Clone + Send + Sync + 'static>(matches: &ArgMatches, name: &str) -> Vec<T> {
    matches.try_get_many(name).into_iter().flatten().flatten().cloned().collect()
}

/// A number that is not negative, and the unit after it in lower case.
fn quantity(text: &str) -> Option<(f64, String)> {
    let number = text.trim_end_matches(char::is_alphabetic);
    let value = number.trim().parse().ok().filter(|value: &f64| *value >= 0.0)?;
    Some((value, text[number.len()..].to_lowercase()))
}

fn size(text: &str) -> Result<usize, &'static str> {
    let bytes = quantity(text).and_then(|(value, unit)| {
        let prefix = unit.trim_end_matches('b').trim_end_matches('i');
        let power = ["", "k", "m", "g", "t"].iter().position(|known| *known == prefix)?;
        Some((value * 1024f64.powi(power as i32)) as usize)
    });
    bytes.ok_or("expected a number of bytes, as in 65536, 64K, 64M or 2G")
}

fn duration(text: &str) -> Result<Duration, &'static str> {
    let duration = quantity(text).and_then(|(value, unit)| {
        let units =
            [("ms", 0.001), ("", 1.0), ("s", 1.0), ("m", 60.0), ("min", 60.0), ("h", 3600.0)];
        let (_, seconds) = units.into_iter().find(|(known, _)| *known == unit)?;
        Duration::try_from_secs_f64(value * seconds).ok()
    });
    duration.ok_or("expected a time, as in 10, 0.5, 500ms, 2m or 1h")
}
