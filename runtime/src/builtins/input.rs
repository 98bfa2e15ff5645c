//! Reading terms and characters. `EXPLICIT` is 1 where the first argument is the stream.

use super::Builtin;
use super::Effect::Impure;
use super::output::term_text;
use super::passage::Passage;
use super::streams::{Direction, chosen, emit, io_error, option};
use super::text::{Spelling, any_text, char_atom, code, syntax_error};
use crate::host::{Input, Streams};
use crate::interpreter::Engine;
use crate::machine::{Cell, Flow, OWNED_STRUCTURE_BYTES, Stop, Variables, known, require};
use crate::syntax::{
    DoubleQuotes, Lexer, ReadTerm, Reader, Spanned, Syntax, SyntaxError, Token, WriteOptions,
};
use crate::term::Term;

pub(super) const BUILTINS: &[Builtin] = &[
    Builtin::new("get_char", 1, Impure, next_char::<0, true>),
    Builtin::new("get_char", 2, Impure, next_char::<1, true>),
    Builtin::new("peek_char", 1, Impure, next_char::<0, false>),
    Builtin::new("peek_char", 2, Impure, next_char::<1, false>),
    Builtin::new("get_code", 1, Impure, next_code::<0, true, false>),
    Builtin::new("get_code", 2, Impure, next_code::<1, true, false>),
    Builtin::new("peek_code", 1, Impure, next_code::<0, false, false>),
    Builtin::new("peek_code", 2, Impure, next_code::<1, false, false>),
    Builtin::new("get_byte", 1, Impure, next_code::<0, true, true>),
    Builtin::new("get_byte", 2, Impure, next_code::<1, true, true>),
    Builtin::new("peek_byte", 1, Impure, next_code::<0, false, true>),
    Builtin::new("peek_byte", 2, Impure, next_code::<1, false, true>),
    Builtin::new("read_term", 2, Impure, read_term::<0>),
    Builtin::new("read_term", 3, Impure, read_term::<1>),
    Builtin::new("at_end_of_stream", 0, Impure, at_end_of_stream::<0>),
    Builtin::new("at_end_of_stream", 1, Impure, at_end_of_stream::<1>),
    Builtin::new("read_line_to_codes", 2, Impure, read_line_to_codes),
    Builtin::new("read_term_from_atom", 3, Impure, read_term_from_atom),
    Builtin::new("term_to_atom", 2, Impure, term_to_atom),
];

/// The chosen input stream, once `is_enough` accepts its unread text or it has no more.
pub(super) fn input<'m, const EXPLICIT: usize>(
    m: &'m mut Engine<'_>,
    is_binary: bool,
    is_enough: impl Fn(&str) -> bool,
) -> Flow<&'m mut Input> {
    fn reading<'m>(m: &'m mut Engine<'_>, number: usize) -> &'m mut Input {
        m.client.host.state().streams.get(number).input.as_mut().expect("the stream is for input")
    }
    let number = chosen::<EXPLICIT>(m, Direction::Input, is_binary)?;
    if number == Streams::USER_INPUT {
        // A prompt must show before the program waits.
        m.client.host.flush(Streams::USER_OUTPUT).map_err(|error| io_error(m, "write", &error))?;
    } else if reading(m, number).is_past_end && reading(m, number).is_strict {
        let stream = m.new_term("$stream", &[Cell::count(number)]);
        return Err(m.permission_error("input", "past_end_of_stream", stream));
    }
    let holds_bytes = m.client.host.state().streams.get(number).is_binary;
    reading(m, number).fill(holds_bytes, is_enough).map_err(|error| io_error(m, "read", &error))?;
    Ok(reading(m, number))
}

fn character<const EXPLICIT: usize>(
    m: &mut Engine<'_>,
    is_binary: bool,
    consume: bool,
) -> Flow<Option<char>> {
    let input = input::<EXPLICIT>(m, is_binary, |rest| !rest.is_empty())?;
    let next = input.rest().chars().next();
    if consume {
        input.position += next.map_or(0, char::len_utf8);
        input.is_past_end = next.is_none();
    }
    Ok(next)
}

/// `get_char` if it is to `CONSUME` the character, else `peek_char`.
fn next_char<const EXPLICIT: usize, const CONSUME: bool>(m: &mut Engine<'_>) -> Flow {
    let (target, end) = (m.arg(EXPLICIT), m.intern("end_of_file"));
    if target.is_nonvar()
        && target != end
        && !(target.is_atom() && m.text(target).chars().count() == 1)
    {
        return Err(m.type_error("in_character", target));
    }
    let found = character::<EXPLICIT>(m, false, CONSUME)?.map_or(end, |c| char_atom(m, c));
    m.unify(target, found)
}

/// `get_code`, `peek_code`, `get_byte` and `peek_byte`.
fn next_code<const EXPLICIT: usize, const CONSUME: bool, const BINARY: bool>(
    m: &mut Engine<'_>,
) -> Flow {
    let target = m.arg(EXPLICIT);
    if target.is_nonvar() && !target.is_integer() {
        return Err(m.type_error(if BINARY { "in_byte" } else { "integer" }, target));
    }
    let found = character::<EXPLICIT>(m, BINARY, CONSUME)?.map_or(Cell::small(-1), code);
    m.unify(target, found)
}

fn at_end_of_stream<const EXPLICIT: usize>(m: &mut Engine<'_>) -> Flow {
    let number = super::streams::directed::<EXPLICIT>(m, Direction::Input)?;
    let stream = m.client.host.state().streams.get(number);
    let (is_binary, is_past_end) =
        (stream.is_binary, stream.input.as_ref().is_some_and(|input| input.is_past_end));
    require(is_past_end || character::<EXPLICIT>(m, is_binary, false)?.is_none())
}

fn read_line_to_codes(m: &mut Engine<'_>) -> Flow {
    let input = input::<1>(m, false, |rest| rest.ends_with('\n'))?;
    let Some(line) = input.rest().split_inclusive('\n').next().map(str::to_owned) else {
        let end = m.intern("end_of_file");
        return m.unify(m.arg(1), end);
    };
    input.position += line.len();
    Spelling::Codes.unify(m, m.arg(1), line.trim_end_matches(['\n', '\r']))
}

fn holds_full_stop(text: &str) -> bool {
    let mut lexer = Lexer::new(text);
    let tokens = std::iter::repeat_with(|| lexer.token()).flatten().map(|spanned| spanned.token);
    tokens.take_while(|token| *token != Token::End).any(|token| token == Token::FullStop)
}

/// Whether the first term of `text` can be read in `room` bytes.
fn fits(text: &str, room: usize) -> bool {
    let most_parts = room / (2 * OWNED_STRUCTURE_BYTES);
    if text.len() <= most_parts {
        return true;
    }
    let mut lexer = Lexer::new(text);
    let mut parts = 0;
    while parts <= most_parts {
        match lexer.token() {
            Ok(Spanned { token: Token::End | Token::FullStop, .. }) => return true,
            // Text in double or back quotes becomes a list.
            Ok(Spanned { range, .. }) if text[..range.end].ends_with(['"', '`']) => {
                parts += range.len()
            }
            _ => parts += 1,
        }
    }
    false
}

fn read_term<const EXPLICIT: usize>(m: &mut Engine<'_>) -> Flow {
    let options = read_options(m, m.arg(EXPLICIT + 1))?;
    let syntax = syntax_for(m, m.arg(EXPLICIT + 1));
    let wants_passage =
        options.iter().any(|(report, _)| matches!(report, Report::Position | Report::Comments));
    let end = || Ok(ReadTerm { term: Term::atom("end_of_file"), names: Vec::new(), range: 0..0 });
    loop {
        let room = m.room();
        let input = input::<EXPLICIT>(m, false, holds_full_stop)?;
        if !fits(input.rest(), room) {
            return Err(m.out_of_memory());
        }
        let mut reader = Reader::starting_at(&input.text, input.position);
        let read = reader.next_term(&syntax);
        let (end_of_term, mut passage) = (reader.position(), Passage::default());
        if wants_passage {
            let text = input.text[input.position..end_of_term].to_owned();
            passage = Passage { start: input.progress(), text };
        }
        (input.position, input.is_past_end) = (end_of_term, read.is_none());

        match read.unwrap_or_else(end) {
            Ok(read) => return deliver(m, read, &passage, m.arg(EXPLICIT), &options),
            Err(error) => recover(m, &error, m.arg(EXPLICIT + 1))?,
        }
    }
}

/// The value of an option, if it is given as an atom.
fn setting<'m>(m: &'m Engine<'_>, options: Cell, name: &str) -> Option<&'m str> {
    m.items(options).find_map(|option| match *m.arguments(option) {
        [value] if m.text(m.name(option)) == name && m.deref(value).is_atom() => {
            Some(m.text(m.deref(value)))
        }
        _ => None,
    })
}

/// Does what the option `syntax_errors(Action)` asks. It succeeds if the next term is to be read.
fn recover(m: &mut Engine<'_>, error: &SyntaxError, options: Cell) -> Flow {
    let goes_on = match setting(m, options, "syntax_errors") {
        Some("quiet") => return Err(Stop::Fail),
        Some(action @ ("fail" | "dec10")) => action == "dec10",
        _ => return Err(syntax_error(m, &error.cause.to_string())),
    };
    emit(m, Streams::USER_ERROR, &format!("ERROR: Syntax error: {}\n", error.cause))?;
    require(goes_on)
}

/// The syntax in force, as the option `double_quotes(Value)` changes it.
fn syntax_for(m: &Engine<'_>, options: Cell) -> Syntax {
    let asked = setting(m, options, "double_quotes").and_then(DoubleQuotes::from_name);
    Syntax { double_quotes: asked.unwrap_or(m.syntax().double_quotes), ..m.syntax().clone() }
}

#[derive(Clone, Copy, PartialEq)]
enum Report {
    Variables,
    Names,
    Singletons,
    Position,
    Comments,
}

fn read_options(m: &mut Engine<'_>, list: Cell) -> Flow<Vec<(Report, Cell)>> {
    let options = m.expect_list(list)?.into_iter().map(|term| {
        let (name, value) = option(m, term, "read_option")?;
        match name.as_str() {
            "variables" => Ok(Some((Report::Variables, value))),
            "variable_names" => Ok(Some((Report::Names, value))),
            "singletons" => Ok(Some((Report::Singletons, value))
                .filter(|_| !value.is_atom() || value == known::NIL)),
            "term_position" if m.client.store.syntax.is_swi() => {
                Ok(Some((Report::Position, value)))
            }
            "comments" if m.client.store.syntax.is_swi() => Ok(Some((Report::Comments, value))),
            "module" | "syntax_errors" | "double_quotes" | "cycles"
                if m.client.store.syntax.is_swi() =>
            {
                Ok(None)
            }
            _ => Err(m.domain_error("read_option", term)),
        }
    });
    options.filter_map(Result::transpose).collect()
}

/// Unifies `target` with what was read, and each option with its report.
fn deliver(
    m: &mut Engine<'_>,
    ReadTerm { term, names, .. }: ReadTerm,
    passage: &Passage,
    target: Cell,
    options: &[(Report, Cell)],
) -> Flow {
    let mut variables = Variables::default();
    let start = m.top();
    let built = m.import(&term, &mut variables);
    m.toil(OWNED_STRUCTURE_BYTES / size_of::<Cell>() * (m.top() - start))?;
    let mut counts = vec![0usize; names.len()];
    term.occurrences().for_each(|variable| counts[variable as usize] += 1);
    for &(report, value) in options {
        if matches!(report, Report::Position | Report::Comments) {
            let found = if report == Report::Position {
                passage.term_position()
            } else {
                passage.comments()
            };
            let found = m.import(&found, &mut Variables::default());
            m.unify(value, found)?;
            continue;
        }
        let mut items = Vec::new();
        for (number, name) in (0..).zip(&names) {
            let variable = variables.cell(number).expect("each name has a variable in the term");
            if report == Report::Variables {
                items.push(variable);
            } else if name.as_str() != "_"
                && (report == Report::Names || counts[number as usize] == 1)
            {
                let name = m.intern(name);
                items.push(m.new_compound(known::EQUALS, &[name, variable]));
            }
        }
        let list = m.new_list(&items);
        m.unify(value, list)?;
    }
    m.unify(target, built)
}

/// `read_term_from_atom(+Text, -Term, +Options)`
fn read_term_from_atom(m: &mut Engine<'_>) -> Flow {
    let text = if m.arg(0) == known::NIL { "[]".to_owned() } else { any_text(m, m.arg(0))? };
    let options = read_options(m, m.arg(2))?;
    if !fits(&text, m.room()) {
        return Err(m.out_of_memory());
    }
    let syntax = syntax_for(m, m.arg(2));
    let is_blank = || Lexer::new(&text).token().is_ok_and(|first| first.token == Token::End);
    let read = match syntax.parse(&text) {
        Err(_) if syntax.is_swi() && is_blank() => syntax.parse("end_of_file"),
        Err(error) if syntax.is_swi() => {
            Reader::new(&text).next_term(&syntax).filter(Result::is_ok).unwrap_or(Err(error))
        }
        read => read,
    };
    match read {
        Ok(read) => deliver(m, read, &Passage { text, ..Passage::default() }, m.arg(1), &options),
        Err(error) => recover(m, &error, m.arg(2)).and(Err(Stop::Fail)),
    }
}

fn term_to_atom(m: &mut Engine<'_>) -> Flow {
    if m.arg(1).is_var() {
        let text = term_text(m, m.arg(0), WriteOptions::writeq(), &[])?;
        return Spelling::Atom.unify(m, m.arg(1), &text);
    }
    (m.args[0], m.args[1], m.args[2]) = (m.arg(1), m.arg(0), known::NIL);
    read_term_from_atom(m)
}
