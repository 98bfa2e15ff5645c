//! Numbers, on the heap and off it.

use std::cmp::Ordering;

use num_bigint::{BigInt, Sign};
use num_traits::{FromPrimitive, ToPrimitive};

use crate::machine::cell::BIG_INT;
use crate::machine::{Cell, Client, Machine};
use crate::term::Term;

/// The value of an expression.
#[derive(Clone, Debug, PartialEq)]
pub enum Number {
    /// An integer that fits 64 bits.
    Int(i64),
    /// Any other integer.
    Big(Box<BigInt>),
    /// A float.
    Float(f64),
}

impl Number {
    /// The nearest float, which may be infinite.
    #[inline]
    pub fn to_float(&self) -> f64 {
        match self {
            Number::Int(value) => *value as f64,
            Number::Big(value) => value.to_f64().unwrap_or(f64::NAN),
            Number::Float(value) => *value,
        }
    }

    /// The value of an integer of any size.
    pub fn to_big(&self) -> Option<BigInt> {
        match self {
            Number::Int(value) => Some((*value).into()),
            Number::Big(value) => Some(BigInt::clone(value)),
            Number::Float(_) => None,
        }
    }

    /// Compares by value, exactly. A NaN has no order.
    #[inline]
    pub fn compare(&self, other: &Number) -> Option<Ordering> {
        use Number::{Big, Float, Int};
        match (self, other) {
            (Int(a), Int(b)) => Some(a.cmp(b)),
            (Float(a), Float(b)) => a.partial_cmp(b),
            (Big(a), Big(b)) => Some(a.cmp(b)),
            (Big(a), Int(_)) => Some(a.sign().cmp(&Sign::NoSign)),
            // Where the conversion has made them equal, the float is a whole number.
            (&Int(a), &Float(b)) => {
                Some((a as f64).partial_cmp(&b)?.then(i128::from(a).cmp(&(b as i128))))
            }
            (Big(a), Float(b)) => match BigInt::from_f64(*b) {
                Some(whole) => Some(BigInt::cmp(a, &whole)),
                None => 0.0.partial_cmp(b),
            },
            (Float(_) | Int(_), _) => other.compare(self).map(Ordering::reverse),
        }
    }

    /// By value, with a float before an equal integer and NaN first of all.
    pub fn standard_order(&self, other: &Number) -> Ordering {
        let is_ordered = |number: &Number| !number.to_float().is_nan();
        let is_integer = |number: &Number| !matches!(number, Number::Float(_));
        let by_value =
            self.compare(other).unwrap_or_else(|| is_ordered(self).cmp(&is_ordered(other)));
        by_value.then_with(|| match (self, other) {
            (Number::Float(a), Number::Float(b)) => a.total_cmp(b),
            _ => is_integer(self).cmp(&is_integer(other)),
        })
    }
}

impl From<BigInt> for Number {
    fn from(value: BigInt) -> Number {
        value.to_i64().map_or_else(|| Number::Big(Box::new(value)), Number::Int)
    }
}

impl From<Number> for Term {
    fn from(number: Number) -> Term {
        match number {
            Number::Int(value) => Term::Int(value),
            Number::Big(value) => Term::from_big(&value),
            Number::Float(value) => Term::Float(value),
        }
    }
}

/// Appends the parts of an integer that does not fit 64 bits.
pub(super) fn push_big(cells: &mut Vec<Cell>, value: &BigInt) -> Cell {
    let (big, digits) = (Cell::new(BIG_INT, cells.len()), value.iter_u32_digits());
    cells.extend([Cell::small((value.sign() == Sign::Minus).into()), Cell::count(digits.len())]);
    cells.extend(digits.map(|digit| Cell::small(digit.into())));
    big
}

impl<C: Client> Machine<C> {
    /// The value of a dereferenced number.
    #[inline]
    pub fn as_number(&self, cell: Cell) -> Option<Number> {
        match cell {
            _ if cell.key() == BIG_INT => Some(Number::Big(self.big_value(cell))),
            _ if cell.is_integer() => self.as_int(cell).map(Number::Int),
            _ => self.as_float(cell).map(Number::Float),
        }
    }

    #[cold]
    fn big_value(&self, big: Cell) -> Box<BigInt> {
        let parts = &self.heap[big.parts(&self.heap)];
        let sign = if parts[0] == Cell::small(0) { Sign::Plus } else { Sign::Minus };
        Box::new(BigInt::new(
            sign,
            parts[2..].iter().map(|digit| digit.to_count() as u32).collect(),
        ))
    }

    /// A number as a term.
    #[inline]
    pub fn new_number(&mut self, number: Number) -> Cell {
        match number {
            Number::Int(value) => self.new_int(value),
            Number::Big(value) => {
                let big = push_big(&mut self.heap.cells, &value);
                self.note_copy(self.top() - big.address());
                big
            }
            Number::Float(value) => self.new_float(value),
        }
    }
}
