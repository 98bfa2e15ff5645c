//! A tabled program specializes to a tabled program.

use crate::harness::Specialization;

const GRAPH: &str = "edge(a, b). edge(b, c). edge(c, a). edge(a, c).";

#[test]
fn a_tabled_interpreter_leaves_only_its_tables() {
    let solve = Specialization::of(&format!(
        ":- entry(reach(_, _)).
         :- table solve/1.
         solve(true) :- !.
         solve((A, B)) :- !, solve(A), solve(B).
         solve(G) :- clause(G, B), solve(B).
         path(X, Z) :- path(X, Y), edge(Y, Z).
         path(X, Y) :- edge(X, Y).
         reach(X, Y) :- solve(path(X, Y)). {GRAPH}"
    ));
    solve.assert_has(":- table");
    solve.assert_lacks(&["solve(", "clause(", "$"]);
    assert_eq!(solve.run("reach(X, Y)").lines().count(), 9);
    assert_eq!(solve.run("dif(Y, a), reach(b, Y)").lines().count(), 2);
}

#[test]
fn a_tabled_module_loses_demo() {
    let module = Specialization::of(
        r":- use_module(library(demo)).
          :- entry(reach(+atom, -atom)).
          :- object_module(m, \ [(p(X, Z) :- p(X, Y), e(Y, Z)), (p(X, Y) :- e(X, Y)), e(a, b), e(b, a)],
                           table(p/2)).
          reach(X, Y) :- demo1(\m, p(X, Y)).",
    );
    module.assert_has(":- table");
    module.assert_lacks(&["demo", "$"]);
    assert_eq!(module.run("reach(a, Y)"), "Y = b\nY = a");
}

#[test]
fn declarations_are_printed() {
    let tables = Specialization::of(&format!(
        ":- table path/2, cost(_, _, min), next(_, lattice(both/3)), seen/1 as dynamic.
         path(X, Z) :- path(X, Y), edge(Y, Z).
         path(X, Y) :- edge(X, Y).
         cost(X, Y, 1) :- edge(X, Y).
         cost(X, Z, D) :- cost(X, Y, C), edge(Y, Z), D is C + 1.
         next(X, [Y]) :- edge(X, Y).
         both(A, B, C) :- ord_union(A, B, C).
         seen(X) :- seen(Y), edge(Y, X). {GRAPH}"
    ));
    tables.assert_has(":- table path/2.");
    tables.assert_has(":- table cost(index, index, min).");
    tables.assert_lacks(&["$"]);
    assert_eq!(tables.run("cost(a, a, C), next(a, N)"), "C = 2, N = [b,c]");
    assert_eq!(tables.run("assertz(seen(b)), seen(X)").lines().count(), 3);
    assert_eq!(tables.run("path(_, _), !, path(b, X)").lines().count(), 3);
}

#[test]
fn reflection_sees_the_clauses_of_a_table() {
    let reflective = Specialization::of(
        ":- entry(bodies(-term)). :- table p/1. p(1). p(2).
         bodies(Bodies) :- findall(X-B, clause(p(X), B), Bodies).",
    );
    assert_eq!(reflective.run("bodies(B)"), "B = [1-true,2-true]");
}
