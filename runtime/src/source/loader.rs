//! Reads texts into a [`Source`].

use std::path::{Path, PathBuf};

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::clause::{clause, syntax_diagnostic};
use super::module::{MODULE_PREDICATES, Module};
use super::quote::Namer;
use super::reasoning::Lines;
use super::text::doc_comment;
use super::{Clause, Diagnostic, End, IsNative, Place, Source, Text, tabling};
use crate::syntax::{ReadTerm, Reader, Syntax};
use crate::term::{Atom, Indicator, Term};

/// Reading stops after this many errors.
const MAX_ERRORS: usize = 100;
/// How deep files may include one another.
const MAX_INCLUDE_DEPTH: usize = 32;

/// A source, with the texts that its places refer to and what was wrong with them.
#[derive(Clone, Debug, Default)]
pub struct Loaded {
    /// What could be read.
    pub source: Source,
    /// Every text that was read, in order.
    pub texts: Vec<Text>,
    /// The errors and warnings, in order.
    pub diagnostics: Vec<Diagnostic>,
}

impl Loaded {
    /// Whether the source must not be run.
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }
}

/// Takes a clause for one end of its predicate as soon as it is read, or says why it cannot.
type Sink<'s> = &'s mut dyn FnMut(Clause, End) -> Result<(), String>;

/// Reads files and texts, in order, into one program.
pub struct Loader<'s> {
    pub(super) loaded: Loaded,
    pub(super) is_native: IsNative,
    pub(super) sink: Option<Sink<'s>>,
    pub(super) namer: Namer,
    pub(super) modules: IndexMap<Atom, Module>,
    pub(super) initialization: Vec<Term>,
    /// The predicates whose clauses may stand apart without a warning.
    pub(super) discontiguous: FxHashSet<Indicator>,
    /// How many clauses of each predicate its block declarations have added.
    pub(super) guards: FxHashMap<Indicator, usize>,
    /// The optional libraries that are loaded.
    pub(super) libraries: Vec<&'static str>,
    /// Where each object module is first named.
    mentions: Vec<Place>,
    /// The files that are being read, outermost first, and all that ever were.
    open_files: Vec<PathBuf>,
    seen_files: FxHashSet<PathBuf>,
    /// What paths in a text that is no file are relative to. With none, files are refused.
    directory: Option<PathBuf>,
    errors: usize,
    /// Present if a tail is to say where its clauses stand, for proofs.
    lines: Option<Lines>,
}

impl<'s> Loader<'s> {
    /// A loader that has read nothing.
    pub fn new(is_native: IsNative) -> Self {
        Loader {
            loaded: Loaded::default(),
            is_native,
            sink: None,
            namer: Namer::new("_G"),
            modules: IndexMap::new(),
            initialization: Vec::new(),
            discontiguous: FxHashSet::default(),
            guards: FxHashMap::default(),
            libraries: Vec::new(),
            mentions: Vec::new(),
            open_files: Vec::new(),
            seen_files: FxHashSet::default(),
            directory: Some(PathBuf::new()),
            errors: 0,
            lines: None,
        }
    }

    /// Makes this a loader for a run-time tail. It hands each clause to `sink` and keeps none; the
    /// declarations and directives end up in the source as usual.
    pub fn streaming(self, syntax: Syntax, sink: Sink<'s>) -> Loader<'s> {
        let mut loader = Loader { sink: Some(sink), namer: Namer::new("_T"), ..self };
        loader.loaded.source.syntax = syntax;
        loader
    }

    /// Sets what the paths in a text that is no file are relative to. With `None`, such a text
    /// may name no file.
    pub fn set_directory(&mut self, directory: Option<PathBuf>) {
        self.directory = directory;
    }

    /// Makes a tail hand over a fact with the file and line of each clause, after the clause.
    pub fn keep_places(&mut self) {
        self.lines = Some(Lines::default());
    }

    /// The operators and flags in force, for reading further text.
    pub fn syntax_mut(&mut self) -> &mut Syntax {
        &mut self.loaded.source.syntax
    }

    /// The texts that have been read.
    pub fn texts(&self) -> &[Text] {
        &self.loaded.texts
    }

    /// Reads a file, unless it has been read.
    pub fn file(&mut self, path: &Path) {
        if let Err(message) = self.ensure_loaded(path) {
            self.report(Diagnostic::error(message, None));
        }
    }

    /// Reads a text.
    pub fn text(&mut self, text: Text) {
        let (file, content) = (self.loaded.texts.len() as u32, text.content.clone());
        let mut reader = Reader::starting_at(&content, text.start());
        self.loaded.diagnostics.extend(text.encoding_warnings(file));
        self.loaded.texts.push(text);
        let mut previous = None;
        while self.errors < MAX_ERRORS {
            let layout_start = reader.position();
            let syntax = &self.loaded.source.syntax;
            let for_tables = tabling::with_operators(&content[layout_start..], syntax);
            match reader.next_term(for_tables.as_ref().unwrap_or(syntax)) {
                None => break,
                Some(Err(error)) => self.report(syntax_diagnostic(&error, file)),
                Some(Ok(read)) if read.term.as_atom() == Some("end_of_file") => break,
                Some(Ok(read)) => {
                    let place = Place::new(file, read.range.clone());
                    let layout = &content[layout_start..read.range.start];
                    let outcome = self.sentence(read, place, layout, &mut previous);
                    self.conclude(outcome, place);
                }
            }
        }
    }

    /// Declares the entry that `goal` spells, as `--entry` does.
    pub fn entry(&mut self, goal: &str) {
        let file = self.loaded.texts.len() as u32;
        self.loaded.texts.push(Text::new("--entry", goal));
        match self.loaded.source.syntax.parse(goal) {
            Ok(ReadTerm { term, mut names, range }) => {
                let place = Place::new(file, range);
                let outcome = self.declare_entry(&term, &mut names, place);
                self.conclude(outcome, place);
            }
            Err(error) => self.report(syntax_diagnostic(&error, file)),
        }
    }

    /// Makes `\user` exist though no text names it, for a query that does.
    pub fn name_user_module(&mut self) {
        self.namer.mentioned.insert("user".into());
    }

    /// Ends the program.
    pub fn finish(mut self) -> Loaded {
        if self.sink.is_none() {
            super::overriding::separate_libraries(
                &mut self.loaded.source,
                &self.loaded.texts,
                self.is_native,
            );
            self.finish_modules();
            self.finish_reasoning();
            tabling::expand(&mut self.loaded.source, &self.loaded.texts, self.is_native);
            super::library::note_general(&mut self.loaded.source, &self.loaded.texts);
        }
        self.loaded.source.startup.append(&mut self.initialization);
        self.loaded
    }

    fn finish_modules(&mut self) {
        if self.namer.mentioned.contains("user") && !self.modules.contains_key("user") {
            let own = self.loaded.source.predicates.iter().filter(|(indicator, predicate)| {
                let is_library = |clause: &Clause| clause.is_from_library(&self.loaded.texts);
                !indicator.name.starts_with("$module") && !predicate.clauses.iter().any(is_library)
            });
            let module =
                Module::naming(own, &mut self.namer).with_tables(self.loaded.source.tabled.clone());
            _ = self.declare_module("user".into(), module, Place::default());
        }
        for (name, place) in self.namer.mentioned.iter().zip(&self.mentions) {
            if !self.modules.contains_key(name) {
                let warning =
                    Diagnostic::warning(format!("no object module is named {name}"), *place);
                let help = format!(r"the fact {name} is quoted `\ ({name} :- true)`");
                self.loaded.diagnostics.push(warning.with_help(help));
            }
        }
        for (name, arity) in MODULE_PREDICATES {
            self.loaded.source.predicates.entry(Indicator::new(name, arity)).or_default();
        }
    }

    pub(super) fn report(&mut self, diagnostic: Diagnostic) {
        self.errors += usize::from(diagnostic.is_error());
        let is_last = diagnostic.is_error() && self.errors == MAX_ERRORS;
        self.loaded.diagnostics.push(diagnostic);
        if is_last {
            self.loaded
                .diagnostics
                .push(Diagnostic::error("too many errors: reading stops here", None));
        }
    }

    fn conclude(&mut self, outcome: Result<(), String>, place: Place) {
        self.mentions.resize(self.namer.mentioned.len(), place);
        if let Err(message) = outcome {
            self.report(Diagnostic::error(message, place));
        }
    }

    /// The file that `written` names at `place`. The extension `.pl` may be left out.
    pub(super) fn locate(&self, written: &str, place: Place) -> Result<PathBuf, String> {
        let own = self.loaded.texts[place.file as usize].path.as_deref().and_then(Path::parent);
        let directory = own.or(self.directory.as_deref());
        let directory = directory.ok_or("this text has no permission to read files")?;
        let (exact, extended) = (directory.join(written), directory.join(format!("{written}.pl")));
        Ok(if !exact.is_file() && extended.is_file() { extended } else { exact })
    }

    pub(super) fn ensure_loaded(&mut self, path: &Path) -> Result<(), String> {
        let is_loaded = path.canonicalize().is_ok_and(|path| self.seen_files.contains(&path));
        if is_loaded { Ok(()) } else { self.include(path) }
    }

    pub(super) fn include(&mut self, path: &Path) -> Result<(), String> {
        let text =
            Text::read(path).map_err(|error| format!("cannot read {}: {error}", path.display()))?;
        let identity = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        if let Some(first) = self.open_files.iter().position(|open| *open == identity) {
            let cycle = self.open_files[first..].iter().chain([&identity]);
            let names: Vec<_> =
                cycle.filter_map(|file| Some(file.file_name()?.to_string_lossy())).collect();
            return Err(format!("cyclic include: {}", names.join(" includes ")));
        }
        if self.open_files.len() == MAX_INCLUDE_DEPTH {
            return Err(format!("files include one another more than {MAX_INCLUDE_DEPTH} deep"));
        }
        self.seen_files.insert(identity.clone());
        self.open_files.push(identity);
        self.text(text);
        self.open_files.pop();
        Ok(())
    }

    /// Takes in one clause or directive. `previous` is the predicate of the text's last clause.
    fn sentence(
        &mut self,
        read: ReadTerm,
        place: Place,
        layout: &str,
        previous: &mut Option<usize>,
    ) -> Result<(), String> {
        let ReadTerm { term, mut names, .. } = read;
        if let Some((":-" | "?-", [directive])) = term.functor() {
            return self.directive(directive, &mut names, place);
        }
        let namer = self.loaded.source.syntax.quotes.then_some(&mut self.namer);
        let mut clause = clause(term, names, place, namer)?;
        if let Some(sink) = &mut self.sink {
            let tabled = &self.loaded.source.tabled;
            if !tabled.is_empty()
                && clause.head.indicator().is_some_and(|head| tabled.contains_key(&head))
            {
                tabling::mark_negations(&mut clause, |_| true);
            }
            let lines = self.lines.as_mut();
            let place = lines.map(|lines| lines.fact("$tail_place", &clause, &self.loaded.texts));
            return [clause]
                .into_iter()
                .chain(place)
                .try_for_each(|clause| sink(clause, End::Back));
        }
        let indicator = clause.head.indicator().expect("a clause's head is callable");
        let entry = self.loaded.source.predicates.entry(indicator.clone());
        let continues = previous.replace(entry.index()) == Some(entry.index());
        let predicate = entry.or_default();
        if !continues {
            let own = &predicate.clauses[self.guards.get(&indicator).copied().unwrap_or(0)..];
            if own.is_empty() {
                predicate.doc = doc_comment(layout);
            } else if own.last().is_some_and(|last| last.place.file == place.file)
                && !predicate.dynamic
                && self.discontiguous.insert(indicator.clone())
            {
                let message = format!("the clauses of {indicator} are not together");
                let help = format!("if that is meant, declare `:- discontiguous({indicator}).`");
                self.loaded.diagnostics.push(Diagnostic::warning(message, place).with_help(help));
            }
        }
        predicate.clauses.push(clause);
        Ok(())
    }

    /// Adds a clause that a declaration stands for, at `position` or at the end.
    pub(super) fn add(&mut self, clause: Clause, position: Option<usize>) -> Result<(), String> {
        if let Some(sink) = &mut self.sink {
            return sink(clause, if position.is_some() { End::Front } else { End::Back });
        }
        let indicator = clause.head.indicator().expect("a clause's head is callable");
        let clauses = &mut self.loaded.source.predicates.entry(indicator).or_default().clauses;
        clauses.insert(position.unwrap_or(clauses.len()), clause);
        Ok(())
    }
}
