//! Which system predicates take goals. The analyses, the entry check, DEMO and
//! `library(verification)` all read this one table.

use std::ops::RangeInclusive;
use std::sync::LazyLock;

use Adds::{AllBut, Exactly};
use Handling::{Connective, Indirection, MetaLevel, ObjectLevel};
use Solutions::{All, Bag, Each};
use rustc_hash::FxHashMap;

use crate::term::Term;

/// A system predicate that calls some of its arguments.
pub(crate) struct MetaPredicate {
    name: &'static str,
    arities: RangeInclusive<usize>,
    /// The arguments that it calls, counting from 0.
    pub positions: &'static [usize],
    adds: Adds,
    pub handling: Handling,
    /// Whether a text query's goals in it are held to the declared entries.
    pub checks_entries: bool,
}

/// How many arguments a closure is called with, beside its own.
#[derive(Clone, Copy)]
enum Adds {
    Exactly(usize),
    /// One for each of the caller's arguments, but for this many.
    AllBut(usize),
}

/// What the interpreters in the library make of it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Handling {
    /// It only combines goals, and each interpreter takes it apart.
    Connective,
    /// It is another way to write a call.
    Indirection,
    /// Under DEMO its goals are object goals.
    ObjectLevel(Solutions),
    /// DEMO leaves its goals to the meta-level.
    MetaLevel(Solutions),
}

/// How it uses the solutions of its goals.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Solutions {
    /// It passes them on one by one.
    Each,
    /// It depends on having seen them all, or on their order.
    All,
    /// Likewise, and `^` has a meaning in the goal.
    Bag,
}

const ANY: usize = usize::MAX;

static TABLE: &[MetaPredicate] = &[
    row(",", 2..=2, &[0, 1], Connective).checking_entries(),
    row(";", 2..=2, &[0, 1], Connective).checking_entries(),
    row("->", 2..=2, &[0, 1], Connective).checking_entries(),
    row("*->", 2..=2, &[0, 1], Connective).checking_entries(),
    row(r"\+", 1..=1, &[0], Connective).checking_entries(),
    row("not", 1..=1, &[0], Connective),
    row("once", 1..=1, &[0], Connective).checking_entries(),
    row("ignore", 1..=1, &[0], Connective).checking_entries(),
    row("forall", 2..=2, &[0, 1], Connective).checking_entries(),
    row("tnot", 1..=1, &[0], ObjectLevel(All)).checking_entries(),
    row("call", 1..=ANY, &[0], Indirection).adding(AllBut(1)).checking_entries(),
    row("apply", 2..=2, &[0], Indirection),
    row(":", 2..=2, &[1], Indirection),
    row("$call_system", 1..=1, &[0], Indirection),
    row("$directive", 3..=3, &[0], Indirection),
    row("$main", 1..=1, &[0], Indirection),
    row("$freeze", 2..=2, &[1], Indirection),
    row("$when", 2..=2, &[1], Indirection),
    row("catch", 3..=3, &[0, 2], ObjectLevel(Each)).checking_entries(),
    row("maplist", 2..=ANY, &[0], ObjectLevel(Each)).adding(AllBut(1)),
    row("foldl", 2..=ANY, &[0], ObjectLevel(Each)).adding(AllBut(1)),
    row("phrase", 2..=3, &[0], ObjectLevel(Each)).adding(Exactly(2)),
    row("call_nth", 2..=2, &[0], ObjectLevel(All)),
    row("include", 3..=3, &[0], ObjectLevel(All)).adding(Exactly(1)),
    row("exclude", 3..=3, &[0], ObjectLevel(All)).adding(Exactly(1)),
    row("partition", 4..=5, &[0], ObjectLevel(All)).adding(AllBut(3)),
    row("convlist", 3..=3, &[0], ObjectLevel(All)).adding(Exactly(2)),
    row("predsort", 3..=3, &[0], ObjectLevel(All)).adding(Exactly(3)),
    row("freeze", 2..=2, &[1], ObjectLevel(Each)),
    row("when", 2..=2, &[1], ObjectLevel(Each)),
    row("^", 2..=2, &[1], ObjectLevel(Each)).checking_entries(),
    row(">>", 2..=ANY, &[1], ObjectLevel(Each)).adding(AllBut(2)),
    row("limit", 2..=2, &[1], ObjectLevel(All)).checking_entries(),
    row("findall", 3..=3, &[1], ObjectLevel(All)).checking_entries(),
    row("findall", 4..=4, &[1], ObjectLevel(All)),
    row("aggregate_all", 3..=3, &[1], ObjectLevel(All)).checking_entries(),
    row("with_output_to", 2..=2, &[1], ObjectLevel(All)),
    row("bagof", 3..=3, &[1], ObjectLevel(Bag)).checking_entries(),
    row("setof", 3..=3, &[1], ObjectLevel(Bag)).checking_entries(),
    row("call_cleanup", 2..=2, &[0, 1], MetaLevel(All)),
    row("setup_call_cleanup", 3..=3, &[0, 1, 2], MetaLevel(All)),
    row("assertion", 1..=1, &[0], MetaLevel(All)),
    row("time", 1..=1, &[0], MetaLevel(All)),
    row("offset", 2..=2, &[1], MetaLevel(All)),
    row("aggregate", 3..=3, &[1], MetaLevel(Bag)),
    row("aggregate_all", 4..=4, &[2], MetaLevel(All)),
    row("scanl", 2..=ANY, &[0], MetaLevel(Each)).adding(AllBut(1)),
    row("map_assoc", 2..=ANY, &[0], MetaLevel(Each)).adding(AllBut(1)),
    row("map_list_to_pairs", 3..=3, &[0], MetaLevel(Each)).adding(Exactly(2)),
];

const fn row(
    name: &'static str,
    arities: RangeInclusive<usize>,
    positions: &'static [usize],
    handling: Handling,
) -> MetaPredicate {
    MetaPredicate { name, arities, positions, adds: Exactly(0), handling, checks_entries: false }
}

impl MetaPredicate {
    const fn adding(self, adds: Adds) -> MetaPredicate {
        MetaPredicate { adds, ..self }
    }

    const fn checking_entries(self) -> MetaPredicate {
        MetaPredicate { checks_entries: true, ..self }
    }

    pub fn find(name: &str, arity: usize) -> Option<&'static MetaPredicate> {
        static FIRST_ROWS: LazyLock<FxHashMap<&str, usize>> = LazyLock::new(|| {
            TABLE.iter().enumerate().rev().map(|(at, row)| (row.name, at)).collect()
        });
        let rows = &TABLE[*FIRST_ROWS.get(name)?..];
        rows.iter().find(|row| row.arities.contains(&arity) && row.name == name)
    }

    /// The row of `goal`, if it calls its arguments as they stand.
    pub fn taking_goals(goal: &Term) -> Option<&'static MetaPredicate> {
        let (name, args) = goal.functor()?;
        MetaPredicate::find(name, args.len()).filter(|row| row.added(args.len()) == 0)
    }

    /// How many arguments it adds to a closure, when it has `arity` itself.
    pub fn added(&self, arity: usize) -> usize {
        match self.adds {
            Exactly(count) => count,
            AllBut(own) => arity - own,
        }
    }

    /// Each argument of `goal`, and whether it is called.
    pub fn mark_arguments(&self, goal: &Term) -> Vec<(Term, bool)> {
        let arguments = goal.args().iter().cloned().enumerate();
        arguments.map(|(at, argument)| (argument, self.positions.contains(&at))).collect()
    }

    fn fact(&self) -> Option<String> {
        let (level, solutions) = match self.handling {
            Connective | Indirection => return None,
            ObjectLevel(solutions) => ("object", solutions),
            MetaLevel(solutions) => ("meta", solutions),
        };
        let solutions = match solutions {
            Each => "each",
            All => "all",
            Bag => "bag",
        };
        let (name, least) = (self.name, self.arities.start());
        let arity = if least == self.arities.end() { least.to_string() } else { "_".to_owned() };
        let positions: Vec<usize> = self.positions.iter().map(|at| at + 1).collect();

        Some(format!(
            "'$meta_predicate'(('{name}'), {arity}, {positions:?}, {solutions}, {level}).\n"
        ))
    }
}

/// The table for the library: `'$meta_predicate'(Name, Arity, Positions, Solutions, Level)`.
/// Positions count from 1, and an arity that varies is left open.
pub(super) fn facts() -> String {
    TABLE.iter().filter_map(MetaPredicate::fact).collect()
}
