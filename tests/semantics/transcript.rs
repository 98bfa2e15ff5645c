//! What a query does, as text. Compiled batches include this file too.

use demolog::{Capture, Error, Program};

pub fn transcript(program: &Program, query: &str, collect_eagerly: bool) -> String {
    let output = Capture::new();
    let answers = program.query(query).capture(&output).on_fresh_lines().max_memory(64 << 20);
    let answers = if collect_eagerly { answers.collecting_eagerly() } else { answers };
    let mut text = String::new();
    let mut ending = "false";
    for answer in answers.take(20) {
        text += &output.take();
        text += &match answer {
            Ok(answer) => format!("{answer}\n"),
            Err(Error::Exception(exception)) => match exception.term().functor() {
                Some(("error", [formal, _])) => format!("error: {formal}\n"),
                _ => format!("thrown: {}\n", exception.term()),
            },
            Err(other) => format!("stopped: {other}\n"),
        };
        ending = "";
    }
    text + &output.take() + ending
}
