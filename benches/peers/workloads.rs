//! Searches over unknown programs, beside the reference `library(demo)` on SWI-Prolog and beside
//! the same searches written out in plain Prolog for gplc.

use anyhow::Result;

use crate::measure::{Repeater, Table, checked, seconds_each};
use crate::tools::{Tools, command, project, query};

const WORKLOADS: [(&str, u32); 3] = [("diagnosis", 1304), ("scenes", 1872), ("induction", 224)];

/// Repeats `top/1`, and throws if it ever counts wrongly.
pub fn repeated(times: u64, count: u32) -> String {
    format!(r"\+ (between(1, {times}, _), top(Count), Count =\= {count}, throw(wrong(Count)))")
}

pub fn run(tools: &Tools) -> Result<()> {
    let mut table =
        Table::new(&["workload", "built, ms", "reference / built", "by hand on gplc / built"]);
    let directory = project("benches/programs/workloads");
    for (name, count) in WORKLOADS.into_iter().filter(|(name, _)| tools.wants(name)) {
        let file = directory.join(name).with_extension("pl");
        let built = tools.build(&file, name, &["--entry", "top(-int)"])?;
        checked(&mut query(&built, "top(Count)"), &format!("Count = {count}"))?;
        let by_hand = tools.gplc(
            &std::fs::read_to_string(directory.join("by-hand").join(name).with_extension("pl"))?,
            name,
        )?;
        let systems: [Repeater<'_>; 3] = [
            &|times| query(&built, &repeated(times, count)),
            &|times| {
                let mut reference = command("sh", [project("benches/programs/reference/run")]);
                reference.arg("--no-occurs-check").arg(&file).arg(repeated(times, count));
                reference
            },
            &|times| command(&by_hand, [repeated(times, count)]),
        ];
        let times = seconds_each(&systems)?;
        table.row(name, [1e3 * times[0], times[1] / times[0], times[2] / times[0]]);
    }
    table.means(1);
    Ok(())
}
