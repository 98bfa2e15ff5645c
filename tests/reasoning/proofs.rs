//! Proof trees.

use demolog::Reason;

use crate::interpreted;

const RULES: &str = r":- use_module(library(proof)).
:- dynamic(q/1).
:- abducible(lucky/1).
p(X) :- q(X), \+ r(X), X > 0.
p(X) :- lucky(X), X = 7.
q(1).
r(2).
first(X) :- q(X), !.
";

#[test]
fn a_proof_names_its_clauses_in_the_source_and_the_tail() {
    let mut rules = interpreted(RULES);
    rules.load("q(2).\nq(3).").unwrap();
    let proofs: Vec<_> = rules.prove("p(X)").map(Result::unwrap).collect();
    assert_eq!(
        proofs.iter().map(|p| p.answer().to_string()).collect::<Vec<_>>(),
        ["X = 1", "X = 3"]
    );
    assert_eq!(
        proofs[1].to_string(),
        "  p(3)  % rules.pl:4\n    q(3)  % text:2\n    \\+r(3)  % negation\n    3>0  % builtin\n"
    );
    assert_eq!(rules.prove("first(_)").count(), 1);
}

#[test]
fn assumptions_are_marked() {
    let rules = interpreted(RULES);
    let explanation = rules.explain("p(7)").with_proofs().first().unwrap().unwrap();
    let proof = explanation.proof().unwrap();
    assert_eq!(proof.steps()[1].reason, Reason::Assumed);
    assert!(proof.to_json().contains(r#"[{"goal":"lucky(7)","by":"assumed","premises":[]},{"#));
    assert!(proof.to_dot().contains(r#"n1 [label="lucky(7)\nassumed", style=filled"#));
}

#[test]
fn a_deep_proof_needs_no_native_stack() {
    let rules = interpreted(":- use_module(library(proof)). n(0) :- !. n(N) :- M is N - 1, n(M).");
    let proof = rules.prove("n(20000)").first().unwrap().unwrap();
    assert_eq!(proof.steps().last().unwrap().depth, 20_000);
}
