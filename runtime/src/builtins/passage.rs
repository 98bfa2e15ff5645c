//! Where a term that has been read stands in its text, and the comments around it.

use std::ops::Range;

use crate::host::Progress;
use crate::syntax::{Dialect, Lexer, Token};
use crate::term::Term;

/// The text that one call of `read_term/2` has consumed.
#[derive(Default)]
pub(super) struct Passage {
    /// How far its stream had been read before.
    pub start: Progress,
    pub text: String,
}

impl Passage {
    /// The position of the first token.
    pub fn term_position(&self) -> Term {
        let first = self.gaps().next().map_or(0, |gap| gap.end);
        position(self.start.after(&self.text[..first]))
    }

    /// Each comment as `Position-Text`. Those that start lines in a row are one.
    pub fn comments(&self) -> Term {
        let (mut comments, mut progress) = (Vec::new(), self.start);
        for Range { mut start, end } in self.gaps() {
            while let Some(layout) = self.text[start..end].find(['%', '/']) {
                start += layout;
                progress = progress.after(&self.text[progress.bytes - self.start.bytes..start]);
                let comment = leading_comment(&self.text[start..end]);
                comments.push(Term::compound(
                    "-",
                    [position(progress), Term::string(comment.to_owned())],
                ));
                start += comment.len();
            }
        }
        Term::list(comments)
    }

    /// What stands before each token.
    fn gaps(&self) -> impl Iterator<Item = Range<usize>> {
        let (mut lexer, mut start) = (Lexer::new(&self.text).in_dialect(Dialect::Swi), Some(0));
        std::iter::from_fn(move || {
            let (gap, next) = (start?, lexer.token().ok()?);
            start = (!matches!(next.token, Token::End | Token::FullStop)).then_some(next.range.end);
            Some(gap..next.range.start)
        })
    }
}

fn leading_comment(text: &str) -> &str {
    let end = match text.strip_prefix("/*") {
        Some(inner) => inner.find("*/").map(|length| length + "/**/".len()),
        None => {
            text.match_indices('\n').map(|(at, _)| at).find(|at| !text[at + 1..].starts_with('%'))
        }
    };
    &text[..end.unwrap_or(text.len())]
}

fn position(read: Progress) -> Term {
    let counts = [read.characters, read.newlines + 1, read.column, read.bytes];
    Term::compound("$stream_position", counts.map(|count| Term::Int(count as i64)))
}
