//! Limits, errors and output.

use std::time::{Duration, Instant};

use demolog::{Cancel, Capture, Error, Indicator, Limits, Program};

use crate::term;

fn error_of(program: &Program, goal: &str) -> Error {
    program.query(goal).first().unwrap_err()
}

#[test]
fn limits_have_four_fields() {
    // With no `..`, so that a new field does not compile.
    let Limits { steps, memory, timeout, native_stack } = Limits::default();
    assert_eq!((steps, memory, timeout, native_stack), (None, 1 << 30, None, 48 << 10));

    let mut program = Program::new();
    program.set_limits(Limits { steps: Some(1000), memory, timeout, native_stack });
    assert!(matches!(error_of(&program, "repeat, fail"), Error::StepLimit));
}

#[test]
fn each_limit_has_its_error() {
    let mut program = Program::new();
    program.load("grow(List) :- grow([x|List]), List = [_|_].").unwrap();
    let endless = || program.query("repeat, fail");
    let cancel = Cancel::new();
    cancel.cancel();

    assert!(matches!(endless().max_steps(10).holds(), Err(Error::StepLimit)));
    assert!(matches!(endless().timeout(Duration::ZERO).holds(), Err(Error::Deadline)));
    assert!(matches!(endless().deadline(Instant::now()).holds(), Err(Error::Deadline)));
    assert!(matches!(endless().cancel_on(&cancel).holds(), Err(Error::Cancelled)));
    let growing = program.query("grow([])").max_memory(4 << 20);
    assert!(matches!(growing.holds(), Err(Error::MemoryLimit)));
}

#[test]
fn errors_say_what_went_wrong() {
    let mut program = Program::new();
    let Error::Exception(raised) = error_of(&program, "atom_length(_, _)") else { panic!() };
    assert_eq!(raised.term().args()[0], term("instantiation_error"));
    assert_eq!(raised.predicate(), Some(Indicator::new("atom_length", 2)));

    assert!(matches!(error_of(&program, "f("), Error::Source(_)));
    assert!(matches!(error_of(&program, "halt(3)"), Error::Halted(3)));
    assert!(matches!(error_of(&program, "X = f(X)"), Error::CyclicResult));
    assert!(matches!(error_of(&program, "open('a.txt', read, _)"), Error::Exception(_)));
    assert!(matches!(program.query("true").bind("X", 1).holds(), Err(Error::NoSuchVariable(_))));
    assert!(matches!(program.explain("true").first(), Err(Error::Refused(_))));
    assert!(matches!(program.load(":- fail."), Err(Error::DirectiveFailed(_))));

    let answer = program.query("X = a").first().unwrap().unwrap();
    assert!(matches!(answer.get::<i64>("X"), Err(Error::Mismatch(_))));
    let _: Box<dyn std::error::Error + Send + Sync> = Box::new(Error::Deadline);
}

#[test]
fn output_is_captured_on_any_thread() {
    let (program, capture) = (Program::new(), Capture::new());
    let greet = || program.query(r#"format("hi ~w~n", [you])"#).fair().capture(&capture).holds();
    assert!(std::thread::scope(|scope| scope.spawn(greet).join()).unwrap().unwrap());
    assert_eq!(capture.take(), "hi you\n");
}
