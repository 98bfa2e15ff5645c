//! A program, linked: its atoms, its predicates and their code.
//!
//! A store does not change while queries borrow it, so any number of them can run at once.

mod entry;
mod image;
mod tabled;
mod update;

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

pub(crate) use entry::EntryCheck;
pub use image::{Image, ImageData};
pub use update::Refusal;

use super::{Block, Caller, Engine, RUNTIME_BLOCKS};
use crate::builtins::{self, Builtin};
use crate::database::{
    End, Functor, Origin, Packed, PackedPredicate, Reads, Revisions, RuleId, SharedAtoms,
    SharedVec, Table, is_rule,
};
use crate::host::Session;
use crate::interpreter::{Rule, Switch, Target, translate};
use crate::machine::{Label, known};
use crate::source::{Clause, Contract, MODULE_PREDICATES, Namespaces, Source, is_reserved};
use crate::syntax::Syntax;
use crate::tabling::Shelf;
use crate::term::{Atom, Indicator, Term};

/// A predicate's position in its store.
pub(crate) type ProcedureId = u32;

/// Each solution gives a value for every argument, or else an exception. Variables keep the
/// numbers that they had in the arguments, and any other number is a new variable.
pub type ForeignSolutions = Box<dyn Iterator<Item = Result<Vec<Term>, Term>> + Send>;
/// A predicate written in Rust by the embedding program.
pub type ForeignPredicate = Arc<dyn Fn(&[Term]) -> ForeignSolutions + Send + Sync>;

/// A predicate that decides for itself where control goes. It is given its arity.
pub(crate) type Control = fn(&mut Engine<'_>, usize) -> Label;

#[derive(Clone)]
pub(crate) enum Definition {
    /// The procedure's table, interpreted.
    Clauses,
    /// Generated code that serves any call. The table stands behind it.
    Compiled(Label),
    Builtin(&'static Builtin),
    Control(Control),
    Foreign(ForeignPredicate),
}

#[derive(Clone)]
pub(crate) struct Procedure {
    pub(crate) functor: Functor,
    pub(crate) origin: Origin,
    pub(crate) definition: Definition,
    pub(crate) table: Arc<Table>,
    /// Its bit, if it is dynamic.
    pub(crate) reads: Reads,
    /// See [`Store::switch`]. A change of the table empties it.
    pub(crate) switch: OnceLock<Option<Arc<Switch>>>,
    /// Generated code that serves only some calls.
    pub(crate) entries: Vec<entry::CompiledEntry>,
}

/// A program, ready to run. A clone shares all that grows with the data.
#[derive(Clone)]
pub struct Store {
    pub(crate) atoms: SharedAtoms,
    pub(crate) procedures: SharedVec<Procedure>,
    user: Arc<FxHashMap<Functor, ProcedureId>>,
    system: Arc<FxHashMap<Functor, ProcedureId>>,
    pub(crate) rules: SharedVec<Option<Arc<Code>>>,
    pub(crate) blocks: Arc<[Block]>,
    /// How many calls generated code may nest before it must return to the dispatch loop.
    pub(crate) slice: i32,
    /// What a compiled program's declared entries allow. Empty if any query is allowed.
    pub(crate) declared: Vec<(Functor, EntryCheck)>,
    garbage: update::Garbage,
    /// How many dynamic predicates have been declared.
    pub(crate) dynamic_count: usize,
    revisions: Revisions,
    /// For each tabled predicate, the one that has its clauses.
    workers: FxHashMap<Functor, Functor>,
    shelf: Option<Arc<Shelf>>,
    /// The goals to run, and commit, before the first query.
    pub startup: Vec<Term>,
    /// The `occurs_check` flag, if it is set.
    pub occurs_check: Option<bool>,
    /// The operators and reading flags.
    pub syntax: Syntax,
    /// What modules see.
    pub(crate) namespaces: Namespaces,
    /// What it asks of new clauses.
    pub(crate) contract: Contract,
    /// What outlives a query in the `swi` dialect.
    pub(crate) session: Option<Session>,
    /// The rules before this one are the library's.
    pub(crate) first_own_rule: RuleId,
    /// The global variables that committed queries have set.
    pub(crate) globals: Arc<FxHashMap<Atom, Term>>,
}

/// Which calls in a clause are bound once and for all.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Linkage {
    /// Those of any predicate that cannot change. For the library and the program's source.
    Early,
    /// Only those of reserved built-ins. For clauses that arrive at run time.
    Late,
}

/// A clause's code. The library's is only translated when it is first called, to start quickly.
pub(crate) struct Code {
    rule: OnceLock<Rule>,
    /// The procedure and the row to translate.
    clause: (ProcedureId, u32),
    caller: OnceLock<Box<Caller>>,
}

impl Code {
    pub(crate) fn ready(rule: Rule) -> Arc<Code> {
        Arc::new(Code { rule: rule.into(), clause: (0, 0), caller: OnceLock::new() })
    }

    /// The rule of a clause that is not the library's.
    pub(crate) fn rule(&self) -> &Rule {
        self.rule.get().expect("only the library is translated late")
    }
}

impl Store {
    /// The program `source`, interpreted.
    pub fn new(source: &Source) -> Store {
        let mut store = Store::unpack(Packed::new(source));
        store.startup.clone_from(&source.startup);
        store.occurs_check = source.occurs_check;
        store.set_syntax(source.syntax.clone());
        store.namespaces = source.namespaces.clone();
        store.contract = source.contract.clone();
        store.note_callers(source);
        store
    }

    pub(crate) fn set_syntax(&mut self, syntax: Syntax) {
        if syntax.is_swi() {
            self.session.get_or_insert_default();
        }
        self.syntax = syntax;
    }

    fn note_callers(&self, source: &Source) {
        let has_code =
            |clause: &&Clause| !clause.head.is_ground() || clause.body.as_atom() != Some("true");
        for (name, predicate) in &source.predicates {
            let functor = self.atoms.find(&name.name).map(|atom| Functor::new(atom, name.arity));
            let Some(id) = functor.and_then(|functor| self.find(functor)) else { continue };
            for (rule, clause) in self.procedures[id as usize]
                .table
                .rules()
                .zip(predicate.clauses.iter().filter(has_code))
            {
                self.note_caller(rule, clause, &source.texts);
            }
        }
    }

    /// Remembers where a rule was written. A fact calls nothing.
    pub(crate) fn note_caller(&self, rule: RuleId, clause: &Clause, texts: &[crate::source::Text]) {
        let code =
            self.rules[rule as usize].as_ref().filter(|_| clause.body.as_atom() != Some("true"));
        if let Some((code, caller)) = code.and_then(|code| Some((code, Caller::of(clause, texts)?)))
        {
            _ = code.caller.set(Box::new(caller));
        }
    }

    pub(crate) fn caller(&self, rule: RuleId) -> Option<&Caller> {
        Some(self.rules.get(rule as usize)?.as_ref()?.caller.get()?)
    }

    fn unpack(Packed { atoms, predicates }: Packed) -> Store {
        let mut store = Store {
            atoms: atoms.into(),
            procedures: SharedVec::default(),
            user: Arc::default(),
            system: Arc::default(),
            rules: SharedVec::default(),
            blocks: RUNTIME_BLOCKS.into(),
            slice: 1024,
            declared: Vec::new(),
            garbage: update::Garbage::default(),
            dynamic_count: 0,
            revisions: Revisions::default(),
            workers: FxHashMap::default(),
            shelf: None,
            startup: Vec::new(),
            occurs_check: None,
            syntax: Syntax::default(),
            namespaces: Namespaces::default(),
            contract: Contract::default(),
            session: None,
            first_own_rule: 0,
            globals: Arc::default(),
        };
        store.add_builtins();
        let (library, own) = predicates
            .split_at(predicates.partition_point(|predicate| predicate.origin == Origin::System));
        library.iter().for_each(|predicate| store.add_library_predicate(predicate));
        store.first_own_rule = store.rules.len() as RuleId;
        store.add_source(own);
        store.add_missing_module_predicates();
        store.garbage = update::Garbage::after(&store);
        store
    }

    fn add_builtins(&mut self) {
        let empty: Vec<_> =
            (0..=builtins::MOST_ARGUMENTS).map(|arity| Arc::new(Table::new(arity))).collect();
        let native = builtins::all()
            .map(|builtin| (builtin.name, builtin.arity, Definition::Builtin(builtin)));
        let control = builtins::controls()
            .map(|(name, arity, control)| (name, arity, Definition::Control(control)));
        for (name, arity, definition) in native.chain(control) {
            let functor = Functor::new(self.atoms.intern(&name.into()), arity);
            self.declare(functor, Origin::System, definition, empty[arity].clone());
        }
    }

    /// `library(demo)` asks these even of a program that has no object module.
    fn add_missing_module_predicates(&mut self) {
        for (name, arity) in MODULE_PREDICATES {
            let functor = Functor::new(self.atoms.intern(&name.into()), arity);
            if self.find(functor).is_none() {
                let table = Arc::new(Table::new(arity));
                self.declare(functor, Origin::Static, Definition::Clauses, table);
            }
        }
    }

    fn add_library_predicate(&mut self, predicate: &PackedPredicate) {
        let mut table = Table::new(predicate.functor.arity());
        for (row, block) in (0..).zip(predicate.clauses()) {
            let clause = (self.procedures.len() as ProcedureId, row);
            let rule = is_rule(block, table.arity).then(|| {
                self.add_code(Arc::new(Code {
                    rule: OnceLock::new(),
                    clause,
                    caller: OnceLock::new(),
                }))
            });
            table.insert(block, rule, End::Back);
        }
        self.declare(predicate.functor, Origin::System, Definition::Clauses, Arc::new(table));
    }

    fn declare(
        &mut self,
        functor: Functor,
        origin: Origin,
        definition: Definition,
        table: Arc<Table>,
    ) -> ProcedureId {
        let id = self.procedures.len() as ProcedureId;
        let mut reads = Reads::NOTHING;
        if origin == Origin::Dynamic {
            reads = Reads::predicate(self.dynamic_count);
            self.dynamic_count += 1;
        }
        self.note_if_worker(functor);
        let (switch, entries) = (OnceLock::new(), Vec::new());
        // Every call reads these vectors, and new predicates are rare.
        self.rules.flatten();
        self.procedures.flatten();
        self.procedures.push(Procedure {
            functor,
            origin,
            definition,
            table,
            reads,
            switch,
            entries,
        });
        let names = if origin == Origin::System { &mut self.system } else { &mut self.user };
        Arc::make_mut(names).insert(functor, id);
        id
    }

    /// Declares all the predicates, and then translates their clauses.
    fn add_source(&mut self, predicates: &[PackedPredicate]) {
        let first = self.procedures.len();
        let placeholder = Arc::new(Table::new(0));
        for predicate in predicates {
            self.declare(
                predicate.functor,
                predicate.origin,
                Definition::Clauses,
                placeholder.clone(),
            );
        }
        let called = std::cell::RefCell::new(Vec::new());
        for (id, predicate) in (first..).zip(predicates) {
            let mut table = Table::new(predicate.functor.arity());
            for block in predicate.clauses() {
                let resolve = |functor, system| {
                    called.borrow_mut().push(functor);
                    self.resolve(functor, system, Linkage::Early)
                };
                // The loader has rejected goals that are not callable.
                let rule = is_rule(block, table.arity)
                    .then(|| translate(block, table.arity, &resolve).ok())
                    .flatten();
                let rule = rule.map(|rule| self.add_code(Code::ready(rule)));
                table.insert(block, rule, End::Back);
            }
            self.procedures[id].table = Arc::new(table);
        }
        for functor in called.into_inner() {
            if let Some(&id) = self.system.get(&functor) {
                self.procedures[id as usize].origin = Origin::Pinned;
            }
        }
    }

    /// The predicate that a goal with this name calls.
    #[inline]
    pub(crate) fn find(&self, functor: Functor) -> Option<ProcedureId> {
        self.user.get(&functor).or_else(|| self.system.get(&functor)).copied()
    }

    /// The built-in or library predicate with this name, overridden or not.
    pub(crate) fn find_system(&self, functor: Functor) -> Option<ProcedureId> {
        self.system.get(&functor).copied()
    }

    pub(crate) fn resolve(&self, functor: Functor, system: bool, linkage: Linkage) -> Target {
        let found = if system { self.find_system(functor) } else { self.find(functor) };
        let settled = |&id: &ProcedureId| match linkage {
            Linkage::Early => self.procedures[id as usize].origin != Origin::Dynamic,
            Linkage::Late => system || self.is_reserved(functor),
        };
        match found.filter(settled).map(|id| (id, &self.procedures[id as usize].definition)) {
            Some((_, Definition::Builtin(builtin))) => Target::Builtin(builtin),
            Some((id, _)) if functor.name() == known::CALL && functor.arity() > 0 => {
                Target::Closure(id, functor.arity() as u8)
            }
            Some((id, _)) => Target::Procedure(id),
            None => Target::Named(functor),
        }
    }

    fn is_reserved(&self, functor: Functor) -> bool {
        self.atoms.get(functor.name()).is_some_and(|name| is_reserved(name, functor.arity()))
    }

    /// A rule of the store, unless the number is one of a query's own.
    #[inline(always)]
    pub(crate) fn rule(&self, id: RuleId) -> Option<&Rule> {
        let code = self.rules.get(id as usize)?.as_deref()?;
        Some(code.rule.get_or_init(|| {
            let table = &self.procedures[code.clause.0 as usize].table;
            let resolve = |functor, _| self.resolve(functor, true, Linkage::Early);
            translate(table.block(code.clause.1), table.arity, &resolve)
                .ok()
                .expect("the library's goals are callable")
        }))
    }

    /// A predicate's clauses laid out for calls, if they are few. That is done on the first call.
    #[inline]
    pub(crate) fn switch(&self, id: ProcedureId) -> Option<&Switch> {
        let switch = &self.procedures[id as usize].switch;
        switch.get_or_init(|| Switch::new(self, id).map(Arc::new)).as_deref()
    }

    /// Where the predicate that a goal with this name calls comes from.
    pub(crate) fn origin(&self, predicate: &Indicator) -> Option<Origin> {
        let id = self.find(Functor::new(self.atoms.find(&predicate.name)?, predicate.arity))?;
        Some(self.procedures[id as usize].origin)
    }

    /// Every predicate that a goal can call, with where it comes from.
    pub fn predicates(&self) -> impl Iterator<Item = (Indicator, Origin)> {
        let visible = (0..)
            .zip(self.procedures.iter())
            .filter(|&(id, procedure)| self.find(procedure.functor) == Some(id));
        visible.filter_map(|(_, procedure)| {
            let name: &Atom = self.atoms.get(procedure.functor.name())?;
            Some((Indicator::new(name, procedure.functor.arity()), procedure.origin))
        })
    }
}
