//! Interpreters with large object programs, and the compiler that `library(mix)` generates.

use std::fs::read_to_string;
use std::path::PathBuf;

use anyhow::Result;

use crate::measure::{Repeater, Table, checked, median, run, seconds_each};
use crate::tools::{Tools, project, query};

const LANGUAGES: [&str; 3] = ["registers", "cek", "policy"];
const SIZES: [u32; 3] = [100, 1000, 10_000];
/// How often each object program goes round its outer loop.
const ROUNDS: u32 = 20;

/// The text of a fact `object/1`.
fn object(tools: &Tools, language: &str, size: u32) -> Result<String> {
    let generator = project("benches/programs/objects/generate.pl");
    let goal = format!("generate({language}, {size}), halt");
    Ok(run(&mut tools.demolog("run", &generator, &["-q", &goal]))?.output)
}

fn with_object(tools: &Tools, language: &str, size: u32) -> Result<PathBuf> {
    let interpreter = read_to_string(project(&format!("benches/programs/objects/{language}.pl")))?;
    tools.write(&format!("{language}-{size}.pl"), &(interpreter + &object(tools, language, size)?))
}

/// What specializing costs.
pub fn specializing(tools: &Tools) -> Result<()> {
    let mut table = Table::new(&["object program", "specializing, ms", "over the last size"]);
    for language in LANGUAGES.into_iter().filter(|language| tools.wants(language)) {
        let mut last = None;
        for size in SIZES {
            let mut specialize =
                tools.demolog("specialize", &with_object(tools, language, size)?, &[]);
            let turns = (0..3).map(|_| Ok(run(&mut specialize)?.cpu_seconds));
            let seconds = median(turns.collect::<Result<_>>()?);
            let growth = last.replace(seconds).map(|last| seconds / last);
            table.row(&format!("{language} {size}"), [Some(1e3 * seconds), growth]);
        }
    }
    Ok(())
}

/// What it gains. Name a size to leave out the others, since rustc takes minutes on the largest.
pub fn gains(tools: &Tools) -> Result<()> {
    let mut table =
        Table::new(&["object program", "specialized, ms", "unspecialized / specialized"]);
    for language in LANGUAGES {
        for size in SIZES.into_iter().filter(|size| tools.wants(&size.to_string())) {
            let (file, name) = (with_object(tools, language, size)?, format!("{language}-{size}"));
            let goal = format!("bench({ROUNDS}, Result)");
            let expected = run(&mut tools.demolog("run", &file, &["-q", &goal]))?.output;
            let built = [
                tools.build(&file, &name, &[])?,
                tools.build(&file, &format!("{name}-plain"), &["--no-specialize"])?,
            ];
            for executable in &built {
                checked(&mut query(executable, &goal), &expected)?;
            }

            let systems = built.each_ref().map(|executable| {
                move |times| query(executable, &repeated(&format!("bench({ROUNDS}, _)"), times))
            });
            let times = seconds_each(&systems.each_ref().map(|system| system as Repeater<'_>))?;
            table.row(&format!("{language} {size}"), [1e3 * times[0], times[1] / times[0]]);
        }
    }
    Ok(())
}

/// Compiles a policy by the first projection, and by the compiler that the second gives.
pub fn projections(tools: &Tools) -> Result<()> {
    let example = read_to_string(project("examples/projections.pl"))?;
    let file = tools.write("projections.pl", &(example + &object(tools, "policy", 100)?))?;
    let prepare = "interpreter(_I), object(_P), annotated_mix(_M), \
        mix(_M, [_I], compiler, _C), load_clauses(_C)";
    let command = |goal: &str| tools.demolog("run", &file, &["-q", &format!("{prepare}, {goal}")]);
    checked(&mut command("mix(_I, [_P], t, _A), compiler([_P], t, _B), _A =@= _B"), "true")?;

    let times =
        seconds_each(&[&|times| command(&repeated("compiler([_P], t, _)", times)), &|times| {
            command(&repeated("mix(_I, [_P], t, _)", times))
        }])?;
    Table::new(&["compiling", "generated compiler, ms", "mix / generated compiler"])
        .row("a policy of 100 rules", [1e3 * times[0], times[1] / times[0]]);
    Ok(())
}

fn repeated(goal: &str, times: u64) -> String {
    format!(r"\+ (between(1, {times}, _), {goal}, fail)")
}
