//! The adder diagnosis through `abducible`, beside the search written out in plain Prolog for gplc
//! and beside clingo; larger problems beside clingo; and the learning examples.

use std::collections::BTreeSet;
use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};

use crate::measure::{Repeater, Table, run, seconds, seconds_each, seconds_over};
use crate::tools::{Tools, command, project, query};
use crate::workloads::repeated;

/// The minimal diagnoses of at most four gates, and all those that the search by hand lists.
const MINIMAL: u32 = 40;
const ALL: u32 = 1304;

const TOP: &str =
    "top(Count) :- findall(S, demo_explain(observed, 4, S), All), length(All, Count).";

/// Families of `benches/programs/abduction.py`, and their sizes.
const GROUNDED: [(&str, u32); 8] = [
    ("netlist2", 64),
    ("adderall", 8),
    ("rbacleft", 100_000),
    ("pkg", 500),
    ("pkgnever", 500),
    ("chain", 5000),
    ("ladder", 200),
    ("queens", 10),
];
/// These suit the search by proofs too. They are not in the mean.
const GOAL_DIRECTED: [(&str, u32); 2] = [("rbac", 100_000), ("adder2", 64)];

/// Some of these processes last a second.
const TURNS: usize = 7;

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

pub fn against_clingo(tools: &Tools) -> Result<()> {
    let mut table =
        Table::new(&["problem", "sets", "explain, ms", "clingo, ms", "clingo / explain"]);
    GROUNDED.into_iter().try_for_each(|problem| compare(tools, problem, &mut table))?;
    table.means(3);
    GOAL_DIRECTED.into_iter().try_for_each(|problem| compare(tools, problem, &mut table))
}

fn compare(tools: &Tools, (family, size): (&str, u32), table: &mut Table) -> Result<()> {
    if !tools.wants(family) {
        return Ok(());
    }
    let folder = tools.path(&format!("explain-{family}"));
    let mut generator = command("python3", [project("benches/programs/abduction.py")]);
    run(generator.arg(family).arg(size.to_string()).arg(&folder))?;

    let read = |name| std::fs::read_to_string(folder.join(name));
    let mut explain =
        tools.demolog("explain", &folder.join("problem.pl"), &["-q", read("goal.txt")?.trim()]);
    explain.args(read("flags.txt")?.split_whitespace());
    let mut clingo = clingo(&folder.join("problem.lp"));
    let (ours, theirs) = (run(&mut explain)?.output, run(&mut clingo)?.output);
    let found = sets(&ours);
    ensure!(found == sets(&theirs), "{family}: demolog found\n{ours}\nand clingo\n{theirs}");

    let [ours, theirs] = seconds_over(TURNS, [(&mut explain, &ours), (&mut clingo, &theirs)])?;
    let figures = [found.len() as f64, 1e3 * ours, 1e3 * theirs, theirs / ours];
    table.row(&format!("{family} {size}"), figures);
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

/// The sets in either system's output, sorted.
fn sets(output: &str) -> Vec<BTreeSet<&str>> {
    let lines = output.lines().filter(|line| !line.ends_with("SATISFIABLE"));
    let mut sets: Vec<_> = lines.map(members).collect();
    sets.sort();
    sets
}

fn members(line: &str) -> BTreeSet<&str> {
    let mut depth = 0;
    let is_separator = |character| {
        depth += i32::from(character == '(') - i32::from(character == ')');
        depth == 0 && matches!(character, '[' | ',' | ' ' | ']')
    };
    line.split(is_separator).filter(|member| !member.is_empty()).collect()
}

pub fn learning(tools: &Tools) -> Result<()> {
    let mut table = Table::new(&["example", "clauses", "demolog learn, ms", "built, ms"]);
    let examples = [
        ("grandparent", 3),
        ("ancestor", 2),
        ("strings", 3),
        ("forebear", 5),
        ("map", 2),
        ("droplast", 2),
        ("animals", 1),
    ];
    for (name, clauses) in examples.into_iter().filter(|(name, _)| tools.wants(name)) {
        let file = project("examples/reasoning").join(name).with_extension("pl");
        let mut interpreted = tools.demolog("learn", &file, &[]);
        let learned = run(&mut interpreted)?.output;
        ensure!(learned.matches(":-").count() == clauses, "{name} gave\n{learned}");
        let mut built = command(tools.build(&file, name, &[])?, ["learn"]);
        let times = seconds_over(TURNS, [(&mut interpreted, &learned), (&mut built, &learned)])?;
        table.row(name, [clauses as f64, 1e3 * times[0], 1e3 * times[1]]);
    }
    Ok(())
}
