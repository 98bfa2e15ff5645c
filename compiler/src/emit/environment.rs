//! Where each Prolog variable is, at one point in a Rust function.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::{Ident, TokenStream};
use quote::quote;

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

#[derive(Clone, Default)]
pub(super) struct Environment {
    pub(super) values: BTreeMap<Var, Value>,
    /// Private variables, and the values that they will be bound to.
    pub(super) owed: Vec<(Value, Value)>,
    /// The `i64` that arithmetic has found in a variable's `Cell`.
    pub(super) unboxed: BTreeMap<Var, Ident>,
}

impl Environment {
    /// For code that comes back here, and leaves what is owed to this one.
    pub(super) fn nested(&self) -> Environment {
        Environment { owed: Vec::new(), ..self.clone() }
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

    /// Undoes [`Environment::age`], once the mark that was taken in the state `before` is dropped.
    pub(super) fn rejuvenate(&mut self, before: &Environment) {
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
    pub(super) fn boxed(&mut self, value: &Value, code: &mut TokenStream) -> Ident {
        match value {
            Value::Cell(name) | Value::Unbound { name, .. } => name.clone(),
            Value::Int(int) => {
                let name = self.local("x");
                code.extend(quote!(let #name = m.new_int(#int);));
                name
            }
        }
    }

    /// A variable's value, for use in a term or a call. If it has none, it goes on the heap.
    pub(super) fn value(
        &mut self,
        variable: Var,
        environment: &mut Environment,
        code: &mut TokenStream,
    ) -> Value {
        let value = environment.values.entry(variable).or_insert_with(|| {
            let name = self.local("x");
            code.extend(quote!(let #name = m.new_var();));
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

    pub(super) fn cell(
        &mut self,
        variable: Var,
        environment: &mut Environment,
        code: &mut TokenStream,
    ) -> Ident {
        let value = self.value(variable, environment, code);
        self.boxed(&value, code)
    }

    /// As [`Emitter::cell`], dereferenced. Later uses start from there too.
    pub(super) fn dereferenced(
        &mut self,
        variable: Var,
        ground: bool,
        environment: &mut Environment,
        code: &mut TokenStream,
    ) -> Ident {
        let (cell, name) = (self.cell(variable, environment, code), self.local("x"));
        let deref = deref(ground);
        code.extend(quote!(let #name = m.#deref(#cell);));
        if let Some(value @ Value::Cell(_)) = environment.values.get_mut(&variable) {
            *value = Value::Cell(name.clone());
        }
        name
    }

    /// Gives a free variable its value. With `defer`, a private one is only owed it.
    pub(super) fn assign(
        &mut self,
        variable: Var,
        value: Value,
        defer: bool,
        environment: &mut Environment,
        code: &mut TokenStream,
    ) {
        match environment.values.insert(variable, value.clone()) {
            Some(unbound @ Value::Unbound { private: true, .. }) if defer => {
                environment.owed.push((unbound, value))
            }
            Some(unbound) => self.bind_free(&unbound, &value, code),
            None => {}
        }
    }

    /// Makes the bindings that are owed.
    pub(super) fn pay(&mut self, environment: &mut Environment, code: &mut TokenStream) {
        for (unbound, value) in std::mem::take(&mut environment.owed) {
            self.bind_free(&unbound, &value, code);
        }
    }

    fn bind_free(&mut self, unbound: &Value, value: &Value, code: &mut TokenStream) {
        let (variable, value) = (self.boxed(unbound, code), self.boxed(value, code));
        if let Value::Unbound { young: true, .. } = unbound {
            code.extend(quote!(m.fill(#variable.address(), #value);));
        } else {
            self.trails = true;
            code.extend(quote!(m.bind_plain(#variable, #value);));
        }
    }
}
