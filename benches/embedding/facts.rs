//! Times look-ups and changes in a program with a million facts that arrived at run time.

use std::cell::Cell;
use std::hint::black_box;
use std::time::Instant;

use super::{first, median, rate};

demolog::demo! {
    mod policy {
        :- entry(allowed(+atom, +int)).
        :- entry(belongs(+atom, +int)).
        :- entry(nested(+int, +int)).
        :- entry(grant(+int, +int)).
        :- entry(cell(+int, +int, -int)).
        :- dynamic(belongs/2).
        :- dynamic(nested/2).
        :- dynamic(grant/2).
        :- dynamic(cell/3).
        :- table within/2.

        within(Group, Group).
        within(Group, Outer) :- within(Group, Inner), nested(Inner, Outer).

        allowed(User, Document) :-
            belongs(User, Group), grant(Document, Outer), within(Group, Outer), !.
    }
}

const USERS: i64 = 800_000;
const GROUPS: i64 = 10_000;
const DOCUMENTS: i64 = 190_000;
/// The groups nest in rings of this many.
const RING: i64 = 10;
/// How many different questions are asked in turn.
const QUESTIONS: i64 = 1000;
/// Enough changes to pay for several merges and copies.
const CHANGES: i64 = 100_000;
const GRID_SIDE: i64 = 1000;

fn user(number: i64) -> String {
    format!("user{number}")
}

fn organization() -> policy::Program {
    let mut program = policy::Program::new();
    program.keep_tables(64 << 20);
    for number in 0..USERS {
        program.add_belongs(&user(number), number % GROUPS).expect("it is dynamic");
    }
    for group in 0..GROUPS {
        program.add_nested(group, group / RING * RING + (group + 1) % RING).expect("it is dynamic");
    }
    for document in 0..DOCUMENTS {
        program.add_grant(document, document % GROUPS).expect("it is dynamic");
    }
    program
}

fn is_allowed(program: &policy::Program, user: &str, document: i64) -> bool {
    program.allowed(user, document).first().expect("the query ends well").is_some()
}

/// The seconds that `ask` takes, over each of the questions in turn.
fn time_each<Question>(questions: &[Question], ask: impl Fn(&Question)) -> f64 {
    let turn = Cell::new(0);
    let ask_next = || ask(&questions[turn.replace((turn.get() + 1) % questions.len())]);
    questions.iter().for_each(&ask);
    1.0 / median(|| rate(ask_next))
}

fn time_decision(program: &policy::Program) -> f64 {
    let question = |turn| {
        let number = turn * 7919 % USERS;
        let document = (number + turn % RING) % DOCUMENTS;
        (user(number), document, number % GROUPS / RING == document % GROUPS / RING)
    };
    let questions: Vec<_> = (0..QUESTIONS).map(question).collect();
    time_each(&questions, |(user, document, expected)| {
        assert_eq!(is_allowed(program, user, *document), *expected);
    })
}

/// The mean, with a new reader's clone after each fact.
fn time_addition(mut program: policy::Program) -> f64 {
    let newcomers: Vec<_> = (USERS..USERS + CHANGES).map(user).collect();
    let (original, start) = (program.clone(), Instant::now());
    let mut reader = original.clone();
    for newcomer in &newcomers {
        program.add_belongs(newcomer, 0).expect("it is dynamic");
        reader = black_box(program.clone());
    }
    let seconds = start.elapsed().as_secs_f64();

    for newcomer in &newcomers {
        assert!(is_allowed(&reader, newcomer, 1) && !is_allowed(&original, newcomer, 1));
    }
    seconds / CHANGES as f64
}

/// Either argument alone leaves a thousand facts.
fn time_look_up() -> f64 {
    let mut program = policy::Program::new();
    for number in 0..GRID_SIDE * GRID_SIDE {
        program.add_cell(number / GRID_SIDE, number % GRID_SIDE, number).expect("it is dynamic");
    }

    let numbers: Vec<_> = (0..QUESTIONS).map(|turn| turn * 7919 % GRID_SIDE.pow(2)).collect();
    time_each(&numbers, |&number| {
        assert_eq!(first(program.cell(number / GRID_SIDE, number % GRID_SIDE)), number);
    })
}

pub fn report() {
    let program = organization();
    let rows = [
        ("an authorization decision over a million facts, once warm", time_decision(&program)),
        ("adding a fact to that program while it is shared", time_addition(program)),
        ("a look-up by two arguments among a million facts", time_look_up()),
    ];
    for (measure, seconds) in rows {
        println!("| {measure}, µs | {:.2} |", 1e6 * seconds);
    }
}
