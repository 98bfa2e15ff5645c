//! Arithmetic. It is inline for integers, and anything else is left to the runtime.

use demolog_runtime::builtins::{self, Builtin};
use demolog_runtime::term::Term;
use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};

use super::terms::int_literal;
use crate::analysis::Function;
use crate::emit::context::{Context, Style};
use crate::emit::draft::{Draft, Value};
use crate::emit::emitter::Emitter;
use crate::emit::operands::{int_operation, rust_comparison};
use crate::ir::Var;

/// A larger expression is left to the runtime.
const LARGEST_EXPRESSION: usize = 96;

/// Rust for an expression, if it has only integer operations. It may use `?` on an `Option`.
fn integer_expression(expression: &Term, draft: &Draft) -> Option<TokenStream> {
    if expression.subterms().nth(LARGEST_EXPRESSION).is_some() {
        return None;
    }
    let operand = |operand| integer_expression(operand, draft);
    Some(match (expression, expression.functor()) {
        (Term::Int(value), _) => int_literal(*value),
        (Term::Var(variable), _) if draft.unboxed.contains_key(variable) => {
            draft.unboxed[variable].to_token_stream()
        }
        (Term::Var(variable), _) => match draft.values.get(variable)? {
            Value::Int(name) => quote!(#name),
            Value::Cell(name) | Value::Unbound { name, .. } => quote!(m.small(#name)?),
        },
        (_, Some((name @ ("-" | "abs"), [only]))) => {
            let (method, only) = (
                format_ident!("checked_{}", if name == "-" { "neg" } else { name }),
                operand(only)?,
            );
            quote!(i64::#method(#only)?)
        }
        (_, Some((name, [left, right]))) => {
            let (function, left, right) = (
                format_ident!("{}", int_operation(name)?.function()),
                operand(left)?,
                operand(right)?,
            );
            quote!(int::#function(#left, #right)?)
        }
        _ => return None,
    })
}

impl Emitter<'_> {
    pub fn comparison(
        &mut self,
        builtin: &'static Builtin,
        sides: [&Term; 2],
        draft: &mut Draft,
        context: &Context,
    ) {
        self.unbox(&sides, draft, context);
        let is_int = |side: &Term| {
            matches!(side, Term::Int(_))
                || matches!(side, Term::Var(v) if matches!(draft.values.get(v), Some(Value::Int(_))))
        };
        let (direct, comparison, fail) =
            (sides.into_iter().all(is_int), rust_comparison(builtin.name), context.fail());
        let fast = sides.map(|side| integer_expression(side, draft));
        if let ([Some(left), Some(right)], true) = (&fast, direct) {
            return draft.write(quote!(if !(#left #comparison #right) { #fail }));
        }
        if let ([Some(_), Some(_)], Some(surrender)) = (&fast, self.surrender(context)) {
            let [left, right] = sides.map(|side| self.integer_steps(side, &surrender, draft));
            return draft.write(quote!(if !(#left #comparison #right) { #fail }));
        }

        let (name, sides) = (self.symbols.builtin(builtin), sides.map(Term::clone));
        let call = match self.formula(&sides, &sides, draft) {
            Some(formula) => {
                let inline = match fast {
                    [Some(left), Some(right)] => Some(quote!(#left #comparison #right)),
                    _ => None,
                };
                let inline = self.inline_value("holds", inline, draft);
                quote!(m.comparison(#inline, #name, #formula))
            }
            None => {
                let cells = self.terms(&sides, draft);
                quote!(m.run(#name, [#(#cells),*]))
            }
        };
        draft.write(context.check(&call));
    }

    /// An `Option` for an inline expression, if there is one and it has a value.
    fn inline_value(
        &mut self,
        hint: &str,
        inline: Option<TokenStream>,
        draft: &mut Draft,
    ) -> TokenStream {
        let Some(inline) = inline else { return quote!(None) };
        let name = self.local(hint);
        draft.write(quote!(let #name = (|| Some(#inline))();));
        quote!(#name)
    }

    /// The operands of `expressions`, and a template of the `arguments` that they are put into, for
    /// the runtime to evaluate. There is none if the operands are too many.
    fn formula(
        &mut self,
        expressions: &[Term],
        arguments: &[Term],
        draft: &mut Draft,
    ) -> Option<TokenStream> {
        let variables = Term::list(expressions.to_vec()).variables();
        let operands: Vec<Term> = variables.into_iter().map(Term::Var).collect();
        (operands.len() <= LARGEST_EXPRESSION).then(|| {
            let cells = self.terms(&operands, draft);
            let template = self.symbols.template(&[&operands, arguments].concat());
            quote!([#(#cells),*], #template)
        })
    }

    /// Writes what `is/2` does, and gives the value for `output`.
    pub fn evaluation(
        &mut self,
        function: Function,
        expression: &Term,
        output: Var,
        draft: &mut Draft,
        context: &Context,
    ) -> Value {
        self.unbox(&[expression], draft, context);
        let fast = integer_expression(expression, draft);
        if let (Some(_), Some(surrender)) = (&fast, self.surrender(context)) {
            let value = self.integer_steps(expression, &surrender, draft);
            let (name, result) = self.typed_local(output, function == Function::Integer);
            draft.write(match result {
                Value::Int(_) => quote!(let #name: i64 = #value;),
                _ => quote!(let #name = m.new_int(#value);),
            });
            return result;
        }

        let arguments = [Term::Var(output), expression.clone()];
        let cell = self.local_for(output);
        match self.formula(&arguments[1..], &arguments, draft) {
            Some(formula) => {
                let (inline, raise) = (self.inline_value("n", fast, draft), context.raise());
                draft.write(
                    quote!(let Some(#cell) = m.value_of(#inline, #formula) else { #raise };),
                );
            }
            None => {
                let name = self.symbols.builtin(builtins::named("is", 2));
                let expression = self.term(expression, draft);
                draft.write(quote!(let #cell = m.new_var();));
                draft.write(context.check(&quote!(m.run(#name, [#cell, #expression]))));
                draft.write(quote!(let #cell = m.deref(#cell);));
            }
        }
        if function != Function::Integer {
            return Value::Cell(cell);
        }
        let name = self.local_for(output);
        draft.write(quote!(let #name = m.known_int(#cell);));
        Value::Int(name)
    }

    /// Writes a statement for each operation of an inline expression, and gives its value.
    fn integer_steps(
        &mut self,
        expression: &Term,
        surrender: &TokenStream,
        draft: &mut Draft,
    ) -> TokenStream {
        let (function, operands) = match expression.functor() {
            Some(("-", operands @ [_])) => (quote!(i64::checked_neg), operands),
            Some(("abs", operands @ [_])) => (quote!(i64::checked_abs), operands),
            Some((name, operands @ [_, _])) => {
                let function = int_operation(name).expect("the expression is inline").function();
                let function = format_ident!("{function}");
                (quote!(int::#function), operands)
            }
            _ => return integer_expression(expression, draft).expect("it is an unboxed operand"),
        };

        let operands: Vec<_> =
            operands.iter().map(|operand| self.integer_steps(operand, surrender, draft)).collect();
        let name = self.local("n");
        draft.write(quote!(let Some(#name) = #function(#(#operands),*) else { #surrender };));
        quote!(#name)
    }

    /// Where anything but an integer makes the code give up, takes each operand out of its cell
    /// once and for all.
    fn unbox(&mut self, expressions: &[&Term], draft: &mut Draft, context: &Context) {
        let is_inline = |expression: &&Term| integer_expression(expression, draft).is_some();
        let Some(surrender) = self.surrender(context).filter(|_| expressions.iter().all(is_inline))
        else {
            return;
        };
        for variable in expressions.iter().flat_map(|expression| expression.occurrences()) {
            if let Some(Value::Cell(cell) | Value::Unbound { name: cell, .. }) =
                draft.values.get(&variable)
                && !draft.unboxed.contains_key(&variable)
            {
                let name = self.local_for(variable);
                let value = if self.operands.expressions { quote!(operand) } else { quote!(small) };
                draft.write(quote!(let Some(#name) = m.#value(#cell) else { #surrender };));
                draft.unboxed.insert(variable, name);
            }
        }
    }

    /// Statements that give up, where an operand that is no integer is a surprise. A loop that
    /// calls nothing and comes back is both smaller and faster.
    fn surrender(&self, context: &Context) -> Option<TokenStream> {
        (context.style == Style::Plain && !self.operands.floats).then(|| context.give_up())
    }
}
