//! Numbers as text, in both directions.

use num_bigint::BigInt;

use super::{Cause, Dialect, Lexer, SyntaxError, Token};
use crate::term::Term;

impl<'t> Lexer<'t> {
    /// Reads the number that starts here with a digit.
    pub(super) fn number(&mut self) -> Result<Token<'t>, SyntaxError> {
        let start = self.position;
        if self.byte(0) == Some(b'0') {
            let radix = match self.byte(1) {
                Some(b'\'') => return self.character_code(),
                Some(b'x') => 16,
                Some(b'o') => 8,
                Some(b'b') => 2,
                _ => 0,
            };
            if radix != 0 && self.is_digit(2, radix) {
                self.position += 2;
                return Ok(self.integer(radix));
            }
        }
        let whole = self.integer(10);
        if let Token::Int(radix @ 2..=36) = whole
            && self.byte(0) == Some(b'\'')
            && self.is_digit(1, radix as u32)
        {
            self.position += 1;
            return Ok(self.integer(radix as u32));
        }
        let whole_end = self.position;
        if self.byte(0) == Some(b'.') && self.is_digit(1, 10) {
            self.position += 1;
            self.take_while(|c| c.is_ascii_digit());
            for (spelling, value) in [("1.0Inf", f64::INFINITY), ("1.5NaN", f64::NAN)] {
                if self.text[start..].starts_with(spelling) {
                    self.position = start + spelling.len();
                    return Ok(Token::Float(value));
                }
            }
        }
        let sign = usize::from(matches!(self.byte(1), Some(b'+' | b'-')));
        if matches!(self.byte(0), Some(b'e' | b'E')) && self.is_digit(1 + sign, 10) {
            self.position += 1 + sign;
            self.take_while(|c| c.is_ascii_digit());
        }
        if self.position == whole_end {
            return Ok(whole);
        }
        match self.text[start..self.position].parse::<f64>() {
            Ok(value) if value.is_finite() => Ok(Token::Float(value)),
            _ => Err(Cause::BadNumber.at(start..self.position)),
        }
    }

    fn is_digit(&self, ahead: usize, radix: u32) -> bool {
        self.byte(ahead).is_some_and(|byte| char::from(byte).is_digit(radix))
    }

    /// Reads digits, which may be grouped as in `1_000`. SWI-Prolog also reads `1 000`.
    fn integer(&mut self, radix: u32) -> Token<'t> {
        let (start, mut value) = (self.position, Some(0u64));
        while let Some(digit) = self.byte(0).and_then(|byte| char::from(byte).to_digit(radix)) {
            value = value.and_then(|v| v.checked_mul(radix.into())?.checked_add(digit.into()));
            self.position += 1;
            let separates = match self.byte(0) {
                Some(b' ') => self.dialect == Dialect::Swi && radix <= 10,
                separator => separator == Some(b'_'),
            };
            self.position += usize::from(separates && self.is_digit(1, radix));
        }

        value.map(Token::Int).unwrap_or_else(|| {
            let digits = self.text[start..self.position].replace(['_', ' '], "");
            Token::BigInt(BigInt::parse_bytes(digits.as_bytes(), radix).unwrap_or_default())
        })
    }

    /// Reads `0'c`.
    fn character_code(&mut self) -> Result<Token<'t>, SyntaxError> {
        let start = self.position;
        self.position += 2;
        let character = match self.rest().chars().next() {
            Some('\\') => self.escape()?,
            Some(c) => {
                self.position += if self.rest().starts_with("''") { 2 } else { c.len_utf8() };
                Some(c)
            }
            None => None,
        };
        let code = character.map(|c| Token::Int(u32::from(c).into()));
        code.ok_or(Cause::BadNumber.at(start..self.position))
    }
}

/// The number that a token stands for, if it is one.
pub(super) fn signed(token: &Token<'_>, negative: bool) -> Option<Term> {
    let big = |magnitude: BigInt| Term::from_big(&if negative { -magnitude } else { magnitude });
    match *token {
        Token::Int(magnitude) => Some(match i64::try_from(magnitude) {
            Ok(magnitude) => Term::Int(if negative { -magnitude } else { magnitude }),
            Err(_) => big(magnitude.into()),
        }),
        Token::BigInt(ref magnitude) => Some(big(magnitude.clone())),
        Token::Float(magnitude) => Some(Term::Float(if negative { -magnitude } else { magnitude })),
        _ => None,
    }
}

/// Reads `text` as `number_codes/2` does: layout, a sign, a number, and nothing more.
pub fn parse_number(text: &str) -> Option<Term> {
    let mut lexer = Lexer::new(text);
    lexer.skip_layout().ok()?;
    let sign = lexer.byte(0).filter(|byte| matches!(byte, b'+' | b'-'));
    lexer.position += usize::from(sign.is_some());
    lexer.byte(0).filter(u8::is_ascii_digit)?;
    let token = lexer.number().ok()?;
    signed(&token, sign == Some(b'-')).filter(|_| lexer.rest().is_empty())
}

/// The shortest text that reads back as `value`.
pub fn format_float(value: f64) -> String {
    if value.is_nan() {
        return "1.5NaN".to_owned();
    }
    if value.is_infinite() {
        return if value < 0.0 { "-1.0Inf" } else { "1.0Inf" }.to_owned();
    }
    let scientific = format!("{value:e}");
    let (digits, exponent) = scientific.split_once('e').unwrap_or((&scientific, "0"));
    let point = |digits: &str| if digits.contains('.') { "" } else { ".0" };
    match exponent.parse().unwrap_or(0) {
        -4..15 => {
            let plain = value.to_string();
            format!("{plain}{}", point(&plain))
        }
        exponent => format!("{digits}{}e{exponent:+}", point(digits)),
    }
}
