//! Calls.

use demolog_runtime::term::Term;
use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::Emitter;
use super::environment::Environment;
use super::functions::Start;
use super::sequence::{Context, Exit, Style, tuple};
use crate::analysis::{Mode, Op, VersionId};

impl Emitter<'_> {
    /// Whether the trampoline tries this version's plain function. Within its own recursion it
    /// does not: that function has given up already, and trying at each level would be quadratic.
    pub(super) fn tries_plain(&self, version: VersionId, style: Style) -> bool {
        let component = |version: VersionId| self.analysis.versions[version].component;
        self.plain_names[version].is_some()
            && style != Style::Fallback
            && self.current.map(component) != Some(component(version))
    }

    /// Writes a call, and tells whether control comes out after it in the same Rust function.
    pub(super) fn call(
        &mut self,
        op: &Op,
        rest: &[Op],
        environment: &mut Environment,
        context: &Context,
        exit: &Exit,
        code: &mut TokenStream,
    ) -> bool {
        let (Op::Call { wake, .. } | Op::CallDynamic { wake, .. }) = *op else {
            unreachable!("it is a call")
        };
        if let Op::Call { version, arguments, .. } = op {
            if let Exit::Return(results) = exit
                && rest.is_empty()
                && Some(*version) == self.current
                && self.turn(results, arguments, environment, context, code)
            {
                return false;
            }
            if context.style == Style::Plain && self.analysis.versions[*version].summary.searches {
                let outcome = self.search_call(*version, arguments, rest, environment, exit, code);
                code.extend(context.conclude(&outcome));
                return false;
            }
            if context.style == Style::Plain || self.analysis.versions[*version].summary.is_total()
            {
                let call = self.plain_call(*version, arguments, environment, code);
                self.receive(*version, &call, arguments, environment, context, code);
                return true;
            }
        }
        self.pay(environment, code);
        let is_last = rest.is_empty() && matches!(exit, Exit::Proceed);
        match op {
            Op::Call { version, arguments, .. }
                if self.tries_plain(*version, context.style)
                    && !op.searches(&self.analysis.versions) =>
            {
                let continuation = (!is_last).then_some((rest, exit, wake));
                self.attempt(*version, arguments, continuation, environment, context, code);
            }
            _ => {
                let call = self.machine_call(op, environment, code);
                if !is_last {
                    let (name, variables) = self.continuation(
                        rest,
                        environment,
                        context.style,
                        exit,
                        Start::Resumed { wake },
                    );
                    let (label, cells) =
                        (self.register(&name), self.cells(&variables, environment, code));
                    code.extend(quote!(m.push_frame(#label, [#(#cells),*]);));
                }
                code.extend(quote!(return #call;));
            }
        }
        false
    }

    /// An expression that makes a call on the trampoline.
    fn machine_call(
        &mut self,
        op: &Op,
        environment: &mut Environment,
        code: &mut TokenStream,
    ) -> TokenStream {
        match op {
            Op::Call { version, arguments, .. } => {
                let (cells, name) =
                    (self.terms(arguments, environment, code), &self.names[*version]);
                quote!(#name(m, #(#cells),*))
            }
            Op::CallDynamic { goal, .. }
                if goal.args().len() > demolog_runtime::machine::MAX_ARITY =>
            {
                let goal = self.term(goal, environment, code);
                quote!(m.call_goal(#goal))
            }
            Op::CallDynamic { goal, .. } => {
                self.load_arguments(goal.args(), environment, code);
                let indicator = goal.indicator().expect("a goal is callable");
                let arity = Literal::usize_unsuffixed(indicator.arity);
                if &*indicator.name == "call" && indicator.arity > 0 {
                    return quote!(m.call_closure(#arity));
                }
                let name = self.symbols.atom(&indicator.name);
                quote!(m.call(Functor::new(#name, #arity)))
            }
            _ => unreachable!("it is a call"),
        }
    }

    /// The arguments of a plain function: all but its results.
    pub(super) fn plain_arguments(
        &mut self,
        version: VersionId,
        arguments: &[Term],
        environment: &mut Environment,
        code: &mut TokenStream,
    ) -> Vec<TokenStream> {
        let modes = self.analysis.versions[version].modes.iter();
        let inputs = arguments.iter().zip(modes).filter(|(_, mode)| **mode != Mode::Free);
        inputs
            .map(|(argument, mode)| {
                if *mode == Mode::Int {
                    self.int(argument, environment, code)
                } else {
                    self.term(argument, environment, code)
                }
            })
            .collect()
    }

    fn plain_call(
        &mut self,
        version: VersionId,
        arguments: &[Term],
        environment: &mut Environment,
        code: &mut TokenStream,
    ) -> TokenStream {
        self.descends = true;
        self.trails |= self.analysis.versions[version].modes.contains(&Mode::Any);
        let (inputs, name) = (
            self.plain_arguments(version, arguments, environment, code),
            &self.plain_names[version],
        );
        quote!(#name(m, #(#inputs),*))
    }

    /// Fails if a plain function did, and otherwise hands its results to their variables.
    fn receive(
        &mut self,
        version: VersionId,
        outcome: &TokenStream,
        arguments: &[Term],
        environment: &mut Environment,
        context: &Context,
        code: &mut TokenStream,
    ) {
        let results = self.result_types(version);
        let (names, values): (Vec<_>, Vec<_>) =
            results.iter().map(|&(_, is_int)| self.typed_local(is_int)).unzip();
        let (names, fail) = (tuple(&names), context.fail());
        code.extend(quote!(let Some(#names) = #outcome else { #fail };));
        for (&(position, _), value) in results.iter().zip(values) {
            let Term::Var(variable) = arguments[position as usize] else {
                unreachable!("a free argument is a variable")
            };
            self.assign(variable, value, context.in_guard, environment, code);
        }
    }

    /// Tries a plain function, and makes the call on the trampoline if it gives up.
    fn attempt(
        &mut self,
        version: VersionId,
        arguments: &[Term],
        continuation: Option<(&[Op], &Exit, bool)>,
        environment: &mut Environment,
        context: &Context,
        code: &mut TokenStream,
    ) {
        // Both ways share the structures among the arguments, under numbers that no variable has.
        let mut arguments = arguments.to_vec();
        for (spare, argument) in (0..=u32::MAX)
            .rev()
            .zip(&mut arguments)
            .filter(|(_, argument)| !argument.args().is_empty())
        {
            let value = self.term_value(argument, environment, code);
            environment.values.insert(spare, value);
            *argument = Term::Var(spare);
        }
        let call = self.plain_call(version, &arguments, environment, code);
        let outcome = self.local("outcome");
        // Only an argument that is open can be bound, and so have something to undo.
        let gave_up = if self.analysis.versions[version].modes.contains(&Mode::Any) {
            code.extend(quote!(let mark = m.mark();));
            quote!(m.gave_up(mark))
        } else {
            quote!(m.is_disturbed())
        };

        let (mut slow_environment, mut slow) = (environment.clone(), TokenStream::new());
        let fallback = self.machine_call(
            &Op::Call { version, arguments: arguments.clone(), wake: false },
            &mut slow_environment,
            &mut slow,
        );
        let mut then = Exit::Proceed;
        if let Some((rest, exit, wake)) = continuation {
            let (name, variables) =
                self.continuation(rest, &slow_environment, context.style, exit, Start::Shared);
            let (label, cells) = (
                self.resumption(&name, variables.len(), wake),
                self.cells(&variables, &mut slow_environment, &mut slow),
            );
            slow.extend(quote!(m.push_frame(#label, [#(#cells),*]);));
            then = Exit::Jump(name, variables);
        }
        code.extend(quote! {
            let #outcome = #call;
            if #gave_up { #slow return #fallback; }
        });
        self.receive(version, &quote!(#outcome), &arguments, environment, context, code);
        self.leave(&then, environment, context, code);
    }
}
