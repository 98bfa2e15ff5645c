//! Random programs and partly known goals: the residual does what the source does.

use demolog_compiler::specialize::Options;
use fastrand::Rng;

use crate::harness::{Specialization, load, program, transcript};

/// The name and arity of each predicate.
const PREDICATES: [(&str, usize); 5] = [("p", 2), ("q", 2), ("r", 1), ("s", 3), ("t", 1)];
const STEPS: u64 = 3000;

struct Generator {
    rng: Rng,
    has_coroutines: bool,
    /// The predicate being written. Most calls go to later ones, so that most programs end.
    current: usize,
}

impl Generator {
    fn pick<'t>(&mut self, texts: &[&'t str]) -> &'t str {
        texts[self.rng.usize(..texts.len())]
    }

    fn variable(&mut self) -> &'static str {
        self.pick(&["X", "X", "Y", "Y", "Z", "W"])
    }

    fn term(&mut self, depth: u32, leaf: &impl Fn(&mut Generator) -> String) -> String {
        match self.rng.u32(..if depth == 0 { 7 } else { 10 }) {
            0..5 => leaf(self),
            5 | 6 => self.pick(&["a", "b", "[]", "0", "1", "2"]).to_owned(),
            7 => format!("f({})", self.term(depth - 1, leaf)),
            _ => format!("[{}|{}]", self.term(depth - 1, leaf), self.term(depth - 1, leaf)),
        }
    }

    fn open_term(&mut self) -> String {
        self.term(2, &|generator| generator.variable().to_owned())
    }

    fn ground_term(&mut self) -> String {
        self.term(2, &|generator| generator.pick(&["a", "1", "[]", "[a,b]", "3"]).to_owned())
    }

    fn atom(&mut self, predicate: usize) -> String {
        let (name, arity) = PREDICATES[predicate];
        let args: Vec<String> = (0..arity).map(|_| self.open_term()).collect();
        format!("{name}({})", args.join(", "))
    }

    fn goal(&mut self, depth: u32) -> String {
        let (x, y) = (self.variable(), self.variable());
        match self.rng.u32(..if depth == 0 { 26 } else { 38 }) {
            0..8 if self.current + 1 < PREDICATES.len() => {
                let later = self.rng.usize(self.current + 1..PREDICATES.len());
                self.atom(later)
            }
            8 | 9 => {
                let any = self.rng.usize(..PREDICATES.len());
                self.atom(any)
            }
            0..13 => format!("{x} = {}", self.open_term()),
            13 | 14 => "!".to_owned(),
            15 => format!(
                "{}({x})",
                self.pick(&["var", "nonvar", "atom", "integer", "ground", "compound"])
            ),
            16 => format!("{x} {} {}", self.pick(&["==", "\\==", "\\="]), self.open_term()),
            17 => format!("(integer({y}) -> {x} is {y} + 1 ; true)"),
            18 => format!(
                "{x} {} {}",
                self.pick(&["<", "is", ">="]),
                self.pick(&["1", "2", "Y", "Z + 1"])
            ),
            19 | 20 => format!("write({})", self.pick(&["k", "l", "m", "n"])),
            21 => format!("(ground({x}) -> write({x}) ; write(open))"),
            22 => match self.rng.u32(..8) {
                0 => format!("throw({})", self.open_term()),
                1 => format!("copy_term({}, {y})", self.open_term()),
                2 => format!("functor({}, {x}, {y})", self.open_term()),
                3 => format!("{} =.. [{x}|{y}]", self.open_term()),
                4 => format!("arg(1, {}, {y})", self.open_term()),
                5 => format!("unify_with_occurs_check({x}, {})", self.open_term()),
                6 => format!("assertz(d({}))", self.open_term()),
                _ => format!("d({x})"),
            },
            23 => format!("member({x}, [{}, {}])", self.open_term(), self.open_term()),
            24 => match self.rng.u32(..4) {
                0 => format!("call(r, {x})"),
                1 => format!("maplist(t, [{x}, {y}])"),
                2 => format!("append({x}, {y}, [a, 1])"),
                _ => "fail".to_owned(),
            },
            25 if self.has_coroutines => match self.rng.u32(..3) {
                0 => format!("dif({x}, {})", self.open_term()),
                1 => format!("freeze({x}, (var({y}) -> write(early) ; write(late)))"),
                _ => format!("freeze({x}, member({y}, [a, b]))"),
            },
            25 => "true".to_owned(),
            26..29 => format!(
                "({} -> {} ; {})",
                self.body(depth - 1),
                self.body(depth - 1),
                self.body(depth - 1)
            ),
            29..32 => format!("({} ; {})", self.body(depth - 1), self.body(depth - 1)),
            32 => format!("\\+ ({})", self.body(depth - 1)),
            33 => format!(
                "catch(({}), {}, ({}))",
                self.body(depth - 1),
                self.pick(&["_", "a", "W"]),
                self.body(depth - 1)
            ),
            34 => format!("findall({x}, ({}), {y})", self.body(depth - 1)),
            35 => format!(
                "({} *-> {} ; {})",
                self.body(depth - 1),
                self.body(depth - 1),
                self.body(depth - 1)
            ),
            36 => format!("call(({}))", self.body(depth - 1)),
            _ => format!("({} -> {})", self.body(depth - 1), self.body(depth - 1)),
        }
    }

    fn body(&mut self, depth: u32) -> String {
        let goals: Vec<String> = (0..self.rng.usize(1..4)).map(|_| self.goal(depth)).collect();
        goals.join(", ")
    }

    fn clauses(&mut self) -> Vec<String> {
        let mut clauses = Vec::new();
        for predicate in 0..PREDICATES.len() {
            self.current = predicate;
            for _ in 0..self.rng.usize(1..4) {
                let head = self.atom(predicate);
                let depth = self.rng.u32(..3);
                clauses.push(if self.rng.u32(..4) == 0 {
                    head
                } else {
                    format!("({head} :- {})", self.body(depth))
                });
            }
        }
        clauses
    }

    /// An entry of `main/2`, and some queries that it allows.
    fn entry(&mut self) -> (String, Vec<String>) {
        let mut parameters = Vec::new();
        let mut queries = vec![Vec::new(); 4];
        for name in ["A", "B"] {
            let (mode, known) = (self.rng.u32(..5), self.term(2, &|_| format!("{name}1")));
            parameters.push(["+term", "-term", &known, "_", "_"][mode as usize].to_owned());
            for query in &mut queries {
                query.push(match mode {
                    0 => self.ground_term(),
                    1 => name.to_owned(),
                    2 => known.clone(),
                    _ => self.term(2, &|generator| generator.pick(&["U", "V"]).to_owned()),
                });
            }
        }
        let watch = if self.has_coroutines { "freeze(U, (write(u), var(V))), " } else { "" };
        let queries = queries.iter().map(|args| format!("{watch}main({})", args.join(", ")));
        (format!(":- entry(main({})).", parameters.join(", ")), queries.collect())
    }
}

fn seeds() -> std::ops::Range<u64> {
    let number =
        |name, default| std::env::var(name).map_or(default, |text| text.parse().expect("a number"));
    let first = number("DEMOLOG_FIRST_SEED", 0);
    first..first + number("DEMOLOG_SEEDS", 200)
}

/// Checks each seed's program, as `wrap` writes its clauses down.
fn check(options: &Options, wrap: impl Fn(&[String]) -> String) {
    let (mut compared, mut answered) = (0, 0);
    for seed in seeds() {
        let mut generator =
            Generator { rng: Rng::with_seed(seed), has_coroutines: seed % 3 == 0, current: 0 };
        let clauses = wrap(&generator.clauses());
        let (entry, queries) = generator.entry();
        let mut text = format!("{entry}\n:- dynamic(d/1).\n{clauses}");
        if generator.has_coroutines {
            text += "unused(X) :- freeze(X, true).\n";
        }
        let specialization = Specialization::within(&text, options);
        let source = program(&specialization.source);
        for residual in [&specialization.listing, &specialization.compiled] {
            let specialized = program(&load(residual));
            for query in &queries {
                let Some(expected) = transcript(&source, query, STEPS) else { continue };
                let found = transcript(&specialized, query, 100 * STEPS);
                assert_eq!(
                    found.as_ref(),
                    Some(&expected),
                    "seed {seed}: {query} on\n{text}\nwith the residual\n{residual}"
                );
                compared += 1;
                answered += usize::from(!expected.is_empty());
            }
        }
    }
    assert!(answered * 5 > compared, "only {answered} of {compared} queries did anything");
}

fn as_clauses(clauses: &[String]) -> String {
    format!("main(A, B) :- p(A, B).\n{}.\n", clauses.join(".\n"))
}

#[test]
fn plain_programs() {
    check(&Options::default(), as_clauses);
}

#[test]
fn plain_programs_on_a_tight_budget() {
    check(&Options { steps: Some(400), size: Some(150), ..Options::default() }, as_clauses);
}

#[test]
fn object_modules() {
    check(&Options::default(), |clauses| {
        let module = format!(":- object_module(m, \\ [\n{}]).", clauses.join(",\n"));
        format!(
            ":- use_module(library(demo)).\n{module}\nmain(A, B) :- demo1(\\m, \\\\ p(?A, ?B)).\n"
        )
    });
}
