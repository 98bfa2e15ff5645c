//! Integers of any size, with the two infinities.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};
use std::rc::Rc;

use num_bigint::{BigInt, Sign};

use crate::machine::{Cell, Client, Machine, known};

/// A value or a bound.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Int {
    Inf,
    Small(i64),
    /// It does not fit an `i64`.
    Big(Rc<BigInt>),
    Sup,
}

/// A power with more bits than this is not computed.
const MOST_POWER_BITS: u64 = 1 << 26;

impl Int {
    pub(super) const ZERO: Int = Int::Small(0);
    pub(super) const ONE: Int = Int::Small(1);
    pub(super) const MINUS_ONE: Int = Int::Small(-1);

    #[inline]
    pub(super) fn small(&self) -> Option<i64> {
        if let Int::Small(value) = self { Some(*value) } else { None }
    }

    pub(super) fn big(&self) -> Option<BigInt> {
        match self {
            Int::Small(value) => Some((*value).into()),
            Int::Big(value) => Some((**value).clone()),
            Int::Inf | Int::Sup => None,
        }
    }

    pub(super) fn is_finite(&self) -> bool {
        !matches!(self, Int::Inf | Int::Sup)
    }

    #[inline]
    pub(super) fn signum(&self) -> i64 {
        match self {
            Int::Small(value) => value.signum(),
            Int::Big(value) if value.sign() == Sign::Minus => -1,
            Int::Inf => -1,
            Int::Big(_) | Int::Sup => 1,
        }
    }

    fn infinity(sign: i64) -> Int {
        match sign.cmp(&0) {
            Ordering::Less => Int::Inf,
            Ordering::Equal => Int::ZERO,
            Ordering::Greater => Int::Sup,
        }
    }

    /// The bits of a finite value's magnitude.
    pub(super) fn bits(&self) -> u64 {
        match self {
            Int::Small(value) => (64 - value.unsigned_abs().leading_zeros()).into(),
            Int::Big(value) => value.bits(),
            Int::Inf | Int::Sup => 0,
        }
    }

    pub(super) fn abs(&self) -> Int {
        if self.signum() < 0 { -self } else { self.clone() }
    }

    pub(super) fn next(&self) -> Int {
        self + &Int::ONE
    }

    pub(super) fn previous(&self) -> Int {
        self - &Int::ONE
    }

    /// Divides by anything but 0, towards zero. An infinite divisor gives the limit, 0.
    pub(super) fn quotient(&self, divisor: &Int) -> Int {
        if let (Int::Small(a), Int::Small(b)) = (self, divisor)
            && let Some(quotient) = a.checked_div(*b)
        {
            return Int::Small(quotient);
        }
        match (self.big(), divisor.big()) {
            (Some(a), Some(b)) => (a / b).into(),
            (None, Some(_)) => Int::infinity(self.signum() * divisor.signum()),
            (_, None) => Int::ZERO,
        }
    }

    /// What [`Int::quotient`] leaves, or 0 if either is infinite.
    pub(super) fn remainder(&self, divisor: &Int) -> Int {
        match (self, divisor) {
            (Int::Small(a), Int::Small(b)) => Int::Small(a.wrapping_rem(*b)),
            _ => self.big().zip(divisor.big()).map_or(Int::ZERO, |(a, b)| (a % b).into()),
        }
    }

    pub(super) fn div_floor(&self, divisor: &Int) -> Int {
        let rounds_up = self.remainder(divisor).signum() * divisor.signum() < 0;
        &self.quotient(divisor) - &Int::Small(rounds_up.into())
    }

    pub(super) fn div_ceil(&self, divisor: &Int) -> Int {
        -&(-self).div_floor(divisor)
    }

    pub(super) fn modulo(&self, divisor: &Int) -> Int {
        let remainder = self.remainder(divisor);
        if remainder.signum() * divisor.signum() < 0 { &remainder + divisor } else { remainder }
    }

    pub(super) fn gcd(&self, other: &Int) -> Int {
        let (mut a, mut b) = (self.abs(), other.abs());
        while b != Int::ZERO {
            (b, a) = (a.remainder(&b), b);
        }
        a
    }

    pub(super) fn is_odd(&self) -> bool {
        self.remainder(&Int::Small(2)) != Int::ZERO
    }

    /// Raises to an exponent that is not negative, unless the result is too large to hold.
    pub(super) fn power(&self, exponent: &Int) -> Option<Int> {
        let sign = if exponent.is_odd() { self.signum() } else { self.signum().abs() };
        match self {
            _ if *exponent == Int::ZERO => Some(Int::ONE),
            Int::Small(-1..=1) => Some(Int::Small(sign)),
            _ if !self.is_finite() || !exponent.is_finite() => Some(Int::infinity(sign)),
            _ => {
                let exponent = u32::try_from(exponent.small()?).ok()?;
                if let Some(power) = self.small().and_then(|base| base.checked_pow(exponent)) {
                    return Some(Int::Small(power));
                }
                let fits = (self.bits() - 1).saturating_mul(exponent.into()) <= MOST_POWER_BITS;
                self.big().filter(|_| fits).map(|base| base.pow(exponent).into())
            }
        }
    }

    /// The greatest integer whose power is at most this. An even root needs a value from 0 up.
    pub(super) fn root_floor(&self, degree: u32) -> Int {
        let Some(value) = self.big() else { return self.clone() };
        let root = value.nth_root(degree);
        let rounds_up = root.pow(degree) > value;
        (root - u8::from(rounds_up)).into()
    }

    /// The least integer whose power is at least this. An even root needs a value from 0 up.
    pub(super) fn root_ceil(&self, degree: u32) -> Int {
        let Some(value) = self.big() else { return self.clone() };
        let root = value.nth_root(degree);
        let rounds_down = root.pow(degree) < value;
        (root + u8::from(rounds_down)).into()
    }

    #[cold]
    fn sum(&self, other: &Int) -> Int {
        match (self.big(), other.big()) {
            (Some(a), Some(b)) => (a + b).into(),
            (None, _) => self.clone(),
            (_, None) => other.clone(),
        }
    }

    #[cold]
    fn product(&self, other: &Int) -> Int {
        match (self.big(), other.big()) {
            (Some(a), Some(b)) => (a * b).into(),
            _ => Int::infinity(self.signum() * other.signum()),
        }
    }
}

impl From<BigInt> for Int {
    fn from(value: BigInt) -> Int {
        i64::try_from(&value).map_or_else(|_| Int::Big(Rc::new(value)), Int::Small)
    }
}

impl Add for &Int {
    type Output = Int;

    #[inline]
    fn add(self, other: &Int) -> Int {
        let small = self.small().zip(other.small()).and_then(|(a, b)| a.checked_add(b));
        small.map_or_else(|| self.sum(other), Int::Small)
    }
}

impl Sub for &Int {
    type Output = Int;

    #[inline]
    fn sub(self, other: &Int) -> Int {
        let small = self.small().zip(other.small()).and_then(|(a, b)| a.checked_sub(b));
        small.map_or_else(|| self.sum(&-other), Int::Small)
    }
}

impl Mul for &Int {
    type Output = Int;

    #[inline]
    fn mul(self, other: &Int) -> Int {
        let small = self.small().zip(other.small()).and_then(|(a, b)| a.checked_mul(b));
        small.map_or_else(|| self.product(other), Int::Small)
    }
}

impl Neg for &Int {
    type Output = Int;

    #[inline]
    fn neg(self) -> Int {
        self * &Int::MINUS_ONE
    }
}

impl Ord for Int {
    #[inline]
    fn cmp(&self, other: &Int) -> Ordering {
        let rank = |value: &Int| match value {
            Int::Small(_) => 0,
            Int::Big(_) => value.signum(),
            Int::Inf | Int::Sup => 2 * value.signum(),
        };
        match (self, other) {
            (Int::Small(a), Int::Small(b)) => a.cmp(b),
            (Int::Big(a), Int::Big(b)) => a.cmp(b),
            _ => rank(self).cmp(&rank(other)),
        }
    }
}

impl PartialOrd for Int {
    #[inline]
    fn partial_cmp(&self, other: &Int) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<C: Client> Machine<C> {
    /// The value of a dereferenced integer, `inf` or `sup`.
    #[inline]
    pub(crate) fn as_bound(&self, cell: Cell) -> Option<Int> {
        match (cell.as_small(), cell) {
            (Some(value), _) => Some(Int::Small(value)),
            (_, known::INF) => Some(Int::Inf),
            (_, known::SUP) => Some(Int::Sup),
            _ => self.as_number(cell)?.to_big().map(Int::from),
        }
    }

    /// An integer, `inf` or `sup`.
    #[inline]
    pub(crate) fn new_bound(&mut self, bound: &Int) -> Cell {
        match bound {
            Int::Inf => known::INF,
            Int::Small(value) => self.new_int(*value),
            Int::Big(value) => self.new_number(BigInt::clone(value).into()),
            Int::Sup => known::SUP,
        }
    }
}
