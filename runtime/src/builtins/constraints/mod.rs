//! Coroutines and the constraints of `library(demo)`, as predicates.

pub(super) mod attributes;
pub(super) mod finite;

use super::Builtin;
use super::Effect::{Constraint, Impure, Pure, Test};
use crate::constraints::{Dependence, Kinds, Reach};
use crate::interpreter::Engine;
use crate::machine::{Cell, Constraints, Flow, Stop, cell, known, require};

pub(super) const BUILTINS: &[Builtin] = &[
    Builtin::new("dif", 2, Constraint, |m| m.dif(m.args[0], m.args[1])),
    Builtin::new("$freeze", 2, Constraint, freeze),
    Builtin::new("$when", 2, Constraint, when),
    Builtin::new("attvar", 1, Test, |m| require(m.arg(0).key() == cell::CONSTRAINED))
        .never_raises(),
    Builtin::new("$copy_with_goals", 3, Pure, copy_with_goals),
    Builtin::new("$remaining", 2, Pure, |m| {
        let goals = m.remaining_constraints(m.args[0]);
        unify_list(m, 1, &goals)
    }),
    Builtin::new("program_", 1, Constraint, |m| m.constrain_kind(m.args[0], Kinds::PROGRAM))
        .never_raises(),
    Builtin::new("clause_", 1, Constraint, |m| m.constrain_kind(m.args[0], Kinds::CLAUSE))
        .never_raises(),
    Builtin::new("formula_", 1, Constraint, |m| m.constrain_kind(m.args[0], Kinds::FORMULA))
        .never_raises(),
    Builtin::new("atom_", 1, Constraint, |m| m.constrain_kind(m.args[0], Kinds::ATOM))
        .never_raises(),
    Builtin::new("term_", 1, Constraint, |m| m.constrain_kind(m.args[0], Kinds::TERM))
        .never_raises(),
    Builtin::new("variable_", 1, Constraint, |m| m.constrain_kind(m.args[0], Kinds::VARIABLE))
        .never_raises(),
    Builtin::new("constant_", 1, Constraint, |m| m.constrain_kind(m.args[0], Kinds::CONSTANT))
        .never_raises(),
    Builtin::new("structure_", 1, Constraint, |m| m.constrain_kind(m.args[0], Kinds::STRUCTURE))
        .never_raises(),
    Builtin::new("true_", 1, Constraint, |m| m.unify(m.args[0], known::TRUE)),
    Builtin::new("conjunction_", 1, Constraint, |m| {
        expand(m, known::COMMA).and_then(|()| m.constrain_kind(m.args[0], Kinds::FORMULA))
    }),
    Builtin::new("term_instance", 2, Constraint, |m| instance(m, Kinds::TERM)),
    Builtin::new("atom_instance", 2, Constraint, |m| instance(m, Kinds::ATOM)),
    Builtin::new("formula_instance", 2, Constraint, |m| instance(m, Kinds::FORMULA)),
    Builtin::new("clause_instance", 2, Constraint, |m| {
        expand(m, known::NECK).and_then(|()| instance(m, Kinds::CLAUSE))
    }),
    Builtin::new("$instance", 3, Constraint, instance_under),
    Builtin::new("$skip_clashes", 3, Pure, |m| {
        m.unify(m.args[2], m.skip_clashes(m.args[0], m.args[1]))
    })
    .never_raises(),
    Builtin::new("$symbol", 4, Constraint, symbol),
    Builtin::new("$unknowns", 2, Pure, |m| {
        let mut variables = m.variables(m.args[0]);
        variables.retain(|&variable| m.depends_on_unknown(variable));
        unify_list(m, 1, &variables)
    }),
    Builtin::new("$dependence", 5, Pure, dependence),
    Builtin::new("$waiting_goals", 2, Pure, |m| {
        let goals = m.waiting_goals(m.arg(0));
        unify_list(m, 1, &goals)
    }),
    Builtin::new("$closing_attempt", 1, Impure, |m| {
        m.client.host.state().closing_attempts += 1;
        let number = Cell::count(m.client.host.state().closing_attempts);
        m.unify(m.args[0], number)
    }),
    Builtin::new("$instances", 2, Pure, |m| {
        let instances = m.instances_of(m.arg(0));
        unify_list(m, 1, &instances)
    }),
    Builtin::new("$first_unknown", 3, Pure, first_unknown),
    Builtin::new("$close_as", 3, Impure, |m| {
        m.expect_atom(m.args[0]).and_then(|form| m.close_as(m.arg(1), form, m.args[2]))
    })
    .may_constrain(),
];

fn unify_list(m: &mut Engine<'_>, position: usize, items: &[Cell]) -> Flow {
    let list = m.new_list(items);
    m.unify(m.args[position], list)
}

/// Suspends the goal, or fails if it is ready to run.
fn freeze(m: &mut Engine<'_>) -> Flow {
    let variable = m.arg(0);
    require(variable.is_var()).map(|()| m.freeze(variable, m.args[1]))
}

/// Suspends the goal, or fails if it is ready to run.
fn when(m: &mut Engine<'_>) -> Flow {
    require(!m.when(m.args[0], m.args[1]).inspect_err(|_| m.blame("when", 2))?)
}

/// `copy_term/3`, unless there are attributes.
fn copy_with_goals(m: &mut Engine<'_>) -> Flow {
    let goals = m.remaining_constraints(m.args[0]);
    require(!m.mentions_attributes(&goals))?;
    let mut block = vec![m.args[0], m.new_list(&goals)];
    m.copy_from(&mut block, 0, Constraints::Drop)?;
    let base = m.heap.append_moved(block.iter().copied());
    m.unify(m.args[1], m.heap[base])?;
    m.unify(m.args[2], m.heap[base + 1])
}

/// Gives the first argument this binary symbol.
fn expand(m: &mut Engine<'_>, name: Cell) -> Flow {
    if m.arg(0).key() == cell::structure_key(name, 2) {
        return Ok(());
    }
    let skeleton = m.new_skeleton(name, 2);
    m.unify(m.args[0], skeleton)
}

fn instance(m: &mut Engine<'_>, kinds: Kinds) -> Flow {
    m.constrain_new_instance(m.args[0], m.args[1], kinds)
}

fn instance_under(m: &mut Engine<'_>) -> Flow {
    m.renew_effort();
    m.constrain_instance(m.args[0], m.args[1], m.args[2])
}

/// `'$symbol'(Category, Name, Symbol, Arguments)`: what `?(Symbol, Arguments...)` stands for.
fn symbol(m: &mut Engine<'_>) -> Flow {
    let category = m.expect_atom(m.args[0])?;
    let kinds = if m.text(category) == "atom" { Kinds::ATOM } else { Kinds::STRUCTURE };
    m.constrain_kind(m.args[1], kinds)?;
    let parts = m.build(cell::LIST, [m.args[2], m.args[3]]);
    m.constrain_parts(m.args[1], parts)
}

/// `'$dependence'(Term, Names, Reach, Unknowns, Links)`
fn dependence(m: &mut Engine<'_>) -> Flow {
    let reach = m.expect_atom(m.args[2])?;
    let reach = if m.text(reach) == "clause" { Reach::Clause } else { Reach::Instance };
    let Dependence { unknowns, links } = m.dependence(m.args[0], m.args[1], reach);
    unify_list(m, 3, &unknowns)?;
    unify_list(m, 4, &links)
}

/// `'$first_unknown'(Term, Unknown, Forms)`
fn first_unknown(m: &mut Engine<'_>) -> Flow {
    let unknown = m.first_unknown(m.args[0]).ok_or(Stop::Fail)?;
    let forms = m.closing_forms(unknown);
    m.unify(m.args[1], unknown)?;
    m.unify(m.args[2], forms)
}
