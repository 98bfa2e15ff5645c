//! Sums of two or three variables with unit coefficients, which most models are full of.
//!
//! They are stored as any linear constraint is, but with their terms in a known order. Each falls
//! back on the general propagator where a bound is large or missing.

use super::linear::{Relation, Sum};
use super::propagator::{Kind, Progress, Propagator};
use super::{Solver, Variable};
use crate::machine::{Cell, Client, Flow, require};

/// A few numbers below this add up without overflow.
const LARGE: i64 = 1 << 60;

#[inline(always)]
fn are_moderate<const N: usize>(values: [i64; N]) -> bool {
    values.iter().fold(0, |all, value| all | (value + LARGE) as u64) < 2 * LARGE as u64
}

impl<C: Client> Solver<'_, C> {
    /// Installs a precedence or an addition, if the constraint is one.
    #[inline]
    pub(super) fn install_short(
        &mut self,
        kind: Kind,
        sum: &Sum,
        truth: Option<Variable>,
    ) -> Option<Propagator> {
        let constant = sum.constant.small().filter(|constant| (-LARGE..LARGE).contains(constant));
        let constant = Cell::small(constant?);
        let term = |position: usize| {
            let (coefficient, x) = &sum.terms[position];
            let sign = coefficient.small().filter(|sign| matches!(sign, 1 | -1))?;
            Some([Cell::small(sign), x.0])
        };

        match (kind, sum.terms.len(), truth) {
            (Kind::Linear(relation @ (Relation::AtMost | Relation::Above)), 2, _) => {
                let lesser = Cell::small(if relation == Relation::AtMost { 1 } else { -1 });
                let terms = match [term(0)?, term(1)?] {
                    [x, y] if x[0] == y[0] => return None,
                    [x, y] if x[0] == lesser => [x, y],
                    [x, y] => [y, x],
                };
                Some(self.install(
                    Kind::Precedence(relation),
                    terms.as_flattened(),
                    constant,
                    truth,
                ))
            }
            (Kind::Linear(Relation::Equal), 3, None) => {
                let terms = match [term(0)?, term(1)?, term(2)?] {
                    [x, y, z] if x[0] == y[0] && y[0] == z[0] => return None,
                    [x, y, z] if x[0] == y[0] => [x, y, z],
                    [x, y, z] if x[0] == z[0] => [x, z, y],
                    [x, y, z] => [y, z, x],
                };
                Some(self.install(Kind::Addition, terms.as_flattened(), constant, None))
            }
            _ => None,
        }
    }

    /// The constant, which is known to be moderate.
    #[inline(always)]
    fn short_constant(&self, propagator: Propagator) -> i64 {
        self.data(propagator).0 as i64 >> 1
    }

    #[inline(always)]
    pub(super) fn run_precedence(
        &mut self,
        propagator: Propagator,
        own: Relation,
    ) -> Flow<Progress> {
        let [_, mut x, _, mut y] = self.few_operands(propagator).map(Variable);
        let constant = self.short_constant(propagator);
        let mut gap = if own == Relation::AtMost { constant } else { 1 - constant };
        let truth = self.truth(propagator);
        let verdict = self.verdict(truth);
        if verdict == Some(false) {
            (x, y, gap) = (y, x, 1 - gap);
        }
        let (Some((x_min, x_max)), Some((y_min, y_max))) =
            (self.small_bounds(x), self.small_bounds(y))
        else {
            return self.run_linear(propagator, own);
        };

        // What is to be decided, or kept true, is that `x + gap` is at most `y`.
        let (is_sure, is_impossible) = (x_max + gap <= y_min, x_min + gap > y_max);
        if is_sure || is_impossible {
            return self.decide(truth.filter(|_| verdict.is_none()), is_sure);
        }
        if verdict.is_some() {
            if x_max + gap > y_max {
                self.cut_ends(x, x_min, y_max - gap)?;
            }
            if x_min + gap > y_min {
                self.cut_ends(y, x_min + gap, y_max)?;
            }
        }
        Ok(Progress::Settled)
    }

    /// Keeps `x + y + offset` equal to `z`.
    #[inline(always)]
    pub(super) fn run_addition(&mut self, propagator: Propagator) -> Flow<Progress> {
        let [sign, x, _, y, _, z] = self.few_operands(propagator);
        let offset = (sign.0 as i64 >> 1) * self.short_constant(propagator);
        let [x, y, z] = [x, y, z].map(Variable);
        let (Some((x_min, x_max)), Some((y_min, y_max)), Some((z_min, z_max))) =
            (self.small_bounds(x), self.small_bounds(y), self.small_bounds(z))
        else {
            return self.run_linear(propagator, Relation::Equal);
        };
        if !are_moderate([x_min, x_max, y_min, y_max, z_min, z_max]) {
            return self.run_linear(propagator, Relation::Equal);
        }

        // How far the left side may rise above its least value, and fall below its greatest.
        let rise = z_max - (x_min + y_min + offset);
        let fall = x_max + y_max + offset - z_min;
        require(rise | fall >= 0)?;
        if rise | fall == 0 {
            return Ok(Progress::Entailed);
        }

        let (slack, mut is_exact) = (rise.min(fall), true);
        if x_max - x_min > slack {
            is_exact &= self.clamp_exactly(x, x_min.max(x_max - fall), x_max.min(x_min + rise))?;
        }
        if y_max - y_min > slack {
            is_exact &= self.clamp_exactly(y, y_min.max(y_max - fall), y_max.min(y_min + rise))?;
        }
        if z_max - z_min > slack {
            is_exact &= self.clamp_exactly(z, z_min.max(z_max - rise), z_max.min(z_min + fall))?;
        }
        Ok(if is_exact { Progress::Settled } else { Progress::Partial })
    }

    /// As [`Solver::cut_ends`], and tells whether neither bound has fallen in a hole.
    #[inline(always)]
    fn clamp_exactly(&mut self, x: Variable, low: i64, high: i64) -> Flow<bool> {
        self.cut_ends(x, low, high)?;
        Ok(self.m.fields(x.0) == [Cell::small(low), Cell::small(high)])
    }

    /// Fixes one side of a shift, if the other has a value and all is small.
    #[inline]
    pub(super) fn pass_value(&mut self, shift: Propagator) -> Option<Flow> {
        let [a, x, b, y] = self.few_operands(shift);
        let [(a, source), (b, target)] =
            if self.is_fixed(Variable(x)) { [(a, x), (b, y)] } else { [(b, y), (a, x)] };
        let (value, _) = self.small_bounds(Variable(source)).filter(|(min, max)| min == max)?;
        let rest = (a.as_small()? * value).checked_add(self.data(shift).as_small()?)?;
        let value = rest.checked_mul(-b.as_small()?)?;
        Some(self.clamp(Variable(target), value, value))
    }
}
