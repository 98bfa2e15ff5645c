//! The Mersenne Twister (Matsumoto and Nishimura, 1998), seeded and drawn from as GMP does, so that
//! a seed gives the numbers that it gives in SWI-Prolog.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;

const WORDS: usize = 624;
const MIDDLE: usize = 397;
const BITS: u64 = 19937;
/// How many words are thrown away after seeding.
const WARM_UP: usize = 2000 - WORDS;

pub(crate) struct Twister {
    state: [u32; WORDS],
    next: usize,
}

impl Twister {
    /// A generator whose state is a power of the seed, which spreads a small seed over all of it.
    pub fn seeded(seed: &BigInt) -> Box<Twister> {
        let period = BigUint::from(1u8) << BITS;
        let base = seed.mod_floor(&(&period - 20027u32).into()).magnitude() + 2u8;
        let (exponent, mask) = (0x4011_8124u32, &period - 1u8);
        let reduce = |mut value: BigUint| {
            while value.bits() > BITS {
                value = (&value >> BITS) * 20023u32 + (value & &mask);
            }
            value
        };
        let mut power = (0..exponent.ilog2()).rev().fold(base.clone(), |power, bit| {
            let squared = reduce(&power * &power);
            if exponent >> bit & 1 == 1 { reduce(squared * &base) } else { squared }
        });

        let mut state = [0; WORDS];
        state[0] = u32::from(power.bit(BITS - 1)) << 31;
        power.set_bit(BITS - 1, false);
        state[1..].iter_mut().zip(power.iter_u32_digits()).for_each(|(word, digit)| *word = digit);

        let mut twister = Box::new(Twister { state, next: WORDS });
        (0..WARM_UP).for_each(|_| _ = twister.word());
        twister
    }

    fn word(&mut self) -> u32 {
        if self.next == WORDS {
            for at in 0..WORDS {
                let joined = self.state[at] & 1 << 31 | self.state[(at + 1) % WORDS] & !(1 << 31);
                let twisted = joined >> 1 ^ if joined & 1 == 1 { 0x9908_b0df } else { 0 };
                self.state[at] = self.state[(at + MIDDLE) % WORDS] ^ twisted;
            }
            self.next = 0;
        }
        let mut word = self.state[self.next];
        self.next += 1;

        word ^= word >> 11;
        word ^= word << 7 & 0x9d2c_5680;
        word ^= word << 15 & 0xefc6_0000;
        word ^ word >> 18
    }

    /// A number below a positive `bound`.
    pub fn below(&mut self, bound: &BigUint) -> BigUint {
        let bits = (bound - 1u8).bits();
        loop {
            let word = |first: u64| self.word() & u32::MAX >> (first + 32).saturating_sub(bits);
            let drawn = BigUint::new((0..bits).step_by(32).map(word).collect());
            if drawn < *bound {
                return drawn;
            }
        }
    }

    /// A number between 0 and 1, and neither of them.
    pub fn fraction(&mut self) -> f64 {
        loop {
            let bits = u64::from(self.word()) | u64::from(self.word()) << 32;
            // The bits that a float cannot keep are cut off, and not rounded.
            let excess = 11u32.saturating_sub(bits.leading_zeros());
            if bits != 0 {
                return (bits >> excess << excess) as f64 / 2f64.powi(64);
            }
        }
    }
}
