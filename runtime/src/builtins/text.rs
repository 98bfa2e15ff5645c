//! Atoms, numbers and the lists of characters that spell them.

use super::Effect::Pure;
use super::{Builtin, Exit};
use crate::interpreter::Engine;
use crate::machine::{Cell, Flow, Number, Stop, Variables, known, require};
use crate::syntax::{format_float, parse_number};
use crate::term::{Atom, Term};

pub(super) const BUILTINS: &[Builtin] = &[
    Builtin::new("atom_codes", 2, Pure, atom_codes).exits(&[Exit::Ground, Exit::Ground]),
    Builtin::new("atom_chars", 2, Pure, atom_chars).exits(&[Exit::Ground, Exit::Ground]),
    Builtin::new("name", 2, Pure, name).exits(&[Exit::Ground, Exit::Ground]),
    Builtin::new("number_codes", 2, Pure, number_codes).exits(&[Exit::Ground, Exit::Ground]),
    Builtin::new("number_chars", 2, Pure, number_chars).exits(&[Exit::Ground, Exit::Ground]),
    Builtin::new("atom_number", 2, Pure, atom_number).exits(&[Exit::Ground, Exit::Ground]),
    Builtin::new("char_code", 2, Pure, char_code).exits(&[Exit::Ground, Exit::Int]),
    Builtin::new("atom_length", 2, Pure, atom_length).exits(&[Exit::Ground, Exit::Int]),
    Builtin::new("$atom_concat", 3, Pure, atom_concat).exits(&[Exit::Ground; 3]),
    Builtin::new("$sub_atom", 4, Pure, sub_atom).exits(&[
        Exit::Ground,
        Exit::Int,
        Exit::Int,
        Exit::Ground,
    ]),
    Builtin::new("$next_occurrence", 4, Pure, next_occurrence).exits(&[
        Exit::Ground,
        Exit::Ground,
        Exit::Int,
        Exit::Int,
    ]),
    Builtin::new("$string", 2, Pure, |m| {
        let atom = m.expect_atom(m.arg(0))?;
        m.unify(m.arg(1), as_string(m, atom))
    })
    .exits(&[Exit::Ground; 2]),
    Builtin::new("atomic_list_concat", 2, Pure, atomic_list_concat).exits(&[Exit::Ground; 2]),
    Builtin::new("atomic_list_concat", 3, Pure, atomic_list_concat_with).exits(&[Exit::Ground; 3]),
    Builtin::new("upcase_atom", 2, Pure, upcase_atom).exits(&[Exit::Ground; 2]),
    Builtin::new("downcase_atom", 2, Pure, downcase_atom).exits(&[Exit::Ground; 2]),
    Builtin::new("$char_type", 3, Pure, char_type).exits(&[Exit::Ground, Exit::Ground, Exit::Any]),
];

/// How a term spells a text.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Spelling {
    Atom,
    String,
    Codes,
    Chars,
}

impl Spelling {
    pub fn build(self, m: &mut Engine<'_>, text: &str) -> Flow<Cell> {
        if matches!(self, Spelling::Atom | Spelling::String) {
            m.reserve_bytes(2 * text.len())?;
            let atom = m.intern(text);
            return Ok(if self == Spelling::String { as_string(m, atom) } else { atom });
        }
        m.reserve(2 * if text.is_ascii() { text.len() } else { text.chars().count() })?;
        Ok(text.chars().rev().fold(known::NIL, |rest, c| {
            let item = if self == Spelling::Codes { code(c) } else { char_atom(m, c) };
            m.build(crate::machine::cell::LIST, [item, rest])
        }))
    }

    pub fn unify(self, m: &mut Engine<'_>, target: Cell, text: &str) -> Flow {
        let spelled = self.build(m, text)?;
        m.unify(target, spelled)
    }
}

/// The string with an atom's text. In the default dialect an atom stands for it. `""` reads as the
/// empty list there, which is the atom `[]`, so the string of those two characters is an atom of its own.
fn as_string(m: &Engine<'_>, atom: Cell) -> Cell {
    match atom {
        _ if m.client.store.syntax.is_swi() => atom.to_string_cell(),
        known::NIL => known::BRACKETS,
        _ => atom,
    }
}

pub(super) fn code(c: char) -> Cell {
    Cell::small(u32::from(c).into())
}

#[inline]
pub(super) fn char_atom(m: &mut Engine<'_>, c: char) -> Cell {
    known::of_ascii(c).unwrap_or_else(|| m.intern(c.encode_utf8(&mut [0; 4])))
}

#[inline]
pub(super) fn expect_char(m: &mut Engine<'_>, cell: Cell) -> Flow<char> {
    match cell.is_atom().then(|| m.text(cell).as_bytes()) {
        Some(&[ascii]) => Ok(char::from(ascii)),
        _ => expect_any_char(m, cell),
    }
}

fn expect_any_char(m: &mut Engine<'_>, cell: Cell) -> Flow<char> {
    let character = cell.is_atom().then(|| m.text(cell).parse().ok()).flatten();
    character.ok_or_else(|| m.type_error("character", cell))
}

#[inline]
pub(super) fn expect_code(m: &mut Engine<'_>, cell: Cell) -> Flow<char> {
    match cell.as_small() {
        Some(ascii @ 0..128) => Ok(char::from(ascii as u8)),
        _ => expect_any_code(m, cell),
    }
}

fn expect_any_code(m: &mut Engine<'_>, cell: Cell) -> Flow<char> {
    let character = u32::try_from(m.expect_int(cell)?).ok().and_then(char::from_u32);
    character.ok_or_else(|| {
        if m.client.store.syntax.is_swi() {
            m.type_error("character_code", cell)
        } else {
            m.representation_error("character_code")
        }
    })
}

/// A character, given as a code or as an atom.
#[inline]
fn expect_character(m: &mut Engine<'_>, cell: Cell) -> Flow<char> {
    if cell.is_integer() { expect_code(m, cell) } else { expect_char(m, cell) }
}

/// The same, or as a string of one.
fn expect_classified(m: &mut Engine<'_>, cell: Cell) -> Flow<char> {
    let spelled = cell.is_string().then(|| m.text(cell).parse().ok()).flatten();
    spelled.map_or_else(|| expect_character(m, cell), Ok)
}

pub(super) fn expect_atomic(m: &mut Engine<'_>, cell: Cell, expected: &str) -> Flow<Atom> {
    if cell.is_atom() || cell.is_string() {
        return Ok(m.atom(cell).clone());
    }
    match m.as_number(cell).ok_or_else(|| m.type_error(expected, cell))? {
        Number::Int(value) => Ok(Atom::new(itoa::Buffer::new().format(value))),
        Number::Big(value) => Ok(value.to_string().into()),
        Number::Float(value) => Ok(format_float(value).into()),
    }
}

/// Appends the text of an atom, a string or a number.
pub(super) fn append_atomic(
    m: &mut Engine<'_>,
    cell: Cell,
    expected: &str,
    text: &mut String,
) -> Flow {
    match cell.as_small() {
        Some(value) => text.push_str(itoa::Buffer::new().format(value)),
        None if cell.is_atom() || cell.is_string() => text.push_str(m.text(cell)),
        None => text.push_str(&expect_atomic(m, cell, expected)?),
    }
    Ok(())
}

/// Room for a text that is probably short, so that it is allocated once.
pub(super) fn short_text() -> String {
    String::with_capacity(64)
}

/// An atom or a string, or the atom that spells a number.
fn spelled(m: &mut Engine<'_>, cell: Cell) -> Flow<Cell> {
    if cell.is_atom() || cell.is_string() {
        Ok(cell)
    } else {
        expect_atomic(m, cell, "atom").map(|text| m.intern(&text))
    }
}

/// The text of a list of codes or characters, or of a string.
fn list_text(m: &mut Engine<'_>, list: Cell) -> Flow<String> {
    if list.is_string() {
        return Ok(m.text(list).to_owned());
    }
    let length = m.expect_length(list)?;
    m.reserve(length)?;
    let (mut text, mut rest) = (String::with_capacity(length), list);
    for _ in 0..length {
        let [item, later] = m.fields(m.deref(rest));
        text.push(expect_character(m, m.deref(item))?);
        rest = later;
    }
    Ok(text)
}

/// The text of an atom, a number, or a list of codes or characters.
pub(super) fn any_text(m: &mut Engine<'_>, cell: Cell) -> Flow<String> {
    if cell.is_atomic() && cell != known::NIL {
        let mut text = String::new();
        append_atomic(m, cell, "text", &mut text)?;
        m.reserve_bytes(text.len()).map(|()| text)
    } else if cell.is_compound() && cell.key() != crate::machine::cell::LIST {
        Err(m.type_error("text", cell))
    } else {
        list_text(m, cell)
    }
}

/// The number that `text` spells, if any.
fn number(m: &mut Engine<'_>, text: &str) -> Option<Cell> {
    Some(match parse_number(text)? {
        Term::Int(value) => m.new_int(value),
        other => m.import(&other, &mut Variables::default()),
    })
}

pub(super) fn syntax_error(m: &mut Engine<'_>, cause: &str) -> Stop {
    let cause = m.intern(cause);
    m.error("syntax_error", &[cause])
}

/// Relates the atomic first argument to its spelling. `read` goes from the text to the term.
fn spell(
    m: &mut Engine<'_>,
    spelling: Spelling,
    read: fn(&mut Engine<'_>, &str) -> Flow<Cell>,
) -> Flow {
    if m.arg(0).is_nonvar() {
        let text = expect_atomic(m, m.arg(0), "atom")?;
        if m.is_ground(m.arg(1)) {
            let given = list_text(m, m.arg(1))?;
            if m.arg(1).is_string() {
                return require(given == *text);
            }
        }
        return spelling.unify(m, m.arg(1), &text);
    }
    let text = list_text(m, m.arg(1))?;
    let term = read(m, &text)?;
    m.unify(m.arg(0), term)
}

fn atom_codes(m: &mut Engine<'_>) -> Flow {
    spell(m, Spelling::Codes, |m, text| Ok(m.intern(text)))
}

fn atom_chars(m: &mut Engine<'_>) -> Flow {
    spell(m, Spelling::Chars, |m, text| Ok(m.intern(text)))
}

fn name(m: &mut Engine<'_>) -> Flow {
    spell(m, Spelling::Codes, |m, text| {
        let is_bare = !text.starts_with(char::is_whitespace);
        let number = if is_bare { number(m, text) } else { None };
        Ok(number.unwrap_or_else(|| m.intern(text)))
    })
}

fn spell_number(m: &mut Engine<'_>, spelling: Spelling) -> Flow {
    let given = m.arg(0);
    if given.is_nonvar() && !given.is_number() {
        return Err(m.type_error("number", given));
    }
    if given.is_nonvar() && !m.is_ground(m.arg(1)) {
        let text = expect_atomic(m, given, "number")?;
        return spelling.unify(m, m.arg(1), &text);
    }
    let text = list_text(m, m.arg(1))?;
    let read = number(m, &text).ok_or_else(|| syntax_error(m, "illegal_number"))?;
    m.unify(given, read)
}

fn number_codes(m: &mut Engine<'_>) -> Flow {
    spell_number(m, Spelling::Codes)
}

fn number_chars(m: &mut Engine<'_>) -> Flow {
    spell_number(m, Spelling::Chars)
}

fn atom_number(m: &mut Engine<'_>) -> Flow {
    if m.arg(0).is_var() {
        if !m.arg(1).is_number() {
            return Err(m.type_error("number", m.arg(1)));
        }
        let text = expect_atomic(m, m.arg(1), "number")?;
        return Spelling::Atom.unify(m, m.arg(0), &text);
    }
    let atom = if m.arg(0).is_string() { m.arg(0) } else { m.expect_atom(m.arg(0))? };
    let text = m.atom(atom).clone();
    require(text.starts_with(|c: char| matches!(c, '0'..='9' | '+' | '-')))?;
    let read = number(m, &text).ok_or(Stop::Fail)?;
    m.unify(m.arg(1), read)
}

fn char_code(m: &mut Engine<'_>) -> Flow {
    if m.arg(0).is_nonvar() {
        expect_char(m, m.arg(0))?;
    }
    let given_code = m.arg(1).is_nonvar().then(|| expect_code(m, m.arg(1))).transpose()?;
    match given_code {
        Some(c) if m.arg(0).is_var() => {
            let atom = char_atom(m, c);
            m.unify(m.arg(0), atom)
        }
        _ => {
            let c = expect_char(m, m.arg(0))?;
            m.unify(m.arg(1), code(c))
        }
    }
}

fn atom_length(m: &mut Engine<'_>) -> Flow {
    let atom = spelled(m, m.arg(0))?;
    let length = m.with_ruler(atom, |_, ruler| ruler.length());
    if m.arg(1).is_nonvar() && m.expect_int(m.arg(1))? < 0 {
        return Err(m.domain_error("not_less_than_zero", m.arg(1)));
    }
    m.unify(m.arg(1), Cell::count(length))
}

/// `'$atom_concat'(+Front, +Back, ?Whole)`
fn atom_concat(m: &mut Engine<'_>) -> Flow {
    let mut whole = short_text();
    for position in [0, 1] {
        append_within_room(m, m.arg(position), "atom", &mut whole)?;
    }
    unify_text(m, m.arg(2), &whole)
}

/// As [`append_atomic`], unless the text and its copy would not fit in memory.
fn append_within_room(m: &mut Engine<'_>, cell: Cell, expected: &str, text: &mut String) -> Flow {
    let added = if cell.is_atom() || cell.is_string() { m.text(cell).len() } else { 0 };
    if text.len() + added > text.capacity() && 2 * (text.len() + added) > m.room() {
        return Err(m.out_of_memory());
    }
    append_atomic(m, cell, expected, text)
}

/// Unifies `target` with an atom, or compares it as text if it is a number.
fn unify_text(m: &mut Engine<'_>, target: Cell, text: &str) -> Flow {
    if target.is_var() {
        Spelling::Atom.unify(m, target, text)
    } else {
        require(expect_atomic(m, target, "atom")?.as_str() == text)
    }
}

/// `'$sub_atom'(+Atom, +Before, +Length, ?Sub)`
fn sub_atom(m: &mut Engine<'_>) -> Flow {
    let (before, length) = (m.expect_int(m.arg(1))?, m.expect_int(m.arg(2))?);
    let atom = spelled(m, m.arg(0))?;
    let (start, end) = (before as usize, before.saturating_add(length.max(0)) as usize);
    let bytes =
        m.with_ruler(atom, |text, ruler| ruler.offset(text, start)..ruler.offset(text, end));
    let text = m.atom(atom).clone();
    Spelling::Atom.unify(m, m.arg(3), text.get(bytes).ok_or(Stop::Fail)?)
}

/// `'$next_occurrence'(+Atom, +Sub, +From, -Before)`: the first at or after the position `From`.
fn next_occurrence(m: &mut Engine<'_>) -> Flow {
    let (atom, sub) = (spelled(m, m.arg(0))?, expect_atomic(m, m.arg(1), "atom")?);
    let from = m.expect_int(m.arg(2))? as usize;
    let skipped = m.with_ruler(atom, |text, ruler| {
        let rest = &text[ruler.offset(text, from)..];
        let found = rest.find(&*sub).filter(|_| from <= ruler.length())?;
        Some(rest[..found].chars().count())
    });
    m.unify(m.arg(3), Cell::count(from + skipped.ok_or(Stop::Fail)?))
}

fn join(m: &mut Engine<'_>, separator: &str, target: Cell) -> Flow {
    let (mut whole, mut rest) = (short_text(), m.arg(0));
    let length = m.expect_length(rest)?;
    m.reserve(length)?;
    for position in 0..length {
        let [part, later] = m.fields(m.deref(rest));
        whole += if position > 0 { separator } else { "" };
        append_within_room(m, m.deref(part), "atomic", &mut whole)?;
        rest = later;
    }
    unify_text(m, target, &whole)
}

fn atomic_list_concat(m: &mut Engine<'_>) -> Flow {
    join(m, "", m.arg(1))
}

fn atomic_list_concat_with(m: &mut Engine<'_>) -> Flow {
    let separator = expect_atomic(m, m.arg(1), "atom")?;
    if m.arg(2).is_var() || m.is_ground(m.arg(0)) {
        return join(m, &separator, m.arg(2));
    }
    if separator.is_empty() {
        return Err(m.domain_error("non_empty_atom", m.arg(1)));
    }
    let whole = expect_atomic(m, m.arg(2), "atom")?;
    m.reserve(4 * whole.matches(&*separator).count())?;
    let parts = whole.split(&*separator).map(|part| Spelling::Atom.build(m, part));
    let parts = parts.collect::<Flow<Vec<Cell>>>()?;
    let list = m.new_list(&parts);
    m.unify(m.arg(0), list)
}

fn upcase_atom(m: &mut Engine<'_>) -> Flow {
    let text = expect_atomic(m, m.arg(0), "atom")?.to_uppercase();
    Spelling::Atom.unify(m, m.arg(1), &text)
}

fn downcase_atom(m: &mut Engine<'_>) -> Flow {
    let text = expect_atomic(m, m.arg(0), "atom")?.to_lowercase();
    Spelling::Atom.unify(m, m.arg(1), &text)
}

/// `'$char_type'(+Character, +Type, +Spelling)`. A character inside `Type` is given as a code if
/// `Spelling` is `codes`.
fn char_type(m: &mut Engine<'_>) -> Flow {
    let (character, class) = (m.arg(0), m.arg(1));
    let byte = match character.as_small() {
        Some(code) => u8::try_from(code).ok(),
        None if character.is_atom() => {
            <[u8; 1]>::try_from(m.text(character).as_bytes()).ok().map(|[byte]| byte)
        }
        None => None,
    };
    let verdict =
        byte.filter(u8::is_ascii).and_then(|byte| is_of_common_class(m, byte.into(), class));
    verdict.map_or_else(|| any_char_type(m), require)
}

/// The classes that a tokenizer asks about, which are told apart without their text.
#[inline(always)]
fn is_of_common_class(m: &Engine<'_>, c: char, class: Cell) -> Option<bool> {
    Some(match class {
        known::ALNUM => c.is_alphanumeric(),
        known::ALPHA if m.client.store.syntax.is_swi() => c.is_alphabetic(),
        known::ALPHA | known::CSYM => c.is_alphanumeric() || c == '_',
        known::CSYMF => c.is_alphabetic() || c == '_',
        known::DIGIT => c.is_ascii_digit(),
        known::LOWER => c.is_lowercase(),
        known::UPPER => c.is_uppercase(),
        known::PUNCT => c.is_ascii_punctuation(),
        known::SPACE => c.is_whitespace(),
        _ => return None,
    })
}

#[inline(never)]
fn any_char_type(m: &mut Engine<'_>) -> Flow {
    let (c, kind) = (expect_classified(m, m.arg(0))?, m.expect_callable(m.arg(1))?);
    let (lower, upper) = (|| only(c.to_lowercase(), c), || only(c.to_uppercase(), c));
    let (related, value) = match (m.text(m.name(kind)), m.arguments(kind)) {
        ("code", &[value]) if m.client.store.syntax.is_swi() => return m.unify(value, code(c)),
        (name, []) => {
            let verdict = is_of_common_class(m, c, kind).or_else(|| is_of_class(c, name));
            return require(verdict.ok_or_else(|| m.domain_error("char_type", kind))?);
        }
        ("digit", &[weight]) => {
            return m.unify(weight, Cell::small(c.to_digit(10).ok_or(Stop::Fail)?.into()));
        }
        ("xdigit", &[weight]) => {
            return m.unify(weight, Cell::small(c.to_digit(16).ok_or(Stop::Fail)?.into()));
        }
        ("upper", &[value]) => (c.is_uppercase().then(lower), value),
        ("lower", &[value]) => (c.is_lowercase().then(upper), value),
        // The character is the other one in that case, as in SWI-Prolog.
        (case @ ("to_lower" | "to_upper"), &[value]) if m.deref(value).is_nonvar() => {
            let to_lower = case == "to_lower";
            let other = expect_classified(m, m.deref(value))?;
            return require(
                c == if to_lower {
                    only(other.to_lowercase(), other)
                } else {
                    only(other.to_uppercase(), other)
                },
            );
        }
        ("to_lower", &[value]) => (Some(upper()), value),
        ("to_upper", &[value]) => (Some(lower()), value),
        _ => return Err(m.domain_error("char_type", kind)),
    };
    let (related, value) = (related.ok_or(Stop::Fail)?, m.deref(value));
    if value.is_nonvar() {
        return require(expect_classified(m, value)? == related);
    }
    let spelled = if m.arg(2).is_atom() && m.text(m.arg(2)) == "codes" {
        code(related)
    } else {
        char_atom(m, related)
    };
    m.unify(value, spelled)
}

/// The one character of a case mapping, or `otherwise` if it has several.
fn only(mut mapping: impl ExactSizeIterator<Item = char>, otherwise: char) -> char {
    if mapping.len() == 1 { mapping.next().unwrap_or(otherwise) } else { otherwise }
}

fn is_of_class(c: char, class: &str) -> Option<bool> {
    Some(match class {
        "prolog_identifier_continue" => c.is_alphanumeric() || c == '_',
        "prolog_var_start" => c.is_uppercase() || c == '_',
        "prolog_atom_start" => c.is_alphabetic() && !c.is_uppercase(),
        "prolog_symbol" => crate::syntax::is_symbol(c),
        "ascii" => c.is_ascii(),
        "white" => c == ' ' || c == '\t',
        "cntrl" => c.is_control(),
        "graph" => !c.is_whitespace() && !c.is_control(),
        "print" => !c.is_control(),
        "end_of_line" => c == '\n' || c == '\r',
        "newline" => c == '\n',
        "period" => matches!(c, '.' | '!' | '?'),
        "quote" => matches!(c, '\'' | '"' | '`'),
        "paren" => matches!(c, '(' | ')' | '[' | ']' | '{' | '}'),
        _ => return None,
    })
}
