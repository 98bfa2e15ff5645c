//! On random theories whose assumptions have unknown values, each instance of a printed set explains
//! the goal on the plain interpreter, and each small set that explains it holds such an instance.

use fastrand::Rng;

use crate::interpreted;

const BACKGROUND: &str = "task(1, 1). task(2, 1). task(2, 2). task(3, 3).
    kind(1, small) :- !.  kind(X, big) :- X > 2, !.  kind(_, other).\n";

/// `X` and `Y` have values by then, `K` stands for a small integer, and `Z` is new.
const TESTS: &[&str] = &[
    "X > K",
    "X =< K",
    "X =:= K",
    r"X =\= K",
    "X < Y",
    "X + Y =:= K",
    "X == K",
    r"X \== K",
    r"X \= Y",
    "integer(X)",
    "memberchk(X, [K, 2])",
    "kind(X, Z), Z = big",
    "kind(X, Z), Z == other",
    r"\+ task(X, _)",
    "findall(Z, task(X, Z), [_])",
    "aggregate_all(count, task(X, _), Z), Z >= K",
    "aggregate_all(count, a(_), K)",
    "findall(Z, (b(Z), Z > K), [_|_])",
    "once(task(X, Z)), Z >= K",
    "(X > K -> a(1) ; b(X))",
    "(task(X, Z) -> Z < 2 ; true)",
    "Z is X + 1, b(Z)",
    r"\+ b(X)",
    r"\+ (b(Z), Z > X)",
    r"forall(a(Z), Z >= K)",
    "sort([X, Y], [_, _])",
    "max_list([X, Y], Z), Z < K",
    "plus(X, Z, K), Z > 0",
    "aggregate_all(sum(W), a(W), Z), Z > K",
];

fn body(rng: &mut Rng) -> String {
    let has_two = rng.u8(..3) == 0;
    let mut goals = vec![format!("{}(X)", ["a", "b"][rng.usize(..2)])];
    goals.extend(has_two.then(|| format!("{}(Y)", ["a", "b"][rng.usize(..2)])));
    for number in 0..rng.usize(1..=2) {
        let test = TESTS[rng.usize(..TESTS.len())].replace('Z', &format!("Z{number}"));
        let test = if has_two { test } else { test.replace('Y', "K") };
        goals.push(test.replace('K', &rng.u8(1..=3).to_string()));
    }
    goals.join(", ")
}

#[test]
fn sets_with_unknowns_are_exact() {
    let theories = std::env::var("DEMOLOG_THEORIES").map_or(200, |count| count.parse().unwrap());
    let judge = interpreted(&format!("{}{BACKGROUND}", include_str!("unknowns.pl")));
    let (mut refused, mut faults) = (0, Vec::new());

    for seed in 0..theories {
        let rng = &mut Rng::with_seed(seed);
        let rules: String =
            (0..rng.usize(1..=2)).map(|_| format!("goal :- {}.\n", body(rng))).collect();
        let denial = if rng.bool() { body(rng) } else { "fail".to_owned() };
        let theory = format!("{rules}:- never(({denial})).\n");
        let program = interpreted(&format!(":- abducible([a/1, b/1]). {BACKGROUND}{theory}"));

        let found = program.explain("goal").max_size(2).max_steps(20_000_000);
        let found: Vec<String> = match found.map(|each| Ok(each?.to_string())).collect() {
            Ok(found) => found,
            Err::<_, demolog::Error>(error) if error.to_string().contains("needs the value") => {
                refused += 1;
                continue;
            }
            Err(error) => {
                faults.push(format!("seed {seed}:\n{theory}{error}"));
                continue;
            }
        };

        let mut judge = judge.clone();
        let answers =
            found.iter().map(|text| format!("answer(Set-Rest) :- ({text}, true) = (Set, Rest).\n"));
        let answers: String = answers.collect();
        judge
            .load(&format!(":- dynamic(answer/1).\n{rules}broken :- {denial}.\n{answers}"))
            .unwrap();
        if let Some(fault) =
            judge.query("findall(_A, answer(_A), _All), fault(_All, Fault)").first().unwrap()
        {
            faults.push(format!("seed {seed}:\n{theory}{found:#?}\n{fault}"));
        }
    }
    assert!(faults.is_empty(), "{} faults:\n{}", faults.len(), faults.join("\n\n"));
    assert!(refused < theories / 5, "{refused} theories were refused");
}
