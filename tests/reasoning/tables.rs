//! Reasoning about programs with tables.

use crate::{explanations, interpreted};

const GRAPH: &str = r":- use_module(library(proof)).
:- table path/2, cost(_, _, min), total(_, sum), apart/2.
path(X, Z) :- path(X, Y), path(Y, Z).
path(X, Y) :- edge(X, Y).
cost(X, Z, D) :- cost(X, Y, C), edge(Y, Z), D is C + 1.
cost(X, Y, 1) :- edge(X, Y).
total(X, 1) :- edge(X, _).
apart(X, Y) :- edge(X, _), edge(_, Y), tnot(path(X, Y)).
edge(a, b). edge(b, a). edge(b, c). edge(c, d). edge(a, c).
";

/// The goals of each proof, each after its depth.
fn proofs(program: &demolog::Program, goal: &str) -> Vec<String> {
    let outline = |proof: demolog::Proof| {
        let steps = proof.steps().iter().map(|step| format!("{} {}", step.depth, step.goal));
        steps.collect::<Vec<_>>().join(", ")
    };
    program.prove(goal).map(Result::unwrap).map(outline).collect()
}

#[test]
fn each_answer_has_one_finite_proof() {
    let graph = interpreted(GRAPH);
    assert_eq!(proofs(&graph, "path(_, _)").len(), graph.query("path(_, _)").count());
    assert_eq!(
        proofs(&graph, "path(a, a)"),
        ["0 path(a,a), 1 path(a,b), 2 edge(a,b), 1 path(b,a), 2 edge(b,a)"]
    );
    assert_eq!(
        proofs(&graph, "apart(c, a)"),
        [r"0 apart(c,a), 1 edge(c,d), 1 edge(b,a), 1 \+path(c,a)"]
    );
}

#[test]
fn a_best_value_is_proved_by_what_gave_it() {
    let graph = interpreted(GRAPH);
    assert_eq!(proofs(&graph, "cost(a, c, _)"), ["0 cost(a,c,1), 1 edge(a,c)"]);
    assert!(proofs(&graph, "cost(a, c, 2)").is_empty());
    assert_eq!(
        proofs(&graph, "total(a, _)"),
        ["0 total(a,2), 1 total(a,1), 2 edge(a,b), 1 total(a,1), 2 edge(a,c)"]
    );
}

#[test]
fn a_table_in_a_tail_has_proofs_that_follow_changes() {
    let mut graph = interpreted(":- use_module(library(proof)).");
    graph.load(":- table r/1. r(Y) :- r(X), e(X, Y). r(a). e(a, a).").unwrap();
    assert_eq!(proofs(&graph, "r(_)"), ["0 r(a)"]);
    assert_eq!(proofs(&graph, "r(a), assertz(e(a, b)), r(b)").len(), 1);
    assert_eq!(proofs(&graph, "r(_), assertz(e(a, b)), r(X)").len(), 2);
}

#[test]
fn an_explanation_counts_each_answer_of_a_table_once() {
    let rules = interpreted(
        ":- abducible(edge(X, Y), member(X-Y, [b-c, c-a])).
         :- table path/2.
         path(X, Y) :- edge(X, Y).
         path(X, Z) :- path(X, Y), edge(Y, Z).
         edge(a, b). edge(a, c). edge(c, b).
         reaches(N) :- findall(Y, path(a, Y), Ys), length(Ys, N).",
    );
    assert_eq!(explanations(&rules, "path(b, a)"), ["[edge(b,c),edge(c,a)]"]);
    assert_eq!(explanations(&rules, "reaches(2)"), ["[]"]);
    assert_eq!(explanations(&rules, "reaches(3)"), ["[edge(c,a)]"]);
}

#[test]
fn a_best_value_is_explained_only_if_no_assumption_can_change_it() {
    let fixed =
        interpreted(&format!("{GRAPH} :- abducible(fit/1). walks(C) :- cost(a, d, C), fit(C)."));
    assert_eq!(explanations(&fixed, "walks(_)"), ["[fit(2)]"]);

    let open = interpreted(&format!("{GRAPH} :- abducible(edge/2)."));
    let error = open.explain("cost(a, d, 3)").next().unwrap().unwrap_err();
    assert!(error.to_string().contains("moded_table"), "{error}");
}
