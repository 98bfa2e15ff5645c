//! Built-ins. Tests and [arithmetic](super::arithmetic) are inline, and the rest call the runtime.

use demolog_runtime::builtins::{Builtin, Effect};
use demolog_runtime::term::Term;
use quote::{format_ident, quote};

use crate::analysis::Function;
use crate::emit::context::{Context, Style};
use crate::emit::draft::{Draft, tuple};
use crate::emit::emitter::Emitter;
use crate::emit::operands::rust_comparison;
use crate::emit::symbols::is_large;
use crate::ir::Var;

impl Emitter<'_> {
    pub fn builtin(
        &mut self,
        builtin: &'static Builtin,
        arguments: &[Term],
        draft: &mut Draft,
        context: &Context,
    ) {
        let condition = match (builtin.name, arguments) {
            (name, [left, right]) if rust_comparison(name).is_some() => {
                return self.comparison(builtin, [left, right], draft, context);
            }
            (
                "var" | "nonvar" | "atom" | "number" | "integer" | "float" | "atomic" | "compound"
                | "callable",
                [tested],
            ) => {
                let (method, tested) =
                    (format_ident!("is_{}", builtin.name), self.term(tested, draft));
                quote!(m.deref(#tested).#method())
            }
            ("==" | r"\==", [_, _]) => {
                let (sides, negation) =
                    (self.terms(arguments, draft), (builtin.name != "==").then(|| quote!(!)));
                quote!(#negation m.identical(#(#sides),*))
            }
            ("@<" | "@>" | "@=<" | "@>=", [_, _]) => {
                let (sides, comparison) =
                    (self.terms(arguments, draft), rust_comparison(&builtin.name[1..]));
                quote!((m.compare(#(#sides),*) #comparison ::core::cmp::Ordering::Equal))
            }
            _ => {
                self.trails |= builtin.effect != Effect::Test;
                let (cells, name) = (self.terms(arguments, draft), self.symbols.builtin(builtin));
                let run = if is_large(builtin) { quote!(run_at) } else { quote!(run) };
                return draft.write(context.check(&quote!(m.#run(#name, [#(#cells),*]))));
            }
        };
        draft.write(context.require(&condition));
    }

    pub fn function(
        &mut self,
        function: Function,
        inputs: &[Term],
        outputs: &[Var],
        draft: &mut Draft,
        context: &Context,
    ) {
        let (method, may_stop) = match function {
            Function::Integer | Function::Number => {
                // Only code that can give up may count on 64 bits.
                let function =
                    if context.style == Style::Plain { function } else { Function::Number };
                let value = self.evaluation(function, &inputs[0], outputs[0], draft, context);
                draft.values.insert(outputs[0], value);
                return;
            }
            Function::Order => (quote!(order), false),
            Function::Parts => (quote!(parts), false),
            Function::Symbol => (quote!(symbol), true),
            Function::Skeleton => (quote!(skeleton), true),
            Function::Compose => (quote!(compose), true),
            Function::Argument => (quote!(argument), true),
        };
        let inputs = self.terms(inputs, draft);
        let call = quote!(m.#method(#(#inputs),*));
        let value = if may_stop { context.unwrap(&call) } else { call };

        let is_arity = |position| (function, position) == (Function::Symbol, 1);
        let (names, values): (Vec<_>, Vec<_>) = (0..outputs.len())
            .map(|position| self.typed_local(outputs[position], is_arity(position)))
            .unzip();
        let names = tuple(&names);
        draft.write(quote!(let #names = #value;));
        draft.values.extend(outputs.iter().copied().zip(values));
    }
}
