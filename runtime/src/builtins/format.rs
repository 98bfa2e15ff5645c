//! `format/2,3`, with SWI-Prolog's directives.

use num_bigint::{BigInt, Sign};

use super::Effect::Impure;
use super::output::{canonical_text, term_text, text_with_options};
use super::streams::{Direction, chosen, emit, text_sink};
use super::text::{any_text, append_atomic, expect_code, short_text};
use super::{Builtin, Exit};
use crate::host::column_after;
use crate::interpreter::Engine;
use crate::machine::{Cell, Flow, Stop, known, require};
use crate::syntax::WriteOptions;

pub(super) const BUILTINS: &[Builtin] = &[
    Builtin::new("format", 2, Impure, format::<0>),
    Builtin::new("format", 3, Impure, format::<1>),
    Builtin::new("$format_text", 3, Impure, format_text).repeatable().exits(&[
        Exit::Ground,
        Exit::Any,
        Exit::Any,
    ]),
];

/// The largest count, width or precision.
const MAX_COUNT: usize = 1 << 24;
/// So many bytes always fit in memory.
const SHORT_PAGE: usize = 1 << 10;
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

/// `format/3` to a term, for generated code that knows the values to be ground. No variable gets a
/// name then, so nothing changes.
fn format_text(m: &mut Engine<'_>) -> Flow {
    require(text_sink(m, m.arg(0)).is_some())?;
    format::<1>(m).inspect_err(|_| m.blame("format", 3))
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
        Page { text: short_text(), stop: (0, column), previous_stop: 0, fills: Vec::new() }
    }

    fn push(&mut self, text: &str) {
        self.text += text;
        self.note_lines(self.text.len() - text.len());
    }

    /// Starts the column stops afresh if the text has a new line from `start` on.
    #[inline]
    fn note_lines(&mut self, start: usize) {
        if let Some(newline) = self.text.as_bytes()[start..].iter().rposition(|&byte| byte == b'\n')
        {
            self.stop = (start + newline + 1, 0);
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

/// The rest of a proper list of values.
struct Arguments(Cell);

impl Arguments {
    fn next(&mut self, m: &mut Engine<'_>) -> Flow<Cell> {
        if self.0 == known::NIL {
            return Err(format_error(m, "not enough arguments"));
        }
        let [value, rest] = m.fields(self.0);
        self.0 = m.deref(rest);
        Ok(m.deref(value))
    }
}

/// Formats the template in argument `first` with the values in the next.
fn fill(m: &mut Engine<'_>, first: usize, page: &mut Page) -> Flow {
    let template = any_text(m, m.arg(first))?;
    let values = m.arg(first + 1);
    let is_list = m.skip_list(values).1 == known::NIL;
    let mut arguments = Arguments(if is_list { values } else { m.new_list(&[values]) });

    let mut rest = &template[..];
    while let Some(tilde) = rest.bytes().position(|byte| byte == b'~') {
        page.push(&rest[..tilde]);
        rest = &rest[tilde + 1..];
        let count = count(m, &mut rest, &mut arguments)?;
        // A colon asks for the locale's way, and there is only the plain one.
        rest = rest.strip_prefix(':').unwrap_or(rest);
        let letter = take_char(&mut rest)
            .ok_or_else(|| format_error(m, "truncated format specification"))?;
        if let (Some(count), 'n' | 'c' | '|' | '+' | 'd' | 'D') = (count, letter) {
            // A count makes that many characters, which are copied on their way out.
            m.reserve_bytes(2 * count * size_of::<char>())?;
        }
        match letter {
            '~' => page.push("~"),
            'n' => (0..count.unwrap_or(1)).for_each(|_| page.push("\n")),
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
            letter => match (letter, arguments.next(m)?) {
                ('w' | 'a' | 'd', value)
                    if count.is_none() && is_spelled_plainly(letter, value) =>
                {
                    let start = page.text.len();
                    append_atomic(m, value, "atomic", &mut page.text)?;
                    page.note_lines(start);
                }
                (_, value) => page.push(&directive(m, letter, count, value)?),
            },
        }
        if page.text.len() > SHORT_PAGE && 2 * page.text.len() > m.room() {
            return Err(m.out_of_memory());
        }
    }
    page.push(rest);
    if arguments.0 == known::NIL { Ok(()) } else { Err(format_error(m, "too many arguments")) }
}

/// Whether `~w`, `~a` or `~d` gives no more than the text of a value.
fn is_spelled_plainly(letter: char, value: Cell) -> bool {
    value.as_small().is_some() || letter != 'd' && (value.is_atom() || value.is_string())
}

fn take_char(text: &mut &str) -> Option<char> {
    let first = text.chars().next()?;
    *text = &text[first.len_utf8()..];
    Some(first)
}

/// The number between `~` and the directive's letter.
fn count(m: &mut Engine<'_>, rest: &mut &str, arguments: &mut Arguments) -> Flow<Option<usize>> {
    let count = if let Some(after) = rest.strip_prefix('*') {
        *rest = after;
        let value = arguments.next(m)?;
        let count = m.as_int(value).and_then(|count| usize::try_from(count).ok());
        Some(count.ok_or_else(|| format_error(m, "no or negative integer for `*' argument"))?)
    } else if let Some(after) = rest.strip_prefix('`') {
        *rest = after;
        take_char(rest).map(|c| c as usize)
    } else {
        let digits;
        (digits, *rest) = rest.split_at(rest.bytes().take_while(u8::is_ascii_digit).count());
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
