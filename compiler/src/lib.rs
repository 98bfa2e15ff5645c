//! demolog's compiler: checks, specializer, analysis and emitter.

#[doc(hidden)]
pub mod residual;
