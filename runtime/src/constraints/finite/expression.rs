//! From arithmetic expressions to sums and functions.

use super::function::Function;
use super::linear::{Relation, Sum};
use super::{Int, Solver, Variable};
use crate::machine::cell::VAR;
use crate::machine::{Cell, Client, Flow, Machine, Stop, known, require};

/// The difference of two sides, or else its negation, stands in a relation to zero.
#[derive(Clone, Copy)]
pub(crate) struct Comparison {
    relation: Relation,
    is_reversed: bool,
}

/// How each comparison is written in arithmetic, and as a constraint.
const COMPARISONS: [(Cell, &str, Relation, bool); 6] = [
    (known::ARITH_EQUAL, "#=", Relation::Equal, false),
    (known::ARITH_UNEQUAL, r"#\=", Relation::Unequal, false),
    (known::LESS_EQUAL, "#=<", Relation::AtMost, false),
    (known::GREATER_EQUAL, "#>=", Relation::AtMost, true),
    (known::GREATER, "#>", Relation::Above, false),
    (known::LESS, "#<", Relation::Above, true),
];

/// An expression that nests no deeper is first tried as plain arithmetic.
const DEEPEST_PLAIN: u32 = 6;
/// Below this depth, a sum is read on an explicit stack.
const DEEPEST_SUM: u32 = 40;

impl Comparison {
    /// The comparison that `=:=`, `<` and so on stand for.
    #[inline]
    pub(crate) fn of_arithmetic(name: Cell) -> Option<Comparison> {
        let &(_, _, relation, is_reversed) = COMPARISONS.iter().find(|row| row.0 == name)?;
        Some(Comparison { relation, is_reversed })
    }

    pub(crate) fn named(name: &str) -> Option<Comparison> {
        Comparison::of_arithmetic(COMPARISONS.iter().find(|row| row.1 == name)?.0)
    }

    pub(crate) fn name(self) -> &'static str {
        let is_own = |row: &&(_, _, _, _)| (row.2, row.3) == (self.relation, self.is_reversed);
        COMPARISONS.iter().find(is_own).map_or("", |row| row.1)
    }
}

/// The booleans that say whether each part of an expression has a value. Outside a reified
/// constraint there are none, since each part must have one.
pub(super) type Defined<'d> = Option<&'d mut Vec<Variable>>;

enum Step {
    Read(Cell),
    Add,
    Negate,
    Apply(Function),
}

impl<C: Client> Machine<C> {
    /// Posts `left comparison right`.
    #[inline]
    pub(crate) fn constrain_integers(
        &mut self,
        comparison: Comparison,
        left: Cell,
        right: Cell,
    ) -> Flow {
        let (mut left, mut right) = (self.deref(left), self.deref(right));
        if comparison.is_reversed {
            std::mem::swap(&mut left, &mut right);
        }
        let relation = comparison.relation;

        let (term, value, sign) = match [left, right]
            .map(|side| self.plain_value(side, DEEPEST_PLAIN))
        {
            [Some(a), Some(b)] => {
                let sign = a.cmp(&b) as i64;
                return require(relation.judge(sign, sign) == Some(true));
            }
            [None, Some(value)] if left.is_var() => (left, value, 1),
            [Some(value), None] if right.is_var() => (right, value, -1),
            _ => return self.with_solver(|solver| solver.post_sides(relation, left, right, None)),
        };
        if relation == Relation::Equal && term.key() == VAR {
            let value = self.new_int(value);
            self.bind_plain(term, value);
            return Ok(());
        }

        self.with_solver(|solver| {
            let (x, value) = (solver.variable(term)?, Int::Small(value));
            match (relation, sign) {
                (Relation::Equal, _) => solver.fix(x, &value),
                (Relation::Unequal, _) => solver.exclude(x, &value),
                (Relation::AtMost, 1) => solver.confine(x, &Int::Inf, &value),
                (Relation::AtMost, _) => solver.confine(x, &value, &Int::Sup),
                (Relation::Above, 1) => solver.confine(x, &value.next(), &Int::Sup),
                (Relation::Above, _) => solver.confine(x, &Int::Inf, &value.previous()),
            }
        })
    }

    /// Posts `coefficients · terms + constant comparison 0`. The first two are structures of one
    /// arity, and a term may be any expression.
    #[inline]
    pub(crate) fn constrain_products(&mut self, comparison: Comparison, form: [Cell; 3]) -> Flow {
        match self.plain_products(form) {
            Some((sum, None)) => {
                let sign = if comparison.is_reversed { -sum.signum() } else { sum.signum() };
                require(comparison.relation.judge(sign, sign) == Some(true))
            }
            Some((value, Some(variable))) if comparison.relation == Relation::Equal => {
                let value = self.new_int(value);
                self.bind_plain(variable, value);
                Ok(())
            }
            _ => self.with_solver(|solver| solver.post_products(comparison, form)),
        }
    }

    /// The sum, if its terms are machine integers. Or else the one plain variable among them, with
    /// the value that makes the sum zero.
    #[inline]
    fn plain_products(
        &self,
        [coefficients, terms, constant]: [Cell; 3],
    ) -> Option<(i64, Option<Cell>)> {
        let (mut sum, mut open) = (constant.as_small()?, None);
        for (coefficient, &term) in self.arguments(coefficients).iter().zip(self.arguments(terms)) {
            let (coefficient, term) = (coefficient.as_small()?, self.deref(term));
            if term.key() == VAR && coefficient.abs() == 1 && open.is_none() {
                open = Some((coefficient, term));
            } else {
                sum = sum.checked_add(coefficient.checked_mul(term.as_small()?)?)?;
            }
        }
        match open {
            Some((sign, variable)) => Some((sum.checked_mul(-sign)?, Some(variable))),
            None => Some((sum, None)),
        }
    }

    /// The value of sums and products of machine integers.
    #[inline]
    fn plain_value(&self, term: Cell, depth: u32) -> Option<i64> {
        let term = self.deref(term);
        if term.is_compound() { self.plain_result(term, depth) } else { term.as_small() }
    }

    fn plain_result(&self, term: Cell, depth: u32) -> Option<i64> {
        let &[left, right] = self.arguments(term) else { return None };
        let depth = depth.checked_sub(1)?;
        let (left, right) = (self.plain_value(left, depth)?, self.plain_value(right, depth)?);
        match self.name(term) {
            known::PLUS => left.checked_add(right),
            known::MINUS => left.checked_sub(right),
            known::TIMES => left.checked_mul(right),
            _ => None,
        }
    }
}

impl<C: Client> Solver<'_, C> {
    pub(super) fn post_comparison(
        &mut self,
        comparison: Comparison,
        [left, right]: [Cell; 2],
        truth: Variable,
    ) -> Flow {
        let [left, right] = if comparison.is_reversed { [right, left] } else { [left, right] };
        let truth = Some(truth).filter(|&truth| self.verdict(Some(truth)) != Some(true));
        self.post_sides(comparison.relation, self.m.deref(left), self.m.deref(right), truth)
    }

    fn post_products(
        &mut self,
        comparison: Comparison,
        [coefficients, terms, constant]: [Cell; 3],
    ) -> Flow {
        let mut sum = self.read_sum(constant, &mut None)?;
        sum.terms.reserve(self.m.arguments(terms).len());
        let pairs = coefficients.arguments(&self.m.heap).zip(terms.arguments(&self.m.heap));
        for (coefficient, term) in pairs {
            let coefficient = self.m.deref(self.m.heap[coefficient]);
            let Some(coefficient) = self.m.as_bound(coefficient).filter(Int::is_finite) else {
                return Err(self.m.type_error("integer", coefficient));
            };
            match self.m.deref(self.m.heap[term]) {
                term if term.is_var() => sum.terms.push((coefficient, self.variable(term)?)),
                term => sum = sum.plus(self.read_sum(term, &mut None)?.times(&coefficient)),
            }
        }

        let sum = if comparison.is_reversed { sum.times(&Int::MINUS_ONE) } else { sum };
        self.post_difference(sum, comparison.relation)
    }

    /// Two variables that must be equal are unified.
    fn post_difference(&mut self, mut sum: Sum, relation: Relation) -> Flow {
        if relation == Relation::Equal {
            self.simplify(&mut sum);
            if let ([(a, x), (b, y)], Int::Small(0)) = (&sum.terms[..], &sum.constant)
                && *a == -b
                && let (Some(x), Some(y)) = (self.open_term(*x), self.open_term(*y))
            {
                return self.m.unify(x, y);
            }
        }
        self.post_linear(sum, relation, None)
    }

    fn post_sides(
        &mut self,
        relation: Relation,
        left: Cell,
        right: Cell,
        truth: Option<Variable>,
    ) -> Flow {
        let Some(truth) = truth else { return self.post_plain(relation, left, right) };
        let mut conditions = Vec::new();
        let defined = &mut Some(&mut conditions);
        let sum = self.read_difference(left, right, defined)?;
        if conditions.is_empty() {
            return self.post_linear(sum, relation, Some(truth));
        }

        // A comparison is false where a side has no value.
        let holds = self.new_boolean();
        self.post_linear(sum, relation, Some(holds))?;
        let all: Vec<_> = conditions.into_iter().chain([holds]).map(|each| (-1, each)).collect();
        self.post_linear(Sum::of(&all, all.len() as i64), Relation::AtMost, Some(truth))
    }

    fn post_plain(&mut self, relation: Relation, left: Cell, right: Cell) -> Flow {
        for (side, other) in [(left, right), (right, left)] {
            let Some(function) = self.function_of(side) else { continue };
            if relation == Relation::Unequal && function == Function::Abs && other.is_integer() {
                // Two disequations make holes, where the bounds of an absolute value would not.
                let inner = self.read_sum(self.m.arguments(side)[0], &mut None)?;
                let value = Sum::constant(self.int(other));
                if value.constant.signum() >= 0 {
                    self.post_linear(inner.clone().minus(value.clone()), relation, None)?;
                    self.post_linear(inner.plus(value), relation, None)?;
                }
                return Ok(());
            }
            if relation == Relation::Equal && function != Function::Times && other.is_var() {
                let operands = self.m.arguments(side).to_vec();
                let mut variables = Vec::new();
                for operand in operands {
                    let sum = self.read_sum(operand, &mut None)?;
                    variables.push(self.name_sum(sum)?);
                }
                let z = self.variable(other)?;
                self.post_result(function, variables[0], variables[function.arity() - 1], z);
                return Ok(());
            }
        }

        let sum = self.read_difference(left, right, &mut None)?;
        self.post_difference(sum, relation)
    }

    fn function_of(&self, term: Cell) -> Option<Function> {
        let is_operation =
            |name: &Cell| term.is_compound() && ![known::PLUS, known::MINUS].contains(name);
        let name = Some(self.m.name(term)).filter(is_operation)?;
        Function::named(self.m.text(name), self.m.arguments(term).len())
    }

    fn read_difference(&mut self, left: Cell, right: Cell, defined: &mut Defined<'_>) -> Flow<Sum> {
        let mut sum = Sum::constant(Int::ZERO);
        self.add_to(&mut sum, 1, left, DEEPEST_SUM, defined)?;
        self.add_to(&mut sum, -1, right, DEEPEST_SUM, defined)?;
        Ok(sum)
    }

    /// Adds a multiple of `term`. It takes the linear part apart with no intermediate sums.
    fn add_to(
        &mut self,
        sum: &mut Sum,
        factor: i32,
        term: Cell,
        depth: u32,
        defined: &mut Defined<'_>,
    ) -> Flow {
        let (term, scale) = (self.m.deref(term), Int::Small(factor.into()));
        if term.is_var() {
            sum.terms.push((scale, self.variable(term)?));
            return Ok(());
        }
        if let Some(value) = term.as_small() {
            sum.constant = &sum.constant + &(&scale * &Int::Small(value));
            return Ok(());
        }

        self.m.toil(1)?;
        let scaled = |by: Cell| factor.checked_mul(self.m.deref(by).as_small()?.try_into().ok()?);
        let parts = match (self.m.name(term), self.m.arguments(term)) {
            (known::PLUS, &[left, right]) => Some([(factor, left), (factor, right)]),
            (known::MINUS, &[left, right]) => {
                factor.checked_neg().map(|negated| [(factor, left), (negated, right)])
            }
            (known::TIMES, &[left, right]) => {
                scaled(left).map(|factor| [(factor, right), (0, left)])
            }
            _ => None,
        };
        match parts.filter(|_| depth > 0) {
            Some(parts) => {
                for (factor, part) in parts {
                    self.add_to(sum, factor, part, depth - 1, defined)?;
                }
            }
            None => {
                let part = self.read_sum(term, defined)?.times(&scale);
                *sum = std::mem::replace(sum, Sum::constant(Int::ZERO)).plus(part);
            }
        }
        Ok(())
    }

    /// The sum that an expression comes to, with a variable for each part that is not linear.
    fn read_sum(&mut self, whole: Cell, defined: &mut Defined<'_>) -> Flow<Sum> {
        if let Some(sum) = self.read_leaf(whole)? {
            return Ok(sum);
        }
        if !self.m.is_acyclic(whole) {
            return Err(self.m.representation_error("acyclic_term"));
        }

        let (mut steps, mut sums) = (vec![Step::Read(whole)], Vec::<Sum>::new());
        let operand = |sums: &mut Vec<Sum>| sums.pop().expect("each operand has been read");
        while let Some(step) = steps.pop() {
            self.m.toil(1)?;
            let sum = match step {
                Step::Read(term) => match self.read_leaf(term)? {
                    Some(sum) => sum,
                    None => {
                        self.plan(self.m.deref(term), &mut steps)?;
                        continue;
                    }
                },
                Step::Negate => operand(&mut sums).times(&Int::MINUS_ONE),
                Step::Add => {
                    let right = operand(&mut sums);
                    operand(&mut sums).plus(right)
                }
                Step::Apply(function) => {
                    let right = operand(&mut sums);
                    let left =
                        if function.arity() == 1 { right.clone() } else { operand(&mut sums) };
                    self.apply(function, left, right, defined)?
                }
            };
            sums.push(sum);
        }
        Ok(operand(&mut sums))
    }

    fn read_leaf(&mut self, term: Cell) -> Flow<Option<Sum>> {
        let term = self.m.deref(term);
        if term.is_var() {
            return Ok(Some(Sum::of(&[(1, self.variable(term)?)], 0)));
        }
        Ok(term.is_integer().then(|| Sum::constant(self.int(term))))
    }

    /// Adds the steps for an operation, last first.
    fn plan(&mut self, term: Cell, steps: &mut Vec<Step>) -> Flow {
        use Step::{Add, Apply, Negate, Read};
        match (self.m.name(term), self.m.arguments(term), self.function_of(term)) {
            (known::PLUS, &[left, right], _) => steps.extend([Add, Read(right), Read(left)]),
            (known::MINUS, &[left, right], _) => {
                steps.extend([Add, Negate, Read(right), Read(left)])
            }
            (known::MINUS, &[operand], _) => steps.extend([Negate, Read(operand)]),
            (name, &[operand], _) if self.m.text(name) == r"\" => {
                steps.extend([Add, Negate, Read(operand), Read(Cell::small(-1))])
            }
            (_, operands, Some(function)) => {
                steps.push(Apply(function));
                steps.extend(operands.iter().rev().copied().map(Read));
            }
            (name, &[marked], _) if matches!(self.m.text(name), "#" | "?") => {
                self.variable(marked)?;
                steps.push(Read(marked));
            }
            _ => return Err(self.m.domain_error("clpfd_expression", term)),
        }
        Ok(())
    }

    fn apply(
        &mut self,
        function: Function,
        left: Sum,
        right: Sum,
        defined: &mut Defined<'_>,
    ) -> Flow<Sum> {
        match (left.terms.is_empty(), right.terms.is_empty()) {
            (true, true) => match self.evaluate(function, &left.constant, &right.constant)? {
                Some(result) => return Ok(Sum::constant(result)),
                None if defined.is_none() => return Err(Stop::Fail),
                None => {}
            },
            (true, _) if function == Function::Times => return Ok(right.times(&left.constant)),
            (_, true) if function == Function::Times => return Ok(left.times(&right.constant)),
            _ => {}
        }

        let x = self.name_sum(left)?;
        let y = if function.arity() == 1 { x } else { self.name_sum(right)? };
        let z = match defined {
            Some(conditions) => self.post_total(function, x, y, conditions)?,
            None => self.post_function(function, x, y),
        };
        Ok(Sum::of(&[(1, z)], 0))
    }

    /// Posts a function so that it has some result for all operands, and adds the conditions under
    /// which that is the true one.
    fn post_total(
        &mut self,
        function: Function,
        x: Variable,
        mut y: Variable,
        conditions: &mut Vec<Variable>,
    ) -> Flow<Variable> {
        if let Some(least) = function.least_operand() {
            conditions.push(self.test(Sum::of(&[(1, x)], 1 - least), Relation::Above)?);
            let least = self.new_constant(&Int::Small(least));
            let x = self.post_function(Function::Max, x, least);
            return Ok(self.post_function(function, x, x));
        }
        if function.divides() && self.contains(y, &Int::ZERO) {
            let is_nonzero = self.test(Sum::of(&[(1, y)], 0), Relation::Unequal)?;
            conditions.push(is_nonzero);
            y = self.name_sum(Sum::of(&[(1, y), (-1, is_nonzero)], 1))?;
        }
        if function == Function::Power && self.bounds(y).0.signum() < 0 {
            let size = self.post_function(Function::Abs, x, x);
            let is_unit = self.test(Sum::of(&[(1, size)], -1), Relation::Equal)?;
            let is_natural = self.test(Sum::of(&[(1, y)], 1), Relation::Above)?;
            let either =
                self.test(Sum::of(&[(1, is_unit), (1, is_natural)], 0), Relation::Above)?;
            conditions.push(either);
            y = self.post_function(Function::Times, y, either);
        }
        if function != Function::Exact {
            return Ok(self.post_function(function, x, y));
        }

        let remainder = self.post_function(Function::Remainder, x, y);
        conditions.push(self.test(Sum::of(&[(1, remainder)], 0), Relation::Equal)?);
        Ok(self.post_function(Function::Quotient, x, y))
    }

    /// A boolean for whether the relation holds.
    fn test(&mut self, sum: Sum, relation: Relation) -> Flow<Variable> {
        let truth = self.new_boolean();
        self.post_linear(sum, relation, Some(truth)).map(|()| truth)
    }

    /// A variable that equals the sum.
    fn name_sum(&mut self, mut sum: Sum) -> Flow<Variable> {
        self.simplify(&mut sum);
        match (&sum.terms[..], &sum.constant) {
            ([], constant) => Ok(self.new_constant(constant)),
            (&[(Int::Small(1), x)], Int::Small(0)) => Ok(x),
            _ => {
                let (x, (least, greatest)) = (self.new_unbounded(), self.range(&sum));
                self.confine(x, &least, &greatest)?;
                self.post_linear(sum.minus(Sum::of(&[(1, x)], 0)), Relation::Equal, None)
                    .map(|()| x)
            }
        }
    }
}
