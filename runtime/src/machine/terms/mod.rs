//! Operations on the terms of the heap. None recurses far on the native stack, and all end on cyclic terms.

mod build;
mod compare;
mod convert;
mod copy;
mod number;
mod occurs;
mod revisits;
mod stored;
mod twins;
mod unify;
mod view;

pub(crate) use convert::OWNED_STRUCTURE_BYTES;
pub use convert::{Unexportable, Variables};
pub use copy::Stored;
pub(crate) use copy::{Constraints, append_short, same_blocks};
pub use number::Number;
pub(super) use occurs::GroundNotes;
pub(crate) use revisits::Revisits;
pub(super) use twins::Twins;
pub(crate) use unify::Difference;
pub(crate) use view::HeapView;

/// How deep a traversal recurses, before one with a stack of its own takes over.
const NATIVE_DEPTH: u32 = 24;
