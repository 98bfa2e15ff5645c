//! One pass over the program, from its entries.

use demolog_runtime::source::{Entry, Parameter, Source, Type, library};
use demolog_runtime::term::Indicator;
use indexmap::{IndexMap, IndexSet};

use crate::specialize::code::join::Joined;
use crate::specialize::code::values::{Exposure, Owner};
use crate::specialize::code::{Goal, Scope, each_goal};
use crate::specialize::control::stack::Stop;
use crate::specialize::control::versions::Versions;
use crate::specialize::drive::splitting::{Reached, Split};
use crate::specialize::drive::{Driver, Exits};
use crate::specialize::finish::tags::tag;
use crate::specialize::finish::units::{Root, Unit, Units};
use crate::specialize::options::Options;
use crate::specialize::program::Program;
use crate::specialize::program::general_entries::{
    awaits_rules, implicit_entries, worth_compiling,
};
use crate::specialize::program::reach::{Indirect, is_compiled, wants_general_entry};
use crate::specialize::terms::embedding::overlaps;
use crate::specialize::terms::generalize::Hole;
use crate::specialize::terms::heap::{Heap, Variables};
use crate::specialize::terms::key::Key;
use crate::specialize::terms::kind::{Kind, Variety};
use crate::specialize::terms::{Id, Terms, Var};

/// The entries of each predicate that is to be specialized.
type Wanted = IndexMap<Indicator, Vec<Entry>>;

/// Specializes every entry, and then whatever their code may call by name.
pub fn drive_entries(driver: &mut Driver<'_, '_>) -> Result<(Vec<Root>, Units), Stop> {
    let source = driver.program.source;
    let mut wanted = first_entries(source, driver.options);
    let mut roots: Vec<Root> = Vec::new();
    let mut reached = Reached::default();
    let mut done = 0;
    driver.policy.is_fallback = false;
    loop {
        let first_new = roots.len();
        for (_, entries) in wanted.iter().skip(done).filter(|(name, _)| is_served(source, name)) {
            add_roots(driver, entries, &mut roots)?;
        }
        done = wanted.len();

        if !driver.policy.splits.is_empty() {
            for (number, root) in roots.iter().enumerate().skip(first_new) {
                reach_entry(&mut reached, driver.heap, &driver.versions, number, root);
            }
            driver.complete_splits(&mut reached)?;
        }

        let mut units = Units::reachable(&driver.versions, &roots);
        let called = called_by_name(&units, driver.heap, driver.program, driver.options);
        let is_wanted = |name: &Indicator| {
            wants_general_entry(source, name) && is_own(source, name, driver.options)
        };
        add_general(&mut wanted, called.into_iter().filter(is_wanted));
        if wanted.len() == done {
            tag_splits(driver, &reached, &mut units);
            return Ok((roots, units));
        }
        driver.policy.is_fallback = true;
    }
}

/// Adds the code of an entry, with what its caller may pass.
pub fn reach_entry(
    reached: &mut Reached,
    terms: &mut Terms,
    versions: &Versions,
    number: usize,
    root: &Root,
) {
    for (position, &parameter) in root.unit.parameters.iter().enumerate() {
        let class = reached.values.define(Owner::Entry(number), parameter);
        match root.kinds.get(position) {
            Some(kind) if kind.is(Kind::Atomic) => reached.values.allow_constants(class),
            Some(_) => reached.values.expose(class, Exposure::Foreign),
            None => {}
        }
    }
    reached.add(terms, versions, Owner::Entry(number), &root.unit.body);
}

fn tag_splits(driver: &mut Driver<'_, '_>, reached: &Reached, units: &mut Units) {
    let splits = driver.splits.all.iter().filter(|split| reached.versions.contains(&split.version));
    let class = |split: &Split| reached.values.of(Owner::Version(split.version), split.input);
    let classes: Vec<_> = splits.filter_map(class).collect();
    if !classes.is_empty() {
        tag(driver.heap, &reached.values, &classes, units);
    }
}

fn first_entries(source: &Source, options: &Options) -> Wanted {
    let mut wanted = Wanted::new();
    for entry in &source.entries {
        wanted.entry(entry.indicator()).or_default().push(entry.clone());
    }
    if options.is_library {
        return wanted;
    }

    let implicit = implicit_entries(source);
    let implicit = if options.standalone { implicit } else { worth_compiling(source, implicit) };
    add_general(&mut wanted, implicit.into_iter().filter(|name| is_own(source, name, options)));
    // Compiled code stands in for a library predicate only where it is a helper.
    wanted.retain(|name, _| options.standalone || source.predicates.contains_key(name));
    wanted
}

/// Whether a predicate's general code is the program's to supply, and not the library's.
fn is_own(source: &Source, name: &Indicator, options: &Options) -> bool {
    options.standalone || !source.general.contains(name)
}

/// Gives a general entry to each of these predicates that has none.
fn add_general(wanted: &mut Wanted, predicates: impl IntoIterator<Item = Indicator>) {
    for indicator in predicates {
        wanted.entry(indicator).or_insert_with_key(|indicator| vec![Entry::general(indicator)]);
    }
}

fn is_served(source: &Source, name: &Indicator) -> bool {
    let is_library = !source.predicates.contains_key(name);
    is_compiled(if is_library { library::standard() } else { source }, name)
}

/// Drives one predicate's entries.
fn add_roots(
    driver: &mut Driver<'_, '_>,
    entries: &[Entry],
    roots: &mut Vec<Root>,
) -> Result<(), Stop> {
    for key in disjoint_keys(driver.heap, entries) {
        let is_listed = roots.last().is_some_and(|root| root.entries == entries);
        let entries = if is_listed { Vec::new() } else { entries.to_vec() };
        let kinds = key.inputs().map(|input| key.kinds[input as usize]).collect();
        roots.push(Root { entries, kinds, unit: root(driver, &key)? });
    }
    Ok(())
}

/// The predicates that the code may look up at run time, and that are worth having ready.
fn called_by_name(
    units: &Units,
    terms: &Terms,
    program: &Program,
    options: &Options,
) -> IndexSet<Indicator> {
    let mut indirect = Indirect::default();
    for unit in &units.all {
        each_goal(&unit.body, &mut |goal| {
            if let Goal::Named(goal, ..) = goal {
                indirect.add(program.source, &terms.export(*goal));
            }
        });
    }
    if options.standalone {
        return indirect.predicates;
    }

    let mut called = std::mem::take(&mut indirect.helpers);
    let source = program.source;
    if awaits_rules(source) {
        called.extend(worth_compiling(source, source.predicates.keys().cloned().collect()));
    }
    called.extend(indirect.likely(source));
    called
}

/// Keys that cover a predicate's entries, such that no call is covered by two.
fn disjoint_keys(heap: &mut Heap, entries: &[Entry]) -> Vec<Key> {
    let mut keys: Vec<Key> = Vec::new();
    for entry in entries {
        let mut key = entry_key(heap, entry);
        while let Some(at) = keys.iter().position(|other| overlaps(heap, other.goal, key.goal)) {
            key = keys.remove(at).join(&key, heap);
        }
        keys.push(key);
    }
    keys
}

fn entry_key(heap: &mut Heap, entry: &Entry) -> Key {
    heap.variables = Variables::default();
    let patterns = entry.parameters.iter().filter_map(|parameter| match parameter {
        Parameter::Pattern(term) => term.occurrences().max(),
        _ => None,
    });
    let shared = patterns.max().map_or(0, |last| last + 1);
    heap.allocate(shared);
    (0..shared).for_each(|variable| heap.update(variable, |slot| slot.kind = Kind::Any));
    let args = entry.parameters.iter().map(|parameter| {
        let kind = match parameter {
            Parameter::Pattern(term) => return heap.import_literal(term),
            Parameter::Result(_) => Kind::Fresh,
            Parameter::Input(type_) => kind_of(type_),
        };
        let variable = heap.allocate(1);
        heap.update(variable, |slot| slot.kind = kind);
        Id::var(variable)
    });
    let args: Vec<Id> = args.collect();
    let goal = heap.named(&entry.name, &args);
    heap.key(goal)
}

/// Code that takes the key's own arguments.
fn root(driver: &mut Driver<'_, '_>, key: &Key) -> Result<Unit, Stop> {
    driver.heap.variables = Variables::default();
    driver.heap.declare(key);
    let mut exits = Exits::new(key.fresh().map(Id::var).collect());
    let mut body = driver.drive(vec![Goal::Call(key.goal, Scope::User)], &mut exits)?;

    let first_hole = driver.heap.allocate(exits.live.len() as u32);
    let holes = (0..exits.live.len()).map(|at| {
        let column = exits.rows.iter().map(|row| row.terms[at]).collect();
        Hole { column, kind: Kind::Any, variety: Variety::Unknown }
    });
    Joined { pattern: Vec::new(), first_hole, holes: holes.collect() }.fill(&mut body);

    let mut values: Vec<Var> = (0..key.kinds.len() as Var).collect();
    key.fresh().zip(first_hole..).for_each(|(fresh, result)| values[fresh as usize] = result);
    let head = driver.heap.substitute(key.goal, &mut |variable| Id::var(values[variable as usize]));
    let inputs = key.inputs().count();
    let parameters = key.inputs().chain((first_hole..).take(exits.live.len())).collect();
    driver.spend()?;
    Ok(Unit {
        head: Some(head),
        version: None,
        parameters,
        inputs,
        body,
        variables: driver.heap.next_var(),
    })
}

fn kind_of(type_: &Type) -> Kind {
    match type_.shape() {
        Type::Atom => Kind::Atom,
        Type::Int => Kind::Int,
        Type::Float => Kind::Atomic,
        Type::List(item) => kind_of(item).of_parts(),
        _ => Kind::Ground,
    }
}
