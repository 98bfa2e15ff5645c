//! What all executables share: the standard library as data, and the general libraries as code.
//!
//! It is a crate of its own, which `demolog build` generates and compiles when a program first needs
//! it. So it is never out of date, and costs nothing to those who do not use it.

use demolog_runtime::database::AtomTable;
use demolog_runtime::source::{Entry, MODULE_PREDICATES, Predicate, Source, library};
use demolog_runtime::term::{Indicator, Term};
use rustc_hash::FxHashSet;

use crate::cache;
use crate::emit::Base;
use crate::residual::Residual;
use crate::specialize::general::{is_linked, linked_in_standard};
use crate::specialize::reach::{goals, wants_general_entry};

/// The part of a source that its executable leaves to the library's crate, with the entries to it.
pub(crate) fn general_part(source: &Source, residual: &Residual) -> Source {
    let mut part = Source::default();
    let standard = standard_entries(source, residual);
    if source.general.is_empty() && standard.is_empty() {
        return part;
    }
    part.occurs_check = source.occurs_check;

    // The rest of the program is left undefined, and so is called by name.
    for (name, predicate) in &source.predicates {
        let is_module_data = MODULE_PREDICATES.contains(&(name.name.as_str(), name.arity));
        let lacks_tables = &*name.name == "$module_table" && predicate.clauses.is_empty();
        if source.general.contains(name) || lacks_tables {
            part.predicates.insert(name.clone(), predicate.clone());
        } else if !is_module_data && demolog_runtime::builtins::is_system(&name.name, name.arity) {
            part.predicates.insert(name.clone(), Predicate { dynamic: true, ..Default::default() });
        }
    }
    part.general.clone_from(&source.general);

    let hints = source.hints.iter().filter(|(name, _)| source.general.contains(*name));
    part.hints = hints.map(|(name, hint)| (name.clone(), *hint)).collect();

    let optional = source.general.iter().filter(|name| is_linked(source, name));
    let optional = optional.filter(|name| wants_general_entry(source, name));
    let standard = standard.iter().filter(|name| !part.predicates.contains_key(*name));
    part.entries = optional.chain(standard).map(Entry::general).collect();
    part
}

/// The standard library's interpreters that the code may call, now or by a delayed goal. Those that
/// share code come together, so that few programs differ in this.
fn standard_entries(source: &Source, residual: &Residual) -> Vec<Indicator> {
    let optional = source.general.iter().flat_map(|name| &source.predicates[name].clauses);
    let clauses = residual.predicates.values().flatten().chain(optional);
    let terms = clauses.map(|clause| &clause.body).chain(&source.startup).flat_map(Term::subterms);
    let mut called: Vec<Indicator> = terms.filter_map(Term::indicator).collect();
    called.retain(|name| linked_in_standard().contains(name));

    let needed = compiled_from(called);
    let is_public =
        |name: &&Indicator| !name.name.starts_with('$') && !name.name.starts_with("demo_");
    let roots = linked_in_standard().iter().filter(is_public).cloned();
    let roots = roots.filter(|root| !compiled_from(vec![root.clone()]).is_disjoint(&needed));
    let compiled = compiled_from(roots.collect());
    linked_in_standard().iter().filter(|name| compiled.contains(*name)).cloned().collect()
}

/// The linked predicates that these lead to, short of those that hints leave to the interpreter.
fn compiled_from(mut pending: Vec<Indicator>) -> FxHashSet<Indicator> {
    let standard = library::standard();
    let mut found = FxHashSet::default();
    while let Some(name) = pending.pop() {
        if linked_in_standard().contains(&name)
            && wants_general_entry(standard, &name)
            && found.insert(name.clone())
        {
            let bodies = standard.predicates[&name].clauses.iter().map(|clause| &clause.body);
            pending.extend(bodies.flat_map(goals).filter_map(Term::indicator));
        }
    }
    found
}

/// A hash of all that the crate for a general part depends on.
pub(crate) fn fingerprint(part: &Source) -> u64 {
    let mut texts = Vec::new();
    for (name, predicate) in &part.predicates {
        texts.push(name.to_string());
        let terms = predicate.clauses.iter().flat_map(|clause| [&clause.head, &clause.body]);
        texts.extend(terms.map(Term::to_string));
    }
    texts.extend(part.entries.iter().map(|entry| entry.indicator().to_string()));
    cache::hash(&(texts, part.occurs_check))
}

impl Base {
    /// As bytes, for the cache.
    pub(crate) fn to_bytes(&self) -> Vec<u8> {
        let own = &self.atoms.texts()[Base::default().atoms.texts().len()..];
        let atoms = Term::list(own.iter().cloned().map(Term::Atom));
        Term::compound("base", [Term::Int(self.blocks as i64), atoms]).to_string().into_bytes()
    }

    /// Undoes [`Base::to_bytes`].
    pub(crate) fn from_bytes(bytes: &[u8]) -> Option<Base> {
        let base: Term = str::from_utf8(bytes).ok()?.parse().ok()?;
        let [Term::Int(blocks), own] = base.args() else { return None };
        let mut atoms = AtomTable::known();
        for atom in own.as_list()? {
            let Term::Atom(text) = atom else { return None };
            atoms.intern(text);
        }
        Some(Base { atoms, blocks: *blocks as usize })
    }
}
