//! Reads texts into a [`Source`].

use std::ops::Range;
use std::path::{Path, PathBuf};

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::clause::syntax_diagnostic;
use super::expansion::{Expansion, NewEvaluator};
use super::module::{MODULE_PREDICATES, Module};
use super::namespace::{Scopes, Selection, USER};
use super::quote::Namer;
use super::reasoning::Lines;
use super::{
    Clause, Contract, Diagnostic, End, IsNative, Namespaces, Place, Severity, Source, Text, tabling,
};
use crate::syntax::{Dialect, ReadTerm, Syntax};
use crate::term::{Atom, Indicator, Term};

/// Reading stops after this many errors.
pub(super) const MAX_ERRORS: usize = 100;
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
    /// Whether a text says which dialect it is in.
    pub names_its_dialect: bool,
}

impl Loaded {
    /// Whether the source must not be run.
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// Turns the warnings into errors, if the source is strict.
    pub fn enforce_strictness(&mut self) {
        if self.source.contract.is_strict {
            self.diagnostics.iter_mut().for_each(|found| found.severity = Severity::Error);
        }
    }
}

/// Takes a clause for one end of its predicate as soon as it is read, or says why it cannot.
type Sink<'s> = &'s mut dyn FnMut(Clause, End, &[Text]) -> Result<(), String>;

/// What a program that is already running has under some name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Running {
    /// Clauses that cannot change.
    Static,
    /// Clauses that can.
    Dynamic,
}

/// Looks into the program to which a text is added.
pub type RunningProgram<'s> = &'s dyn Fn(&Indicator) -> Option<Running>;

/// Reads files and texts, in order, into one program.
pub struct Loader<'s> {
    pub(super) loaded: Loaded,
    pub(super) is_native: IsNative,
    pub(super) sink: Option<Sink<'s>>,
    pub(super) running: RunningProgram<'s>,
    pub(super) scopes: Scopes,
    pub(super) expansion: Expansion,
    /// The flat names of library predicates to bring in, though no clause calls them.
    pub(super) demanded: Vec<Indicator>,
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
    pub(super) open_files: Vec<PathBuf>,
    pub(super) seen_files: FxHashSet<PathBuf>,
    /// What paths in a text that is no file are relative to. With none, files are refused.
    directory: Option<PathBuf>,
    pub(super) errors: usize,
    /// A place whose line is known, from which to count on.
    last_line: std::cell::Cell<(Place, usize)>,
    /// Present if a tail is to say where its clauses stand, for proofs.
    pub(super) lines: Option<Lines>,
}

impl<'s> Loader<'s> {
    /// A loader that has read nothing.
    pub fn new(is_native: IsNative) -> Self {
        Loader {
            loaded: Loaded::default(),
            is_native,
            sink: None,
            running: &|_| None,
            scopes: Scopes::default(),
            expansion: Expansion::default(),
            demanded: Vec::new(),
            last_line: (Place::default(), 1).into(),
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

    /// Lets the text run goals while it is read.
    pub fn evaluating(mut self, new_evaluator: NewEvaluator) -> Self {
        self.expansion.new_evaluator = Some(new_evaluator);
        self
    }

    /// Makes this a loader of text that is added to a running program.
    pub fn extending(
        mut self,
        running: RunningProgram<'s>,
        syntax: Syntax,
        namespaces: Namespaces,
    ) -> Self {
        (self.loaded.source.syntax, self.loaded.source.namespaces) = (syntax, namespaces);
        Loader { running, namer: Namer::new("_T"), ..self }
    }

    /// Holds the text to what a running program asks of new clauses.
    pub fn under(mut self, contract: Contract) -> Self {
        self.loaded.source.contract = contract;
        self
    }

    /// Sets whether warnings are errors, here and in what is loaded at run time.
    pub fn set_strict(&mut self, is_strict: bool) {
        self.loaded.source.contract.is_strict = is_strict;
    }

    /// Selects a dialect, as `:- expects_dialect(Name).` does.
    pub fn set_dialect(&mut self, dialect: Dialect) {
        if dialect == Dialect::Swi {
            self.adopt_swi();
        }
    }

    /// Brings in the library predicate of this flat name.
    pub fn demand(&mut self, flat: Indicator) {
        self.demanded.push(flat);
    }

    /// Makes this a loader for a run-time tail. It hands each clause to `sink` and keeps none; the
    /// declarations and directives end up in the source as usual.
    pub fn streaming(self, sink: Sink<'s>) -> Loader<'s> {
        Loader { sink: Some(sink), ..self }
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
        if let Err(message) = self.load(path, &Selection::default(), None) {
            self.report(Diagnostic::error(message, None));
        }
    }

    /// Takes facts that stand in `text` in another notation than Prolog's, or else their faults.
    pub fn facts(
        &mut self,
        text: Text,
        facts: impl Iterator<Item = (Result<Term, String>, Range<usize>)>,
    ) {
        let file = self.loaded.texts.len() as u32;
        self.loaded.texts.push(text);
        for (fact, range) in facts {
            let place = Place::new(file, range);
            let clause = |head| Clause { head, body: Term::atom("true"), names: Vec::new(), place };
            let outcome = fact.and_then(|head| self.stream(clause(head)));
            self.conclude(outcome, place);
            if self.errors >= MAX_ERRORS {
                break;
            }
        }
    }

    /// Reads the tests in a file as part of the module of the file that they are for.
    pub fn tests_for(&mut self, tested: &Path, tests: &Path) {
        self.scopes.module = self.module_of_file(tested);
        self.file(tests);
        self.scopes.module = USER.into();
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
        self.keep_effects(Place::default());
        self.finish_matching();
        self.add_typed_demo();
        let directives = self.loaded.source.startup.len();
        self.loaded.source.startup.append(&mut self.initialization);
        self.resolve_names();
        self.finish_types();
        self.interleave_directives(directives);

        if self.sink.is_some() {
            self.drain_into_sink();
        } else {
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
        self.loaded.source.texts.clone_from(&self.loaded.texts);
        self.loaded
    }

    /// Ends the standard library, which has nothing to resolve or to add.
    pub(super) fn finish_standard(mut self) -> Loaded {
        tabling::expand(&mut self.loaded.source, &self.loaded.texts, self.is_native);
        super::library::note_general(&mut self.loaded.source, &self.loaded.texts);
        self.loaded
    }

    /// Hands over the clauses that had to wait for their goals to be resolved.
    fn drain_into_sink(&mut self) {
        for (indicator, tabled) in self.loaded.source.tabled.clone() {
            // The store moves the clauses, since it may have some already.
            let wrapper = tabling::wrapper(&indicator, &tabled, tabling::Kind::Variant);
            let outcome =
                self.add(wrapper, None).and_then(|()| self.declare_table(&indicator, &tabled));
            self.conclude(outcome, tabled.place);
        }

        let predicates = self.loaded.source.predicates.values_mut();
        let clauses: Vec<Clause> =
            predicates.flat_map(|own| std::mem::take(&mut own.clauses)).collect();
        for clause in clauses {
            let place = clause.place;
            let outcome = self.stream(clause);
            self.conclude(outcome, place);
        }
        // What a library has brought along is there already.
        let is_brought =
            |name: &Indicator| name.name.starts_with('$') && (self.running)(name).is_some();
        self.loaded.source.predicates.retain(|name, _| !is_brought(name));
    }

    /// The file's name and the line, as terms.
    pub(super) fn file_and_line(&self, place: Place) -> [Term; 2] {
        let Some(text) = self.loaded.texts.get(place.file as usize) else {
            return [Term::atom(""), Term::Int(0)];
        };
        let (known, line) = self.last_line.get();
        let (from, line) = if known.file == place.file && known.start <= place.start {
            (known.start, line)
        } else {
            (0, 1)
        };
        let line = line + text.content[from as usize..place.start as usize].matches('\n').count();
        self.last_line.set((place, line));
        [Term::atom(text.name.clone()), Term::Int(line as i64)]
    }

    /// A goal with the place where it was written.
    pub(super) fn located(&self, goal: &Term, place: Place) -> Term {
        Term::compound("$directive", [goal.clone()].into_iter().chain(self.file_and_line(place)))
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

    pub(super) fn conclude(&mut self, outcome: Result<(), String>, place: Place) {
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

    /// Adds a clause that a declaration stands for, at `position` or at the end.
    pub(super) fn add(&mut self, clause: Clause, position: Option<usize>) -> Result<(), String> {
        if let Some(sink) = self.sink.as_mut().filter(|_| self.scopes.module.as_str() == USER) {
            let end = if position.is_some() { End::Front } else { End::Back };
            return sink(clause, end, &self.loaded.texts);
        }
        let indicator = clause.head.indicator().expect("a clause's head is callable");
        let clauses = &mut self.loaded.source.predicates.entry(indicator).or_default().clauses;
        clauses.insert(position.unwrap_or(clauses.len()), clause);
        Ok(())
    }
}
