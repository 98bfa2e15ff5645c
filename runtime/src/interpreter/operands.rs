//! Matching, building and evaluating the operands of instructions. `base` is the address of the
//! rule's first slot.

use super::instruction::{Expression, Function, NEW, OLD, Template};
use crate::arithmetic::IntOperation;
use crate::interpreter::Engine;
use crate::machine::cell::VAR;
use crate::machine::{Cell, Key};

/// Unifies `term` with a structure.
#[inline(always)]
pub(super) fn open(
    m: &mut Engine<'_>,
    base: usize,
    term: Cell,
    key: Key,
    operands: &[Cell],
) -> bool {
    let term = m.deref(term);
    if term.key() != key {
        return term.is_var() && {
            let structure = Cell::new(key, m.top());
            fill(m, base, operands);
            bind(m, term, structure)
        };
    }
    (term.address()..).zip(operands).all(|(at, &operand)| read(m, base, m.heap[at], operand))
}

/// [`open`], unrolled for the commonest arity.
#[inline(always)]
pub(super) fn open_pair(
    m: &mut Engine<'_>,
    base: usize,
    term: Cell,
    key: Key,
    [first, second]: [Cell; 2],
) -> bool {
    let term = m.deref(term);
    if term.key() != key {
        return term.is_var() && {
            let top = m.top();
            let parts = [write(m, base, first, top, top), write(m, base, second, top, top + 1)];
            let structure = m.build(key, parts);
            bind(m, term, structure)
        };
    }
    let [left, right] = m.fields(term);
    read(m, base, left, first) && read(m, base, right, second)
}

#[inline(always)]
fn bind(m: &mut Engine<'_>, variable: Cell, structure: Cell) -> bool {
    if m.occurs_check == Some(true) && m.occurs(variable, structure) {
        return false;
    }
    m.bind(variable, structure);
    true
}

/// Unifies part of a structure with an operand.
#[inline(always)]
fn read(m: &mut Engine<'_>, base: usize, part: Cell, operand: Cell) -> bool {
    match operand.key() {
        NEW => {
            m.stack[base + operand.address()] = part;
            true
        }
        OLD => m.unify(part, m.stack[base + operand.address()]).is_ok(),
        _ => m.unify_constant(part, operand),
    }
}

/// An operand's cell for the heap address `at`. A structure counts from `start`.
#[inline(always)]
fn write(m: &mut Engine<'_>, base: usize, operand: Cell, start: usize, at: usize) -> Cell {
    match operand.key() {
        OLD => m.stack[base + operand.address()],
        NEW => {
            let variable = Cell::new(VAR, at);
            m.stack[base + operand.address()] = variable;
            variable
        }
        _ => operand.moved(start),
    }
}

/// Pushes operands onto the heap.
#[inline(always)]
fn fill(m: &mut Engine<'_>, base: usize, operands: &[Cell]) {
    let start = m.top();
    for &operand in operands {
        let cell = write(m, base, operand, start, m.top());
        m.heap.push(cell);
    }
}

/// Builds a template into the argument registers.
#[inline(always)]
pub(super) fn load(m: &mut Engine<'_>, base: usize, template: &Template) {
    let start = m.top();
    if !template.parts.is_empty() {
        fill(m, base, &template.parts);
        m.note_copy(template.parts.len());
    }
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
pub(super) fn evaluate(m: &Engine<'_>, base: usize, expression: &Expression) -> Option<i64> {
    match expression {
        Expression::Slot(slot) => m.as_int(m.stack[base + *slot as usize]),
        Expression::Int(value) => Some(*value),
        Expression::Offset(slot, offset) => {
            m.as_int(m.stack[base + *slot as usize])?.checked_add(*offset)
        }
        &Expression::OnSlots(operation, left, right) => {
            let [left, right] = [left, right].map(|slot| m.stack[base + slot as usize]);
            operation.apply(m.as_int(left)?, m.as_int(right)?)
        }
        Expression::OnSlotAndInt(operation, slot, value) => {
            operation.apply(m.as_int(m.stack[base + *slot as usize])?, *value)
        }
        Expression::Apply(operation, operands) => apply(m, base, *operation, operands),
    }
}

/// An operand that is a constant, or a slot with a value.
#[inline(always)]
pub(super) fn value(m: &Engine<'_>, base: usize, operand: Cell) -> Cell {
    if operand.key() == OLD { m.stack[base + operand.address()] } else { operand }
}

/// Gives nothing where the built-in would fail or raise an error.
#[inline(always)]
pub(super) fn compute(
    m: &Engine<'_>,
    base: usize,
    function: Function,
    operands: [Cell; 2],
) -> Option<Cell> {
    let (first, second) = (value(m, base, operands[0]), value(m, base, operands[1]));
    match function {
        Function::Argument => {
            let index = usize::try_from(m.deref(first).as_small()? - 1).ok()?;
            m.arguments(m.deref(second)).get(index).copied()
        }
        Function::Order => Some(m.order(first, second)),
    }
}

#[inline(never)]
fn apply(
    m: &Engine<'_>,
    base: usize,
    operation: IntOperation,
    operands: &[Expression; 2],
) -> Option<i64> {
    operation.apply(evaluate(m, base, &operands[0])?, evaluate(m, base, &operands[1])?)
}
