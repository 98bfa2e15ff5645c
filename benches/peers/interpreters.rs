//! The example interpreters, specialized and not. Each takes the size of its input at run time.

use anyhow::Result;

use crate::measure::{self, Repeater, Table, checked, seconds_each};
use crate::tools::{Tools, project, query};

const EXAMPLES: [(&str, u32); 12] = [
    ("vanilla", 1000),
    ("proof_tree", 10_000),
    ("instance_demo", 300),
    ("sld_demo", 5000),
    ("coroutining", 11),
    ("model_elimination", 14),
    ("tower", 200),
    ("imperative", 10_000),
    ("stack_machine", 3000),
    ("regex", 100_000),
    ("string_match", 100_000),
    ("append_three", 1000),
];

pub fn run(tools: &Tools) -> Result<()> {
    let mut table = Table::new(&[
        "example",
        "specialized, ms",
        "unspecialized / specialized",
        "specializing, ms",
        "residual clauses",
    ]);
    for (name, size) in EXAMPLES.into_iter().filter(|(name, _)| tools.wants(name)) {
        let file = project("examples/interpreters").join(name).with_extension("pl");
        let goal = format!("bench({size}, Result)");
        let expected = measure::run(&mut tools.demolog("run", &file, &["-q", &goal]))?.output;
        let built = [
            tools.build(&file, name, &[])?,
            tools.build(&file, &format!("{name}-plain"), &["--no-specialize"])?,
        ];
        for executable in &built {
            checked(&mut query(executable, &goal), &expected)?;
        }
        let systems = built.each_ref().map(|executable| {
            move |times| {
                query(executable, &format!(r"\+ (between(1, {times}, _), bench({size}, _), fail)"))
            }
        });
        let times = seconds_each(&systems.each_ref().map(|system| system as Repeater<'_>))?;
        let residual = measure::run(&mut tools.demolog("specialize", &file, &[]))?;
        let clauses = residual
            .output
            .lines()
            .filter(|line| line.ends_with('.') && !line.starts_with([':', '%']))
            .count();
        table.row(
            name,
            [1e3 * times[0], times[1] / times[0], 1e3 * residual.seconds, clauses as f64],
        );
    }
    Ok(())
}
