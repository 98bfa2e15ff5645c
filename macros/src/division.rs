//! Tells Prolog's `X // 2` from the Rust comment that it looks like.

use std::collections::HashMap;
use std::path::PathBuf;

use demolog_runtime::arithmetic::is_evaluable;
use demolog_runtime::syntax::{Lexer, Token};
use proc_macro::Span;

/// The lines of the files that tokens came from, which still have their comments.
#[derive(Default)]
pub(crate) struct SourceLines(HashMap<PathBuf, Vec<String>>);

impl SourceLines {
    /// The text of the `//` comment that directly follows a token.
    pub fn comment_after(&mut self, token: Span) -> Option<&str> {
        let (before, after) = self.around(token.end())?;
        let comment = after.trim_start().strip_prefix("//")?;
        // An editor's buffer or a documentation test may differ from the file.
        before.ends_with(&token.source_text()?).then_some(comment)
    }

    /// Whether a token directly follows a variable of `macro_rules!`, as `(` does in `$name(`.
    pub fn follows_macro_variable(&mut self, token: Span) -> bool {
        let is_name = |c: char| c.is_alphanumeric() || c == '_';
        self.around(token)
            .is_some_and(|(before, _)| before.trim_end_matches(is_name).ends_with('$'))
    }

    /// The line on which a span starts, split there.
    fn around(&mut self, span: Span) -> Option<(&str, &str)> {
        let lines = self.0.entry(span.local_file()?).or_insert_with_key(|path| {
            std::fs::read_to_string(path).unwrap_or_default().lines().map(String::from).collect()
        });
        let line = lines.get(span.line().checked_sub(1)?)?;
        let (offset, _) = line.char_indices().nth(span.column().checked_sub(1)?)?;
        Some(line.split_at(offset))
    }
}

/// Whether `before // comment` reads as one arithmetic expression over another.
pub(crate) fn is_division(before: &str, comment: &str) -> bool {
    let clause = tokens(before.rsplit(".\n").next().unwrap_or(before));
    ends_in_operand(&clause) && starts_with_divisor(&tokens(comment), &clause)
}

/// The tokens up to the first that cannot be read.
fn tokens(text: &str) -> Vec<Token<'_>> {
    let mut lexer = Lexer::new(text);
    let all = std::iter::from_fn(|| lexer.token().ok()).map(|spanned| spanned.token);
    all.take_while(|token| *token != Token::End).collect()
}

fn ends_in_operand(clause: &[Token<'_>]) -> bool {
    match clause {
        [.., Token::Variable(_) | Token::Int(_) | Token::Float(_)] => true,
        [.., Token::Name(name)] => is_evaluable(name, 0),
        [inside @ .., Token::Punctuation(')')] => match before_open_bracket(inside) {
            [.., Token::Name(name)] => is_function(name) || is_comparison(name),
            _ => true,
        },
        _ => false,
    }
}

/// What stands before the last bracket that is still open.
fn before_open_bracket<'s, 't>(mut tokens: &'s [Token<'t>]) -> &'s [Token<'t>] {
    let mut depth = 1;
    while let [before @ .., last] = tokens
        && depth > 0
    {
        depth += i32::from(*last == Token::Punctuation(')'));
        depth -= i32::from(*last == Token::Punctuation('('));
        tokens = before;
    }
    tokens
}

/// Whether `comment` is an expression over the clause's variables, up to where a goal or an
/// argument could end. Prose soon has a word that no expression has, or two operands in a row.
fn starts_with_divisor(comment: &[Token<'_>], clause: &[Token<'_>]) -> bool {
    let mut wants_operand = true;
    let mut depth = 0;
    for token in comment {
        match (token, wants_operand) {
            (Token::Int(_) | Token::Float(_), true) => wants_operand = false,
            (Token::Variable(_), true) if clause.contains(token) => wants_operand = false,
            (Token::Name(name), true) if is_evaluable(name, 0) => wants_operand = false,
            (Token::Name(name), true) if is_function(name) => {}
            (Token::Punctuation('('), true) => depth += 1,
            (Token::Punctuation(')'), false) if depth > 0 => depth -= 1,
            (Token::Punctuation(','), false) if depth > 0 => wants_operand = true,
            (Token::Name("//" | ";" | "->" | "*->" | ":-" | "-->"), false) => return true,
            (Token::Name(name), false) if is_function(name) => wants_operand = true,
            (Token::Name(name), false) if is_comparison(name) => {
                return *name != "is" && !ends_in_comparison(clause);
            }
            (Token::Punctuation(mark), false) => return *mark != '(',
            (Token::FullStop, false) => return true,
            _ => return false,
        }
    }
    !wants_operand
}

/// Whether the last goal has its comparison already, so that it cannot take another.
fn ends_in_comparison(clause: &[Token<'_>]) -> bool {
    let starts_goal = |token: &Token<'_>| {
        matches!(token, Token::Punctuation(',') | Token::Name(";" | "->" | "*->" | ":-"))
    };
    let goal = clause.rsplit(starts_goal).next().unwrap_or(clause);
    goal.iter().filter_map(Token::name).any(is_comparison)
}

fn is_function(name: &str) -> bool {
    let name = name.replace('~', "\\");
    is_evaluable(&name, 1) || is_evaluable(&name, 2)
}

fn is_comparison(name: &str) -> bool {
    let name = name.replace('~', "\\");
    matches!(&*name, "is" | "=" | r"\=" | "==" | r"\==" | "=:=" | r"=\=" | "<" | ">" | "=<" | ">=")
}

#[cfg(test)]
mod tests {
    use super::is_division;

    fn divides(line: &str) -> bool {
        let (before, comment) = line.split_once("//").unwrap();
        is_division(before, comment)
    }

    #[test]
    fn an_expression_after_an_operand_is_a_divisor() {
        for line in [
            "half(X, Y) :- Y is X // 2",
            "half(X, Y) :- Y is X//2, Y > 0",
            "mean(S, N, M) :- ( M is S // N ; M = 0",
            "mid(L, H, M) :- M is (L + H) // 2.",
            "p(X, N, Y) :- Y is abs(X) // max(N, 1) + 1 // rounds down",
            "p(X) :- ( X // -2 > 3",
            "p(X) :- q(X // (X - 1)",
        ] {
            assert!(divides(line), "{line}");
        }
    }

    #[test]
    fn a_remark_is_a_comment() {
        for line in [
            "p(X) :- ( X > 0 // positive",
            "p(X) :- ( X > 0 // Positive",
            "p(X) :- ( X > 0 // X is positive",
            "p(X, Y) :- ( Y = 1 // X > 0",
            "p(X) :- ( X = 1 // 2 cases remain",
            "p(X) :- ( q(X) // 1",
            "p(X) :- X = 1, // 2",
            "p(X) :- ( X = 1 // q(X)",
            "p(X) :- ( X = 1 //",
        ] {
            assert!(!divides(line), "{line}");
        }
    }
}
