//! Global variables.

use super::Builtin;
use super::Effect::Impure;
use super::text::expect_atomic;
use crate::interpreter::Engine;
use crate::machine::cell::LIST;
use crate::machine::{Cell, Flow, Stop, Stored, Variables, register};
use crate::term::{Atom, Term};

pub(super) const BUILTINS: &[Builtin] = &[
    Builtin::new("nb_setval", 2, Impure, nb_setval),
    Builtin::new("b_setval", 2, Impure, b_setval),
    Builtin::new("nb_getval", 2, Impure, getval).may_constrain(),
    Builtin::new("b_getval", 2, Impure, getval).may_constrain(),
    Builtin::new("$nb_names", 1, Impure, names),
    Builtin::new("nb_current", 2, Impure, nb_current).may_constrain(),
    Builtin::new("$update_flag", 3, Impure, |m| update_flag(m).inspect_err(|_| m.blame("flag", 3))),
];

fn next_assignment(m: &mut Engine<'_>) -> usize {
    m.client.host.state().assignments += 1;
    m.client.host.state().assignments
}

fn nb_setval(m: &mut Engine<'_>) -> Flow {
    let key = m.expect_atom(m.arg(0))?;
    set_lasting(m, m.atom(key).clone(), m.arg(1))
}

/// `'$update_flag'(+Key, -Old, +New)`, which is `flag/3`.
fn update_flag(m: &mut Engine<'_>) -> Flow {
    let key = if m.arg(0).is_compound() { m.visible_name(m.arg(0)) } else { m.arg(0) };
    let name = Atom::from(["$counter ", &expect_atomic(m, key, "atom")?].concat());
    let old = copy_of_lasting(m, &name).unwrap_or(Cell::small(0));
    m.unify(m.arg(1), old)?;

    let new = match m.arg(2) {
        new if new.is_atom() => new,
        new => m.evaluate(new).map(|number| m.new_number(number))?,
    };
    set_lasting(m, name, new)
}

fn set_lasting(m: &mut Engine<'_>, name: Atom, value: Cell) -> Flow {
    let (value, time) = (m.store_term(value)?, next_assignment(m));
    let bytes = |value: &Stored| 2 * size_of::<(Atom, Stored, usize)>() + name.len() + value.size();
    let added = bytes(&value);
    m.local().bytes += added;
    m.unpin(&name);
    if let Some((old, _)) = m.client.host.state().globals.insert(name.clone(), (value, time)) {
        m.local().bytes -= bytes(&old);
    }
    m.toil(added / size_of::<Cell>())
}

/// `'$nb_names'(-Names)`: the global variables that have been set, in no order.
fn names(m: &mut Engine<'_>) -> Flow {
    let mut names: Vec<Atom> = m.client.host.state().globals.keys().cloned().collect();
    names.extend(m.client.store.globals.keys().cloned());
    let names = m.import(&Term::list(names.into_iter().map(Term::Atom)), &mut Variables::default());
    m.unify(m.arg(0), names)
}

/// The entry `[Key | [Value | Time]]` that `b_setval/2` has made.
fn backtrackable(m: &Engine<'_>, key: Cell) -> Option<Cell> {
    m.items(m.heap[register::GLOBALS]).find(|entry| m.fields::<2>(*entry)[0] == key)
}

fn b_setval(m: &mut Engine<'_>) -> Flow {
    let (key, time) = (m.expect_atom(m.arg(0))?, next_assignment(m));
    let setting = m.build(LIST, [m.arg(1), Cell::count(time)]);
    if let Some(entry) = backtrackable(m, key) {
        m.assign(entry.address() + 1, setting);
    } else {
        let entry = m.build(LIST, [key, setting]);
        let entries = m.build(LIST, [entry, m.heap[register::GLOBALS]]);
        m.assign(register::GLOBALS, entries);
    }
    Ok(())
}

/// The value that was set last, in either way.
pub(crate) fn global(m: &mut Engine<'_>, key: Cell) -> Option<Cell> {
    let undoable = backtrackable(m, key).map(|entry| m.fields::<2>(m.fields::<2>(entry)[1]));
    let name = m.atom(key).clone();
    let set_at = m.client.host.state().globals.get(&name).map_or(0, |(_, time)| *time);
    if let Some([value, _]) = undoable.filter(|[_, time]| time.to_count() > set_at) {
        return Some(value);
    }
    m.pinned(&name, set_at).or_else(|| {
        let start = m.top();
        let value = copy_of_lasting(m, &name)?;
        m.pin(&name, set_at, value, start);
        Some(value)
    })
}

/// What `nb_setval/2` has set, in this query or in one whose changes were kept.
fn copy_of_lasting(m: &mut Engine<'_>, name: &Atom) -> Option<Cell> {
    let state = m.client.host.state.take();
    let value = match state.as_ref().and_then(|state| state.globals.get(name)) {
        Some((stored, _)) => Some(m.restore_term(stored)),
        None => {
            m.client.store.globals.get(name).map(|term| m.import(term, &mut Variables::default()))
        }
    };
    m.client.host.state = state;
    value
}

/// Whether this is what `nb_delete/1` leaves.
fn is_deleted(m: &Engine<'_>, value: Cell) -> bool {
    value.is_atom() && m.text(value) == "$deleted"
}

fn getval(m: &mut Engine<'_>) -> Flow {
    let key = m.expect_atom(m.arg(0))?;
    let value = global(m, key).filter(|value| !is_deleted(m, *value));
    let value = value.ok_or_else(|| m.existence_error("variable", key))?;
    m.unify(m.arg(1), value)
}

fn nb_current(m: &mut Engine<'_>) -> Flow {
    let key = m.expect_atom(m.arg(0))?;
    let value = global(m, key).filter(|value| !is_deleted(m, *value)).ok_or(Stop::Fail)?;
    m.unify(m.arg(1), value)
}

impl Engine<'_> {
    /// The values that `nb_setval/2` has set, for a query whose changes last.
    pub(crate) fn take_globals(&mut self) -> Vec<(Atom, Term)> {
        let globals =
            self.client.host.state.as_mut().map(|state| std::mem::take(&mut state.globals));
        let exported = globals.into_iter().flatten().filter_map(|(key, (stored, time))| {
            let value = self.pinned(&key, time).unwrap_or_else(|| self.restore_term(&stored));
            Some((key, self.try_export(value, &mut Variables::default()).ok()?))
        });
        exported.collect()
    }
}
