//! Prints proofs, explanations and learned programs.

use std::io::{self, Write};
use std::time::Duration;

use super::options::{Options, ProofFormat};
use super::{failure, print, print_all};
use crate::api::{Error, Learner, Program, Proof};
use crate::host::Console;

/// How long `learn` searches if no timeout is given.
const LEARNING_TIME: Duration = Duration::from_secs(60);

/// What to print for an answer whose line is `line` and whose JSON object is `json`.
fn with_proof(line: &str, json: String, proof: Option<&Proof>, options: &Options) -> String {
    match (proof, options.proof) {
        (Some(proof), Some(ProofFormat::Dot)) => format!("// {line}\n{}", proof.to_dot()),
        _ if options.json => json + "\n",
        (Some(proof), _) => format!("{line}\n{proof}"),
        (None, _) => format!("{line}\n"),
    }
}

pub(super) fn prove(
    program: &Program,
    goal: &str,
    options: &Options,
    out: &Console,
) -> Result<bool, Error> {
    let proofs = program.prove(goal).on_fresh_lines();
    let texts = if options.fair { proofs.fair() } else { proofs }.map(|proof| {
        let proof = proof?;
        let json =
            format!(r#"{{"answer":{},"proof":{}}}"#, proof.answer().to_json(), proof.to_json());
        Ok(with_proof(&proof.answer().to_string(), json, Some(&proof), options))
    });
    print_all(texts, options, out)
}

pub(super) fn explain(
    program: &Program,
    goal: &str,
    options: &Options,
    out: &Console,
) -> Result<bool, Error> {
    let mut explanations = program.explain(goal).on_fresh_lines();
    if let Some(size) = options.max_size {
        explanations = explanations.max_size(size);
    }
    if options.proof.is_some() {
        explanations = explanations.with_proofs();
    }
    let texts = explanations.map(|explanation| {
        let explanation = explanation?;
        let json = if options.json { explanation.to_json() } else { String::new() };
        Ok(with_proof(&explanation.to_string(), json, explanation.proof(), options))
    });
    print_all(texts, options, out)
}

pub(super) fn learn(program: &Program, options: &Options, out: &Console) -> Result<bool, Error> {
    let max_size = options.max_size.unwrap_or(Learner::DEFAULT_MAX_SIZE);
    let timeout = options.limits.timeout.unwrap_or(LEARNING_TIME);
    let clauses = |size| format!("{size} clause{}", if size == 1 { "" } else { "s" });
    let mut reached = 0;
    // With standard error closed the search can still go on.
    let outcome = (program.learn().max_size(max_size).timeout(timeout))
        .on_progress(|size| {
            reached = size;
            _ = writeln!(io::stderr(), "% trying programs of {}", clauses(size));
        })
        .run();
    let flag = match outcome {
        Ok(Some(learned)) => return print(out, &learned.to_string()).map(|()| true),
        Ok(None) => {
            let advice = "raise --max-size, or add templates or background predicates";
            _ = writeln!(
                io::stderr(),
                "no program of at most {} fits: {advice}",
                clauses(max_size)
            );
            return Ok(false);
        }
        Err(Error::Deadline) => "--timeout",
        Err(Error::StepLimit) => "--max-steps",
        Err(error) => return Err(error),
    };
    Err(failure(format!(
        "learning reached its limit among programs of {}, and no smaller one fits: raise {flag}, \
         or give fewer templates or background predicates",
        clauses(reached)
    )))
}
