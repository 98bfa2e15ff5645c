//! Prolog text from Rust tokens.
//!
//! The tokens are laid out as they stood in the file, so the one Prolog reader decides what
//! `- 1`, `f (a)` and `X = 0.` mean. Only what Rust cannot lex has another spelling: `~` for a
//! backslash, a raw string for a quoted atom, and a byte literal for `0'c`.

use proc_macro2::{Delimiter, Spacing, Span, TokenStream, TokenTree};
use syn::{Error, Lit, Result};

use crate::division::{SourceLines, is_division};

/// Prolog text, and the token that each part of it came from.
#[derive(Default)]
pub(crate) struct Transcript {
    pub text: String,
    /// Where each token starts in the text.
    tokens: Vec<(usize, Span)>,
    /// The line and column at which the last token ended.
    end: (usize, usize),
    /// The line of the last `%`, whose other tokens are a comment.
    comment: Option<usize>,
    lines: SourceLines,
}

impl Transcript {
    pub fn new(tokens: TokenStream) -> Result<Transcript> {
        let mut transcript = Transcript::default();
        transcript.stream(tokens)?;
        Ok(transcript)
    }

    /// The first and last of the tokens that make up these bytes of the text.
    pub fn spans(&self, bytes: std::ops::Range<usize>) -> Option<(Span, Span)> {
        let at = |offset| {
            let after = self.tokens.partition_point(|(start, _)| *start <= offset);
            self.tokens.get(after.saturating_sub(1)).map(|(_, span)| *span)
        };
        let last = bytes.end.saturating_sub(1);
        Some((at(bytes.start.min(last))?, at(last)?))
    }

    /// The first token that is this word, or a quoted path that ends in it.
    pub fn span_of_word(&self, word: &str) -> Option<Span> {
        let is_word = |c: char| c.is_alphanumeric() || c == '_';
        let mut found = self.text.match_indices(word).map(|(start, _)| start..start + word.len());
        let is_whole = |bytes: &std::ops::Range<usize>| {
            let line = self.text[..bytes.start].rsplit('\n').next().unwrap_or_default();
            !line.starts_with('%')
                && !line.ends_with(is_word)
                && !self.text[bytes.end..].starts_with(is_word)
        };
        Some(self.spans(found.find(is_whole)?)?.0)
    }

    fn stream(&mut self, tokens: TokenStream) -> Result<()> {
        let mut tokens = tokens.into_iter().peekable();
        while let Some(token) = tokens.next() {
            let span = token.span();
            match token {
                TokenTree::Group(group) => {
                    let [open, close] = match group.delimiter() {
                        Delimiter::Parenthesis => ["(", ")"],
                        Delimiter::Bracket => ["[", "]"],
                        Delimiter::Brace => ["{", "}"],
                        // An expression that `macro_rules!` has put in is one operand.
                        Delimiter::None if group.stream().into_iter().count() > 1 => [" (", ")"],
                        Delimiter::None => ["", ""],
                    };
                    if open == "(" && self.lines.follows_macro_variable(span.unwrap()) {
                        self.end = position(span.unwrap());
                    }
                    self.write(open, group.span_open(), open == "(");
                    self.stream(group.stream())?;
                    self.write(close, group.span_close(), false);
                }
                _ if self.comment == Some(span.unwrap().line()) => {}
                TokenTree::Ident(ident) => {
                    self.write(ident.to_string().trim_start_matches("r#"), span, false);
                }
                TokenTree::Literal(literal) => self.write(&spell(Lit::new(literal))?, span, false),
                TokenTree::Punct(punct) => match punct.as_char() {
                    '%' => self.comment = Some(span.unwrap().line()),
                    '#' if tokens.peek().and_then(doc_comment).is_some() => {
                        let doc = tokens.next().as_ref().and_then(doc_comment).unwrap_or_default();
                        for line in doc.split('\n') {
                            let margin = if self.text.ends_with('\n') { "" } else { "\n" };
                            self.text += &format!("{margin}%{line}\n");
                        }
                        self.end = (0, 0);
                    }
                    '\'' => {
                        return Err(Error::new(
                            span,
                            "a quoted atom is written as a raw string here: r\"an atom\"",
                        ));
                    }
                    _ => self.punctuation(&punct, tokens.peek()),
                },
            }
            self.refuse_lost_division()?;
        }
        Ok(())
    }

    /// Rust drops `// 2` as a comment, and what is left may well be a clause.
    fn refuse_lost_division(&mut self) -> Result<()> {
        let Some(&(_, span)) = self.tokens.last() else { return Ok(()) };
        let Some(comment) = self.lines.comment_after(span.unwrap()) else { return Ok(()) };
        if is_division(&self.text, comment) {
            let message = "Rust takes the `//` after this for a comment: write `r\"//\"` to \
                           divide, or `/* ... */` for a comment";
            return Err(Error::new(span, message));
        }
        Ok(())
    }

    fn punctuation(&mut self, punct: &proc_macro2::Punct, next: Option<&TokenTree>) {
        let is_joint = punct.spacing() == Spacing::Joint;
        let before_equals = matches!(next, Some(TokenTree::Punct(next)) if next.as_char() == '=');
        let character = match punct.as_char() {
            '~' => '\\',
            '!' if is_joint && before_equals => '\\',
            other => other,
        };
        self.write(&character.to_string(), punct.span(), false);
        if is_joint && let Some(next @ TokenTree::Punct(_)) = next {
            self.end = position(next.span().unwrap());
        }
    }

    /// Writes a token, after layout if there was any. Where the compiler gives no positions, as in
    /// an editor, `clings` says whether the token touches a name before it.
    fn write(&mut self, text: &str, span: Span, clings: bool) {
        let (start, end) = (position(span.unwrap()), position(span.unwrap().end()));
        if self.comment == Some(start.0) {
            return;
        }
        let touches = if start == end {
            self.text.ends_with(|c: char| {
                if clings { c.is_alphanumeric() } else { c.is_ascii_punctuation() && c != '.' }
            })
        } else {
            start == self.end
        };
        if start.0 != self.end.0 {
            self.text += if self.text.ends_with('\n') { "" } else { "\n" };
            self.text += &" ".repeat(start.1);
        } else if !touches {
            self.text.push(' ');
        }
        self.tokens.push((self.text.len(), span));
        self.text += text;
        self.end = end;
    }
}

fn position(span: proc_macro::Span) -> (usize, usize) {
    (span.line(), span.column())
}

/// The text of `[doc = "..."]`, which is what `///` becomes after its `#`.
fn doc_comment(token: &TokenTree) -> Option<String> {
    let TokenTree::Group(group) = token else { return None };
    match &group.stream().into_iter().collect::<Vec<_>>()[..] {
        [TokenTree::Ident(name), _, TokenTree::Literal(text)] if name == "doc" => {
            match Lit::new(text.clone()) {
                Lit::Str(text) => Some(text.value()),
                _ => None,
            }
        }
        _ => None,
    }
}

fn spell(literal: Lit) -> Result<String> {
    Ok(match literal {
        Lit::Str(text) if text.token().to_string().starts_with('r') => quoted(&text.value(), '\''),
        Lit::Str(text) => quoted(&text.value(), '"'),
        Lit::Char(character) => quoted(&character.value().to_string(), '\''),
        Lit::Byte(byte) => byte.value().to_string(),
        Lit::Int(number) => number.to_string(),
        Lit::Float(number) => number.to_string(),
        other => return Err(Error::new(other.span(), "this literal means nothing in Prolog")),
    })
}

fn quoted(text: &str, quote: char) -> String {
    let escaped = text.chars().map(|c| match c {
        '\\' | '\'' | '"' | '\n' => format!("\\x{:x}\\", u32::from(c)),
        _ => c.to_string(),
    });
    format!("{quote}{}{quote}", escaped.collect::<String>())
}
