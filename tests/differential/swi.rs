//! SWI-Prolog as an oracle. A driver in Prolog prints each query's answers alike on both systems.

use std::fmt::Write;
use std::process::{Command, Stdio};

use crate::transcript::{STEPS, within};
use crate::{Case, interpreted, load};

/// Errors are compared by their kind, since their culprits and contexts are ours to choose.
const DRIVER: &str = r"
show(Goal) :- catch(( limit(30, Goal), print_answer(Goal), fail ; true ), Ball, print_ball(Ball)).
print_answer(Term) :-
    (   acyclic_term(Term) -> copy_term(Term, Copy, _), numbervars(Copy, 0, _), writeq(Copy) ; write(cyclic) ),
    nl.
print_ball(Ball) :-
    (   Ball = error(Formal, _), nonvar(Formal) -> functor(Formal, Kind, _), write(Kind), nl ; print_answer(Ball) ).
";

pub fn is_installed() -> bool {
    Command::new("swipl").arg("--version").output().is_ok()
}

pub fn disagreements(mut cases: Vec<Case>) -> Vec<String> {
    let directory = tempfile::tempdir().unwrap();
    let mut script = ":- style_check(-singleton), style_check(-no_effect), style_check(-discontiguous).\n:- set_prolog_flag(optimise_unify, false).\n".to_owned();
    for case in &mut cases {
        let text = format!("{}{DRIVER}", case.text);
        let program = interpreted(&load(&text));
        let shown = case.queries.iter().filter_map(|(query, _)| {
            let query = format!("show({query}), fail");
            // SWI-Prolog can store cyclic terms.
            let found = within(&program, &query, STEPS, false)
                .filter(|found| !found.contains("representation_error"));
            Some((query, found?))
        });
        case.queries = shown.collect();
        let (module, file) =
            (format!("m{}", case.seed), directory.path().join(format!("m{}.pl", case.seed)));
        std::fs::write(&file, text).unwrap();
        let _ = writeln!(script, ":- load_files({module}:{:?}, []).", file.display().to_string());
        for (query, _) in &case.queries {
            let _ = writeln!(
                script,
                ":- {module}:retractall(d(_)), ignore(catch(call_with_time_limit(5, {module}:({query})), _, true)), put_code(30)."
            );
        }
    }
    let file = directory.path().join("all.pl");
    std::fs::write(&file, script).unwrap();
    let mut swipl = Command::new("swipl");
    let run = swipl
        .args(["-q", "-f", "none", "-g", "halt"])
        .arg(file)
        .stdin(Stdio::null())
        .stderr(Stdio::null())
        .output()
        .unwrap();

    let output = String::from_utf8_lossy(&run.stdout);
    let mut transcripts = output.split('\u{1e}').map(str::to_owned);
    let disagreement = |case: &Case| {
        let mut own = transcripts.by_ref().take(case.queries.len()).collect::<Vec<_>>().into_iter();
        case.disagreement("SWI-Prolog", |_| own.next())
    };
    cases.iter().filter_map(disagreement).collect()
}
