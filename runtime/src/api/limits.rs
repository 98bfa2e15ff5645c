//! What a caller holds to bound, stop or listen to a query.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

/// What each query of a program may spend, over all its answers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    /// Calls of predicates. Compiled code needs fewer than the interpreter for the same query.
    pub steps: Option<u64>,
    /// Bytes. The default is 1 GiB.
    pub memory: usize,
    /// Time, from when the first answer is asked for.
    pub timeout: Option<Duration>,
    /// Bytes of the calling thread's stack that compiled code may use. Deeper recursion still
    /// works, but more slowly. The default, 48 KiB, suits any thread.
    pub native_stack: usize,
}

impl Default for Limits {
    #[inline]
    fn default() -> Limits {
        let crate::machine::Limits { memory, native_stack, .. } = crate::machine::Limits::default();
        Limits { steps: None, memory, timeout: None, native_stack }
    }
}

/// Stops queries from another thread. Clones share one switch.
#[derive(Clone, Debug, Default)]
pub struct Cancel(pub(crate) Arc<AtomicBool>);

impl Cancel {
    /// A switch that is off.
    pub fn new() -> Cancel {
        Cancel::default()
    }

    /// Makes the queries that hold this end with [`Error::Cancelled`](super::Error::Cancelled).
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Lets new queries that hold this run again.
    pub fn reset(&self) {
        self.0.store(false, Ordering::Relaxed);
    }
}

/// Collects what queries write. Clones share one buffer.
#[derive(Clone, Debug, Default)]
pub struct Capture(pub(crate) Arc<Mutex<Vec<u8>>>);

impl Capture {
    /// An empty buffer.
    pub fn new() -> Capture {
        Capture::default()
    }

    /// What has been written since the last call.
    pub fn take(&self) -> String {
        let bytes = std::mem::take(&mut *self.0.lock().unwrap_or_else(PoisonError::into_inner));
        String::from_utf8_lossy(&bytes).into_owned()
    }
}
