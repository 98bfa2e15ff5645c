//! Running one rule's instructions, as far as its next call.
//!
//! Backtracking is *shallow* for as long as it can be. The newest alternative is [`Untried`], with
//! no choice point, until the rule calls, returns or has an effect. Most are gone by then.

use std::slice;

use super::instruction::{Address, Instruction, Rule, Slot, Target};
use super::meta;
use super::operands::{compute, evaluate, load, open, open_pair, value};
use super::rule::{Activation, Step};
use super::select::{self, Next};
use super::switch::Candidates;
use crate::builtins::Effect;
use crate::database::RuleId;
use crate::interpreter::Engine;
use crate::machine::{Cell, Label, Mark, Stop};

/// An alternative that has no choice point yet.
#[derive(Clone, Copy)]
pub(super) enum Untried<'r> {
    Nothing,
    Clauses(Candidates<'r>),
    Branch(Address),
}

/// A rule that has its slots.
pub(super) struct Running<'r> {
    pub(super) id: RuleId,
    pub(super) rule: &'r Rule,
    /// The address of the first slot.
    pub(super) base: usize,
    pub(super) ahead: slice::Iter<'r, Instruction>,
    pub(super) untried: Untried<'r>,
}

impl<'r> Running<'r> {
    #[inline(always)]
    pub(super) fn new(rule: &'r Rule, at: Activation, untried: Untried<'r>) -> Running<'r> {
        Running { id: at.rule, rule, base: at.base, ahead: rule.code[at.next..].iter(), untried }
    }

    #[inline(always)]
    fn get(&self, m: &Engine<'_>, slot: Slot) -> Cell {
        m.stack[self.base + slot as usize]
    }

    #[inline(always)]
    fn barrier(&self, m: &Engine<'_>, slot: Slot) -> i64 {
        self.get(m, slot).to_count() as i64
    }

    #[inline(always)]
    fn jump(&mut self, address: Address) {
        self.ahead = self.rule.code[address as usize..].iter();
    }

    /// Jumps if there is somewhere to go, and tells whether there was.
    #[inline(always)]
    fn divert(&mut self, otherwise: Option<Address>) -> bool {
        otherwise.map(|address| self.jump(address)).is_some()
    }

    /// The first address of the stack that is free for a frame or a choice point.
    #[inline(always)]
    fn free(&self, m: &Engine<'_>) -> usize {
        m.stack.choice().max(self.base + self.rule.slots)
    }

    #[inline(always)]
    fn saved(&self, next: usize) -> [Cell; 2] {
        Activation { rule: self.id, base: self.base, next }.save()
    }

    /// Pushes a frame that goes on with the last `left` instructions.
    #[inline(always)]
    fn suspend(&self, m: &mut Engine<'_>, left: usize) {
        let saved = self.saved(self.rule.code.len() - left);
        m.stack.push_frame(self.free(m), Label::CONTINUE_RULE, &saved);
    }

    #[inline(always)]
    fn note_as_caller(&self, m: &mut Engine<'_>) {
        if self.id >= m.client.store.first_own_rule {
            m.client.last_rule = self.id;
        }
    }

    /// Makes a choice point for what is untried, from the state at `mark`.
    #[inline(always)]
    fn settle(&mut self, m: &mut Engine<'_>, mark: Mark) {
        match std::mem::replace(&mut self.untried, Untried::Nothing) {
            Untried::Nothing => {}
            Untried::Clauses(others) => others.save(m, self.base, mark),
            Untried::Branch(address) => {
                let saved = self.saved(address as usize);
                m.stack.push_choice(self.free(m), Label::NEXT_BRANCH, mark, 0, &saved);
            }
        }
    }

    /// Tells a fair search that a cut to `barrier` lies ahead.
    #[inline(always)]
    fn guard(&mut self, m: &mut Engine<'_>, barrier: i64, mark: Mark) {
        if m.client.fair.is_some() {
            self.settle(m, mark);
            m.open_guard(barrier, self.free(m));
        }
    }

    #[inline(always)]
    pub(super) fn execute<'s: 'r>(mut self, m: &mut Engine<'s>) -> Step<'r> {
        use Instruction::*;
        let (base, mut mark) = (self.base, m.mark());
        while let Some(instruction) = self.ahead.next() {
            let succeeded = match *instruction {
                Constant(slot, constant) => m.unify_constant(self.get(m, slot), constant),
                Same(a, b) => m.unify(self.get(m, a), self.get(m, b)).is_ok(),
                Open(slot, key, ref operands) => open(m, base, self.get(m, slot), key, operands),
                OpenPair(slot, key, operands) => {
                    open_pair(m, base, self.get(m, slot), key, operands)
                }
                Build(slot, ref template) => {
                    load(m, base, template);
                    m.stack[base + slot as usize] = m.args[0];
                    true
                }
                Call(target, ref arguments) | Execute(target, ref arguments) => {
                    load(m, base, arguments);
                    self.settle(m, mark);
                    if matches!(instruction, Call(..)) {
                        self.suspend(m, self.ahead.len());
                    }
                    self.note_as_caller(m);
                    return call(m, target);
                }
                Proceed => break,
                Jump(address) => self.divert(Some(address)),
                Builtin(..) | Assign(..) | Compute(..) | Compare(..) | Test(..) | Identical(..)
                | Fail | Try(_) | Condition(..) | Barrier(_) | Cut(_) | SoftCut(_) | Guard(_)
                | Release(_)
                    if m.has_woken() =>
                {
                    self.settle(m, mark);
                    self.suspend(m, self.ahead.len() + 1);
                    return Step::Leave(Next::Leave(Label::POLL));
                }
                Builtin(builtin, ref arguments, otherwise) => {
                    load(m, base, arguments);
                    if builtin.effect == Effect::Impure {
                        self.settle(m, mark);
                    }
                    match builtin.call(m) {
                        Ok(()) => true,
                        Err(Stop::Fail) => self.divert(otherwise),
                        Err(Stop::Raise) => {
                            self.note_as_caller(m);
                            return Step::Leave(Next::Leave(Label::THROW));
                        }
                    }
                }
                Assign(slot, ref expression) => {
                    if let Some(value) = evaluate(m, base, expression) {
                        m.stack[base + slot as usize] = m.new_int(value);
                        self.ahead.next();
                    }
                    true
                }
                Compute(slot, function, operands) => {
                    if let Some(value) = compute(m, base, function, operands) {
                        m.stack[base + slot as usize] = value;
                        self.ahead.next();
                    }
                    true
                }
                Test(slot, types, otherwise) => {
                    types.has(m.deref(self.get(m, slot))) || self.divert(otherwise)
                }
                Identical(slot, other, expected, otherwise) => {
                    m.identical(self.get(m, slot), value(m, base, other)) == expected
                        || self.divert(otherwise)
                }
                Compare(comparison, ref sides, otherwise) => {
                    match (evaluate(m, base, &sides[0]), evaluate(m, base, &sides[1])) {
                        (Some(left), Some(right)) => {
                            self.ahead.next();
                            comparison.accepts(left.cmp(&right)) || self.divert(otherwise)
                        }
                        _ => true,
                    }
                }
                Fail => false,
                Try(address) => {
                    self.settle(m, mark);
                    (self.untried, mark) = (Untried::Branch(address), m.mark());
                    true
                }
                Condition(slot, address) => {
                    self.settle(m, mark);
                    let barrier = m.barrier();
                    m.stack[base + slot as usize] = Cell::small(barrier);
                    (self.untried, mark) = (Untried::Branch(address), m.mark());
                    self.guard(m, barrier, mark);
                    true
                }
                Barrier(slot) => {
                    self.settle(m, mark);
                    m.stack[base + slot as usize] = Cell::small(m.barrier());
                    true
                }
                Cut(slot) => {
                    // Taking a barrier settles what is untried, so this is newer than any.
                    self.untried = Untried::Nothing;
                    m.cut_to(self.barrier(m, slot));
                    true
                }
                SoftCut(slot) => {
                    self.settle(m, mark);
                    m.soft_cut(self.barrier(m, slot));
                    true
                }
                Guard(slot) => {
                    self.guard(m, self.barrier(m, slot), mark);
                    true
                }
                Release(slot) => {
                    m.release_guard(self.barrier(m, slot));
                    true
                }
            };
            if !succeeded {
                match std::mem::replace(&mut self.untried, Untried::Nothing) {
                    Untried::Nothing => return Step::Fail,
                    Untried::Clauses(others) => {
                        m.undo(mark);
                        return Step::Try(others, base);
                    }
                    Untried::Branch(address) => {
                        m.undo(mark);
                        self.jump(address);
                    }
                }
            }
        }
        self.settle(m, mark);
        Step::Proceed
    }
}

#[inline(always)]
fn call<'s>(m: &mut Engine<'s>, target: Target) -> Step<'s> {
    Step::Leave(match target {
        Target::Procedure(procedure) => match select::quick_call(m, procedure) {
            Some(switch) => return Step::Call(switch),
            None => select::call_procedure(m, procedure),
        },
        Target::Closure(_, arity) if m.client.fair.is_none() => {
            meta::enter_closure(m, arity.into())
        }
        Target::Closure(procedure, _) => select::call_procedure(m, procedure),
        Target::Named(functor) => select::call_named(m, functor),
        Target::Builtin(builtin) => Next::Leave(m.execute_builtin(builtin)),
    })
}
