//! Arithmetic on integers of any size, and floats. Nothing wraps: what overflows 64 bits is
//! computed again in `big`.

mod big;
mod evaluate;
mod functions;
pub mod int;

use std::cmp::Ordering;

pub use functions::is_evaluable;
pub use int::IntOperation;

pub use crate::machine::Number;
use crate::machine::{Cell, known};

/// An arithmetic comparison.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    /// `<`
    Less = 0b001,
    /// `=:=`
    Equal = 0b010,
    /// `=<`
    LessOrEqual = 0b011,
    /// `>`
    Greater = 0b100,
    /// `=\=`
    Unequal = 0b101,
    /// `>=`
    GreaterOrEqual = 0b110,
}

impl Comparison {
    /// The comparison that this atom names.
    pub fn named(name: Cell) -> Option<Comparison> {
        Some(match name {
            known::LESS => Comparison::Less,
            known::ARITH_EQUAL => Comparison::Equal,
            known::LESS_EQUAL => Comparison::LessOrEqual,
            known::GREATER => Comparison::Greater,
            known::ARITH_UNEQUAL => Comparison::Unequal,
            known::GREATER_EQUAL => Comparison::GreaterOrEqual,
            _ => return None,
        })
    }

    /// Whether it holds of two numbers in this order.
    #[inline(always)]
    pub fn accepts(self, order: Ordering) -> bool {
        self as u8 >> (order as i8 + 1) & 1 == 1
    }
}
