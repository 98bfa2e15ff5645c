//! What the machine attends to between calls: limits, collection and woken goals.
//!
//! Each call spends one unit of fuel. When the fuel is gone, the caller saves its arguments in a
//! frame and comes here, so at a poll every live term is on the stack. Binding a constrained
//! variable empties the tank, which is all that coroutines cost a call.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use super::{Abort, Cell, Client, Flow, Label, Machine};

/// What a query may spend.
#[derive(Clone, Debug)]
pub struct Limits {
    /// Calls.
    pub steps: u64,
    /// Bytes of terms, frames, solutions, clauses and atoms.
    pub memory: usize,
    /// When to give up.
    pub deadline: Option<Instant>,
    /// Stops the query once it is set.
    pub cancel: Option<Arc<AtomicBool>>,
    /// Bytes of the native stack that plain functions may take.
    pub native_stack: usize,
    /// How many cells the heap and the trail may grow by, at least, between collections. Tests
    /// set it to 0, which collects at nearly every poll.
    pub nursery: usize,
}

impl Default for Limits {
    #[inline]
    fn default() -> Limits {
        Limits {
            steps: u64::MAX,
            memory: 1 << 30,
            deadline: None,
            cancel: None,
            native_stack: 48 << 10,
            nursery: 1 << 19,
        }
    }
}

/// Addresses and trail positions must fit 31 bits, with room to overshoot.
const MOST_MEMORY: u64 = 12 << 30;
/// Plain functions use the native stack only for depth, so their fuel can last longer.
const NATIVE_SLICE: i32 = 2048;
/// How many cells built-ins may visit between two looks at the limits.
const STINT: usize = 1 << 12;
/// One call can walk all the data. Under a time limit, a slice is so short that it could not
/// visit more cells than this.
const CELLS_PER_SLICE: usize = 1 << 28;

pub(super) struct Meter {
    pub(super) limits: Limits,
    /// Calls made, counting the fuel that is still in the tanks.
    granted: u64,
    /// The fuel that was taken out of the two tanks, if woken goals are the only reason to poll.
    reserve: Option<(i32, i32)>,
    /// The count of calls at which to read the clock again.
    next_clock: u64,
    /// The size of the heap and trail at which to collect.
    pub(super) threshold: usize,
    /// The bytes of all kinds at which to collect.
    pub(super) allowance: usize,
    /// The cells that built-ins have visited since the last look at the limits.
    toil: usize,
}

impl Meter {
    #[inline]
    pub(super) fn new(limits: Limits) -> Meter {
        Meter {
            threshold: 0,
            allowance: 0,
            toil: 0,
            limits,
            granted: 0,
            reserve: None,
            next_clock: 0,
        }
    }

    /// Makes the limits agree with one another, as a query starts.
    #[inline]
    pub(super) fn start(&mut self) {
        let limits = &mut self.limits;
        limits.memory = (limits.memory as u64).min(MOST_MEMORY) as usize;
        limits.nursery = limits.nursery.min(limits.memory / 64);
        (self.threshold, self.allowance) = (limits.nursery, limits.memory);
    }
}

impl<C: Client> Machine<C> {
    /// Starts to count against the limits.
    #[inline]
    pub(crate) fn start_meter(&mut self) {
        self.meter.start();
        if self.fuel <= 0 {
            self.refuel();
        }
    }

    #[inline]
    pub(crate) fn limits(&self) -> &Limits {
        &self.meter.limits
    }

    /// The limits of a machine that has not started.
    #[inline]
    pub(crate) fn limits_mut(&mut self) -> &mut Limits {
        &mut self.meter.limits
    }

    /// Counts a call. If this returns true, the caller must [`Machine::interrupt`].
    #[inline(always)]
    pub fn tick(&mut self) -> bool {
        self.fuel -= 1;
        self.fuel < 0
    }

    /// Whether goals may be waiting to run. If so, the caller must [`Machine::interrupt`] before
    /// it tests, cuts, chooses or has an effect.
    #[inline(always)]
    pub fn has_woken(&self) -> bool {
        !self.wakeups.is_empty()
    }

    /// Polls, and then runs `then` with `saved`.
    #[cold]
    #[inline(never)]
    pub fn interrupt<const N: usize>(&mut self, then: Label, saved: [Cell; N]) -> Label {
        self.push_frame(then, saved);
        Label::POLL
    }

    /// Makes the next call poll, and voids the work of any plain function that is running.
    pub(crate) fn disturb(&mut self) {
        self.empty_tanks();
        self.disturbed = true;
    }

    /// As [`Machine::disturb`], for a poll that only has to wake goals.
    #[inline]
    pub(super) fn disturb_to_wake(&mut self) {
        // Each such poll takes a unit, so that they cannot put a full one off for ever.
        let left = (self.fuel > 1).then(|| (self.fuel - 1, self.native_fuel.max(0)));
        let reserve = left.or(self.meter.reserve);
        self.disturb();
        self.meter.reserve = reserve;
    }

    /// Makes the next call poll.
    #[inline]
    pub(super) fn empty_tanks(&mut self) {
        self.meter.granted = self.steps();
        (self.fuel, self.native_fuel, self.meter.reserve) = (0, 0, None);
    }

    /// Accounts for a visit of so many `cells` that no call counts, and stops it at a limit.
    #[inline]
    pub(crate) fn toil(&mut self, cells: usize) -> Flow {
        self.meter.toil += cells;
        if self.meter.toil > STINT { self.end_stint() } else { Ok(()) }
    }

    #[cold]
    fn end_stint(&mut self) -> Flow {
        (self.meter.toil, self.meter.next_clock) = (0, 0);
        if let Some(abort) = self.interrupted() {
            return Err(self.abort(abort));
        }
        if self.room() == 0 {
            return Err(self.out_of_memory());
        }
        self.empty_tanks();
        Ok(())
    }

    /// Counts the calls that another machine has made for this one.
    pub(crate) fn add_steps(&mut self, steps: u64) {
        self.empty_tanks();
        self.meter.granted += steps;
    }

    /// Counts work that stands for so many calls, and stops it at their limit.
    pub(crate) fn take_steps(&mut self, steps: usize) -> Flow {
        self.add_steps(steps as u64);
        let is_within = self.meter.granted < self.meter.limits.steps;
        if is_within { Ok(()) } else { Err(self.abort(Abort::Steps)) }
    }

    /// The calls made so far.
    pub fn steps(&self) -> u64 {
        self.meter.granted - self.fuel.max(0) as u64 - self.native_fuel.max(0) as u64
    }

    /// Polls. Every live term must be on the stack.
    pub(crate) fn attend(&mut self) -> Flow {
        if self.has_woken() {
            C::wake(self)?;
        }
        if let Some((fuel, native_fuel)) = self.meter.reserve.take() {
            self.meter.granted += (fuel + native_fuel) as u64;
            (self.fuel, self.native_fuel, self.disturbed) = (fuel, native_fuel, false);
            return Ok(());
        }
        self.empty_tanks();
        if let Some(abort) = self.exceeded_limit() {
            return Err(self.abort(abort));
        }
        self.make_room()?;
        self.refuel();
        Ok(())
    }

    #[inline]
    pub(super) fn refuel(&mut self) {
        self.disturbed = false;
        self.fuel =
            self.grant(if self.meter.limits.nursery == 0 { 2 } else { self.client.slice() });
        self.native_fuel =
            self.grant(if self.meter.limits.nursery == 0 { 5 } else { NATIVE_SLICE });
    }

    #[inline]
    fn grant(&mut self, slice: i32) -> i32 {
        let Limits { steps, deadline, ref cancel, .. } = self.meter.limits;
        let mut slice = slice as usize;
        if deadline.is_some() || cancel.is_some() {
            slice = slice.min(2 + CELLS_PER_SLICE / (self.memory() / size_of::<Cell>()));
        }
        let granted = steps.saturating_sub(self.meter.granted).min(slice as u64);
        self.meter.granted += granted;
        granted as i32
    }

    /// Gives plain functions more fuel, unless the trampoline has something to attend to.
    pub(super) fn refuel_native(&mut self) -> bool {
        self.native_fuel = 0;
        let crowded = self.is_crowded(self.meter.limits.nursery);
        if self.disturbed || crowded || self.exceeded_limit().is_some() {
            self.disturb();
            return false;
        }
        self.native_fuel = self.grant(NATIVE_SLICE);
        true
    }

    fn exceeded_limit(&mut self) -> Option<Abort> {
        if self.meter.granted >= self.meter.limits.steps {
            return Some(Abort::Steps);
        }
        self.take_abort().or_else(|| self.interrupted())
    }

    #[inline]
    pub(crate) fn interrupted(&mut self) -> Option<Abort> {
        let meter = &mut self.meter;
        if meter.limits.cancel.as_ref().is_some_and(|cancel| cancel.load(Ordering::Relaxed)) {
            return Some(Abort::Cancelled);
        }
        if let Some(deadline) = meter.limits.deadline
            && meter.granted >= meter.next_clock
        {
            if Instant::now() >= deadline {
                return Some(Abort::Deadline);
            }
            meter.next_clock = meter.granted + 2;
        }
        None
    }
}
