//! What the analysis finds: a version of each predicate for each way in which it is called.

use super::modes::{Mode, join_all};
use super::ops::{Op, VersionId, callees};
use crate::ir::PredicateId;

/// What was found for a program.
pub struct Analysis {
    /// The versions. Those that no entry reaches have been emptied.
    pub versions: Vec<Version>,
    /// For each entry, the modes of its arguments and the code that serves it.
    pub entries: Vec<(Vec<Mode>, Vec<Op>)>,
}

impl Analysis {
    /// The versions that the entries reach.
    pub fn reached(&self) -> impl Iterator<Item = (VersionId, &Version)> {
        self.versions.iter().enumerate().filter(|(_, version)| version.body.is_some())
    }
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

impl Version {
    pub(super) fn callees(&self) -> Vec<VersionId> {
        callees(self.body.as_deref().unwrap_or_default())
    }

    /// Whether a run that is abandoned leaves something to undo: a binding of an open argument, or
    /// a woken constraint, even on a variable of its own.
    pub fn leaves_traces(&self) -> bool {
        self.modes.iter().any(|mode| mode.is_open()) || self.summary.wakes
    }
}

/// What a call does. Every field only ever rises.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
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
    /// Whether its native code leaves some ways through it to the machine.
    pub gives_up: bool,
    /// How deep its calls nest, up to [`Summary::UNBOUNDED`].
    pub height: u8,
}

impl Summary {
    /// A height that stands for any greater one, and for recursion.
    pub const UNBOUNDED: u8 = 4;

    /// Whether it runs as a plain function that never has to give up.
    pub fn is_total(&self) -> bool {
        !(self.needs_machine || self.searches || self.wakes || self.raises || self.gives_up)
            && self.height < Summary::UNBOUNDED
    }

    pub(super) fn join(&mut self, other: &Summary) {
        self.exit = match (self.exit.take(), &other.exit) {
            (Some(mine), Some(theirs)) => Some(join_all(&mine, theirs)),
            (mine, theirs) => mine.or_else(|| theirs.clone()),
        };
        self.nondeterministic |= other.nondeterministic;
        self.impure |= other.impure;
        self.needs_machine |= other.needs_machine;
        self.searches |= other.searches;
        self.filters |= other.filters;
        self.wakes |= other.wakes;
        self.raises |= other.raises;
        self.gives_up |= other.gives_up;
        self.height = self.height.max(other.height);
    }
}
