//! The source and the library, in the specializer's terms.
//!
//! Three analyses run before any driving: `selectors` finds the arguments that are interpreted,
//! `tails` the side conditions on unknown programs, and `reach` what may be called by name.

pub mod functions;
pub mod general;
pub mod general_entries;
pub mod reach;
pub mod selectors;
pub mod tails;
pub mod unspecialized;

use std::cell::OnceCell;
use std::rc::Rc;

use demolog_runtime::source::tabling::WORKER_PREFIX;
use demolog_runtime::source::{Clause, Hint, MODULE_PREDICATES, Place, Predicate, Source, library};
use demolog_runtime::term::{Indicator, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use self::reach::is_table;
use self::selectors::Selector;
use self::tails::Tail;
use super::code::translate::Translator;
use super::code::{Block, Goal, Scope, each_goal};
use super::options::Options;
use super::terms::embedding::overlaps;
use super::terms::{Functor, Id, Terms, Var};
use super::thresholds::INDEXED_FROM;

/// Identifies a static predicate.
pub type ProcedureId = usize;

pub struct Rule {
    pub head: Id,
    pub body: Block,
    /// The variable that stands for the barrier of the clause's own cuts.
    pub barrier: Var,
    pub variables: u32,
}

/// A static predicate.
pub struct Procedure {
    pub indicator: Indicator,
    pub scope: Scope,
    pub rules: Rc<[Rule]>,
    /// What each argument decides.
    pub selectors: Vec<Selector>,
    pub hint: Option<Hint>,
    pub place: Place,
    /// Every clause is a fact.
    pub is_facts: bool,
    /// It is data that is better looked up by name than compiled.
    pub is_table: bool,
    /// The specializer has made it up.
    pub is_made: bool,
    /// It belongs to a general library.
    pub is_general: bool,
    /// It is general, and has been compiled for any call: see [`general::is_linked`].
    pub is_linked: bool,
    /// It is tabled, and each version of it must serve calls of every mode.
    pub is_pinned_table: bool,
    /// What it accepts, if it is a side condition on a tail.
    pub tail: Option<Tail>,
    /// Made on demand, for each argument.
    indexes: FxHashMap<usize, Index>,
    is_recursive: OnceCell<bool>,
}

#[derive(Default)]
struct Index {
    by_functor: FxHashMap<Functor, Vec<usize>>,
    with_variable: Vec<usize>,
}

impl Procedure {
    pub fn new(indicator: Indicator, scope: Scope, rules: Vec<Rule>) -> Procedure {
        Procedure {
            selectors: vec![Selector::None; indicator.arity],
            indicator,
            scope,
            is_facts: rules.iter().all(|rule| rule.body.is_empty()),
            rules: rules.into(),
            hint: None,
            place: Place::default(),
            is_table: false,
            is_made: false,
            is_general: false,
            is_linked: false,
            is_pinned_table: false,
            tail: None,
            indexes: FxHashMap::default(),
            is_recursive: OnceCell::new(),
        }
    }

    /// The clauses whose heads may match a resolved goal, in order.
    pub fn candidates(&mut self, terms: &Terms, goal: Id) -> Vec<usize> {
        let mut best: Option<(usize, usize, Functor)> = None;
        let indexed = if self.rules.len() < INDEXED_FROM { 0 } else { self.indicator.arity };
        for (position, &arg) in terms.args(goal).iter().enumerate().take(indexed) {
            let Some(functor) = terms.functor(arg) else { continue };
            let index = self.index(terms, position);
            let count =
                index.with_variable.len() + index.by_functor.get(&functor).map_or(0, Vec::len);
            if best.is_none_or(|(fewest, ..)| count < fewest) {
                best = Some((count, position, functor));
            }
        }
        let mut found: Vec<usize> = match best {
            None => (0..self.rules.len()).collect(),
            Some((_, position, functor)) => {
                let index = self.index(terms, position);
                let keyed = index.by_functor.get(&functor).into_iter().flatten();
                keyed.chain(&index.with_variable).copied().collect()
            }
        };
        found.sort_unstable();
        found.retain(|&number| overlaps(terms, self.rules[number].head, goal));
        found
    }

    fn index(&mut self, terms: &Terms, position: usize) -> &Index {
        self.indexes.entry(position).or_insert_with(|| {
            let mut index = Index::default();
            for (number, rule) in self.rules.iter().enumerate() {
                match terms.functor(terms.args(rule.head)[position]) {
                    Some(functor) => index.by_functor.entry(functor).or_default().push(number),
                    None => index.with_variable.push(number),
                }
            }
            index
        })
    }
}

/// What a goal calls.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Callee {
    Static(ProcedureId),
    Dynamic,
    /// A built-in, or nothing at all.
    Other,
}

pub struct Program<'s> {
    pub source: &'s Source,
    pub procedures: Vec<Procedure>,
    /// Whether a goal of the program may have been left waiting on a variable.
    pub has_coroutines: bool,
    /// How many nodes the user's clauses have.
    pub size: u64,
    pub largest_clause: u32,
    callees: FxHashMap<(Scope, Functor), Callee>,
    clause_tables: FxHashMap<ProcedureId, ProcedureId>,
}

impl<'s> Program<'s> {
    pub fn new(source: &'s Source, terms: &mut Terms) -> Program<'s> {
        let mut program = Program {
            source,
            procedures: Vec::new(),
            has_coroutines: false,
            size: 0,
            largest_clause: 0,
            callees: FxHashMap::default(),
            clause_tables: FxHashMap::default(),
        };
        for (scope, from) in [(Scope::User, source), (Scope::Library, library::standard())] {
            for (indicator, predicate) in &from.predicates {
                let functor = Functor::Named(terms.symbol(&indicator.name), indicator.arity);
                let callee = if predicate.dynamic {
                    Callee::Dynamic
                } else {
                    let mut procedure = program.import(indicator, predicate, scope, terms);
                    procedure.hint = from.hints.get(indicator).copied();
                    procedure.is_general = from.general.contains(indicator);
                    procedure.is_linked = match scope {
                        Scope::User => general::is_linked(source, indicator),
                        Scope::Library => general::linked_in_standard().contains(indicator),
                    };
                    Callee::Static(program.add(procedure))
                };
                program.callees.insert((scope, functor), callee);
            }
        }
        let bodies = source.predicates.values().flat_map(|p| &p.clauses).map(|c| &c.body);
        let mut parts = bodies.flat_map(Term::subterms);
        program.has_coroutines =
            parts.any(|part| matches!(part.functor(), Some(("freeze" | "when", [_, _]))));
        selectors::find(&mut program, terms);
        tails::find(&mut program, terms);
        program
    }

    /// Keeps each table a predicate, and its clauses another, so that it can be printed as a table.
    pub fn pin_tables(&mut self) {
        for procedure in &mut self.procedures {
            let from =
                if procedure.scope == Scope::User { self.source } else { library::standard() };
            procedure.is_pinned_table = from.tabled.contains_key(&procedure.indicator);
            if procedure.is_pinned_table || procedure.indicator.name.starts_with(WORKER_PREFIX) {
                procedure.hint = Some(Hint::Memo);
            }
        }
    }

    pub fn add(&mut self, procedure: Procedure) -> ProcedureId {
        self.procedures.push(procedure);
        self.procedures.len() - 1
    }

    /// Adds a predicate of the specializer's own, and gives a goal that calls it on `args`.
    pub fn invent(&mut self, terms: &mut Terms, stem: &str, args: &[Id]) -> (ProcedureId, Id) {
        let goal = terms.named(&format!("${stem} {}", self.procedures.len()), args);
        let procedure =
            Procedure::new(Indicator::new(stem.to_owned(), args.len()), Scope::User, Vec::new());
        let id = self.add(Procedure { is_made: true, ..procedure });
        self.callees
            .extend(terms.functor(goal).map(|own| ((Scope::User, own), Callee::Static(id))));
        (id, goal)
    }

    /// As [`Program::invent`], for facts with these ground rows.
    pub fn add_facts(
        &mut self,
        terms: &mut Terms,
        stem: &str,
        rows: &[Vec<Id>],
        args: &[Id],
    ) -> Id {
        let (id, goal) = self.invent(terms, stem, args);
        let fact = |row: &Vec<Id>| Rule {
            head: terms.rebuild(goal, row),
            body: Vec::new(),
            barrier: 0,
            variables: 1,
        };
        self.procedures[id].rules = rows.iter().map(fact).collect();
        goal
    }

    fn import(
        &mut self,
        indicator: &Indicator,
        predicate: &Predicate,
        scope: Scope,
        terms: &mut Terms,
    ) -> Procedure {
        let rules = predicate.clauses.iter().map(|clause| {
            let (head, body) =
                (terms.import_literal(&clause.head), terms.import_literal(&clause.body));
            if scope == Scope::User {
                let size = terms.size(head).saturating_add(terms.size(body));
                self.size += u64::from(size);
                self.largest_clause = self.largest_clause.max(size);
            }
            let barrier = variable_count(clause);
            let mut translator = Translator { terms, scope, next: barrier + 1 };
            let body = translator.body(body, Id::var(barrier));
            Rule { head, body, barrier, variables: translator.next }
        });
        Procedure {
            place: predicate.clauses.first().map(|clause| clause.place).unwrap_or_default(),
            is_table: is_table(predicate),
            ..Procedure::new(indicator.clone(), scope, rules.collect())
        }
    }

    pub fn callee(&self, terms: &Terms, goal: Id, scope: Scope) -> Callee {
        let Some(functor) = terms.functor(goal) else { return Callee::Other };
        let find = |scope| self.callees.get(&(scope, functor)).copied();
        let found = match scope {
            Scope::User => find(Scope::User).or_else(|| find(Scope::Library)),
            Scope::Library if is_module_data(terms, goal) => find(Scope::User),
            Scope::Library => find(Scope::Library),
        };
        found.unwrap_or(Callee::Other)
    }

    /// Whether the goals of a predicate's clauses lead back to it.
    pub fn is_recursive(&self, terms: &Terms, root: ProcedureId) -> bool {
        *self.procedures[root].is_recursive.get_or_init(|| {
            let (mut seen, mut pending) = (FxHashSet::default(), vec![root]);
            while let Some(id) = pending.pop() {
                for rule in self.procedures[id].rules.iter() {
                    each_goal(&rule.body, &mut |goal| {
                        if let &Goal::Call(goal, scope) = goal
                            && let Callee::Static(callee) = self.callee(terms, goal, scope)
                        {
                            pending.extend(seen.insert(callee).then_some(callee));
                        }
                    });
                }
            }
            seen.contains(&root)
        })
    }

    /// The text of a call: its first argument that is at least such a selector, if that is known.
    pub fn text_of(
        &self,
        terms: &Terms,
        procedure: ProcedureId,
        goal: Id,
        least: Selector,
    ) -> Option<Id> {
        let first = self.procedures[procedure].selectors.iter().position(|&s| s >= least)?;
        Some(terms.args(goal)[first]).filter(|text| !text.is_var())
    }

    /// Whether coroutines must wake exactly where they did. In print, this is kept up only for the
    /// program's own, not for those that a query might bring.
    pub fn keeps_wakes(&self, options: &Options) -> bool {
        !options.standalone || self.has_coroutines
    }

    /// The facts `clause(Head, Body)` of one of the user's static predicates.
    pub fn clause_table(&mut self, of: ProcedureId, terms: &mut Terms) -> ProcedureId {
        if let Some(&table) = self.clause_tables.get(&of) {
            return table;
        }
        let predicate = &self.procedures[of].indicator;
        let rules = self.source.own_clauses(predicate).iter().map(|clause| {
            let head = Term::compound(&predicate.name, clause.head.args().to_vec());
            let fact = Term::compound("clause", [head, clause.body.clone()]);
            let barrier = variable_count(clause);
            Rule {
                head: terms.import_literal(&fact),
                body: Vec::new(),
                barrier,
                variables: barrier + 1,
            }
        });
        let table =
            self.add(Procedure::new(Indicator::new("clause", 2), Scope::Library, rules.collect()));
        self.clause_tables.insert(of, table);
        table
    }
}

/// Whether the goal reads the facts that hold the object modules.
pub fn is_module_data(terms: &Terms, goal: Id) -> bool {
    terms.view(goal).is_some_and(|(name, args)| MODULE_PREDICATES.contains(&(name, args.len())))
}

fn variable_count(clause: &Clause) -> Var {
    clause.head.occurrences().chain(clause.body.occurrences()).max().map_or(0, |last| last + 1)
}
