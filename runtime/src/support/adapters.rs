//! Blocks that take cells off the stack and pass them to a generated function, one by one.

use crate::interpreter::Engine;
use crate::machine::{Cell, Label};

/// A function of more cells spells its blocks out.
pub const MOST_ADAPTED: usize = 12;

/// A function of the machine, `N` cells, and the arguments in the tuple `Rest`.
pub trait OfCells<'s, const N: usize, Rest> {
    fn apply(self, m: &mut Engine<'s>, cells: [Cell; N], rest: Rest) -> Label;
}

macro_rules! of_cells {
    (@cell $name:ident) => { Cell };
    (@one $count:expr, [$($cell:ident)*], [$($other:ident: $type:ty),*]) => {
        impl<'s, F> OfCells<'s, { $count }, ($($type,)*)> for F
        where
            F: FnOnce(&mut Engine<'s>, $(of_cells!(@cell $cell),)* $($type),*) -> Label,
        {
            #[inline(always)]
            fn apply(self, m: &mut Engine<'s>, [$($cell),*]: [Cell; $count], ($($other,)*): ($($type,)*)) -> Label {
                self(m, $($cell,)* $($other),*)
            }
        }
    };
    (@next $count:expr, [$($cell:ident)*], $next:ident $($later:ident)*) => {
        of_cells!($count + 1, [$($cell)* $next], $($later)*);
    };
    (@next $count:expr, [$($cell:ident)*],) => { const _: () = assert!($count == MOST_ADAPTED); };
    ($count:expr, [$($cell:ident)*], $($later:ident)*) => {
        of_cells!(@one $count, [$($cell)*], []);
        of_cells!(@one $count, [$($cell)*], [todo: u64]);
        of_cells!(@one $count, [$($cell)*], [todo: u64, resumed: bool]);
        of_cells!(@next $count, [$($cell)*], $($later)*);
    };
}

of_cells!(0, [], x1 x2 x3 x4 x5 x6 x7 x8 x9 x10 x11 x12);

impl<'s> Engine<'s> {
    /// Leaves the newest frame, and calls `function` on what it saved.
    #[inline(always)]
    pub fn resume<const N: usize>(&mut self, function: impl OfCells<'s, N, ()>) -> Label {
        let cells = self.pop_frame();
        function.apply(self, cells, ())
    }

    /// As [`Engine::resume`], once any woken goals have run.
    #[inline(always)]
    pub fn wake_and_resume<const N: usize>(&mut self, function: impl OfCells<'s, N, ()>) -> Label {
        if self.has_woken() { Label::POLL } else { self.resume(function) }
    }

    /// Goes back to the newest choice point, and calls a choice's function on what is left to try.
    #[inline(always)]
    pub fn retry<const N: usize>(&mut self, function: impl OfCells<'s, N, (u64, bool)>) -> Label {
        let (todo, cells) = self.backtrack();
        function.apply(self, cells, (todo, true))
    }

    /// As [`Engine::retry`], for a choice that makes a new choice point if it needs one.
    #[inline(always)]
    pub fn retry_last<const N: usize>(&mut self, function: impl OfCells<'s, N, (u64,)>) -> Label {
        let (todo, cells) = self.backtrack();
        self.pop_choice();
        function.apply(self, cells, (todo,))
    }
}
