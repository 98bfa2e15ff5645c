//! On small random theories, `explain` gives exactly the minimal sets that trying all sets finds.

use fastrand::Rng;

use crate::{explanations, interpreted};

const ABDUCIBLES: usize = 5;
/// Atoms after the abducibles are derived. Each pair of them is a stratum, and may be recursive.
const ATOMS: usize = ABDUCIBLES + 6;

/// An atom, and whether it is to be true.
type Literal = (usize, bool);
/// A set of atoms, as bits.
type Model = u32;

struct Theory {
    rules: Vec<(usize, Vec<Literal>)>,
    constraints: Vec<Vec<Literal>>,
    goal: Vec<Literal>,
}

fn stratum(atom: usize) -> usize {
    atom.checked_sub(ABDUCIBLES).map_or(0, |derived| 1 + derived / 2)
}

fn holds(body: &[Literal], model: Model) -> bool {
    body.iter().all(|&(atom, is_true)| (model >> atom & 1 == 1) == is_true)
}

fn name(atom: usize) -> String {
    if atom < ABDUCIBLES {
        format!("a({atom})")
    } else {
        format!("p{}({})", stratum(atom), atom % 2)
    }
}

/// The body as Prolog. Each way to write a negation takes another path through the library.
fn text(body: &[Literal], rng: &mut Rng) -> String {
    let literal = |&(atom, is_true): &Literal| match (name(atom), is_true, rng.usize(..10)) {
        (goal, true, 0) => format!("once({goal})"),
        (goal, true, 1) => format!("findall(x, {goal}, [_|_])"),
        (goal, true, _) => goal,
        (goal, false, 0) => format!("({goal} -> fail ; true)"),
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
        }
    }

    fn explains(&self, assumed: Model) -> bool {
        let mut model = assumed;
        for level in 1..=stratum(ATOMS - 1) {
            while let Some((head, _)) = self.rules.iter().find(|(head, body)| {
                stratum(*head) == level && model >> head & 1 == 0 && holds(body, model)
            }) {
                model |= 1 << head;
            }
        }
        holds(&self.goal, model) && !self.constraints.iter().any(|body| holds(body, model))
    }

    fn minimal_sets(&self) -> Vec<String> {
        let all: Vec<Model> = (0..1 << ABDUCIBLES).filter(|&set| self.explains(set)).collect();
        let minimal =
            all.iter().filter(|&set| !all.iter().any(|part| part != set && part & set == *part));
        let listed = minimal.map(|set| {
            let members = (0..ABDUCIBLES).filter(|atom| set >> atom & 1 == 1).map(name);
            (set.count_ones(), format!("[{}]", members.collect::<Vec<_>>().join(",")))
        });
        let mut listed: Vec<_> = listed.collect();
        listed.sort();
        listed.into_iter().map(|(_, text)| text).collect()
    }

    fn text(&self, rng: &mut Rng) -> String {
        let mut source = String::new();
        for (head, body) in &self.rules {
            let (own, lower): (Vec<Literal>, Vec<Literal>) =
                body.iter().partition(|(atom, _)| stratum(*atom) == stratum(*head));
            // Recursion through findall/3 has no meaning.
            let mut goals: Vec<String> = own.iter().map(|(atom, _)| name(*atom)).collect();
            goals.extend((!lower.is_empty()).then(|| text(&lower, rng)));
            rng.shuffle(&mut goals);
            source += &format!("{} :- {}.\n", name(*head), goals.join(", "));
        }
        for body in &self.constraints {
            source += &format!(":- never(({})).\n", text(body, rng));
        }
        source
    }
}

#[test]
fn explanations_are_the_minimal_sets() {
    const SHARED: &str = ":- abducible(a/1). unless(G) :- call(G), !, fail. unless(_).\n";
    let mut explained = 0;
    for seed in 0..300 {
        let mut rng = Rng::with_seed(seed);
        let theory = Theory::random(&mut rng);
        let (rules, goal) = (theory.text(&mut rng), text(&theory.goal, &mut rng));
        let program = if seed % 3 == 0 {
            let mut program = interpreted(SHARED);
            program.load(&rules).unwrap();
            program
        } else {
            interpreted(&format!("{SHARED}{rules}"))
        };
        let expected = theory.minimal_sets();
        assert_eq!(explanations(&program, &goal), expected, "seed {seed}:\n{rules}?- {goal}.");
        explained += usize::from(expected.len() > 1);
    }
    assert!(explained > 20, "only {explained} theories have several explanations");
}
