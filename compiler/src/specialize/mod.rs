//! An online partial evaluator for Prolog.
//!
//! It knows what built-ins and constraints mean, and nothing of any interpreter's clauses. The
//! residual program gives the same answers in the same order, with the same output and errors.
//!
//! # The method
//!
//! ```text
//! for each entry, drive its goal:                                         passes::entries
//!     an equation or a built-in is run, or left for run time              evaluate
//!     a choice has each alternative driven, and their results joined      drive::choices
//!     a call                                                              drive::calls
//!         forgets what is not worth knowing                               control::abstraction
//!         is folded onto an ancestor or a memoized version, if one fits   control::sharing
//!         or restarts an ancestor, generalized, if it repeats that        control::whistle
//!         or gets a new version, by driving its clauses                   drive::fixpoint
//!         and the version is inlined or called                            drive::inlining
//! drive again while a version that was used has been replaced             passes
//! drive again with calls split on the few values that they can have      passes::finite_sets
//! drive again with alike versions merged, and keep that if no worse       passes::polyvariance
//! filter arguments, inline, and write clauses                             finish
//! if a budget ran out, give up some polyvariance and start again          passes::budget
//! ```
//!
//! Each folder uses only those after it: `passes`, `finish`, `drive`, `evaluate`, `control`,
//! `program`, `code`, `terms`. Every tuning constant is in `thresholds`.
//!
//! # Sources
//!
//! The frame is Lloyd and Shepherdson's partial deduction, with Gallagher's division into local and
//! global control. Full Prolog is treated as in Sahlin's Mixtus, and global control as in
//! Leuschel's ECCE. We depart from them in three ways. A call is specialized before it is decided
//! whether to unfold it. What its answers share is passed to later goals, also out of a loop. And
//! the whistle compares digests of characteristic trees, not the trees.
//!
//! # Words
//!
//! A *version* is a specialized predicate, and is *memoized* if it stays one. A predicate with many
//! is *polyvariant*, and with one *monovariant*. These words are ours:
//!
//! - A *kind* is what is known of an unknown value. A *fresh* variable is one that no residual goal
//!   has seen, so that it can be bound now.
//! - A *key* is a set of calls: a goal, and a kind for each of its variables.
//! - A *selector* is an argument that a predicate interprets, and *text* is its value.
//! - A *family* is the keys of one predicate whose selectors have the same principal functors.
//! - A *course* is a digest of the decisions taken over a stretch of driving.
//! - A *unit* is a version or an entry on its way to becoming clauses.

mod code;
mod control;
mod drive;
mod evaluate;
mod finish;
mod options;
mod passes;
mod program;
mod terms;
mod thresholds;

use demolog_runtime::source::Source;

use self::passes::Passes;
use self::passes::budget::Overrun;
use self::thresholds::STACK_BYTES;

pub use finish::Specialized;
pub use finish::report::{Note, Report};
pub use options::Options;
#[cfg(feature = "cli")]
pub(crate) use program::general;
pub(crate) use program::reach;
pub use program::unspecialized::unspecialized;

/// Specializes a program for its entries.
pub fn specialize(source: &Source, options: &Options) -> Specialized {
    if crate::mutation::changes_terms(source) {
        return give_up(source, options, "setarg/3 changes terms in place", 0);
    }
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().name("specializer".into()).stack_size(STACK_BYTES);
        match thread.spawn_scoped(scope, || specialize_within_budget(source, options)) {
            Ok(worker) => worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(error) => {
                give_up(source, options, &format!("the specializer could not start ({error})"), 0)
            }
        }
    })
}

/// Makes attempts, each more frugal than the last, until one stays within the budget.
fn specialize_within_budget(source: &Source, options: &Options) -> Specialized {
    let mut passes = Passes::new(source, options);
    loop {
        let overrun = match attempt(&mut passes) {
            Ok(mut specialized) => {
                specialized.residual.has_whole_tables = options.standalone;
                specialized.residual.is_library = options.is_library;
                return passes.account(specialized);
            }
            Err(overrun) => overrun,
        };
        if !passes.economize(&overrun) {
            let cause = format!("the budget on {} ran out", overrun.resource);
            return give_up(source, options, &cause, passes.spent);
        }
    }
}

fn attempt(passes: &mut Passes<'_>) -> Result<Specialized, Overrun> {
    let spent_before = passes.spent;
    let pass = passes.drive_within_budget()?;
    let pass = passes.split_finite_sets(pass);

    let size = passes.allowed_size();
    let outlines = passes.outlines(&pass);
    let unmerged = passes.finish(pass, size);

    match passes.merge_alike_versions(&outlines, passes.spent - spent_before) {
        Some(merged) => passes.finish(merged, size).or(unmerged),
        None => unmerged,
    }
}

fn give_up(source: &Source, options: &Options, cause: &str, steps: u64) -> Specialized {
    let message = format!("{cause}, so the program is left as it is");
    let residual = program::unspecialized::copy(source, options.standalone);
    Specialized { residual, report: Report::unspecialized(message, steps) }
}
