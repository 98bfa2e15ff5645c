//! What is missing for a goal to hold.

use std::fmt;

use super::answer::json_term;
use super::proof::TREES;
use super::query::require_library;
use super::{Answer, Error, FromTerm, Program, Proof, Results, Row, ToTerm};
use crate::term::Term;

// The hidden variables of the query.
const MAX_SIZE: &str = "_$max";
const WANTS_PROOF: &str = "_$wants";
const SET: &str = "_$set";

/// A subset-minimal set of assumptions under which a goal holds.
///
/// It displays as the command line prints it: `[empty(sump),flat(battery)]`.
#[derive(Clone, Debug)]
pub struct Explanation {
    answer: Answer,
    assumptions: Vec<Term>,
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
        let ask = |goal: Term, [max, wants, set, trees]: [Term; 4]| {
            let world = Term::compound("$assuming", [set.clone()]);
            let prove = Term::compound("$prove_in", [world, goal.clone(), trees]);
            let skip = Term::compound("->", [Term::compound("var", [wants]), Term::atom("true")]);
            let proof = Term::compound(";", [skip, prove]);
            Term::compound(",", [Term::compound("demo_explain", [goal, max, set]), proof])
        };
        self.ask(goal, [MAX_SIZE, WANTS_PROOF, SET, TREES], ask, explanation)
    }
}

fn explanation(row: &mut Row<'_, '_>) -> Result<Explanation, Error> {
    let answer = super::query::answer(row)?;
    let assumptions = answer.hidden(SET)?.list_parts().0.into_iter().cloned().collect();
    let has_proof = answer.hidden(WANTS_PROOF)?.is_ground();
    let proof = has_proof.then(|| Proof::within(answer.clone())).transpose()?;
    Ok(Explanation { answer, assumptions, proof })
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
    /// The assumptions, in standard order. A variable stands for a value that is not known.
    pub fn assumptions(&self) -> &[Term] {
        &self.assumptions
    }

    /// The assumptions, as any type that converts from a term.
    pub fn get<T: FromTerm>(&self) -> Result<Vec<T>, Error> {
        self.assumptions.iter().map(|assumption| Ok(T::from_term(assumption)?)).collect()
    }

    /// The values of the goal's variables, and the constraints on what is not known.
    pub fn answer(&self) -> &Answer {
        &self.answer
    }

    /// How the goal follows, if [`with_proofs`](Results::with_proofs) asked for that.
    pub fn proof(&self) -> Option<&Proof> {
        self.proof.as_ref()
    }

    /// One JSON object, with the members `assumptions`, `answer` and, if there is one, `proof`.
    pub fn to_json(&self) -> String {
        let set = json_term(&Term::list(self.assumptions.clone()), &self.answer.variable_names());
        let proof = self.proof.as_ref().map(|proof| format!(r#","proof":{}"#, proof.to_json()));
        let answer = self.answer.to_json();
        format!(r#"{{"assumptions":{set},"answer":{answer}{}}}"#, proof.unwrap_or_default())
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut names = self.answer.variable_names();
        f.write_str(&self.answer.text(&Term::list(self.assumptions.clone()), 999, &mut names))?;
        let mut constraints = self.answer.constraints().iter();
        constraints.try_for_each(|goal| write!(f, ", {}", self.answer.text(goal, 999, &mut names)))
    }
}
