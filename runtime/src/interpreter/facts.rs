//! Reading a predicate of ground facts from native code, with no choice point.

use super::select::{TableId, copy_short, match_copy, table};
use super::{Definition, Engine};
use crate::database::{Functor, Goal};
use crate::machine::Cell;

impl Engine<'_> {
    /// A search function for a predicate of ground facts: calls `then` with the arguments bound to
    /// each that matches. It gives up if the predicate is anything else by now.
    #[inline(never)]
    pub fn each_fact(
        &mut self,
        functor: Functor,
        arguments: &[Cell],
        then: &dyn Fn(&mut Self) -> Option<bool>,
    ) -> Option<bool> {
        self.descend()?;
        let Some(id) = self.fact_table(functor) else { return self.give_up().and(None) };
        self.client.host.reads |= self.reads_of(id);

        let mut cursor = self.table(id).select(Goal { arguments, cells: &self.heap });
        let mark = self.mark();
        loop {
            let (mut binder, _, context) = self.binder();
            let table = table(context.store, &context.local, id);
            let row = table.seek(&mut cursor)?;
            table.pass(&mut cursor);
            let matches = binder.match_head(arguments, table.block(row)).unwrap_or_else(|| {
                copy_short(&mut self.args[..arguments.len()], arguments);
                match_copy(self, id, row, arguments.len())
            });
            if matches && let Some(more) = then(self) {
                return Some(more || self.table(id).seek(&mut cursor).is_some());
            }
            self.undo(mark);
            self.turn()?;
        }
    }

    /// The clauses of a predicate, if they are all ground facts.
    #[inline(always)]
    pub(super) fn fact_table(&self, functor: Functor) -> Option<TableId> {
        let has_clauses = |&id: &TableId| match id {
            TableId::Shared(procedure) => !matches!(
                self.client.store.procedures[procedure as usize].definition,
                Definition::Foreign(_)
            ),
            TableId::Local(_) => true,
        };
        self.clause_table(functor)
            .filter(has_clauses)
            .filter(|&id| self.table(id).has_only_ground_facts())
    }
}
