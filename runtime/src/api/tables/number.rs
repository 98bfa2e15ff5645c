//! Numbers as spreadsheets write them.

use crate::term::Term;

/// What a text means with each decimal mark.
pub(super) struct Readings {
    pub with_point: Option<Term>,
    pub with_comma: Option<Term>,
}

/// The decimal mark of a file.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mark {
    Point,
    Comma,
}

impl Readings {
    pub fn of(text: &str) -> Readings {
        Readings { with_point: read(text, '.', ','), with_comma: read(text, ',', '.') }
    }

    /// The mark without which the text would be no number.
    pub fn evident_mark(&self) -> Option<Mark> {
        match (&self.with_point, &self.with_comma) {
            (Some(_), None) => Some(Mark::Point),
            (None, Some(_)) => Some(Mark::Comma),
            _ => None,
        }
    }
}

fn read(text: &str, decimal: char, thousands: char) -> Option<Term> {
    if !text.ends_with(|c: char| c.is_ascii_digit()) {
        return None;
    }
    let (sign, unsigned) = match text.strip_prefix(['-', '\u{2212}']) {
        Some(rest) => ("-", rest),
        None => ("", text.strip_prefix('+').unwrap_or(text)),
    };
    let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unzip();
    let (whole, fraction) = mantissa.unwrap_or(unsigned).split_once(decimal).unzip();

    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let groups: Vec<&str> = whole
        .or(mantissa)
        .unwrap_or(unsigned)
        .split([thousands, ' ', '\u{a0}', '\u{202f}', '\'', '’'])
        .collect();
    let is_grouped = (1..=3).contains(&groups[0].len())
        && !groups[0].starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3);
    let digits = groups.concat();
    if groups.len() > 1 && !is_grouped || !is_digits(&digits) || !fraction.is_none_or(is_digits) {
        return None;
    }

    if fraction.is_none() && exponent.is_none() {
        return format!("{sign}{digits}")
            .parse()
            .ok()
            .map(Term::Int)
            .or_else(|| Term::integer(&format!("{sign}{digits}")));
    }
    let value = format!("{sign}{digits}.{}e{}", fraction.unwrap_or(""), exponent.unwrap_or("0"));
    value.parse().ok().filter(|value: &f64| value.is_finite()).map(Term::Float)
}
