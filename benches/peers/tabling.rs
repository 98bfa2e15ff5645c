//! Tabled programs as whole processes, beside SWI-Prolog and the ascent crate.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use crate::measure::{self, Run, Table, checked, median};
use crate::tools::{Tools, command, project, query, swipl};

const ROUNDS: usize = 7;
/// For a process that lasts seconds.
const SLOW_ROUNDS: usize = 3;
const MEMORY: [&str; 2] = ["--max-memory", "4G"];

/// Each program's name, its usual size, and how many times larger it is also run. That is less
/// than ten where the tables grow with the square of the size.
const PROGRAMS: [(&str, u32, u32); 6] = [
    ("closure", 1000, 3),
    ("points_to", 2000, 3),
    ("edit_distance", 500, 3),
    ("grammar", 500, 10),
    ("policy", 20_000, 10),
    ("shortest", 20_000, 10),
];

struct Workload {
    name: &'static str,
    size: u32,
    growth: u32,
    file: PathBuf,
    executable: PathBuf,
    /// What SWI-Prolog did at the usual size. Its answer is the one to give.
    oracle: Run,
}

fn top(size: u32) -> String {
    format!("top({size}, Result)")
}

impl Workload {
    fn new(tools: &Tools, (name, size, growth): (&'static str, u32, u32)) -> Result<Workload> {
        let file = project("benches/programs/tabled").join(name).with_extension("pl");
        let flags = ["--entry", "top(+int, -int)"];
        let executable = tools.build(&file, &format!("tabled-{name}"), &flags)?;
        let goal = format!("{}, format('Result = ~w~n', [Result])", top(size));
        let oracle = measure::run(&mut swipl(&file, &goal))?;
        Ok(Workload { name, size, growth, file, executable, oracle })
    }

    fn built(&self, size: u32) -> Command {
        let mut built = query(&self.executable, &top(size));
        built.args(MEMORY);
        built
    }

    fn interpreted(&self, tools: &Tools, size: u32) -> Command {
        let mut run = tools.demolog("run", &self.file, &["-q", &top(size)]);
        run.args(MEMORY);
        run
    }
}

/// The median seconds and mebibytes of each command. They take turns, and must print `expected`.
fn costs<const N: usize>(
    mut commands: [Command; N],
    expected: &str,
    rounds: usize,
) -> Result<[[f64; 2]; N]> {
    let mut samples = [(); N].map(|()| [Vec::new(), Vec::new()]);
    for _ in 0..rounds {
        for (command, [seconds, mebibytes]) in commands.iter_mut().zip(&mut samples) {
            let run = checked(command, expected)?;
            seconds.push(run.seconds);
            mebibytes.push(run.peak_mebibytes);
        }
    }
    Ok(samples.map(|sample| sample.map(median)))
}

pub fn run(tools: &Tools) -> Result<()> {
    let wanted = PROGRAMS.into_iter().filter(|(name, ..)| tools.wants(name));
    let workloads: Vec<Workload> =
        wanted.map(|program| Workload::new(tools, program)).collect::<Result<_>>()?;

    against_swi_prolog(tools, &workloads)?;
    println!();
    against_ascent(&build_ascent(tools)?, &workloads)?;
    println!();
    at_larger_sizes(tools, &workloads)
}

fn against_swi_prolog(tools: &Tools, workloads: &[Workload]) -> Result<()> {
    let mut table = Table::new(&["program", "built, ms", "swipl / built", "swipl / run"]);
    for workload @ Workload { name, size, oracle, .. } in workloads {
        let commands = [workload.built(*size), workload.interpreted(tools, *size)];
        let [[built, _], [run, _]] = costs(commands, &oracle.output, SLOW_ROUNDS)?;
        table.row(name, [1e3 * built, oracle.seconds / built, oracle.seconds / run]);
    }
    table.means(1);
    Ok(())
}

fn build_ascent(tools: &Tools) -> Result<PathBuf> {
    let target = tools.path("ascent");
    let mut cargo = command(env!("CARGO"), ["build", "--quiet", "--release", "--target-dir"]);
    measure::run(cargo.arg(&target).current_dir(project("benches/ascent")))?;
    Ok(target.join("release/ascent-peer"))
}

fn against_ascent(ascent: &Path, workloads: &[Workload]) -> Result<()> {
    let columns =
        ["program", "ascent, ms", "ascent, MiB", "time: ascent / built", "memory: built / ascent"];
    let mut table = Table::new(&columns);
    let shared =
        workloads.iter().filter(|workload| matches!(workload.name, "closure" | "points_to"));
    for workload @ Workload { name, size, oracle, .. } in shared {
        let commands = [workload.built(*size), command(ascent, [*name, &size.to_string()])];
        let [[our_time, our_memory], [time, memory]] = costs(commands, &oracle.output, ROUNDS)?;
        table.row(name, [1e3 * time, memory, time / our_time, our_memory / memory]);
    }
    table.means(2);
    Ok(())
}

/// SWI-Prolog would take minutes here, so the interpreter gives the answer.
fn at_larger_sizes(tools: &Tools, workloads: &[Workload]) -> Result<()> {
    let mut table = Table::new(&["program", "size, times", "built, ms", "MiB", "time, times"]);
    for workload @ Workload { name, size, growth, oracle, .. } in workloads {
        let [[usual, _]] = costs([workload.built(*size)], &oracle.output, SLOW_ROUNDS)?;
        let expected = measure::run(&mut workload.interpreted(tools, size * growth))?.output;
        let large = checked(&mut workload.built(size * growth), &expected)?;
        table.row(
            name,
            [f64::from(*growth), 1e3 * large.seconds, large.peak_mebibytes, large.seconds / usual],
        );
    }
    Ok(())
}
