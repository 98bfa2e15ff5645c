//! Unification, unrolled over the pattern.

use demolog_runtime::term::Term;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Emitter;
use super::environment::{Environment, Value, deref};
use super::sequence::{Context, tuple};
use super::terms::{int_literal, is_inline};
use crate::analysis::Mode;
use crate::ir::Var;

/// One [`crate::analysis::Op::Match`] being written.
pub(super) struct Matching<'c> {
    pub(super) context: &'c Context,
    pub(super) ground: bool,
    pub(super) checked: bool,
    /// The mode of each of the pattern's variables, at this point in the pattern.
    pub(super) modes: Vec<(Var, Mode)>,
}

impl Matching<'_> {
    fn mode(&self, variable: Var) -> Mode {
        self.modes.iter().find(|(own, _)| *own == variable).map_or(Mode::Any, |&(_, mode)| mode)
    }

    /// Notes that the variables of `pattern` have met the subject.
    fn pass(&mut self, pattern: &Term) {
        for (variable, mode) in &mut self.modes {
            if !mode.is_ground() && pattern.occurrences().any(|other| other == *variable) {
                *mode = if self.ground { Mode::Ground } else { Mode::Any };
            }
        }
    }
}

impl Emitter<'_> {
    /// A condition that unifies two cells.
    pub(super) fn unification(
        &mut self,
        left: &Ident,
        right: &TokenStream,
        ground: bool,
        checked: bool,
    ) -> TokenStream {
        self.trails |= !ground;
        match (ground, checked) {
            (true, _) => quote!(m.identical(#left, #right)),
            (_, true) => quote!(m.unify_checked(#left, #right)),
            _ => quote!(m.unify_unchecked(#left, #right)),
        }
    }

    pub(super) fn unify_variables(
        &mut self,
        sides: [Var; 2],
        ground: bool,
        checked: bool,
        environment: &mut Environment,
        code: &mut TokenStream,
    ) -> TokenStream {
        match sides.map(|side| self.value(side, environment, code)) {
            [Value::Int(left), Value::Int(right)] => quote!((#left == #right)),
            [left, right] => {
                let (left, right) = (self.boxed(&left, code), self.boxed(&right, code));
                self.unification(&left, &quote!(#right), ground, checked)
            }
        }
    }

    pub(super) fn match_variable(
        &mut self,
        subject: Var,
        pattern: &Term,
        matching: &mut Matching<'_>,
        environment: &mut Environment,
        code: &mut TokenStream,
    ) {
        if let (Some(Value::Int(name)), Term::Int(value)) =
            (environment.values.get(&subject), pattern)
        {
            let (value, fail) = (int_literal(*value), matching.context.fail());
            return code.extend(quote!(if #name != #value { #fail }));
        }
        let cell = self.dereferenced(subject, matching.ground, environment, code);
        if is_inline(pattern) {
            return self.match_term(&cell, pattern, matching, environment, code);
        }
        // A pattern of distinct new variables cannot make a cycle.
        let open: Vec<Var> = pattern
            .occurrences()
            .filter(|&variable| !matching.mode(variable).is_ground())
            .collect();
        let linear =
            open.len() == matching.modes.iter().filter(|(_, mode)| *mode == Mode::Free).count();
        let built = self.term(pattern, environment, code);
        let unified =
            self.unification(&cell, &built, false, matching.checked && !matching.ground && !linear);
        code.extend(matching.context.require(&unified));
    }

    /// Unifies a dereferenced cell with an atom, a small integer or a structure.
    fn match_term(
        &mut self,
        cell: &Ident,
        pattern: &Term,
        matching: &mut Matching<'_>,
        environment: &mut Environment,
        code: &mut TokenStream,
    ) {
        let fail = matching.context.fail();
        self.trails |= !matching.ground;
        if let Some(constant) = self.constant(pattern) {
            return code.extend(match matching.ground {
                true => quote!(if #cell != #constant { #fail }),
                false => {
                    quote!(if #cell != #constant && !m.bind_if_var(#cell, #constant) { #fail })
                }
            });
        }
        let key = self.key(pattern);
        if matching.ground {
            code.extend(quote!(if #cell.key() != #key { #fail }));
            return self.read(cell, pattern, matching, environment, code);
        }

        let new: Vec<Var> = pattern
            .variables()
            .into_iter()
            .filter(|variable| !environment.values.contains_key(variable))
            .collect();
        let (mut writing, mut write) = (environment.clone(), TokenStream::new());
        for variable in pattern
            .variables()
            .into_iter()
            .filter(|&variable| matching.checked && matching.mode(variable) == Mode::Any)
        {
            let old = self.cell(variable, &mut writing, &mut write);
            write.extend(quote!(if m.occurs(#cell, #old) { #fail }));
        }
        let built = self.term(pattern, &mut writing, &mut write);
        let written: Vec<Ident> =
            new.iter().map(|&variable| self.cell(variable, &mut writing, &mut write)).collect();
        let (mut reading, mut read) = (environment.clone(), TokenStream::new());
        self.read(cell, pattern, matching, &mut reading, &mut read);
        let found: Vec<Ident> =
            new.iter().map(|&variable| self.cell(variable, &mut reading, &mut read)).collect();

        let names: Vec<Ident> = new.iter().map(|_| self.local("x")).collect();
        let binding = (!names.is_empty()).then(|| tuple(&names)).map(|names| quote!(let #names =));
        let [found, written] =
            [found, written].map(|cells| (!cells.is_empty()).then(|| tuple(&cells)));
        code.extend(quote! {
            #binding if #cell.key() == #key {
                #read
                #found
            } else if #cell.is_var() {
                #write
                m.bind(#cell, #built);
                #written
            } else {
                #fail
            };
        });
        environment.values.extend(new.into_iter().zip(names.into_iter().map(Value::Cell)));
        for variable in pattern.variables() {
            self.value(variable, environment, code);
        }
    }

    /// Unifies the arguments of a structure that has the pattern's key.
    fn read(
        &mut self,
        cell: &Ident,
        pattern: &Term,
        matching: &mut Matching<'_>,
        environment: &mut Environment,
        code: &mut TokenStream,
    ) {
        let fields: Vec<Ident> = pattern.args().iter().map(|_| self.local("x")).collect();
        code.extend(quote!(let [#(#fields),*] = m.fields(#cell);));
        // Constants first: they are the cheapest way to fail.
        let mut parts: Vec<(&Ident, &Term)> = fields.iter().zip(pattern.args()).collect();
        parts.sort_by_key(|(_, part)| !(matching.ground && part.is_ground()));
        for (field, part) in parts {
            match *part {
                Term::Var(variable) if matching.mode(variable) == Mode::Free => {
                    let defer = matching.ground && matching.context.in_guard;
                    self.assign(variable, Value::Cell(field.clone()), defer, environment, code);
                }
                Term::Var(variable) => {
                    let old = self.term(part, environment, code);
                    let is_ground = matching.mode(variable).is_ground();
                    let unified = self.unification(
                        field,
                        &old,
                        matching.ground && is_ground,
                        matching.checked && !matching.ground && !is_ground,
                    );
                    code.extend(matching.context.require(&unified));
                }
                _ => {
                    let deref = deref(matching.ground);
                    code.extend(quote!(let #field = m.#deref(#field);));
                    self.match_term(field, part, matching, environment, code);
                }
            }
            matching.pass(part);
        }
    }
}
