//! Mutates the project's own Prolog files. The reader must survive anything, and the compiler
//! whatever the reader accepts. `DEMOLOG_FUZZ_SECONDS` makes each test run for that long.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::time::{Duration, Instant};

use demolog::Term;
use demolog_compiler::pipeline::{self, Loaded, Options};
use demolog_runtime::source::{Text, decode};
use demolog_runtime::syntax::{Reader, Syntax};
use fastrand::Rng;

const FRAGMENTS: [&str; 40] = [
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    "|",
    ",",
    ".",
    ". ",
    "'",
    "\"",
    "`",
    "\\",
    "\\\\",
    "?",
    "&",
    ":-",
    "-->",
    "->",
    ";",
    "!",
    "\\+",
    "_",
    "X",
    "0'",
    "0x",
    "1.0e",
    "/*",
    "%",
    "-",
    "9223372036854775807",
    "\u{201c}",
    "\u{a0}",
    "\u{202e}",
    "é",
    "\0",
    "call",
    "'$var'(_)",
    " is ",
];

fn samples() -> Vec<String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let directories = [
        "examples/interpreters",
        "tests/semantics",
        "benches/programs",
        "benches/programs/workloads",
        "runtime/library",
    ];
    let files =
        directories.iter().flat_map(|directory| std::fs::read_dir(root.join(directory)).unwrap());
    let mut paths: Vec<_> = files
        .map(|file| file.unwrap().path())
        .filter(|path| path.extension().is_some_and(|own| own == "pl"))
        .collect();
    paths.sort();
    paths.iter().map(|path| std::fs::read_to_string(path).unwrap()).collect()
}

/// A few clauses of a sample, behind its directives, with a few words replaced or added.
fn mutant(samples: &[String], rng: &mut Rng) -> String {
    let clauses: Vec<&str> = samples[rng.usize(..samples.len())].split_inclusive(".\n").collect();
    let start = rng.usize(..clauses.len()).saturating_sub(12);
    let kept = clauses.iter().enumerate().filter(|(at, clause)| {
        (start..start + 24).contains(at) || clause.contains(":- use_module")
    });
    let text: String = kept.map(|(_, clause)| *clause).collect();
    let mut words: Vec<&str> = text
        .split_inclusive(|c: char| !c.is_alphanumeric() && c != '_')
        .flat_map(split_last)
        .collect();
    for _ in 0..rng.usize(1..5) {
        let (at, other) = (rng.usize(..words.len()), words[rng.usize(..words.len())]);
        let is_name = |word: &str| word.starts_with(char::is_alphanumeric);
        match rng.u8(..8) {
            0 => words.insert(at, FRAGMENTS[rng.usize(..FRAGMENTS.len())]),
            1 => words[at] = "",
            _ if is_name(words[at]) == is_name(other) => words[at] = other,
            _ => {}
        }
    }
    words.concat()
}

/// A word, and the character after it.
fn split_last(piece: &str) -> [&str; 2] {
    let last = piece.char_indices().next_back().map_or(0, |(at, _)| at);
    [&piece[..last], &piece[last..]]
}

fn load(text: &str) -> Loaded {
    let mut loader = demolog_runtime::builtins::loader();
    loader.text(Text::new("mutant.pl", text));
    pipeline::check(loader)
}

fn fuzz(quick_runs: u64, target: impl Fn(&str, &mut Rng)) {
    let seconds =
        std::env::var("DEMOLOG_FUZZ_SECONDS").ok().map(|text| text.parse().expect("a number"));
    let (samples, start) = (samples(), Instant::now());
    let goes_on = |&seed: &u64| {
        seconds.map_or(seed < quick_runs, |seconds| start.elapsed() < Duration::from_secs(seconds))
    };
    let (mut runs, mut faults) = (0, Vec::new());
    for seed in (0..).take_while(goes_on) {
        let rng = &mut Rng::with_seed(seed);
        let text = mutant(&samples, rng);
        if catch_unwind(AssertUnwindSafe(|| target(&text, rng))).is_err() {
            faults.push(format!("seed {seed}:\n{text}"));
        }
        runs += 1;
    }
    println!("{runs} runs");
    assert!(faults.is_empty(), "{} faults; the first is {}", faults.len(), faults[0]);
}

#[test]
fn reader() {
    fuzz(1000, |text, rng| {
        let mut bytes = text.as_bytes().to_vec();
        for _ in 0..rng.usize(..4).min(bytes.len()) {
            let at = rng.usize(..bytes.len());
            bytes[at] = rng.u8(..);
        }
        let text = decode(bytes);
        let loaded = load(&text);
        assert!(
            loaded
                .diagnostics
                .iter()
                .all(|diagnostic| !diagnostic.summary(&loaded.texts).is_empty())
        );

        let (mut reader, syntax) = (Reader::new(&text), Syntax::default());
        for read in std::iter::from_fn(|| reader.next_term(&syntax)).flatten() {
            let written = read.term.to_string();
            assert_eq!(
                written.parse::<Term>().map(|term| term.to_string()).ok().as_ref(),
                Some(&written)
            );
        }
    });
}

#[test]
fn compiler() {
    fuzz(40, |text, rng| {
        let loaded = load(text);
        if !loaded.has_errors() {
            let generated = pipeline::rust(&loaded, Options { specialize: rng.u8(..8) > 0 });
            assert!(pipeline::file_text(generated).contains("IMAGE"));
        }
    });
}
