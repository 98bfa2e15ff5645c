//! Built-ins. Tests and integer arithmetic are inline, and the rest call the runtime.

use demolog_runtime::arithmetic::IntOperation;
use demolog_runtime::builtins::{self, Builtin, Effect};
use demolog_runtime::store::AtomTable;
use demolog_runtime::term::Term;
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use super::Emitter;
use super::environment::{Environment, Value};
use super::sequence::Context;
use super::terms::int_literal;
use crate::analysis::Function;
use crate::ir::Var;

/// A larger expression is left to the runtime.
const LARGEST_EXPRESSION: usize = 96;

fn rust_comparison(name: &str) -> Option<TokenStream> {
    Some(match name {
        "<" => quote!(<),
        ">" => quote!(>),
        "=<" => quote!(<=),
        ">=" => quote!(>=),
        "=:=" => quote!(==),
        r"=\=" => quote!(!=),
        _ => return None,
    })
}

fn int_operation(name: &str) -> Option<IntOperation> {
    static KNOWN: std::sync::LazyLock<AtomTable> = std::sync::LazyLock::new(AtomTable::known);
    IntOperation::named(KNOWN.find(name)?)
}

/// Rust for an expression, if it has only integer operations. It may use `?` on an `Option`.
fn integer_expression(expression: &Term, environment: &Environment) -> Option<TokenStream> {
    if expression.subterms().nth(LARGEST_EXPRESSION).is_some() {
        return None;
    }
    let operand = |operand| integer_expression(operand, environment);
    Some(match (expression, expression.functor()) {
        (Term::Int(value), _) => int_literal(*value),
        (Term::Var(variable), _) => match environment.values.get(variable)? {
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
    pub(super) fn builtin(
        &mut self,
        builtin: &'static Builtin,
        arguments: &[Term],
        environment: &mut Environment,
        context: &Context,
        code: &mut TokenStream,
    ) {
        let condition = match (builtin.name, arguments) {
            (name, [left, right]) if rust_comparison(name).is_some() => {
                return self.comparison(builtin, [left, right], environment, context, code);
            }
            (
                "var" | "nonvar" | "atom" | "number" | "integer" | "float" | "atomic" | "compound"
                | "callable",
                [tested],
            ) => {
                let (method, tested) =
                    (format_ident!("is_{}", builtin.name), self.term(tested, environment, code));
                quote!(m.deref(#tested).#method())
            }
            ("==" | r"\==", [_, _]) => {
                let (sides, negation) = (
                    self.terms(arguments, environment, code),
                    (builtin.name != "==").then(|| quote!(!)),
                );
                quote!(#negation m.identical(#(#sides),*))
            }
            ("@<" | "@>" | "@=<" | "@>=", [_, _]) => {
                let (sides, comparison) =
                    (self.terms(arguments, environment, code), rust_comparison(&builtin.name[1..]));
                quote!((m.compare(#(#sides),*) #comparison ::core::cmp::Ordering::Equal))
            }
            _ => {
                self.trails |= builtin.effect != Effect::Test;
                self.load_arguments(arguments, environment, code);
                let name = self.symbols.builtin(builtin);
                let call = context.unwrap(&quote!(#name.call(m)));
                return code.extend(quote!(#call;));
            }
        };
        code.extend(context.require(&condition));
    }

    pub(super) fn load_arguments(
        &mut self,
        arguments: &[Term],
        environment: &mut Environment,
        code: &mut TokenStream,
    ) {
        let cells = self.terms(arguments, environment, code);
        let positions = (0..cells.len()).map(Literal::usize_unsuffixed);
        code.extend(quote!(#(m.args[#positions] = #cells;)*));
    }

    fn comparison(
        &mut self,
        builtin: &'static Builtin,
        sides: [&Term; 2],
        environment: &mut Environment,
        context: &Context,
        code: &mut TokenStream,
    ) {
        let is_int = |side: &Term| {
            matches!(side, Term::Int(_))
                || matches!(side, Term::Var(v) if matches!(environment.values.get(v), Some(Value::Int(_))))
        };
        let (direct, comparison, fail) =
            (sides.into_iter().all(is_int), rust_comparison(builtin.name), context.fail());
        let fast = sides.map(|side| integer_expression(side, environment));
        if let ([Some(left), Some(right)], true) = (&fast, direct) {
            return code.extend(quote!(if !(#left #comparison #right) { #fail }));
        }
        let slow = self.arithmetic(builtin, &sides.map(Term::clone), environment, context, code);
        code.extend(match fast {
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
        environment: &mut Environment,
        context: &Context,
        code: &mut TokenStream,
    ) -> TokenStream {
        let expressions = if builtin.name == "is" { &arguments[1..] } else { arguments };
        let variables: Vec<Term> =
            Term::list(expressions.to_vec()).variables().into_iter().map(Term::Var).collect();
        for variable in Term::list(variables.clone()).occurrences() {
            self.value(variable, environment, code);
        }
        let (mut scratch, mut slow) = (environment.clone(), TokenStream::new());
        let name = self.symbols.builtin(builtin);
        let call = if variables.len() <= LARGEST_EXPRESSION {
            self.load_arguments(&variables, &mut scratch, &mut slow);
            let count = Literal::usize_unsuffixed(variables.len());
            let template = self.symbols.template(&[variables, arguments.to_vec()].concat());
            quote!(m.call_on_template(#name, #count, #template))
        } else {
            self.load_arguments(arguments, &mut scratch, &mut slow);
            quote!(#name.call(m))
        };
        let call = context.unwrap(&call);
        quote!(#slow #call;)
    }

    pub(super) fn function(
        &mut self,
        function: Function,
        inputs: &[Term],
        outputs: &[Var],
        environment: &mut Environment,
        context: &Context,
        code: &mut TokenStream,
    ) {
        let is_int = |position| {
            (function, position) == (Function::Integer, 0)
                || (function, position) == (Function::Symbol, 1)
        };
        let (names, values): (Vec<_>, Vec<_>) =
            (0..outputs.len()).map(|position| self.typed_local(is_int(position))).unzip();
        let value = match function {
            Function::Integer | Function::Number => {
                let fast = integer_expression(&inputs[0], environment);
                let arguments = [Term::Var(outputs[0]), inputs[0].clone()];
                let slow = self.arithmetic(
                    builtins::named("is", 2),
                    &arguments,
                    environment,
                    context,
                    code,
                );
                let (result, wrap) = match function {
                    Function::Integer => (quote!(m.known_int(m.args[0])), quote!(Some::<i64>)),
                    _ => (quote!(m.arg(0)), quote!(Cell::try_small)),
                };
                match fast {
                    Some(fast) => {
                        quote!(match (|| #wrap(#fast))() { Some(value) => value, None => { #slow #result } })
                    }
                    None => quote!({ #slow #result }),
                }
            }
            Function::Symbol | Function::Skeleton | Function::Argument => {
                let method = match function {
                    Function::Symbol => quote!(symbol),
                    Function::Skeleton => quote!(skeleton),
                    _ => quote!(argument),
                };
                let inputs = self.terms(inputs, environment, code);
                context.unwrap(&quote!(m.#method(#(#inputs),*)))
            }
        };
        let names = super::sequence::tuple(&names);
        code.extend(quote!(let #names = #value;));
        environment.values.extend(outputs.iter().copied().zip(values));
    }
}
