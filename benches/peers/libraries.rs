//! The papers' systems: what specializing GHC gains, and how nested program extensions scale.

use anyhow::Result;

use crate::measure::{Repeater, Table, checked, seconds_each};
use crate::tools::{Tools, project, query};

pub fn run(tools: &Tools) -> Result<()> {
    let mut table = Table::new(&["comparison", "first, ms", "second, ms", "second / first"]);
    let mut compare = |name: &str,
                       runs: [(&std::path::Path, &str); 2],
                       expected: &str|
     -> Result<()> {
        for (executable, goal) in runs {
            checked(&mut query(executable, goal), expected)?;
        }
        let systems = runs.map(|(executable, goal)| {
            move |times| query(executable, &format!(r"\+ (between(1, {times}, _), {goal}, fail)"))
        });
        let times = seconds_each(&systems.each_ref().map(|system| system as Repeater<'_>))?;
        table.row(name, [1e3 * times[0], 1e3 * times[1], times[1] / times[0]]);
        Ok(())
    };

    let ghc = project("examples/reflective_ghc.pl");
    let (specialized, plain) =
        (tools.build(&ghc, "ghc", &[])?, tools.build(&ghc, "ghc-plain", &["--no-specialize"])?);
    let sieve = "count_primes(1000, Count)";
    compare(
        "a GHC sieve up to 1000: specialized, and not",
        [(&specialized, sieve), (&plain, sieve)],
        "Count = 168",
    )?;

    let generative = tools.build(&project("examples/generative_clauses.pl"), "generative", &[])?;
    compare(
        "nested extensions: 1,000 and 10,000",
        [(&generative, "nested(1000, Top)"), (&generative, "nested(10000, Top)")],
        "Top = 1",
    )
}
