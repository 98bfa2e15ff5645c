//! Explaining, proving and learning.

use std::time::Duration;

use demolog::{Error, Explanation, FromTerm, Learned, Proof, Reason, Step};

use crate::{all, term};

demolog::demo! {
    mod car {
        :- use_module(library(proof)).
        :- abducible(flat/1).
        fuel(petrol).
        runs_on(Fuel) :- fuel(Fuel), ~+ Fuel = water.
        stalls(_) :- flat(battery).
    }

    mod kin {
        parent(ann, bea).
        parent(bea, cy).
        :- template((?(P, X, Y) :- ?(Q, Y, X))).
        :- positive(child(bea, ann)).
        :- negative(child(ann, bea)).
    }
}

#[derive(Debug, PartialEq, FromTerm)]
struct Flat(String);

#[test]
fn explains() -> Result<(), Error> {
    let car = car::Program::new();
    let found: Vec<Explanation> =
        all(car.explain("stalls(Kind)").bind("Kind", "van").max_size(2).with_proofs());
    assert_eq!(found.len(), 1);
    assert_eq!(found[0].assumptions(), [term("flat(battery)")]);
    assert_eq!(found[0].get::<Flat>()?, [Flat("battery".into())]);
    assert_eq!(found[0].answer().get::<String>("Kind")?, "van");
    assert_eq!(found[0].proof().unwrap().steps()[1].reason, Reason::Assumed);
    Ok(())
}

#[test]
fn proves() -> Result<(), Error> {
    let proof: Proof = car::Program::new().prove("runs_on(Fuel)").first()?.unwrap();
    let [root, Step { goal, reason, depth, .. }, negation] = proof.steps() else { panic!() };
    assert_eq!((root.depth, goal, *depth), (0, &term("fuel(petrol)"), 1));
    assert!(matches!(reason, Reason::Clause { file, line: _ } if file.as_str() == "car"));
    assert_eq!(negation.reason, Reason::Negation);
    assert_eq!(proof.answer().to_string(), "Fuel = petrol");
    assert!(proof.to_dot().starts_with("digraph proof {") && proof.to_json().contains("negation"));
    Ok(())
}

#[test]
fn learns() -> Result<(), Error> {
    let (kin, mut sizes) = (kin::Program::new(), Vec::new());
    let learner = kin.learn().max_size(2).timeout(Duration::from_secs(600));
    let learned: Learned = learner.on_progress(|size| sizes.push(size)).run()?.unwrap();
    assert_eq!(learned.to_string(), "child(A, B) :-\n    parent(B, A).\n");
    assert_eq!((learned.clauses().len(), sizes.last()), (1, Some(&1)));
    Ok(())
}
