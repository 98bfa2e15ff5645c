//! Unification, unrolled over the pattern.

use demolog_runtime::term::Term;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::terms::{int_literal, is_inline};
use super::variables::deref;
use crate::analysis::Mode;
use crate::emit::context::{Context, Style};
use crate::emit::draft::{Draft, Value, tuple};
use crate::emit::emitter::Emitter;
use crate::ir::Var;

/// One [`crate::analysis::Op::Match`] being written.
pub struct Matching<'c> {
    pub context: &'c Context,
    pub ground: bool,
    pub checked: bool,
    /// The mode of each of the pattern's variables, at this point in the pattern.
    pub modes: Vec<(Var, Mode)>,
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
    pub fn unification(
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

    pub fn unify_variables(
        &mut self,
        sides: [Var; 2],
        ground: bool,
        checked: bool,
        draft: &mut Draft,
    ) -> TokenStream {
        match sides.map(|side| self.value(side, draft)) {
            [Value::Int(left), Value::Int(right)] => quote!((#left == #right)),
            [Value::Int(value), Value::Cell(term)] | [Value::Cell(term), Value::Int(value)] => {
                self.trails |= !ground;
                quote!(m.unify_int(#term, #value))
            }
            [left, right] => {
                let (left, right) = (self.boxed(&left, draft), self.boxed(&right, draft));
                self.unification(&left, &quote!(#right), ground, checked)
            }
        }
    }

    pub fn match_variable(
        &mut self,
        subject: Var,
        pattern: &Term,
        matching: &mut Matching<'_>,
        draft: &mut Draft,
    ) {
        if let (Some(Value::Int(name)), Term::Int(value)) = (draft.values.get(&subject), pattern) {
            let (value, fail) = (int_literal(*value), matching.context.fail());
            return draft.write(quote!(if #name != #value { #fail }));
        }
        // Only a column of facts puts a variable here, and it holds a constant.
        if let Term::Var(column) = *pattern {
            self.trails |= !matching.ground;
            let [cell, constant] = [subject, column].map(|variable| self.cell(variable, draft));
            return draft
                .write(matching.context.require(&quote!(m.unify_constant(#cell, #constant))));
        }

        let cell = self.cell(subject, draft);
        if is_inline(pattern) && self.match_briefly(&cell, pattern, matching, draft) {
            return;
        }
        let cell = self.dereferenced(subject, matching.ground, draft);
        if is_inline(pattern) {
            return self.match_term(&cell, pattern, matching, draft);
        }
        // A pattern of distinct new variables cannot make a cycle.
        let open: Vec<Var> = pattern
            .occurrences()
            .filter(|&variable| !matching.mode(variable).is_ground())
            .collect();
        let linear =
            open.len() == matching.modes.iter().filter(|(_, mode)| *mode == Mode::Free).count();
        let built = self.term(pattern, draft);
        let unified =
            self.unification(&cell, &built, false, matching.checked && !matching.ground && !linear);
        draft.write(matching.context.require(&unified));
    }

    /// Unifies a cell that may be unbound with a pattern by one step of the machine, if there is one.
    fn match_briefly(
        &mut self,
        cell: &Ident,
        pattern: &Term,
        matching: &mut Matching<'_>,
        draft: &mut Draft,
    ) -> bool {
        if matching.ground {
            return false;
        }
        self.trails = true;
        let Some(constant) = self.constant(pattern) else {
            return self.open(cell, pattern, matching, draft);
        };
        draft.write(matching.context.require(&quote!(m.match_constant(#cell, #constant))));
        true
    }

    /// Unifies a dereferenced cell with a pattern that [`Emitter::match_briefly`] has left.
    fn match_term(
        &mut self,
        cell: &Ident,
        pattern: &Term,
        matching: &mut Matching<'_>,
        draft: &mut Draft,
    ) {
        let fail = matching.context.fail();
        if let Some(constant) = self.constant(pattern) {
            return draft.write(quote!(if #cell != #constant { #fail }));
        }

        let key = self.key(pattern);
        if matching.ground {
            draft.write(quote!(if #cell.key() != #key { #fail }));
            return self.read(cell, pattern, matching, draft);
        }
        self.read_or_write(cell, &key, pattern, matching, draft);
    }

    /// What [`Emitter::read_or_write`] does, in less code: makes the cell a structure with the
    /// pattern's key, and then unifies its arguments. That is as fast if they are simple, and
    /// otherwise it is only for code that seldom runs. Tells whether it has been written.
    fn open(
        &mut self,
        cell: &Ident,
        pattern: &Term,
        matching: &mut Matching<'_>,
        draft: &mut Draft,
    ) -> bool {
        let old = |part: &Term| match *part {
            Term::Var(variable) => match (matching.mode(variable), draft.values.get(&variable)) {
                (Mode::Free, _) => None,
                (mode, Some(Value::Cell(old))) if mode.is_ground() || !matching.checked => {
                    Some(old.clone())
                }
                _ => None,
            },
            _ => None,
        };
        let olds: Vec<Option<Ident>> = pattern.args().iter().map(old).collect();
        let is_simple = |(part, old): (&Term, &Option<Ident>)| match *part {
            Term::Var(variable) => old.is_some() || !draft.values.contains_key(&variable),
            _ => part.args().is_empty(),
        };
        let is_linear = pattern.variables().len() == pattern.occurrences().count();
        let is_second_best = matching.context.style != Style::Plain && self.is_second_best();
        if !(is_second_best || is_linear && pattern.args().iter().zip(&olds).all(is_simple)) {
            return false;
        }

        let (mut names, mut given, mut rest) = (Vec::new(), Vec::new(), Vec::new());
        for (part, old) in pattern.args().iter().zip(olds) {
            let known = old.map(|old| quote!(Old(#old)));
            let known = known.or_else(|| self.constant(part).map(|constant| quote!(Is(#constant))));
            if let Some(known) = known {
                names.push(quote!(_));
                given.push(known);
            } else {
                let name = self.field(part, draft);
                names.push(quote!(#name));
                given.push(quote!(New));
                rest.push((name, part));
            }
        }
        let (key, fail) = (self.key(pattern), matching.context.fail());
        draft.write(
            quote!(let Some([#(#names),*]) = m.open(#cell, #key, [#(#given),*]) else { #fail };),
        );
        self.unify_fields(rest, matching, draft);
        matching.pass(pattern);
        true
    }

    /// Unifies a cell that may be unbound with a structure: the WAM's read mode and write mode.
    fn read_or_write(
        &mut self,
        cell: &Ident,
        key: &Ident,
        pattern: &Term,
        matching: &mut Matching<'_>,
        draft: &mut Draft,
    ) {
        let fail = matching.context.fail();
        let new: Vec<Var> = pattern
            .variables()
            .into_iter()
            .filter(|variable| !draft.values.contains_key(variable))
            .collect();

        let mut writing = draft.branch();
        for variable in pattern
            .variables()
            .into_iter()
            .filter(|&variable| matching.checked && matching.mode(variable).is_open())
        {
            let old = self.cell(variable, &mut writing);
            writing.write(quote!(if m.occurs(#cell, #old) { #fail }));
        }
        let built = self.term(pattern, &mut writing);
        let written: Vec<Ident> =
            new.iter().map(|&variable| self.cell(variable, &mut writing)).collect();

        let mut reading = draft.branch();
        self.read(cell, pattern, matching, &mut reading);
        let found: Vec<Ident> =
            new.iter().map(|&variable| self.cell(variable, &mut reading)).collect();

        let names: Vec<Ident> = new.iter().map(|&variable| self.local_for(variable)).collect();
        let binding = (!names.is_empty()).then(|| tuple(&names)).map(|names| quote!(let #names =));
        let [found, written] =
            [found, written].map(|cells| (!cells.is_empty()).then(|| tuple(&cells)));
        draft.write(quote! {
            #binding if #cell.key() == #key {
                #reading
                #found
            } else if #cell.is_var() {
                #writing
                m.bind(#cell, #built);
                #written
            } else {
                #fail
            };
        });
        draft.values.extend(new.into_iter().zip(names.into_iter().map(Value::Cell)));
        for variable in pattern.variables() {
            self.value(variable, draft);
        }
    }

    /// Unifies the arguments of a structure that has the pattern's key.
    fn read(
        &mut self,
        cell: &Ident,
        pattern: &Term,
        matching: &mut Matching<'_>,
        draft: &mut Draft,
    ) {
        let fields: Vec<Ident> =
            pattern.args().iter().map(|part| self.field(part, draft)).collect();
        draft.write(quote!(let [#(#fields),*] = m.fields(#cell);));
        // Constants first: they are the cheapest way to fail.
        let mut parts: Vec<(Ident, &Term)> = fields.into_iter().zip(pattern.args()).collect();
        parts.sort_by_key(|(_, part)| !(matching.ground && part.is_ground()));
        self.unify_fields(parts, matching, draft);
    }

    /// A name for the argument that meets this part of a pattern.
    fn field(&mut self, part: &Term, draft: &Draft) -> Ident {
        match *part {
            Term::Var(variable) if !draft.values.contains_key(&variable) => {
                self.local_for(variable)
            }
            _ => self.local("x"),
        }
    }

    fn unify_fields(
        &mut self,
        parts: Vec<(Ident, &Term)>,
        matching: &mut Matching<'_>,
        draft: &mut Draft,
    ) {
        for (field, part) in &parts {
            match **part {
                Term::Var(variable) if matching.mode(variable) == Mode::Free => {
                    let defer = matching.ground && matching.context.in_guard;
                    self.pass_on(variable, Value::Cell(field.clone()), defer, draft);
                }
                Term::Var(variable) => {
                    let old = self.term(part, draft);
                    let is_ground = matching.mode(variable).is_ground();
                    let unified = self.unification(
                        field,
                        &old,
                        matching.ground && is_ground,
                        matching.checked && !matching.ground && !is_ground,
                    );
                    draft.write(matching.context.require(&unified));
                }
                _ if self.match_briefly(field, part, matching, draft) => {}
                _ => {
                    let deref = deref(matching.ground);
                    draft.write(quote!(let #field = m.#deref(#field);));
                    self.match_term(field, part, matching, draft);
                }
            }
            matching.pass(part);
        }
    }
}
