//! Whether the goals after a choice need to know which way it went.
//!
//! Copying them into each alternative makes code grow, so it is done only when an alternative
//! supplies text for them to interpret, or the next state of the loop that they continue.

use super::code::{Goal, VersionId, each_goal};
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
    /// It is known in an ancestor call, and is about to be lost in the recursive one.
    State(Id),
    /// Some such term is yet to be worked out, from who knows what.
    Anything,
}

/// How many ancestors a pending goal is compared with.
const NEAREST_ANCESTORS: usize = 12;

impl Engine<'_> {
    /// The demands of an agenda, if the version has anything to offer.
    pub fn demands_on(&self, id: VersionId, agenda: &[Goal]) -> Vec<Demand> {
        let results = self.versions[id].success.iter().flat_map(|success| &success.holes);
        let is_varied = results.into_iter().any(|&(_, variety)| variety > Variety::Unknown);
        if is_varied { self.demands(agenda) } else { Vec::new() }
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
                        demands.push(Demand::Text(value));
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
        let least = self.policy.least_selector();
        let selectors: Vec<usize> =
            match self.program.callee(&self.heap, goal, super::code::Scope::User) {
                Callee::Static(id) => {
                    let selectors = self.program.procedures[id].selectors.iter().enumerate();
                    selectors
                        .filter(|(_, selector)| **selector >= least)
                        .map(|(at, _)| at)
                        .collect()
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
    /// The rows of a table of facts are worth more than other constants.
    pub fn is_demanded(
        &mut self,
        results: &[(Var, Variety)],
        demands: &[Demand],
        from_facts: bool,
    ) -> bool {
        let variety = |variable: Var| {
            results.iter().find(|(result, _)| *result == variable).map_or(Variety::Unknown, |r| r.1)
        };
        let mut wanted: Vec<Var> = Vec::new();
        let mut want = |variables: Vec<Var>, least: Variety| {
            wanted.extend(variables.into_iter().filter(|&variable| variety(variable) >= least));
        };
        for &demand in demands {
            match demand {
                Demand::Text(term) => want(self.heap.unbound(term), Variety::Partial),
                Demand::State(term) if from_facts => {
                    want(self.heap.unbound(term), Variety::Partial)
                }
                Demand::State(term) => {
                    want(self.heap.unbound(term), Variety::Structures);
                    want(self.outside_lists(term), Variety::Constants);
                }
                Demand::Anything => {
                    let least = if from_facts { Variety::Partial } else { Variety::Structures };
                    want(results.iter().map(|&(result, _)| result).collect(), least);
                }
            }
        }
        for &result in &wanted {
            self.heap.update(result, |slot| slot.wanted = true);
        }
        !wanted.is_empty()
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
