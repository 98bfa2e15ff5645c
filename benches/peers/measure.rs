//! Timing whole processes, and reporting ratios.

use std::io::Read;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use wait4::Wait4;

/// A timed run is made to last at least this many seconds, and this many times its start-up.
const LONG_ENOUGH: f64 = 0.05;
const STARTS: f64 = 4.0;
const ROUNDS: usize = 15;
/// For a process that lasts milliseconds.
const SHORT_ROUNDS: usize = 51;

/// What a process did.
pub struct Run {
    pub output: String,
    pub seconds: f64,
    /// With that of the processes that it waited for.
    pub cpu_seconds: f64,
    pub peak_mebibytes: f64,
}

/// Runs a command, which must succeed.
pub fn run(command: &mut Command) -> Result<Run> {
    let start = Instant::now();
    let spawned = command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn();
    let mut child = spawned.with_context(|| format!("cannot run {command:?}"))?;
    let mut output = String::new();
    child.stdout.take().context("no output")?.read_to_string(&mut output)?;
    let usage = child.wait4()?;
    ensure!(usage.status.success(), "{command:?} failed with {}: {output}", usage.status);
    let peak_mebibytes = usage.rusage.maxrss as f64 / f64::from(1 << 20);
    let cpu_seconds = (usage.rusage.utime + usage.rusage.stime).as_secs_f64();
    Ok(Run { output, seconds: start.elapsed().as_secs_f64(), cpu_seconds, peak_mebibytes })
}

/// Runs a command, which must print `expected`.
pub fn checked(command: &mut Command, expected: &str) -> Result<Run> {
    let run = run(command)?;
    ensure!(
        run.output.trim() == expected.trim(),
        "{command:?} printed\n{}\nand not\n{expected}",
        run.output
    );
    Ok(run)
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// The median time of each of two commands, which take turns. Each must print its text.
pub fn seconds(commands: [(&mut Command, &str); 2]) -> Result<[f64; 2]> {
    seconds_over(SHORT_ROUNDS, commands)
}

/// As [`seconds`], over so many turns.
pub fn seconds_over(turns: usize, mut commands: [(&mut Command, &str); 2]) -> Result<[f64; 2]> {
    let mut samples = [Vec::new(), Vec::new()];
    for _ in 0..turns {
        for ((command, expected), samples) in commands.iter_mut().zip(&mut samples) {
            samples.push(checked(command, expected)?.seconds);
        }
    }
    Ok(samples.map(median))
}

/// Makes a command that does a job some number of times.
pub type Repeater<'r> = &'r dyn Fn(u64) -> Command;

/// The seconds that one repetition takes on each system, with start-up taken off. The systems take
/// turns, and each is compared with the first within a round, so that a change in the machine's
/// speed touches all alike.
pub fn seconds_each(systems: &[Repeater<'_>]) -> Result<Vec<f64>> {
    let mut plans = Vec::new();
    for system in systems {
        let idle = median((0..5).map(|_| Ok(run(&mut system(0))?.seconds)).collect::<Result<_>>()?);
        let (mut times, long_enough) = (1, LONG_ENOUGH.max(STARTS * idle));
        loop {
            let busy = run(&mut system(times))?.seconds - idle;
            if busy >= long_enough {
                break;
            }
            times = (times as f64 * (1.2 * long_enough / busy.max(0.005))).ceil() as u64;
        }
        plans.push((system, idle, times, Vec::new()));
    }
    for _ in 0..ROUNDS {
        for (system, idle, times, samples) in &mut plans {
            samples.push((run(&mut system(*times))?.seconds - *idle) / *times as f64);
        }
    }
    let first = &plans[0].3;
    let ratio = |samples: &[f64]| median(samples.iter().zip(first).map(|(a, b)| a / b).collect());
    Ok(plans.iter().map(|(.., samples)| median(first.clone()) * ratio(samples)).collect())
}

/// A Markdown table of ratios, printed row by row.
pub struct Table {
    pub rows: Vec<(String, Vec<Option<f64>>)>,
}

impl Table {
    pub fn new(columns: &[&str]) -> Table {
        println!("| {} |\n|---|{}", columns.join(" | "), "--:|".repeat(columns.len() - 1));
        Table { rows: Vec::new() }
    }

    pub fn row(&mut self, name: &str, figures: impl IntoIterator<Item = impl Into<Option<f64>>>) {
        let figures: Vec<Option<f64>> = figures.into_iter().map(Into::into).collect();
        let show = |figure: &Option<f64>| match *figure {
            None => String::new(),
            Some(figure) => {
                format!("{figure:.*}", (2.0 - figure.log10().floor()).clamp(0.0, 4.0) as usize)
            }
        };
        println!("| {name} | {} |", figures.iter().map(show).collect::<Vec<_>>().join(" | "));
        self.rows.push((name.to_owned(), figures));
    }

    /// Adds the geometric mean of each column from `first` on.
    pub fn means(&mut self, first: usize) {
        self.means_as("geometric mean", first);
    }

    /// As [`Table::means`], in a row with this name.
    pub fn means_as(&mut self, name: &str, first: usize) {
        let mean = |column: usize| {
            let logs: Vec<f64> =
                self.rows.iter().filter_map(|(_, figures)| figures[column]).map(f64::ln).collect();
            (column >= first && !logs.is_empty())
                .then(|| (logs.iter().sum::<f64>() / logs.len() as f64).exp())
        };
        let means: Vec<_> =
            (0..self.rows.first().map_or(0, |(_, figures)| figures.len())).map(mean).collect();
        self.row(name, means);
    }
}
