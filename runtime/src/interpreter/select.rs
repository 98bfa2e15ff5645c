//! Calling a predicate by name or number, and trying its clauses in turn.

use super::rule::{self, Activation};
use super::switch::Switch;
use crate::builtins::Builtin;
use crate::database::{Cursor, Functor, Goal, Reads, RuleId, Table};
use crate::interpreter::{Definition, Engine, ProcedureId};
use crate::machine::{Cell, Flow, Label, cell, require};

/// What the interpreter does next.
#[derive(Clone, Copy)]
pub(crate) enum Next {
    /// Starts a rule whose cuts go to the barrier.
    Enter(RuleId, i64),
    /// Calls a predicate that has a [`Switch`].
    Switch(ProcedureId),
    Continue(Activation),
    Leave(Label),
}

/// A table of the store, or one of the query's own.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum TableId {
    Shared(ProcedureId),
    Local(usize),
}

/// What to do with each clause. Reading and erasing take the body as one more argument.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    Call,
    Read,
    Erase,
}

impl TableId {
    #[inline(always)]
    fn state(self, purpose: Purpose) -> u64 {
        let (number, local) = match self {
            TableId::Shared(procedure) => (procedure as u64, 0),
            TableId::Local(number) => (number as u64, 4),
        };
        number << 3 | local | purpose as u64
    }

    #[inline(always)]
    fn from_state(state: u64) -> (TableId, Purpose) {
        let number = state >> 3;
        let table = if state & 4 == 0 {
            TableId::Shared(number as ProcedureId)
        } else {
            TableId::Local(number as usize)
        };
        (table, [Purpose::Call, Purpose::Read, Purpose::Erase, Purpose::Erase][state as usize & 3])
    }
}

impl<'s> Engine<'s> {
    /// Calls the predicate that has this name now. Its arguments are in [`Engine::args`].
    pub fn call(&mut self, functor: Functor) -> Label {
        let next = call_named(self, functor);
        rule::run(self, next)
    }

    /// As [`Engine::call`], but passes over any code that has been generated for the predicate.
    pub fn interpret(&mut self, functor: Functor) -> Label {
        let next = match self.client.store.find(functor) {
            Some(id)
                if self.client.store.procedures[id as usize].origin
                    == crate::database::Origin::Static =>
            {
                first_clause(self, TableId::Shared(id), functor.arity(), Purpose::Call)
            }
            _ => call_named(self, functor),
        };
        rule::run(self, next)
    }

    /// Calls a predicate from the dispatch loop. Its arguments are in [`Engine::args`].
    pub(crate) fn call_later(&mut self, procedure: ProcedureId, arity: usize) -> Label {
        interrupt(self, Cell::count(procedure as usize), arity);
        Label::ENTER
    }

    /// Puts the arguments of a goal that a predicate could match in [`Engine::args`].
    pub(crate) fn load_arguments(&mut self, goal: Cell) -> usize {
        let arguments = &self.heap[goal.arguments(&self.heap)];
        copy_short(&mut self.args[..arguments.len()], arguments);
        arguments.len()
    }

    /// Copies the first of [`Engine::args`] to the stack, from `base` on.
    #[inline(always)]
    pub(super) fn stack_arguments(&mut self, base: usize, arity: usize) {
        self.stack.reach(base + arity);
        for (slot, argument) in self.stack[base..base + arity].iter_mut().zip(self.args.iter()) {
            // Dereferencing also keeps this short loop from becoming a call of `memcpy`.
            *slot = cell::deref(*argument, &self.heap);
        }
    }

    /// Runs a built-in as a last call.
    pub(crate) fn execute_builtin(&mut self, builtin: &Builtin) -> Label {
        match builtin.call(self) {
            Ok(()) => self.proceed(),
            Err(stop) => self.stop(stop),
        }
    }

    #[inline(always)]
    pub(crate) fn table(&self, id: TableId) -> &Table {
        table(self.client.store, &self.client.local, id)
    }

    /// Copies a stored clause to the heap, and gives its address.
    #[inline]
    pub(crate) fn place_row(&mut self, id: TableId, row: u32) -> usize {
        let block = table(self.client.store, &self.client.local, id).block(row);
        let base = self.heap.append_moved(block.iter().copied());
        self.note_copy(self.top() - base);
        base
    }

    /// The query's own copy of a predicate, if it has one.
    #[inline]
    pub(crate) fn local_table(&self, functor: Functor) -> Option<TableId> {
        self.client.local.as_ref()?.table_numbers.get(&functor).copied().map(TableId::Local)
    }

    /// The clauses that a goal with this name sees.
    #[inline(always)]
    pub(crate) fn clause_table(&self, functor: Functor) -> Option<TableId> {
        self.local_table(functor).or_else(|| self.client.store.find(functor).map(TableId::Shared))
    }

    /// What an evaluation that looks at this table depends on.
    #[inline(always)]
    pub(crate) fn reads_of(&self, id: TableId) -> Reads {
        match id {
            TableId::Shared(procedure) => self.client.store.procedures[procedure as usize].reads,
            TableId::Local(number) => {
                self.client.local.as_ref().map_or(Reads::NOTHING, |local| local.table_reads[number])
            }
        }
    }

    /// Reads or erases the clauses of a table that match the arguments in [`Engine::args`].
    pub(crate) fn scan(&mut self, id: TableId, purpose: Purpose) -> Label {
        match first_clause(self, id, self.table(id).arity, purpose) {
            Next::Leave(label) => label,
            next => rule::run(self, next),
        }
    }

    /// Whether some choice point is among the rows of this table, and how many were looked at.
    pub(crate) fn is_scanning(&self, id: TableId) -> (bool, usize) {
        let mut looked_at = 0;
        let scanning = self.stack.choices().inspect(|_| looked_at += 1).any(|(choice, label)| {
            label == Label::NEXT_CLAUSE
                && TableId::from_state(self.stack[self.stack.saved_end(choice)].0 >> 1).0 == id
        });
        (scanning, looked_at)
    }
}

#[inline(always)]
pub(super) fn table<'t>(
    store: &'t crate::interpreter::Store,
    local: &'t Option<Box<super::engine::Local>>,
    id: TableId,
) -> &'t Table {
    match id {
        TableId::Shared(procedure) => &store.procedures[procedure as usize].table,
        TableId::Local(number) => {
            &local.as_ref().expect("the query has tables").changes.tables[number].1
        }
    }
}

/// Saves the arguments and polls. `callee` is a procedure's number or a name.
#[cold]
fn interrupt(m: &mut Engine<'_>, callee: Cell, arity: usize) -> Next {
    let base = m.stack.top();
    m.stack_arguments(base, arity);
    m.stack.push_frame(base + arity, Label::ENTER, &[callee, Cell::count(arity)]);
    m.stack.widen_frame(arity);
    Next::Leave(Label::POLL)
}

pub(crate) fn resume_entry(m: &mut Engine<'_>) -> Label {
    let end = m.stack.frame() - 3;
    let [callee, arity] = m.pop_frame();
    let arity = arity.to_count();
    m.args[..arity].copy_from_slice(&m.stack[end - arity..end]);
    let next = match callee.as_small() {
        Some(procedure) => call_procedure(m, procedure as ProcedureId),
        None => call_named(m, Functor::new(callee, arity)),
    };
    rule::run(m, next)
}

/// Counts a call, if it needs nothing but the predicate's switch.
#[inline(always)]
pub(super) fn quick_call<'s>(m: &mut Engine<'s>, id: ProcedureId) -> Option<&'s Switch> {
    let procedure = &m.client.store.procedures[id as usize];
    let is_plain = m.client.fair.is_none() && matches!(procedure.definition, Definition::Clauses);
    procedure.switch.get()?.as_deref().filter(|_| is_plain && !m.tick())
}

pub(super) fn call_procedure(m: &mut Engine<'_>, id: ProcedureId) -> Next {
    if m.tick() {
        let arity = m.client.store.procedures[id as usize].table.arity;
        return interrupt(m, Cell::count(id as usize), arity);
    }
    dispatch(m, id)
}

pub(super) fn call_named(m: &mut Engine<'_>, functor: Functor) -> Next {
    if m.tick() {
        return interrupt(m, functor.name(), functor.arity());
    }
    if let Some(table) = m.local_table(functor) {
        m.client.host.reads |= m.reads_of(table);
        if m.client.fair.is_some() && m.is_too_deep() {
            return Next::Leave(m.fail());
        }
        return first_clause(m, table, functor.arity(), Purpose::Call);
    }
    let Some(id) = m.client.store.find(functor) else {
        return super::modules::call_missing(m, functor);
    };
    let procedure = &m.client.store.procedures[id as usize];
    m.client.host.reads |= procedure.reads;
    if m.client.fair.is_some() {
        return dispatch(m, id);
    }
    // Only calls by name test an entry's conditions. A recursion that tested them at each level
    // would be quadratic.
    if let Some(entry) = procedure.entries.iter().find(|entry| entry.accepts(m)) {
        return Next::Leave(entry.label);
    }
    match (&procedure.definition, procedure.switch.get()) {
        (Definition::Compiled(label), _) => Next::Leave(*label),
        (Definition::Clauses, Some(Some(_))) => Next::Switch(id),
        _ => dispatch(m, id),
    }
}

fn dispatch(m: &mut Engine<'_>, id: ProcedureId) -> Next {
    let procedure = &m.client.store.procedures[id as usize];
    let arity = procedure.table.arity;
    Next::Leave(match &procedure.definition {
        Definition::Builtin(builtin) => m.execute_builtin(builtin),
        _ if m.client.fair.is_some() && m.is_too_deep() => m.fail(),
        Definition::Compiled(label) if m.client.fair.is_none() => *label,
        Definition::Clauses if m.client.fair.is_none() && m.client.store.switch(id).is_some() => {
            return Next::Switch(id);
        }
        Definition::Clauses | Definition::Compiled(_) => {
            return first_clause(m, TableId::Shared(id), arity, Purpose::Call);
        }
        Definition::Control(control) => control(m, arity),
        Definition::Foreign(function) => super::foreign::call(m, procedure.functor, function),
    })
}

#[inline(always)]
fn first_clause(m: &mut Engine<'_>, id: TableId, arity: usize, purpose: Purpose) -> Next {
    let table = m.table(id);
    let mut cursor = table.select(Goal { arguments: &m.args[..], cells: &m.heap });
    let Some(row) = table.seek(&mut cursor) else { return Next::Leave(m.fail()) };
    let rule = table.row(row).rule();
    table.pass(&mut cursor);
    let barrier = m.barrier();
    if table.seek(&mut cursor).is_some() {
        let (base, saved) = (m.stack.top(), arity + usize::from(purpose != Purpose::Call));
        m.stack_arguments(base, saved);
        m.stack.push_choice(
            base + saved,
            Label::NEXT_CLAUSE,
            m.mark(),
            id.state(purpose),
            &cursor.save(),
        );
    }
    use_clause(m, id, row, rule, purpose, barrier)
}

/// Copies a few cells, for which a call of `memcpy` would cost more than the copying.
#[inline(always)]
pub(super) fn copy_short(to: &mut [Cell], from: &[Cell]) {
    match (to, from) {
        ([], _) => {}
        ([a], [x, ..]) => *a = *x,
        ([a, b], [x, y, ..]) => (*a, *b) = (*x, *y),
        ([a, b, c], [x, y, z, ..]) => (*a, *b, *c) = (*x, *y, *z),
        ([a, b, c, d], [x, y, z, w, ..]) => (*a, *b, *c, *d) = (*x, *y, *z, *w),
        (to, from) => to.copy_from_slice(&from[..to.len()]),
    }
}

pub(crate) fn retry(m: &mut Engine<'_>) -> Label {
    let (state, saved) = m.backtrack();
    let (id, purpose) = TableId::from_state(state);
    let table = table(m.client.store, &m.client.local, id);
    let end = m.stack.saved_end(m.stack.choice()) - Cursor::CELLS;
    let count = table.arity + usize::from(purpose != Purpose::Call);
    copy_short(&mut m.args[..count], &m.stack[end - count..end]);

    let mut cursor =
        Cursor::restore(saved, table.fingerprint(Goal { arguments: &m.args[..], cells: &m.heap }));
    let row = cursor.row();
    let rule = table.row(row).rule();
    table.pass(&mut cursor);
    let barrier = m.stack[m.stack.choice() - 1].address() as i64;
    if table.seek(&mut cursor).is_some() {
        m.stack[end..end + Cursor::CELLS].copy_from_slice(&cursor.save());
    } else {
        m.pop_choice();
    }
    let next = use_clause(m, id, row, rule, purpose, barrier);
    rule::run(m, next)
}

#[inline(always)]
fn use_clause(
    m: &mut Engine<'_>,
    id: TableId,
    row: u32,
    rule: Option<RuleId>,
    purpose: Purpose,
    barrier: i64,
) -> Next {
    match rule {
        Some(rule) if purpose == Purpose::Call => Next::Enter(rule, barrier),
        _ if match_row(m, id, row, purpose).is_ok() => Next::Leave(m.proceed()),
        _ => Next::Leave(m.fail()),
    }
}

/// Unifies the arguments with a stored clause.
#[inline(always)]
fn match_row(m: &mut Engine<'_>, id: TableId, row: u32, purpose: Purpose) -> Flow {
    let (mut binder, arguments, context) = m.binder();
    let table = table(context.store, &context.local, id);
    let count = table.arity + usize::from(purpose != Purpose::Call);
    // A clause that has gone since the call is still one of its solutions.
    let must_erase = purpose == Purpose::Erase && table.row(row).is_alive();

    let verdict = binder.match_head(&arguments[..count], table.block(row));
    require(verdict.unwrap_or_else(|| match_copy(m, id, row, count)))?;
    if let (TableId::Local(number), true) = (id, must_erase) {
        m.erase(number, row);
    }
    Ok(())
}

/// Unifies so many arguments with a copy of a stored clause.
#[inline(never)]
pub(super) fn match_copy(m: &mut Engine<'_>, id: TableId, row: u32, count: usize) -> bool {
    let base = m.place_row(id, row);
    (0..count).all(|at| m.unify(m.args[at], m.heap[base + at]).is_ok())
}
