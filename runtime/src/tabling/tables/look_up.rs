//! Finding a call's table.

use super::Tables;
use crate::database::{Functor, Reads};
use crate::tabling::rows::Rows;
use crate::tabling::space::{Kind, Pattern, Space, State, Subgoal};
use crate::tabling::{SubgoalId, View};

/// What to do about a call.
pub(crate) enum Lookup {
    /// Run its clauses.
    Generate(SubgoalId),
    Read(View),
    /// It is ground, and a complete table has decided it.
    Decided(bool, SubgoalId),
    /// Evaluate its most general form first.
    Generalize,
}

/// What a view has at some position.
#[derive(Clone, Copy)]
pub(crate) enum Next {
    Answer {
        row: u32,
        is_last: bool,
    },
    /// No more, for now.
    Incomplete,
    Exhausted,
}

impl Tables {
    #[inline]
    pub(crate) fn space_of(&self, functor: Functor) -> Option<u32> {
        self.by_functor.get(&functor).copied()
    }

    /// Makes room for a predicate, for whose `kind` to hold the predicates `reads` must not change.
    pub(crate) fn add_space(&mut self, functor: Functor, kind: Kind, reads: Reads) -> u32 {
        let space = Space::new(functor, kind, reads);
        let number = self.vacant.pop().unwrap_or(self.spaces.len() as u32);
        match self.spaces.get_mut(number as usize) {
            Some(vacant) => *vacant = space,
            None => self.spaces.push(space),
        }
        self.by_functor.insert(functor, number);
        self.charge(number, size_of::<Space>());
        number
    }

    /// What to do about the call whose arguments are the row.
    pub(crate) fn look_up(&mut self, number: u32) -> Lookup {
        let id = |call| SubgoalId { space: number, call };
        let space = &mut self.spaces[number as usize];
        let known = space.calls.find(&self.row);
        if let Some(call) =
            known.filter(|&call| space.subgoals[call as usize].state != State::Fresh)
        {
            return Lookup::Read(View { subgoal: id(call), selection: None });
        }

        if let Kind::Relation { group } = space.kind
            && let Some(pattern) = Pattern::of(&self.row, &self.pool)
        {
            if let Some((general, wider)) = space.subsumer(&self.row, pattern, &mut self.buffer) {
                return self.subsume(id(general), wider);
            }
            if pattern != Pattern::ALL_FREE
                && group.is_some_and(|group| self.schedule.computes_whole(group))
            {
                return Lookup::Generalize;
            }
            space.add_pattern(pattern);
        }

        let call = known.unwrap_or_else(|| space.add(&self.row));
        self.charge(number, Rows::bytes_per_row(self.row.len()) + size_of::<Subgoal>());
        Lookup::Generate(id(call))
    }

    /// Answers the call in the row from a subgoal whose pattern is `wider`.
    fn subsume(&mut self, subgoal: SubgoalId, wider: Pattern) -> Lookup {
        let columns = wider.narrow(&self.row, &mut self.buffer);
        let (key, width) = (&self.buffer[..], self.buffer.len() + self.variables.len());
        let Subgoal { state, answers, .. } =
            &mut self.spaces[subgoal.space as usize].subgoals[subgoal.call as usize];
        if self.variables.is_empty() {
            let holds = answers.find(key, width).is_some();
            if holds || *state == State::Complete {
                return Lookup::Decided(holds, subgoal);
            }
        }
        let (selection, bytes) = answers.select(width, columns, key);
        self.charge(subgoal.space, bytes);
        Lookup::Read(View { subgoal, selection: Some(selection) })
    }

    /// Notes that the running task uses a subgoal, and gives what that depends on. An open one
    /// cannot tell yet, so the task joins its component.
    #[inline]
    pub(crate) fn rely_on(&mut self, subgoal: SubgoalId) -> Reads {
        self.position(subgoal).inspect(|&position| self.schedule.depend_on(position));
        self.subgoal(subgoal).reads
    }

    #[inline(always)]
    pub(crate) fn next(&self, view: View, position: u32) -> Next {
        let Subgoal { state, answers, .. } = self.subgoal(view.subgoal);
        // A ground call has no second answer to wait for.
        let is_decided = |number| {
            answers.row(number).len() == answers.fixed_columns(view.selection).count_ones() as usize
        };
        match (answers.next(view.selection, position), *state == State::Complete) {
            (Some(row), true) => {
                Next::Answer { row, is_last: answers.next(view.selection, row + 1).is_none() }
            }
            (Some(row), false) => Next::Answer { row, is_last: position == 0 && is_decided(row) },
            (None, true) => Next::Exhausted,
            (None, false) => Next::Incomplete,
        }
    }
}
