//! Which subgoals are incomplete, who waits for them, and what runs next.
//!
//! Components are found as they form, by the path-based method (Gabow, 2000).

use super::{END, SubgoalId};
use crate::database::Reads;
use crate::machine::Cell;

pub(crate) type ConsumerId = u32;

/// The rest of a clause, which waits for answers.
pub(crate) struct Consumer {
    /// The subgoal whose clause it is.
    pub(crate) owner: SubgoalId,
    /// A block of cells that starts with the call. Empty if the owner has been abandoned.
    pub(crate) continuation: Box<[Cell]>,
    /// How high the stack was, and so any barrier that the continuation holds.
    pub(crate) height: usize,
    /// How far it has read.
    pub(crate) position: u32,
    /// The next consumer that waits for the same answers.
    next: ConsumerId,
}

/// Something that is finding answers for a subgoal: its generator, or one of its consumers.
#[derive(Clone, Copy)]
pub(crate) struct Task {
    pub(crate) owner: SubgoalId,
    /// The choice point that it fails back to. Its frames lie above.
    pub(crate) base: usize,
    pub(crate) resumption: Option<Resumption>,
}

#[derive(Clone, Copy)]
pub(crate) struct Resumption {
    /// The `catch/3` that was active when it was resumed.
    pub(crate) catch: Cell,
    /// Whether it has cut alternatives from before it waited, which have run by now. A proof of
    /// a ground call makes that harmless.
    pub(crate) has_cut: bool,
}

/// An incomplete subgoal.
pub(super) struct Open {
    pub(super) subgoal: SubgoalId,
    /// The first of the consumers that have read all its answers.
    pub(super) waiting: ConsumerId,
    /// What its caller had read before.
    pub(super) outer_reads: Reads,
    /// How many consumers there were before it.
    consumers: u32,
    /// Its group, if it is a relation that is computed whole.
    pub(super) whole: Option<i64>,
}

struct Leader {
    position: u32,
    /// Where the component's part of the queue starts, and how far it has been served.
    start: usize,
    served: usize,
}

#[derive(Default)]
pub(super) struct Schedule {
    /// The running tasks, outermost first.
    pub(super) tasks: Vec<Task>,
    /// Oldest first. A component is a stretch of them, from its leader on.
    pub(super) open: Vec<Open>,
    leaders: Vec<Leader>,
    pub(super) consumers: Vec<Consumer>,
    /// The consumers that have answers to read. One that has been served is [`END`].
    queue: Vec<ConsumerId>,
    /// The `whole` of each open subgoal that has one.
    whole_groups: Vec<i64>,
    continuation_bytes: usize,
}

impl Schedule {
    /// Starts the generator of `subgoal`, as a component of its own. Gives its position.
    pub(super) fn start(
        &mut self,
        subgoal: SubgoalId,
        base: usize,
        outer_reads: Reads,
        whole: Option<i64>,
    ) -> u32 {
        let (position, consumers) = (self.open.len() as u32, self.consumers.len() as u32);
        self.open.push(Open { subgoal, waiting: END, outer_reads, consumers, whole });
        self.whole_groups.extend(whole);
        self.leaders.push(Leader { position, start: self.queue.len(), served: self.queue.len() });
        self.tasks.push(Task { owner: subgoal, base, resumption: None });
        position
    }

    pub(super) fn computes_whole(&self, group: i64) -> bool {
        self.whole_groups.contains(&group)
    }

    /// Notes that the running task depends on the subgoal at `position`, which joins all since.
    pub(super) fn depend_on(&mut self, position: u32) {
        while self.leaders.pop_if(|leader| leader.position > position).is_some() {}
    }

    pub(super) fn is_leader(&self, position: u32) -> bool {
        self.leaders.last().is_some_and(|leader| leader.position == position)
    }

    pub(super) fn add_consumer(&mut self, continuation: Box<[Cell]>, height: usize) -> ConsumerId {
        let owner = self.tasks.last().expect("only a task meets an incomplete subgoal").owner;
        self.continuation_bytes += size_of_val(&*continuation);
        self.consumers.push(Consumer { owner, continuation, height, position: 0, next: END });
        self.consumers.len() as ConsumerId - 1
    }

    /// Notes that `consumer` has read up to `position`, and waits in front of `others`.
    pub(super) fn park(&mut self, consumer: ConsumerId, position: u32, others: ConsumerId) {
        let consumer = &mut self.consumers[consumer as usize];
        (consumer.position, consumer.next) = (position, others);
    }

    /// Queues a list of waiting consumers.
    #[inline(always)]
    pub(super) fn wake(&mut self, mut consumer: ConsumerId) {
        while consumer != END {
            self.queue.push(consumer);
            consumer = self.consumers[consumer as usize].next;
        }
    }

    /// The next consumer of the newest component that has answers to read.
    pub(super) fn next_due(&mut self) -> Option<ConsumerId> {
        let leader = self.leaders.last_mut()?;
        if leader.served - leader.start > 1024.max(self.queue.len() - leader.served) {
            self.queue.drain(leader.start..leader.served);
            leader.served = leader.start;
        }
        loop {
            let consumer = std::mem::replace(self.queue.get_mut(leader.served)?, END);
            leader.served += 1;
            if self.consumers.get(consumer as usize).is_some_and(|due| !due.continuation.is_empty())
            {
                return Some(consumer);
            }
        }
    }

    /// Takes off the subgoals from `position` on, which are complete or abandoned.
    pub(super) fn close(&mut self, position: u32) -> impl Iterator<Item = SubgoalId> {
        let first = self.open[position as usize].consumers as usize;
        for consumer in &mut self.consumers[first..] {
            self.continuation_bytes -= size_of_val(&*std::mem::take(&mut consumer.continuation));
        }
        self.depend_on(position);
        // Otherwise some of these consumers are on the lists of older subgoals.
        if let Some(leader) = self.leaders.pop_if(|leader| leader.position == position) {
            self.queue.truncate(leader.start);
            self.consumers.truncate(first);
        }

        let closed = &self.open[position as usize..];
        let wholes = closed.iter().filter(|open| open.whole.is_some()).count();
        self.whole_groups.truncate(self.whole_groups.len() - wholes);
        self.open.drain(position as usize..).map(|open| open.subgoal)
    }

    pub(super) fn bytes(&self) -> usize {
        self.continuation_bytes
            + size_of_val(&*self.consumers)
            + size_of_val(&*self.queue)
            + self.open.len() * (size_of::<Open>() + size_of::<Leader>() + size_of::<Task>())
    }
}
