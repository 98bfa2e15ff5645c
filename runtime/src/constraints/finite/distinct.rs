//! Variables that all differ: by the values that are taken, by matching, and around a circuit.

use rustc_hash::{FxHashMap, FxHashSet};

use super::propagator::{Kind, Progress, Propagator};
use super::variable::Field;
use super::{Int, Solver, Variable};
use crate::machine::{Cell, Client, Flow, Stop, known, require};
use crate::source::graph::components;

/// The variable that has each value, so that each variable has one of its `options`.
fn matching(options: &[Vec<usize>], values: usize) -> Option<Vec<Option<usize>>> {
    let mut owners = vec![None; values];
    let mut taken: Vec<Option<usize>> = vec![None; options.len()];
    // For each value, the last search that came to it, and from which variable.
    let mut visits = vec![(usize::MAX, 0); values];

    for start in 0..options.len() {
        let mut later = vec![start];
        let mut free = None;
        while free.is_none() {
            let variable = later.pop()?;
            for &value in &options[variable] {
                if visits[value].0 != start {
                    visits[value] = (start, variable);
                    later.extend(owners[value]);
                    free = free.or(owners[value].is_none().then_some(value));
                }
            }
        }

        while let Some(value) = free {
            let variable = visits[value].1;
            owners[value] = Some(variable);
            free = taken[variable].replace(value);
        }
    }
    Some(owners)
}

impl<C: Client> Solver<'_, C> {
    pub(crate) fn post_all_different(&mut self, all: &[Variable]) -> Flow {
        self.post_different(all, known::TRUE)
    }

    /// The data tells whether it is a constraint of its own, and not part of a stronger one.
    fn post_different(&mut self, all: &[Variable], is_shown: Cell) -> Flow {
        self.require_distinct(all)?;
        self.install_on(Kind::AllDifferent, all, Field::OnValue, is_shown);
        Ok(())
    }

    pub(crate) fn post_all_distinct(&mut self, all: &[Variable]) -> Flow {
        self.post_different(all, known::FALSE)?;
        self.install_on(Kind::AllDistinct, all, Field::OnChange, known::NIL);
        Ok(())
    }

    pub(crate) fn post_circuit(&mut self, successors: &[Variable]) -> Flow {
        for (node, &successor) in (1..).zip(successors) {
            self.clamp(successor, 1, successors.len() as i64)?;
            if successors.len() > 1 {
                self.remove(successor, node)?;
            }
        }
        self.post_different(successors, known::FALSE)?;
        self.install_on(Kind::Circuit, successors, Field::OnChange, known::NIL);
        Ok(())
    }

    /// Fails if a variable occurs twice.
    pub(super) fn require_distinct(&self, all: &[Variable]) -> Flow {
        let mut seen = FxHashSet::default();
        require(all.iter().all(|&x| seen.insert(self.representative(x))))
    }

    /// Takes the value of `x` from the other operands.
    pub(super) fn exclude_from_others(&mut self, propagator: Propagator, x: Variable) -> Flow {
        let (value, operands) = (self.field(x, Field::Min), self.operands(propagator));
        let Some(small) = value.as_small() else {
            let value = self.int(value);
            let mut others = self.operand_variables(propagator).into_iter().filter(|&y| y != x);
            return others.try_for_each(|other| self.exclude(other, &value));
        };

        // Which of them have the value is hard to predict, so that is first found without branches.
        const BATCH: usize = u64::BITS as usize;
        for start in operands.clone().step_by(BATCH) {
            let batch = self.m.heap[start..operands.end.min(start + BATCH)].iter().rev();
            let mut candidates = batch.fold(0, |later: u64, &other| {
                later << 1 | u64::from(self.may_contain(Variable(other), value))
            });
            while candidates != 0 {
                let other = Variable(self.m.heap[start + candidates.trailing_zeros() as usize]);
                if other != x {
                    self.remove(other, small)?;
                }
                candidates &= candidates - 1;
            }
        }
        Ok(())
    }

    /// It runs only once. From then on, each variable that is fixed sees to its own value.
    pub(super) fn run_all_different(&mut self, propagator: Propagator) -> Flow<Progress> {
        for x in self.operand_variables(propagator) {
            if self.is_fixed(x) {
                self.m.toil(self.operands(propagator).len())?;
                self.exclude_from_others(propagator, x)?;
            }
        }
        Ok(Progress::Settled)
    }

    /// Régin, "A filtering algorithm for constraints of difference in CSPs" (1994).
    pub(super) fn run_all_distinct(&mut self, propagator: Propagator) -> Flow<Progress> {
        let mut open = self.operand_variables(propagator);
        open.retain(|&x| !self.is_fixed(x));
        // A variable with as many values as there are variables always finds one.
        let count = Int::Small(open.len() as i64);
        let (tight, loose): (Vec<_>, Vec<_>) = open.iter().partition(|&&x| self.size(x) < count);

        let mut numbers = FxHashMap::default();
        let mut options = vec![Vec::new(); tight.len()];
        for (&x, options) in tight.iter().zip(&mut options) {
            for value in self.domain(x).values() {
                let fresh = numbers.len();
                options.push(*numbers.entry(value).or_insert(fresh));
            }
            self.m.toil(options.len())?;
        }
        let owners = matching(&options, numbers.len()).ok_or(Stop::Fail)?;

        // Each variable points to those whose value it could take. One more node stands for the
        // free values, and points to all: a variable in its component can give its own value up.
        let free = tight.len();
        let owner = |&value: &usize| owners[value].unwrap_or(free);
        let mut graph: Vec<Vec<usize>> =
            options.iter().map(|values| values.iter().map(owner).collect()).collect();
        graph.push((0..free).collect());
        let component = components(&graph);

        for (value, number) in numbers {
            let home = component[owner(&number)];
            if home != component[free] {
                let others = (0..free).filter(|&other| component[other] != home);
                for x in others.map(|other| tight[other]).chain(loose.iter().copied()) {
                    self.exclude(x, &value)?;
                }
            }
        }
        Ok(Progress::Partial)
    }

    /// Every node must reach every other, and no path may close before it holds them all.
    pub(super) fn run_circuit(&mut self, propagator: Propagator) -> Flow<Progress> {
        let successors = self.operand_variables(propagator);
        let nodes = |x: &Variable| -> Vec<usize> {
            let domain = self.domain(*x);
            domain.values().filter_map(|node| Some(node.small()? as usize - 1)).collect()
        };
        let graph: Vec<Vec<usize>> = successors.iter().map(nodes).collect();
        self.m.toil(graph.iter().map(Vec::len).sum())?;
        require(components(&graph).windows(2).all(|pair| pair[0] == pair[1]))?;

        let mut is_entered = vec![false; graph.len()];
        for targets in graph.iter().filter(|targets| targets.len() == 1) {
            is_entered[targets[0]] = true;
        }
        for start in (0..graph.len()).filter(|&node| !is_entered[node]) {
            let (mut end, mut length) = (start, 1);
            while let [next] = graph[end][..] {
                require(length < graph.len())?;
                (end, length) = (next, length + 1);
            }
            if length < graph.len() {
                self.remove(successors[end], start as i64 + 1)?;
            }
        }
        Ok(Progress::Partial)
    }
}
