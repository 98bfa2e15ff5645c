//! The specializer, judged by the shape of its residual programs and by running them.

mod control;
mod exactness;
mod growth;
mod harness;
mod interpreters;
mod modules;
mod projections;
mod shapes;
mod tables;
