//! Each way to compile rules, and the methods that come of it.

use demolog::{Error, FromTerm, Term, ToTerm};

use crate::{all, term};

#[derive(Debug, PartialEq, ToTerm, FromTerm)]
enum Expr {
    Number(i64),
    #[demolog(rename = "+")]
    Sum(Box<Expr>, Box<Expr>),
    Named {
        name: String,
    },
}

demolog::demo! {
    mod tokens {
        :- use_module(library(demo)).
        :- entry(half(+int, -int)).
        :- entry(half(+float, +float, -float)).
        :- entry(others(+list(atom), -atom)).
        :- entry(swap(+Expr, -Expr)).
        :- entry(type(pair(_, fixed), -term)).
        :- entry(mortal(-atom)).
        :- entry(long_word(+atom, -atom)).
        :- foreign(word/2).
        :- foreign(width/2).
        :- foreign(long/1).
        :- object_module(men, ~ [man(plato), (dies(X) :- man(X))]).

        /// Rounds towards zero.
        half(X, Y) :- ( X > 0 // positive
                      -> Y is X r"//" 2 // a remark
                      ;  Y = b'a' ).
        half(X, Y, Z) :- Z is (X + Y) / 2.
        others(Names, Name) :- member(Name, Names), Name != r"No one", ~+ Name = 'a'.
        swap(A + B, B + A).
        type(pair(X, Tag), Tag - X).
        mortal(Who) :- demo1(~men, dies(Who)).
        long_word(Text, Word) :- word(Text, Word), width(Word, Width), long(Width).
    }

    mod text { r#" :- entry(differs(+term)). differs(X) :- X \= 'a b'. "# }

    #[demolog(no_specialize)]
    pub(crate) mod file = "rules/prices.pl";
}

mod digits {
    include!(concat!(env!("OUT_DIR"), "/digits.rs"));
}

mod prices {
    include!(concat!(env!("OUT_DIR"), "/prices.rs"));
}

#[test]
fn entries_are_typed_methods() {
    let rules = tokens::Program::new();
    assert_eq!((all(rules.half_2(7)), all(rules.half_2(0))), (vec![3], vec![97]));
    assert_eq!(all(rules.half_3(1.0, 2.0)), [1.5]);
    assert_eq!(all(rules.others(&["a", "No one", "Bo"])), ["Bo"]);
    assert_eq!(all(rules.type_(1)), [(Term::Int(1), term("fixed-1"))]);
    assert_eq!(all(rules.mortal()), ["plato"]);

    let (one, x) = (|| Box::new(Expr::Number(1)), || Box::new(Expr::Named { name: "x".into() }));
    assert_eq!(all(rules.swap(&Expr::Sum(one(), x()))), [Expr::Sum(x(), one())]);
}

#[test]
fn raw_strings_and_build_scripts_compile() -> Result<(), Error> {
    assert!(!text::Program::new().differs("a b").holds()?);
    assert_eq!(digits::Program::new().value("042").first()?, Some(42));
    assert_eq!(all(prices::Program::new().cheaper(4)), [("tea".to_owned(), 3)]);
    Ok(())
}

#[test]
fn a_program_changes_between_queries() -> Result<(), Error> {
    let mut stock = file::Program::new();
    let before = stock.clone();
    stock.add_price("oil", 9)?;
    stock.extend_price([("salt", 1), ("rice", 2)])?;
    assert!(stock.remove_price("tea", 3)? && stock.remove_fact(&term("price(rice, 2)"))?);
    stock.load("price(jam, 4).")?;
    stock.add_clause(&term("price(gift, P) :- P = 0"))?;
    stock.update("retract(price(salt, _))")?;
    assert_eq!(all(stock.cheaper(5)), [("jam".to_owned(), 4), ("gift".to_owned(), 0)]);

    stock.clear_price()?;
    assert_eq!((stock.cheaper(5).count(), before.cheaper(5).count()), (0, 1));
    stock.load_file(concat!(env!("CARGO_MANIFEST_DIR"), "/rules/digits.pl"))?;
    assert!(stock.query("value('7', 7)").holds()?);
    Ok(())
}

#[test]
fn rust_functions_are_predicates() -> Result<(), Error> {
    let mut rules = tokens::Program::new();
    rules.define("width", |word: String| word.len())?;
    rules.define_test("long", |width: usize| width > 3)?;
    rules.define_many("word", |text: String| {
        text.split(' ').map(String::from).collect::<Vec<_>>()
    })?;
    assert_eq!(all(rules.long_word("a long way")), ["long"]);
    Ok(())
}
