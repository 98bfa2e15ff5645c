//! The primitives of the reasoning libraries.

pub(super) mod effort;
pub(super) mod families;
pub(super) mod grounding;
