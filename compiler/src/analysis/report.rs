//! What the analysis found, for people.

use std::fmt::Write;

use demolog_runtime::term::Term;

use super::modes::Mode;
use super::versions::{Analysis, Version};
use crate::ir;

impl Mode {
    fn word(self) -> &'static str {
        match self {
            Mode::Free => "free",
            Mode::Int => "int",
            Mode::Ground => "ground",
            Mode::Any => "any",
        }
    }
}

impl Version {
    /// Its arguments' modes, as `before` or `before->after`.
    pub fn signature(&self, program: &ir::Program) -> String {
        let exit = self.summary.exit.as_ref().unwrap_or(&self.modes);
        let arguments = self.modes.iter().zip(exit).map(|(before, after)| {
            if before == after {
                before.word().to_owned()
            } else {
                format!("{}->{}", before.word(), after.word())
            }
        });
        let name = Term::atom(&program.predicates[self.predicate].indicator.name);
        if self.modes.is_empty() {
            name.to_string()
        } else {
            format!("{name}({})", arguments.collect::<Vec<_>>().join(", "))
        }
    }
}

impl Analysis {
    /// One line for each way in which a predicate is called.
    pub fn report(&self, program: &ir::Program) -> String {
        let mut versions: Vec<&Version> = self.reached().map(|(_, version)| version).collect();
        versions.sort_by_key(|version| version.predicate);
        let mut report = String::new();
        for version in versions {
            let summary = &version.summary;
            let solutions = match (&summary.exit, summary.nondeterministic) {
                (None, _) => "never succeeds",
                (_, true) => "nondeterministic",
                (_, false) => "deterministic",
            };
            let flags = [
                (summary.impure, "side effects"),
                (summary.wakes, "may wake goals"),
                (
                    !summary.needs_machine,
                    if summary.searches { "search function" } else { "plain function" },
                ),
            ];
            let facts: Vec<&str> = [solutions]
                .into_iter()
                .chain(flags.iter().filter(|(holds, _)| *holds).map(|(_, fact)| *fact))
                .collect();
            let _ = writeln!(report, "{}: {}", version.signature(program), facts.join(", "));
        }
        report
    }
}
