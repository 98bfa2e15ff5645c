//! DEMO, specialized for object programs.

use std::process::Command;

use crate::harness::{Specialization, repository};

const SORTING: &str = r"
    :- use_module(library(demo)).
    :- object_module(sorting, \ [
        sorted([], Rest, Rest),
        (sorted([X|Xs], Sorted, Rest) :-
            split(Xs, X, Low, High), sorted(High, Tail, Rest), sorted(Low, Sorted, [X|Tail])),
        split([], _, [], []),
        (split([X|Xs], Pivot, [X|Low], High) :- X =< Pivot, !, split(Xs, Pivot, Low, High)),
        (split([X|Xs], Pivot, Low, [X|High]) :- split(Xs, Pivot, Low, High)),
        (larger(X, Y, Z) :- ( X > Y -> Z = X ; Z = Y )),
        (summary(List, Sorted, Most) :-
            \+ List = [], sorted(List, Sorted, []), foldl(larger, Sorted, 0, Most))
    ]).
";

fn sorting(rest: &str) -> Specialization {
    Specialization::of(&format!("{SORTING}{rest}"))
}

const SUMMARY: &str =
    r":- entry(go(_, _, _)). go(L, S, M) :- demo1(\sorting, \\ summary(?L, ?S, ?M)).";

#[test]
fn a_closed_module_comes_back() {
    let sorting = sorting(SUMMARY);
    sorting.assert_lacks(&[
        "demo",
        "member",
        "instance",
        "$",
        "prolog_current_choice",
        "prolog_cut_to",
    ]);
    sorting.assert_has("A =< C, !,");
    assert!((7..=9).contains(&sorting.clauses()), "{}", sorting.listing);
    assert_eq!(sorting.run("go([3,1,2], S, M)"), "S = [1,2,3], M = 3");
}

#[test]
fn the_residual_reads_and_prints_quotes_as_its_source_does() {
    let sorting = sorting(SUMMARY);
    assert_eq!(sorting.run(r"go([1], _, M), Name = \\ p(?M)"), "M = 1, Name = p(1)");
    sorting.run("Name = (p('$var'('X')) :- true)");
}

#[test]
fn swi_prolog_runs_the_residual() {
    let directory = tempfile::tempdir().unwrap();
    let file = directory.path().join("residual.pl");
    std::fs::write(&file, sorting(SUMMARY).listing).unwrap();
    let goal = "go([3,1,2], S, M), print(S-M)";
    let Ok(output) =
        Command::new("swipl").args(["-q", "-g", goal, "-t", "halt"]).arg(file).output()
    else {
        return;
    };
    assert_eq!(String::from_utf8_lossy(&output.stdout), "[1,2,3]-3");
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
}

#[test]
fn the_occurs_check_follows_the_flag() {
    let same = r":- use_module(library(demo)). :- entry(go(_, _)).
        go(A, B) :- demo1(\ [same(X, X)], \\ same(?A, ?B)).";
    let checked = Specialization::of(same);
    checked.assert_has("unify_with_occurs_check");
    assert_eq!(checked.run("go(X, f(X))"), "");
    Specialization::of(&format!("{same} :- set_prolog_flag(occurs_check, false)."))
        .assert_has("go(A, A).");
}

#[test]
fn an_edited_copy_of_demo_specializes_as_well() {
    let core = repository().join("runtime/library/core");
    let demo = ["demo.pl", "demo_waiting.pl", "demo_builtins.pl"]
        .map(|file| std::fs::read_to_string(core.join(file)).unwrap())
        .concat();
    let counting = demo
        .replace("demo", "prove")
        .replace("member_(", "clause_of(")
        .replace("'$may_supply'(_Program, _Goal, _Body).", "")
        .replace("    prove_used(Proof,", "    count_step,\n    prove_used(Proof,");
    let copy = sorting(&format!(
        r"{counting}
        :- dynamic(steps/1).
        steps(0).
        count_step :- retract(steps(N)), M is N + 1, assertz(steps(M)).
        :- entry(go(+list(int), -term, -int)).
        go(L, S, N) :- prove1(\sorting, \\ sorted(?L, ?S, [])), steps(N)."
    ));
    copy.assert_has("retract(steps(");
    copy.assert_lacks(&["prove", "instance", "$"]);
    assert!(copy.run("go([2,1], S, N)").starts_with("S = [1,2], N = "));
}

#[test]
fn known_clauses_are_compiled_beside_an_open_tail() {
    let open = sorting(
        r":- entry(go(+term, _, _)). go(Tail, L, S) :- demo1(\ (sorting & ?Tail), \\ sorted(?L, ?S, [])).",
    );
    open.assert_has("A =< C, !,");
    let answers = open.run(r"go(\ [(split([skip|T], P, L, H) :- split(T, P, L, H))], [2,1], S)");
    assert_eq!(answers, "S = [1,2]");
}

#[test]
fn a_tail_is_not_asked_for_what_its_side_condition_refuses() {
    let abduction = Specialization::of(
        r":- use_module(library(demo)).
        :- object_module(lawn, \ [(wet(X) :- grass(X), rain), grass(front), grass(back)]).
        :- block causes(-).
        causes(\ []).
        causes(\ [rain | ?Rest]) :- causes(Rest).
        :- entry(why(-term, -term)).
        why(X, Causes) :- causes(Causes), demo1(\ (lawn & ?Causes), \\ wet(?X)), close_constraints(Causes).",
    );
    abduction.assert_has("(rain :-");
    abduction.assert_lacks(&["(wet(", "(grass(", "demo_goal"]);
    assert_eq!(abduction.run("why(X, Causes)").lines().count(), 2);
}

fn steps_for(clauses: impl Iterator<Item = String>) -> (u64, usize) {
    let clauses = clauses.collect::<Vec<_>>().join(",\n");
    let module = Specialization::of(&format!(
        r":- use_module(library(demo)). :- object_module(m, \ [{clauses}]).
        :- entry(go(+term, -term)). go(X, Y) :- demo1(\m, \\ p0(?X, ?Y))."
    ));
    (module.report.steps, module.clauses())
}

#[test]
fn work_is_linear_in_rules() {
    let rules = |count: usize| {
        steps_for((0..count).map(move |n| {
            let (next, other) = ((n + 1) % count, (n * 7 + 3) % count);
            format!("p{n}([], {n}), (p{n}([_|T], R) :- p{next}(T, A), p{other}(T, B), R is A + B)")
        }))
    };
    let (small, large) = (rules(20), rules(200));
    assert_eq!((small.1, large.1), (40, 400));
    assert!(large.0 <= 11 * small.0, "{small:?} {large:?}");
}

#[test]
fn work_is_linear_in_facts() {
    let facts = |count: usize| steps_for((0..count).map(|n| format!("p0(n{n}, {n})")));
    let (small, large) = (facts(200), facts(2000));
    assert_eq!((small.1, large.1), (200, 2000));
    assert!(large.0 <= 11 * small.0, "{small:?} {large:?}");
}

#[test]
fn demo_itself_may_be_the_entry() {
    let direct = sorting(r":- entry(demo1(\sorting, \\ split(?_, ?_, ?_, ?_))).");
    direct.assert_has("split_1([], _, [], []).");
    direct.assert_lacks(&["instance", "$var"]);
}

#[test]
fn a_prover_written_with_constraints_specializes_too() {
    let counting = sorting(
        r"prove(_, Goal, N, N) :- true_(Goal).
        prove(P, (A, B), N0, N) :- prove(P, A, N0, N1), prove(P, B, N1, N).
        prove(P, Goal, N0, N) :-
            atom_(Goal), member_(C, P), clause_instance(C, (Goal :- Body)), N1 is N0 + 1, prove(P, Body, N1, N).
        :- entry(go(+list(int), -int)).
        go(L, N) :- prove(\ [len([]), (len([_|T]) :- len(T))], len(L), 0, N).",
    );
    counting.assert_lacks(&["true_", "atom_", "member_", "instance", "len("]);
    assert_eq!(counting.run("go([1,2], N)"), "N = 3");
}

#[test]
fn a_known_program_does_not_guard_against_unknowns() {
    let known = Specialization::of(
        r":- use_module(library(demo)).
        :- object_module(m, \ [(p(X, Y) :- X < Y, !), (p(X, Y) :- X \== Y, \+ X = 1, integer(Y))]).
        :- entry(go(_, _)).
        go(X, Y) :- demo1(\m, p(X, Y)).",
    );
    known.assert_lacks(&["demo", "ground", "$"]);
}

#[test]
fn a_call_that_tells_demo_nothing_compiles_no_copy_of_it() {
    let provable =
        Specialization::of(":- use_module(library(demo)). provable(P, Q) :- demo(P, Q).");
    assert!(!provable.compiled.contains("demo_"), "{}", provable.compiled);
}
