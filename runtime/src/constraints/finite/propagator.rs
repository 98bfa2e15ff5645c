//! Propagators on the heap, and the queue that runs them.

use std::collections::VecDeque;

use super::function::Function;
use super::linear::Relation;
use super::variable::Field;
use super::{Solver, Variable};
use crate::machine::cell::{LIST, structure_key};
use crate::machine::{Cell, Client, Flow, Key, known};

/// `'$propagator'(State, Kind, Operands, Data, Truth)`. A reified one keeps `Truth` equal to whether
/// its constraint holds. Any other has `[]` there.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Propagator(pub(super) Cell);

const PROPAGATOR: Key = structure_key(known::PROPAGATOR, 5);
/// `'$propagator'(Other, Offset, Rest)`, a link in the list of those that wait for a value: `Other`
/// differs from that value plus `Offset`. It is so common that it has no state and no queue.
const DISEQUATION: Key = structure_key(known::PROPAGATOR, 3);

/// `'$propagator'(Propagator, Value, Rest)`, a link in the list of those that wait for any change:
/// this one only cares whether the variable can be `Value`, and whether it must.
const VALUE_TEST: Key = structure_key(known::PROPAGATOR, 3);

// The states. Only the last outlives a round, so only that one is trailed.
const IDLE: Cell = Cell::small(0);
const QUEUED: Cell = Cell::small(1);
const RUNNING: Cell = Cell::small(2);
/// It is running, and has narrowed a variable that it watches.
const DISTURBED: Cell = Cell::small(3);
const ENTAILED: Cell = Cell::small(4);

/// The operands and the data of each are given where it is posted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Linear(Relation),
    /// An inequality of two variables with opposite unit coefficients. The lesser comes first.
    Precedence(Relation),
    /// An equation of three variables with unit coefficients. The last has the other sign.
    Addition,
    /// An equation of two variables with unit coefficients, which carries holes across.
    Shift,
    Equals,
    Differs,
    Member,
    Function(Function),
    AllDifferent,
    AllDistinct,
    Element,
    Tuple,
    Circuit,
    Cumulative,
}

const KINDS: [Kind; 35] = [
    Kind::Precedence(Relation::AtMost),
    Kind::Precedence(Relation::Above),
    Kind::Addition,
    Kind::Linear(Relation::Equal),
    Kind::Linear(Relation::Unequal),
    Kind::Linear(Relation::AtMost),
    Kind::Linear(Relation::Above),
    Kind::Shift,
    Kind::Equals,
    Kind::Differs,
    Kind::Member,
    Kind::AllDifferent,
    Kind::Function(Function::Times),
    Kind::Function(Function::Quotient),
    Kind::Function(Function::Floor),
    Kind::Function(Function::Modulo),
    Kind::Function(Function::Remainder),
    Kind::Function(Function::Power),
    Kind::Function(Function::Min),
    Kind::Function(Function::Max),
    Kind::Function(Function::Abs),
    Kind::Function(Function::Exact),
    Kind::AllDistinct,
    Kind::Element,
    Kind::Tuple,
    Kind::Circuit,
    Kind::Cumulative,
    Kind::Function(Function::And),
    Kind::Function(Function::Or),
    Kind::Function(Function::Xor),
    Kind::Function(Function::ShiftLeft),
    Kind::Function(Function::ShiftRight),
    Kind::Function(Function::HighestBit),
    Kind::Function(Function::LowestBit),
    Kind::Function(Function::Ones),
];

/// A propagator with more cells of operands than this waits until the others have settled.
const MOST_CHEAP_OPERANDS: usize = 6;

/// What a run has achieved.
pub(super) enum Progress {
    /// It must run again if it has narrowed anything.
    Partial,
    /// Running it again at once would do nothing.
    Settled,
    /// It holds, whatever values its variables take.
    Entailed,
}

/// One who waits for a variable.
pub(super) enum Watcher {
    Propagator(Propagator),
    Disequation { other: Variable, offset: i64 },
}

#[inline(always)]
fn enqueue(propagator: Cell, heap: &mut [Cell], queues: &mut [VecDeque<Cell>; 2]) {
    let fields = &mut heap[propagator.address()..propagator.address() + 2];
    if fields[0] == IDLE {
        fields[0] = QUEUED;
        queues[fields[1].to_count() & 1].push_back(propagator);
    } else if fields[0] == RUNNING {
        fields[0] = DISTURBED;
    }
}

impl<C: Client> Solver<'_, C> {
    /// Makes a propagator, and puts it on the queue.
    #[inline]
    pub(super) fn install(
        &mut self,
        kind: Kind,
        operands: &[Cell],
        data: Cell,
        truth: Option<Variable>,
    ) -> Propagator {
        let number = KINDS.iter().position(|each| *each == kind).expect("each kind is listed");
        let is_costly = operands.len() > MOST_CHEAP_OPERANDS;
        let code = Cell::count(number << 1 | usize::from(is_costly));
        let operands = self.m.new_compound(known::VECTOR, operands);
        let truth_cell = truth.map_or(known::NIL, |truth| truth.0);

        let new = Propagator(self.m.build(PROPAGATOR, [IDLE, code, operands, data, truth_cell]));
        if let Some(truth) = truth {
            self.watch(truth, Field::OnValue, new);
        }
        self.schedule(new);
        new
    }

    /// As [`Solver::install`], for one whose operands are variables that it watches alike.
    pub(super) fn install_on(&mut self, kind: Kind, all: &[Variable], event: Field, data: Cell) {
        let operands: Vec<Cell> = all.iter().map(|x| x.0).collect();
        let new = self.install(kind, &operands, data, None);
        all.iter().for_each(|&x| self.watch(x, event, new));
    }

    #[inline]
    pub(super) fn watch(&mut self, x: Variable, event: Field, propagator: Propagator) {
        if !self.is_fixed(x) {
            let list = self.m.build(LIST, [propagator.0, self.field(x, event)]);
            self.m.assign(x.address(event), list);
        }
    }

    /// Has `propagator` run when `x` loses `value` or is left with nothing else.
    pub(super) fn watch_value(&mut self, x: Variable, value: Cell, propagator: Propagator) {
        if value.as_small().is_none() || self.is_fixed(x) {
            return self.watch(x, Field::OnChange, propagator);
        }
        let link = self.m.build(VALUE_TEST, [propagator.0, value, self.field(x, Field::OnChange)]);
        self.m.assign(x.address(Field::OnChange), link);
    }

    /// `x + offset` differs from `y`. Neither is fixed, and both signs of `offset` fit a cell.
    pub(super) fn post_disequation(&mut self, x: Variable, offset: i64, y: Variable) {
        for (own, offset, other) in [(x, offset, y), (y, -offset, x)] {
            let rest = self.field(own, Field::OnValue);
            let link = self.m.build(DISEQUATION, [other.0, Cell::small(offset), rest]);
            self.m.assign(own.address(Field::OnValue), link);
        }
    }

    #[inline(always)]
    pub(super) fn kind(&self, propagator: Propagator) -> Kind {
        KINDS[self.parts(propagator)[1].to_count() >> 1]
    }

    /// The addresses of the operands.
    #[inline(always)]
    pub(super) fn operands(&self, propagator: Propagator) -> std::ops::Range<usize> {
        self.parts(propagator)[2].arguments(&self.m.heap)
    }

    /// The operands of one that is known to have `N`.
    #[inline(always)]
    pub(super) fn few_operands<const N: usize>(&self, propagator: Propagator) -> [Cell; N] {
        self.m.fields(self.parts(propagator)[2])
    }

    /// Reading all at once takes one check of the address.
    #[inline(always)]
    fn parts(&self, propagator: Propagator) -> [Cell; 5] {
        self.m.fields(propagator.0)
    }

    /// The operands of one that has only variables.
    pub(super) fn operand_variables(&self, propagator: Propagator) -> Vec<Variable> {
        self.m.heap[self.operands(propagator)].iter().copied().map(Variable).collect()
    }

    #[inline(always)]
    pub(super) fn data(&self, propagator: Propagator) -> Cell {
        self.parts(propagator)[3]
    }

    pub(super) fn set_operands(&mut self, propagator: Propagator, operands: Cell) {
        self.m.assign(propagator.0.address() + 2, operands);
    }

    pub(super) fn set_data(&mut self, propagator: Propagator, data: Cell) {
        self.m.assign(propagator.0.address() + 3, data);
    }

    #[inline(always)]
    pub(super) fn truth(&self, propagator: Propagator) -> Option<Variable> {
        Some(self.parts(propagator)[4]).filter(|&x| x != known::NIL).map(Variable)
    }

    /// Whether a constraint must hold, or must not, unless its truth is still open.
    #[inline(always)]
    pub(super) fn verdict(&self, truth: Option<Variable>) -> Option<bool> {
        let Some(truth) = truth else { return Some(true) };
        self.is_fixed(truth).then(|| self.field(truth, Field::Min) == Cell::small(1))
    }

    /// Says whether a reified constraint holds, which ends its work.
    #[inline(always)]
    pub(super) fn decide(&mut self, truth: Option<Variable>, holds: bool) -> Flow<Progress> {
        match truth {
            Some(truth) => self.clamp(truth, holds.into(), holds.into())?,
            None => crate::machine::require(holds)?,
        }
        Ok(Progress::Entailed)
    }

    /// Those who still wait for `x`, newest first for each event.
    pub(super) fn watchers(&self, x: Variable) -> Vec<Watcher> {
        let mut watchers = Vec::new();
        for event in [Field::OnValue, Field::OnMin, Field::OnMax, Field::OnChange] {
            let mut rest = self.field(x, event);
            while rest.is_compound() {
                let links = self.m.arguments(rest);
                match *links {
                    [other, offset, _] if matches!(event, Field::OnValue) => {
                        let (other, offset) =
                            (Variable(other), offset.as_small().unwrap_or_default());
                        if !self.is_fixed(other) {
                            watchers.push(Watcher::Disequation { other, offset });
                        }
                    }
                    [propagator, ..] if !self.is_retired(Propagator(propagator)) => {
                        watchers.push(Watcher::Propagator(Propagator(propagator)));
                    }
                    _ => {}
                }
                rest = links[links.len() - 1];
            }
        }
        watchers
    }

    pub(super) fn is_retired(&self, propagator: Propagator) -> bool {
        self.m.heap[propagator.0.address()] == ENTAILED
    }

    /// Ends a propagator until backtracking.
    #[inline]
    pub(super) fn retire(&mut self, propagator: Propagator) {
        self.m.heap[propagator.0.address()] = IDLE;
        self.m.assign(propagator.0.address(), ENTAILED);
    }

    #[inline(always)]
    fn schedule(&mut self, propagator: Propagator) {
        enqueue(propagator.0, &mut self.m.heap, &mut self.work.queues);
    }

    /// Schedules a list of propagators.
    #[inline(always)]
    pub(super) fn schedule_all(&mut self, mut rest: Cell) {
        let (heap, queues) = (&mut self.m.heap[..], &mut self.work.queues);
        while rest != known::NIL {
            let link = &heap[rest.address()..rest.address() + 2];
            rest = link[1];
            enqueue(link[0], heap, queues);
        }
    }

    /// Schedules those who watch for any change, and the tests of the values that it `concerns`.
    #[inline(always)]
    pub(super) fn schedule_changed(&mut self, mut rest: Cell, concerns: impl Fn(i64) -> bool) {
        let (heap, queues) = (&mut self.m.heap[..], &mut self.work.queues);
        while rest != known::NIL {
            let at = rest.address();
            if rest.key() == VALUE_TEST {
                let link = &heap[at..at + 3];
                rest = link[2];
                if concerns(link[1].0 as i64 >> 1) {
                    enqueue(link[0], heap, queues);
                }
            } else {
                let link = &heap[at..at + 2];
                rest = link[1];
                enqueue(link[0], heap, queues);
            }
        }
    }

    /// Schedules only the tests of values. Each is decided once, so they cannot go on for ever.
    pub(super) fn schedule_tests(&mut self, mut rest: Cell) {
        while rest != known::NIL {
            let links = self.m.arguments(rest);
            let (propagator, is_test) = (Propagator(links[0]), rest.key() == VALUE_TEST);
            rest = links[links.len() - 1];
            if is_test {
                self.schedule(propagator);
            }
        }
    }

    /// Unlinks the newest tests for as long as their values lie outside `low..=high`. They have been
    /// scheduled, and will need no other run.
    #[inline(always)]
    pub(super) fn drop_tests_outside(&mut self, x: Variable, all: Cell, low: i64, high: i64) {
        let mut rest = all;
        while rest.key() == VALUE_TEST {
            let [_, value, older] = self.m.fields(rest);
            if (low..=high).contains(&(value.0 as i64 >> 1)) {
                break;
            }
            rest = older;
        }
        if rest != all {
            self.m.assign(x.address(Field::OnChange), rest);
        }
    }

    /// Tells those who wait for the value of `x`.
    fn announce(&mut self, x: Variable) -> Flow {
        let value = self.field(x, Field::Min);
        let mut rest = self.field(x, Field::OnValue);
        while rest != known::NIL {
            if rest.key() == DISEQUATION {
                let [other, offset, older] = self.m.fields(rest);
                let offset = offset.0 as i64 >> 1;
                match value.as_small() {
                    Some(value) => self.remove(Variable(other), value + offset)?,
                    None => {
                        let taken = &self.int(value) + &super::Int::Small(offset);
                        self.exclude(Variable(other), &taken)?;
                    }
                }
                rest = older;
                continue;
            }

            let [propagator, older] = self.m.fields(rest);
            match self.kind(Propagator(propagator)) {
                Kind::AllDifferent => self.exclude_from_others(Propagator(propagator), x)?,
                _ => self.schedule(Propagator(propagator)),
            }
            rest = older;
        }
        Ok(())
    }

    pub(super) fn propagate(&mut self) -> Flow {
        loop {
            while let Some(x) = self.work.fixed.pop() {
                self.announce(Variable(x))?;
            }
            let [cheap, costly] = &mut self.work.queues;
            let Some(next) = cheap.pop_front().or_else(|| costly.pop_front()) else {
                return Ok(());
            };
            if self.m.heap[next.address()] != QUEUED {
                continue;
            }

            self.m.heap[next.address()] = RUNNING;
            let progress = self.run(Propagator(next));
            let state = std::mem::replace(&mut self.m.heap[next.address()], IDLE);
            match progress? {
                Progress::Entailed => self.retire(Propagator(next)),
                Progress::Partial if state == DISTURBED => self.schedule(Propagator(next)),
                Progress::Partial | Progress::Settled => {}
            }
            self.m.toil(1)?;
        }
    }

    #[inline(always)]
    fn run(&mut self, propagator: Propagator) -> Flow<Progress> {
        match self.kind(propagator) {
            Kind::Precedence(relation) => self.run_precedence(propagator, relation),
            Kind::Addition => self.run_addition(propagator),
            Kind::Linear(relation) => self.run_linear(propagator, relation),
            Kind::Shift => self.run_shift(propagator),
            Kind::Equals => self.run_equals(propagator, true),
            Kind::Differs => self.run_equals(propagator, false),
            Kind::Member => self.run_member(propagator),
            Kind::Function(function) => self.run_function(propagator, function),
            Kind::AllDifferent => self.run_all_different(propagator),
            Kind::AllDistinct => self.run_all_distinct(propagator),
            Kind::Element => self.run_element(propagator),
            Kind::Tuple => self.run_tuple(propagator),
            Kind::Circuit => self.run_circuit(propagator),
            Kind::Cumulative => self.run_cumulative(propagator),
        }
    }

    /// Drops the work that a failure has left, and gives the buffers back.
    pub(super) fn finish(mut self) {
        for queue in &mut self.work.queues {
            while let Some(propagator) = queue.pop_back() {
                if self.m.heap[propagator.address()] == QUEUED {
                    self.m.heap[propagator.address()] = IDLE;
                }
            }
        }
        self.work.fixed.clear();
        if !self.work.unbounded_events.is_empty() {
            self.work.unbounded_events = Default::default();
        }
        self.m.wakeups.propagation = Some(self.work);
    }
}
