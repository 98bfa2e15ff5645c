//! The runtime's own blocks of code, and their labels.

use super::{Engine, cleanup, exceptions, solve};
use crate::interpreter::{foreign, meta, rule, select, tabled};
use crate::machine::Label;

/// Code between two calls. It returns where to go on.
pub type Block = fn(&mut Engine<'_>) -> Label;

macro_rules! runtime_blocks {
    (machine { $($known:ident => $known_block:expr,)* } $($name:ident => $block:expr,)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Number { $($known,)* $($name),* }
        $(const _: () = assert!(Label::$known.0 == Number::$known as u32);)*
        impl Label {
            $(pub(crate) const $name: Label = Label(Number::$name as u32);)*
        }
        /// The blocks that come before a program's own.
        pub(crate) const RUNTIME_BLOCKS: &[Block] = &[$($known_block,)* $($block),*];
    };
}

runtime_blocks! {
    machine {
        THROW => exceptions::throw,
        POLL => solve::poll,
        DISCARD => solve::discard,
        CALL => meta::resume_call,
    }
    ANSWER => solve::answer,
    CLEAN_UP => cleanup::clean_up,
    CLOSURE => meta::resume_closure,
    SOLVE => meta::resume_solve,
    SOLVE_OTHER => meta::retry_solve,
    COMMIT => meta::commit,
    SOFT_COMMIT => meta::soft_commit,
    ENTER => select::resume_entry,
    NEXT_CLAUSE => select::retry,
    NEXT_CANDIDATE => rule::retry,
    CONTINUE_RULE => rule::resume,
    NEXT_BRANCH => rule::retry,
    NEXT_FOREIGN => foreign::retry,
    ADD_ANSWER => tabled::resume_adding,
    NEXT_ANSWER => tabled::retry,
    NEXT_CONSUMER => tabled::resume_next,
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
