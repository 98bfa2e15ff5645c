//! Abstract execution of one version, which also turns its goals into [`Op`]s.

use demolog_runtime::term::Term;
use rustc_hash::FxHashMap;

use super::modes::Modes;
use super::{Mode, Op, Reader, Solver, Summary, commit};
use crate::ir::{self, Goal, PredicateId, Var};

/// Variables that the analysis makes are numbered from here, clear of all others.
const FIRST_TEMPORARY: Var = 1 << 31;
/// A longer conjunction, or a larger version, is too much code for one Rust function.
const LARGEST_PLAIN: usize = 600;

pub(super) struct Flow<'s, 'p> {
    solver: &'s mut Solver<'p>,
    reader: Reader,
    pub(super) summary: Summary,
    next_temporary: Var,
    /// Whether each `findall/3` has only ground solutions.
    pub(super) bags: FxHashMap<Var, bool>,
    size: usize,
}

/// One path through a clause, so far.
#[derive(Clone, Default)]
pub(super) struct Trace {
    pub(super) modes: Modes,
    pub(super) ops: Vec<Op>,
    /// Structures for free variables that nothing has looked at yet. They are built as late as can
    /// be: after the guard has passed, and with as many of their parts known as possible.
    deferred: Vec<(Var, Term)>,
    /// Whether goals may have woken and not run.
    woken: bool,
    /// Whether the path is sure to have failed.
    pub(super) dead: bool,
}

pub(super) fn analyse_body(
    solver: &mut Solver<'_>,
    reader: Reader,
    goal: &Goal,
    modes: &[Mode],
) -> (Vec<Op>, Summary) {
    let summary = Summary::default();
    let mut flow = Flow {
        solver,
        reader,
        summary,
        next_temporary: FIRST_TEMPORARY,
        bags: FxHashMap::default(),
        size: 0,
    };
    let mut trace = Trace::default();
    for (parameter, &mode) in (0..).zip(modes).filter(|(_, mode)| **mode != Mode::Free) {
        trace.modes.set(parameter, mode);
    }
    flow.conjunction(std::slice::from_ref(goal), &mut trace);
    let exit = |parameter| {
        if trace.modes.of(parameter) == Mode::Free { Mode::Any } else { trace.modes.of(parameter) }
    };
    flow.summary.exit = (!trace.dead).then(|| (0..).take(modes.len()).map(exit).collect());
    let (ops, versions) = (&trace.ops, &flow.solver.analysis.versions);
    flow.summary.nondeterministic = commit::may_leave_choices(ops, versions);
    flow.summary.needs_machine =
        flow.size > LARGEST_PLAIN || super::native_prefix(ops, versions) < ops.len();
    flow.summary.searches = super::searches(ops, versions);
    flow.summary.filters = super::filters(ops, versions);
    (trace.ops, flow.summary)
}

impl Flow<'_, '_> {
    pub(super) fn temporary(&mut self) -> Var {
        self.next_temporary += 1;
        self.next_temporary
    }

    /// Whether `=` does the occurs check.
    pub(super) fn occurs_check(&self) -> bool {
        self.solver.program.occurs_check
    }

    fn conjunction(&mut self, goals: &[Goal], trace: &mut Trace) {
        for (position, goal) in goals.iter().enumerate() {
            if trace.dead {
                // The code may come alive in a later round, and must not look uncommitted until then.
                if let Some(&Goal::Cut(barrier)) =
                    goals[position..].iter().find(|goal| matches!(goal, Goal::Cut(_)))
                {
                    trace.ops.push(Op::Cut(barrier));
                }
                // An endless recursion that is no last call must still run out of memory.
                return trace.fail();
            }
            // A last call stays last.
            if position + 1 == goals.len()
                && matches!(goal, Goal::Call(..) | Goal::CallNamed { .. } | Goal::CallClosure(_))
            {
                trace.build_all();
            }
            self.size += 1;
            self.goal(goal, trace);
        }
        if !trace.dead {
            trace.build_all();
        }
    }

    fn goal(&mut self, goal: &Goal, trace: &mut Trace) {
        match goal {
            Goal::Unify { left, right, checked } => self.unify(*left, right, *checked, trace),
            Goal::Differ(sides, negation) => {
                trace.build_for(sides);
                if sides.iter().all(|side| trace.modes.of_term(side).is_ground()) {
                    self.builtin(demolog_runtime::builtins::named(r"\==", 2), sides, trace);
                } else {
                    self.choice(negation, trace);
                }
            }
            Goal::Builtin(builtin, arguments) => self.builtin(builtin, arguments, trace),
            Goal::Call(predicate, arguments) => self.call(*predicate, arguments, trace),
            Goal::CallNamed { goal, table } => self.call_dynamic(goal.clone(), *table, trace),
            Goal::CallClosure(arguments) => {
                self.call_dynamic(Term::compound("call", arguments.clone()), false, trace)
            }
            Goal::Choice(choice) => self.choice(choice, trace),
            Goal::Cut(barrier) => {
                trace.wake();
                trace.ops.push(Op::Cut(*barrier));
            }
            Goal::Fail => {
                trace.wake();
                trace.fail();
            }
        }
    }

    /// Notes that a step may have bound a constrained variable.
    pub(super) fn may_wake(&mut self, trace: &mut Trace) {
        trace.woken |= self.solver.coroutines;
        self.summary.wakes |= self.solver.coroutines;
    }

    pub(super) fn unify(&mut self, left: Var, right: &Term, checked: bool, trace: &mut Trace) {
        let whole = Term::Var(left);
        trace.build_for([&whole]);
        let is_free = |trace: &Trace, variable| trace.modes.of(variable) == Mode::Free;
        if let Term::Compound(_) = right
            && is_free(trace, left)
            && !trace.reaches(right, left)
        {
            return trace.deferred.push((left, right.clone()));
        }
        trace.build_for([right]);
        match *right {
            // Of two free variables the newer takes the older's place, which is more likely to have one.
            Term::Var(other)
                if is_free(trace, other)
                    && (!is_free(trace, left) || other > left)
                    && !trace.reaches(&whole, other) =>
            {
                trace.assign(other, whole);
            }
            _ if is_free(trace, left) && !trace.reaches(right, left) => {
                trace.assign(left, right.clone())
            }
            _ => self.unify_values(left, right, checked, trace),
        }
    }

    fn unify_values(&mut self, subject: Var, pattern: &Term, checked: bool, trace: &mut Trace) {
        trace.modes.release([subject]);
        trace.modes.release_inside(&Term::Var(subject));
        trace.modes.release_inside(pattern);
        let modes: Vec<(Var, Mode)> = pattern
            .variables()
            .into_iter()
            .map(|variable| (variable, trace.modes.of(variable)))
            .collect();
        let ground = trace.modes.of(subject).is_ground();
        if !ground || modes.iter().any(|&(_, mode)| mode == Mode::Any) {
            self.may_wake(trace);
        }
        trace.ops.push(match (pattern, &modes[..]) {
            (&Term::Var(other), &[(_, mode)]) => Op::Unify {
                sides: [subject, other],
                ground: ground && mode.is_ground(),
                checked: checked && !ground && !mode.is_ground(),
            },
            _ => Op::Match { subject, pattern: pattern.clone(), ground, modes, checked },
        });
        trace.modes.release(pattern.occurrences());
        trace.modes.equate(subject, pattern);
    }

    fn call(&mut self, predicate: PredicateId, arguments: &[Term], trace: &mut Trace) {
        trace.build_for(arguments);
        let modes = trace.pass(arguments);
        let version = self.solver.version(predicate, modes, self.reader);
        let summary = &self.solver.analysis.versions[version].summary;
        // Any other call polls on entry, or gives up to code that does.
        if summary.is_total() {
            trace.wake();
        }
        trace.ops.push(Op::Call { version, arguments: arguments.to_vec(), wake: false });
        trace.woken |= summary.wakes;
        trace.modes.release(arguments.iter().flat_map(Term::occurrences));
        match &summary.exit {
            Some(exit) => arguments
                .iter()
                .zip(exit)
                .for_each(|(argument, &mode)| trace.modes.learn(argument, mode)),
            None => trace.dead = true,
        }
        // A search may go on for long, and so gives up like a recursion.
        let height = if summary.searches {
            Summary::UNBOUNDED
        } else {
            (summary.height + 1).min(Summary::UNBOUNDED)
        };
        self.summary.join(&Summary { exit: None, height, ..summary.clone() });
    }

    fn call_dynamic(&mut self, goal: Term, table: bool, trace: &mut Trace) {
        trace.build_for(goal.args());
        let modes = trace.pass(goal.args());
        trace.modes.release(goal.occurrences());
        trace.woken = false;
        if !table || modes.contains(&Mode::Any) {
            self.may_wake(trace);
        }
        trace.modes.learn(&goal, if table { Mode::Ground } else { Mode::Any });
        trace.ops.push(Op::CallDynamic { goal, wake: false });
        self.summary.impure |= !table;
    }

    fn choice(&mut self, choice: &ir::Choice, trace: &mut Trace) {
        trace.build_all();
        trace.wake();
        trace.modes.set(choice.barrier, Mode::Int);
        let start = Trace { modes: trace.modes.clone(), ..Trace::default() };
        let (mut alternatives, mut ends) = (Vec::new(), Vec::new());
        for goals in &choice.alternatives {
            let mut branch = start.clone();
            self.conjunction(goals, &mut branch);
            alternatives.push(commit::enclose_searches(
                branch.ops,
                &self.solver.analysis.versions,
                &mut self.next_temporary,
            ));
            if !branch.dead {
                trace.woken |= branch.woken;
                ends.push(branch.modes);
            }
        }
        let mut analysed =
            commit::analyse(choice, alternatives, &start.modes, &self.solver.analysis.versions);
        match Modes::join(ends, &start.modes) {
            Some(joined) => trace.modes = joined,
            None => trace.dead = true,
        }
        let mut mentioned = Vec::new();
        analysed
            .alternatives
            .iter()
            .flat_map(super::Alternative::ops)
            .for_each(|op| op.add_variables(&mut mentioned));
        analysed.integers = mentioned
            .into_iter()
            .filter(|&variable| trace.modes.of(variable) == Mode::Int)
            .collect();
        trace.ops.push(Op::Choice(analysed));
    }
}

impl Trace {
    pub(super) fn fail(&mut self) {
        self.ops.push(Op::Fail);
        self.dead = true;
    }

    /// Runs woken goals here, if there can be any.
    pub(super) fn wake(&mut self) {
        if !std::mem::take(&mut self.woken) {
            return;
        }
        match self.ops.iter_mut().rfind(|op| !matches!(op, Op::Assign(..))) {
            Some(Op::Call { wake, .. } | Op::CallDynamic { wake, .. }) => *wake = true,
            _ => self.ops.push(Op::Wake),
        }
    }

    pub(super) fn assign(&mut self, variable: Var, value: Term) {
        if let Term::Var(other) = value {
            self.modes.release([other]);
        }
        self.modes.equate(variable, &value);
        self.ops.push(Op::Assign(variable, value));
    }

    /// Whether `variable` is in `term`, or will be once deferred structures are built.
    fn reaches(&self, term: &Term, variable: Var) -> bool {
        let mut found = term.variables();
        let mut next = 0;
        while let Some(&part) = found.get(next) {
            let deferred = self
                .deferred
                .iter()
                .filter(|(whole, _)| *whole == part)
                .flat_map(|(_, term)| term.occurrences());
            for inner in deferred.chain(self.modes.inside([part])) {
                if !found.contains(&inner) {
                    found.push(inner);
                }
            }
            next += 1;
        }
        found.contains(&variable)
    }

    /// Builds the deferred structures that these terms give access to, inner ones first.
    pub(super) fn build_for<'t>(&mut self, terms: impl IntoIterator<Item = &'t Term>) {
        if self.deferred.is_empty() {
            return;
        }
        let mut later: Vec<(Var, Option<Term>)> = Vec::new();
        let add = |later: &mut Vec<_>, modes: &Modes, term: &Term| {
            later.extend(
                term.variables()
                    .into_iter()
                    .chain(modes.inside(term.occurrences()))
                    .map(|variable| (variable, None)),
            );
        };
        terms.into_iter().for_each(|term| add(&mut later, &self.modes, term));
        while let Some((variable, ready)) = later.pop() {
            if let Some(term) = ready {
                self.assign(variable, term);
            } else if let Some(position) =
                self.deferred.iter().position(|(whole, _)| *whole == variable)
            {
                let (_, term) = self.deferred.remove(position);
                later.push((variable, Some(term.clone())));
                add(&mut later, &self.modes, &term);
            }
        }
    }

    fn build_all(&mut self) {
        while let Some(&(variable, _)) = self.deferred.first() {
            self.build_for([&Term::Var(variable)]);
        }
    }

    /// The modes of a goal's arguments. A variable stays free only if it is a whole argument and
    /// the goal has no other way to it.
    pub(super) fn pass(&mut self, arguments: &[Term]) -> Vec<Mode> {
        let mut seen = rustc_hash::FxHashSet::default();
        for argument in arguments {
            self.modes.release_inside(argument);
            let whole = matches!(argument, Term::Var(_));
            self.modes.release(
                argument.occurrences().filter(|&variable| !seen.insert(variable) || !whole),
            );
        }
        arguments.iter().map(|argument| self.modes.of_term(argument)).collect()
    }
}
