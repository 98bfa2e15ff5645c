//! Attributed variables. Their attributes can be replaced, so none of these is pure.

use crate::builtins::Builtin;
use crate::builtins::Effect::Impure;
use crate::constraints::Attribute;
use crate::interpreter::Engine;
use crate::machine::{Cell, Flow, Stop};

pub(in crate::builtins) const BUILTINS: &[Builtin] = &[
    Builtin::new("put_attr", 3, Impure, put_attribute).may_constrain(),
    Builtin::new("get_attr", 3, Impure, get_attribute).may_constrain(),
    Builtin::new("del_attr", 2, Impure, delete_attribute).may_constrain(),
    Builtin::new("put_attrs", 2, Impure, put_attributes).may_constrain(),
    Builtin::new("get_attrs", 2, Impure, |m| {
        let chain = m.attribute_chain(m.arg(0)).ok_or(Stop::Fail)?;
        m.unify(m.args[1], chain)
    })
    .may_constrain(),
    Builtin::new("del_attrs", 1, Impure, |m| {
        m.set_attributes(m.arg(0), &[]);
        Ok(())
    })
    .may_constrain(),
    Builtin::new("term_attvars", 2, Impure, |m| {
        let variables = m.attributed_variables(m.args[0]);
        let list = m.new_list(&variables);
        m.unify(m.args[1], list)
    })
    .may_constrain(),
];

fn expect_variable(m: &mut Engine<'_>) -> Flow<Cell> {
    let term = m.arg(0);
    if term.is_var() { Ok(term) } else { Err(m.error("uninstantiation_error", &[term])) }
}

fn put_attribute(m: &mut Engine<'_>) -> Flow {
    let variable = expect_variable(m)?;
    let module = m.expect_atom(m.args[1])?;

    let mut attributes: Vec<Attribute> = m.attributes(variable).collect();
    match attributes.iter_mut().find(|(other, _)| *other == module) {
        Some((_, value)) => *value = m.arg(2),
        None => attributes.push((module, m.arg(2))),
    }
    m.set_attributes(variable, &attributes);
    Ok(())
}

fn get_attribute(m: &mut Engine<'_>) -> Flow {
    let module = m.expect_atom(m.args[1])?;
    let found = m.attributes(m.arg(0)).find(|(other, _)| *other == module);
    let (_, value) = found.ok_or(Stop::Fail)?;
    m.unify(m.args[2], value)
}

fn delete_attribute(m: &mut Engine<'_>) -> Flow {
    let module = m.expect_atom(m.args[1])?;
    let others: Vec<Attribute> =
        m.attributes(m.arg(0)).filter(|(other, _)| *other != module).collect();
    m.set_attributes(m.arg(0), &others);
    Ok(())
}

fn put_attributes(m: &mut Engine<'_>) -> Flow {
    let variable = expect_variable(m)?;
    let attributes: Vec<Attribute> = m.attributes_in(m.args[1]).collect();
    for &(module, _) in &attributes {
        m.expect_atom(module)?;
    }
    m.set_attributes(variable, &attributes);
    Ok(())
}
