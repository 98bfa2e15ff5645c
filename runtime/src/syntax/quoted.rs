//! Quoted text and its escape sequences, in both directions.

use std::borrow::Cow;

use super::characters::{continues_name, is_invisible, is_symbol, starts_name};
use super::{Cause, Dialect, Lexer, SyntaxError};

const NAMED_ESCAPES: [(char, char); 7] = [
    ('a', '\x07'),
    ('b', '\x08'),
    ('t', '\t'),
    ('n', '\n'),
    ('v', '\x0b'),
    ('f', '\x0c'),
    ('r', '\r'),
];

impl<'t> Lexer<'t> {
    /// Reads the text that starts here with `quote`.
    pub(super) fn quoted(&mut self, quote: char) -> Result<Cow<'t, str>, SyntaxError> {
        let start = self.position;
        self.position += 1;
        let spans_lines = self.dialect == Dialect::Swi;
        let is_plain = |c| c != quote && c != '\\' && (c != '\n' || spans_lines);
        let mut text = Cow::Borrowed(self.take_while(is_plain));
        let mut bad_escape = None;
        loop {
            match self.byte(0) {
                Some(b'\\') => match self.escape() {
                    Ok(character) => text.to_mut().extend(character),
                    Err(error) => bad_escape = bad_escape.or(Some(error)),
                },
                None | Some(b'\n') => {
                    let curly = self.text[start..self.position]
                        .char_indices()
                        .find(|(_, c)| matches!((quote, c), ('\'', '‘' | '’') | ('"', '“' | '”')));
                    self.position = start + 1;
                    return Err(match curly {
                        Some((at, c)) => Cause::CurlyQuote(c).at(start + at..start + at + 3),
                        None => Cause::UnclosedQuote(quote).at(start..start + 1),
                    });
                }
                closing if self.byte(1) == closing => {
                    self.position += 2;
                    text.to_mut().push(quote);
                }
                Some(_) => {
                    self.position += 1;
                    return bad_escape.map_or(Ok(text), Err);
                }
            }
            text.to_mut().push_str(self.take_while(is_plain));
        }
    }

    /// Reads the escape sequence that starts here. A line continuation stands for nothing.
    pub(super) fn escape(&mut self) -> Result<Option<char>, SyntaxError> {
        let start = self.position;
        self.position += 1;
        let letter = self.rest().chars().next().unwrap_or('0');
        if !letter.is_digit(8) {
            self.position += letter.len_utf8();
        }
        let character = match letter {
            '\n' => {
                if self.dialect == Dialect::Swi {
                    self.take_while(|c| c == ' ' || c == '\t');
                }
                return Ok(None);
            }
            '\r' => {
                self.position += usize::from(self.byte(0) == Some(b'\n'));
                return Ok(None);
            }
            'c' => {
                self.take_while(char::is_whitespace);
                return Ok(None);
            }
            '0'..='7' => self.delimited_code(8),
            'x' => self.delimited_code(16),
            'u' => self.fixed_code(4),
            'U' => self.fixed_code(8),
            '\\' | '\'' | '"' | '`' => Some(letter),
            'e' => Some('\x1b'),
            's' => Some(' '),
            _ => NAMED_ESCAPES.iter().find(|(name, _)| *name == letter).map(|(_, c)| *c),
        };
        character.map(Some).ok_or(Cause::BadEscape.at(start..self.position))
    }

    fn delimited_code(&mut self, radix: u32) -> Option<char> {
        let digits = self.take_while(|c| c.is_digit(radix));
        self.position += usize::from(self.byte(0) == Some(b'\\'));
        char::from_u32(u32::from_str_radix(digits, radix).ok()?)
    }

    fn fixed_code(&mut self, length: usize) -> Option<char> {
        let digits = self.rest().get(..length)?;
        digits.bytes().all(|byte| byte.is_ascii_hexdigit()).then(|| self.position += length)?;
        char::from_u32(u32::from_str_radix(digits, 16).ok()?)
    }
}

/// The atom `name` as `writeq/1` writes it. The result holds no control or direction character.
pub fn quote_atom(name: &str) -> Cow<'_, str> {
    let symbolic = name.chars().all(is_symbol) && !matches!(name, "" | ".") && !name.contains("/*");
    if symbolic
        || (name.starts_with(starts_name) && name.chars().all(continues_name))
        || matches!(name, "[]" | "{}" | "!" | ";")
    {
        Cow::Borrowed(name)
    } else {
        Cow::Owned(in_quotes(name, '\''))
    }
}

pub(super) fn in_quotes(name: &str, quote: char) -> String {
    let mut text = String::from(quote);
    for c in name.chars() {
        if let Some((letter, _)) = NAMED_ESCAPES.iter().find(|(_, escaped)| *escaped == c) {
            text.extend(['\\', *letter]);
        } else if c == '\\' || c == quote {
            text.extend(['\\', c]);
        } else if is_invisible(c) {
            text += &format!("\\x{:X}\\", u32::from(c));
        } else {
            text.push(c);
        }
    }
    text.push(quote);
    text
}
