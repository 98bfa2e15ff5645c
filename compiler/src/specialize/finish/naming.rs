//! Names for the residual predicates.

use demolog_runtime::builtins::is_system;
use demolog_runtime::term::Indicator;
use rustc_hash::FxHashMap;

use super::Finisher;
use super::units::{Unit, Units};
use crate::specialize::code::Scope;
use crate::specialize::program::Callee;
use crate::specialize::program::selectors::Selector;
use crate::specialize::terms::Id;

impl Finisher<'_> {
    /// Each unit's head. An entry keeps its own; the others get a stem and a number.
    pub(super) fn heads(&mut self, units: &Units, order: &[usize], stems: &[String]) -> Vec<Id> {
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
                self.terms
                    .named(&name, &unit.parameters.iter().copied().map(Id::var).collect::<Vec<_>>())
            });
        }
        heads
    }

    /// What a unit is named after: the goal that it interprets, or else its predicate and the
    /// functor that it is specialized for.
    pub(super) fn stem(&self, unit: &Unit) -> String {
        let Some(id) = unit.version else { return "untagged".to_owned() };
        let (mut procedure, mut goal) = (self.versions[id].procedure, self.versions[id].key.goal);
        let mut stem =
            word(&self.program.procedures[procedure].indicator.name).unwrap_or("goal").to_owned();
        loop {
            let (args, selectors) =
                (self.terms.args(goal), &self.program.procedures[procedure].selectors);
            let known = || args.iter().copied().zip(selectors).filter(|(arg, _)| !arg.is_var());
            let Some((text, _)) = known().find(|(_, selector)| **selector >= Selector::Inspected)
            else {
                let name =
                    self.text_of(procedure, goal).and_then(|text| word(self.terms.view(text)?.0));
                stem.extend(name.map(|name| format!("_{name}")));
                break;
            };
            stem =
                self.terms.view(text).and_then(|(name, _)| word(name)).unwrap_or("body").to_owned();
            let Callee::Static(inner) = self.program.callee(self.terms, text, Scope::User) else {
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
