//! Abstract execution of one version, which also turns its goals into [`Op`]s.

mod builtins;
mod integers;
mod trace;

use demolog_runtime::term::Term;
use rustc_hash::FxHashMap;

use self::trace::Trace;
use super::determinism::backtracking::{filters, native_prefix, searches};
use super::determinism::commit::{analyse_choice, enclose_searches, may_leave_choices};
use super::determinism::unlikely::mark_unlikely;
use super::modes::{Mode, Modes};
use super::ops::Op;
use super::versions::Summary;
use super::worklist::{Reader, Worklist};
use crate::ir::{self, Callee, Goal, PredicateId, Var};

/// Variables that the analysis makes are numbered from here, clear of all others.
const FIRST_TEMPORARY: Var = 1 << 31;
/// A longer conjunction, or a larger version, is too much code for one Rust function.
const LARGEST_PLAIN: usize = 600;

struct Flow<'s, 'p> {
    worklist: &'s mut Worklist<'p>,
    reader: Reader,
    summary: Summary,
    next_temporary: Var,
    /// The mode of each `findall/3`'s list.
    bags: FxHashMap<Var, Mode>,
    size: usize,
}

pub(super) fn analyse_body(
    worklist: &mut Worklist<'_>,
    reader: Reader,
    goal: &Goal,
    modes: &[Mode],
) -> (Vec<Op>, Summary) {
    // An integer argument may be too large for a plain function, which must then give up.
    let summary = Summary { raises: modes.contains(&Mode::Int), ..Summary::default() };
    let mut flow = Flow {
        worklist,
        reader,
        summary,
        next_temporary: FIRST_TEMPORARY,
        bags: FxHashMap::default(),
        size: 0,
    };
    let mut trace = Trace { modes: Modes::of_parameters(modes), ..Trace::default() };

    flow.conjunction(std::slice::from_ref(goal), &mut trace);

    let exit = |parameter| {
        if trace.modes.of(parameter) == Mode::Free { Mode::Any } else { trace.modes.of(parameter) }
    };
    flow.summary.exit = (!trace.dead).then(|| (0..).take(modes.len()).map(exit).collect());
    let (ops, versions) = (&trace.ops, &flow.worklist.analysis.versions);
    flow.summary.nondeterministic = may_leave_choices(ops, versions);
    flow.summary.needs_machine =
        flow.size > LARGEST_PLAIN || native_prefix(ops, versions) < ops.len();
    flow.summary.searches = searches(ops, versions);
    flow.summary.filters = filters(ops, versions);
    (trace.ops, flow.summary)
}

impl Flow<'_, '_> {
    fn temporary(&mut self) -> Var {
        self.next_temporary += 1;
        self.next_temporary
    }

    /// Whether `=` does the occurs check.
    fn occurs_check(&self) -> bool {
        self.worklist.program.occurs_check
    }

    fn conjunction(&mut self, goals: &[Goal], trace: &mut Trace) {
        let mut goals: Vec<&Goal> = goals.iter().collect();
        for position in 0..goals.len() {
            if let [goal, next, ..] = goals[position..]
                && !trace.dead
                && self.is_better_after(goal, next, trace)
            {
                goals.swap(position, position + 1);
            }
            let goal = goals[position];
            if trace.dead {
                // The code may come alive in a later round, and must not look uncommitted until then.
                if let Some(&&Goal::Cut(barrier)) =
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
            Goal::CallNamed { goal, callee } => self.call_dynamic(goal.clone(), *callee, trace),
            Goal::CallClosure(arguments) => {
                self.call_dynamic(Term::compound("call", arguments.clone()), Callee::Unknown, trace)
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
    fn may_wake(&mut self, trace: &mut Trace) {
        trace.woken |= self.worklist.coroutines;
        self.summary.wakes |= self.worklist.coroutines;
    }

    fn unify(&mut self, left: Var, right: &Term, checked: bool, trace: &mut Trace) {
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
        if !ground || modes.iter().any(|&(_, mode)| mode.is_open()) {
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
        let version = self.worklist.version(predicate, modes, self.reader);
        let summary = &self.worklist.analysis.versions[version].summary;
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

    fn call_dynamic(&mut self, goal: Term, callee: Callee, trace: &mut Trace) {
        let table = callee == Callee::StaticFacts;
        trace.build_for(goal.args());
        let modes = trace.pass(goal.args());
        trace.modes.release(goal.occurrences());
        trace.woken = false;
        if !table || modes.iter().any(|mode| mode.is_open()) {
            self.may_wake(trace);
        }
        trace.modes.learn(&goal, if table { Mode::Ground } else { Mode::Likely });
        trace.ops.push(Op::CallDynamic { goal, callee, wake: false });
        if callee != Callee::Unknown {
            self.summary.height = Summary::UNBOUNDED;
        }
        self.summary.impure |= !table;
    }

    fn choice(&mut self, choice: &ir::Choice, trace: &mut Trace) {
        trace.build_all();
        trace.wake();
        trace.modes.set(choice.barrier, Mode::Int);
        let start = Trace { modes: trace.modes.clone(), ..Trace::default() };

        let mut alternatives = Vec::new();
        let mut ends = Vec::new();
        for goals in &choice.alternatives {
            let mut branch = start.clone();
            self.conjunction(goals, &mut branch);
            alternatives.push(branch.ops);
            if !branch.dead {
                trace.woken |= branch.woken;
                ends.push(branch.modes);
            }
        }

        let versions = &self.worklist.analysis.versions;
        self.summary.gives_up |=
            mark_unlikely(&mut alternatives, choice.barrier, &start.modes, versions);
        let enclose = |ops| enclose_searches(ops, versions, &mut self.next_temporary);
        let alternatives = alternatives.into_iter().map(enclose).collect();
        let mut analysed = analyse_choice(choice, alternatives, &start.modes, versions);
        self.summary.gives_up |= analysed.alternatives.iter().any(|each| each.is_presumed_alone);
        match Modes::join(ends, &start.modes) {
            Some(joined) => trace.modes = joined,
            None => trace.dead = true,
        }

        let mut mentioned = Vec::new();
        analysed.ops().for_each(|op| op.add_variables(&mut mentioned));
        analysed.integers = mentioned
            .into_iter()
            .filter(|&variable| trace.modes.of(variable) == Mode::Int)
            .collect();
        trace.ops.push(Op::Choice(analysed));
    }
}
