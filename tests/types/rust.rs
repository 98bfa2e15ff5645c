//! Declared types in the generated module, and the API's paper cuts.
#![forbid(deprecated)]

use std::collections::{BTreeMap, HashMap, HashSet};

use demolog::{FromTerm, Term, ToTerm};

#[derive(Clone, Debug, PartialEq, ToTerm, FromTerm)]
pub enum Level {
    Low,
    High,
}

demolog::demo! {
    pub mod shop {
        :- use_module(library(types)).
        :- type size ---> small ; extra_large.
        :- type item ---> item(name: atom, size: size, price: float, note: option(atom)).
        :- type tree(T) ---> leaf ; node(tree(T), T, tree(T)).
        :- type sum ---> number(int) ; sum + sum.
        :- type level ---> low ; high.
        :- rust_type(level, r"Level").

        :- pred stock(shelf: int, item: item), alarm(level: level, sizes: list(size)).
        :- dynamic([stock/2, alarm/2]).

        :- pred sized(size: size, item: item).
        :- entry(sized(+, -)).
        sized(Size, Item) :- stock(_, Item), Item = item(_, Size, _, _).

        :- pred mirror(tree(T), tree(T)).
        :- entry(mirror(+tree(int), -tree(int))).
        mirror(leaf, leaf).
        mirror(node(A, X, B), node(D, X, C)) :- mirror(A, C), mirror(B, D).

        :- pred value(sum, int).
        :- entry(value(+, -)).
        value(number(N), N).
        value(A + B, N) :- value(A, X), value(B, Y), N is X + Y.

        :- entry(alarm(-, -)).
    }
}

use shop::{Item, Size, Sum, Tree};

#[test]
fn types_become_enums_and_structs() {
    let mut shop = shop::Program::new();
    let hat = Item { name: "hat".into(), size: Size::ExtraLarge, price: 9.5, note: None };
    shop.extend_stock([(1, hat.clone())]).unwrap();
    shop.add_alarm(&Level::High, &[Size::Small]).unwrap();
    assert_eq!(shop.sized(Size::ExtraLarge).first().unwrap(), Some(hat));
    assert_eq!(shop.alarm().first().unwrap(), Some((Level::High, vec![Size::Small])));

    let node = |left, value, right| Tree::Node(Box::new(left), value, Box::new(right));
    let mirrored = shop.mirror(&node(node(Tree::Leaf, 1, Tree::Leaf), 2, Tree::Leaf)).first();
    assert_eq!(mirrored.unwrap(), Some(node(Tree::Leaf, 2, node(Tree::Leaf, 1, Tree::Leaf))));
    let sum = Sum::Plus(Box::new(Sum::Number(1)), Box::new(Sum::Number(2)));
    assert_eq!(shop.value(&sum).first().unwrap(), Some(3));
}

#[test]
fn a_compiled_program_checks_what_it_is_given() {
    let mut shop = shop::Program::new();
    let message = shop.load("stock(1, item(hat, huge, 1.0, none)).").unwrap_err().to_string();
    assert!(message.contains("expected size, found atom"), "{message}");
    assert!(shop.update("assertz(alarm(medium, []))").is_err());
}

macro_rules! table {
    ($module:ident, $name:ident, $limit:expr, [$($key:ident => $value:literal),*], $($more:tt)*) => {
        demolog::demo! {
            mod $module {
                :- entry(over(-atom)).
                $($name($key, $value).)*
                over(Key) :- $name(Key, Value), Value > $limit.
                $($more)*
            }
        }
    };
}

table!(prices, price, 1 + 1, [tea => 2, oil => 9, debt => -1], over(X) :- price(X, N), N =< -1.);

#[test]
fn a_macro_may_write_the_rules() {
    let found: Result<Vec<_>, _> = prices::Program::new().over().collect();
    assert_eq!(found.unwrap(), ["oil", "debt"]);
}

#[test]
fn maps_and_sets_are_ordered_lists() {
    let map = HashMap::from([("b", 1), ("a", 2)]).to_term();
    assert_eq!(map.to_string(), "[a-2,b-1]");
    assert_eq!(BTreeMap::<String, u8>::from_term(&map).unwrap()["b"], 1);
    assert_eq!(HashSet::from([u128::MAX, 3]).to_term().to_string(), format!("[3,{}]", u128::MAX));
}

#[test]
fn terms_are_ordered_as_prolog_orders_them() {
    let text = "[f(b), g(a), f(a, a), b, 'B', 1, 1.0, 0.5, -0.5, 0, 1.0e30, 100000000000000000000, \
                -100000000000000000000, 9007199254740993, 9007199254740992.0, [], [1], '$string'(z)]";
    let list: Term = text.parse().unwrap();
    let program = demolog::Program::new();
    let sorted = program.query("msort(L, S)").bind("L", &list).first().unwrap().unwrap();

    let mut terms = Vec::<Term>::from_term(&list).unwrap();
    terms.sort();
    assert_eq!(terms, sorted.get::<Vec<Term>>("S").unwrap());
}

#[test]
fn what_the_manual_calls_send_is() {
    fn shared<T: Send + Sync>() {}
    fn sent<T: Send>() {}
    shared::<(shop::Program, Term, demolog::Answer, demolog::Error, demolog::Explanation)>();
    shared::<(demolog::Proof, demolog::Learned, demolog::Cancel, demolog::Capture)>();
    sent::<demolog::Results<'static, Term>>();
}
