//! What remains of the constraints on a variable, as goals that would post it again.

use rustc_hash::FxHashSet;

use super::linear::{Relation, Sum};
use super::propagator::{Kind, Propagator, Watcher};
use super::variable::Field;
use super::{Domain, Int, Solver, Variable};
use crate::machine::{Cell, Client, known};

impl<C: Client> Solver<'_, C> {
    /// `seen` holds the variables and propagators that have been described.
    pub(in crate::constraints) fn describe(
        &mut self,
        domain: Cell,
        seen: &mut FxHashSet<Cell>,
        goals: &mut Vec<Cell>,
    ) {
        let x = Variable(domain);
        let first = goals.len();
        let mut is_mentioned = false;

        // The aliases of `x` have constraints of their own.
        let mut later = vec![x];
        while let Some(own) = later.pop() {
            for watcher in self.watchers(own).into_iter().rev() {
                let goal = match watcher {
                    Watcher::Disequation { other, offset } => {
                        is_mentioned = true;
                        let is_new = !seen.contains(&self.representative(other).0);
                        let sum = Sum::of(&[(1, own), (-1, other)], offset);
                        is_new.then(|| self.describe_sum(sum, Relation::Unequal)).flatten()
                    }
                    Watcher::Propagator(propagator) if seen.insert(propagator.0) => {
                        if self.kind(propagator) == Kind::Shift {
                            let ends = self.sum_of(propagator).terms.into_iter().map(|term| term.1);
                            later.extend(
                                ends.filter(|&end| end != own && self.representative(end) == x),
                            );
                        }
                        self.describe_propagator(propagator)
                    }
                    Watcher::Propagator(_) => {
                        is_mentioned = true;
                        None
                    }
                };
                goals.extend(goal);
            }
        }

        let domain = self.domain(x);
        let says_something = domain != Domain::interval(Int::Inf, Int::Sup);
        if says_something || !is_mentioned && goals.len() == first {
            let sides = [self.term(x), self.m.new_domain(&domain)];
            goals.insert(first, self.m.new_term("in", &sides));
        }
    }

    /// The unbound Prolog variable of `x`, if it has one.
    pub(super) fn open_term(&self, x: Variable) -> Option<Cell> {
        Some(self.m.deref(self.field(x, Field::Term))).filter(|term| term.is_var())
    }

    /// An intermediate result gets a Prolog variable once it is shown.
    fn term(&mut self, x: Variable) -> Cell {
        if self.is_fixed(x) {
            return self.field(x, Field::Min);
        }
        if self.field(x, Field::Term) == known::NIL {
            let term = self.m.new_var();
            self.attach(x, term);
        }
        self.m.deref(self.field(x, Field::Term))
    }

    fn describe_propagator(&mut self, propagator: Propagator) -> Option<Cell> {
        let (kind, truth) = (self.kind(propagator), self.truth(propagator));
        let verdict = self.verdict(truth);
        let goal = match kind {
            Kind::Shift | Kind::Addition => {
                return self.describe_sum(self.sum_of(propagator), Relation::Equal);
            }
            Kind::Linear(relation) | Kind::Precedence(relation) => {
                let sum = self.sum_of(propagator);
                match verdict {
                    Some(holds) => self.describe_sum(sum, relation.given(holds))?,
                    None => self.comparison(sum, relation),
                }
            }
            Kind::AllDifferent if self.data(propagator) != known::TRUE => return None,
            _ => self.describe_operation(propagator, kind),
        };

        let Some(truth) = truth.filter(|_| verdict.is_none()) else { return Some(goal) };
        let sides = [goal, self.term(truth)];
        Some(self.m.new_term("#<==>", &sides))
    }

    fn describe_operation(&mut self, propagator: Propagator, kind: Kind) -> Cell {
        let variables = self.operand_variables(propagator);
        let terms: Vec<Cell> = variables.into_iter().map(|x| self.term(x)).collect();
        let (data, list) = (self.data(propagator), self.m.new_list(&terms));
        let (name, arguments) = match kind {
            Kind::Equals => ("#=", vec![terms[0], data]),
            Kind::Differs => (r"#\=", vec![terms[0], data]),
            Kind::Member => ("in", vec![terms[0], self.m.new_domain(&self.stored_domain(data))]),
            Kind::Function(function) => {
                ("#=", vec![self.m.new_term(function.name(), &terms[..function.arity()]), terms[2]])
            }
            Kind::AllDistinct => ("all_distinct", vec![list]),
            Kind::Circuit => ("circuit", vec![list]),
            Kind::Element => ("element", vec![terms[0], self.m.new_list(&terms[2..]), terms[1]]),
            Kind::Tuple => ("tuples_in", vec![self.m.new_list(&[list]), data]),
            Kind::Cumulative => {
                let mut tasks = Vec::new();
                for (number, task) in terms[1..].chunks_exact(4).enumerate() {
                    tasks.push(
                        self.m.new_term("task", &[task, &[Cell::count(number + 1)]].concat()),
                    );
                }
                let limit = self.m.new_term("limit", &terms[..1]);
                ("cumulative", vec![self.m.new_list(&tasks), self.m.new_list(&[limit])])
            }
            Kind::AllDifferent
            | Kind::Linear(_)
            | Kind::Precedence(_)
            | Kind::Addition
            | Kind::Shift => ("all_different", vec![list]),
        };
        self.m.new_term(name, &arguments)
    }

    /// A comparison, unless the bounds imply it.
    fn describe_sum(&mut self, mut sum: Sum, relation: Relation) -> Option<Cell> {
        self.simplify(&mut sum);
        let (least, greatest) = self.range(&sum);
        let is_implied = relation.judge(least.signum(), greatest.signum()) == Some(true);
        (!is_implied).then(|| self.comparison(sum, relation))
    }

    /// Each term goes to the side on which it is positive.
    fn comparison(&mut self, mut sum: Sum, mut relation: Relation) -> Cell {
        self.simplify(&mut sum);
        if sum.terms.iter().all(|(coefficient, _)| coefficient.signum() < 0) {
            sum = sum.times(&Int::MINUS_ONE);
            if matches!(relation, Relation::AtMost | Relation::Above) {
                (sum.constant, relation) = (sum.constant.next(), relation.given(false));
            }
        }
        let (name, constant) = match relation {
            Relation::Equal => ("#=", -&sum.constant),
            Relation::Unequal => (r"#\=", -&sum.constant),
            Relation::AtMost if sum.constant == Int::ONE => ("#<", Int::ZERO),
            Relation::AtMost => ("#=<", -&sum.constant),
            Relation::Above if sum.constant == Int::ZERO => ("#>", Int::ZERO),
            Relation::Above => ("#>=", (-&sum.constant).next()),
        };
        let sides = [self.side(&sum, 1, &Int::ZERO), self.side(&sum, -1, &constant)];
        self.m.new_term(name, &sides)
    }

    fn side(&mut self, sum: &Sum, sign: i64, constant: &Int) -> Cell {
        let mut side = None;
        for (coefficient, x) in sum.terms.iter().filter(|(each, _)| each.signum() == sign) {
            let mut term = self.term(*x);
            if coefficient.abs() != Int::ONE {
                let factor = self.m.new_bound(&coefficient.abs());
                term = self.m.new_compound(known::TIMES, &[factor, term]);
            }
            side = Some(side.map_or(term, |left| self.m.new_compound(known::PLUS, &[left, term])));
        }

        let Some(side) = side else { return self.m.new_bound(constant) };
        let size = self.m.new_bound(&constant.abs());
        match constant.signum() {
            0 => side,
            1 => self.m.new_compound(known::PLUS, &[side, size]),
            _ => self.m.new_compound(known::MINUS, &[side, size]),
        }
    }
}
