//! Entry declarations.

use super::clause::excerpt;
use super::types::Types;
use super::{Entry, Parameter, Place, Type};
use crate::term::{Atom, Term};

/// How deep `list(list(...))` may nest.
const MAX_LIST_NESTING: usize = 16;

/// The entry that `goal` declares. Its quotes are already expanded.
pub(super) fn entry(
    goal: &Term,
    names: &[Atom],
    place: Place,
    mut types: Option<&mut Types>,
) -> Result<Entry, String> {
    if let Some(("/", [Term::Atom(name), Term::Int(arity @ 0..=1024)])) = goal.functor() {
        let predicate = crate::term::Indicator::new(name, *arity as usize);
        return Ok(Entry { place, ..Entry::general(&predicate) });
    }
    let Some(predicate) = goal.indicator() else {
        return Err(format!("an entry is a goal, not `{}`", excerpt(goal, names)));
    };
    let mut parse = |written| match (parse_type(written, names, 0), &mut types) {
        (Err(_), Some(types)) => types.entry_type(written, names, place),
        (parsed, _) => parsed,
    };
    let parameters = goal.args().iter().map(|argument| match argument.functor() {
        Some(("+", [written])) => parse(written).map(Parameter::Input),
        Some(("-", [written])) => parse(written).map(Parameter::Result),
        _ => Ok(Parameter::Pattern(argument.clone())),
    });
    Ok(Entry { name: predicate.name, parameters: parameters.collect::<Result<_, _>>()?, place })
}

fn parse_type(written: &Term, names: &[Atom], depth: usize) -> Result<Type, String> {
    Ok(match (written, written.functor()) {
        (_, Some(("atom", []))) => Type::Atom,
        (_, Some(("int", []))) => Type::Int,
        (_, Some(("float", []))) => Type::Float,
        (_, Some(("term", []))) => Type::Term,
        (_, Some(("list", [item]))) if depth < MAX_LIST_NESTING => {
            Type::List(Box::new(parse_type(item, names, depth + 1)?))
        }
        (_, Some(("rust", [Term::Atom(path)]))) => Type::Rust(path.clone()),
        (Term::Var(number), _) => match &names[*number as usize] {
            name if name.starts_with('_') => Type::Term,
            name => Type::Rust(name.clone()),
        },
        _ => {
            return Err(format!(
                "`{}` is not a type: use atom, int, float, term, list(T) or a Rust type's name",
                excerpt(written, names)
            ));
        }
    })
}
