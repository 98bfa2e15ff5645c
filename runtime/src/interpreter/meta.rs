//! Running a goal that is a term on the heap.

use super::rule;
use super::select::{self, Next};
use crate::database::Functor;
use crate::interpreter::Engine;
use crate::machine::cell::{self, structure_key};
use crate::machine::{Cell, Flow, Key, Label, MAX_ARITY, known};

const AND: Key = structure_key(known::COMMA, 2);
const OR: Key = structure_key(known::SEMICOLON, 2);
const IF: Key = structure_key(known::ARROW, 2);
const SOFT_IF: Key = structure_key(known::SOFT_ARROW, 2);
const NOT: Key = structure_key(known::NOT, 1);
const EQUALS: Key = structure_key(known::EQUALS, 2);

/// A goal, by its outermost control construct.
#[derive(Clone, Copy)]
pub(super) enum Control {
    True,
    Fail,
    Cut,
    And(Cell, Cell),
    Or(Cell, Cell),
    If {
        condition: Cell,
        then: Cell,
        otherwise: Cell,
        soft: bool,
    },
    Not(Cell),
    /// Anything else.
    Goal,
}

impl Control {
    #[inline]
    pub(super) fn of(goal: Cell, cells: &[Cell]) -> Control {
        let part =
            |term: Cell, position: usize| cell::deref(cells[term.address() + position], cells);
        let conditional = |term: Cell, otherwise| Control::If {
            condition: part(term, 0),
            then: part(term, 1),
            otherwise,
            soft: term.key() == SOFT_IF,
        };
        match (goal, goal.key()) {
            (known::TRUE, _) => Control::True,
            (known::FAIL | known::FALSE, _) => Control::Fail,
            (known::CUT, _) => Control::Cut,
            (_, AND) => Control::And(part(goal, 0), part(goal, 1)),
            (_, OR) if matches!(part(goal, 0).key(), IF | SOFT_IF) => {
                conditional(part(goal, 0), part(goal, 1))
            }
            (_, OR) => Control::Or(part(goal, 0), part(goal, 1)),
            (_, IF | SOFT_IF) => conditional(goal, known::FAIL),
            (_, NOT) => Control::Not(part(goal, 0)),
            _ => Control::Goal,
        }
    }
}

pub(super) fn is_connective(goal: Cell) -> bool {
    matches!(goal.key(), AND | OR | IF | SOFT_IF)
}

impl Engine<'_> {
    /// `call/N`: calls the first of [`Engine::args`], with the others added to it.
    pub fn call_closure(&mut self, arity: usize) -> Label {
        let next = enter_closure(self, arity);
        rule::run(self, next)
    }

    /// `call/1`
    pub fn call_goal(&mut self, goal: Cell) -> Label {
        self.args[0] = goal;
        self.call_closure(1)
    }

    /// Checks that each goal in `body` is callable, and wraps those that are variables in
    /// `call/1`, as ISO asks. Also tells whether there is a cut.
    pub(crate) fn checked_body(&mut self, body: Cell) -> Flow<(Cell, bool)> {
        let (mut has_variable, mut has_cut) = (false, false);
        let mut connectives = 0;
        let mut later = Vec::new();
        let mut next = Some(body);
        while let Some(goal) = next.take().or_else(|| later.pop()) {
            let goal = self.deref(goal);
            if is_connective(goal) {
                connectives += 1;
                if connectives == self.heap.len() && !self.is_acyclic(body) {
                    return Err(self.representation_error("acyclic_term"));
                }
                self.toil(2)?;
                let [first, second] = self.fields(goal);
                next = Some(first);
                later.push(second);
            } else if goal.is_atomic() && !goal.is_atom() {
                return Err(self.type_error("callable", body));
            }
            has_variable |= goal.is_var();
            has_cut |= goal == known::CUT;
        }
        self.reserve(if has_variable { 3 * connectives } else { 0 })?;
        Ok((if has_variable { self.wrap_variables(body) } else { body }, has_cut))
    }

    fn wrap_variables(&mut self, body: Cell) -> Cell {
        let root = self.top();
        self.push([body]);
        let mut later = vec![root];
        while let Some(at) = later.pop() {
            let goal = self.deref(self.heap[at]);
            if goal.is_var() {
                self.heap[at] = self.new_compound(known::CALL, &[goal]);
            } else if is_connective(goal) {
                let copy = self.build::<2>(goal.key(), self.fields(goal));
                self.heap[at] = copy;
                later.extend([copy.address(), copy.address() + 1]);
            }
        }
        self.heap[root]
    }
}

/// The first step of `call/N`.
#[inline(never)]
pub(super) fn enter_closure(m: &mut Engine<'_>, arity: usize) -> Next {
    start_closure(m, arity).unwrap_or_else(|stop| {
        m.blame("call", arity);
        Next::Leave(m.stop(stop))
    })
}

#[inline(always)]
fn start_closure(m: &mut Engine<'_>, arity: usize) -> Flow<Next> {
    if m.has_woken() {
        return Ok(select::call_named(m, Functor::new(known::CALL, arity)));
    }
    let (module, closure) = m.strip_module(m.args[0]);
    let closure = m.expect_callable(closure)?;
    let (name, own) = (m.name(closure), closure.arguments(&m.heap));
    let total = own.len() + arity - 1;
    if total > MAX_ARITY {
        return Err(m.representation_error("max_arity"));
    }
    // Swapping keeps these short loops from becoming calls of `memmove`.
    match own.len() {
        0 => (1..arity).for_each(|from| m.args.swap(from, from - 1)),
        1 => {}
        count => (1..arity).rev().for_each(|from| m.args.swap(from, from + count - 1)),
    }
    select::copy_short(&mut m.args[..own.len()], &m.heap[own]);
    match module {
        None => Ok(select::call_named(m, Functor::new(name, total))),
        Some(module) => super::modules::call_in_module(m, module, name, total),
    }
}

/// The control constructs as predicates: this runs the one named `name` on [`Engine::args`].
pub(crate) fn call_construct(m: &mut Engine<'_>, name: Cell, arity: usize) -> Label {
    let arguments = [m.args[0], m.args[1]];
    let goal = m.new_compound(name, &arguments[..arity]);
    let (goal, has_cut) = match m.checked_body(goal) {
        Ok(checked) => checked,
        Err(stop) => return m.stop(stop),
    };
    let cut = Cell::small(m.barrier());
    if has_cut && m.client.fair.is_some() {
        m.push_frame(Label::SOFT_COMMIT, [known::TRUE, cut, cut, Cell::small(0)]);
        m.open_guard(m.barrier(), 0);
    }
    later(m, goal, cut)
}

/// Solves `goal` from the dispatch loop, so that nested goals do not nest native calls.
pub(crate) fn later(m: &mut Engine<'_>, goal: Cell, cut: Cell) -> Label {
    m.push_frame(Label::SOLVE, [goal, cut]);
    Label::SOLVE
}

/// Calls `goal` from the dispatch loop.
pub(crate) fn call_term_later(m: &mut Engine<'_>, goal: Cell) -> Label {
    m.push_frame(Label::CALL, [goal]);
    Label::CALL
}

/// `call/N` as a predicate.
pub(crate) fn call_later(m: &mut Engine<'_>, arity: usize) -> Label {
    m.client.closure_arity = arity;
    Label::CLOSURE
}

pub(crate) fn resume_closure(m: &mut Engine<'_>) -> Label {
    m.call_closure(m.client.closure_arity)
}

pub(crate) fn resume_call(m: &mut Engine<'_>) -> Label {
    let [goal] = m.pop_frame();
    m.call_goal(goal)
}

pub(crate) fn resume_solve(m: &mut Engine<'_>) -> Label {
    let [goal, cut] = m.pop_frame();
    solve(m, goal, cut)
}

pub(crate) fn retry_solve(m: &mut Engine<'_>) -> Label {
    let (_, [goal, cut]) = m.backtrack();
    m.pop_choice();
    solve(m, goal, cut)
}

/// A condition has succeeded.
pub(crate) fn commit(m: &mut Engine<'_>) -> Label {
    if m.has_woken() {
        return Label::POLL;
    }
    let [then, cut, barrier] = m.pop_frame();
    m.cut_to(barrier.to_count() as i64);
    solve(m, then, cut)
}

pub(crate) fn soft_commit(m: &mut Engine<'_>) -> Label {
    if m.has_woken() {
        return Label::POLL;
    }
    let [then, cut, barrier, otherwise] = m.pop_frame();
    m.soft_cut(otherwise.to_count() as i64);
    m.release_guard(barrier.to_count() as i64);
    solve(m, then, cut)
}

/// Solves a checked body, whose cuts go to the barrier `cut`.
fn solve(m: &mut Engine<'_>, mut goal: Cell, mut cut: Cell) -> Label {
    loop {
        // Control constructs are no calls, and a cyclic term has no end of them.
        if let Err(stop) = m.toil(4) {
            return m.stop(stop);
        }
        goal = m.deref(goal);
        let (condition, then, otherwise, soft) = match Control::of(goal, &m.heap) {
            Control::True => return m.proceed(),
            Control::And(first, second) => {
                m.push_frame(Label::SOLVE, [second, cut]);
                goal = first;
                continue;
            }
            // As in a clause, woken goals wait for the end of a run of unifications.
            Control::Goal if goal.key() == EQUALS => {
                let [left, right] = m.fields(goal);
                return if m.unify(left, right).is_ok() { m.proceed() } else { m.fail() };
            }
            _ if m.has_woken() => return m.interrupt(Label::SOLVE, [goal, cut]),
            Control::Fail => return m.fail(),
            Control::Goal => return m.call_goal(goal),
            Control::Cut => {
                m.cut(cut.to_count() as i64);
                // Another cut may follow, so a fair search keeps its guard.
                m.release_guard(cut.to_count() as i64);
                m.open_guard(cut.to_count() as i64, 0);
                return m.proceed();
            }
            Control::Or(first, second) => {
                m.push_choice(Label::SOLVE_OTHER, m.mark(), 0, [second, cut]);
                goal = first;
                continue;
            }
            Control::If { condition, then, otherwise, soft } => (condition, then, otherwise, soft),
            Control::Not(negated) => match m.checked_body(negated) {
                Ok((negated, _)) => (negated, known::FAIL, known::TRUE, false),
                Err(stop) => return m.stop(stop),
            },
        };
        let barrier = m.barrier();
        m.push_choice(Label::SOLVE_OTHER, m.mark(), 0, [otherwise, cut]);
        if soft {
            m.push_frame(
                Label::SOFT_COMMIT,
                [then, cut, Cell::small(barrier), Cell::small(m.barrier())],
            );
        } else {
            m.push_frame(Label::COMMIT, [then, cut, Cell::small(barrier)]);
        }
        m.open_guard(barrier, 0);
        (goal, cut) = (condition, Cell::small(m.barrier()));
    }
}
