//! Deciding whether a program takes new clauses, before it has any of them.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use indexmap::IndexMap;

use super::{Error, Program, SourceError};
use crate::database::Origin;
use crate::interpreter::Store;
use crate::source::lint::{advice, call_site, calls, nearest, singletons, stray};
use crate::source::{Clause, Contract, Diagnostic, Loaded, Loader, Place, Source, Text};
use crate::term::{Indicator, Term};

/// Hands a loader its texts, as often as it is asked.
pub(crate) type Fill<'f> = &'f dyn Fn(&mut Loader<'_>);

/// Only so many warnings of a kind are made, since each compares a name with every other.
const MOST_WARNINGS: usize = 100;

/// What a text would add.
#[derive(Default)]
struct Arrivals {
    /// Each predicate, with the place of its first clause.
    heads: IndexMap<Indicator, Place>,
    /// The clauses that have a goal or a variable.
    rules: Vec<Clause>,
}

impl Program {
    /// An error, unless all that `fill` reads can be added.
    pub(crate) fn admit(&self, fill: Fill<'_>) -> Result<(), Error> {
        let store = self.store();
        let source = whole(self.review(fill, store.contract.is_strict))?;
        Ok(source.predicates.keys().try_for_each(|predicate| store.check_changeable(predicate))?)
    }

    /// Reads what `fill` reads, and adds nothing.
    pub(crate) fn review(&self, fill: Fill<'_>, wants_warnings: bool) -> Loaded {
        let store = self.store();
        let (mut loaded, mut arrivals) = self.dry_run(fill, store.contract.clone(), wants_warnings);
        // A declaration holds for the clauses above it too.
        let types = |contract: &Contract| contract.types.as_ref().map(Arc::as_ptr);
        if types(&loaded.source.contract) != types(&store.contract) && !loaded.has_errors() {
            (loaded, arrivals) = self.dry_run(fill, loaded.source.contract, wants_warnings);
        }

        if wants_warnings && !loaded.has_errors() {
            let warnings = store.warnings(&arrivals, &loaded);
            loaded.diagnostics.extend(warnings);
        }
        loaded.enforce_strictness();
        loaded
    }

    fn dry_run(&self, fill: Fill<'_>, contract: Contract, keeps: bool) -> (Loaded, Arrivals) {
        let (store, mut arrivals) = (self.store(), Arrivals::default());
        let mut sink = |clause: Clause, _, texts: &[Text]| {
            let Some(predicate) = clause.head.indicator() else { return Ok(()) };
            store.check_changeable(&predicate).map_err(|refusal| refusal.to_string())?;
            if keeps && !clause.is_from_library(texts) {
                arrivals.heads.entry(predicate).or_insert(clause.place);
                let is_plain = clause.head.is_ground() && clause.body.as_atom() == Some("true");
                arrivals.rules.extend((!is_plain).then_some(clause));
            }
            Ok(())
        };
        let running = |flat: &Indicator| store.running(flat);
        let loader = crate::builtins::loader().extending(
            &running,
            store.syntax.clone(),
            store.namespaces.clone(),
        );
        (read(loader.under(contract).streaming(&mut sink), self.files, fill), arrivals)
    }

    /// An error, unless the program's types and its strictness allow the clause.
    #[inline]
    pub(super) fn admit_clause(&self, head: &Term, body: &Term) -> Result<(), Error> {
        let store = self.store();
        let refuse =
            |fault: Diagnostic| Error::Refused(Diagnostic { place: None, ..fault }.summary(&[]));
        if let Some(types) = &store.contract.types {
            let is_own = |predicate: &Indicator| {
                store.running(predicate).is_some() && !store.namespaces.is_lent(predicate)
            };
            types
                .check_clause(head, body, &is_own)
                .map_err(|fault| refuse(fault.diagnostic(&[])))?;
        }
        match store.contract.is_strict.then(|| head.indicator()).flatten() {
            Some(predicate) if !store.expects(&predicate, &store.contract) => {
                Err(refuse(store.stray(&predicate, None, &store.contract, [].iter())))
            }
            _ => Ok(()),
        }
    }
}

impl Store {
    /// Notes the predicates that a new rule calls, and that do not exist.
    pub(super) fn await_callees(&mut self, source: &Source, body: &Term) {
        for callee in calls(source, body) {
            if self.origin(&callee).is_none() && !self.contract.awaited.contains(&callee) {
                Arc::make_mut(&mut self.contract.awaited).insert(callee);
            }
        }
    }

    /// Whether the program has a predicate, declares it or calls it.
    fn expects(&self, predicate: &Indicator, contract: &Contract) -> bool {
        self.running(predicate).is_some()
            || contract.awaited.contains(predicate)
            || contract
                .types
                .as_ref()
                .is_some_and(|types| types.signature(&predicate.name, predicate.arity).is_some())
    }

    fn stray<'c>(
        &self,
        predicate: &Indicator,
        place: Option<Place>,
        contract: &'c Contract,
        called: impl Iterator<Item = &'c Indicator>,
    ) -> Diagnostic {
        let own = self
            .predicates()
            .filter(|(_, origin)| matches!(origin, Origin::Static | Origin::Dynamic));
        let declared = contract.types.iter().flat_map(|types| types.predicates());
        let others = declared.chain(&*contract.awaited).chain(called).cloned();
        stray(predicate, place, nearest(predicate, own.map(|(name, _)| name).chain(others)))
    }

    /// Of singleton variables, of calls that nothing serves, and of clauses that nothing calls.
    fn warnings(&self, Arrivals { heads, rules }: &Arrivals, loaded: &Loaded) -> Vec<Diagnostic> {
        let Loaded { source, texts, .. } = loaded;
        let mut called = IndexMap::new();
        for rule in rules {
            let others = calls(source, &rule.body)
                .into_iter()
                .filter(|callee| Some(callee) != rule.head.indicator().as_ref());
            others.for_each(|callee| _ = called.entry(callee).or_insert(Some(rule)));
        }
        for callee in source.startup.iter().flat_map(|goal| calls(source, goal)) {
            called.entry(callee).or_insert(None);
        }
        let is_declared =
            |predicate: &Indicator| source.predicates.get(predicate).is_some_and(|own| own.dynamic);

        let written = heads.iter().map(|(predicate, place)| (predicate.clone(), Some(*place)));
        let asserted = source.startup.iter().flat_map(asserted).map(|predicate| (predicate, None));
        let strays = written.chain(asserted).filter(|(predicate, _)| {
            !predicate.name.starts_with('$')
                && !self.expects(predicate, &source.contract)
                && !called.contains_key(predicate)
                && !is_declared(predicate)
        });
        let strays = strays.map(|(predicate, place)| {
            self.stray(&predicate, place, &source.contract, called.keys())
        });

        let undefined = called.iter().filter(|(callee, _)| {
            self.origin(callee).is_none()
                && !heads.contains_key(*callee)
                && !source.predicates.contains_key(*callee)
                && !crate::builtins::is_system(&callee.name, callee.arity)
                && !source.namespaces.is_from_library(callee, source.syntax.dialect, &|_| false)
        });
        let undefined = undefined.map(|(callee, caller)| {
            let place = caller.map(|caller| call_site(caller, callee, texts));
            let defined = self.predicates().map(|(name, _)| name).chain(heads.keys().cloned());
            let warning = Diagnostic::warning(format!("undefined predicate {callee}"), place);
            Diagnostic { help: advice(callee, defined), ..warning }
        });

        let lone = rules.iter().flat_map(|rule| singletons(rule, texts)).take(MOST_WARNINGS);
        strays.take(MOST_WARNINGS).chain(undefined.take(MOST_WARNINGS)).chain(lone).collect()
    }
}

/// The predicates of the clauses that a goal spells out and asserts.
fn asserted(goal: &Term) -> impl Iterator<Item = Indicator> {
    goal.subterms().filter_map(|part| match part.functor()? {
        ("assert" | "asserta" | "assertz", [clause]) => match clause.functor()? {
            (":-", [head, _]) => head.indicator(),
            (":", [_, _]) => None,
            _ => clause.indicator(),
        },
        _ => None,
    })
}

pub(super) fn read_text(path: &Path) -> Result<Text, Error> {
    Text::read(path).map_err(|error| {
        let message = format!("cannot read {}: {error}", path.display());
        Error::in_texts(Diagnostic::error(message, None), Vec::new())
    })
}

pub(super) fn read(
    mut loader: Loader<'_>,
    files: bool,
    fill: impl FnOnce(&mut Loader<'_>),
) -> Loaded {
    loader.set_directory(files.then(PathBuf::new));
    fill(&mut loader);
    loader.finish()
}

/// The source, unless it has errors.
pub(super) fn whole(loaded: Loaded) -> Result<Source, Error> {
    match loaded {
        loaded if !loaded.has_errors() => Ok(loaded.source),
        Loaded { diagnostics, texts, .. } => Err(Error::Source(SourceError { diagnostics, texts })),
    }
}
