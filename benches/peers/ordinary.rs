//! Programs of the kind that people run, beside SWI-Prolog. Each gets its size at run time.

use anyhow::Result;

use crate::measure::{Repeater, Table, checked, run, seconds_each};
use crate::tools::{Tools, project, query, swipl};

const TUNED: [(&str, u32); 8] = [
    ("parser", 1000),
    ("type_checker", 200),
    ("planner", 6),
    ("rewriter", 9),
    ("ledger", 10_000),
    ("higher_order", 40),
    ("exceptions", 10_000),
    ("evaluator", 500),
];

/// Nothing is profiled or tuned on these, so they show whether gains carry over.
const KEPT_ASIDE: [(&str, u32); 4] =
    [("compiler", 1000), ("puzzle", 10), ("text", 3000), ("learner", 500)];

pub fn against_peers(tools: &Tools) -> Result<()> {
    let mut all = Vec::new();
    for (title, programs) in [("program", &TUNED[..]), ("kept aside", &KEPT_ASIDE)] {
        let mut table = Table::new(&[title, "built, ms", "swipl / built", "swipl / run"]);
        for &(name, size) in programs.iter().filter(|(name, _)| tools.wants(name)) {
            let source = project(&format!("benches/programs/ordinary/{name}.pl"));
            let built = tools.build(&source, name, &["--entry", "main(+int, -term)"])?;
            let interpreted = |goal: &str| tools.demolog("run", &source, &["-q", goal]);

            let show = format!(r"\+ \+ (main({size}, R), writeq(R), nl)");
            let expected = run(&mut swipl(&source, &show))?.output + "true";
            checked(&mut query(&built, &show), &expected)?;
            checked(&mut interpreted(&show), &expected)?;

            let goal = |times| format!(r"\+ (between(1, {times}, _), \+ main({size}, _))");
            let systems: [Repeater<'_>; 3] = [
                &|times| query(&built, &goal(times)),
                &|times| swipl(&source, &goal(times)),
                &|times| interpreted(&goal(times)),
            ];
            let times = seconds_each(&systems)?;
            table.row(name, [1e3 * times[0], times[1] / times[0], times[1] / times[2]]);
        }
        all.extend(table.rows.clone());
        table.means(1);
        println!();
    }
    let mut table = Table::new(&["all", "built, ms", "swipl / built", "swipl / run"]);
    table.rows = all;
    table.means(1);
    Ok(())
}
