//! Whole Rust functions: entries, versions, and the continuations that they are cut into.

use std::collections::BTreeSet;

use demolog_runtime::support::MOST_ADAPTED;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use crate::analysis::{Mode, Op, VersionId};
use crate::emit::context::{Context, Continuation, Exit, Start, Style, needed};
use crate::emit::draft::{Draft, Value};
use crate::emit::emitter::{Emitter, Form};
use crate::emit::statements::{mentions, outlined};
use crate::ir::{Goal, Var};

/// A program with more has declared none, and is slow to build.
const MANY_ENTRIES: usize = 100;

impl Emitter<'_> {
    /// Writes an entry, and gives its block's number.
    pub fn entry(&mut self, entry: usize) -> usize {
        let ((modes, ops), indicator) =
            (&self.analysis.entries[entry], self.program.entries[entry].0.indicator());
        let name = self.symbols.function(&format!("{}_{}_entry", indicator.name, indicator.arity));
        self.begin(None, &name);
        let block = self.first_block + self.blocks.len();
        self.blocks.push(quote!(#name));
        let (parameters, draft) = self.machine_parameters(modes);
        let positions = (0..modes.len()).map(Literal::usize_unsuffixed);
        // The runtime has the entry's table under the same name, and must not come back here.
        let body = match &ops[..] {
            [Op::CallDynamic { goal, .. }] if goal.indicator().as_ref() == Some(&indicator) => {
                let functor = self.functor(goal);
                quote!(m.interpret(#functor))
            }
            _ => {
                let style = if self.is_side_entry(ops) { Style::Fallback } else { Style::Machine };
                self.sequence(ops, draft, &Context::new(style), &Exit::Proceed)
            }
        };
        let reads =
            parameters.iter().zip(positions).filter(|(parameter, _)| mentions(&body, parameter));
        let arguments: TokenStream =
            reads.map(|(parameter, position)| quote!(let #parameter = m.arg(#position);)).collect();
        self.functions.push(quote! {
            pub fn #name(m: &mut Machine<'_>) -> Label {
                #arguments
                #body
            }
        });
        self.finish_continuations();
        block
    }

    /// Whether an entry leads into the middle of a large search that has an entry for everything.
    /// Few queries come that way, and a search function for each would double the code.
    fn is_side_entry(&self, ops: &[Op]) -> bool {
        let [Op::Call { version, .. }] = ops else { return false };
        let version = &self.analysis.versions[*version];
        let calls_it = |goal: &Goal| matches!(goal, Goal::Call(id, _) if *id == version.predicate);
        let mut others = self.program.predicates.iter().enumerate();

        self.program.entries.len() > MANY_ENTRIES
            && version.summary.searches
            && version.modes.iter().all(|&mode| mode == Mode::Any)
            && others.any(|(id, other)| id != version.predicate && other.body.any(&calls_it))
    }

    /// Writes one form of a version. Its first function comes first, and its helpers follow.
    pub fn version(&mut self, id: VersionId, form: Form) {
        let version = &self.analysis.versions[id];
        let (name, ops) = (self.function_of(id, form), version.body.as_deref().unwrap_or_default());
        self.begin(Some(id), &name);
        if form == Form::Native {
            let function = self.plain_function(id, ops);
            return self.functions.push(function);
        }

        // Callers try the native form first.
        let attributes = self.has_native_form(id).then(|| quote!(#[inline(never)]));
        let (parameters, draft) = self.machine_parameters(&version.modes);
        let (place, again) =
            (self.functions.len(), self.resumption(&name, parameters.len(), false));
        let body = self.sequence(ops, draft, &Context::new(Style::Machine), &Exit::Proceed);
        let function = quote! {
            #attributes
            pub fn #name(m: &mut Machine<'_>, #(#parameters: Cell),*) -> Label {
                if m.tick() { return m.interrupt(#again, [#(#parameters),*]); }
                #body
            }
        };
        self.functions.insert(place, function);
        self.finish_continuations();
        if self.is_compact() {
            for function in &mut self.functions[place..] {
                *function = outlined(std::mem::take(function));
            }
        }
    }

    /// Starts on the functions of a version, or of an entry.
    fn begin(&mut self, version: Option<VersionId>, name: &Ident) {
        self.current = version;
        self.stem = name.to_string();
        self.locals = 0;
    }

    fn machine_parameters(&mut self, modes: &[Mode]) -> (Vec<Ident>, Draft) {
        let parameters: Vec<Ident> =
            (0..modes.len() as Var).map(|parameter| self.local_for(parameter)).collect();
        let value = |(name, mode): (&Ident, &Mode)| match mode {
            Mode::Free => Value::Unbound { name: name.clone(), young: false, private: true },
            _ => Value::Cell(name.clone()),
        };
        let values = (0..).zip(parameters.iter().zip(modes).map(value)).collect();
        (parameters, Draft { values, ..Draft::default() })
    }

    /// Plans a function that runs `ops`. Gives its name and the variables that it takes: those
    /// that it needs and that have a value in `environment`.
    pub fn continuation(
        &mut self,
        ops: &[Op],
        draft: &Draft,
        style: Style,
        exit: &Exit,
        start: Start,
    ) -> (Ident, Vec<Var>) {
        let variables: Vec<Var> = needed(ops, exit)
            .into_iter()
            .filter(|variable| draft.values.contains_key(variable))
            .collect();
        let (parameters, draft) = self.renamed(&variables, draft);
        let name = self.helper("then");
        self.waiting.push_back(Continuation {
            name: name.clone(),
            start,
            parameters,
            draft,
            ops: ops.to_vec(),
            style,
            exit: exit.clone(),
        });
        (name, variables)
    }

    /// Plans a function that runs `ops` after any way through steps that mention these variables.
    pub fn join(
        &mut self,
        mentioned: &BTreeSet<Var>,
        ops: &[Op],
        before: &Draft,
        style: Style,
        exit: &Exit,
    ) -> Exit {
        if ops.is_empty() {
            return exit.clone();
        }
        let mut after = before.branch();
        after.forget_privacy(mentioned);
        for &variable in mentioned {
            after.values.entry(variable).or_insert_with(|| Value::Cell(self.local("x")));
        }
        let (name, variables) = self.continuation(ops, &after, style, exit, Start::Shared);
        Exit::Jump(name, variables)
    }

    /// Parameters for these variables in another function, and its environment.
    pub fn renamed(&mut self, variables: &[Var], draft: &Draft) -> (Vec<Ident>, Draft) {
        let parameters: Vec<Ident> =
            variables.iter().map(|&variable| self.local_for(variable)).collect();
        let values = variables.iter().zip(&parameters).map(|(variable, name)| {
            match draft.values.get(variable) {
                Some(Value::Unbound { private: true, .. }) => {
                    (*variable, Value::Unbound { name: name.clone(), young: false, private: true })
                }
                _ => (*variable, Value::Cell(name.clone())),
            }
        });
        let draft = Draft { values: values.collect(), ..Draft::default() };
        (parameters, draft)
    }

    /// The label of a block that pops a frame and calls `function` on its cells.
    pub fn resumption(&mut self, function: &Ident, count: usize, wake: bool) -> Ident {
        let block = match (count <= MOST_ADAPTED, wake) {
            (true, false) => quote!(|m| m.resume(#function)),
            (true, true) => quote!(|m| m.wake_and_resume(#function)),
            (false, _) => {
                let cells = self.anonymous_cells(count);
                let body = resumed(&cells, wake, &quote!(#function(m, #(#cells),*)));
                quote!(|m| { #body })
            }
        };
        self.register(function, block)
    }

    pub(super) fn anonymous_cells(&mut self, count: usize) -> Vec<Ident> {
        (0..count).map(|_| self.local("x")).collect()
    }

    fn finish_continuations(&mut self) {
        while let Some(Continuation { name, start, parameters, draft, ops, style, exit }) =
            self.waiting.pop_front()
        {
            let body = self.sequence(&ops, draft, &Context::new(style), &exit);
            self.functions.push(match start {
                Start::Resumed { wake } => {
                    let body = resumed(&parameters, wake, &body);
                    quote!(pub fn #name(m: &mut Machine<'_>) -> Label { #body })
                }
                Start::Shared => quote!(#[inline] pub fn #name(m: &mut Machine<'_>, #(#parameters: Cell),*) -> Label { #body }),
            });
        }
    }
}

/// Statements that pop a frame into `cells`, and go on with `body`.
fn resumed(cells: &[Ident], wake: bool, body: &TokenStream) -> TokenStream {
    let wake = wake.then(|| {
        quote!(if m.has_woken() {
            return Label::POLL;
        })
    });
    quote!(#wake let [#(#cells),*] = m.pop_frame(); #body)
}
