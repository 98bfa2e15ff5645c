//! What is missing for a goal to hold.

use std::fmt;

use super::answer::json_term;
use super::proof::TREES;
use super::query::require_library;
use super::{Answer, Error, FromTerm, Program, Proof, Results, Row, ToTerm};
use crate::syntax::{Specifier, Syntax};
use crate::term::Term;

// The hidden variables of the query.
const MAX_SIZE: &str = "_$max";
const WANTS_PROOF: &str = "_$wants";
const CHEAPEST: &str = "_$cheapest";
const PER_ANSWER: &str = "_$per_answer";
const SEARCH: &str = "_$search";
const SET: &str = "_$set";
const COST: &str = "_$cost";

/// Arithmetic on an unknown is shown in the notation of `library(clpfd)`, imported or not.
const CONSTRAINT_OPERATORS: [(u16, &[&str]); 2] =
    [(700, &["in", "#=", r"#\=", "#<", "#>", "#=<", "#>="]), (450, &[".."])];

/// A subset-minimal set of assumptions under which a goal holds.
///
/// It displays as the command line prints it: `[empty(sump),flat(battery)]`.
#[derive(Clone, Debug)]
pub struct Explanation {
    answer: Answer,
    /// The program's own, without the operators of constraints.
    syntax: Syntax,
    assumptions: Vec<Term>,
    cost: Option<Term>,
    shows_answer: bool,
    proof: Option<Proof>,
}

impl Program {
    /// The minimal explanations of a goal, each once, smallest first.
    ///
    /// The source must declare something abducible, or have `:- use_module(library(abduction)).`
    pub fn explain(&self, goal: &str) -> Results<'_, Explanation> {
        if let Err(missing) = require_library(self.store(), "abduction") {
            return self.refusal(missing, explanation);
        }
        let ask = |goal: Term, hidden: [Term; 8]| {
            let [max, cheapest, per_answer, search, wants, set, cost, trees] = hidden;
            let options = Term::compound("options", [max, cheapest, per_answer, search]);
            let find = Term::compound("$explain", [goal.clone(), options, set.clone(), cost]);
            let prove = Term::compound("$prove_explained", [set, goal, trees]);
            let skip = Term::compound("->", [Term::compound("var", [wants]), Term::atom("true")]);
            Term::compound(",", [find, Term::compound(";", [skip, prove])])
        };
        let hidden = [MAX_SIZE, CHEAPEST, PER_ANSWER, SEARCH, WANTS_PROOF, SET, COST, TREES];
        self.ask(goal, hidden, ask, explanation)
    }

    /// Whether the facts break a `never` as they stand.
    #[cfg(feature = "runner")]
    pub(crate) fn is_inconsistent(&self) -> Results<'_, ()> {
        self.solve(&Term::atom("$is_inconsistent"))
    }
}

fn explanation(row: &mut Row<'_, '_>) -> Result<Explanation, Error> {
    let mut answer = super::query::answer(row)?;
    let assumptions = answer.hidden(SET)?.list_parts().0.into_iter().cloned().collect();
    let cost = Some(answer.hidden(COST)?.clone()).filter(Term::is_ground);
    let shows_answer = answer.hidden(PER_ANSWER)?.is_ground();
    let has_proof = answer.hidden(WANTS_PROOF)?.is_ground();
    let proof = has_proof.then(|| Proof::within(answer.clone())).transpose()?;

    let syntax = answer.syntax.clone();
    if !answer.constraints.is_empty() {
        for (priority, names) in CONSTRAINT_OPERATORS {
            for &name in names {
                // A name that is a postfix operator stays one.
                _ = answer.syntax.operators.define(priority, Specifier::Xfx, name.into());
            }
        }
    }
    Ok(Explanation { answer, syntax, assumptions, cost, shows_answer, proof })
}

impl Results<'_, Explanation> {
    /// Gives the goal's variable `name` a value. A string is an atom, and is never parsed.
    pub fn bind(self, name: &str, value: impl ToTerm) -> Self {
        self.with_value(name, value)
    }

    /// Looks for no explanation with more assumptions than this.
    pub fn max_size(self, assumptions: usize) -> Self {
        self.with_value(MAX_SIZE, Term::Int(assumptions.try_into().unwrap_or(i64::MAX)))
    }

    /// Gives the explanations in order of [`cost`](Explanation::cost), and then of size.
    pub fn cheapest(self) -> Self {
        self.with_value(CHEAPEST, Term::atom("true"))
    }

    /// Gives the minimal sets for each binding of the goal's variables, which is in
    /// [`answer`](Explanation::answer).
    pub fn per_answer(self) -> Self {
        self.with_value(PER_ANSWER, Term::atom("true"))
    }

    /// Prefers the search `proofs` or `grounding`, so that tests can compare them.
    #[doc(hidden)]
    pub fn preferring(self, search: &'static str) -> Self {
        self.with_value(SEARCH, Term::atom(search))
    }

    /// Gives each explanation a [`proof`](Explanation::proof).
    ///
    /// The source must have `:- use_module(library(proof)).`
    pub fn with_proofs(mut self) -> Self {
        match require_library(self.machine().client.store, "proof") {
            Ok(()) => self.with_value(WANTS_PROOF, Term::atom("true")),
            Err(missing) => {
                self.stage = super::results::Stage::Refused(Box::new(missing));
                self
            }
        }
    }
}

impl Explanation {
    /// The assumptions, in standard order. A variable stands for a value that is not known, and
    /// `retract(Fact)` for a fact that must go.
    pub fn assumptions(&self) -> &[Term] {
        &self.assumptions
    }

    /// The assumptions, as any type that converts from a term.
    pub fn get<T: FromTerm>(&self) -> Result<Vec<T>, Error> {
        self.assumptions.iter().map(|assumption| Ok(T::from_term(assumption)?)).collect()
    }

    /// The sum of the assumptions' costs, if [`cheapest`](Results::cheapest) asked for that.
    pub fn cost(&self) -> Option<u64> {
        self.cost.as_ref().map(|cost| u64::from_term(cost).unwrap_or(u64::MAX))
    }

    /// The values of the goal's variables, and the constraints on what is not known.
    pub fn answer(&self) -> &Answer {
        &self.answer
    }

    /// How the goal follows, if [`with_proofs`](Results::with_proofs) asked for that.
    pub fn proof(&self) -> Option<&Proof> {
        self.proof.as_ref()
    }

    /// One JSON object, with the members `assumptions`, `answer` and, if asked for, `cost` and `proof`.
    pub fn to_json(&self) -> String {
        let set = json_term(&Term::list(self.assumptions.clone()), &self.answer.variable_names());
        let proof = self.proof.as_ref().map(|proof| format!(r#","proof":{}"#, proof.to_json()));
        let answer = self.answer.to_json();
        let cost = self.cost.as_ref().map(|cost| format!(r#","cost":{cost}"#)).unwrap_or_default();
        format!(r#"{{"assumptions":{set},"answer":{answer}{cost}{}}}"#, proof.unwrap_or_default())
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut names = self.answer.variable_names();
        let plain = Answer { syntax: self.syntax.clone(), ..self.answer.clone() };
        if self.shows_answer {
            let bindings = plain.binding_texts(&mut names);
            if !bindings.is_empty() {
                write!(f, "{}: ", bindings.join(", "))?;
            }
        }

        f.write_str(&plain.text(&Term::list(self.assumptions.clone()), 999, &mut names))?;
        for goal in self.answer.constraints() {
            write!(f, ", {}", self.answer.text(goal, 999, &mut names))?;
        }
        self.cost.iter().try_for_each(|cost| write!(f, "  % cost {cost}"))
    }
}
