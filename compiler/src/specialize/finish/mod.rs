//! Post-processing: from the versions that the entries reach to a residual program.

mod arguments;
mod fields;
mod hoist;
mod naming;
mod render;
pub mod report;
pub mod tags;
pub mod units;

use demolog_runtime::source::{Hint, Place};
use demolog_runtime::term::Indicator;
use rustc_hash::FxHashMap;

use self::arguments::drop_redundant_arguments;
use self::hoist::{hoist, nest_equations};
use self::render::Renderer;
use self::report::{Report, Vertex};
use self::units::{Role, Unit, Units};
use super::code::wake::drop_implied;
use super::code::{self, Goal, Scope};
use super::control::policy::Policy;
use super::control::versions::Versions;
use super::program::{Callee, ProcedureId, Program};
use super::terms::{Id, Terms};
use super::thresholds::INLINING_ROUNDS;
use crate::residual::Residual;

/// A residual program, and how it came about.
#[derive(Clone, Debug)]
pub struct Specialized {
    /// The program.
    pub residual: Residual,
    /// Where unfolding stopped.
    pub report: Report,
}

/// What a pass has left. Only the table of terms can still change.
pub struct Finisher<'a> {
    pub terms: &'a mut Terms,
    pub program: &'a Program<'a>,
    pub policy: &'a Policy,
    pub versions: &'a Versions,
    pub keeps_wakes: bool,
}

impl Finisher<'_> {
    pub fn finish(mut self, mut units: Units) -> Specialized {
        let stems: Vec<String> = units.all.iter().map(|unit| self.stem(unit)).collect();
        self.simplify(&mut units, &stems);
        self.tidy(&mut units);

        let order = units.walk().0;
        let heads = self.heads(&units, &order, &stems);
        self.write(&units, order, &heads)
    }

    /// Makes the units fewer, and their arguments too.
    fn simplify(&mut self, units: &mut Units, stems: &[String]) {
        for unit in &mut units.all {
            code::retain(&mut unit.body, &|goal| !matches!(goal, Goal::Assume(..)));
        }
        drop_redundant_arguments(&mut units.all, self.terms);
        fields::drop_unread_fields(units, self.terms);
        units.merge_duplicates(self.terms, stems);

        let roles = self.roles(units);
        for _ in 0..INLINING_ROUNDS {
            units.inline(self.terms, &roles);
        }
        drop_redundant_arguments(&mut units.all, self.terms);
    }

    /// Puts each body as a programmer would.
    fn tidy(&mut self, units: &mut Units) {
        for number in units.walk().0 {
            let unit = &mut units.all[number];
            drop_implied(&mut unit.body, !self.keeps_wakes);
            hoist(self.terms, unit);
            if !self.program.has_coroutines {
                nest_equations(self.terms, unit);
            }
        }
        units.promote_to_entries(self.terms);
    }

    /// Writes the units as clauses, the entries first, and says what each stands for.
    fn write(&mut self, units: &Units, mut order: Vec<usize>, heads: &[Id]) -> Specialized {
        let declared: FxHashMap<Indicator, usize> =
            units.entries.iter().map(|entry| entry.indicator()).zip(0..).collect();
        order.sort_by_key(|&unit| {
            declared.get(&self.indicator(heads[unit])).copied().unwrap_or(usize::MAX)
        });

        let mut residual = Residual { entries: units.entries.clone(), ..Residual::default() };
        let mut report = self.report();
        for number in order {
            let vertex = self.vertex(units, number, heads);
            let mut renderer = Renderer {
                terms: self.terms,
                source: self.program.source,
                units: &units.all,
                heads,
                keeps_wakes: self.keeps_wakes,
                keeps_wake_order: self.program.has_coroutines,
            };
            let clauses = renderer.clauses(number, vertex.place);
            residual.predicates.entry(vertex.name.clone()).or_default().extend(clauses);
            report.vertices.push(vertex);
        }
        Specialized { residual, report }
    }

    fn vertex(&self, units: &Units, number: usize, heads: &[Id]) -> Vertex {
        let unit = &units.all[number];
        let goal = unit.version.map_or(heads[number], |id| self.versions[id].key.goal);
        let callees = units.callees(number).into_iter().map(|callee| self.indicator(heads[callee]));
        Vertex {
            name: self.indicator(heads[number]),
            goal: self.show(goal),
            reason: self.why_kept(unit),
            place: self.place(unit),
            callees: callees.collect(),
        }
    }

    fn indicator(&self, head: Id) -> Indicator {
        let (name, args) = self.terms.parts(head).expect("a head is callable");
        Indicator::new(name, args.len())
    }

    fn text_of(&self, procedure: ProcedureId, goal: Id) -> Option<Id> {
        self.program.text_of(self.terms, procedure, goal, self.policy.least_selector())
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
        let of_head = || match self.program.callee(self.terms, unit.head?, Scope::User) {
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
}
