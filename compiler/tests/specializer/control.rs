//! Termination, budgets, hints and reports.

use demolog_compiler::specialize::{Options, unspecialized};

use crate::harness::{Specialization, load, repository};

#[test]
fn endless_programs_are_specialized_in_the_end() {
    for program in [
        "p :- p.",
        "p :- q(0). q(N) :- M is N + 1, q(M).",
        "p :- q(a). q(X) :- q(f(X, X)).",
        "p :- q(a). q(X) :- atom_concat(X, a, Y), q(Y).",
        "p :- q(true). q(G) :- call(G), q((G, G)).",
        "p :- q([]). q(L) :- ( q([a|L]) ; q([b|L]) ).",
        "p :- q(1). q(N) :- functor(T, f, N), write(T), M is N + 1, q(M).",
    ] {
        let endless = Specialization::of(&format!(":- entry(p). {program}"));
        assert!(endless.listing.len() < 50_000, "{}", endless.listing);
    }
}

#[test]
fn terms_that_share_their_parts_are_not_written_out() {
    let doublings: String = (0..60).map(|n| format!("X{} = f(X{n}, X{n}), ", n + 1)).collect();
    let program = Specialization::of(&format!(
        ":- entry(p(-atom)). p(F) :- X0 = a, {doublings} q(X60, F). q(T, F) :- nb_setval(k, 1), functor(T, F, _), r(T). :- dynamic(r/1). r(_)."
    ));
    assert!(program.listing.len() < 5000);
    assert_eq!(program.run("p(F)"), "F = f");
}

#[test]
fn a_long_list_is_no_trouble() {
    let items: Vec<String> = (0..20_000).map(|n| n.to_string()).collect();
    let program = Specialization::of(&format!(
        ":- entry(p(+int, -int)). p(Start, Sum) :- add([{}], Start, Sum).
        add([], S, S). add([X|Xs], S0, S) :- S1 is S0 + X, add(Xs, S1, S).",
        items.join(",")
    ));
    assert_eq!(program.run("p(0, S)"), "S = 199990000");
    assert!(program.report.notes.is_empty() && program.clauses() <= 3, "the list is unrolled");
}

const POWER: &str = ":- entry(cube(+int, -int)).
    cube(X, Y) :- power(X, 3, Y).
    power(_, 0, 1) :- !.
    power(X, N, Y) :- M is N - 1, power(X, M, Z), Y is X * Z.";

#[test]
fn a_short_known_loop_is_unrolled() {
    Specialization::of(POWER).assert_has("cube(A, B) :- C is A*A, B is A*C.");
}

#[test]
fn a_budget_says_where_it_ran_out() {
    let limited = Specialization::within(POWER, &Options { steps: Some(25), ..Options::default() });
    assert!(limited.report.notes[0].message.starts_with("the budget on steps ran out"));
    assert_eq!(limited.run("cube(2, Y)"), "Y = 8");
}

#[test]
fn hints() {
    let program = ":- entry(p(_, _)). p(X, Y) :- q(X), r(X, Y). q(f(_)). r(_, a). r(_, b) :- nl.";
    Specialization::of(program).assert_lacks(&["q_1"]);
    Specialization::of(&format!(":- memo(q/1). {program}")).assert_has("q_1(f(_)).");
    Specialization::of(program).assert_has("r_1(");
    Specialization::of(&format!(":- unfold(r/2). {program}")).assert_lacks(&["r_1"]);
}

#[test]
fn reports() {
    let counter = Specialization::of(
        ":- entry(count(+int)). count(N) :- write(go), loop(0, N).
        loop(I, N) :- I < N, !, J is I + 1, loop(J, N).
        loop(_, _).",
    );
    let why = counter.report.why(&[]);
    assert!(why.contains("loop(0, A) was generalized to loop(A, B)"), "{why}");
    assert!(why.contains("because it is recursive"), "{why}");
    assert!(counter.report.dot().contains(r#""count/1" -> "loop_1/2";"#));
}

#[test]
fn what_a_call_forgets_is_reported() {
    let program = Specialization::of(
        ":- entry(go(_, _)). go(E, V) :- eval(E, env(1, _), V), colour(V, warm), nl.
        eval(x, env(X, _), X).
        eval(A + B, Env, V) :- eval(A, Env, P), eval(B, Env, Q), V is P + Q.
        colour(1, warm). colour(2, warm).",
    );
    let why = program.report.why(&[]).replace("\n%    ", "");
    for line in [
        "eval(A, env(1, B), C) was generalized to eval(A, B, C) because the argument that it dispatches",
        "colour(A, warm) was generalized to colour(A, B) because one copy of the facts",
    ] {
        assert!(why.contains(line), "{why}");
    }
}

#[test]
fn the_same_input_gives_the_same_output() {
    let listing = || Specialization::example("model_elimination").compiled;
    assert_eq!(listing(), listing());
}

#[test]
fn large_tables_stay_data() {
    let facts: String = (0..100).map(|n| format!("square({n}, {}).\n", n * n)).collect();
    let program = Specialization::of(&format!(
        ":- entry(p(+int, -int)). p(X, Z) :- square(7, Y), square(X, W), Z is Y + W. {facts}"
    ));
    program.assert_has("square(A, C), B is 49+C.");
    assert_eq!(program.run("p(3, Z)"), "Z = 58");
}

#[test]
fn without_specialization_library_predicates_are_copied() {
    let source =
        load(":- entry(p(_)). p(L) :- findall(X, q(X), L, []). q(1). append(mine, _, _). unused.");
    let names: Vec<String> =
        unspecialized(&source).predicates.keys().map(ToString::to_string).collect();
    assert!(
        names.contains(&"library_append/3".to_owned()) && names.contains(&"q/1".to_owned()),
        "{names:?}"
    );
    assert!(!names.contains(&"unused/0".to_owned()));
}

/// The names of the predicates that are compiled for calls from outside.
fn entries(program: &str) -> Vec<String> {
    unspecialized(&load(program)).entries.iter().map(|entry| entry.name.to_string()).collect()
}

#[test]
fn a_large_program_with_no_entry_is_entered_at_its_outermost_predicates() {
    let chain = |length: usize| -> String {
        (0..length).map(|n| format!("p{n}(X) :- p{}(X).\n", n + 1)).collect::<String>()
            + &format!("p{length}(done).\n")
    };
    assert_eq!(entries(&chain(20)).len(), 21);
    assert_eq!(entries(&chain(200)), ["p0", "p1"]);
    let with_rule = format!(":- dynamic(hook/1). hook(X) :- p90(X). {}", chain(200));
    assert_eq!(entries(&with_rule), ["p0", "p1", "p90"]);
}

#[test]
fn a_program_that_keeps_its_own_facts_awaits_no_rules() {
    let program = ":- entry(go/0). :- dynamic(seen/1). fresh(X) :- \\+ seen(X).";
    assert_eq!(entries(&format!("{program} go :- fresh(a), assertz(seen(a)).")), ["go"]);
    assert_eq!(entries(&format!("{program} go :- fresh(a).")), ["go", "fresh"]);
}

#[test]
fn two_loops_over_one_list_become_one() {
    let both = Specialization::of(
        ":- entry(go(+list(int), -int, -int)).
        go(L, Sum, Count) :- sum(L, 0, Sum), count(L, Count).
        sum([], S, S). sum([X|Xs], A, S) :- B is A + X, sum(Xs, B, S).
        count([], 0). count([_|T], N) :- count(T, M), N is M + 1.",
    );
    both.assert_has("go(A, B, C) :- sum_count_1(A, 0, B, C).");
    assert_eq!(both.run("go([4,5], S, N)"), "S = 9, N = 2");
}

#[test]
fn an_interpreter_is_specialized_beside_its_general_self() {
    let path = repository().join("examples/interpreters/stack_machine.pl");
    let text = std::fs::read_to_string(path).unwrap().replace(":- entry", "%");
    let machine = Specialization::of(&text);
    machine.assert_has("collatz(A, B) :- ( A =:= 0");
    assert_eq!(machine.run("collatz(6, N)"), "N = 23");
}

#[test]
fn an_interpreter_over_budget_forgets_its_environment_and_not_its_program() {
    let program = Specialization::of(
        ":- entry(main(+int, -term)).
        exec([], E, E).
        exec([S|Ss], E0, E) :- stmt(S, E0, E1), exec(Ss, E1, E).
        stmt(set(X, A), E0, E) :- ev(A, E0, V), put_assoc(X, E0, V, E).
        stmt(while(A, N, B), E0, E) :-
            ev(A, E0, X), ev(N, E0, Y),
            ( X < Y -> exec(B, E0, E1), stmt(while(A, N, B), E1, E) ; E = E0 ).
        ev(0, _, 0).
        ev(val(X), E, V) :- get_assoc(X, E, V).
        ev(inc(A), E, V) :- ev(A, E, W), V is W + 1.
        object([set(p, 0), set(c, 0), set(s, 0),
                while(val(p), val(n), [set(d, 0), set(q, 0),
                                       while(val(d), val(p), [set(d, inc(val(d)))]),
                                       set(p, inc(val(p)))]),
                set(a, 0), set(b, 0), set(i, 0),
                while(val(i), val(p), [set(t, val(a)), set(a, val(b)), set(b, inc(val(t))),
                                       set(i, inc(val(i)))])]).
        main(N, R) :- object(P), list_to_assoc([n-N], E0), exec(P, E0, E), get_assoc(a, E, R).",
    );
    program.assert_lacks(&["set(", "while(", "val(", "inc("]);
    assert!(program.report.notes[0].message.contains("the environment of"));
    assert_eq!(program.run("main(0, R), main(7, S)"), "R = 0, S = 3");
}
