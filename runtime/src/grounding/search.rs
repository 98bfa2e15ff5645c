//! The minimal sets of assumptions, lightest first.
//!
//! This is the core-guided optimization OLL (Andres, Kaufmann, Matheis and Schaub, 2012), stratified
//! by weight. The solver is asked for a model in which no *penalty* is true. If there is none, it
//! names a set of penalties of which one must be, and these are replaced by a count of how many more
//! are. A model is thus a lightest one. Every weight is positive, so it is minimal once the supersets
//! of the earlier ones are ruled out.

use batsat::{Lit, SolverInterface, lbool};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::circuit::Circuit;
use super::{Atom, Tables};

type Weight = u128;

/// What to explain, and how.
pub(crate) struct Question {
    /// The table of the goal.
    pub(crate) goal: usize,
    /// The atom that must be false.
    pub(crate) denial: Atom,
    pub(crate) max_size: Option<usize>,
    /// The cost of each assumption. With none, the smallest sets come first.
    pub(crate) costs: Option<Vec<u64>>,
    /// Whether each answer of the goal has minimal sets of its own.
    pub(crate) is_per_answer: bool,
}

/// What some work has come to.
pub(crate) enum Step {
    /// The position of an answer, and the numbers of the assumptions that explain it.
    Found(usize, Vec<usize>),
    Unfinished,
    Exhausted,
}

#[derive(Clone, Copy)]
struct Penalty {
    weight: Weight,
    /// If it says that a core has so many true members: which core, and how many.
    count: Option<(usize, usize)>,
}

struct Core {
    members: Vec<Lit>,
    weight: Weight,
    at_least: Vec<Lit>,
}

pub(crate) struct Search {
    pub(crate) goal: usize,
    circuit: Circuit,
    assumptions: Vec<Lit>,
    /// Each implies an answer of the goal, and one is true.
    choices: Vec<Lit>,
    is_per_answer: bool,
    penalties: IndexMap<Lit, Penalty, FxBuildHasher>,
    cores: Vec<Core>,
    /// The counts that become penalties once the others allow a model. Disjoint cores are cheap.
    deferred: Vec<(usize, usize)>,
    /// Lighter penalties are ignored until the others allow a model, so that cores are heavy.
    threshold: Weight,
    /// No set that is still to come is lighter.
    lower_bound: Weight,
    upper_bound: Weight,
    /// Whether a model is known to be left, of any weight.
    is_satisfiable: bool,
}

impl Search {
    /// The search, unless the ground program is not stratified.
    pub(crate) fn new(tables: &Tables, question: Question) -> Option<Search> {
        let (free, conditions): (Vec<Atom>, Vec<Atom>) = tables.assumptions().unzip();
        let answers: Vec<Atom> = tables.answer_atoms(question.goal).collect();
        let roots = [&answers[..], &conditions, &[question.denial]].concat();
        let mut circuit = Circuit::new(&tables.program, &free, &roots)?;

        circuit.require([!circuit.literal(question.denial)]);
        for (&atom, &condition) in free.iter().zip(&conditions) {
            circuit.require([!circuit.literal(atom), circuit.literal(condition)]);
        }
        let mut choices: Vec<Lit> = answers.iter().map(|&atom| circuit.literal(atom)).collect();
        if question.is_per_answer {
            for choice in &mut choices {
                let answer = std::mem::replace(choice, circuit.new_literal());
                circuit.require([!*choice, answer]);
            }
        }
        circuit.require(choices.iter().copied());

        let assumptions: Vec<Lit> = free.iter().map(|&atom| circuit.literal(atom)).collect();
        let max_size = question.max_size.filter(|&size| size < assumptions.len());
        let mut upper_bound = Weight::MAX;
        match (max_size, &question.costs) {
            (Some(size), Some(_)) => {
                let too_many = circuit.count(&assumptions, size + 1)[size];
                circuit.require([!too_many]);
            }
            (Some(size), None) => upper_bound = size as Weight,
            (None, _) => {}
        }

        // Size decides between sets of one cost.
        let penalty = |number: usize| {
            let cost = question.costs.as_ref().and_then(|costs| costs.get(number).copied());
            let weight = Weight::from(cost.unwrap_or(0)) * (assumptions.len() as Weight + 1) + 1;
            (assumptions[number], Penalty { weight, count: None })
        };
        Some(Search {
            goal: question.goal,
            penalties: (0..assumptions.len()).map(penalty).collect(),
            circuit,
            assumptions,
            choices,
            is_per_answer: question.is_per_answer,
            cores: Vec::new(),
            deferred: Vec::new(),
            threshold: Weight::MAX,
            lower_bound: 0,
            upper_bound,
            is_satisfiable: false,
        })
    }

    pub(crate) fn bytes(&self) -> usize {
        96 * self.circuit.solver.num_vars() as usize
            + 64 * self.circuit.solver.num_clauses() as usize
    }

    /// A count that grows with the work done, about as a count of calls would.
    pub(crate) fn effort(&self) -> usize {
        self.circuit.solver.num_propagations() as usize / 8
    }

    /// Calls the solver once.
    pub(crate) fn step(&mut self) -> Step {
        if !self.circuit.solver.simplify() {
            return Step::Exhausted;
        }
        self.settle_forced();
        if self.lower_bound > self.upper_bound {
            return Step::Exhausted;
        }

        let heavy = self.penalties.iter().filter(|(_, own)| own.weight >= self.threshold);
        let demands: Vec<Lit> = heavy.map(|(&penalty, _)| !penalty).collect();
        let outcome = self.circuit.solver.solve_limited(&demands);
        if outcome == lbool::FALSE {
            let core = self.circuit.solver.unsat_core().to_vec();
            if core.is_empty() {
                return Step::Exhausted;
            }
            self.relax(core);
            // Past the last set, the cores would go on until they held every assumption.
            if !self.is_satisfiable {
                self.threshold = Weight::MAX;
            }
        } else if outcome == lbool::TRUE && self.circuit.check_loops() {
            self.is_satisfiable = true;
            if !self.count_deferred() && !self.lower_threshold() {
                return self.take_model();
            }
        }
        Step::Unfinished
    }

    /// Takes in the heaviest penalty that the last model has, and tells whether it has any.
    fn lower_threshold(&mut self) -> bool {
        let incurred = self.penalties.iter().filter(|&(&literal, _)| self.circuit.holds(literal));
        let heaviest = incurred.map(|(_, penalty)| penalty.weight).max();
        heaviest.inspect(|&weight| self.threshold = weight).is_some()
    }

    /// Drops the penalties whose values need no search.
    fn settle_forced(&mut self) {
        let solver = &self.circuit.solver;
        self.penalties.retain(|&literal, penalty| {
            let value = solver.value_lvl_0(literal);
            if value == lbool::TRUE {
                self.lower_bound += penalty.weight;
                self.deferred.extend(penalty.count.take().map(|(core, count)| (core, count + 1)));
            }
            value == lbool::UNDEF
        });
    }

    /// Takes in that one of these penalties is true.
    fn relax(&mut self, members: Vec<Lit>) {
        let weight = members.iter().map(|member| self.penalties[member].weight).min().unwrap_or(0);
        self.lower_bound += weight;
        for member in &members {
            let penalty = &mut self.penalties[member];
            penalty.weight -= weight;
            self.deferred.extend(penalty.count.take().map(|(core, count)| (core, count + 1)));
        }
        self.penalties.retain(|_, penalty| penalty.weight > 0);

        self.circuit.require(members.iter().copied());
        self.deferred.push((self.cores.len(), 2));
        self.cores.push(Core { members, weight, at_least: Vec::new() });
    }

    /// Makes penalties of the deferred counts, and tells whether there were any.
    fn count_deferred(&mut self) -> bool {
        self.deferred.retain(|&(core, count)| count <= self.cores[core].members.len());
        let has_any = !self.deferred.is_empty();
        for (number, count) in std::mem::take(&mut self.deferred) {
            let core = &mut self.cores[number];
            if core.at_least.len() < count {
                core.at_least = self.circuit.count(&core.members, 2 * count - 1);
            }
            let penalty = Penalty { weight: core.weight, count: Some((number, count)) };
            self.penalties.insert(core.at_least[count - 1], penalty);
        }
        has_any
    }

    fn take_model(&mut self) -> Step {
        let is_assumed = |&number: &usize| self.circuit.holds(self.assumptions[number]);
        let set: Vec<usize> = (0..self.assumptions.len()).filter(is_assumed).collect();
        let answer = self.choices.iter().position(|&choice| self.circuit.holds(choice));
        let answer = answer.expect("a clause asks for an answer");

        let members = set.iter().map(|&number| self.assumptions[number]);
        let choice = self.is_per_answer.then(|| self.choices[answer]);
        self.circuit.require(members.chain(choice).map(|literal| !literal));
        self.is_satisfiable = false;
        Step::Found(answer, set)
    }
}
