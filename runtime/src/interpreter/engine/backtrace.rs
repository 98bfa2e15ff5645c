//! Which of the program's clauses were running when an exception was raised.

use std::fmt;
use std::sync::Arc;

use super::Engine;
use crate::database::RuleId;
use crate::machine::Label;
use crate::source::{Clause, Text};
use crate::term::{Atom, Indicator};

/// How many frames are looked at. A deep recursion says nothing more.
const MOST_FRAMES: usize = 16;

/// A clause that was running when an exception was raised. It displays as `p/1 at file:line`.
#[derive(Clone)]
pub struct Caller {
    predicate: Indicator,
    file: Atom,
    text: Arc<String>,
    offset: usize,
}

impl Caller {
    /// Where a clause stands, unless it is a library's.
    pub(crate) fn of(clause: &Clause, texts: &[Text]) -> Option<Caller> {
        let text = texts.get(clause.place.file as usize).filter(|text| !text.is_library())?;
        let (predicate, file) = (clause.head.indicator()?, Atom::new(&text.name));
        Some(Caller {
            predicate,
            file,
            text: text.content.clone(),
            offset: clause.place.start as usize,
        })
    }

    /// The clause's predicate. One that is private to a module is `'Module:Name'`.
    pub fn predicate(&self) -> &Indicator {
        &self.predicate
    }

    /// The name of its file.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The line on which it starts, counting from 1.
    pub fn line(&self) -> usize {
        self.text.get(..self.offset).unwrap_or("").matches('\n').count() + 1
    }
}

impl PartialEq for Caller {
    fn eq(&self, other: &Caller) -> bool {
        (&self.predicate, &self.file, self.offset) == (&other.predicate, &other.file, other.offset)
    }
}

impl fmt::Display for Caller {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = self.predicate.name.trim_start_matches(crate::source::tabling::WORKER_PREFIX);
        write!(f, "{name}/{} at {}:{}", self.predicate.arity, self.file, self.line())
    }
}

impl fmt::Debug for Caller {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Engine<'_> {
    /// Notes the rules that are running, unless the exception is one that no catcher has matched.
    pub(super) fn note_backtrace(&mut self) {
        if std::mem::take(&mut self.local().search.is_passing_on) {
            return;
        }
        let mut rules = std::mem::take(&mut self.local().search.backtrace);
        let frames = self
            .stack
            .frames_above(0)
            .take(MOST_FRAMES)
            .filter(|frame| frame.then == Label::CONTINUE_RULE);
        rules.clear();
        rules.push(self.client.last_rule);
        rules.extend(frames.filter_map(|frame| Some(frame.saved?.first()?.address() as RuleId)));
        self.local().search.backtrace = rules;
    }

    /// The interpreted clauses that were running at the last exception, the innermost first. A
    /// clause that had made its last call is not among the callers.
    pub(crate) fn callers(&self) -> Vec<Caller> {
        let rules = self.client.local.iter().flat_map(|local| &local.search.backtrace);
        let mut callers: Vec<Caller> =
            rules.filter_map(|&rule| self.client.store.caller(rule)).cloned().collect();
        callers.dedup();
        callers
    }
}
