//! `demolog test`.

use crate::project::Project;

const STACK: &str = "\
:- module(stack, [push/3]).
push(X, Xs, [X|Xs]).
top([X|_], X).
";

const TESTS: &str = r#"
:- begin_tests(stack).
:- dynamic(ready/0).
test(push, Xs == [a]) :- push(a, [], Xs).
test(private, true(X == a)) :- top([a], X).
test(empty, fail) :- top([], _).
test(each, all(X == [a, b])) :- member(X, [a, b]).
test(any_order, set(X == [a, b])) :- member(X, [b, a, b]).
test(raises, error(type_error(_, _))) :- atom_length(f(x), _).
test(throws, throws(up)) :- throw(up).
test(many, forall(member(N, [1, 2]))) :- N < 3.
test(around, [setup(assertz(ready)), cleanup(retractall(ready))]) :- ready.
test(after, fail) :- ready.
test(text, S == "ab") :- string_concat(a, b, S).
test(later, blocked(slow)) :- fail.
test(never, condition(fail)) :- fail.
test(wrong, X == b) :- top([a], X).
:- end_tests(stack).
"#;

const REPORT: &str = "\
stack.plt:17: test stack:wrong: wrong answer: a==b does not hold
2 skipped
12 passed, 1 failed
";

#[test]
fn tests_beside_a_file_run_interpreted_and_compiled() {
    let project = Project::of(&[("stack.pl", STACK), ("stack.plt", TESTS)]);
    for arguments in [&["stack.pl"][..], &["stack.plt"], &["stack.pl", "--build"]] {
        let (status, output, _) =
            project.demolog(&[&["test", "--dialect", "swi"], arguments].concat());
        assert_eq!((status, output.as_str()), (1, REPORT), "{arguments:?}");
    }
}

#[test]
fn a_test_that_cannot_be_read_fails_alone() {
    let text = ":- begin_tests(t).\ntest(good) :- true.\ntest(bad) :- a b.\n:- end_tests(t).\n";
    let (status, output, errors) = Project::of(&[("t.pl", text)]).demolog(&["test", "t.pl"]);
    assert!(output.ends_with("1 passed, 1 failed\n") && status == 1, "{output}");
    assert!(errors.contains("t.pl:3:"), "{errors}");
}

#[test]
fn tests_get_the_words_after_two_dashes() {
    let text = ":- begin_tests(t).\ntest(argv) :- current_prolog_flag(argv, ['--all']).\n:- end_tests(t).\n";
    let project = Project::of(&[("t.pl", text)]);
    let (status, output, _) = project.demolog(&["test", "--dialect", "swi", "t.pl", "--", "--all"]);
    assert_eq!((status, output.as_str()), (0, "1 passed, 0 failed\n"));
}
