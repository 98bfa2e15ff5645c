//! The operations that give an integer for two integers. Each gives `None` where Prolog raises an
//! error, or the result does not fit 64 bits. The interpreter, the evaluator and generated code all use these.

use crate::machine::{Cell, known};

macro_rules! operations {
    ($($variant:ident $atom:ident $function:ident($a:ident, $b:ident) $value:expr;)*) => {
        /// An operation of this module.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum IntOperation {
            $(#[doc = concat!("[`", stringify!($function), "`]")] $variant),*
        }

        impl IntOperation {
            /// The operation that this atom names.
            pub fn named(name: Cell) -> Option<IntOperation> {
                match name {
                    $(known::$atom => Some(IntOperation::$variant),)*
                    _ => None,
                }
            }

            /// The name of its function.
            pub fn function(self) -> &'static str {
                match self {
                    $(IntOperation::$variant => stringify!($function)),*
                }
            }

            /// Calls its function.
            #[inline]
            pub fn apply(self, a: i64, b: i64) -> Option<i64> {
                match self {
                    $(IntOperation::$variant => $function(a, b)),*
                }
            }
        }

        $(
            #[doc = concat!("What [`known::", stringify!($atom), "`] computes.")]
            #[inline(always)]
            pub fn $function($a: i64, $b: i64) -> Option<i64> {
                $value
            }
        )*
    };
}

operations! {
    Add PLUS add(a, b) a.checked_add(b);
    Subtract MINUS subtract(a, b) a.checked_sub(b);
    Multiply TIMES multiply(a, b) a.checked_mul(b);
    Quotient INT_DIVIDE quotient(a, b) a.checked_div(b);
    Remainder REM remainder(a, b) (b != 0).then(|| a.wrapping_rem(b));
    Modulo MOD modulo(a, b) remainder(a, b).map(|r| if r != 0 && (r ^ b) < 0 { r + b } else { r });
    Floor DIV floor(a, b) quotient(a, b).map(|q| q - i64::from(a % b != 0 && (a ^ b) < 0));
    Min MIN min(a, b) Some(a.min(b));
    Max MAX max(a, b) Some(a.max(b));
    And BIT_AND and(a, b) Some(a & b);
    Or BIT_OR or(a, b) Some(a | b);
    Xor XOR xor(a, b) Some(a ^ b);
    ShiftLeft SHIFT_LEFT shift_left(a, b) if b < 0 { Some(down(a, b)) } else { up(a, b) };
    ShiftRight SHIFT_RIGHT shift_right(a, b) if b < 0 { up(a, b) } else { Some(down(a, b)) };
}

#[inline(always)]
fn down(a: i64, places: i64) -> i64 {
    a >> places.unsigned_abs().min(63)
}

#[inline(always)]
fn up(a: i64, places: i64) -> Option<i64> {
    i64::try_from(i128::from(a) << places.unsigned_abs().min(64)).ok()
}
