//! The operations that are not linear. Each is a relation between `x`, `y` and the result `z`.

use super::bitwise::{combine, count, shift};
use super::domain::Interval;
use super::propagator::{Kind, Progress, Propagator};
use super::variable::Field;
use super::{Domain, Int, Solver, Variable};
use crate::machine::{Client, Flow, Stop, known};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Function {
    Times,
    Quotient,
    Floor,
    /// A division that leaves no remainder.
    Exact,
    Modulo,
    Remainder,
    Power,
    Min,
    Max,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    /// The two operands of this and the rest are the same.
    Abs,
    HighestBit,
    LowestBit,
    Ones,
}

const NAMES: [(&str, Function); 18] = [
    ("*", Function::Times),
    ("//", Function::Quotient),
    ("div", Function::Floor),
    ("/", Function::Exact),
    ("mod", Function::Modulo),
    ("rem", Function::Remainder),
    ("^", Function::Power),
    ("min", Function::Min),
    ("max", Function::Max),
    ("abs", Function::Abs),
    (r"/\", Function::And),
    (r"\/", Function::Or),
    ("xor", Function::Xor),
    ("<<", Function::ShiftLeft),
    (">>", Function::ShiftRight),
    ("msb", Function::HighestBit),
    ("lsb", Function::LowestBit),
    ("popcount", Function::Ones),
];

/// With no more pairs of operands than this, each is tried.
const MOST_PAIRS: i64 = 128;
/// A bound with more bits is not worth giving to a variable that stays unbounded.
pub(super) const MOST_OPEN_BITS: u64 = 1 << 12;

/// A result would not fit in memory.
pub(super) struct TooLarge;

impl Function {
    pub(super) fn named(name: &str, arity: usize) -> Option<Function> {
        let mut all = NAMES.iter();
        all.find(|(own, function)| *own == name && function.arity() == arity).map(|row| row.1)
    }

    pub(super) fn name(self) -> &'static str {
        NAMES.iter().find(|(_, function)| *function == self).map_or("", |row| row.0)
    }

    pub(super) fn arity(self) -> usize {
        if self == Function::Abs || self.least_operand().is_some() { 1 } else { 2 }
    }

    /// Where the domain of a function that counts bits starts.
    pub(super) fn least_operand(self) -> Option<i64> {
        match self {
            Function::HighestBit | Function::LowestBit => Some(1),
            Function::Ones => Some(0),
            _ => None,
        }
    }

    pub(super) fn divides(self) -> bool {
        use Function::{Exact, Floor, Modulo, Quotient, Remainder};
        matches!(self, Quotient | Floor | Exact | Modulo | Remainder)
    }

    /// The result, if there is one.
    pub(super) fn apply(self, x: &Int, y: &Int) -> Result<Option<Int>, TooLarge> {
        Ok(Some(match self {
            _ if self.divides() && *y == Int::ZERO => return Ok(None),
            Function::Exact if x.remainder(y) != Int::ZERO => return Ok(None),
            Function::Power if y.signum() < 0 && x.abs() != Int::ONE => return Ok(None),
            _ if self.least_operand().is_some_and(|least| *x < Int::Small(least)) => {
                return Ok(None);
            }
            Function::Times => x * y,
            Function::Quotient | Function::Exact => x.quotient(y),
            Function::Floor => x.div_floor(y),
            Function::Modulo => x.modulo(y),
            Function::Remainder => x.remainder(y),
            Function::Power => x.power(&y.abs()).ok_or(TooLarge)?,
            Function::Min => x.min(y).clone(),
            Function::Max => x.max(y).clone(),
            Function::Abs => x.abs(),
            Function::And => combine(x, y, |x, y| x & y, |x, y| x & y),
            Function::Or => combine(x, y, |x, y| x | y, |x, y| x | y),
            Function::Xor => combine(x, y, |x, y| x ^ y, |x, y| x ^ y),
            Function::ShiftLeft => shift(x, y)?,
            Function::ShiftRight => shift(x, &-y)?,
            Function::HighestBit | Function::LowestBit | Function::Ones => count(self, x),
        }))
    }
}

/// The least and the greatest result of an operation that is monotone in each operand.
pub(super) fn corners(
    x: &Interval,
    y: &Interval,
    operation: impl Fn(&Int, &Int) -> Int,
) -> Interval {
    let mut results =
        [(&x.0, &y.0), (&x.0, &y.1), (&x.1, &y.0), (&x.1, &y.1)].map(|(x, y)| operation(x, y));
    results.sort_unstable();
    let [least, _, _, greatest] = results;
    (least, greatest)
}

/// The negative and the positive part, if there are any.
fn signed_parts((min, max): &Interval) -> impl Iterator<Item = Interval> {
    let negative = (min.clone(), max.clone().min(Int::MINUS_ONE));
    let positive = (min.clone().max(Int::ONE), max.clone());
    [negative, positive].into_iter().filter(|(min, max)| min <= max)
}

fn hull(parts: impl Iterator<Item = Interval>) -> Flow<Interval> {
    let parts = parts.filter(|(min, max)| min <= max);
    parts.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).ok_or(Stop::Fail)
}

fn magnitude((min, max): &Interval) -> Int {
    min.abs().max(max.abs())
}

/// The greatest exponent for which a power of `base`, which is above 1, is at most `limit`.
fn logarithm(base: &Int, limit: &Int) -> Int {
    if !limit.is_finite() {
        return limit.clone();
    }
    let (mut low, mut high) = (-1, (limit.bits() / (base.bits().max(2) - 1)) as i64 + 1);
    while high - low > 1 {
        let middle = (low + high) / 2;
        if base.power(&Int::Small(middle)).is_some_and(|power| power <= *limit) {
            low = middle;
        } else {
            high = middle;
        }
    }
    Int::Small(low)
}

impl<C: Client> Solver<'_, C> {
    /// A new variable for the result. The operands are `x`, `y` and that one.
    pub(super) fn post_function(
        &mut self,
        function: Function,
        x: Variable,
        y: Variable,
    ) -> Variable {
        let z = self.new_unbounded();
        self.post_result(function, x, y, z);
        z
    }

    pub(super) fn post_result(
        &mut self,
        function: Function,
        x: Variable,
        y: Variable,
        z: Variable,
    ) {
        self.install_on(Kind::Function(function), &[x, y, z], Field::OnChange, known::NIL);
    }

    pub(super) fn evaluate(&mut self, function: Function, x: &Int, y: &Int) -> Flow<Option<Int>> {
        self.m.reserve(((x.bits() + y.bits()) / 32) as usize)?;
        function.apply(x, y).map_err(|TooLarge| self.m.resource_error("memory"))
    }

    pub(super) fn run_function(
        &mut self,
        propagator: Propagator,
        function: Function,
    ) -> Flow<Progress> {
        let start = self.operands(propagator).start;
        let [x, y, z] = std::array::from_fn(|position| Variable(self.m.heap[start + position]));
        if let (Some(x), Some(y)) = (self.value(x), self.value(y)) {
            let result = self.evaluate(function, &x, &y)?.ok_or(Stop::Fail)?;
            return self.fix(z, &result).map(|()| Progress::Entailed);
        }

        if function.divides() {
            self.remove(y, 0)?;
        } else if let Some(least) = function.least_operand() {
            self.confine(x, &Int::Small(least), &Int::Sup)?;
        }
        match function {
            Function::Abs => self.narrow_abs(x, z)?,
            Function::Min | Function::Max => self.narrow_extreme(function, x, y, z)?,
            Function::Times if self.representative(x) == self.representative(y) => {
                self.narrow_root(x, 2, z)?;
            }
            Function::Times => self.narrow_product(x, y, z)?,
            _ if self.try_each_pair(function, x, y, z)? => {}
            Function::Exact => self.narrow_product(z, y, x)?,
            Function::Quotient | Function::Floor => self.narrow_quotient(function, x, y, z)?,
            Function::Modulo | Function::Remainder => self.narrow_remainder(function, x, y, z)?,
            Function::Power => self.narrow_power(x, y, z)?,
            Function::And | Function::Or | Function::Xor => {
                self.narrow_logical(function, x, y, z)?
            }
            Function::ShiftLeft | Function::ShiftRight => self.narrow_shift(function, x, y, z)?,
            Function::HighestBit | Function::LowestBit | Function::Ones => {
                self.narrow_count(function, x, z)?
            }
        }
        Ok(Progress::Partial)
    }

    /// As [`Solver::confine`], but keeps products from growing without end.
    pub(super) fn bound(&mut self, x: Variable, (low, high): Interval) -> Flow {
        let (min, max) = self.bounds(x);
        let stays_open = low == Int::Inf && min == Int::Inf || high == Int::Sup && max == Int::Sup;
        if stays_open && low.bits().max(high.bits()) > MOST_OPEN_BITS {
            return Ok(());
        }
        self.confine(x, &low, &high)
    }

    /// Keeps just the values that some pair supports, and tells whether the pairs were few enough.
    fn try_each_pair(
        &mut self,
        function: Function,
        x: Variable,
        y: Variable,
        z: Variable,
    ) -> Flow<bool> {
        let is_unary = function.arity() == 1;
        let pairs = if is_unary { self.size(x) } else { &self.size(x) * &self.size(y) };
        if pairs > Int::Small(MOST_PAIRS) {
            return Ok(false);
        }
        let [lefts, rights, results] = [x, y, z].map(|each| self.domain(each));
        let largest_exponent = magnitude(&self.bounds(y));
        let raises =
            matches!(function, Function::Power | Function::ShiftLeft | Function::ShiftRight);
        if raises && largest_exponent > Int::Small(MOST_OPEN_BITS as i64) {
            return Ok(false);
        }

        let mut supported = [Vec::new(), Vec::new(), Vec::new()];
        for left in lefts.values() {
            for right in rights.values().filter(|right| !is_unary || *right == left) {
                let Ok(result) = function.apply(&left, &right) else { return Ok(false) };
                if let Some(result) = result.filter(|result| results.contains(result)) {
                    supported[0].push(left.clone());
                    supported[1].push(right);
                    supported[2].push(result);
                }
            }
        }
        for (each, values) in [x, y, z].into_iter().zip(supported) {
            self.restrict(each, &Domain::of_values(values))?;
        }
        Ok(true)
    }

    fn narrow_abs(&mut self, x: Variable, z: Variable) -> Flow {
        let natural = Domain::interval(Int::ZERO, Int::Sup);
        self.restrict(z, &self.domain(x).mirrored().intersection(&natural))?;
        self.restrict(x, &self.domain(z).mirrored())
    }

    fn narrow_extreme(
        &mut self,
        function: Function,
        x: Variable,
        y: Variable,
        z: Variable,
    ) -> Flow {
        let is_max = function == Function::Max;
        let pick = |a: &Int, b: &Int| if is_max { a.max(b).clone() } else { a.min(b).clone() };
        self.bound(z, corners(&self.bounds(x), &self.bounds(y), pick))?;

        let (min, max) = self.bounds(z);
        for (own, other) in [(x, y), (y, x)] {
            let (other_min, other_max) = self.bounds(other);
            let range = match function {
                _ if other_max < min || other_min > max => (min.clone(), max.clone()),
                Function::Max => (Int::Inf, max.clone()),
                _ => (min.clone(), Int::Sup),
            };
            self.bound(own, range)?;
        }
        Ok(())
    }

    pub(super) fn narrow_product(&mut self, x: Variable, y: Variable, z: Variable) -> Flow {
        self.bound(z, corners(&self.bounds(x), &self.bounds(y), |a, b| a * b))?;

        for (own, other) in [(x, y), (y, x)] {
            if !self.contains(z, &Int::ZERO) {
                self.remove(own, 0)?;
            } else if self.contains(other, &Int::ZERO) {
                continue;
            }
            let (product, factor) = (self.bounds(z), self.bounds(other));
            let quotients = signed_parts(&factor).map(|part| {
                (
                    corners(&product, &part, Int::div_ceil).0,
                    corners(&product, &part, Int::div_floor).1,
                )
            });
            self.bound(own, hull(quotients)?)?;
        }
        Ok(())
    }

    pub(super) fn narrow_quotient(
        &mut self,
        function: Function,
        x: Variable,
        y: Variable,
        z: Variable,
    ) -> Flow {
        // A quotient by ever larger divisors ends at -1 or 0, if it is rounded down.
        let divide = |a: &Int, b: &Int| match function {
            Function::Quotient => a.quotient(b),
            _ if !b.is_finite() && a.signum() * b.signum() < 0 => Int::MINUS_ONE,
            _ => a.div_floor(b),
        };
        let (dividend, divisor) = (self.bounds(x), self.bounds(y));
        self.bound(z, hull(signed_parts(&divisor).map(|part| corners(&dividend, &part, divide)))?)?;

        // The dividend is a product and a remainder.
        let quotient = self.bounds(z);
        let dividends = signed_parts(&divisor).map(|part| {
            let (least, greatest) = corners(&quotient, &part, |a, b| a * b);
            let room = magnitude(&part).previous();
            let (may_fall, may_rise) = match function {
                Function::Quotient => (least.signum() <= 0, greatest.signum() >= 0),
                _ => (part.0.signum() < 0, part.0.signum() > 0),
            };
            let least = if may_fall { &least - &room } else { least };
            (least, if may_rise { &greatest + &room } else { greatest })
        });
        self.bound(x, hull(dividends)?)?;

        if !self.contains(z, &Int::ZERO) && !self.contains(z, &Int::MINUS_ONE) {
            let largest = magnitude(&self.bounds(x));
            self.bound(y, (-&largest, largest))?;
        }
        Ok(())
    }

    fn narrow_remainder(
        &mut self,
        function: Function,
        x: Variable,
        y: Variable,
        z: Variable,
    ) -> Flow {
        let (dividend, divisor) = (self.bounds(x), self.bounds(y));
        let room = magnitude(&divisor).previous();
        let (mut low, mut high) = match function {
            Function::Modulo => (divisor.0.next(), divisor.1.previous()),
            _ => ((-&room).max(dividend.0.clone()), room.min(dividend.1.clone())),
        };
        (low, high) = (low.min(Int::ZERO), high.max(Int::ZERO));
        if dividend.0.signum() >= 0 && divisor.0.signum() > 0 {
            high = high.min(dividend.1.clone());
        }
        self.bound(z, (low, high))?;

        // A remainder has the sign of one operand, and is smaller than the divisor.
        let (min, max) = self.bounds(z);
        let (signed, gap) =
            if function == Function::Modulo { (y, Int::ONE) } else { (x, Int::ZERO) };
        if min.signum() > 0 {
            self.bound(signed, (&min + &gap, Int::Sup))?;
        } else if max.signum() < 0 {
            self.bound(signed, (Int::Inf, &max - &gap))?;
        }

        let (Some(divisor), Some(remainder)) = (self.value(y), self.value(z)) else {
            return Ok(());
        };
        let ((min, max), period) = (self.bounds(x), divisor.abs());
        let first = &min + &(&remainder - &min).modulo(&period);
        self.bound(x, (first, &max - &(&max - &remainder).modulo(&period)))
    }

    /// `z` is `x` to the power of `degree`, which is above 0.
    fn narrow_root(&mut self, x: Variable, degree: u32, z: Variable) -> Flow {
        let (mut min, mut max) = self.bounds(x);
        let is_even = degree.is_multiple_of(2);
        if is_even {
            let nearest = Int::ZERO.max(min.clone()).max(-&max);
            (min, max) = (nearest, magnitude(&(min, max)));
        }
        let exponent = Int::Small(degree.into());
        let least = min.power(&exponent).unwrap_or(if is_even { Int::ZERO } else { Int::Inf });
        self.bound(z, (least, max.power(&exponent).unwrap_or(Int::Sup)))?;

        let (least, greatest) = self.bounds(z);
        let least = if is_even { least.max(Int::ZERO) } else { least };
        let roots = Domain::interval(least.root_ceil(degree), greatest.root_floor(degree));
        self.restrict(x, &if is_even { roots.mirrored() } else { roots })
    }

    fn narrow_power(&mut self, x: Variable, y: Variable, z: Variable) -> Flow {
        let (base, exponent) = (self.bounds(x), self.bounds(y));
        match self.value(y).and_then(|degree| degree.small()) {
            Some(0) => return self.fix(z, &Int::ONE),
            Some(degree @ 1..0x10000) => return self.narrow_root(x, degree as u32, z),
            _ => {}
        }
        if exponent.1.signum() < 0 {
            let units = Domain::of_values([Int::MINUS_ONE, Int::ONE]);
            return self.restrict(x, &units).and_then(|()| self.restrict(z, &units));
        }
        if !self.contains(x, &Int::ONE) && !self.contains(x, &Int::MINUS_ONE) {
            self.bound(y, (Int::ZERO, Int::Sup))?;
        }

        let is_modest = |exponent: &Int| *exponent <= Int::Small(MOST_OPEN_BITS as i64);
        let raise = |base: &Int, exponent: &Int| {
            is_modest(exponent).then(|| base.power(&Int::ZERO.max(exponent.clone()))).flatten()
        };
        let largest = raise(&magnitude(&base).max(Int::ONE), &exponent.1).unwrap_or(Int::Sup);
        let least = match base.0.signum() {
            -1 => -&largest,
            0 => Int::ZERO,
            _ => raise(&base.0, &exponent.0).unwrap_or(Int::ONE),
        };
        self.bound(z, (least, largest))?;

        let result = self.bounds(z);
        let limit = magnitude(&result);
        if exponent.0.signum() > 0 {
            self.bound(x, (-&limit, limit.clone()))?;
        }
        let nearest = base.0.clone().max(-&base.1);
        if nearest > Int::ONE {
            let reach = magnitude(&base);
            let is_known = reach.is_finite() && result.0.signum() > 0;
            let first =
                if is_known { logarithm(&reach, &result.0.previous()).next() } else { Int::ZERO };
            self.bound(y, (first, logarithm(&nearest, &limit)))?;
        }
        Ok(())
    }
}
