//! The reified connectives. Each is a linear constraint on the truth values of its parts.

use super::linear::{Relation, Sum};
use super::{Comparison, Int, Solver, Variable};
use crate::machine::{Cell, Client, Flow};

/// The coefficients of a connective's two parts, the constant, and the relation to zero.
fn connective(name: &str) -> Option<([i64; 2], i64, Relation)> {
    Some(match name {
        r"#/\" => ([1, 1], -1, Relation::Above),
        r"#\/" => ([1, 1], 0, Relation::Above),
        r"#\" => ([1, 1], -1, Relation::Equal),
        "#==>" => ([1, -1], 0, Relation::AtMost),
        "#<==" => ([-1, 1], 0, Relation::AtMost),
        "#<==>" => ([1, -1], 0, Relation::Equal),
        _ => return None,
    })
}

/// Formulas that are still to be posted, each with its truth value.
type Agenda = Vec<(Cell, Variable)>;

impl<C: Client> Solver<'_, C> {
    /// Requires a formula to be true.
    pub(crate) fn post_formula(&mut self, whole: Cell) -> Flow {
        if !self.m.is_acyclic(whole) {
            return Err(self.m.representation_error("acyclic_term"));
        }
        let mut agenda = vec![(whole, self.new_constant(&Int::ONE))];
        while let Some((formula, truth)) = agenda.pop() {
            self.m.toil(8)?;
            self.reify(self.m.deref(formula), truth, &mut agenda)?;
        }
        Ok(())
    }

    fn reify(&mut self, formula: Cell, truth: Variable, agenda: &mut Agenda) -> Flow {
        if !formula.is_compound() {
            let own = self.truth_of(formula, agenda)?;
            return self.post_linear(Sum::of(&[(1, own), (-1, truth)], 0), Relation::Equal, None);
        }

        let name = self.m.atom(self.m.name(formula)).clone();
        let is_required = self.verdict(Some(truth)) == Some(true);
        match (name.as_str(), self.m.arguments(formula)) {
            (r"#/\", &[left, right]) if is_required => {
                agenda.extend([(right, truth), (left, truth)])
            }
            ("#<==>", &[left, right]) if is_required => {
                let is_plain = !self.m.deref(right).is_compound();
                let (first, second) = if is_plain { (right, left) } else { (left, right) };
                let shared = self.truth_of(first, agenda)?;
                agenda.push((second, shared));
            }
            (r"#\", &[negated]) => {
                let own = self.truth_of(negated, agenda)?;
                self.post_linear(Sum::of(&[(1, own), (1, truth)], -1), Relation::Equal, None)?;
            }
            ("#" | "?", &[marked]) => {
                self.variable(marked)?;
                agenda.push((marked, truth));
            }
            ("in", &[term, domain]) => {
                let (x, domain) = (self.variable(term)?, self.m.read_domain(domain)?);
                self.post_member(x, &domain, truth);
            }
            ("in_set", &[term, set]) => {
                let mut domain = self.m.new_term("..", &[Cell::small(1), Cell::small(0)]);
                for interval in self.m.expect_list(set)? {
                    domain = self.m.new_term(r"\/", &[domain, interval]);
                }
                agenda.push((self.m.new_term("in", &[term, domain]), truth));
            }
            ("tuples_in", &[tuples, relation]) => {
                agenda.push((self.membership(tuples, relation)?, truth));
            }
            (name, &[left, right]) => match (Comparison::named(name), connective(name)) {
                (Some(comparison), _) => self.post_comparison(comparison, [left, right], truth)?,
                (_, Some(([a, b], constant, relation))) => {
                    let parts =
                        [(a, self.truth_of(left, agenda)?), (b, self.truth_of(right, agenda)?)];
                    self.post_linear(Sum::of(&parts, constant), relation, Some(truth))?;
                }
                _ => return Err(self.m.domain_error("clpfd_reifiable_expression", formula)),
            },
            _ => return Err(self.m.domain_error("clpfd_reifiable_expression", formula)),
        }
        Ok(())
    }

    /// The formula that each tuple equals some row of the relation.
    fn membership(&mut self, tuples: Cell, relation: Cell) -> Flow<Cell> {
        let m = &mut *self.m;
        let (rows, mut all) = (m.expect_list(relation)?, Cell::small(1));
        for tuple in m.expect_list(tuples)? {
            let (tuple, mut any) = (m.expect_list(tuple)?, Cell::small(0));
            for &row in &rows {
                let (row, mut equal) = (m.expect_list(row)?, Cell::small(1));
                if let Some(&culprit) = row.iter().find(|value| !value.is_integer()) {
                    return Err(m.type_error("integer", culprit));
                }
                if row.len() != tuple.len() {
                    continue;
                }
                m.reserve(4 * row.len() + 2)?;
                for (&item, value) in tuple.iter().zip(row) {
                    let equation = m.new_term("#=", &[item, value]);
                    equal = m.new_term(r"#/\", &[equal, equation]);
                }
                any = m.new_term(r"#\/", &[any, equal]);
            }
            all = m.new_term(r"#/\", &[all, any]);
        }
        Ok(all)
    }

    fn truth_of(&mut self, formula: Cell, agenda: &mut Agenda) -> Flow<Variable> {
        let formula = self.m.deref(formula);
        if formula.is_compound() {
            let truth = self.new_boolean();
            agenda.push((formula, truth));
            return Ok(truth);
        }
        if formula.is_nonvar() && !matches!(formula.as_small(), Some(0 | 1)) {
            return Err(self.m.domain_error("clpfd_reifiable_expression", formula));
        }
        let truth = self.variable(formula)?;
        self.clamp(truth, 0, 1).map(|()| truth)
    }
}
