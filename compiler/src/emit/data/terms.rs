//! Building terms.

use demolog_runtime::term::Term;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use crate::analysis::Symbol;
use crate::emit::draft::{Draft, Value};
use crate::emit::emitter::Emitter;

/// A larger term is copied from static data, which costs rustc much less than code does.
const LARGEST_INLINE: usize = 24;

/// Whether code can spell the term out. Boxed numbers are left to static data too.
pub fn is_inline(term: &Term) -> bool {
    let mut parts =
        term.subterms().map(|part| matches!(part, Term::Var(_)) || Symbol::of(part).is_some());
    parts.by_ref().take(LARGEST_INLINE).all(|inline| inline) && parts.next().is_none()
}

pub fn int_literal(value: i64) -> TokenStream {
    if value == i64::MIN {
        return quote!(i64::MIN);
    }
    // Where nothing else fixes the type, a literal would be an `i32`.
    let magnitude = if i32::try_from(value).is_ok() {
        Literal::i64_unsuffixed(value.abs())
    } else {
        Literal::i64_suffixed(value.abs())
    };
    let sign = (value < 0).then(|| quote!(-));
    quote!(#sign #magnitude)
}

fn offset(base: &Ident, distance: usize) -> TokenStream {
    let literal = Literal::usize_unsuffixed(distance);
    if distance == 0 { quote!(#base) } else { quote!(#base + #literal) }
}

impl Emitter<'_> {
    /// An atom or a small integer, as a constant expression.
    pub fn constant(&mut self, term: &Term) -> Option<TokenStream> {
        match Symbol::of(term)? {
            Symbol::Atom(atom) => {
                let name = self.symbols.atom(&atom);
                Some(quote!(#name))
            }
            Symbol::Int(value) => {
                let value = int_literal(value);
                Some(quote!(Cell::small(#value)))
            }
            Symbol::Structure(_) => None,
        }
    }

    pub fn key(&mut self, structure: &Term) -> Ident {
        self.symbols.key(&structure.indicator().expect("it is a structure"))
    }

    /// An expression with no effect for a `Cell` that holds `term`.
    pub fn term(&mut self, term: &Term, draft: &mut Draft) -> TokenStream {
        self.constant(term).unwrap_or_else(|| {
            let value = self.term_value(term, draft);
            let name = self.boxed(&value, draft);
            quote!(#name)
        })
    }

    pub fn terms(&mut self, terms: &[Term], draft: &mut Draft) -> Vec<TokenStream> {
        terms.iter().map(|term| self.term(term, draft)).collect()
    }

    pub fn term_value(&mut self, term: &Term, draft: &mut Draft) -> Value {
        let expression = match term {
            Term::Var(variable) => return self.value(*variable, draft),
            Term::Atom(atom) => return Value::Cell(self.symbols.atom(atom)),
            Term::Int(value) => {
                let (name, value) = (self.local("n"), int_literal(*value));
                draft.write(quote!(let #name: i64 = #value;));
                return Value::Int(name);
            }
            _ if !is_inline(term) => self.copy_template(term, draft),
            _ => self.constant(term).unwrap_or_else(|| self.structure(term, draft)),
        };
        let name = self.local("x");
        draft.write(quote!(let #name = #expression;));
        Value::Cell(name)
    }

    /// An `i64` expression for a term that is known to be an integer.
    pub fn int(&mut self, term: &Term, draft: &mut Draft) -> TokenStream {
        if let Term::Int(value) = term {
            return int_literal(*value);
        }
        match self.term_value(term, draft) {
            Value::Int(name) => quote!(#name),
            Value::Cell(cell) | Value::Unbound { name: cell, .. } => {
                let name = self.local("n");
                draft.write(quote!(let #name = m.known_int(#cell);));
                quote!(#name)
            }
        }
    }

    /// Lays a structure and those inside it out in one push.
    fn structure(&mut self, term: &Term, draft: &mut Draft) -> TokenStream {
        let mut parts: Vec<&Term> = term.args().iter().collect();
        let mut starts = Vec::new();
        while let Some(&part) = parts.get(starts.len()) {
            starts.push(parts.len());
            parts.extend(part.args());
        }
        // Boxing may allocate, so it comes before the address is read.
        let is_new = |part: &Term| matches!(part, Term::Var(variable) if !draft.values.contains_key(variable));
        let is_simple: Vec<bool> =
            parts.iter().map(|part| part.args().is_empty() && !is_new(part)).collect();
        let simple: Vec<_> = parts
            .iter()
            .zip(&is_simple)
            .map(|(part, simple)| simple.then(|| self.term(part, draft)))
            .collect();
        let key = self.key(term);
        if let Some(cells) = simple.iter().cloned().collect::<Option<Vec<_>>>() {
            return quote!(m.build(#key, [#(#cells),*]));
        }

        let top = self.local("h");
        draft.write(quote!(let #top = m.top();));
        let mut cells = Vec::new();
        for (position, (part, simple)) in parts.iter().zip(simple).enumerate() {
            cells.push(match (part, simple) {
                (_, Some(cell)) => cell,
                (Term::Var(variable), _) => {
                    if !draft.values.contains_key(variable) {
                        self.place_variable(*variable, &offset(&top, position), draft);
                    }
                    self.term(part, draft)
                }
                _ => {
                    let (key, address) = (self.key(part), offset(&top, starts[position]));
                    quote!(Cell::new(#key, #address))
                }
            });
        }
        draft.write(quote!(m.push([#(#cells),*]);));
        quote!(Cell::new(#key, #top))
    }

    fn place_variable(&mut self, variable: u32, address: &TokenStream, draft: &mut Draft) {
        let name = self.local_for(variable);
        draft.write(quote!(let #name = Cell::new(VAR, #address);));
        draft.values.insert(variable, Value::Unbound { name, young: true, private: false });
    }

    fn copy_template(&mut self, term: &Term, draft: &mut Draft) -> TokenStream {
        let (template, base) = (self.symbols.template(std::slice::from_ref(term)), self.local("h"));
        draft.write(quote!(let #base = m.place(#template);));
        for (variable, position) in self.symbols.first_occurrences(term) {
            let address = offset(&base, position);
            if draft.values.contains_key(&variable) {
                let cell = self.cell(variable, draft);
                draft.write(quote!(m.fill(#address, #cell);));
            } else {
                self.place_variable(variable, &address, draft);
            }
        }
        quote!(m.at(#base))
    }
}
