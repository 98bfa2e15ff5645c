//! What is said when something is wrong, or may be.

use crate::project::{DEMOLOG, Project, finish};

/// A command on `a.pl`, the text of that file, and parts of the message.
const MESSAGES: &[(&str, &str, &[&str])] = &[
    ("run -q p", "p :- q, nl.\n\nq :- atom_length(_, _).", &["q/0 at a.pl:3", "p/0 at a.pl:1"]),
    ("run", "p.\n:- atom_length(_, _).", &["a.pl:2"]),
    ("run -q p", "p :- lenght([], _).", &["did you mean length/2?"]),
    ("run -q p", "p :- rb_new(_).", &["use_module(library(rbtrees))"]),
    ("check", "p(X) :- X is sqr(2).", &["sqr/1", "a.pl:1"]),
    ("run -q p", "p :- writeln(\"hi\").", &["--dialect swi"]),
    ("run -q p", "p.\nterm_expansion(a, b).", &["--dialect swi"]),
    ("run -q p", "p :- arg(_N, f(a), _).", &["--dialect swi"]),
    ("run --dialect swi", ":- fail.\n:- nothing.", &["a.pl:1", "a.pl:2"]),
    ("run --dialect swi -q p", "p :- _ = point{x: 1}.", &["no dicts"]),
    ("run --dialect swi -q p", "p :- thread_create(true, _).", &["no threads"]),
    ("run --dialect swi -q true", ":- use_module(library(chr)).", &["no Constraint Handling"]),
    ("run --dialect swi -q true", ":- use_module(library(http/json)).", &["no HTTP"]),
    ("run --dialect swi -q true", ":- module_transparent(p/0).", &["has no effect"]),
    ("check --dialect swi", "term_expansion(a, _) :- repeat, fail.\na.", &["did not finish"]),
    (
        "check --dialect swi",
        "term_expansion(a, b) :- open(f, write, _).\na.",
        &["permission_error"],
    ),
    ("check", ":- if(true).\np.", &["has no `:- endif.`"]),
];

#[test]
fn a_message_names_the_cause_and_the_place() {
    for (command, text, parts) in MESSAGES {
        let arguments: Vec<&str> = command.split(' ').chain(["a.pl"]).collect();
        let (_, _, message) = Project::of(&[("a.pl", text)]).demolog(&arguments);
        assert!(parts.iter().all(|part| message.contains(part)), "{text}\n{message}");
    }
}

#[test]
fn the_repl_consults_and_traces() {
    let project = Project::of(&[("a.pl", "p(1). p(2).\nq(X) :- p(X), X > 1.")]);
    let input = "[a].\ntrace.\nq(X).\nnotrace.\nq(1).\n";
    let (_, output, errors) = finish(&mut project.command(DEMOLOG, &["repl"]), input);
    let shown = output + &errors;
    for port in ["Call: (1) q(_", "Exit: (2) p(1)", "Fail: (2) 1 > 1", "Redo: (2) p(", "X = 2"] {
        assert!(shown.contains(port), "{port}\n{shown}");
    }
    assert!(!shown.contains("q(1)"), "{shown}");
}

#[test]
fn the_limits_of_a_query_end_a_sleep() {
    let project = Project::of(&[("a.pl", ":- expects_dialect(swi).")]);
    let goal = "catch(call_with_time_limit(1000, sleep(1000)), _, true)";
    for limit in [["--timeout", "0.1"], ["--max-steps", "10000"]] {
        let (status, output, _) =
            project.demolog(&[&["run", "a.pl", "-q", goal], &limit[..]].concat());
        assert_eq!((status, output.as_str()), (2, ""), "{limit:?}");
    }
}

#[test]
fn a_table_in_the_wrong_place_or_form_gets_advice() {
    let project = Project::of(&[("a.csv", "name,age\nAnn Lee,3\n"), ("a.xlsx", "PK\0\0")]);
    for (file, advice) in [("a.csv", "`--load`"), ("a.xlsx", "as CSV")] {
        let (_, _, message) = project.demolog(&["run", file, "-q", "true"]);
        assert!(message.contains(advice), "{message}");
    }
}
