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

        let slow = self.arithmetic(builtin, &sides.map(Term::clone), draft, context);
        draft.write(match fast {
            [Some(left), Some(right)] => quote! {
                match (|| Some::<bool>(#left #comparison #right))() {
                    Some(true) => {}
                    Some(false) => { #fail }
                    None => { #slow }
                }
            },
            _ => slow,
        });
    }

    /// Statements that run an arithmetic built-in in the runtime. They are small, since most never run.
    fn arithmetic(
        &mut self,
        builtin: &'static Builtin,
        arguments: &[Term],
        draft: &mut Draft,
        context: &Context,
    ) -> TokenStream {
        let expressions = if builtin.name == "is" { &arguments[1..] } else { arguments };
        let variables = Term::list(expressions.to_vec()).variables();
        for &variable in &variables {
            self.value(variable, draft);
        }
        let variables: Vec<Term> = variables.into_iter().map(Term::Var).collect();
        let mut slow = draft.branch();
        let name = self.symbols.builtin(builtin);
        let call = if variables.len() <= LARGEST_EXPRESSION {
            let cells = self.terms(&variables, &mut slow);
            let template = self.symbols.template(&[variables, arguments.to_vec()].concat());
            quote!(m.run_on_template(#name, [#(#cells),*], #template))
        } else {
            let cells = self.terms(arguments, &mut slow);
            quote!(m.run(#name, [#(#cells),*]))
        };
        slow.finish(context.check(&call))
    }

    /// An expression for the value that `is/2` gives `output`.
    pub fn evaluation(
        &mut self,
        function: Function,
        expression: &Term,
        output: Var,
        draft: &mut Draft,
        context: &Context,
    ) -> TokenStream {
        self.unbox(&[expression], draft, context);
        let fast = integer_expression(expression, draft);
        let (result, wrap) = match function {
            Function::Integer => (quote!(m.known_int(m.args[0])), quote!(Some::<i64>)),
            _ => (quote!(m.arg(0)), quote!(Cell::try_small)),
        };
        if let (Some(_), Some(surrender)) = (&fast, self.surrender(context)) {
            let value = self.integer_steps(expression, &surrender, draft);
            if function == Function::Integer {
                return value;
            }
            return quote!(m.new_int(#value));
        }

        let arguments = [Term::Var(output), expression.clone()];
        let call = self.arithmetic(builtins::named("is", 2), &arguments, draft, context);
        let slow = quote!(#call #result);
        match fast {
            Some(fast) => {
                quote!(match (|| #wrap(#fast))() { Some(value) => value, None => { #slow } })
            }
            None => quote!({ #slow }),
        }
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
