//! The evaluable functors. Where ISO leaves a choice, these follow SWI-Prolog.
//!
//! Each is a function of its arguments alone, so the specializer may evaluate it. No operand here
//! is a big integer.

use super::IntOperation;
use super::Number::{self, Float, Int};
use crate::machine::known;

pub(super) enum Fault {
    Unknown,
    /// The result does not fit 64 bits.
    Overflow,
    /// The result does not fit the memory.
    TooLarge,
    Evaluation(&'static str),
    Type(&'static str, Number),
}

pub(super) type Value = Result<Number, Fault>;

const OVERFLOW: Fault = Fault::Overflow;
pub(super) const FLOAT_OVERFLOW: Fault = Fault::Evaluation("float_overflow");
const UNDEFINED: Fault = Fault::Evaluation("undefined");
pub(super) const ZERO_DIVISOR: Fault = Fault::Evaluation("zero_divisor");

fn integer(number: &Number) -> Result<i64, Fault> {
    match number {
        Int(value) => Ok(*value),
        _ => Err(Fault::Type("integer", number.clone())),
    }
}

/// A float result. It may be infinite or NaN only if one of `inputs` was.
pub(super) fn float(value: f64, inputs: &[f64]) -> Value {
    match value {
        _ if value.is_nan() && !inputs.iter().any(|input| input.is_nan()) => Err(UNDEFINED),
        _ if value.is_infinite() && inputs.iter().all(|input| input.is_finite()) => {
            Err(FLOAT_OVERFLOW)
        }
        _ => Ok(Float(value)),
    }
}

/// How the function of this name rounds a float to an integer.
pub(super) fn rounding(name: &str) -> Option<fn(f64) -> f64> {
    Some(match name {
        "integer" | "round" => f64::round,
        "truncate" | "trunc" => f64::trunc,
        "floor" => f64::floor,
        "ceiling" | "ceil" => f64::ceil,
        _ => return None,
    })
}

fn rounded(number: &Number, round: fn(f64) -> f64) -> Value {
    match *number {
        Float(value) if !value.is_finite() => Err(UNDEFINED),
        Float(value) => i64::try_from(round(value) as i128).map(Int).map_err(|_| OVERFLOW),
        _ => Ok(number.clone()),
    }
}

/// Whether `name/arity` is an arithmetic function.
pub fn is_evaluable(name: &str, arity: usize) -> bool {
    !matches!(apply(name, &vec![Int(1); arity.min(4)]), Err(Fault::Unknown))
}

/// The value of `name(operands...)`.
pub(super) fn apply(name: &str, operands: &[Number]) -> Value {
    match operands {
        [] => constant(name),
        [a] => unary(name, a),
        [a, b] => match known::find(name).and_then(IntOperation::named) {
            Some(operation) => operate(operation, a, b),
            None => binary(name, a, b),
        },
        [_, _, _] if name == "powm" => {
            operands.iter().try_for_each(|operand| integer(operand).map(drop)).and(Err(OVERFLOW))
        }
        _ => Err(Fault::Unknown),
    }
}

fn constant(name: &str) -> Value {
    Ok(match name {
        "pi" => Float(std::f64::consts::PI),
        "e" => Float(std::f64::consts::E),
        "inf" | "infinite" => Float(f64::INFINITY),
        "nan" => Float(f64::NAN),
        "epsilon" => Float(f64::EPSILON),
        "max_integer" => Int(i64::MAX),
        "min_integer" => Int(i64::MIN),
        "max_tagged_integer" => Int(i64::MAX >> 1),
        "min_tagged_integer" => Int(i64::MIN >> 1),
        _ => return Err(Fault::Unknown),
    })
}

fn unary(name: &str, a: &Number) -> Value {
    let x = a.to_float();
    let real = match (name, a) {
        ("+", _) | ("float_integer_part", Int(_)) => return Ok(a.clone()),
        ("float_fractional_part", Int(_)) => return Ok(Int(0)),
        ("-", Int(value)) => return value.checked_neg().map(Int).ok_or(OVERFLOW),
        ("abs", Int(value)) => return value.checked_abs().map(Int).ok_or(OVERFLOW),
        ("sign", Int(value)) => return Ok(Int(value.signum())),
        ("\\", _) => return Ok(Int(!integer(a)?)),
        ("succ", _) => return integer(a)?.checked_add(1).map(Int).ok_or(OVERFLOW),
        ("msb" | "lsb", _) if integer(a)? <= 0 => {
            return Err(Fault::Type("not_less_than_one", a.clone()));
        }
        ("msb", Int(value)) => return Ok(Int(value.ilog2().into())),
        ("lsb", Int(value)) => return Ok(Int(value.trailing_zeros().into())),
        ("popcount", _) => return Ok(Int(integer(a)?.count_ones().into())),
        ("log" | "log2" | "log10", _) if x <= 0.0 => return Err(UNDEFINED),
        ("-", _) => -x,
        ("abs", _) => x.abs(),
        ("sign", _) => {
            if x == 0.0 {
                x
            } else {
                x.signum()
            }
        }
        ("float", _) => x,
        ("float_integer_part", _) => x.trunc(),
        ("float_fractional_part", _) => x.fract(),
        ("sqrt", _) => x.sqrt(),
        ("exp", _) => x.exp(),
        ("log", _) => x.ln(),
        ("log2", _) => x.log2(),
        ("log10", _) => x.log10(),
        ("sin", _) => x.sin(),
        ("cos", _) => x.cos(),
        ("tan", _) => x.tan(),
        ("cot", _) if x == 0.0 => return Err(UNDEFINED),
        ("cot", _) => x.tan().recip(),
        ("asin", _) => x.asin(),
        ("acos", _) => x.acos(),
        ("atan", _) => x.atan(),
        ("sinh", _) => x.sinh(),
        ("cosh", _) => x.cosh(),
        ("tanh", _) => x.tanh(),
        ("asinh", _) => x.asinh(),
        ("acosh", _) => x.acosh(),
        ("atanh", _) => x.atanh(),
        ("acot", _) => x.recip().atan(),
        _ => return rounded(a, rounding(name).ok_or(Fault::Unknown)?),
    };
    float(real, &[x])
}

/// An operation that also has a fast path for integers.
#[inline]
pub(super) fn operate(operation: IntOperation, a: &Number, b: &Number) -> Value {
    use IntOperation::*;
    let (x, y) = (a.to_float(), b.to_float());
    match (operation, a, b) {
        (Quotient | Remainder | Modulo | Floor, Int(_), Int(0)) => Err(ZERO_DIVISOR),
        (_, Int(a), Int(b)) => operation.apply(*a, *b).map(Int).ok_or(OVERFLOW),
        (Add, ..) => float(x + y, &[x, y]),
        (Subtract, ..) => float(x - y, &[x, y]),
        (Multiply, ..) => float(x * y, &[x, y]),
        (Min | Max, ..) if x.is_nan() || y.is_nan() => Ok(Float(f64::NAN)),
        (Min, ..) => Ok(if a.standard_order(b).is_le() { a } else { b }.clone()),
        (Max, ..) => Ok(
            if a.compare(b).is_some_and(|order| order.is_lt()) || (x == y && matches!(b, Float(_)))
            {
                b.clone()
            } else {
                a.clone()
            },
        ),
        (_, Float(_), _) => Err(Fault::Type("integer", a.clone())),
        _ => Err(Fault::Type("integer", b.clone())),
    }
}

pub(super) fn binary(name: &str, a: &Number, b: &Number) -> Value {
    let (x, y) = (a.to_float(), b.to_float());
    let real = match (name, a, b) {
        ("/", _, _) if y == 0.0 => {
            return Err(if x == 0.0 && (a, b) != (&Int(0), &Int(0)) {
                UNDEFINED
            } else {
                ZERO_DIVISOR
            });
        }
        ("/", &Int(a), &Int(b)) if a.wrapping_rem(b) == 0 => {
            return a.checked_div(b).map(Int).ok_or(OVERFLOW);
        }
        ("/", ..) => x / y,
        ("**" | "^", &Int(base), &Int(exponent)) if exponent >= 0 || base.unsigned_abs() == 1 => {
            return power(base, exponent);
        }
        ("**" | "^", ..) if x == 0.0 && y < 0.0 => return Err(ZERO_DIVISOR),
        ("^", Int(_), Int(_)) => return Err(Fault::Type("float", a.clone())),
        ("**" | "^", ..) => x.powf(y),
        ("gcd", ..) => {
            return i64::try_from(gcd(integer(a)?, integer(b)?)).map(Int).map_err(|_| OVERFLOW);
        }
        ("lcm", ..) => {
            let (a, b) = (integer(a)?, integer(b)?);
            let multiple =
                (i128::from(a) * i128::from(b)).abs().checked_div(gcd(a, b).into()).unwrap_or(0);
            return i64::try_from(multiple).map(Int).map_err(|_| OVERFLOW);
        }
        ("atan2" | "atan", ..) if x == 0.0 && y == 0.0 => return Err(UNDEFINED),
        ("atan2" | "atan", ..) => x.atan2(y),
        ("getbit", ..) if integer(b)? < 0 => {
            return Err(Fault::Type("not_less_than_zero", b.clone()));
        }
        ("getbit", ..) => return Ok(Int(integer(a)? >> integer(b)?.min(63) & 1)),
        ("nexttoward", ..) if x == y => x,
        ("nexttoward", ..) => {
            if x < y {
                x.next_up()
            } else {
                x.next_down()
            }
        }
        ("copysign", ..) => x.copysign(y),
        ("log", ..) if x <= 0.0 || y <= 0.0 => return Err(UNDEFINED),
        ("log", ..) => y.ln() / x.ln(),
        _ => return Err(Fault::Unknown),
    };
    float(real, &[x, y])
}

fn power(base: i64, exponent: i64) -> Value {
    // Past this, only the parity matters to the bases that do not overflow.
    let exponent = exponent.unsigned_abs();
    let exponent = if exponent > 64 { 64 + exponent % 2 } else { exponent };
    base.checked_pow(exponent as u32).map(Int).ok_or(OVERFLOW)
}

fn gcd(a: i64, b: i64) -> u64 {
    let (mut a, mut b) = (a.unsigned_abs(), b.unsigned_abs());
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}
