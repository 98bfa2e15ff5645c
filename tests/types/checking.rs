//! Which clauses pass, in the source and at run time.

use crate::{answers, errors, program};

const DECLARATIONS: &str = "
    :- type action ---> read ; write.
    :- type mode ---> read ; append.
    :- type tree(T) ---> leaf ; node(tree(T), T, tree(T)).
    :- type name == atom.
    :- pred deny(user: name, action: action), age(atom, int), open(mode), size(tree(_), int).
    :- dynamic([deny/2, age/2, open/1]).
";

#[test]
fn an_error_points_at_the_term_and_names_both_types() {
    for (clauses, term, expected, found) in [
        ("deny(ann, fly).", "fly", "action", "atom"),
        ("deny(ann, append).", "append", "action", "mode"),
        ("deny(3, read).", "3", "atom", "int"),
        ("deny(U, A) :- deny(A, U).", "A", "atom", "action"),
        ("size(node(leaf, 1, leaf), 1).", "1", "_", "int"),
        ("p(T) :- size(node(T, a, [x]), _).", "[x]", "tree(atom)", "list(term)"),
        ("age(U, N) :- age(U, M), N is M / 2.", "M / 2", "int", "number"),
        ("age(U, N) :- age(U, M), H is M / 2, N is H + 1.", "H + 1", "int", "number"),
        ("age(U, N) :- age(U, M), N is M * 1.5.", "M * 1.5", "int", "float"),
        ("age(U, 1) :- U =:= 3.", "U", "number", "atom"),
        (
            ":- pred g(mode, term, term). g(read) --> []. age(U, 1) :- phrase(g(U), []).",
            "U",
            "mode",
            "atom",
        ),
        ("age(U, 1) :- U > 3.", "U", "number", "atom"),
        (
            "age(U, N) :- findall(A, deny(U, A), As), sum_list(As, N).",
            "As",
            "list(number)",
            "list(action)",
        ),
        ("age(U, N) :- maplist(deny(U), [N]).", "deny(U)", "pred(int)", "pred(action)"),
        ("age(U, N) :- X = f(U), Y = f(N), X = Y.", "U", "int", "atom"),
        ("age(U, 1) :- assertz(deny(U, U)).", "U", "action", "atom"),
        ("age(U, 1) :- deny(U, A), A \\= reed.", "reed", "action", "atom"),
        (
            "old(N) :- age(_, N). older(N) :- old(N). p(X) :- older(X), deny(X, _).",
            "X",
            "atom",
            "int",
        ),
        ("born(ann, 1990). deny(U, read) :- born(_, U).", "U", "int", "atom"),
        (
            "up(X, Y) :- deny(X, Y). up(X, Z) :- deny(X, _), up(X, Z). p(X) :- up(_, X), open(X).",
            "X",
            "mode",
            "action",
        ),
        (
            ":- pred word(atom, list(int), list(int)). word(W) --> [C], { W = C }.",
            "C",
            "atom",
            "int",
        ),
        (
            ":- use_module(library(demo)). :- object_module(m, \\ [(q(U) :- deny(U, 7))]).",
            "7",
            "action",
            "int",
        ),
    ] {
        let errors = errors(&format!("{DECLARATIONS}{clauses}"));
        let start = format!("{term} <- type error: expected {expected}, found {found}");
        assert!(matches!(&errors[..], [only] if only.starts_with(&start)), "{clauses}\n{errors:?}");
    }
}

#[test]
fn what_is_not_declared_is_left_alone() {
    for clauses in [
        "deny(ann, read). open(read).",
        ":- pred same(int, float). same(I, F) :- I =:= F.",
        "show(X) :- age(X, _). show(X) :- age(_, X). p :- show(1), show(a).",
        "either(X) :- ( age(X, _) ; age(_, X) ). p :- either(1), either(a).",
        "row(R) :- age(U, N), append([U], [N], R), member(X, [U, N]), write(X).",
        "age(U, N) :- deny(U, _), findall(X, age(X, _), L), findall(X, age(_, X), [N|_]), format('~w', [U, L]).",
        "age(U, 1) :- ( deny(U, X), write(X) ; age(U, X), write(X) ).",
        ":- pred put(term). put(X) :- ( integer(X) -> age(_, X) ; deny(X, _) ).",
        ":- pred twice(pred(T, T), T, T). twice(P, X, Z) :- call(P, X, Y), call(P, Y, Z). p(X) :- twice(succ, 1, X).",
        ":- dynamic(late/1). late(1). deny(U, read) :- late(U).",
        "member(_, nothing). p :- member(1, nothing).",
        "p(type-pred, [type, pred]).",
    ] {
        assert_eq!(errors(&format!("{DECLARATIONS}{clauses}")), [""; 0], "{clauses}");
    }
}

#[test]
fn a_faulty_declaration_says_why() {
    for (text, cause) in [
        (":- pred p(colour).", "the type colour/0 is not declared"),
        (":- type t ---> a(T).", "T is not a parameter"),
        (":- type box(T) ---> a.", "the parameter T is not used"),
        (":- type loop == list(loop).", "must be declared before it is used"),
        (":- type c ---> a. :- type c ---> b.", "another definition"),
        (":- type c ---> a ; 1.", "a constructor is an atom or a structure"),
        (":- pred p(int). :- pred p(atom).", "already declared with other types"),
        (":- entry(p(+)). p(_).", "needs a `:- pred` declaration"),
        (":- pred p(int). :- entry(p(+atom)). p(1).", "expected int, found atom"),
    ] {
        assert!(
            errors(text).iter().any(|error| error.contains(cause)),
            "{text}\n{:?}",
            errors(text)
        );
    }
}

#[test]
fn a_refused_load_adds_nothing_and_names_the_line() {
    let mut program = program(DECLARATIONS);
    for (text, cause) in [
        ("deny(ann, read).\ndeny(eve, fly).", "text:2:11: type error: expected action"),
        ("deny(ann, read).\n\ndeny(U, read) :- age(_, U).", "text:3:25: type error: expected int"),
        ("deny(ann, read).\nlate(a).\n:- pred late(int).", "text:2:6: type error: expected int"),
    ] {
        let message = program.load(text).unwrap_err().to_string();
        assert!(message.starts_with(cause), "{message}");
    }
    assert!(program.add_clause(&"deny(eve, 1)".parse().unwrap()).is_err());
    let raised = answers(&program, "catch(assertz(deny(eve, fly)), error(E, _), true)");
    assert_eq!(raised, ["E = type_error(action,fly)"]);
    assert_eq!(answers(&program, "deny(_, _)"), [""; 0]);
}

#[test]
fn strictness_refuses_what_nothing_declares_or_calls() {
    let mut program = program(&format!("{DECLARATIONS} may(U) :- \\+ suspended(U)."));
    program.set_strict(true);
    for (text, cause) in [
        ("suspnded(eve).", "did you mean suspended/1?"),
        (":- assertz(dney(eve, read)).", "did you mean deny/2?"),
        ("deny(eve, read, doc).", "did you mean deny/2?"),
        ("deny(U, read) :- banned(U).", "undefined predicate banned/1"),
        ("deny(U, read) :- age(V, _).", "singleton variable U"),
    ] {
        let message = program.load(text).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
    assert!(program.add_clause(&"suspnded(eve)".parse().unwrap()).is_err());

    program.load("suspended(eve). deny(U, read) :- banned(U). banned(bo).").unwrap();
    assert_eq!(answers(&program, "deny(U, _), \\+ may(eve)"), ["U = bo"]);
}

#[test]
fn an_unknown_ranges_over_its_type() {
    let rules = r"
        :- use_module(library(demo)).
        :- type colour ---> red ; green ; blue.
        :- pred painted(atom, colour).
        :- pred aged(int).
        :- abducible([painted/2, aged/1]).
        dull(C) :- painted(wall, C), C \= red.
        fill(C) :- demo(\ [painted(wall, ?C)], \\ painted(wall, _)).";
    let program = program(rules);
    let sets = |goal| program.explain(goal).map(|set| set.unwrap().to_string()).collect::<Vec<_>>();
    let mut dull = sets("dull(_)");
    dull.sort();
    assert_eq!(dull, ["[painted(wall,blue)]", "[painted(wall,green)]"]);
    assert_eq!(sets("painted(X, red), aged(X)"), [""; 0]);
    assert_eq!(sets("painted(wall, pink)"), [""; 0]);
    assert_eq!(sets("painted(X, red), X = 3"), [""; 0]);
    assert_eq!(answers(&program, "fill(C)"), ["C = red", "C = green", "C = blue"]);
}

#[test]
fn what_is_learned_is_well_typed() {
    let task = "
        :- type colour ---> red ; green.
        :- type party ---> red ; green.
        :- pred votes(atom, party), wears(atom, colour), likes(atom, colour).
        votes(ann, red). wears(ann, red).
        :- template((?(P, X, Y) :- ?(Q, X, Y))).
        :- positive(likes(ann, red)).";
    let learned = program(task).learn().run().unwrap().unwrap();
    assert!(learned.to_string().contains("wears(A, B)"), "{learned}");
}
