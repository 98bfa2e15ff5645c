//! The numbers that tune the specializer, each with its reason.
//!
//! None affects what the residual program does: only its size and speed, and how long it takes to
//! find. Sizes count term nodes, and steps count goals driven.

// Budgets

/// The steps that any pass may take, so that a small program can still unfold the library.
pub const BASE_STEPS: u64 = 60_000;

/// Further steps for each node of the source, since each clause is driven a few times.
pub const STEPS_PER_NODE: u64 = 12;

/// Data may be a program, each instruction of which takes many steps to interpret.
pub const STEPS_PER_DATUM: u64 = 200;

/// The size that any residual may have, since rustc compiles that much quickly.
pub const BASE_SIZE: u64 = 4000;

/// Code may grow a little, by inlining.
pub const CODE_GROWTH_PERCENT: u64 = 125;

/// The size that versions of the library's interpreters may have in a program with no data.
pub const BASE_LIBRARY_SIZE: u64 = 1000;

/// They may also be this many times as large as the object programs that they stand for.
pub const LIBRARY_GROWTH: u64 = 2;

/// Data may be a program for some interpreter, and become code.
pub const SIZE_PER_DATUM: u64 = 20;

/// How often a family may go round a loop in a pass, besides once for each node of data. It is
/// above [`SILENT_ROUNDS`], so that the whistle has its say first.
pub const BASE_ROUNDS: u64 = 400;

/// The size that any key may have. Far larger data was computed, and is best computed at run time.
pub const BASE_KEY_SIZE: u32 = 1000;

/// A key may also hold the largest clause this often, as an interpreter holds a program and some
/// parts of it.
pub const CLAUSES_PER_KEY: u32 = 4;

/// A program with more predicates is too slow to build with a general entry for each.
pub const MOST_GENERAL_ENTRIES: usize = 100;

/// It has them for the predicates that nothing calls, and for what those call.
pub const OUTER_LAYERS: usize = 2;

/// General entries for calls by name are a second copy of the program, so the size is multiplied.
pub const FALLBACK_MARGIN: u64 = 2;

/// The last attempt has its budgets multiplied: a large program is better than an interpreted one.
pub const LAST_MARGIN: u64 = 4;

/// Code that is this many times over budget is not even cleaned up. Terms that share their parts
/// can be too large to write out.
pub const MOST_SHRINKAGE: u64 = 10;

/// How many attempts may fail before all families are made monovariant. Each costs a whole budget.
pub const SELECTIVE_ATTEMPTS: usize = 3;

/// A family that cost at least one part in this many of the costliest shares the blame for an
/// overrun.
pub const COSTLY_SHARE: u64 = 4;

/// More copies of later goals than this are the likely cause of an overrun.
pub const MANY_DUPLICATIONS: u64 = 100;

/// How often a pass is made because the last replaced a version that it had used. Stopping early
/// only leaves a needless version.
pub const SETTLING_PASSES: usize = 4;

/// How often alike versions are merged on trial, or calls split. Each trial costs a pass.
pub const TRIALS: usize = 3;

/// Merging is meant to save work, so a trial has failed once it takes twice the steps, and these.
pub const TRIAL_SLACK: u64 = 2000;

/// How many nodes can be visited in the time that it takes to drive a goal.
pub const FUEL_PER_STEP: u64 = 32;

/// The deepest that calls may nest. [`STACK_BYTES`] is sized for it.
pub const DEEPEST_CALLS: usize = 60_000;

/// Driving recurses as deep as the program does. Only the part of the stack that is used is mapped.
pub const STACK_BYTES: usize = 1 << 30;

// The whistle

/// How many ancestors a call is compared with even if they took another course. Growth over a
/// longer span is weak evidence.
pub const GROWTH_ANCESTORS: usize = 4;

/// How often a loop is unrolled if it leaves no code, and so costs only time now, or if it is sure
/// to end.
pub const SILENT_ROUNDS: u32 = 300;

/// How often a loop with no run-time choice is unrolled if each round leaves code.
pub const UNROLLED_ROUNDS: u32 = 12;

/// How often data may grow by another course, or by new names. An environment does so, and then
/// levels off.
pub const FILLING_ROUNDS: u32 = 2;

/// A larger term of the source is taken for a program, whose symbols would hide those that are new
/// in the data.
pub const LARGEST_DATUM: u32 = 16;

/// Past this many comparisons, terms are taken to embed, which only costs precision.
pub const MOST_COMPARISONS: usize = 20_000;

// Generalization

/// Two larger lists that differ near their ends are not worth following there.
pub const LONGEST_COMPARED: u32 = 4096;

/// How many active calls of its family a call may be folded onto. Each try costs a generalization.
pub const FOLDING_ANCESTORS: usize = 16;

/// Each unknown of a key becomes an argument, and the machine has only so many registers.
pub const MOST_VARIABLES: usize = 150;

/// In a key that is too large, an argument may keep one part in this many of the limit, which
/// leaves room for the others.
pub const ARGUMENT_SHARE: u32 = 4;

/// Text that is this many times too large is not searched for goals to keep, since that visits all
/// of it.
pub const HOPELESS_EXCESS: u32 = 256;

/// How many calls must differ only in some part before that is taken to vary. Fewer may be the
/// cases of a small program.
pub const VARYING_EVIDENCE: usize = 4;

/// Past this many results, whole terms are returned rather than their parts, each of which is an
/// argument.
pub const MOST_RESULTS: usize = 48;

/// A list in which a search varies more items than this is data, not a set of registers.
pub const MOST_SHUFFLED: usize = 1;

/// How many parts of a key are searched for an environment. One lies near the top.
pub const SHAPE_SEARCH: usize = 64;

// Unfolding

/// The most nodes that a predicate of a general library may reach, and still be copied into a
/// program that tells it nothing.
pub const LARGEST_COPIED: usize = 400;

/// The most goals in a version that is inlined at every call, where they cost about as much as the
/// call.
pub const SHORT_BODY: usize = 3;

/// The same if it has no calls, so that inlining it cannot multiply them.
pub const SHORT_LEAF: usize = 8;

/// The most nodes in such a version, since its terms are copied too.
pub const SMALL_BODY: u64 = 200;

/// The most answers that are listed in place of a call. More are better kept as indexed clauses.
pub const FEW_ANSWERS: usize = 16;

/// How many choices in a row the same goals are copied into. The copies multiply.
pub const MOST_DUPLICATIONS: u32 = 4;

/// How many ancestors a pending goal is compared with. The loop that it continues is a near one.
pub const DEMAND_ANCESTORS: usize = 12;

/// How many layers of interpreters a pending goal is looked into. Two cover an interpreter that
/// runs another.
pub const DEEPEST_META_GOAL: usize = 2;

/// The most loops that are fused, and the most clauses in each. Their clauses multiply.
pub const MOST_FUSED: usize = 4;

/// More ground facts are a table, which an index serves better. Lowering decides whether those that
/// remain are code.
pub const MOST_UNFOLDED_FACTS: usize = 64;

/// Fewer clauses than this are scanned faster than an index is built.
pub const INDEXED_FROM: usize = 16;

/// How many predicates a side condition is followed through. They may be recursive.
pub const DEEPEST_CHECK: usize = 8;

// Evaluation

/// A built-in may give this many nodes, and four for each of its input. More are cheaper to compute
/// than to write into the program.
pub const LARGEST_RESULT: u32 = 2000;

/// The largest call of a built-in that is run now. Its shared parts are written out for the
/// runtime.
pub const LARGEST_INPUT: u32 = 200_000;

/// The most arguments of a term that `functor/3` builds now. A wider one is an array.
pub const WIDEST_SKELETON: i64 = 256;

/// The most calls that an executed search may make, since it may never end.
pub const MOST_EXECUTED_CALLS: u64 = 20_000;

/// The most nodes in its answers, which are written into the program.
pub const LARGEST_ANSWERS: usize = 2000;

/// The interpreter makes about this many calls in the time of a step. A search that is abandoned is
/// charged at this rate.
pub const CALLS_PER_STEP: u64 = 20;

/// What a search that ends is charged. Most are short.
pub const STEPS_PER_SEARCH: u64 = 20;

/// The size from which a look-up in a text is executed. A shorter one is cheap to drive.
pub const LONG_TEXT: u32 = 100;

// Post-unfolding

/// The most goals that inlining a predicate's only call may leave in the caller. rustc is slow on
/// long functions.
pub const LONGEST_BODY: usize = 60;

/// The same where a call would cost more: cutting a piece of text from its clause can take a search
/// off the native stack, and a call that starts an alternative hides its patterns from indexing.
pub const LONGEST_WHOLE: usize = 200;

/// A predicate of more nodes is mostly data, and is not inlined for being short.
pub const LARGEST_INLINED: u64 = 2400;

/// The second round reaches the calls that closed a loop in the first.
pub const INLINING_ROUNDS: usize = 2;

// Reports

/// How many generalizations are reported. Each is written out, asked for or not.
pub const MOST_EVENTS: usize = 1000;

/// How deep their terms are written, so that a program among the arguments fits a line or two.
pub const SHOWN_DEPTH: usize = 8;
