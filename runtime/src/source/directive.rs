//! What each directive means to the loader.

use std::path::PathBuf;

use super::block::guard_clause;
use super::clause::{excerpt, goal, is_reserved};
use super::entry::entry;
use super::library::{self, Library};
use super::module::Module;
use super::{Diagnostic, Hint, Loader, Place, Text, tabling};
use crate::syntax::{DoubleQuotes, Specifier};
use crate::term::{Atom, Indicator, Term};

type Outcome = Result<(), String>;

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
            self.loaded.source.startup.push(goal);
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
            (name @ ("dynamic" | "foreign"), items @ [_, ..]) => {
                for indicator in indicators(items, names)? {
                    let predicate = self.loaded.source.predicates.entry(indicator).or_default();
                    (predicate.dynamic, predicate.foreign) = (true, name == "foreign");
                }
            }
            ("discontiguous" | "multifile", items @ [_, ..]) => {
                for indicator in indicators(items, names)? {
                    if self.sink.is_none() {
                        self.loaded.source.predicates.entry(indicator.clone()).or_default();
                    }
                    self.discontiguous.insert(indicator);
                }
            }
            (name @ ("unfold" | "memo" | "interpret"), items @ [_]) => {
                let hint = match name {
                    "unfold" => Hint::Unfold,
                    "memo" => Hint::Memo,
                    _ => Hint::Interpret,
                };
                let hints =
                    indicators(items, names)?.into_iter().map(|indicator| (indicator, hint));
                self.loaded.source.hints.extend(hints);
            }
            ("block", items @ [_, ..]) => {
                sequence(items).into_iter().try_for_each(|item| self.block(item, place))?;
            }
            ("entry", [goal]) => self.declare_entry(goal, names, place)?,
            ("initialization", [goal, when @ ..]) if when.len() <= 1 => {
                let mut goal = self.goal(goal, names)?;
                if when.first().and_then(Term::as_atom) == Some("main") {
                    goal = Term::compound("$main", [goal]);
                }
                self.initialization.push(goal);
            }
            ("op", [priority, specifier, operators]) => {
                self.operators(priority, specifier, operators)?
            }
            ("set_prolog_flag", [Term::Atom(flag), Term::Atom(value)]) => {
                return self.flag(flag, value);
            }
            ("include", [file]) => self.include(&self.path(file, place)?)?,
            ("use_module" | "ensure_loaded" | "reexport" | "consult", [files])
            | ("use_module", [files, _]) => {
                let files = sequence(std::slice::from_ref(files));
                files.into_iter().try_for_each(|file| self.load_once(file, place))?;
            }
            (".", [_, _]) => {
                let files = sequence(std::slice::from_ref(term));
                files.into_iter().try_for_each(|file| self.load_once(file, place))?;
            }
            ("module", [_, exports]) => {
                for export in exports.list_parts().0 {
                    if let Some(("op", [priority, specifier, operators])) = export.functor() {
                        self.operators(priority, specifier, operators)?;
                    }
                }
            }
            ("object_module", [name, program, options @ ..]) if options.len() <= 1 => {
                self.object_module(name, program, options, names, place)?
            }
            ("meta_predicate" | "mode" | "public" | "style_check" | "encoding", [_]) => {}
            ("table", items @ [_, ..]) => self.table(items, names, place)?,
            ("if" | "elif", [_]) | ("else" | "endif", []) => {
                return Err("conditional compilation is not supported".into());
            }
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
        if goal.args().iter().any(|argument| matches!(argument.as_atom(), Some("+" | "-"))) {
            let warning =
                Diagnostic::warning("a bare `+` or `-` in an entry is static data", place);
            self.report(warning.with_help("a mode takes a type, as in `+term` or `-int`"));
        }
        self.loaded.source.entries.push(entry(&goal, names, place)?);
        Ok(())
    }

    fn table(&mut self, items: &[Term], names: &[Atom], place: Place) -> Outcome {
        for (indicator, tabled) in tabling::declarations(items, names, place)? {
            if self.sink.is_some() {
                // The store moves the clauses, since it may have some already.
                self.add(tabling::wrapper(&indicator, &tabled, tabling::Kind::Variant), None)?;
                self.declare_table(&indicator, &tabled)?;
            }
            self.loaded.source.predicates.entry(indicator.clone()).or_default().dynamic |=
                tabled.is_dynamic;
            self.loaded.source.tabled.insert(indicator, tabled);
        }
        Ok(())
    }

    fn block(&mut self, specification: &Term, place: Place) -> Outcome {
        let clause = guard_clause(specification, place)?;
        let indicator = definable(clause.head.indicator().expect("a guard's head is callable"))?;
        let guards = self.guards.entry(indicator).or_default();
        *guards += 1;
        let position = *guards - 1;
        self.add(clause, Some(position))
    }

    fn operators(&mut self, priority: &Term, specifier: &Term, names: &Term) -> Outcome {
        let Term::Int(priority @ 0..=1200) = *priority else {
            return Err("an operator's priority is an integer from 0 to 1200".into());
        };
        let specifier = specifier.as_atom().and_then(Specifier::from_name);
        let specifier = specifier.ok_or("an operator's type is xfx, xfy, yfx, fy, fx, xf or yf")?;
        for name in names.as_list().unwrap_or_else(|| vec![names]) {
            let Term::Atom(atom) = name else { return Err("an operator's name is an atom".into()) };
            let outcome =
                self.syntax_mut().operators.define(priority as u16, specifier, atom.clone());
            outcome
                .map_err(|_| format!("{name} cannot be made an {} operator", specifier.name()))?;
        }
        Ok(())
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
            "occurs_check" => {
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

    fn load_once(&mut self, file: &Term, place: Place) -> Outcome {
        if let Some(("library", [name])) = file.functor() {
            return self.library(&file_name(name).unwrap_or_else(|| excerpt(name, &[])));
        }
        let path = self.path(file, place)?;
        self.ensure_loaded(&path)
    }

    /// Does what `:- use_module(library(Name)).` does.
    pub fn library(&mut self, name: &str) -> Outcome {
        match library::find(name).ok_or_else(|| format!("there is no library({name})"))? {
            Library::Standard => {}
            Library::Demo => {
                self.syntax_mut().quotes = true;
                self.syntax_mut().operators.add_quotes();
            }
            Library::Optional { name, .. } if self.libraries.contains(&name) => {}
            // Its tables are made from the whole source, which a tail comes too late for.
            Library::Optional {
                name: "abduction" | "verification" | "proof" | "induction",
                ..
            } if self.sink.is_some() => {}
            Library::Optional { name, text } => {
                self.libraries.push(name);
                let double_quotes = std::mem::take(&mut self.syntax_mut().double_quotes);
                self.text(Text::library(name, text));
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

    /// Reads an ordinary file apart from the program. Only its operators carry over, and its
    /// goals are not run.
    fn module_from_file(&mut self, path: PathBuf) -> Result<Module, String> {
        let mut outer = std::mem::take(&mut self.loaded.source);
        self.syntax_mut().operators = outer.syntax.operators.clone();
        let (sink, goals) = (self.sink.take(), self.initialization.len());
        let guards = std::mem::take(&mut self.guards);
        let libraries = std::mem::take(&mut self.libraries);
        let outcome = self.include(&path);
        (self.sink, self.guards, self.libraries) = (sink, guards, libraries);
        self.initialization.truncate(goals);
        outer.syntax.operators = self.syntax_mut().operators.clone();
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
    let indicator = |item: &Term| match item.functor() {
        Some((slash @ ("/" | "//"), [Term::Atom(name), Term::Int(arity @ 0..=1024)])) => {
            definable(Indicator::new(name, *arity as usize + if slash == "//" { 2 } else { 0 }))
        }
        _ => Err(format!("expected Name/Arity, found `{}`", excerpt(item, names))),
    };
    sequence(items).into_iter().map(indicator).collect()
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
