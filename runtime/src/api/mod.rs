//! What Rust callers use: a [`Program`], its queries, and conversions to and from terms.

mod answer;
mod call;
mod change;
mod collections;
mod compiled;
mod convert;
mod define;
mod error;
mod explain;
mod learn;
mod limits;
mod program;
mod proof;
mod query;
mod results;
mod review;
#[cfg(feature = "serde")]
mod serde;
#[cfg(feature = "tables")]
mod tables;

pub use answer::Answer;
pub use call::{Call, Pattern, Row};
pub use compiled::Compiled;
pub use convert::{AtomText, FromTerm, ToTerm, field};
pub use define::{Function, Outputs};
#[cfg(feature = "runner")]
pub(crate) use error::brief;
pub use error::{Error, Exception, Mismatch, SourceError};
pub use explain::Explanation;
pub use learn::{Learned, Learner};
pub use limits::{Cancel, Capture, Limits};
pub use program::Program;
pub use proof::{Outcome, Proof, Reason, Step};
pub use results::Results;
#[cfg(feature = "tables")]
pub use tables::Table;

pub use crate::interpreter::Caller;
