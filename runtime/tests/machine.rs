//! The machine and the interpreter, with the collector at its usual pace and at every chance.

use demolog_runtime::interpreter::{Engine, Store};
use demolog_runtime::machine::{Abort, Limits, Variables};
use demolog_runtime::source::{Query, Text};
use demolog_runtime::term::Term;

fn store(program: &str) -> Store {
    let mut loader = demolog_runtime::builtins::loader();
    loader.text(Text::new("test", program));
    Store::new(&loader.finish().source)
}

/// The values of `X` in the first answers, and how the query ended.
fn run(store: &Store, query: &str, limits: Limits, fair: bool) -> (String, Option<Abort>) {
    let query = Query::read(query, &store.syntax).unwrap();
    let x = query
        .names
        .iter()
        .position(|name| &**name == "X")
        .map_or(Term::atom("true"), |at| Term::Var(at as u32));
    let mut m = Engine::new(store, limits);
    let variables = &mut Variables::default();
    let (goal, x) = (m.import(&query.goal, variables), m.import(&x, variables));
    m.start(goal, x);
    if fair {
        m.search_fairly();
    }
    let mut answers = Vec::new();
    let end = loop {
        match m.next_answer() {
            Ok(true) if answers.len() < 6 => answers
                .push(m.try_export(m.answer(), &mut Variables::default()).unwrap().to_string()),
            outcome => break outcome.err(),
        }
    };
    (answers.join(" "), end)
}

fn check(program: &str, cases: &[(&str, &str)]) {
    let store = store(program);
    for &(query, expected) in cases {
        for (nursery, fair) in [(Limits::default().nursery, false), (0, false), (0, true)] {
            let (answers, end) = run(&store, query, Limits { nursery, ..Limits::default() }, fair);
            assert_eq!(
                (answers.as_str(), end),
                (expected, None),
                "{query}, nursery {nursery}, fair {fair}"
            );
        }
    }
}

#[test]
fn control_constructs() {
    check(
        "p(1). p(2). p(3).
         first(X) :- p(X), !.
         either(X) :- ( p(X), X > 1 -> true ; X = none ).
         soft(X) :- ( p(X) *-> true ; X = none ).
         inner(X) :- ( p(X), ! ; X = 9 ).
         inner(10).
         sign(N, S) :- ( N < 0 -> S = minus ; N =:= 0 -> S = zero ; S = plus ).
         safe(X) :- catch((p(Y), Y > 1, throw(found(Y))), found(X), true).
         all(X) :- findall(A-B, (p(A), p(B), A < B), X).",
        &[
            ("first(X)", "1"),
            ("either(X)", "2"),
            ("soft(X)", "1 2 3"),
            ("inner(X)", "1"),
            ("sign(0.0, X)", "zero"),
            ("safe(X)", "2"),
            ("all(X)", "[1-2,1-3,2-3]"),
            ("p(X), \\+ X = 2", "1 3"),
            ("G = (p(X), !), G", "1"),
            ("C = !, call((p(X), C))", "1"),
            ("call((C = !, p(X), C))", "1 2 3"),
            ("catch(call((fail, 1)), error(X, _), true)", "type_error(callable,(fail,1))"),
            ("catch(p(X), _, true), X > 2", "3"),
            ("catch((catch(p(Y), _, X = inner), throw(Y)), X, true)", "1"),
            ("X is 9223372036854775807 + 1", "9223372036854775808"),
            ("X is 4611686018427387904 * -2", "-9223372036854775808"),
        ],
    );
}

#[test]
fn database_has_the_logical_update_view() {
    check(
        ":- dynamic(p/1). p(1). p(2). count(0) :- !.",
        &[
            ("assertz((r(Y) :- p(Y), Y > 1)), once(r(X))", "2"),
            ("clause(count(0), X)", "!"),
            (
                "catch(assertz(count(1)), error(X, _), true)",
                "permission_error(modify,static_procedure,count/1)",
            ),
        ],
    );
    let store = store(
        ":- dynamic(p/1). p(1). p(2). fill(N) :- between(1, N, I), K is I mod 7, asserta(q(I, f(K))), fail. fill(_).",
    );
    for (query, expected) in [
        ("p(X), assertz(p(3))", "1 2"),
        ("p(X), retractall(p(_))", "1 2"),
        ("fill(30), q(X, f(3))", "24 17 10 3"),
        ("fill(30), q(_, f(0)), retract(q(X, f(3)))", "24 17 10 3"),
        (
            "(between(1, 500, _), retract(p(K)), K1 is K + 1, assertz((p(K1) :- true)), fail ; p(X))",
            "501 502",
        ),
    ] {
        assert_eq!(
            run(&store, query, Limits::default(), false),
            (expected.into(), None),
            "{query}"
        );
    }
}

#[test]
fn coroutines() {
    check(
        "p(1). p(2). p(3). one(1) :- !. one(_).",
        &[
            ("dif(X, 2), p(X)", "1 3"),
            ("dif(f(A, B), f(B, 1)), A = B, p(B), X = B", "2 3"),
            ("freeze(Y, p(X)), one(Y)", "1"),
            ("freeze(Y, Y > 1), one(Y), X = other", "other"),
            ("when((nonvar(A) ; ground(B)), X = woke), B = f(C), var(X), C = 1", "woke"),
            ("when(?=(A, B), X = woke), A = B", "woke"),
            ("freeze(A, fail), A \\= 1, X = yes", "yes"),
            ("findall(A, dif(A, 1), [X]), p(X)", "2 3"),
        ],
    );
}

#[test]
fn argument_lists_cannot_be_longer_than_themselves() {
    check(
        ":- use_module(library(demo)).",
        &[
            ("structure_(A), A =.. [_|V], B =.. [_, a|V], term_instance(A, B)", ""),
            ("T =.. [F|As], T = f(a), X = F-As", "f-[a]"),
            ("program_(P), dif(P, []), close_constraints(P), P = [_|X]", "[]"),
        ],
    );
}

#[test]
fn unsafe_constraints_end_in_an_error() {
    let (answers, _) = run(
        &store(""),
        "catch((term_instance(f(A), A), true), error(X, _), true)",
        Limits::default(),
        false,
    );
    assert_eq!(answers, "resource_error(unsafe_instance_constraints)");
}

#[test]
fn cyclic_terms_are_finite_work() {
    check(
        "",
        &[("A = f(A), B = f(f(B)), A = B, A == B, copy_term(A, C), ground(C), X = ok", "ok")],
    );
}

#[test]
fn fair_search_gets_past_a_loop() {
    let store = store("p(X) :- p(X). p(1). q(X) :- \\+ loop, X = wrong. q(right). loop :- loop.");
    let limits = Limits { steps: 20_000, ..Limits::default() };
    assert!(run(&store, "p(X)", limits.clone(), true).0.starts_with('1'));
    assert_eq!(run(&store, "q(X)", limits, true), ("right".into(), Some(Abort::Steps)));
}

#[test]
fn limits_and_collection() {
    let store = store(
        "deep(0) :- !. deep(N) :- M is N - 1, deep(M), true, integer(M).
         endless(N) :- endless(s(N)), integer(N).
         churn(0, _) :- !. churn(N, _) :- M is N - 1, catch(true, _, true), churn(M, f(N, [a, b])).",
    );
    let small = Limits { memory: 1 << 20, ..Limits::default() };
    assert_eq!(run(&store, "deep(200000)", Limits::default(), false), ("true".into(), None));
    assert_eq!(run(&store, "endless(0)", small.clone(), false).1, Some(Abort::Memory));
    assert_eq!(run(&store, "churn(200000, _)", small, false), ("true".into(), None));
}
