//! The operations that are written inline, and what a program is likely to apply them to.

use demolog_runtime::arithmetic::IntOperation;
use demolog_runtime::database::AtomTable;
use demolog_runtime::source::{Parameter, Type};
use demolog_runtime::term::Term;
use proc_macro2::TokenStream;
use quote::quote;

use crate::ir::{Goal, Program};

/// What native code is ready to find in an operand, beside an integer. It gives up at anything else.
#[derive(Clone, Copy)]
pub(super) struct Operands {
    pub(super) floats: bool,
    pub(super) expressions: bool,
}

impl Operands {
    pub(super) fn of(program: &Program) -> Operands {
        Operands { floats: expects_floats(program), expressions: expects_expressions(program) }
    }
}

pub(super) fn rust_comparison(name: &str) -> Option<TokenStream> {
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

pub(super) fn int_operation(name: &str) -> Option<IntOperation> {
    static KNOWN: std::sync::LazyLock<AtomTable> = std::sync::LazyLock::new(AtomTable::known);
    IntOperation::named(KNOWN.find(name)?)
}

/// Whether the program has a float, takes one, or evaluates something that may give one.
fn expects_floats(program: &Program) -> bool {
    let is_integral = |part: &Term| match part.functor() {
        None | Some(("-" | "abs", [_])) => true,
        Some((name, operands)) => operands.len() == 2 && int_operation(name).is_some(),
    };
    let brings_floats = |term: &Term| match term.functor() {
        Some((name, sides @ [_, _])) if name == "is" || rust_comparison(name).is_some() => {
            !sides.iter().flat_map(Term::subterms).all(is_integral)
        }
        _ => matches!(term, Term::Float(_)),
    };
    let clauses = program.predicates.iter().flat_map(|predicate| &predicate.clauses);
    let mut parameters = program.entries.iter().flat_map(|(entry, _)| &entry.parameters);
    parameters.any(|parameter| matches!(parameter, Parameter::Input(input) if holds_floats(input)))
        || clauses
            .flat_map(|clause| [&clause.head, &clause.body])
            .flat_map(Term::subterms)
            .any(brings_floats)
}

/// Whether a variable in an expression may well hold another: whether the program evaluates a bare
/// variable, or builds terms that could be evaluated. Pairs do not count.
fn expects_expressions(program: &Program) -> bool {
    let is_operation = |part: &Term| match part.functor() {
        Some(("-", operands)) => operands.len() == 1,
        Some((name, [_, _])) => int_operation(name).is_some(),
        _ => false,
    };
    let holds_operation = |term: &Term| term.subterms().any(is_operation);
    let makes_one = |goal: &Goal| match goal {
        Goal::Unify { right, .. } => holds_operation(right),
        Goal::Builtin(builtin, arguments) if builtin.name == "is" => {
            matches!(arguments[1], Term::Var(_))
        }
        Goal::Builtin(builtin, _) if builtin.facts.compares_values() => false,
        Goal::Builtin(builtin, _) if builtin.name == "=.." => true,
        Goal::Builtin(_, arguments) | Goal::Call(_, arguments) => {
            arguments.iter().any(holds_operation)
        }
        _ => false,
    };
    program.predicates.iter().any(|predicate| predicate.body.any(&makes_one))
}

fn holds_floats(input: &Type) -> bool {
    matches!(input.shape(), Type::Float)
        || matches!(input.shape(), Type::List(item) if holds_floats(item))
}
