//! Built-ins. Tests and [arithmetic](super::arithmetic) are inline, and the rest call the runtime.

use demolog_runtime::builtins::{Builtin, Effect};
use demolog_runtime::term::Term;
use quote::{format_ident, quote};

use crate::analysis::Function;
use crate::emit::context::{Context, Style};
use crate::emit::draft::{Draft, tuple};
use crate::emit::emitter::Emitter;
use crate::emit::operands::rust_comparison;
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
                return draft.write(context.check(&quote!(m.run(#name, [#(#cells),*]))));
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
        // Only code that can give up may count on 64 bits.
        let function = match function {
            Function::Integer if context.style != Style::Plain => Function::Number,
            other => other,
        };
        let is_int = |position| {
            (function, position) == (Function::Integer, 0)
                || (function, position) == (Function::Symbol, 1)
        };
        let (names, values): (Vec<_>, Vec<_>) = (0..outputs.len())
            .map(|position| self.typed_local(outputs[position], is_int(position)))
            .unzip();
        let value = match function {
            Function::Integer | Function::Number => {
                self.evaluation(function, &inputs[0], outputs[0], draft, context)
            }
            Function::Order | Function::Parts => {
                let method =
                    if function == Function::Order { quote!(order) } else { quote!(parts) };
                let inputs = self.terms(inputs, draft);
                quote!(m.#method(#(#inputs),*))
            }
            Function::Symbol | Function::Skeleton | Function::Compose | Function::Argument => {
                let method = match function {
                    Function::Symbol => quote!(symbol),
                    Function::Skeleton => quote!(skeleton),
                    Function::Compose => quote!(compose),
                    _ => quote!(argument),
                };
                let inputs = self.terms(inputs, draft);
                context.unwrap(&quote!(m.#method(#(#inputs),*)))
            }
        };
        let names = tuple(&names);
        let kind = (function == Function::Integer).then(|| quote!(: i64));
        draft.write(quote!(let #names #kind = #value;));
        draft.values.extend(outputs.iter().copied().zip(values));
    }
}
