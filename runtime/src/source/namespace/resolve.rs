//! Resolving each goal of a source to a flat name, and bringing in what it calls of the libraries.

use std::convert::Infallible;

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::plain_names::Renaming;
use super::{Argument, Callee, Namespaces, SYSTEM, USER, qualified_name, qualify, renamed};
use crate::source::autoload::{self, Library};
use crate::source::expansion::{
    OutputHooks, as_in_swi, committed, lambda_predicate, writer_with_goals,
};
use crate::source::tabling::Aggregate;
use crate::source::{Clause, IsNative, Loader, Place, Predicate, RunningProgram, is_system};
use crate::syntax::Dialect;
use crate::term::{Atom, Indicator, Plan, Term};

/// The module in which a term stands, and what it is there.
type Context = (Atom, Argument);

const GOAL: Argument = Argument::Closure(0);

/// The libraries that format the program's own templates.
const FORMATTERS: [&str; 2] = ["$messages", "$debug"];

struct Resolver<'r> {
    namespaces: Namespaces,
    dialect: Dialect,
    is_native: IsNative,
    running: RunningProgram<'r>,
    renaming: Renaming,
    /// The source's predicates, and those that it will assert.
    defined: FxHashSet<Indicator>,
    /// The modules in which some name does not mean what it means in `user`.
    has_private_names: FxHashSet<Atom>,
    /// The name in the source of each library predicate that is called, by its flat name.
    wanted: IndexMap<Indicator, Atom>,
    /// The plain names that those have taken.
    lent: FxHashSet<Indicator>,
    output_hooks: OutputHooks,
    compiles_lambdas: bool,
    /// The heads and bodies that lambdas have become, and that are still to be resolved.
    lambdas: Vec<(Term, Term)>,
    lambda_prefix: String,
    lambda_count: usize,
    /// The variables that the clause in hand has been given as goals. They are qualified already.
    qualified_variables: Vec<u32>,
    is_in_library: bool,
}

impl Loader<'_> {
    /// Leaves the source with flat names only, and with the library predicates that it needs.
    pub(in crate::source) fn resolve_names(&mut self) {
        let mut resolver = self.resolver();
        if resolver.dialect == Dialect::Swi {
            resolver
                .note_asserted(self.loaded.source.predicates.values(), &self.loaded.source.startup);
            let mut own = self.loaded.texts.iter().filter(|text| !text.is_library());
            resolver.output_hooks = OutputHooks {
                has_portray: resolver.is_defined(&Indicator::new("portray", 1)),
                has_goal_directive: own.any(|text| text.content.contains("~@")),
            };
        }

        let source = &mut self.loaded.source;
        let mut lambdas = Vec::new();
        for predicate in source.predicates.values_mut() {
            for clause in &mut predicate.clauses {
                resolver.is_in_library = clause.body.as_atom() != Some("true")
                    && clause.is_from_library(&self.loaded.texts);
                resolver.clause(clause, predicate.dynamic);
                resolver.take_lambdas(clause.place, &mut lambdas);
            }
        }
        resolver.is_in_library = false;
        for goal in &mut source.startup {
            resolver.qualified_variables.clear();
            *goal = resolver.resolve(goal, (USER.into(), GOAL));
            resolver.take_lambdas(Place::default(), &mut lambdas);
        }
        for (_, aggregate) in source.tabled.values_mut().flat_map(|tabled| &mut tabled.moded) {
            resolver.aggregate(aggregate);
        }
        for clause in lambdas {
            let indicator = clause.head.indicator().expect("a lambda's head is callable");
            source.predicates.entry(indicator).or_default().clauses.push(clause);
        }

        for flat in std::mem::take(&mut self.demanded) {
            resolver.wanted.entry(flat.clone()).or_insert(flat.name);
        }
        self.add_libraries(&mut resolver);
    }

    fn resolver<'r>(&mut self) -> Resolver<'r>
    where
        Self: 'r,
    {
        let renaming = self.give_plain_names();
        let source = &self.loaded.source;
        let mut has_private_names = FxHashSet::default();
        for (module, space) in source.namespaces.modules.iter() {
            if !space.libraries.is_empty()
                || space.names.iter().any(|(called, flat)| called.name != *flat)
            {
                has_private_names.insert(module.clone());
            }
        }
        let private = self.scopes.owners.iter().filter(|(flat, _)| !renaming.contains_key(*flat));
        has_private_names.extend(private.map(|(_, (module, _))| module.clone()));

        let contents = self.loaded.texts.iter().map(|text| &text.content);
        let compiles_lambdas = self.scopes.compiles_lambdas && source.syntax.is_swi();
        // A text that is loaded later must not use the same names.
        let hash = std::hash::BuildHasher::hash_one(
            &rustc_hash::FxBuildHasher,
            Vec::from_iter(contents.filter(|_| compiles_lambdas)),
        );
        Resolver {
            namespaces: source.namespaces.clone(),
            dialect: source.syntax.dialect,
            is_native: self.is_native,
            running: self.running,
            renaming,
            defined: source.predicates.keys().cloned().collect(),
            has_private_names,
            wanted: IndexMap::new(),
            lent: FxHashSet::default(),
            output_hooks: OutputHooks::default(),
            compiles_lambdas,
            lambdas: Vec::new(),
            lambda_prefix: format!("$lambda {:04x}", hash as u16),
            lambda_count: 0,
            qualified_variables: Vec::new(),
            is_in_library: false,
        }
    }

    /// Copies the wanted predicates from their libraries, with all that they call in turn.
    fn add_libraries(&mut self, resolver: &mut Resolver<'_>) {
        (resolver.is_in_library, resolver.compiles_lambdas) = (true, false);
        resolver.qualified_variables.clear();
        let mut files = FxHashMap::default();
        let mut next = 0;
        while let Some((flat, name)) = resolver.wanted.get_index(next) {
            next += 1;
            let own = Indicator::new(name, flat.arity);
            let Some((library, name)) = autoload::owner(&flat.name) else { continue };
            let predicate = Indicator::new(name, flat.arity);
            let Some(original) =
                library.predicate(&predicate).filter(|_| (self.running)(&own).is_none())
            else {
                continue;
            };

            let file = *files.entry(library.name).or_insert_with(|| {
                self.loaded.texts.push(library.text());
                self.loaded.texts.len() as u32 - 1
            });
            let copy = |clause: &Clause| Clause {
                head: renamed(&clause.head, &own.name),
                body: resolver.resolve(&clause.body, (library.module(), GOAL)),
                names: clause.names.clone(),
                place: Place { file, ..clause.place },
            };
            let clauses = original.clauses.iter().map(copy).collect();
            if own == predicate {
                self.loaded.source.namespaces.lend(predicate);
            }
            let copied = Predicate { clauses, dynamic: original.dynamic, ..Predicate::default() };
            self.loaded.source.predicates.insert(own, copied);
        }

        if resolver.dialect == Dialect::Swi {
            self.add_bridges();
        }
    }

    /// Leads the goals that are built at run time from each built-in that the dialect changes to
    /// its replacement, which is then loaded on demand.
    fn add_bridges(&mut self) {
        let place = Place { file: self.loaded.texts.len() as u32, ..Place::default() };
        self.loaded.texts.push(crate::source::Text::library("swi", ""));
        for (library, export) in autoload::replacements() {
            let is_replaced = is_system(self.is_native, &export.name, export.arity);
            if is_replaced
                && !self.loaded.source.predicates.contains_key(export)
                && (self.running)(export).is_none()
            {
                let head = Term::compound(&export.name, (0..).map(Term::Var).take(export.arity));
                let body = renamed(&head, &library.flat_name(&export.name));
                let clause = Clause { head, body, names: Vec::new(), place };
                if self.sink.is_none() {
                    let bridge = Predicate {
                        clauses: vec![clause],
                        is_interpreted: true,
                        ..Predicate::default()
                    };
                    self.loaded.source.predicates.insert(export.clone(), bridge);
                } else if self.stream(clause).is_err() {
                    // The running program has bound its calls to the built-in.
                    continue;
                }
                self.loaded.source.namespaces.lend(export.clone());
            }
        }
    }
}

impl Resolver<'_> {
    fn is_defined(&self, flat: &Indicator) -> bool {
        self.defined.contains(flat) || (self.running)(flat).is_some()
    }

    /// Finds the predicates that are only asserted. They belong to the module that does so, and no
    /// library may take their names.
    fn note_asserted<'p>(
        &mut self,
        predicates: impl Iterator<Item = &'p Predicate>,
        goals: &'p [Term],
    ) {
        let bodies = predicates.flat_map(|predicate| &predicate.clauses).map(|clause| &clause.body);
        for body in bodies.chain(goals) {
            let module = match body.functor() {
                Some(("$directive", [goal, ..])) => module_of(goal),
                _ => module_of(body),
            };
            for goal in body.subterms() {
                if let Some(("assert" | "asserta" | "assertz" | "retractall", [clause])) =
                    goal.functor()
                    && let Some(head) = head_of(clause).indicator()
                {
                    let module =
                        Some(module_of(clause)).filter(|_| is_qualified(clause)).unwrap_or(module);
                    let flat = Indicator::new(self.definition(module, &head), head.arity);
                    if !is_system(self.is_native, &head.name, head.arity) {
                        self.defined.insert(flat);
                    }
                }
            }
        }
    }

    fn clause(&mut self, clause: &mut Clause, is_dynamic: bool) {
        // A program may read back what it can change, and expects what it wrote.
        if clause.body.as_atom() == Some("true") || is_dynamic && !is_qualified(&clause.body) {
            return;
        }
        if self.is_flat() && !clause.body.subterms().any(may_need_resolving) {
            return;
        }
        let declared = clause.head.indicator().and_then(|head| self.namespaces.declared.get(&head));
        let arguments = clause.head.args().iter().zip(declared.into_iter().flatten());
        self.qualified_variables = arguments
            .filter_map(|pair| match pair {
                (Term::Var(variable), kind) if *kind != Argument::Data => Some(*variable),
                _ => None,
            })
            .collect();
        clause.body = self.resolve(&clause.body, (USER.into(), GOAL));
    }

    /// Whether every plain name means itself, unless a library that needs no import has it.
    fn is_flat(&self) -> bool {
        self.dialect == Dialect::Standard
            && self.renaming.is_empty()
            && self.has_private_names.is_empty()
    }

    fn take_lambdas(&mut self, place: Place, clauses: &mut Vec<Clause>) {
        while let Some((head, body)) = self.lambdas.pop() {
            let body = self.resolve(&body, (USER.into(), GOAL));
            clauses.push(Clause { head, body, names: Vec::new(), place });
        }
    }

    fn aggregate(&mut self, aggregate: &mut Aggregate) {
        let (name, extra) = match aggregate {
            Aggregate::Lattice(name) => (name, 3),
            Aggregate::PartialOrder(name) => (name, 2),
            _ => return,
        };
        let closure = self.resolve(&Term::atom(&*name), (USER.into(), Argument::Closure(extra)));
        if let Term::Atom(flat) = closure {
            *name = flat;
        }
    }

    fn resolve(&mut self, term: &Term, context: Context) -> Term {
        let Ok(resolved) =
            term.transform(context, |term, context| Ok::<_, Infallible>(self.visit(term, context)));
        resolved
    }

    fn visit(&mut self, term: &Term, (module, kind): Context) -> Plan<Context> {
        match (kind, term.functor()) {
            (Argument::Data, _) => Plan::Done(term.clone()),
            (Argument::Qualified, Some((":", [_, _]))) => Plan::Done(term.clone()),
            (_, Some((":", [Term::Atom(inner), term]))) => {
                Plan::Visit(term.clone(), (inner.clone(), kind))
            }
            (Argument::Qualified, _) | (_, None | Some((":", [_, _]))) => {
                Plan::Done(self.left_for_run_time(term, &module))
            }
            _ if term.is_reserved_constant() => Plan::Done(term.clone()),
            // No program can define these, so there is nothing to look up.
            (GOAL, Some(("," | ";" | "->", [_, _])))
                if self.dialect == Dialect::Standard && module.as_str() != SYSTEM =>
            {
                Plan::descend(term, (module, GOAL))
            }
            (Argument::Closure(extra), _) => self.closure(term, module, extra),
            (Argument::Grammar, Some(("," | ";" | "|" | "->" | "*->", [_, _]) | (r"\+", [_]))) => {
                Plan::descend(term, (module, kind))
            }
            (Argument::Grammar, Some(("{}", [_]))) => Plan::descend(term, (module, GOAL)),
            (Argument::Grammar, Some((".", [_, _]) | ("[]" | "!", []))) => Plan::Done(term.clone()),
            (Argument::Grammar, _) => self.closure(term, module, 2),
            (_, Some((":-", [head, body]))) => {
                let is_resolved = self.needs_qualifier(&module) && !matches!(body, Term::Var(_));
                let body = (
                    body.clone(),
                    (module.clone(), if is_resolved { GOAL } else { Argument::Data }),
                );
                Plan::Build(":-".into(), vec![(head.clone(), (module, kind)), body])
            }
            (Argument::Clause | Argument::NewClause, _) => {
                Plan::Done(self.head(term, &module, kind))
            }
        }
    }

    fn needs_qualifier(&self, module: &Atom) -> bool {
        let is_apart = self.dialect == Dialect::Swi || self.has_private_names.contains(module);
        module.as_str() == SYSTEM || is_apart && module.as_str() != USER && !module.starts_with('$')
    }

    fn left_for_run_time(&self, term: &Term, module: &Atom) -> Term {
        let is_needed = self.needs_qualifier(module) && !self.is_qualified_variable(term);
        if is_needed { qualify(module, term) } else { term.clone() }
    }

    fn is_qualified_variable(&self, term: &Term) -> bool {
        matches!(term, Term::Var(variable) if self.qualified_variables.contains(variable))
    }

    fn callee(&self, module: &str, called: &Indicator) -> Callee {
        self.namespaces.callee(module, called, self.dialect, &|flat| self.is_defined(flat))
    }

    fn definition(&self, module: &str, head: &Indicator) -> Atom {
        self.namespaces.definition(module, head, self.dialect, &|flat| self.is_defined(flat))
    }

    fn head(&mut self, head: &Term, module: &Atom, kind: Argument) -> Term {
        let predicate = self.with_plain_name(head.indicator().expect("it is callable"));
        let name = match self.callee(module, &predicate) {
            Callee::Library(library, name) if module.starts_with('$') => {
                self.want(library, Indicator::new(name, predicate.arity))
            }
            _ if kind == Argument::NewClause && !module.starts_with('$') => {
                self.definition(module, &predicate)
            }
            Callee::Program(name) => name,
            Callee::Other if self.needs_qualifier(module) => return qualify(module, head),
            _ => predicate.name,
        };
        renamed(head, &name)
    }

    /// A declaration may have spelled a flat name before the plain ones were given.
    fn with_plain_name(&self, predicate: Indicator) -> Indicator {
        Indicator::new(self.renaming.get(&predicate).unwrap_or(&predicate.name), predicate.arity)
    }

    fn closure(&mut self, goal: &Term, module: Atom, extra: usize) -> Plan<Context> {
        let mut called = goal.indicator().expect("it is callable");
        called.arity += extra;
        let called = self.with_plain_name(called);
        let callee = self.callee(&module, &called);
        if matches!(callee, Callee::Library(..)) && (called.name.as_str(), called.arity) == ("$", 0)
        {
            return Plan::Done(Term::atom("!"));
        }
        let is_built_in = match callee {
            Callee::System => FORMATTERS.contains(&module.as_str()),
            _ => matches!(callee, Callee::Other),
        };
        if is_built_in && let Some(plan) = self.as_in_dialect(goal, &module, extra) {
            return plan;
        }

        let kinds = self.namespaces.arguments(&callee, goal, extra).unwrap_or_default();
        let is_declared = matches!(callee, Callee::Program(_)) && !self.namespaces.is_lent(&called);
        let name = match callee {
            Callee::Program(name) => name,
            Callee::Library(library, name) => {
                self.want(library, Indicator::new(name, called.arity))
            }
            Callee::System if self.is_replaced(&called) => {
                // A closure of the library that is given to a built-in is resolved all the same.
                let parts = goal
                    .args()
                    .iter()
                    .zip(kinds.into_iter().chain(std::iter::repeat(Argument::Data)));
                let inner = if module.as_str() == SYSTEM { USER.into() } else { module };
                let arguments: Vec<Term> =
                    parts.map(|(part, kind)| self.resolve(part, (inner.clone(), kind))).collect();
                return Plan::Done(qualify(
                    &SYSTEM.into(),
                    &Term::compound(called.name, arguments),
                ));
            }
            Callee::Other if self.may_be_asserted(&module, &called) => {
                return Plan::Done(qualify(&module, goal));
            }
            Callee::System | Callee::Other => called.name,
        };
        if kinds.is_empty() {
            return Plan::Done(renamed(goal, &name));
        }

        let module = if module.as_str() == SYSTEM { USER.into() } else { module };
        if is_declared {
            return Plan::Done(self.declared_call(&renamed(goal, &name), &kinds, &module));
        }
        let is_whole = kinds[goal.args().len()..].iter().all(|kind| *kind == Argument::Data);
        if !is_whole && self.needs_qualifier(&module) {
            return Plan::Done(qualify(&module, goal));
        }
        let parts = goal
            .args()
            .iter()
            .zip(kinds)
            .map(|(part, kind)| (part.clone(), (module.clone(), kind)));
        Plan::Build(name, parts.collect())
    }

    /// Whether the plain name of a built-in leads, or may lead, to something else.
    fn is_replaced(&self, called: &Indicator) -> bool {
        let by_dialect =
            self.dialect == Dialect::Swi && autoload::find(called, self.dialect).is_some();
        (by_dialect || self.is_defined(called))
            && is_system(self.is_native, &called.name, called.arity)
    }

    /// Whether an unknown predicate may yet turn out to be the module's own.
    fn may_be_asserted(&self, module: &Atom, called: &Indicator) -> bool {
        self.dialect == Dialect::Swi
            && self.needs_qualifier(module)
            && !is_system(self.is_native, &called.name, called.arity)
    }

    /// What SWI-Prolog makes of a built-in goal or a lambda, if that differs.
    fn as_in_dialect(&mut self, goal: &Term, module: &Atom, extra: usize) -> Option<Plan<Context>> {
        if self.dialect != Dialect::Swi {
            return None;
        }
        let is_program_output = !self.is_in_library || FORMATTERS.contains(&module.as_str());
        if let Some(writer) =
            writer_with_goals(goal, self.output_hooks).filter(|_| extra == 0 && is_program_output)
        {
            return Some(Plan::Visit(renamed(goal, &writer), (module.clone(), GOAL)));
        }
        if self.is_in_library {
            return None;
        }
        let name = || format!("{} {}", self.lambda_prefix, self.lambda_count).into();
        if let Some((closure, head, body)) =
            lambda_predicate(goal, extra, name).filter(|_| self.compiles_lambdas)
        {
            self.lambda_count += 1;
            self.lambdas.push((head, qualify(module, &body)));
            return Some(Plan::Done(closure));
        }
        if let Some(goal) = committed(goal).filter(|_| !self.is_defined(&Indicator::new("$", 0))) {
            return Some(Plan::Visit(goal, (module.clone(), GOAL)));
        }
        as_in_swi(goal).filter(|_| extra == 0).map(Plan::Done)
    }

    /// A call of the program's own meta-predicate, which gets its goals with their module.
    fn declared_call(&self, goal: &Term, kinds: &[Argument], module: &Atom) -> Term {
        let (Some(callee), true) =
            (goal.indicator(), self.dialect == Dialect::Swi || !self.has_private_names.is_empty())
        else {
            return goal.clone();
        };
        let is_open = |(at, kind): (usize, &Argument)| {
            let is_unknown =
                |part: &Term| matches!(part, Term::Var(_)) && !self.is_qualified_variable(part);
            *kind != Argument::Data && goal.args().get(at).is_none_or(is_unknown)
        };
        // A goal that is not known yet may have a module of its own.
        if kinds.iter().enumerate().any(is_open) {
            return qualify(module, goal);
        }

        let argument = |(part, kind): (&Term, &Argument)| {
            if *kind == Argument::Data || matches!(part, Term::Var(_)) {
                part.clone()
            } else {
                qualify(module, part)
            }
        };
        Term::compound(callee.name, goal.args().iter().zip(kinds).map(argument))
    }

    /// The name that a library's predicate gets in the source. What the program itself calls keeps
    /// its plain name, if that is free.
    fn want(&mut self, library: &'static Library, predicate: Indicator) -> Atom {
        let flat =
            Indicator::new(qualified_name(&library.module(), &predicate.name), predicate.arity);
        if let Some(name) = self.wanted.get(&flat) {
            return name.clone();
        }
        let is_plain = !self.is_in_library
            && library.exports(&predicate)
            && !self.is_defined(&predicate)
            && !self.is_defined(&flat)
            && self.namespaces.imported(USER, &predicate).is_none_or(|other| *other == flat.name)
            && self.lent.insert(predicate.clone());
        let name = if is_plain { predicate.name } else { flat.name.clone() };
        self.wanted.insert(flat, name.clone());
        name
    }
}

/// Whether a goal or a closure like this may name a module or a library's predicate.
fn may_need_resolving(term: &Term) -> bool {
    term.functor().is_some_and(|(name, _)| {
        name == ":" || name.starts_with('$') && name.contains(':') || autoload::is_everywhere(name)
    })
}

fn is_qualified(term: &Term) -> bool {
    matches!(term.functor(), Some((":", [Term::Atom(_), _])))
}

fn module_of(term: &Term) -> &str {
    term.args().first().and_then(Term::as_atom).filter(|_| is_qualified(term)).unwrap_or(USER)
}

fn head_of(mut clause: &Term) -> &Term {
    while let Some((":", [_, inner]) | (":-", [inner, _])) = clause.functor() {
        clause = inner;
    }
    clause
}
