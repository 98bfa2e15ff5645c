//! Running a rule's instructions.
//!
//! A running rule's slots lie on the stack above its continuation. Nothing else protects them:
//! whatever the rule pushes goes above them, and names the rule and the slots' address.

use super::instruction::{Expression, Instruction, NEW, OLD, Rule, Slot, Target, Template};
use super::select::{self, Next};
use crate::machine::cell::{RULE, VAR};
use crate::machine::{Cell, Key, Label, Machine, Stop};
use crate::store::RuleId;

/// Where to go on in which rule.
#[derive(Clone, Copy)]
pub(crate) struct Activation {
    rule: RuleId,
    /// The address of the first slot.
    base: usize,
    next: usize,
}

impl Activation {
    #[inline(always)]
    fn save(self) -> [Cell; 2] {
        [Cell::new(RULE, self.rule as usize), Cell::pair(self.base, self.next)]
    }

    #[inline(always)]
    fn restore([rule, place]: [Cell; 2]) -> Activation {
        let (base, next) = place.halves();
        Activation { rule: rule.address() as RuleId, base, next }
    }
}

pub(crate) fn resume(m: &mut Machine<'_>) -> Label {
    let activation = Activation::restore(m.pop_frame());
    run(m, Next::Continue(activation))
}

pub(crate) fn retry(m: &mut Machine<'_>) -> Label {
    run(m, Next::Leave(Label::NEXT_BRANCH))
}

/// Interprets until control passes to other code.
pub(super) fn run(m: &mut Machine<'_>, mut next: Next) -> Label {
    let store = m.store;
    loop {
        let (id, entry) = match next {
            Next::Enter(rule, barrier) => (rule, Err(barrier)),
            Next::Continue(activation) => (activation.rule, Ok(activation)),
            Next::Leave(Label::CONTINUE_RULE) => {
                next = Next::Continue(Activation::restore(m.pop_frame()));
                continue;
            }
            Next::Leave(Label::NEXT_LISTED) => {
                next = super::shortlist::next(m);
                continue;
            }
            Next::Leave(Label::NEXT_BRANCH) => {
                next = Next::Continue(Activation::restore(m.backtrack().1));
                m.pop_choice();
                continue;
            }
            Next::Leave(label) => return label,
        };
        let asserted;
        let rule = match store.rule(id) {
            Some(rule) => rule,
            None => {
                asserted = m.local_rule(id);
                asserted.rule()
            }
        };
        let activation = entry.unwrap_or_else(|barrier| activate(m, id, rule, barrier));
        next = execute(m, rule, activation);
    }
}

#[inline(always)]
fn activate(m: &mut Machine<'_>, id: RuleId, rule: &Rule, barrier: i64) -> Activation {
    if rule.cuts {
        m.open_guard(barrier, 0);
    }
    let base = m.stack_top();
    m.claim(base, rule.slots);
    let (arguments, others) = m.stack[base..base + rule.slots].split_at_mut(rule.arity);
    for (slot, argument) in arguments.iter_mut().zip(m.args.iter()) {
        // Dereferencing also keeps this short loop from becoming a call of `memcpy`.
        *slot = crate::machine::cell::deref(*argument, &m.heap);
    }
    others[0] = Cell::small(barrier);
    if rule.lasting {
        others[1..].fill(Cell::small(0));
    }
    Activation { rule: id, base, next: 0 }
}

#[inline(always)]
fn execute(m: &mut Machine<'_>, rule: &Rule, mut at: Activation) -> Next {
    use Instruction::*;
    let base = at.base;
    let free = base + rule.slots;
    let get = |m: &Machine<'_>, slot: &Slot| m.stack[base + *slot as usize];
    let barrier = |m: &Machine<'_>, slot: &Slot| get(m, slot).to_count() as i64;
    let suspend = |m: &mut Machine<'_>, at: Activation| {
        m.push_frame_at(free.max(m.choice), Label::CONTINUE_RULE, &at.save());
    };
    loop {
        let instruction = &rule.code[at.next];
        at.next += 1;
        let succeeded = match instruction {
            Constant(slot, constant) => m.unify_constant(get(m, slot), *constant),
            Same(a, b) => m.unify(get(m, a), get(m, b)).is_ok(),
            Open(slot, key, operands) => open(m, base, get(m, slot), *key, operands),
            Build(slot, template) => {
                load(m, base, template);
                m.stack[base + *slot as usize] = m.args[0];
                true
            }
            Call(target, arguments) | Execute(target, arguments) => {
                load(m, base, arguments);
                if matches!(instruction, Call(..)) {
                    suspend(m, at);
                }
                return match *target {
                    Target::Procedure(procedure) => select::call_procedure(m, procedure),
                    Target::Named(functor) => select::call_named(m, functor),
                    Target::Builtin(builtin) => Next::Leave(m.execute_builtin(builtin)),
                };
            }
            Proceed => return Next::Leave(m.proceed()),
            Jump(address) => {
                at.next = *address as usize;
                true
            }
            Builtin(..) | Assign(..) | Compare(..) | Fail | Try(_) | Barrier(_) | Cut(_)
            | SoftCut(_) | Guard(_) | Release(_)
                if m.has_woken() =>
            {
                suspend(m, Activation { next: at.next - 1, ..at });
                return Next::Leave(Label::POLL);
            }
            Builtin(builtin, arguments, otherwise) => {
                load(m, base, arguments);
                match builtin.call(m) {
                    Ok(()) => true,
                    Err(Stop::Fail) => {
                        otherwise.map(|address| at.next = address as usize).is_some()
                    }
                    Err(Stop::Raise) => return Next::Leave(Label::THROW),
                }
            }
            Assign(slot, expression) => {
                if let Some(value) = evaluate(m, base, expression) {
                    m.stack[base + *slot as usize] = m.new_int(value);
                    at.next += 1;
                }
                true
            }
            Compare(comparison, sides, otherwise) => {
                match (evaluate(m, base, &sides[0]), evaluate(m, base, &sides[1])) {
                    (Some(left), Some(right)) => {
                        at.next += 1;
                        comparison.accepts(left.cmp(&right))
                            || otherwise.map(|address| at.next = address as usize).is_some()
                    }
                    _ => true,
                }
            }
            Fail => false,
            Try(address) => {
                let saved = Activation { next: *address as usize, ..at }.save();
                m.push_choice_at(free.max(m.choice), Label::NEXT_BRANCH, m.mark(), 0, &saved);
                true
            }
            Barrier(slot) => {
                m.stack[base + *slot as usize] = Cell::small(m.barrier());
                true
            }
            Cut(slot) => {
                m.cut_to(barrier(m, slot));
                true
            }
            SoftCut(slot) => {
                m.soft_cut(barrier(m, slot));
                true
            }
            Guard(slot) => {
                m.open_guard(barrier(m, slot), free);
                true
            }
            Release(slot) => {
                m.release_guard(barrier(m, slot));
                true
            }
        };
        if !succeeded {
            return Next::Leave(m.fail());
        }
    }
}

/// Unifies `term` with a structure.
#[inline(always)]
fn open(m: &mut Machine<'_>, base: usize, term: Cell, key: Key, operands: &[Cell]) -> bool {
    let term = m.deref(term);
    if term.key() == key {
        for (address, &operand) in (term.address()..).zip(operands) {
            let part = m.heap[address];
            let unified = match operand.key() {
                NEW => {
                    m.stack[base + operand.address()] = part;
                    true
                }
                OLD => m.unify(part, m.stack[base + operand.address()]).is_ok(),
                _ => m.unify_constant(part, operand),
            };
            if !unified {
                return false;
            }
        }
        return true;
    }
    if term.is_nonvar() {
        return false;
    }
    let structure = Cell::new(key, m.top());
    fill(m, base, operands);
    if m.occurs_check == Some(true) && m.occurs(term, structure) {
        return false;
    }
    m.bind(term, structure);
    true
}

/// Pushes operands onto the heap. Structures among them count from the first.
#[inline(always)]
fn fill(m: &mut Machine<'_>, base: usize, operands: &[Cell]) {
    let start = m.top();
    for &operand in operands {
        let cell = match operand.key() {
            OLD => m.stack[base + operand.address()],
            NEW => {
                let variable = Cell::new(VAR, m.top());
                m.stack[base + operand.address()] = variable;
                variable
            }
            _ => operand.moved(start),
        };
        m.heap.push(cell);
    }
}

/// Builds a template into the argument registers.
#[inline(always)]
fn load(m: &mut Machine<'_>, base: usize, template: &Template) {
    let start = m.top();
    fill(m, base, &template.parts);
    for (position, &root) in template.roots.iter().enumerate() {
        m.args[position as u8 as usize] = match root.key() {
            OLD => m.stack[base + root.address()],
            NEW => {
                let variable = m.new_var();
                m.stack[base + root.address()] = variable;
                variable
            }
            _ => root.moved(start),
        };
    }
}

#[inline(always)]
fn evaluate(m: &Machine<'_>, base: usize, expression: &Expression) -> Option<i64> {
    #[inline(never)]
    fn apply(
        m: &Machine<'_>,
        base: usize,
        operation: crate::arithmetic::IntOperation,
        operands: &[Expression; 2],
    ) -> Option<i64> {
        operation.apply(evaluate(m, base, &operands[0])?, evaluate(m, base, &operands[1])?)
    }
    match expression {
        Expression::Slot(slot) => m.as_int(m.stack[base + *slot as usize]),
        Expression::Int(value) => Some(*value),
        Expression::Apply(operation, operands) => apply(m, base, *operation, operands),
    }
}
