//! Datalog programs, computed bottom-up and by resolution.

use demolog::Error;
use fastrand::Rng;

use crate::transcript::transcript;
use crate::{interpreted, load};

const ARITIES: [usize; 5] = [2, 1, 3, 2, 3];

/// Safe rules for `p0` to `p2`, which call one another and the facts `p3` and `p4`.
fn datalog(random: &mut Rng) -> String {
    const VALUES: [&str; 4] = ["a", "7", "f([b])", "0.5"];
    let call = |number: usize, argument: &mut dyn FnMut() -> &'static str| {
        let arguments: Vec<_> = (0..ARITIES[number]).map(|_| argument()).collect();
        format!("p{number}({})", arguments.join(", "))
    };

    let mut text = String::from(":- dynamic p3/2, p4/3.\n");
    for number in [0, 1, 2].into_iter().chain([3, 4].repeat(8)) {
        text += &format!("{}.\n", call(number, &mut || VALUES[random.usize(..4)]));
    }
    for head in [0, 1, 2].repeat(2) {
        let (mut body, mut bound) = (Vec::new(), vec![VALUES[random.usize(..4)]]);
        for _ in 0..random.usize(1..5) {
            body.push(call(random.usize(..5), &mut || {
                let argument = ["X", "Y", "Z", "W", "V", bound[0]][random.usize(..6)];
                bound.push(argument);
                argument
            }));
            if random.u8(..5) == 0 {
                let [left, right] = [(); 2].map(|()| bound[random.usize(..bound.len())]);
                body.push(format!(r"{left} \== {right}"));
            }
        }
        let head = call(head, &mut || bound[random.usize(..bound.len())]);
        text += &format!("{head} :- {}.\n", body.join(", "));
    }
    text
}

#[test]
fn joins_find_what_resolution_finds() {
    let query = "setof(A-B, p0(A, B), P), setof(A, p1(A), Q), setof(A-B-C, p2(A, B, C), R)";
    for seed in 0..300 {
        let rules = datalog(&mut Rng::with_seed(seed));
        let [joined, resolved] = ["", "as variant"].map(|how| {
            let source = load(&format!(":- table (p0/2, p1/1, p2/3) {how}.\n{rules}"));
            transcript(&interpreted(&source), query, false)
        });
        assert!(joined.contains("R = [") && joined == resolved, "{rules}\n{joined}\n{resolved}");
    }
}

#[test]
fn a_join_stops_at_the_limits() {
    let edges: String = (0..2000).map(|n| format!("edge({n}, {}).\n", (n + 1) % 2000)).collect();
    let rules = ":- table path/2. :- dynamic edge/2.
        path(X, Y) :- edge(X, Y).
        path(X, Z) :- path(X, Y), edge(Y, Z).
        :- table three/0.
        three :- edge(X, _), edge(Y, _), edge(Z, _), X \\== Y, Y \\== Z, Z \\== X.";
    let program = interpreted(&load(&format!("{rules}\n{edges}")));
    assert!(matches!(
        program.query("path(_, _)").max_memory(4 << 20).holds(),
        Err(Error::MemoryLimit)
    ));
    let holds = |query| program.query(query).max_steps(20_000).holds();
    assert!(matches!((holds("path(_, _)"), holds("three")), (Err(Error::StepLimit), Ok(true))));
}

#[test]
fn the_order_of_definitions_does_not_change_that_of_answers() {
    let facts = ":- dynamic e/1, f/1, g/2. :- table a/1, b/1. e(1). f(2). g(2, 3).";
    let (a, b) =
        ("a(X) :- e(X). a(X) :- b(X).", "b(X) :- f(X). b(X) :- a(X). b(X) :- b(Y), g(Y, X).");
    let answers = |rules: [&str; 2]| {
        transcript(&interpreted(&load(&format!("{facts} {}", rules.join(" ")))), "b(X)", false)
    };
    assert_eq!(answers([a, b]), answers([b, a]));
}
