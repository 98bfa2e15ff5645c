//! The time, where the target can tell it.

use std::sync::LazyLock;
use std::time::{Duration, Instant, SystemTime};

/// On bare WebAssembly, asking the standard library for the time traps.
pub(crate) const HAS_CLOCK: bool = !cfg!(all(target_family = "wasm", target_os = "unknown"));

/// The time since this was first asked.
pub(crate) fn since_start() -> Option<Duration> {
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    HAS_CLOCK.then(|| START.elapsed())
}

pub(crate) fn since_epoch() -> Option<Duration> {
    HAS_CLOCK.then(|| SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default())
}
