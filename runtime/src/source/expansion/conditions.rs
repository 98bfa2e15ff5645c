//! `:- if`, `:- elif`, `:- else` and `:- endif`.

use crate::source::directive::Outcome;
use crate::source::namespace::qualify;
use crate::source::{Diagnostic, Loader, Place};
use crate::term::Term;

/// An `if` whose `endif` has not come.
pub(super) struct Condition {
    branch: Branch,
    place: Place,
}

#[derive(Clone, Copy, PartialEq)]
enum Branch {
    Taken,
    /// None has been taken yet.
    Refused,
    /// An earlier one was taken, or the whole condition is in text that is skipped.
    Passed,
}

impl Loader<'_> {
    /// Whether the text here is left out.
    pub(in crate::source) fn is_skipping(&self) -> bool {
        self.expansion.conditions.last().is_some_and(|condition| condition.branch != Branch::Taken)
    }

    /// Carries out a sentence, if it is one of these directives.
    pub(in crate::source) fn condition(
        &mut self,
        sentence: &Term,
        place: Place,
    ) -> Option<Outcome> {
        let (":-", [directive]) = sentence.functor()? else { return None };
        let (name, goal) = match directive.functor()? {
            (name @ ("if" | "elif"), [goal]) => (name, Some(goal)),
            (name @ ("else" | "endif"), []) => (name, None),
            _ => return None,
        };

        let is_open = if name == "if" {
            !self.is_skipping()
        } else {
            let own =
                self.expansion.conditions.pop_if(|condition| condition.place.file == place.file);
            let Some(own) = own else {
                return Some(Err(format!("this `{name}` has no `:- if` above it")));
            };
            own.branch == Branch::Refused
        };
        if name != "endif" {
            let branch = match goal {
                _ if !is_open => Branch::Passed,
                Some(goal) if !self.holds(goal, place) => Branch::Refused,
                _ => Branch::Taken,
            };
            self.expansion.conditions.push(Condition { branch, place });
        }
        Some(Ok(()))
    }

    /// As in SWI-Prolog, a condition that raises an error is false.
    fn holds(&mut self, goal: &Term, place: Place) -> bool {
        let answer = self.evaluate(&qualify(&self.scopes.module, goal), place);
        let answer = answer.inspect_err(|fault| {
            self.report(
                Diagnostic::warning(format!("this condition counts as false: {fault}"), place)
                    .urgent(),
            );
        });
        matches!(answer, Ok(Some(_)))
    }

    /// Reports the conditions that a text has left open.
    pub(in crate::source) fn close_conditions(&mut self, file: u32) {
        while let Some(open) =
            self.expansion.conditions.pop_if(|condition| condition.place.file == file)
        {
            self.report(Diagnostic::error("this condition has no `:- endif.`", open.place));
        }
    }
}
