//! Type errors, and where in the text each is.

use std::ops::Range;

use super::solver::Site;
use super::{Kinds, Sort, Symbol, TypeId, Types};
use crate::source::lint::nearest;
use crate::source::{Clause, Diagnostic, Place, Text, excerpt};
use crate::syntax::{Reader, Syntax};
use crate::term::{Atom, Term};

/// A type with more constructors than this is not spelled out.
const MOST_LISTED: usize = 8;

/// A term that is not of the type that its place asks for.
#[derive(Debug)]
pub struct Fault {
    /// The term.
    pub term: Term,
    /// The type that is asked for, as it is written.
    pub expected: Term,
    types: String,
    goal: Term,
    /// How many terms like it stand before it in the goal.
    occurrence: usize,
    pub(super) help: Option<String>,
}

impl Fault {
    pub(super) fn new(
        types: &Types,
        Site { term, goal, .. }: Site<'_>,
        expected: &Sort,
        found: Option<Sort>,
        parameters: &[Atom],
    ) -> Fault {
        let help = match (expected, &found) {
            (Sort::Applied(Symbol::Declared(id), _), None) => types.alternatives(*id, term),
            (Sort::Parameter(_), _) => {
                Some("a clause must hold for every type that a parameter may be".into())
            }
            _ => None,
        };
        let found = found.unwrap_or_else(|| types.likely_sort(term));
        let [wanted, found] = [expected, &found].map(|sort| types.sort_text(sort, parameters));
        let before = goal.subterms().skip(1).take_while(|part| !std::ptr::eq(*part, term));

        Fault {
            term: term.clone(),
            expected: types.written_sort(expected),
            types: format!("expected {wanted}, found {found}"),
            goal: goal.clone(),
            occurrence: before.filter(|part| *part == term).count(),
            help,
        }
    }

    /// The error, for a clause whose variables have these names.
    pub fn diagnostic(&self, names: &[Atom]) -> Diagnostic {
        let within = self.goal.indicator().filter(|_| self.goal != self.term);
        let within = within.map_or(String::new(), |predicate| format!(" in {predicate}"));
        let message =
            format!("type error: {}: `{}`{within}", self.types, excerpt(&self.term, names));
        Diagnostic { help: self.help.clone(), ..Diagnostic::error(message, None) }
    }

    /// The error, at the term in the clause's text.
    pub(super) fn placed(&self, clause: &Clause, texts: &[Text], syntax: &Syntax) -> Diagnostic {
        let Place { file, start, .. } = clause.place;
        let text = &texts[file as usize].content[..clause.place.end as usize];
        let range = self.range(Reader::starting_at(text, start as usize), &clause.names, syntax);
        let place = range.map_or(clause.place, |range| Place::new(file, range));
        Diagnostic { place: Some(place), ..self.diagnostic(&clause.names) }
    }

    /// The loader keeps no places inside a clause, and may have renamed a goal or added arguments.
    /// So the text is read again, and searched for terms that look the same.
    fn range(&self, reader: Reader<'_>, names: &[Atom], syntax: &Syntax) -> Option<Range<usize>> {
        let read = reader.parts(syntax)?;
        let (parts, written_names) = (read.found, read.names);
        let looks_like = |written: &Term, own: &Term| {
            written.args().len() == own.args().len()
                && excerpt(written, &written_names) == excerpt(own, names)
        };
        let is_goal = |written: &Term| {
            written.functor().zip(self.goal.functor()).is_some_and(
                |((name, these), (own, those))| {
                    own.ends_with(name)
                        && these.len() <= those.len()
                        && these.iter().zip(those).all(|(a, b)| looks_like(a, b))
                },
            )
        };

        let goal = parts.iter().find(|(part, _)| !part.args().is_empty() && is_goal(part));
        let goal = goal.map(|(_, range)| range.clone());
        let is_inside = |range: &Range<usize>| {
            goal.as_ref().is_none_or(|goal| goal.start <= range.start && range.end <= goal.end)
        };
        let mut alike =
            parts.iter().filter(|(part, range)| is_inside(range) && looks_like(part, &self.term));
        let first = alike.clone().next();
        alike.nth(self.occurrence).or(first).map(|(_, range)| range.clone()).or(goal.clone())
    }
}

impl Types {
    /// The first type that has a term's symbol, or else its kind.
    fn likely_sort(&self, term: &Term) -> Sort {
        let owner = (0..self.definitions.len()).find(|&id| self.fields_of(id, term).is_some());
        owner.map_or(Sort::Loose(Kinds::of(term)), |id| {
            let unknown = vec![Sort::Loose(Kinds::ALL); self.definitions[id].name.arity];
            Sort::Applied(Symbol::Declared(id), unknown.into())
        })
    }

    /// What may stand in place of a term that is not of a type.
    pub(crate) fn alternatives(&self, id: TypeId, term: &Term) -> Option<String> {
        let symbols = || self.constructors(id).map(|(symbol, _)| symbol.clone());
        let spell = |symbol: crate::term::Indicator| match symbol.arity {
            0 => Term::Atom(symbol.name).to_string(),
            _ => symbol.to_string(),
        };
        if let Some(near) = term.indicator().and_then(|own| nearest(&own, symbols())) {
            return Some(format!("did you mean {}?", spell(near)));
        }
        let all: Vec<String> = symbols().take(MOST_LISTED + 1).map(spell).collect();
        let name = &self.definitions[id].name.name;
        (id != super::LIST && all.len() <= MOST_LISTED)
            .then(|| format!("{name} has {}", all.join(", ")))
    }
}
