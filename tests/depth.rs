//! Depth is bounded by memory, and never by the native stack.

use demolog::{Error, Program, Term};

demolog::demo! {
    #[demolog(no_specialize)]
    mod deep = "benches/programs/memory.pl";

    mod searching {
        :- entry(last_of(+int, -int)).
        :- entry(endless(+int)).
        upto(Low, High, Low) :- Low =< High.
        upto(Low, High, X) :- Low < High, Next is Low + 1, upto(Next, High, Y), X is Y + 0.
        nested(0, X) :- upto(1, 2, X).
        nested(N, X) :- N > 0, M is N - 1, nested(M, Y), X is Y + 1.
        last_of(N, X) :- nested(N, X), X > N + 1, !.
        endless(N) :- M is N + 1, endless(M), endless(N).

        :- entry(greatest_upto(+int, -term)).
        greatest_upto(N, Greatest) :- numlist(1, N, List), greatest(List, Greatest).
        greatest([], 0).
        greatest([X|Xs], Greatest) :- greatest(Xs, Y), ( X @> Y -> Greatest = X ; Greatest = Y ).
    }
}

fn on_a_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(256 << 10).spawn(test).unwrap().join().unwrap();
}

#[test]
fn a_recursion_five_million_deep() {
    on_a_small_stack(|| {
        assert_eq!(deep::Program::new().deep(5_000_000).first().unwrap(), Some(5_000_000))
    });
}

#[test]
fn a_deep_search() {
    on_a_small_stack(|| {
        assert_eq!(searching::Program::new().last_of(200_000).first().unwrap(), Some(200_002))
    });
}

/// With a reference for each level to follow, this would take hours.
#[test]
fn a_result_is_passed_up_a_deep_recursion() {
    let greatest = searching::Program::new().greatest_upto(2_000_000).first().unwrap();
    assert_eq!(greatest, Some(Term::Int(2_000_000)));
}

#[test]
fn a_hidden_value_may_share_its_parts() {
    let mut program = Program::new();
    program
        .load("shared(0, []) :- !. shared(N, [f(_, T)|T]) :- M is N - 1, shared(M, T).")
        .unwrap();
    assert_eq!(program.query("shared(60, _Tree)").first().unwrap().unwrap().to_string(), "true");
}

#[test]
fn an_endless_recursion_reaches_the_memory_limit() {
    let outcome = searching::Program::new().endless(0).max_memory(8 << 20).holds();
    assert!(matches!(outcome, Err(Error::MemoryLimit)), "{outcome:?}");
}

#[test]
fn garbage_does_not_count_against_the_limit() {
    let sum = deep::Program::new().churn(2_000_000).max_memory(2 << 20).first().unwrap();
    assert_eq!(sum, Some(2_000_000 * 2_000_001 / 2 % 1_000_003));
}

#[test]
fn long_deep_and_cyclic_terms() {
    on_a_small_stack(|| {
        let mut program = Program::new();
        program.load("nest(0, x) :- !. nest(N, f(T, N)) :- M is N - 1, nest(M, T).").unwrap();
        for build in ["numlist(1, 1000000, A)", "nest(300000, A)"] {
            let query = format!(
                "{build}, copy_term(A, B), A = B, compare(=, A, B), assertz(t(A)), t(B), term_to_atom(A, Text)"
            );
            let answer = program.query(&query).first().unwrap().unwrap();
            assert!(answer.to_string().len() > 3_000_000);
        }
        let cyclic = "A = f(A, 1), copy_term(A, B), A = B, compare(=, A, B), write(A)";
        let error = program.query(cyclic).holds().unwrap_err();
        assert!(error.to_string().contains("acyclic"), "{error}");
    });
}
