//! The specializer, judged by the shape of its residual programs and by running them.

mod harness;
mod random;
