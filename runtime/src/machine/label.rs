//! Code addresses.

use super::{Machine, cleanup, exceptions, poll, solve};
use crate::interpreter::{foreign, meta, rule, select};

/// Code between two calls. It returns where to go on.
pub type Block = fn(&mut Machine<'_>) -> Label;

/// The number of a [`Block`]. Frames and choice points hold these, since safe Rust cannot keep a
/// function pointer in a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Label(pub u32);

macro_rules! runtime_blocks {
    ($($(#[$doc:meta])* $visibility:vis $name:ident => $block:expr,)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Number { $($name),* }
        impl Label {
            $($(#[$doc])* $visibility const $name: Label = Label(Number::$name as u32);)*
        }
        /// The blocks that come before a program's own.
        pub(crate) const RUNTIME_BLOCKS: &[Block] = &[$($block),*];
    };
}

runtime_blocks! {
    /// Unwinds to the innermost `catch/3`.
    pub THROW => exceptions::throw,
    /// Attends to limits and woken goals, and goes on with the newest frame.
    pub POLL => poll::poll,
    pub(crate) ANSWER => solve::answer,
    pub(crate) DISCARD => solve::discard,
    pub(crate) CLEAN_UP => cleanup::clean_up,
    pub(crate) CALL => meta::resume_call,
    pub(crate) CLOSURE => meta::resume_closure,
    pub(crate) SOLVE => meta::resume_solve,
    pub(crate) SOLVE_OTHER => meta::retry_solve,
    pub(crate) COMMIT => meta::commit,
    pub(crate) SOFT_COMMIT => meta::soft_commit,
    pub(crate) ENTER => select::resume_entry,
    pub(crate) NEXT_CLAUSE => select::retry,
    pub(crate) NEXT_CANDIDATE => rule::retry,
    pub(crate) CONTINUE_RULE => rule::resume,
    pub(crate) NEXT_BRANCH => rule::retry,
    pub(crate) NEXT_FOREIGN => foreign::retry,
}

impl Label {
    // These name no block, so they end the dispatch loop.
    pub(crate) const SUCCEEDED: Label = Label(0x7fff_ffff);
    pub(crate) const EXHAUSTED: Label = Label(0x7fff_fffe);
    pub(crate) const ABORTED: Label = Label(0x7fff_fffd);

    /// The label of a program's own block.
    pub const fn of(block: usize) -> Label {
        Label((RUNTIME_BLOCKS.len() + block) as u32)
    }
}
