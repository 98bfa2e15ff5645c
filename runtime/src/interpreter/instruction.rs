//! The code of an interpreted clause.

use std::iter::once;
use std::sync::Arc;

use crate::arithmetic::{Comparison, IntOperation};
use crate::builtins::{Builtin, Types};
use crate::database::Functor;
use crate::interpreter::ProcedureId;
use crate::machine::{CHOICE_RECORD, Cell, Key, cell};

/// A place in a running clause's environment. The arguments come first, then room to make a choice
/// point of them, then the clause's cut barrier, then its other variables.
pub(super) type Slot = u32;

pub(super) const fn barrier_slot(arity: usize) -> Slot {
    (arity + CHOICE_RECORD) as Slot
}

/// The position of an instruction in its rule.
pub(super) type Address = u32;

/// In an operand or a template: the value in the slot that the address gives.
pub(super) const OLD: Key = cell::VAR;
/// In an operand or a template: a first occurrence, to be saved in that slot.
pub(super) const NEW: Key = cell::CONSTRAINED;

/// A translated clause.
#[derive(Clone)]
pub(crate) struct Rule {
    pub(super) code: Arc<[Instruction]>,
    pub(super) arity: usize,
    pub(super) slots: usize,
    /// Whether the environment outlives a call, so that the collector may see it.
    pub(super) lasting: bool,
    /// Whether a cut lies ahead on entry.
    pub(super) cuts: bool,
}

impl Rule {
    /// Roughly the memory that it takes, in bytes.
    pub(crate) fn size(&self) -> usize {
        2 * size_of_val(&*self.code)
    }

    /// The slot of a tabled call, if all that is left from `next` on is to add its answer and fail.
    pub(super) fn added_answer(&self, next: usize) -> Option<usize> {
        let [Instruction::Builtin(builtin, arguments, None), Instruction::Fail, ..] =
            &self.code[next..]
        else {
            return None;
        };
        let call = arguments.roots.first().filter(|call| call.key() == OLD)?;
        (builtin.name == "$table_add").then_some(call.address())
    }

    /// The slots that the instructions from `next` on read before they set them. The others may
    /// hold what a branch that has failed left there.
    pub(super) fn live_slots(&self, next: usize) -> Vec<usize> {
        let (mut is_met, mut live) = (vec![false; self.slots], Vec::new());
        for instruction in &self.code[next..] {
            instruction.for_each_operand(&mut |operand| {
                let slot = operand.address();
                let is_slot = matches!(operand.key(), OLD | NEW);
                if is_slot && !std::mem::replace(&mut is_met[slot], true) && operand.key() == OLD {
                    live.push(slot);
                }
            });
        }
        live
    }
}

/// Whom a goal calls.
#[derive(Clone, Copy)]
pub(crate) enum Target {
    /// A predicate that cannot change.
    Procedure(ProcedureId),
    /// A built-in that cannot be redefined.
    Builtin(&'static Builtin),
    /// `call/N`, which is this procedure and has so many arguments.
    Closure(ProcedureId, u8),
    /// Whatever has this name when the call is made.
    Named(Functor),
}

/// Terms to build: `parts` go on the heap, and `roots` refer to them.
pub(super) struct Template {
    pub(super) roots: Box<[Cell]>,
    pub(super) parts: Box<[Cell]>,
}

/// Arithmetic on integers. Anything else is left to the built-in.
pub(super) enum Expression {
    Slot(Slot),
    Int(i64),
    /// A slot plus a constant.
    Offset(Slot, i64),
    OnSlots(IntOperation, Slot, Slot),
    OnSlotAndInt(IntOperation, Slot, i64),
    Apply(IntOperation, Box<[Expression; 2]>),
}

/// A built-in that gives a new variable a value, from two operands.
#[derive(Clone, Copy)]
pub(super) enum Function {
    /// `arg/3`
    Argument,
    /// `compare/3`
    Order,
}

// A plain tag makes dispatch one jump.
#[repr(u8)]
pub(super) enum Instruction {
    /// Unifies a slot with an atom or small integer.
    Constant(Slot, Cell),
    /// Unifies two slots.
    Same(Slot, Slot),
    /// Unifies a slot with a structure of these operands.
    Open(Slot, Key, Box<[Cell]>),
    /// The same, for two operands.
    OpenPair(Slot, Key, [Cell; 2]),
    /// Builds a term into a slot.
    Build(Slot, Template),
    /// Runs a built-in. If it fails, jumps if it can and otherwise backtracks.
    Builtin(&'static Builtin, Template, Option<Address>),
    /// If the expression has an integer value, sets the slot and skips the next instruction.
    Assign(Slot, Expression),
    /// The same, if the function has a value.
    Compute(Slot, Function, [Cell; 2]),
    /// Tests that a slot is of one of these types. It fails as a built-in does.
    Test(Slot, Types, Option<Address>),
    /// Tests whether a slot is identical to an operand, and expects this outcome.
    Identical(Slot, Cell, bool, Option<Address>),
    /// If both sides have integer values, stands in for the built-in that comes next.
    Compare(Comparison, Box<[Expression; 2]>, Option<Address>),
    Call(Target, Template),
    /// A last call.
    Execute(Target, Template),
    Proceed,
    Fail,
    Jump(Address),
    /// Makes a choice point that goes on at the address.
    Try(Address),
    /// [`Instruction::Barrier`], [`Instruction::Try`] and [`Instruction::Guard`] in one.
    Condition(Slot, Address),
    /// Saves the newest choice point in a slot.
    Barrier(Slot),
    Cut(Slot),
    SoftCut(Slot),
    /// Tells a fair search that a cut to this barrier lies ahead.
    Guard(Slot),
    /// Tells a fair search that none does any more.
    Release(Slot),
}

impl Instruction {
    /// Shows its operands in the order in which it uses them: [`OLD`] for a slot that it reads, and
    /// [`NEW`] for one that it sets.
    fn for_each_operand(&self, visit: &mut impl FnMut(Cell)) {
        use Instruction::*;
        let (old, new) = (
            |slot: Slot| Cell::new(OLD, slot as usize),
            |slot: Slot| Cell::new(NEW, slot as usize),
        );
        match self {
            Identical(slot, operand, ..) => [old(*slot), *operand].into_iter().for_each(visit),
            Constant(slot, _)
            | Test(slot, ..)
            | Cut(slot)
            | SoftCut(slot)
            | Guard(slot)
            | Release(slot) => visit(old(*slot)),
            Same(a, b) => [old(*a), old(*b)].into_iter().for_each(visit),
            Open(slot, _, operands) => {
                once(old(*slot)).chain(operands.iter().copied()).for_each(visit)
            }
            OpenPair(slot, _, operands) => once(old(*slot)).chain(*operands).for_each(visit),
            Build(slot, template) => template.operands().chain([new(*slot)]).for_each(visit),
            Builtin(_, template, _) | Call(_, template) | Execute(_, template) => {
                template.operands().for_each(visit)
            }
            Barrier(slot) | Condition(slot, _) => visit(new(*slot)),
            // The built-in that comes next has the same operands.
            Assign(..) | Compute(..) | Compare(..) => {}
            Proceed | Fail | Jump(_) | Try(_) => {}
        }
    }
}

impl Template {
    fn operands(&self) -> impl Iterator<Item = Cell> {
        self.parts.iter().chain(&self.roots).copied()
    }
}
