//! Rust functions as predicates.

use std::fmt::Display;
use std::sync::Arc;

use super::{Error, FromTerm, Mismatch, Program, ToTerm};
use crate::interpreter::ForeignSolutions;
use crate::term::{Indicator, Term};

/// A function or closure of up to six arguments, each of which is [`FromTerm`].
pub trait Function<Inputs, Return>: Send + Sync + 'static {
    /// How many arguments it takes.
    #[doc(hidden)]
    const INPUTS: usize;

    /// Calls it on the first of `arguments`.
    #[doc(hidden)]
    fn apply(&self, arguments: &[Term]) -> Result<Return, Mismatch>;
}

macro_rules! functions {
    ($($count:literal: ($($input:ident $position:tt),*)),*) => {$(
        impl<Callee, Return, $($input: FromTerm),*> Function<($($input,)*), Return> for Callee
        where
            Callee: Fn($($input),*) -> Return + Send + Sync + 'static,
        {
            const INPUTS: usize = $count;

            fn apply(&self, _arguments: &[Term]) -> Result<Return, Mismatch> {
                Ok(self($($input::from_term(&_arguments[$position])?),*))
            }
        }
    )*};
}

functions!(
    0: (), 1: (A 0), 2: (A 0, B 1), 3: (A 0, B 1, C 2), 4: (A 0, B 1, C 2, D 3),
    5: (A 0, B 1, C 2, D 3, E 4), 6: (A 0, B 1, C 2, D 3, E 4, F 5)
);

/// One solution of a Rust predicate: `()` for no further argument, a [`ToTerm`] value for one, or
/// a tuple for several. An `Err` raises `error(rust_error(Message), _)`.
pub trait Outputs {
    /// How many arguments it fills.
    #[doc(hidden)]
    const OUTPUTS: usize;

    /// Appends them, or gives the message of an error.
    #[doc(hidden)]
    fn append(self, arguments: &mut Vec<Term>) -> Result<(), String>;
}

impl Outputs for () {
    const OUTPUTS: usize = 0;

    fn append(self, _: &mut Vec<Term>) -> Result<(), String> {
        Ok(())
    }
}

impl<T: ToTerm> Outputs for T {
    const OUTPUTS: usize = T::WIDTH;

    fn append(self, arguments: &mut Vec<Term>) -> Result<(), String> {
        self.spread(arguments);
        Ok(())
    }
}

impl<T: Outputs, E: Display> Outputs for Result<T, E> {
    const OUTPUTS: usize = T::OUTPUTS;

    fn append(self, arguments: &mut Vec<Term>) -> Result<(), String> {
        self.map_err(|error| error.to_string())?.append(arguments)
    }
}

impl Program {
    /// Defines a predicate with one solution. Its first arguments are the function's, and the
    /// rest are unified with the function's result.
    ///
    /// A compiled program declares it with `:- foreign(name/arity).`
    pub fn define<Inputs, Return, F>(&mut self, name: &str, function: F) -> Result<(), Error>
    where
        F: Function<Inputs, Return>,
        Return: Outputs + Send + 'static,
    {
        self.define_with(name, F::INPUTS, move |arguments| {
            function.apply(arguments).map(std::iter::once)
        })
    }

    /// Defines a predicate that holds of the arguments for which the function returns true.
    pub fn define_test<Inputs, F>(&mut self, name: &str, function: F) -> Result<(), Error>
    where
        F: Function<Inputs, bool>,
    {
        self.define_with(name, F::INPUTS, move |arguments| {
            Ok(function.apply(arguments)?.then_some(()))
        })
    }

    /// As [`define`](Self::define), with a solution for each item of an iterator or an `Option`.
    /// Items are taken one at a time, on backtracking.
    pub fn define_many<Inputs, Return, F>(&mut self, name: &str, function: F) -> Result<(), Error>
    where
        F: Function<Inputs, Return>,
        Return: IntoIterator<Item: Outputs, IntoIter: Send + 'static>,
    {
        self.define_with(name, F::INPUTS, move |arguments| function.apply(arguments))
    }

    fn define_with<Solutions>(
        &mut self,
        name: &str,
        inputs: usize,
        solve: impl Fn(&[Term]) -> Result<Solutions, Mismatch> + Send + Sync + 'static,
    ) -> Result<(), Error>
    where
        Solutions: IntoIterator<Item: Outputs, IntoIter: Send + 'static>,
    {
        let indicator = Indicator::new(name.to_owned(), inputs + Solutions::Item::OUTPUTS);
        let culprit = indicator.clone();
        let predicate = move |arguments: &[Term]| -> ForeignSolutions {
            let solutions = match solve(arguments) {
                Ok(solutions) => solutions.into_iter(),
                Err(mismatch) => {
                    return Box::new(std::iter::once(Err(error(&culprit, formal(&mismatch)))));
                }
            };
            let (given, culprit) = (arguments[..inputs].to_vec(), culprit.clone());
            Box::new(solutions.map(move |outputs| {
                let mut arguments = given.clone();
                let raise = |message: String| {
                    error(&culprit, Term::compound("rust_error", [Term::atom(message)]))
                };
                outputs.append(&mut arguments).map_err(raise).map(|()| arguments)
            }))
        };
        self.add_foreign(&indicator, Arc::new(predicate))
    }
}

fn formal(mismatch: &Mismatch) -> Term {
    match mismatch.found() {
        Term::Var(_) => Term::atom("instantiation_error"),
        found => Term::compound("type_error", [mismatch.expected().to_term(), found.clone()]),
    }
}

/// `error(Formal, context(Name/Arity, []))`
pub(super) fn error(culprit: &Indicator, formal: Term) -> Term {
    Term::compound(
        "error",
        [formal, Term::compound("context", [culprit.to_term(), Term::atom("[]")])],
    )
}

impl ToTerm for Indicator {
    fn to_term(&self) -> Term {
        Term::compound("/", [Term::atom(&self.name), self.arity.to_term()])
    }
}
