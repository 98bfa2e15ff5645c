//! The suites, compiled under entries that are as narrow as their queries allow.
//!
//! With no entry the analysis learns nothing, and so cannot be wrong. A case's neighbours weaken it
//! too, so a case is compiled alone as well as with the rest of its suite.

use std::collections::HashSet;

use demolog_compiler::pipeline::Options;
use demolog_runtime::source::{Clause, Source, Text};
use demolog_runtime::syntax::Reader;
use demolog_runtime::term::{Indicator, Term};

use crate::batch::{self, Job};
use crate::{Case, Suite, checked};

/// A case, with the text that declares an entry for it.
#[derive(Clone)]
struct Probe {
    declaration: String,
    query: String,
    expected: Vec<String>,
}

/// A source whose only entries are those of its probes.
struct Narrowed {
    title: String,
    source: Source,
    probes: Vec<Probe>,
    /// Whether to compile it without the specializer too.
    unspecialized: bool,
}

pub fn check(suites: &[Suite]) {
    let programs: Vec<Narrowed> = suites.iter().flat_map(programs).collect();
    let mut runs: Vec<(&Narrowed, bool)> = programs.iter().map(|each| (each, true)).collect();
    runs.extend(programs.iter().filter(|each| each.unspecialized).map(|each| (each, false)));
    let jobs: Vec<Job<'_>> = runs.iter().map(|&(each, specialize)| each.job(specialize)).collect();

    let mut differences = Vec::new();
    for ((program, specialize), transcripts) in runs.iter().zip(batch::run("semantics", &jobs)) {
        let answers = transcripts.iter().flat_map(|found| program.probes.iter().zip(found));
        for (Probe { declaration, query, expected }, found) in answers {
            let found: Vec<&str> = found.lines().collect();
            if found != *expected {
                differences.push(format!(
                    "{}, specialize = {specialize}:\n{declaration}?- {query}\n  \
                     expected {expected:?}\n  found    {found:?}",
                    program.title
                ));
            }
        }
    }
    differences.dedup();
    assert!(differences.is_empty(), "{}", differences.join("\n"));
}

/// The whole suite, and then each of its cases alone.
fn programs(suite: &Suite) -> Vec<Narrowed> {
    let cases = suite.cases.iter().enumerate();
    let probes: Vec<Probe> =
        cases.map(|(number, case)| probe(case, number, &suite.source)).collect();
    let mut programs = vec![Narrowed::new(suite, "whole", probes.clone())];

    // A library would stay whole in each slice, and be compiled again for every case.
    if suite.source.texts.iter().any(Text::is_library) {
        return programs;
    }

    let named = suite.source.predicates.get(&Indicator::new("case", 1));
    match named {
        Some(named) => programs.extend(named.clauses.iter().map(|case| named_case(suite, case))),
        None => programs.extend(probes.into_iter().map(|probe| alone(suite, probe))),
    }
    programs
}

fn alone(suite: &Suite, probe: Probe) -> Narrowed {
    Narrowed::new(suite, "alone", vec![probe]).sliced()
}

/// One clause of `case/1`, in a suite whose `main/0` checks that each succeeds.
fn named_case(suite: &Suite, case: &Clause) -> Narrowed {
    let probe = Probe {
        declaration: format!(":- entry({}).\n", case.head),
        query: format!(r"\+ \+ {}", case.head),
        expected: vec!["true".to_owned()],
    };
    let mut program = Narrowed::new(suite, "alone", vec![probe]);
    program.source.predicates[&Indicator::new("case", 1)].clauses = vec![case.clone()];
    program.sliced()
}

/// A call of one of the suite's predicates is its own entry. Any other query becomes a clause.
fn probe(case: &Case, number: usize, source: &Source) -> Probe {
    let text = format!("{} .", case.query);
    let read = Reader::new(&text).next_term(&source.syntax).unwrap().unwrap();
    let expected = case.expected.clone();
    if let Some(entry) = direct_entry(&read.term, source) {
        let declaration = format!(":- entry({entry}).\n");
        return Probe { declaration, query: case.query.clone(), expected };
    }

    let name = format!("query_{number}");
    let variables: Vec<&str> =
        read.names.iter().map(|name| name.as_str()).filter(|name| *name != "_").collect();
    let (entry, head) = (goal(&name, &vec!["-term"; variables.len()]), goal(&name, &variables));
    Probe { declaration: format!(":- entry({entry}).\n{head} :- {text}\n"), query: head, expected }
}

fn direct_entry(query: &Term, source: &Source) -> Option<String> {
    let predicate = query.indicator().filter(|name| source.predicates.contains_key(name))?;
    let mode = |argument: &Term| match argument {
        Term::Var(_) => Some("-term"),
        Term::Int(_) => Some("+int"),
        Term::Atom(_) => Some("+atom"),
        // A quote is ground as it is read, but may stand for something that is not.
        _ => (argument.is_ground() && !predicate.name.starts_with("demo")).then_some("+term"),
    };
    let modes: Vec<&str> = query.args().iter().map(mode).collect::<Option<_>>()?;
    let is_linear = query.occurrences().count() == query.variables().len();
    is_linear.then(|| goal(&predicate.name, &modes))
}

fn goal(name: &str, arguments: &[&str]) -> String {
    if arguments.is_empty() { name.to_owned() } else { format!("{name}({})", arguments.join(", ")) }
}

impl Narrowed {
    fn new(suite: &Suite, extent: &str, probes: Vec<Probe>) -> Narrowed {
        let declarations: String = probes.iter().map(|probe| probe.declaration.as_str()).collect();
        let mut loader = demolog_runtime::builtins::loader();
        loader.file(&suite.path);
        loader.text(Text::new("entries", declarations));
        let title = format!("{} ({extent})", suite.path.display());
        Narrowed { title, source: checked(loader), probes, unspecialized: true }
    }

    /// Drops the predicates that nothing in reach names, since a dynamic one, or one that calls
    /// what is undefined, would give all the others a general entry.
    fn sliced(mut self) -> Narrowed {
        let entries = self.source.entries.iter().map(|entry| entry.name.as_str());
        let reached = names_in_reach(&self.source, entries);
        let internal = self.source.predicates.keys().map(|predicate| predicate.name.as_str());
        let startup = self.source.startup.iter().flat_map(names);
        let implied = names_in_reach(
            &self.source,
            internal.filter(|name| name.starts_with('$')).chain(startup),
        );

        self.source.predicates.retain(|predicate, _| {
            reached.contains(predicate.name.as_str()) || implied.contains(predicate.name.as_str())
        });
        // The whole of DEMO compiles slowly, and is the same each time.
        self.unspecialized = !reached.iter().any(|name| name.starts_with("demo"));
        self
    }

    fn job(&self, specialize: bool) -> Job<'_> {
        let queries = self.probes.iter().map(|probe| probe.query.as_str()).collect();
        Job { source: &self.source, options: Options { specialize }, queries }
    }
}

fn names(term: &Term) -> impl Iterator<Item = &str> {
    term.subterms().filter_map(Term::functor).map(|(name, _)| name)
}

fn names_in_reach<'s>(source: &'s Source, roots: impl Iterator<Item = &'s str>) -> HashSet<String> {
    let (mut reached, mut later) = (HashSet::new(), Vec::from_iter(roots));
    while let Some(name) = later.pop() {
        if reached.insert(name.to_owned()) {
            let named = source.predicates.iter().filter(|(own, _)| own.name.as_str() == name);
            for clause in named.flat_map(|(_, predicate)| &predicate.clauses) {
                later.extend(names(&clause.head).chain(names(&clause.body)));
            }
            // The runtime calls these, and no clause names them.
            if name == "put_attr" {
                let all = source.predicates.keys().map(|own| own.name.as_str());
                let hooks = ["attr_unify_hook", "attribute_goals"];
                later.extend(all.filter(|own| hooks.iter().any(|hook| own.ends_with(hook))));
            }
        }
    }
    reached
}
