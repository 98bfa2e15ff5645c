//! The examples lose their interpretation, and keep their answers.

use crate::harness::{Specialization, repository};

fn example(name: &str, bench: &str) -> Specialization {
    let example = Specialization::example(name);
    assert!(example.report.notes.is_empty(), "{:?}", example.report.notes);
    assert_eq!(example.run("bench(6, R)"), format!("R = {bench}"));
    example
}

const NAIVE_REVERSE: &str = "reversed([], []). reversed([A|B], C) :- reversed(B, D),";

#[test]
fn vanilla() {
    let vanilla = example("vanilla", "6");
    vanilla.assert_has(NAIVE_REVERSE);
    vanilla.assert_lacks(&["rule", "true", "nrev("]);
    assert_eq!(vanilla.run("reversed([1,2,3], R)"), "R = [3,2,1]");
}

#[test]
fn proof_tree() {
    let prover = example("proof_tree", "13");
    prover.assert_has("path_1(A, A, true).");
    prover.assert_lacks(&["rule"]);
    assert_eq!(prover.run("route(e, g, Proof)").lines().count(), 2);
}

#[test]
fn instance_demo() {
    let demo = example("instance_demo", "6");
    demo.assert_has("idemo1_1(atom(member, [A, t(cons, [A, _])])).");
    demo.assert_lacks(&["v(0)", "v(1)", "member("]);
    let list = "t(cons, [c(1), t(cons, [c(2), c(nil)])])";
    assert_eq!(demo.run(&format!("provable(atom(member, [v(0), {list}]), A)")).lines().count(), 2);
}

#[test]
fn sld_demo() {
    let demo = example("sld_demo", "10");
    demo.assert_has(
        "derivation_1(t(p, [A, B|C]), D, E, F) :- unify_terms_1(A, B, E, G), C = [H|I], value_1(H, G, J)",
    );
    demo.assert_lacks(&["rename", "statement", "append"]);
    let splits =
        demo.run("answer(t(app, [v(0), v(1), t(cons, [t(a, []), t(nil, [])])]), 2, [], A)");
    assert_eq!(splits.lines().count(), 2);
}

#[test]
fn coroutining() {
    let sorter = example("coroutining", "1");
    sorter.assert_lacks(&["var(", "waits", "rule", "ordered(", "perm(", "append"]);
    assert_eq!(sorter.run("sorted([3,1,2], S)"), "S = [1,2,3]");
}

#[test]
fn model_elimination() {
    let prover = example("model_elimination", "8");
    prover.assert_lacks(&["select", "member", "complement", "refute_all_1([", "theory"]);
    prover.run("green_on_other(4, Upper, Lower)");
}

#[test]
fn tower() {
    let tower = example("tower", "6");
    tower.assert_has(NAIVE_REVERSE);
    tower.assert_lacks(&["demo", "$var", "instance"]);
    assert_eq!(tower.clauses(), 5);
}

#[test]
fn imperative() {
    let primes = example("imperative", "3");
    primes.assert_lacks(&["lookup", "store", "eval", "count", "divisor", "["]);
    assert_eq!(primes.run("primes(100, N)"), "N = 25");
}

#[test]
fn stack_machine() {
    let collatz = example("stack_machine", "23");
    collatz.assert_lacks(&["nth", "step", "push", "start", "["]);
    assert_eq!(collatz.run("collatz(27, N)"), "N = 387");
}

#[test]
fn regular_expression() {
    let automaton = example("regex", "yes");
    automaton.assert_has("matches_2([b|A]) :- matches_3(A).");
    automaton.assert_lacks(&["star", "seq", "char", "findall", "sort"]);
    assert_eq!(automaton.run("accepts([b,a,b,b,c,c])"), "true");
    assert_eq!(automaton.run("accepts([a,b,c])"), "");
}

#[test]
fn string_matcher() {
    let matcher = example("string_match", "no");
    matcher.assert_has(
        "attempt_1([A|B]) :- ( b == A -> true ; a == A -> attempt_1(B) ; contains_run(B) ).",
    );
    matcher.assert_lacks(&["attempt_1([a", "contains_run([a"]);
    assert_eq!(matcher.run("bench(30, R)"), "R = yes");
}

#[test]
fn three_lists() {
    let append = example("append_three", "18");
    append.assert_has("append_three([A|B], C, D, [A|E]) :- append_three(B, C, D, E).");
    assert_eq!(append.run("append_three([1,2], [3], [4], L)"), "L = [1,2,3,4]");
}

#[test]
fn a_long_program_for_the_stack_machine() {
    // Each block counts a copy of the input down to zero, and adds the number of rounds to a total.
    let block = |at: usize| {
        let exit = at + 13;
        format!(
            "load(input), store(n), load(n), jump_if_zero({exit}), load(n), push(1), apply(-), store(n),
            load(total), push(1), apply(+), store(total), jump({}),",
            at + 2
        )
    };
    let blocks: String = (0..20).map(|number| block(3 + 13 * number)).collect();
    let path = repository().join("examples/interpreters/stack_machine.pl");
    let interpreter = std::fs::read_to_string(path).unwrap().replace(":- entry", "%");
    let machine = Specialization::of(&format!(
        "{interpreter} :- entry(go(+int, -int)).
        go(N, Total) :- run([store(input), push(0), store(total), {blocks} load(total), halt], 0, [N], [], Total)."
    ));
    machine.assert_lacks(&["nth", "step", "push", "total", "["]);
    assert_eq!(machine.run("go(3, Total)"), "Total = 60");
}
