//! Going from rule to rule.
//!
//! A running rule's slots lie on the stack above its continuation. Nothing else protects them:
//! whatever the rule pushes goes above them, and names the rule and the slots' address.

use std::sync::Arc;

use super::execute::{Running, Untried};
use super::instruction::{Rule, barrier_slot};
use super::select::Next;
use super::switch::{Candidates, Clause, Switch};
use crate::database::RuleId;
use crate::interpreter::{Code, Engine};
use crate::machine::cell::RULE;
use crate::machine::{Cell, Label};

/// Where to go on in which rule.
#[derive(Clone, Copy)]
pub(crate) struct Activation {
    pub(super) rule: RuleId,
    /// The address of the first slot.
    pub(super) base: usize,
    pub(super) next: usize,
}

impl Activation {
    #[inline(always)]
    pub(super) fn save(self) -> [Cell; 2] {
        [Cell::new(RULE, self.rule as usize), Cell::pair(self.base, self.next)]
    }

    #[inline(always)]
    pub(super) fn restore([rule, place]: [Cell; 2]) -> Activation {
        let (base, next) = place.halves();
        Activation { rule: rule.address() as RuleId, base, next }
    }
}

/// The moves that [`interpret`] makes without leaving its loop.
// A plain tag lets each move compile to a jump.
#[repr(u8)]
pub(super) enum Step<'r> {
    /// Chooses a clause for the call in [`Engine::args`].
    Call(&'r Switch),
    /// Tries clauses on the arguments that lie on the stack from this address on.
    Try(Candidates<'r>, usize),
    Run(Running<'r>),
    Proceed,
    Fail,
    /// Any other move.
    Leave(Next),
}

/// The block of a frame that a rule has pushed.
pub(crate) fn resume(m: &mut Engine<'_>) -> Label {
    let at = Activation::restore(m.pop_frame());
    run(m, Next::Continue(at))
}

/// The block of a choice point that a rule has pushed.
pub(crate) fn retry(m: &mut Engine<'_>) -> Label {
    run_rules(m, Next::Leave(m.fail()))
}

/// Interprets until control passes to other code.
#[inline(always)]
pub(super) fn run(m: &mut Engine<'_>, next: Next) -> Label {
    match next {
        Next::Leave(label) => label,
        _ => run_rules(m, next),
    }
}

#[inline(never)]
fn run_rules(m: &mut Engine<'_>, mut next: Next) -> Label {
    loop {
        let mut asserted = None;
        let step = match next {
            Next::Leave(Label::CONTINUE_RULE) => Step::Proceed,
            Next::Leave(Label::NEXT_CANDIDATE | Label::NEXT_BRANCH) => Step::Fail,
            Next::Leave(label) => return label,
            Next::Switch(id) => {
                Step::Call(m.client.store.switch(id).expect("the predicate is small"))
            }
            Next::Enter(id, barrier) => {
                let rule = find_rule(m, id, &mut asserted);
                Step::Run(enter(m, id, rule, barrier))
            }
            Next::Continue(at) => {
                Step::Run(Running::new(find_rule(m, at.rule, &mut asserted), at, Untried::Nothing))
            }
        };
        next = interpret(m, step);
    }
}

/// A rule of the store, or one of the query's own, which `asserted` then keeps alive.
#[inline(always)]
fn find_rule<'r, 's: 'r>(
    m: &mut Engine<'s>,
    id: RuleId,
    asserted: &'r mut Option<Arc<Code>>,
) -> &'r Rule {
    m.client.store.rule(id).unwrap_or_else(|| asserted.insert(m.local_code(id).clone()).rule())
}

/// Starts a rule whose rivals have a choice point already.
#[inline(always)]
fn enter<'r>(m: &mut Engine<'_>, id: RuleId, rule: &'r Rule, barrier: i64) -> Running<'r> {
    if rule.cuts {
        m.open_guard(barrier, 0);
    }
    let base = m.stack.top();
    m.stack_arguments(base, rule.arity);
    prepare_slots(m, rule, base, barrier);
    Running::new(rule, Activation { rule: id, base, next: 0 }, Untried::Nothing)
}

#[inline(always)]
fn prepare_slots(m: &mut Engine<'_>, rule: &Rule, base: usize, barrier: i64) {
    // Clearing whole chunks, and so a little too much, takes no loop for the remainder.
    const CHUNK: usize = 8;
    let end = base + rule.slots;
    m.stack.reach(end + CHUNK);
    if rule.lasting {
        let mut start = base + rule.arity;
        while start < end {
            m.stack[start..start + CHUNK].fill(Cell::small(0));
            start += CHUNK;
        }
    }
    m.stack[base + barrier_slot(rule.arity) as usize] = Cell::small(barrier);
}

#[inline(always)]
fn interpret<'r, 's: 'r>(m: &mut Engine<'s>, mut step: Step<'r>) -> Next {
    let store = m.client.store;
    let resume = |at: Activation| match store.rule(at.rule) {
        Some(rule) => Step::Run(Running::new(rule, at, Untried::Nothing)),
        None => Step::Leave(Next::Continue(at)),
    };
    loop {
        step = match step {
            Step::Call(switch) => match switch.candidates(m) {
                Some(candidates) => {
                    let base = m.stack.top();
                    m.stack_arguments(base, switch.arity);
                    Step::Try(candidates, base)
                }
                None => Step::Fail,
            },
            Step::Try(candidates, base) => try_first(m, candidates, base),
            Step::Run(running) => running.execute(m),
            Step::Proceed => match m.proceed() {
                Label::CONTINUE_RULE => resume(Activation::restore(m.pop_frame())),
                label => return Next::Leave(label),
            },
            Step::Fail => match m.fail() {
                Label::NEXT_CANDIDATE => {
                    let (candidates, base) = Candidates::restore(m);
                    Step::Try(candidates, base)
                }
                Label::NEXT_BRANCH => {
                    let (_, saved) = m.backtrack();
                    m.pop_choice();
                    resume(Activation::restore(saved))
                }
                label => return Next::Leave(label),
            },
            Step::Leave(next) => return next,
        }
    }
}

#[inline(always)]
fn try_first<'r>(m: &mut Engine<'_>, candidates: Candidates<'r>, base: usize) -> Step<'r> {
    let (first, others) = candidates.split();
    match *first {
        Clause::Rule(id, ref rule) => {
            prepare_slots(m, rule, base, m.barrier());
            let untried = others.map_or(Untried::Nothing, Untried::Clauses);
            Step::Run(Running::new(rule, Activation { rule: id, base, next: 0 }, untried))
        }
        Clause::Fact(row) => {
            let mark = m.mark();
            match (candidates.switch.match_fact(m, row, base), others) {
                (true, None) => Step::Proceed,
                (true, Some(others)) => {
                    others.save(m, base, mark);
                    Step::Proceed
                }
                (false, None) => Step::Fail,
                (false, Some(others)) => {
                    m.undo(mark);
                    Step::Try(others, base)
                }
            }
        }
    }
}
