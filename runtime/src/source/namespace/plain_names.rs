//! Giving the predicates of modules their plain names, where that is no different.
//!
//! Queries, messages and Rust methods then see what the program wrote. In the default dialect it is
//! also what lets a program call a predicate that was never exported.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{USER, qualified_name, renamed};
use crate::source::{Diagnostic, Loader, Predicate, Running, is_system};
use crate::term::{Atom, Indicator};

/// The runtime calls these in the module that it is told, and must not find another's.
const HOOKS: [&str; 4] = ["attr_unify_hook", "attribute_goals", "term_expansion", "goal_expansion"];

/// The new name of each predicate that has one, by its qualified name.
pub(super) type Renaming = FxHashMap<Indicator, Atom>;

impl Loader<'_> {
    /// Renames heads and declarations. Goals are renamed as they are resolved.
    pub(super) fn give_plain_names(&mut self) -> Renaming {
        let renaming = self.plain_names();
        if self.scopes.owners.is_empty() {
            return renaming;
        }
        for (flat, &place) in &self.scopes.published {
            if self.scopes.owners.contains_key(flat) && !renaming.contains_key(flat) {
                let message = format!(
                    "{flat} cannot be explained, since another predicate has its plain name"
                );
                self.loaded.diagnostics.push(Diagnostic::error(message, place));
            }
        }
        let rename =
            |old: Indicator| Indicator::new(renaming.get(&old).unwrap_or(&old.name), old.arity);

        let source = &mut self.loaded.source;
        let mut predicates = IndexMap::<Indicator, Predicate, _>::default();
        for (old, mut predicate) in std::mem::take(&mut source.predicates) {
            let new = rename(old);
            predicate
                .clauses
                .iter_mut()
                .for_each(|clause| clause.head = renamed(&clause.head, &new.name));
            // `abducible` and its like declare a predicate under its plain name.
            if let Some(declared) = predicates.get_mut(&new) {
                predicate.dynamic |= declared.dynamic;
                predicate.clauses.splice(..0, std::mem::take(&mut declared.clauses));
            }
            predicates.insert(new, predicate);
        }
        source.predicates = predicates;
        if let Some(types) = &mut source.contract.types {
            Arc::make_mut(types).rename(rename);
        }
        rename_keys(&mut source.hints, rename);
        rename_keys(&mut source.tabled, rename);
        rename_keys(Arc::make_mut(&mut source.namespaces.declared), rename);

        for (flat, (module, name)) in &self.scopes.owners {
            if let Some(plain) = renaming.get(flat) {
                source
                    .namespaces
                    .space_mut(module)
                    .names
                    .insert(Indicator::new(name, flat.arity), plain.clone());
            }
        }
        for space in Arc::make_mut(&mut source.namespaces.modules).values_mut() {
            for (called, flat) in &mut space.names {
                *flat = rename(Indicator::new(&*flat, called.arity)).name;
            }
        }
        renaming
    }

    fn plain_names(&self) -> Renaming {
        let (source, scopes) = (&self.loaded.source, &self.scopes);
        let mut renaming = Renaming::default();
        let mut published = FxHashSet::default();
        let mut definitions = FxHashMap::<Indicator, usize>::default();
        for (flat, (_, name)) in &scopes.owners {
            *definitions.entry(Indicator::new(name, flat.arity)).or_default() += 1;
        }

        for (flat, (module, name)) in &scopes.owners {
            let plain = Indicator::new(name, flat.arity);
            // A module may export what it has imported.
            let passed_on = source.namespaces.imported(module, &plain);
            if let Some(other) = passed_on.filter(|_| !source.predicates.contains_key(flat)) {
                renaming.insert(flat.clone(), other.clone());
                continue;
            }

            let is_free = !scopes.of_user.contains(&plain)
                && (self.running)(&plain)
                    .is_none_or(|own| own == Running::Dynamic && !source.syntax.is_swi());
            let is_seen = match source.namespaces.imported(USER, &plain) {
                Some(imported) => *imported == qualified_name(module, name),
                None if scopes.published.contains_key(flat) => published.insert(plain.clone()),
                None => {
                    !source.syntax.is_swi()
                        && definitions[&plain] == 1
                        && !HOOKS.contains(&name.as_str())
                        && !is_system(self.is_native, name, flat.arity)
                }
            };
            if is_free && is_seen && (self.running)(flat).is_none() {
                renaming.insert(flat.clone(), name.clone());
            }
        }

        let further = |(old, new): (&Indicator, &Atom)| {
            let names = std::iter::successors(Some(new), |new| {
                renaming.get(&Indicator::new(*new, old.arity))
            });
            (old.clone(), names.take(renaming.len()).last().unwrap_or(new).clone())
        };
        renaming.iter().map(further).collect()
    }
}

fn rename_keys<T>(map: &mut IndexMap<Indicator, T>, rename: impl Fn(Indicator) -> Indicator) {
    *map = std::mem::take(map).into_iter().map(|(old, value)| (rename(old), value)).collect();
}
