//! What the machine asks of whatever runs on it.

use super::{Cell, Flow, Machine, Number};
use crate::term::Atom;

/// The program that a [`Machine`] runs, with the query's own state.
pub trait Client: Sized {
    /// The text of a dereferenced atom.
    fn atom(&self, atom: Cell) -> &Atom;

    /// The atom with this text.
    fn intern(m: &mut Machine<Self>, text: &str) -> Cell;

    /// Whether the program is in the `swi` dialect.
    fn is_swi(&self) -> bool;

    /// The value of a function that depends on more than its operands, if there is one of this name.
    fn impure_function(
        m: &mut Machine<Self>,
        name: Cell,
        operands: &[Number],
    ) -> Option<Flow<Number>>;

    /// The memory that the query holds outside the machine.
    fn bytes(&self) -> usize;

    /// How many calls may pass between two polls.
    fn slice(&self) -> i32;

    /// Whether the constraints of a variable that has just been bound have nothing left to do.
    fn is_satisfied(m: &Machine<Self>, variable: Cell) -> bool;

    /// Runs the constraints of the variables that have been bound.
    fn wake(m: &mut Machine<Self>) -> Flow;

    /// Frees what only garbage referred to. The heap has just been collected.
    fn sweep(m: &mut Machine<Self>);

    /// A cut has dropped the choice point that the stack was asked to watch.
    fn notice_cut(m: &mut Machine<Self>);

    /// Whether a soft cut must leave alone this choice point, which is below the watched one.
    fn is_out_of_reach(m: &mut Machine<Self>, choice: usize) -> bool;
}

impl<C: Client> Machine<C> {
    /// The atom with this text.
    #[inline]
    pub fn intern(&mut self, text: &str) -> Cell {
        C::intern(self, text)
    }

    /// The owned form of a dereferenced atom.
    #[inline]
    pub fn atom(&self, atom: Cell) -> &Atom {
        self.client.atom(atom)
    }

    /// The text of a dereferenced atom.
    #[inline]
    pub fn text(&self, atom: Cell) -> &str {
        self.atom(atom)
    }
}
