//! No built-in escapes the limits, and none pays for the same data again at each call.

use std::time::{Duration, Instant};

use demolog_runtime::api::{Capture, Error, Limits, Program};
use demolog_runtime::builtins;
use demolog_runtime::term::{Indicator, Term};

fn program(text: &str) -> Program {
    let mut program = Program::new();
    program.load(text).unwrap();
    program
}

fn first(program: &Program, query: &str) -> String {
    program.query(query).first().unwrap().unwrap().to_string()
}

/// Terms that are small in memory and endless, or nearly, to walk.
const ENDLESS: &str = "
    shared(0, _, Leaf, Leaf) :- !.
    shared(Depth, Name, Leaf, Term) :- M is Depth - 1, shared(M, Name, Leaf, Part), Term =.. [Name, Part, Part].
    endless(Term) :- member(Name-Leaf, [(+)-1, (',')-true, (',')-_, (;)-fail, '.'-[]]), shared(70, Name, Leaf, Term).
    endless(Term) :- member(Term, [[a|Term], [Term], Term + 1, (true, Term), \\+ Term, m:Term, _^Term]).
    try(Name, Arity, Nth, Position) :-
        call_nth(endless(Term), Nth), call_nth(endless(Twin), Nth),
        length(Arguments, Arity), nth1(Position, Arguments, Term, Others),
        ( true ; maplist(=(Twin), Others) ),
        Goal =.. [Name|Arguments], catch(once(Goal), _, true), fail.
";

/// A built-in that ignores the limits would keep this test from ending, or abort it.
#[test]
fn every_built_in_ends_on_endless_terms() {
    let mut program = program(ENDLESS);
    let timeout = Some(Duration::from_millis(2));
    program.set_limits(Limits { memory: 1 << 20, timeout, ..Limits::default() });
    let native = builtins::all().map(|builtin| Indicator::new(builtin.name, builtin.arity));
    let all = native.chain(["call", "\\+", "retract"].map(|name| Indicator::new(name, 1)));

    for Indicator { name, arity } in all.filter(|predicate| !predicate.name.starts_with('$')) {
        for (nth, position) in (1..=12).flat_map(|nth| (1..=arity).map(move |at| (nth, at))) {
            let query = format!("try(Name, {arity}, {nth}, {position})");
            let query = program.query(&query).bind("Name", Term::atom(&name));
            let outcome = query.capture(&Capture::new()).holds();
            assert!(
                matches!(outcome, Ok(false) | Err(Error::Deadline | Error::MemoryLimit)),
                "{name}/{arity} on term {nth}: {outcome:?}"
            );
        }
    }
}

#[test]
fn cyclic_lists_of_coprime_lengths_compare_in_linear_space() {
    let program =
        program("ring(N, Ring) :- length(L, N), maplist(=(a), L), append(L, Ring, Ring).");
    assert_eq!(
        first(&program, "ring(50021, _A), ring(50023, _B), _A == _B, _A =@= _B, _A = _B"),
        "true"
    );
}

#[test]
fn captured_output_counts_as_memory() {
    let (program, output) = (Program::new(), Capture::new());
    let outcome =
        program.query("repeat, write(more), fail").capture(&output).max_memory(1 << 20).holds();
    assert!(matches!(outcome, Err(Error::MemoryLimit)), "{outcome:?}");
    assert!(output.take().len() < 2 << 20);

    let answers =
        program.query("between(1, 100, _), tab(100000)").capture(&output).max_memory(1 << 20);
    assert_eq!(
        answers.map(|answer| answer.map(|_| output.take().len()).unwrap()).sum::<usize>(),
        10_000_000
    );
}

#[test]
fn the_sooner_of_a_deadline_and_a_timeout_holds() {
    let (program, hour) = (Program::new(), Duration::from_secs(3600));
    let endless = || program.query("repeat, fail").max_steps(1_000_000);
    for query in [
        endless().deadline(Instant::now()).timeout(hour),
        endless().timeout(hour).deadline(Instant::now()),
        endless().timeout(Duration::ZERO).deadline(Instant::now() + hour),
    ] {
        assert!(matches!(query.holds(), Err(Error::Deadline)));
    }
}

#[test]
fn a_large_global_is_copied_once() {
    let mut program = program(
        "reads(0, []) :- !. reads(N, [V|Vs]) :- nb_getval(k, V), M is N - 1, reads(M, Vs).",
    );
    let growth = "statistics(memory, _A), reads(100, _), statistics(memory, _B), _B - _A < 100000";
    let set = "numlist(1, 10000, _L), nb_setval(k, _L)";
    let read_in_failed_branch = "( nb_getval(k, _), fail ; true )";
    assert_eq!(first(&program, &format!("{set}, {read_in_failed_branch}, {growth}")), "true");
    program.update(set).unwrap();
    assert_eq!(first(&program, &format!("{read_in_failed_branch}, {growth}")), "true");
}

#[test]
fn answers_share_a_large_value_for_as_long_as_it_stands() {
    let program = Program::new();
    let query =
        "numlist(1, 100, _Rest), _L = [_First|_Rest], member(_First, [a, b]), member(_, [x, y])";
    let lists: Vec<Term> =
        program.query(query).map(|answer| answer.unwrap().get("_L").unwrap()).collect();
    let firsts: Vec<_> = lists.iter().map(|list| list.args()[0].to_string()).collect();
    assert_eq!(firsts, ["a", "a", "b", "b"]);
    assert!(std::ptr::eq(lists[0].args(), lists[1].args()));
}

#[test]
fn a_clean_up_runs_when_the_query_is_dropped() {
    let (program, output) = (Program::new(), Capture::new());
    let query = program.query("call_cleanup(member(X, [1, 2]), write(done))").capture(&output);
    assert!(query.holds().unwrap());
    assert_eq!(output.take(), "done");
}
