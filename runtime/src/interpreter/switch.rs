//! Choosing among the clauses of a small predicate of the store, which is what most calls do.
//!
//! Such a table cannot change under a query, so its matching rows are found once, as a bit set.
//! The arguments are copied to the stack once, where they serve each clause and the choice point.

use super::Rule;
use crate::database::{LANES, RuleId, Table, symbol_byte};
use crate::interpreter::{Engine, ProcedureId, Store};
use crate::machine::{Label, Mark};

/// A bit for each clause of a [`Switch`].
type ClauseSet = u32;

/// A small predicate, laid out for calls.
pub(crate) struct Switch {
    procedure: ProcedureId,
    pub(super) arity: usize,
    all: ClauseSet,
    lanes: Box<[Lane]>,
    clauses: Box<[Clause]>,
}

/// An argument that tells clauses apart.
struct Lane {
    position: u8,
    /// The clauses that each [`symbol_byte`] allows.
    allowed: [ClauseSet; 256],
}

pub(super) enum Clause {
    Rule(RuleId, Rule),
    /// The row of a ground fact.
    Fact(u32),
}

impl Lane {
    /// None if only the first clause has a symbol here, since its head tests that as quickly.
    fn new(table: &Table, position: usize) -> Option<Lane> {
        let (mut allowed, mut open, mut keyed) = ([0; 256], 0, 0);
        for (number, row) in table.live_rows().enumerate() {
            match table.block(row)[position] {
                argument if argument.is_var() => open |= 1 << number,
                argument => {
                    allowed[usize::from(symbol_byte(argument))] |= 1 << number;
                    keyed = number;
                }
            }
        }
        allowed.iter_mut().for_each(|clauses| *clauses |= open);
        (keyed > 0).then_some(Lane { position: position as u8, allowed })
    }
}

impl Switch {
    /// None if the predicate has too many clauses.
    #[cold]
    pub(crate) fn new(store: &Store, procedure: ProcedureId) -> Option<Switch> {
        let table = &*store.procedures[procedure as usize].table;
        let clause = |row| match table.row(row).rule() {
            Some(id) => Some(Clause::Rule(id, store.rule(id)?.clone())),
            None => Some(Clause::Fact(row)),
        };
        Some(Switch {
            procedure,
            arity: table.arity,
            all: ClauseSet::MAX
                .unbounded_shr(ClauseSet::BITS.checked_sub(table.len().try_into().ok()?)?),
            lanes: (0..table.arity.min(LANES)).filter_map(|at| Lane::new(table, at)).collect(),
            clauses: table.live_rows().map(clause).collect::<Option<_>>()?,
        })
    }

    /// The clauses that may match the call in [`Engine::args`].
    #[inline(always)]
    pub(super) fn candidates(&self, m: &Engine<'_>) -> Option<Candidates<'_>> {
        let mut clauses = self.all;
        for lane in &self.lanes {
            let argument = m.arg(lane.position.into());
            if argument.is_nonvar() {
                clauses &= lane.allowed[usize::from(symbol_byte(argument))];
            }
        }
        Candidates::of(self, clauses)
    }

    /// Unifies the arguments that lie on the stack from `base` on with a ground fact.
    #[inline(always)]
    pub(super) fn match_fact(&self, m: &mut Engine<'_>, row: u32, base: usize) -> bool {
        let block = m.client.store.procedures[self.procedure as usize].table.block(row);
        let mut arguments = (base..).zip(&block[..self.arity]);
        if block.len() == self.arity + 1 {
            return arguments.all(|(slot, &constant)| m.unify_constant(m.stack[slot], constant));
        }
        let copy = m.heap.append_moved(block.iter().copied());
        m.note_copy(block.len());
        arguments.all(|(slot, part)| m.unify_unchecked(m.stack[slot], part.moved(copy)))
    }
}

/// One or more clauses that may match a call.
#[derive(Clone, Copy)]
pub(super) struct Candidates<'s> {
    pub(super) switch: &'s Switch,
    clauses: ClauseSet,
}

impl<'s> Candidates<'s> {
    #[inline(always)]
    fn of(switch: &'s Switch, clauses: ClauseSet) -> Option<Candidates<'s>> {
        (clauses != 0).then_some(Candidates { switch, clauses })
    }

    /// The first, and any others.
    #[inline(always)]
    pub(super) fn split(self) -> (&'s Clause, Option<Candidates<'s>>) {
        let Candidates { switch, clauses } = self;
        let first = &switch.clauses[clauses.trailing_zeros() as usize];
        (first, Candidates::of(switch, clauses & (clauses - 1)))
    }

    /// Makes a choice point of the arguments that lie on the stack from `base` on.
    #[inline(always)]
    pub(super) fn save(self, m: &mut Engine<'_>, base: usize, mark: Mark) {
        let state = u64::from(self.switch.procedure) << ClauseSet::BITS | u64::from(self.clauses);
        m.stack.push_choice(base + self.switch.arity, Label::NEXT_CANDIDATE, mark, state, &[]);
    }

    /// Goes back to the newest choice point, and drops it. Also gives where its arguments start.
    #[inline(always)]
    pub(super) fn restore(m: &mut Engine<'s>) -> (Candidates<'s>, usize) {
        let (state, []) = m.backtrack();
        let switch = m.client.store.switch((state >> ClauseSet::BITS) as ProcedureId);
        let switch = switch.expect("the store does not change under a query");
        let base = m.stack.saved_end(m.stack.choice()) - switch.arity;
        m.pop_choice();
        (Candidates { switch, clauses: state as ClauseSet }, base)
    }
}
