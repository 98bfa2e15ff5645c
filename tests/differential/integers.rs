//! Random models for `library(clpfd)`, beside brute force.

use fastrand::Rng;

use crate::{Case, load};

const NAMES: [&str; 3] = ["A", "B", "C"];
const VALUES: std::ops::RangeInclusive<i128> = -3..=4;
/// Added to both sides of some comparisons, or multiplied by them.
const HUGE: &str = "36893488147419103232";

type Values = [i128; 3];

/// Prolog text, and what it means.
struct Part<T> {
    text: String,
    meaning: Box<dyn Fn(Values) -> T>,
}

fn part<T>(text: String, meaning: impl Fn(Values) -> T + 'static) -> Part<T> {
    Part { text, meaning: Box::new(meaning) }
}

fn floor(a: i128, b: i128) -> Option<i128> {
    Some(a.checked_div(b)? - i128::from(a % b != 0 && (a < 0) != (b < 0)))
}

fn power(base: i128, exponent: i128) -> Option<i128> {
    (exponent >= 0 || base.abs() == 1).then(|| base.pow(exponent.unsigned_abs() as u32))
}

fn operand(rng: &mut Rng) -> Part<i128> {
    let (variable, constant) = (rng.usize(..4), rng.i128(VALUES));
    match NAMES.get(variable) {
        Some(name) => part(name.to_string(), move |values| values[variable]),
        None => part(format!("({constant})"), move |_| constant),
    }
}

fn expression(rng: &mut Rng, depth: u32) -> Part<Option<i128>> {
    type Operation = fn(i128, i128) -> Option<i128>;
    const OPERATIONS: [(&str, Operation); 12] = [
        ("+", |a, b| Some(a + b)),
        ("+", |a, b| Some(a + b)),
        ("-", |a, b| Some(a - b)),
        ("*", |a, b| Some(a * b)),
        ("//", i128::checked_div),
        ("div", floor),
        ("rem", i128::checked_rem),
        ("mod", |a, b| Some(a - b * floor(a, b)?)),
        ("min", |a, b| Some(a.min(b))),
        ("max", |a, b| Some(a.max(b))),
        ("^", power),
        ("abs", |a, b| Some((a - b).abs())),
    ];
    if depth == 0 || rng.u8(..3) == 0 {
        let leaf = operand(rng);
        return part(leaf.text, move |values| Some((leaf.meaning)(values)));
    }

    let (name, operation) = OPERATIONS[rng.usize(..OPERATIONS.len())];
    let below = if name == "^" { 0 } else { depth - 1 };
    let (left, right) = (expression(rng, below), expression(rng, below));
    let text = match name {
        "abs" => format!("abs({} - {})", left.text, right.text),
        _ => format!("{name}({}, {})", left.text, right.text),
    };
    part(text, move |values| operation((left.meaning)(values)?, (right.meaning)(values)?))
}

fn comparison(rng: &mut Rng) -> Part<bool> {
    type Test = fn(&i128, &i128) -> bool;
    const TESTS: [(&str, Test); 6] = [
        ("#=", i128::eq),
        (r"#\=", i128::ne),
        ("#<", i128::lt),
        ("#>", i128::gt),
        ("#=<", i128::le),
        ("#>=", i128::ge),
    ];
    let (name, test) = TESTS[rng.usize(..TESTS.len())];
    let (left, right) = (expression(rng, 2), expression(rng, 1));
    let text = match rng.u8(..10) {
        0 => format!("(max({HUGE} + {}, 0) {name} abs({HUGE} + {}))", left.text, right.text),
        1 => format!(
            "({HUGE} * {} {name} abs({HUGE} * {} + {HUGE}^2) - {HUGE}^2)",
            left.text, right.text
        ),
        _ => format!("({} {name} {})", left.text, right.text),
    };
    part(text, move |values| {
        (left.meaning)(values).zip((right.meaning)(values)).is_some_and(|(a, b)| test(&a, &b))
    })
}

fn formula(rng: &mut Rng, depth: u32) -> Part<bool> {
    type Connective = fn(bool, bool) -> bool;
    const CONNECTIVES: [(&str, Connective); 7] = [
        (r"#/\", |p, q| p && q),
        (r"#\/", |p, q| p || q),
        (r"#\", |p, q| p != q),
        ("#==>", |p, q| !p || q),
        ("#<==", |p, q| p || !q),
        ("#<==>", |p, q| p == q),
        (r"#/\ #\", |p, q| p && !q),
    ];
    match rng.u8(..6) {
        0 => {
            let (x, low, lone) = (operand(rng), rng.i128(VALUES), rng.i128(VALUES));
            let text = format!(r"({} in {low}..sup \/ {lone})", x.text);
            part(text, move |values| (x.meaning)(values) >= low || (x.meaning)(values) == lone)
        }
        1 | 2 if depth > 0 => {
            let (name, connective) = CONNECTIVES[rng.usize(..CONNECTIVES.len())];
            let (p, q) = (formula(rng, depth - 1), formula(rng, depth - 1));
            let text = format!("({} {name} {})", p.text, q.text);
            part(text, move |values| connective((p.meaning)(values), (q.meaning)(values)))
        }
        _ => comparison(rng),
    }
}

/// A constraint on three operands, `X`, `Y` and `Z`.
fn global(rng: &mut Rng) -> Part<bool> {
    type Meaning = fn(i128, i128, i128) -> bool;
    const GLOBALS: [(&str, Meaning); 16] = [
        ("X = Y", |x, y, _| x == y),
        ("all_different([X, Y, Z])", |x, y, z| x != y && y != z && x != z),
        ("all_distinct([X, Y, Z, 1])", |x, y, z| {
            x != y && y != z && x != z && ![x, y, z].contains(&1)
        }),
        ("sum([X, Y, 1], #=, Z)", |x, y, z| x + y + 1 == z),
        ("scalar_product([2, -3], [X, Y], #<, Z)", |x, y, z| 2 * x - 3 * y < z),
        ("element(X, [2, Y, -1], Z)", |x, y, z| [(1, 2), (2, y), (3, -1)].contains(&(x, z))),
        ("tuples_in([[X, Y]], [[1, 2], [2, 2], [-1, 0], [1, 4]])", |x, y, _| {
            [(1, 2), (2, 2), (-1, 0), (1, 4)].contains(&(x, y))
        }),
        ("global_cardinality([X, Y, 2], [1-Z, 2-_])", |x, y, z| {
            (1..=2).contains(&x) && (1..=2).contains(&y) && z == 4 - x - y
        }),
        ("circuit([X, Y, Z])", |x, y, z| [(2, 3, 1), (3, 1, 2)].contains(&(x, y, z))),
        ("serialized([X, Y], [2, 3])", |x, y, _| x + 2 <= y || y + 3 <= x),
        (
            "cumulative([task(X, 2, _, 1, a), task(Y, 3, _, 1, b), task(Z, 1, _, 2, c)], [limit(2)])",
            |x, y, z| !(x..x + 2).contains(&z) && !(y..y + 3).contains(&z),
        ),
        ("lex_chain([[X, Y], [Z, 0]])", |x, y, z| (x, y) <= (z, 0)),
        ("chain([X, Y, Z], #=<)", |x, y, z| x <= y && y <= z),
        ("zcompare(Order, X, Y), dif(Order, <)", |x, y, _| x >= y),
        (
            "automaton([X, Y, Z], [source(s), sink(t)], [arc(s, 0, s), arc(s, 1, t), arc(t, 2, t)])",
            |x, y, z| [(0, 0, 1), (0, 1, 2), (1, 2, 2)].contains(&(x, y, z)),
        ),
        ("X #= Y + Z", |x, y, z| x == y + z),
    ];
    let (template, meaning) = GLOBALS[rng.usize(..GLOBALS.len())];
    let [x, y, z] = [(); 3].map(|()| operand(rng));
    let text = template.replace('X', &x.text).replace('Y', &y.text).replace('Z', &z.text);
    let text = text.replace("Order", &format!("Order{}", rng.u32(..)));
    part(text, move |values| meaning((x.meaning)(values), (y.meaning)(values), (z.meaning)(values)))
}

/// The ways to ask for the solutions of a model. The fifth and sixth solve a copy.
const WAYS: &str = ":- use_module(library(clpfd)).
    :- entry(solutions(+int, +int, -term)).
    :- discontiguous([labeled/4, tested/4, options/2]).
    solutions(1, N, All) :- findall(L, ( model(N, L), label(L) ), All).
    solutions(2, N, All) :-
        options(N, Options), findall(L, ( model(N, L), labeling(Options, L) ), Any), msort(Any, All).
    solutions(3, N, All) :- findall([A, B, C], ( labeled(N, A, B, C), values(A, B, C) ), All).
    solutions(4, N, All) :- findall([A, B, C], ( values(A, B, C), tested(N, A, B, C) ), All).
    solutions(5, N, All) :- findall(L, ( findall(K, model(N, K), [L]), label(L) ), All).
    solutions(6, N, All) :-
        findall(L, ( model(N, K), copy_term(K, L, Goals), maplist(call, Goals), label(L) ), All).
    model(N, [A, B, C]) :- labeled(N, A, B, C).
    values(A, B, C) :- between(-3, 4, A), between(-3, 4, B), between(-3, 4, C).
";

/// Some models, each asked in every way. All must give the solutions in lexicographic order.
pub fn case(seed: u64, models: usize) -> Case {
    let rng = &mut Rng::with_seed(seed);
    let mut text = String::from(WAYS);
    let mut queries = Vec::new();

    for number in 0..models {
        let constraint = |_| if rng.u8(..3) == 0 { global(rng) } else { formula(rng, 2) };
        let constraints: Vec<Part<bool>> = (0..=number % 3).map(constraint).collect();
        let mut goals: Vec<&str> = constraints.iter().map(|each| each.text.as_str()).collect();
        text += &format!("tested({number}, A, B, C) :- {}.\n", goals.join(", "));
        goals.insert(rng.usize(..=goals.len()), "[A, B, C] ins -3..4");
        text += &format!("labeled({number}, A, B, C) :- {}.\n", goals.join(", "));

        let all = VALUES.flat_map(|a| VALUES.flat_map(move |b| VALUES.map(move |c| [a, b, c])));
        let solutions = all.filter(|&values| constraints.iter().all(|each| (each.meaning)(values)));
        let solutions: Vec<String> = solutions.map(|[a, b, c]| format!("[{a},{b},{c}]")).collect();

        let options = ["ff, down", "ffc, enum", "min, bisect", "max, down, bisect", "down, enum"];
        text += &format!("options({number}, [{}]).\n", options[rng.usize(..options.len())]);
        let expected = format!("All = [{}]", solutions.join(","));
        let ask = |way| (format!("solutions({way}, {number}, All)"), expected.clone());
        queries.extend((1..=6).map(ask));
    }
    Case { seed, source: load(&text), text, queries }
}
