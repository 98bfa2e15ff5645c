//! Clauses laid out as in a listing.

use super::{Operators, WriteOptions, is_symbol};
use crate::term::{Atom, Term};

/// Deeper nesting is indented no further, so that the text stays linear in the clause.
const MAX_INDENT: usize = 40;

enum Task<'t> {
    /// A goal, and the indentation of its lines.
    Goal(&'t Term, usize),
    /// The inside of a parenthesised choice.
    Branches(&'t Term, usize),
    /// A line break, indentation, and the text that starts the line.
    Line(usize, &'static str),
    Text(&'static str),
}

/// The text of a clause, with one goal on each line, a full stop and a newline.
/// It reads back as the same clause.
pub fn clause_text(clause: &Term, names: &[Atom], operators: &Operators) -> String {
    lay_out(clause, WriteOptions { names, number_vars: false, ..WriteOptions::writeq() }, operators)
}

pub(crate) fn lay_out(clause: &Term, options: WriteOptions<'_>, operators: &Operators) -> String {
    let write = |term: &Term, priority, out: &mut String| {
        let options = WriteOptions { priority, spacious: true, ..options };
        options.append(term, operators, out);
    };
    let mut out = String::new();
    let mut tasks = Vec::new();
    match clause.functor() {
        Some((":-", [head, body])) => {
            write(head, 1199, &mut out);
            if body.as_atom() != Some("true") {
                tasks.extend([Task::Goal(body, 1), Task::Line(1, ""), Task::Text(" :-")]);
            }
        }
        _ => write(clause, 1200, &mut out),
    }
    while let Some(task) = tasks.pop() {
        match task {
            Task::Text(text) => out += text,
            Task::Line(indent, text) => {
                out += &format!("\n{}{text}", "    ".repeat(indent.min(MAX_INDENT)))
            }
            Task::Goal(goal, indent) => match goal.functor() {
                Some((",", [first, rest])) => tasks.extend([
                    Task::Goal(rest, indent),
                    Task::Line(indent, ""),
                    Task::Text(","),
                    Task::Goal(first, indent),
                ]),
                Some((";" | "->" | "*->", [_, _])) => {
                    tasks.extend([
                        Task::Line(indent, ")"),
                        Task::Branches(goal, indent),
                        Task::Text("(   "),
                    ]);
                }
                _ => write(goal, 999, &mut out),
            },
            Task::Branches(choice, indent) => match choice.functor() {
                Some((";", [first, rest])) => {
                    let is_nested = matches!(first.functor(), Some((";", [_, _])));
                    let first = if is_nested {
                        Task::Goal(first, indent + 1)
                    } else {
                        Task::Branches(first, indent)
                    };
                    tasks.extend([Task::Branches(rest, indent), Task::Line(indent, ";   "), first]);
                }
                Some((arrow @ ("->" | "*->"), [condition, then])) => tasks.extend([
                    Task::Goal(then, indent + 1),
                    Task::Line(indent, if arrow == "->" { "->  " } else { "*-> " }),
                    Task::Goal(condition, indent + 1),
                ]),
                _ => tasks.push(Task::Goal(choice, indent + 1)),
            },
        }
    }
    let stop = if out.ends_with(is_symbol) { " .\n" } else { ".\n" };
    out + stop
}

impl Term {
    /// Names for the variables, by number: `A`, `B`, ... in order, and `_` for a singleton.
    #[doc(hidden)]
    pub fn listing_names(&self) -> Vec<Atom> {
        let mut counts = vec![0usize; self.occurrences().max().map_or(0, |last| last as usize + 1)];
        self.occurrences().for_each(|variable| counts[variable as usize] += 1);
        let mut names = vec![Atom::from("_"); counts.len()];
        let repeated =
            self.variables().into_iter().filter(|variable| counts[*variable as usize] > 1);
        for (index, variable) in repeated.enumerate() {
            names[variable as usize] = letter_name(index).into();
        }
        names
    }
}

/// `A` to `Z`, then `A1` to `Z1`, and so on.
pub fn letter_name(index: usize) -> String {
    let letter = char::from(b'A' + (index % 26) as u8);
    if index < 26 { letter.into() } else { format!("{letter}{}", index / 26) }
}
