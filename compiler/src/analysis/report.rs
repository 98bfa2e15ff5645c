//! What the analysis found, for people.

use std::fmt::Write;

use demolog_runtime::term::{Indicator, Term};
use indexmap::IndexSet;

use super::determinism::backtracking::native_part;
use super::modes::Mode;
use super::ops::Op;
use super::versions::{Analysis, Version};
use crate::ir;

impl Mode {
    fn word(self) -> &'static str {
        match self {
            Mode::Free => "free",
            Mode::Int => "int",
            Mode::Ground => "ground",
            Mode::Likely | Mode::Any => "any",
        }
    }
}

impl Version {
    /// Its arguments' modes, as `before` or `before->after`.
    pub fn signature(&self, program: &ir::Program) -> String {
        let exit = self.summary.exit.as_ref().unwrap_or(&self.modes);
        let arguments = self.modes.iter().zip(exit).map(|(before, after)| {
            if before.word() == after.word() {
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
        let mut lines = IndexSet::new();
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
            let mut line = format!("{}: {}", version.signature(program), facts.join(", "));
            if summary.needs_machine {
                let _ =
                    write!(line, ", kept off the fast path by {}", self.obstacle(version, program));
            }
            lines.insert(line + "\n");
        }
        lines.into_iter().collect()
    }

    /// Why a version is no plain function: a step of its own if it has one, and else a callee.
    fn obstacle(&self, version: &Version, program: &ir::Program) -> String {
        let (mut own, mut callee) = (None, None);
        let mut later: Vec<&Op> = version.body.iter().flatten().rev().collect();
        while let Some(op) = later.pop().filter(|_| own.is_none()) {
            match op {
                Op::Choice(choice) => {
                    let bodies =
                        choice.alternatives.iter().flat_map(|each| native_part(&each.body));
                    later.extend(bodies.rev());
                }
                Op::Builtin(builtin, _) if !builtin.facts.is_repeatable => {
                    own = Some(match builtin.name {
                        "$bag" => Indicator::new("findall", 3),
                        "$catch" => Indicator::new("catch", 3),
                        name => Indicator::new(name, builtin.arity),
                    });
                }
                Op::CallDynamic { goal, callee: ir::Callee::Unknown, .. } => own = goal.indicator(),
                Op::Call { version: called, .. } => {
                    let called = &self.versions[*called];
                    if called.summary.needs_machine && called.component != version.component {
                        callee.get_or_insert_with(|| {
                            program.predicates[called.predicate].indicator.clone()
                        });
                    }
                }
                _ => {}
            }
        }

        let otherwise = match version.recursive {
            true => "its recursion, which has an effect, a cut after a search or too much code",
            false => "a cut after a search, or too much code",
        };
        own.or(callee).map_or(otherwise.to_owned(), |predicate| predicate.to_string())
    }
}
