//! The general interpreter: it runs `demolog run`, clauses that arrive at run time, and goals
//! that are built as terms.
//!
//! A clause is translated once to instructions. They use the same frames and choice points as
//! generated code, so the two call each other and backtrack into each other freely.

mod engine;
mod execute;
mod facts;
pub(crate) mod foreign;
mod instruction;
pub(crate) mod meta;
mod modules;
mod operands;
pub(crate) mod rule;
pub(crate) mod select;
mod store;
mod switch;
pub(crate) mod tabled;
mod translate;

pub(crate) use engine::RUNTIME_BLOCKS;
pub use engine::{Block, Caller, Changes, Context, Engine, Lasting};
pub(crate) use instruction::{Rule, Target};
pub(crate) use store::{Code, Control, Definition, ProcedureId};
pub use store::{ForeignPredicate, ForeignSolutions, Image, ImageData, Refusal, Store};
pub(crate) use switch::Switch;
pub(crate) use translate::{NotCallable, translate};
