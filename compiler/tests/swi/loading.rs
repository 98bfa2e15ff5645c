//! Programs of several files, and directives, run and built.

use crate::project::{Project, finish};

const FILES: [(&str, &str); 4] = [
    (
        "main.pl",
        r#"
:- expects_dialect(swi).
:- use_module(first, [name_of/1 as first_name]).
:- use_module(second).
step(1).
:- findall(N, step(N), Ns), print(Ns), nl.
step(2).
:- fail.
:- open('data.txt', read, _, [alias(data)]).
:- read_line_to_string(data, Line), print(Line), nl.
:- set_prolog_flag(unknown, fail).
:- initialization(main, main).

main :-
    current_prolog_flag(argv, Arguments), last(Arguments, Last), print(Last), nl,
    first_name(A), name_of(B), string("no flag has leaked"), print(A-B), nl,
    catch(term_to_atom(_, 'a ===> b'), error(syntax_error(_), _), writeln(no_operator)),
    ( own(_) -> true ; writeln(private) ),
    set_random(seed(42)), X is random(100), Y is random(100), print(X-Y), nl,
    consult(extra), Goal = extra(Z), call(Goal), print(Z), nl.
"#,
    ),
    (
        "first.pl",
        r#":- module(first, [name_of/1]).
:- set_prolog_flag(double_quotes, chars).
:- op(700, xfx, ===>).
name_of(X) :- own(_ ===> X).
own(a ===> "one")."#,
    ),
    ("second.pl", ":- module(second, [name_of/1]).\nname_of(X) :- own(X).\nown(`2`)."),
    ("data.txt", "a line\n"),
];

const OUTPUT: &str = "[1]\n\"a line\"\nword\n[o,n,e]-[50]\nno_operator\nprivate\n57-25\nlate\n";

#[test]
fn a_program_for_swi_prolog_runs_and_builds() {
    let project = Project::of(&[&FILES[..], &[("extra.pl", "extra(late).")]].concat());
    let run = project.demolog(&["run", "main.pl", "--", "word"]);
    assert_eq!((run.0, run.1.as_str()), (0, OUTPUT), "{}", run.2);
    assert!(run.2.contains("main.pl:8"), "{}", run.2);

    assert_eq!(project.demolog(&["build", "main.pl", "-o", "main"]).0, 0);
    assert_eq!(finish(&mut project.command("main", &["--", "word"]), ""), run);
}

#[test]
fn released_programs_still_reach_into_modules() {
    let main = ":- use_module(second).\np(X, Y) :- own(X), nowhere:append([a], [b], Y).";
    let second = ":- module(second, []).\nown(2).";
    let project = Project::of(&[("a.pl", main), ("b.pl", "q."), ("second.pl", second)]);
    let (status, output, _) = project.demolog(&["run", "a.pl", "b.pl", "-q", "p(X, Y), q"]);
    assert_eq!((status, output.as_str()), (0, "X = 2, Y = [a,b]\n"));
}

#[test]
fn a_residual_finds_the_library_that_only_a_module_imports() {
    let main = ":- expects_dialect(swi).\n:- use_module(gap).\nmain(Goal) :- call(Goal).";
    let gap = ":- module(gap, [gap//0]).\n:- use_module(library(dcg/basics)).\ngap --> blanks.";
    let project = Project::of(&[("main.pl", main), ("gap.pl", gap)]);
    let made = project.demolog(&["specialize", "main.pl", "--entry", "main(_)", "-o", "out.pl"]);
    assert_eq!(made.0, 0, "{}", made.2);
    let (status, output, errors) = project.demolog(&["run", "out.pl", "-q", "main(gap([32], []))"]);
    assert_eq!((status, output.as_str()), (0, "true\n"), "{errors}");
}

#[test]
fn what_a_program_asserts_is_not_undefined() {
    let main = ":- expects_dialect(swi).\nmain(X) :- assertz(w:f(1)), w:f(X), g(X).";
    let (status, _, errors) = Project::of(&[("main.pl", main)]).demolog(&["check", "main.pl"]);
    assert!(status == 0 && errors.contains("g/1") && !errors.contains("f'/1"), "{errors}");
}

#[test]
fn hooks_run_once_when_the_program_ends() {
    let main = ":- expects_dialect(swi).\n:- at_halt(write(a)).\n:- at_halt(write(b)).\n\
        stop :- at_halt(write(c)), at_halt(fail), halt(3).";
    let project = Project::of(&[("main.pl", main)]);
    for (goal, ending) in [("stop", (3, "cab\n")), ("true", (0, "true\nab"))] {
        let (status, output, _) = project.demolog(&["run", "main.pl", "-q", goal]);
        assert_eq!((status, output.as_str()), ending);
    }
}

#[test]
fn the_accessors_of_a_record_get_no_warning() {
    let main = ":- use_module(library(record)).\n:- record point(x = 1, y).\n\
        main(X) :- default_point(P), point_x(P, X).";
    let project = Project::of(&[("main.pl", main)]);
    assert_eq!(project.demolog(&["check", "--strict", "main.pl"]).0, 0);
    assert_eq!(project.demolog(&["run", "main.pl", "-q", "main(X)"]).1, "X = 1\n");
}
