//! Whole-program analysis of modes, determinism, effects and coroutines.
//!
//! This is top-down abstract interpretation from the entries. Each way of calling a predicate gets
//! a [`Version`], whose [`Summary`] starts out as "never succeeds" and rises to a fixed point.
//! Analysing a clause also translates it to [`Op`]s, which say what needs no test at run time.
//!
//! [`solve`] shows the order. Each module uses only those below it.
//!
//! | module | job |
//! |---|---|
//! | `report`, `recursion`, `twins` | What is done with the result: `check --analysis`, the call graph, and shared code |
//! | `flow` | Abstract execution of one body |
//! | `worklist` | Which version serves a call, and what must be analysed again |
//! | `determinism` | Guards, indexes, and which choices need no choice point |
//! | `versions`, `ops`, `modes` | The result, its code, and the abstract domain |

mod determinism;
mod flow;
mod modes;
mod ops;
mod recursion;
mod report;
mod twins;
mod versions;
mod worklist;

use self::worklist::Worklist;
use crate::ir;

pub use determinism::backtracking::{filters, restartable_prefix, searches};
pub use modes::Mode;
pub use ops::{Alternative, Choice, Function, Index, Op, Symbol, VersionId};
pub use versions::{Analysis, Summary, Version};

/// How many exact versions a predicate may have, tried in turn until the code is small enough.
/// Any further calls share one version.
const EXACT_VERSIONS: [usize; 4] = [6, 2, 1, 0];

/// The size that versions may always add, since rustc compiles that much quickly.
const FREE_SIZE: usize = 6000;

/// Analyses the program from its entries.
pub fn analyse(program: &ir::Program) -> Analysis {
    let sizes: Vec<usize> =
        program.predicates.iter().map(|predicate| predicate.body.size()).collect();
    let budget = FREE_SIZE + sizes.iter().sum::<usize>() * 3 / 2;

    for exact_versions in EXACT_VERSIONS {
        let analysis = solve(program, exact_versions);
        let size: usize = analysis.reached().map(|(_, version)| sizes[version.predicate]).sum();
        if size <= budget {
            return analysis;
        }
    }
    unreachable!("one version of each predicate is within the budget")
}

/// Finds the least fixed point, with at most so many exact versions of a predicate.
fn solve(program: &ir::Program, exact_versions: usize) -> Analysis {
    let mut worklist = Worklist::new(program, exact_versions);
    while let Some(reader) = worklist.pop() {
        let (goal, modes) = worklist.code_of(reader);
        let (ops, summary) = flow::analyse_body(&mut worklist, reader, &goal, &modes);
        worklist.record(reader, ops, &summary);
    }

    let mut analysis = worklist.analysis;
    twins::merge(&mut analysis);
    recursion::prune_and_order(&mut analysis);
    analysis
}
