//! The types of arithmetic goals.

use super::clause::{Checked, Checker};
use super::solver::{Node, Site};
use super::{Kinds, Sort, Symbol};
use crate::term::Term;

/// What an expression gives.
#[derive(Clone, Copy, PartialEq)]
enum Value {
    Int,
    Float,
    /// One or the other, as the values fall.
    Either,
    /// A number, by way of an operand that has no exact type.
    Unknown,
}

const ON_INTEGERS: &str =
    r"// mod rem div gcd lcm succ powm /\ \/ \ << >> xor msb lsb popcount getbit";
const TO_INTEGERS: &str = "integer round truncate trunc floor ceiling ceil max_integer min_integer";
const TO_FLOATS: &str = "float sqrt exp log log2 log10 copysign nexttoward sin cos tan cot asin \
    acos atan acot atan2 sinh cosh tanh asinh acosh atanh pi e inf nan epsilon";

fn is_among(names: &str, name: &str) -> bool {
    names.split_whitespace().any(|own| own == name)
}

fn result(function: &str, operands: &[Value]) -> Value {
    let has = |value| operands.contains(&value);
    match function {
        _ if is_among(ON_INTEGERS, function) || is_among(TO_INTEGERS, function) => Value::Int,
        _ if is_among(TO_FLOATS, function) => Value::Float,
        "+" | "-" | "*" | "/" | "^" | "**" | "abs" | "sign" if has(Value::Float) => Value::Float,
        _ if has(Value::Unknown) => Value::Unknown,
        "/" | "**" => Value::Either,
        "+"
        | "-"
        | "*"
        | "^"
        | "abs"
        | "sign"
        | "min"
        | "max"
        | "float_integer_part"
        | "float_fractional_part"
            if !operands.is_empty() =>
        {
            let is_uniform = operands.iter().all(|operand| *operand == operands[0]);
            if is_uniform { operands[0] } else { Value::Either }
        }
        _ => Value::Unknown,
    }
}

impl<'t> Checker<'t> {
    /// Checks `is/2` or a comparison.
    pub fn evaluate(&mut self, goal: Site<'t>) -> Checked {
        let Some((name, [left, right])) = goal.term.functor() else { return Ok(()) };
        let (left, right) = (Site { term: left, ..goal }, Site { term: right, ..goal });
        let value = self.expression(right)?;
        if name != "is" {
            return self.expression(left).map(drop);
        }

        let given = self.solver.add(match value {
            Value::Int => Node::Applied(Symbol::Basic(Kinds::INT), Vec::new()),
            Value::Float => Node::Applied(Symbol::Basic(Kinds::FLOAT), Vec::new()),
            Value::Either | Value::Unknown => Node::Loose(Kinds::NUMBER),
        });
        let Term::Var(variable) = left.term else { return Ok(()) };
        match self.type_of(*variable, goal.scope).map(|own| (own, self.solver.sort(own))) {
            Some((own, Sort::Applied(..) | Sort::Parameter(_))) => {
                if value != Value::Either && self.solver.unify(own, given) {
                    return Ok(());
                }
                let mut fault = self.mismatch(right, own, Some(given));
                fault.help = (value == Value::Either).then(|| {
                    "`/` and `**` may give either: use `//` or `^`, or `float/1` on an operand"
                        .into()
                });
                Err(fault)
            }
            _ => {
                self.solver.agenda.push((left, given));
                self.settle()?;
                self.inexact
                    .extend(self.type_of(*variable, goal.scope).filter(|_| value == Value::Either));
                Ok(())
            }
        }
    }

    fn expression(&mut self, whole: Site<'t>) -> Checked<Value> {
        // Backwards, the parts come after their operands, of which the first is the last.
        let parts: Vec<&Term> = whole.term.subterms().collect();
        let mut values: Vec<(&Term, Value)> = Vec::new();
        for term in parts.into_iter().rev() {
            let operands = values.split_off(values.len() - term.args().len());
            let value = match (term, term.functor()) {
                (Term::Var(variable), _) => self.operand(*variable, Site { term, ..whole })?,
                _ if Kinds::of(term) == Kinds::INT => Value::Int,
                (_, None) => Value::Float,
                (_, Some((function, _))) => {
                    let float = operands.iter().find(|(_, value)| *value == Value::Float);
                    if let Some(&(term, _)) = float.filter(|_| is_among(ON_INTEGERS, function)) {
                        let [int, float] = [Kinds::INT, Kinds::FLOAT]
                            .map(|kind| self.solver.instance(&Sort::basic(kind), &[]));
                        return Err(self.mismatch(Site { term, ..whole }, int, Some(float)));
                    }
                    result(function, &operands.iter().map(|(_, value)| *value).collect::<Vec<_>>())
                }
            };
            values.push((term, value));
        }
        Ok(values[0].1)
    }

    fn operand(&mut self, variable: u32, site: Site<'t>) -> Checked<Value> {
        let Some(own) = self.type_of(variable, site.scope) else { return Ok(Value::Unknown) };
        let types = self.solver.types;
        match self.solver.sort(own) {
            Sort::Applied(Symbol::Basic(Kinds::INT), _) => Ok(Value::Int),
            Sort::Applied(Symbol::Basic(Kinds::FLOAT), _) => Ok(Value::Float),
            Sort::Loose(_) if self.inexact.contains(&own) => Ok(Value::Either),
            Sort::Loose(_) => Ok(Value::Unknown),
            // A type of expressions may be evaluated.
            Sort::Applied(Symbol::Declared(id), _)
                if id >= super::FIRST_OWN
                    && types
                        .constructors(id)
                        .any(|(symbol, _)| is_among("+ - * /", &symbol.name)) =>
            {
                Ok(Value::Unknown)
            }
            _ => {
                let number = self.solver.add(Node::Loose(Kinds::NUMBER));
                Err(self.mismatch(site, number, Some(own)))
            }
        }
    }
}
