//! `library(clpfd)`, beside GNU Prolog's solver and SWI-Prolog's on the same models and search; and
//! constraints that are called forwards, beside `is/2`.

use anyhow::Result;

use crate::measure::{Repeater, Table, checked, median, run, seconds_each};
use crate::tools::{Tools, command, project, query, swipl};

const MODELS: [(&str, u32); 6] = [
    ("queens", 16),
    ("sudoku", 1),
    ("magic", 30),
    ("golomb", 8),
    ("cryptogram", 10),
    ("jobshop", 5),
];

/// Solves a model so many times, and throws if the answer ever differs.
fn repeated(times: u64, name: &str, size: u32, answer: &str) -> String {
    format!(r"\+ (between(1, {times}, _), \+ solve({name}, {size}, {answer}), throw(wrong))")
}

pub fn against_peers(tools: &Tools) -> Result<()> {
    let read = |name| std::fs::read_to_string(project("benches/programs/constraints").join(name));
    let models = read("models.pl")?;
    let source = tools.write("models.pl", &(read("clpfd.pl")? + &models))?;
    let built = tools.build(&source, "models", &["--entry", "solve(+atom, +int, _)"])?;
    let gnu = tools.gplc(&(read("gnu.pl")? + &models), "models")?;

    let mut table = Table::new(&["model", "built, ms", "gplc / built", "SWI-Prolog / built"]);
    for (name, size) in MODELS.into_iter().filter(|(name, _)| tools.wants(name)) {
        // The peers check it.
        let answer = run(&mut query(&built, &format!("solve({name}, {size}, A)")))?.output;
        let goal = |times| repeated(times, name, size, answer.trim().trim_start_matches("A = "));
        let systems: [Repeater<'_>; 2] =
            [&|times| query(&built, &goal(times)), &|times| command(&gnu, [goal(times)])];
        let times = seconds_each(&systems)?;

        // One solution takes SWI-Prolog seconds, so it has fewer rounds.
        let seconds = |times| run(&mut swipl(&source, &goal(times))).map(|run| run.seconds);
        let swi = median((0..3).map(|_| Ok(seconds(1)? - seconds(0)?)).collect::<Result<_>>()?);
        table.row(&format!("{name} {size}"), [1e3 * times[0], times[1] / times[0], swi / times[0]]);
    }
    table.means(1);

    println!();
    forwards(tools)
}

fn forwards(tools: &Tools) -> Result<()> {
    let built =
        tools.build(&project("benches/programs/constraints/forwards.pl"), "forwards", &[])?;
    let mut table = Table::new(&["called forwards", "with is/2, ns", "#= / is/2"]);
    for name in ["factorials", "lengths"] {
        let ask = |how, times| query(&built, &format!("{name}({how}, {times}, Sum)"));
        checked(&mut ask("fd", 1000), &run(&mut ask("is", 1000))?.output)?;
        let systems: [Repeater<'_>; 2] = [&|times| ask("is", times), &|times| ask("fd", times)];
        let times = seconds_each(&systems)?;
        table.row(name, [1e9 * times[0], times[1] / times[0]]);
    }
    Ok(())
}
