//! Times generated code inside a Rust program. See docs/performance.md.

mod by_hand;
mod facts;
mod typed;

use std::hint::black_box;
use std::time::{Duration, Instant};

demolog::demo! {
    #[demolog(no_specialize)]
    mod kernels = "benches/programs/kernels.pl";

    mod access {
        :- entry(may(+atom, -atom)).
        :- dynamic(member_of/2).
        grants(ops, deploy).
        grants(staff, read).
        may(User, Action) :- member_of(User, Group), grants(Group, Action).
    }
}

const ROUND: Duration = Duration::from_millis(50);

/// How often `job` runs in a second.
fn rate<T>(job: impl Fn() -> T) -> f64 {
    let (start, mut runs, mut batch) = (Instant::now(), 0, 1);
    while start.elapsed() < ROUND {
        (0..batch).for_each(|_| drop(black_box(job())));
        runs += batch;
        batch = runs / 8 + 1;
    }
    f64::from(runs) / start.elapsed().as_secs_f64()
}

/// The rate of `job` on two threads, over its rate on one.
fn scaling<T>(job: impl Fn() -> T + Sync) -> f64 {
    let together = std::thread::scope(|scope| {
        [(); 2].map(|()| scope.spawn(|| rate(&job))).map(|thread| thread.join().expect("no panic"))
    });
    together.iter().sum::<f64>() / rate(&job)
}

fn median(measure: impl Fn() -> f64) -> f64 {
    let mut samples: [f64; 41] = std::array::from_fn(|_| measure());
    samples.sort_by(f64::total_cmp);
    samples[samples.len() / 2]
}

fn compare<T: PartialEq + std::fmt::Debug>(
    name: &str,
    generated: impl Fn() -> T,
    by_hand: impl Fn() -> T,
) {
    assert_eq!(generated(), by_hand(), "{name}");
    println!(
        "| {name}, time over that of plain Rust | {:.2} |",
        median(|| rate(&by_hand) / rate(&generated))
    );
}

fn first<T>(results: demolog::Results<'_, T>) -> T {
    results.first().expect("the query ends well").expect("the query has an answer")
}

fn main() {
    println!("\n## embedding\n\n| measure | figure |\n|---|--:|");
    let start = Instant::now();
    let mut rules = access::Program::new();
    println!(
        "| the first `Program::new()` of a process, µs | {:.2} |",
        1e6 * start.elapsed().as_secs_f64()
    );
    rules.load("member_of(ann, ops). member_of(bo, staff).").expect("the facts load");
    println!(
        "| that, and the first use, which unpacks the program, µs | {:.0} |",
        1e6 * start.elapsed().as_secs_f64()
    );
    println!(
        "| a later `Program::new()`, µs | {:.3} |",
        1e6 / median(|| rate(access::Program::new))
    );

    let ask = || first(rules.may(black_box("ann")));
    assert_eq!(ask(), "deploy");
    println!(
        "| a small typed query, from call to answer, ns | {:.0} |",
        1e9 / median(|| rate(ask))
    );
    println!("| queries a second on two threads, over one | {:.2} |", median(|| scaling(ask)));
    println!(
        "| the same for naive reverse in plain Rust | {:.2} |",
        median(|| scaling(|| by_hand::reversals(black_box(30), 1)))
    );

    let program = kernels::Program::new();
    compare(
        "tak",
        || first(program.tak(black_box(24), 16, 8)),
        || by_hand::tak(black_box(24), black_box(16), black_box(8)),
    );
    compare(
        "naive reverse",
        || first(program.reversals(black_box(30), 1000)),
        || by_hand::reversals(black_box(30), 1000),
    );
    compare("queens", || first(program.queens(black_box(16))), || by_hand::queens(black_box(16)));

    facts::report();
    typed::report();
}
