//! A sign of life during long steps.

use std::io::{IsTerminal, stderr};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

/// Does `work`. If it is slow and stderr is a terminal that can erase a line, one counts the
/// seconds.
pub(super) fn with_progress<T>(what: &str, work: impl FnOnce() -> T) -> T {
    if !stderr().is_terminal() || !anstyle_query::term_supports_ansi_color() {
        return work();
    }
    let (working, finished) = channel::<()>();
    let start = Instant::now();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            while finished.recv_timeout(Duration::from_millis(250))
                == Err(RecvTimeoutError::Timeout)
            {
                eprint!("\r{what}... {} s", start.elapsed().as_secs());
            }
            eprint!("\r\x1b[K");
        });
        let _working = working;
        work()
    })
}
