//! The `demolog` command and the executables that it builds.
#![cfg(feature = "cli")]

#[path = "support/project.rs"]
mod project;

use std::io::Read;
use std::process::Command;

use project::{DEMOLOG, Outcome, Project, finish};

const RULES: &str = "\
:- entry(may(+atom, -atom)).
:- entry(deep(+int)).
:- dynamic(member_of/2).
grants(ops, deploy).
grants(ops, 'shut down').
may(User, Action) :- member_of(User, Group), grants(Group, Action).
deep(0) :- !.
deep(N) :- M is N - 1, deep(M), M < N.
";

impl Project {
    /// A directory with `my rules.pl`, `tail.pl` and other files in it.
    fn new(files: &[(&str, &str)]) -> Project {
        Project::of(
            &[&[("my rules.pl", RULES), ("tail.pl", "member_of(ann, ops).")], files].concat(),
        )
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.0.path().join(name)).unwrap()
    }
}

/// Flags, and the status, output and part of the error message that they give.
const RUNS: &[(&[&str], i32, &str, &str)] = &[
    (&["--load", "tail.pl", "-q", "may(ann, X)"], 0, "X = deploy\nX = 'shut down'\n", ""),
    (&["--load", "tail.pl", "-q", "may(ann, X).", "--limit", "1"], 0, "X = deploy\n", ""),
    (&["--load", "tail.pl", "-q", "may(ann, deploy)", "--fair"], 0, "true\n", ""),
    (&["-q", "may(ann, X)"], 1, "false\n", ""),
    (&["-q", "write(a), X = 1 ; throw(b)"], 2, "a\nX = 1\n", "uncaught exception b"),
    (&["-q", "may(ann"], 2, "", "syntax error: expected `)`"),
    (&["-q", "write(bye), nl, halt(3)"], 3, "bye\n", ""),
    (&["-q", "deep(5000000)"], 0, "true\n", ""),
    (&["-q", "deep(-1)", "--max-memory", "8M"], 2, "", "memory limit"),
    (&["-q", "deep(-1)", "--max-steps", "100"], 2, "", "step limit"),
    (&["-q", "repeat, fail", "--timeout", "20ms"], 2, "", "time limit"),
    (&["-q", "true", "--timeout", "soon"], 2, "", "expected a time"),
    (&["-q", "true", "--load", "absent.pl"], 2, "", "cannot read absent.pl"),
    (&["-q", "true", "--load", "my rules.pl"], 2, "", "my rules.pl:4:1"),
    (&[], 2, "", "give a goal with -q"),
    (
        &["--json", "-q", r#"write(aside), X = f('"\n', [1.5|Y]), dif(Y, a) ; X = []"#],
        0,
        r#"{"X":{"functor":"f","args":["\"\n",{"functor":".","args":[1.5,{"var":"Y"}]}]},"Y":{"var":"Y"},"constraints":["dif(Y,a)"]}
{"X":[],"Y":{"var":"Y"}}
"#,
        "aside",
    ),
];

fn check_runs(run: impl Fn(&[&str]) -> Outcome) {
    for &(flags, status, output, error) in RUNS {
        let found = run(flags);
        assert_eq!((found.0, &*found.1), (status, output), "{flags:?}: {}", found.2);
        assert!(
            found.2.contains(error) && found.2.is_empty() == error.is_empty(),
            "{flags:?}: {}",
            found.2
        );
    }
}

#[test]
fn run_answers_queries() {
    let project = Project::new(&[]);
    check_runs(|flags| project.demolog(&[&["run", "my rules.pl"], flags].concat()));
}

#[test]
fn a_built_executable_answers_as_run_does() {
    let project = Project::new(&[]);
    assert_eq!(
        project.demolog(&["build", "my rules.pl", "-o", "rules"]),
        (0, String::new(), String::new())
    );
    let run = |flags: &[&str]| finish(&mut project.command("rules", flags), "");
    check_runs(run);
    assert!(run(&["-q", "grants(G, A)"]).2.contains("outside the entries"));
}

#[test]
fn an_executable_with_no_entry_allows_any_query_though_it_links_a_library() {
    let main = ":- use_module(library(demo)).\nclosed(X) :- program_(X), close_constraints(X).";
    let project = Project::of(&[("main.pl", main)]);
    assert_eq!(project.demolog(&["build", "main.pl", "-o", "main"]).0, 0);
    assert_eq!(finish(&mut project.command("main", &["-q", "closed(X)"]), "").1, "X = []\n");
}

#[test]
fn an_oversized_clause_runs_on_the_interpreter_and_an_unchanged_build_is_reused() {
    let arms: String = (0..4000).map(|n| format!("X =:= {n} -> Y = a{n} ; ")).collect();
    let project = Project::new(&[(
        "wide.pl",
        &format!("f(X, Y) :- ( {arms} Y = none ). g(Y) :- f(3999, Y)."),
    )]);
    let (status, _, errors) = project.demolog(&["build", "wide.pl", "-o", "wide"]);
    assert!(status == 0 && errors.contains("f/2 runs on the interpreter"), "{errors:.300}");
    assert_eq!(finish(&mut project.command("wide", &["-q", "g(Y)"]), "").1, "Y = a3999\n");

    // With only Rust's own tools in reach, there is no linker.
    let tools = std::path::Path::new(env!("CARGO")).parent().unwrap();
    let mut again = project.command(DEMOLOG, &["build", "wide.pl", "-o", "again"]);
    assert_eq!(finish(again.env("PATH", tools), "").0, 0);
    assert_eq!(finish(&mut project.command("again", &["-q", "g(Y)"]), "").1, "Y = a3999\n");
}

#[test]
fn generated_code_has_the_names_of_the_source_and_only_what_is_called() {
    let (_, rust, _) = Project::new(&[]).demolog(&["compile", "my rules.pl"]);
    let may = rust.lines().find(|line| line.contains("fn may_2(")).unwrap();
    assert!(may.contains("user") && may.contains("action"), "{may}");
    assert!(!rust.contains("fn may_2_each") && !rust.contains("fn grants_2_entry"));
}

#[test]
fn build_says_when_cargo_is_missing_and_spares_the_old_output() {
    let project = Project::new(&[("rules", "old")]);
    let (status, _, error) =
        finish(project.command(DEMOLOG, &["build", "tail.pl", "-o", "rules"]).env("PATH", ""), "");
    assert!(status == 2 && error.contains("cargo is not on the PATH"), "{error}");
    assert_eq!(project.read("rules"), "old");
}

#[test]
fn compile_is_repeatable_and_never_destroys_a_file() {
    let project = Project::new(&[("bad.pl", "a :- ."), ("old.rs", "old")]);
    assert_eq!(project.demolog(&["compile", "my rules.pl", "-o", "new.rs"]).0, 0);
    assert!(project.read("new.rs").contains("pub fn may(&self, user: &str)"));
    assert_eq!(project.demolog(&["compile", "my rules.pl"]).1, project.read("new.rs"));
    assert_eq!(project.demolog(&["compile", "bad.pl", "-o", "old.rs"]).0, 2);
    assert_eq!(project.demolog(&["compile", "my rules.pl", "-o", "./my rules.pl"]).0, 2);
    assert_eq!((project.read("old.rs"), project.read("my rules.pl")), ("old".into(), RULES.into()));
}

#[test]
fn check_shows_each_syntax_error_in_its_line() {
    let project = Project::new(&[("bad.pl", "a(‘x’).\nfine.\nb :- c d.\nlast")]);
    let expected = "\
error: syntax error: curly quote ‘: write a straight quote ' instead
 --> bad.pl:1:3
  |
1 | a(‘x’).
  |   ^

error: syntax error: expected an operator or a comma before this
 --> bad.pl:3:8
  |
3 | b :- c d.
  |        ^

error: syntax error: missing full stop at the end of the clause
 --> bad.pl:4:5
  |
4 | last
  |     ^

";
    assert_eq!(project.demolog(&["check", "bad.pl"]), (2, String::new(), expected.into()));
}

#[test]
fn check_warns_and_succeeds() {
    let project = Project::new(&[(
        "odd.pl",
        "parent(a, b).\nchild(X, Y) :- parnet(Y, Z), X = 1.\nparent(b, c).\n",
    )]);
    let expected = "\
warning: undefined predicate parnet/2
 --> odd.pl:2:16
  |
2 | child(X, Y) :- parnet(Y, Z), X = 1.
  |                ^^^^^^
  |
  = help: did you mean parent/2?

warning: singleton variable Z
 --> odd.pl:2:26
  |
2 | child(X, Y) :- parnet(Y, Z), X = 1.
  |                          ^
  |
  = help: if that is meant, write _Z

warning: the clauses of parent/2 are not together
 --> odd.pl:3:1
  |
3 | parent(b, c).
  | ^^^^^^^^^^^^^
  |
  = help: if that is meant, declare `:- discontiguous(parent/2).`

";
    assert_eq!(project.demolog(&["check", "odd.pl"]), (0, String::new(), expected.into()));
}

#[test]
fn a_script_reads_its_input() {
    let script = "#!/usr/bin/env -S demolog run\n:- initialization(main).\nmain :- read(X), Y is X * 2, print(Y), nl.";
    let project = Project::new(&[("script", script)]);
    assert_eq!(
        finish(&mut project.command(DEMOLOG, &["run", "script"]), "20\n+ 1.\n"),
        (0, "42\n".into(), String::new())
    );
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let project = Project::new(&[]);
    for goal in ["repeat", "repeat, write(text), fail"] {
        let mut child = project.command(DEMOLOG, &["run", "-q", goal]).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 4]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
    }
}

#[test]
fn check_follows_closures_lambdas_and_grammar_bodies() {
    let rules = "known(_).
        p :- phrase(([a], first, { second }), _), predsort(third, [], _), maplist([X]>>fourth(X), [1]).
        q :- maplist(user:known, [1]), maplist([_]>>known, [1], [2]), findall(a, fifth, _, _).";
    let (_, _, warnings) = Project::new(&[("p.pl", rules)]).demolog(&["check", "p.pl"]);
    let undefined = warnings.lines().filter_map(|line| line.split_once("undefined predicate "));
    let undefined: Vec<_> = undefined.map(|(_, predicate)| predicate).collect();
    assert_eq!(undefined, ["first/2", "second/0", "third/3", "fourth/1", "fifth/0"]);
}

#[test]
fn an_error_names_its_directive() {
    let project = Project::new(&[("p.pl", "half(X) :- _ is X / 2. :- half(1). :- half(odd).")]);
    let (status, _, error) = project.demolog(&["run", "p.pl"]);
    assert!(status == 2 && error.contains("the directive `:- half(odd)`"), "{error}");
}

#[test]
fn check_suggests_a_table_only_for_a_recursion_that_makes_no_progress() {
    let warnings = |rules: &str| {
        let text = format!(":- dynamic(edge/2). road(a, b). link(X, Y) :- edge(Y, X). {rules}");
        Project::new(&[("p.pl", &text)]).demolog(&["check", "p.pl"]).2
    };
    let (left, cycle) = ("is left-recursive", "never ends if the facts of edge/2 have a cycle");
    for (rules, expected) in [
        ("p(X, Y) :- road(X, Y). p(X, Z) :- p(X, Y), road(Y, Z).", left),
        ("p(X, Y) :- road(X, Y) ; q(Y, X). q(X, Y) :- p(X, Y).", left),
        ("p --> p, [x]. p --> [].", left),
        ("p(X, X). p(X, Z) :- edge(X, Y), p(Y, Z).", cycle),
        (r"p(X, X). p(X, Z) :- link(X, Y), X \== Y, p(Y, Z).", cycle),
    ] {
        let found = warnings(rules);
        assert!(found.contains(expected) && found.contains(":- table "), "{rules}\n{found}");
        assert_eq!(warnings(&format!(":- table p/2. {rules}")), "");
    }
    for rules in [
        "p([], 0). p([_|T], N) :- p(T, M), N is M + 1.",
        "p(0). p(N) :- p(M), N is M + 1.",
        "p(X, X). p(X, Z) :- road(X, Y), p(Y, Z).",
        r"p(X, X, _). p(X, Z, Seen) :- edge(X, Y), \+ member(Y, Seen), p(Y, Z, [Y|Seen]).",
        "p(_, 0). p(X, N) :- N > 0, M is N - 1, edge(X, Y), p(Y, M).",
    ] {
        assert_eq!(warnings(rules), "", "{rules}");
    }
}

#[test]
fn the_analysis_says_what_keeps_a_predicate_off_the_fast_path() {
    let rules = "top(X) :- log(X). log(X) :- X > 0, assertz(seen(X)). run(G) :- G. pure(1).";
    let (_, report, _) = Project::new(&[("p.pl", rules)]).demolog(&["check", "p.pl", "--analysis"]);
    let obstacle = |name| {
        let line = report.lines().find(|line| line.starts_with(name)).unwrap();
        line.split_once("kept off the fast path by ").map(|(_, obstacle)| obstacle)
    };
    let expected = [Some("log/1"), Some("assertz/1"), Some("call/1"), None];
    assert_eq!(["top(", "log(", "run(", "pure("].map(obstacle), expected);
}

#[test]
fn a_residual_keeps_the_hooks_of_attributes() {
    let rules = "attr_unify_hook(Limit, X) :- X < Limit.
                 small(X) :- put_attr(X, user, 2), member(X, [1, 3]).";
    let project = Project::new(&[("p.pl", rules)]);
    project.demolog(&["specialize", "p.pl", "--entry", "small(-int)", "-o", "r.pl"]);
    assert_eq!(project.demolog(&["run", "r.pl", "-q", "small(X)"]).1, "X = 1\n");
}

#[test]
fn check_warns_of_facts_that_nothing_reaches() {
    let rules = ":- dynamic(suspended/1). may(U) :- \\+ suspended(U).";
    let project = Project::new(&[("p.pl", rules), ("news.pl", "suspnded(eve).")]);
    for files in [&["p.pl", "news.pl"][..], &["p.pl", "--load", "news.pl"]] {
        let (status, _, warning) = project.demolog(&[&["check"], files].concat());
        assert!(status == 0 && warning.contains("did you mean suspended/1?"), "{warning}");
        assert_eq!(project.demolog(&[&["check", "--strict"], files].concat()).0, 2);
    }
}

#[test]
fn check_warns_of_expansion_hooks() {
    let project = Project::new(&[("p.pl", "term_expansion(a, b).")]);
    let (_, _, warning) = project.demolog(&["check", "p.pl"]);
    assert!(warning.contains("nothing calls term_expansion/2 here"), "{warning}");
}

#[test]
fn check_warns_of_a_mode_that_entries_lack() {
    let project = Project::new(&[("p.pl", ":- entry(p(?(term))). p(a).")]);
    let (_, _, warning) = project.demolog(&["check", "p.pl"]);
    assert!(warning.contains("`?` is not a mode"), "{warning}");
}

#[test]
fn learn_names_a_fault_in_its_task() {
    for (task, fault) in [
        (":- template((?(P, X) :- ?(Q, X))). :- negative(p(_)).", "contradicts negative(p(A))"),
        (":- template((?(P, X) :- ?(Q, X))). :- background(qq/1).", "qq/1 is not defined"),
        (":- modeh(r(+t)). :- modeb(q(+t)).", "no modeh declares p/1"),
    ] {
        let project = Project::new(&[("p.pl", &format!("q(a). :- positive(p(a)). {task}"))]);
        let (status, _, message) = project.demolog(&["learn", "p.pl"]);
        assert!(status == 1 && message.contains(fault), "{message}");
    }
}

#[test]
fn a_file_is_read_once() {
    let project = Project::new(&[("main.pl", ":- ensure_loaded(tail).")]);
    let (_, answers, _) = project.demolog(&["run", "main.pl", "tail.pl", "-q", "member_of(X, _)"]);
    assert_eq!(answers, "X = ann\n");
}

#[test]
fn the_repl_keeps_assertions_until_it_reloads() {
    let project = Project::new(&[]);
    let input =
        "assertz(member_of(bo, ops)).\nmay(bo,\n X).\nnonsense.\n:reload\nmay(bo, X).\nhalt(4).\n";
    let (status, output, error) =
        finish(&mut project.command(DEMOLOG, &["repl", "my rules.pl"]), input);
    assert_eq!(
        (status, &*output),
        (4, "true.\nX = deploy ;\nX = 'shut down'.\nReloaded.\nfalse.\n")
    );
    assert!(error.contains("unknown procedure nonsense/0"), "{error}");
}

#[test]
fn completions_know_the_flags() {
    assert!(Project::new(&[]).demolog(&["completions", "bash"]).1.contains("--no-specialize"));
}

#[test]
fn a_file_means_the_same_however_it_was_saved() {
    let text = "#!/usr/bin/env demolog\n:- entry(drink(-atom)).\ndrink('café').\n";
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    let project = Project::new(&[("saved.pl", text)]);
    let compiled = project.demolog(&["compile", "saved.pl"]);
    for bytes in [
        format!("\u{feff}{text}").into_bytes(),
        utf16(&format!("\u{feff}{text}")),
        text.chars().map(|latin1| latin1 as u8).collect(),
        text.trim_end().replace('\n', "\r\n").into_bytes(),
    ] {
        std::fs::write(project.0.path().join("saved.pl"), &bytes).unwrap();
        assert_eq!(project.demolog(&["run", "saved.pl", "-q", "drink(X)"]).1, "X = café\n");
        assert_eq!(project.demolog(&["compile", "saved.pl"]).1, compiled.1, "{bytes:?}");
    }
}

#[test]
fn awkward_atoms_stay_text_in_json_graphviz_and_rust() {
    let project = Project::new(&[("odd.pl", r#"odd('"];*/\\\n\x202E\')."#)]);
    let run =
        |flags: &[&str]| project.demolog(&[&["run", "odd.pl", "-q", "odd(X)"], flags].concat()).1;
    assert_eq!(run(&["--json"]).trim_end(), r#"{"X":"\"];*/\\\n\u202e"}"#);
    let graph = run(&["--proof", "dot"]);
    assert!(graph.contains(r#"[label="odd('\"];*/\\\\\\n\\x202E\\')\nodd.pl:1"];"#), "{graph}");
    let (status, rust, _) = project.demolog(&["compile", "odd.pl"]);
    assert_eq!(status, 0);
    assert!(syn::parse_file(&rust).is_ok() && !rust.contains('\u{202e}'));
}

#[test]
fn graphviz_finds_no_entity_in_an_atom() {
    let project = Project::new(&[("p.pl", ":- entry(p('&lt;', _)). p('&lt;', _).")]);
    let proof = project.demolog(&["run", "p.pl", "-q", "p(_, 1)", "--proof", "dot"]).1;
    for graph in [proof, project.demolog(&["specialize", "p.pl", "--dot"]).1] {
        assert!(graph.contains("&amp;lt;") && !graph.contains("&lt;"), "{graph}");
    }
}

#[test]
fn a_stray_byte_is_named_and_spares_the_rest_of_the_file() {
    let project = Project::new(&[]);
    let bytes = ["admin('José').\n% caf".as_bytes(), b"\xe9\n"].concat();
    std::fs::write(project.0.path().join("p.pl"), bytes).unwrap();

    let query = ["-q", "admin('José')"];
    for arguments in [
        [&["run", "p.pl"][..], &query].concat(),
        [&["run", "--load", "p.pl"][..], &query].concat(),
        vec!["check", "p.pl"],
    ] {
        let (status, _, warning) = project.demolog(&arguments);
        assert_eq!((status, warning.matches("p.pl:2:6").count()), (0, 1), "{warning}");
    }
}

#[test]
fn a_relative_xdg_cache_home_is_ignored() {
    let project = Project::new(&[]);
    let mut build = project.command(DEMOLOG, &["build", "tail.pl", "-o", "rules"]);
    build.env_remove("DEMOLOG_CACHE").env("XDG_CACHE_HOME", "relative");
    finish(build.env("HOME", project.0.path()).env("PATH", ""), "");
    assert!(!project.0.path().join("relative").exists());
    assert!(cfg!(windows) || project.0.path().join(".cache/demolog").exists());
}

/// Builds with a script in place of cargo, which shows what it is asked to do.
#[cfg(unix)]
mod with_a_mock_cargo {
    use std::os::unix::fs::PermissionsExt;

    use super::*;

    /// A build in which `cargo build` runs `script`, in the runtime's package.
    fn build(project: &Project, script: &str) -> Command {
        let root = project.0.path();
        let cargo = format!("#!/bin/sh\n[ \"$1\" = build ] || exit 0\n{script}\n");
        // Another test's child could hold the file open if this process wrote it.
        let mut write = Command::new("sh");
        write.args(["-c", r#"printf %s "$0" >cargo"#, &cargo]).current_dir(root).status().unwrap();
        std::fs::set_permissions(root.join("cargo"), PermissionsExt::from_mode(0o755)).unwrap();

        let mut build = project.command(DEMOLOG, &["build", "tail.pl", "-o", "rules"]);
        build.env("PATH", format!("{}:{}", root.display(), std::env::var("PATH").unwrap()));
        build.env("DEMOLOG_CACHE", root.join("cache")).env("PROJECT", root);
        build
    }

    #[test]
    fn the_runtime_is_built_alike_whatever_the_environment_says() {
        let project = Project::new(&[]);
        let script =
            r#"echo "$* [$CARGO_ENCODED_RUSTFLAGS]" >&2; cp Cargo.lock "$PROJECT"; exit 1"#;
        let mut build = build(&project, script);
        let (_, _, asked) = finish(build.env("CARGO_ENCODED_RUSTFLAGS", "-Copt-level=0"), "");
        for part in ["--config profile.release.opt-level=3", "--target ", "[]"] {
            assert!(asked.contains(part), "{asked}");
        }
        assert!(project.read("Cargo.lock").contains("name = \"hashbrown\""));
    }

    #[test]
    fn ctrl_c_leaves_nothing_behind() {
        let project = Project::new(&[("rules", "old")]);
        let outcome = finish(&mut build(&project, "kill -INT $PPID; exec sleep 600"), "");
        assert_eq!((outcome.0, project.read("rules")), (130, "old".into()));

        let files = std::fs::read_dir(project.0.path()).unwrap();
        let mut names: Vec<_> = files.map(|file| file.unwrap().file_name()).collect();
        names.sort();
        assert_eq!(names, ["cache", "cargo", "my rules.pl", "rules", "tail.pl"]);
    }
}
