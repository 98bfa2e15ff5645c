//! Terms, conversions and answers.

use demolog::{Atom, Compound, Error, FromTerm, Mismatch, Program, SyntaxError, Term, ToTerm};

use crate::term;

/// With no wildcard, so that a new variant does not compile.
fn describe(term: &Term) -> String {
    match term {
        Term::Var(number) => format!("variable {}", u32::to_string(number)),
        Term::Atom(name) => format!("atom {}", Atom::as_str(name)),
        Term::Int(value) => format!("integer {}", i64::to_string(value)),
        Term::Float(value) => format!("float {}", f64::to_string(value)),
        Term::Compound(compound) => {
            format!("{}/{}", compound.name(), Compound::args(compound).len())
        }
    }
}

#[test]
fn a_term_is_one_of_five_things() {
    let whole = term(r#"f(X, 'A b', -1, 2.5, g(X), "a")"#);
    let parts: Vec<_> = whole.args().iter().map(describe).collect();
    assert_eq!(parts, ["variable 0", "atom A b", "integer -1", "float 2.5", "g/1", "./2"]);
    assert!(matches!(whole.functor(), Some(("f", [_, _, _, _, _, _]))) && !whole.is_ground());

    let built = Term::compound("p", [Term::list([Term::atom("A"), Term::Int(1)])]);
    assert_eq!(built.to_string(), "p(['A',1])");
    assert_eq!(built.args()[0].as_list().unwrap()[0].as_atom(), Some("A"));
    assert!(matches!("f(".parse::<Term>(), Err(SyntaxError { .. })));
}

#[derive(Debug, PartialEq)]
struct Even(i64);

impl ToTerm for Even {
    fn to_term(&self) -> Term {
        Term::Int(self.0)
    }
}

impl FromTerm for Even {
    fn from_term(term: &Term) -> Result<Even, Mismatch> {
        match term {
            Term::Int(value) if value % 2 == 0 => Ok(Even(*value)),
            _ => Err(Mismatch::new("an even number", term)),
        }
    }
}

#[test]
fn rust_values_convert_both_ways() {
    let value = (vec![Some('x'), None], true, 7u64, Even(2));
    assert_eq!(value.to_term(), term("[some(x), none]-true-7-2"));
    assert_eq!(FromTerm::from_term(&value.to_term()), Ok(value));

    let mismatch = Even::from_term(&Term::Int(3)).unwrap_err();
    assert_eq!((mismatch.expected(), mismatch.found()), ("an even number", &Term::Int(3)));
}

#[test]
fn an_answer_has_bindings_and_constraints() -> Result<(), Error> {
    let program = Program::new();
    let answer = program.query("Y is X + 1, dif(Z, a)").bind("X", 1).first()?.unwrap();
    assert_eq!(answer.get::<Even>("Y")?, Even(2));
    assert_eq!(answer.bindings().map(|(name, _)| name).collect::<Vec<_>>(), ["Y", "X", "Z"]);
    assert_eq!(answer.constraints().len(), 1);
    assert_eq!(answer.to_string(), "Y = 2, X = 1, dif(Z,a)");
    assert_eq!(answer.to_json(), r#"{"Y":2,"X":1,"Z":{"var":"Z"},"constraints":["dif(Z,a)"]}"#);
    Ok(())
}
