//! Rust statements being written, and where each Prolog variable is at their end.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};

use crate::ir::Var;

/// A variable's value in Rust. A free variable may have none yet.
#[derive(Clone)]
pub(super) enum Value {
    /// An `i64`.
    Int(Ident),
    /// A `Cell`.
    Cell(Ident),
    /// A `Cell` that is an unbound variable, for as long as the analysis calls it free.
    Unbound {
        name: Ident,
        /// No mark or choice point has seen it, so binding it needs no trail.
        young: bool,
        /// Nothing in reach refers to it, so binding it can wait until the guard has passed.
        private: bool,
    },
}

#[derive(Default)]
pub(super) struct Draft {
    pub(super) code: TokenStream,
    pub(super) values: BTreeMap<Var, Value>,
    /// Private variables, and the values that they will be bound to.
    pub(super) owed: Vec<(Value, Value)>,
    /// The `i64` that arithmetic has found in a variable's `Cell`.
    pub(super) unboxed: BTreeMap<Var, Ident>,
}

impl ToTokens for Draft {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        self.code.to_tokens(tokens);
    }
}

impl Draft {
    pub(super) fn write(&mut self, statements: TokenStream) {
        self.code.extend(statements);
    }

    /// The statements, followed by these last ones.
    pub(super) fn finish(mut self, statements: TokenStream) -> TokenStream {
        self.write(statements);
        self.code
    }

    /// A draft for other statements that start where these end.
    pub(super) fn branch(&self) -> Draft {
        Draft { owed: self.owed.clone(), ..self.nested() }
    }

    /// As [`Draft::branch`], for statements that come back here and so owe nothing.
    pub(super) fn nested(&self) -> Draft {
        Draft { values: self.values.clone(), unboxed: self.unboxed.clone(), ..Draft::default() }
    }

    /// Notes that a mark or a choice point has seen every variable so far.
    pub(super) fn age(&mut self) {
        for value in
            self.values.values_mut().chain(self.owed.iter_mut().map(|(variable, _)| variable))
        {
            if let Value::Unbound { young, .. } = value {
                *young = false;
            }
        }
    }

    /// After a branch that mentions a variable, it may lie inside a structure, or be bound.
    pub(super) fn forget_privacy(&mut self, mentioned: &BTreeSet<Var>) {
        for variable in mentioned {
            if let Some(value) = self.values.get_mut(variable)
                && let Value::Unbound { name, .. } = value
            {
                *value = Value::Cell(name.clone());
            }
        }
    }

    /// Undoes [`Draft::age`], once the mark that was taken in the state `before` is dropped.
    pub(super) fn rejuvenate(&mut self, before: &Draft) {
        let was_young = |name: &Ident| {
            before.values.values().any(
                |old| matches!(old, Value::Unbound { name: own, young: true, .. } if own == name),
            )
        };
        for value in
            self.values.values_mut().chain(self.owed.iter_mut().map(|(variable, _)| variable))
        {
            if let Value::Unbound { name, young, .. } = value {
                *young |= was_young(name);
            }
        }
    }
}

/// One value as it is, and any other number of them as a tuple.
pub(super) fn tuple(items: &[impl ToTokens]) -> TokenStream {
    match items {
        [only] => quote!(#only),
        _ => quote!((#(#items),*)),
    }
}
