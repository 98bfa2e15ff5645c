//! Why a query or a change to a program did not succeed.

use std::fmt;

use crate::interpreter::Caller;
use crate::machine::Abort;
use crate::source::{Diagnostic, Text};
use crate::syntax::{Operators, WriteOptions};
use crate::term::{Indicator, Term};

/// Why a query or a change to a program did not succeed. A query ends with its first error.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Error {
    /// Prolog text was faulty, or its file could not be read.
    Source(SourceError),
    /// The program raised an exception and did not catch it.
    Exception(Exception),
    /// A value was not of the type that an entry or the caller asked for.
    Mismatch(Mismatch),
    /// A value and a term could not be converted through serde, for this reason.
    Conversion(String),
    /// The program cannot be changed or asked in that way, for this reason.
    Refused(String),
    /// This directive of a loaded text failed. The text's clauses have been added.
    DirectiveFailed(Term),
    /// A result is a cyclic term, which no [`Term`] can hold.
    CyclicResult,
    /// The query has no variable of this name.
    NoSuchVariable(String),
    /// The query made as many calls as its limit allows.
    StepLimit,
    /// The query needed more memory than its limit allows.
    MemoryLimit,
    /// The query ran out of time.
    Deadline,
    /// The query's [`Cancel`](super::Cancel) was triggered.
    Cancelled,
    /// The program called `halt` with this status. Whether to exit is the host's decision.
    Halted(i32),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Source(error) => error.fmt(f),
            Error::Exception(exception) => exception.fmt(f),
            Error::Mismatch(mismatch) => mismatch.fmt(f),
            Error::Refused(why) | Error::Conversion(why) => f.write_str(why),
            Error::DirectiveFailed(goal) => write!(f, "the directive {} failed", brief(goal)),
            Error::CyclicResult => f.write_str("the answer holds a cyclic term"),
            Error::NoSuchVariable(name) => write!(f, "the query has no variable {name}"),
            Error::StepLimit => {
                f.write_str("the query reached its step limit: resource_error(steps)")
            }
            Error::MemoryLimit => {
                f.write_str("the query reached its memory limit: resource_error(memory)")
            }
            Error::Deadline => {
                f.write_str("the query reached its time limit: resource_error(timeout)")
            }
            Error::Cancelled => f.write_str("the query was cancelled"),
            Error::Halted(status) => write!(f, "the program halted with status {status}"),
        }
    }
}

impl std::error::Error for Error {}

impl From<Mismatch> for Error {
    fn from(mismatch: Mismatch) -> Error {
        Error::Mismatch(mismatch)
    }
}

impl Error {
    pub(crate) fn in_texts(fault: Diagnostic, texts: Vec<Text>) -> Error {
        Error::Source(SourceError { diagnostics: vec![fault], texts })
    }

    pub(super) fn no_clock() -> Error {
        Error::Refused("this target has no clock for a timeout: limit the steps instead".into())
    }

    pub(crate) fn aborted(abort: Abort, called: Option<Indicator>, callers: Vec<Caller>) -> Error {
        match abort {
            Abort::Exception(term) => Error::Exception(Exception { term, called, callers }),
            Abort::Steps => Error::StepLimit,
            Abort::Memory => Error::MemoryLimit,
            Abort::Deadline => Error::Deadline,
            Abort::Cancelled => Error::Cancelled,
            Abort::Halt(status) => Error::Halted(status),
        }
    }
}

/// The faults in some Prolog text. It displays as one `file:line:column: message` for each.
#[derive(Clone)]
pub struct SourceError {
    #[doc(hidden)]
    pub diagnostics: Vec<Diagnostic>,
    #[doc(hidden)]
    pub texts: Vec<Text>,
}

impl fmt::Display for SourceError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let errors = self.diagnostics.iter().filter(|diagnostic| diagnostic.is_error());
        f.write_str(&errors.map(|error| error.summary(&self.texts)).collect::<Vec<_>>().join("\n"))
    }
}

impl fmt::Debug for SourceError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for SourceError {}

/// An uncaught Prolog exception.
#[derive(Clone, Debug, PartialEq)]
pub struct Exception {
    term: Term,
    called: Option<Indicator>,
    callers: Vec<Caller>,
}

impl Exception {
    /// What was thrown.
    pub fn term(&self) -> &Term {
        &self.term
    }

    /// The predicate that the exception names as its source, or else the one that the query called.
    pub fn predicate(&self) -> Option<Indicator> {
        self.raiser().or_else(|| self.called.clone())
    }

    /// The interpreted clause that raised it, and then those that waited for that one. Compiled
    /// clauses, and those that had made their last call, are not among them.
    pub fn callers(&self) -> &[Caller] {
        &self.callers
    }

    /// The predicate that does not exist, if that is the error.
    pub(crate) fn missing_predicate(&self) -> Option<Indicator> {
        let ("existence_error", [kind, _]) = self.term.args().first()?.functor()? else {
            return None;
        };
        self.raiser().filter(|_| kind.as_atom() == Some("procedure"))
    }

    /// The words in `error(_, context(Name/Arity, Message))`.
    fn message(&self) -> Option<&str> {
        self.raiser()?;
        let ("context", [_, message]) = self.term.args()[1].functor()? else { return None };
        message.as_atom().filter(|words| *words != "[]")
    }

    fn raiser(&self) -> Option<Indicator> {
        let Some(("error", [_, context])) = self.term.functor() else { return None };
        let culprit = match context.functor() {
            Some(("context", [culprit, _])) => culprit,
            _ => context,
        };
        let culprit = if let Some((":", [_, inner])) = culprit.functor() { inner } else { culprit };
        match culprit.functor() {
            Some(("/", [Term::Atom(name), Term::Int(arity @ 0..)])) => {
                Some(Indicator::new(name, *arity as usize))
            }
            _ => None,
        }
    }
}

/// As much of a term as suits a message.
pub(crate) fn brief(term: &Term) -> String {
    WriteOptions { max_depth: 12, ..WriteOptions::writeq() }.text(term, &Operators::default())
}

/// An ISO error in words.
fn gloss(formal: &Term) -> Option<String> {
    let words =
        |term: &Term| term.as_atom().map_or_else(|| brief(term), |text| text.replace('_', " "));
    Some(match formal.functor()? {
        ("instantiation_error", []) => "arguments are not sufficiently instantiated".to_owned(),
        ("domain_error", [domain, _]) if matches!(domain.functor(), Some(("entry", [_]))) => {
            "the call is outside the entries that the program was compiled for".to_owned()
        }
        ("not_stratified", [goal]) => format!(
            "the program is not stratified: {} depends on itself through a negation, a cut or an aggregate",
            brief(goal)
        ),
        ("type_error", [kind, goal]) if kind.as_atom() == Some("free_of_attvar") => {
            format!("an answer to {} has constraints, which a table cannot hold", brief(goal))
        }
        ("type_error" | "domain_error", [expected, found]) => {
            format!("expected {}, found {}", words(expected), brief(found))
        }
        ("existence_error", [kind, goal]) if kind.as_atom() == Some("matching_rule") => {
            format!("no rule matches {}", brief(goal))
        }
        ("existence_error", [kind, culprit]) => {
            format!("unknown {} {}", words(kind), brief(culprit))
        }
        ("permission_error", [action, kind, culprit]) => {
            format!("no permission to {} {} {}", words(action), words(kind), brief(culprit))
        }
        ("resource_error", [search]) if search.as_atom() == Some("closing_search") => {
            "it gave up at its bound, and a closing may exist".to_owned()
        }
        ("evaluation_error", [cause]) => format!("arithmetic failed, {}", words(cause)),
        ("representation_error", [limit]) if limit.as_atom() == Some("acyclic_term") => {
            "the term is cyclic".to_owned()
        }
        _ => return None,
    })
}

impl fmt::Display for Exception {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (description, shown) = match self.term.functor() {
            Some(("error", [formal, context]))
                if self.raiser().is_some() || matches!(context, Term::Var(_)) =>
            {
                (gloss(formal), formal)
            }
            Some(("error", [formal, _])) => (gloss(formal), &self.term),
            _ => (None, &self.term),
        };
        let description = self.message().map(str::to_owned).or(description);
        write!(f, "uncaught exception {}", brief(shown))?;
        let raiser = self.raiser();
        if let Some(raiser) = raiser.as_ref().filter(|_| self.missing_predicate().is_none()) {
            write!(f, " from {raiser}")?;
        }
        if let Some(called) = self.called.as_ref().filter(|_| self.called != raiser) {
            write!(f, " in {called}")?;
        }
        description.map_or(Ok(()), |description| write!(f, ": {description}"))
    }
}

impl std::error::Error for Exception {}

/// A term that is not of the type that was asked for.
#[derive(Clone, Debug, PartialEq)]
pub struct Mismatch {
    expected: &'static str,
    found: Term,
}

impl Mismatch {
    /// Says that `found` is no value of the type named `expected`.
    pub fn new(expected: &'static str, found: &Term) -> Mismatch {
        Mismatch { expected, found: found.clone() }
    }

    /// The name of the type that was asked for.
    pub fn expected(&self) -> &str {
        self.expected
    }

    /// The term that is not of that type.
    pub fn found(&self) -> &Term {
        &self.found
    }
}

impl fmt::Display for Mismatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.found {
            Term::Var(_) => write!(f, "expected {}, found an unbound variable", self.expected),
            _ => write!(f, "expected {}, found {}", self.expected, brief(&self.found)),
        }
    }
}

impl std::error::Error for Mismatch {}
