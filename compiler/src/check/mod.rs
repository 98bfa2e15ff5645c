//! What is wrong or doubtful in a source as a whole, once each clause has been read.

mod arithmetic;
mod dialect;
mod recursion;

use demolog_runtime::builtins;
use demolog_runtime::builtins::is_system;
use demolog_runtime::machine::MAX_ARITY;
use demolog_runtime::source::library;
use demolog_runtime::source::{
    Callee, Clause, Closure, Diagnostic, Loaded, Place, Source, Text, advice, closures,
};
use demolog_runtime::syntax::{Dialect, Lexer, Token, quote_atom};
use demolog_runtime::term::{Indicator, Term};
use rustc_hash::FxHashSet;

/// Only so many undefined predicates are compared with every name.
const MAX_SUGGESTIONS: usize = 100;

/// Errors in entries and arities, and warnings of singleton variables, undefined predicates and
/// functions, endless recursions and the wrong dialect.
pub(crate) fn check(loaded: &Loaded) -> Vec<Diagnostic> {
    let Loaded { source, texts, .. } = loaded;
    let mut found = Vec::new();
    let mut undefined = FxHashSet::default();
    // A clause that could not be read would make its predicate look undefined.
    let is_whole = !loaded.has_errors();
    for entry in source.entries.iter().filter(|_| is_whole) {
        let predicate = entry.indicator();
        if let Some(path) = crate::api::unusable_type(entry) {
            found.push(Diagnostic::error(
                format!("{} is not the path of a Rust type", quote_atom(path)),
                entry.place,
            ));
        }
        if !is_defined(source, &predicate) {
            let error =
                Diagnostic::error(format!("the entry {predicate} is not defined"), entry.place);
            found.push(Diagnostic { help: suggestion(source, &predicate), ..error });
        }
    }
    let own =
        source.predicates.iter().filter(|(predicate, _)| !predicate.name.starts_with("$module"));
    let clauses = own.flat_map(|(_, predicate)| &predicate.clauses);
    for clause in clauses.filter(|clause| !clause.is_from_library(texts)) {
        let called = calls(source, &clause.body);
        if clause.head.args().len() > MAX_ARITY || called.iter().any(|goal| goal.arity > MAX_ARITY)
        {
            found.push(Diagnostic::error(
                format!("a predicate may have at most {MAX_ARITY} arguments"),
                clause.place,
            ));
        }
        found.extend(singletons(clause, texts));
        found.extend(arithmetic::unknown_functions(source, clause).iter().map(|function| {
            Diagnostic::warning(
                format!("unknown arithmetic function {function}"),
                call_site(clause, function, texts),
            )
        }));
        for predicate in called.into_iter().filter(|_| is_whole) {
            if !is_defined(source, &predicate) && undefined.insert(predicate.clone()) {
                let place = call_site(clause, &predicate, texts);
                let help = (undefined.len() <= MAX_SUGGESTIONS)
                    .then(|| suggestion(source, &predicate))
                    .flatten();
                let declare = || {
                    format!("if its clauses come at run time, declare `:- dynamic({predicate}).`")
                };
                let warning =
                    Diagnostic::warning(format!("undefined predicate {predicate}"), place);
                found.push(warning.with_help(help.unwrap_or_else(declare)));
            }
        }
    }
    for predicate in source.startup.iter().flat_map(|goal| calls(source, goal)).filter(|_| is_whole)
    {
        if !is_defined(source, &predicate) && undefined.insert(predicate.clone()) {
            let warning = Diagnostic::warning(
                format!("a directive calls the undefined predicate {predicate}"),
                None,
            );
            found.push(Diagnostic { help: suggestion(source, &predicate), ..warning });
        }
    }
    found.extend(recursion::check(loaded));
    found.extend(dialect::check(loaded));
    found
}

fn is_defined(source: &Source, predicate: &Indicator) -> bool {
    source.predicates.contains_key(predicate)
        || is_system(&predicate.name, predicate.arity)
        || source.namespaces.is_from_library(predicate, source.syntax.dialect, &|_| false)
}

/// The predicates that a body calls, also through the library's meta-predicates.
fn calls(source: &Source, body: &Term) -> Vec<Indicator> {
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

/// Where a missing predicate is, or one that may have been meant.
fn suggestion(source: &Source, missing: &Indicator) -> Option<String> {
    let native = builtins::all().map(|builtin| Indicator::new(builtin.name, builtin.arity));
    let defined = source
        .predicates
        .keys()
        .chain(library::standard().predicates.keys())
        .cloned()
        .chain(native);
    advice(missing, defined)
}

/// The tokens of a clause, each with its place.
fn tokens(place: Place, texts: &[Text]) -> impl Iterator<Item = (Token<'_>, Place)> {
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
fn call_site(clause: &Clause, predicate: &Indicator, texts: &[Text]) -> Place {
    let body = tokens(clause.place, texts)
        .skip_while(|(token, _)| !matches!(token, Token::Name(":-" | "-->")));
    let mut named = body.filter(|(token, _)| token.name() == Some(&predicate.name));
    named.next().map_or(clause.place, |(_, place)| place)
}

fn singletons(clause: &Clause, texts: &[Text]) -> Vec<Diagnostic> {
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
