//! A new instance of a name, as far as the name is known.
//!
//! Most instances fail on a clash, or are of a name with no unknown left. Neither needs a
//! substitution on the heap, so the known parts go first, with the values kept here. What remains
//! becomes [instance constraints](super::instance).

use super::Kinds;
use super::instance::PAIR;
use super::kinds::{CLAUSE, OBJECT_VARIABLE};
use crate::machine::cell::{self, LIST, VAR, WIDE};
use crate::machine::{Cell, Client, Flow, Machine, require};

const MOST_VALUES: usize = 12;
/// Bounds the recursion, also on a cyclic name.
const MOST_STRUCTURES: usize = 64;

struct Matching {
    /// Each object variable's identity and value.
    values: [[Cell; 2]; MOST_VALUES],
    count: usize,
    structures_left: usize,
}

/// A part of a name, by what can be done with it at once.
enum Part {
    /// Its instance is this term.
    Value(Cell),
    /// The first occurrence of the object variable with this identity.
    New(Cell),
    Structure,
    Later,
}

impl Matching {
    #[inline(always)]
    fn classify(&mut self, m: &Machine<impl Client>, name: Cell) -> Part {
        if name.is_var() {
            return if m.kinds(name).implies(Kinds::CONSTANT) {
                Part::Value(name)
            } else {
                Part::Later
            };
        }
        if !name.is_compound() {
            return Part::Value(name);
        }
        if name.key() != OBJECT_VARIABLE {
            if self.structures_left == 0 || name.key() == WIDE {
                return Part::Later;
            }
            self.structures_left -= 1;
            return Part::Structure;
        }
        let id = m.deref(m.fields::<1>(name)[0]);
        match self.values[..self.count].iter().find(|[known, _]| *known == id) {
            Some(&[_, value]) => Part::Value(value),
            None if id.is_pointer() || self.count == MOST_VALUES => Part::Later,
            None => Part::New(id),
        }
    }

    #[inline(always)]
    fn note(&mut self, id: Cell, value: Cell) {
        self.values[self.count] = [id, value];
        self.count += 1;
    }

    /// Makes `instance` an instance of `name`.
    #[inline(always)]
    fn unify(&mut self, m: &mut Machine<impl Client>, name: Cell, instance: Cell) -> Flow {
        let (name, instance) = (m.deref(name), m.deref(instance));
        match self.classify(m, name) {
            Part::Value(value) if value == instance => {}
            Part::Value(value) => m.unify_soundly(instance, value)?,
            Part::New(id) => self.note(id, instance),
            Part::Later => m.agenda.push((name, instance)),
            Part::Structure if instance.key() == name.key() => {
                self.unify_parts(m, name, instance)?
            }
            Part::Structure => {
                require(instance.is_var())?;
                let built = self.build(m, name, instance)?;
                m.bind(instance, built);
            }
        }
        Ok(())
    }

    fn unify_parts(&mut self, m: &mut Machine<impl Client>, name: Cell, instance: Cell) -> Flow {
        for (left, right) in name.parts(&m.heap).zip(instance.address()..) {
            self.unify(m, m.heap[left], m.heap[right])?;
        }
        Ok(())
    }

    /// The instance of a structure, as the value for `variable`.
    fn build(&mut self, m: &mut Machine<impl Client>, name: Cell, variable: Cell) -> Flow<Cell> {
        let (parts, start) = (name.parts(&m.heap), m.top());
        m.heap.append((start..start + parts.len()).map(|at| Cell::new(VAR, at)));
        for (from, to) in parts.zip(start..) {
            let part = m.deref(m.heap[from]);
            match self.classify(m, part) {
                Part::Value(value) => {
                    require(m.occurs_check == Some(false) || !m.occurs(variable, value))?;
                    m.heap[to] = value;
                }
                Part::New(id) => self.note(id, m.heap[to]),
                Part::Later => m.agenda.push((part, m.heap[to])),
                Part::Structure => m.heap[to] = self.build(m, part, variable)?,
            }
        }
        Ok(Cell::new(name.key(), start))
    }
}

/// Whether a structure is plainly no instance of a name with the same symbol, going by the symbols
/// of their arguments. `inner` may look further.
#[inline(always)]
fn clashes(cells: &[Cell], name: Cell, goal: Cell, inner: impl Fn(Cell, Cell) -> bool) -> bool {
    // Wide structures of different arity differ in their second cell, which ends the loop.
    for (name, goal) in name.parts(cells).zip(goal.address()..) {
        let (name, goal) = (cell::deref(cells[name], cells), cell::deref(cells[goal], cells));
        if name == goal || name.is_var() || goal.is_var() || name.key() == OBJECT_VARIABLE {
            continue;
        }
        let has_same_symbol = name.has_parts() && name.key() == goal.key();
        if !has_same_symbol || inner(name, goal) {
            return true;
        }
    }
    false
}

impl<C: Client> Machine<C> {
    /// A list of clauses, from the first whose head may have `goal` as an instance.
    pub(crate) fn skip_clashes(&self, program: Cell, goal: Cell) -> Cell {
        let (mut rest, goal) = (self.deref(program), self.deref(goal));
        let inner = |name, goal| clashes(&self.heap, name, goal, |_, _| false);
        for _ in 0..self.heap.len() {
            if rest.key() != LIST || goal.is_var() {
                break;
            }
            let [clause, tail] = self.fields(rest);
            let clause = self.deref(clause);
            if clause.key() != CLAUSE {
                break;
            }
            let head = self.deref(self.heap[clause.address()]);
            let may_match = head.is_var()
                || head.symbol() == goal.symbol()
                    && !(head.has_parts() && clashes(&self.heap, head, goal, inner));
            if may_match {
                break;
            }
            rest = self.deref(tail);
        }
        rest
    }

    /// Requires `name` to be of these kinds, and `instance` to be it under a new substitution.
    pub(crate) fn constrain_new_instance(
        &mut self,
        name: Cell,
        instance: Cell,
        kinds: Kinds,
    ) -> Flow {
        let base = self.agenda.len();
        let outcome = self.match_known_parts(name, instance, kinds, base);
        self.agenda.truncate(base);
        outcome
    }

    #[inline(always)]
    fn match_known_parts(&mut self, name: Cell, instance: Cell, kinds: Kinds, base: usize) -> Flow {
        let values = [[Cell(0); 2]; MOST_VALUES];
        let mut matching = Matching { values, count: 0, structures_left: MOST_STRUCTURES };
        matching.unify(self, name, instance)?;
        self.constrain_kind(name, kinds)?;
        if self.agenda.len() == base {
            return Ok(());
        }
        let mut substitution = self.new_var();
        for &pair in matching.values[..matching.count].iter().rev() {
            let entry = self.build(PAIR, pair);
            substitution = self.build(LIST, [entry, substitution]);
        }
        self.agenda[base..].reverse();
        self.renew_effort();
        self.reduce_instances(substitution, base)
    }
}
