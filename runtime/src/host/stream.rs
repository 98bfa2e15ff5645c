//! A query's open streams.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufRead, BufWriter, Write};
use std::sync::PoisonError;

use super::{Console, Host};
use crate::term::Atom;

/// The streams by number. The first three are the standard ones, and never close.
pub(crate) struct Streams {
    pub open: BTreeMap<usize, Stream>,
    next: usize,
    pub input: usize,
    pub output: usize,
}

pub(crate) struct Stream {
    pub alias: Option<Atom>,
    pub file_name: Option<Atom>,
    /// A binary stream holds each byte as the character with that code.
    pub is_binary: bool,
    /// The column at which the next character will be written.
    pub column: usize,
    pub input: Option<Input>,
    pub sink: Option<Sink>,
}

pub(crate) enum Sink {
    Console,
    Errors,
    File(BufWriter<File>),
    Nothing,
    /// Collects text, and knows which stream was the current output before it.
    Memory(String, usize),
}

/// Text that is being read. A file is here whole; standard input comes a line at a time.
#[derive(Default)]
pub(crate) struct Input {
    pub text: String,
    pub position: usize,
    pub is_console: bool,
    /// Whether it is an error to read the end twice: `eof_action(error)`.
    pub is_strict: bool,
    /// Whether the end has been read.
    pub is_past_end: bool,
    /// What [`Input::progress`] last found.
    pub counted: Progress,
}

/// The measures of the text that has been read.
#[derive(Clone, Copy, Default)]
pub(crate) struct Progress {
    pub bytes: usize,
    pub characters: usize,
    pub newlines: usize,
    pub column: usize,
}

impl Progress {
    /// The measures once `text` has been read too.
    pub fn after(self, text: &str) -> Progress {
        Progress {
            bytes: self.bytes + text.len(),
            characters: self.characters + text.chars().count(),
            newlines: self.newlines + text.matches('\n').count(),
            column: column_after(self.column, text),
        }
    }
}

impl Input {
    /// Counts only what has been read since it was last asked.
    pub fn progress(&mut self) -> Progress {
        let before =
            if self.counted.bytes <= self.position { self.counted } else { Progress::default() };
        self.counted = before.after(&self.text[before.bytes..self.position]);
        self.counted
    }

    pub fn rest(&self) -> &str {
        &self.text[self.position..]
    }

    /// Reads on until `is_enough` accepts the unread text, or there is no more.
    pub fn fill(&mut self, is_binary: bool, is_enough: impl Fn(&str) -> bool) -> io::Result<()> {
        while self.is_console && !is_enough(self.rest()) {
            self.text.drain(..std::mem::take(&mut self.position));
            self.counted = Progress::default();
            let count = if is_binary {
                let mut line = Vec::new();
                io::stdin().lock().read_until(b'\n', &mut line)?;
                self.text.extend(line.iter().copied().map(char::from));
                line.len()
            } else {
                io::stdin().read_line(&mut self.text)?
            };
            if count == 0 {
                break;
            }
        }
        Ok(())
    }
}

/// The column at which `text` ends, if it starts at `column`.
pub(crate) fn column_after(column: usize, text: &str) -> usize {
    text.chars().fold(column, |column, c| match c {
        '\n' | '\r' => 0,
        '\t' => (column | 7) + 1,
        '\u{8}' => column.saturating_sub(1),
        _ => column + 1,
    })
}

impl Stream {
    /// Roughly the memory that it takes, in bytes.
    pub fn size(&self) -> usize {
        let written = match &self.sink {
            Some(Sink::Memory(text, _)) => text.len(),
            Some(Sink::File(file)) => file.capacity(),
            _ => 0,
        };
        2 * size_of::<Stream>() + written + self.input.as_ref().map_or(0, |input| input.text.len())
    }

    /// Changes between bytes and UTF-8, for all that is still to be read or written.
    pub fn set_binary(&mut self, is_binary: bool) {
        if let Some(input) = self.input.as_mut().filter(|_| is_binary != self.is_binary) {
            let rest = input.text.split_off(input.position);
            if is_binary {
                input.text.extend(rest.bytes().map(char::from));
            } else {
                input.text += &String::from_utf8_lossy(&bytes_of(&rest));
            }
        }
        self.is_binary = is_binary;
    }

    pub fn new(input: Option<Input>, sink: Option<Sink>) -> Stream {
        Stream { alias: None, file_name: None, is_binary: false, column: 0, input, sink }
    }
}

/// The bytes that a binary stream holds as this text.
fn bytes_of(text: &str) -> Vec<u8> {
    text.chars().map(|c| c as u8).collect()
}

impl Streams {
    pub const USER_INPUT: usize = 0;
    pub const USER_OUTPUT: usize = 1;
    pub const USER_ERROR: usize = 2;

    pub fn add(&mut self, stream: Stream) -> usize {
        self.open.insert(self.next, stream);
        self.next += 1;
        self.next - 1
    }

    pub fn get(&mut self, number: usize) -> &mut Stream {
        self.open.get_mut(&number).expect("the stream was found open")
    }

    /// Writes out what files have been given, and closes what a stopped query was capturing.
    pub(super) fn settle(&mut self) {
        let is_capture = |stream: &Stream| matches!(stream.sink, Some(Sink::Memory(..)));
        let captures = self.open.iter().filter(|(_, stream)| is_capture(stream));
        for number in Vec::from_iter(captures.map(|(number, _)| *number)) {
            self.close(number);
        }
        for stream in self.open.values_mut() {
            if let Some(Sink::File(file)) = &mut stream.sink {
                // Closing the stream meets the same fault, and reports it.
                _ = file.flush();
            }
        }
    }

    /// Closes a stream, unless it is a standard one.
    pub fn close(&mut self, number: usize) -> Option<Stream> {
        if number <= Self::USER_ERROR {
            return None;
        }
        if self.input == number {
            self.input = Self::USER_INPUT;
        }
        if self.output == number {
            self.output = Self::USER_OUTPUT;
        }
        self.open.remove(&number)
    }
}

impl Default for Streams {
    fn default() -> Streams {
        let (input, output) = (Self::USER_INPUT, Self::USER_OUTPUT);
        let mut streams = Streams { open: BTreeMap::new(), next: 0, input, output };
        for (alias, input, sink) in [
            ("user_input", Some(Input { is_console: true, ..Input::default() }), None),
            ("user_output", None, Some(Sink::Console)),
            ("user_error", None, Some(Sink::Errors)),
        ] {
            streams.add(Stream { alias: Some(alias.into()), ..Stream::new(input, sink) });
        }
        streams
    }
}

fn with_console(
    console: Option<&Console>,
    act: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    match console {
        Some(console) => act(&mut *console.lock().unwrap_or_else(PoisonError::into_inner)),
        None => act(&mut io::stdout()),
    }
}

impl Host {
    /// Writes to an open output stream.
    pub(crate) fn write(&mut self, number: usize, text: &str) -> io::Result<()> {
        let stream = self.state.as_mut().expect("the stream was found open").streams.get(number);
        stream.column = column_after(stream.column, text);
        match &mut stream.sink {
            Some(Sink::File(file)) if stream.is_binary => file.write_all(&bytes_of(text)),
            Some(Sink::Console) if stream.is_binary => {
                with_console(self.console.as_ref(), |console| console.write_all(&bytes_of(text)))
            }
            Some(Sink::File(file)) => file.write_all(text.as_bytes()),
            Some(Sink::Memory(collected, _)) => {
                collected.push_str(text);
                Ok(())
            }
            Some(Sink::Nothing) => Ok(()),
            Some(Sink::Errors) => {
                with_console(self.console.as_ref(), |console| console.flush())?;
                match &self.errors {
                    None => io::stderr().write_all(text.as_bytes()),
                    Some(errors) => {
                        with_console(Some(errors), |out| out.write_all(text.as_bytes()))
                    }
                }
            }
            Some(Sink::Console) | None => {
                with_console(self.console.as_ref(), |console| console.write_all(text.as_bytes()))
            }
        }
    }

    pub(crate) fn flush(&mut self, number: usize) -> io::Result<()> {
        match &mut self.state().streams.get(number).sink {
            Some(Sink::File(file)) => file.flush(),
            Some(Sink::Console) => with_console(self.console.as_ref(), |console| console.flush()),
            _ => Ok(()),
        }
    }
}
