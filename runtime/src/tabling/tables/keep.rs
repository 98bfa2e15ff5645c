//! Dropping tables, and keeping them for later queries.

use super::Tables;
use crate::database::{Reads, Revisions};
use crate::machine::{Cell, Client, Machine};
use crate::tabling::SubgoalId;
use crate::tabling::answers::Answers;
use crate::tabling::pool::Pool;
use crate::tabling::shelf::{LARGEST_CALL, Shelf};
use crate::tabling::space::{Kind, Space, State, Subgoal};

impl Tables {
    /// Drops the tables of each predicate that `is_stale`, given what it depends on. One that is
    /// being evaluated is spared. Tells whether any was.
    pub(crate) fn drop_where(&mut self, is_stale: impl Fn(Reads) -> bool) -> bool {
        let mut has_spared = false;
        self.by_functor.retain(|_, &mut number| {
            let space = &self.spaces[number as usize];
            let is_stale = is_stale(space.reads);
            let is_dropped = is_stale && space.open == 0;
            has_spared |= is_stale && !is_dropped;
            self.dropped.extend(is_dropped.then_some(number));
            !is_dropped
        });
        has_spared
    }

    /// Puts off changes that a predicate was spared, until no table is being filled.
    pub(crate) fn postpone(&mut self, changed: Reads) {
        self.postponed |= changed;
    }

    /// The postponed changes, if they are due.
    #[inline]
    pub(crate) fn take_due_changes(&mut self) -> Reads {
        if self.task().is_some() { Reads::NOTHING } else { std::mem::take(&mut self.postponed) }
    }

    /// The bytes that a [`Tables::sweep`] may free.
    pub(crate) fn dropped_bytes(&self) -> usize {
        let pool = if self.by_functor.is_empty() { self.pool.bytes() } else { 0 };
        pool + self.dropped.iter().map(|&space| self.spaces[space as usize].bytes).sum::<usize>()
    }

    pub(crate) fn dropped_count(&self) -> usize {
        self.dropped.len()
    }

    /// Frees the dropped spaces that nothing `is_reading`.
    pub(crate) fn sweep(&mut self, m: &mut Machine<impl Client>, is_reading: impl Fn(u32) -> bool) {
        for number in self.dropped.extract_if(.., |number| !is_reading(*number)) {
            let space = &mut self.spaces[number as usize];
            self.bytes -= space.bytes;
            *space = Space::new(space.functor, Kind::Variant, Reads::NOTHING);
            self.vacant.push(number);
        }
        if self.vacant.len() == self.spaces.len() {
            self.pool = Pool::with_twins();
            m.forget_twins();
        }
    }

    /// Shows every cell that may hold an atom or a rule.
    pub(crate) fn for_each_block(&self, mut visit: impl FnMut(&[Cell])) {
        visit(self.pool.cells());
        self.schedule.consumers.iter().for_each(|consumer| visit(&consumer.continuation));
        for space in &self.spaces {
            visit(&[space.functor.name()]);
            visit(space.calls.cells());
            for Subgoal { answers, .. } in &space.subgoals {
                visit(answers.cells());
                answers.keys().for_each(&mut visit);
            }
        }
    }

    /// Puts the spelling of a subgoal in the buffer, unless it is too large.
    fn spell(&mut self, id: SubgoalId) -> Option<()> {
        let space = &self.spaces[id.space as usize];
        let call = space.calls.get(id.call);
        (call.iter().map(|&value| self.pool.size(value)).sum::<usize>() <= LARGEST_CALL).then(
            || {
                self.buffer.clear();
                self.buffer.extend([space.functor.name(), Cell::count(call.len())]);
                call.iter().for_each(|&value| self.pool.spell(value, &mut self.buffer));
            },
        )
    }

    /// Completes a fresh subgoal from the shelf, if a table there holds in spite of `changed`.
    pub(crate) fn fetch(
        &mut self,
        m: &Machine<impl Client>,
        id: SubgoalId,
        (shelf, revisions): (&Shelf, &Revisions),
        changed: Reads,
    ) -> Option<()> {
        self.spell(id)?;
        let kept =
            shelf.find(m, &self.buffer, revisions).filter(|kept| !kept.reads.meets(changed))?;
        self.spaces[id.space as usize].reads |= kept.reads;
        *self.subgoal_mut(id) =
            Subgoal { state: State::Complete, reads: kept.reads, answers: Answers::Kept(kept) };
        Some(())
    }

    /// Offers a complete subgoal to the shelf.
    pub(crate) fn shelve(
        &mut self,
        m: &mut Machine<impl Client>,
        id: SubgoalId,
        (shelf, revisions): (&Shelf, &Revisions),
    ) {
        if self.spell(id).is_some() {
            let Subgoal { answers, reads, .. } = self.subgoal(id);
            shelf.keep(m, &self.buffer, (answers, &self.pool), *reads, revisions);
        }
    }
}
