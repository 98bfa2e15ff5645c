//! What must go, what is cheapest, for which values, and why not; and problems that need grounding.

use demolog::{Explanation, Outcome, Reason, Results};

use crate::{explanations, interpreted};

demolog::demo! {
    mod office {
        :- use_module(library(proof)).
        :- abducible(join(_, Group), member(Group, [staff, admins])).
        :- removable(belongs/2).
        :- cost(join(_, admins), 10).
        :- cost(retract(_), 2).
        belongs(ann, guests).
        in(User, Group) :- belongs(User, Group) ; join(User, Group).
        may(User, write) :- in(User, admins).
        may(User, Action) :- in(User, staff), not(in(User, guests)), member(Action, [read, write]).
    }
}

fn texts(results: Results<'_, Explanation>) -> Vec<String> {
    results.map(|found| found.unwrap().to_string()).collect()
}

#[test]
fn compiled_rules_answer_each_question_by_both_searches() {
    let office = office::Program::new();
    let (join, swap) = ("[join(ann,admins)]", "[retract(belongs(ann,guests)),join(ann,staff)]");
    for search in ["proofs", "grounding"] {
        let ask = |goal| office.explain(goal).preferring(search);
        assert_eq!(texts(ask("may(ann, write)")), [join, swap]);
        assert_eq!(
            texts(ask("may(ann, write)").cheapest()),
            [format!("{swap}  % cost 3"), format!("{join}  % cost 10")]
        );

        let mut each = texts(ask("may(ann, A)").per_answer());
        each.sort();
        let expected = [("read", swap), ("write", join), ("write", swap)];
        assert_eq!(each, expected.map(|(action, set)| format!("A = {action}: {set}")));
        assert_eq!(ask("may(ann, write)").with_proofs().map(Result::unwrap).count(), 2);
    }
}

#[test]
fn why_not_shows_how_far_each_clause_gets() {
    let rules = ":- use_module(library(proof)).
        age(ann, 16).
        may(P) :- age(P, A), A >= 18.
        may(bob).";
    let rules = interpreted(rules);
    let tree = rules.why_not("may(ann)").first().unwrap().unwrap();
    let lines: Vec<String> = tree.to_string().lines().map(|line| line.trim().to_owned()).collect();
    assert_eq!(
        lines,
        [
            "may(ann)  % fails",
            "may(ann)  % rules.pl:3 stops",
            "age(ann,16)  % holds",
            "16>=18  % fails",
            "may(bob)  % rules.pl:4 does not match"
        ]
    );
    assert!(rules.why_not("may(bob)").first().unwrap().is_none());

    let tree = office::Program::new().why_not("may(ann, read)").first().unwrap().unwrap();
    assert!(matches!(tree.steps()[1].reason, Reason::Tried { outcome: Outcome::Unmatched, .. }));
}

#[test]
fn why_not_proves_a_constraint_that_the_facts_break() {
    let rules = interpreted(":- use_module(library(proof)). hot. wet.\n:- never((hot, wet)).");
    assert!(explanations(&rules, "true").is_empty());
    let tree = rules.why_not("true").first().unwrap().unwrap().to_string();
    assert!(
        tree.contains("never((hot,wet))  % rules.pl:2") && tree.contains("wet  % rules.pl:1"),
        "{tree}"
    );
}

#[test]
fn declarations_in_a_module_mean_its_own_predicates() {
    let rules = interpreted(
        ":- expects_dialect(swi). :- module(shop, [ok/0]).
        :- abducible(buy(X), stocked(X)). :- removable(has/1). :- cost(buy(X), X, stocked(X)).
        :- never((buy(2), clashes)).
        stocked(1). stocked(2). has(1).
        clashes :- Goal = (has(1), true), call(Goal).
        bought(X) :- buy(X).
        ok :- Step = bought, maplist(Step, [_]).",
    );
    let expected = ["[buy(1)]  % cost 1", "[buy(2),retract(has(1))]  % cost 3"];
    assert_eq!(texts(rules.explain("ok").cheapest()), expected);
}

#[test]
fn a_bad_cost_is_an_error() {
    let rules = interpreted(":- abducible(a/0). :- cost(a, -1).");
    let error = rules.explain("a").cheapest().first().unwrap_err().to_string();
    assert!(error.contains("a cost is a whole number"), "{error}");

    let rules = interpreted(":- abducible(a/1). :- cost(a(X), Cost, Cost is 2 * X).");
    let error = rules.explain("a(X), X > 2").cheapest().first().unwrap_err().to_string();
    assert!(error.contains("a cost depends on an unknown"), "{error}");
}

#[test]
fn facts_are_walked_and_not_proofs() {
    let groups = interpreted(
        r":- abducible(join/1).
        in(G) :- join(G).
        in(G) :- between(1, 12, H), H \== G, in(H).",
    );
    assert_eq!(explanations(&groups, "in(1)").len(), 12);

    let ladder = interpreted(
        ":- abducible(key/0).
        reach(0) :- key.
        reach(N) :- N > 0, member(_, [left, right]), M is N - 1, reach(M).",
    );
    assert_eq!(explanations(&ladder, "reach(100)"), ["[key]"]);

    let colours = interpreted(
        ":- abducible(colour(_, C), member(C, [red, green])).
        :- never((colour(N, C), M is N + 1, colour(M, C))).
        step(N, Sum0, Sum) :- colour(N, _), Sum is Sum0 + N.",
    );
    for each in ["maplist([N]>>colour(N, _), Ns)", "foldl(step, Ns, 0, _)"] {
        assert_eq!(explanations(&colours, &format!("numlist(1, 40, Ns), {each}")).len(), 2);
    }

    let queens = interpreted(
        ":- abducible(q(_, C), between(1, 7, C)).
        rows(0).
        rows(R) :- R > 0, q(R, _), S is R - 1, rows(S).
        :- never((q(R, C), q(S, D), R < S, (C =:= D ; S - R =:= abs(C - D)))).",
    );
    assert_eq!(explanations(&queens, "rows(7)").len(), 40);
}
