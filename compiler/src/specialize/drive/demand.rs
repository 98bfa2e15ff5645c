//! Whether the goals after a choice need to know which way it went.
//!
//! Copying them into each alternative makes code grow, so it is done only when an alternative
//! supplies text for them to interpret, or the next state of the loop that they continue.

use super::Driver;
use crate::specialize::code::cuts::mentions;
use crate::specialize::code::{self, Goal, Scope, VersionId, each_goal};
use crate::specialize::control::policy::Policy;
use crate::specialize::control::stack::Stack;
use crate::specialize::program::selectors::{Selector, of_builtin, takes_name};
use crate::specialize::program::{Callee, Program, Rule};
use crate::specialize::terms::heap::Heap;
use crate::specialize::terms::kind::Variety;
use crate::specialize::terms::{Id, Terms, Var};
use crate::specialize::thresholds::{
    DEEPEST_META_GOAL, DEMAND_ANCESTORS, FEW_ANSWERS, MOST_DUPLICATIONS,
};

/// A term that later goals would like to know.
#[derive(Clone, Copy, Debug)]
pub enum Demand {
    /// It is interpreted, so any knowledge helps.
    Text(Id),
    /// It is part of a result whose choice is already being unfolded.
    Wanted(Id),
    /// It is matched, so a known structure helps.
    Data(Id),
    /// It is known in an ancestor call, and is about to be lost in the recursive one.
    State(Id),
    /// The very next goal tests it, so a constant helps. Only that goal need be copied.
    Tested(Id),
    /// Some such term is yet to be worked out, from who knows what.
    Anything,
}

/// How a choice comes by its results.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// They are the rows of a predicate's facts.
    Facts,
    /// They are picked out of known data, by unification alone.
    Lookup,
    Computation,
}

/// Reads the goals that are still to be driven, and changes nothing.
struct Lookahead<'a> {
    heap: &'a Heap,
    program: &'a Program<'a>,
    policy: &'a Policy,
    /// The calls in progress, whose loops a later goal may continue.
    ancestors: Vec<Id>,
    found: Vec<Demand>,
}

impl<'a> Lookahead<'a> {
    fn new(
        heap: &'a Heap,
        program: &'a Program<'a>,
        policy: &'a Policy,
        stack: &Stack,
    ) -> Lookahead<'a> {
        let mut ancestors = Vec::new();
        if !policy.all_monovariant {
            for frame in stack.frames.iter().rev().take(DEMAND_ANCESTORS) {
                ancestors.push(frame.key.goal);
                // Under an interpreter, the text is a goal too.
                ancestors.extend(frame.text.filter(|&text| heap.is_compound(text)));
            }
        }
        Lookahead { heap, program, policy, ancestors, found: Vec::new() }
    }

    fn demands(mut self, agenda: &[Goal]) -> Vec<Demand> {
        each_goal(agenda, &mut |goal| match goal {
            Goal::Call(goal, _) | Goal::Named(goal, ..) => self.scan(*goal, 0),
            Goal::Yield(pairs) => self.demand_results(pairs),
            _ => {}
        });
        for goal in next_test(self.heap, agenda) {
            self.demand_tested(goal);
        }
        self.found
    }

    fn demand_tested(&mut self, goal: &Goal) {
        let compared = |left: Id, right: Id| {
            let mut sides = [(left, right), (right, left)].into_iter();
            sides.find(|&(_, other)| self.heap.is_atomic(self.heap.walk(other))).map(|(own, _)| own)
        };
        match goal {
            Goal::Or { alternatives, .. } => {
                let is_step = |goal: &&Goal| !matches!(goal, Goal::Mark(_) | Goal::Wake);
                let firsts = alternatives.iter().filter_map(|own| own.iter().find(is_step));
                firsts.for_each(|first| self.demand_tested(first));
            }
            // The goals come last first, so this result may be known to be tested.
            Goal::Yield(pairs) => {
                for &(result, value) in pairs {
                    let is_result = |own: &Demand| matches!(*own, Demand::Tested(term) if self.heap.walk(term) == self.heap.walk(result));
                    if self.found.iter().any(is_result) {
                        self.found.push(Demand::Tested(value));
                    }
                }
            }
            Goal::Unify { pairs, .. } => {
                let tested: Vec<Id> = pairs.iter().filter_map(|&(a, b)| compared(a, b)).collect();
                self.found.extend(tested.into_iter().map(Demand::Tested));
            }
            &Goal::Call(goal, scope) | &Goal::Named(goal, scope, _) => {
                if let Some(("==" | "\\==" | "\\=" | "=:=" | "=\\=", &[left, right])) =
                    self.heap.view(goal)
                {
                    self.found.extend(compared(left, right).map(Demand::Tested));
                } else if let Callee::Static(id) = self.program.callee(self.heap, goal, scope) {
                    let (args, procedure) = (self.heap.args(goal), &self.program.procedures[id]);
                    let is_constant =
                        |at: usize, rule: &Rule| self.heap.is_atomic(self.heap.args(rule.head)[at]);
                    let selects = |&at: &usize| {
                        (2..=FEW_ANSWERS).contains(&procedure.rules.len())
                            && procedure.rules.iter().all(|rule| is_constant(at, rule))
                    };
                    let first = (0..args.len()).find(selects).filter(|_| !procedure.is_facts);
                    self.found.extend(first.map(|at| Demand::Tested(args[at])));
                }
            }
            _ => {}
        }
    }

    fn demand_results(&mut self, pairs: &[(Id, Id)]) {
        for &(result, value) in pairs {
            if self.heap.as_fresh(result).is_some_and(|result| self.heap.slot(result).wanted) {
                self.found.push(Demand::Wanted(value));
            }
        }
    }

    /// Looks at a goal, and at the goals that it may hold as data.
    fn scan(&mut self, goal: Id, depth: usize) {
        let goal = self.heap.walk(goal);
        let Some((name, args)) = self.heap.view(goal) else { return };
        if self.heap.is_ground(goal) || !self.heap.burn() {
            return;
        }

        let texts = match self.program.callee(self.heap, goal, Scope::User) {
            Callee::Static(id) => {
                let selectors = &self.program.procedures[id].selectors;
                if depth == 0 && !self.policy.all_monovariant {
                    self.demand_data(args, selectors);
                }
                self.text_positions(selectors)
            }
            _ => Vec::from_iter(of_builtin(name, args.len()).map(|(at, _)| at)),
        };
        for &at in &texts {
            if self.heap.as_fresh(args[at]).is_some() || takes_name(name, args.len()) {
                self.found.push(Demand::Text(args[at]));
            }
        }
        self.demand_state(goal);

        let is_control =
            matches!((name, args.len()), ("," | ";" | "->" | "*->", 2) | ("\\+" | "call", 1));
        for (at, &arg) in args.iter().enumerate() {
            if is_control || depth < DEEPEST_META_GOAL && texts.contains(&at) {
                self.scan(arg, depth + usize::from(!is_control));
            }
        }
    }

    fn text_positions(&self, selectors: &[Selector]) -> Vec<usize> {
        let least = if self.policy.limits_duplication {
            Selector::Inspected
        } else {
            self.policy.least_selector()
        };
        (0..selectors.len()).filter(|&at| selectors[at] >= least).collect()
    }

    fn demand_data(&mut self, args: &[Id], selectors: &[Selector]) {
        for (&arg, &selector) in args.iter().zip(selectors) {
            if selector == Selector::Scanned && self.heap.as_fresh(arg).is_some() {
                self.found.push(Demand::Data(arg));
            }
        }
    }

    /// If a goal continues an ancestor's loop, demands what the ancestor knew.
    fn demand_state(&mut self, goal: Id) {
        let heap = self.heap;
        let is_same_loop = |other: &&Id| heap.functor(**other) == heap.functor(goal);
        let Some(&ancestor) = self.ancestors.iter().find(is_same_loop) else { return };
        for (&arg, &known) in heap.args(goal).iter().zip(heap.args(ancestor).iter()) {
            if !known.is_var() && heap.as_fresh(arg).is_some() {
                self.found.extend([Demand::State(arg), Demand::Anything]);
            } else if heap.is_cons(known) && heap.is_cons(heap.walk(arg)) {
                self.found.push(Demand::State(arg));
            }
        }
    }
}

/// The goals up to the next that does any work, if they can be moved into a choice before them.
pub(super) fn next_test<'g>(terms: &Terms, agenda: &'g [Goal]) -> &'g [Goal] {
    let idle = agenda
        .iter()
        .rev()
        .take_while(|goal| matches!(goal, Goal::Mark(_) | Goal::Wake | Goal::Yield(_)))
        .count();
    let (rest, test) = agenda.split_at(agenda.len().saturating_sub(idle + 1));
    let mut marks =
        test.iter().filter_map(|goal| if let Goal::Mark(own) = goal { Some(*own) } else { None });
    if marks.any(|barrier| mentions(terms, rest, barrier)) { &[] } else { test }
}

impl Driver<'_, '_> {
    /// Whether the next goal tests a result for which each of a few alternatives has a constant.
    pub(super) fn is_tested(
        &self,
        results: &[(Var, Variety)],
        demands: &[Demand],
        code: &[Goal],
    ) -> bool {
        let is_constant = |demand: &Demand| {
            let &Demand::Tested(term) = demand else { return false };
            let result = self.heap.walk(term).as_var();
            results
                .iter()
                .any(|&(own, variety)| Some(own) == result && variety == Variety::Constants)
        };
        // Were a way to leave the constant to a further call, the test would be copied without end.
        let (mut ways, mut is_direct) = (0, true);
        each_goal(code, &mut |goal| {
            if let Goal::Yield(pairs) = goal {
                ways += 1;
                is_direct &= pairs.iter().any(|&(_, value)| self.heap.is_atomic(value));
            }
        });
        !self.policy.limits_duplication
            && is_direct
            && ways <= FEW_ANSWERS / 2
            && demands.iter().any(is_constant)
    }

    pub(super) fn origin(&self, code: &[Goal]) -> Origin {
        let computes = |goal: &Goal| match goal {
            Goal::Version(id, _) => self.versions[*id].is_recursive,
            _ => matches!(goal, Goal::Named(..) | Goal::Cut(_) | Goal::Findall { .. }),
        };
        if code::any_goal(code, &computes) { Origin::Computation } else { Origin::Lookup }
    }

    /// The demands of an agenda, if the version has anything to offer.
    pub(super) fn demands_on(&self, id: VersionId, agenda: &[Goal]) -> Vec<Demand> {
        let version = &self.versions[id];
        let results = version.success.iter().flat_map(|success| &success.holes);
        let has_cases = self.program.procedures[version.procedure].is_facts
            && code::selects_clauses(&version.body);
        let is_varied = results.into_iter().any(|&(_, variety)| variety > Variety::Unknown);
        if is_varied || has_cases { self.demands(agenda) } else { Vec::new() }
    }

    pub(super) fn demands(&self, agenda: &[Goal]) -> Vec<Demand> {
        Lookahead::new(self.heap, self.program, self.policy, &self.stack).demands(agenda)
    }

    /// Whether a demand falls on one of the varied results, which are then marked as wanted.
    pub(super) fn is_demanded(
        &mut self,
        results: &[(Var, Variety)],
        demands: &[Demand],
        origin: Origin,
    ) -> bool {
        let is_inherited = |demand: &Demand| matches!(demand, Demand::Wanted(_));
        let has_room = self.path.duplications < MOST_DUPLICATIONS;
        let mut wanted = Vec::new();
        for &demand in demands.iter().filter(|demand| has_room || is_inherited(demand)) {
            wanted.extend(self.results_that_meet(demand, results, origin));
        }
        if wanted.is_empty() {
            return false;
        }

        for result in wanted {
            self.heap.update(result, |slot| slot.wanted = true);
        }
        if !demands.iter().any(is_inherited) {
            self.policy.duplications += 1;
            self.path.duplications += 1;
        }
        true
    }

    /// The results on which a demand falls, and of which the alternatives know enough for it.
    fn results_that_meet(
        &self,
        demand: Demand,
        results: &[(Var, Variety)],
        origin: Origin,
    ) -> Vec<Var> {
        let varied = |variables: Vec<Var>, least: Variety| at_least(least, variables, results);
        let is_sparing = self.policy.limits_duplication && origin != Origin::Facts;
        match demand {
            Demand::Text(term) | Demand::Wanted(term) => {
                varied(self.heap.unbound(term), Variety::Partial)
            }
            Demand::Data(_) if self.policy.limits_duplication || origin == Origin::Computation => {
                Vec::new()
            }
            Demand::Data(term) => varied(self.heap.unbound(term), Variety::Structures),
            Demand::State(term) if is_sparing => {
                varied(self.outside_lists(term), Variety::Constants)
            }
            Demand::State(term) if origin == Origin::Facts => {
                varied(self.heap.unbound(term), Variety::Partial)
            }
            Demand::State(term) => {
                let structures = varied(self.heap.unbound(term), Variety::Structures);
                [structures, varied(self.outside_lists(term), Variety::Constants)].concat()
            }
            Demand::Tested(_) => Vec::new(),
            Demand::Anything if is_sparing => Vec::new(),
            Demand::Anything => {
                let least =
                    if origin == Origin::Facts { Variety::Partial } else { Variety::Structures };
                varied(results.iter().map(|&(result, _)| result).collect(), least)
            }
        }
    }

    /// Whether the next state of a loop is about to be worked out from inputs that some facts will
    /// have narrowed to a few cases. Those inputs are then marked as wanted.
    pub(super) fn wants_cases(
        &mut self,
        inputs: &[Id],
        demands: &[Demand],
        agenda: &[Goal],
    ) -> bool {
        if !demands.iter().any(|demand| matches!(demand, Demand::Anything)) {
            return false;
        }
        let mut later = Vec::new();
        code::each_var(self.heap, agenda, &mut |variable| {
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

/// Those of the variables that are results of at least this variety.
fn at_least(least: Variety, mut variables: Vec<Var>, results: &[(Var, Variety)]) -> Vec<Var> {
    let variety = |variable: Var| results.iter().find(|result| result.0 == variable);
    variables.retain(|&variable| variety(variable).is_some_and(|result| result.1 >= least));
    variables
}
