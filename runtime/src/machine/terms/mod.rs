//! Operations on the terms of the heap. None recurses on the native stack, and all end on cyclic terms.

mod build;
mod compare;
mod convert;
mod copy;
mod number;
mod occurs;
mod revisits;
mod twins;
mod unify;
mod view;

pub(crate) use convert::OWNED_STRUCTURE_BYTES;
pub use convert::{Unexportable, Variables};
pub use copy::Stored;
pub(crate) use copy::{Constraints, same_blocks};
pub use number::Number;
pub(super) use occurs::GroundNotes;
pub(crate) use revisits::Revisits;
pub(super) use twins::Twins;
pub(crate) use unify::Difference;
pub(crate) use view::HeapView;
