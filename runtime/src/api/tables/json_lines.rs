//! JSON Lines: an object or an array for each fact.

use super::cell::of_kind;
use super::{Row, Target, columns_of};
use crate::source::types::{Field, Kinds, LIST, OPTION, Sort, Symbol, Types};
use crate::term::{Atom, Term};

pub(super) fn rows(text: &str, target: &Target<'_>) -> Vec<Row> {
    let opening = text.trim_start().lines().next().unwrap_or_default();
    if matches!(opening.trim_end(), "[" | "{" | "[{") {
        let (fault, start) = (
            "this value spans lines: put each row on one, as JSON Lines",
            text.len() - text.trim_start().len(),
        );
        return vec![(Err(fault.into()), start..start + 1)];
    }

    // Without a declaration, the first line says what the arguments are.
    let mut first = None;
    let mut start = 0;
    let rows = text.split_inclusive(['\n', '\r']).filter_map(|line| {
        let bytes = start..start + line.trim_end().len();
        start += line.len();
        (!line.trim().is_empty()).then(|| (arguments(line.trim(), target, &mut first), bytes))
    });
    rows.collect()
}

fn arguments(
    line: &str,
    target: &Target<'_>,
    first: &mut Option<Vec<Field>>,
) -> Result<Vec<Term>, String> {
    let value: Term = serde_json::from_str(line).map_err(|error| {
        let message = error.to_string();
        format!("this is not JSON: {}", message.replace("at line 1 column", "at column"))
    })?;
    let items = value
        .as_list()
        .filter(|_| line.starts_with(['{', '[']))
        .ok_or("expected an object or an array")?;
    let keys = line.starts_with('{').then(|| keys(&items)).flatten();

    let named = keys.as_ref().and_then(|keys| {
        let fitting = target.named().find(|fields| columns_of(fields, keys).is_ok());
        fitting.or(target.named().next())
    });
    let fields = match (named, first) {
        (Some(fields), _) => fields,
        (None, Some(fields)) if fields.len() != items.len() => {
            return Err(format!(
                "this line has {} values, and the first has {}",
                items.len(),
                fields.len()
            ));
        }
        (None, Some(fields)) => fields,
        (None, first) => {
            let declared = target.in_order(items.len())?;
            let field = |at: usize| Field {
                name: keys.as_ref().map(|keys| Atom::new(keys[at])),
                sort: declared.map_or(Sort::Loose(Kinds::ALL), |fields| fields[at].sort.clone()),
            };
            first.insert((0..items.len()).map(field).collect())
        }
    };
    let values = values(target.types, fields, &items, keys.as_deref())?;

    // JSON's `null` has become an atom, but is no text.
    let is_missing = |(field, value): (&Field, &Term)| {
        value.as_atom() == Some("null") && target.types.kinds(&field.sort) == Kinds::ATOM
    };
    match fields.iter().zip(&values).position(is_missing).filter(|_| !line.contains("\"null\"")) {
        Some(at) => Err(format!("argument {} is null, and its type is no `option`", at + 1)),
        None => Ok(values),
    }
}

/// The keys of what was an object.
fn keys<'t>(items: &[&'t Term]) -> Option<Vec<&'t str>> {
    let key = |item: &&'t Term| match item.functor()? {
        ("-", [key, _]) => key.as_atom(),
        _ => None,
    };
    items.iter().map(key).collect()
}

/// The value of each field, from the items of an array or the members of an object.
fn values(
    types: &Types,
    fields: &[Field],
    items: &[&Term],
    keys: Option<&[&str]>,
) -> Result<Vec<Term>, String> {
    let value = |(at, field): (usize, &Field)| {
        let Some(keys) = keys else { return Ok(typed(types, items[at], &field.sort)) };
        match columns_of(std::slice::from_ref(field), keys) {
            Ok(column) => Ok(typed(types, &items[column[0]].args()[1], &field.sort)),
            Err(_)
                if matches!(field.sort.unaliased(), Sort::Applied(Symbol::Declared(OPTION), _)) =>
            {
                Ok(Term::atom("none"))
            }
            Err(cause) => Err(cause.replace("column", "member")),
        }
    };
    fields.iter().enumerate().map(value).collect()
}

/// A value as its type has it. What does not fit stays as it is, for the check of the fact to find.
fn typed(types: &Types, value: &Term, sort: &Sort) -> Term {
    let converted = match (sort.unaliased(), value) {
        (Sort::Applied(Symbol::Basic(Kinds::STRING), _), Term::Atom(text)) => {
            Some(Term::string(text))
        }
        (Sort::Applied(Symbol::Basic(kind), _), _) => of_kind(value.clone(), *kind),
        (Sort::Applied(Symbol::Declared(OPTION), inner), _) => Some(match value.as_atom() {
            Some("null") => Term::atom("none"),
            _ => Term::compound("some", [typed(types, value, &inner[0])]),
        }),
        (Sort::Applied(Symbol::Declared(LIST), inner), _) => value
            .as_list()
            .map(|items| Term::list(items.into_iter().map(|item| typed(types, item, &inner[0])))),
        (Sort::Applied(Symbol::Declared(id), parameters), _) => value.as_list().and_then(|items| {
            let keys = keys(&items)?;
            types.constructors(*id).filter(|(symbol, _)| symbol.arity > 0).find_map(
                |(symbol, fields)| {
                    let own = |field: &Field| Field {
                        sort: field.sort.substitute(parameters),
                        ..field.clone()
                    };
                    let fields: Vec<Field> = fields.iter().map(own).collect();
                    Some(Term::compound(
                        &symbol.name,
                        values(types, &fields, &items, Some(&keys)).ok()?,
                    ))
                },
            )
        }),
        _ => None,
    };
    converted.unwrap_or_else(|| value.clone())
}
