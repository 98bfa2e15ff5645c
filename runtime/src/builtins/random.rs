//! The steps of a pseudo-random sequence: SplitMix64 (Steele, Lea and Flood, 2014).

use super::Effect::Pure;
use super::{Builtin, Exit};
use crate::interpreter::Engine;
use crate::machine::Flow;

pub(super) const BUILTINS: &[Builtin] =
    &[Builtin::new("$random", 5, Pure, random).exits(&[Exit::Int; 5])];

/// `'$random'(+State, +Low, +High, -NextState, -X)`, where `X` lies from `Low` to `High`.
fn random(m: &mut Engine<'_>) -> Flow {
    let state = (m.expect_int(m.arg(0))? as u64).wrapping_add(0x9e37_79b9_7f4a_7c15);
    let (low, high) = (m.expect_int(m.arg(1))?, m.expect_int(m.arg(2))?);
    crate::machine::require(low <= high)?;

    let mut bits = (state ^ state >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^= bits >> 31;
    let offset = (u128::from(bits) * (u128::from(high.abs_diff(low)) + 1)) >> 64;

    let (state, value) = (m.new_int(state as i64), m.new_int(low.wrapping_add(offset as i64)));
    m.unify(m.arg(3), state)?;
    m.unify(m.arg(4), value)
}
