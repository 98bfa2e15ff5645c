//! The Rust API, as a user's crate sees it.
#![forbid(unsafe_code)]
#![deny(warnings)]

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use demolog::{
    Cancel, Capture, Error, FromTerm, Indicator, Limits, Program, Results, Term, ToTerm,
};
use rayon::prelude::*;

#[derive(Clone, Debug, PartialEq, ToTerm, FromTerm)]
enum Shape {
    Dot,
    Circle(f64),
    #[demolog(rename = "+")]
    Both(Box<Shape>, Box<Shape>),
    NamedBox {
        name: String,
        corners: Vec<(i32, i32)>,
        open: Option<bool>,
    },
}

demolog::demo! {
    mod access {
        :- entry(may(+atom, -atom)).
        :- entry(reach(+atom, -atom)).
        :- dynamic(member_of/2).
        :- dynamic(edge/2).
        :- table reach/2.

        grants(ops, deploy).
        grants(ops, restart).

        /// What a user may do.
        may(User, Action) :- member_of(User, Group), grants(Group, Action).

        reach(X, X).
        reach(X, Z) :- edge(X, Y), reach(Y, Z).
    }

    mod kit {
        :- entry(split(+list(int), -list(int), -list(int))).
        :- entry(joined(+list(atom), -atom)).
        :- entry(half(+float, -float)).
        :- entry(half(+int, +int, -int)).
        :- entry(mirror(+Shape, -Shape)).
        :- entry(tagged(pair(_, fixed), -term)).
        :- entry(type(+term)).
        :- entry(load(-int)).
        :- entry(spin(+int)).
        :- entry(grow(+int, -term)).
        :- entry(greet(+atom)).
        :- entry(heavy(-atom)).
        :- foreign(animal/1).
        :- foreign(weight/2).

        split(List, Front, Back) :- append(Front, Back, List).
        joined(Parts, Whole) :- atomic_list_concat(Parts, Whole).
        half(X, Y) :- Y is X / 2.
        half(X, Y, Z) :- Z is X div Y.
        mirror(A + B, B + A) :- !.
        mirror(Shape, Shape).
        tagged(pair(X, Tag), Tag - X).
        type(f(_)).
        load(not_a_number).
        spin(N) :- M is (N + 1) mod 1000, spin(M).
        grow(N, [N|Rest]) :- M is N + 1, grow(M, Rest).
        greet(Name) :- format("hello ~w~n", [Name]).
        heavy(Animal) :- animal(Animal), weight(Animal, Weight), Weight > 10.
    }
}

fn all<T>(results: Results<'_, T>) -> Vec<T> {
    results.collect::<Result<_, _>>().unwrap()
}

fn term(text: &str) -> Term {
    text.parse().unwrap()
}

#[test]
fn entries_are_typed_methods() {
    let kit = kit::Program::new();
    assert_eq!(all(kit.split(&[7])), [(vec![], vec![7]), (vec![7], vec![])]);
    assert_eq!(all(kit.joined(&["a", "B c"])), ["aB c"]);
    assert_eq!(all(kit.half_2(3.0)), [1.5]);
    assert_eq!(all(kit.half_3(i64::MAX, 1)), [i64::MAX]);
    assert_eq!(all(kit.tagged(1)), [(term("1"), term("fixed-1"))]);
    assert!(kit.type_(term("f(a)")).holds().unwrap());
    assert!(!kit.type_("f(a)").holds().unwrap());
    assert!(matches!(kit.load_().first(), Err(Error::Mismatch(_))));
}

#[test]
fn derived_types_go_in_and_come_out() {
    let named = Shape::NamedBox { name: "A".into(), corners: vec![(1, 2)], open: Some(true) };
    assert_eq!(named.to_term(), term("named_box('A', [1-2], some(true))"));
    let both = |a: &Shape, b: &Shape| Shape::Both(a.clone().into(), b.clone().into());
    let kit = kit::Program::new();
    assert_eq!(all(kit.mirror(&both(&named, &Shape::Dot))), [both(&Shape::Dot, &named)]);
    assert_eq!(Shape::from_term(&term("circle(2)")), Ok(Shape::Circle(2.0)));
    assert_eq!(
        Shape::from_term(&term("dot+square")).unwrap_err().to_string(),
        "expected Shape, found square"
    );
    assert!(Shape::from_term(&term(&format!("{}dot", "dot+".repeat(100_000)))).is_err());
}

#[test]
fn calls_outside_the_entries_are_errors() {
    let outside = |error: Error| error.to_string().contains("outside the entries");
    let rules = access::Program::new();
    assert!(outside(rules.query("grants(G, A)").first().unwrap_err()));
    assert!(outside(rules.query("findall(U, may(U, deploy), L)").first().unwrap_err()));
    assert!(outside(kit::Program::new().type_(term("f(X)")).first().unwrap_err()));
    assert!(!rules.query("U = ann, may(U, _)").holds().unwrap());
}

#[test]
fn facts_come_and_go() {
    let mut rules = access::Program::new();
    rules.add_member_of("ann", "ops").unwrap();
    rules.extend_member_of([("bo", "ops"), ("X). evil(", "ops")]).unwrap();
    let before = rules.clone();
    assert!(rules.remove_member_of("ann", "ops").unwrap());
    assert!(!rules.remove_member_of("ann", "ops").unwrap());
    assert!(all(rules.may("ann")).is_empty() && all(rules.may("X")).is_empty());
    assert_eq!(all(before.may("ann")), ["deploy", "restart"]);
    assert_eq!(all(rules.may("X). evil(")).len(), 2);
    rules.clear_member_of().unwrap();
    assert!(all(rules.may("bo")).is_empty());
    assert!(all(access::Program::new().may("bo")).is_empty());
}

#[test]
fn tails_and_compiled_clauses_call_each_other() {
    let mut rules = access::Program::new();
    rules.load("edge(a, b). edge(c, d). edge(start, X) :- root(R), reach(R, X), X \\== R. root(a). root(c).").unwrap();
    assert_eq!(all(rules.reach("start")), ["start", "b", "d"]);
}

#[test]
fn a_block_declaration_in_a_tail_may_follow_the_clauses() {
    let mut program = Program::new();
    program.load("double(X, Y) :- Y is 2 * X. :- block(double(-, ?)).").unwrap();
    assert!(program.query("double(X, Y), X = 2, Y == 4").holds().unwrap());
}

#[test]
fn a_faulty_tail_changes_nothing() {
    let mut rules = access::Program::new();
    let error = rules.load("member_of(ann, ops).\ngrants(ann, all).\nf(").unwrap_err().to_string();
    assert!(
        error.starts_with("text:2:1: grants/2 is static")
            && error.contains("text:3:3: syntax error"),
        "{error}"
    );
    assert!(all(rules.may("ann")).is_empty());
}

#[test]
fn a_tail_cannot_halt_the_host_or_touch_its_files() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("out.pl");
    let file = path.to_str().unwrap().to_term();
    let writer = format!(":- open({file}, write, S), portray_clause(S, made(1)), close(S).");
    let mut program = Program::new();
    assert!(matches!(program.load(":- halt(7)."), Err(Error::Halted(7))));
    assert!(program.load(&writer).unwrap_err().to_string().contains("permission_error"));
    assert!(
        program
            .load(&format!(":- include({file})."))
            .unwrap_err()
            .to_string()
            .contains("no permission")
    );
    assert!(!path.exists());
    program.allow_files(true);
    program.load(&writer).unwrap();
    program.load_file(&path).unwrap();
    assert!(program.query("made(1)").holds().unwrap());
}

#[test]
fn text_queries_take_parameters() {
    let program = Program::new();
    let answer =
        program.query("atom_length(A, N)").bind("A", "f(X), halt").first().unwrap().unwrap();
    assert_eq!(answer.get::<usize>("N").unwrap(), 10);
    assert_eq!(answer.to_string(), "A = 'f(X), halt', N = 10");
    assert!(matches!(program.query("true").bind("X", 1).first(), Err(Error::NoSuchVariable(_))));
    assert!(matches!(program.query("f(").first(), Err(Error::Source(_))));
}

#[test]
fn only_update_keeps_what_a_query_asserts() {
    let mut rules = access::Program::new();
    assert!(rules.query("assertz(member_of(ann, ops)), may(ann, deploy)").holds().unwrap());
    assert!(!rules.may("ann").holds().unwrap());
    rules.update("assertz(member_of(ann, ops)), nb_setval(k, v), op(700, xfx, ===)").unwrap();
    assert!(rules.may("ann").holds().unwrap());
    assert_eq!(
        all(rules.query("nb_getval(k, V), X = (V === 1)"))[0].to_string(),
        "V = v, X = (v===1)"
    );
}

#[test]
fn queries_run_side_by_side() {
    fn shareable(_: &(impl Send + Sync + Clone)) {}
    fn sendable(_: impl Send) {}
    let mut rules = access::Program::new();
    rules.extend_member_of((0..1000).step_by(2).map(|n| (format!("u{n}"), "ops"))).unwrap();
    shareable(&rules);
    sendable(rules.may("u0"));
    assert_eq!(
        (0..1000).into_par_iter().map(|n| rules.may(&format!("u{n}")).count()).sum::<usize>(),
        1000
    );
}

#[test]
fn atoms_from_callers_do_not_pile_up() {
    let mut rules = access::Program::new();
    let before = rules.store().atom_count();
    for n in 0..20_000 {
        rules.add_member_of(format!("user {n}"), "ops").unwrap();
        assert!(!rules.may(&format!("stranger {n}")).holds().unwrap());
        rules.remove_member_of(format!("user {n}"), "ops").unwrap();
    }
    assert!(rules.store().atom_count() < before + 3000);
}

#[test]
fn each_limit_is_its_own_error() {
    let mut kit = kit::Program::new();
    assert!(matches!(kit.spin(0).max_steps(1000).first(), Err(Error::StepLimit)));
    assert!(matches!(kit.grow(0).max_memory(1 << 20).first(), Err(Error::MemoryLimit)));
    assert!(matches!(kit.spin(0).timeout(Duration::from_millis(5)).first(), Err(Error::Deadline)));
    assert!(matches!(kit.spin(0).deadline(Instant::now()).first(), Err(Error::Deadline)));
    let cancel = Cancel::new();
    std::thread::scope(|scope| {
        let running = scope.spawn(|| kit.spin(0).cancel_on(&cancel).first());
        std::thread::sleep(Duration::from_millis(5));
        cancel.cancel();
        assert!(matches!(running.join().unwrap(), Err(Error::Cancelled)));
    });
    kit.set_limits(Limits { steps: Some(1000), ..Limits::default() });
    assert!(matches!(kit.query("catch(spin(0), _, true)").first(), Err(Error::StepLimit)));
}

#[test]
fn exceptions_name_their_predicate() {
    let Err(Error::Exception(exception)) = kit::Program::new().half_3(1, 0).first() else {
        panic!()
    };
    assert_eq!(exception.term().args()[0], term("evaluation_error(zero_divisor)"));
    assert!(exception.to_string().contains("half/3"), "{exception}");
    let Err(Error::Exception(exception)) = Program::new().query("atom_length(_, _)").first() else {
        panic!()
    };
    assert_eq!(exception.predicate(), Some(Indicator::new("atom_length", 2)));
}

#[test]
fn output_can_be_captured() {
    let output = Capture::new();
    assert!(kit::Program::new().greet("you").capture(&output).holds().unwrap());
    assert_eq!(output.take(), "hello you\n");
}

#[test]
fn rust_functions_are_predicates() {
    let mut kit = kit::Program::new();
    let taken = Arc::new(AtomicUsize::new(0));
    let counter = taken.clone();
    kit.define_many("animal", move || {
        let counter = counter.clone();
        ["hen", "ox", "yeti"]
            .into_iter()
            .inspect(move |_| _ = counter.fetch_add(1, Ordering::Relaxed))
    })
    .unwrap();
    kit.define("weight", |animal: String| match &*animal {
        "yeti" => Err("never weighed"),
        _ => Ok(if animal == "ox" { 600 } else { 2 }),
    })
    .unwrap();
    let mut heavy = kit.heavy();
    assert_eq!(heavy.next().unwrap().unwrap(), "ox");
    assert_eq!(taken.load(Ordering::Relaxed), 2);
    assert!(heavy.next().unwrap().unwrap_err().to_string().contains("never weighed"));
    drop(heavy);
    assert_eq!(Arc::strong_count(&taken), 2, "the query's iterator is freed");

    kit.define("divide", |a: i64, b: i64| (a / b, a % b)).unwrap();
    kit.define_test("even", |n: i64| n % 2 == 0).unwrap();
    assert_eq!(
        all(kit.query("divide(7, 3, Q, R), even(Q), \\+ even(R)"))[0].to_string(),
        "Q = 2, R = 1"
    );
    assert!(kit.query("even(_)").first().unwrap_err().to_string().contains("instantiation_error"));
}

#[test]
fn integers_past_i64_stay_exact_and_in_order() {
    let program = Program::new();
    let ids = [1, i64::MAX as u64, 1 << 63, u64::MAX - 1, u64::MAX];
    let shuffled = [4, 0, 2, 3, 1, 4].map(|position| ids[position]);
    let answer = program.query("sort(Ids, Sorted)").bind("Ids", shuffled).first().unwrap();
    assert_eq!(answer.unwrap().get::<Vec<u64>>("Sorted").unwrap(), ids);

    let next = program.query("Next is Id + 1").bind("Id", u64::MAX).first().unwrap().unwrap();
    assert_eq!(next.get::<u128>("Next").unwrap(), 1 << 64);
    assert_eq!(next.to_json(), r#"{"Next":18446744073709551616,"Id":18446744073709551615}"#);
    assert!(i64::from_term(&u64::MAX.to_term()).is_err());
    assert_eq!(usize::from_term(&usize::MAX.to_term()), Ok(usize::MAX));
    assert!(f32::from_term(&Term::Float(1e300)).is_err());
}

#[test]
fn user_error_is_captured_apart_from_the_output() {
    let (program, output, errors) = (Program::new(), Capture::new(), Capture::new());
    let query = program.query("write(fine), write(user_error, faulty), nl(user_error)");
    assert!(query.capture(&output).capture_errors(&errors).holds().unwrap());
    assert_eq!((output.take(), errors.take()), ("fine".into(), "faulty\n".into()));
}
