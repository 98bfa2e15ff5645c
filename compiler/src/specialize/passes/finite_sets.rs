//! Finding out where a pass has lost a value that is one of a few known terms, and splitting there.

use rustc_hash::{FxHashMap, FxHashSet};

use super::entries::reach_entry;
use super::{Pass, Passes};
use crate::specialize::code::values::{ClassId, Exposure, Owner, Values};
use crate::specialize::code::{self, Goal, Scope};
use crate::specialize::control::splits::Site;
use crate::specialize::control::versions::Version;
use crate::specialize::drive::splitting::Reached;
use crate::specialize::program::ProcedureId;
use crate::specialize::program::selectors::Selector;
use crate::specialize::terms::{Functor, Id, Terms};
use crate::specialize::thresholds::TRIALS;

impl Passes<'_> {
    /// A pass that splits where this one interprets such values, or else this one.
    pub fn split_finite_sets(&mut self, mut pass: Pass) -> Pass {
        for _ in 0..TRIALS {
            let before = self.policy.clone();
            let mut is_new = false;
            for (procedure, site) in self.matched_sites(&pass) {
                is_new |= self.policy.splits.add(procedure, site);
            }
            if !is_new || self.policy.all_monovariant {
                self.policy = before;
                break;
            }

            self.policy.forget_decisions();
            match self.drive_until_settled(self.budget.steps) {
                Ok(split) if !self.policy.splits.is_empty() => pass = split,
                _ => {
                    self.policy = before;
                    break;
                }
            }
        }
        pass
    }

    /// The versions that may be split: those of the user's rules.
    fn splittable<'p>(&self, pass: &'p Pass) -> Vec<(Owner, &'p Version)> {
        let ids = pass.units.all.iter().filter_map(|unit| unit.version);
        let is_own = |(_, version): &(Owner, &Version)| {
            let procedure = &self.program.procedures[version.procedure];
            procedure.scope == Scope::User
                && !(procedure.is_facts || procedure.is_general || version.is_split)
                && procedure.hint.is_none()
        };
        ids.map(|id| (Owner::Version(id), &pass.versions[id])).filter(is_own).collect()
    }

    /// The patterns against which inputs are matched that hold object code, or records with names.
    fn matched_sites(&mut self, pass: &Pass) -> Vec<(ProcedureId, Site)> {
        let mut reached = Reached::default();
        for (number, root) in pass.roots.iter().enumerate() {
            reach_entry(&mut reached, &mut self.heap, &pass.versions, number, root);
        }
        let (values, versions) = (&reached.values, self.splittable(pass));

        let mut known = FxHashSet::default();
        for &(owner, version) in &versions {
            let selectors = &self.program.procedures[version.procedure].selectors;
            for (&arg, &selector) in self.heap.args(version.key.goal).iter().zip(selectors) {
                let class = arg.as_var().and_then(|input| values.of(owner, input));
                known.extend(class.map(|class| (class, selector)));
            }
        }
        known.retain(|&(class, selector)| is_worth_knowing(&self.heap, values, class, selector));
        let known: FxHashSet<ClassId> = known.into_iter().map(|(class, _)| class).collect();

        let mut sites = Vec::new();
        let mut verdicts = FxHashMap::default();
        for &(owner, version) in versions.iter().filter(|_| !known.is_empty()) {
            code::each_goal(&version.body, &mut |goal| {
                let Goal::Unify { pairs, .. } = goal else { return };
                for &(subject, pattern) in pairs.iter().filter(|pair| self.heap.is_compound(pair.1))
                {
                    let input =
                        subject.as_var().filter(|&own| (own as usize) < version.key.kinds.len());
                    let Some(class) = input.and_then(|input| values.of(owner, input)) else {
                        continue;
                    };
                    if *verdicts.entry(class).or_insert_with(|| leads_to(values, class, &known)) {
                        let functors = functors(&self.heap, pattern).into_iter();
                        sites.extend(functors.map(|own| (version.procedure, Site::Pattern(own))));
                    }
                }
            });
        }
        sites
    }
}

/// Whether a class that is used as such a selector is nothing but known text, or has lists of
/// named values.
fn is_worth_knowing(terms: &Terms, values: &Values, class: ClassId, selector: Selector) -> bool {
    let class = values.get(class);
    let is_text = || {
        class.built.iter().all(|&term| terms.is_ground(term))
            && class.built.iter().any(|&term| terms.is_structured(term) && !terms.is_cons(term))
    };
    let has_names = |&term: &Id| !terms.is_ground(term) && terms.is_record(term);
    class.exposure < Exposure::Foreign
        && (selector >= Selector::Matched && is_text()
            || selector == Selector::Scanned && class.built.iter().any(has_names))
}

/// Whether a class can be split, and is one of those or holds one.
fn leads_to(values: &Values, class: ClassId, wanted: &FxHashSet<ClassId>) -> bool {
    values.get(class).exposure < Exposure::Foreign && !values.within(&[class]).is_disjoint(wanted)
}

/// The functors of a pattern, as far as it has variables.
fn functors(terms: &Terms, pattern: Id) -> Vec<Functor> {
    let args = terms.args(pattern);
    let open = args.iter().filter(|&&arg| !terms.is_ground(arg));
    terms.functor(pattern).into_iter().chain(open.flat_map(|&arg| functors(terms, arg))).collect()
}
