//! Abduction, case by case.

use demolog::{Error, FromTerm};

use crate::{explanations, interpreted};

demolog::demo! { mod permissions = "examples/reasoning/permissions.pl"; }

demolog::demo! {
    mod left {
        :- abducible(e(X, Y), member(X-Y, [a-b, b-a, b-c])).
        r(X, Y) :- r(X, Z), e(Z, Y).
        r(X, Y) :- e(X, Y).
    }
}

fn check(rules: &str, goal: &str, expected: &[&str]) {
    assert_eq!(explanations(&interpreted(rules), goal), expected, "{rules}\n?- {goal}.");
}

#[derive(Debug, PartialEq, FromTerm)]
enum Change {
    Join(String, String),
    Leave(String, String),
}

#[test]
fn compiled_rules_explain_as_interpreted_ones_do() {
    let mut compiled = permissions::Program::new();
    let mut plain = interpreted(include_str!("../../examples/reasoning/permissions.pl"));
    for tail in ["", "member_of(ann, auditors). member_of(di, G) :- member_of(ann, G)."] {
        compiled.load(tail).unwrap();
        plain.load(tail).unwrap();
        for goal in ["may(di, approve_payment)", "may(_, approve_payment)", r"\+ may(ann, _)"] {
            let found = explanations(&compiled, goal);
            assert!(!found.is_empty());
            assert_eq!(found, explanations(&plain, goal));
        }
    }
}

#[test]
fn explanations_are_typed() {
    let rules = permissions::Program::new();
    let ask = || rules.explain("may(User, approve_payment)").bind("User", "ann");
    let changes = ask().first().unwrap().unwrap().get::<Change>().unwrap();
    let join = Change::Join("ann".into(), "managers".into());
    assert_eq!(changes, [join, Change::Leave("ann".into(), "clerks".into())]);
    assert_eq!(ask().max_size(1).count(), 0);
    assert!(matches!(ask().with_proofs().first(), Err(Error::Refused(_))));
}

#[test]
fn the_adder_has_forty_diagnoses() {
    let adder = interpreted(include_str!("../../examples/reasoning/adder.pl"));
    assert_eq!(adder.explain("observed").max_size(4).map(Result::unwrap).count(), 40);
}

#[test]
fn cycles_end() {
    let rules = include_str!("../../examples/reasoning/view_update.pl");
    let cuts = ["[remove(app,db)]", "[remove(web,app)]"];
    check(rules, r"\+ reaches(web, db)", &cuts);
    check(rules, "reaches(web, nowhere)", &[]);
}

#[test]
fn left_recursion_ends() {
    assert_eq!(explanations(&left::Program::new(), "r(a, c)"), ["[e(a,b),e(b,c)]"]);
    let edges = ":- abducible(e(X, Y), member(X-Y, [a-b, b-a, b-c, c-d, a-d])).";
    for rule in ["r(X, Z), e(Z, Y)", "r(X, Z), r(Z, Y)", "e(X, Z), r(Z, Y)"] {
        let rules = format!("r(X, Y) :- {rule}. r(X, Y) :- e(X, Y).");
        let mut with_tail = interpreted(edges);
        with_tail.load(&rules).unwrap();
        let whole = interpreted(&format!(":- use_module(library(proof)). {edges} {rules}"));
        for program in [&whole, &with_tail] {
            assert_eq!(explanations(program, "r(a, d)"), ["[e(a,d)]", "[e(a,b),e(b,c),e(c,d)]"]);
            assert_eq!(explanations(program, r"r(a, d), \+ r(a, c)"), ["[e(a,d)]"]);
        }
        assert_eq!(whole.explain("r(a, d)").with_proofs().map(Result::unwrap).count(), 2);
    }
}

#[test]
fn an_endless_space_streams() {
    let chains = interpreted(":- abducible(e/2). r(X, Y) :- e(X, Y). r(X, Y) :- e(X, Z), r(Z, Y).");
    let sizes = chains.explain("r(a, b)").take(3).map(|found| found.unwrap().assumptions().len());
    assert_eq!(sizes.collect::<Vec<_>>(), [1, 2, 3]);
}

#[test]
fn assumptions_stay_partly_unknown() {
    let rules = r":- abducible(a/1). :- abducible(b/1). bad(1). bad(2). ok(X) :- \+ bad(X). adult(X) :- X >= 18.";
    check(rules, "a(X), a(_)", &["[a(X)]"]);
    check(rules, "a(X), ok(X)", &["[a(X)], dif(X,1), dif(X,2)"]);
    check(rules, r"a(X), b(1), \+ b(X)", &["[a(X),b(1)], dif(X,1)"]);
    check(rules, "a(X), adult(X), member(X, [3, 30])", &["[a(30)]"]);
    check(&format!(r"{rules} :- never((a(X), \+ bad(X)))."), "a(_)", &["[a(1)]", "[a(2)]"]);
    check(&format!(r"{rules} :- never((a(X), \+ b(X)))."), "a(X)", &["[a(X),b(X)]"]);
    check(&format!(r"{rules} :- never((a(X), b(Y), X \= Y))."), "a(_), b(1)", &["[a(1),b(1)]"]);
    let adults = format!(r"{rules} :- never((a(X), \+ adult(X))).");
    check(&adults, "a(X)", &["[a(X)], X in 18..sup"]);
}

#[test]
fn an_unknown_in_arithmetic_is_no_atom() {
    let rules = ":- abducible(a/1). known(none). known(5).";
    check(rules, r"a(X), X > 3, \+ a(none)", &["[a(X)], X in 4..sup"]);
    check(rules, "a(X), X > 3, a(none)", &["[a(X),a(none)], X in 4..sup"]);
    check(rules, "a(X), X > 3, known(X)", &["[a(5)]"]);
}

#[test]
fn unknowns_take_their_place_in_standard_order() {
    let rules = interpreted(
        ":- abducible(a/1).
        first(X) :- a(X), !.
        late :- first(X), X > 3, a(1).
        early :- first(X), X > 3, a(6), X =\\= 6.
        falling :- findall(X, a(X), [A, B]), A > B.",
    );
    let sets = |goal| -> Vec<String> {
        rules.explain(goal).max_size(2).map(|found| found.unwrap().to_string()).collect()
    };
    assert!(sets("late").is_empty() && sets("falling").is_empty());
    assert_eq!(sets("early"), ["[a(_A),a(6)], _A in 4..5"]);
}

#[test]
fn a_set_that_excludes_a_computed_value_is_given_once() {
    let rules = interpreted(
        ":- abducible([a/1, b/1]). :- never((a(X), Z is X + 1, b(Z))).
        goal :- a(X), X > 1, b(_).
        goal :- a(X), X >= 2, b(_).",
    );
    assert_eq!(rules.explain("goal").max_size(2).map(Result::unwrap).count(), 1);
}

#[test]
fn constraints_may_count() {
    let rules = ":- abducible(a(X), between(1, 3, X)). count(N) :- aggregate_all(count, a(_), N).";
    check(rules, "count(2), a(1)", &["[a(1),a(2)]", "[a(1),a(3)]"]);
    check(&format!("{rules} :- never((count(N), N > 1))."), "a(1), a(_)", &["[a(1)]"]);
    check(&format!("{rules} :- never((count(N), N < 3))."), "true", &["[a(1),a(2),a(3)]"]);
}

#[test]
fn a_tail_may_declare_and_rust_may_decide() {
    let mut rules = interpreted(":- abducible(a/0). :- dynamic(big/1). p :- a. p :- b(N), big(N).");
    rules.define_test("big", |n: i64| n > 1).unwrap();
    rules.load(":- abducible(b(N), member(N, [1, 2, 3])). :- never(b(3)).").unwrap();
    assert_eq!(explanations(&rules, "p"), ["[a]", "[b(2)]"]);
}

#[test]
fn a_goal_that_denies_itself_is_an_error() {
    let rules = interpreted(r":- abducible(a/0). p :- \+ q, a. q :- \+ p.");
    let error = rules.explain("p").first().unwrap_err();
    assert!(error.to_string().contains("stratified_program"), "{error}");
}

#[test]
fn every_predicate_that_takes_a_goal_sees_the_assumptions() {
    let theory = r":- abducible(on(X), member(X, [a, b])).
        lit(a) :- on(a).
        lit(a, yes) :- on(a).
        lit(a, 0, 1) :- on(a).
        word --> [w], { on(a) }.";
    for body in [
        "call_cleanup(lit(a), true)",
        "setup_call_cleanup(lit(a), true, true)",
        "aggregate(count, X^lit(X), 1)",
        "aggregate_all(count, X, lit(X), 1)",
        "offset(0, lit(a))",
        "apply(lit, [a, yes])",
        "user:lit(a)",
        "catch(assertion(lit(a)), _, fail)",
        "scanl(lit, [a], 0, _)",
        "list_to_assoc([k-a], Tree), map_assoc(lit, Tree, _)",
        "map_list_to_pairs(lit, [a], _)",
        "phrase(([v], word), [v, w])",
        "maplist([X]>>lit(X), [a])",
    ] {
        check(&format!("{theory} goal :- {body}."), "goal", &["[on(a)]"]);
    }
}

#[test]
fn a_long_search_holds_back_a_set_that_a_later_one_covers() {
    let rules = ":- abducible(a/1). g :- a(3). g :- between(1, 300, _), a(3). g :- a(X), X > 0.";
    let program = interpreted(rules);
    let sets = program.explain("g").max_size(1).map(|found| found.unwrap().to_string());
    assert_eq!(sets.collect::<Vec<_>>(), ["[a(_A)], _A in 1..sup"]);
}

#[test]
fn a_sum_does_not_split_on_order() {
    let sums = interpreted(":- abducible(n/1). g :- aggregate_all(sum(X), n(X), S), S > 10.");
    let pair = sums.explain("g").max_size(2).last().unwrap().unwrap().to_string();
    assert_eq!(pair, r"[n(_A),n(_B)], _C#=_A+_B, _A#\=_B, _C in 11..sup");
}

#[test]
fn a_given_fact_is_not_assumed_again() {
    let twice = interpreted(":- abducible(e/1). e(a). two :- findall(X, e(X), [a, a]).");
    assert_eq!(twice.explain("two").max_size(1).count(), 0);
}
