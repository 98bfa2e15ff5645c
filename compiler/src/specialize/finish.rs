//! From the versions that the entries reach to a residual program.

use demolog_runtime::builtins::is_system;
use demolog_runtime::source::{Hint, Place};
use demolog_runtime::term::Indicator;
use rustc_hash::FxHashMap;

use super::code::{self, Goal, Scope};
use super::engine::Engine;
use super::hoist::{hoist, nest_equations};
use super::program::{Callee, ProcedureId};
use super::render::Renderer;
use super::report::{Report, Vertex};
use super::selectors::Selector;
use super::terms::Id;
use super::units::{Role, Unit, Units};
use super::wake::drop_implied;
use crate::residual::Residual;

impl Engine<'_> {
    pub fn finish(&mut self, mut units: Units) -> (Residual, Report) {
        let stems: Vec<String> = units.all.iter().map(|unit| self.stem(unit)).collect();
        units.all.iter_mut().for_each(|unit| {
            code::retain(&mut unit.body, &|goal| !matches!(goal, Goal::Assume(..)))
        });
        units.drop_redundant_arguments(&self.heap);
        units.merge_duplicates(&mut self.heap, &stems);
        let roles = self.roles(&units);
        // The second round reaches the calls that closed a loop in the first.
        for _ in 0..2 {
            units.inline(&mut self.heap, &roles);
        }
        units.drop_redundant_arguments(&self.heap);
        let keeps_wakes = self.keeps_wakes();
        for number in units.walk().0 {
            drop_implied(&mut units.all[number].body, !keeps_wakes);
            hoist(&mut self.heap, &mut units.all[number]);
            if !self.program.has_coroutines {
                nest_equations(&mut self.heap, &mut units.all[number]);
            }
        }
        units.promote_to_entries(&mut self.heap);

        let mut order = units.walk().0;
        let declared: FxHashMap<Indicator, usize> =
            units.entries.iter().map(|entry| entry.indicator()).zip(0..).collect();
        let heads = self.heads(&units, &order, &stems);
        let indicator = |engine: &Engine, unit: usize| {
            let (name, args) = engine.heap.parts(heads[unit]).expect("a head is callable");
            Indicator::new(name, args.len())
        };
        order.sort_by_key(|&unit| {
            declared.get(&indicator(self, unit)).copied().unwrap_or(usize::MAX)
        });
        let mut residual = Residual { entries: units.entries.clone(), ..Residual::default() };
        let mut report = self.report();
        for &number in &order {
            let (name, place) = (indicator(self, number), self.place(&units.all[number]));
            let (source, keeps_wake_order) = (self.program.source, self.program.has_coroutines);
            let mut renderer = Renderer {
                terms: &mut self.heap,
                source,
                units: &units.all,
                heads: &heads,
                keeps_wakes,
                keeps_wake_order,
            };
            residual
                .predicates
                .entry(name.clone())
                .or_default()
                .extend(renderer.clauses(number, place));
            let unit = &units.all[number];
            let goal = unit.version.map_or(heads[number], |id| self.versions[id].key.goal);
            report.vertices.push(Vertex {
                name,
                goal: self.show(goal),
                reason: self.why_kept(unit),
                place,
                callees: units
                    .callees(number)
                    .into_iter()
                    .map(|callee| indicator(self, callee))
                    .collect(),
            });
        }
        (residual, report)
    }

    fn roles(&self, units: &Units) -> Vec<Role> {
        let version = |unit: &Unit| unit.version.map(|id| &self.versions[id]);
        let mut members: FxHashMap<ProcedureId, usize> = FxHashMap::default();
        units
            .all
            .iter()
            .filter_map(version)
            .for_each(|version| *members.entry(version.procedure).or_default() += 1);
        let role = |unit: &Unit| match version(unit) {
            Some(version)
                if self.program.procedures[version.procedure].hint == Some(Hint::Memo) =>
            {
                Role::Pinned
            }
            Some(version)
                if version.is_dispatch
                    || self.text_of(version.procedure, version.key.goal).is_some() =>
            {
                Role::Text
            }
            Some(version) if members[&version.procedure] > 1 => Role::Fragment,
            Some(_) => Role::Predicate,
            None => Role::Pinned,
        };
        units.all.iter().map(role).collect()
    }

    fn place(&self, unit: &Unit) -> Place {
        let of_head = || match self.program.callee(&self.heap, unit.head?, Scope::User) {
            Callee::Static(id) => Some(id),
            _ => None,
        };
        let procedure = unit.version.map(|id| self.versions[id].procedure).or_else(of_head);
        procedure
            .map(|id| &self.program.procedures[id])
            .filter(|p| p.scope == Scope::User)
            .map(|p| p.place)
            .unwrap_or_default()
    }

    /// Each unit's head. An entry keeps its own; the others get a stem and a number.
    fn heads(&mut self, units: &Units, order: &[usize], stems: &[String]) -> Vec<Id> {
        let mut heads = vec![Id::var(0); units.all.len()];
        let mut counts: FxHashMap<&str, usize> = FxHashMap::default();
        for &number in order {
            let unit = &units.all[number];
            heads[number] = unit.head.unwrap_or_else(|| {
                let (stem, arity) = (&stems[number], unit.parameters.len());
                let count = counts.entry(stem).or_default();
                let mut names = std::iter::repeat_with(|| {
                    *count += 1;
                    format!("{stem}_{count}")
                });
                let is_free = |name: &String| {
                    !is_system(name, arity)
                        && !self
                            .program
                            .source
                            .predicates
                            .contains_key(&Indicator::new(name.clone(), arity))
                };
                let name = names.find(is_free).unwrap_or_default();
                self.heap
                    .named(&name, &unit.parameters.iter().copied().map(Id::var).collect::<Vec<_>>())
            });
        }
        heads
    }

    /// What a unit is named after: the goal that it interprets, or else its predicate and the
    /// functor that it is specialized for.
    fn stem(&self, unit: &Unit) -> String {
        let Some(id) = unit.version else { return String::new() };
        let (mut procedure, mut goal) = (self.versions[id].procedure, self.versions[id].key.goal);
        let mut stem =
            word(&self.program.procedures[procedure].indicator.name).unwrap_or("goal").to_owned();
        loop {
            let (args, selectors) =
                (self.heap.args(goal), &self.program.procedures[procedure].selectors);
            let known = || args.iter().copied().zip(selectors).filter(|(arg, _)| !arg.is_var());
            let Some((text, _)) = known().find(|(_, selector)| **selector >= Selector::Inspected)
            else {
                let name =
                    self.text_of(procedure, goal).and_then(|text| word(self.heap.view(text)?.0));
                stem.extend(name.map(|name| format!("_{name}")));
                break;
            };
            stem =
                self.heap.view(text).and_then(|(name, _)| word(name)).unwrap_or("body").to_owned();
            let Callee::Static(inner) = self.program.callee(&self.heap, text, Scope::User) else {
                break;
            };
            (procedure, goal) = (inner, text);
        }
        stem
    }
}

/// The name without a leading `$`, if the rest needs no quotes.
fn word(name: &str) -> Option<&str> {
    let name = name.trim_start_matches('$');
    let is_word = name.starts_with(char::is_lowercase)
        && name.chars().all(|c| c.is_alphanumeric() || c == '_');
    is_word.then_some(name)
}
