//! Code addresses.

/// The number of a block of code. Frames and choice points hold these, since safe Rust cannot keep
/// a function pointer in a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Label(pub u32);

/// The blocks that every client has.
impl Label {
    /// Unwinds to the innermost `catch/3`.
    pub const THROW: Label = Label(0);
    /// Attends to limits and woken goals, and goes on with the newest frame.
    pub const POLL: Label = Label(1);
    /// Drops the newest choice point, and fails.
    pub(crate) const DISCARD: Label = Label(2);
    /// Calls the goal in the newest frame.
    pub(crate) const CALL: Label = Label(3);
}
