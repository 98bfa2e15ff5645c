//! Rust statements being written, and where each Prolog variable is at their end.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};

use super::Emitter;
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

/// The method that dereferences a term.
pub(super) fn deref(ground: bool) -> TokenStream {
    if ground { quote!(deref_ground) } else { quote!(deref) }
}

impl Emitter<'_> {
    /// The name of a `Cell` with this value.
    pub(super) fn boxed(&mut self, value: &Value, draft: &mut Draft) -> Ident {
        match value {
            Value::Cell(name) | Value::Unbound { name, .. } => name.clone(),
            Value::Int(int) => {
                let name = self.local("x");
                draft.write(quote!(let #name = m.new_int(#int);));
                name
            }
        }
    }

    /// A variable's value, for use in a term or a call. If it has none, it goes on the heap.
    pub(super) fn value(&mut self, variable: Var, draft: &mut Draft) -> Value {
        let value = draft.values.entry(variable).or_insert_with(|| {
            let name = self.local("x");
            draft.code.extend(quote!(let #name = m.new_var();));
            Value::Unbound { name, young: true, private: false }
        });
        match value {
            Value::Unbound { name, private, .. } => {
                *private = false;
                Value::Cell(name.clone())
            }
            other => other.clone(),
        }
    }

    pub(super) fn cell(&mut self, variable: Var, draft: &mut Draft) -> Ident {
        let value = self.value(variable, draft);
        self.boxed(&value, draft)
    }

    /// As [`Emitter::cell`], dereferenced. Later uses start from there too.
    pub(super) fn dereferenced(&mut self, variable: Var, ground: bool, draft: &mut Draft) -> Ident {
        let (cell, name) = (self.cell(variable, draft), self.local("x"));
        let deref = deref(ground);
        draft.write(quote!(let #name = m.#deref(#cell);));
        if let Some(value @ Value::Cell(_)) = draft.values.get_mut(&variable) {
            *value = Value::Cell(name.clone());
        }
        name
    }

    /// Gives a free variable its value. With `defer`, a private one is only owed it.
    pub(super) fn assign(&mut self, variable: Var, value: Value, defer: bool, draft: &mut Draft) {
        match draft.values.insert(variable, value.clone()) {
            Some(unbound @ Value::Unbound { private: true, .. }) if defer => {
                draft.owed.push((unbound, value))
            }
            Some(unbound) => self.bind_free(&unbound, &value, draft),
            None => {}
        }
    }

    /// As [`Emitter::assign`], for a value that may be a bound variable. Binding to that would let
    /// a result that is passed up a recursion gather a chain of references.
    pub(super) fn pass_on(
        &mut self,
        variable: Var,
        mut value: Value,
        defer: bool,
        draft: &mut Draft,
    ) {
        if let Value::Cell(cell) = &mut value
            && draft.values.contains_key(&variable)
        {
            let end = self.local("x");
            draft.write(quote!(let #end = m.deref(#cell);));
            *cell = end;
        }
        self.assign(variable, value, defer, draft);
    }

    /// Makes the bindings that are owed.
    pub(super) fn pay(&mut self, draft: &mut Draft) {
        for (unbound, value) in std::mem::take(&mut draft.owed) {
            self.bind_free(&unbound, &value, draft);
        }
    }

    fn bind_free(&mut self, unbound: &Value, value: &Value, draft: &mut Draft) {
        let (variable, value) = (self.boxed(unbound, draft), self.boxed(value, draft));
        if let Value::Unbound { young: true, .. } = unbound {
            draft.write(quote!(m.fill(#variable.address(), #value);));
        } else {
            self.trails = true;
            draft.write(quote!(m.bind_plain(#variable, #value);));
        }
    }
}
