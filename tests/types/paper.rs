//! The typed programs of Hill and Gallagher, section 3.3, in our notation.

use crate::{answers, errors, program};

const CHASE: &str = "
    :- type name ---> tom ; jerry.
    :- pred chase(name, name), cat(name), mouse(name).
    chase(X, Y) :- cat(X), mouse(Y).
    cat(tom).
    mouse(jerry).";

#[test]
fn variables_get_their_base_type_from_the_context() {
    assert_eq!(answers(&program(CHASE), "chase(tom, X)"), ["X = jerry"]);
    let errors = errors(&format!("{CHASE} fed(X) :- chase(X, _), succ(X, _)."));
    assert!(errors[0].starts_with("X <- type error: expected int, found name"), "{errors:?}");
}

#[test]
fn a_list_constructor_is_polymorphic() {
    let lists = "
        :- type list(A) ---> nil ; cons(A, list(A)).
        :- pred member(A, list(A)).
        member(X, cons(X, _)).
        member(X, cons(_, Rest)) :- member(X, Rest).
        :- pred both(int, name).
        both(N, X) :- member(N, cons(1, cons(2, nil))), member(X, cons(tom, nil)).";
    let text = format!("{CHASE}{lists}");
    assert_eq!(answers(&program(&text), "both(N, X)"), ["N = 1, X = tom", "N = 2, X = tom"]);
    assert_eq!(errors(&format!("{text} both(N, tom) :- member(N, cons(tom, nil)).")).len(), 1);
}

/// Figure 8. A type's constructors are not private to its module here, so the answer shows them.
#[test]
fn a_module_exports_typed_predicates() {
    let module = "
        :- module(adt, [p/3, q/2]).
        :- type h ---> c ; d.
        :- type k ---> e ; f(h, k).
        :- pred p(h, k, k), q(h, h).
        p(U, f(U, e), e).
        q(c, d).";
    let directory = tempfile::tempdir().unwrap();
    let file = directory.path().join("adt.pl");
    std::fs::write(&file, module).unwrap();

    let user = format!(":- use_module({}).", demolog::Term::atom(file.display().to_string()));
    assert_eq!(answers(&program(&user), "q(X, d), p(X, Y, Z)"), ["X = c, Y = f(c,e), Z = e"]);
    let errors = errors(&format!("{user} r(Y) :- p(_, Y, _), q(Y, _)."));
    assert!(errors[0].starts_with("Y <- type error: expected h, found k"), "{errors:?}");
}

/// Figures 9 and 10: a typed interpreter over a ground representation runs the first program.
#[test]
fn a_meta_interpreter_is_typed() {
    let interpreter = r"
        :- type expression ---> v(int) ; c(atom).
        :- type formula ---> empty ; and(formula, formula) ; goal(atom, list(expression)).
        :- type statement ---> if(formula, formula).
        :- type bindings == list(pair(int, atom)).

        :- pred instance(formula, formula, bindings).
        instance(empty, empty, _).
        instance(and(A, B), and(C, D), S) :- instance(A, C, S), instance(B, D, S).
        instance(goal(P, Xs), goal(P, Ys), S) :- maplist(value(S), Xs, Ys).

        :- pred value(bindings, expression, expression).
        value(S, v(N), c(X)) :- memberchk(N-X, S).
        value(_, c(X), c(X)).

        :- pred succeed(list(statement), formula).
        succeed(_, empty).
        succeed(P, and(A, B)) :- succeed(P, A), succeed(P, B).
        succeed(P, goal(Q, Xs)) :-
            member(if(H, B), P), instance(H, goal(Q, Xs), S), instance(B, Body, S), succeed(P, Body).

        :- pred go(atom).
        go(X) :-
            succeed([if(goal(chase, [v(0), v(1)]), and(goal(cat, [v(0)]), goal(mouse, [v(1)]))),
                     if(goal(cat, [c(tom)]), empty), if(goal(mouse, [c(jerry)]), empty)],
                    goal(chase, [c(tom), c(X)])).";
    assert_eq!(answers(&program(interpreter), "go(X)"), ["X = jerry"]);
    let errors = errors(&format!("{interpreter} bad(P) :- succeed(P, P)."));
    assert!(errors[0].contains("expected formula, found list(statement)"), "{errors:?}");
}
