//! Programs with no regard for modes or types: any goal on any variable.

use fastrand::Rng;

use crate::{Dialect, Draft, pick};

/// The name and arity of each predicate.
const PREDICATES: [(&str, usize); 5] = [("p", 2), ("q", 2), ("r", 1), ("s", 3), ("t", 1)];
const VARIABLES: [&str; 7] = ["X", "X", "Y", "Y", "Z", "W", "_"];

struct Generator<'r> {
    rng: &'r mut Rng,
    dialect: Dialect,
    /// The predicate being written. Most calls go to later ones, so that most programs end.
    current: usize,
}

pub fn draft(rng: &mut Rng, dialect: Dialect) -> Draft {
    let mut generator = Generator { rng, dialect, current: 0 };
    let mut draft =
        Draft { clauses: generator.clauses(), parameters: Vec::new(), calls: vec![Vec::new(); 4] };
    for name in ["A", "B"] {
        let (mode, known) = (generator.rng.usize(..5), generator.term(2, &[&format!("{name}1")]));
        draft.parameters.push(["+term", "-term", &known, "_", "_"][mode].to_owned());
        for call in &mut draft.calls {
            call.push(match mode {
                0 => generator.term(2, &["a", "1", "[]", "[a,b]", "3"]),
                1 => name.to_owned(),
                2 => known.clone(),
                _ => generator.term(2, &["U", "V"]),
            });
        }
    }
    draft
}

impl Generator<'_> {
    fn term(&mut self, depth: u32, leaves: &[&str]) -> String {
        match self.rng.u32(..if depth == 0 { 29 } else { 41 }) {
            0..20 => pick(self.rng, leaves).to_owned(),
            20 | 21 if self.dialect.swi => {
                pick(self.rng, &["\"a\"", "\"\"", "18446744073709551616"]).to_owned()
            }
            20..28 => pick(self.rng, &["a", "b", "[]", "0", "1", "2"]).to_owned(),
            28 => pick(self.rng, &["1.5", "4611686018427387904", "-1", "'A b'"]).to_owned(),
            29..33 => format!("f({})", self.term(depth - 1, leaves)),
            33 => format!("g({}, {})", self.term(depth - 1, leaves), self.term(depth - 1, leaves)),
            _ => format!("[{}|{}]", self.term(depth - 1, leaves), self.term(depth - 1, leaves)),
        }
    }

    fn open(&mut self) -> String {
        self.term(2, &VARIABLES)
    }

    fn atom(&mut self, predicate: usize) -> String {
        let (name, arity) = PREDICATES[predicate];
        format!("{name}({})", (0..arity).map(|_| self.open()).collect::<Vec<_>>().join(", "))
    }

    fn goal(&mut self, depth: u32) -> String {
        let [x, y] = [(); 2].map(|()| pick(self.rng, &VARIABLES[..6]));
        let Dialect { portable, coroutines, effects, .. } = self.dialect;
        match self.rng.u32(..if depth == 0 { 27 } else { 39 }) {
            0..8 if self.current + 1 < PREDICATES.len() => {
                let later = self.rng.usize(self.current + 1..PREDICATES.len());
                self.atom(later)
            }
            0..12 => format!("{x} = {}", self.open()),
            12 => {
                let any = self.rng.usize(..PREDICATES.len());
                self.atom(any)
            }
            13 | 14 => "!".to_owned(),
            15 if portable => format!(
                "{}({x})",
                pick(self.rng, &["var", "nonvar", "integer", "atomic", "ground", "compound"])
            ),
            15 => format!(
                "{}({x})",
                pick(
                    self.rng,
                    &[
                        "var", "nonvar", "atom", "integer", "atomic", "number", "ground",
                        "callable", "is_list"
                    ]
                )
            ),
            16 => format!("{x} {} {}", pick(self.rng, &["==", r"\==", r"\="]), self.open()),
            17 => format!("(integer({y}) -> {x} is {y} + 1 ; true)"),
            18 if !portable => format!(
                "{x} {} {}",
                pick(self.rng, &["<", "is", ">=", "=:="]),
                pick(self.rng, &["1", "2", "Y", "Z * 2"])
            ),
            19 | 20 if effects => format!("write({})", pick(self.rng, &["k", "l", "m", "n"])),
            21 if effects => {
                format!("(ground({x}), acyclic_term({x}) -> writeq({x}) ; write(open))")
            }
            22 => self.builtin(x, y),
            23 => format!("member({x}, [{}, {}])", self.open(), self.open()),
            24 => match self.rng.u32(..5) {
                0 if effects => format!("call(r, {x})"),
                1 => format!("maplist(t, [{x}, {y}])"),
                2 => format!("append({x}, {y}, [a, 1])"),
                3 => format!("once(select({x}, [b, 0, a], {y}))"),
                _ => "fail".to_owned(),
            },
            // SWI-Prolog wakes goals between two unifications, and we do not.
            25 | 26 if coroutines => match self.rng.u32(..if portable { 1 } else { 4 }) {
                0 => format!("dif({x}, {})", self.open()),
                1 => format!("freeze({x}, (var({y}) -> write(early) ; write(late)))"),
                2 => format!("when(?=({x}, {y}), write(decided))"),
                _ => format!("freeze({x}, member({y}, [a, b]))"),
            },
            other if other < 27 => format!("{x} = {y}"),
            _ => self.control(depth - 1, x, y),
        }
    }

    fn builtin(&mut self, x: &str, y: &str) -> String {
        let term = self.open();
        match self.rng.u32(..9) {
            0 => format!("throw(ball({term}))"),
            1 => format!("copy_term({term}, {y})"),
            2 if !self.dialect.portable => format!("functor({term}, {x}, {y})"),
            3 if !self.dialect.portable => format!("{term} =.. [{x}|{y}]"),
            4 if !self.dialect.portable => format!("arg(1, {term}, {y})"),
            5 if self.dialect.effects => {
                format!("{}(d({term}))", pick(self.rng, &["assertz", "asserta", "retract"]))
            }
            6 | 7 if self.dialect.effects => format!("d({x})"),
            _ => format!("unify_with_occurs_check({x}, {term})"),
        }
    }

    fn control(&mut self, depth: u32, x: &str, y: &str) -> String {
        let [a, b, c] = [(); 3].map(|()| self.body(depth));
        match self.rng.u32(..13) {
            0..3 => format!("({a} -> {b} ; {c})"),
            3 => format!("({a} -> {b})"),
            7 if self.dialect.effects => {
                format!("catch(({a}), {}, ({b}))", pick(self.rng, &["_", "ball(a)", "ball(W)"]))
            }
            8 if self.dialect.effects => format!("(findall({x}, ({a}), All), {y} = All)"),
            9 if self.dialect.effects => format!("({a} *-> {b} ; {c})"),
            10 => format!("call(({a}))"),
            11 | 12 => format!(r"\+ ({a})"),
            _ => format!("({a} ; {b})"),
        }
    }

    fn body(&mut self, depth: u32) -> String {
        (0..self.rng.usize(1..4)).map(|_| self.goal(depth)).collect::<Vec<_>>().join(", ")
    }

    fn clauses(&mut self) -> Vec<String> {
        let mut clauses = Vec::new();
        for predicate in 0..PREDICATES.len() {
            self.current = predicate;
            let most = if self.rng.u8(..8) == 0 { 8 } else { 4 };
            for _ in 0..self.rng.usize(1..most) {
                let (head, depth) = (self.atom(predicate), self.rng.u32(..3));
                clauses.push(if self.rng.u32(..4) == 0 {
                    head
                } else {
                    format!("({head} :- {})", self.body(depth))
                });
            }
        }
        clauses
    }
}
