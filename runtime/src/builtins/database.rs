//! Reading and changing clauses. A change is the query's own: see [`crate::interpreter::Changes`].

use super::Builtin;
use super::Effect::Impure;
use super::system::origins;
use crate::database::{End, Functor, Goal, Origin, Reads, Table};
use crate::interpreter::select::{Purpose, TableId};
use crate::interpreter::{Engine, NotCallable};
use crate::machine::cell::{VAR, structure_key};
use crate::machine::{Cell, Constraints, Flow, Label, MAX_ARITY, Stop, append_short, known};
use crate::term::Indicator;

pub(super) const BUILTINS: &[Builtin] = &[
    Builtin::new("assert", 1, Impure, |m| assert(m, m.args[0], End::Back)),
    Builtin::new("assertz", 1, Impure, |m| assert(m, m.args[0], End::Back)),
    Builtin::new("asserta", 1, Impure, |m| assert(m, m.args[0], End::Front)),
    Builtin::new("retractall", 1, Impure, retract_all),
    Builtin::new("$dynamic", 1, Impure, |m| {
        m.head_in_module(None, m.args[0], true)
            .and_then(|(_, functor)| m.own_table(functor))
            .map(drop)
    }),
    Builtin::new("$predicates", 3, Impure, predicates),
    Builtin::new("$predicate", 3, Impure, predicate),
    Builtin::new("$flat_goal", 3, Impure, |m| {
        let extra: Vec<Cell> = m.items(m.args[1]).collect();
        let goal = m.flat_goal(m.args[0], &extra).ok_or(Stop::Fail)?;
        m.unify(m.args[2], goal)
    }),
];

/// A clause's module, if it names one, its head, which may name another, and its body.
fn split_clause(m: &Engine<'_>, clause: Cell) -> (Option<Cell>, [Cell; 2]) {
    let (module, clause) = m.strip_module(clause);
    let is_rule = clause.key() == structure_key(known::NECK, 2);
    (module, if is_rule { m.fields(clause) } else { [clause, known::TRUE] })
}

pub(super) fn assert(m: &mut Engine<'_>, clause: Cell, end: End) -> Flow {
    let (module, [head, body]) = split_clause(m, clause);
    let (head, functor) = m.head_in_module(module, head, true)?;
    let (inner, bare) = m.strip_module(body);
    let mut checked = if bare == known::TRUE { bare } else { m.checked_body(bare)?.0 };
    if let Some(module) = inner
        .or(module)
        .filter(|&module| m.client.store.syntax.is_swi() || m.namespaces().contains(m.text(module)))
    {
        checked = m.qualified_body(Some(module), checked);
    } else if inner == Some(known::SYSTEM) {
        checked = body;
    }

    if let Some(types) = &m.client.store.contract.types {
        super::system::types::check_asserted(m, types, functor, [head, checked])?;
    }

    let mut block = m.take_scratch();
    append_short(&mut block, m.arguments(head));
    block.push(checked);
    m.copy_from(&mut block, 0, Constraints::Drop)?;
    // The table has a copy, and a rule has its code.
    m.reserve(block.len() * if checked == known::TRUE { 2 } else { 8 })?;
    // Only a copy that has outgrown the heap can be cyclic.
    if block.len() > m.heap.len() && !m.is_acyclic(clause) {
        return Err(m.representation_error(if m.client.store.syntax.is_swi() {
            "cyclic_term"
        } else {
            "acyclic_term"
        }));
    }
    let rule = m
        .client
        .store
        .translate_late(&block, functor.arity())
        .map_err(|NotCallable| m.type_error("callable", body))?;
    let number = m.own_table(functor)?;
    let rule = rule.map(|rule| m.add_rule(rule, &block));
    m.change_table(number, |table| table.insert(&block, rule, end));
    m.keep_scratch(block);
    Ok(())
}

pub(super) fn clause(m: &mut Engine<'_>, _: usize) -> Label {
    let mut library_head = None;
    let found = (|| {
        let (head, functor) = m.head_functor(m.args[0])?;
        let body = m.arg(1);
        if body.is_atomic() && !body.is_atom() {
            return Err(m.type_error("callable", body));
        }
        let table = match (m.local_table(functor), m.client.store.find(functor)) {
            (Some(table), _) => table,
            (_, Some(id))
                if matches!(
                    m.client.store.procedures[id as usize].origin,
                    Origin::Static | Origin::Dynamic
                ) =>
            {
                TableId::Shared(id)
            }
            _ if origins::is_in_library(m, functor) => {
                library_head = Some(head);
                return Err(Stop::Fail);
            }
            (_, Some(_)) => return Err(m.refuse("access", "private_procedure", functor)),
            _ => {
                m.client.host.reads |= Reads::EVERY_PREDICATE;
                return Err(Stop::Fail);
            }
        };
        m.client.host.reads |= m.reads_of(table);
        Ok((table, head, body))
    })();
    if let Some(head) = library_head {
        return origins::unify_body(m, head, m.arg(1)).map_or(m.fail(), |()| m.proceed());
    }
    scan(m, found, Purpose::Read, ("clause", 2))
}

pub(crate) fn retract(m: &mut Engine<'_>, _: usize) -> Label {
    let (module, [head, body]) = split_clause(m, m.args[0]);
    let found = m.head_in_module(module, head, false).and_then(|(head, functor)| {
        let table = match m.local_table(functor) {
            Some(own) => own,
            None if m.client.store.changeable(functor) == Ok(None) => return Err(Stop::Fail),
            None => TableId::Local(m.own_table(functor)?),
        };
        Ok((table, head, body))
    });
    scan(m, found, Purpose::Erase, ("retract", 1))
}

fn scan(
    m: &mut Engine<'_>,
    found: Flow<(TableId, Cell, Cell)>,
    purpose: Purpose,
    (name, arity): (&str, usize),
) -> Label {
    match found {
        Ok((table, head, body)) => {
            let count = m.load_arguments(head);
            m.args[count] = body;
            m.scan(table, purpose)
        }
        Err(stop) => {
            m.blame(name, arity);
            m.stop(stop)
        }
    }
}

fn retract_all(m: &mut Engine<'_>) -> Flow {
    let (head, functor) = m.head_in_module(None, m.args[0], true)?;
    let number = m.own_table(functor)?;
    let id = TableId::Local(number);
    let arguments = m.arguments(head).to_vec();
    let is_general = {
        let is_new = |(at, argument): (usize, &Cell)| {
            let argument = m.deref(*argument);
            argument.key() == VAR
                && !arguments[..at].iter().any(|&other| m.deref(other) == argument)
        };
        arguments.iter().enumerate().all(is_new)
    };
    // Looking at the choice points must cost no more than erasing the rows would.
    if is_general && m.table(id).len() > m.local().compaction_delay && m.is_idle(id) {
        m.change_table(number, |table| *table = Table::new(table.arity));
        return Ok(());
    }

    let mut cursor = m.table(id).select(Goal { arguments: &arguments, cells: &m.heap });
    while let Some(row) = m.table(id).seek(&mut cursor) {
        m.table(id).pass(&mut cursor);
        let mark = m.mark();
        let base = m.place_row(id, row);
        let matches =
            (base..).zip(&arguments).all(|(at, &argument)| m.unify(argument, m.heap[at]).is_ok());
        let size = m.top() - base;
        m.rewind(mark);
        m.toil(size)?;
        if matches {
            m.change_table(number, |table| table.erase(row));
        }
    }
    m.compact_if_idle(number);
    Ok(())
}

/// `'$predicates'(?Name, ?Arity, -Indicators)`: the program's own predicates, oldest first. Those
/// with another name or arity may be left out.
fn predicates(m: &mut Engine<'_>) -> Flow {
    m.client.host.reads |= Reads::EVERY_PREDICATE;
    let (name, arity) = (m.arg(0), m.arg(1).as_small());
    let functors: Vec<Functor> = if name.is_var() {
        let shared = m.client.store.procedures.iter().map(|procedure| procedure.functor);
        let added = m.client.local.iter().flat_map(|local| &local.changes.tables);
        let all = shared.chain(added.map(|(functor, _)| *functor));
        all.filter(|functor| !m.text(functor.name()).starts_with('$')).collect()
    } else {
        let arities =
            (0..=MAX_ARITY).filter(|&each| arity.is_none_or(|arity| arity == each as i64));
        arities.map(|arity| Functor::new(name, arity)).collect()
    };

    let mut aged: Vec<_> =
        functors.into_iter().filter_map(|functor| Some((age(m, functor)?, functor))).collect();
    aged.sort_unstable_by_key(|&(age, _)| age);
    aged.dedup();
    m.reserve(4 * aged.len())?;
    let indicators: Vec<Cell> =
        aged.iter().map(|(_, functor)| m.new_indicator(functor.name(), functor.arity())).collect();
    let list = m.new_list(&indicators);
    m.unify(m.args[2], list)
}

/// Orders the program's own predicates by when they were defined.
fn age(m: &Engine<'_>, functor: Functor) -> Option<usize> {
    let procedures = &m.client.store.procedures;
    if m.namespaces().is_lent(&Indicator::new(m.atom(functor.name()), functor.arity())) {
        return None;
    }
    let is_own = |&id: &usize| matches!(procedures[id].origin, Origin::Static | Origin::Dynamic);
    let shared = m.client.store.find(functor).map(|id| id as usize).filter(is_own);
    shared
        .or_else(|| Some(procedures.len() + m.client.local.as_ref()?.table_numbers.get(&functor)?))
}

/// `'$predicate'(+Head, -Kind, -Clauses)`, where `Kind` is `dynamic`, `static` or `built_in`.
fn predicate(m: &mut Engine<'_>) -> Flow {
    m.client.host.reads |= Reads::EVERY_PREDICATE;
    let (_, functor) = m.head_functor(m.args[0])?;
    let (table, origin) = match (m.local_table(functor), m.client.store.find(functor)) {
        _ if m.is_from_library(functor) => (TableId::Shared(0), Origin::System),
        (Some(table), _) => (table, Origin::Dynamic),
        (_, Some(id)) => (TableId::Shared(id), m.client.store.procedures[id as usize].origin),
        _ => return Err(Stop::Fail),
    };
    let kind = m.intern(match origin {
        Origin::Dynamic => "dynamic",
        Origin::Static => "static",
        Origin::System | Origin::Pinned => "built_in",
    });
    m.unify(m.args[1], kind)?;
    m.unify(m.args[2], Cell::count(m.table(table).len()))
}

impl Engine<'_> {
    fn head_functor(&mut self, head: Cell) -> Flow<(Cell, Functor)> {
        self.head_in_module(None, head, false)
    }

    /// A head without its qualifiers, and the predicate that has its clauses, or that `is_new`.
    #[inline(always)]
    fn head_in_module(
        &mut self,
        outer: Option<Cell>,
        head: Cell,
        is_new: bool,
    ) -> Flow<(Cell, Functor)> {
        let (module, head) = self.strip_module(head);
        let head = self.expect_callable(head)?;
        let mut functor = Functor::new(self.name(head), self.arguments(head).len());
        if functor.arity() > MAX_ARITY {
            return Err(self.representation_error(if self.client.store.syntax.is_swi() {
                "max_procedure_arity"
            } else {
                "max_arity"
            }));
        }
        if let Some(module) = module.or(outer) {
            functor = Functor::new(self.name_in_module(module, functor, is_new), functor.arity());
        }
        Ok((head, self.client.store.holder_of_clauses(functor)))
    }

    fn refuse(&mut self, action: &str, kind: &str, functor: Functor) -> Stop {
        let functor = self.client.store.owner_of_clauses(functor);
        let indicator = self.new_indicator(functor.name(), functor.arity());
        self.permission_error(action, kind, indicator)
    }

    /// The number of the query's own version of a dynamic predicate, which is made on first use.
    #[inline]
    pub(super) fn own_table(&mut self, functor: Functor) -> Flow<usize> {
        match self.local_table(functor) {
            Some(TableId::Local(number)) => Ok(number),
            _ => self.fork_table(functor),
        }
    }

    #[cold]
    fn fork_table(&mut self, functor: Functor) -> Flow<usize> {
        let store = self.client.store;
        let number = self.local().changes.tables.len();
        let (table, reads) = match store.changeable(functor) {
            Ok(Some(id)) => {
                (store.procedures[id as usize].table.fork(), store.procedures[id as usize].reads)
            }
            Ok(None) => {
                (Table::new(functor.arity()), Reads::predicate(store.dynamic_count + number))
            }
            Err(()) => return Err(self.refuse("modify", "static_procedure", functor)),
        };
        let local = self.local();
        local.table_reads.push(reads);
        local.bytes += table.size();
        local.changes.tables.push((functor, table));
        local.table_numbers.insert(functor, number);
        Ok(number)
    }

    fn change_table(&mut self, number: usize, change: impl FnOnce(&mut Table)) {
        let local = self.local();
        local.changed |= local.table_reads[number];
        local.newly_changed |= local.table_reads[number];
        let table = &mut local.changes.tables[number].1;
        local.bytes -= table.size();
        change(table);
        local.bytes += table.size();
    }

    pub(crate) fn erase(&mut self, number: usize, row: u32) {
        self.change_table(number, |table| table.erase(row));
        self.compact_if_idle(number);
    }

    fn compact_if_idle(&mut self, number: usize) {
        let id = TableId::Local(number);
        let local = self.local();
        local.compaction_delay = local.compaction_delay.saturating_sub(1);
        if local.compaction_delay == 0 && self.table(id).is_sparse() && self.is_idle(id) {
            self.change_table(number, Table::compact);
        }
    }

    /// Whether no choice point is among a table's rows, so that they may move.
    fn is_idle(&mut self, id: TableId) -> bool {
        // The choice points of a machine that waits for this one cannot be seen from here.
        if self.local().nesting > 0 {
            return false;
        }
        let (scanning, looked_at) = self.is_scanning(id);
        self.local().compaction_delay = looked_at;
        !scanning
    }
}
