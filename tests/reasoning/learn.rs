//! Induction, and the least general closing.

use demolog::{Error, Learned, Program};

use crate::interpreted;

demolog::demo! { mod strings = "examples/reasoning/strings.pl"; }

/// Learns from an example's file, and runs the result on the plain interpreter, on new cases too.
fn check(example: &str, size: usize, holds: &str) {
    let text =
        format!(":- include('{}/examples/reasoning/{example}').", env!("CARGO_MANIFEST_DIR"));
    let learned = interpreted(&text).learn().run().unwrap().unwrap();
    assert_eq!(learned.clauses().len(), size, "{learned}");
    let program = interpreted(&format!("{text}\n{learned}"));
    let fits = r"'$examples'(Ps, Ns), forall(member(P, Ps), P), forall(member(N, Ns), \+ N)";
    assert!(program.query(fits).holds().unwrap(), "{learned}");
    assert!(program.query(holds).holds().unwrap(), "{learned}");
}

#[test]
fn the_examples_learn_and_generalize() {
    check("grandparent", 3, r"grandparent(gus, hal), \+ grandparent(gus, dora)");
    check("ancestor", 2, r"ancestor(carl, ida), \+ ancestor(gus, ida)");
    check("strings", 3, r#"owner("eve@x"-Name, done), Name == "Eve""#);
    check("forebear", 5, r"forebear(di, gus), \+ forebear(di, ed)");
    check("map", 2, "scale([0, 4], Ys), Ys == [1, 9]");
    check("droplast", 2, "findall(Ys, droplast([1, 2], Ys), [[1]])");
}

#[test]
fn a_compiled_program_learns_and_reports_progress() {
    let mut program = strings::Program::new();
    let mut sizes = Vec::new();
    let learned = program.learn().on_progress(|size| sizes.push(size)).run().unwrap().unwrap();
    assert_eq!(sizes, [1, 2, 3]);
    assert!(program.learn().max_size(2).run().unwrap().is_none());
    program.load(&learned.to_string()).unwrap();
    assert!(program.query(r#"owner("al@x"-"Al", done)"#).holds().unwrap());
}

#[test]
fn constants_are_learned_and_examples_may_come_late() {
    let mut program =
        interpreted("colour(a, red). colour(b, blue). :- template((?(P, X) :- ?(Q, X, ?(C)))).");
    assert!(matches!(program.learn().run(), Err(Error::Refused(_))));
    program.load(":- positive(warm(a)). :- negative(warm(b)).").unwrap();
    assert_eq!(
        program.learn().run().unwrap().unwrap().to_string(),
        "warm(A) :-\n    colour(A, red).\n"
    );
}

#[test]
fn a_background_that_never_runs_out_is_no_trap() {
    let program = interpreted(
        "zero(0). down(s(N), N). up(N, s(N)).
         :- template((?(P, X) :- ?(Q, X))).
         :- template((?(P, X) :- ?(Q, X, Y), ?(R, Y))).
         :- positive(even(s(s(s(s(0)))))). :- positive(even(0)). :- positive(even(s(s(0)))).
         :- negative(even(s(0))). :- negative(even(s(s(s(0))))).",
    );
    assert_eq!(program.learn().run().unwrap().unwrap().clauses().len(), 3);
}

fn learned(text: &str) -> Learned {
    interpreted(text).learn().run().unwrap().unwrap()
}

#[test]
fn a_stated_number_of_examples_may_be_wrong() {
    let animals = include_str!("../../examples/reasoning/animals.pl");
    let by_template =
        animals.replace(":- modeh(bird(+animal)).", ":- template((?(P, X) :- ?(Q, X, ?(C)))).");
    for task in [animals, &by_template] {
        let birds = learned(task);
        assert_eq!(birds.to_string(), "bird(A) :-\n    covering(A, feathers).\n");
        assert_eq!(birds.misfits().len(), 1);
        assert_eq!(birds.misfits()[0].to_string(), "positive(bird(trout))");
    }
    assert!(learned(&animals.replace("noise(1)", "noise(0)")).misfits().is_empty());
}

#[test]
fn a_program_that_ends_is_preferred() {
    let task = "mother(a, b). father(b, c). mother(c, d). father(d, e).
        :- template((?(P, A, B) :- ?(Q, A, B))).
        :- template((?(P, A, B) :- ?(Q, A, C), ?(P, C, B))).
        :- positive(anc(a, b)). :- positive(anc(a, d)). :- positive(anc(b, e)).";
    let ending = learned(task);
    assert!(!ending.may_loop());
    assert!(!interpreted(&format!("{task}\n{ending}")).query("anc(e, a)").holds().unwrap());
    assert!(interpreted(task).learn().max_size(3).run().unwrap().unwrap().may_loop());
}

#[test]
fn a_function_has_no_other_result() {
    let task = "any(Xs, X) :- member(X, Xs). first([X|_], X).
        :- template((?(P, A, B) :- ?(Q, A, B))). :- positive(pick([a, b], a)).";
    assert!(learned(task).to_string().contains("any"));
    for demand in ["functional(pick/2)", "functional(pick(_, X), X)"] {
        assert!(learned(&format!("{task} :- {demand}.")).to_string().contains("first"));
    }
}

#[test]
fn the_library_s_predicates_take_unknown_ones() {
    let task = "inc(A, B) :- B is A + 1. dec(A, B) :- B is A - 1.
        :- template((f(A, B) :- maplist(?(F), A, B))). :- positive(f([1, 2], [2, 3])).";
    assert_eq!(learned(task).to_string(), "f(A, B) :-\n    maplist(inc, A, B).\n");
}

#[test]
fn a_filter_tries_each_test() {
    let task = "positive_number(X) :- X > 0. small(X) :- X < 3.
        :- template((f(A, B) :- include(?(F), A, B))). :- positive(f([1, 2, 3, 4], [1, 2])).";
    assert_eq!(learned(task).to_string(), "f(A, B) :-\n    include(small, A, B).\n");
}

#[test]
fn the_depth_limit_is_reported_and_can_be_raised() {
    let program = interpreted(
        "zero(0). dec(A, B) :- A > 0, B is A - 1.
         :- template((?(P, A) :- ?(Q, A))). :- template((?(P, A) :- ?(Q, A, B), ?(P, B))).
         :- positive(nat(3)). :- positive(nat(120)).",
    );
    let mut is_too_deep = false;
    let learner = program.learn().max_size(2).on_depth_limit(|| is_too_deep = true);
    assert!(learner.run().unwrap().is_none());
    assert!(is_too_deep);
    assert!(program.learn().max_size(2).max_depth(200).run().unwrap().is_some());
}

#[test]
fn faulty_declarations_are_refused() {
    for (declaration, complaint) in [
        ("noise(-1)", "whole number"),
        ("max_body(many)", "whole number"),
        ("modeb(p(X))", "no variables"),
        ("functional(p/0)", "last argument"),
        ("functional(p(_), Y)", "goal's variables"),
    ] {
        let error = Program::new().load(&format!(":- {declaration}.")).unwrap_err().to_string();
        assert!(error.contains(complaint), "{error}");
    }
}

#[test]
fn the_least_general_closing_anti_unifies() {
    let program = interpreted(":- use_module(library(demo)).");
    let closed = |instances: &str| {
        let goal = format!("maplist(term_instance(T), [{instances}]), close_least_general(T)");
        program.query(&goal).first().unwrap().unwrap().to_string()
    };
    assert_eq!(closed("f(a, b)"), "T = f(a,b)");
    assert_eq!(closed("f(a, a, g(1)), f(b, b, g(1))"), r"T = \\\ f(_V1,_V1,g(1))");
}
