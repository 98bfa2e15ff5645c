//! What the specializer hands to the emitter.

use demolog_runtime::source::{Clause, Entry};
use demolog_runtime::term::Indicator;
use indexmap::IndexMap;

/// The static predicates to compile.
///
/// A goal in one of these clauses is a control construct, a built-in, or a call of one of these
/// predicates. Any other goal (a dynamic predicate, a fact table, an undefined predicate) and every
/// goal that is only known at run time is looked up by name in the source program.
#[derive(Clone, Debug, Default)]
pub struct Residual {
    /// The predicates, each with its clauses in order.
    pub predicates: IndexMap<Indicator, Vec<Clause>>,
    /// The calls that compiled code serves. The predicate of that name above takes the same
    /// arguments as the source's, and behaves as it does for every call that the entry allows.
    pub entries: Vec<Entry>,
    /// Whether each table is a predicate of its own that serves calls of every mode.
    pub has_whole_tables: bool,
    /// Whether it is the general part of programs, whose private names must differ from theirs.
    pub is_library: bool,
}
