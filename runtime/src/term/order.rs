//! The standard order of owned terms.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_traits::FromPrimitive;

use super::Term;

/// As `compare/3`: variables by number, then numbers by value, strings and atoms by text, and
/// structures by arity, name and arguments. A float comes before the integer that it equals.
impl Ord for Term {
    fn cmp(&self, other: &Term) -> Ordering {
        let mut next = Some((self, other));
        let mut later = Vec::new();
        while let Some((a, b)) = next.take().or_else(|| later.pop()) {
            let order = rank(a).cmp(&rank(b)).then_with(|| compare_symbols(a, b));
            if order.is_ne() {
                return order;
            }
            if let (Term::Compound(a), Term::Compound(b)) = (a, b)
                && a.address() != b.address()
            {
                let mut pairs = a.args().iter().zip(b.args());
                next = pairs.next();
                later.extend(pairs.rev());
            }
        }
        Ordering::Equal
    }
}

impl PartialOrd for Term {
    fn partial_cmp(&self, other: &Term) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

fn rank(term: &Term) -> u8 {
    match term {
        Term::Var(_) => 0,
        Term::Int(_) | Term::Float(_) => 1,
        Term::Atom(_) => 3,
        Term::Compound(_) if term.as_big_integer().is_some() => 1,
        Term::Compound(_) if term.as_string().is_some() => 2,
        Term::Compound(_) => 4,
    }
}

/// The order of the outermost parts of two terms of one rank.
fn compare_symbols(a: &Term, b: &Term) -> Ordering {
    let integer = |term: &Term| match term {
        Term::Int(value) => Some(BigInt::from(*value)),
        _ => term.to_big(),
    };
    match (a, b) {
        (Term::Var(a), Term::Var(b)) => a.cmp(b),
        (Term::Int(a), Term::Int(b)) => a.cmp(b),
        (Term::Float(a), Term::Float(b)) => b.is_nan().cmp(&a.is_nan()).then(a.total_cmp(b)),
        (_, Term::Float(_)) => compare_symbols(b, a).reverse(),
        (Term::Float(float), _) => match BigInt::from_f64(float.ceil()) {
            Some(ceiling) => Some(ceiling).cmp(&integer(b)).then(Ordering::Less),
            None if *float == f64::INFINITY => Ordering::Greater,
            None => Ordering::Less,
        },
        _ => {
            let symbol =
                |term| Term::functor(term).map(|(name, arguments)| (arguments.len(), name));
            integer(a).cmp(&integer(b)).then_with(|| symbol(a).cmp(&symbol(b)))
        }
    }
}
