//! The adder diagnosis through `abducible`, beside the search written out in plain Prolog for gplc
//! and beside clingo; and the learning examples.

use std::collections::BTreeSet;
use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};

use crate::measure::{Repeater, Table, run, seconds, seconds_each};
use crate::tools::{Tools, command, project, query};
use crate::workloads::repeated;

/// The minimal diagnoses of at most four gates, and all those that the search by hand lists.
const MINIMAL: u32 = 40;
const ALL: u32 = 1304;

const TOP: &str =
    "top(Count) :- findall(S, demo_explain(observed, 4, S), All), length(All, Count).";

pub fn diagnosis(tools: &Tools) -> Result<()> {
    let adder = std::fs::read_to_string(project("examples/reasoning/adder.pl"))?;
    let source = tools.write("abducible.pl", &format!("{adder}\n{TOP}\n"))?;
    let built = tools.build(&source, "abducible", &["--entry", "top(-int)"])?;
    let by_hand = project("benches/programs/workloads/by-hand/diagnosis.pl");
    let by_hand = tools.gplc(&std::fs::read_to_string(by_hand)?, "diagnosis")?;

    let mut explain = command(&built, ["explain", "-q", "observed", "--max-size", "4"]);
    let mut clingo = clingo(&project("benches/programs/adder.lp"));
    let (ours, theirs) = (run(&mut explain)?.output, run(&mut clingo)?.output);
    ensure!(sets(&ours).len() == MINIMAL as usize, "demolog found\n{ours}");
    ensure!(sets(&ours) == sets(&theirs), "demolog found\n{ours}\nand clingo\n{theirs}");

    let systems: [Repeater<'_>; 2] =
        [&|times| query(&built, &repeated(times, MINIMAL)), &|times| {
            command(&by_hand, [repeated(times, ALL)])
        }];
    let search = seconds_each(&systems)?;
    let process = seconds([(&mut explain, &ours), (&mut clingo, &theirs)])?;
    let mut table = Table::new(&["adder diagnosis", "built, ms", "peer, ms", "peer / built"]);
    for (name, times) in
        [("search, by hand on gplc", &search[..]), ("whole process, clingo", &process)]
    {
        table.row(name, [1e3 * times[0], 1e3 * times[1], times[1] / times[0]]);
    }
    Ok(())
}

/// Enumerates the subset-minimal models. clingo's status for "all models found" is 30.
fn clingo(file: &Path) -> Command {
    let script =
        r#"clingo 0 -V0 --heuristic=Domain --enum-mode=domRec --dom-mod=5,16 "$0"; [ $? = 30 ]"#;
    let mut shell = command("sh", ["-c", script]);
    shell.arg(file);
    shell
}

/// The sets of stuck gates in either system's output.
fn sets(output: &str) -> BTreeSet<BTreeSet<&str>> {
    let lines = output.lines().filter(|line| line.contains("stuck"));
    let gates = lines.map(|line| line.split("stuck").skip(1));
    gates.map(|set| set.map(|gate| gate.trim_end_matches([',', ' ', ']'])).collect()).collect()
}

pub fn learning(tools: &Tools) -> Result<()> {
    let mut table = Table::new(&["example", "clauses", "demolog learn, ms", "built, ms"]);
    let examples = [("grandparent", 3), ("ancestor", 2), ("strings", 3)];
    for (name, clauses) in examples.into_iter().filter(|(name, _)| tools.wants(name)) {
        let file = project("examples/reasoning").join(name).with_extension("pl");
        let mut interpreted = tools.demolog("learn", &file, &[]);
        let learned = run(&mut interpreted)?.output;
        ensure!(learned.matches(":-").count() == clauses, "{name} gave\n{learned}");
        let mut built = command(tools.build(&file, name, &[])?, ["learn"]);
        let times = seconds([(&mut interpreted, &learned), (&mut built, &learned)])?;
        table.row(name, [clauses as f64, 1e3 * times[0], 1e3 * times[1]]);
    }
    Ok(())
}
