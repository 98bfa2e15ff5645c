//! Strings and integers past 64 bits. [`Term`] has no variant for them, so each is a compound term
//! with a reserved name, whose one argument is its text as an atom.

use num_bigint::BigInt;

use super::{Atom, Term};

const STRING: &str = "$string";
const BIG_INTEGER: &str = "$big_integer";

impl Term {
    /// The string with this text, as `"text"` is read in the `swi` dialect. It is the compound term
    /// `'$string'(Text)` here, and a constant to Prolog.
    pub fn string(text: impl Into<Atom>) -> Term {
        Term::compound(STRING, [Term::atom(text)])
    }

    /// The text of a string.
    pub fn as_string(&self) -> Option<&str> {
        self.reserved_text(STRING).map(Atom::as_str)
    }

    /// The integer that these decimal digits spell, after a `-` if it is negative. One that does
    /// not fit [`Term::Int`] is the compound term `'$big_integer'(Digits)` here, and an integer to
    /// Prolog.
    ///
    /// ```
    /// # use demolog_runtime::term::Term;
    /// assert_eq!(Term::integer("-12"), Some(Term::Int(-12)));
    /// let large = Term::integer("100000000000000000000").unwrap();
    /// assert_eq!(large.as_big_integer(), Some("100000000000000000000"));
    /// ```
    pub fn integer(digits: &str) -> Option<Term> {
        let value = digits.parse().ok().filter(|_| is_decimal(digits))?;
        Some(Term::from_big(&value))
    }

    /// The decimal digits, and the sign, of an integer that does not fit [`Term::Int`].
    pub fn as_big_integer(&self) -> Option<&str> {
        let text = self.reserved_text(BIG_INTEGER)?;
        let is_canonical = is_decimal(text) && !text.trim_start_matches('-').starts_with('0');
        (is_canonical && text.parse::<i64>().is_err()).then_some(text)
    }

    /// Whether this is a string or a big integer: a compound term that Prolog takes for a constant.
    #[doc(hidden)]
    pub fn is_reserved_constant(&self) -> bool {
        self.as_string().is_some() || self.as_big_integer().is_some()
    }

    pub(crate) fn from_big(value: &BigInt) -> Term {
        let big = |_| Term::compound(BIG_INTEGER, [Term::atom(value.to_string())]);
        i64::try_from(value).map_or_else(big, Term::Int)
    }

    pub(crate) fn to_big(&self) -> Option<BigInt> {
        self.as_big_integer()?.parse().ok()
    }

    #[inline]
    pub(crate) fn string_atom(&self) -> Option<&Atom> {
        self.reserved_text(STRING)
    }

    #[inline]
    fn reserved_text(&self, name: &str) -> Option<&Atom> {
        match self.functor()? {
            (own, [Term::Atom(text)]) if own == name => Some(text),
            _ => None,
        }
    }
}

fn is_decimal(text: &str) -> bool {
    text.strip_prefix('-').unwrap_or(text).bytes().all(|byte| byte.is_ascii_digit())
}
