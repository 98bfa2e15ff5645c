//! Filling the tables of Datalog rules all at once.

use super::call::Call;
use crate::database::{Functor, Goal};
use crate::interpreter::Engine;
use crate::machine::cell::VAR;
use crate::machine::{Cell, Flow, Stop};
use crate::tabling::{Join, Literal, Rule, Surroundings, Untableable};

/// `'$table_join'(+Call, +Rules)`: if a generator has nothing bound, finds all its answers from the
/// rules, and fails. Otherwise it succeeds, and leaves that to the clauses.
pub(crate) fn join(m: &mut Engine<'_>) -> Flow {
    let call = Call::in_argument(m, 0).ok_or(Stop::Fail)?;
    let subgoal = call.view(m).subgoal;
    // A ground call is done at its first proof.
    if call.variables(m).is_empty() || !m.tables().is_whole(subgoal) {
        return Ok(());
    }
    let terms: Vec<Cell> = m.items(m.arg(1)).collect();
    let rules = terms.into_iter().map(|term| rule(m, term)).collect::<Flow<Vec<_>>>()?;

    let is_derived = |functor| rules.iter().any(|rule| rule.head.functor == functor);
    let called = rules.iter().flat_map(|rule| &rule.body).map(|literal| literal.functor);
    for functor in called.filter(|&functor| !is_derived(functor)) {
        let Some(table) = m.fact_table(functor) else { return Ok(()) };
        m.client.host.reads |= m.reads_of(table);
    }

    let (model, reads) = (Join::new(&rules).run(m)?, m.client.host.reads);
    m.tables().adopt(subgoal, model, reads);
    Err(Stop::Fail)
}

/// Reads a rule as [`crate::source::tabling`] writes it.
fn rule(m: &mut Engine<'_>, list: Cell) -> Flow<Rule> {
    let mut literals = Vec::<Literal>::new();
    for goal in m.items(list).collect::<Vec<_>>() {
        let functor = Functor::new(m.name(goal), m.arguments(goal).len());
        let addresses = goal.arguments(&m.heap);
        let arguments = addresses.map(|address| value(m, address)).collect::<Flow<Vec<_>>>()?;
        match (literals.last_mut(), &arguments[..]) {
            (Some(last), &[a, b]) if &**m.atom(functor.name()) == r"\==" => {
                last.unequal.push([a, b])
            }
            _ => literals.push(Literal { functor, arguments, unequal: Vec::new() }),
        }
    }
    let mut literals = literals.into_iter();
    Ok(Rule { head: literals.next().ok_or(Stop::Fail)?, body: literals.collect() })
}

fn value(m: &mut Engine<'_>, address: usize) -> Flow<Cell> {
    let argument = m.deref(m.heap[address]);
    if let Some(number) = m.as_int(argument) {
        return Ok(Cell::new(VAR, number as usize));
    }
    encode(m, argument.arguments(&m.heap))?.first().copied().ok_or(Stop::Fail)
}

/// The values of the ground terms at these heap addresses.
fn encode<'m>(m: &'m mut Engine<'_>, terms: std::ops::Range<usize>) -> Flow<&'m [Cell]> {
    match m.with_tables(|tables, m| tables.encode(m, terms)) {
        Ok(()) => Ok(m.tables().row()),
        Err(Untableable::Stopped(stop)) => Err(stop),
        Err(_) => Err(m.representation_error("acyclic_term")),
    }
}

impl Surroundings for Engine<'_> {
    fn fetch(&mut self, facts: Functor, pattern: &[Cell], mut found: impl FnMut(&[Cell])) -> Flow {
        let (id, mark) = (self.fact_table(facts).ok_or(Stop::Fail)?, self.mark());
        let arguments = self.with_tables(|tables, m| tables.terms(m, pattern));
        let mut cursor = self.table(id).select(Goal { arguments: &arguments, cells: &self.heap });
        let mut block = arguments;

        while let Some(row) = self.table(id).seek(&mut cursor) {
            self.table(id).pass(&mut cursor);
            block.clear();
            block.extend_from_slice(self.table(id).block(row));
            let start = self.heap.append_moved(block.iter().copied());
            let fact = encode(self, start..start + pattern.len())?;
            if pattern.iter().zip(fact).all(|(wanted, value)| wanted.is_var() || wanted == value) {
                found(fact);
            }
            self.rewind(mark);
            self.toil(block.len())?;
        }
        self.rewind(mark);
        Ok(())
    }

    fn check(&mut self, work: usize, bytes: usize) -> Flow {
        self.take_steps(work)?;
        if bytes > self.room() { Err(self.out_of_memory()) } else { self.toil(work) }
    }
}
