//! Modules, as a renaming of predicates.
//!
//! The engines know one flat set of predicates. Predicate `p` of module `m` is `'m:p'` in it, unless
//! it can have its plain name. The loader resolves every goal that it can see. [`Namespaces`] is what
//! is kept to resolve the others when they are called.

mod arguments;
mod directives;
mod plain_names;
mod resolve;

use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};

pub use arguments::Argument;
pub(super) use directives::{Operator, Scopes, Selection, indicator};

use super::autoload::{self, Library};
use crate::syntax::Dialect;
use crate::term::{Atom, Indicator, Term};

/// The module of text that declares none, and of queries.
pub const USER: &str = "user";
/// The module of the built-ins.
pub const SYSTEM: &str = "system";

/// The name of a module's own predicate.
pub fn qualified_name(module: &str, name: &Atom) -> Atom {
    if module == USER { name.clone() } else { format!("{module}:{name}").into() }
}

/// What each module can see. Cloning is cheap.
#[derive(Clone, Debug, Default)]
pub struct Namespaces {
    modules: Arc<IndexMap<Atom, Namespace>>,
    /// The `meta_predicate` declarations, by the predicates' flat names.
    declared: Arc<IndexMap<Indicator, Vec<Argument>>>,
    /// The plain names under which the source has predicates of libraries.
    lent: Arc<IndexSet<Indicator>>,
}

#[derive(Clone, Debug, Default)]
struct Namespace {
    /// The flat names of its imports, and of its own predicates that have plain ones.
    names: IndexMap<Indicator, Atom>,
    /// The libraries that it imports whole.
    libraries: Vec<&'static Library>,
    /// The module that it sees next, if not `user`.
    parent: Option<Atom>,
}

/// What a goal calls.
#[derive(Clone, Debug)]
pub enum Callee {
    /// The program's predicate of this flat name.
    Program(Atom),
    /// A library's predicate of this name.
    Library(&'static Library, Atom),
    /// The built-in, whatever the program defines.
    System,
    /// The built-in if there is one, and otherwise nothing yet.
    Other,
}

/// Tells whether the program defines the predicate of this flat name.
pub type IsDefined<'d> = &'d dyn Fn(&Indicator) -> bool;

impl Namespaces {
    /// Whether no text has declared or imported anything.
    pub fn is_empty(&self) -> bool {
        self.modules.is_empty()
    }

    /// Whether a text has declared this module.
    pub fn contains(&self, module: &str) -> bool {
        self.modules.contains_key(module)
    }

    /// Whether the predicate of this flat name has a `meta_predicate` declaration.
    pub(super) fn takes_goals(&self, flat: &Indicator) -> bool {
        self.declared.contains_key(flat)
    }

    /// Whether the source's predicate of this plain name is a library's.
    pub fn is_lent(&self, predicate: &Indicator) -> bool {
        self.lent.contains(predicate)
    }

    /// The same, for a program that has borrowed what `other` has.
    pub fn with_loans_of(&self, other: &Namespaces) -> Namespaces {
        Namespaces { lent: other.lent.clone(), ..self.clone() }
    }

    /// Whether `called` is a library's predicate to `user`.
    pub fn is_from_library(
        &self,
        called: &Indicator,
        dialect: Dialect,
        is_defined: IsDefined<'_>,
    ) -> bool {
        let is_visible = || dialect == Dialect::Swi || !self.is_empty();
        self.is_lent(called)
            || is_visible()
                && matches!(self.callee(USER, called, dialect, is_defined), Callee::Library(library, _) if dialect == Dialect::Swi || !library.is_everywhere())
    }

    /// What `called` means in `module`.
    pub fn callee(
        &self,
        module: &str,
        called: &Indicator,
        dialect: Dialect,
        is_defined: IsDefined<'_>,
    ) -> Callee {
        if module == SYSTEM {
            return Callee::System;
        }
        if let Some((library, name)) = autoload::owner(&called.name) {
            return Callee::Library(library, name);
        }
        if let Some(library) = self.library_named(module) {
            let found = Some(library).filter(|library| library.defines(called));
            let found = found.or_else(|| autoload::for_library(called, dialect));
            return found
                .map_or(Callee::System, |found| Callee::Library(found, called.name.clone()));
        }

        let found =
            self.ancestry(module).find_map(|module| self.within(module, called, is_defined));
        let autoloaded =
            || Some(Callee::Library(autoload::find(called, dialect)?, called.name.clone()));
        found.or_else(autoloaded).unwrap_or(Callee::Other)
    }

    /// The flat name of the predicate to which `module` adds a clause at run time.
    pub fn definition(
        &self,
        module: &str,
        head: &Indicator,
        dialect: Dialect,
        is_defined: IsDefined<'_>,
    ) -> Atom {
        // The default dialect has one namespace for all that no module declares.
        let depth = if dialect == Dialect::Swi { 1 } else { usize::MAX };
        let mut modules = self.ancestry(module).take(depth);
        match modules.find_map(|module| self.within(module, head, is_defined)) {
            Some(Callee::Program(name)) => name,
            _ if dialect == Dialect::Swi && module != SYSTEM => qualified_name(module, &head.name),
            _ => head.name.clone(),
        }
    }

    /// How the predicate that `callee` stands for uses the arguments of `goal`, if it takes goals.
    pub fn arguments(&self, callee: &Callee, goal: &Term, extra: usize) -> Option<Vec<Argument>> {
        let arity = goal.args().len() + extra;
        match callee {
            Callee::Program(name) if self.is_lent(&Indicator::new(name, arity)) => {
                let predicate = Indicator::new(name, arity);
                autoload::exporting(&predicate)?
                    .arguments(&predicate)
                    .or_else(|| arguments::of_system(goal, extra))
            }
            Callee::Program(name) => self.declared.get(&Indicator::new(name, arity)).cloned(),
            Callee::Library(library, name) => library.arguments(&Indicator::new(name, arity)),
            Callee::System | Callee::Other => arguments::of_system(goal, extra),
        }
    }

    /// The library that a qualifier stands for, unless the program has a module of that name.
    fn library_named(&self, module: &str) -> Option<&'static Library> {
        match module.strip_prefix('$') {
            Some(name) => autoload::named(name),
            None if module == USER || self.contains(module) => None,
            None => autoload::of_module(module),
        }
    }

    fn ancestry<'n>(&'n self, module: &'n str) -> impl Iterator<Item = &'n str> {
        let parent = |module: &&str| {
            let declared = self.modules.get(*module).and_then(|space| space.parent.as_deref());
            (*module != USER).then(|| declared.unwrap_or(USER))
        };
        std::iter::successors(Some(module), parent).take(self.modules.len() + 2)
    }

    /// What one module defines or imports under this name.
    fn within(
        &self,
        module: &str,
        called: &Indicator,
        is_defined: IsDefined<'_>,
    ) -> Option<Callee> {
        let own = Indicator::new(qualified_name(module, &called.name), called.arity);
        if is_defined(&own) {
            return Some(Callee::Program(own.name));
        }

        let space = self.modules.get(module)?;
        if let Some(name) = space.names.get(called) {
            let of_library =
                autoload::owner(name).map(|(library, name)| Callee::Library(library, name));
            return Some(of_library.unwrap_or_else(|| Callee::Program(name.clone())));
        }
        let library = space.libraries.iter().find(|library| library.exports(called))?;
        Some(Callee::Library(library, called.name.clone()))
    }

    fn space_mut(&mut self, module: &Atom) -> &mut Namespace {
        Arc::make_mut(&mut self.modules).entry(module.clone()).or_default()
    }

    fn imported(&self, module: &str, name: &Indicator) -> Option<&Atom> {
        self.modules.get(module)?.names.get(name)
    }

    fn lend(&mut self, predicate: Indicator) {
        Arc::make_mut(&mut self.lent).insert(predicate);
    }

    fn declare_arguments(&mut self, predicate: Indicator, arguments: Vec<Argument>) {
        Arc::make_mut(&mut self.declared).insert(predicate, arguments);
    }

    /// All that it holds, as terms for [`Namespaces::restore`].
    pub fn facts(&self) -> Vec<Term> {
        let mut facts = self.facts_of_modules();
        let lent = self.lent.iter().map(|lent| {
            Term::compound("/", [Term::atom(&lent.name), Term::Int(lent.arity as i64)])
        });
        facts.extend((!self.lent.is_empty()).then(|| Term::compound("$lent", [Term::list(lent)])));
        facts
    }

    /// Those of them that a text must state, for its goals to be resolved in the same way.
    pub fn facts_of_modules(&self) -> Vec<Term> {
        let mut facts = Vec::new();
        for (module, Namespace { names, libraries, parent }) in self.modules.iter() {
            let name = |(called, flat): (&Indicator, &Atom)| {
                let parts =
                    [Term::atom(&called.name), Term::Int(called.arity as i64), Term::atom(flat)];
                Term::compound("as", parts)
            };
            let parts = [
                Term::atom(module),
                Term::list(parent.iter().map(Term::atom)),
                Term::list(libraries.iter().map(|library| Term::atom(library.name))),
                Term::list(names.iter().map(name)),
            ];
            facts.push(Term::compound("$namespace", parts));
        }

        facts.extend(self.declared.iter().map(|(predicate, arguments)| {
            let head = Term::compound(&predicate.name, arguments.iter().map(Argument::term));
            Term::compound("$takes_goals", [head])
        }));
        facts
    }

    /// The same, for a text that is read in `user` and calls what any module has borrowed.
    pub fn with_loans_imported(&self, dialect: Dialect) -> Namespaces {
        let mut namespaces = self.clone();
        for lent in self.lent.iter().filter(|_| !self.is_empty()) {
            if matches!(self.callee(USER, lent, dialect, &|_| false), Callee::Other)
                && let Some(library) = autoload::exporting(lent)
            {
                let flat = library.flat_name(&lent.name);
                namespaces.space_mut(&USER.into()).names.insert(lent.clone(), flat);
            }
        }
        namespaces
    }

    /// Takes in one of [`Namespaces::facts`], if the term is one.
    pub fn restore(&mut self, fact: &Term) -> Option<()> {
        match fact.functor()? {
            ("$namespace", [Term::Atom(module), parent, libraries, names]) => {
                let space = self.space_mut(module);
                space.parent = parent.args().first().and_then(Term::as_atom).map(Atom::new);
                for library in libraries.as_list()? {
                    space.libraries.push(autoload::named(library.as_atom()?)?);
                }
                for name in names.as_list()? {
                    let [Term::Atom(name), Term::Int(arity), Term::Atom(flat)] = name.args() else {
                        return None;
                    };
                    space.names.insert(Indicator::new(name, *arity as usize), flat.clone());
                }
            }
            ("$takes_goals", [head]) => {
                self.declare_arguments(head.indicator()?, Argument::all_of(head).ok()?);
            }
            ("$lent", [predicates]) => {
                for predicate in predicates.as_list()? {
                    self.lend(indicator(predicate, &[]).ok()?);
                }
            }
            _ => return None,
        }
        Some(())
    }
}

/// `Module:Term`, unless the term names a module already.
pub(super) fn qualify(module: &Atom, term: &Term) -> Term {
    match term.functor() {
        Some((":", [_, _])) => term.clone(),
        _ => Term::compound(":", [Term::atom(module), term.clone()]),
    }
}

/// The same goal under another name.
pub(super) fn renamed(goal: &Term, name: &Atom) -> Term {
    let is_same = goal.functor().is_some_and(|(own, _)| own == name.as_str());
    if is_same { goal.clone() } else { Term::compound(name, goal.args().iter().cloned()) }
}
