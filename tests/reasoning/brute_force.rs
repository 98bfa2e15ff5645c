//! On small random theories, `explain` gives exactly the minimal sets that trying all sets finds.

use std::ops::Range;

use demolog::{Explanation, Program, Results};
use fastrand::Rng;

use crate::interpreted;

const ABDUCIBLES: usize = 5;
/// The last of them are given facts, which may be removed.
const GIVEN: Model = 0b11000;
/// Atoms after the abducibles are derived. Each pair of them is a stratum, and may be recursive.
const ATOMS: usize = ABDUCIBLES + 6;

/// An atom, and whether it is to be true.
type Literal = (usize, bool);
/// A set of atoms, as bits.
type Model = u32;
/// The cost of an explanation, its size and its members.
type Ranked = (Option<u64>, usize, String);

struct Theory {
    rules: Vec<(usize, Vec<Literal>)>,
    constraints: Vec<Vec<Literal>>,
    goal: Vec<Literal>,
    costs: [u64; ABDUCIBLES],
}

fn stratum(atom: usize) -> usize {
    atom.checked_sub(ABDUCIBLES).map_or(0, |derived| 1 + derived / 2)
}

fn holds(body: &[Literal], model: Model) -> bool {
    body.iter().all(|&(atom, is_true)| (model >> atom & 1 == 1) == is_true)
}

fn name(atom: usize) -> String {
    if GIVEN >> atom & 1 == 1 {
        format!("r({atom})")
    } else if atom < ABDUCIBLES {
        format!("a({atom})")
    } else {
        format!("p{}({})", stratum(atom), atom % 2)
    }
}

fn change(atom: usize) -> String {
    if GIVEN >> atom & 1 == 1 { format!("retract({})", name(atom)) } else { name(atom) }
}

/// The body as Prolog. Each way to write a negation takes another path through the library.
/// With `ways` from 3 up, none commits or collects, so the theory can be grounded.
fn text(body: &[Literal], ways: &Range<usize>, rng: &mut Rng) -> String {
    let literal = |&(atom, is_true): &Literal| match (name(atom), is_true, rng.usize(ways.clone()))
    {
        (goal, true, 3) => format!("once({goal})"),
        (goal, true, 1) => format!("findall(x, {goal}, [_|_])"),
        (goal, true, _) => goal,
        (goal, false, 3) => format!("({goal} -> fail ; true)"),
        (goal, false, 1) => format!("findall(x, {goal}, [])"),
        (goal, false, 2) => format!("unless({goal})"),
        (goal, false, _) => format!(r"\+ {goal}"),
    };
    body.iter().map(literal).collect::<Vec<_>>().join(", ")
}

impl Theory {
    fn random(rng: &mut Rng) -> Theory {
        let body = |rng: &mut Rng, level: usize, least: usize| -> Vec<Literal> {
            let length = rng.usize(least..=3);
            let literal = |_| {
                let atom = rng.usize(..ATOMS.min(ABDUCIBLES + 2 * level));
                (atom, stratum(atom) == level || rng.usize(..3) > 0)
            };
            (0..length).map(literal).collect()
        };
        let heads: Vec<usize> =
            (ABDUCIBLES..ATOMS).flat_map(|atom| vec![atom; rng.usize(1..=3)]).collect();
        Theory {
            rules: heads.into_iter().map(|head| (head, body(rng, stratum(head), 1))).collect(),
            constraints: (0..rng.usize(..3)).map(|_| body(rng, ATOMS, 2)).collect(),
            goal: body(rng, ATOMS, 1),
            costs: std::array::from_fn(|_| rng.u64(..5)),
        }
    }

    fn explains(&self, changed: Model) -> bool {
        let mut model = changed ^ GIVEN;
        for level in 1..=stratum(ATOMS - 1) {
            while let Some((head, _)) = self.rules.iter().find(|(head, body)| {
                stratum(*head) == level && model >> head & 1 == 0 && holds(body, model)
            }) {
                model |= 1 << head;
            }
        }
        holds(&self.goal, model) && !self.constraints.iter().any(|body| holds(body, model))
    }

    fn minimal_sets(&self, is_cheapest: bool) -> Vec<Ranked> {
        let all: Vec<Model> = (0..1 << ABDUCIBLES).filter(|&set| self.explains(set)).collect();
        let minimal =
            all.iter().filter(|&set| !all.iter().any(|part| part != set && part & set == *part));
        let listed = minimal.map(|set| {
            let members = (0..ABDUCIBLES).filter(|atom| set >> atom & 1 == 1);
            let cost = is_cheapest.then(|| members.clone().map(|atom| self.costs[atom]).sum());
            (cost, set.count_ones() as usize, members.map(change).collect::<Vec<_>>().join(","))
        });
        let mut listed: Vec<_> = listed.collect();
        listed.sort();
        listed
    }

    fn text(&self, ways: &Range<usize>, rng: &mut Rng) -> String {
        let mut source = String::new();
        for (head, body) in &self.rules {
            let (own, lower): (Vec<Literal>, Vec<Literal>) =
                body.iter().partition(|(atom, _)| stratum(*atom) == stratum(*head));
            // Recursion through findall/3 has no meaning.
            let mut goals: Vec<String> = own.iter().map(|(atom, _)| name(*atom)).collect();
            goals.extend((!lower.is_empty()).then(|| text(&lower, ways, rng)));
            rng.shuffle(&mut goals);
            source += &format!("{} :- {}.\n", name(*head), goals.join(", "));
        }
        for body in &self.constraints {
            source += &format!(":- never(({})).\n", text(body, ways, rng));
        }
        for (atom, cost) in self.costs.iter().enumerate() {
            source += &format!(":- cost({}, {cost}).\n", change(atom));
        }
        source
    }
}

/// They must come in order of cost and size.
fn ranked(results: Results<'_, Explanation>) -> Vec<Ranked> {
    let found = results.max_steps(20_000_000).map(Result::unwrap).map(|found| {
        let members: Vec<String> = found.assumptions().iter().map(ToString::to_string).collect();
        (found.cost(), members.len(), members.join(","))
    });
    let mut found: Vec<Ranked> = found.collect();
    assert!(found.is_sorted_by_key(|(cost, size, _)| (*cost, *size)), "out of order: {found:?}");
    found.sort();
    found
}

/// Makes the changes, and runs the goal. Tables end the loops.
fn holds_plainly(rules: &str, changes: &str, goal: &str) -> bool {
    let rules = rules.replace(":- never(", "broken :- call(").replace(":- cost(", "cost(");
    let mut program = Program::new();
    program.load(&format!("{PLAIN}{UNLESS}{rules}")).unwrap();
    let change = "( C = retract(_) -> call(C) ; assertz(C) )";
    let query = format!(r"forall(member(C, [{changes}]), {change}), {goal}, \+ broken");
    program.query(&query).holds().unwrap()
}

const DECLARED: &str = ":- abducible(a/1). :- removable(r/1). r(3). r(4).\n";
const PLAIN: &str = ":- dynamic([a/1, r/1, broken/0]). :- table p1/1, p2/1, p3/1. r(3). r(4).\n";
const UNLESS: &str = "unless(G) :- call(G), !, fail. unless(_).\n";

#[test]
fn explanations_are_the_minimal_sets() {
    let mut explained = 0;
    for seed in 0..300 {
        let mut rng = Rng::with_seed(seed);
        let theory = Theory::random(&mut rng);
        let ways = if seed % 2 == 0 { 1..10 } else { 3..10 };
        let (rules, goal) = (theory.text(&ways, &mut rng), text(&theory.goal, &ways, &mut rng));
        let program = if seed % 3 == 0 {
            let mut program = interpreted(&format!("{DECLARED}{UNLESS}"));
            program.load(&rules).unwrap();
            program
        } else {
            interpreted(&format!("{DECLARED}{UNLESS}{rules}"))
        };

        let expected = theory.minimal_sets(false);
        let case = format!("seed {seed}:\n{rules}?- {goal}.");
        assert_eq!(ranked(program.explain(&goal)), expected, "{case}");
        for search in ["proofs", "grounding"] {
            let ask = || program.explain(&goal).preferring(search);
            assert_eq!(ranked(ask()), expected, "by {search}, {case}");
            assert_eq!(ranked(ask().cheapest()), theory.minimal_sets(true), "by {search}, {case}");

            let mut small = theory.minimal_sets(true);
            small.retain(|(_, size, _)| *size <= 1);
            assert_eq!(ranked(ask().cheapest().max_size(1)), small, "by {search}, {case}");
        }
        for (.., changes) in &expected {
            assert!(holds_plainly(&rules, changes, &goal), "[{changes}] fails in {case}");
        }
        explained += usize::from(expected.len() > 1);
    }
    assert!(explained > 20, "only {explained} theories have several explanations");
}
