//! Numbers, on the heap and off it.

use std::cmp::Ordering;

use crate::machine::{Cell, Client, Machine};
use crate::term::Term;

/// The value of an expression.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    /// An integer.
    Int(i64),
    /// A float.
    Float(f64),
}

impl Number {
    /// The nearest float.
    pub fn to_float(self) -> f64 {
        match self {
            Number::Int(value) => value as f64,
            Number::Float(value) => value,
        }
    }

    /// Compares by value, exactly. A NaN has no order.
    pub fn compare(self, other: Number) -> Option<Ordering> {
        match (self, other) {
            (Number::Int(a), Number::Int(b)) => Some(a.cmp(&b)),
            (Number::Float(a), Number::Float(b)) => a.partial_cmp(&b),
            // Where the conversion has made them equal, the float is a whole number.
            (Number::Int(a), Number::Float(b)) => {
                Some((a as f64).partial_cmp(&b)?.then(i128::from(a).cmp(&(b as i128))))
            }
            (Number::Float(_), Number::Int(_)) => other.compare(self).map(Ordering::reverse),
        }
    }

    /// By value, with a float before an equal integer and NaN first of all.
    pub fn standard_order(self, other: Number) -> Ordering {
        let is_ordered = |number: Number| !number.to_float().is_nan();
        let by_value =
            self.compare(other).unwrap_or_else(|| is_ordered(self).cmp(&is_ordered(other)));
        by_value.then_with(|| match (self, other) {
            (Number::Float(a), Number::Float(b)) => a.total_cmp(&b),
            _ => matches!(self, Number::Int(_)).cmp(&matches!(other, Number::Int(_))),
        })
    }
}

impl From<Number> for Term {
    fn from(number: Number) -> Term {
        match number {
            Number::Int(value) => Term::Int(value),
            Number::Float(value) => Term::Float(value),
        }
    }
}

impl<C: Client> Machine<C> {
    /// The value of a dereferenced number.
    #[inline]
    pub fn as_number(&self, cell: Cell) -> Option<Number> {
        match cell {
            _ if cell.is_integer() => self.as_int(cell).map(Number::Int),
            _ => self.as_float(cell).map(Number::Float),
        }
    }

    /// A number as a term.
    #[inline]
    pub fn new_number(&mut self, number: Number) -> Cell {
        match number {
            Number::Int(value) => self.new_int(value),
            Number::Float(value) => self.new_float(value),
        }
    }
}
