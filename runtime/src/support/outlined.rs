//! The commonest steps, as calls. Code that seldom runs takes them, to be small and quick to build.

use super::steps::Given;
use crate::interpreter::Engine;
use crate::machine::{Cell, Key, Label, Mark};

macro_rules! outlined {
    ($($name:ident = $step:ident $(<$size:ident>)? ($($argument:ident: $type:ty),*) $(-> $result:ty)?;)*) => {
        /// Each method that has a twin which is never inlined, and that twin.
        pub const OUTLINED: &[(&str, &str)] = &[$((stringify!($step), stringify!($name))),*];

        impl Engine<'_> {
            $(
                #[doc = concat!("[`Engine::", stringify!($step), "`], as a call.")]
                #[inline(never)]
                pub fn $name $(<const $size: usize>)? (&mut self, $($argument: $type),*) $(-> $result)? {
                    self.$step($($argument),*)
                }
            )*
        }
    };
}

outlined! {
    call_deref = deref(term: Cell) -> Cell;
    call_new_var = new_var() -> Cell;
    call_new_int = new_int(value: i64) -> Cell;
    call_bind = bind(variable: Cell, value: Cell);
    call_bind_plain = bind_plain(variable: Cell, value: Cell);
    call_match_constant = match_constant(term: Cell, constant: Cell) -> bool;
    call_unify = unify_unchecked(a: Cell, b: Cell) -> bool;
    call_undo = undo(mark: Mark);
    call_push = push<N>(cells: [Cell; N]);
    call_build = build<N>(key: Key, arguments: [Cell; N]) -> Cell;
    call_open = open<N>(term: Cell, key: Key, given: [Given; N]) -> Option<[Cell; N]>;
    call_push_frame = push_frame<N>(then: Label, saved: [Cell; N]);
    call_settle = settle<N>(resumed: bool, todo: u64, retry: Label, mark: Mark, saved: [Cell; N]);
}
