//! Declared types, where a running query meets them.

use crate::builtins::Builtin;
use crate::builtins::Effect::Impure;
use crate::database::Functor;
use crate::interpreter::Engine;
use crate::machine::{Cell, Flow, Stop, Variables, known};
use crate::source::types::Types;
use crate::term::{Indicator, Term};

pub(in crate::builtins) const BUILTINS: &[Builtin] =
    &[Builtin::new("$type_cases", 3, Impure, cases)];

fn is_own(m: &Engine<'_>, predicate: &Indicator) -> bool {
    m.running(predicate).is_some() && !m.namespaces().is_lent(predicate)
}

/// Raises a type error, unless the clause that is to be asserted is well typed.
pub(in crate::builtins) fn check_asserted(
    m: &mut Engine<'_>,
    types: &Types,
    functor: Functor,
    [head, body]: [Cell; 2],
) -> Flow {
    let name = m.atom(m.client.store.owner_of_clauses(functor).name()).clone();
    if body == known::TRUE && types.signature(&name, functor.arity()).is_none() {
        return Ok(());
    }
    let mut variables = Variables::default();
    let head = Term::compound(name, m.export(head, &mut variables)?.args().to_vec());
    let body = m.export(body, &mut variables)?;

    let checked = types.check_clause(&head, &body, &|predicate| is_own(m, predicate));
    let Err(fault) = checked else { return Ok(()) };
    let expected = m.import(&fault.expected, &mut Variables::default());
    let culprit = m.import(&fault.term, &mut variables);
    Err(m.error("type_error", &[expected, culprit]))
}

/// `'$type_cases'(+Phrase, -Unknown, -Cases)` fails if the phrase is ill typed. `Cases` has a most
/// general term for each constructor of the first unknown that has a finite type, if there is one.
fn cases(m: &mut Engine<'_>) -> Flow {
    let Some(types) = &m.client.store.contract.types else { return m.unify(m.args[2], known::NIL) };
    let mut variables = Variables::default();
    let phrase = m.export(m.arg(0), &mut variables)?;
    let found = types.cases(&phrase, &|predicate| is_own(m, predicate)).map_err(|_| Stop::Fail)?;
    let Some((unknown, id)) = found else { return m.unify(m.args[2], known::NIL) };

    let mut fresh = (0..).map(Term::Var);
    let cases = types
        .constructors(id)
        .map(|(symbol, _)| Term::compound(&symbol.name, fresh.by_ref().take(symbol.arity)));
    let cases = m.import(&Term::list(cases), &mut Variables::default());
    m.unify(m.args[1], variables.cell(unknown).ok_or(Stop::Fail)?)?;
    m.unify(m.args[2], cases)
}
