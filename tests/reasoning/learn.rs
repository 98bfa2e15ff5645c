//! Induction, and the least general closing.

use demolog::Error;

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
