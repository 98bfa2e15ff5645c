//! Getting the system's allocator ready for a burst of small allocations.

/// Enough for the libraries and a small program. No page is touched until it is used.
const HEAD_START: usize = 2 << 20;

/// glibc grows a thread's heap with a system call for each page, which is much of the start-up.
/// Freeing a large block makes it serve the next of that size from the heap, and keep the room.
pub(super) fn prepare() {
    for _ in 0..2 {
        drop(std::hint::black_box(Vec::<u8>::with_capacity(HEAD_START)));
    }
}
