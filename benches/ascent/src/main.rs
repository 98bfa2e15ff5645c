//! Two programs of `benches/programs/tabled`, with the same rules and the same input.
//!
//! `ascent-peer closure 1000` prints what `top(1000, Count)` gives.

use std::process::ExitCode;

use ascent::ascent;

ascent! {
    struct Closure;
    relation edge(u32, u32);
    relation path(u32, u32);

    path(x, y) <-- edge(x, y);
    path(x, z) <-- path(x, y), edge(y, z);
}

ascent! {
    struct PointsTo;
    relation new(u32, u32);
    relation assign(u32, u32);
    relation load(u32, u32);
    relation store(u32, u32);
    relation points(u32, u32);
    relation holds(u32, u32);

    points(v, o) <-- new(v, o);
    points(w, o) <-- assign(w, v), points(v, o);
    points(w, p) <-- load(w, v), points(v, o), holds(o, p);
    holds(o, p) <-- store(v, w), points(v, o), points(w, p);
}

/// As `pairs/5` in `random.pl`.
fn pairs(mut seed: u64, count: u32, left: u32, right: u32) -> Vec<(u32, u32)> {
    let mut below = |bound: u32| {
        seed = seed * 48271 % 2_147_483_647;
        seed as u32 % bound
    };
    (0..count).map(|_| (below(left), below(right))).collect()
}

fn closure(size: u32) -> usize {
    let mut program = Closure { edge: pairs(7, 2 * size, size, size), ..Closure::default() };
    program.run();
    program.path.len()
}

fn points_to(size: u32) -> usize {
    let mut program = PointsTo {
        new: pairs(1, size / 4, size, size / 4),
        assign: pairs(2, size * 9 / 10, size, size),
        load: pairs(3, size / 10, size, size),
        store: pairs(4, size / 10, size, size),
        ..PointsTo::default()
    };
    program.run();
    program.points.len()
}

fn main() -> ExitCode {
    let mut arguments = std::env::args().skip(1);
    let (name, size) = (arguments.next(), arguments.next().and_then(|size| size.parse().ok()));
    let count = match (name.as_deref(), size) {
        (Some("closure"), Some(size)) => closure(size),
        (Some("points_to"), Some(size)) => points_to(size),
        _ => {
            eprintln!("usage: ascent-peer closure|points_to SIZE");
            return ExitCode::FAILURE;
        }
    };
    println!("Result = {count}");
    ExitCode::SUCCESS
}
