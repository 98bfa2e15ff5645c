//! Reading and binding variables.

use demolog_runtime::term::Term;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use crate::emit::draft::{Draft, Value};
use crate::emit::emitter::Emitter;
use crate::ir::Var;

/// The method that dereferences a term.
pub fn deref(ground: bool) -> TokenStream {
    if ground { quote!(deref_ground) } else { quote!(deref) }
}

impl Emitter<'_> {
    /// The name of a `Cell` with this value.
    pub fn boxed(&mut self, value: &Value, draft: &mut Draft) -> Ident {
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
    pub fn value(&mut self, variable: Var, draft: &mut Draft) -> Value {
        let value = draft.values.entry(variable).or_insert_with(|| {
            let name = self.local_for(variable);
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

    pub fn cell(&mut self, variable: Var, draft: &mut Draft) -> Ident {
        let value = self.value(variable, draft);
        self.boxed(&value, draft)
    }

    /// As [`Emitter::cell`], dereferenced. Later uses start from there too.
    pub fn dereferenced(&mut self, variable: Var, ground: bool, draft: &mut Draft) -> Ident {
        let (cell, name) = (self.cell(variable, draft), self.local_for(variable));
        let deref = deref(ground);
        draft.write(quote!(let #name = m.#deref(#cell);));
        if let Some(value @ Value::Cell(_)) = draft.values.get_mut(&variable) {
            *value = Value::Cell(name.clone());
        }
        name
    }

    /// Gives a free variable its value. With `defer`, a private one is only owed it.
    pub fn assign(&mut self, variable: Var, value: Value, defer: bool, draft: &mut Draft) {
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
    pub fn pass_on(&mut self, variable: Var, mut value: Value, defer: bool, draft: &mut Draft) {
        if let Value::Cell(cell) = &mut value
            && draft.values.contains_key(&variable)
        {
            let end = self.local_for(variable);
            draft.write(quote!(let #end = m.deref(#cell);));
            *cell = end;
        }
        self.assign(variable, value, defer, draft);
    }

    /// Makes the bindings that are owed.
    pub fn pay(&mut self, draft: &mut Draft) {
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

    pub fn cells(&mut self, variables: &[Var], draft: &mut Draft) -> Vec<Ident> {
        variables.iter().map(|&variable| self.cell(variable, draft)).collect()
    }

    /// A variable as an `i64` or as a `Cell`.
    pub fn typed(&mut self, variable: Var, is_int: bool, draft: &mut Draft) -> TokenStream {
        let term = Term::Var(variable);
        if is_int { self.int(&term, draft) } else { self.term(&term, draft) }
    }

    /// A new local of either type, for `variable`.
    pub fn typed_local(&mut self, variable: Var, is_int: bool) -> (Ident, Value) {
        let name = self.local_for(variable);
        (name.clone(), if is_int { Value::Int(name) } else { Value::Cell(name) })
    }

    pub fn all_typed(&mut self, variables: &[(Var, bool)], draft: &mut Draft) -> Vec<TokenStream> {
        variables.iter().map(|&(variable, is_int)| self.typed(variable, is_int, draft)).collect()
    }
}
