//! An online partial evaluator for Prolog.
//!
//! It knows what built-ins and constraints mean, and nothing of any interpreter's clauses. The
//! residual program gives the same answers in the same order, with the same output and errors.
//!
//! The method is that of Sahlin's Mixtus, with the control of Leuschel's ECCE, and answer shapes
//! found as a fixed point. Some terms:
//!
//! - A *key* is a set of calls: a goal, and a `kind` for each of its variables.
//! - A *version* is a predicate specialized for a key.
//! - A *selector* is an argument that a predicate interprets, and *text* is its value.
//! - A *family* is the keys of one predicate whose selectors have the same principal functors.
//!
//! A pass goes through these modules:
//!
//! 1. `program` and `selectors` read the source.
//! 2. `entries` starts to `drive` each entry. `calls` makes `versions` as the `policy`
//!    and the `whistle` allow. Built-ins go to `primitives`.
//! 3. `finish` cleans up the `units` that are reached, and has `render` write them as clauses.
//!
//! `budget` repeats the pass if it took too long or made too much.

mod budget;
mod calls;
mod code;
mod crowds;
mod cuts;
mod demand;
mod drive;
mod engine;
mod entries;
mod finish;
mod fusion;
mod generalize;
mod heap;
mod hoist;
mod inspect;
mod join;
mod kind;
mod names;
mod oracle;
mod plain;
mod policy;
mod portable;
mod primitives;
mod program;
pub(crate) mod reach;
mod render;
mod report;
mod selectors;
mod siblings;
mod tails;
mod terms;
mod translate;
mod unify;
mod units;
mod versions;
mod wake;
mod whistle;

use demolog_runtime::source::Source;

pub use plain::unspecialized;
pub use report::{Note, Report};

use crate::residual::Residual;

/// How to specialize.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// The result is to be printed rather than compiled. It then calls the usual library
    /// predicates by name, and has no entries for the sake of clauses loaded at run time.
    pub standalone: bool,
    /// The most goals that one pass may drive. The default grows with the source.
    pub steps: Option<u64>,
    /// The most term nodes that the result may have. The default grows with the source.
    pub size: Option<u64>,
}

/// A residual program, and how it came about.
#[derive(Clone, Debug)]
pub struct Specialized {
    /// The program.
    pub residual: Residual,
    /// Where unfolding stopped.
    pub report: Report,
}

/// Calls nest as deep as the program's do. Only the part of the stack that is used is mapped.
const STACK_BYTES: usize = 1 << 30;

/// Specializes a program for its entries.
pub fn specialize(source: &Source, options: &Options) -> Specialized {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().name("specializer".into()).stack_size(STACK_BYTES);
        match thread.spawn_scoped(scope, || budget::specialize_within_budget(source, options)) {
            Ok(worker) => worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(error) => {
                let message = format!(
                    "the specializer could not start ({error}), so the program is left as it is"
                );
                let report =
                    Report { notes: vec![Note { message, place: None }], ..Report::default() };
                Specialized { residual: unspecialized(source), report }
            }
        }
    })
}
