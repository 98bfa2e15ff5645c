//! Programs about names: type and instance constraints, `demo` over unknown parts, and coroutines.
//!
//! Variables are first constrained, and then put to the tests that could break their constraints:
//! conditions, negations, heads and aliasing. The entry mostly hands over nothing that is open.

use fastrand::Rng;

use crate::{Dialect, Draft, pick};

const PREDICATES: [&str; 4] = ["p", "q", "r", "s"];
const VARIABLES: [&str; 5] = ["X", "X", "Y", "Z", "W"];
const CATEGORIES: [&str; 10] = [
    "constant_",
    "constant_",
    "constant_",
    "variable_",
    "structure_",
    "term_",
    "atom_",
    "formula_",
    "clause_",
    "program_",
];
const CONSTANTS: [&str; 5] = ["a", "b", "1", "[]", "true"];
const GROUND: [&str; 7] = ["a", "b", "1", "f(a)", "g(a, b)", r"\\\ f(O)", r"\ [k(a)]"];

struct Generator<'r> {
    rng: &'r mut Rng,
    dialect: Dialect,
    /// Whether goals may call `demo`, which takes far longer to compile.
    proves: bool,
    /// Whether each clause ends in a cut, so that the program runs as plain functions.
    commits: bool,
    /// The variable that was constrained last, which most tests aim at.
    constrained: &'static str,
    /// The predicate being written. It calls only later ones.
    current: usize,
}

pub fn draft(rng: &mut Rng, dialect: Dialect) -> Draft {
    let proves = rng.u8(..6) == 0;
    let commits = rng.bool();
    let dialect = Dialect { effects: dialect.effects && !commits, ..dialect };
    let mut generator = Generator { rng, dialect, proves, commits, constrained: "X", current: 0 };
    let mut clauses = Vec::new();
    for current in 0..PREDICATES.len() {
        generator.current = current;
        clauses.extend((0..generator.rng.usize(1..4)).map(|_| generator.clause()));
    }

    let mut draft = Draft { clauses, parameters: Vec::new(), calls: vec![Vec::new(); 3] };
    for name in ["A", "B"] {
        let mode = pick(rng, &["-term", "-term", "-term", "-term", "+term", "+term", "_"]);
        draft.parameters.push(mode.to_owned());
        for call in &mut draft.calls {
            let argument = match mode {
                "-term" => name,
                "+term" => pick(rng, &GROUND),
                _ => pick(rng, &["U", "V", "f(U)", "a"]),
            };
            call.push(argument.to_owned());
        }
    }
    draft.calls.dedup();
    draft
}

impl Generator<'_> {
    fn variable(&mut self) -> &'static str {
        pick(self.rng, &VARIABLES)
    }

    fn term(&mut self) -> String {
        let [x, y] = [self.variable(), self.variable()];
        match self.rng.u8(..12) {
            0..4 => x.to_owned(),
            4..7 => pick(self.rng, &CONSTANTS).to_owned(),
            7 => pick(self.rng, &GROUND).to_owned(),
            8 => format!("f({x})"),
            9 => format!("g({x}, {y})"),
            10 => format!("({x}, {y})"),
            _ => format!("[{x}|{y}]"),
        }
    }

    fn constraint(&mut self) -> String {
        let [x, y] = [self.variable(), self.variable()];
        self.constrained = x;
        match self.rng.u8(..14) {
            0 => {
                format!(r"term_instance(\\\ g(?{x}, ?{y}), {})", pick(self.rng, &["g(a, b)", "W"]))
            }
            1 => format!(r"term_instance(\\\ g(O, ?{x}), g(a, {}))", self.term()),
            2 => {
                let category = pick(self.rng, &["term", "term", "atom", "formula", "clause"]);
                format!("{category}_instance({x}, {})", self.term())
            }
            3 => format!(r"{x} = \\ ?({y}, a)"),
            4 => format!("dif({x}, {})", self.term()),
            5 if self.dialect.coroutines => format!("freeze({x}, {y} = {})", self.term()),
            6 if self.dialect.coroutines => format!("when(nonvar({x}), write(woken))"),
            7..10 if self.proves => self.proof(x, y),
            _ => format!("{}({x})", pick(self.rng, &CATEGORIES)),
        }
    }

    fn proof(&mut self, x: &str, y: &str) -> String {
        match self.rng.u8(..5) {
            0 => format!(r"demo(\ [k(?{x}), k(b)], \\ k(a))"),
            1 => format!(r"once(demo(\ [(j(O) :- k(O)) | ?{x}], \\ j(a)))"),
            2 => format!(r"constant_({x}), demo(\ [k(a), k(b), k(f(O))], \\ k(?{x}))"),
            3 => format!(r"once(demo1(\ ([k(a)] & ?{x}), (k(b), k({y}))))"),
            _ => format!(r"demo(\ [k(a), (j :- \+ k(?{x}))], j)"),
        }
    }

    fn test(&mut self) -> String {
        let x = if self.rng.u8(..4) == 0 { self.variable() } else { self.constrained };
        match self.rng.u8(..12) {
            0..4 if self.current + 1 < PREDICATES.len() => {
                let callee = pick(self.rng, &PREDICATES[self.current + 1..]);
                format!("{callee}({x}, {})", self.term())
            }
            4 => format!("member({x}, [{}, {}])", self.term(), self.term()),
            5 => format!("{}({x})", pick(self.rng, &["var", "nonvar", "atom", "ground"])),
            6 => format!(r"{x} {} {}", pick(self.rng, &[r"\=", r"\=="]), self.term()),
            7 => match self.rng.u8(..3) {
                0 => format!("functor({x}, f, 1)"),
                1 => format!("copy_term({x}, {})", self.variable()),
                _ => format!("{x} is 1 + 1"),
            },
            _ => format!("{x} = {}", self.term()),
        }
    }

    fn goal(&mut self) -> String {
        match self.rng.u8(..16) {
            0..3 | 12.. => format!("({} -> {} ; {})", self.test(), self.outcome(), self.outcome()),
            3 => format!(r"\+ {}", self.test()),
            4 => format!("({} ; {})", self.test(), self.test()),
            5 => format!("{}, !", self.test()),
            6 => self.constraint(),
            7 if self.dialect.effects => {
                format!("findall({}, {}, All), write(All)", self.rng.u8(..2), self.test())
            }
            _ => self.test(),
        }
    }

    /// A goal that shows which way a condition went.
    fn outcome(&mut self) -> String {
        match self.rng.u8(..3) {
            0 => "true".to_owned(),
            _ => format!("Result = {}", self.term()),
        }
    }

    fn clause(&mut self) -> String {
        let name = PREDICATES[self.current];
        let end = if self.commits { "!" } else { "true" };
        if self.current > 0 && self.rng.u8(..3) == 0 {
            return format!("({name}({}, {}) :- {end})", self.term(), self.term());
        }
        let first = if self.rng.u8(..4) == 0 { self.term() } else { self.variable().to_owned() };
        let mut goals: Vec<String> = (0..self.rng.usize(1..3)).map(|_| self.constraint()).collect();
        goals.extend((0..self.rng.usize(1..3)).map(|_| self.goal()));
        format!("({name}({first}, Result) :- {}, {end})", goals.join(", "))
    }
}
