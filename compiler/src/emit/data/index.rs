//! Indexing: the set of alternatives that the arguments' symbols allow, as a bit mask.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::terms::int_literal;
use super::variables::deref;
use crate::analysis::{Choice, Index, Symbol};
use crate::emit::draft::{Draft, Value};
use crate::emit::emitter::Emitter;

pub fn mask(set: u64) -> syn::LitInt {
    let digits = if set >> 16 == 0 { format!("{set:#b}") } else { format!("{set:#x}") };
    syn::LitInt::new(&digits, proc_macro2::Span::call_site())
}

/// The alternatives of each symbol, if one ground argument sorts them into groups of at most `most`.
pub fn groups(choice: &Choice, most: usize) -> Option<Vec<u64>> {
    let [Index { path, symbols, others: 0, ground: true }, ..] = &choice.index[..] else {
        return None;
    };
    let sets: Vec<u64> = symbols.iter().map(|&(_, set)| set).collect();
    let sizes = || sets.iter().map(|set| set.count_ones() as usize);
    let is_partition = sizes().sum::<usize>() == choice.alternatives.len();
    (path.steps.is_empty() && is_partition && sizes().all(|size| size <= most)).then_some(sets)
}

impl Emitter<'_> {
    /// The names of the sets that the choice's indexes allow.
    pub fn allowed_sets(&mut self, choice: &Choice, draft: &mut Draft) -> Vec<Ident> {
        let all = (1 << choice.alternatives.len()) - 1;
        choice
            .index
            .iter()
            .map(|index| {
                let set = self.at_path(index, all, draft);
                let name = self.local("set");
                draft.write(quote!(let #name: u64 = #set;));
                name
            })
            .collect()
    }

    fn at_path(&mut self, index: &Index, all: u64, draft: &mut Draft) -> TokenStream {
        let Index { path, symbols, others, ground } = index;
        let (others, all, deref) = (mask(*others), mask(all), deref(*ground));
        if let (Some(Value::Int(name)), true) =
            (draft.values.get(&path.root), path.steps.is_empty())
        {
            let arms = symbols.iter().filter_map(|(symbol, set)| {
                let Symbol::Int(value) = symbol else { return None };
                let (value, set) = (int_literal(*value), mask(*set));
                Some(quote!(#value => #set,))
            });
            return quote!(match #name { #(#arms)* _ => #others });
        }

        let root = self.dereferenced(path.root, *ground, draft);
        let cells: Vec<Ident> =
            [root].into_iter().chain(path.steps.iter().map(|_| self.local("x"))).collect();
        let mut set = self.by_symbol(&cells[path.steps.len()], symbols, &others, &all);
        for ((structure, position), pair) in path.steps.iter().zip(cells.windows(2)).rev() {
            let (key, outer, inner) = (self.symbols.key(structure), &pair[0], &pair[1]);
            let position = proc_macro2::Literal::usize_unsuffixed(*position);
            set = quote! {
                if #outer.key() == #key {
                    let #inner = m.#deref(m.at(#outer.address() + #position));
                    #set
                } else {
                    #all
                }
            };
        }
        set
    }

    fn by_symbol(
        &mut self,
        cell: &Ident,
        symbols: &[(Symbol, u64)],
        others: &syn::LitInt,
        all: &syn::LitInt,
    ) -> TokenStream {
        let (mut structures, mut atoms, mut integers) = (Vec::new(), Vec::new(), Vec::new());
        for (symbol, set) in symbols {
            let set = mask(*set);
            match symbol {
                Symbol::Structure(structure) => {
                    let key = self.symbols.key(structure);
                    structures.push(quote!(#key => #set,));
                }
                Symbol::Atom(atom) => {
                    let atom = self.symbols.atom(atom);
                    atoms.push(quote!(#atom => #set,));
                }
                Symbol::Int(value) => {
                    let value = int_literal(*value);
                    integers.push(quote!(Some(#value) => #set,));
                }
            }
        }
        if structures.is_empty() && integers.is_empty() {
            return quote!(match #cell { #(#atoms)* _ if #cell.is_var() => #all, _ => #others });
        }
        let atoms = (!atoms.is_empty())
            .then(|| quote!(cell::ATOM => match #cell { #(#atoms)* _ => #others },));
        if structures.is_empty() && atoms.is_none() {
            return quote!(match #cell.as_small() { #(#integers)* _ if #cell.is_var() => #all, _ => #others });
        }
        let rest = if integers.is_empty() {
            quote!(#others)
        } else {
            quote!(match #cell.as_small() { #(#integers)* _ => #others })
        };
        quote!(match #cell.key() { #(#structures)* #atoms VAR | CONSTRAINED => #all, _ => #rest })
    }
}
