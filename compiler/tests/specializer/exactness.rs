//! Cases in which a careless specializer changes what a program does.

use crate::harness::Specialization;

#[track_caller]
fn check(program: &str, query: &str, expected: &str) {
    assert_eq!(Specialization::of(program).run(query), expected);
}

#[test]
fn bindings_stay_right_of_what_observes_them() {
    check("p(X) :- var(X), q(X). q(a).", "p(X)", "X = a");
    check("p(X) :- write(hello), q(X). q(a).", "p(b)", "hello");
    check("p(X) :- !, q(X). p(b). q(a).", "p(b)", "");
    check(
        "p(X) :- X > 1, q(X). q(2).",
        "catch(p(_), error(E, _), true)",
        "E = instantiation_error",
    );
}

#[test]
fn a_cut_stays_in_its_clause() {
    check("p(X) :- q(X). p(c). q(X) :- r(X), !. r(a). r(b).", "p(X)", "X = a\nX = c");
    check("p(X) :- call((r(X), !)). p(c). r(a). r(b).", "p(X)", "X = a\nX = c");
    check("p(G) :- call((r(_), G)). r(a). r(b).", "p(!)", "true");
}

#[test]
fn duplicate_answers_stay() {
    check(":- entry(p). p :- q(_). q(a). q(b).", "p", "true\ntrue");
}

#[test]
fn a_barrier_may_be_a_result() {
    let program = "
        p(L, X) :- fill(L, s(_), s(Barrier)), member(X, [1, 2]), prolog_cut_to(Barrier).
        fill([], S, S).
        fill([A|As], S0, S) :-
            ( var(A) -> member(A, [a, b]), prolog_current_choice(B), S1 = s(B), New = true ; S1 = S0 ),
            ( A = g(G) -> call(G), S2 = S1 ; same(S1, S2) ),
            ( New == true -> write(A) ; true ),
            fill(As, S2, S).
        :- dynamic(same/2).
        same(S, S).";
    check(program, "p([_], X)", "aX = 1\nbX = 1");
}

#[test]
fn errors_wait_for_run_time() {
    check(
        "p(X) :- write(a), X is foo + 1.",
        "catch(p(_), error(type_error(T, _), _), true)",
        "aT = evaluable",
    );
    check(":- entry(p(-term)). p(X) :- catch((X = a, throw(b)), X, true).", "p(X)", "X = b");
}

#[test]
fn coroutines_wake_between_calls() {
    let program = "p(X, Y) :- q(X), r(Y). q(a). r(b).
        watch(X, Y) :- freeze(X, ( var(Y) -> write(early) ; write(late) )).";
    check(program, "watch(X, Y), p(X, Y)", "earlyX = a, Y = b");
    check(program, "watch(X, c), p(X, c)", "late");
}

#[test]
fn dynamic_predicates_are_read_when_called() {
    check(
        ":- dynamic(d/1). d(1). p(L) :- assertz(d(2)), findall(X, d(X), L).",
        "p(L)",
        "L = [1,2]",
    );
}

#[test]
fn the_library_keeps_its_own_definitions() {
    check(
        "append(_, _, mine). p(L, M) :- append(a, b, L), findall(X, X = 1, M, [2]).",
        "p(L, M)",
        "L = mine, M = [1,2]",
    );
}

#[test]
fn cyclic_terms_are_left_to_run_time() {
    check(":- entry(p). p :- X = f(X), Y = f(Y), X == Y.", "p", "true");
}

#[test]
fn goals_known_only_at_run_time_find_their_predicates() {
    check(":- entry(p(+term)). p(G) :- call(G). q :- write(found).", "p(q)", "foundtrue");
}

#[test]
fn reflection_is_resolved() {
    let program = Specialization::of(
        ":- entry(p(+list(int), -term)).
        p(L, T) :- maplist(add(1), L, M), T =.. [f, M, N], functor(g(a, b), _, N), solve(twice(1, 2)).
        add(X, Y, Z) :- Z is X + Y.
        twice(X, Y) :- add(X, X, Y).
        solve(G) :- predicate_property(G, built_in), !, call(G).
        solve(G) :- clause(G, B), solve(B).",
    );
    program.assert_lacks(&["call", "maplist", "=..", "functor", "clause", "property"]);
    assert_eq!(program.run("p([1,2], T)"), "T = f([2,3],2)");
}
