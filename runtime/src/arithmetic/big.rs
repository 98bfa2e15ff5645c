//! The evaluable functors, where an operand or the result is an integer past 64 bits.

use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use num_traits::{FromPrimitive, Pow, Signed, ToPrimitive, Zero};

use super::Number::{self, Float};
use super::functions::{self, Fault, Value, ZERO_DIVISOR};

/// The value of `name(operands...)`. An integer of more than `most_bits` is refused.
#[cold]
pub(super) fn apply(name: &str, operands: &[Number], most_bits: u64) -> Value {
    let integers: Option<Vec<BigInt>> = operands.iter().map(Number::to_big).collect();
    let exact = match (integers.as_deref(), operands) {
        (Some([a]), _) => unary(name, a)?,
        (Some([a, b]), _) if name == "/" => return divide(a, b),
        (Some([a, b]), _) => binary(name, a, b, most_bits)?,
        (Some([base, exponent, modulus]), _) if name == "powm" => {
            Some(modular_power(base, exponent, modulus)?)
        }
        (None, [Float(value)]) => {
            functions::rounding(name).and_then(|round| BigInt::from_f64(round(*value)))
        }
        (None, [a, b]) if matches!(name, "min" | "max") => {
            let is_first = a.standard_order(b).is_le() == (name == "min");
            return Ok(if is_first { a } else { b }.clone());
        }
        _ => None,
    };
    exact.map_or_else(|| inexactly(name, operands), |value| Ok(value.into()))
}

/// The function of the nearest floats.
fn inexactly(name: &str, operands: &[Number]) -> Value {
    let as_float = |operand: &Number| match operand {
        Number::Big(_) if operand.to_float().is_infinite() => Err(functions::FLOAT_OVERFLOW),
        Number::Big(_) => Ok(Float(operand.to_float())),
        other => Ok(other.clone()),
    };
    let floats = operands.iter().map(as_float).collect::<Result<Vec<_>, _>>()?;
    functions::apply(name, &floats).map_err(|fault| match fault {
        // The culprit is a float that the program gave, and not one of these.
        Fault::Type("integer", culprit) => {
            let given = operands.iter().find(|operand| matches!(operand, Float(_)));
            Fault::Type("integer", given.cloned().unwrap_or(culprit))
        }
        other => other,
    })
}

fn unary(name: &str, a: &BigInt) -> Result<Option<BigInt>, Fault> {
    Ok(Some(match name {
        "+" | "float_integer_part" => a.clone(),
        _ if functions::rounding(name).is_some() => a.clone(),
        "float_fractional_part" => BigInt::ZERO,
        "-" => -a,
        "abs" => a.abs(),
        "sign" => a.signum(),
        "\\" => !a,
        "succ" => a + 1,
        "msb" | "lsb" | "popcount" if a.is_negative() => {
            return Err(Fault::Type("not_less_than_one", a.clone().into()));
        }
        "msb" => (a.bits() - 1).into(),
        "lsb" => a.trailing_zeros().unwrap_or(0).into(),
        "popcount" => a.magnitude().count_ones().into(),
        _ => return Ok(None),
    }))
}

fn binary(name: &str, a: &BigInt, b: &BigInt, most_bits: u64) -> Result<Option<BigInt>, Fault> {
    Ok(Some(match name {
        "+" => a + b,
        "-" => a - b,
        "*" | "lcm" if a.bits() + b.bits() > most_bits => return Err(Fault::TooLarge),
        "*" => a * b,
        "//" | "rem" | "div" | "mod" if b.is_zero() => return Err(ZERO_DIVISOR),
        "//" => a / b,
        "rem" => a % b,
        "div" => a.div_floor(b),
        "mod" => a.mod_floor(b),
        "min" => a.min(b).clone(),
        "max" => a.max(b).clone(),
        "/\\" => a & b,
        "\\/" => a | b,
        "xor" => a ^ b,
        "<<" => shift_left(a, b, most_bits)?,
        ">>" => shift_left(a, &-b, most_bits)?,
        "gcd" => a.gcd(b),
        "lcm" => a.lcm(b),
        "getbit" if !b.is_negative() => u8::from(a.bit(b.to_u64().unwrap_or(u64::MAX))).into(),
        "**" | "^" if a.magnitude() == &1u8.into() => Pow::pow(a, u8::from(b.is_odd())),
        "^" if b.is_negative() && !a.is_zero() => {
            return Err(Fault::Type("float", a.clone().into()));
        }
        "**" | "^" if b.is_negative() => return Ok(None),
        "**" | "^" if a.is_zero() => a.clone(),
        "**" | "^" => {
            let fits = |exponent: &u64| (a.bits() - 1).saturating_mul(*exponent) <= most_bits;
            Pow::pow(a, b.to_u64().filter(fits).ok_or(Fault::TooLarge)?)
        }
        _ => return Ok(None),
    }))
}

fn shift_left(a: &BigInt, places: &BigInt, most_bits: u64) -> Result<BigInt, Fault> {
    let distance = places.magnitude().to_u64().unwrap_or(u64::MAX);
    if places.is_negative() || a.is_zero() {
        Ok(a >> distance.min(a.bits()))
    } else if a.bits().saturating_add(distance) > most_bits {
        Err(Fault::TooLarge)
    } else {
        Ok(a << distance)
    }
}

/// An integer if the division is exact, and otherwise a float, though neither operand may fit one.
fn divide(a: &BigInt, b: &BigInt) -> Value {
    if b.is_zero() {
        return Err(ZERO_DIVISOR);
    }
    if a.is_multiple_of(b) {
        return Ok((a / b).into());
    }
    // Scaled so that the quotient has more bits than a float keeps. The last one marks a remainder.
    let scale = 65 + b.bits() as i64 - a.bits() as i64;
    let (top, bottom) = (a.magnitude() << scale.max(0), b.magnitude() << (-scale).max(0));
    let quotient = (top / bottom).to_u128().unwrap_or(u128::MAX) | 1;
    let half = (-scale / 2).clamp(-1000, 1000) as i32;
    let magnitude =
        quotient as f64 * 2f64.powi(half) * 2f64.powi(half) * 2f64.powi((-scale % 2) as i32);
    functions::float(if a.sign() * b.sign() == Sign::Minus { -magnitude } else { magnitude }, &[])
}

fn modular_power(base: &BigInt, exponent: &BigInt, modulus: &BigInt) -> Result<BigInt, Fault> {
    match [base, exponent, modulus].into_iter().find(|operand| operand.is_negative()) {
        Some(negative) => Err(Fault::Type("not_less_than_zero", negative.clone().into())),
        None if modulus.is_zero() => Err(ZERO_DIVISOR),
        None => Ok(base.modpow(exponent, modulus)),
    }
}
