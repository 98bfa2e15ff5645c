//! Signs that a program in the default dialect was written for SWI-Prolog's, and would silently do
//! something else here.

use demolog_runtime::source::{
    Clause, Diagnostic, Loaded, Place, Source, TRY_SWI, autoload, written_directive,
};
use demolog_runtime::syntax::{DoubleQuotes, Token};
use demolog_runtime::term::{Indicator, Term};

use super::{calls, is_defined, tokens};

/// The built-ins that give a string there, and an atom here.
const MAKE_STRINGS: [&str; 12] = [
    "string_concat",
    "split_string",
    "sub_string",
    "string_codes",
    "string_chars",
    "string_upper",
    "string_lower",
    "number_string",
    "atom_string",
    "term_string",
    "text_to_string",
    "string_to_atom",
];
/// Those that take a string there for a text, and here for a list of numbers.
const MISTAKE_CODES: [&str; 13] = [
    "write",
    "writeln",
    "print",
    "writeq",
    "string",
    "atom_length",
    "atom_concat",
    "atomic_list_concat",
    "sub_atom",
    "upcase_atom",
    "downcase_atom",
    "atom_number",
    "term_to_atom",
];
/// The others that take either for a text.
const TAKE_ANY_TEXT: [&str; 8] = [
    "format",
    "string_length",
    "atom_codes",
    "atom_chars",
    "number_codes",
    "name",
    "phrase",
    "open",
];

/// A warning for the first sign, if there is any.
pub(super) fn check(loaded: &Loaded) -> Option<Diagnostic> {
    let Loaded { source, texts, .. } = loaded;
    if source.syntax.is_swi() || loaded.names_its_dialect || loaded.has_errors() {
        return None;
    }
    let own = source.predicates.iter().filter(|(name, _)| !name.name.starts_with('$'));
    let clauses = own.flat_map(|(_, predicate)| &predicate.clauses);
    let rules: Vec<&Clause> = clauses
        .filter(|clause| clause.body.as_atom() != Some("true") && !clause.is_from_library(texts))
        .collect();

    let is_system = |called: &Indicator| !source.predicates.contains_key(called);
    let makes_strings = rules
        .iter()
        .flat_map(|rule| calls(source, &rule.body))
        .any(|called| MAKE_STRINGS.contains(&&*called.name) && is_system(&called));
    let in_rule = |rule: &&Clause| {
        Some((
            misread_text(rule, loaded, makes_strings).or_else(|| changed_goal(rule, source))?,
            Some(rule.place),
        ))
    };
    let (sign, place) =
        rules.iter().find_map(in_rule).or_else(|| hook(source)).or_else(|| directive(loaded))?;
    Some(
        Diagnostic::warning(format!("this program seems to expect SWI-Prolog: {sign}"), place)
            .with_help(TRY_SWI)
            .urgent(),
    )
}

/// Double-quoted text that is used as a string.
fn misread_text(rule: &Clause, loaded: &Loaded, makes_strings: bool) -> Option<String> {
    let written = &loaded.texts[rule.place.file as usize].content;
    if loaded.source.syntax.double_quotes != DoubleQuotes::Codes
        || !written[rule.place.range()].contains('"')
    {
        return None;
    }
    // The name before each bracket that is open, and what the last template in sight has.
    let (mut open, mut name, mut has_codes_directive, mut is_grammar) =
        (Vec::new(), String::new(), false, false);
    for (token, _) in tokens(rule.place, &loaded.texts) {
        match &token {
            Token::Punctuation('(') => open.push(name.clone()),
            Token::Punctuation(bracket @ ('[' | '{')) => open.push(bracket.to_string()),
            Token::Punctuation(')' | ']' | '}') => _ = open.pop(),
            Token::Name("-->") => is_grammar = true,
            Token::Quoted(text) | Token::DoubleQuoted(text)
                if open.last().is_some_and(|last| last == "format") =>
            {
                has_codes_directive |= text.contains("~s");
            }
            Token::DoubleQuoted(_) => {
                let inner = open
                    .iter()
                    .rev()
                    .find(|name| !["[", ""].contains(&name.as_str()))
                    .map_or("", String::as_str);
                let is_text = inner == "format" && has_codes_directive
                    || inner != "format"
                        && (TAKE_ANY_TEXT.contains(&inner) || MAKE_STRINGS.contains(&inner));
                if MISTAKE_CODES.contains(&inner)
                    || !is_text && (inner == "format" || makes_strings && !is_grammar)
                {
                    return Some(
                        "double-quoted text is a list of codes here, and a string there".to_owned(),
                    );
                }
            }
            _ => {}
        }
        name = token
            .name()
            .filter(|name| name.starts_with(char::is_alphabetic))
            .unwrap_or("")
            .to_owned();
    }
    None
}

/// A goal that only exists there, or that does something else.
fn changed_goal(rule: &Clause, source: &Source) -> Option<String> {
    let is_missing =
        |called: &Indicator| !is_defined(source, called) && autoload::exporting(called).is_some();
    if let Some(called) = calls(source, &rule.body).into_iter().find(is_missing) {
        return Some(format!("it calls {called} without importing it"));
    }

    let mut seen = rule.head.variables();
    let mut parts = rule.body.subterms();
    parts.find_map(|part| {
        let is_seen = |variable: &u32| seen.contains(variable);
        let sign = match part.functor() {
            Some(("arg", [Term::Var(position), _, _])) if !is_seen(position) => {
                "arg/3 enumerates arguments only there"
            }
            Some(("char_type" | "code_type", [_, class])) if class.as_atom() == Some("alpha") => {
                "`alpha` takes in digits and `_` here, and only letters there"
            }
            Some(("is", [_, value]))
                if value.subterms().any(|part| {
                    matches!(
                        part.functor(),
                        Some(("random", [_]) | ("random_float" | "cputime", []))
                    )
                }) =>
            {
                "random numbers and clocks are arithmetic functions only there"
            }
            Some((">>", [parameters, _]))
                if parameters.as_list().is_some()
                    && parameters.variables().iter().any(is_seen)
                    && source.texts.iter().any(|text| text.content.contains("library(yall)")) =>
            {
                "a lambda's parameter is its own there, and may be bound by its clause here"
            }
            _ => "",
        };
        seen.extend(if let Term::Var(variable) = part { Some(*variable) } else { None });
        (!sign.is_empty()).then(|| sign.to_owned())
    })
}

fn hook(source: &Source) -> Option<(String, Option<Place>)> {
    source.predicates.iter().find_map(|(predicate, own)| {
        let first = own.clauses.first()?;
        let is_hook = match (predicate.name.rsplit(':').next()?, predicate.arity) {
            ("term_expansion" | "goal_expansion", 2) | ("message_hook", 3) => true,
            ("message", 3) => source.texts[first.place.file as usize].content[first.place.range()]
                .starts_with("prolog:"),
            _ => false,
        };
        is_hook.then(|| (format!("nothing calls {predicate} here"), Some(first.place)))
    })
}

/// A directive that counts on running while the text is read, or on a flag that only exists there.
fn directive(loaded: &Loaded) -> Option<(String, Option<Place>)> {
    let Loaded { source, texts, .. } = loaded;
    if source.syntax.double_quotes == DoubleQuotes::String {
        return Some(("its string predicates give atoms here".to_owned(), None));
    }
    source.startup.iter().find_map(|directive| {
        let (goal, Some((file, line))) = written_directive(directive) else { return None };
        let is_below = |clause: &Clause| {
            let text = &texts[clause.place.file as usize];
            text.name == file && text.line_and_column(clause.place.start as usize).0 > line as usize
        };
        let is_initialization = || {
            let text = texts.iter().find(|text| text.name == file);
            text.and_then(|text| text.content.lines().nth(line as usize - 1))
                .is_none_or(|line| line.contains("initialization"))
        };
        let names = |name: &str| {
            goal.subterms().any(|part| part.functor().is_some_and(|(own, _)| own == name))
        };

        let sign = goal.subterms().find_map(|part| match part.functor()? {
            ("set_prolog_flag", [flag, _])
                if !matches!(flag.as_atom(), Some("double_quotes" | "occurs_check")) =>
            {
                Some(format!("it sets the flag {flag}"))
            }
            ("open", [_, _, _, _]) if names("alias") && !names("close") => {
                Some("a stream closes with its directive here".to_owned())
            }
            ("assert" | "asserta" | "assertz" | "retract" | "retractall", [changed]) => {
                let predicate = changed.indicator()?;
                let last = source.predicates.get(&predicate)?.clauses.last()?;
                (is_below(last) && !is_initialization()).then(|| {
                    format!("it runs here after the clauses of {predicate} below it are read")
                })
            }
            _ => None,
        })?;
        Some((format!("{file}:{line}: {sign}"), None))
    })
}
