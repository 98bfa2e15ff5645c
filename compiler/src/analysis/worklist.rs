//! The versions so far, and the code that must be analysed again because a summary has risen.

use std::collections::VecDeque;

use demolog_runtime::source::{Parameter, Type};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::modes::{Mode, join_all};
use super::ops::{Op, VersionId};
use super::versions::{Analysis, Summary, Version};
use crate::ir::{self, Callee, Goal, PredicateId};

/// Who reads a version's summary.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Reader {
    Entry(usize),
    Version(VersionId),
}

pub(super) struct Worklist<'p> {
    pub(super) program: &'p ir::Program,
    /// Whether a constrained variable can ever reach compiled code.
    pub(super) coroutines: bool,
    exact_versions: usize,
    pub(super) analysis: Analysis,
    /// The versions of each predicate. One past the exact ones is shared.
    by_predicate: Vec<Vec<VersionId>>,
    /// The version for each way of calling that has been met.
    served: FxHashMap<(PredicateId, Vec<Mode>), VersionId>,
    readers: Vec<IndexSet<Reader, FxBuildHasher>>,
    queue: VecDeque<Reader>,
    queued: FxHashSet<Reader>,
}

impl<'p> Worklist<'p> {
    pub(super) fn new(program: &'p ir::Program, exact_versions: usize) -> Worklist<'p> {
        let entries: Vec<_> = program
            .entries
            .iter()
            .map(|(entry, _)| (entry_modes(&entry.parameters), Vec::new()))
            .collect();
        let brings_constraints = |goal: &Goal| match goal {
            Goal::Builtin(builtin, _) => builtin.facts.constrains,
            Goal::CallNamed { callee, .. } => *callee != Callee::StaticFacts,
            Goal::CallClosure(_) => true,
            _ => false,
        };
        let coroutines = entries.iter().any(|(modes, _)| modes.contains(&Mode::Any))
            || program.predicates.iter().any(|predicate| predicate.body.any(&brings_constraints));
        Worklist {
            program,
            coroutines,
            exact_versions,
            by_predicate: vec![Vec::new(); program.predicates.len()],
            served: FxHashMap::default(),
            readers: Vec::new(),
            queue: (0..entries.len()).map(Reader::Entry).collect(),
            queued: (0..entries.len()).map(Reader::Entry).collect(),
            analysis: Analysis { versions: Vec::new(), entries },
        }
    }

    pub(super) fn pop(&mut self) -> Option<Reader> {
        let reader = self.queue.pop_front()?;
        self.queued.remove(&reader);
        Some(reader)
    }

    /// A reader's body, and the modes of its arguments.
    pub(super) fn code_of(&self, reader: Reader) -> (Goal, Vec<Mode>) {
        match reader {
            Reader::Entry(entry) => {
                (self.program.entries[entry].1.clone(), self.analysis.entries[entry].0.clone())
            }
            Reader::Version(id) => {
                let version = &self.analysis.versions[id];
                let body = self.program.predicates[version.predicate].body.clone();
                (Goal::Choice(body), version.modes.clone())
            }
        }
    }

    /// Keeps what was found for a reader. If its summary rises, its own readers are queued.
    pub(super) fn record(&mut self, reader: Reader, ops: Vec<Op>, found: &Summary) {
        match reader {
            Reader::Entry(entry) => self.analysis.entries[entry].1 = ops,
            Reader::Version(id) => {
                let version = &mut self.analysis.versions[id];
                let before = version.summary.clone();
                version.summary.join(found);
                version.body = Some(ops);
                if version.summary != before {
                    self.notify(id);
                }
            }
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
    pub(super) fn version(
        &mut self,
        predicate: PredicateId,
        modes: Vec<Mode>,
        reader: Reader,
    ) -> VersionId {
        let existing = &self.by_predicate[predicate];
        let known = self.served.get(&(predicate, modes.clone())).copied();
        let fitting = || {
            let close = existing.iter().copied().find(|&id| self.is_close(id, &modes, reader));
            close.or(existing.get(self.exact_versions).copied())
        };
        let id = match (known, known.is_none().then(fitting).flatten()) {
            (Some(id), _) => id,
            (None, Some(shared)) => {
                let widened = join_all(&self.analysis.versions[shared].modes, &modes);
                if widened != self.analysis.versions[shared].modes {
                    self.served.entry((predicate, widened.clone())).or_insert(shared);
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
                    modes: modes.clone(),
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
        self.served.insert((predicate, modes), id);
        self.readers[id].insert(reader);
        id
    }

    /// Whether a version loses too little by serving these modes too, for another to be worth its code.
    fn is_close(&self, id: VersionId, modes: &[Mode], reader: Reader) -> bool {
        let own = &self.analysis.versions[id].modes;
        let mut pairs = own.iter().zip(modes);
        if reader == Reader::Version(id) {
            // It would only ever be the first round of the other.
            return pairs
                .all(|(&own, &new)| own == new || own != Mode::Free && own.join(new) == new);
        }
        [&own[..], modes].iter().all(|modes| modes.contains(&Mode::Likely))
            && pairs
                .all(|(own, new)| own == new || own.is_likely_ground() && new.is_likely_ground())
    }
}

fn entry_modes(parameters: &[Parameter]) -> Vec<Mode> {
    // A goal that is frozen on an open argument could see a result.
    let closed = !parameters
        .iter()
        .any(|parameter| matches!(parameter, Parameter::Pattern(term) if !term.is_ground()));
    let mode = |parameter: &Parameter| match parameter {
        Parameter::Input(declared) if *declared.shape() == Type::Int => Mode::Int,
        Parameter::Input(_) => Mode::Ground,
        Parameter::Pattern(term) if term.is_ground() => Mode::Ground,
        Parameter::Result(_) if closed => Mode::Free,
        _ => Mode::Any,
    };
    parameters.iter().map(mode).collect()
}
