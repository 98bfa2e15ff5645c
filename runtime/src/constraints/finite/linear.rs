//! Linear constraints, plain and reified: a sum stands in a [`Relation`] to zero.

use std::ops::Range;

use super::domain::Interval;
use super::propagator::{Kind, Progress, Propagator, Watcher};
use super::variable::Field;
use super::{Domain, Int, Solver, Variable};
use crate::machine::{Cell, Client, Flow, known, require};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Relation {
    Equal,
    Unequal,
    AtMost,
    Above,
}

impl Relation {
    /// Itself if it `holds`, and otherwise its negation.
    pub(super) fn given(self, holds: bool) -> Relation {
        match self {
            _ if holds => self,
            Relation::Equal => Relation::Unequal,
            Relation::Unequal => Relation::Equal,
            Relation::AtMost => Relation::Above,
            Relation::Above => Relation::AtMost,
        }
    }

    /// Whether it holds of every sum between bounds with these signs, or of none.
    #[inline(always)]
    pub(super) fn judge(self, least: i64, greatest: i64) -> Option<bool> {
        let (holds, fails) = match self {
            Relation::Equal | Relation::Unequal => {
                (least == 0 && greatest == 0, least > 0 || greatest < 0)
            }
            Relation::AtMost | Relation::Above => (greatest <= 0, least > 0),
        };
        (holds || fails).then_some(holds == matches!(self, Relation::Equal | Relation::AtMost))
    }
}

/// Variables times coefficients, plus a constant.
#[derive(Clone)]
pub(super) struct Sum {
    pub(super) terms: Vec<(Int, Variable)>,
    pub(super) constant: Int,
}

impl Sum {
    pub(super) fn constant(constant: Int) -> Sum {
        Sum { terms: Vec::new(), constant }
    }

    pub(super) fn of(terms: &[(i64, Variable)], constant: i64) -> Sum {
        let terms = terms.iter().map(|&(coefficient, x)| (Int::Small(coefficient), x));
        Sum { terms: terms.collect(), constant: Int::Small(constant) }
    }

    pub(super) fn plus(mut self, mut other: Sum) -> Sum {
        if self.terms.len() < other.terms.len() / 4 {
            std::mem::swap(&mut self, &mut other);
        }
        self.terms.append(&mut other.terms);
        Sum { constant: &self.constant + &other.constant, ..self }
    }

    pub(super) fn times(mut self, factor: &Int) -> Sum {
        self.terms.iter_mut().for_each(|(coefficient, _)| *coefficient = &*coefficient * factor);
        Sum { constant: &self.constant * factor, ..self }
    }

    pub(super) fn minus(self, other: Sum) -> Sum {
        self.plus(other.times(&Int::MINUS_ONE))
    }

    /// Divides by what the coefficients have in common. Tells whether an equation can still hold.
    fn reduce(&mut self, relation: Relation) -> bool {
        if self.terms.iter().any(|(each, _)| matches!(each, Int::Small(1 | -1))) {
            return true;
        }
        let divisor = self.terms.iter().fold(Int::ZERO, |divisor, (each, _)| divisor.gcd(each));
        if divisor <= Int::ONE {
            return true;
        }
        let is_exact = self.constant.remainder(&divisor) == Int::ZERO;
        self.terms.iter_mut().for_each(|(each, _)| *each = each.quotient(&divisor));
        self.constant = self.constant.div_ceil(&divisor);
        is_exact || matches!(relation, Relation::AtMost | Relation::Above)
    }
}

/// What is left of a sum once the fixed variables have their values.
enum Residue {
    Constant(Int),
    /// The one open variable, and the value that makes the sum zero.
    Single(Variable, Option<Int>),
    Several,
}

/// The bounds of a sum, and the greatest distance between those of one term.
#[derive(Clone, Copy)]
struct Span {
    least: i64,
    greatest: i64,
    widest: i64,
    /// How many terms have more than one value.
    open: usize,
}

/// The fast path takes sums whose bounds are below this, so that differences of them fit too.
const LARGEST_SUM: u64 = 1 << 61;

impl<C: Client> Solver<'_, C> {
    /// Leaves each open variable once, with a coefficient other than zero.
    pub(super) fn simplify(&self, sum: &mut Sum) {
        let Sum { terms, constant } = sum;
        for (coefficient, x) in terms.iter_mut() {
            *x = self.representative(*x);
            if let Some(value) = self.value(*x) {
                *constant = &*constant + &(&std::mem::replace(coefficient, Int::ZERO) * &value);
            }
        }

        terms.sort_by_key(|(_, x)| x.0.address());
        terms.dedup_by(|(coefficient, x), (total, kept)| {
            if x == kept {
                *total = &*total + coefficient;
            }
            x == kept
        });
        terms.retain(|(coefficient, _)| *coefficient != Int::ZERO);
    }

    /// The operands are each coefficient and its variable, and the data is the constant.
    pub(super) fn post_linear(
        &mut self,
        mut sum: Sum,
        mut relation: Relation,
        mut truth: Option<Variable>,
    ) -> Flow {
        if let Some(holds) = self.verdict(truth) {
            (relation, truth) = (relation.given(holds), None);
        }
        self.simplify(&mut sum);
        if !sum.reduce(relation) {
            return self.decide(truth, relation == Relation::Unequal).map(drop);
        }

        let kind = match (&sum.terms[..], relation, truth) {
            ([], ..) => {
                let holds = relation.judge(sum.constant.signum(), sum.constant.signum());
                return self.decide(truth, holds == Some(true)).map(drop);
            }
            ([(sign, x)], Relation::Equal | Relation::Unequal, _) => {
                let value = -&(sign * &sum.constant);
                return self.post_equals(*x, &value, relation == Relation::Equal, truth);
            }
            ([_], _, None) => return self.narrow_sum(&sum, relation).map(drop),
            (&[(Int::Small(a @ (1 | -1)), x), (Int::Small(b), y)], Relation::Unequal, None)
                if a + b == 0 && sum.constant.bits() < 60 =>
            {
                self.post_disequation(x, a * sum.constant.small().unwrap_or_default(), y);
                return Ok(());
            }
            ([(Int::Small(1 | -1), _), (Int::Small(1 | -1), _)], Relation::Equal, None) => {
                Kind::Shift
            }
            _ => Kind::Linear(relation),
        };
        self.install_sum(kind, &sum, truth);
        Ok(())
    }

    fn install_sum(&mut self, kind: Kind, sum: &Sum, truth: Option<Variable>) {
        let new = self.install_short(kind, sum, truth).unwrap_or_else(|| {
            let mut operands = Vec::with_capacity(2 * sum.terms.len());
            for (coefficient, x) in &sum.terms {
                operands.extend([self.m.new_bound(coefficient), x.0]);
            }
            let constant = self.m.new_bound(&sum.constant);
            self.install(kind, &operands, constant, truth)
        });

        for (coefficient, x) in &sum.terms {
            let is_positive = coefficient.signum() > 0;
            let events: &[Field] = match (kind, truth) {
                (Kind::Linear(Relation::Unequal), None) => &[Field::OnValue],
                (Kind::Linear(Relation::AtMost), None) if is_positive => &[Field::OnMin],
                (Kind::Linear(Relation::Above), None) if !is_positive => &[Field::OnMin],
                (Kind::Linear(Relation::AtMost | Relation::Above), None) => &[Field::OnMax],
                (Kind::Shift, _) | (Kind::Linear(Relation::Equal | Relation::Unequal), Some(_)) => {
                    &[Field::OnChange]
                }
                _ => &[Field::OnMin, Field::OnMax],
            };
            events.iter().for_each(|&event| self.watch(*x, event, new));
        }
    }

    /// The terms of `x` and `other` have been unified, and `other` is to stand for both.
    pub(super) fn post_alias(&mut self, x: Variable, other: Variable) -> Flow {
        self.install_sum(Kind::Shift, &Sum::of(&[(1, x), (-1, other)], 0), None);

        for watcher in self.watchers(x) {
            match watcher {
                Watcher::Disequation { other: apart, offset } => {
                    require(offset != 0 || self.representative(apart) != other)?;
                }
                Watcher::Propagator(propagator) => self.notice_alias(propagator)?,
            }
        }
        Ok(())
    }

    /// Posts a sum anew if it now has a variable twice.
    fn notice_alias(&mut self, propagator: Propagator) -> Flow {
        let relation = match self.kind(propagator) {
            Kind::AllDifferent => {
                return self.require_distinct(&self.operand_variables(propagator));
            }
            Kind::Shift if self.is_alias(propagator) => return Ok(()),
            Kind::Shift | Kind::Addition => Relation::Equal,
            Kind::Linear(relation) | Kind::Precedence(relation) => relation,
            _ => return Ok(()),
        };
        let mut sum = self.sum_of(propagator);
        let open = sum.terms.iter().filter(|(_, x)| !self.is_fixed(*x)).count();
        self.simplify(&mut sum);
        if sum.terms.len() == open || self.is_retired(propagator) {
            return Ok(());
        }
        self.retire(propagator);
        self.post_linear(sum, relation, self.truth(propagator))
    }

    /// Whether a shift says no more than that two variables are one.
    fn is_alias(&self, shift: Propagator) -> bool {
        let mut sum = self.sum_of(shift);
        self.simplify(&mut sum);
        sum.terms.is_empty() && sum.constant == Int::ZERO
    }

    pub(super) fn sum_of(&self, propagator: Propagator) -> Sum {
        let terms = self.m.heap[self.operands(propagator)].chunks_exact(2);
        let terms = terms.map(|term| (self.int(term[0]), Variable(term[1])));
        Sum { terms: terms.collect(), constant: self.int(self.data(propagator)) }
    }

    #[inline(never)]
    pub(super) fn run_linear(&mut self, propagator: Propagator, own: Relation) -> Flow<Progress> {
        // Most sums are short, and their loops are worth unrolling.
        let Range { start, end } = self.operands(propagator);
        match end - start {
            4 => self.run_terms(propagator, own, start..start + 4),
            6 => self.run_terms(propagator, own, start..start + 6),
            _ => self.run_terms(propagator, own, start..end),
        }
    }

    #[inline(always)]
    fn run_terms(
        &mut self,
        propagator: Propagator,
        own: Relation,
        terms: Range<usize>,
    ) -> Flow<Progress> {
        let span = self.small_span(propagator, terms.clone());
        let truth = self.truth(propagator);
        let Some(holds) = self.verdict(truth) else {
            return self.test_linear(propagator, own, span);
        };
        match (span, own.given(holds)) {
            (_, Relation::Unequal) => self.run_unequal(propagator),
            (Some(span), relation) => {
                let is_sparse = terms.len() > 6 && span.open <= terms.len() / 4;
                let progress = self.narrow_small_sum(terms, relation, span)?;
                if is_sparse && !matches!(progress, Progress::Entailed) {
                    self.drop_fixed_terms(propagator);
                }
                Ok(progress)
            }
            (None, relation) => self.narrow_sum(&self.sum_of(propagator), relation),
        }
    }

    /// Moves the terms that have a value into the constant, until backtracking.
    #[inline(never)]
    fn drop_fixed_terms(&mut self, propagator: Propagator) -> Option<()> {
        let (terms, mut open) = (self.operands(propagator), 0);
        let mut constant = self.data(propagator).as_small()?;
        for term in self.m.heap[terms.clone()].chunks_exact(2) {
            match self.small_bounds(Variable(term[1]))? {
                (min, max) if min != max => open += 2,
                (value, _) => {
                    constant = constant.checked_add(value.checked_mul(term[0].as_small()?)?)?
                }
            }
        }
        let constant = Cell::try_small(constant).filter(|_| open > 0)?;

        let operands = self.m.start_compound(known::VECTOR, open);
        for address in terms.step_by(2) {
            let term = [self.m.heap[address], self.m.heap[address + 1]];
            if !self.is_fixed(Variable(term[1])) {
                self.m.push(term);
            }
        }
        self.set_operands(propagator, operands);
        self.set_data(propagator, constant);
        Some(())
    }

    /// The span of a sum, if all is small.
    #[inline(always)]
    fn small_span(&self, propagator: Propagator, terms: Range<usize>) -> Option<Span> {
        let constant = self.data(propagator).as_small()?;
        let (mut least, mut greatest, mut widest) = (constant, constant, 0);
        let mut open = 0;
        for term in self.m.heap[terms].chunks_exact(2) {
            let coefficient = term[0].as_small()?;
            let (min, max) = self.small_bounds(Variable(term[1]))?;
            let (a, b) = (min.checked_mul(coefficient)?, max.checked_mul(coefficient)?);
            let (low, high) = (a.min(b), a.max(b));
            least = least.checked_add(low)?;
            greatest = greatest.checked_add(high)?;
            open += usize::from(min != max);
            widest = high.wrapping_sub(low).max(widest);
        }
        let is_small = least.unsigned_abs() | greatest.unsigned_abs() < LARGEST_SUM;
        is_small.then_some(Span { least, greatest, widest, open })
    }

    /// One pass is enough, unless a bound is rounded or falls in a hole.
    #[inline(always)]
    fn narrow_small_sum(
        &mut self,
        terms: Range<usize>,
        relation: Relation,
        Span { least, greatest, widest, .. }: Span,
    ) -> Flow<Progress> {
        if let Some(holds) = relation.judge(least, greatest) {
            return self.decide(None, holds);
        }
        // How far the sum may rise above its least value, and fall below its greatest.
        let (rise, fall) = match relation {
            Relation::AtMost => (-least, i64::MAX),
            Relation::Above => (i64::MAX, greatest - 1),
            _ => (-least, greatest),
        };

        let (slack, mut is_exact) = (rise.min(fall), true);
        if widest <= slack {
            return Ok(Progress::Settled);
        }
        for address in (0..terms.len() / 2).map(|term| terms.start + 2 * term) {
            let coefficient = self.m.heap[address].0 as i64 >> 1;
            let x = Variable(self.m.heap[address + 1]);
            let (min, max) = self.small_bounds(x).unwrap_or_default();
            let (width, weight) = (max - min, coefficient.abs());
            if width * weight <= slack {
                continue;
            }

            let (mut up, mut down) = if coefficient > 0 { (rise, fall) } else { (fall, rise) };
            if weight != 1 {
                (up, down, is_exact) = (up / weight, down / weight, false);
            }
            let wanted = (max - down.min(width), min + up.min(width));
            self.clamp(x, wanted.0, wanted.1)?;
            is_exact &= self.m.fields(x.0) == [Cell::small(wanted.0), Cell::small(wanted.1)];
        }
        let is_settled = is_exact || relation != Relation::Equal;
        Ok(if is_settled { Progress::Settled } else { Progress::Partial })
    }

    fn term_range(&self, (coefficient, x): &(Int, Variable)) -> Interval {
        let (min, max) = self.bounds(*x);
        let (a, b) = (coefficient * &min, coefficient * &max);
        if a <= b { (a, b) } else { (b, a) }
    }

    pub(super) fn range(&self, sum: &Sum) -> Interval {
        let start = (sum.constant.clone(), sum.constant.clone());
        let ranges = sum.terms.iter().map(|term| self.term_range(term));
        ranges.fold(start, |(least, greatest), (min, max)| (&least + &min, &greatest + &max))
    }

    /// As [`Solver::narrow_small_sum`], for bounds of any size.
    fn narrow_sum(&mut self, sum: &Sum, relation: Relation) -> Flow<Progress> {
        let (low, high) = match relation {
            Relation::AtMost => (Int::Inf, Int::ZERO),
            Relation::Above => (Int::ONE, Int::Sup),
            _ => (Int::ZERO, Int::ZERO),
        };
        // The range of the terms after each, and then of the constant and those before it.
        let mut after = vec![(Int::ZERO, Int::ZERO)];
        for (min, max) in sum.terms.iter().rev().map(|term| self.term_range(term)) {
            let (least, greatest) = &after[after.len() - 1];
            after.push((least + &min, greatest + &max));
        }
        let (mut least, mut greatest) = (sum.constant.clone(), sum.constant.clone());

        for (term, rest) in sum.terms.iter().zip(after.iter().rev().skip(1)) {
            let (coefficient, x) = term;
            let mut from = &low - &(&greatest + &rest.1);
            let mut to = &high - &(&least + &rest.0);
            if coefficient.signum() < 0 {
                std::mem::swap(&mut from, &mut to);
            }
            self.confine(*x, &from.div_ceil(coefficient), &to.div_floor(coefficient))?;

            let (min, max) = self.term_range(term);
            (least, greatest) = (&least + &min, &greatest + &max);
        }
        match relation.judge(least.signum(), greatest.signum()) {
            Some(holds) => self.decide(None, holds),
            None => Ok(Progress::Partial),
        }
    }

    fn residue(&self, propagator: Propagator) -> Residue {
        let terms = self.m.heap[self.operands(propagator)].chunks_exact(2);
        let mut open = terms.clone().filter(|term| !self.is_fixed(Variable(term[1])));
        let (single, None) = (open.next(), open.next()) else { return Residue::Several };

        let mut sum = self.int(self.data(propagator));
        for term in terms {
            if let Some(value) = self.value(Variable(term[1])) {
                sum = &sum + &(&self.int(term[0]) * &value);
            }
        }
        let Some(&[coefficient, x]) = single else { return Residue::Constant(sum) };
        let root = match self.int(coefficient) {
            Int::Small(1) => Some(-&sum),
            Int::Small(-1) => Some(sum),
            other => (sum.remainder(&other) == Int::ZERO).then(|| -&sum.quotient(&other)),
        };
        Residue::Single(Variable(x), root)
    }

    fn run_unequal(&mut self, propagator: Propagator) -> Flow<Progress> {
        match self.residue(propagator) {
            Residue::Several => return Ok(Progress::Settled),
            Residue::Constant(sum) => require(sum != Int::ZERO)?,
            Residue::Single(x, Some(root)) => self.exclude(x, &root)?,
            Residue::Single(_, None) => {}
        }
        Ok(Progress::Entailed)
    }

    /// Decides a reified constraint, if the domains do.
    fn test_linear(
        &mut self,
        propagator: Propagator,
        relation: Relation,
        span: Option<Span>,
    ) -> Flow<Progress> {
        let (least, greatest) = span.map(|span| (span.least, span.greatest)).unwrap_or_else(|| {
            let (least, greatest) = self.range(&self.sum_of(propagator));
            (least.signum(), greatest.signum())
        });
        let mut verdict = relation.judge(least, greatest);

        if verdict.is_none()
            && matches!(relation, Relation::Equal | Relation::Unequal)
            && let Residue::Single(x, root) = self.residue(propagator)
            && root.is_none_or(|root| !self.contains(x, &root))
        {
            verdict = Some(relation == Relation::Unequal);
        }
        match verdict {
            Some(holds) => self.decide(self.truth(propagator), holds),
            None => Ok(Progress::Settled),
        }
    }

    pub(super) fn run_shift(&mut self, propagator: Propagator) -> Flow<Progress> {
        let [a, x, b, y] = self.few_operands(propagator);
        let (x, y) = (Variable(x), Variable(y));
        if let Some(outcome) = self.pass_value(propagator) {
            return outcome.map(|()| Progress::Entailed);
        }
        if self.is_interval(x) && self.is_interval(y) || self.is_fixed(x) || self.is_fixed(y) {
            return self.run_linear(propagator, Relation::Equal);
        }

        let constant = self.int(self.data(propagator));
        if a != b && constant.bits() < 60 {
            let offset = (a.0 as i64 >> 1) * constant.small().unwrap_or_default();
            if self.follow(x, offset, y)? && self.follow(y, -offset, x)? {
                return Ok(Progress::Settled);
            }
        }
        for (sign, target, source) in [(a, x, y), (b, y, x)] {
            let values = if a == b { self.domain(source).negated() } else { self.domain(source) };
            self.restrict(target, &values.shifted(&-&(&self.int(sign) * &constant)))?;
        }
        Ok(Progress::Settled)
    }

    /// The operand is `x`, and the data is `value`.
    pub(super) fn post_equals(
        &mut self,
        x: Variable,
        value: &Int,
        is_equal: bool,
        truth: Option<Variable>,
    ) -> Flow {
        match self.verdict(truth) {
            Some(holds) if holds == is_equal => self.fix(x, value),
            Some(_) => self.exclude(x, value),
            None => {
                let kind = if is_equal { Kind::Equals } else { Kind::Differs };
                let value = self.m.new_bound(value);
                let new = self.install(kind, &[x.0], value, truth);
                self.watch_value(x, value, new);
                Ok(())
            }
        }
    }

    #[inline(always)]
    pub(super) fn run_equals(&mut self, propagator: Propagator, is_equal: bool) -> Flow<Progress> {
        let [x] = self.few_operands(propagator).map(Variable);
        let (value, truth) = (self.data(propagator), self.truth(propagator));
        if self.verdict(truth).is_some() {
            let value = self.int(value);
            return self.post_equals(x, &value, is_equal, truth).map(|()| Progress::Entailed);
        }
        let is_possible = match value.as_small() {
            Some(value) => self.contains(x, &Int::Small(value)),
            None => self.contains(x, &self.int(value)),
        };
        if is_possible && !self.is_fixed(x) {
            return Ok(Progress::Settled);
        }
        self.decide(truth, is_possible == is_equal)
    }

    /// The operand is `x`, and the data is `domain`.
    pub(super) fn post_member(&mut self, x: Variable, domain: &Domain, truth: Variable) {
        let domain = self.store_domain(domain);
        let new = self.install(Kind::Member, &[x.0], domain, Some(truth));
        self.watch(x, Field::OnChange, new);
    }

    pub(super) fn run_member(&mut self, propagator: Propagator) -> Flow<Progress> {
        let x = Variable(self.m.heap[self.operands(propagator).start]);
        let (domain, truth) = (self.stored_domain(self.data(propagator)), self.truth(propagator));
        if let Some(holds) = self.verdict(truth) {
            self.restrict(x, &if holds { domain } else { domain.complement() })?;
            return Ok(Progress::Entailed);
        }

        let own = self.domain(x);
        match own.intersection(&domain) {
            common if common.is_empty() || common == own => self.decide(truth, !common.is_empty()),
            _ => Ok(Progress::Settled),
        }
    }
}
