//! Where unfolding stopped and why, for `specialize --why` and `--dot`.

use std::fmt::Write;

use demolog_runtime::source::{Diagnostic, Hint, Place, Text};
use demolog_runtime::syntax::WriteOptions;
use demolog_runtime::term::{Atom, Indicator};
use indexmap::{IndexMap, IndexSet};

use super::Finisher;
use super::units::Unit;
use crate::specialize::code::{self, Scope};
use crate::specialize::control::policy::{Event, Policy, Reason};
use crate::specialize::program::selectors::Selector;
use crate::specialize::program::{ProcedureId, Program};
use crate::specialize::terms::{Functor, Id, Terms};
use crate::specialize::thresholds::{MOST_EVENTS, SHOWN_DEPTH};

/// A residual predicate, and the call that it stands for.
#[derive(Clone, Debug)]
pub struct Vertex {
    pub name: Indicator,
    pub goal: String,
    pub reason: &'static str,
    pub place: Place,
    pub callees: IndexSet<Indicator>,
}

/// Something that the specializer has to say about a predicate.
#[derive(Clone, Debug)]
pub struct Note {
    /// What happened.
    pub message: String,
    /// The predicate's first clause, if it is the user's.
    pub place: Option<Place>,
}

/// What the specializer did.
#[derive(Clone, Debug, Default)]
pub struct Report {
    /// Where a budget ran out. The program is still right, but less specialized.
    pub notes: Vec<Note>,
    /// How many goals were driven, over all passes.
    pub steps: u64,
    pub(super) generalizations: Vec<Note>,
    pub(super) vertices: Vec<Vertex>,
}

impl Report {
    /// The report on a program that is left as it is.
    pub(crate) fn unspecialized(message: String, steps: u64) -> Report {
        Report { notes: vec![Note { message, place: None }], steps, ..Report::default() }
    }

    /// A warning for each budget that ran out.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        self.notes.iter().map(|note| Diagnostic::warning(&note.message, note.place)).collect()
    }

    /// Prolog comments that tell where and why unfolding stopped.
    pub fn why(&self, texts: &[Text]) -> String {
        let mut text = String::new();
        let at = |place: Option<Place>| {
            let text = place
                .filter(|place| place.end > 0)
                .and_then(|place| Some((texts.get(place.file as usize)?, place)));
            text.map(|(text, place)| {
                format!("{}:{}: ", text.name, text.line_and_column(place.start as usize).0)
            })
            .unwrap_or_default()
        };
        for Vertex { name, goal, reason, place, .. } in &self.vertices {
            _ = writeln!(
                text,
                "% {}{name} is {goal}\n%     It stays a predicate because {reason}.",
                at(Some(*place))
            );
        }
        for Note { message, place } in self.generalizations.iter().chain(&self.notes) {
            _ = writeln!(text, "% {}{message}", at(*place));
        }
        text
    }

    /// The specialized goals and their calls, in Graphviz's DOT language.
    pub fn dot(&self) -> String {
        let quote = |text: String| format!("\"{}\"", demolog_runtime::syntax::dot_escaped(&text));
        let mut text =
            String::from("digraph specialized {\n    node [shape=box, fontname=monospace];\n");
        for Vertex { name, goal, callees, .. } in &self.vertices {
            let node = quote(name.to_string());
            _ = writeln!(text, "    {node} [label={}];", quote(format!("{name}\n{goal}")));
            for callee in callees {
                _ = writeln!(text, "    {node} -> {};", quote(callee.to_string()));
            }
        }
        text + "}\n"
    }
}

impl Finisher<'_> {
    pub fn show(&self, goal: Id) -> String {
        // Each further level would double the work on a program that is a tree.
        let goal = self.terms.export_top(goal, SHOWN_DEPTH);
        let names: Vec<Atom> = ('A'..='Z').map(|letter| letter.to_string().into()).collect();
        let options = WriteOptions {
            max_depth: SHOWN_DEPTH,
            names: &names,
            spacious: true,
            ..WriteOptions::writeq()
        };
        options.text(&goal, &self.program.source.syntax.operators)
    }

    /// A report of the generalizations, to which the rest is yet to be added.
    pub fn report(&self) -> Report {
        let events = &self.policy.events;
        let mut generalizations: Vec<Note> =
            events.iter().take(MOST_EVENTS).map(|event| self.explain(event)).collect();
        if events.len() > MOST_EVENTS {
            let message =
                format!("{} more generalizations are not shown.", events.len() - MOST_EVENTS);
            generalizations.push(Note { message, place: None });
        }
        Report { generalizations, ..Report::default() }
    }

    fn explain(&self, event: &Event) -> Note {
        let reason = match event.reason {
            Reason::Grows { to } => &format!("it leads to {} by the same steps", self.show(to)),
            Reason::Overlaps => "another call differs from it only in plain data",
            Reason::Unused => "the code made no use of the difference",
            Reason::Accumulates => "several versions differed only in that list",
            Reason::Varies => "that part varies in other calls of its predicate",
            Reason::DynamicControl => "the argument that it dispatches on is unknown",
            Reason::Facts => "one copy of the facts serves every call that is not inlined",
            Reason::Linked => "its closure runs in the library's general code",
            Reason::TooLarge => "its data is over budget",
            Reason::Environment => "its environment is over budget",
            Reason::Budget => "its predicate is over budget",
        };
        let (goal, general) = (self.show(event.goal), self.show(event.general));
        let message = format!("{goal} was generalized to {general}\n%     because {reason}.");
        note_on(self.program, event.procedure, message)
    }

    pub fn why_kept(&self, unit: &Unit) -> &'static str {
        let Some(version) =
            unit.version.map(|id| &self.versions[id]).filter(|_| unit.head.is_none())
        else {
            return if unit.head.is_some() {
                "it is an entry"
            } else {
                "it takes tags off a result"
            };
        };
        if self.program.procedures[version.procedure].hint == Some(Hint::Memo) {
            "a memo hint says so"
        } else if version.is_split {
            "it has a case for each value that can reach it"
        } else if version.is_recursive {
            "it is recursive"
        } else if code::selects_clauses(&unit.body) {
            "the choice of clause is left to run time"
        } else {
            "it is too large to copy"
        }
    }
}

/// A note on each predicate that was made monovariant, or on the goal that it was interpreting, and
/// on each that gave up its environment.
pub fn budget_notes(terms: &Terms, program: &Program, policy: &Policy) -> Vec<Note> {
    let mut notes = IndexMap::new();
    for (&family, resource) in &policy.monovariant {
        let procedure = policy.procedure_of(family);
        let own = &program.procedures[procedure];
        let texts = policy.functors_of(family).iter().zip(&own.selectors);
        let name = match texts
            .filter(|(_, selector)| **selector >= Selector::Inspected)
            .find_map(|(text, _)| *text)
        {
            Some(Functor::Named(symbol, arity)) => Indicator::new(terms.text(symbol), arity),
            _ => own.indicator.clone(),
        };
        let message =
            format!("the budget on {resource} ran out, so calls of {name} were generalized");
        notes.entry(name).or_insert_with(|| note_on(program, procedure, message));
    }
    for (&procedure, resource) in &policy.without_environment {
        let name = program.procedures[procedure].indicator.clone();
        let message = format!(
            "the budget on {resource} ran out, so the environment of {name} is left to run time"
        );
        notes.entry(name).or_insert_with(|| note_on(program, procedure, message));
    }
    notes.into_values().collect()
}

fn note_on(program: &Program, procedure: ProcedureId, message: String) -> Note {
    let procedure = &program.procedures[procedure];
    Note { message, place: (procedure.scope == Scope::User).then_some(procedure.place) }
}
