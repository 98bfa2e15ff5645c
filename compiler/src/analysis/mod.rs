//! Whole-program analysis of modes, determinism, effects and coroutines.
//!
//! This is top-down abstract interpretation from the entries. Each way of calling a predicate gets
//! a [`Version`], whose [`Summary`] starts out as "never succeeds" and rises to a fixed point.
//! Analysing a clause also translates it to [`Op`]s, which say what needs no test at run time.

mod backtracking;
mod builtins;
mod cases;
mod commit;
mod flow;
mod modes;
mod ops;
mod recursion;
mod report;

use std::collections::VecDeque;

use demolog_runtime::source::{Parameter, Type};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

pub use backtracking::{filters, native_prefix, searches};
pub use cases::Symbol;
pub use modes::Mode;
pub use ops::{Alternative, Choice, Function, Index, Op};

use crate::ir::{self, Goal, PredicateId};

/// A position in [`Analysis::versions`].
pub type VersionId = usize;

/// How many exact versions a predicate may have, tried in turn until the code is small enough.
/// Any further calls share one version.
const EXACT_VERSIONS: [usize; 4] = [6, 2, 1, 0];
/// The size that versions may always add, since rustc compiles that much quickly.
const FREE_SIZE: usize = 6000;

/// What was found for a program.
pub struct Analysis {
    /// The versions. Those that no entry reaches have been emptied.
    pub versions: Vec<Version>,
    /// For each entry, the modes of its arguments and the code that serves it.
    pub entries: Vec<(Vec<Mode>, Vec<Op>)>,
}

/// A predicate, as it is called with certain modes.
pub struct Version {
    /// Which predicate.
    pub predicate: PredicateId,
    /// Its arguments on entry.
    pub modes: Vec<Mode>,
    /// What a call does.
    pub summary: Summary,
    /// Its code, or `None` if no entry reaches it.
    pub body: Option<Vec<Op>>,
    /// Versions that can call each other have the same component.
    pub component: usize,
    /// Whether it can call itself.
    pub recursive: bool,
}

/// What a call does. Every field only ever rises.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Summary {
    /// Its arguments on success, or `None` if it never succeeds.
    pub exit: Option<Vec<Mode>>,
    /// Whether it may leave a choice point.
    pub nondeterministic: bool,
    /// Whether it may have a side effect, or call something that is not known.
    pub impure: bool,
    /// Whether it has effects or cuts that keep it off the native stack.
    pub needs_machine: bool,
    /// Whether it may have several solutions, as far as the native stack is concerned.
    pub searches: bool,
    /// Whether it tests the solutions of a search.
    pub filters: bool,
    /// Whether it may bind a constrained variable.
    pub wakes: bool,
    /// Whether it may raise an error.
    pub raises: bool,
    /// How deep its calls nest, up to [`Summary::UNBOUNDED`].
    pub height: u8,
}

impl Summary {
    /// A height that stands for any greater one, and for recursion.
    pub const UNBOUNDED: u8 = 4;

    /// Whether it runs as a plain function that never has to give up.
    pub fn is_total(&self) -> bool {
        !(self.needs_machine || self.searches || self.wakes || self.raises)
            && self.height < Summary::UNBOUNDED
    }

    fn join(&mut self, other: &Summary) {
        self.exit = match (self.exit.take(), &other.exit) {
            (Some(mine), Some(theirs)) => Some(modes::join_all(&mine, theirs)),
            (mine, theirs) => mine.or_else(|| theirs.clone()),
        };
        self.nondeterministic |= other.nondeterministic;
        self.impure |= other.impure;
        self.needs_machine |= other.needs_machine;
        self.searches |= other.searches;
        self.filters |= other.filters;
        self.wakes |= other.wakes;
        self.raises |= other.raises;
        self.height = self.height.max(other.height);
    }
}

/// Who reads a version's summary.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Reader {
    Entry(usize),
    Version(VersionId),
}

struct Solver<'p> {
    program: &'p ir::Program,
    /// Whether a constrained variable can ever reach compiled code.
    coroutines: bool,
    exact_versions: usize,
    analysis: Analysis,
    /// The versions of each predicate. One past the exact ones is shared.
    by_predicate: Vec<Vec<VersionId>>,
    readers: Vec<IndexSet<Reader, FxBuildHasher>>,
    queue: VecDeque<Reader>,
    queued: rustc_hash::FxHashSet<Reader>,
}

/// Analyses the program from its entries.
pub fn analyse(program: &ir::Program) -> Analysis {
    let sizes: Vec<usize> =
        program.predicates.iter().map(|predicate| predicate.body.size()).collect();
    let budget = FREE_SIZE + sizes.iter().sum::<usize>() * 3 / 2;
    let fits = |analysis: &Analysis| {
        analysis.reached().map(|(_, version)| sizes[version.predicate]).sum::<usize>() <= budget
    };
    let attempts = EXACT_VERSIONS
        .into_iter()
        .map(|exact_versions| Solver::new(program, exact_versions).solve());
    attempts.into_iter().find(fits).expect("one version of each predicate is within the budget")
}

impl Version {
    /// Whether a run that is abandoned leaves something to undo: a binding of an open argument, or
    /// a woken constraint, even on a variable of its own.
    pub fn leaves_traces(&self) -> bool {
        self.modes.contains(&Mode::Any) || self.summary.wakes
    }
}

impl Analysis {
    /// The versions that the entries reach.
    pub fn reached(&self) -> impl Iterator<Item = (VersionId, &Version)> {
        self.versions.iter().enumerate().filter(|(_, version)| version.body.is_some())
    }
}

fn entry_modes(parameters: &[Parameter]) -> Vec<Mode> {
    // A goal that is frozen on an open argument could see a result.
    let closed = !parameters
        .iter()
        .any(|parameter| matches!(parameter, Parameter::Pattern(term) if !term.is_ground()));
    let mode = |parameter: &Parameter| match parameter {
        Parameter::Input(Type::Int) => Mode::Int,
        Parameter::Input(_) => Mode::Ground,
        Parameter::Pattern(term) if term.is_ground() => Mode::Ground,
        Parameter::Result(_) if closed => Mode::Free,
        _ => Mode::Any,
    };
    parameters.iter().map(mode).collect()
}

impl<'p> Solver<'p> {
    fn new(program: &'p ir::Program, exact_versions: usize) -> Solver<'p> {
        let entries: Vec<_> = program
            .entries
            .iter()
            .map(|(entry, _)| (entry_modes(&entry.parameters), Vec::new()))
            .collect();
        let brings_constraints = |goal: &Goal| match goal {
            Goal::Builtin(builtin, _) => builtin.facts.constrains,
            Goal::CallNamed { table, .. } => !table,
            Goal::CallClosure(_) => true,
            _ => false,
        };
        let coroutines = entries.iter().any(|(modes, _)| modes.contains(&Mode::Any))
            || program.predicates.iter().any(|predicate| predicate.body.any(&brings_constraints));
        Solver {
            program,
            coroutines,
            exact_versions,
            by_predicate: vec![Vec::new(); program.predicates.len()],
            readers: Vec::new(),
            queue: (0..entries.len()).map(Reader::Entry).collect(),
            queued: (0..entries.len()).map(Reader::Entry).collect(),
            analysis: Analysis { versions: Vec::new(), entries },
        }
    }

    fn solve(mut self) -> Analysis {
        while let Some(reader) = self.queue.pop_front() {
            self.queued.remove(&reader);
            match reader {
                Reader::Entry(entry) => {
                    let (goal, modes) =
                        (&self.program.entries[entry].1, self.analysis.entries[entry].0.clone());
                    self.analysis.entries[entry].1 =
                        flow::analyse_body(&mut self, reader, goal, &modes).0;
                }
                Reader::Version(id) => self.update(id),
            }
        }
        recursion::prune_and_order(&mut self.analysis);
        self.analysis
    }

    fn update(&mut self, id: VersionId) {
        let version = &self.analysis.versions[id];
        let (goal, modes) = (
            Goal::Choice(self.program.predicates[version.predicate].body.clone()),
            version.modes.clone(),
        );
        let (body, found) = flow::analyse_body(self, Reader::Version(id), &goal, &modes);
        let version = &mut self.analysis.versions[id];
        let before = version.summary.clone();
        version.summary.join(&found);
        version.body = Some(body);
        if version.summary != before {
            self.notify(id);
        }
    }

    fn notify(&mut self, id: VersionId) {
        for position in 0..self.readers[id].len() {
            self.enqueue(self.readers[id][position]);
        }
    }

    fn enqueue(&mut self, reader: Reader) {
        if self.queued.insert(reader) {
            // A new version goes first, so that its callers see a real summary sooner.
            match reader {
                Reader::Version(id) if self.analysis.versions[id].body.is_none() => {
                    self.queue.push_front(reader)
                }
                _ => self.queue.push_back(reader),
            }
        }
    }

    /// The version that serves a call with these modes. Its own may be more general.
    fn version(&mut self, predicate: PredicateId, modes: Vec<Mode>, reader: Reader) -> VersionId {
        let existing = &self.by_predicate[predicate];
        let exact = existing.iter().copied().find(|&id| self.analysis.versions[id].modes == modes);
        let id = match (exact, existing.get(self.exact_versions).copied()) {
            (Some(id), _) => id,
            (None, Some(shared)) => {
                let widened = modes::join_all(&self.analysis.versions[shared].modes, &modes);
                if widened != self.analysis.versions[shared].modes {
                    self.analysis.versions[shared].modes = widened;
                    self.enqueue(Reader::Version(shared));
                    self.notify(shared);
                }
                shared
            }
            (None, None) => {
                let id = self.analysis.versions.len();
                let summary = Summary::default();
                self.analysis.versions.push(Version {
                    predicate,
                    modes,
                    summary,
                    body: None,
                    component: 0,
                    recursive: false,
                });
                self.by_predicate[predicate].push(id);
                self.readers.push(IndexSet::default());
                self.enqueue(Reader::Version(id));
                id
            }
        };
        self.readers[id].insert(reader);
        id
    }
}
