//! What each directive means to the loader.

use std::path::PathBuf;
use std::sync::Arc;

use super::block::guard_clause;
use super::clause::{excerpt, goal, is_reserved};
use super::entry::entry;
use super::library::{self, Library};
use super::module::Module;
use super::namespace::{Operator, Selection, USER, indicator, qualify, renamed};
use super::tabling::Aggregate;
use super::{Diagnostic, Hint, Loader, Place, Text, qualified_name, tabling};
use crate::syntax::{Dialect, DoubleQuotes, Specifier};
use crate::term::{Atom, Indicator, Term};

pub(super) type Outcome = Result<(), String>;

impl Loader<'_> {
    pub(super) fn directive(
        &mut self,
        term: &Term,
        names: &mut Vec<Atom>,
        place: Place,
    ) -> Outcome {
        // Leading declarations of a conjunction take effect now; the rest is one goal.
        let mut rest = term;
        while let Some((",", [first, second])) = rest.functor()
            && self.declaration(first, names, place)?
        {
            rest = second;
        }
        if !self.declaration(rest, names, place)? {
            let goal = self.goal(rest, names)?;
            self.add_directive(&goal, place);
        }
        Ok(())
    }

    fn goal(&mut self, term: &Term, names: &mut Vec<Atom>) -> Result<Term, String> {
        goal(term, names, self.loaded.source.syntax.quotes.then_some(&mut self.namer))
    }

    /// Carries out `term` and returns true, if it is a declaration.
    fn declaration(
        &mut self,
        term: &Term,
        names: &mut Vec<Atom>,
        place: Place,
    ) -> Result<bool, String> {
        let Some(functor) = term.functor() else { return Ok(false) };
        match functor {
            (name @ ("dynamic" | "foreign" | "thread_local"), items @ [_, ..]) => {
                // SWI-Prolog's `dynamic/2` has options that change nothing here.
                let has_options = items.len() == 2 && items[1].as_list().is_some();
                for flat in
                    self.declared(&items[..items.len() - usize::from(has_options)], names)?
                {
                    let head = Term::compound(&flat.name, (0..).map(Term::Var).take(flat.arity));
                    self.log_goal(Term::compound("$dynamic", [head]));
                    let predicate = self.loaded.source.predicates.entry(flat).or_default();
                    (predicate.dynamic, predicate.foreign) = (true, name == "foreign");
                }
            }
            (name @ ("discontiguous" | "multifile"), items @ [_, ..]) => {
                if name == "multifile" && !self.loaded.source.syntax.is_swi() {
                    for (module, item) in self.qualified_sequence(items) {
                        self.share_with_user(&module, &definable(indicator(item, names)?)?);
                    }
                }
                for flat in self.declared(items, names)? {
                    if self.sink.is_none() {
                        self.loaded.source.predicates.entry(flat.clone()).or_default();
                    }
                    self.discontiguous.insert(flat);
                }
            }
            (name @ ("unfold" | "memo" | "interpret"), items @ [_]) => {
                let hint = match name {
                    "unfold" => Hint::Unfold,
                    "memo" => Hint::Memo,
                    _ => Hint::Interpret,
                };
                let hints = self.declared(items, names)?.into_iter().map(|flat| (flat, hint));
                self.loaded.source.hints.extend(hints);
            }
            ("block", items @ [_, ..]) => {
                sequence(items).into_iter().try_for_each(|item| self.block(item, place))?;
            }
            ("entry", [goal]) => self.declare_entry(goal, names, place)?,
            ("initialization", [goal, when @ ..]) if when.len() <= 1 => {
                let mut goal = self.goal(goal, names)?;
                if when.first().and_then(Term::as_atom) == Some("now")
                    && self.loaded.source.syntax.is_swi()
                {
                    self.add_directive(&goal, place);
                    return Ok(true);
                }
                if when.first().and_then(Term::as_atom) == Some("main") {
                    goal = Term::compound("$main", [goal]);
                }
                if self.scopes.module.as_str() != USER {
                    goal = qualify(&self.scopes.module, &goal);
                }
                self.initialization.push(self.located(&goal, place));
            }
            ("at_halt", [goal]) if self.loaded.source.syntax.is_swi() => {
                let hook = Term::compound("$builtins:at_halt_last", [self.goal(goal, names)?]);
                self.add_directive(&hook, place);
            }
            ("op", [priority, specifier, operators]) => {
                self.operators(priority, specifier, operators)?;
            }
            ("expects_dialect", [Term::Atom(name)]) => {
                self.set_dialect(Dialect::from_name(name)?);
                self.loaded.names_its_dialect = true;
            }
            ("set_prolog_flag", [Term::Atom(flag), Term::Atom(value)]) => {
                return self.flag(flag, value);
            }
            ("include", [file]) => self.include(&self.path(file, place)?)?,
            (name @ ("use_module" | "reexport" | "autoload"), [files, list @ ..])
                if list.len() <= 1 =>
            {
                let mut selection = Selection::new(list.first(), names)?;
                selection.is_reexport = name == "reexport";
                self.load_all(files, &selection, place)?;
            }
            ("ensure_loaded" | "consult" | "load_files", [files]) | ("load_files", [files, _]) => {
                self.load_all(files, &Selection::default(), place)?;
            }
            (".", [_, _]) => self.load_all(term, &Selection::default(), place)?,
            ("module", [name, exports] | [name, exports, _]) => {
                self.begin_module(name, exports, names)?
            }
            ("export", [items]) if self.scopes.module.as_str() != USER => {
                self.export(items, names)?
            }
            ("meta_predicate", heads @ [_, ..]) => self.meta_predicates(heads, names)?,
            ("begin_tests", [unit, options @ ..]) if options.len() <= 1 => {
                self.begin_tests(unit, options.first(), place)?
            }
            ("end_tests", [_]) if self.is_in_unit() => self.end_tests(),
            ("$namespace" | "$takes_goals", _) => {
                self.loaded
                    .source
                    .namespaces
                    .restore(term)
                    .ok_or("this declaration is malformed")?;
            }
            ("object_module", [name, program, options @ ..]) if options.len() <= 1 => {
                self.object_module(name, program, options, names, place)?
            }
            ("mode" | "public" | "style_check" | "encoding", [_]) => {}
            (name @ ("module_transparent" | "det"), [_]) if self.loaded.source.syntax.is_swi() => {
                let help = match name {
                    "det" => "a call that fails or leaves a choice raises no error",
                    _ => "say which arguments are goals, with `meta_predicate`",
                };
                let warning = Diagnostic::warning(format!("`{name}` has no effect"), place);
                let warning = warning.with_help(help);
                self.report(if name == "det" { warning } else { warning.urgent() });
            }
            (
                "volatile" | "license" | "set_module" | "noprofile" | "non_terminal"
                | "set_test_options",
                [_],
            )
            | ("predicate_options", [_, _, _])
                if self.loaded.source.syntax.is_swi() => {}
            ("table", items @ [_, ..]) => self.table(items, names, place)?,
            _ if self.type_declaration(term, names, place)? => {}
            _ => return self.reasoning_declaration(term, names, place),
        }
        Ok(true)
    }

    pub(super) fn declare_entry(
        &mut self,
        goal: &Term,
        names: &mut Vec<Atom>,
        place: Place,
    ) -> Outcome {
        let mut goal = goal.clone();
        if self.loaded.source.syntax.quotes {
            // An unknown symbol leaves a variable, which allows every call that it could name.
            (goal, _) = self.namer.expand(&goal, names)?;
        }
        let is_bare_mode = |argument: &Term| matches!(argument.as_atom(), Some("+" | "-"));
        if self.loaded.source.contract.types.is_none() && goal.args().iter().any(is_bare_mode) {
            let warning =
                Diagnostic::warning("a bare `+` or `-` in an entry is static data", place);
            self.report(warning.with_help("a mode takes a type, as in `+term` or `-int`"));
        }
        let types = self.loaded.source.contract.types.as_mut().map(Arc::make_mut);
        let entry = entry(&goal, names, place, types)?;
        self.export_to_user(&entry.indicator());
        self.loaded.source.entries.push(entry);
        Ok(())
    }

    /// The flat names of the predicates that a declaration lists.
    fn declared(&mut self, items: &[Term], names: &[Atom]) -> Result<Vec<Indicator>, String> {
        let items = self.qualified_sequence(items).into_iter();
        items
            .map(|(module, item)| {
                Ok(self.declared_name(&module, &definable(indicator(item, names)?)?))
            })
            .collect()
    }

    fn table(&mut self, items: &[Term], names: &[Atom], place: Place) -> Outcome {
        let module = self.scopes.module.clone();
        for (indicator, mut tabled) in tabling::declarations(items, names, place)? {
            let indicator = self.declared_name(&module, &indicator);
            for (_, aggregate) in &mut tabled.moded {
                if let Aggregate::Lattice(name) | Aggregate::PartialOrder(name) = aggregate {
                    *name = qualified_name(&module, name);
                }
            }
            self.loaded.source.predicates.entry(indicator.clone()).or_default().dynamic |=
                tabled.is_dynamic;
            self.loaded.source.tabled.insert(indicator, tabled);
        }
        Ok(())
    }

    fn block(&mut self, specification: &Term, place: Place) -> Outcome {
        let own = guard_clause(specification, place)?.head.indicator();
        let own = definable(own.expect("a guard's head is callable"))?;
        let indicator = self.declared_name(&self.scopes.module.clone(), &own);
        let clause = guard_clause(&renamed(specification, &indicator.name), place)?;
        let guards = self.guards.entry(indicator).or_default();
        *guards += 1;
        let position = *guards - 1;
        self.add(clause, Some(position))
    }

    /// Carries out `op/3`, and gives what it has defined.
    pub(super) fn operators(
        &mut self,
        priority: &Term,
        specifier: &Term,
        names: &Term,
    ) -> Result<Vec<Operator>, String> {
        let Term::Int(priority @ 0..=1200) = *priority else {
            return Err("an operator's priority is an integer from 0 to 1200".into());
        };
        let specifier = specifier.as_atom().and_then(Specifier::from_name);
        let specifier = specifier.ok_or("an operator's type is xfx, xfy, yfx, fy, fx, xf or yf")?;
        let mut defined = Vec::new();
        for (module, name) in self.qualified_sequence(std::slice::from_ref(names)) {
            let Term::Atom(name) = name else { return Err("an operator's name is an atom".into()) };
            defined.push((priority as u16, specifier, name.clone()));
            self.define_operator(&defined[defined.len() - 1], module.as_str() == USER)?;
        }
        Ok(defined)
    }

    /// Sets a flag and returns true, if it is one that reading or compiling depends on.
    fn flag(&mut self, flag: &str, value: &str) -> Result<bool, String> {
        match flag {
            "double_quotes" => {
                self.syntax_mut().double_quotes = DoubleQuotes::from_name(value)
                    .ok_or("the double_quotes flag is codes, chars, atom or string")?;
            }
            // What `library(demo)` does, in a form that other systems ignore.
            "quotes" if value == "true" => self.library("demo")?,
            "occurs_check" if value != "error" => {
                let value = value.parse().map_err(|_| "the occurs_check flag is true or false")?;
                self.loaded.source.occurs_check = Some(value);
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn path(&self, file: &Term, place: Place) -> Result<PathBuf, String> {
        let written = file_name(file)
            .ok_or_else(|| format!("`{}` is not a file name", excerpt(file, &[])))?;
        self.locate(&written, place)
    }

    fn load_all(&mut self, files: &Term, selection: &Selection, place: Place) -> Outcome {
        for file in sequence(std::slice::from_ref(files)) {
            let Some(("library", [name])) = file.functor() else {
                self.load(&self.path(file, place)?, selection, Some(place))?;
                continue;
            };
            let name = file_name(name).unwrap_or_else(|| excerpt(name, &[]));
            match self.library(&name) {
                // SWI-Prolog goes on too, and the program may not need it.
                Err(missing)
                    if self.loaded.source.syntax.is_swi() && library::left_out(&name).is_none() =>
                {
                    self.report(Diagnostic::warning(missing, place).urgent());
                }
                outcome => outcome.and_then(|()| self.import_library(&name, selection))?,
            }
        }
        Ok(())
    }

    /// Does what `:- use_module(library(Name)).` does.
    pub fn library(&mut self, name: &str) -> Outcome {
        let missing = || match library::left_out(name) {
            Some(why) => format!("there is no library({name}): {why}"),
            None => format!("there is no library({name})"),
        };
        match library::find(name).ok_or_else(missing)? {
            Library::Standard => {}
            Library::Types => self.enable_types(),
            Library::Demo => self.change_everywhere(|syntax| {
                syntax.quotes = true;
                syntax.operators.add_quotes();
            }),
            Library::Optional { name, .. } if self.libraries.contains(&name) => {}
            // Its tables are made from the whole source, which a tail comes too late for.
            Library::Optional { name, .. } if self.sink.is_some() && library::reasons(name) => {}
            Library::Optional { name, text } => {
                self.libraries.push(name);
                let double_quotes = std::mem::take(&mut self.syntax_mut().double_quotes);
                let module = std::mem::replace(&mut self.scopes.module, USER.into());
                self.without_hooks(|loader| loader.text(Text::library(name, text)));
                self.scopes.module = module;
                self.syntax_mut().double_quotes = double_quotes;
            }
        }
        Ok(())
    }

    fn object_module(
        &mut self,
        name: &Term,
        program: &Term,
        options: &[Term],
        names: &mut Vec<Atom>,
        place: Place,
    ) -> Outcome {
        let Term::Atom(name) = name else {
            return Err("an object module's name is an atom".into());
        };
        if self.sink.is_some() {
            return Err("an object module cannot be declared at run time".into());
        }
        if !self.loaded.source.syntax.quotes {
            return Err("object modules need `:- use_module(library(demo)).` above them".into());
        }
        let module = match program.functor() {
            Some(("file", [file])) => self.module_from_file(self.path(file, place)?)?,
            _ => Module::named(&self.namer.expand(program, names)?.0, &self.modules, place)?,
        };
        let tabled = match options.first().map(Term::functor) {
            None => Vec::new(),
            Some(Some(("table", items @ [_, ..]))) => tabling::declarations(items, names, place)?,
            Some(_) => {
                return Err("an object module's third argument is `table(Name/Arity, ...)`".into());
            }
        };
        self.declare_module(name.clone(), module.with_tables(tabled), place)
    }

    /// Reads an ordinary file apart from the program. Only its operators and types carry over, and its
    /// goals are not run.
    fn module_from_file(&mut self, path: PathBuf) -> Result<Module, String> {
        let mut outer = std::mem::take(&mut self.loaded.source);
        self.syntax_mut().operators = outer.syntax.operators.clone();
        self.loaded.source.contract = outer.contract.clone();
        let (sink, goals) = (self.sink.take(), self.initialization.len());
        let guards = std::mem::take(&mut self.guards);
        let libraries = std::mem::take(&mut self.libraries);
        self.syntax_mut().double_quotes =
            if outer.syntax.is_swi() { DoubleQuotes::String } else { DoubleQuotes::Codes };
        let scopes = std::mem::take(&mut self.scopes);
        self.scopes.is_flat = true;
        let outcome = self.without_hooks(|loader| loader.include(&path));
        self.scopes = scopes;
        (self.sink, self.guards, self.libraries) = (sink, guards, libraries);
        self.initialization.truncate(goals);
        outer.syntax.operators = self.syntax_mut().operators.clone();
        outer.contract = self.loaded.source.contract.clone();
        let inner = std::mem::replace(&mut self.loaded.source, outer);
        let (nested, own): (Vec<_>, Vec<_>) = inner
            .predicates
            .iter()
            .partition(|(indicator, _)| indicator.name.starts_with("$module"));
        for fact in nested.into_iter().flat_map(|(_, predicate)| &predicate.clauses) {
            self.add(fact.clone(), None)?;
        }
        outcome.map(|()| {
            Module::naming(own.into_iter(), &mut self.namer).with_tables(inner.tabled.clone())
        })
    }

    pub(super) fn declare_module(&mut self, name: Atom, module: Module, place: Place) -> Outcome {
        if self.modules.contains_key(&name) {
            return Err(format!("the object module {name} is declared twice"));
        }
        module.facts(&name, place).try_for_each(|fact| self.add(fact, None))?;
        self.modules.insert(name, module);
        Ok(())
    }
}

/// The items of lists and conjunctions.
pub(super) fn sequence(terms: &[Term]) -> Vec<&Term> {
    let mut items = Vec::new();
    let mut rest: Vec<&Term> = terms.iter().rev().collect();
    while let Some(term) = rest.pop() {
        match term.functor() {
            Some(("," | ".", [first, second])) => rest.extend([second, first]),
            Some((":", [_, unqualified])) => rest.push(unqualified),
            Some(("[]", [])) => {}
            _ => items.push(term),
        }
    }
    items
}

pub(super) fn indicators(items: &[Term], names: &[Atom]) -> Result<Vec<Indicator>, String> {
    sequence(items).into_iter().map(|item| definable(indicator(item, names)?)).collect()
}

pub(super) fn definable(indicator: Indicator) -> Result<Indicator, String> {
    if is_reserved(&indicator.name, indicator.arity) {
        return Err(format!("cannot redefine the built-in predicate {indicator}"));
    }
    Ok(indicator)
}

/// The path that an atom, double-quoted text or `directory/file` spells.
fn file_name(term: &Term) -> Option<String> {
    if let Some(text) = term.as_string() {
        return Some(text.to_owned());
    }
    if let Some(items) = term.as_list() {
        let character = |item: &Term| match item {
            Term::Int(code) => char::from_u32(u32::try_from(*code).ok()?),
            _ => item.as_atom()?.parse().ok(),
        };
        return items.into_iter().map(character).collect();
    }
    let segments = term.subterms().filter(|part| !matches!(part.functor(), Some(("/", [_, _]))));
    Some(segments.map(Term::as_atom).collect::<Option<Vec<_>>>()?.join("/"))
}
