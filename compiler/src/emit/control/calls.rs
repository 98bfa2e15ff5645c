//! Calls.

use demolog_runtime::term::{Indicator, Term};
use proc_macro2::{Literal, TokenStream};
use quote::quote;

use crate::analysis::{Mode, Op, VersionId};
use crate::emit::context::{Context, Exit, Start, Style};
use crate::emit::draft::{Draft, tuple};
use crate::emit::emitter::{Emitter, Form};

impl Emitter<'_> {
    /// Whether the trampoline tries this version's plain function. Within its own recursion it
    /// does not: that function has given up already, and trying at each level would be quadratic.
    pub(super) fn tries_plain(&self, version: VersionId, style: Style) -> bool {
        let component = |version: VersionId| self.analysis.versions[version].component;
        self.fallbacks.covers(version)
            || self.has_native_form(version)
                && style != Style::Fallback
                && self.current.map(component) != Some(component(version))
    }

    /// Writes a call, and tells whether control comes out after it in the same Rust function.
    pub(super) fn call(
        &mut self,
        op: &Op,
        rest: &[Op],
        draft: &mut Draft,
        context: &Context,
        exit: &Exit,
    ) -> bool {
        let (Op::Call { wake, .. } | Op::CallDynamic { wake, .. }) = *op else {
            unreachable!("it is a call")
        };
        if let Op::Call { version, arguments, .. } = op {
            if let Exit::Return(results) = exit
                && rest.is_empty()
                && Some(*version) == self.current
                && self.turn(results, arguments, draft, context)
            {
                return false;
            }
            if context.style == Style::Plain && self.analysis.versions[*version].summary.searches {
                let outcome = self.search_call(*version, arguments, rest, draft, exit);
                draft.write(context.conclude(&outcome));
                return false;
            }
            if context.style == Style::Plain || self.analysis.versions[*version].summary.is_total()
            {
                let call = self.plain_call(*version, arguments, draft);
                self.receive(*version, &call, arguments, draft, context);
                return true;
            }
        }

        if let (Op::CallDynamic { goal, .. }, Style::Plain) = (op, context.style) {
            let outcome = self.read_facts(goal, rest, draft, exit);
            draft.write(context.conclude(&outcome));
            return false;
        }

        self.pay(draft);
        let is_last = rest.is_empty() && matches!(exit, Exit::Proceed);
        match op {
            Op::Call { version, arguments, .. }
                if self.tries_plain(*version, context.style)
                    && !op.searches(&self.analysis.versions) =>
            {
                let continuation = (!is_last).then_some((rest, exit, wake));
                self.attempt(*version, arguments, continuation, draft, context);
            }
            _ => {
                let call = self.machine_call(op, draft);
                if !is_last {
                    self.push_frame(rest, wake, draft, context.style, exit);
                }
                draft.write(quote!(return #call;));
            }
        }
        false
    }

    /// Writes the push of a frame that goes on with `rest`.
    fn push_frame(
        &mut self,
        rest: &[Op],
        wake: bool,
        draft: &mut Draft,
        style: Style,
        exit: &Exit,
    ) {
        let mut steps = rest.iter().filter(|op| !matches!(op, Op::Wake));
        if let (Some(Op::Builtin(builtin, arguments)), Some(Op::Fail)) =
            (steps.next(), steps.next())
            && let ("$table_add", [call]) = (builtin.name, &arguments[..])
        {
            let call = self.term(call, draft);
            return draft.write(quote!(m.push_answer_frame(#call);));
        }

        let (name, variables) =
            self.continuation(rest, draft, style, exit, Start::Resumed { wake });
        let label = self.register(&name, quote!(#name));
        let cells = self.cells(&variables, draft);
        draft.write(quote!(m.push_frame(#label, [#(#cells),*]);));
    }

    /// An expression that makes a call on the trampoline.
    fn machine_call(&mut self, op: &Op, draft: &mut Draft) -> TokenStream {
        match op {
            Op::Call { version, arguments, .. } if self.fallbacks.covers(*version) => {
                let predicate = self.analysis.versions[*version].predicate;
                let name = self.symbols.atom(&self.fallbacks.name(self.program, predicate));
                let cells = self.terms(arguments, draft);
                quote!(m.call_on(#name, [#(#cells),*]))
            }
            Op::Call { version, arguments, .. } => {
                let (cells, name) =
                    (self.terms(arguments, draft), self.function_of(*version, Form::Blocks));
                quote!(#name(m, #(#cells),*))
            }
            Op::CallDynamic { goal, .. }
                if goal.args().len() > demolog_runtime::machine::MAX_ARITY =>
            {
                let goal = self.term(goal, draft);
                quote!(m.call_goal(#goal))
            }
            Op::CallDynamic { goal, .. } => {
                let arguments = self.terms(goal.args(), draft);
                match goal.indicator().expect("a goal is callable") {
                    Indicator { name, arity: 1.. } if &*name == "call" => {
                        quote!(m.call_closure_on([#(#arguments),*]))
                    }
                    Indicator { name, arity: 1 } if &*name == "retract" => {
                        quote!(m.call_retract(#(#arguments)*))
                    }
                    Indicator { name, .. } => {
                        let name = self.symbols.atom(&name);
                        quote!(m.call_on(#name, [#(#arguments),*]))
                    }
                }
            }
            _ => unreachable!("it is a call"),
        }
    }

    /// An expression for the predicate that `goal` calls by name.
    pub(super) fn functor(&mut self, goal: &Term) -> TokenStream {
        let indicator = goal.indicator().expect("a goal is callable");
        let (name, arity) =
            (self.symbols.atom(&indicator.name), Literal::usize_unsuffixed(indicator.arity));
        quote!(Functor::new(#name, #arity))
    }

    /// The arguments of a plain function: all but its results.
    pub(super) fn plain_arguments(
        &mut self,
        version: VersionId,
        arguments: &[Term],
        draft: &mut Draft,
    ) -> Vec<TokenStream> {
        let modes = self.analysis.versions[version].modes.iter();
        let inputs = arguments.iter().zip(modes).filter(|(_, mode)| **mode != Mode::Free);
        inputs
            .map(|(argument, mode)| {
                if *mode == Mode::Int {
                    self.int(argument, draft)
                } else {
                    self.term(argument, draft)
                }
            })
            .collect()
    }

    fn plain_call(
        &mut self,
        version: VersionId,
        arguments: &[Term],
        draft: &mut Draft,
    ) -> TokenStream {
        self.descends = true;
        self.trails |= self.analysis.versions[version].leaves_traces();
        let (inputs, name) = (
            self.plain_arguments(version, arguments, draft),
            self.function_of(version, Form::Native),
        );
        quote!(#name(m, #(#inputs),*))
    }

    /// Fails if a plain function did, and otherwise hands its results to their variables.
    fn receive(
        &mut self,
        version: VersionId,
        outcome: &TokenStream,
        arguments: &[Term],
        draft: &mut Draft,
        context: &Context,
    ) {
        let results = self.result_types(version);
        let (names, values): (Vec<_>, Vec<_>) = results
            .iter()
            .map(|&(position, is_int)| {
                self.typed_local(arguments[position as usize].variables()[0], is_int)
            })
            .unzip();
        let (names, fail) = (tuple(&names), context.fail());
        draft.write(match results.len() {
            0 => quote!(if #outcome.is_none() { #fail }),
            _ => quote!(let Some(#names) = #outcome else { #fail };),
        });
        for (&(position, _), value) in results.iter().zip(values) {
            let Term::Var(variable) = arguments[position as usize] else {
                unreachable!("a free argument is a variable")
            };
            self.pass_on(variable, value, context.in_guard, draft);
        }
    }

    /// Tries a plain function, and makes the call on the trampoline if it gives up.
    fn attempt(
        &mut self,
        version: VersionId,
        arguments: &[Term],
        continuation: Option<(&[Op], &Exit, bool)>,
        draft: &mut Draft,
        context: &Context,
    ) {
        // Both ways share the structures among the arguments, under numbers that no variable has.
        let mut arguments = arguments.to_vec();
        for (spare, argument) in (0..=u32::MAX)
            .rev()
            .zip(&mut arguments)
            .filter(|(_, argument)| !argument.args().is_empty())
        {
            let value = self.term_value(argument, draft);
            draft.values.insert(spare, value);
            *argument = Term::Var(spare);
        }
        let call = self.plain_call(version, &arguments, draft);
        let outcome = self.local("outcome");
        let gave_up = if self.analysis.versions[version].leaves_traces() {
            draft.write(quote!(let mark = m.mark();));
            quote!(m.gave_up(mark))
        } else {
            quote!(m.is_disturbed())
        };

        let mut slow = draft.branch();
        let fallback = self.machine_call(
            &Op::Call { version, arguments: arguments.clone(), wake: false },
            &mut slow,
        );
        let mut then = Exit::Proceed;
        if let Some((rest, exit, wake)) = continuation {
            let (name, variables) =
                self.continuation(rest, &slow, context.style, exit, Start::Shared);
            let (label, cells) =
                (self.resumption(&name, variables.len(), wake), self.cells(&variables, &mut slow));
            slow.write(quote!(m.push_frame(#label, [#(#cells),*]);));
            then = Exit::Jump(name, variables);
        }
        draft.write(quote! {
            let #outcome = #call;
            if #gave_up { #slow return #fallback; }
        });
        self.receive(version, &quote!(#outcome), &arguments, draft, context);
        self.leave(&then, draft, context);
    }
}
