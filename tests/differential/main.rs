//! Differential testing: seeded random programs must do the same on every engine.
//!
//! `DEMOLOG_PROGRAMS`, `DEMOLOG_COMPILED`, `DEMOLOG_MODELS` and `DEMOLOG_FIRST_SEED` make a longer run.

#[path = "../support/batch.rs"]
mod batch;
mod compiled;
mod integers;
mod joins;
mod moded;
mod names;
mod swi;
mod tabled;
mod transcript;
mod wild;

use demolog::Program;
use demolog_compiler::specialize::{Options, specialize};
use demolog_runtime::interpreter::Store;
use demolog_runtime::source::{Source, Text};
use demolog_runtime::syntax::Syntax;
use fastrand::Rng;
use rayon::prelude::*;

use transcript::{STEPS, transcript, within};

/// What a program may use.
#[derive(Clone, Copy)]
struct Dialect {
    /// Only what SWI-Prolog does as we do.
    portable: bool,
    coroutines: bool,
    effects: bool,
    /// The program is a module in the `swi` dialect, and may have strings.
    swi: bool,
}

/// A generator's output. Its clauses define `p`, and may call `d/1`, which is dynamic.
struct Draft {
    clauses: Vec<String>,
    /// What an entry may say of each of `p`'s arguments.
    parameters: Vec<String>,
    /// Arguments that suit those, for several calls.
    calls: Vec<Vec<String>>,
}

/// A program, and queries with what they do on the interpreter.
struct Case {
    seed: u64,
    text: String,
    source: Source,
    queries: Vec<(String, String)>,
}

fn pick<'t>(rng: &mut Rng, texts: &[&'t str]) -> &'t str {
    texts[rng.usize(..texts.len())]
}

fn mentions_dynamic(clause: &str) -> bool {
    clause.match_indices("d(").any(|(at, _)| !clause[..at].ends_with(char::is_alphabetic))
}

fn load(text: &str) -> Source {
    load_with(Syntax::default(), text)
}

fn load_with(syntax: Syntax, text: &str) -> Source {
    let mut loader = demolog_runtime::builtins::loader();
    *loader.syntax_mut() = syntax;
    loader.text(Text::new("random.pl", text));
    let loaded = loader.finish();
    let errors = loaded.diagnostics.iter().filter(|diagnostic| diagnostic.is_error());
    let errors: Vec<String> = errors.map(|error| error.summary(&loaded.texts)).collect();
    assert!(errors.is_empty(), "{errors:?} in\n{text}");
    loaded.source
}

fn interpreted(source: &Source) -> Program {
    Program::owning(Store::new(source))
}

impl Case {
    fn new(seed: u64, portable: bool) -> Case {
        let rng = &mut Rng::with_seed(seed);
        let (coroutines, effects) = (rng.u8(..4) == 0, rng.bool());
        let is_about_names = !portable && rng.u8(..5) < 2;
        let dialect =
            Dialect { portable, coroutines, effects, swi: !is_about_names && seed % 4 == 3 };
        let Draft { clauses, parameters, calls } = if is_about_names {
            names::draft(rng, dialect)
        } else if rng.bool() {
            wild::draft(rng, dialect)
        } else {
            moded::draft(rng, dialect)
        };

        let names = ["A", "B", "C", "D"][..parameters.len()].join(", ");
        let mut text = String::new();
        if dialect.swi {
            let exports = if portable { ", show/1, d/1" } else { "" };
            text += &format!(":- module(own{seed}, [main/{}{exports}]).\n", parameters.len());
            text += ":- expects_dialect(swi).\n";
        }
        if is_about_names {
            text += ":- use_module(library(demo)).\n";
        }
        // A dynamic predicate gives every other a general entry, which weakens the analysis.
        if portable || clauses.iter().any(|clause| mentions_dynamic(clause)) {
            text += ":- dynamic(d/1).\n";
        }
        if rng.u8(..10) > 0 && !portable {
            text += &format!(":- entry(main({})).\n", parameters.join(", "));
        }
        if rng.u8(..8) == 0 && !portable {
            text += &format!(":- set_prolog_flag(occurs_check, {}).\n", rng.bool());
        }
        text += &if rng.u8(..5) == 0 && !portable && !is_about_names {
            format!(
                ":- use_module(library(demo)).\n:- object_module(m, \\ [\n{}]).\nmain({names}) :- demo1(\\m, p({names})).\n",
                clauses.join(",\n")
            )
        } else {
            format!("main({names}) :- p({names}).\n{}.\n", clauses.join(".\n"))
        };
        let watch = if dialect.coroutines && !portable {
            "freeze(U, (write(u), var(V))), dif(V, a), "
        } else {
            ""
        };
        if dialect.coroutines {
            // A printed residual is for queries that use coroutines only if its source does.
            text += "watch(X) :- freeze(X, true).\n";
        }

        let source = load(&text);
        let program = interpreted(&source);
        let queries =
            calls.iter().map(|arguments| format!("{watch}main({})", arguments.join(", ")));
        let queries = queries
            .filter_map(|query| Some((query.clone(), within(&program, &query, STEPS, false)?)))
            .collect();
        Case { seed, text, source, queries }
    }

    fn residual_disagreement(&self) -> Option<String> {
        let tight = self.seed.is_multiple_of(7);
        let options = Options {
            standalone: self.seed.is_multiple_of(2),
            steps: tight.then_some(400),
            size: tight.then_some(150),
            ..Options::default()
        };
        let listing = specialize(&self.source, &options).residual.listing(&self.source);
        let residual = interpreted(&load_with(self.source.syntax.clone(), &listing));
        let found = self.disagreement("residual", |query| Some(transcript(&residual, query, true)));
        found.map(|found| format!("{found}with the residual\n{listing}"))
    }

    /// Describes the first query whose transcript, as `run` gives it, is not the interpreter's.
    fn disagreement(
        &self,
        engine: &str,
        mut run: impl FnMut(&str) -> Option<String>,
    ) -> Option<String> {
        self.queries.iter().find_map(|(query, expected)| {
            let found = run(query).unwrap_or_else(|| "(a limit)".to_owned());
            let Case { seed, text, .. } = self;
            (found != *expected).then(|| format!("seed {seed}, {engine}:\n{text}?- {query}.\nexpected:\n{expected}\nfound:\n{found}\n"))
        })
    }
}

/// The seeds of a run whose length the environment variable may set.
fn seeds(variable: &str, default: u64) -> std::ops::Range<u64> {
    let number =
        |name, default| std::env::var(name).map_or(default, |text| text.parse().expect("a number"));
    let first = number("DEMOLOG_FIRST_SEED", 0);
    first..first + number(variable, default)
}

/// Fails if there is any disagreement, and shows the shortest.
fn conclude(mut disagreements: Vec<String>) {
    let seeds: Vec<String> = disagreements
        .iter()
        .take(40)
        .filter_map(|text| text.lines().next().map(str::to_owned))
        .collect();
    disagreements.sort_by_key(String::len);
    let shortest = disagreements[..disagreements.len().min(3)].join("\n");
    assert!(
        disagreements.is_empty(),
        "{} disagreements: {}\n\n{shortest}",
        disagreements.len(),
        seeds.join(" ")
    );
}

#[test]
fn residual_programs() {
    let (mut disagreements, mut queries, mut answered) = (Vec::new(), 0, 0);
    for seed in seeds("DEMOLOG_PROGRAMS", 300) {
        let case = Case::new(seed, false);
        let program = interpreted(&case.source);
        disagreements.extend(
            case.disagreement("collecting eagerly", |query| within(&program, query, STEPS, true)),
        );
        disagreements.extend(case.residual_disagreement());
        queries += case.queries.len();
        answered += case.queries.iter().filter(|(_, transcript)| !transcript.is_empty()).count();
    }
    println!("{queries} queries, of which {answered} did something");
    conclude(disagreements);
    assert!(answered * 4 > queries, "the programs are too dull to tell anything");
}

#[test]
fn generated_code() {
    let seeds: Vec<u64> = seeds("DEMOLOG_COMPILED", 40).collect();
    let cases = |batch: &[u64]| -> Vec<Case> {
        let tabled = batch[..batch.len() / 4].par_iter().map(|&seed| tabled::case(seed, false));
        let models = batch[..batch.len() / 20].par_iter().map(|&seed| integers::case(seed, 12));
        batch.par_iter().map(|&seed| Case::new(seed, false)).chain(tabled).chain(models).collect()
    };
    let batches = seeds.chunks(200).map(cases);
    conclude(batches.flat_map(|cases| compiled::disagreements(&cases)).collect());
}

#[test]
fn swi_prolog_if_it_is_installed() {
    if swi::is_installed() {
        let seeds: Vec<u64> = seeds("DEMOLOG_PROGRAMS", 300).collect();
        let batches = seeds
            .chunks(500)
            .map(|batch| batch.iter().map(|&seed| Case::new(seed, true)).collect::<Vec<_>>());
        conclude(batches.flat_map(swi::disagreements).collect());
    }
}

#[test]
fn tabled_programs_reach_their_fixed_points() {
    let mut disagreements = Vec::new();
    for seed in seeds("DEMOLOG_PROGRAMS", 120) {
        let case = tabled::case(seed, false);
        let program = interpreted(&case.source);
        for (engine, eager) in [("interpreted", false), ("collecting eagerly", true)] {
            disagreements.extend(
                case.disagreement(engine, |query| Some(transcript(&program, query, eager))),
            );
        }
        disagreements.extend(case.residual_disagreement());
    }
    conclude(disagreements);
}

#[test]
fn tabled_programs_on_swi_prolog_if_it_is_installed() {
    if swi::is_installed() {
        let cases = seeds("DEMOLOG_PROGRAMS", 120).map(|seed| tabled::case(seed, true));
        conclude(swi::disagreements(cases.collect()));
    }
}

#[test]
fn integer_models_give_what_brute_force_gives() {
    let mut disagreements = Vec::new();
    for seed in seeds("DEMOLOG_MODELS", 2) {
        let case = integers::case(seed, 40);
        let program = interpreted(&case.source);
        for (engine, eager) in [("interpreted", false), ("collecting eagerly", true)] {
            disagreements.extend(
                case.disagreement(engine, |query| Some(transcript(&program, query, eager))),
            );
        }
        disagreements.extend(case.residual_disagreement());
    }
    conclude(disagreements);
}
