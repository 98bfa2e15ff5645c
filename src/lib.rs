//! Compile logic programs to Rust, and run them forwards or backwards.
//!
//! [`demo!`] turns Prolog into a module with a typed method for each entry:
//!
//! ```
//! demolog::demo! {
//!     pub mod access {
//!         :- entry(may(+atom, -atom)).
//!         :- dynamic(member_of/2).
//!         grants(ops, deploy).
//!         may(User, Action) :- member_of(User, Group), grants(Group, Action).
//!     }
//! }
//!
//! # fn main() -> Result<(), demolog::Error> {
//! let mut rules = access::Program::new();
//! rules.load("member_of(ann, ops).")?;
//! assert_eq!(rules.may("ann").first()?.as_deref(), Some("deploy"));
//! # Ok(())
//! # }
//! ```
//!
//! A [`Program`] on its own interprets clauses that arrive at run time.

pub use demolog_macros::{FromTerm, ToTerm, demo};
#[cfg(feature = "tables")]
pub use demolog_runtime::api::Table;
pub use demolog_runtime::api::{
    Answer, AtomText, Caller, Cancel, Capture, Error, Exception, Explanation, FromTerm, Function,
    Learned, Learner, Limits, Mismatch, Outcome, Outputs, Program, Proof, Reason, Results,
    SourceError, Step, ToTerm,
};
#[doc(hidden)]
pub use demolog_runtime::support as __private;
#[doc(inline)]
pub use demolog_runtime::syntax::SyntaxError;
#[doc(inline)]
pub use demolog_runtime::term::{Atom, Compound, Indicator, Term};

#[cfg(feature = "serde")]
#[doc(hidden)]
pub use serde as __serde;

/// Gives a declared type serde's traits, if this crate has that feature.
#[cfg(feature = "serde")]
#[doc(hidden)]
#[macro_export]
macro_rules! __with_serde {
    ($(#[$attribute:meta])* pub $($item:tt)*) => {
        $(#[$attribute])*
        #[derive($crate::__serde::Serialize, $crate::__serde::Deserialize)]
        #[serde(crate = "self::demolog_serde", rename_all = "snake_case")]
        pub $($item)*
    };
    () => {
        #[allow(unused_imports)]
        use $crate::__serde as demolog_serde;
    };
}

#[cfg(not(feature = "serde"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __with_serde {
    ($($item:tt)*) => { $($item)* };
}

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/rust-api.md")]
#[doc = include_str!("../docs/libraries/mix.md")]
#[doc = include_str!("../docs/types.md")]
#[doc = include_str!("../docs/reasoning.md")]
#[doc = include_str!("../docs/tabling.md")]
#[doc = include_str!("../docs/tutorial.md")]
struct Manual;
