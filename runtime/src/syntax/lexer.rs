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
    #[inline]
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
        self.common_token().map_or_else(|| self.any_token(), Ok)
    }

    /// The next token, if only white space comes before it and it is punctuation or starts with an
    /// ASCII letter. Most are, and they cannot be faulty.
    #[inline(always)]
    pub(super) fn common_token(&mut self) -> Option<Spanned<'t>> {
        self.skip_spaces();
        let start = self.position;
        let token = match self.byte(0)? {
            first @ (b'(' | b')' | b'[' | b']' | b'{' | b'}' | b',' | b'|') => {
                self.position += 1;
                Token::Punctuation(first.into())
            }
            b'a'..=b'z' => Token::Name(self.take_while(continues_name)),
            b'A'..=b'Z' | b'_' => Token::Variable(self.take_while(continues_name)),
            _ => return None,
        };
        Some(Spanned { token, range: start..self.position })
    }

    pub(super) fn any_token(&mut self) -> Result<Spanned<'t>, SyntaxError> {
        self.skip_layout()?;
        if let Some(common) = self.common_token() {
            return Ok(common);
        }
        let start = self.position;
        let Some(first) = self.rest().chars().next() else {
            return Ok(Spanned { token: Token::End, range: start..start });
        };
        let token = match first {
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
            _ if is_symbol(first) => Token::Name(self.take_while(is_symbol)),
            _ if starts_name(first) => Token::Name(self.take_while(continues_name)),
            _ if starts_variable(first) => Token::Variable(self.take_while(continues_name)),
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

    #[inline(always)]
    pub(super) fn byte(&self, ahead: usize) -> Option<u8> {
        self.text.as_bytes().get(self.position + ahead).copied()
    }

    #[inline(always)]
    pub(super) fn take_while(&mut self, accept: impl Fn(char) -> bool) -> &'t str {
        let start = self.position;
        let rest = &self.text.as_bytes()[start..];
        let is_plain = |byte: &&u8| byte.is_ascii() && accept(char::from(**byte));
        self.position += rest.iter().take_while(is_plain).count();
        if self.byte(0).is_some_and(|byte| !byte.is_ascii()) {
            self.skip_decoding(&accept);
        }
        &self.text[start..self.position]
    }

    #[cold]
    fn skip_decoding(&mut self, accept: &dyn Fn(char) -> bool) {
        let rest = self.rest();
        self.position += rest.find(|c| !accept(c)).unwrap_or(rest.len());
    }

    #[inline(always)]
    fn skip_spaces(&mut self) {
        while self.byte(0).is_some_and(is_layout) {
            self.position += 1;
        }
    }

    fn skip_line(&mut self) {
        // Whole chunks are compared at once.
        const CHUNK: usize = 16;
        let ends_line = |byte: &u8| *byte == b'\n' || *byte == b'\r';
        while let Some(chunk) = self.text.as_bytes()[self.position..].first_chunk::<CHUNK>()
            && !chunk.iter().fold(false, |found, byte| found | ends_line(byte))
        {
            self.position += CHUNK;
        }
        let rest = &self.text.as_bytes()[self.position..];
        self.position += rest.iter().position(ends_line).unwrap_or(rest.len());
    }

    pub(super) fn skip_layout(&mut self) -> Result<(), SyntaxError> {
        loop {
            self.skip_spaces();
            match self.byte(0) {
                Some(b'%') => self.skip_line(),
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
