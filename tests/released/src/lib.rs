//! A user's crate, written against demolog 0.1.0.
#![cfg(test)]
#![forbid(unsafe_code)]

mod errors;
mod forms;
mod reasoning;
mod terms;

fn all<T>(results: demolog::Results<'_, T>) -> Vec<T> {
    results.collect::<Result<_, _>>().unwrap()
}

fn term(text: &str) -> demolog::Term {
    text.parse().unwrap()
}
