//! The program as it stands, for compiling without specialization.

use demolog_runtime::builtins::is_system;
use demolog_runtime::source::{Clause, Entry, Source, library};
use demolog_runtime::term::{Atom, Indicator, Term};
use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::general::{is_linked, linked_in_standard};
use super::general_entries::{awaits_rules, implicit_entries, worth_compiling};
use super::reach::{Indirect, goals, is_compiled, is_module_table, map_goals};
use crate::residual::Residual;

/// The source's static predicates that its entries reach, and the library's that those reach.
/// The library's interpreters are called by name.
pub fn unspecialized(source: &Source) -> Residual {
    copy(source, false)
}

/// As [`unspecialized`]. A `standalone` copy does not count on the source being beside it.
pub fn copy(source: &Source, standalone: bool) -> Residual {
    let mut copier = Copier {
        source,
        residual: Residual::default(),
        names: IndexMap::new(),
        general: FxHashSet::default(),
        indirect: Indirect::default(),
    };
    let declared = source.entries.iter().filter(|entry| is_compiled(source, &entry.indicator()));
    declared.for_each(|entry| copier.enter(entry.clone()));
    let wanted = if awaits_rules(source) {
        source.predicates.keys().cloned().collect()
    } else {
        implicit_entries(source)
    };
    let mut general = if standalone { wanted } else { worth_compiling(source, wanted) };
    let is_own = |name: &&Indicator| is_compiled(source, name) && !source.general.contains(*name);
    loop {
        for entry in general.iter().filter(is_own).map(Entry::general) {
            copier.enter(entry);
        }
        let copied = copier.residual.predicates.len();
        copier.copy_pending();
        if copier.residual.predicates.len() == copied {
            return copier.residual;
        }
        general = std::mem::take(&mut copier.indirect).likely(source);
    }
}

struct Copier<'s> {
    source: &'s Source,
    residual: Residual,
    /// The residual name of each predicate met so far, by whether it is the library's.
    names: IndexMap<(bool, Indicator), Atom>,
    /// The predicates that have a general entry.
    general: FxHashSet<Indicator>,
    indirect: Indirect,
}

impl Copier<'_> {
    fn enter(&mut self, entry: Entry) {
        self.names.insert((false, entry.indicator()), entry.name.clone());
        let is_general = entry.parameters == Entry::general(&entry.indicator()).parameters;
        if !is_general || self.general.insert(entry.indicator()) {
            self.residual.entries.push(entry);
        }
    }

    fn copy_pending(&mut self) {
        while let Some(((in_library, indicator), name)) =
            self.names.get_index(self.residual.predicates.len())
        {
            let (in_library, indicator, name) = (*in_library, indicator.clone(), name.clone());
            let from = if in_library { library::standard() } else { self.source };
            let clauses = from.predicates[&indicator].clauses.iter().map(|clause| {
                if !in_library {
                    let is_indirect = |goal: &&Term| {
                        goal.indicator().is_none_or(|name| !from.predicates.contains_key(&name))
                    };
                    goals(&clause.body)
                        .filter(is_indirect)
                        .for_each(|goal| self.indirect.add(from, goal));
                }
                let head = Term::compound(&name, clause.head.args().iter().cloned());
                Clause { head, body: self.body(&clause.body, in_library), ..clause.clone() }
            });
            let clauses = clauses.collect();
            self.residual.predicates.insert(Indicator::new(name, indicator.arity), clauses);
        }
    }

    fn body(&mut self, body: &Term, in_library: bool) -> Term {
        map_goals(body, &mut |goal| match goal.indicator() {
            Some(indicator) => self.call(goal, indicator, in_library),
            None => goal.clone(),
        })
    }

    fn call(&mut self, goal: &Term, indicator: Indicator, from_library: bool) -> Term {
        let is_users = self.source.predicates.contains_key(&indicator);
        if is_users && (!from_library || is_module_table(&indicator)) {
            if is_compiled(self.source, &indicator) && !is_linked(self.source, &indicator) {
                self.names.insert((false, indicator.clone()), indicator.name);
            }
            return goal.clone();
        }
        let is_inlined = matches!(goal.functor(), Some(("freeze", [_, _])));
        let is_linked = linked_in_standard().contains(&indicator);
        if is_inlined || is_linked || !is_compiled(library::standard(), &indicator) {
            let is_captured = is_users && is_system(&indicator.name, indicator.arity);
            return if is_captured {
                Term::compound(":", [Term::atom("system"), goal.clone()])
            } else {
                goal.clone()
            };
        }
        let mut name = indicator.name.clone();
        while self.source.predicates.contains_key(&Indicator::new(&name, indicator.arity)) {
            name = format!("library_{name}").into();
        }
        self.names.insert((true, indicator), name.clone());
        Term::compound(name, goal.args().iter().cloned())
    }
}
