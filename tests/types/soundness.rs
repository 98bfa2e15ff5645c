//! Well-typed programs never bind a variable to a term outside its type.
//!
//! Clauses are drawn with now and then a term of the wrong type, and the checker alone decides which
//! stay. The judge of the answers knows nothing of the checker.

use demolog::Term;
use fastrand::Rng;

use crate::{errors, program};

#[derive(Clone, Copy, PartialEq, Debug)]
enum Type {
    Int,
    Atom,
    Colour,
    List(&'static Type),
    Tree(&'static Type),
}

const TYPES: [Type; 7] = [
    Type::Int,
    Type::Atom,
    Type::Colour,
    Type::List(&Type::Int),
    Type::List(&Type::Colour),
    Type::Tree(&Type::Atom),
    Type::Tree(&Type::Int),
];

const PRELUDE: &str = "
    :- type colour ---> red ; green ; leaf.
    :- type tree(T) ---> leaf ; node(tree(T), T, tree(T)).
    :- pred root(tree(T), T).
    root(node(_, X, _), X).
";

impl Type {
    fn text(self) -> String {
        match self {
            Type::List(item) => format!("list({})", item.text()),
            Type::Tree(item) => format!("tree({})", item.text()),
            _ => format!("{self:?}").to_lowercase(),
        }
    }

    fn has(self, term: &Term) -> bool {
        match (self, term, term.functor()) {
            (_, Term::Var(_), _)
            | (Type::Int, Term::Int(_), _)
            | (Type::Atom, Term::Atom(_), _) => true,
            (Type::Colour, _, Some(("red" | "green" | "leaf", []))) => true,
            (Type::List(_), _, Some(("[]", []))) | (Type::Tree(_), _, Some(("leaf", []))) => true,
            (Type::List(item), _, Some((".", [first, rest]))) => item.has(first) && self.has(rest),
            (Type::Tree(item), _, Some(("node", [left, value, right]))) => {
                self.has(left) && item.has(value) && self.has(right)
            }
            _ => false,
        }
    }
}

struct Generator {
    rng: Rng,
    signatures: Vec<[Type; 2]>,
}

impl Generator {
    fn any_type(&mut self) -> Type {
        TYPES[self.rng.usize(..TYPES.len())]
    }

    fn term(&mut self, wanted: Type) -> String {
        let own = if self.rng.u8(..14) == 0 { self.any_type() } else { wanted };
        if self.rng.bool() {
            return format!("V{}", TYPES.iter().position(|other| *other == own).unwrap());
        }
        match (own, self.rng.u8(..3)) {
            (Type::Int, number) => number.to_string(),
            (Type::Atom, choice) => ["a", "b", "red"][usize::from(choice)].to_owned(),
            (Type::Colour, choice) => ["red", "green", "leaf"][usize::from(choice)].to_owned(),
            (Type::List(_), 0) => "[]".to_owned(),
            (Type::List(item), _) => format!("[{}|{}]", self.term(*item), self.term(own)),
            (Type::Tree(item), 0) => {
                format!("node({}, {}, leaf)", self.term(own), self.term(*item))
            }
            (Type::Tree(_), _) => "leaf".to_owned(),
        }
    }

    fn call(&mut self, predicate: usize) -> String {
        let [first, second] = self.signatures[predicate].map(|own| self.term(own));
        format!("p{predicate}({first}, {second})")
    }

    fn goal(&mut self, caller: usize) -> String {
        let own = self.any_type();
        match (self.rng.u8(..9), own) {
            (0, _) => format!("{} = {}", self.term(own), self.term(own)),
            (1, Type::List(item)) => format!("member({}, {})", self.term(*item), self.term(own)),
            (1, Type::Tree(item)) => format!("root({}, {})", self.term(own), self.term(*item)),
            (2, _) => {
                format!("{} is 3 {} 2", self.term(Type::Int), ["+", "/", "//"][self.rng.usize(..3)])
            }
            (3, _) => format!("( {} ; {} )", self.goal(caller), self.goal(caller)),
            (4, Type::List(item)) => {
                format!("findall({}, {}, {})", self.term(*item), self.goal(caller), self.term(own))
            }
            (5, _) => format!("W = f({}), W = f({})", self.term(own), self.term(own)),
            _ => {
                let callee = self.rng.usize(..=caller);
                self.call(callee)
            }
        }
    }
}

#[test]
fn answers_are_of_their_declared_types() {
    let (mut refused, mut answered) = (0, 0);
    for seed in 0..150 {
        let mut generator = Generator { rng: Rng::with_seed(seed), signatures: Vec::new() };
        let mut text = format!(":- set_prolog_flag(occurs_check, true). {PRELUDE}");
        for number in 0..4 {
            let signature = [generator.any_type(), generator.any_type()];
            generator.signatures.push(signature);
            text += &format!(
                ":- pred p{number}({}). :- dynamic(p{number}/2).\n",
                signature.map(Type::text).join(", ")
            );

            for goals in 0..4 {
                let body: Vec<String> =
                    (0..goals).map(|_| generator.goal(number)).chain(["true".into()]).collect();
                let longer = format!("{text}{} :- {}.\n", generator.call(number), body.join(", "));
                if errors(&longer).is_empty() { text = longer } else { refused += 1 }
            }
        }

        let program = program(&text);
        for (number, signature) in generator.signatures.iter().enumerate() {
            let answers =
                program.query(&format!("p{number}(X, Y)")).max_steps(2000).max_memory(1 << 20);
            for answer in answers.take(20).map_while(Result::ok) {
                let mut values = signature.iter().zip(answer.bindings());
                assert!(
                    values.all(|(own, (_, value))| own.has(value)),
                    "p{number}: {answer}\n{text}"
                );
                answered += 1;
            }
        }
    }
    assert!(refused > 200 && answered > 1000, "{refused} refused, {answered} answers");
}
