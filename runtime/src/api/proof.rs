//! Proof trees, and how they print.

use std::fmt::{self, Write};

use super::answer::json_string;
use super::query::require_library;
use super::{Answer, Error, Mismatch, Program, Results, Row, ToTerm};
use crate::syntax::dot_escaped;
use crate::term::{Atom, Term};

/// Deeper steps are indented no further, so that the text stays linear in the proof.
const MAX_INDENT: usize = 64;

/// Why an answer holds: a tree of steps for each goal of the query.
///
/// It displays as indented text, a step on each line.
#[derive(Clone, Debug)]
pub struct Proof {
    answer: Answer,
    steps: Vec<Step>,
}

/// One goal of a [`Proof`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Step {
    /// The goal, as the answer leaves it.
    pub goal: Term,
    /// Why it holds.
    pub reason: Reason,
    /// How many steps it stands under. Its premises are the steps one deeper that follow it.
    pub depth: usize,
    text: String,
}

/// Why the goal of a [`Step`] holds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reason {
    /// By the clause at this place.
    Clause {
        /// The name of the file or text.
        file: Atom,
        /// The line, from 1.
        line: usize,
    },
    /// By a clause that was added at run time, and was read from no text.
    Asserted,
    /// It is an assumption.
    Assumed,
    /// It is a negation, and its goal has no proof.
    Negation,
    /// A built-in or library predicate says so.
    Builtin,
    /// A table has joined the values of its two premises.
    Joined,
    /// It has no proof. Its premises show how far each clause gets, or prove a negated goal.
    Fails,
    /// It has no proof, as an earlier step shows.
    Repeated,
    /// It holds, and stands before the goal at which its clause stops.
    Holds,
    /// It is the head of a clause that gives no proof.
    Tried {
        /// What becomes of the clause.
        outcome: Outcome,
        /// The file and the line, unless the clause was asserted.
        place: Option<(Atom, usize)>,
    },
}

/// Why a clause does not prove a goal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// Its body fails. The premises go as far as it gets.
    Stops,
    /// Its head does not match.
    Unmatched,
    /// An earlier clause has cut it off.
    CutOff,
}

impl Program {
    /// The answers to a goal, each with its proof.
    ///
    /// The source must have `:- use_module(library(proof)).`
    pub fn prove(&self, goal: &str) -> Results<'_, Proof> {
        if let Err(missing) = require_library(self.store(), "proof") {
            return self.refusal(missing, proved);
        }
        let ask = |goal, [trees]: [Term; 1]| Term::compound("demo_prove", [goal, trees]);
        self.ask(goal, [TREES], ask, proved)
    }

    /// Why a goal fails: how far each clause gets. Before that comes a proof of each `never` that
    /// the facts break. There is no result if the goal holds and none is broken.
    ///
    /// The source must have `:- use_module(library(proof)).`
    pub fn why_not(&self, goal: &str) -> Results<'_, Proof> {
        if let Err(missing) = require_library(self.store(), "proof") {
            return self.refusal(missing, proved);
        }
        let ask = |goal, [trees]: [Term; 1]| Term::compound("demo_why_not", [goal, trees]);
        self.ask(goal, [TREES], ask, proved)
    }
}

/// The hidden variable of a query that holds its proof.
pub(super) const TREES: &str = "_$trees";

fn proved(row: &mut Row<'_, '_>) -> Result<Proof, Error> {
    Proof::within(super::query::answer(row)?)
}

impl Results<'_, Proof> {
    /// Gives the goal's variable `name` a value. A string is an atom, and is never parsed.
    pub fn bind(self, name: &str, value: impl ToTerm) -> Self {
        self.with_value(name, value)
    }
}

impl Proof {
    /// The proof that the answer's hidden variable holds.
    pub(super) fn within(answer: Answer) -> Result<Proof, Error> {
        let trees = answer.hidden(TREES)?;
        let mut names = answer.variable_names();
        let mut pending: Vec<_> = trees.list_parts().0.into_iter().rev().map(|t| (t, 0)).collect();
        let mut steps = Vec::new();
        while let Some((tree, depth)) = pending.pop() {
            let [goal, reason, premises] = tree.args() else {
                return Err(Mismatch::new("a proof", tree).into());
            };
            let reason = Reason::read(reason);
            let text = answer.text(goal, 999, &mut names);
            steps.push(Step { goal: goal.clone(), reason, depth, text });
            pending.extend(premises.list_parts().0.into_iter().rev().map(|t| (t, depth + 1)));
        }
        Ok(Proof { answer, steps })
    }

    /// The answer that is proved.
    pub fn answer(&self) -> &Answer {
        &self.answer
    }

    /// The steps, each before its premises.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// The trees as a JSON array. A step has `goal`, `by` and `premises`, and if it is by a clause,
    /// `file` and `line`.
    pub fn to_json(&self) -> String {
        let mut json = String::from("[");
        let mut open = 0;
        for Step { reason, depth, text, .. } in &self.steps {
            if open > *depth {
                json += &"]}".repeat(open - depth);
                json.push(',');
            }
            _ = write!(json, r#"{{"goal":{},"by":"{}","#, json_string(text), reason.kind());
            if let Reason::Clause { file, line } | Reason::Tried { place: Some((file, line)), .. } =
                reason
            {
                _ = write!(json, r#""file":{},"line":{line},"#, json_string(file));
            }
            json += r#""premises":["#;
            open = depth + 1;
        }
        json + &"]}".repeat(open) + "]"
    }

    /// The trees as a Graphviz graph, with the assumptions filled.
    pub fn to_dot(&self) -> String {
        let mut dot = String::from("digraph proof {\n  node [shape=box];\n");
        let mut path = Vec::new();
        for (number, Step { reason, depth, text, .. }) in self.steps.iter().enumerate() {
            let label = format!(r"{}\n{}", dot_escaped(text), dot_escaped(&reason.to_string()));
            let style =
                if *reason == Reason::Assumed { ", style=filled, fillcolor=gold" } else { "" };
            _ = writeln!(dot, "  n{number} [label=\"{label}\"{style}];");
            path.truncate(*depth);
            if let Some(parent) = path.last() {
                _ = writeln!(dot, "  n{parent} -> n{number};");
            }
            path.push(number);
        }
        dot + "}\n"
    }
}

impl Reason {
    fn read(term: &Term) -> Reason {
        let tried = |outcome, place| match Reason::read(place) {
            Reason::Clause { file, line } => Reason::Tried { outcome, place: Some((file, line)) },
            _ => Reason::Tried { outcome, place: None },
        };
        match term.functor() {
            Some(("clause", [Term::Atom(file), Term::Int(line)])) => {
                Reason::Clause { file: file.clone(), line: *line as usize }
            }
            Some(("asserted", [])) => Reason::Asserted,
            Some(("assumed", [])) => Reason::Assumed,
            Some(("negation", [])) => Reason::Negation,
            Some(("joined", [])) => Reason::Joined,
            Some(("fails", [])) => Reason::Fails,
            Some(("repeated", [])) => Reason::Repeated,
            Some(("holds", [])) => Reason::Holds,
            Some(("stops", [place])) => tried(Outcome::Stops, place),
            Some(("unmatched", [place])) => tried(Outcome::Unmatched, place),
            Some(("cut_off", [place])) => tried(Outcome::CutOff, place),
            _ => Reason::Builtin,
        }
    }

    fn kind(&self) -> &'static str {
        match self {
            Reason::Clause { .. } => "clause",
            Reason::Asserted => "asserted",
            Reason::Assumed => "assumed",
            Reason::Negation => "negation",
            Reason::Builtin => "builtin",
            Reason::Joined => "joined",
            Reason::Fails => "fails",
            Reason::Repeated => "fails as above",
            Reason::Holds => "holds",
            Reason::Tried { outcome: Outcome::Stops, .. } => "stops",
            Reason::Tried { outcome: Outcome::Unmatched, .. } => "does not match",
            Reason::Tried { outcome: Outcome::CutOff, .. } => "is cut off",
        }
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Reason::Clause { file, line } => write!(f, "{}:{line}", file.as_str()),
            Reason::Tried { place: Some((file, line)), .. } => {
                write!(f, "{}:{line} {}", file.as_str(), self.kind())
            }
            _ => f.write_str(self.kind()),
        }
    }
}

impl fmt::Display for Proof {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.steps.iter().try_for_each(|Step { reason, depth, text, .. }| {
            writeln!(f, "{}{text}  % {reason}", "  ".repeat((depth + 1).min(MAX_INDENT)))
        })
    }
}
