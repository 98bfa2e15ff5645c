//! Stratified programs with tables, and their meaning by a naive fixed point.
//!
//! Every predicate relates two of a few small numbers. Predicate 0 is static facts, predicate 1 is
//! dynamic facts, and each later stratum may call itself and negate or count those before it.

use std::collections::BTreeSet;
use std::ops::Range;

use fastrand::Rng;

use crate::transcript::transcript;
use crate::{Case, interpreted, load};

const VALUES: usize = 4;
const VARIABLES: [&str; 4] = ["X", "Y", "Z", "W"];
const DYNAMIC: usize = 1;

type Relation = BTreeSet<[usize; 2]>;
type Filter<'f> = &'f dyn Fn(&&[usize; 2]) -> bool;

#[derive(Clone, Copy)]
enum Argument {
    Variable(usize),
    Value(usize),
}

#[derive(Clone, Copy)]
struct Literal(usize, [Argument; 2]);

enum Test {
    Not(Literal),
    Tnot(Literal),
    /// The first argument is related to an odd number of values.
    OddCount(Literal),
}

struct Rule {
    head: Literal,
    calls: Vec<Literal>,
    test: Option<Test>,
}

enum Stratum {
    Rules(Vec<Rule>),
    /// The pairs whose cheapest path along `edges` costs no multiple of three.
    Cheapest {
        head: usize,
        edges: usize,
        is_left_recursive: bool,
    },
}

struct Program {
    facts: [Relation; 2],
    strata: Vec<Stratum>,
    is_tabled: Vec<bool>,
}

/// Its first query prints sorted answers, as the fixed point has them. Its second prints them as
/// they come, as the interpreter has them.
pub fn case(seed: u64, portable: bool) -> Case {
    let rng = &mut Rng::with_seed(seed);
    let mut program = Program::new(rng);
    let mut text = program.text();
    let (script, expected) = program.script(rng, portable);

    text += "show_all(How, Goal, Pair) :- findall(Pair, Goal, Found), order(How, Found, Shown), write(Shown), nl.\n\
             order(msort, Found, Shown) :- msort(Found, Shown).\n\
             order(sort, Found, Shown) :- sort(Found, Shown).\n\
             order(none, Found, Found).\n";
    text += &format!("main(Set, Bag) :-\n    {script}.\n");
    if !portable && rng.bool() {
        text += ":- entry(main(+atom, +atom)).\n";
    }

    let source = load(&text);
    let mut queries = vec![("(main(msort, sort), fail)".to_owned(), expected)];
    if !portable {
        let query = "main(none, none), fail";
        queries.push((query.to_owned(), transcript(&interpreted(&source), query, false)));
    }
    Case { seed, text, source, queries }
}

fn pair(rng: &mut Rng) -> [usize; 2] {
    [rng.usize(..VALUES), rng.usize(..VALUES)]
}

fn cost(from: usize, to: usize) -> usize {
    1 + (from + to) % 3
}

impl Program {
    fn new(rng: &mut Rng) -> Program {
        let facts = [(); 2].map(|()| (0..rng.usize(2..7)).map(|_| pair(rng)).collect());
        let mut program = Program { facts, strata: Vec::new(), is_tabled: vec![false; 2] };
        for _ in 0..rng.usize(1..4) {
            let stratum = program.stratum(rng);
            program.strata.push(stratum);
        }
        program
    }

    fn stratum(&mut self, rng: &mut Rng) -> Stratum {
        let first = self.is_tabled.len();
        if rng.u8(..5) == 0 {
            self.is_tabled.push(rng.bool());
            return Stratum::Cheapest {
                head: first,
                edges: rng.usize(..first),
                is_left_recursive: rng.bool(),
            };
        }

        self.is_tabled.push(true);
        self.is_tabled.extend((0..rng.usize(..3)).map(|_| rng.u8(..3) > 0));
        let own = first..self.is_tabled.len();
        let heads: Vec<usize> = own.clone().flat_map(|head| vec![head; rng.usize(2..4)]).collect();
        Stratum::Rules(heads.into_iter().map(|head| self.rule(rng, head, &own)).collect())
    }

    fn rule(&self, rng: &mut Rng, head: usize, own: &Range<usize>) -> Rule {
        let [x, y, z, w] = [0, 1, 2, 3].map(Argument::Variable);
        let value = Argument::Value(rng.usize(..VALUES));
        let shapes: [&[[Argument; 2]]; 8] = [
            &[[x, y]],
            &[[y, x]],
            &[[x, z], [z, y]],
            &[[x, z], [z, y]],
            &[[z, y], [x, z]],
            &[[x, x], [z, y]],
            &[[x, value], [y, z]],
            &[[z, x], [z, w], [w, y]],
        ];
        let mut calls = Vec::new();
        for &arguments in shapes[rng.usize(..shapes.len())] {
            let callee = rng.usize(own.clone());
            // Every cycle goes through a table.
            let is_allowed = self.is_tabled[head] || self.is_tabled[callee];
            let callee =
                if is_allowed && rng.u8(..5) < 2 { callee } else { rng.usize(..own.start) };
            calls.push(Literal(callee, arguments));
        }

        let tested = Literal(rng.usize(..own.start), [[x, y], [y, x], [y, value]][rng.usize(..3)]);
        let test = match rng.u8(..9) {
            0 | 1 if self.is_tabled[tested.0] => Some(Test::Tnot(tested)),
            2 => Some(Test::Not(tested)),
            3 => Some(Test::OddCount(tested)),
            _ => None,
        };
        Rule { head: Literal(head, [x, if rng.u8(..10) == 0 { value } else { y }]), calls, test }
    }

    fn text(&self) -> String {
        let mut text = format!(":- dynamic(p{DYNAMIC}/2).\n");
        for predicate in (0..self.is_tabled.len()).filter(|&predicate| self.is_tabled[predicate]) {
            text += &format!(":- table p{predicate}/2.\n");
        }
        for (predicate, facts) in self.facts.iter().enumerate() {
            text.extend(facts.iter().map(|[from, to]| format!("p{predicate}({from}, {to}).\n")));
        }
        for stratum in &self.strata {
            match *stratum {
                Stratum::Rules(ref rules) => {
                    text.extend(rules.iter().map(|rule| self.rule_text(rule)))
                }
                Stratum::Cheapest { head, edges, is_left_recursive } => {
                    let longer = if is_left_recursive {
                        format!("c{head}(X, Z, B), p{edges}(Z, Y), C is B + 1 + (Z + Y) mod 3")
                    } else {
                        format!("p{edges}(X, Z), c{head}(Z, Y, B), C is B + 1 + (X + Z) mod 3")
                    };
                    text += &format!(
                        ":- table c{head}(_, _, min).\n\
                         c{head}(X, Y, C) :- {longer}.\n\
                         c{head}(X, Y, C) :- p{edges}(X, Y), C is 1 + (X + Y) mod 3.\n\
                         p{head}(X, Y) :- c{head}(X, Y, C), C mod 3 > 0.\n"
                    );
                }
            }
        }
        text
    }

    fn rule_text(&self, Rule { head, calls, test }: &Rule) -> String {
        let test = test.as_ref().map(|test| match test {
            Test::Not(literal) => format!(r"\+ {}", literal.text()),
            Test::Tnot(literal) => format!("tnot({})", literal.text()),
            Test::OddCount(Literal(counted, [from, _])) => {
                let sort = if self.is_tabled[*counted] { "msort" } else { "sort" };
                let from = from.text();
                format!("findall(V, p{counted}({from}, V), Vs), {sort}(Vs, S), length(S, N), N mod 2 =:= 1")
            }
        });
        let body: Vec<String> = calls.iter().map(Literal::text).chain(test).collect();
        format!("{} :- {}.\n", head.text(), body.join(", "))
    }

    /// Calls of every mode with changes between them, and what they print.
    fn script(&mut self, rng: &mut Rng, portable: bool) -> (String, String) {
        let (mut goals, mut expected) = (Vec::new(), String::new());
        let mut model = self.model();
        for step in 0..12 {
            let [from, to] = pair(rng);
            if rng.u8(..5) == 0 {
                let facts = &mut self.facts[DYNAMIC];
                let change = if facts.remove(&[from, to]) { "retract" } else { "assertz" };
                facts.extend((change == "assertz").then_some([from, to]));
                goals.push(format!("{change}(p{DYNAMIC}({from}, {to}))"));
                goals.extend(portable.then(|| "abolish_all_tables".to_owned()));
                model = self.model();
                continue;
            }

            let (a, b) = (format!("A{step}"), format!("B{step}"));
            let (first, second, fits): (_, _, Filter<'_>) = match rng.u8(..6) {
                0 => (a, b, &|_| true),
                1 => (a.clone(), a, &|[x, y]| x == y),
                2 => (a, to.to_string(), &|[_, y]| *y == to),
                3 => (from.to_string(), to.to_string(), &|found| **found == [from, to]),
                _ => (from.to_string(), b, &|[x, _]| *x == from),
            };
            let called = rng.usize(self.facts.len()..model.len());
            let how = if self.is_tabled[called] { "Set" } else { "Bag" };
            goals.push(format!("show_all({how}, p{called}({first}, {second}), {first}-{second})"));
            let answers: Vec<String> =
                model[called].iter().filter(fits).map(|[x, y]| format!("{x}-{y}")).collect();
            expected += &format!("[{}]\n", answers.join(","));
        }
        (goals.join(",\n    "), expected)
    }

    fn model(&self) -> Vec<Relation> {
        let mut model = self.facts.to_vec();
        model.resize(self.is_tabled.len(), Relation::new());
        for stratum in &self.strata {
            match *stratum {
                Stratum::Rules(ref rules) => {
                    while rules.iter().any(|rule| rule.adds_to(&mut model)) {}
                }
                Stratum::Cheapest { head, edges, .. } => model[head] = cheapest(&model[edges]),
            }
        }
        model
    }
}

/// By Floyd and Warshall's algorithm.
fn cheapest(edges: &Relation) -> Relation {
    let pairs = || (0..VALUES * VALUES).map(|number| [number / VALUES, number % VALUES]);
    let mut best = [[None; VALUES]; VALUES];
    edges.iter().for_each(|&[from, to]| best[from][to] = Some(cost(from, to)));
    for via in 0..VALUES {
        for [from, to] in pairs() {
            let through = best[from][via].zip(best[via][to]).map(|(first, second)| first + second);
            best[from][to] = through.into_iter().chain(best[from][to]).min();
        }
    }
    pairs().filter(|&[from, to]| best[from][to].is_some_and(|cost| cost % 3 > 0)).collect()
}

impl Rule {
    /// Tries every value for every variable, and tells whether that gave a new fact.
    fn adds_to(&self, model: &mut [Relation]) -> bool {
        let mut has_added = false;
        for number in 0..VALUES.pow(VARIABLES.len() as u32) {
            let values = [0, 1, 2, 3].map(|digit| number / VALUES.pow(digit) % VALUES);
            if self.body_holds(model, values) {
                has_added |= model[self.head.0].insert(self.head.pair(values));
            }
        }
        has_added
    }

    fn body_holds(&self, model: &[Relation], values: [usize; 4]) -> bool {
        let holds = |literal: &Literal| model[literal.0].contains(&literal.pair(values));
        self.calls.iter().all(holds)
            && match &self.test {
                None => true,
                Some(Test::Not(literal) | Test::Tnot(literal)) => !holds(literal),
                Some(Test::OddCount(literal)) => {
                    let [from, _] = literal.pair(values);
                    model[literal.0].range([from, 0]..[from + 1, 0]).count() % 2 == 1
                }
            }
    }
}

impl Literal {
    fn pair(&self, values: [usize; 4]) -> [usize; 2] {
        self.1.map(|argument| match argument {
            Argument::Variable(number) => values[number],
            Argument::Value(value) => value,
        })
    }

    fn text(&self) -> String {
        let Literal(predicate, [from, to]) = self;
        format!("p{predicate}({}, {})", from.text(), to.text())
    }
}

impl Argument {
    fn text(&self) -> String {
        match *self {
            Argument::Variable(number) => VARIABLES[number].to_owned(),
            Argument::Value(value) => value.to_string(),
        }
    }
}
