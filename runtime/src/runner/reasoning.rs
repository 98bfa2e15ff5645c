//! Prints proofs, explanations and learned programs.

use std::io::{self, Write};
use std::time::Duration;

use super::options::{Options, ProofFormat};
use super::{failure, print, print_all};
use crate::api::{Capture, Error, Learned, Learner, Program, Proof};
use crate::host::Console;

/// How long `learn` searches if no timeout is given.
const LEARNING_TIME: Duration = Duration::from_secs(60);

/// How many calls a note may cost.
const NOTE_STEPS: u64 = 1_000_000;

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
    if options.cheapest {
        explanations = explanations.cheapest();
    }
    if options.per_answer {
        explanations = explanations.per_answer();
    }
    if options.proof.is_some() {
        explanations = explanations.with_proofs();
    }
    let texts = explanations.map(|explanation| {
        let explanation = explanation?;
        let json = if options.json { explanation.to_json() } else { String::new() };
        Ok(with_proof(&explanation.to_string(), json, explanation.proof(), options))
    });
    let found = print_all(texts, options, out)?;

    let is_inconsistent =
        || program.is_inconsistent().max_steps(NOTE_STEPS).capture(&Capture::new()).holds();
    if !found && !options.why_not && is_inconsistent().unwrap_or(false) {
        remark("note: the given facts already break a `never`: --why-not shows which");
    }
    Ok(found)
}

pub(super) fn why_not(
    program: &Program,
    goal: &str,
    options: &Options,
    out: &Console,
) -> Result<(), Error> {
    let Some(trees) = program.why_not(goal).on_fresh_lines().first()? else { return Ok(()) };
    let text = match options.proof {
        Some(ProofFormat::Dot) => trees.to_dot(),
        _ if options.json => format!("{{\"why_not\":{}}}\n", trees.to_json()),
        _ => trees.to_string(),
    };
    print(out, &text)
}

pub(super) fn learn(program: &Program, options: &Options, out: &Console) -> Result<bool, Error> {
    let max_size = options.max_size.unwrap_or(Learner::DEFAULT_MAX_SIZE);
    let max_depth = options.max_depth.unwrap_or(Learner::DEFAULT_MAX_DEPTH);
    let timeout = options.limits.timeout.unwrap_or(LEARNING_TIME);
    let clauses = |size| format!("{size} clause{}", if size == 1 { "" } else { "s" });
    let (mut reached, mut depth_advice) = (None, String::new());
    let outcome = (program.learn().max_size(max_size).max_depth(max_depth).timeout(timeout))
        .on_progress(|size| {
            reached = Some(size);
            remark(&format!("% trying programs of {}", clauses(size)));
        })
        .on_depth_limit(|| {
            depth_advice = format!(
                "\nsome programs were given up at {max_depth} nested calls: if an example needs \
                 more, raise --max-depth"
            );
        })
        .run();

    if matches!(outcome, Ok(None))
        && let Some(obstacle) = program.obstacle_to_learning(NOTE_STEPS)
    {
        remark(&format!("no program fits: {obstacle}"));
        return Ok(false);
    }

    // Only a search with templates goes clause by clause.
    let means = if reached.is_some() { "templates or background predicates" } else { "modes" };
    let flag = match outcome {
        Ok(Some(learned)) => return print_learned(&learned, out).map(|()| true),
        Ok(None) => {
            let limits =
                if reached.is_some() { "--max-size" } else { "--max-size, max_body or max_vars" };
            remark(&format!(
                "no program of at most {} fits: raise {limits}, or add {means}{depth_advice}",
                clauses(max_size)
            ));
            return Ok(false);
        }
        Err(Error::Deadline) => "--timeout",
        Err(Error::StepLimit) => "--max-steps",
        Err(error) => return Err(error),
    };
    let among = |size| format!(" among programs of {}, and no smaller one fits", clauses(size));
    let advice = (program.obstacle_to_learning(NOTE_STEPS))
        .unwrap_or_else(|| format!("raise {flag}, or give fewer {means}{depth_advice}"));
    let among = reached.map(among).unwrap_or_default();
    Err(failure(format!("learning reached its limit{among}: {advice}")))
}

fn print_learned(learned: &Learned, out: &Console) -> Result<(), Error> {
    for example in learned.misfits() {
        remark(&format!("% it goes against {example}"));
    }
    if learned.may_loop() {
        remark("% it may loop on other goals, and none that ends was found");
    }
    print(out, &learned.to_string())
}

/// With standard error closed the work can still go on.
fn remark(line: &str) {
    _ = writeln!(io::stderr(), "{line}");
}
