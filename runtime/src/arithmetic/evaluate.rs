//! Evaluating a term on the heap.

use super::big;
use super::functions::{self, Fault};
use super::{Comparison, IntOperation, Number};
use crate::machine::cell::LIST;
use crate::machine::{Cell, Client, Flow, Machine, known};

/// Deeper expressions are evaluated on an explicit stack.
const NATIVE_DEPTH: usize = 16;

impl<C: Client> Machine<C> {
    /// The value of an arithmetic expression.
    #[inline]
    pub fn evaluate(&mut self, expression: Cell) -> Flow<Number> {
        match self.integer_value(expression) {
            Some(value) => Ok(Number::Int(value)),
            None => self.evaluate_within(expression, NATIVE_DEPTH),
        }
    }

    /// The value of an expression, if it takes only operations on machine integers.
    #[inline(always)]
    pub fn integer_value(&self, expression: Cell) -> Option<i64> {
        self.integer_within(expression, NATIVE_DEPTH)
    }

    #[inline(always)]
    fn integer_within(&self, expression: Cell, depth: usize) -> Option<i64> {
        let term = self.deref(expression);
        term.as_small().or_else(|| self.integer_operation(term, depth))
    }

    #[inline(never)]
    fn integer_operation(&self, term: Cell, depth: usize) -> Option<i64> {
        let operand = |operand| self.integer_within(operand, depth.checked_sub(1)?);
        match *self.arguments(term) {
            [left, right] => {
                IntOperation::named(self.name(term))?.apply(operand(left)?, operand(right)?)
            }
            [only] if self.name(term) == known::MINUS => operand(only)?.checked_neg(),
            [only] if self.name(term) == known::ABS => operand(only)?.checked_abs(),
            _ => self.as_int(term),
        }
    }

    /// Whether a comparison holds of two expressions.
    pub fn holds(&mut self, comparison: Comparison, left: Cell, right: Cell) -> Flow<bool> {
        let order = self.evaluate(left)?.compare(&self.evaluate(right)?);
        Ok(order.map_or(comparison == Comparison::Unequal, |order| comparison.accepts(order)))
    }

    fn evaluate_within(&mut self, expression: Cell, depth: usize) -> Flow<Number> {
        let term = self.deref(expression);
        if let Some(number) = self.as_number(term) {
            return Ok(number);
        }
        if depth == 0 {
            return self.evaluate_deep(term);
        }
        // Right to left, so that of two errors we raise the one that other systems do.
        let operands = self.operands(term)?;
        if operands.len() > 2 {
            return self.evaluate_deep(term);
        }
        let mut values = [const { Number::Int(0) }; 2];
        for (value, at) in values.iter_mut().zip(operands.clone()).rev() {
            *value = self.evaluate_within(self.heap[at], depth - 1)?;
        }
        self.apply(term, &values[..operands.len()])
    }

    fn evaluate_deep(&mut self, expression: Cell) -> Flow<Number> {
        let mut tasks = vec![(expression, false)];
        let mut values = Vec::new();
        let mut next_check = 1 << 12;
        while let Some((term, ready)) = tasks.pop() {
            // An expression that shares its parts can take for ever.
            self.toil(4)?;
            if let Some(number) = self.as_number(term) {
                values.push(number);
                continue;
            }
            let operands = self.operands(term)?;
            if ready {
                let first = values.len() - operands.len();
                values[first..].reverse();
                let value = self.apply(term, &values[first..])?;
                values.truncate(first);
                values.push(value);
            } else {
                if tasks.len() > next_check {
                    next_check *= 2;
                    self.check_deep_expression(expression, size_of_val(&*tasks))?;
                }
                tasks.push((term, true));
                tasks.extend(operands.map(|at| (self.deref(self.heap[at]), false)));
            }
        }
        Ok(values.swap_remove(0))
    }

    #[cold]
    fn check_deep_expression(&mut self, expression: Cell, bytes_used: usize) -> Flow {
        if !self.is_acyclic(expression) {
            return Err(self.representation_error("acyclic_term"));
        }
        self.reserve_bytes(2 * bytes_used)
    }

    /// The addresses of the subexpressions of something that is not a number.
    #[inline]
    fn operands(&mut self, term: Cell) -> Flow<std::ops::Range<usize>> {
        let operands = term.arguments(&self.heap);
        match term.key() {
            _ if term.is_var() => Err(self.instantiation_error()),
            LIST if self.deref(self.heap[operands.start + 1]) == known::NIL => {
                Ok(operands.start..operands.start + 1)
            }
            _ if operands.len() > 2
                && !functions::is_evaluable(self.text(self.name(term)), operands.len()) =>
            {
                Err(self.not_evaluable(term))
            }
            _ => Ok(operands),
        }
    }

    #[inline]
    fn apply(&mut self, term: Cell, values: &[Number]) -> Flow<Number> {
        let name = self.name(term);
        let result = match (IntOperation::named(name), values) {
            (_, [code]) if term.key() == LIST => Ok(code.clone()),
            _ if values.iter().any(|value| matches!(value, Number::Big(_))) => Err(Fault::Overflow),
            (Some(operation), [a, b]) => functions::operate(operation, a, b),
            (_, [a, b]) => functions::binary(self.text(name), a, b),
            _ if term.is_string() => Err(Fault::Unknown),
            _ => functions::apply(self.text(name), values),
        };
        result.or_else(|fault| self.recover(term, values, fault))
    }

    /// The value that takes more than 64 bits or more than the operands, or else the error.
    #[cold]
    fn recover(&mut self, term: Cell, values: &[Number], fault: Fault) -> Flow<Number> {
        match fault {
            Fault::Overflow => {
                // A product takes several times its size while it is made, and twice that as cells.
                let most_bits = self.room() as u64 / 16;
                let value = big::apply(self.text(self.name(term)), values, most_bits);
                let value = value.or_else(|fault| self.recover(term, values, fault))?;
                if let Number::Big(big) = &value {
                    self.toil(big.bits() as usize / 32)?;
                }
                Ok(value)
            }
            Fault::TooLarge => Err(self.out_of_memory()),
            Fault::Unknown if term.is_string() => match self.text(term).parse::<char>() {
                Ok(only) => Ok(Number::Int(u32::from(only).into())),
                Err(_) => Err(self.type_error("character", term)),
            },
            Fault::Unknown => C::impure_function(self, self.name(term), values)
                .unwrap_or_else(|| Err(self.not_evaluable(term))),
            Fault::Type("float", _) if self.client.is_swi() => {
                Ok(Number::Float(values[0].to_float().powf(values[1].to_float())))
            }
            Fault::Evaluation(_)
                if self.client.is_swi()
                    && self.text(self.name(term)).starts_with("atan")
                    && values.len() == 2 =>
            {
                Ok(Number::Float(values[0].to_float().atan2(values[1].to_float())))
            }
            Fault::Evaluation(cause) => {
                let stop = self.evaluation_error(cause);
                if self.client.is_swi() && cause == "zero_divisor" {
                    self.blame(&self.atom(self.name(term)).clone(), values.len());
                }
                Err(stop)
            }
            Fault::Type(expected, culprit) => {
                let culprit = self.new_number(culprit);
                Err(self.type_error(expected, culprit))
            }
        }
    }

    #[cold]
    fn not_evaluable(&mut self, term: Cell) -> crate::machine::Stop {
        let indicator = self.new_indicator(self.name(term), self.arguments(term).len());
        self.type_error("evaluable", indicator)
    }
}
