//! A stratified ground program as clauses: Clark's completion, with constants folded.
//!
//! The completion lets the atoms of a positive loop support one another. So each model is checked,
//! and one that relies on that is ruled out by a loop formula (Lin and Zhao, 2004).

use batsat::{Callbacks, ClauseKind, Lit, Solver, SolverInterface, SolverOpts, lbool};

use super::program::{Atom, Literal, Program};
use crate::source::graph::components_by;

/// Stops the solver now and then, so that the query's limits are looked at.
#[derive(Default)]
pub(super) struct Slice {
    conflicts: usize,
}

const CONFLICTS_PER_SLICE: usize = 10_000;

impl Callbacks for Slice {
    fn on_start(&mut self) {
        self.conflicts = 0;
    }

    fn on_new_clause(&mut self, _: &[Lit], _: ClauseKind) {
        self.conflicts += 1;
    }

    fn stop(&self) -> bool {
        self.conflicts > CONFLICTS_PER_SLICE
    }
}

/// A rule of a loop. Atoms are known by their position in the loop.
struct LoopRule {
    head: usize,
    body: Lit,
    /// The atoms of the loop that the body needs.
    needs: Vec<usize>,
}

/// A strongly connected set of atoms.
struct Loop {
    atoms: Vec<Lit>,
    rules: Vec<LoopRule>,
    /// For each atom, the rules that need it.
    users: Vec<Vec<usize>>,
}

pub(super) struct Circuit {
    pub(super) solver: Solver<Slice>,
    truth: Lit,
    /// For each atom of the program.
    literals: Vec<Lit>,
    loops: Vec<Loop>,
    clause: Vec<Lit>,
}

impl Circuit {
    /// The atoms that `roots` depend on, unless one of them depends on its own negation.
    pub(super) fn new(program: &Program, free: &[Atom], roots: &[Atom]) -> Option<Circuit> {
        // Listing models is many short searches in a row. They gain from a long memory for conflicts,
        // and lose by many restarts or learned clauses.
        let options = SolverOpts {
            var_decay: 0.99,
            restart_first: 1000,
            min_learnts_lim: 500,
            ..SolverOpts::default()
        };
        let mut solver = Solver::new(options, Slice::default());
        let truth = Lit::new(solver.new_var_default(), true);
        let literals = vec![!truth; program.atoms()];
        let mut circuit =
            Circuit { solver, truth, literals, loops: Vec::new(), clause: Vec::new() };
        circuit.require([truth]);
        for &atom in free {
            circuit.literals[atom] = circuit.new_literal();
        }

        let mut later = roots.to_vec();
        let mut is_reached = vec![false; program.atoms()];
        while let Some(atom) = later.pop() {
            if !std::mem::replace(&mut is_reached[atom], true) {
                later.extend(program.needs(atom));
            }
        }

        let component = components_by(program.atoms(), |atom| program.needs(atom));
        let is_defined = |&atom: &Atom| is_reached[atom] && program.bodies(atom).next().is_some();
        let mut order: Vec<Atom> = (0..program.atoms()).filter(is_defined).collect();
        order.sort_by_key(|&atom| component[atom]);
        for atoms in order.chunk_by(|&a, &b| component[a] == component[b]) {
            match *atoms {
                [atom] if program.needs(atom).all(|other| other != atom) => {
                    circuit.literals[atom] = circuit.any_body(program, atom);
                }
                _ => circuit.add_loop(program, atoms)?,
            }
        }
        Some(circuit)
    }

    pub(super) fn literal(&self, atom: Atom) -> Lit {
        self.literals[atom]
    }

    /// The solver tries it false first.
    pub(super) fn new_literal(&mut self) -> Lit {
        Lit::new(self.solver.new_var_default(), true)
    }

    /// Adds a clause.
    pub(super) fn require(&mut self, any: impl IntoIterator<Item = Lit>) {
        self.clause.clear();
        self.clause.extend(any);
        self.solver.add_clause_reuse(&mut self.clause);
    }

    /// Whether a literal is true in the last model.
    pub(super) fn holds(&self, literal: Lit) -> bool {
        self.solver.value_lit(literal) == lbool::TRUE
    }

    fn any_body(&mut self, program: &Program, atom: Atom) -> Lit {
        let mut bodies = program.bodies(atom);
        if let (Some(only), None) = (bodies.next(), bodies.next()) {
            return self.body(only);
        }
        let failures = program.bodies(atom).map(|body| !self.body(body)).collect();
        !self.all(failures)
    }

    fn body(&mut self, body: &[Literal]) -> Lit {
        let literal = |each: &Literal| self.literals[each.atom] ^ !each.is_positive;
        match body {
            [only] => literal(only),
            _ => self.all(body.iter().map(literal).collect()),
        }
    }

    /// A literal for a conjunction.
    fn all(&mut self, mut parts: Vec<Lit>) -> Lit {
        parts.retain(|&part| part != self.truth);
        parts.sort_unstable();
        parts.dedup();
        match parts[..] {
            [] => self.truth,
            [only] => only,
            _ if parts.contains(&!self.truth) => !self.truth,
            _ => {
                let whole = self.new_literal();
                parts.iter().for_each(|&part| self.require([!whole, part]));
                self.require(parts.iter().map(|&part| !part).chain([whole]));
                whole
            }
        }
    }

    /// `atoms` are in ascending order.
    fn add_loop(&mut self, program: &Program, atoms: &[Atom]) -> Option<()> {
        for &atom in atoms {
            self.literals[atom] = self.new_literal();
        }

        let (mut rules, mut users) = (Vec::new(), vec![Vec::new(); atoms.len()]);
        for (head, &atom) in atoms.iter().enumerate() {
            let first = rules.len();
            for literals in program.bodies(atom) {
                let mut needs = Vec::new();
                for literal in literals {
                    if let Ok(position) = atoms.binary_search(&literal.atom) {
                        needs.push(literal.is_positive.then_some(position)?);
                        users[position].push(rules.len());
                    }
                }
                let body = self.body(literals);
                self.require([!body, self.literals[atom]]);
                rules.push(LoopRule { head, body, needs });
            }
            self.require(rules[first..].iter().map(|rule| rule.body).chain([!self.literals[atom]]));
        }

        let own =
            Loop { atoms: atoms.iter().map(|&atom| self.literals[atom]).collect(), rules, users };
        self.require_support(&own, &vec![true; atoms.len()]);
        self.loops.push(own);
        Some(())
    }

    /// Rules the last model out if it has a true atom with no proof. Tells whether it had none.
    pub(super) fn check_loops(&mut self) -> bool {
        let loops = std::mem::take(&mut self.loops);
        let unfounded: Vec<_> = loops.iter().map(|own| self.unfounded(own)).collect();

        let mut is_founded = true;
        for (own, unfounded) in loops.iter().zip(unfounded) {
            if unfounded.contains(&true) {
                self.require_support(own, &unfounded);
                is_founded = false;
            }
        }
        self.loops = loops;
        is_founded
    }

    /// For each atom, whether it is true and has no proof.
    fn unfounded(&self, own: &Loop) -> Vec<bool> {
        let mut unfounded: Vec<bool> = own.atoms.iter().map(|&atom| self.holds(atom)).collect();
        let mut missing: Vec<usize> = own.rules.iter().map(|rule| rule.needs.len()).collect();
        let mut ready: Vec<usize> = (0..missing.len()).filter(|&rule| missing[rule] == 0).collect();

        while let Some(rule) = ready.pop() {
            let LoopRule { head, body, .. } = own.rules[rule];
            if self.holds(body) && std::mem::take(&mut unfounded[head]) {
                for &user in &own.users[head] {
                    missing[user] -= 1;
                    ready.extend((missing[user] == 0).then_some(user));
                }
            }
        }
        unfounded
    }

    /// The members of a set are false, unless a rule gives one of them without needing any.
    fn require_support(&mut self, own: &Loop, is_member: &[bool]) {
        let is_external = |rule: &&LoopRule| {
            is_member[rule.head] && !rule.needs.iter().any(|&atom| is_member[atom])
        };
        let unsupported =
            self.all(own.rules.iter().filter(is_external).map(|rule| !rule.body).collect());
        for (&atom, _) in own.atoms.iter().zip(is_member).filter(|(_, is_member)| **is_member) {
            self.require([!unsupported, !atom]);
        }
    }

    /// Literals that must be true if at least 1, 2 and so on of the `inputs` are, up to `most`. This
    /// is the totalizer of Bailleux and Boufkhad (2003).
    pub(super) fn count(&mut self, inputs: &[Lit], most: usize) -> Vec<Lit> {
        if inputs.len() <= 1 {
            return inputs.to_vec();
        }
        let (left, right) = inputs.split_at(inputs.len() / 2);
        let [left, right] =
            [left, right].map(|half| [&[self.truth], &self.count(half, most)[..]].concat());
        let outputs: Vec<Lit> = (0..inputs.len().min(most)).map(|_| self.new_literal()).collect();

        for (i, &from_left) in left.iter().enumerate() {
            for (j, &from_right) in right.iter().enumerate().take(outputs.len() + 1 - i) {
                if i + j > 0 {
                    self.require([!from_left, !from_right, outputs[i + j - 1]]);
                }
            }
        }
        outputs
    }
}
