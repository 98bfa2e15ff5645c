//! What is known about a clause's variables at one point.

use demolog_runtime::term::Term;
use rustc_hash::FxHashMap;

use crate::ir::Var;

/// What is known about a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mode {
    /// An unbound variable, with no constraint, that nothing else in reach refers to.
    Free,
    /// An integer.
    Int,
    /// A term with no unbound variable.
    Ground,
    /// Anything, though nothing suggests that it has an unbound variable. Only speed rests on that.
    Likely,
    /// Anything.
    Any,
}

impl Mode {
    /// Whether it is `Int` or `Ground`.
    pub fn is_ground(self) -> bool {
        matches!(self, Mode::Int | Mode::Ground)
    }

    /// Whether it may hold variables that others can reach: whether it is `Likely` or `Any`.
    pub fn is_open(self) -> bool {
        matches!(self, Mode::Likely | Mode::Any)
    }

    /// What is known for certain.
    pub(super) fn certain(self) -> Mode {
        if self == Mode::Likely { Mode::Any } else { self }
    }

    pub(super) fn is_likely_ground(self) -> bool {
        self.is_ground() || self == Mode::Likely
    }

    pub(super) fn join(self, other: Mode) -> Mode {
        match (self, other) {
            _ if self == other => self,
            _ if self.is_ground() && other.is_ground() => Mode::Ground,
            _ if self.is_likely_ground() && other.is_likely_ground() => Mode::Likely,
            _ => Mode::Any,
        }
    }
}

pub(super) fn join_all(a: &[Mode], b: &[Mode]) -> Vec<Mode> {
    a.iter().zip(b).map(|(a, b)| a.join(*b)).collect()
}

/// The modes of the variables, and which of them lie inside which.
#[derive(Clone, Default)]
pub(super) struct Modes {
    /// A variable that is not here is free.
    known: FxHashMap<Var, Mode>,
    /// The variables of the term that a variable was unified with. One side is ground exactly when
    /// the other is, and using the whole gives access to the parts.
    equations: Vec<(Var, Vec<Var>)>,
    /// The last parameter, if it may be the end of a difference list. The caller will fill it in.
    tail: Option<Var>,
}

impl Modes {
    /// The modes on entry to a version.
    pub(super) fn of_parameters(modes: &[Mode]) -> Modes {
        let known = (0..).zip(modes.iter().copied()).filter(|&(_, mode)| mode != Mode::Free);
        let tail = matches!(modes, [.., Mode::Free | Mode::Any, Mode::Free])
            .then(|| modes.len() as Var - 1);
        Modes { known: known.collect(), equations: Vec::new(), tail }
    }

    pub(super) fn of(&self, variable: Var) -> Mode {
        self.known.get(&variable).copied().unwrap_or(Mode::Free)
    }

    pub(super) fn of_term(&self, term: &Term) -> Mode {
        match term {
            Term::Var(variable) => self.of(*variable),
            Term::Int(_) => Mode::Int,
            _ => {
                term.occurrences().fold(Mode::Ground, |mode, variable| mode.join(self.of(variable)))
            }
        }
    }

    pub(super) fn set(&mut self, variable: Var, mode: Mode) {
        self.known.insert(variable, mode);
    }

    /// Notes that `term` is now likely to be ground, known to be, or an integer.
    pub(super) fn learn(&mut self, term: &Term, mode: Mode) {
        match term {
            _ if mode == Mode::Likely => {
                let inside = self.inside(term.occurrences());
                term.occurrences().chain(inside).for_each(|variable| self.make_likely(variable));
            }
            _ if !mode.is_ground() => return,
            Term::Var(variable) if mode == Mode::Int => self.set(*variable, mode),
            _ => term.occurrences().for_each(|variable| self.make_ground(variable)),
        }
        self.propagate();
    }

    fn make_ground(&mut self, variable: Var) {
        if !self.of(variable).is_ground() {
            self.set(variable, Mode::Ground);
        }
    }

    fn make_likely(&mut self, variable: Var) {
        if self.of(variable) == Mode::Any {
            self.set(variable, Mode::Likely);
        }
    }

    /// Notes that `whole` has been unified with `term`.
    pub(super) fn equate(&mut self, whole: Var, term: &Term) {
        if self.of(whole) == Mode::Free {
            self.set(whole, Mode::Any);
        }
        match (self.of(whole), self.of_term(term)) {
            (_, Mode::Int) => self.set(whole, Mode::Int),
            (Mode::Int, _) => self.learn(term, Mode::Int),
            (Mode::Likely, _) => self.learn(term, Mode::Likely),
            // The list is empty.
            _ if self.tail == Some(whole) && *term == Term::Var(whole - 1) => {
                self.make_likely(whole - 1);
                return self.equations.push((whole, vec![whole - 1]));
            }
            _ => {}
        }
        self.equations.push((whole, term.variables()));
        self.propagate();
    }

    fn propagate(&mut self) {
        let is_settled = |modes: &Modes, (whole, parts): &(Var, Vec<Var>)| {
            modes.of(*whole).is_ground() || parts.iter().all(|&part| modes.of(part).is_ground())
        };
        while let Some(position) =
            self.equations.iter().rposition(|equation| is_settled(self, equation))
        {
            let (whole, parts) = self.equations.remove(position);
            parts.into_iter().chain([whole]).for_each(|variable| self.make_ground(variable));
        }

        let is_filled = |modes: &Modes, (whole, parts): &(Var, Vec<Var>)| {
            let is_empty_list = modes.tail == Some(*whole) && parts[..] == [whole - 1];
            modes.of(*whole) == Mode::Any
                && !is_empty_list
                && parts
                    .iter()
                    .all(|&part| modes.of(part).is_likely_ground() || modes.tail == Some(part))
        };
        while let Some(&(whole, _)) =
            self.equations.iter().rfind(|equation| is_filled(self, equation))
        {
            self.set(whole, Mode::Likely);
        }
    }

    /// The variables inside the values of `roots`, at any depth.
    pub(super) fn inside(&self, roots: impl IntoIterator<Item = Var>) -> Vec<Var> {
        let (mut found, mut later) = (Vec::new(), Vec::from_iter(roots));
        while let Some(variable) = later.pop() {
            for (_, parts) in self.equations.iter().filter(|(whole, _)| *whole == variable) {
                let new: Vec<Var> =
                    parts.iter().copied().filter(|part| !found.contains(part)).collect();
                found.extend(&new);
                later.extend(new);
            }
        }
        found
    }

    /// Notes that anything may now bind, or hold on to, these variables.
    pub(super) fn release(&mut self, variables: impl IntoIterator<Item = Var>) {
        for variable in variables {
            self.known.entry(variable).or_insert(Mode::Any);
        }
    }

    /// Releases the variables inside those of `term`, since its user can reach them.
    pub(super) fn release_inside(&mut self, term: &Term) {
        self.release(self.inside(term.occurrences()));
    }

    /// What holds after either of two branches that began at `start`.
    pub(super) fn join(branches: Vec<Modes>, start: &Modes) -> Option<Modes> {
        let closed = branches.into_iter().map(|mut branch| {
            // An equation made in one branch is forgotten, so its parts cannot stay free.
            let own =
                branch.equations.iter().filter(|equation| !start.equations.contains(equation));
            let parts: Vec<Var> = own.flat_map(|(_, parts)| parts.iter().copied()).collect();
            branch.release(parts);
            branch
        });
        let known = closed.map(|branch| branch.known).reduce(|a, b| {
            let mode = |modes: &FxHashMap<Var, Mode>, variable| {
                modes.get(&variable).copied().unwrap_or(Mode::Free)
            };
            a.keys()
                .chain(b.keys())
                .map(|&variable| (variable, mode(&a, variable).join(mode(&b, variable))))
                .collect()
        })?;
        let mut joined = Modes { known, equations: start.equations.clone(), tail: start.tail };
        joined.propagate();
        Some(joined)
    }
}
