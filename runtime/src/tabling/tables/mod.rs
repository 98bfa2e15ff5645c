//! All the tables of one query.

mod evaluate;
mod keep;
mod look_up;

use rustc_hash::FxHashMap;

pub(crate) use look_up::{Lookup, Next};

use super::answers::Answers;
use super::pool::{Pool, RowVariables, Untableable};
use super::schedule::Schedule;
use super::space::{Space, State, Subgoal};
use super::{SubgoalId, View};
use crate::database::{Functor, Reads};
use crate::machine::{Cell, Client, Machine};

pub(crate) struct Tables {
    pool: Pool,
    /// A space that has been dropped stays for as long as a call is reading it.
    spaces: Vec<Space>,
    by_functor: FxHashMap<Functor, u32>,
    dropped: Vec<u32>,
    vacant: Vec<u32>,
    postponed: Reads,
    schedule: Schedule,
    /// The bytes of all spaces.
    bytes: usize,
    /// The call or answer that was encoded last, and its variables.
    row: Vec<Cell>,
    variables: RowVariables,
    buffer: Vec<Cell>,
}

impl Default for Tables {
    fn default() -> Tables {
        Tables {
            pool: Pool::with_twins(),
            spaces: Vec::new(),
            by_functor: FxHashMap::default(),
            dropped: Vec::new(),
            vacant: Vec::new(),
            postponed: Reads::NOTHING,
            schedule: Schedule::default(),
            bytes: 0,
            row: Vec::new(),
            variables: RowVariables::default(),
            buffer: Vec::new(),
        }
    }
}

/// Calls and answers, to and from the heap.
impl Tables {
    #[inline(always)]
    fn subgoal(&self, id: SubgoalId) -> &Subgoal {
        &self.spaces[id.space as usize].subgoals[id.call as usize]
    }

    #[inline(always)]
    fn subgoal_mut(&mut self, id: SubgoalId) -> &mut Subgoal {
        &mut self.spaces[id.space as usize].subgoals[id.call as usize]
    }

    fn position(&self, subgoal: SubgoalId) -> Option<u32> {
        if let State::Open(position) = self.subgoal(subgoal).state { Some(position) } else { None }
    }

    #[inline(always)]
    fn charge(&mut self, space: u32, bytes: usize) {
        self.spaces[space as usize].bytes += bytes;
        self.bytes += bytes;
    }

    pub(crate) fn bytes(&self) -> usize {
        self.bytes + self.pool.bytes() + self.schedule.bytes()
    }

    /// Makes a row of the terms at these heap addresses, for the methods that take one.
    #[inline(always)]
    pub(crate) fn encode(
        &mut self,
        m: &mut Machine<impl Client>,
        terms: impl IntoIterator<Item = usize>,
    ) -> Result<(), Untableable> {
        self.row.clear();
        if !self.variables.is_empty() {
            self.variables.clear();
        }
        for address in terms {
            self.row.push(self.pool.intern(m, m.heap[address], &mut self.variables)?);
        }
        Ok(())
    }

    pub(crate) fn row(&self) -> &[Cell] {
        &self.row
    }

    /// The variables of the row, in order.
    pub(crate) fn variables(&self) -> impl ExactSizeIterator<Item = Cell> {
        self.variables.iter().copied()
    }

    /// Unifies the terms at these heap addresses with an answer, from its column `first` on.
    #[inline(always)]
    pub(crate) fn unify_answer(
        &mut self,
        m: &mut Machine<impl Client>,
        view: View,
        (number, first): (u32, usize),
        mut terms: impl Iterator<Item = usize>,
    ) -> bool {
        let answers =
            &self.spaces[view.subgoal.space as usize].subgoals[view.subgoal.call as usize].answers;
        let pool = if let Answers::Kept(kept) = answers { &kept.pool } else { &self.pool };
        let mut fixed = answers.fixed_columns(view.selection);
        self.buffer.clear();
        for &value in &answers.row(number)[first..] {
            if fixed & 1 == 0 {
                let value = pool.build(m, value, &mut self.buffer);
                let Some(term) = terms.next().map(|address| m.deref(m.heap[address])) else {
                    return false;
                };
                if term.is_var() && value.is_nonvar() {
                    m.bind(term, value);
                } else if !m.unify_unchecked(term, value) {
                    return false;
                }
            }
            fixed >>= 1;
        }
        true
    }

    /// The values of one row as terms.
    pub(crate) fn terms(&self, m: &mut Machine<impl Client>, values: &[Cell]) -> Vec<Cell> {
        let mut variables = Vec::new();
        values.iter().map(|&value| self.pool.build(m, value, &mut variables)).collect()
    }

    /// A subgoal as a term.
    pub(crate) fn goal(&self, m: &mut Machine<impl Client>, id: SubgoalId) -> Cell {
        let space = &self.spaces[id.space as usize];
        let arguments = self.terms(m, space.calls.get(id.call));
        m.new_compound(space.functor.name(), &arguments)
    }
}
