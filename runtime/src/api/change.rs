//! Changing a program between queries.

use std::cell::RefCell;
use std::path::Path;

use super::review::{Fill, read, read_text, whole};
use super::{Answer, Error, Program, Results};
use crate::database::End;
use crate::interpreter::{ForeignPredicate, Refusal};
use crate::source::{Clause, Loader, Source, Text, written_directive};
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
        let text = Text::new("text", text);
        self.load_whole(&|loader| loader.text(text.clone()))
    }

    /// As [`load`](Self::load), from a file. It may include others if files are allowed.
    pub fn load_file(&mut self, path: impl AsRef<Path>) -> Result<(), Error> {
        let mut text = read_text(path.as_ref())?;
        text.path = text.path.filter(|_| self.files);
        self.load_whole(&|loader| loader.text(text.clone()))
    }

    /// Sets whether a warning about a loaded text is an error. Among the warnings is that of a
    /// clause for a predicate that nothing declares or calls, which [`add_clause`](Self::add_clause)
    /// then refuses too.
    pub fn set_strict(&mut self, is_strict: bool) {
        self.store_mut().contract.is_strict = is_strict;
    }

    pub(super) fn load_whole(&mut self, fill: Fill<'_>) -> Result<(), Error> {
        // A dry run costs less than a copy of the store to go back to.
        self.admit(fill)?;
        for goal in self.read_tail(fill)? {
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
        let (contract, mut bodies) = (store.contract.clone(), Vec::new());
        let store = RefCell::new(store);
        let mut sink = |clause: Clause, end, texts: &[Text]| {
            let mut store = store.borrow_mut();
            let rule = store
                .add_clause(&clause.head, &clause.body, end)
                .map_err(|refusal| refusal.to_string())?;
            if let Some(rule) = rule {
                store.note_caller(rule, &clause, texts);
                bodies.push(clause.body);
            }
            Ok(())
        };
        let running = |flat: &Indicator| store.borrow().running(flat);
        let loader = crate::builtins::loader().extending(&running, syntax, namespaces);
        let source = whole(read(loader.under(contract).streaming(&mut sink), files, fill))?;

        let store = store.into_inner();
        for predicate in source.predicates.keys() {
            store.declare_dynamic(predicate)?;
        }
        store.contract = source.contract.clone();
        bodies.iter().for_each(|body| store.await_callees(&source, body));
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
        self.admit_clause(head, body)?;
        let store = self.store_mut();
        if store.add_clause(head, body, End::Back)?.is_some() {
            store.await_callees(&Source::default(), body);
        }
        Ok(())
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
        self.admit_clause(fact, &Term::atom("true"))?;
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
