//! Streams that are made from text, and reading much of a stream at once.

use super::give;
use crate::builtins::Builtin;
use crate::builtins::Effect::Impure;
use crate::builtins::input::input;
use crate::builtins::streams::{add_stream, find, stream_term};
use crate::builtins::text::{Spelling, any_text, code};
use crate::host::{Input, Sink, Stream};
use crate::interpreter::Engine;
use crate::machine::{Cell, Flow, known};
use crate::term::Term;

pub(in crate::builtins) const BUILTINS: &[Builtin] = &[
    Builtin::new("$open_string", 2, Impure, |m| {
        let text = any_text(m, m.arg(0))?;
        open(m, Stream::new(Some(Input { text, ..Input::default() }), None), 1)
    }),
    Builtin::new("$open_null", 1, Impure, |m| open(m, Stream::new(None, Some(Sink::Nothing)), 0)),
    Builtin::new("$read_some", 3, Impure, read_some),
    Builtin::new("$read_until", 4, Impure, read_until),
    Builtin::new("$stream_state", 2, Impure, state),
    Builtin::new("$seek", 2, Impure, seek),
    Builtin::new("$set_alias", 2, Impure, set_alias),
    Builtin::new("$set_binary", 2, Impure, |m| {
        let (number, is_binary) = (find(m, m.arg(0))?, m.arg(1) == known::TRUE);
        let stream = m.client.host.state().streams.get(number);
        let before = stream.size();
        stream.set_binary(is_binary);
        let after = stream.size();
        m.local().bytes = (m.local().bytes + after).saturating_sub(before);
        Ok(())
    }),
];

fn open(m: &mut Engine<'_>, stream: Stream, position: usize) -> Flow {
    let number = add_stream(m, stream)?;
    let term = stream_term(m, number);
    m.unify(m.arg(position), term)
}

/// `'$read_some'(+Stream, +Count, -String)`. A negative count reads all that is left.
fn read_some(m: &mut Engine<'_>) -> Flow {
    let count = usize::try_from(m.expect_int(m.arg(1))?).unwrap_or(usize::MAX);
    let input = input::<1>(m, false, |rest| count < usize::MAX && rest.chars().count() >= count)?;
    let text: String = input.rest().chars().take(count).collect();
    input.position += text.len();
    Spelling::String.unify(m, m.arg(2), &text)
}

/// `'$read_until'(+Stream, +Separators, -Separator, -String)`. At the end the separator is -1.
fn read_until(m: &mut Engine<'_>) -> Flow {
    let separators: Vec<char> = any_text(m, m.arg(1))?.chars().collect();
    let input = input::<1>(m, false, |rest| rest.contains(&separators[..]))?;
    let length = input.rest().find(&separators[..]).unwrap_or(input.rest().len());
    let (text, separator) =
        (input.rest()[..length].to_owned(), input.rest()[length..].chars().next());
    input.position += length + separator.map_or(0, char::len_utf8);

    m.unify(m.arg(2), separator.map_or(Cell::small(-1), code))?;
    Spelling::String.unify(m, m.arg(3), &text)
}

/// `'$stream_state'(+Stream, -state(Characters, Line, Column, Bytes, End))`
fn state(m: &mut Engine<'_>) -> Flow {
    let number = find(m, m.arg(0))?;
    let stream = m.client.host.state().streams.get(number);
    let read = stream.input.as_mut().map(Input::progress).unwrap_or_default();
    let end = match &stream.input {
        Some(input) if input.is_past_end => "past",
        Some(input) if input.rest().is_empty() && !input.is_console => "at",
        _ => "not",
    };
    let column = if stream.input.is_some() { read.column } else { stream.column };
    let counts = [read.characters, read.newlines + 1, column, read.bytes];
    let parts = counts.map(|count| Term::Int(count as i64)).into_iter().chain([Term::atom(end)]);
    give(m, 1, &Term::compound("state", parts))
}

/// `'$seek'(+Stream, +Bytes)`, for input.
fn seek(m: &mut Engine<'_>) -> Flow {
    let (number, offset) = (find(m, m.arg(0))?, m.expect_int(m.arg(1))? as usize);
    match &mut m.client.host.state().streams.get(number).input {
        Some(input) if !input.is_console && input.text.is_char_boundary(offset) => {
            (input.position, input.is_past_end) = (offset, false);
            Ok(())
        }
        _ => Err(m.permission_error("reposition", "stream", m.arg(0))),
    }
}

fn set_alias(m: &mut Engine<'_>) -> Flow {
    let (number, alias) = (find(m, m.arg(0))?, m.expect_atom(m.arg(1))?);
    let alias = Some(m.atom(alias).clone());
    for (&other, stream) in &mut m.client.host.state().streams.open {
        if other == number {
            stream.alias.clone_from(&alias);
        } else if stream.alias == alias {
            stream.alias = None;
        }
    }
    Ok(())
}
