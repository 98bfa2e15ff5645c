//! From text to tokens.

use std::borrow::Cow;
use std::ops::Range;

use num_bigint::BigInt;

use super::characters::{continues_name, is_layout, is_symbol, starts_name, starts_variable};
use super::{Cause, Dialect, SyntaxError};

/// A token. Names borrow from the text unless they hold an escape sequence.
#[derive(Clone, Debug, PartialEq)]
pub enum Token<'t> {
    /// An unquoted atom.
    Name(&'t str),
    /// An atom in single quotes.
    Quoted(Cow<'t, str>),
    /// A variable.
    Variable(&'t str),
    /// An integer, without its sign.
    Int(u64),
    /// An integer past 64 bits, without its sign.
    BigInt(BigInt),
    /// A float, without its sign.
    Float(f64),
    /// Text in double quotes.
    DoubleQuoted(Cow<'t, str>),
    /// Text in back quotes.
    BackQuoted(Cow<'t, str>),
    /// One of `( ) [ ] { } , |`.
    Punctuation(char),
    /// The end of a clause.
    FullStop,
    /// The end of the text.
    End,
}

impl Token<'_> {
    /// The text of an atom, quoted or not.
    pub fn name(&self) -> Option<&str> {
        match self {
            Token::Name(name) => Some(name),
            Token::Quoted(name) => Some(name),
            _ => None,
        }
    }
}

/// A token and where it stands.
#[derive(Clone, Debug)]
pub struct Spanned<'t> {
    /// The token.
    pub token: Token<'t>,
    /// Its bytes.
    pub range: Range<usize>,
}

/// Splits a text into tokens. After an error it stands past the first character at fault.
#[derive(Clone, Copy, Debug)]
pub struct Lexer<'t> {
    pub(super) text: &'t str,
    pub(super) position: usize,
    pub(super) dialect: Dialect,
}

impl<'t> Lexer<'t> {
    /// A lexer at the start of `text`.
    pub fn new(text: &'t str) -> Lexer<'t> {
        Lexer { text, position: 0, dialect: Dialect::Standard }
    }

    /// The same lexer, for text in this dialect.
    pub fn in_dialect(self, dialect: Dialect) -> Lexer<'t> {
        Lexer { dialect, ..self }
    }

    /// The next token.
    pub fn token(&mut self) -> Result<Spanned<'t>, SyntaxError> {
        self.skip_layout()?;
        let start = self.position;
        let Some(first) = self.rest().chars().next() else {
            return Ok(Spanned { token: Token::End, range: start..start });
        };
        let token = match first {
            '(' | ')' | '[' | ']' | '{' | '}' | ',' | '|' => {
                self.position += 1;
                Token::Punctuation(first)
            }
            '!' | ';' => {
                self.position += 1;
                Token::Name(&self.text[start..self.position])
            }
            '0'..='9' => self.number()?,
            '\'' => Token::Quoted(self.quoted(first)?),
            '"' => Token::DoubleQuoted(self.quoted(first)?),
            '`' => Token::BackQuoted(self.quoted(first)?),
            '.' if self.ends_clause() => {
                self.position += 1;
                Token::FullStop
            }
            _ if starts_name(first) => Token::Name(self.take_while(continues_name)),
            _ if starts_variable(first) => Token::Variable(self.take_while(continues_name)),
            _ if is_symbol(first) => Token::Name(self.take_while(is_symbol)),
            _ => {
                self.position += first.len_utf8();
                return Err(stray(first).at(start..self.position));
            }
        };
        Ok(Spanned { token, range: start..self.position })
    }

    fn ends_clause(&self) -> bool {
        self.rest()[1..].chars().next().is_none_or(|next| next == '%' || next.is_whitespace())
    }

    pub(super) fn rest(&self) -> &'t str {
        &self.text[self.position..]
    }

    pub(super) fn byte(&self, ahead: usize) -> Option<u8> {
        self.text.as_bytes().get(self.position + ahead).copied()
    }

    pub(super) fn take_while(&mut self, accept: impl Fn(char) -> bool) -> &'t str {
        let rest = self.rest();
        let length = rest.find(|c| !accept(c)).unwrap_or(rest.len());
        self.position += length;
        &rest[..length]
    }

    pub(super) fn skip_layout(&mut self) -> Result<(), SyntaxError> {
        loop {
            match self.byte(0) {
                Some(byte) if is_layout(byte) => self.position += 1,
                Some(b'%') => _ = self.take_while(|c| c != '\n' && c != '\r'),
                Some(b'/') if self.byte(1) == Some(b'*') => {
                    let start = self.position;
                    let Some(length) = self.rest()[2..].find("*/") else {
                        self.position = self.text.len();
                        return Err(Cause::UnclosedComment.at(start..start + 2));
                    };
                    self.position += length + 4;
                }
                Some(0x80..) if self.dialect == Dialect::Swi => {
                    if self.take_while(char::is_whitespace).is_empty() {
                        return Ok(());
                    }
                }
                _ => return Ok(()),
            }
        }
    }
}

fn stray(c: char) -> Cause {
    match c {
        '‘' | '’' | '‚' | '“' | '”' | '„' => Cause::CurlyQuote(c),
        _ if c.is_whitespace() || c == '\u{200b}' => Cause::UnusualSpace(c),
        _ => Cause::UnexpectedCharacter(c),
    }
}
