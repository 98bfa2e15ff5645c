//! The functions on an integer's bits, in two's complement.

use num_bigint::BigInt;

use super::function::{Function, MOST_OPEN_BITS, TooLarge, corners};
use super::{Int, Solver, Variable};
use crate::machine::{Client, Flow};

const TWO: Int = Int::Small(2);

/// Applies `small`, or else `big`, to finite operands.
pub(super) fn combine(
    x: &Int,
    y: &Int,
    small: fn(i64, i64) -> i64,
    big: fn(BigInt, BigInt) -> BigInt,
) -> Int {
    match x.small().zip(y.small()) {
        Some((x, y)) => Int::Small(small(x, y)),
        None => big(x.big().unwrap_or_default(), y.big().unwrap_or_default()).into(),
    }
}

/// Shifts to the left, or to the right if `places` is negative.
pub(super) fn shift(x: &Int, places: &Int) -> Result<Int, TooLarge> {
    if x.signum() == 0 || places.signum() < 0 && places.abs() >= Int::Small(x.bits() as i64) {
        return Ok(Int::Small(x.signum().min(0)));
    }
    let factor = TWO.power(&places.abs()).ok_or(TooLarge)?;
    Ok(if places.signum() < 0 { x.div_floor(&factor) } else { x * &factor })
}

/// `msb`, `lsb` or `popcount` of a finite value in the function's domain.
pub(super) fn count(function: Function, x: &Int) -> Int {
    let count = match (function, x.big().unwrap_or_default()) {
        (Function::HighestBit, _) => x.bits() - 1,
        (Function::LowestBit, x) => x.trailing_zeros().unwrap_or(0),
        (_, x) => x.magnitude().count_ones(),
    };
    Int::Small(count as i64)
}

/// How many bits a bound that is not negative has.
fn width(bound: &Int) -> Int {
    if bound.is_finite() { Int::Small(bound.bits() as i64) } else { Int::Sup }
}

/// Two to the power of an exponent from 0 up, unless that is too large to be a useful bound.
fn power_of_two(exponent: &Int) -> Option<Int> {
    (*exponent <= Int::Small(MOST_OPEN_BITS as i64)).then(|| TWO.power(exponent)).flatten()
}

fn all_ones(width: &Int) -> Int {
    power_of_two(width).map_or(Int::Sup, |power| power.previous())
}

impl<C: Client> Solver<'_, C> {
    /// Narrows the result of `/\`, `\/` or `xor`.
    pub(super) fn narrow_logical(
        &mut self,
        function: Function,
        x: Variable,
        y: Variable,
        z: Variable,
    ) -> Flow {
        let (left, right) = (self.bounds(x), self.bounds(y));
        if function == Function::And {
            let mut masks = [left, right].into_iter().filter(|(min, _)| min.signum() >= 0);
            return masks.try_for_each(|(_, max)| self.bound(z, (Int::ZERO, max)));
        }
        if left.0.signum() < 0 || right.0.signum() < 0 {
            return Ok(());
        }
        let least = if function == Function::Or { left.0.max(right.0) } else { Int::ZERO };
        self.bound(z, (least, all_ones(&width(&left.1.max(right.1)))))
    }

    pub(super) fn narrow_shift(
        &mut self,
        function: Function,
        x: Variable,
        y: Variable,
        z: Variable,
    ) -> Flow {
        let (least, most) = self.bounds(y);
        let Some(smallest) = (least.signum() >= 0).then(|| power_of_two(&least)).flatten() else {
            return Ok(());
        };
        let is_left = function == Function::ShiftLeft;
        if least == most {
            let factor = self.new_constant(&smallest);
            return match is_left {
                true => self.narrow_product(x, factor, z),
                false => self.narrow_quotient(Function::Floor, x, factor, z),
            };
        }
        let (value, factors) =
            (self.bounds(x), (smallest, power_of_two(&most).unwrap_or(Int::Sup)));
        let range = match is_left {
            true => corners(&value, &factors, |a, b| a * b),
            false => (value.0.min(Int::ZERO), value.1.max(Int::MINUS_ONE)),
        };
        self.bound(z, range)
    }

    /// Narrows `msb`, `lsb` or `popcount`, whose operand is in the function's domain.
    pub(super) fn narrow_count(&mut self, function: Function, x: Variable, z: Variable) -> Flow {
        let (min, max) = self.bounds(x);
        let range = match function {
            Function::HighestBit => (width(&min).previous(), width(&max).previous()),
            Function::LowestBit => (Int::ZERO, width(&max).previous()),
            _ => (Int::Small(min.signum()), width(&max)),
        };
        self.bound(z, range)?;

        if function != Function::HighestBit {
            return Ok(());
        }
        let (least, most) = self.bounds(z);
        let least = power_of_two(&least.max(Int::ZERO)).unwrap_or(Int::ONE);
        self.bound(x, (least, all_ones(&most.next())))
    }
}
