//! What can be wrong with a text.

use std::fmt;
use std::ops::Range;

/// Text that is not a term.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    #[doc(hidden)]
    pub cause: Cause,
    /// The bytes at fault.
    pub range: Range<usize>,
}

/// Why text is not a term.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Cause {
    /// A typographic quotation mark outside quoted text.
    CurlyQuote(char),
    /// A no-break space, or another space that is not layout.
    UnusualSpace(char),
    /// A character that starts no token.
    UnexpectedCharacter(char),
    /// Quoted text that reaches the end of its line.
    UnclosedQuote(char),
    /// `/*` without `*/`.
    UnclosedComment,
    /// A backslash that starts no escape sequence.
    BadEscape,
    /// A number that is malformed, or too large for a float.
    BadNumber,
    /// `Tag{...}`, which SWI-Prolog reads as a dict.
    Dict,
    /// More arguments than [`MAX_ARITY`](super::MAX_ARITY).
    TooManyArguments,
    /// A clause that ends without a full stop.
    MissingFullStop,
    /// Something other than a term where one must stand.
    ExpectedTerm,
    /// Two terms side by side.
    ExpectedOperator,
    /// A space between a name and its arguments.
    SpaceBeforeArguments,
    /// A bracket that is still open.
    ExpectedClosing(char),
    /// A bracket that closes nothing.
    UnmatchedClosing(char),
    /// An operator that its neighbours do not allow without parentheses.
    PriorityClash,
    /// More text after the one term that was asked for.
    TrailingText,
}

impl Cause {
    pub(super) fn at(self, range: Range<usize>) -> SyntaxError {
        SyntaxError { cause: self, range }
    }
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let code = |c: &char| u32::from(*c);
        match self {
            Self::CurlyQuote(c) => {
                let straight = if matches!(c, '“' | '”' | '„') { '"' } else { '\'' };
                write!(f, "curly quote {c}: write a straight quote {straight} instead")
            }
            Self::UnusualSpace(c @ ('\u{a0}' | '\u{2007}' | '\u{202f}')) => {
                write!(f, "no-break space (U+{:04X}): write an ordinary space instead", code(c))
            }
            Self::UnusualSpace(c) => {
                write!(f, "unusual space (U+{:04X}): write an ordinary space instead", code(c))
            }
            Self::UnexpectedCharacter(c) => {
                write!(f, "unexpected character {c:?} (U+{:04X})", code(c))
            }
            Self::UnclosedQuote(c) => write!(f, "the quote {c} is not closed on its line"),
            Self::UnclosedComment => f.write_str("this comment is never closed by */"),
            Self::BadEscape => f.write_str("invalid escape sequence; a backslash is written \\\\"),
            Self::BadNumber => f.write_str("illegal number"),
            Self::Dict => f.write_str("demolog has no dicts"),
            Self::TooManyArguments => write!(f, "more than {} arguments", super::MAX_ARITY),
            Self::MissingFullStop => f.write_str("missing full stop at the end of the clause"),
            Self::ExpectedTerm => f.write_str("expected a term"),
            Self::ExpectedOperator => f.write_str("expected an operator or a comma before this"),
            Self::SpaceBeforeArguments => {
                f.write_str("expected an operator; no space may stand between a name and its `(`")
            }
            Self::ExpectedClosing(c) => write!(f, "expected `{c}`"),
            Self::UnmatchedClosing(c) => write!(f, "this `{c}` closes nothing"),
            Self::PriorityClash => f.write_str("operator priority clash: add parentheses"),
            Self::TrailingText => f.write_str("unexpected text after the full stop"),
        }
    }
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "syntax error at byte {}: {}", self.range.start, self.cause)
    }
}

impl std::error::Error for SyntaxError {}
