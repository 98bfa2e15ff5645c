//! The steps of the string predicates. In the default dialect they give atoms.

use crate::builtins::Effect::Pure;
use crate::builtins::text::{Spelling, any_text};
use crate::builtins::{Builtin, Exit};
use crate::interpreter::Engine;
use crate::machine::{Cell, Flow, known};

pub(in crate::builtins) const BUILTINS: &[Builtin] = &[
    Builtin::new("$text_atom", 2, Pure, text_atom).exits(&[Exit::Ground; 2]),
    Builtin::new("$string_concat", 3, Pure, |m| {
        let whole = any_text(m, m.arg(0))? + &any_text(m, m.arg(1))?;
        Spelling::String.unify(m, m.arg(2), &whole)
    })
    .exits(&[Exit::Ground; 3]),
    Builtin::new("$split_string", 4, Pure, split_string).exits(&[Exit::Ground; 4]),
];

/// `'$text_atom'(+Text, ?Atom)`
fn text_atom(m: &mut Engine<'_>) -> Flow {
    let atom = match m.arg(0) {
        text if text != known::NIL && (text.is_atom() || text.is_string()) => {
            Cell::atom(text.address())
        }
        text => any_text(m, text).and_then(|text| Spelling::Atom.build(m, &text))?,
    };
    m.unify(m.arg(1), atom)
}

/// `'$split_string'(+Text, +Separators, +Padding, -Parts)`
fn split_string(m: &mut Engine<'_>) -> Flow {
    let (text, separators, padding) =
        (any_text(m, m.arg(0))?, any_text(m, m.arg(1))?, any_text(m, m.arg(2))?);
    let (is_separator, is_padding) = (|c| separators.contains(c), |c| padding.contains(c));
    m.reserve(4 * text.matches(is_separator).count())?;

    let (mut rest, mut parts) = (text.trim_matches(is_padding), Vec::new());
    while let Some((at, separator)) = rest.char_indices().find(|(_, c)| is_separator(*c)) {
        parts.push(Spelling::String.build(m, rest[..at].trim_matches(is_padding))?);
        rest = &rest[at + separator.len_utf8()..];
        // A separator that is padding too takes the padding after it along.
        if is_padding(separator) {
            rest = rest.trim_start_matches(is_padding);
        }
    }
    parts.push(Spelling::String.build(m, rest.trim_matches(is_padding))?);
    let list = m.new_list(&parts);
    m.unify(m.arg(3), list)
}
