//! Global control: which calls get a version, such that there are finitely many.
//!
//! | module | decision |
//! |---|---|
//! | `abstraction`, `accumulators`, `varying` | What a call forgets before its version is looked for |
//! | `sharing` | Whether it is folded onto an ancestor, or joined with a memoized version |
//! | `splits` | Whether it is split on the values that an unknown can have |
//! | `whistle` | Whether an ancestor must start again, generalized |
//!
//! They read the `stack` of calls in progress and the `path` so far. What they decide is kept in
//! the `policy`, each generalization with its [`policy::Reason`]. `versions` is the memo table.
//! Nothing here drives a goal or binds a variable.

pub mod abstraction;
mod accumulators;
pub mod path;
pub mod policy;
mod sharing;
pub mod splits;
pub mod stack;
mod varying;
pub mod versions;
pub mod whistle;
