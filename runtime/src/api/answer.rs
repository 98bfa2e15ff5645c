//! An answer to a text query, and how it prints.

use std::fmt::{self, Write};

use super::{Error, FromTerm};
use crate::source::quote_notation;
use crate::syntax::{Syntax, WriteOptions, format_float, letter_name};
use crate::term::{Atom, Term};

/// The values of a text query's variables in one solution.
///
/// It displays as the command line prints it: `X = a, Y = [1,2]`, or `true`.
#[derive(Clone)]
pub struct Answer {
    /// Their variables are numbered from 0, in order of first occurrence.
    pub(super) bindings: Vec<(Atom, Term)>,
    pub(super) constraints: Vec<Term>,
    /// How many variables those hold. A hidden value may share too much to be walked for them.
    pub(super) unbound: usize,
    pub(super) syntax: Syntax,
}

impl Answer {
    /// The value of the variable `name`, as any type that converts from a term.
    pub fn get<T: FromTerm>(&self, name: &str) -> Result<T, Error> {
        let (_, value) = self
            .bindings()
            .find(|(other, _)| *other == name)
            .ok_or_else(|| Error::NoSuchVariable(name.to_owned()))?;
        Ok(T::from_term(value)?)
    }

    /// Each named variable of the query with its value, in order of first occurrence.
    pub fn bindings(&self) -> impl Iterator<Item = (&str, &Term)> {
        let all = self.bindings.iter().map(|(name, value)| (name.as_str(), value));
        all.filter(|(name, _)| !name.starts_with("_$"))
    }

    /// The value of a variable that was added to the query. No text can spell its name.
    pub(super) fn hidden(&self, name: &str) -> Result<&Term, Error> {
        let found = self.bindings.iter().find(|(other, _)| other.as_str() == name);
        found.map(|(_, value)| value).ok_or(Error::CyclicResult)
    }

    /// The goals that still wait on the unbound variables of this answer.
    pub fn constraints(&self) -> &[Term] {
        &self.constraints
    }

    pub(super) fn shown(&self) -> impl Iterator<Item = (&str, &Term)> {
        self.bindings().filter(|(name, _)| !name.starts_with('_'))
    }

    /// A name for each unbound variable: the query's last for it, or else `_A`, `_B` and so on.
    pub(super) fn variable_names(&self) -> Vec<Atom> {
        let mut names = vec![None; self.unbound];
        let all = self.bindings.iter().map(|(name, value)| (name.as_str(), value));
        let hidden = all.filter(|(name, _)| name.starts_with('_'));
        for (name, value) in hidden.chain(self.shown()) {
            if let Term::Var(number) = value {
                names[*number as usize] = Some(Atom::new(name));
            }
        }
        let fresh = (0..).map(|index| format!("_{}", letter_name(index)));
        let mut fresh = fresh.filter(|fresh| self.bindings().all(|(name, _)| name != fresh));
        names.into_iter().filter_map(|name| name.or_else(|| fresh.next().map(Atom::from))).collect()
    }

    pub(super) fn text(&self, term: &Term, priority: u16, names: &mut Vec<Atom>) -> String {
        let own = names.len();
        let term = if self.syntax.quotes { quote_notation(term, names) } else { term.clone() };
        let options = WriteOptions { names, priority, ..WriteOptions::writeq() };
        let text = options.text(&term, &self.syntax.operators);
        names.truncate(own);
        text
    }

    /// `Name = Value` for each variable that is shown and has a value.
    pub(super) fn binding_texts(&self, names: &mut Vec<Atom>) -> Vec<String> {
        let mut texts = Vec::new();
        for (name, value) in self.shown() {
            if !matches!(value, Term::Var(number) if names[*number as usize].as_str() == name) {
                texts.push(format!("{name} = {}", self.text(value, 699, names)));
            }
        }
        texts
    }

    /// The answer as one JSON object, with a member for each variable.
    ///
    /// An atom or a string is a string, an integer has all its digits, a list is an array, any other compound term is
    /// `{"functor": ..., "args": [...]}`, and an unbound variable is `{"var": ...}`. Goals that
    /// still wait are under `"constraints"`, as text.
    pub fn to_json(&self) -> String {
        let mut names = self.variable_names();
        let mut members = Vec::new();
        for (name, value) in self.shown() {
            members.push(format!("{}:{}", json_string(name), json_term(value, &names)));
        }
        if !self.constraints.is_empty() {
            let goals =
                self.constraints.iter().map(|goal| json_string(&self.text(goal, 999, &mut names)));
            members.push(format!("\"constraints\":[{}]", goals.collect::<Vec<_>>().join(",")));
        }
        format!("{{{}}}", members.join(","))
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut names = self.variable_names();
        let mut parts = self.binding_texts(&mut names);
        parts.extend(self.constraints.iter().map(|goal| self.text(goal, 999, &mut names)));
        if parts.is_empty() { f.write_str("true") } else { f.write_str(&parts.join(", ")) }
    }
}

impl fmt::Debug for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

pub(super) fn json_string(text: &str) -> String {
    let mut json = String::from('"');
    for c in text.chars() {
        match c {
            '"' | '\\' => json.extend(['\\', c]),
            '\n' => json += "\\n",
            _ if crate::syntax::is_invisible(c) => _ = write!(json, "\\u{:04x}", u32::from(c)),
            _ => json.push(c),
        }
    }
    json + "\""
}

pub(super) fn json_term(term: &Term, names: &[Atom]) -> String {
    enum Task<'t> {
        /// A term, and whether it is known to be no proper list.
        Term(&'t Term, bool),
        Text(&'static str),
    }
    let mut json = String::new();
    let mut tasks = vec![Task::Term(term, false)];
    while let Some(task) = tasks.pop() {
        let (term, is_improper) = match task {
            Task::Term(term, is_improper) => (term, is_improper),
            Task::Text(text) => {
                json += text;
                continue;
            }
        };
        let items = if is_improper { None } else { term.as_list() };
        let (opening, parts, closing) = match (items, term) {
            (Some(items), _) => ("[".to_owned(), items, "]"),
            _ if term.is_reserved_constant() => {
                (term.as_string().map_or_else(|| term.to_string(), json_string), Vec::new(), "")
            }
            (None, Term::Compound(compound)) => {
                let opening = format!("{{\"functor\":{},\"args\":[", json_string(compound.name()));
                (opening, compound.args().iter().collect(), "]}")
            }
            (None, Term::Var(number)) => {
                (format!("{{\"var\":{}", json_string(&names[*number as usize])), Vec::new(), "}")
            }
            (None, Term::Atom(name)) => (json_string(name), Vec::new(), ""),
            (None, Term::Float(value)) if !value.is_finite() => {
                (json_string(&format_float(*value)), Vec::new(), "")
            }
            (None, number) => (number.to_string(), Vec::new(), ""),
        };
        json += &opening;
        tasks.push(Task::Text(closing));
        let is_improper_cell = closing == "]}" && matches!(term.functor(), Some((".", [_, _])));
        for (position, part) in parts.into_iter().enumerate().rev() {
            tasks.push(Task::Term(part, is_improper_cell && position == 1));
            tasks.extend((position > 0).then_some(Task::Text(",")));
        }
    }
    json
}
