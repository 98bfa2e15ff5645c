//! Programs as people write them: inputs and results, integers and lists, guards and recursion.
//! These are what the analysis finds most about, and so what it could get wrong.

use fastrand::Rng;

use crate::{Dialect, Draft, pick};

const NAMES: [&str; 4] = ["p", "q", "r", "s"];

#[derive(Clone, Copy, PartialEq)]
enum Type {
    Int,
    List,
}

struct Signature {
    inputs: Vec<Type>,
    results: Vec<Type>,
}

struct Generator<'r> {
    rng: &'r mut Rng,
    dialect: Dialect,
    signatures: &'r [Signature],
    current: usize,
    /// The variables that have a value here.
    bound: Vec<(String, Type)>,
    /// A smaller value than the first argument, for a recursive call.
    smaller: Option<String>,
    variables: usize,
}

pub fn draft(rng: &mut Rng, dialect: Dialect) -> Draft {
    let mut types = |least| {
        (0..rng.usize(least..3)).map(|_| if rng.bool() { Type::Int } else { Type::List }).collect()
    };
    let signatures = NAMES.map(|_| Signature { inputs: types(1), results: types(0) });
    let mut generator = Generator {
        rng,
        dialect,
        signatures: &signatures,
        current: 0,
        bound: Vec::new(),
        smaller: None,
        variables: 0,
    };
    let mut clauses = Vec::new();
    for current in 0..NAMES.len() {
        generator.current = current;
        clauses.extend((0..generator.rng.usize(2..5)).map(|_| generator.clause()));
    }

    let Signature { inputs, results } = &signatures[0];
    let inputs_declared =
        inputs.iter().map(|kind| if *kind == Type::Int { "+int" } else { "+list(int)" });
    let parameters =
        inputs_declared.chain(results.iter().map(|_| "-term")).map(str::to_owned).collect();
    let call = |size: i64| {
        let given = inputs.iter().map(|kind| match kind {
            Type::Int => size.to_string(),
            Type::List => format!("{:?}", (0..size).map(|_| rng.i8(-1..4)).collect::<Vec<_>>()),
        });
        given.chain(["R", "S"].into_iter().take(results.len()).map(str::to_owned)).collect()
    };
    Draft { clauses, parameters, calls: [0, 1, 3, 5, 200].map(call).into() }
}

impl Generator<'_> {
    fn variable(&mut self) -> String {
        self.variables += 1;
        format!("V{}", self.variables)
    }

    fn bind(&mut self, kind: Type) -> String {
        let name = self.variable();
        self.bound.push((name.clone(), kind));
        name
    }

    fn value(&mut self, kind: Type) -> String {
        let known: Vec<String> = self
            .bound
            .iter()
            .filter(|(_, own)| *own == kind)
            .map(|(name, _)| name.clone())
            .collect();
        match (self.rng.u8(..20), kind) {
            (..14, _) if !known.is_empty() => known[self.rng.usize(..known.len())].clone(),
            (19, Type::Int) if self.rng.u8(..4) == 0 => {
                pick(self.rng, &["2.5", "4611686018427387903", "-9223372036854775807"]).to_owned()
            }
            (_, Type::Int) => self.rng.u8(..4).to_string(),
            (..17, Type::List) => pick(self.rng, &["[]", "[1]", "[2,0,1]"]).to_owned(),
            (_, Type::List) => format!("[{}|{}]", self.value(Type::Int), self.value(Type::List)),
        }
    }

    fn expression(&mut self) -> String {
        let operator =
            pick(self.rng, &["+", "+", "+", "-", "-", "*", "//", "mod", "min", ">>", "", ""]);
        let [a, b] = [(); 2].map(|()| self.value(Type::Int));
        match operator {
            "" => a,
            // SWI-Prolog orders an integer and an equal float in its own way, and shifts without bound.
            "min" | ">>" if self.dialect.portable => format!("abs({a})"),
            _ => format!("{operator}({a}, {b})"),
        }
    }

    fn test(&mut self) -> String {
        match self.rng.u8(..8) {
            0 => format!(
                "{} {} {}",
                self.value(Type::List),
                pick(self.rng, &["=", r"\=", "==", r"\==", "@<"]),
                self.value(Type::List)
            ),
            1 => format!(
                "{} {} {}",
                self.value(Type::Int),
                pick(self.rng, &["=", r"\=", "=="]),
                self.value(Type::Int)
            ),
            2 => format!("member({}, {})", self.value(Type::Int), self.value(Type::List)),
            _ => format!(
                "{} {} {}",
                self.value(Type::Int),
                pick(self.rng, &["<", ">", "=<", ">=", "=:=", r"=\="]),
                self.expression()
            ),
        }
    }

    /// A call whose results are `wanted`, where the types allow, and otherwise new variables.
    fn call(&mut self, wanted: &mut Vec<(String, Type)>) -> Option<String> {
        let recurses =
            self.smaller.is_some() && (self.rng.bool() || self.current + 1 == NAMES.len());
        let callee =
            if recurses { self.current } else { self.rng.choice(self.current + 1..NAMES.len())? };
        let signature = &self.signatures[callee];
        let mut arguments: Vec<String> =
            signature.inputs.iter().map(|&kind| self.value(kind)).collect();
        if recurses {
            arguments[0] = self.smaller.clone()?;
        }
        for &kind in &signature.results {
            arguments.push(match wanted.iter().position(|(_, own)| *own == kind) {
                Some(position) => wanted.remove(position).0,
                None if self.rng.u8(..10) == 0 => self.value(kind),
                None => self.bind(kind),
            });
        }
        Some(format!("{}({})", NAMES[callee], arguments.join(", ")))
    }

    fn goal(&mut self, depth: u32) -> String {
        let (list, expression) = (self.value(Type::List), self.expression());
        match self.rng.u8(..if depth == 0 { 17 } else { 22 }) {
            0..5 => self.call(&mut Vec::new()).unwrap_or_else(|| "true".to_owned()),
            5..8 => format!("{} is {expression}", self.bind(Type::Int)),
            8 => "!".to_owned(),
            9 => format!("member({}, {list})", self.bind(Type::Int)),
            10 => format!("select({}, {list}, {})", self.bind(Type::Int), self.bind(Type::List)),
            11 => format!("between(1, 3, {})", self.bind(Type::Int)),
            12 => format!("{list} = [{}|{}]", self.bind(Type::Int), self.bind(Type::List)),
            13 if self.dialect.effects => format!("write({})", self.value(Type::Int)),
            14 if self.dialect.coroutines => {
                format!("dif({0}, 1), member({0}, {list})", self.bind(Type::Int))
            }
            13..17 => self.test(),
            17 if self.dialect.effects => {
                let (item, generator) = (self.variable(), self.test());
                format!(
                    "findall({item}, (member({item}, {list}), {generator}), {})",
                    self.bind(Type::List)
                )
            }
            17 | 18 => format!(r"\+ ({})", self.body(depth - 1, Vec::new())),
            _ => {
                let kind = if self.rng.bool() { Type::Int } else { Type::List };
                let result = (self.variable(), kind);
                let branches = self.branches(depth - 1, std::slice::from_ref(&result));
                self.bound.push(result);
                branches
            }
        }
    }

    fn branches(&mut self, depth: u32, wanted: &[(String, Type)]) -> String {
        let known = self.bound.len();
        let condition = match self.rng.u8(..4) {
            0 => String::new(),
            1 => format!("{}, {} -> ", self.goal(0), self.test()),
            _ => format!("{} -> ", self.test()),
        };
        let first = self.body(depth, wanted.to_vec());
        self.bound.truncate(known);
        format!("({condition}{first} ; {})", self.body(depth, wanted.to_vec()))
    }

    /// Goals that give each of `wanted` a value. What they bind besides is local to them.
    fn body(&mut self, depth: u32, mut wanted: Vec<(String, Type)>) -> String {
        let known = self.bound.len();
        let mut goals: Vec<String> = (0..self.rng.usize(..3)).map(|_| self.goal(depth)).collect();
        let last = match self.rng.u8(..5) {
            0 if depth > 0 => Some(self.branches(depth - 1, &std::mem::take(&mut wanted))),
            0..3 => {
                // A list whose tail the last call gives.
                for (name, _) in wanted.iter_mut().filter(|(_, kind)| *kind == Type::List) {
                    if self.rng.bool() {
                        let (head, tail) = (self.value(Type::Int), self.variable());
                        goals.push(format!(
                            "{} = [{head}|{tail}]",
                            std::mem::replace(name, tail.clone())
                        ));
                    }
                }
                let before_call = self.bound.len();
                self.call(&mut wanted).inspect(|_| self.bound.truncate(before_call))
            }
            _ => None,
        };
        for (name, kind) in wanted {
            goals.push(if kind == Type::Int && self.rng.bool() {
                format!("{name} is {}", self.expression())
            } else {
                format!("{name} = {}", self.value(kind))
            });
        }
        goals.extend(last);
        self.bound.truncate(known);
        if goals.is_empty() { "true".to_owned() } else { goals.join(", ") }
    }

    fn clause(&mut self) -> String {
        (self.bound, self.smaller, self.variables) = (Vec::new(), None, 0);
        let signature = &self.signatures[self.current];
        let (mut arguments, mut guards) = (Vec::new(), Vec::new());
        for (position, &kind) in signature.inputs.iter().enumerate() {
            let shape = self.rng.u8(..if position == 0 { 5 } else { 16 });
            arguments.push(match (kind, shape) {
                (Type::Int, 0) => self.rng.u8(..2).to_string(),
                (Type::List, 0) => "[]".to_owned(),
                (Type::Int, 1..4) if position == 0 => {
                    let (count, fewer) = (self.bind(kind), self.bind(kind));
                    guards.push(format!("{count} > 0, {fewer} is {count} - 1"));
                    self.smaller = Some(fewer);
                    count
                }
                (Type::List, 1..4) => {
                    let (head, tail) = (self.bind(Type::Int), self.bind(kind));
                    self.smaller = self.smaller.take().or((position == 0).then(|| tail.clone()));
                    format!("[{head}|{tail}]")
                }
                _ => self.bind(kind),
            });
        }
        if self.rng.u8(..3) == 0 {
            guards.push(self.test());
        }
        guards.extend((self.rng.u8(..3) == 0).then(|| "!".to_owned()));
        let results: Vec<(String, Type)> =
            signature.results.iter().map(|&kind| (self.variable(), kind)).collect();
        arguments.extend(results.iter().map(|(name, _)| name.clone()));
        let depth = self.rng.u32(..3);
        guards.push(self.body(depth, results));
        format!("({}({}) :- {})", NAMES[self.current], arguments.join(", "), guards.join(", "))
    }
}
