//! Declaring modules, importing from them, and what lasts only to the end of a file.

use std::path::{Path, PathBuf};

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Argument, SYSTEM, USER, qualified_name};
use crate::source::autoload::{self, Library};
use crate::source::clause::excerpt;
use crate::source::directive::{Outcome, sequence};
use crate::source::{Diagnostic, Loader, Place};
use crate::syntax::{DoubleQuotes, Specifier, Syntax};
use crate::term::{Atom, Indicator, Term};

pub(in crate::source) type Operator = (u16, Specifier, Atom);

/// The loader's knowledge of modules.
pub(in crate::source) struct Scopes {
    /// The module that is being read.
    pub module: Atom,
    /// For each file that is being loaded, the syntax of the text that asked for it.
    outer: Vec<Syntax>,
    exports: FxHashMap<Atom, Exports>,
    /// The module of each file that declares one.
    files: FxHashMap<PathBuf, Atom>,
    /// The module and the name of each predicate that a module other than `user` defines.
    pub(super) owners: IndexMap<Indicator, (Atom, Atom)>,
    /// The predicates that `user` defines.
    pub(super) of_user: FxHashSet<Indicator>,
    /// The predicates of modules that explanations name, with their declarations.
    pub(super) published: IndexMap<Indicator, Place>,
    /// The operators that modules have kept to themselves.
    pub private_operators: Vec<Operator>,
    /// Whether `library(yall)` is imported, which makes SWI-Prolog compile lambdas.
    pub(super) compiles_lambdas: bool,
    /// Whether an object module is being read, which has one namespace.
    pub is_flat: bool,
}

#[derive(Clone, Default)]
struct Exports {
    /// Each with its flat name.
    predicates: IndexMap<Indicator, Atom>,
    libraries: Vec<&'static Library>,
    operators: Vec<Operator>,
}

impl Default for Scopes {
    fn default() -> Scopes {
        Scopes {
            module: USER.into(),
            outer: Vec::new(),
            exports: FxHashMap::default(),
            files: FxHashMap::default(),
            owners: IndexMap::new(),
            of_user: FxHashSet::default(),
            published: IndexMap::new(),
            private_operators: Vec::new(),
            compiles_lambdas: false,
            is_flat: false,
        }
    }
}

impl Scopes {
    /// Asks for a predicate of the module that is being read to have its plain name.
    pub fn publish(&mut self, predicate: &Indicator, place: Place) {
        let flat = qualified_name(&self.module, &predicate.name);
        self.published.insert(Indicator::new(flat, predicate.arity), place);
    }
}

/// Which of a module's exports an import takes.
#[derive(Default)]
pub(in crate::source) struct Selection {
    /// Whether it takes those that are not listed.
    is_partial: bool,
    /// The new name of each that is listed, unless it is left out.
    listed: IndexMap<Indicator, Option<Atom>>,
    takes_operators: bool,
    pub is_reexport: bool,
}

impl Selection {
    /// What the second argument of `use_module/2` says.
    pub fn new(list: Option<&Term>, names: &[Atom]) -> Result<Selection, String> {
        let mut selection = Selection::default();
        let items = match list.map(|list| (list, list.functor())) {
            None | Some((_, Some(("all", [])))) => &[][..],
            Some((_, Some(("except", items @ [_])))) => items,
            Some((list, _)) => {
                selection.is_partial = true;
                std::slice::from_ref(list)
            }
        };
        selection.takes_operators = !selection.is_partial;

        for item in sequence(items) {
            match item.functor() {
                Some(("op", [_, _, _])) => selection.takes_operators = true,
                Some(("as", [written, Term::Atom(name)])) => {
                    selection.listed.insert(indicator(written, names)?, Some(name.clone()));
                }
                _ => {
                    let predicate = indicator(item, names)?;
                    let name = selection.is_partial.then(|| predicate.name.clone());
                    selection.listed.insert(predicate, name);
                }
            }
        }
        Ok(selection)
    }

    fn name_for(&self, export: &Indicator) -> Option<Atom> {
        let unlisted = || (!self.is_partial).then(|| export.name.clone());
        self.listed.get(export).map_or_else(unlisted, Clone::clone)
    }
}

/// The predicate that `Name/Arity` or `Name//Arity` stands for.
pub(in crate::source) fn indicator(item: &Term, names: &[Atom]) -> Result<Indicator, String> {
    match item.functor() {
        Some((slash @ ("/" | "//"), [Term::Atom(name), Term::Int(arity @ 0..=1024)])) => {
            Ok(Indicator::new(name, *arity as usize + if slash == "//" { 2 } else { 0 }))
        }
        _ => Err(format!("expected Name/Arity, found `{}`", excerpt(item, names))),
    }
}

impl Loader<'_> {
    /// Reads a file unless it has been read, and imports from it if it is a module.
    pub(in crate::source) fn load(
        &mut self,
        path: &Path,
        selection: &Selection,
        place: Option<Place>,
    ) -> Outcome {
        let identity = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        if !self.seen_files.contains(&identity) {
            let importer = self.scopes.module.clone();
            self.scopes.outer.push(self.loaded.source.syntax.clone());
            let outcome = self.include(path);
            self.scopes.module = importer;
            self.leave_file(self.scopes.files.contains_key(&identity));
            outcome?;
        }

        let exports =
            self.scopes.files.get(&identity).map(|module| self.scopes.exports[module].clone());
        exports.map_or(Ok(()), |exports| self.import(&exports, selection, place))
    }

    /// The module that a file which has been read declares, or else `user`.
    pub(in crate::source) fn module_of_file(&self, path: &Path) -> Atom {
        let declared = path.canonicalize().ok().and_then(|path| self.scopes.files.get(&path));
        declared.cloned().unwrap_or(USER.into())
    }

    /// Undoes the flags of a file, and the operators of a module.
    fn leave_file(&mut self, is_module: bool) {
        let outer = self.scopes.outer.pop().expect("the file was entered");
        let inner = &mut self.loaded.source.syntax;
        // In the default dialect, queries are read as the files on the command line were.
        let is_confined = inner.is_swi() || is_module && !self.open_files.is_empty();
        if is_confined {
            inner.double_quotes = outer.double_quotes;
        }
        if is_confined && is_module {
            let changes = std::mem::replace(&mut inner.operators, outer.operators).changes();
            self.scopes.private_operators.extend(changes);
        }
    }

    /// Changes the syntax here and in every text that is being read.
    pub(in crate::source) fn change_everywhere(&mut self, change: impl Fn(&mut Syntax)) {
        self.scopes.outer.iter_mut().chain([&mut self.loaded.source.syntax]).for_each(change);
    }

    /// Selects SWI-Prolog's dialect for the program, and its strings for the rest of this text.
    pub(in crate::source) fn adopt_swi(&mut self) {
        let importers: Vec<_> =
            self.scopes.outer.iter().skip(1).map(|outer| outer.double_quotes).collect();
        if !self.loaded.source.syntax.is_swi() {
            self.change_everywhere(Syntax::adopt_swi);
        }
        for (outer, double_quotes) in self.scopes.outer.iter_mut().skip(1).zip(importers) {
            outer.double_quotes = double_quotes;
        }
        self.syntax_mut().double_quotes = DoubleQuotes::String;
    }

    /// `:- module(Name, Exports).`
    pub(in crate::source) fn begin_module(
        &mut self,
        name: &Term,
        exports: &Term,
        names: &[Atom],
    ) -> Outcome {
        let Term::Atom(name) = name else { return Err("a module's name is an atom".into()) };
        // A text that is no file has nothing to import it, and is its own program.
        let file = self.open_files.last().filter(|_| !self.scopes.is_flat && name.as_str() != USER);
        if let Some(file) = file {
            self.scopes.files.insert(file.clone(), name.clone());
            self.scopes.exports.entry(name.clone()).or_default();
            self.enter_module(name, None);

            let syntax = &mut self.loaded.source.syntax;
            if self.open_files.len() > 1 {
                syntax.double_quotes =
                    if syntax.is_swi() { DoubleQuotes::String } else { DoubleQuotes::Codes };
            }
        }
        self.export(exports, names)
    }

    pub(in crate::source) fn enter_module(&mut self, name: &Atom, parent: Option<Atom>) {
        self.loaded.source.namespaces.space_mut(name).parent =
            parent.filter(|parent| parent != name);
        self.scopes.module = name.clone();
    }

    /// `:- export(Items).`
    pub(in crate::source) fn export(&mut self, items: &Term, names: &[Atom]) -> Outcome {
        let module = self.scopes.module.clone();
        for item in sequence(std::slice::from_ref(items)) {
            if let Some(("op", [priority, specifier, operators])) = item.functor() {
                let defined = self.operators(priority, specifier, operators)?;
                self.scopes.exports.entry(module.clone()).or_default().operators.extend(defined);
            } else if module.as_str() != USER {
                let predicate = indicator(item, names)?;
                let flat = self.own_name(&module, &predicate).name;
                self.scopes
                    .exports
                    .entry(module.clone())
                    .or_default()
                    .predicates
                    .insert(predicate, flat);
            }
        }
        Ok(())
    }

    /// Makes a predicate of the module that is being read visible to queries.
    pub(in crate::source) fn export_to_user(&mut self, predicate: &Indicator) {
        if self.scopes.module.as_str() != USER {
            let flat = self.declared_name(&self.scopes.module.clone(), predicate).name;
            self.loaded
                .source
                .namespaces
                .space_mut(&USER.into())
                .names
                .insert(predicate.clone(), flat);
        }
    }

    pub(in crate::source) fn import_library(
        &mut self,
        name: &str,
        selection: &Selection,
    ) -> Outcome {
        self.scopes.compiles_lambdas |= name == "yall";
        if name == "record" {
            self.enable_records()?;
        }
        let libraries = autoload::imported_as(name);
        let mut exports = Exports::default();
        if selection.listed.is_empty() && !selection.is_partial {
            exports.libraries.extend(libraries);
        } else {
            let own = |library: &'static Library| {
                library
                    .exported()
                    .map(move |export| (export.clone(), library.flat_name(&export.name)))
            };
            exports.predicates.extend(libraries.flat_map(own));
            // What is built in needs no import, but for a new name.
            for (predicate, name) in &selection.listed {
                if name.as_ref().is_some_and(|name| *name != predicate.name) {
                    exports.predicates.entry(predicate.clone()).or_insert(predicate.name.clone());
                }
            }
        }
        self.import(&exports, selection, None)
    }

    fn import(
        &mut self,
        exports: &Exports,
        selection: &Selection,
        place: Option<Place>,
    ) -> Outcome {
        let module = self.scopes.module.clone();
        let mut taken = Exports { libraries: exports.libraries.clone(), ..Exports::default() };
        // Release 0.1.0 brought the operators with any import.
        if selection.takes_operators || !self.loaded.source.syntax.is_swi() {
            taken.operators.clone_from(&exports.operators);
        }
        for (export, flat) in &exports.predicates {
            let name = selection.name_for(export).map(|name| Indicator::new(name, export.arity));
            taken.predicates.extend(name.map(|name| (name, flat.clone())));
        }

        taken.operators.iter().try_for_each(|operator| self.define_operator(operator, false))?;
        for (name, flat) in &taken.predicates {
            let names = &mut self.loaded.source.namespaces.space_mut(&module).names;
            if names.entry(name.clone()).or_insert_with(|| flat.clone()) != flat {
                let warning =
                    Diagnostic::warning(format!("{name} is imported already, and stays"), place);
                self.report(
                    warning.with_help("leave one out with except/1, or rename it with `as`"),
                );
            }
        }
        for &library in &taken.libraries {
            let libraries = &mut self.loaded.source.namespaces.space_mut(&module).libraries;
            libraries.retain(|other| other.name != library.name);
            libraries.push(library);
        }

        if selection.is_reexport {
            let own = self.scopes.exports.entry(module).or_default();
            own.predicates.extend(taken.predicates);
            own.libraries.extend(taken.libraries);
            own.operators.extend(taken.operators);
        }
        Ok(())
    }

    /// Defines an operator for the module that is being read. One of `user` is seen by all.
    pub(in crate::source) fn define_operator(
        &mut self,
        operator: &Operator,
        is_global: bool,
    ) -> Outcome {
        let (priority, specifier, name) = operator;
        let define =
            |syntax: &mut Syntax| syntax.operators.define(*priority, *specifier, name.clone());
        define(self.syntax_mut()).map_err(|_| {
            format!("{} cannot be made an {} operator", Term::atom(name), specifier.name())
        })?;
        if is_global || self.scopes.module.as_str() == USER {
            self.change_everywhere(|syntax| _ = define(syntax));
        }
        Ok(())
    }

    /// `:- meta_predicate Heads.`
    pub(in crate::source) fn meta_predicates(&mut self, heads: &[Term], names: &[Atom]) -> Outcome {
        for (module, head) in self.qualified_sequence(heads) {
            let arguments = Argument::all_of(head);
            let (Some(predicate), Ok(arguments)) = (head.indicator(), arguments) else {
                // Release 0.1.0 took any term here.
                if self.loaded.source.syntax.is_swi() {
                    return Err(format!(
                        "`{}` is no meta-predicate declaration",
                        excerpt(head, names)
                    ));
                }
                continue;
            };
            if arguments.iter().any(|argument| *argument != Argument::Data) {
                let flat = self.own_name(&module, &predicate);
                self.loaded.source.namespaces.declare_arguments(flat, arguments);
            }
        }
        Ok(())
    }

    /// The items of lists and conjunctions, each with the module that it is in.
    pub(in crate::source) fn qualified_sequence<'t>(
        &self,
        terms: &'t [Term],
    ) -> Vec<(Atom, &'t Term)> {
        let mut items = Vec::new();
        let mut rest: Vec<_> =
            terms.iter().rev().map(|term| (self.scopes.module.clone(), term)).collect();
        while let Some((module, term)) = rest.pop() {
            match term.functor() {
                Some(("," | ".", [first, second])) => {
                    rest.extend([(module.clone(), second), (module, first)])
                }
                Some((":", [Term::Atom(module), inner])) => {
                    rest.push((self.module_named(module), inner))
                }
                Some((":", [_, inner]) | ("as", [inner, _])) => rest.push((module, inner)),
                Some(("[]", [])) => {}
                _ => items.push((module, term)),
            }
        }
        items
    }

    /// The module in which a qualifier defines. The default dialect ignores one that names none.
    pub(in crate::source) fn module_named(&self, name: &Atom) -> Atom {
        let source = &self.loaded.source;
        let exists = source.syntax.is_swi() || source.namespaces.contains(name);
        if exists && name.as_str() != SYSTEM && !self.scopes.is_flat {
            name.clone()
        } else {
            USER.into()
        }
    }

    fn own_name(&mut self, module: &Atom, predicate: &Indicator) -> Indicator {
        let flat = Indicator::new(qualified_name(module, &predicate.name), predicate.arity);
        if module.as_str() != USER {
            self.scopes
                .owners
                .entry(flat.clone())
                .or_insert((module.clone(), predicate.name.clone()));
        }
        flat
    }

    /// The flat name of the predicate that a clause or a declaration in `module` is for. An import
    /// that is static and whole gives way to the module's own definition, as in SWI-Prolog.
    pub(in crate::source) fn declared_name(
        &mut self,
        module: &Atom,
        predicate: &Indicator,
    ) -> Indicator {
        let source = &self.loaded.source;
        let imported = source.namespaces.imported(module, predicate);
        let imported = imported.map(|flat| Indicator::new(flat, predicate.arity));
        let is_open = |flat: &Indicator| match source.predicates.get(flat) {
            Some(own) => {
                own.dynamic || !source.syntax.is_swi() || self.discontiguous.contains(flat)
            }
            None => (self.running)(flat).is_some(),
        };
        if let Some(flat) = imported.filter(is_open) {
            return flat;
        }

        if module.as_str() == USER && !self.scopes.of_user.contains(predicate) {
            self.scopes.of_user.insert(predicate.clone());
        }
        self.own_name(module, predicate)
    }

    /// Makes every module's clauses for a predicate one, as `multifile` did in release 0.1.0.
    pub(in crate::source) fn share_with_user(&mut self, module: &Atom, predicate: &Indicator) {
        if module.as_str() != USER {
            let names = &mut self.loaded.source.namespaces.space_mut(module).names;
            names.insert(predicate.clone(), predicate.name.clone());
            self.loaded.source.predicates.entry(predicate.clone()).or_default();
        }
    }
}
