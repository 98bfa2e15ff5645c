//! Expressions with a function that does not exist.

use demolog_runtime::arithmetic::is_evaluable;
use demolog_runtime::builtins::IMPURE_FUNCTIONS;
use demolog_runtime::source::{Clause, Closure, Source, closures};
use demolog_runtime::term::{Indicator, Term};

/// The unknown functions in a clause's arithmetic.
pub(super) fn unknown_functions(source: &Source, clause: &Clause) -> Vec<Indicator> {
    let (mut goals, mut expressions) = (vec![&clause.body], Vec::new());
    while let Some(goal) = goals.pop() {
        match goal.functor() {
            Some(("is", [_, value])) => expressions.push(value),
            Some(("<" | ">" | "=<" | ">=" | "=:=" | r"=\=", sides @ [_, _])) => {
                expressions.extend(sides)
            }
            // An error that the clause catches is one that it means.
            Some(("catch", [_, _, _])) => {}
            _ => goals.extend(
                closures(goal, 0)
                    .into_iter()
                    .filter(|called| called.extra == 0)
                    .map(|Closure { term, .. }| term),
            ),
        }
    }

    let mut unknown = Vec::new();
    while let Some(expression) = expressions.pop() {
        let Some((name, operands)) =
            expression.functor().filter(|_| !expression.is_reserved_constant())
        else {
            continue;
        };
        let is_impure =
            source.syntax.is_swi() && IMPURE_FUNCTIONS.contains(&(name, operands.len()));
        match operands {
            [code, rest] if name == "." && rest.as_atom() == Some("[]") => expressions.push(code),
            _ if is_impure || is_evaluable(name, operands.len()) => expressions.extend(operands),
            _ => unknown.extend(Term::indicator(expression)),
        }
    }
    unknown
}
