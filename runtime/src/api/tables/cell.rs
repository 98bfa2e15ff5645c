//! From the text of a cell to a term of its column's type.

use super::loosely;
use super::number::{Mark, Readings};
use crate::api::FromTerm;
use crate::source::types::{Kinds, OPTION, Sort, Symbol, Types};
use crate::syntax::Syntax;
use crate::term::{Atom, Term};

/// The largest float up to which every integer is exact.
const EXACT_FLOATS: f64 = (1u64 << 53) as f64;

pub(super) struct Cells<'p> {
    pub types: &'p Types,
    /// The decimal mark, if the file's numbers show it.
    pub mark: Option<Mark>,
    /// Whether the file looks as if it had decimal points, though no number shows it.
    pub leans_to_point: bool,
}

impl Cells<'_> {
    pub fn convert(&self, text: &str, sort: &Sort) -> Result<Term, String> {
        let term = self.read(text, sort.unaliased())?;
        term.filter(|term| self.types.has_value(sort, term)).ok_or_else(|| {
            let found =
                if text.is_empty() { "an empty cell".to_owned() } else { format!("`{text}`") };
            let advice = match sort.unaliased() {
                Sort::Applied(Symbol::Declared(id), _) => {
                    self.types.alternatives(*id, &Term::Atom(Atom::new(text)))
                }
                _ => None,
            };
            let advice = advice.map_or(String::new(), |advice| format!(" ({advice})"));
            format!("expected {}, found {found}{advice}", self.types.sort_text(sort, &[]))
        })
    }

    fn read(&self, text: &str, sort: &Sort) -> Result<Option<Term>, String> {
        let atom = || Term::Atom(Atom::new(text));
        Ok(match sort {
            Sort::Applied(Symbol::Basic(Kinds::ATOM), _) | Sort::Loose(Kinds::TEXT) => Some(atom()),
            Sort::Applied(Symbol::Basic(Kinds::STRING), _) => Some(Term::string(Atom::new(text))),
            Sort::Applied(Symbol::Basic(kind), _) => {
                self.number(text, *kind)?.and_then(|number| of_kind(number, *kind))
            }
            Sort::Loose(Kinds::NUMBER) => self.number(text, Kinds::NUMBER)?,
            Sort::Applied(Symbol::Declared(OPTION), _) if text.is_empty() => {
                Some(Term::atom("none"))
            }
            Sort::Applied(Symbol::Declared(OPTION), inner) => {
                Some(Term::compound("some", [self.convert(text, &inner[0])?]))
            }
            Sort::Applied(Symbol::Declared(id), _) => {
                let constants = || {
                    self.types
                        .constructors(*id)
                        .map(|(symbol, _)| symbol)
                        .filter(|symbol| symbol.arity == 0)
                };
                let exact = constants().find(|symbol| *symbol.name == *text);
                let alike = || {
                    let own = Some(loosely(text)).filter(|own| !own.is_empty())?;
                    let mut alike = constants().filter(|symbol| loosely(&symbol.name) == own);
                    alike.next().filter(|_| alike.next().is_none())
                };
                let constant = exact.or_else(alike).map(|symbol| Term::atom(&symbol.name));
                constant.or_else(|| {
                    Some(Syntax::default().parse(text).ok()?.term).filter(Term::is_ground)
                })
            }
            _ if matches!(text, "TRUE" | "FALSE") => Some(Term::atom(text.to_lowercase())),
            _ if is_code(text) => Some(atom()),
            _ => self.number(text, Kinds::NUMBER)?.or_else(|| Some(atom())),
        })
    }

    fn number(&self, text: &str, kinds: Kinds) -> Result<Option<Term>, String> {
        // Spreadsheets round what they write with an exponent.
        if kinds == Kinds::INT && text.contains(['e', 'E']) {
            return Ok(None);
        } else if let Ok(plain) = text.parse() {
            return Ok(Some(Term::Int(plain)));
        }

        let Readings { with_point, with_comma } = Readings::of(text);
        let (Some(one), Some(other)) = (&with_point, &with_comma) else {
            return Ok(with_point.or(with_comma));
        };
        // Where decimal points are usual, a decimal comma in another cell proves too little.
        let looks_decimal = self.leans_to_point && text.contains('.') && kinds != Kinds::INT;
        match self.mark {
            _ if one == other => Ok(with_point),
            Some(Mark::Comma) if !looks_decimal => Ok(with_comma),
            Some(Mark::Point) => Ok(with_point),
            None if looks_decimal || self.leans_to_point && kinds == Kinds::INT => Ok(with_point),
            _ => Err(format!(
                "`{text}` may be {one} or {other}: save the file without thousands separators, and with decimal points"
            )),
        }
    }
}

/// Whether a cell with no declared type is a code, a telephone number or an IP address.
pub(super) fn is_code(text: &str) -> bool {
    matches!(text.as_bytes(), [b'0', b'0'..=b'9', ..] | [b'+', ..])
        || text.matches('.').count() == 3 && !text.contains(',')
}

/// A number as an integer or a float, if nothing is lost.
pub(super) fn of_kind(number: Term, kind: Kinds) -> Option<Term> {
    match (kind, &number) {
        (Kinds::FLOAT, _) => f64::from_term(&number).ok().map(Term::Float),
        (Kinds::INT, Term::Float(value)) => (value.fract() == 0.0 && value.abs() <= EXACT_FLOATS)
            .then_some(Term::Int(*value as i64)),
        _ => Some(number),
    }
}
