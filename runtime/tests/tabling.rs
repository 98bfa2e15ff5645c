//! Tables from Rust: clauses that arrive at run time, limits, and tables that outlive a query.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use demolog_runtime::api::{Error, Program};

const PATHS: &str = "
    :- table path/2.
    :- dynamic edge/2, other/1.
    path(X, Y) :- edge(X, Y).
    path(X, Z) :- path(X, Y), edge(Y, Z).
    ring(N) :- forall(between(1, N, X), ( Y is X mod N + 1, assertz(edge(X, Y)) )).
";

fn program(text: &str) -> Program {
    let mut program = Program::new();
    program.keep_tables(1 << 20);
    program.load(text).unwrap();
    program
}

fn answers(program: &Program, query: &str) -> String {
    let answers = program.query(query).map(|answer| answer.unwrap().to_string());
    answers.collect::<Vec<_>>().join("; ")
}

/// Whether the query takes so few calls that it cannot have filled the table of a ring of 100.
fn is_kept(program: &Program, query: &str) -> bool {
    program.query(query).max_steps(20).holds().is_ok()
}

#[test]
fn clauses_and_declarations_may_come_in_any_order() {
    let mut program = program("p(X) :- p(X). p(1).");
    program.load(":- table p/1.").unwrap();
    program.load(":- table p/1. p(2).").unwrap();
    program.add_clause(&"p(3)".parse().unwrap()).unwrap();
    assert_eq!(answers(&program, "p(X)"), "X = 1; X = 2; X = 3");
    assert!(program.remove_fact(&"p(2)".parse().unwrap()).unwrap());
    assert_eq!(answers(&program, "p(X)"), "X = 1; X = 3");
}

#[test]
fn table_is_an_ordinary_atom_outside_its_directive() {
    assert_eq!(answers(&program("on(table - top, as)."), "on(X, Y)"), "X = table-top, Y = as");
}

#[test]
fn an_endless_table_meets_the_limits_and_is_not_kept() {
    let program = program(":- table n/1. n(0). n(Y) :- n(X), Y is X + 1.");
    assert!(matches!(program.query("n(_)").max_steps(10_000).holds(), Err(Error::StepLimit)));
    assert!(matches!(program.query("n(_)").max_memory(1 << 20).holds(), Err(Error::MemoryLimit)));
    assert_eq!(program.kept_table_bytes(), 0);
}

#[test]
fn dropped_tables_are_freed() {
    let mut program = program(PATHS);
    program.update("ring(50)").unwrap();
    let query = "forall(between(1, 200, _), ( assertz(edge(0, 0)), once(path(_, _)), retract(edge(0, 0)) ))";
    assert!(program.query(query).max_memory(1 << 20).holds().unwrap());
}

#[test]
fn a_kept_table_lasts_until_what_it_read_changes() {
    let mut program = program(PATHS);
    program.update("ring(100)").unwrap();
    assert!(!is_kept(&program, "path(1, _)"));
    assert_eq!(program.query("path(1, _)").count(), 100);
    std::thread::scope(|scope| drop(scope.spawn(|| assert!(is_kept(&program, "path(1, _)")))));

    program.load("other(1).").unwrap();
    assert!(is_kept(&program, "path(1, _)"));
    assert_eq!(answers(&program, "assertz(edge(7, out)), path(1, X), atom(X)"), "X = out");
    assert_eq!(answers(&program, "path(1, X), atom(X)"), "");

    let before = program.clone();
    program.load("edge(7, out).").unwrap();
    assert_eq!(program.query("path(1, _)").count(), 101);
    assert_eq!(before.query("path(1, _)").count(), 100);
}

#[test]
fn clones_do_not_mistake_each_other_s_atoms() {
    let one = program(":- table named/2. named(X, f(Length, X, _)) :- atom_length(X, Length).");
    assert_eq!(answers(&one, "named(three, X)"), "X = f(5,three,_A)");
    assert_eq!(answers(&one, "named(four, X)"), "X = f(4,four,_A)");
    assert_eq!(answers(&one, "named(four, X)"), "X = f(4,four,_A)");
    assert!(one.kept_table_bytes() > 0);
}

#[test]
fn kept_tables_stay_within_the_budget() {
    let mut program = program(PATHS);
    program.keep_tables(10_000);
    program.update("ring(100)").unwrap();
    for start in 1..=100 {
        assert_eq!(program.query("path(X, _)").bind("X", start).count(), 100);
        assert!((1..=10_000).contains(&program.kept_table_bytes()));
    }
}

#[test]
fn what_rust_has_answered_is_asked_again() {
    let mut program = program(":- table now/1. now(T) :- tick(T).");
    let clock = Arc::new(AtomicUsize::new(0));
    program.define("tick", move || clock.fetch_add(1, Ordering::Relaxed) as i64).unwrap();
    assert_eq!(answers(&program, "now(A), now(B)"), "A = 0, B = 0");
    assert_eq!(answers(&program, "now(A)"), "A = 1");
}
