//! The doc comment of a generated function.

use demolog_runtime::source::Clause;
use demolog_runtime::syntax::{Operators, WriteOptions};
use demolog_runtime::term::Term;

const CLAUSES_SHOWN: usize = 12;
const CHARACTERS_SHOWN: usize = 400;

/// Clauses as the lines of a doc comment, which nothing in them can end or reorder.
pub(super) fn documentation(title: &str, clauses: &[Clause]) -> Vec<String> {
    let show = |clause: &Clause| {
        let whole = match clause.body.as_atom() {
            Some("true") => clause.head.clone(),
            _ => Term::compound(":-", [clause.head.clone(), clause.body.clone()]),
        };
        let options =
            WriteOptions { names: &clause.names, spacious: true, ..WriteOptions::writeq() };
        format!("{}.", options.text(&whole, &Operators::default()))
    };
    let more = (clauses.len() > CLAUSES_SHOWN)
        .then(|| format!("% and {} more", clauses.len() - CLAUSES_SHOWN));
    let lines = [format!("% {title}")]
        .into_iter()
        .chain(clauses.iter().take(CLAUSES_SHOWN).map(show))
        .chain(more);
    let printable = |line: String| -> String {
        let escape = |c: char| {
            if c == ' ' || (c.is_ascii_graphic() && c != '`') {
                c.to_string()
            } else {
                c.escape_unicode().to_string()
            }
        };
        line.chars().take(CHARACTERS_SHOWN).map(escape).collect()
    };
    ["```text".to_owned()]
        .into_iter()
        .chain(lines.map(printable))
        .chain(["```".to_owned()])
        .map(|line| format!(" {line}"))
        .collect()
}
