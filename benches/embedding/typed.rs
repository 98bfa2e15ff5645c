//! What declared types cost: to load facts, and to check a program.

use std::time::Instant;

use demolog::{Program, Term};
use demolog_compiler::pipeline::Text;

const FACTS: i64 = 1_000_000;
const TURNS: usize = 7;
const TYPES: &str = ":- use_module(library(types)). :- type action ---> read ; write.";

fn seconds(job: impl FnOnce()) -> f64 {
    let start = Instant::now();
    job();
    start.elapsed().as_secs_f64()
}

/// The median of the ratios of two jobs, which take turns.
fn ratio(first: impl Fn() -> f64, second: impl Fn() -> f64) -> f64 {
    let mut ratios: Vec<f64> = (0..TURNS).map(|_| first() / second()).collect();
    ratios.sort_by(f64::total_cmp);
    ratios[TURNS / 2]
}

fn typed_over_untyped(add: impl Fn(&mut Program)) -> f64 {
    let time = |declarations: &str| {
        let mut program = Program::new();
        program.load(declarations).expect("the declarations load");
        let time = seconds(|| add(&mut program));
        assert!(program.query("grant(user7, write, 7)").holds().expect("the query ends well"));
        time
    };
    ratio(|| time(&format!("{TYPES} :- pred grant(atom, action, int).")), || time(""))
}

/// The seconds to read and check a chain of predicates, of which every other is declared.
fn check(predicates: usize) -> f64 {
    let mut text = format!("{TYPES} :- pred p0(list(action), int). p0([], 0).\n");
    for number in 1..predicates {
        let below = number - 1;
        text += &format!(
            "p{number}([], 0). p{number}([A|As], N) :- A \\= read, p{below}(As, M), N is M + 1."
        );
        text += &format!(" :- pred p{number}(list(action), int).").repeat(number % 2);
        text += "\n";
    }
    seconds(|| {
        let mut loader = demolog_runtime::builtins::loader();
        loader.text(Text::new("chain", text));
        assert!(!loader.finish().has_errors());
    })
}

pub fn report() {
    let fact = |number: i64| {
        let action = Term::atom(if number % 2 == 0 { "read" } else { "write" });
        Term::compound("grant", [Term::atom(format!("user{number}")), action, Term::Int(number)])
    };
    let text: String = (0..FACTS).map(|number| format!("{}.\n", fact(number))).collect();

    let loading = typed_over_untyped(|program| program.load(&text).expect("the facts load"));
    let adding = typed_over_untyped(|program| {
        program.add_clauses((0..FACTS).map(fact)).expect("the facts load")
    });
    println!("| loading a million typed facts from text, over untyped ones | {loading:.2} |");
    println!("| the same from Rust | {adding:.2} |");
    println!(
        "| reading and checking 40,000 typed predicates, over 10,000 | {:.2} |",
        ratio(|| check(40_000), || check(10_000))
    );
}
