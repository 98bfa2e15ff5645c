//! The declarations of a learning task, in the forms that `library(induction)` reads.

use super::{head_of, most_general};
use crate::source::clause::excerpt;
use crate::source::directive::{definable, indicators};
use crate::term::{Atom, Term};

/// A clause has room for no more variables or goals than this.
const LARGEST_LIMIT: i64 = 100;

/// `setting(Name, Count)`
pub(super) fn setting(name: &str, count: &Term, names: &[Atom]) -> Result<Term, String> {
    let (least, most) = if name == "noise" { (0, 1_000_000) } else { (1, LARGEST_LIMIT) };
    match *count {
        Term::Int(value) if (least..=most).contains(&value) => {
            Ok(Term::compound("setting", [Term::atom(name.to_owned()), count.clone()]))
        }
        _ => Err(format!(
            "{name} takes a whole number from {least} to {most}, not `{}`",
            excerpt(count, names)
        )),
    }
}

/// `functional(Goal, Result)`, which `Name/Arity` gives with the last argument as the result.
pub(super) fn functional(written: &[Term], names: &[Atom]) -> Result<Term, String> {
    let (goal, result) = match (written, written.get(1)) {
        (_, Some(result)) => (written[0].clone(), result.clone()),
        (_, None) => match &indicators(written, names)?[..] {
            [predicate] if predicate.arity > 0 => {
                (most_general(predicate), Term::Var(predicate.arity as u32 - 1))
            }
            _ => return Err("functional/1 takes one predicate, which has a last argument".into()),
        },
    };
    head_of(&goal, names)?;
    let is_in_goal = |part: &Term| goal.subterms().any(|own| own == part);
    let mut variables = result.subterms().filter(|part| matches!(part, Term::Var(_)));
    if result.is_ground() || !variables.all(is_in_goal) {
        return Err("the result of a function must be made of its goal's variables".into());
    }
    Ok(Term::compound("functional", [goal.clone(), result.clone()]))
}

/// `Kind(Goal, Inputs, Outputs, Constants)`, where each list has `Variable-Type`.
pub(super) fn mode(kind: &str, written: &Term, names: &[Atom]) -> Result<Term, String> {
    let predicate = head_of(written, names)?;
    if kind == "modeh" {
        definable(predicate)?;
    }
    if !written.is_ground() {
        return Err("a mode has no variables: write `+type`, `-type` or `?(type)`".into());
    }

    let mut parts = [Vec::new(), Vec::new(), Vec::new()];
    let goal = written.rewrite(|part| {
        let (marker, [own_type]) = part.functor()? else { return None };
        let list = ["+", "-", "?"].iter().position(|known| *known == marker)?;
        let variable = Term::Var(parts.iter().map(Vec::len).sum::<usize>() as u32);
        parts[list].push(Term::compound("-", [variable.clone(), own_type.clone()]));
        Some(variable)
    });
    head_of(&goal, names)?;
    let [inputs, outputs, constants] = parts.map(Term::list);
    Ok(Term::compound(kind.to_owned(), [goal, inputs, outputs, constants]))
}

/// `template(Unknowns, Head, Body)`, in the form that `library(induction)` describes.
pub(super) fn template(written: &Term, names: &[Atom]) -> Result<Term, String> {
    let rule = match written.functor() {
        Some(("\\", [quoted])) => quoted,
        _ => written,
    };
    let (mut goals, mut rest) = match rule.functor() {
        Some((":-", [head, body])) => (vec![head], Some(body)),
        _ => (vec![rule], None),
    };
    while let Some(body) = rest.take() {
        match body.functor() {
            Some((",", [first, more])) => {
                goals.push(first);
                rest = Some(more);
            }
            Some(("true", [])) => {}
            _ => goals.push(body),
        }
    }
    let mut unknowns = Vec::new();
    let literals = goals.into_iter().map(|goal| literal(goal, names, &mut unknowns));
    let mut literals = literals.collect::<Result<Vec<_>, _>>()?;
    let head = literals.remove(0);
    if let Some(("goal", [given])) = head.functor() {
        definable(head_of(given, names)?)?;
    }
    Ok(Term::compound("template", [Term::list(unknowns), head, Term::list(literals)]))
}

fn literal(goal: &Term, names: &[Atom], unknowns: &mut Vec<Term>) -> Result<Term, String> {
    let (symbol, terms) = match goal.functor() {
        Some(("?", [symbol @ (Term::Var(_) | Term::Atom(_)), arguments @ ..])) => {
            unknowns.push(symbol.clone());
            (Some(symbol), arguments)
        }
        Some(("?", _)) | None => {
            return Err(format!(
                "`{}` cannot be a goal of a template: write `?(Symbol, Arguments...)` or a goal",
                excerpt(goal, names)
            ));
        }
        Some(_) => (None, std::slice::from_ref(goal)),
    };
    let mut parts = terms.iter().flat_map(Term::subterms);
    if parts.any(|part| matches!(part.functor(), Some(("?", [_, _, ..])))) {
        return Err(
            "in a template, only the head and the goals of the body have unknown symbols".into()
        );
    }
    let terms = terms.iter().map(|term| {
        term.rewrite(|part| match part.functor() {
            Some(("?", [constant])) => {
                unknowns.push(constant.clone());
                Some(constant.clone())
            }
            _ => None,
        })
    });
    Ok(match symbol {
        Some(symbol) => {
            let arity = Term::Int(terms.len() as i64);
            Term::compound("lit", [symbol.clone(), arity, Term::list(terms)])
        }
        None => Term::compound("goal", terms),
    })
}
