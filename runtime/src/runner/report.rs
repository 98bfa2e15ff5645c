//! Diagnostics on standard error, with their source lines.

use std::io::{self, IsTerminal, Write};

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use anstyle_query::{no_color, term_supports_color};

use crate::api::{Error, Program};
use crate::source::lint::advice;
use crate::source::{Diagnostic, Text};

/// A diagnostic with its file, line, column and source line.
pub fn render(diagnostic: &Diagnostic, texts: &[Text], in_colour: bool) -> String {
    let level = if diagnostic.is_error() { Level::ERROR } else { Level::WARNING };
    let mut group = Group::with_title(level.primary_title(&diagnostic.message));
    if let Some(place) = diagnostic.place {
        let text = &texts[place.file as usize];
        // The first line at fault is enough, and keeps the cost apart from the file's size.
        let start = place.start as usize;
        let line_start = text.content[..start].rfind('\n').map_or(0, |newline| newline + 1);
        let line = text.content[line_start..].lines().next().unwrap_or("");
        let within = |offset: usize| (offset - line_start).min(line.len());
        let snippet =
            Snippet::source(line).path(&text.name).line_start(text.line_and_column(start).0);
        group =
            group.element(snippet.annotation(
                AnnotationKind::Primary.span(within(start)..within(place.end as usize)),
            ));
    }
    for help in diagnostic.help.iter().flat_map(|help| help.lines()) {
        group = group.element(Level::HELP.message(help));
    }
    if in_colour { Renderer::styled() } else { Renderer::plain() }.render(&[group])
}

/// Prints one diagnostic.
pub fn report(diagnostic: &Diagnostic, texts: &[Text]) {
    let in_colour = io::stderr().is_terminal() && term_supports_color() && !no_color();
    let gap = if diagnostic.place.is_some() { "\n" } else { "" };
    // With standard error closed there is nowhere left to complain.
    _ = writeln!(io::stderr(), "{}{gap}", render(diagnostic, texts, in_colour));
}

/// Prints diagnostics in order.
pub fn report_diagnostics(diagnostics: &[Diagnostic], texts: &[Text]) {
    diagnostics.iter().for_each(|diagnostic| report(diagnostic, texts));
}

/// Prints the one kind of warning that a run does not leave out: its text may have been misread.
pub fn report_encoding(texts: &[Text]) {
    for (file, text) in (0..).zip(texts) {
        text.encoding_warnings(file).for_each(|warning| report(&warning, texts));
    }
}

/// Prints an error of a query or a tail.
pub fn report_error(error: &Error) {
    let plain = Diagnostic::error(error.to_string(), None);
    match error {
        Error::Source(faults) => report_diagnostics(&faults.diagnostics, &faults.texts),
        Error::MemoryLimit => {
            report(&plain.with_help("unless a recursion is endless, raise --max-memory"), &[])
        }
        _ => report(&plain, &[]),
    }
}

/// As [`report_error`], with what the program can add about an exception.
pub fn report_fault(error: &Error, program: &Program) {
    if matches!(error, Error::Exception(_)) {
        report(&explained(error, program), &[])
    } else {
        report_error(error)
    }
}

/// An error, with the clauses that were running and what may have been meant, a line each.
pub(super) fn explained(error: &Error, program: &Program) -> Diagnostic {
    let mut diagnostic = Diagnostic::error(error.to_string(), None);
    let Error::Exception(exception) = error else { return diagnostic };
    let defined = program.store().predicates().map(|(predicate, _)| predicate);
    let advice = exception.missing_predicate().and_then(|missing| advice(&missing, defined));

    let words = ["raised in"].into_iter().chain(std::iter::repeat("called from"));
    let callers = words.zip(exception.callers()).map(|(words, caller)| format!("{words} {caller}"));
    let lines: Vec<String> = callers.chain(advice).collect();
    diagnostic.help = (!lines.is_empty()).then(|| lines.join("\n"));
    diagnostic
}
