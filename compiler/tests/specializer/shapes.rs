//! Finite sets, static relations, conjunctions and clean results, each by the residual's shape.

use crate::harness::Specialization;

#[test]
fn appending_to_a_known_list_leaves_no_call() {
    let keyword = Specialization::of(
        ":- entry(keyword(+list(int), -term)). keyword(S0, S) :- append([0'i, 0'f], S, S0).",
    );
    assert_eq!(keyword.listing.trim(), "keyword([105, 102|A], A).");
}

#[test]
fn univ_on_a_known_shape_is_a_match() {
    let head = Specialization::of(
        ":- entry(head(+term, -term)). head(T, H) :- T =.. [cons|Args], Args = [H, _].",
    );
    assert_eq!(head.listing.trim(), "head(cons(A, _), A).");
}

#[test]
fn a_truth_value_is_not_built() {
    let sign = Specialization::of(
        ":- entry(sign(+int, -atom)).
        less(X, Y, B) :- ( X < Y -> B = true ; B = false ).
        sign(X, R) :- less(X, 0, B), ( B == true -> R = neg ; R = pos ).",
    );
    sign.assert_has("sign(A, B) :- ( A < 0 -> B = neg ; B = pos ).");
}

#[test]
fn an_accumulator_that_is_checked_is_not_unrolled() {
    let back = Specialization::of(
        ":- entry(back(+list(atom))).
        proper([]). proper([_|T]) :- proper(T).
        push([], S, S).
        push([X|Xs], S, R) :- proper(S), push(Xs, [X|S], R).
        back(L) :- push(L, [], none).",
    );
    assert!(back.clauses() <= 5, "{}", back.listing);
    assert_eq!(back.run("back([a, b])"), "");
}

#[test]
fn a_known_list_with_an_unknown_index_is_a_table() {
    let items: Vec<String> = (0..256).map(|n| (31 * n * n % 997).to_string()).collect();
    let squares = Specialization::of(&format!(
        ":- entry(sum(+int, -int)). sum(N, S) :- loop(N, 0, S). items([{}]).
        loop(0, S, S) :- !.
        loop(N, S0, S) :- I is (N + S0) mod 256, items(T), nth0(I, T, X), S1 is S0 + X, M is N - 1, loop(M, S1, S).",
        items.join(", ")
    ));
    squares.assert_has("item_1(2, 124). item_1(3, 279).");
    squares.assert_lacks(&["nth0", "=:=", "["]);
    squares.run("sum(50, S)");
}

#[test]
fn the_next_state_of_a_matcher_stays_known() {
    let matcher = Specialization::of(
        r":- entry(accepts(+list(atom))).
        accepts(Text) :- scan(Text, [], [x, x, y]).
        scan(_, _, []).
        scan([C|Cs], Seen, Want) :- advance(C, Seen, Want, Seen1, Want1), scan(Cs, Seen1, Want1).
        advance(C, Seen, [C|Want], Seen1, Want) :- append(Seen, [C], Seen1).
        advance(C, Seen, [W|Want], [], Want1) :- C \== W, append(Seen, [W|Want], Want1).",
    );
    matcher.assert_lacks(&["append", "advance"]);
    assert_eq!(matcher.clauses(), 6, "three states in\n{}", matcher.listing);
    assert_eq!(matcher.run("accepts([y, x, x, y])"), "true");
}

#[test]
fn a_stack_of_continuations_holds_no_object_code() {
    let machine = Specialization::of(
        ":- entry(fib(+int, -term)).
        ev(num(N), _, K, V) :- co(K, N, V).
        ev(var(X), E, K, V) :- look(X, E, W), co(K, W, V).
        ev(app(F, A), E, K, V) :- ev(A, E, [call(F)|K], V).
        ev(ifz(C, T, F), E, K, V) :- ev(C, E, [br(T, F, E)|K], V).
        ev(add(A, B), E, K, V) :- ev(A, E, [add1(B, E)|K], V).
        co([], V, V).
        co([F|K], W, V) :- fr(F, K, W, V).
        fr(call(F), K, W, V) :- def(F, X, B), ev(B, [X-W], K, V).
        fr(br(T, F, E), K, W, V) :- ( W =:= 0 -> ev(T, E, K, V) ; ev(F, E, K, V) ).
        fr(add1(B, E), K, W, V) :- ev(B, E, [add2(W)|K], V).
        fr(add2(A), K, W, V) :- S is A + W, co(K, S, V).
        look(X, [Y-W|E], V) :- ( X == Y -> V = W ; look(X, E, V) ).
        def(fib, n, ifz(var(n), num(0), ifz(add(var(n), num(-1)), num(1),
            add(app(fib, add(var(n), num(-1))), app(fib, add(var(n), num(-2))))))).
        fib(N, V) :- ev(app(fib, var(x)), [x-N], [], V).",
    );
    machine.assert_lacks(&["num(", "var(", "app(", "ifz(", "look"]);
    assert_eq!(machine.run("fib(10, V)"), "V = 55");
}

#[test]
fn the_results_of_findall_keep_their_shape() {
    let prices = Specialization::of(
        ":- entry(f(+int, -term)).
        field(K, [K0-V0|R], V) :- ( K == K0 -> V = V0 ; field(K, R, V) ).
        prices([], []).
        prices([Row|Rows], [P|Ps]) :- field(price, Row, P), prices(Rows, Ps).
        f(N, Ps) :- findall([id-I, qty-1, price-P], (between(1, N, I), P is I * 2), Rows), prices(Rows, Ps).",
    );
    prices.assert_lacks(&["field", "qty", "price-", "(_, "]);
    assert_eq!(prices.run("f(3, Ps)"), "Ps = [2,4,6]");
}

#[test]
fn a_counter_and_a_tape_leave_the_table_compiled() {
    let turing = Specialization::of(
        ":- entry(copy(+int, -term)).
        run(M, Q, L, S, R, N, Out) :-
            (   memberchk(d(Q, S, Q1, W, D), M)
            ->  mv(D, L, W, R, L1, S1, R1), N1 is N + 1, run(M, Q1, L1, S1, R1, N1, Out)
            ;   Out = Q-N
            ).
        mv(l, L, W, R, L1, S, [W|R]) :- pop(L, S, L1).
        mv(r, L, W, R, [W|L], S, R1) :- pop(R, S, R1).
        pop([], b, []). pop([X|T], X, T).
        m([d(s1,1,s2,b,r), d(s2,1,s2,1,r), d(s2,b,s3,b,r), d(s3,1,s3,1,r), d(s3,b,s4,1,l),
           d(s4,1,s4,1,l), d(s4,b,s5,b,l), d(s5,1,s5,1,l), d(s5,b,s1,1,r)]).
        ones(0, []) :- !.
        ones(N, [1|T]) :- M is N - 1, ones(M, T).
        copy(N, O) :- ones(N, T), m(M), run(M, s1, [], 1, T, 0, O).",
    );
    turing.assert_lacks(&["member", "d(", "mv"]);
    assert!(turing.report.notes.is_empty());
    assert_eq!(turing.run("copy(2, O)"), "O = s1-27");
}

#[test]
fn small_tables_are_joined() {
    let flights = Specialization::of(
        ":- entry(cheap(-atom)).
        flight(bern, oslo, 90). flight(bern, rome, 60). flight(bern, lima, 700). flight(oslo, rome, 80).
        sunny(rome). sunny(lima). sunny(oslo).
        cheap(To) :- flight(From, To, Price), From = bern, Price < 100, sunny(To).",
    );
    assert_eq!(flights.listing.trim(), "cheap(oslo).\ncheap(rome).");
}

#[test]
fn a_recursion_over_a_small_table_is_closed() {
    let roles = Specialization::of(
        ":- entry(can(+atom, +atom)).
        above(admin, manager). above(manager, staff). above(auditor, staff). above(staff, guest).
        inherits(R, R).
        inherits(R, S) :- above(R, T), inherits(T, S).
        can(Role, read) :- inherits(Role, staff).",
    );
    roles.assert_lacks(&[":-"]);
    assert_eq!(roles.clauses(), 4);
    assert_eq!(roles.run("can(admin, read), \\+ can(guest, read)"), "true");
}

#[test]
fn a_tree_that_is_only_traversed_is_not_built() {
    let total = Specialization::of(
        ":- entry(total(+term, -int)).
        mirror(tip(X), tip(X)).
        mirror(fork(L, R), fork(R1, L1)) :- mirror(L, L1), mirror(R, R1).
        tips(tip(_), N, M) :- M is N + 1.
        tips(fork(L, R), N, M) :- tips(L, N, K), tips(R, K, M).
        total(T, N) :- mirror(T, U), tips(U, 0, N).",
    );
    assert_eq!(total.listing.matches("fork(").count(), 1, "{}", total.listing);
    assert_eq!(total.run("total(fork(tip(a), fork(tip(b), tip(c))), N)"), "N = 3");
    assert_eq!(total.run("total(fork(tip(a), other), N)"), "");
}

#[test]
fn three_traversals_of_a_tree_become_one_and_keep_their_errors() {
    let tree = Specialization::of(
        ":- entry(survey(+term, -term)).
        survey(T, S-N-D) :- sum(T, S), size(T, N), depth(T, D).
        sum(tip(X), X).    sum(fork(L, R), S) :- sum(L, A), sum(R, B), S is A + B.
        size(tip(_), 1).   size(fork(L, R), S) :- size(L, A), size(R, B), S is A + B.
        depth(tip(_), 0).  depth(fork(L, R), S) :- depth(L, A), depth(R, B), S is max(A, B) + 1.",
    );
    tree.assert_has("sum_size_depth_1(fork(");
    assert_eq!(tree.run("survey(fork(tip(1), fork(tip(2), tip(4))), R)"), "R = 7-3-2");
    assert!(tree.run("survey(fork(tip(a), tip(1)), R)").starts_with("throws"));
}

#[test]
fn a_truth_value_is_not_built_across_calls() {
    let lisp = Specialization::of(
        ":- entry(f(+int, -term)).
        f(N, V) :- eval(if(zero(x), yes, no), N, V).
        eval(x, X, X).
        eval(zero(A), X, V) :- eval(A, X, W), is_zero(W, V).
        eval(if(C, T, E), X, V) :- eval(C, X, B), ( B == true -> V = T ; V = E ).
        is_zero(W, V) :- ( W =:= 0 -> V = true ; V = false ).",
    );
    lisp.assert_has("f(A, B) :- ( A =:= 0 -> B = yes ; B = no ).");
}

#[test]
fn forall_over_a_known_list_is_compiled_for_each_item() {
    let schema = Specialization::of(
        ":- entry(check(+term)).
        check(V) :- valid(record([field(name, atom), field(age, above(0))]), V).
        valid(atom, V) :- atom(V).
        valid(above(K), V) :- V > K.
        valid(record(Fields), V) :- forall(member(Field, Fields), has(Field, V)).
        has(field(Key, Type), Pairs) :- memberchk(Key-V, Pairs), valid(Type, V).",
    );
    schema.assert_lacks(&["field(", "above("]);
    assert_eq!(schema.run("check([age-3, name-ann])"), "true");
    assert_eq!(schema.run("check([age-0, name-ann])"), "");
}

#[test]
fn tags_that_are_compared_keep_their_fields() {
    let rows = Specialization::of(
        ":- entry(f(+int, -term)).
        field(K, [K0-V0|R], V) :- ( K == K0 -> V = V0 ; field(K, R, V) ).
        prices([], []).
        prices([Row|Rows], [P|Ps]) :- field(price, Row, P), prices(Rows, Ps).
        rows(N, K, Rows) :- findall([id-J, price-I], (between(1, N, I), J is I * K), Rows).
        f(N, Ps-Same) :-
            rows(2, N, A), rows(N, 2, B), prices(A, Ps), prices(B, _), ( A = B -> Same = yes ; Same = no ),
            rows(N, 3, C), prices(C, _), C \\= B.",
    );
    assert_eq!(rows.run("f(2, R)"), "R = [1,2]-yes");
}

#[test]
fn a_call_that_no_clause_matches_is_not_left() {
    let colours = Specialization::of(
        ":- entry(f(+atom, +term)). f(X, Others) :- memberchk(X, Others), memberchk(X, [red, blue]).",
    );
    colours.assert_lacks(&["[]"]);
    assert_eq!(colours.run("f(blue, [blue])"), "true");
}

#[test]
fn a_fold_over_events_keeps_its_record() {
    let counters = Specialization::of(
        ":- entry(run(+term, -term)).
        set(K, V, [K-_|T], [K-V|T]) :- !.
        set(K, V, [H|T], [H|U]) :- set(K, V, T, U).
        step(coin(N), C0, C) :- memberchk(b-V, C0), W is V + N, set(b, W, C0, C).
        step(tick, C0, C) :- memberchk(a-V, C0), W is V + 1, set(a, W, C0, C).
        run(Events, R) :- foldl(step, Events, [a-0, b-0], R).",
    );
    counters.assert_has("step_2(coin(A), B, C, B, D) :- D is C+A.");
    counters.assert_lacks(&["memberchk", "set"]);
    assert_eq!(counters.run("run([coin(3), tick, coin(4)], R)"), "R = [a-1,b-7]");
}

#[test]
fn a_fold_over_events_has_a_predicate_for_each_state() {
    let chart = Specialization::of(
        ":- entry(run(+term, -term)).
        parent(a, top). parent(b, top).
        within(S, S).
        within(S, A) :- parent(S, P), within(P, A).
        arc(a, go, b). arc(b, go, a). arc(top, reset, a).
        step(Event, S, T) :- ( within(S, A), arc(A, Event, Next) -> T = Next ; T = S ).
        run(Events, R) :- foldl(step, Events, a, R).",
    );
    chart.assert_lacks(&["top", "arc", "within"]);
    assert_eq!(chart.clauses(), 4, "two states in\n{}", chart.listing);
    assert_eq!(chart.run("run([go, x, reset, go], R)"), "R = b");
}

#[test]
fn a_guard_that_cannot_fail_leaves_no_alternative() {
    let words = |body: &str| {
        Specialization::of(&format!(
            ":- entry(twice(+term, -term)).
            word(X, Y) :- {body}, !.
            word(X, _) :- throw(bad(X)).
            twice(X, Z) :- word(X, Y), word(Y, Z)."
        ))
    };
    let sure = words("Y is X + 1");
    sure.assert_has("twice(A, B) :- C is A+1, B is C+1.");
    sure.run("twice(1, Z) ; twice(a, Z)");
    words("( X < 0 -> Y = 0 ; Y is X - 1 )").assert_lacks(&["throw"]);

    for body in [
        "X is X * 2, Y = X",
        "Y is X + 1, Y is X * 3",
        "( X < 9 -> X < 0 ; true ), Y = X",
        "( X < 0 -> Y = 0 )",
        "( X < 9 -> Y = 0 ; Y = 1 ), Y is X",
    ] {
        assert_eq!(words(body).run("twice(1, Z)"), "throws bad(1)");
    }
}

#[test]
fn a_call_keeps_only_the_facts_that_it_selects() {
    let moves = Specialization::of(
        ":- entry(go(+term, -term)).
        move(left, [X|T], X-T). move(right, [], none). move(right, [X|T], T-X).
        go(A, B-C) :- move(right, A, B), move(left, A, C).",
    );
    moves.assert_lacks(&["left", "right"]);
    assert_eq!(moves.run("go([1], R)"), "R = []-1-(1-[])");
}

const SUPPLIERS: &str = "
    supplier(s1, 20, london). supplier(s2, 10, paris). supplier(s3, 30, paris). supplier(s4, 30, rome).
    part(p1, red). part(p2, blue).
    supplies(s1, p1). supplies(s1, p2). supplies(s2, p1). supplies(s3, p1). supplies(s4, p1).";

#[test]
fn a_join_is_worked_out_for_any_argument() {
    let query = Specialization::of(&format!(
        r":- entry(good(_)). {SUPPLIERS}
        good(S) :- supplier(S, Rank, City), member(City, [london, paris]), Rank > 10,
                   part(P, Colour), Colour \== blue, supplies(S, P)."
    ));
    assert_eq!(query.listing.trim(), "good(s1).\ngood(s3).");
    assert_eq!(query.run("good(S) ; dif(S, s1), good(S) ; good(f(S))"), "S = s1\nS = s3\nS = s3");

    // Compiled code still shows every row to a goal that waits.
    let compiled = Specialization::of(&query.compiled);
    assert_eq!(compiled.run("freeze(S, write(S)), good(S), fail"), "s1s2s3s4");
}

#[test]
fn a_comparison_that_sees_the_caller_is_no_part_of_a_join() {
    let query = Specialization::of(&format!(
        r":- entry(other(_)). {SUPPLIERS} other(S) :- S \== s1, supplies(S, p2)."
    ));
    assert_eq!(query.run("other(S)"), "S = s1");
    assert_eq!(query.run("other(s1)"), "");
}

#[test]
fn a_loop_with_guards_is_fused_from_within_its_wrapper() {
    let both = Specialization::of(
        ":- entry(both(+term, -term, -term)).
        both(L, Max, Length) :- greatest(L, Max), count(L, Length).
        greatest(L, Max) :- above(L, 0, Max).
        above([], M, M).
        above([H|T], N, M) :- H =< N, above(T, N, M).
        above([H|T], N, M) :- H > N, above(T, H, M).
        count([], 0). count([_|T], N) :- count(T, M), N is M + 1.",
    );
    both.assert_has("both(A, B, C) :- above_count_1(A, 0, B, C).");
    assert_eq!(both.run("both([1, 5, 3], M, N)"), "M = 5, N = 3");
    both.run("both([1|x], M, N) ; both([1, a], M, N)");
}

#[test]
fn a_nested_pattern_that_the_first_loop_never_builds_is_no_obstacle() {
    let last = Specialization::of(
        ":- entry(go(_, _, _)).
        go(L, X, Last) :- app(L, [X], Longer), final(Last, Longer).
        final(X, [X]). final(X, [_|T]) :- final(X, T).
        app([], L, L). app([H|T], L, [H|R]) :- app(T, L, R).",
    );
    last.assert_has("go([], A, A). go([_|A], B, C) :- go(A, B, C).");
    assert_eq!(last.run("go([a, b], c, Last)"), "Last = c");
}
