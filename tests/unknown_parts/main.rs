//! `demo` is sound and complete for programs with unknown parts.

mod prover;

use demolog::{Program, Term};
use fastrand::Rng;

use prover::proves;

const PREDICATES: [&str; 3] = ["p", "q", "r"];

#[derive(Clone, Copy, PartialEq)]
enum Hole {
    Term,
    Symbol,
    Goal,
    Clause,
    Tail,
}

/// Writes a random program and query as quoted text, with holes `?H0`, `?H1` and so on.
struct Writer {
    rng: Rng,
    allowed: &'static [Hole],
    holes: Vec<Hole>,
}

impl Writer {
    fn hole(&mut self, kind: Hole) -> Option<String> {
        if !self.allowed.contains(&kind) || self.rng.u8(..8) > 0 {
            return None;
        }
        // A hole that stands in two places must be filled alike in both.
        let earlier = self.holes.iter().position(|&hole| hole == kind).filter(|_| self.rng.bool());
        let number = earlier.or_else(|| {
            (self.holes.len() < 3).then(|| self.holes.push(kind)).map(|()| self.holes.len() - 1)
        })?;
        Some(format!("H{number}"))
    }

    fn term(&mut self) -> String {
        self.hole(Hole::Term).map(|hole| format!("?{hole}")).unwrap_or_else(|| {
            match self.rng.usize(..6) {
                5 => format!("f({})", self.term()),
                leaf => ["a", "b", "X", "X", "Y"][leaf].to_owned(),
            }
        })
    }

    fn atom(&mut self) -> String {
        let arguments = format!("{}, {}", self.term(), self.term());
        match self.hole(Hole::Symbol) {
            Some(hole) => format!("?({hole}, {arguments})"),
            None => format!("{}({arguments})", PREDICATES[self.rng.usize(..3)]),
        }
    }

    fn formula(&mut self, atoms: std::ops::Range<usize>) -> String {
        let goals = (0..self.rng.usize(atoms))
            .map(|_| self.hole(Hole::Goal).map_or_else(|| self.atom(), |hole| format!("?{hole}")));
        Some(goals.collect::<Vec<_>>().join(", "))
            .filter(|goals| !goals.is_empty())
            .unwrap_or_else(|| "true".to_owned())
    }

    /// Goals that bind `Program`, `Query` and `Holes`.
    fn problem(&mut self) -> String {
        let clauses = (0..4).map(|position| match self.hole(Hole::Clause) {
            Some(hole) => format!("?{hole}"),
            None => format!("({} :- {})", self.atom(), self.formula(0..position.max(1))),
        });
        let clauses = clauses.collect::<Vec<_>>().join(", ");
        let tail = self.hole(Hole::Tail).map_or(String::new(), |hole| format!(" | ?{hole}"));
        let (query, holes) =
            (self.formula(1..3), (0..self.holes.len()).map(|number| format!("H{number}")));
        format!(
            r"Program = \ [{clauses}{tail}], Query = \\ ({query}), Holes = [{}]",
            holes.collect::<Vec<_>>().join(", ")
        )
    }
}

fn with_quotes() -> Program {
    let mut program = Program::new();
    program.load(":- use_module(library(demo)).").unwrap();
    program
}

#[test]
fn every_closed_answer_is_a_program_that_proves_the_query() {
    let (program, mut answers) = (with_quotes(), 0);
    for seed in 0..300 {
        let allowed = &[Hole::Term, Hole::Symbol, Hole::Goal, Hole::Clause, Hole::Tail];
        let problem = Writer { rng: Rng::with_seed(seed), allowed, holes: Vec::new() }.problem();
        let query = format!(
            "{problem}, demo(Program, Query, Used), close_constraints(Program-Query), length(Used, Steps), \
             term_variables(Program-Query, Untouched), maplist(=(anything), Untouched)"
        );
        for answer in program.query(&query).fair().max_steps(20_000).take(5).map_while(Result::ok) {
            let [completed, goal] =
                ["Program", "Query"].map(|name| answer.get::<Term>(name).unwrap());
            assert!(
                completed.is_ground() && proves(&completed, &goal, answer.get("Steps").unwrap()),
                "seed {seed}: {query}\n{answer}"
            );
            answers += 1;
        }
    }
    assert!(answers > 300, "only {answers} answers were checked");
}

#[test]
fn every_filling_that_proves_the_query_is_covered_by_an_answer() {
    let (program, mut covered) = (with_quotes(), 0);
    let candidates = |hole: &Hole| match hole {
        Hole::Term => r"[a, b, \\\ X, \\\ Z, f(a), \\\ f(Y)]",
        Hole::Symbol => "[p, q, r]",
        Hole::Goal => r"[true, p(a, b), \\ q(X, X), \\ (p(X, Y), r(Y, a))]",
        _ => r"[\ p(a, a), \ q(X, b), \ (r(X, Y) :- p(Y, X))]",
    };
    for seed in 0..150 {
        let mut writer = Writer {
            rng: Rng::with_seed(seed),
            allowed: &[Hole::Term, Hole::Symbol, Hole::Goal, Hole::Clause],
            holes: Vec::new(),
        };
        let problem = writer.problem();
        let choices = writer.holes.iter().map(candidates).collect::<Vec<_>>().join(", ");
        for filled in program.query(&format!("{problem}, maplist(member, Holes, [{choices}])")) {
            let [completed, goal, filling] = ["Program", "Query", "Holes"]
                .map(|name| filled.as_ref().unwrap().get::<Term>(name).unwrap());
            if proves(&completed, &goal, 3) {
                // The filling comes last, so demo works on the holes alone.
                let query = format!("{problem}, demo(Program, Query), Holes = Filling");
                let found = program
                    .query(&query)
                    .bind("Filling", &filling)
                    .fair()
                    .max_steps(50_000_000)
                    .holds();
                assert!(
                    matches!(found, Ok(true)),
                    "seed {seed}: {query} with {filling}: {found:?}"
                );
                covered += 1;
            }
        }
    }
    assert!(covered > 300, "only {covered} fillings were checked");
}
