//! What a query does, as text. Compiled batches include this file too.

use demolog::{Capture, Error, Program};

/// A query that takes more calls on the interpreter is left out.
pub const STEPS: u64 = 20_000;
const MOST_ANSWERS: usize = 30;

/// The transcript on an engine under test, which may count more calls than the interpreter.
pub fn transcript(program: &Program, query: &str, eager: bool) -> String {
    within(program, query, 100 * STEPS, eager).unwrap_or_else(|| "(a limit)".to_owned())
}

/// The output, the answers and the exception of a query, in order, unless it reaches a limit.
/// With `eager`, the collector runs every few calls, and plain functions give up as often.
pub fn within(program: &Program, query: &str, steps: u64, eager: bool) -> Option<String> {
    let output = Capture::new();
    let answers = program.query(query).capture(&output).max_steps(steps).max_memory(16 << 20);
    let mut lines = Vec::new();
    for answer in if eager { answers.collecting_eagerly() } else { answers }.take(MOST_ANSWERS) {
        lines.push(match answer {
            Ok(answer) => format!("{}{answer}", output.take()),
            Err(Error::Exception(exception)) => {
                format!("{}throws {}", output.take(), exception.term())
            }
            Err(Error::Source(error)) => panic!("{query} is faulty: {error:?}"),
            Err(_) => return None,
        });
    }
    lines.extend(Some(output.take()).filter(|rest| !rest.is_empty()));
    Some(lines.join("\n")).filter(|text| !text.contains("resource_error") && text.len() < 100_000)
}
