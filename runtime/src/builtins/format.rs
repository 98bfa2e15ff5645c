//! `format/2,3`, with SWI-Prolog's directives.

use std::iter::Peekable;
use std::str::Chars;

use num_bigint::{BigInt, Sign};

use super::Builtin;
use super::Effect::Impure;
use super::output::{canonical_text, term_text, text_with_options};
use super::streams::{Direction, chosen, emit, text_sink};
use super::text::{any_text, expect_code};
use crate::host::column_after;
use crate::interpreter::Engine;
use crate::machine::{Cell, Flow, Stop, known};
use crate::syntax::WriteOptions;

pub(super) const BUILTINS: &[Builtin] = &[
    Builtin::new("format", 2, Impure, format::<0>),
    Builtin::new("format", 3, Impure, format::<1>),
];

/// The largest count, width or precision.
const MAX_COUNT: usize = 1 << 24;
/// A float has no more decimals than this that are not zero.
const MAX_DECIMALS: usize = 1100;

fn format<const EXPLICIT: usize>(m: &mut Engine<'_>) -> Flow {
    if EXPLICIT == 1
        && let Some((spelling, target)) = text_sink(m, m.arg(0))
    {
        let mut page = Page::at(0);
        fill(m, 1, &mut page)?;
        return spelling.unify(m, target, &page.text);
    }
    let stream = chosen::<EXPLICIT>(m, Direction::Output, false)?;
    let mut page = Page::at(m.client.host.state().streams.get(stream).column);
    fill(m, EXPLICIT, &mut page)?;
    emit(m, stream, &page.text)
}

/// Text, and the column stops of its last line.
struct Page {
    text: String,
    /// Where the text since the last column stop starts, and at which column.
    stop: (usize, usize),
    /// The column from which `~+` counts.
    previous_stop: usize,
    /// Where `~t` allows padding since the last stop, and with what.
    fills: Vec<(usize, char)>,
}

impl Page {
    fn at(column: usize) -> Page {
        Page { text: String::new(), stop: (0, column), previous_stop: 0, fills: Vec::new() }
    }

    fn push(&mut self, text: &str) {
        self.text += text;
        if let Some(newline) = text.rfind('\n') {
            self.stop = (self.text.len() - text.len() + newline + 1, 0);
            self.previous_stop = 0;
            self.fills.clear();
        }
    }

    fn column(&self) -> usize {
        column_after(self.stop.1, &self.text[self.stop.0..])
    }

    /// Pads the text since the last stop so that it ends at `target`.
    fn stop_at(&mut self, target: usize) {
        let column = self.column();
        let padding = target.saturating_sub(column);
        if self.fills.is_empty() {
            self.fills.push((self.text.len(), ' '));
        }
        let (each, mut extra) = (padding / self.fills.len(), padding % self.fills.len());
        for (at, fill) in self.fills.drain(..).rev() {
            self.text.insert_str(at, &fill.to_string().repeat(each + extra.min(1)));
            extra = extra.saturating_sub(1);
        }
        self.stop = (self.text.len(), column + padding);
        self.previous_stop = column + padding;
    }
}

fn format_error(m: &mut Engine<'_>, message: &str) -> Stop {
    let message = m.intern(message);
    m.error("format", &[message])
}

struct Arguments(std::vec::IntoIter<Cell>);

impl Arguments {
    fn next(&mut self, m: &mut Engine<'_>) -> Flow<Cell> {
        self.0.next().ok_or_else(|| format_error(m, "not enough arguments"))
    }
}

/// Formats the template in argument `first` with the values in the next.
fn fill(m: &mut Engine<'_>, first: usize, page: &mut Page) -> Flow {
    let template = any_text(m, m.arg(first))?;
    let values = m.arg(first + 1);
    let values =
        if m.skip_list(values).1 == known::NIL { m.items(values).collect() } else { vec![values] };
    let mut arguments = Arguments(values.into_iter());
    let mut characters = template.chars().peekable();
    while let Some(c) = characters.next() {
        if c != '~' {
            page.push(c.encode_utf8(&mut [0; 4]));
            continue;
        }
        let count = count(m, &mut characters, &mut arguments)?;
        // A colon asks for the locale's way, and there is only the plain one.
        characters.next_if_eq(&':');
        let letter =
            characters.next().ok_or_else(|| format_error(m, "truncated format specification"))?;
        if "nc|+dD".contains(letter) {
            // A count makes that many characters, which are copied on their way out.
            m.reserve_bytes(2 * count.unwrap_or(0) * size_of::<char>())?;
        }
        match letter {
            '~' => page.push("~"),
            'n' => page.push(&"\n".repeat(count.unwrap_or(1))),
            'N' => page.push(if page.column() > 0 { "\n" } else { "" }),
            't' => {
                let fill = count.and_then(|code| char::from_u32(code as u32)).unwrap_or(' ');
                page.fills.push((page.text.len(), fill));
            }
            '|' => page.stop_at(count.unwrap_or_else(|| page.column())),
            '+' => page.stop_at(page.previous_stop + count.unwrap_or(8)),
            'W' => {
                let (term, options) = (arguments.next(m)?, arguments.next(m)?);
                page.push(&text_with_options(m, term, options)?);
            }
            letter => {
                let value = arguments.next(m)?;
                page.push(&directive(m, letter, count, value)?);
            }
        }
        if 2 * page.text.len() > m.room() {
            return Err(m.out_of_memory());
        }
    }
    if arguments.0.len() > 0 { Err(format_error(m, "too many arguments")) } else { Ok(()) }
}

/// The number between `~` and the directive's letter.
fn count(
    m: &mut Engine<'_>,
    characters: &mut Peekable<Chars<'_>>,
    arguments: &mut Arguments,
) -> Flow<Option<usize>> {
    let count = if characters.next_if_eq(&'*').is_some() {
        let value = arguments.next(m)?;
        let count = m.as_int(value).and_then(|count| usize::try_from(count).ok());
        Some(count.ok_or_else(|| format_error(m, "no or negative integer for `*' argument"))?)
    } else if characters.next_if_eq(&'`').is_some() {
        characters.next().map(|c| c as usize)
    } else {
        let digits: String =
            std::iter::from_fn(|| characters.next_if(char::is_ascii_digit)).collect();
        (!digits.is_empty()).then(|| digits.parse().unwrap_or(usize::MAX))
    };
    if count > Some(MAX_COUNT) { Err(m.representation_error("format_count")) } else { Ok(count) }
}

fn directive(m: &mut Engine<'_>, letter: char, count: Option<usize>, value: Cell) -> Flow<String> {
    Ok(match letter {
        'w' => term_text(m, value, WriteOptions::write(), &[])?,
        'p' | 'q' => term_text(m, value, WriteOptions::writeq(), &[])?,
        'k' => canonical_text(m, value)?,
        'a' if value == known::NIL => "[]".to_owned(),
        'a' | 's' => any_text(m, value)?,
        'i' => String::new(),
        'c' => expect_code(m, value)?.to_string().repeat(count.unwrap_or(1)),
        'd' | 'D' => decimal(&expect_integer(m, value)?, count.unwrap_or(0), letter == 'D'),
        'I' => decimal(&expect_integer(m, value)?, 0, true).replace(',', "_"),
        'r' | 'R' => {
            let radix = count.filter(|radix| (2..=36).contains(radix));
            let radix = radix.ok_or_else(|| format_error(m, "~r needs a radix from 2 to 36"))?;
            let digits = expect_integer(m, value)?.to_str_radix(radix as u32);
            if letter == 'R' { digits.to_uppercase() } else { digits }
        }
        'e' | 'f' | 'g' => {
            let precision = count.unwrap_or(6).min(MAX_DECIMALS);
            let number = m.evaluate(value)?;
            match (letter, number.to_big()) {
                ('f', Some(whole)) if precision == 0 => whole.to_string(),
                ('f', Some(whole)) => format!("{whole}.{}", "0".repeat(precision)),
                _ => float(number.to_float(), letter, precision),
            }
        }
        _ => return Err(format_error(m, &format!("unknown directive ~{letter}"))),
    })
}

fn expect_integer(m: &mut Engine<'_>, value: Cell) -> Flow<BigInt> {
    let number = if m.client.store.syntax.is_swi() {
        Some(m.evaluate(value)?)
    } else {
        m.as_number(m.deref(value))
    };
    let integer = number.and_then(|number| number.to_big());
    integer.ok_or_else(|| m.type_error("integer", value))
}

/// `value`, with a point before its last `decimals` digits.
fn decimal(value: &BigInt, decimals: usize, is_grouped: bool) -> String {
    let digits = value.magnitude().to_string();
    let digits = "0".repeat((decimals + 1).saturating_sub(digits.len())) + &digits;
    let (whole, fraction) = digits.split_at(digits.len() - decimals);
    let mut text = String::from(if value.sign() == Sign::Minus { "-" } else { "" });
    for (position, digit) in whole.chars().enumerate() {
        if is_grouped && position > 0 && (whole.len() - position).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    if decimals > 0 { format!("{text}.{fraction}") } else { text }
}

/// As C's `%e`, `%f` and `%g`.
fn float(value: f64, style: char, precision: usize) -> String {
    if style == 'f' || !value.is_finite() {
        return format!("{value:.precision$}").to_lowercase();
    }
    let decimals = if style == 'g' { precision.saturating_sub(1) } else { precision };
    let scientific = format!("{value:.decimals$e}");
    let (digits, exponent) = scientific.split_once('e').unwrap_or((&scientific, "0"));
    let exponent: i64 = exponent.parse().unwrap_or(0);
    let trimmed = |digits: &str| match style {
        'g' if digits.contains('.') => {
            digits.trim_end_matches('0').trim_end_matches('.').to_owned()
        }
        _ => digits.to_owned(),
    };
    if style == 'g' && (-4..=decimals as i64).contains(&exponent) {
        trimmed(&format!("{value:.*}", (decimals as i64 - exponent) as usize))
    } else {
        format!("{}e{exponent:+03}", trimmed(digits))
    }
}
