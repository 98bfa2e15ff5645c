//! One pass over the program, from its entries.

use demolog_runtime::source::library;
use demolog_runtime::source::{Entry, Parameter, Type};
use demolog_runtime::term::Indicator;
use indexmap::IndexMap;

use super::code::{Goal, Scope, each_goal};
use super::drive::Exits;
use super::engine::{Engine, Stop};
use super::generalize::{Hole, Key, overlaps};
use super::heap::Variables;
use super::join::Joined;
use super::kind::{Kind, Variety};
use super::reach::{Indirect, implicit_entries, is_compiled, wants_general_entry};
use super::terms::{Id, Var};
use super::units::{Unit, Units};

/// The code for one entry.
pub(super) struct Root {
    pub entries: Vec<Entry>,
    pub unit: Unit,
}

impl Engine<'_> {
    /// Specializes every entry, and then whatever their code may call by name.
    pub fn pass(&mut self) -> Result<Units, Stop> {
        let source = self.program.source;
        let mut wanted: IndexMap<Indicator, Vec<Entry>> = IndexMap::new();
        for entry in &source.entries {
            wanted.entry(entry.indicator()).or_default().push(entry.clone());
        }
        for indicator in implicit_entries(source) {
            wanted.entry(indicator.clone()).or_insert_with(|| vec![Entry::general(&indicator)]);
        }
        // Compiled code stands in for a library predicate only where it is a helper.
        let standalone = self.options.standalone;
        wanted.retain(|name, _| standalone || source.predicates.contains_key(name));
        let is_served = |name: &Indicator| {
            let is_library = !source.predicates.contains_key(name);
            is_compiled(if is_library { library::standard() } else { source }, name)
        };
        let mut roots: Vec<Root> = Vec::new();
        let mut done = 0;
        self.policy.is_fallback = false;
        loop {
            for (_, entries) in wanted.iter().skip(done).filter(|(name, _)| is_served(name)) {
                for key in self.disjoint_keys(entries) {
                    let entries = if roots.last().is_some_and(|root| root.entries == *entries) {
                        &[][..]
                    } else {
                        entries
                    };
                    roots.push(Root { entries: entries.to_vec(), unit: self.root(&key)? });
                }
            }
            done = wanted.len();
            let units = Units::reachable(&self.versions, &roots);
            let mut indirect = self.called_by_name(&units);
            let called = if standalone {
                indirect.predicates
            } else {
                let mut called = std::mem::take(&mut indirect.helpers);
                if self.program.is_open {
                    called.extend(source.predicates.keys().cloned());
                }
                called.extend(indirect.likely(source));
                called
            };
            for indicator in called.into_iter().filter(|name| wants_general_entry(source, name)) {
                wanted.entry(indicator.clone()).or_insert_with(|| vec![Entry::general(&indicator)]);
            }
            if wanted.len() == done {
                return Ok(units);
            }
            self.policy.is_fallback = true;
        }
    }

    fn called_by_name(&self, units: &Units) -> Indirect {
        let mut called = Indirect::default();
        for unit in &units.all {
            each_goal(&unit.body, &mut |goal| {
                if let Goal::Named(goal, ..) = goal {
                    called.add(self.program.source, &self.heap.export(*goal));
                }
            });
        }
        called
    }

    /// Keys that cover a predicate's entries, such that no call is covered by two.
    fn disjoint_keys(&mut self, entries: &[Entry]) -> Vec<Key> {
        let mut keys: Vec<Key> = Vec::new();
        for entry in entries {
            let mut key = self.entry_key(entry);
            while let Some(at) =
                keys.iter().position(|other| overlaps(&self.heap, other.goal, key.goal))
            {
                key = keys.remove(at).join(&key, &mut self.heap);
            }
            keys.push(key);
        }
        keys
    }

    fn entry_key(&mut self, entry: &Entry) -> Key {
        self.heap.variables = Variables::default();
        let patterns = entry.parameters.iter().filter_map(|parameter| match parameter {
            Parameter::Pattern(term) => term.occurrences().max(),
            _ => None,
        });
        let shared = patterns.max().map_or(0, |last| last + 1);
        self.heap.allocate(shared);
        (0..shared).for_each(|variable| self.heap.update(variable, |slot| slot.kind = Kind::Any));
        let args = entry.parameters.iter().map(|parameter| {
            let kind = match parameter {
                Parameter::Pattern(term) => return self.heap.import_literal(term),
                Parameter::Result(_) => Kind::Fresh,
                Parameter::Input(type_) => kind_of(type_),
            };
            let variable = self.heap.allocate(1);
            self.heap.update(variable, |slot| slot.kind = kind);
            Id::var(variable)
        });
        let args: Vec<Id> = args.collect();
        let goal = self.heap.named(&entry.name, &args);
        self.heap.key(goal)
    }

    /// Code that takes the key's own arguments.
    fn root(&mut self, key: &Key) -> Result<Unit, Stop> {
        self.heap.variables = Variables::default();
        self.heap.allocate(key.kinds.len() as Var);
        for (variable, &kind) in (0..).zip(key.kinds.iter()) {
            self.heap.update(variable, |slot| slot.kind = kind);
        }
        let mut exits = Exits::new(key.fresh().map(Id::var).collect());
        let mut body = self.drive(vec![Goal::Call(key.goal, Scope::User)], &mut exits)?;
        let first_hole = self.heap.allocate(exits.live.len() as u32);
        let holes = (0..exits.live.len()).map(|at| {
            let column = exits.rows.iter().map(|row| row.terms[at]).collect();
            Hole { column, kind: Kind::Any, variety: Variety::Unknown }
        });
        Joined { pattern: Vec::new(), first_hole, holes: holes.collect() }.fill(&mut body);
        let mut values: Vec<Var> = (0..key.kinds.len() as Var).collect();
        key.fresh().zip(first_hole..).for_each(|(fresh, result)| values[fresh as usize] = result);
        let head =
            self.heap.substitute(key.goal, &mut |variable| Id::var(values[variable as usize]));
        let inputs = key.inputs().count();
        let parameters = key.inputs().chain((first_hole..).take(exits.live.len())).collect();
        self.spend()?;
        Ok(Unit {
            head: Some(head),
            version: None,
            parameters,
            inputs,
            body,
            variables: self.heap.next_var(),
        })
    }
}

fn kind_of(type_: &Type) -> Kind {
    match type_ {
        Type::Atom => Kind::Atom,
        Type::Int => Kind::Int,
        Type::Float => Kind::Atomic,
        Type::List(item) => kind_of(item).of_parts(),
        _ => Kind::Ground,
    }
}
