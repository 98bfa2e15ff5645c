//! Terms as data, and data as terms.

use std::collections::BTreeMap;

use demolog::{Program, Term, ToTerm};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

#[derive(Debug, PartialEq, Serialize, Deserialize, ToTerm)]
struct OrderLine {
    shape: Vec<Shape>,
    note: Option<String>,
    counts: BTreeMap<String, u128>,
    corner: (i8, bool, char),
    extra: Term,
}

#[derive(Debug, PartialEq, Serialize, Deserialize, ToTerm)]
enum Shape {
    BigDot,
    Circle(f64),
    Box { width: u8, height: u8 },
}

#[test]
fn a_value_has_the_term_that_the_derive_gives() {
    let line = OrderLine {
        shape: vec![Shape::BigDot, Shape::Circle(0.5), Shape::Box { width: 1, height: 2 }],
        note: Some("true".into()),
        counts: [("a".into(), u128::MAX)].into(),
        corner: (-1, true, 'x'),
        extra: "f(a, [1, g(2.5)])".parse().unwrap(),
    };
    let term = Term::from_serde(&line).unwrap();
    assert_eq!(term, line.to_term());
    assert_eq!(term.to_serde::<OrderLine>().unwrap(), line);
    assert!(Term::atom("square").to_serde::<Shape>().unwrap_err().to_string().contains("square"));
}

#[test]
fn a_json_request_is_an_argument() {
    let request = json!({"user": {"roles": ["ops"], "boss": null}, "var": "X", "n": 1.5});
    let term = Term::from_serde(&request).unwrap();
    assert_eq!(term.to_serde::<Value>().unwrap(), request);
    assert!(serde_json::from_str::<Term>(r#"{"var": "X"}"#).unwrap().is_ground());

    let program = Program::new();
    let roles = program.query("member(user-_U, _R), member(roles-Roles, _U)").bind("_R", term);
    assert_eq!(json!(roles.first().unwrap()), json!({"Roles": ["ops"]}));
}

#[test]
fn an_answer_serializes_as_the_command_line_prints_it() {
    let goal = "X = f(Y, [1, 2.5, a|Y]), Z is inf, B is 2 ** 70, dif(Y, a)";
    let answer = Program::new().query(goal).first().unwrap().unwrap();
    assert_eq!(serde_json::to_string(&answer).unwrap(), answer.to_json());
}

#[test]
fn a_deep_term_is_an_error() {
    let deep = (0..100_000).fold(Term::Int(0), |inner, _| Term::compound("s", [inner]));
    assert!(serde_json::to_string(&deep).is_err() && deep.to_serde::<Value>().is_err());
}

#[test]
fn a_declared_type_serializes() {
    let item = json!({"name": "hat", "size": "extra_large", "price": 2.0, "note": null});
    assert_eq!(
        json!(serde_json::from_value::<crate::rust::shop::Item>(item.clone()).unwrap()),
        item
    );
}
