//! Filling tables: generators, answers and consumers.

use std::ops::Range;

use super::Tables;
use crate::database::Reads;
use crate::machine::cell::VAR;
use crate::machine::{Cell, Client, Machine};
use crate::tabling::answers::Answers;
use crate::tabling::join::Model;
use crate::tabling::schedule::{Consumer, ConsumerId, Task};
use crate::tabling::space::{Kind, Pattern, Space, State, Subgoal};
use crate::tabling::{END, SubgoalId, View};

impl Tables {
    pub(crate) fn task(&self) -> Option<&Task> {
        self.schedule.tasks.last()
    }

    pub(crate) fn tasks_mut(&mut self) -> &mut Vec<Task> {
        &mut self.schedule.tasks
    }

    /// Starts a generator, whose caller has read `outer_reads` so far.
    pub(crate) fn start(&mut self, subgoal: SubgoalId, base: usize, outer_reads: Reads) {
        let space = &mut self.spaces[subgoal.space as usize];
        let is_whole =
            || Pattern::of(space.calls.get(subgoal.call), &self.pool) == Some(Pattern::ALL_FREE);
        let whole = match space.kind {
            Kind::Relation { group } => group.filter(|_| is_whole()),
            _ => None,
        };
        space.open += 1;
        self.subgoal_mut(subgoal).state =
            State::Open(self.schedule.start(subgoal, base, outer_reads, whole));
    }

    /// Whether an open subgoal is a relation that is being computed whole.
    pub(crate) fn is_whole(&self, subgoal: SubgoalId) -> bool {
        self.position(subgoal).is_some_and(|at| self.schedule.open[at as usize].whole.is_some())
    }

    /// Gives a `generator` that has just started its answers. The other relations of the `model`,
    /// which depends on `reads`, get complete tables unless they have their own.
    pub(crate) fn adopt(&mut self, generator: SubgoalId, model: Model, reads: Reads) {
        let Space { kind, reads: kind_reads, .. } = self.spaces[generator.space as usize];
        for (functor, rows) in model.0 {
            let number =
                self.space_of(functor).unwrap_or_else(|| self.add_space(functor, kind, kind_reads));
            let space = &mut self.spaces[number as usize];
            let general: Vec<Cell> = (0..functor.arity()).map(|at| Cell::new(VAR, at)).collect();
            let call = space.calls.find(&general).unwrap_or_else(|| space.add(&general));
            let subgoal = &mut space.subgoals[call as usize];
            if subgoal.state == State::Fresh {
                (subgoal.state, subgoal.reads) = (State::Complete, reads);
                space.reads |= reads;
                space.add_pattern(Pattern::ALL_FREE);
            } else if number != generator.space {
                continue;
            }
            self.charge(number, rows.bytes());
            self.subgoal_mut(SubgoalId { space: number, call }).answers = rows.into();
        }
    }

    /// The standing answer with the key of the row, and how wide a key is.
    #[inline(always)]
    pub(crate) fn find_answer(&self, subgoal: SubgoalId) -> (Option<u32>, usize) {
        let key_width = self.spaces[subgoal.space as usize].key_width(self.row.len());
        (self.subgoal(subgoal).answers.find(&self.row, key_width), key_width)
    }

    /// Makes the row an answer, in place of any other with its key.
    #[inline(always)]
    pub(crate) fn add_answer(&mut self, id: SubgoalId) {
        let (old, key_width) = self.find_answer(id);
        if old.is_some() && key_width == self.row.len() {
            return;
        }
        let Subgoal { state, answers, .. } =
            &mut self.spaces[id.space as usize].subgoals[id.call as usize];
        let State::Open(position) = *state else { return };
        match old {
            Some(old) if *answers.row(old) == *self.row => return,
            Some(old) => answers.supersede(old, key_width),
            None => {}
        }

        let bytes = answers.push(&self.row, key_width, |waiting| self.schedule.wake(waiting));
        let waiting = std::mem::replace(&mut self.schedule.open[position as usize].waiting, END);
        self.schedule.wake(waiting);
        self.charge(id.space, bytes);
    }

    /// Plans a join's last step, in which answers with the variables at `from` become answers with
    /// the terms at `to`. `None` if that would take building terms.
    pub(crate) fn projection(
        &mut self,
        m: &mut Machine<impl Client>,
        view: View,
        from: Range<usize>,
        to: Range<usize>,
    ) -> Option<()> {
        let width = from.len();
        self.encode(m, from.chain(to)).ok()?;
        let answers =
            &self.spaces[view.subgoal.space as usize].subgoals[view.subgoal.call as usize].answers;
        let fixed = answers.fixed_columns(view.selection);
        let column = |variable: usize| {
            (0..).filter(|&column| fixed.unbounded_shr(column) & 1 == 0).nth(variable)
        };

        self.buffer.clear();
        for &value in &self.row[width..] {
            self.buffer.push(match value {
                _ if self.pool.is_ground(value) => value,
                _ if value.is_var() && value.address() < width => {
                    Cell::new(VAR, column(value.address())? as usize)
                }
                _ => return None,
            });
        }
        (!matches!(answers, Answers::Kept(_))).then_some(())
    }

    /// Adds to `target` the [`projection`](Tables::projection) of up to `most` answers of a view,
    /// from `position` on. Stops at one that is not ground, and gives their count and the new position.
    pub(crate) fn forward(
        &mut self,
        view: View,
        mut position: u32,
        target: SubgoalId,
        most: usize,
    ) -> (usize, u32) {
        self.row.clone_from(&self.buffer);
        for count in 0..most {
            let answers = &self.spaces[view.subgoal.space as usize].subgoals
                [view.subgoal.call as usize]
                .answers;
            let Some(number) = answers.next(view.selection, position) else {
                return (count, position);
            };
            let answer = answers.row(number);
            for (value, source) in
                self.row.iter_mut().zip(&self.buffer).filter(|(_, source)| source.is_var())
            {
                *value = answer[source.address()];
                if !self.pool.is_ground(*value) {
                    return (count, position);
                }
            }
            self.add_answer(target);
            position = number + 1;
        }
        (most, position)
    }

    pub(crate) fn add_consumer(&mut self, continuation: Box<[Cell]>, height: usize) -> ConsumerId {
        self.schedule.add_consumer(continuation, height)
    }

    pub(crate) fn consumer(&self, consumer: ConsumerId) -> &Consumer {
        &self.schedule.consumers[consumer as usize]
    }

    /// Makes a consumer that has read an incomplete view up to `position` wait for more.
    pub(crate) fn wait(&mut self, consumer: ConsumerId, view: View, position: u32) {
        let Subgoal { state, answers, .. } =
            &mut self.spaces[view.subgoal.space as usize].subgoals[view.subgoal.call as usize];
        let State::Open(open) = *state else { return };
        let list = match view.selection {
            Some(selection) => answers.waiting_mut(selection),
            None => &mut self.schedule.open[open as usize].waiting,
        };
        let others = std::mem::replace(list, consumer);
        self.schedule.park(consumer, position, others);
    }

    pub(crate) fn is_leader(&self, subgoal: SubgoalId) -> bool {
        self.position(subgoal).is_some_and(|position| self.schedule.is_leader(position))
    }

    /// The next consumer to resume in the newest component.
    pub(crate) fn next_due(&mut self) -> Option<ConsumerId> {
        self.schedule.next_due()
    }

    /// Ends the running generator, which has read `reads`. If it is a leader its component is
    /// complete, and goes to `completed`. Gives what its caller had read before.
    pub(crate) fn finish(&mut self, reads: Reads, mut completed: impl FnMut(SubgoalId)) -> Reads {
        let task = self.schedule.tasks.pop().expect("a generator is running");
        let position = self.position(task.owner).expect("a generator's subgoal is open");
        let outer_reads = self.schedule.open[position as usize].outer_reads;
        if self.schedule.is_leader(position) {
            for id in self.schedule.close(position) {
                let space = &mut self.spaces[id.space as usize];
                (space.open, space.reads) = (space.open - 1, space.reads | reads);
                let subgoal = &mut space.subgoals[id.call as usize];
                (subgoal.state, subgoal.reads) = (State::Complete, reads);
                completed(id);
            }
        }
        outer_reads
    }

    /// Ends the tasks above the choice point `catch`, and empties the tables that they leave half
    /// filled. Gives what their callers had read before.
    pub(crate) fn abandon(&mut self, catch: usize) -> Reads {
        let kept = self.schedule.tasks.partition_point(|task| task.base <= catch);
        let ended = self.schedule.tasks.split_off(kept);
        let mut generators = ended.iter().filter(|task| task.resumption.is_none());
        let Some(first) = generators.find_map(|task| self.position(task.owner)) else {
            return Reads::NOTHING;
        };

        let open = self.schedule.open[first as usize..].iter();
        let outer_reads = open.fold(Reads::NOTHING, |reads, open| reads | open.outer_reads);
        for id in self.schedule.close(first) {
            let space = &mut self.spaces[id.space as usize];
            space.open -= 1;
            let subgoal = &mut space.subgoals[id.call as usize];
            (subgoal.state, subgoal.answers) = (State::Fresh, Answers::None);
        }
        outer_reads
    }
}
