//! Checking a whole source, and inferring the types of the predicates that it does not declare.
//!
//! Callees come first. A recursion gets a few rounds to settle, and else is left alone, so the
//! time is linear.

use rustc_hash::{FxHashMap, FxHashSet};

use super::clause::{Checked, Checker, Undeclared};
use super::values::unnamed;
use super::{Field, Key, Kinds, Signature, Sort, Table, Types};
use crate::source::graph::components;
use crate::source::{Clause, Diagnostic, Source, Text};
use crate::term::{Indicator, Term};

const ROUNDS: usize = 4;

/// The clauses of a program or of an object module, and what has been inferred of them.
struct Inference<'s> {
    types: &'s Types,
    predicates: Table<&'s [Clause]>,
    /// The predicates that may come to have other answers than their clauses give.
    open: FxHashSet<Indicator>,
    inferred: Table<Signature>,
}

/// The type errors of a source and of its object modules.
pub(super) fn check(types: &Types, source: &Source, texts: &[Text]) -> Vec<Diagnostic> {
    let is_own =
        |clauses: &[Clause]| !clauses.first().is_some_and(|first| first.is_from_library(texts));
    let own = source
        .predicates
        .iter()
        .filter(|(name, own)| is_own(&own.clauses) && !name.name.starts_with("$module"));
    let assumable = source.own_clauses(&Indicator::new("$assumable", 1)).iter();
    let dynamic = own.clone().filter(|(_, own)| own.dynamic).map(|(name, _)| name.clone());
    let open =
        dynamic.chain(assumable.filter_map(|rule| rule.head.args()[0].indicator())).collect();

    let placed =
        |(clause, fault): (&Clause, Box<super::Fault>)| fault.placed(clause, texts, &source.syntax);
    let predicates = own.map(|(name, own)| (name.clone(), &own.clauses[..])).collect();
    let mut errors: Vec<_> = faults(types, predicates, open).into_iter().map(placed).collect();
    for module in object_modules(source).values() {
        // A module may be joined with others.
        let open = module.keys().cloned().collect();
        let predicates =
            module.iter().map(|(name, clauses)| (name.clone(), &clauses[..])).collect();
        errors.extend(faults(types, predicates, open).into_iter().map(placed));
    }
    errors
}

fn object_modules(source: &Source) -> Table<Table<Vec<Clause>>> {
    let mut modules = Table::<Table<Vec<Clause>>>::default();
    let mut seen = FxHashSet::default();
    for fact in source.own_clauses(&Indicator::new("$module_clause", 3)) {
        let [module, _, name] = fact.head.args() else { continue };
        let (clause, names) = unnamed(name, 0);
        if let (Some(module), [head, body]) = (module.indicator(), clause.args())
            && let Some(predicate) = head.indicator()
            && seen.insert(name)
        {
            let clause =
                Clause { head: head.clone(), body: body.clone(), names, place: fact.place };
            modules.entry(module).or_default().entry(predicate).or_default().push(clause);
        }
    }
    modules
}

fn faults<'s>(
    types: &'s Types,
    predicates: Table<&'s [Clause]>,
    open: FxHashSet<Indicator>,
) -> Vec<(&'s Clause, Box<super::Fault>)> {
    let mut inference = Inference { types, predicates, open, inferred: Table::default() };
    for component in inference.callees_first() {
        inference.infer(&component);
    }

    let clauses = inference.predicates.values().flat_map(|clauses| *clauses);
    let doubtful = clauses.filter(|clause| {
        clause.body.as_atom() != Some("true") || !types.plainly_admits(&clause.head)
    });
    let faults = doubtful.filter_map(|clause| Some((clause, inference.check(clause).err()?)));
    faults.take(crate::source::loader::MAX_ERRORS).collect()
}

impl Inference<'_> {
    /// The numbers of the predicates that a clause mentions.
    fn callees(&self, clause: &Clause) -> impl Iterator<Item = usize> {
        let symbols = clause.body.subterms().filter_map(Term::functor);
        symbols.filter_map(|(name, arguments)| {
            self.predicates.get_index_of(&Key(name, arguments.len()))
        })
    }

    /// The predicates whose types are to be inferred, in groups that call one another.
    fn callees_first(&self) -> Vec<Vec<usize>> {
        let is_inferred = |(name, clauses): (&Indicator, &&[Clause])| {
            !clauses.is_empty()
                && !self.open.contains(name)
                && !self.types.signatures.contains_key(name)
        };
        let is_inferred: Vec<bool> = self.predicates.iter().map(is_inferred).collect();
        let successors = self.predicates.values().map(|clauses| {
            let callees = clauses.iter().flat_map(|clause| self.callees(clause));
            callees.filter(|&callee| is_inferred[callee]).collect()
        });

        let mut groups = vec![Vec::new(); is_inferred.len()];
        for (number, component) in
            components(&successors.collect::<Vec<_>>()).into_iter().enumerate()
        {
            groups[component].extend(is_inferred[number].then_some(number));
        }
        groups
    }

    /// Widens the types of a group from those of its first answers, until its clauses keep to them.
    fn infer(&mut self, group: &[usize]) {
        let mut answers: FxHashMap<usize, Option<Vec<Sort>>> =
            group.iter().map(|&number| (number, None)).collect();
        for _ in 0..ROUNDS {
            let (mut has_widened, mut is_recursive) = (false, false);
            for &number in group {
                let mut own = answers[&number].clone();
                for clause in self.predicates[number] {
                    let recursive: Vec<_> =
                        self.callees(clause).filter_map(|callee| answers.get(&callee)).collect();
                    is_recursive |= !recursive.is_empty();
                    if recursive.iter().all(|known| known.is_some()) {
                        own = Some(self.widen(own, clause));
                    }
                }
                has_widened |= own != answers[&number];
                self.record(number, own.clone());
                answers.insert(number, own);
            }
            if !(has_widened && is_recursive) && answers.values().all(Option::is_some) {
                return;
            }
        }
        group.iter().for_each(|&number| self.record(number, None));
    }

    fn widen(&self, old: Option<Vec<Sort>>, clause: &Clause) -> Vec<Sort> {
        let anything = |_| vec![Sort::Loose(Kinds::ALL); clause.head.args().len()];
        let new = self.check(clause).unwrap_or_else(anything);
        let Some(old) = old else { return new };
        let join = |(old, new): (Sort, Sort)| match old == new {
            true => old,
            false => Sort::Loose(self.types.kinds(&old) | self.types.kinds(&new)),
        };
        old.into_iter().zip(new).map(join).collect()
    }

    fn record(&mut self, number: usize, sorts: Option<Vec<Sort>>) {
        let Some((name, _)) = self.predicates.get_index(number) else { return };
        let Some(sorts) = sorts else { return drop(self.inferred.swap_remove(name)) };
        let fields = sorts.into_iter().map(|sort| Field { name: None, sort }).collect();
        let signature = Signature { fields, parameters: Vec::new() };
        self.inferred.insert(name.clone(), signature);
    }

    fn check<'c>(&'c self, clause: &'c Clause) -> Checked<Vec<Sort>> {
        let program = |name, arity| match self.inferred.get(&Key(name, arity)) {
            Some(signature) => Undeclared::Inferred(signature),
            None if self.predicates.contains_key(&Key(name, arity)) => Undeclared::Untyped,
            // A library's predicate may have kept its module's name.
            None => Undeclared::System(
                name.split_once(':')
                    .filter(|_| name.starts_with(char::is_alphabetic))
                    .map_or(name, |(_, plain)| plain),
            ),
        };
        Checker::new(self.types, &program, &clause.head, &clause.body).run(&clause.head)
    }
}
