//! Whether the goals after a choice need to know which way it went.
//!
//! Copying them into each alternative makes code grow, so it is done only when an alternative
//! supplies text for them to interpret, or the next state of the loop that they continue.

use super::code::{self, Goal, Scope, VersionId, each_goal};
use super::engine::Engine;
use super::kind::Variety;
use super::program::Callee;
use super::selectors::{Selector, of_builtin, takes_name};
use super::terms::{Id, Var};

/// A term that later goals would like to know.
#[derive(Clone, Copy, Debug)]
pub(super) enum Demand {
    /// It is interpreted, so any knowledge helps.
    Text(Id),
    /// It is part of a result whose choice is already being unfolded.
    Wanted(Id),
    /// It is matched, so a known structure helps.
    Data(Id),
    /// It is known in an ancestor call, and is about to be lost in the recursive one.
    State(Id),
    /// Some such term is yet to be worked out, from who knows what.
    Anything,
}

/// How a choice comes by its results.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Origin {
    /// They are the rows of a predicate's facts.
    Facts,
    /// They are picked out of known data, by unification alone.
    Lookup,
    Computation,
}

/// How many ancestors a pending goal is compared with.
const NEAREST_ANCESTORS: usize = 12;
/// How many choices in a row the same goals are copied into. The copies multiply.
const MOST_SPREADS: u32 = 4;

impl Engine<'_> {
    pub fn origin(&self, code: &[Goal]) -> Origin {
        let computes = |goal: &Goal| match goal {
            Goal::Version(id, _) => self.versions[*id].is_recursive,
            _ => matches!(goal, Goal::Named(..) | Goal::Cut(_) | Goal::Findall { .. }),
        };
        if code::any_goal(code, &computes) { Origin::Computation } else { Origin::Lookup }
    }

    /// The demands of an agenda, if the version has anything to offer.
    pub fn demands_on(&self, id: VersionId, agenda: &[Goal]) -> Vec<Demand> {
        let version = &self.versions[id];
        let results = version.success.iter().flat_map(|success| &success.holes);
        let has_cases = self.program.procedures[version.procedure].is_facts
            && code::selects_clauses(&version.body);
        let is_varied = results.into_iter().any(|&(_, variety)| variety > Variety::Unknown);
        if is_varied || has_cases { self.demands(agenda) } else { Vec::new() }
    }

    pub fn demands(&self, agenda: &[Goal]) -> Vec<Demand> {
        let mut ancestors: Vec<Id> = Vec::new();
        if !self.policy.is_thrifty {
            for frame in self.stack.frames.iter().rev().take(NEAREST_ANCESTORS) {
                ancestors.push(frame.key.goal);
                // Under an interpreter, the text is a goal too.
                ancestors.extend(frame.text.filter(|&text| self.heap.is_compound(text)));
            }
        }
        let mut demands = Vec::new();
        each_goal(agenda, &mut |goal| match goal {
            Goal::Call(goal, _) | Goal::Named(goal, ..) => {
                self.scan(*goal, &ancestors, 0, &mut demands)
            }
            Goal::Yield(pairs) => {
                for &(result, value) in pairs {
                    if self
                        .heap
                        .as_fresh(result)
                        .is_some_and(|result| self.heap.slot(result).wanted)
                    {
                        demands.push(Demand::Wanted(value));
                    }
                }
            }
            _ => {}
        });
        demands
    }

    /// Looks at a goal, and at the goals that it may hold as data.
    fn scan(&self, goal: Id, ancestors: &[Id], depth: usize, demands: &mut Vec<Demand>) {
        let goal = self.heap.walk(goal);
        let Some((name, args)) = self.heap.view(goal) else { return };
        if self.heap.is_ground(goal) || !self.heap.burn() {
            return;
        }
        let least =
            if self.policy.is_wary { Selector::Inspected } else { self.policy.least_selector() };
        let selectors: Vec<usize> = match self.program.callee(&self.heap, goal, Scope::User) {
            Callee::Static(id) => {
                let selectors = self.program.procedures[id].selectors.iter().enumerate();
                for (at, _) in selectors.clone().filter(|(_, selector)| {
                    **selector == Selector::Scanned && !self.policy.is_thrifty && depth == 0
                }) {
                    demands.extend(self.heap.as_fresh(args[at]).map(|_| Demand::Data(args[at])));
                }
                selectors.filter(|(_, selector)| **selector >= least).map(|(at, _)| at).collect()
            }
            _ => of_builtin(name, args.len())
                .map(|(at, _): (usize, Selector)| at)
                .into_iter()
                .collect(),
        };
        for &at in &selectors {
            if self.heap.as_fresh(args[at]).is_some() || takes_name(name, args.len()) {
                demands.push(Demand::Text(args[at]));
            }
        }
        let functor = self.heap.functor(goal);
        if let Some(&ancestor) =
            ancestors.iter().find(|&&other| self.heap.functor(other) == functor)
        {
            for (&arg, known) in args.iter().zip(self.heap.args(ancestor).iter()) {
                if !known.is_var() && self.heap.as_fresh(arg).is_some() {
                    demands.extend([Demand::State(arg), Demand::Anything]);
                } else if self.heap.is_cons(*known) && self.heap.is_cons(self.heap.walk(arg)) {
                    demands.push(Demand::State(arg));
                }
            }
        }
        let is_control = matches!(name, "," | ";" | "->" | "*->" | "\\+");
        for (at, &arg) in args.iter().enumerate() {
            if is_control || depth < 2 && selectors.contains(&at) {
                self.scan(arg, ancestors, depth + usize::from(!is_control), demands);
            }
        }
    }

    /// Whether a demand falls on one of the varied results, which are then marked as wanted.
    pub fn is_demanded(
        &mut self,
        results: &[(Var, Variety)],
        demands: &[Demand],
        source: Origin,
    ) -> bool {
        let variety = |variable: Var| {
            results.iter().find(|(result, _)| *result == variable).map_or(Variety::Unknown, |r| r.1)
        };
        let is_wary = self.policy.is_wary && source != Origin::Facts;
        let mut wanted: Vec<Var> = Vec::new();
        let mut want = |variables: Vec<Var>, least: Variety| {
            wanted.extend(variables.into_iter().filter(|&variable| variety(variable) >= least));
        };
        let has_room = self.path.spreads < MOST_SPREADS;
        for &demand in
            demands.iter().filter(|demand| has_room || matches!(demand, Demand::Wanted(_)))
        {
            match demand {
                Demand::Text(term) | Demand::Wanted(term) => {
                    want(self.heap.unbound(term), Variety::Partial)
                }
                Demand::Data(_) if self.policy.is_wary || source == Origin::Computation => {}
                Demand::Data(term) => want(self.heap.unbound(term), Variety::Structures),
                Demand::State(term) if is_wary => {
                    want(self.outside_lists(term), Variety::Constants)
                }
                Demand::Anything if is_wary => {}
                Demand::State(term) if source == Origin::Facts => {
                    want(self.heap.unbound(term), Variety::Partial)
                }
                Demand::State(term) => {
                    want(self.heap.unbound(term), Variety::Structures);
                    want(self.outside_lists(term), Variety::Constants);
                }
                Demand::Anything => {
                    let least = if source == Origin::Facts {
                        Variety::Partial
                    } else {
                        Variety::Structures
                    };
                    want(results.iter().map(|&(result, _)| result).collect(), least);
                }
            }
        }
        for &result in &wanted {
            self.heap.update(result, |slot| slot.wanted = true);
        }
        if !wanted.is_empty() && !demands.iter().any(|demand| matches!(demand, Demand::Wanted(_))) {
            self.policy.spreads += 1;
            self.path.spreads += 1;
        }
        !wanted.is_empty()
    }

    /// Whether the next state of a loop is about to be worked out from inputs that some facts will
    /// have narrowed to a few cases. Those inputs are then marked as wanted.
    pub fn wants_cases(&mut self, inputs: &[Id], demands: &[Demand], agenda: &[Goal]) -> bool {
        if !demands.iter().any(|demand| matches!(demand, Demand::Anything)) {
            return false;
        }
        let mut later = Vec::new();
        code::each_var(&self.heap, agenda, &mut |variable| {
            later.extend(self.heap.unbound(Id::var(variable)))
        });
        let mut cases: Vec<Var> =
            inputs.iter().filter_map(|&input| self.heap.walk(input).as_var()).collect();
        cases.retain(|input| later.contains(input));
        cases.iter().for_each(|&input| self.heap.update(input, |slot| slot.wanted = true));
        !cases.is_empty()
    }

    /// The variables of a term that no list holds: its registers, as opposed to its data.
    fn outside_lists(&self, term: Id) -> Vec<Var> {
        let term = self.heap.walk(term);
        match term.as_var() {
            Some(variable) => vec![variable],
            None if self.heap.is_cons(term) || self.heap.is_ground(term) => Vec::new(),
            None => self.heap.args(term).iter().flat_map(|&arg| self.outside_lists(arg)).collect(),
        }
    }
}
