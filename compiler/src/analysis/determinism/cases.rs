//! What an alternative's first steps say about the arguments, and when two cannot both apply.

use std::cmp::Ordering;

use demolog_runtime::builtins::{Builtin, Criterion, Types};
use demolog_runtime::term::Term;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::analysis::modes::{Mode, Modes};
use crate::analysis::ops::{Choice, Op, Path, Symbol};
use crate::ir::Var;

/// Patterns are looked at this deep.
const DEEPEST: usize = 3;
/// What unifying two ground terms tests.
const IDENTICAL: Criterion = Criterion::Terms(&[Ordering::Equal]);

/// Numbers paths, so that a test on them is a term.
pub(super) type Paths = IndexSet<Path, FxBuildHasher>;

/// What must hold for one way into an alternative to get anywhere.
#[derive(Clone, Default)]
pub(super) struct Case {
    /// Unifications that fail before anything else can happen.
    pub(super) symbols: Vec<(usize, Symbol)>,
    /// Tests, over numbered paths. Each is `true` if it fails before anything else can happen.
    tests: Vec<(Criterion, Vec<Term>, bool)>,
}

#[derive(Clone)]
struct Reading<'m> {
    modes: &'m Modes,
    case: Case,
    /// The path at which each variable's value lies. Any other with a value is its own root.
    places: FxHashMap<Var, Option<usize>>,
    /// Whether a variable of the arguments may have been bound.
    bound: bool,
    /// Whether an error may have been raised.
    risky: bool,
}

/// The ways into an alternative. There are several if it starts with a choice.
pub(super) fn cases<'o>(
    ops: impl IntoIterator<Item = &'o Op>,
    modes: &Modes,
    paths: &mut Paths,
) -> Vec<Case> {
    let reading = Reading {
        modes,
        case: Case::default(),
        places: FxHashMap::default(),
        bound: false,
        risky: false,
    };
    reading.read(&mut ops.into_iter(), paths)
}

impl Reading<'_> {
    fn read(mut self, ops: &mut dyn Iterator<Item = &Op>, paths: &mut Paths) -> Vec<Case> {
        for op in ops {
            match op {
                Op::Assign(variable, value) => {
                    let place =
                        if let Term::Var(other) = value { self.place(*other, paths) } else { None };
                    self.places.insert(*variable, place);
                }
                Op::Match { subject, pattern, ground, modes, .. } => {
                    let place = self.place(*subject, paths);
                    self.pattern(place, pattern, modes, paths);
                    self.bound |= !ground || modes.iter().any(|&(_, mode)| mode.is_open());
                }
                Op::Unify { sides, ground: true, .. } => {
                    self.test(IDENTICAL, &sides.map(Term::Var), paths)
                }
                Op::Unify { .. } => self.bound = true,
                Op::Builtin(builtin, arguments) if op.is_simple() => {
                    self.builtin(builtin, arguments, paths)
                }
                Op::Fail if !self.risky => return Vec::new(),
                Op::Choice(choice) => return self.read_choice(choice, paths),
                _ => break,
            }
        }
        vec![self.case]
    }

    fn read_choice(&self, choice: &Choice, paths: &mut Paths) -> Vec<Case> {
        let mut ways = Vec::new();
        for alternative in &choice.alternatives {
            let body = if alternative.cuts { &[][..] } else { &alternative.body };
            ways.extend(self.clone().read(&mut alternative.guard.iter().chain(body), paths));
        }
        ways
    }

    fn place(&self, variable: Var, paths: &mut Paths) -> Option<usize> {
        match self.places.get(&variable) {
            Some(place) => *place,
            None => (self.modes.of(variable) != Mode::Free)
                .then(|| paths.insert_full(Path { root: variable, steps: Vec::new() }).0),
        }
    }

    fn pattern(
        &mut self,
        place: Option<usize>,
        pattern: &Term,
        modes: &[(Var, Mode)],
        paths: &mut Paths,
    ) {
        let Some(place) = place else { return };
        if let Term::Var(variable) = pattern {
            if modes.contains(&(*variable, Mode::Free)) && !self.places.contains_key(variable) {
                self.places.insert(*variable, Some(place));
            } else if self.modes.of(paths[place].root).is_ground()
                && let Some(other) = self
                    .place(*variable, paths)
                    .filter(|&other| self.modes.of(paths[other].root).is_ground())
            {
                self.case.tests.push((
                    IDENTICAL,
                    vec![Term::Var(place as Var), Term::Var(other as Var)],
                    !self.risky,
                ));
            }
            return;
        }
        let Some(symbol) = Symbol::of(pattern) else { return };
        if let Symbol::Structure(structure) = &symbol
            && paths[place].steps.len() < DEEPEST
        {
            for (position, argument) in pattern.args().iter().enumerate() {
                let mut path = paths[place].clone();
                path.steps.push((structure.clone(), position));
                self.pattern(Some(paths.insert_full(path).0), argument, modes, paths);
            }
        }
        if !self.risky {
            self.case.symbols.push((place, symbol));
        }
    }

    fn builtin(&mut self, builtin: &Builtin, arguments: &[Term], paths: &mut Paths) {
        if let Some(criterion) = builtin.facts.criterion {
            self.test(criterion, arguments, paths);
        }
        let is_integer = |term: &Term| {
            matches!(term, Term::Int(_))
                || matches!(term, Term::Var(v) if self.modes.of(*v) == Mode::Int)
        };
        self.risky |= builtin.facts.raises
            && !(builtin.facts.compares_values() && arguments.iter().all(is_integer));
    }

    fn test(&mut self, criterion: Criterion, arguments: &[Term], paths: &mut Paths) {
        // After a binding, only ground parts of the arguments are as another alternative sees them.
        let mut known = true;
        let mut rename = |variable| {
            let place = self.place(variable, paths);
            known &= place
                .is_some_and(|place| !self.bound || self.modes.of(paths[place].root).is_ground());
            Term::Var(place.unwrap_or_default() as Var)
        };
        let operands = arguments.iter().map(|argument| argument.substitute(&mut rename)).collect();
        if known {
            self.case.tests.push((criterion, operands, !self.risky));
        }
    }
}

/// The orders that a comparison accepts, and whether it compares by value.
fn accepted(test: Criterion) -> Option<(&'static [Ordering], bool)> {
    match test {
        Criterion::Values(orders) => Some((orders, true)),
        Criterion::Terms(orders) => Some((orders, false)),
        Criterion::Type(_) | Criterion::Ground => None,
    }
}

fn tests_conflict((a, left): (Criterion, &[Term]), (b, right): (Criterion, &[Term])) -> bool {
    if let (Criterion::Type(a), Criterion::Type(b)) = (a, b) {
        return left == right && !a.overlaps(b);
    }
    let (Some((a, by_value)), Some((b, also_by_value))) = (accepted(a), accepted(b)) else {
        return false;
    };
    let disjoint =
        |turn: fn(Ordering) -> Ordering| !a.iter().any(|&order| b.contains(&turn(order)));
    by_value == also_by_value
        && match (left, right) {
            _ if left == right => disjoint(|order| order),
            ([x, y], [v, w]) if (x, y) == (w, v) => disjoint(Ordering::reverse),
            // Between two integer bounds there may be a float, so try the middle and both sides.
            ([x, Term::Int(p)], [v, Term::Int(q)]) if by_value && x == v => {
                let (p, q) = (2 * i128::from(*p), 2 * i128::from(*q));
                ![p - 1, p, p + 1, q - 1, q, q + 1]
                    .iter()
                    .any(|value| a.contains(&value.cmp(&p)) && b.contains(&value.cmp(&q)))
            }
            _ => false,
        }
}

/// Whether a test fails of a term that has `symbol` at `place`.
fn test_rejects(test: Criterion, operands: &[Term], place: usize, symbol: &Symbol) -> bool {
    let subject = Term::Var(place as Var);
    match (operands, symbol) {
        ([tested], _) if *tested == subject => {
            let found = match symbol {
                Symbol::Atom(_) => Types::ATOM,
                Symbol::Int(_) => Types::INTEGER,
                Symbol::Structure(_) => Types::COMPOUND,
            };
            matches!(test, Criterion::Type(accepted) if !accepted.overlaps(found))
        }
        ([tested, Term::Int(bound)], Symbol::Int(value)) if *tested == subject => {
            accepted(test).is_some_and(|(orders, _)| !orders.contains(&value.cmp(bound)))
        }
        ([Term::Int(bound), tested], Symbol::Int(value)) if *tested == subject => {
            accepted(test).is_some_and(|(orders, _)| !orders.contains(&bound.cmp(value)))
        }
        ([tested, Term::Atom(other)], Symbol::Atom(atom)) if *tested == subject => match test {
            Criterion::Terms(orders) if atom == other => !orders.contains(&Ordering::Equal),
            _ => test == IDENTICAL,
        },
        _ => false,
    }
}

impl Case {
    /// Whether, once this case has held, `later` is sure to fail with no effect.
    pub(super) fn excludes(&self, later: &Case, modes: &Modes, paths: &Paths) -> bool {
        let is_ground = |place: usize| modes.of(paths[place].root).is_ground();

        // Unifying with a symbol says nothing about a term that may have been unbound.
        let mut found = self.symbols.iter().filter(|(place, _)| is_ground(*place));
        let mut passed = self.tests.iter();
        found.any(|(place, symbol)| later.fails_on_symbol(*place, symbol))
            || passed.any(|(test, operands, _)| later.fails_after_test(*test, operands, is_ground))
    }

    /// The tests that fail before anything else can happen.
    fn first_tests(&self) -> impl Iterator<Item = (Criterion, &[Term])> {
        let first = self.tests.iter().filter(|(.., is_first)| *is_first);
        first.map(|(test, operands, _)| (*test, &operands[..]))
    }

    fn fails_on_symbol(&self, place: usize, symbol: &Symbol) -> bool {
        self.symbols.iter().any(|(other, wanted)| *other == place && wanted != symbol)
            || self
                .first_tests()
                .any(|(test, operands)| test_rejects(test, operands, place, symbol))
    }

    fn fails_after_test(
        &self,
        test: Criterion,
        operands: &[Term],
        is_ground: impl Fn(usize) -> bool,
    ) -> bool {
        // Other tests may hold of an unbound variable, which a later pattern would bind.
        let proves_bound = match test {
            Criterion::Type(accepted) => !accepted.overlaps(Types::VARIABLE),
            Criterion::Ground | Criterion::Values(_) => true,
            Criterion::Terms(_) => false,
        };
        let mut bound = self.symbols.iter().filter(|(place, _)| proves_bound || is_ground(*place));
        self.first_tests().any(|own| tests_conflict((test, operands), own))
            || bound.any(|(place, symbol)| test_rejects(test, operands, *place, symbol))
    }
}
