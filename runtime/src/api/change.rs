//! Changing a program between queries.

use std::cell::RefCell;
use std::path::{Path, PathBuf};

use super::{Answer, Error, Program, Results};
use crate::database::End;
use crate::interpreter::{ForeignPredicate, Refusal};
use crate::source::{Clause, Diagnostic, Loaded, Loader, Source, Text, written_directive};
use crate::term::{Indicator, Term};

impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Error {
        Error::Refused(refusal.to_string())
    }
}

impl Program {
    /// Adds the clauses of `text`, and then runs its directives.
    ///
    /// The text may extend the predicates that are dynamic, and may define new ones. If it has an
    /// error, nothing of it is added.
    pub fn load(&mut self, text: &str) -> Result<(), Error> {
        self.load_whole(Text::new("text", text))
    }

    /// As [`load`](Self::load), from a file. It may include others if files are allowed.
    pub fn load_file(&mut self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        let unreadable = |error| {
            Error::in_texts(
                Diagnostic::error(format!("cannot read {}: {error}", path.display()), None),
                Vec::new(),
            )
        };
        let mut text = Text::read(path).map_err(unreadable)?;
        text.path = text.path.filter(|_| self.files);
        self.load_whole(text)
    }

    fn load_whole(&mut self, text: Text) -> Result<(), Error> {
        // A dry run costs less than a copy of the store to go back to.
        let store = self.store();
        let check = |predicate: &Indicator| store.check_changeable(predicate);
        let mut sink = |clause: Clause, _, _: &[Text]| {
            clause
                .head
                .indicator()
                .as_ref()
                .map_or(Ok(()), check)
                .map_err(|refusal| refusal.to_string())
        };
        let running = |flat: &Indicator| store.running(flat);
        let loader = crate::builtins::loader().extending(
            &running,
            store.syntax.clone(),
            store.namespaces.clone(),
        );
        let source =
            read(loader.streaming(&mut sink), self.files, |loader| loader.text(text.clone()))?;
        source.predicates.keys().try_for_each(check)?;

        for goal in self.read_tail(|loader| loader.text(text))? {
            match self.run_directive(&goal) {
                Err(fault @ (Error::DirectiveFailed(_) | Error::Exception(_)))
                    if self.store().syntax.is_swi() =>
                {
                    warn(&goal, &fault)
                }
                outcome => outcome?,
            }
        }
        Ok(())
    }

    /// Adds the clauses that `fill` reads, as they come, and gives the directives to run.
    #[doc(hidden)]
    pub fn read_tail(&mut self, fill: impl FnOnce(&mut Loader<'_>)) -> Result<Vec<Term>, Error> {
        let has_proofs = self.store().origin(&Indicator::new("$place", 4)).is_some();
        let fill = |loader: &mut Loader<'_>| {
            if has_proofs {
                loader.keep_places();
            }
            fill(loader);
        };
        let (files, store) = (self.files, self.store_mut());
        let (syntax, namespaces) = (store.syntax.clone(), store.namespaces.clone());
        let store = RefCell::new(store);
        let mut sink = |clause: Clause, end, texts: &[Text]| {
            let mut store = store.borrow_mut();
            let rule = store
                .add_clause(&clause.head, &clause.body, end)
                .map_err(|refusal| refusal.to_string())?;
            rule.into_iter().for_each(|rule| store.note_caller(rule, &clause, texts));
            Ok(())
        };
        let running = |flat: &Indicator| store.borrow().running(flat);
        let loader = crate::builtins::loader().extending(&running, syntax, namespaces);
        let source = read(loader.streaming(&mut sink), files, fill)?;

        let store = store.into_inner();
        for predicate in source.predicates.keys() {
            store.declare_dynamic(predicate)?;
        }
        store.set_syntax(source.syntax);
        store.namespaces = source.namespaces;
        Ok(source.startup)
    }

    /// Adds a fact, or a rule `Head :- Body`, after the other clauses of its predicate.
    pub fn add_clause(&mut self, clause: &Term) -> Result<(), Error> {
        let fact_body = Term::atom("true");
        let (head, body) = match clause.functor() {
            Some((":-", [head, body])) => (head, body),
            _ => (clause, &fact_body),
        };
        Ok(self.store_mut().add_clause(head, body, End::Back).map(drop)?)
    }

    /// Adds clauses in order. Those before one that is refused stay.
    pub fn add_clauses(&mut self, clauses: impl IntoIterator<Item = Term>) -> Result<(), Error> {
        clauses.into_iter().try_for_each(|clause| self.add_clause(&clause))
    }

    /// Removes the first fact that is identical to the ground `fact`, and tells whether there was one.
    pub fn remove_fact(&mut self, fact: &Term) -> Result<bool, Error> {
        if !fact.is_ground() {
            return Err(super::Mismatch::new("a ground fact", fact).into());
        }
        Ok(self.store_mut().remove_fact(fact)?)
    }

    /// Removes every clause of the dynamic predicate `name/arity`.
    pub fn clear(&mut self, name: &str, arity: usize) -> Result<(), Error> {
        Ok(self.store_mut().clear(&Indicator::new(name.to_owned(), arity))?)
    }

    pub(super) fn add_foreign(
        &mut self,
        predicate: &Indicator,
        function: ForeignPredicate,
    ) -> Result<(), Error> {
        Ok(self.store_mut().define_foreign(predicate, function)?)
    }

    /// Runs `goal` to its first answer, and keeps what it asserted and retracted on the way, with
    /// its operators and global variables. After an error the program is as it was.
    pub fn update(&mut self, goal: &str) -> Result<Option<Answer>, Error> {
        self.commit(|program| program.query(goal), |answers| answers.next().transpose())
    }

    /// Lets `consume` take answers from a query, and keeps the query's changes unless it errs.
    #[doc(hidden)]
    pub fn commit<Item, T>(
        &mut self,
        query: impl FnOnce(&Program) -> Results<'_, Item>,
        consume: impl FnOnce(&mut Results<'_, Item>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let mut results = query(self);
        let outcome = consume(&mut results)?;
        let lasting = results.machine().take_lasting();
        drop(results);
        if !lasting.is_empty() {
            self.store_mut().keep(lasting);
        }
        Ok(outcome)
    }

    /// The start-up goals that have not run yet.
    #[doc(hidden)]
    pub fn take_startup(&mut self) -> Vec<Term> {
        std::mem::take(&mut self.store_mut().startup)
    }

    /// Runs a directive once, and keeps its changes. The `swi` dialect keeps them after an
    /// exception too.
    #[doc(hidden)]
    pub fn run_directive(&mut self, goal: &Term) -> Result<(), Error> {
        let is_swi = self.store().syntax.is_swi();
        let first = |answers: &mut Results<'_, ()>| match answers.next().transpose() {
            Err(raised @ Error::Exception(_)) if is_swi => Ok(Err(raised)),
            found => found.map(Ok),
        };
        let found = self.commit(|program| program.solve(goal), first)??;
        found.ok_or_else(|| Error::DirectiveFailed(written_directive(goal).0.clone()))
    }
}

/// Reports a directive's fault where there is no caller to give it to.
pub(super) fn warn(directive: &Term, fault: &Error) {
    match written_directive(directive).1 {
        Some((file, line)) => eprintln!("warning: {file}:{line}: {fault}"),
        None => eprintln!("warning: {fault}"),
    }
}

fn read(
    mut loader: Loader<'_>,
    files: bool,
    fill: impl FnOnce(&mut Loader<'_>),
) -> Result<Source, Error> {
    loader.set_directory(files.then(PathBuf::new));
    fill(&mut loader);
    match loader.finish() {
        loaded if !loaded.has_errors() => Ok(loaded.source),
        Loaded { diagnostics, texts, .. } => {
            Err(Error::Source(super::SourceError { diagnostics, texts }))
        }
    }
}
