//! Calling a small predicate of the store, which is what most calls do.
//!
//! Such a table cannot change under a query, so its matching rows are found once, as a bit set.
//! The choice point holds the arguments and the bits that are left.

use super::select::{Next, Purpose, TableId, use_clause};
use crate::machine::{Label, Machine, cell};
use crate::store::{Goal, ProcedureId, RowSet, Table};

/// Starts the first clause that may match. The table must be [`Table::is_short`].
#[inline(always)]
pub(super) fn call(m: &mut Machine<'_>, id: ProcedureId, table: &Table) -> Next {
    let rows = table.shortlist(Goal { arguments: &m.args[..], cells: &m.heap });
    if rows == 0 {
        return Next::Leave(m.fail());
    }
    let (barrier, others) = (m.barrier(), rows & (rows - 1));
    if others != 0 {
        let base = m.stack_top();
        m.claim(base, table.arity);
        for (saved, argument) in m.stack[base..base + table.arity].iter_mut().zip(m.args.iter()) {
            *saved = cell::deref(*argument, &m.heap);
        }
        let state = state(id, others);
        m.push_choice_at(base + table.arity, Label::NEXT_LISTED, m.mark(), state, &[]);
    }
    enter(m, id, table, rows, barrier)
}

/// Starts the next clause that the newest choice point lists.
#[inline(always)]
pub(super) fn next(m: &mut Machine<'_>) -> Next {
    let (saved, []) = m.backtrack();
    let (id, rows) = ((saved >> RowSet::BITS) as ProcedureId, saved as RowSet);
    let table = &m.store.procedures[id as usize].table;
    let end = m.saved_end(m.choice);
    for (argument, saved) in m.args.iter_mut().zip(&m.stack[end - table.arity..end]) {
        // Dereferencing also keeps this short loop from becoming a call of `memcpy`.
        *argument = cell::deref(*saved, &m.heap);
    }
    let barrier = m.stack[m.choice - 1].address() as i64;
    match rows & (rows - 1) {
        0 => m.pop_choice(),
        others => m.update_choice(state(id, others)),
    }
    enter(m, id, table, rows, barrier)
}

pub(crate) fn retry(m: &mut Machine<'_>) -> Label {
    super::rule::run(m, Next::Leave(Label::NEXT_LISTED))
}

#[inline(always)]
fn state(id: ProcedureId, rows: RowSet) -> u64 {
    u64::from(id) << RowSet::BITS | u64::from(rows)
}

#[inline(always)]
fn enter(m: &mut Machine<'_>, id: ProcedureId, table: &Table, rows: RowSet, barrier: i64) -> Next {
    let row = rows.trailing_zeros();
    use_clause(m, TableId::Shared(id), row, table.row(row).rule(), Purpose::Call, barrier)
}
