//! The sixteen example programs of GNU Prolog, read from where they are installed.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::measure::{Repeater, Table, checked, run, seconds_each};
use crate::tools::{Tools, command, project, query, swipl};

const PROGRAMS: [&str; 16] = [
    "boyer",
    "browse",
    "cal",
    "chat_parser",
    "crypt",
    "ham",
    "meta_qsort",
    "poly_10",
    "qsort",
    "queens",
    "queensn",
    "query",
    "reducer",
    "sendmore",
    "tak",
    "zebra",
];
/// SWI-Prolog does not run these correctly.
const NOT_FOR_SWI: [&str; 2] = ["chat_parser", "reducer"];
/// The specializer works these out from their constant input, which would be no measure of DEMO.
const NOT_AS_MODULES: [&str; 3] = ["cal", "crypt", "qsort"];
/// rustc drops much of this one's work, so the chart and the last mean leave it out.
const DISCARDS_RESULTS: &str = "cal";
const INSTALLED: &str = "/usr/share/doc/gprolog-doc/examples/ExamplesPl";
const ENTRY: [&str; 2] = ["--entry", "bench_run(+int, +atom)"];

/// A program's text, without the line that includes its own driver.
pub fn text(name: &str) -> Result<String> {
    let directory =
        std::env::var_os("GPROLOG_EXAMPLES").map_or(PathBuf::from(INSTALLED), PathBuf::from);
    let path = directory.join(name).with_extension("pl");
    let text = std::fs::read_to_string(&path).with_context(|| {
        format!("cannot read {}: install gprolog-doc, or set GPROLOG_EXAMPLES", path.display())
    })?;
    Ok(text.replace(":- include(common).", ""))
}

fn driver() -> Result<String> {
    Ok(std::fs::read_to_string(project("benches/programs/repeat.pl"))?)
}

fn quiet_goal(name: &str, times: u64) -> String {
    format!("bench_run({times}, {})", if name == "query" { "fail" } else { "false" })
}

const LOUD_GOAL: &str = "bench_run(1, true)";

/// gplc's executable, and what it prints.
fn reference(tools: &Tools, name: &str, text: &str) -> Result<(PathBuf, String)> {
    let gplc = tools.gplc(text, name)?;
    let output = run(&mut command(&gplc, [LOUD_GOAL]))?.output;
    Ok((gplc, output))
}

fn checked_build(
    tools: &Tools,
    file: &Path,
    name: &str,
    flags: &[&str],
    output: &str,
) -> Result<PathBuf> {
    let executable = tools.build(file, name, &[&ENTRY, flags].concat())?;
    checked(&mut query(&executable, LOUD_GOAL), &format!("{output}true"))?;
    Ok(executable)
}

pub fn against_peers(tools: &Tools) -> Result<()> {
    let mut table =
        Table::new(&["program", "built, ms", "gplc / built", "swipl / built", "swipl / run"]);
    for name in PROGRAMS.into_iter().filter(|name| tools.wants(name)) {
        let text = text(name)? + &driver()?;
        let file = tools.write(&format!("{name}.pl"), &text)?;
        let (gplc, output) = reference(tools, name, &text)?;
        let built = checked_build(tools, &file, name, &["--no-specialize"], &output)?;
        checked(&mut tools.demolog("run", &file, &["-q", LOUD_GOAL]), &format!("{output}true"))?;
        let with_swi = !NOT_FOR_SWI.contains(&name);
        if with_swi {
            checked(&mut swipl(&file, LOUD_GOAL), &output)?;
        }

        let systems: [Repeater<'_>; 4] = [
            &|times| query(&built, &quiet_goal(name, times)),
            &|times| command(&gplc, [quiet_goal(name, times)]),
            &|times| swipl(&file, &quiet_goal(name, times)),
            &|times| tools.demolog("run", &file, &["-q", &quiet_goal(name, times)]),
        ];
        let times = seconds_each(&systems[..if with_swi { 4 } else { 2 }])?;
        let swi = times.get(2);
        table.row(
            name,
            [
                Some(1e3 * times[0]),
                Some(times[1] / times[0]),
                swi.map(|swi| swi / times[0]),
                swi.map(|swi| swi / times[3]),
            ],
        );
    }
    table.means(1);
    table.rows.pop();
    table.rows.retain(|(name, _)| name != DISCARDS_RESULTS);
    table.means_as(&format!("mean without {DISCARDS_RESULTS}"), 1);
    let bars: Vec<(&str, f64)> =
        table.rows.iter().filter_map(|(name, figures)| Some((&name[..], figures[1]?))).collect();
    let chart = tools.write(
        "speed.svg",
        &crate::chart::bars("Speed of generated code, in multiples of gplc's", &bars),
    )?;
    println!("\nThe chart is {}.", chart.display());
    Ok(())
}

/// What specializing does to programs that have no interpreter in them.
/// How many lines of Rust each clause gives: as the program is timed, and with no flag or entry.
pub fn lines(tools: &Tools) -> Result<()> {
    let mut table = Table::new(&["lines a clause", "with an entry", "with none"]);
    for name in PROGRAMS.into_iter().filter(|name| tools.wants(name)) {
        let file = tools.write(&format!("{name}.pl"), &(text(name)? + &driver()?))?;
        let mut loader = demolog_runtime::builtins::loader();
        loader.file(&file);
        let source = loader.finish().source;
        let own = source.predicates.iter().filter(|(name, _)| !source.imported.contains(*name));
        let clauses: usize = own.map(|(_, predicate)| predicate.clauses.len()).sum();

        let per_clause = |flags: &[&str]| -> Result<f64> {
            let rust = run(&mut tools.demolog("compile", &file, flags))?.output;
            Ok(rust.lines().count() as f64 / clauses as f64)
        };
        table.row(name, [per_clause(&[ENTRY[0], ENTRY[1], "--no-specialize"])?, per_clause(&[])?]);
    }
    table.means(0);
    Ok(())
}

pub fn specialized_and_not(tools: &Tools) -> Result<()> {
    let mut table = Table::new(&["program", "unspecialized / specialized"]);
    for name in PROGRAMS.into_iter().filter(|name| tools.wants(name)) {
        let text = text(name)? + &driver()?;
        let file = tools.write(&format!("{name}.pl"), &text)?;
        let (_, output) = reference(tools, name, &text)?;
        let built = [
            checked_build(tools, &file, &format!("{name}-specialized"), &[], &output)?,
            checked_build(tools, &file, name, &["--no-specialize"], &output)?,
        ];

        let systems = built
            .each_ref()
            .map(|executable| move |times| query(executable, &quiet_goal(name, times)));
        let times = seconds_each(&systems.each_ref().map(|system| system as Repeater<'_>))?;
        table.row(name, [times[1] / times[0]]);
    }
    Ok(())
}

/// What is left of DEMO's cost after specialization, and what the occurs check costs.
pub fn as_object_modules(tools: &Tools) -> Result<()> {
    let mut table = Table::new(&[
        "program",
        "module / direct, no check",
        "module / direct, with check",
        "module with check / without",
    ]);
    for name in
        PROGRAMS.into_iter().filter(|name| tools.wants(name) && !NOT_AS_MODULES.contains(name))
    {
        let (text, driver) = (text(name)?, driver()?);
        let (_, output) = reference(tools, name, &format!("{text}{driver}"))?;
        tools.write(&format!("{name}-clauses.pl"), &text)?;
        let module = format!(
            ":- use_module(library(demo)).\n:- object_module(m, file('{name}-clauses.pl')).\nbenchmark(Show) :- demo1(\\m, benchmark(Show)).\n"
        );
        let build = |variant: &str, check: Option<bool>, text: &str, flags: &[&str]| {
            let flag = check.map_or(String::new(), |check| {
                format!(":- set_prolog_flag(occurs_check, {check}).\n")
            });
            let file =
                tools.write(&format!("{name}-{variant}.pl"), &format!("{flag}{text}{driver}"))?;
            checked_build(tools, &file, &format!("{name}-{variant}"), flags, &output)
        };
        let built = [
            build("direct", None, &text, &["--no-specialize"])?,
            build("module", Some(false), &module, &[])?,
            build("direct-checked", Some(true), &text, &["--no-specialize"])?,
            build("module-checked", None, &module, &[])?,
        ];
        let systems = built
            .each_ref()
            .map(|executable| move |times| query(executable, &quiet_goal(name, times)));
        let times = seconds_each(&systems.each_ref().map(|system| system as Repeater<'_>))?;
        table.row(name, [times[1] / times[0], times[3] / times[2], times[3] / times[1]]);
    }
    table.means(0);
    Ok(())
}
