//! `:- block p(-, ?).`, as a clause that delays the call.

use super::quote::prepend;
use super::{Clause, Place};
use crate::term::Term;

/// The clause that makes a call wait while all the arguments marked `-` are unbound.
pub(super) fn guard_clause(specification: &Term, place: Place) -> Result<Clause, String> {
    let malformed =
        || "each argument of a block declaration is `-` or `?`, and one is `-`".to_owned();
    let predicate = specification.indicator().ok_or_else(malformed)?;
    let mut awaited = Vec::new();
    for (number, mode) in (0..).zip(specification.args()) {
        match mode.as_atom() {
            Some("-") => awaited.push(Term::Var(number)),
            Some("?" | "+") => {}
            _ => return Err(malformed()),
        }
    }
    let head = Term::compound(predicate.name, (0..).take(predicate.arity).map(Term::Var));
    let test = |name: &'static str, variable: &Term| Term::compound(name, [variable.clone()]);
    let delay = if let [only] = &awaited[..] {
        Term::compound("freeze", [only.clone(), head.clone()])
    } else {
        let conditions = awaited.iter().rev().map(|variable| test("nonvar", variable));
        let any = conditions.reduce(|rest, first| Term::compound(";", [first, rest]));
        Term::compound("when", [any.ok_or_else(malformed)?, head.clone()])
    };
    let tests = awaited.iter().map(|variable| test("var", variable)).chain([Term::atom("!")]);
    Ok(Clause { head, body: prepend(tests.collect(), delay), names: Vec::new(), place })
}
