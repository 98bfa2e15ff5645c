//! The primitives of `library(clpfd)`.

use crate::builtins::Builtin;
use crate::builtins::Effect::{Constraint, Impure};
use crate::constraints::finite::{Comparison, Int, Selection};
use crate::interpreter::Engine;
use crate::machine::{Cell, Flow, Stop, require};

pub(in crate::builtins) const BUILTINS: &[Builtin] = &[
    Builtin::new("$fd_compare", 3, Constraint, |m| {
        compare(m, |m, comparison| m.constrain_integers(comparison, m.args[1], m.args[2]))
    }),
    Builtin::new("$fd_linear", 4, Constraint, |m| {
        let form = [m.arg(1), m.arg(2), m.arg(3)];
        compare(m, |m, comparison| m.constrain_products(comparison, form))
    }),
    Builtin::new("$fd_formula", 1, Constraint, |m| {
        m.with_solver(|solver| solver.post_formula(solver.m.args[0]))
            .inspect_err(|&stop| blame(m, stop, "#<==>", 2))
    }),
    Builtin::new("$fd_in", 2, Constraint, |m| {
        restrict(m).inspect_err(|&stop| blame(m, stop, "in", 2))
    }),
    Builtin::new("$fd_global", 3, Constraint, post_global),
    // These read the state of the solver.
    Builtin::new("$fd_var", 1, Impure, |m| require(m.integer_variable(m.arg(0)).is_some())),
    Builtin::new("$fd_reflect", 3, Impure, reflect),
    Builtin::new("$fd_select", 4, Impure, select).may_constrain(),
    Builtin::new("$fd_value", 4, Impure, next_value),
];

fn blame(m: &mut Engine<'_>, stop: Stop, name: &str, arity: usize) {
    if stop == Stop::Raise {
        m.blame(name, arity);
    }
}

/// The first argument is the arithmetic comparison that the constraint corresponds to.
#[inline]
fn compare(m: &mut Engine<'_>, post: impl FnOnce(&mut Engine<'_>, Comparison) -> Flow) -> Flow {
    let comparison = Comparison::of_arithmetic(m.arg(0)).ok_or(Stop::Fail)?;
    post(m, comparison).inspect_err(|&stop| blame(m, stop, comparison.name(), 2))
}

/// `'$fd_in'(Variables, Domain)`
fn restrict(m: &mut Engine<'_>) -> Flow {
    let domain = m.read_domain(m.args[1])?;
    m.with_solver(|solver| {
        let all = solver.variables(solver.m.args[0])?;
        all.into_iter().try_for_each(|x| solver.restrict(x, &domain))
    })
}

/// `'$fd_global'(Name/Arity, Variables, Data)`
fn post_global(m: &mut Engine<'_>) -> Flow {
    let &[name, arity] = m.arguments(m.arg(0)) else { return Err(Stop::Fail) };
    let (name, arity) = (m.expect_atom(name)?, m.expect_int(arity)?);
    let (name, data) = (m.atom(name).clone(), m.args[2]);

    let outcome = m.with_solver(|solver| {
        let all = solver.variables(solver.m.args[1])?;
        match (name.as_str(), &all[..]) {
            ("all_different", _) => solver.post_all_different(&all),
            ("all_distinct", _) => solver.post_all_distinct(&all),
            ("circuit", _) => solver.post_circuit(&all),
            ("cumulative", _) => solver.post_cumulative(&all),
            ("element", [index, value, items @ ..]) => solver.post_element(*index, items, *value),
            ("tuples_in", _) => solver.post_tuple(&all, data),
            _ => Err(Stop::Fail),
        }
    });
    outcome.inspect_err(|&stop| blame(m, stop, &name, arity as usize))
}

/// `'$fd_reflect'(Predicate, Term, Value)`. It leaves a plain variable as it is.
fn reflect(m: &mut Engine<'_>) -> Flow {
    let name = m.expect_atom(m.args[0])?;
    let (name, mut term) = (m.atom(name).clone(), m.arg(1));
    if term.is_var() && m.integer_variable(term).is_none() {
        term = m.new_var();
    }

    let value = m.with_solver(|solver| {
        let x = solver.variable(term)?;
        let number = match name.as_str() {
            "fd_inf" => solver.bounds(x).0,
            "fd_sup" => solver.bounds(x).1,
            "fd_size" => solver.size(x),
            "fd_degree" => Int::Small(solver.degree(x) as i64),
            _ => return Ok(solver.m.new_domain(&solver.domain(x))),
        };
        Ok(solver.m.new_bound(&number))
    });
    let value = value.inspect_err(|&stop| blame(m, stop, &name, 2))?;
    m.unify(m.args[2], value)
}

/// `'$fd_select'(Selection, Variables, Chosen, Rest)`
fn select(m: &mut Engine<'_>) -> Flow {
    let name = m.expect_atom(m.args[0])?;
    let selection = Selection::named(m.text(name)).ok_or(Stop::Fail)?;
    let (chosen, rest) =
        m.with_solver(|solver| solver.select(selection, solver.m.args[1]).ok_or(Stop::Fail))?;
    m.unify(m.args[2], chosen)?;
    m.unify(m.args[3], rest)
}

/// `'$fd_value'(Step, Variable, From, Value)`: the nearest value from `From` on, upwards if `Step` is
/// 1 and otherwise downwards. `From` may be `inf` or `sup`.
fn next_value(m: &mut Engine<'_>) -> Flow {
    let x = m.integer_variable(m.arg(1)).ok_or(Stop::Fail)?;
    let from = m.as_bound(m.arg(2)).ok_or(Stop::Fail)?;
    let goes_up = m.arg(0) == Cell::small(1);

    let value = m.with_solver(|solver| {
        let (min, max) = solver.bounds(x);
        let value = if goes_up {
            solver.value_from(x, from.max(min))
        } else {
            solver.value_up_to(x, from.min(max))
        };
        value.ok_or(Stop::Fail)
    })?;
    let value = m.new_bound(&value);
    m.unify(m.args[3], value)
}
