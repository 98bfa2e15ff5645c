//! Writing terms and characters. `EXPLICIT` is 1 where the first argument is the stream.

use rustc_hash::FxHashMap;

use super::Builtin;
use super::Effect::Impure;
use super::streams::{Direction, chosen, emit, option};
use super::text::{append_atomic, expect_char, expect_code, short_text};
use crate::interpreter::Engine;
use crate::machine::cell::LIST;
use crate::machine::{Cell, Flow, HeapView, Variables, known, register};
use crate::syntax::{WriteOptions, letter_name};
use crate::term::Atom;

pub(super) const BUILTINS: &[Builtin] = &[
    Builtin::new("write", 1, Impure, write::<0>),
    Builtin::new("write", 2, Impure, write::<1>),
    Builtin::new("writeln", 1, Impure, writeln::<0>),
    Builtin::new("writeln", 2, Impure, writeln::<1>),
    Builtin::new("writeq", 1, Impure, writeq::<0>),
    Builtin::new("writeq", 2, Impure, writeq::<1>),
    Builtin::new("print", 1, Impure, writeq::<0>),
    Builtin::new("print", 2, Impure, writeq::<1>),
    Builtin::new("write_canonical", 1, Impure, write_canonical::<0>),
    Builtin::new("write_canonical", 2, Impure, write_canonical::<1>),
    Builtin::new("portray_clause", 1, Impure, portray_clause::<0>),
    Builtin::new("portray_clause", 2, Impure, portray_clause::<1>),
    Builtin::new("put_char", 1, Impure, put_char::<0>),
    Builtin::new("put_char", 2, Impure, put_char::<1>),
    Builtin::new("put_code", 1, Impure, put_code::<0>),
    Builtin::new("put_code", 2, Impure, put_code::<1>),
    Builtin::new("put_byte", 1, Impure, put_byte::<0>),
    Builtin::new("put_byte", 2, Impure, put_byte::<1>),
    Builtin::new("write_term", 2, Impure, write_term::<0>),
    Builtin::new("write_term", 3, Impure, write_term::<1>),
    Builtin::new("nl", 0, Impure, nl::<0>),
    Builtin::new("nl", 1, Impure, nl::<1>),
];

/// How many of the variables that were last written keep their names.
const REMEMBERED: usize = 256;
/// What it takes to give a variable a name.
const NAME_BYTES: usize = 128;
/// The most bytes that writing a term may take, however much memory there is.
pub(crate) const LONGEST: usize = 1 << 29;

/// The variables of a term that is about to be written, which must be finite.
fn written_variables(m: &mut Engine<'_>, term: Cell) -> Flow<Vec<Cell>> {
    if m.is_acyclic(term) {
        Ok(m.variables(term))
    } else {
        Err(m.representation_error("acyclic_term"))
    }
}

/// The text of a finite term, whose `variables` have the names in `options`.
fn spell(
    m: &mut Engine<'_>,
    term: Cell,
    variables: &[Cell],
    options: WriteOptions<'_>,
) -> Flow<String> {
    let numbers = variables.iter().copied().zip(0..).collect();
    let (view, mut text) = (HeapView { machine: m, numbers: &numbers }, String::new());
    // The text is copied once more on its way out.
    let room = m.room().min(LONGEST) / 2;
    let options = WriteOptions { dialect: m.syntax().dialect, ..options };
    if !options.append_within(room, &view, &term, &m.syntax().operators, &mut text) {
        return Err(m.out_of_memory());
    }
    m.toil(text.len())?;
    Ok(text)
}

/// The text of `term`. `named` gives names to some of its variables.
pub(super) fn term_text(
    m: &mut Engine<'_>,
    term: Cell,
    options: WriteOptions<'_>,
    named: &[(Cell, Atom)],
) -> Flow<String> {
    let variables = written_variables(m, term)?;
    m.reserve_bytes(variables.len() * NAME_BYTES)?;
    let names =
        if variables.is_empty() { Vec::new() } else { variable_names(m, &variables, named) };
    spell(m, term, &variables, WriteOptions { names: &names, ..options })
}

/// Names variables in the order in which the query writes them. Heap addresses would differ from
/// one engine to another.
fn variable_names(m: &mut Engine<'_>, cells: &[Cell], named: &[(Cell, Atom)]) -> Vec<Atom> {
    let entries = m.items(m.heap[register::WRITTEN]).map(|entry| m.fields::<2>(entry));
    let mut entries: Vec<_> =
        entries.map(|[variable, number]| (m.deref(variable), number)).collect();
    entries.retain(|(variable, _)| variable.is_var());
    entries.reverse();
    let mut known: FxHashMap<Cell, Atom> = named.iter().cloned().collect();
    let prefix = if m.client.store.syntax.is_swi() { "_" } else { "_G" };
    let name = |number: Cell| Atom::from(format!("{prefix}{}", number.to_count()));
    for &(variable, number) in &entries {
        known.entry(variable).or_insert_with(|| name(number));
    }
    let old = entries.len();
    let names = cells.iter().map(|cell| {
        known.remove(cell).unwrap_or_else(|| {
            m.client.host.state().variables_named += 1;
            let number = Cell::count(m.client.host.state().variables_named);
            entries.push((*cell, number));
            name(number)
        })
    });
    let names = names.collect();
    if entries.len() > old {
        let recent = &entries[entries.len().saturating_sub(REMEMBERED)..];
        let list = recent.iter().fold(known::NIL, |rest, &(variable, number)| {
            let entry = m.build(LIST, [variable, number]);
            m.build(LIST, [entry, rest])
        });
        m.assign(register::WRITTEN, list);
    }
    names
}

/// The text of `term` for `write_canonical/1`, with variables `A`, `B`, ... and `_` for singletons.
pub(super) fn canonical_text(m: &mut Engine<'_>, term: Cell) -> Flow<String> {
    let variables = written_variables(m, term)?;
    m.reserve_bytes(variables.len() * NAME_BYTES)?;
    // This finds out whether there are too many occurrences to count.
    spell(m, term, &variables, WriteOptions::canonical())?;
    let mut occurrences = FxHashMap::<Cell, usize>::default();
    for variable in m.parts_in_order(term).filter(|part| part.is_var()) {
        *occurrences.entry(variable).or_default() += 1;
    }
    let mut letters = (0..).map(|index| Atom::from(letter_name(index)));
    let name = |variable| {
        (occurrences[variable] > 1).then(|| letters.next()).flatten().unwrap_or("_".into())
    };
    let names: Vec<Atom> = variables.iter().map(name).collect();
    spell(m, term, &variables, WriteOptions { names: &names, ..WriteOptions::canonical() })
}

fn put<const EXPLICIT: usize>(
    m: &mut Engine<'_>,
    text: impl FnOnce(&mut Engine<'_>, Cell) -> Flow<String>,
) -> Flow {
    let stream = chosen::<EXPLICIT>(m, Direction::Output, false)?;
    let text = text(m, m.arg(EXPLICIT))?;
    emit(m, stream, &text)
}

fn write<const EXPLICIT: usize>(m: &mut Engine<'_>) -> Flow {
    put::<EXPLICIT>(m, unquoted_text)
}

fn writeln<const EXPLICIT: usize>(m: &mut Engine<'_>) -> Flow {
    put::<EXPLICIT>(m, |m, term| Ok(unquoted_text(m, term)? + "\n"))
}

fn unquoted_text(m: &mut Engine<'_>, term: Cell) -> Flow<String> {
    if !(term.is_atom() || term.is_string() || term.as_small().is_some()) {
        return term_text(m, term, WriteOptions::write(), &[]);
    }
    let mut text = short_text();
    append_atomic(m, term, "atomic", &mut text).map(|()| text)
}

fn writeq<const EXPLICIT: usize>(m: &mut Engine<'_>) -> Flow {
    put::<EXPLICIT>(m, |m, term| term_text(m, term, WriteOptions::writeq(), &[]))
}

fn write_canonical<const EXPLICIT: usize>(m: &mut Engine<'_>) -> Flow {
    put::<EXPLICIT>(m, canonical_text)
}

fn write_term<const EXPLICIT: usize>(m: &mut Engine<'_>) -> Flow {
    put::<EXPLICIT>(m, |m, term| text_with_options(m, term, m.arg(EXPLICIT + 1)))
}

/// The text that `write_term/2` writes.
pub(super) fn text_with_options(m: &mut Engine<'_>, written: Cell, list: Cell) -> Flow<String> {
    let mut options = WriteOptions { number_vars: false, ..WriteOptions::write() };
    let (mut named, mut full_stop, mut newline) = (Vec::new(), false, false);
    for term in m.expect_list(list)? {
        let (name, value) = option(m, term, "write_option")?;
        let is_boolean = value == known::TRUE || value == known::FALSE;
        match (name.as_str(), m.as_int(value)) {
            _ if value.is_var() => return Err(m.instantiation_error()),
            ("quoted", _) if is_boolean => options.quoted = value == known::TRUE,
            ("ignore_ops", _) if is_boolean => options.ignore_ops = value == known::TRUE,
            ("numbervars", _) if is_boolean => options.number_vars = value == known::TRUE,
            ("fullstop", _) if is_boolean => full_stop = value == known::TRUE,
            ("nl", _) if is_boolean => newline = value == known::TRUE,
            ("portray" | "cycles", _) if is_boolean => {}
            ("spacing", _) => options.spacious = value == m.intern("next_argument"),
            ("max_depth", Some(0)) => options.max_depth = usize::MAX,
            ("max_depth", Some(depth @ 1..)) => options.max_depth = depth as usize,
            ("priority", Some(priority @ 0..=1200)) => options.priority = priority as u16,
            ("variable_names", _) => named = named_variables(m, value, term)?,
            (
                "module" | "attributes" | "portrayed" | "partial" | "dotlists" | "no_lists"
                | "blobs" | "character_escapes",
                _,
            ) if m.client.store.syntax.is_swi() => {}
            _ => return Err(m.domain_error("write_option", term)),
        }
    }

    let mut text = term_text(m, written, options, &named)?;
    if full_stop {
        text += if text.ends_with(crate::syntax::is_symbol) { " ." } else { "." };
        text += if newline { "" } else { " " };
    }
    Ok(text + if newline { "\n" } else { "" })
}

/// The pairs of a list of `Name = Variable`, last first, so that the first name prevails.
fn named_variables(m: &mut Engine<'_>, list: Cell, option: Cell) -> Flow<Vec<(Cell, Atom)>> {
    let pairs = m.expect_list(list)?.into_iter().rev().map(|pair| match *m.arguments(pair) {
        [name, variable] if m.name(pair) == known::EQUALS => {
            let name = m.expect_atom(name)?;
            Ok((m.deref(variable), m.atom(name).clone()))
        }
        _ => Err(m.domain_error("write_option", option)),
    });
    pairs.collect()
}

fn portray_clause<const EXPLICIT: usize>(m: &mut Engine<'_>) -> Flow {
    put::<EXPLICIT>(m, |m, term| {
        let clause = m.export(term, &mut Variables::default())?;
        if clause.is_too_large_to_write(m.room().min(LONGEST) / 4) {
            return Err(m.out_of_memory());
        }
        let options = WriteOptions {
            names: &clause.listing_names(),
            dialect: m.syntax().dialect,
            ..WriteOptions::writeq()
        };
        Ok(crate::syntax::lay_out(&clause, options, &m.syntax().operators))
    })
}

fn nl<const EXPLICIT: usize>(m: &mut Engine<'_>) -> Flow {
    let stream = chosen::<EXPLICIT>(m, Direction::Output, false)?;
    emit(m, stream, "\n")
}

fn put_char<const EXPLICIT: usize>(m: &mut Engine<'_>) -> Flow {
    put::<EXPLICIT>(m, |m, character| expect_char(m, character).map(String::from))
}

fn put_code<const EXPLICIT: usize>(m: &mut Engine<'_>) -> Flow {
    put::<EXPLICIT>(m, |m, code| expect_code(m, code).map(String::from))
}

fn put_byte<const EXPLICIT: usize>(m: &mut Engine<'_>) -> Flow {
    let stream = chosen::<EXPLICIT>(m, Direction::Output, true)?;
    let byte = m.as_int(m.arg(EXPLICIT)).and_then(|value| u8::try_from(value).ok());
    let byte = byte.ok_or_else(|| m.type_error("byte", m.arg(EXPLICIT)))?;
    emit(m, stream, &char::from(byte).to_string())
}
