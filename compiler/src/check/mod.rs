//! What is wrong or doubtful in a source as a whole, once each clause has been read.

mod arithmetic;
mod asserted;
mod dialect;
mod recursion;
pub(crate) mod strays;

use demolog_runtime::builtins;
use demolog_runtime::builtins::is_system;
use demolog_runtime::machine::MAX_ARITY;
use demolog_runtime::source::library;
use demolog_runtime::source::lint::{advice, call_site, calls, singletons, tokens};
use demolog_runtime::source::{Clause, Diagnostic, Entry, Loaded, Parameter, Source};
use demolog_runtime::syntax::quote_atom;
use demolog_runtime::term::Indicator;
use rustc_hash::FxHashSet;

/// Only so many undefined predicates are compared with every name.
const MAX_SUGGESTIONS: usize = 100;

/// Errors in entries and arities, and warnings of singleton variables, undefined predicates and
/// functions, endless recursions and the wrong dialect. Also gives the undefined predicates.
pub(crate) fn check(loaded: &Loaded) -> (Vec<Diagnostic>, FxHashSet<Indicator>) {
    let Loaded { source, texts, .. } = loaded;
    let mut found = Vec::new();
    let mut undefined = FxHashSet::default();
    // A clause that could not be read would make its predicate look undefined.
    let is_whole = !loaded.has_errors();
    let asserted = asserted::made_by_asserting(source);
    for entry in source.entries.iter().filter(|_| is_whole) {
        let predicate = entry.indicator();
        if let Some(path) = crate::api::unusable_type(entry) {
            found.push(Diagnostic::error(
                format!("{} is not the path of a Rust type", quote_atom(path)),
                entry.place,
            ));
        }
        found.extend(mistaken_modes(entry));
        if !is_defined(source, &predicate) {
            let error =
                Diagnostic::error(format!("the entry {predicate} is not defined"), entry.place);
            found.push(Diagnostic { help: suggestion(source, &predicate), ..error });
        }
    }
    let own =
        source.predicates.iter().filter(|(predicate, _)| !predicate.name.starts_with("$module"));
    let clauses = own.flat_map(|(_, predicate)| &predicate.clauses);
    // Large sources are mostly such facts, which have nothing to check.
    let is_data = |clause: &Clause| {
        clause.names.is_empty()
            && clause.body.as_atom() == Some("true")
            && clause.head.args().len() <= MAX_ARITY
    };
    for clause in clauses.filter(|clause| !is_data(clause) && !clause.is_from_library(texts)) {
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
            if !is_defined(source, &predicate)
                && undefined.insert(predicate.clone())
                && !asserted.contains(&predicate)
            {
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
        if !is_defined(source, &predicate)
            && undefined.insert(predicate.clone())
            && !asserted.contains(&predicate)
        {
            let warning = Diagnostic::warning(
                format!("a directive calls the undefined predicate {predicate}"),
                None,
            );
            found.push(Diagnostic { help: suggestion(source, &predicate), ..warning });
        }
    }
    found.extend(recursion::check(loaded));
    found.extend(dialect::check(loaded));
    found.extend(crate::api::unusable_mappings(source));
    if source.contract.is_strict {
        found.extend(strays::check(loaded));
    }
    (found, undefined)
}

/// Other systems' modes, such as `?(term)`, are static data in an entry.
fn mistaken_modes(entry: &Entry) -> impl Iterator<Item = Diagnostic> {
    entry.parameters.iter().filter_map(|parameter| {
        let Parameter::Pattern(pattern) = parameter else { return None };
        let (mode @ ("?" | "@" | "++" | "--"), [type_]) = pattern.functor()? else { return None };
        let is_type = matches!(
            type_.functor()?,
            ("atom" | "int" | "float" | "term", []) | ("list" | "rust", [_])
        );
        is_type.then(|| {
            let message =
                format!("`{mode}` is not a mode, so this entry takes only that very term");
            Diagnostic::warning(message, entry.place)
                .with_help("write `+Type` for an input, `-Type` for a result, or `_` for anything")
        })
    })
}

fn is_defined(source: &Source, predicate: &Indicator) -> bool {
    source.predicates.contains_key(predicate)
        || is_system(&predicate.name, predicate.arity)
        || source.namespaces.is_from_library(predicate, source.syntax.dialect, &|_| false)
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
