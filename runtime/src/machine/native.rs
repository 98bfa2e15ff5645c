//! Support for deterministic predicates that are compiled to plain Rust functions.
//!
//! A plain function holds terms where the collector cannot see them, and recurses on the native
//! stack. It has no effect but bindings. So when it meets anything that it cannot deal with (a
//! full heap or stack, a limit, an error, a constrained variable) it marks the machine
//! *disturbed* and carries on as if it had failed. Every further call then fails at once, the
//! caller discards the outcome, and the trampoline runs the same call from the start.

use super::{Client, Machine, Mark};

/// An address near the top of the native stack.
#[inline(always)]
fn stack_address() -> usize {
    let probe = 0u8;
    std::ptr::from_ref(&probe).addr()
}

impl<C: Client> Machine<C> {
    /// Lets plain functions have their share of the native stack, from here on.
    #[inline(always)]
    pub(crate) fn claim_native_stack(&mut self) {
        self.stack_floor = stack_address().saturating_sub(self.limits().native_stack);
    }

    /// Counts a turn of a plain function's loop. `None` means that it must return.
    #[inline(always)]
    pub fn turn(&mut self) -> Option<()> {
        self.native_fuel -= 1;
        if self.native_fuel < 0 { self.next_slice() } else { Some(()) }
    }

    #[cold]
    #[inline(never)]
    fn next_slice(&mut self) -> Option<()> {
        self.refuel_native().then_some(())
    }

    /// Counts a call of a plain function, and checks the native stack. `None` means that it must return.
    #[inline(always)]
    pub fn descend(&mut self) -> Option<()> {
        if stack_address() < self.stack_floor { self.give_up() } else { self.turn() }
    }

    /// Leaves the call to the trampoline.
    #[cold]
    #[inline(never)]
    pub fn give_up(&mut self) -> Option<()> {
        self.disturb();
        None
    }

    /// Whether the query has woken goals before, so that a long native run would likely be wasted.
    #[inline(always)]
    pub fn has_coroutines(&self) -> bool {
        self.wakeups.has_had_any()
    }

    /// Whether the plain function that was just called gave up.
    #[inline(always)]
    pub fn is_disturbed(&self) -> bool {
        self.disturbed
    }

    /// Whether the plain function that was called at `mark` gave up. If so, its work is undone.
    #[inline(always)]
    pub fn gave_up(&mut self, mark: Mark) -> bool {
        if self.disturbed {
            self.rewind(mark);
            return true;
        }
        false
    }
}
