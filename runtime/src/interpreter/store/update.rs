//! Changing a store between queries.

use std::fmt;
use std::sync::Arc;

use super::{Code, Definition, ForeignPredicate, Linkage, Procedure, ProcedureId, Store};
use crate::database::{End, Functor, Goal, Origin, Reads, RuleId, Table, is_rule};
use crate::interpreter::{Changes, Lasting, NotCallable, Rule, translate};
use crate::machine::MAX_ARITY;
use crate::source::tabling::is_wrapper;
use crate::term::{Indicator, Term};

/// Why a store did not take a clause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// The program defines the predicate and does not declare it dynamic, or it calls the
    /// built-in or library predicate of that name.
    Static(Indicator),
    /// The head or a goal is not callable, or has too many arguments.
    NotCallable,
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Refusal::Static(predicate) => {
                write!(
                    f,
                    "{predicate} is static: to change it at run time, declare `:- dynamic({predicate}).` in the program"
                )
            }
            Refusal::NotCallable => write!(
                f,
                "a head or goal must be an atom, or a structure of at most {MAX_ARITY} arguments"
            ),
        }
    }
}

/// Decides when to look for atoms and rules that no clause uses any more.
#[derive(Clone, Default)]
pub(super) struct Garbage {
    /// Generated code and the source refer to the atoms below this number.
    permanent_atoms: usize,
    /// Clauses removed since the last sweep.
    removals: usize,
    /// The rules that the last sweep freed, and how many of those have been used again.
    vacant_rules: Arc<[RuleId]>,
    reused_rules: usize,
}

impl Garbage {
    pub(super) fn after(store: &Store) -> Garbage {
        Garbage { permanent_atoms: store.atoms.end(), ..Garbage::default() }
    }
}

impl Store {
    /// Adds a clause to a dynamic predicate, or to a new one. Gives its rule, if it needs one.
    pub fn add_clause(
        &mut self,
        head: &Term,
        body: &Term,
        end: End,
    ) -> Result<Option<RuleId>, Refusal> {
        let predicate = head.indicator().ok_or(Refusal::NotCallable)?;
        let id = if is_wrapper(body) {
            self.make_tabled(&predicate)?
        } else {
            self.declare_dynamic(&predicate)?
        };
        let block = self.atoms.encode_clause(head, body);
        let rule = self
            .translate_late(&block, head.args().len())
            .map_err(|NotCallable| Refusal::NotCallable)?;
        let rule = rule.map(|rule| self.add_code(Code::ready(rule)));
        Table::make_mut(self.table_mut(id)).insert(&block, rule, end);
        Ok(rule)
    }

    /// Removes the first fact that is identical to the ground `fact`, and tells whether there was one.
    pub fn remove_fact(&mut self, fact: &Term) -> Result<bool, Refusal> {
        let id = self.declare_dynamic(&fact.indicator().ok_or(Refusal::NotCallable)?)?;
        let block = self.atoms.encode_clause(fact, &Term::atom("true"));
        let shared = &self.procedures[id as usize].table;
        let mut cursor = shared.select(Goal { arguments: &block, cells: &block });
        let mut candidates =
            std::iter::from_fn(|| shared.seek(&mut cursor).inspect(|_| shared.pass(&mut cursor)));
        let found = candidates
            .find(|&row| crate::machine::same_blocks(shared.block(row), &block, shared.arity + 1));
        if let Some(row) = found {
            let table = Table::make_mut(self.table_mut(id));
            table.erase(row);
            if table.is_sparse() {
                table.compact();
            }
        }
        self.note_removals(1);
        Ok(found.is_some())
    }

    /// Removes every clause of a dynamic predicate.
    pub fn clear(&mut self, predicate: &Indicator) -> Result<(), Refusal> {
        let id = self.declare_dynamic(predicate)?;
        let old = std::mem::replace(self.table_mut(id), Arc::new(Table::new(predicate.arity)));
        self.note_removals(old.len());
        Ok(())
    }

    /// Makes sure that `predicate` exists and may change.
    pub fn declare_dynamic(&mut self, predicate: &Indicator) -> Result<u32, Refusal> {
        if predicate.arity > MAX_ARITY {
            return Err(Refusal::NotCallable);
        }
        let functor = Functor::new(self.atoms.intern(&predicate.name), predicate.arity);
        self.declare_functor(self.holder_of_clauses(functor))
            .ok_or_else(|| Refusal::Static(predicate.clone()))
    }

    pub(super) fn declare_functor(&mut self, functor: Functor) -> Option<ProcedureId> {
        self.changeable(functor).ok()?.or_else(|| {
            // A table may have found it undefined, or have called what it now overrides.
            self.revisions.note_change(Reads::EVERY_PREDICATE);
            if self.find_system(functor).is_some() {
                self.shelf = self.shelf.as_deref().map(|shelf| Arc::new(shelf.emptied()));
            }
            let table = Arc::new(Table::new(functor.arity()));
            Some(self.declare(functor, Origin::Dynamic, Definition::Clauses, table))
        })
    }

    /// The clauses of a dynamic predicate, to be changed or replaced.
    pub(super) fn table_mut(&mut self, id: ProcedureId) -> &mut Arc<Table> {
        let procedure = &mut self.procedures[id as usize];
        self.revisions.note_change(procedure.reads);
        procedure.switch.take();
        &mut procedure.table
    }

    /// Whether the number of an atom stands for it in every later state of the program.
    #[inline]
    pub(crate) fn is_permanent(&self, atom: crate::machine::Cell) -> bool {
        atom.address() < self.garbage.permanent_atoms
    }

    /// Whether [`Store::declare_dynamic`] would succeed.
    pub(crate) fn check_changeable(&self, predicate: &Indicator) -> Result<(), Refusal> {
        let functor =
            self.atoms.find(&predicate.name).map(|name| Functor::new(name, predicate.arity));
        match functor.map(|functor| self.changeable(functor)) {
            _ if predicate.arity > MAX_ARITY => Err(Refusal::NotCallable),
            Some(Err(())) => Err(Refusal::Static(predicate.clone())),
            _ => Ok(()),
        }
    }

    /// The dynamic predicate with this name, or `None` if the name is free for one.
    pub(crate) fn changeable(&self, functor: Functor) -> Result<Option<ProcedureId>, ()> {
        match self.find(functor).map(|id| (id, self.procedures[id as usize].origin)) {
            Some((id, Origin::Dynamic)) => Ok(Some(id)),
            Some((_, Origin::Static | Origin::Pinned)) => Err(()),
            _ if self.is_reserved(functor) => Err(()),
            _ => Ok(None),
        }
    }

    /// Defines a predicate in Rust, in place of any clauses or earlier function that it has.
    pub fn define_foreign(
        &mut self,
        predicate: &Indicator,
        function: ForeignPredicate,
    ) -> Result<(), Refusal> {
        let functor = Functor::new(self.atoms.intern(&predicate.name), predicate.arity);
        let foreign = self.find(functor).filter(|&id| {
            matches!(self.procedures[id as usize].definition, Definition::Foreign(_))
        });
        let id = foreign.map_or_else(|| self.declare_dynamic(predicate), Ok)?;
        *self.table_mut(id) = Arc::new(Table::new(predicate.arity));
        let procedure = &mut self.procedures[id as usize];
        (procedure.origin, procedure.definition) = (Origin::Static, Definition::Foreign(function));
        Ok(())
    }

    /// Keeps all that a query has changed. The store must be as it was during that query.
    pub fn keep(&mut self, Lasting { changes, globals, syntax, namespaces }: Lasting) {
        self.commit(changes);
        if !globals.is_empty() {
            Arc::make_mut(&mut self.globals).extend(globals);
        }
        syntax.into_iter().for_each(|syntax| self.set_syntax(syntax));
        namespaces.into_iter().for_each(|namespaces| self.namespaces = namespaces);
    }

    /// Sets the `argv` flag of the `swi` dialect.
    pub fn set_arguments(&mut self, arguments: &[String]) {
        let list = Term::list(arguments.iter().cloned().map(Term::atom));
        Arc::make_mut(&mut self.globals).insert("$flag argv".into(), list);
    }

    /// Keeps what a query asserted and retracted. The store must be as it was during that query.
    pub fn commit(&mut self, Changes { atoms, tables, rules }: Changes) {
        if tables.is_empty() {
            return;
        }
        let mut removals = atoms.len() + rules.len();
        self.atoms.absorb(atoms);
        rules.into_iter().for_each(|rule| self.rules.push(rule));
        for (functor, table) in tables {
            let Some(id) = self.declare_functor(functor) else { continue };
            let kept = self.table_mut(id);
            // After a compaction in the query, the count has begun again.
            removals += table.erasures().abs_diff(kept.erasures());
            removals += kept.len().saturating_sub(table.len());
            *kept = Arc::new(table);

            let table = Table::make_mut(kept);
            if table.is_sparse() {
                table.compact();
            }
        }
        self.note_removals(removals);
    }

    /// How many atoms the store holds.
    pub fn atom_count(&self) -> usize {
        self.atoms.len()
    }

    /// The code for a clause that arrives at run time, if it needs any.
    pub(crate) fn translate_late(
        &self,
        block: &[crate::machine::Cell],
        arity: usize,
    ) -> Result<Option<Rule>, NotCallable> {
        let resolve = |functor, system| self.resolve(functor, system, Linkage::Late);
        is_rule(block, arity).then(|| translate(block, arity, &resolve)).transpose()
    }

    pub(super) fn add_code(&mut self, code: Arc<Code>) -> RuleId {
        let Some(&id) = self.garbage.vacant_rules.get(self.garbage.reused_rules) else {
            self.rules.push(Some(code));
            return self.rules.len() as RuleId - 1;
        };
        self.garbage.reused_rules += 1;
        self.rules[id as usize] = Some(code);
        id
    }

    /// Sweeps once there have been enough removals to pay for it.
    fn note_removals(&mut self, count: usize) {
        self.garbage.removals += count;
        let removals = self.garbage.removals;
        if removals > 1024
            && removals > (self.atoms.end() + self.rules.len()) / 8
            && removals > self.dynamic_tables().map(Table::len).sum::<usize>() / 2
        {
            self.sweep();
        }
    }

    fn dynamic_tables(&self) -> impl Iterator<Item = &Table> {
        let dynamic = self.user.values().map(|&id| &self.procedures[id as usize]);
        dynamic
            .filter(|procedure| procedure.origin == Origin::Dynamic)
            .map(|procedure| &*procedure.table)
    }

    /// Frees the atoms and rules that only removed clauses used.
    fn sweep(&mut self) {
        self.sweep_atoms();
        self.sweep_rules();
        self.garbage.removals = 0;
    }

    fn sweep_atoms(&mut self) {
        let mut is_used = vec![false; self.atoms.end()];
        is_used[..self.garbage.permanent_atoms].fill(true);
        for procedure in self.procedures.iter() {
            is_used[procedure.functor.name().address()] = true;
        }
        let cells = self.dynamic_tables().flat_map(Table::cells).flatten();
        cells.filter_map(|cell| cell.atom_number()).for_each(|atom| is_used[atom] = true);

        self.atoms.merged().sweep(|number| is_used[number], |_| {});
    }

    fn sweep_rules(&mut self) {
        let mut is_used = vec![false; self.rules.len()];
        for Procedure { origin, table, .. } in self.procedures.iter() {
            if *origin == Origin::Dynamic || !table.has_only_ground_facts() {
                table.rules().for_each(|rule| is_used[rule as usize] = true);
            }
        }

        let vacant: Arc<[RuleId]> =
            (0..).zip(is_used).filter_map(|(id, is_used)| (!is_used).then_some(id)).collect();
        vacant.iter().for_each(|&id| self.rules[id as usize] = None);
        (self.garbage.vacant_rules, self.garbage.reused_rules) = (vacant, 0);
    }
}
