//! Errors and warnings about a source.

use super::{Place, Text};

/// Whether a diagnostic stops the program from running.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// It does.
    Error,
    /// It does not.
    Warning,
}

/// Something wrong or doubtful in a source.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    /// How bad it is.
    pub severity: Severity,
    /// What is wrong.
    pub message: String,
    /// Where, unless it is in no text.
    pub place: Option<Place>,
    /// What to do about it.
    pub help: Option<String>,
    /// Whether a run shows it too, since the program may not mean what was read.
    pub is_urgent: bool,
}

impl Diagnostic {
    /// An error.
    pub fn error(message: impl Into<String>, place: impl Into<Option<Place>>) -> Diagnostic {
        let (message, place) = (message.into(), place.into());
        Diagnostic { severity: Severity::Error, message, place, help: None, is_urgent: false }
    }

    /// A warning.
    pub fn warning(message: impl Into<String>, place: impl Into<Option<Place>>) -> Diagnostic {
        Diagnostic { severity: Severity::Warning, ..Diagnostic::error(message, place) }
    }

    /// The same, with advice.
    pub fn with_help(self, help: impl Into<String>) -> Diagnostic {
        Diagnostic { help: Some(help.into()), ..self }
    }

    /// The same, to be shown by a run too.
    pub fn urgent(self) -> Diagnostic {
        Diagnostic { is_urgent: true, ..self }
    }

    /// Whether this stops the program from running.
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// The diagnostic on one line: `file:line:column: message`.
    pub fn summary(&self, texts: &[Text]) -> String {
        let mut line = String::new();
        if let Some(place) = self.place {
            let text = &texts[place.file as usize];
            let (row, column) = text.line_and_column(place.start as usize);
            line = format!("{}:{row}:{column}: ", text.name);
        }
        line += &self.message;
        if let Some(help) = &self.help {
            line += &format!(" ({help})");
        }
        line
    }
}
