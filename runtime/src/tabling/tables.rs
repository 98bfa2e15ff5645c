//! All the tables of one query.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::answers::Answers;
use super::join::Model;
use super::pool::{Pool, RowVariables, Untableable};
use super::rows::Rows;
use super::schedule::{Consumer, ConsumerId, Schedule, Task};
use super::shelf::{LARGEST_CALL, Shelf};
use super::space::{Kind, Pattern, Space, State, Subgoal};
use super::{END, SubgoalId, View};
use crate::database::{Functor, Reads, Revisions};
use crate::machine::cell::VAR;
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

/// Finding a call's table.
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

/// Evaluation.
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

    fn position(&self, subgoal: SubgoalId) -> Option<u32> {
        if let State::Open(position) = self.subgoal(subgoal).state { Some(position) } else { None }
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

/// Dropping and keeping.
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
