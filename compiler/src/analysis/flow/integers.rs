//! Comparisons of `library(clpfd)`. Where enough is known they are plain arithmetic. The other
//! linear ones get their coefficients now, and not at each call.

use demolog_runtime::builtins::{self, Builtin};
use demolog_runtime::term::Term;

use super::Flow;
use super::trace::Trace;
use crate::analysis::modes::{Mode, Modes};
use crate::analysis::ops::Op;
use crate::ir::{Goal, Var};

/// Variables times coefficients, in order of first occurrence, plus a constant.
#[derive(Default)]
struct LinearForm {
    terms: Vec<(i64, Var)>,
    constant: i64,
}

impl LinearForm {
    /// The sum of expressions times factors, if it is linear and fits machine integers.
    fn of(mut later: Vec<(i64, &Term)>) -> Option<LinearForm> {
        let mut form = LinearForm::default();
        later.reverse();
        while let Some((factor, part)) = later.pop() {
            match (part, part.functor()) {
                (Term::Int(value), _) => {
                    form.constant = form.constant.checked_add(factor.checked_mul(*value)?)?;
                }
                (&Term::Var(variable), _) => {
                    match form.terms.iter_mut().find(|(_, other)| *other == variable) {
                        Some((total, _)) => *total = total.checked_add(factor)?,
                        None => form.terms.push((factor, variable)),
                    }
                }
                (_, Some(("+", [left, right]))) => later.extend([(factor, right), (factor, left)]),
                (_, Some(("-", [left, right]))) => {
                    later.extend([(factor.checked_neg()?, right), (factor, left)]);
                }
                (_, Some(("-", [operand]))) => later.push((factor.checked_neg()?, operand)),
                (_, Some(("*", [Term::Int(scale), operand] | [operand, Term::Int(scale)]))) => {
                    later.push((factor.checked_mul(*scale)?, operand));
                }
                _ => return None,
            }
        }
        Some(form)
    }

    /// The one variable that is no integer, and its value if the form is zero.
    fn solve(&self, modes: &Modes) -> Option<[Term; 2]> {
        let mut open = self.terms.iter().filter(|(_, each)| modes.of(*each) != Mode::Int);
        let (&(sign @ (1 | -1), unknown), None) = (open.next()?, open.next()) else { return None };

        let mut value = Term::Int(self.constant.checked_mul(-sign)?);
        for &(coefficient, variable) in self.terms.iter().filter(|(_, each)| *each != unknown) {
            let product = match coefficient.checked_mul(-sign)? {
                1 => Term::Var(variable),
                factor => Term::compound("*", [Term::Int(factor), Term::Var(variable)]),
            };
            value = Term::compound("+", [product, value]);
        }
        (modes.of(unknown) == Mode::Free).then_some([Term::Var(unknown), value])
    }
}

/// The divisors of an expression that may be zero, innermost first, if `is/2` gives it the same
/// value as a constraint does and `is_integer` holds of its variables.
fn divisors(expression: &Term, is_integer: impl Fn(Var) -> bool) -> Option<Vec<Term>> {
    let mut divisors = Vec::new();
    for part in expression.subterms() {
        match (part, part.functor()) {
            (Term::Int(_), _) => {}
            (&Term::Var(variable), _) if is_integer(variable) => {}
            (_, Some(("+" | "-" | "*" | "min" | "max", [_, _]) | ("-" | "abs", [_]))) => {}
            (_, Some(("//" | "div" | "mod" | "rem", [_, divisor]))) => {
                if !matches!(divisor, Term::Int(value) if *value != 0) {
                    divisors.push(divisor.clone());
                }
            }
            _ => return None,
        }
    }
    divisors.reverse();
    Some(divisors)
}

impl Flow<'_, '_> {
    /// `'$fd_compare'(Comparison, Left, Right)`. Tells whether it has found a better form.
    pub(super) fn integer_constraint(
        &mut self,
        constraint: &'static Builtin,
        arguments: &[Term],
        trace: &mut Trace,
    ) -> bool {
        let [comparison, left, right] = arguments else { return false };
        let test = comparison.as_atom().and_then(|name| builtins::lookup(name, 2));
        let Some(test) = test.filter(|test| test.facts.compares_values()) else { return false };

        let modes = &trace.modes;
        let plain = |side| divisors(side, |variable| modes.of(variable) == Mode::Int);
        let is_result = |side: &Term| test.name == "=:=" && modes.of_term(side) == Mode::Free;
        let is = builtins::named("is", 2);
        // The solver reads the sides of these from right to left.
        let mut sides = vec![(1, left), (-1, right)];
        if matches!(test.name, "<" | ">=") {
            sides.reverse();
        }
        let form = LinearForm::of(sides);

        let (divisors, builtin, operands) = match (plain(left), plain(right)) {
            (Some(first), Some(second)) => {
                ([first, second].concat(), test, [left, right].map(Term::clone))
            }
            (_, Some(divisors)) if is_result(left) => {
                (divisors, is, [left, right].map(Term::clone))
            }
            (Some(divisors), _) if is_result(right) => {
                (divisors, is, [right, left].map(Term::clone))
            }
            _ => match form
                .as_ref()
                .filter(|_| test.name == "=:=")
                .and_then(|form| form.solve(modes))
            {
                Some(solved) => (Vec::new(), is, solved),
                None => {
                    let is_known = |side| modes.of_term(side).is_ground();
                    let results = [(left, right), (right, left)];
                    let result = results.into_iter().find(|&(a, b)| is_result(a) && is_known(b));
                    if result.is_some() || is_known(left) && is_known(right) {
                        // Nothing is left to wait, or to wake.
                        trace.ops.push(Op::Builtin(constraint, arguments.to_vec()));
                        result.inspect(|(result, _)| trace.modes.learn(result, Mode::Int));
                        return true;
                    }
                    let has_operations = !left.args().is_empty() || !right.args().is_empty();
                    let form = form.filter(|_| has_operations);
                    return form
                        .map(|form| self.linear_constraint(comparison, form, trace))
                        .is_some();
                }
            },
        };
        for divisor in divisors {
            self.builtin(builtins::named(r"=\=", 2), &[divisor, Term::Int(0)], trace);
        }
        self.builtin(builtin, &operands, trace);
        true
    }

    fn linear_constraint(&mut self, comparison: &Term, form: LinearForm, trace: &mut Trace) {
        let coefficients = form.terms.iter().map(|&(coefficient, _)| Term::Int(coefficient));
        let variables = form.terms.iter().map(|&(_, variable)| Term::Var(variable));
        let arguments = [
            comparison.clone(),
            Term::compound("sum", coefficients),
            Term::compound("sum", variables),
            Term::Int(form.constant),
        ];
        self.builtin(builtins::named("$fd_linear", 4), &arguments, trace);
    }

    /// Whether `goal` only defines a new variable by the integers that the pure call `next` gives,
    /// as in `F #= N * F1, factorial(N1, F1)`. After the call it is plain arithmetic.
    pub(super) fn is_better_after(&mut self, goal: &Goal, next: &Goal, trace: &Trace) -> bool {
        let (Goal::Builtin(builtin, operands), Goal::Call(predicate, arguments)) = (goal, next)
        else {
            return false;
        };
        let ("$fd_compare", [comparison, result @ Term::Var(own), expression]) =
            (builtin.name, &operands[..])
        else {
            return false;
        };
        let modes = &trace.modes;
        let is_elsewhere = |term: &Term| term.occurrences().any(|variable| variable == *own);
        let is_usable = |variable| matches!(modes.of(variable), Mode::Int | Mode::Free);
        let mut awaited = expression.variables();
        awaited.retain(|&variable| modes.of(variable) == Mode::Free);
        if comparison.as_atom() != Some("=:=")
            || modes.of_term(result) != Mode::Free
            || awaited.is_empty()
            || !trace.deferred.is_empty()
            || arguments.iter().chain([expression]).any(is_elsewhere)
            || divisors(expression, is_usable).is_none_or(|divisors| !divisors.is_empty())
        {
            return false;
        }

        let passed = trace.clone().pass(arguments);
        let is_output = |position: &usize| passed[*position] == Mode::Free;
        let position =
            |&variable: &Var| arguments.iter().position(|each| *each == Term::Var(variable));
        let outputs = awaited.iter().map(|variable| position(variable).filter(is_output));
        let Some(outputs) = outputs.collect::<Option<Vec<usize>>>() else { return false };

        let version = self.worklist.version(*predicate, passed, self.reader);
        let summary = &self.worklist.analysis.versions[version].summary;
        let gives_integers = |exit: &Vec<Mode>| outputs.iter().all(|&at| exit[at] == Mode::Int);
        !summary.impure && !summary.wakes && summary.exit.as_ref().is_none_or(gives_integers)
    }
}
