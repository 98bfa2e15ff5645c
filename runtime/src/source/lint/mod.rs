//! What is doubtful in one clause, whether it is compiled or arrives at run time.

mod advice;

pub use advice::{advice, nearest};
use rustc_hash::FxHashSet;

use super::{Callee, Clause, Closure, Diagnostic, Place, Source, Text, closures};
use crate::syntax::{Dialect, Lexer, Token};
use crate::term::{Indicator, Term};

/// The predicates that a body calls, also through the library's meta-predicates.
pub fn calls(source: &Source, body: &Term) -> Vec<Indicator> {
    let mut called = Vec::new();
    let mut goals = vec![Closure { term: body, extra: 0 }];
    while let Some(Closure { term, extra }) = goals.pop() {
        if let Some((":", [module, inner])) = term.functor() {
            // What the loader has left in a module is either there, or is not known to be missing.
            let is_there = |(module, mut called): (&str, Indicator)| {
                called.arity += extra;
                let is_defined = |flat: &Indicator| source.predicates.contains_key(flat);
                !matches!(
                    source.namespaces.callee(module, &called, source.syntax.dialect, &is_defined),
                    Callee::Other
                )
            };
            if !module.as_atom().zip(inner.indicator()).is_none_or(is_there) {
                goals.push(Closure { term: inner, extra });
            }
            continue;
        }
        let Some(mut predicate) = term.indicator() else { continue };
        predicate.arity += extra;
        if !source.predicates.contains_key(&predicate) {
            goals.extend(closures(term, extra).into_iter().rev());
        }
        called.push(predicate);
    }
    called
}

/// The tokens of a clause, each with its place.
pub fn tokens(place: Place, texts: &[Text]) -> impl Iterator<Item = (Token<'_>, Place)> {
    // The wider dialect reads every text that has been read.
    let mut lexer =
        Lexer::new(&texts[place.file as usize].content[place.range()]).in_dialect(Dialect::Swi);
    let start = place.start as usize;
    let spanned = std::iter::from_fn(move || {
        lexer.token().ok().filter(|spanned| spanned.token != Token::End)
    });
    spanned.map(move |spanned| {
        (
            spanned.token,
            Place::new(place.file, start + spanned.range.start..start + spanned.range.end),
        )
    })
}

/// Where a clause's body first names `predicate`.
pub fn call_site(clause: &Clause, predicate: &Indicator, texts: &[Text]) -> Place {
    let body = tokens(clause.place, texts)
        .skip_while(|(token, _)| !matches!(token, Token::Name(":-" | "-->")));
    let mut named = body.filter(|(token, _)| token.name() == Some(&predicate.name));
    named.next().map_or(clause.place, |(_, place)| place)
}

/// A warning for each variable that occurs once.
pub fn singletons(clause: &Clause, texts: &[Text]) -> Vec<Diagnostic> {
    let mut counts = vec![0usize; clause.names.len()];
    for variable in clause.head.occurrences().chain(clause.body.occurrences()) {
        counts.get_mut(variable as usize).into_iter().for_each(|count| *count += 1);
    }
    let lone = clause
        .names
        .iter()
        .zip(counts)
        .filter(|(name, count)| *count == 1 && !name.starts_with('_'));
    let mut lone: FxHashSet<&str> = lone.map(|(name, _)| name.as_str()).collect();
    if lone.is_empty() || clause.head.functor().is_some_and(|(name, _)| name.starts_with("$test")) {
        return Vec::new();
    }
    let warnings = tokens(clause.place, texts).filter_map(|(token, place)| {
        let Token::Variable(name) = token else { return None };
        let warning = || Diagnostic::warning(format!("singleton variable {name}"), place);
        lone.remove(name).then(|| warning().with_help(format!("if that is meant, write _{name}")))
    });
    warnings.collect()
}

/// The warning for clauses that no goal can reach, as after a slip in their name.
pub fn stray(predicate: &Indicator, place: Option<Place>, near: Option<Indicator>) -> Diagnostic {
    let declare = || format!("if it is meant, declare `:- dynamic({predicate}).`");
    let help = near.map_or_else(declare, |near| format!("did you mean {near}?"));
    Diagnostic::warning(format!("nothing declares or calls {predicate}"), place).with_help(help)
}
