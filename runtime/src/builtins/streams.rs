//! Opening, closing and choosing streams. A stream is `'$stream'(Number)` or an alias.

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, ErrorKind, Read};
use std::path::Path;

use super::Builtin;
use super::Effect::Impure;
use super::text::{Spelling, any_text};
use crate::database::Reads;
use crate::host::{Input, Sink, Stream, Streams};
use crate::interpreter::Engine;
use crate::machine::{Abort, Cell, Flow, Stop, require};
use crate::source::decode;
use crate::term::Atom;

pub(super) const BUILTINS: &[Builtin] = &[
    Builtin::new("open", 4, Impure, open),
    Builtin::new("close", 1, Impure, close),
    Builtin::new("current_input", 1, Impure, current_input),
    Builtin::new("current_output", 1, Impure, current_output),
    Builtin::new("set_input", 1, Impure, set_input),
    Builtin::new("set_output", 1, Impure, set_output),
    Builtin::new("$stream_properties", 1, Impure, stream_properties),
    Builtin::new("$begin_capture", 1, Impure, begin_capture),
    Builtin::new("$end_capture", 2, Impure, end_capture),
    Builtin::new("exists_file", 1, Impure, exists_file),
    Builtin::new("delete_file", 1, Impure, delete_file),
    Builtin::new("flush_output", 0, Impure, flush_output::<0>),
    Builtin::new("flush_output", 1, Impure, flush_output::<1>),
];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Direction {
    Input,
    Output,
}

pub(super) fn stream_term(m: &mut Engine<'_>, number: usize) -> Cell {
    m.new_term("$stream", &[Cell::count(number)])
}

pub(super) fn find(m: &mut Engine<'_>, term: Cell) -> Flow<usize> {
    let found = match *m.arguments(term) {
        _ if term.is_var() => return Err(m.instantiation_error()),
        [] if term.is_atom() => {
            let (alias, is_swi) = (m.atom(term).clone(), m.client.store.syntax.is_swi());
            let streams = &m.client.host.state().streams;
            let mut named =
                streams.open.iter().filter(|(_, stream)| stream.alias.as_ref() == Some(&alias));
            named.next().map(|(number, _)| *number).or(match alias.as_str() {
                "current_input" if is_swi => Some(streams.input),
                "current_output" if is_swi => Some(streams.output),
                _ => None,
            })
        }
        [number] if m.text(m.name(term)) == "$stream" => {
            let number = m.as_int(number).and_then(|number| usize::try_from(number).ok());
            number.filter(|number| m.client.host.state().streams.open.contains_key(number))
        }
        _ => return Err(m.domain_error("stream_or_alias", term)),
    };
    found.ok_or_else(|| m.existence_error("stream", term))
}

/// Whether this is SWI-Prolog's one name for standard input and output.
fn is_user(m: &Engine<'_>, stream: Cell) -> bool {
    m.client.store.syntax.is_swi() && stream.is_atom() && m.text(stream) == "user"
}

fn named<const EXPLICIT: usize>(m: &mut Engine<'_>, direction: Direction) -> Flow<usize> {
    match direction {
        Direction::Input if EXPLICIT == 1 && is_user(m, m.arg(0)) => Ok(Streams::USER_INPUT),
        Direction::Output if EXPLICIT == 1 && is_user(m, m.arg(0)) => Ok(Streams::USER_OUTPUT),
        _ if EXPLICIT == 1 => find(m, m.arg(0)),
        Direction::Input => Ok(m.client.host.state().streams.input),
        Direction::Output => Ok(m.client.host.state().streams.output),
    }
}

/// The stream that a built-in works on: its first argument if `EXPLICIT` is 1, or the current one.
pub(super) fn chosen<const EXPLICIT: usize>(
    m: &mut Engine<'_>,
    direction: Direction,
    is_binary: bool,
) -> Flow<usize> {
    let number = named::<EXPLICIT>(m, direction)?;
    let is_forbidden = number == Streams::USER_INPUT && !m.client.host.files;
    let is_strict = !m.client.store.syntax.is_swi();
    let stream = m.client.host.state().streams.get(number);
    let (action, goes_that_way) = match direction {
        Direction::Input => ("input", stream.input.is_some()),
        Direction::Output => ("output", stream.sink.is_some()),
    };
    let refused = match stream.is_binary {
        _ if !goes_that_way => "stream",
        true if !is_binary && is_strict => "binary_stream",
        false if is_binary && is_strict => "text_stream",
        _ if is_forbidden => "stream",
        _ => return Ok(number),
    };
    let culprit = if EXPLICIT == 1 { m.arg(0) } else { stream_term(m, number) };
    Err(m.permission_error(action, refused, culprit))
}

/// A closed pipe ends the query quietly. Anything else is an error that the program may catch.
pub(super) fn io_error(m: &mut Engine<'_>, action: &str, error: &io::Error) -> Stop {
    if error.kind() == ErrorKind::BrokenPipe {
        return m.abort(Abort::Halt(0));
    }
    let arguments = [m.intern(action), m.intern(&error.to_string())];
    m.error("io_error", &arguments)
}

/// Writes to an open output stream.
pub(super) fn emit(m: &mut Engine<'_>, stream: usize, text: &str) -> Flow {
    m.reserve_bytes(2 * text.len())?;
    if let Some(Sink::Memory(..)) = m.client.host.state().streams.get(stream).sink {
        m.local().bytes += text.len();
    }
    m.client.host.write(stream, text).map_err(|error| io_error(m, "write", &error))
}

/// The file that an argument names, if the host allows files at all.
pub(super) fn file_name(m: &mut Engine<'_>, name: Cell, action: &str) -> Flow<String> {
    let text = match any_text(m, name) {
        Err(_) if name.is_nonvar() => return Err(m.domain_error("source_sink", name)),
        text => text?,
    };
    m.client.host.reads |= Reads::WORLD;
    if m.client.host.files {
        Ok(text)
    } else {
        Err(m.permission_error(action, "source_sink", name))
    }
}

pub(super) fn file_error(m: &mut Engine<'_>, action: &str, name: Cell, error: &io::Error) -> Stop {
    match error.kind() {
        ErrorKind::NotFound => m.existence_error("source_sink", name),
        _ => m.permission_error(action, "source_sink", name),
    }
}

/// The name and the argument of an option such as `alias(A)`.
pub(super) fn option(m: &mut Engine<'_>, term: Cell, domain: &str) -> Flow<(Atom, Cell)> {
    match *m.arguments(term) {
        [value] => Ok((m.atom(m.name(term)).clone(), m.deref(value))),
        _ if term.is_var() => Err(m.instantiation_error()),
        _ => Err(m.domain_error(domain, term)),
    }
}

fn open(m: &mut Engine<'_>) -> Flow {
    let (file, mode) = (m.arg(0), m.expect_atom(m.arg(1))?);
    if m.arg(2).is_nonvar() {
        return Err(m.error("uninstantiation_error", &[m.arg(2)]));
    }
    let (mut stream, mut is_strict) = (Stream::new(None, None), false);
    for term in m.expect_list(m.arg(3))? {
        let (name, value) = option(m, term, "stream_option")?;
        let value = m.expect_atom(value)?;
        match (name.as_str(), m.text(value)) {
            ("type", kind @ ("text" | "binary")) => stream.is_binary = kind == "binary",
            ("alias", _) => {
                stream.alias = Some(m.atom(value).clone());
                if m.client
                    .host
                    .state()
                    .streams
                    .open
                    .values()
                    .any(|open| open.alias == stream.alias)
                {
                    return Err(m.permission_error("open", "source_sink", term));
                }
            }
            ("eof_action", action @ ("error" | "eof_code" | "reset")) => {
                is_strict = action == "error"
            }
            ("encoding", "utf8") | ("reposition", "false") => {}
            ("encoding", "octet" | "iso_latin_1") if m.client.store.syntax.is_swi() => {
                stream.is_binary = true
            }
            ("encoding", "text" | "ascii" | "default")
            | ("reposition" | "bom" | "buffer" | "lock" | "close_on_abort" | "newline", _)
                if m.client.store.syntax.is_swi() => {}
            _ => return Err(m.domain_error("stream_option", term)),
        }
    }
    let name = file_name(m, file, "open")?;
    match m.text(mode) {
        "read" => {
            // Decoding keeps the bytes while it makes the text. A device has no size to ask for.
            let (most, mut bytes) = (m.room() / 3, Vec::new());
            let read = File::open(&name)
                .and_then(|file| file.take(most as u64 + 1).read_to_end(&mut bytes));
            if read.map_err(|error| file_error(m, "open", file, &error))? > most {
                return Err(m.out_of_memory());
            }
            let text = if stream.is_binary {
                bytes.into_iter().map(char::from).collect()
            } else {
                decode(bytes)
            };
            stream.input = Some(Input { text, is_strict, ..Input::default() });
        }
        mode @ ("write" | "append") => {
            let mut options = OpenOptions::new();
            options.write(true).create(true).append(mode == "append").truncate(mode == "write");
            let opened =
                options.open(&name).map_err(|error| file_error(m, "open", file, &error))?;
            stream.sink = Some(Sink::File(BufWriter::new(opened)));
        }
        _ => return Err(m.domain_error("io_mode", mode)),
    }
    stream.file_name = Some(name.into());
    let number = add_stream(m, stream)?;
    let term = stream_term(m, number);
    m.unify(m.arg(2), term)
}

pub(super) fn add_stream(m: &mut Engine<'_>, stream: Stream) -> Flow<usize> {
    m.reserve_bytes(stream.size())?;
    m.local().bytes += stream.size();
    Ok(m.client.host.state().streams.add(stream))
}

fn remove_stream(m: &mut Engine<'_>, number: usize) -> Option<Stream> {
    let stream = m.client.host.state().streams.close(number)?;
    // It may have been opened by an earlier query.
    m.local().bytes = m.local().bytes.saturating_sub(stream.size());
    Some(stream)
}

fn close(m: &mut Engine<'_>) -> Flow {
    let number = find(m, m.arg(0))?;
    let flushed = m.client.host.flush(number);
    remove_stream(m, number);
    flushed.map_err(|error| io_error(m, "close", &error))
}

fn flush_output<const EXPLICIT: usize>(m: &mut Engine<'_>) -> Flow {
    let number = directed::<EXPLICIT>(m, Direction::Output)?;
    m.client.host.flush(number).map_err(|error| io_error(m, "write", &error))
}

fn current(m: &mut Engine<'_>, number: usize) -> Flow {
    if m.arg(0).is_var() {
        let term = stream_term(m, number);
        return m.unify(m.arg(0), term);
    }
    let given = find(m, m.arg(0)).map_err(|_| m.domain_error("stream", m.arg(0)))?;
    require(given == number)
}

fn current_input(m: &mut Engine<'_>) -> Flow {
    let number = m.client.host.state().streams.input;
    current(m, number)
}

fn current_output(m: &mut Engine<'_>) -> Flow {
    let number = m.client.host.state().streams.output;
    current(m, number)
}

/// As [`chosen`], for a stream of either type.
pub(super) fn directed<const EXPLICIT: usize>(
    m: &mut Engine<'_>,
    direction: Direction,
) -> Flow<usize> {
    let number = named::<EXPLICIT>(m, direction)?;
    let is_binary = m.client.host.state().streams.get(number).is_binary;
    chosen::<EXPLICIT>(m, direction, is_binary)
}

fn set_input(m: &mut Engine<'_>) -> Flow {
    m.client.host.state().streams.input = directed::<1>(m, Direction::Input)?;
    Ok(())
}

fn set_output(m: &mut Engine<'_>) -> Flow {
    m.client.host.state().streams.output = directed::<1>(m, Direction::Output)?;
    Ok(())
}

/// `'$stream_properties'(Pairs)`: each `Stream-Property` that holds.
fn stream_properties(m: &mut Engine<'_>) -> Flow {
    let mut properties: Vec<(usize, &str, Option<Atom>)> = Vec::new();
    for (&number, stream) in &m.client.host.state().streams.open {
        let (direction, mode) =
            if stream.input.is_some() { ("input", "read") } else { ("output", "write") };
        properties.push((number, direction, None));
        let valued = [
            ("mode", Some(mode.into())),
            ("type", Some(if stream.is_binary { "binary" } else { "text" }.into())),
            ("alias", stream.alias.clone()),
            ("file_name", stream.file_name.clone()),
        ];
        properties.extend(
            valued
                .into_iter()
                .filter(|(_, value)| value.is_some())
                .map(|(name, value)| (number, name, value)),
        );
    }
    let mut pairs = Vec::new();
    for (number, name, value) in properties {
        let value = value.map(|value| m.intern(&value));
        let pair = [stream_term(m, number), m.new_term(name, value.as_slice())];
        pairs.push(m.new_term("-", &pair));
    }
    let list = m.new_list(&pairs);
    m.unify(m.arg(0), list)
}

/// `'$begin_capture'(Stream)`: makes the current output a new stream in memory.
fn begin_capture(m: &mut Engine<'_>) -> Flow {
    let sink = Sink::Memory(String::new(), m.client.host.state().streams.output);
    let number = add_stream(m, Stream::new(None, Some(sink)))?;
    m.client.host.state().streams.output = number;
    let term = stream_term(m, number);
    m.unify(m.arg(0), term)
}

/// `'$end_capture'(Stream, Sink)`
fn end_capture(m: &mut Engine<'_>) -> Flow {
    let number = find(m, m.arg(0))?;
    let Some(Sink::Memory(text, previous)) =
        remove_stream(m, number).and_then(|stream| stream.sink)
    else {
        return Err(m.domain_error("stream", m.arg(0)));
    };
    let streams = &mut m.client.host.state().streams;
    if streams.open.contains_key(&previous) {
        streams.output = previous;
    }
    let Some((spelling, target)) = text_sink(m, m.arg(1)) else {
        return Err(m.domain_error("output_sink", m.arg(1)));
    };
    spelling.unify(m, target, &text)
}

/// What `atom(A)`, `codes(Cs)` or `chars(Cs)` asks for. `string(S)` gives an atom in the default
/// dialect.
pub(super) fn text_sink(m: &Engine<'_>, term: Cell) -> Option<(Spelling, Cell)> {
    let [target] = *m.arguments(term) else { return None };
    let spelling = match m.text(m.name(term)) {
        "atom" => Spelling::Atom,
        "string" => Spelling::String,
        "codes" => Spelling::Codes,
        "chars" => Spelling::Chars,
        _ => return None,
    };
    Some((spelling, target))
}

fn exists_file(m: &mut Engine<'_>) -> Flow {
    require(Path::new(&file_name(m, m.arg(0), "access")?).is_file())
}

fn delete_file(m: &mut Engine<'_>) -> Flow {
    let name = file_name(m, m.arg(0), "delete")?;
    fs::remove_file(name).map_err(|error| file_error(m, "delete", m.arg(0), &error))
}
