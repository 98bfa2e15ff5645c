//! Unifying, testing, comparing, taking apart and evaluating terms.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use super::Criterion::{self, Terms, Type, Values};
use super::Effect::{Constraint, Impure, Pure, Test};
use super::{Builtin, Exit, Types};
use crate::arithmetic::Comparison;
use crate::interpreter::Engine;
use crate::machine::{Cell, Constraints, Difference, Flow, Stop, known, require};
use crate::syntax::MAX_ARITY;

pub(super) const BUILTINS: &[Builtin] = &[
    Builtin::new("=", 2, Pure, |m| m.unify(m.args[0], m.args[1])),
    Builtin::new("unify_with_occurs_check", 2, Pure, |m| {
        require(m.unify_checked(m.args[0], m.args[1]))
    }),
    Builtin::new("$unify", 2, Pure, |m| m.unify_soundly(m.args[0], m.args[1])),
    Builtin::new("var", 1, Test, |m| require(m.arg(0).is_var())).tests(Type(Types::VARIABLE)),
    Builtin::new("nonvar", 1, Test, |m| require(m.arg(0).is_nonvar())).tests(Type(Types::NONVAR)),
    Builtin::new("atom", 1, Test, |m| require(m.arg(0).is_atom())).tests(Type(Types::ATOM)),
    Builtin::new("number", 1, Test, |m| require(m.arg(0).is_number())).tests(Type(Types::NUMBER)),
    Builtin::new("integer", 1, Test, |m| require(m.arg(0).is_integer()))
        .tests(Type(Types::INTEGER)),
    Builtin::new("float", 1, Test, |m| require(m.arg(0).is_float())).tests(Type(Types::FLOAT)),
    Builtin::new("string", 1, Test, |m| require(m.arg(0).is_string())).tests(Type(Types::STRING)),
    Builtin::new("atomic", 1, Test, |m| require(m.arg(0).is_atomic())).tests(Type(Types::ATOMIC)),
    Builtin::new("compound", 1, Test, |m| require(m.arg(0).is_compound()))
        .tests(Type(Types::COMPOUND)),
    Builtin::new("callable", 1, Test, |m| require(m.arg(0).is_callable()))
        .tests(Type(Types::CALLABLE)),
    Builtin::new("is_list", 1, Test, |m| require(m.skip_list(m.args[0]).1 == known::NIL))
        .never_raises(),
    Builtin::new("ground", 1, Test, |m| require(m.is_ground(m.args[0]))).tests(Criterion::Ground),
    Builtin::new("acyclic_term", 1, Test, |m| require(m.is_acyclic(m.args[0]))).never_raises(),
    Builtin::new("cyclic_term", 1, Test, |m| require(!m.is_acyclic(m.args[0]))).never_raises(),
    Builtin::new("==", 2, Test, |m| require(m.identical(m.args[0], m.args[1])))
        .tests(Terms(&[Equal])),
    Builtin::new("\\==", 2, Test, |m| require(!m.identical(m.args[0], m.args[1])))
        .tests(Terms(&[Less, Greater])),
    Builtin::new("@<", 2, Test, |m| require(order(m).is_lt()))
        .tests(Terms(&[Less]))
        .orders_variables(),
    Builtin::new("@>", 2, Test, |m| require(order(m).is_gt()))
        .tests(Terms(&[Greater]))
        .orders_variables(),
    Builtin::new("@=<", 2, Test, |m| require(order(m).is_le()))
        .tests(Terms(&[Less, Equal]))
        .orders_variables(),
    Builtin::new("@>=", 2, Test, |m| require(order(m).is_ge()))
        .tests(Terms(&[Greater, Equal]))
        .orders_variables(),
    Builtin::new("=@=", 2, Test, |m| require(m.are_variants(m.args[0], m.args[1]))),
    Builtin::new("\\=@=", 2, Test, |m| require(!m.are_variants(m.args[0], m.args[1]))),
    Builtin::new("?=", 2, Test, |m| {
        require(!matches!(m.first_difference(m.args[0], m.args[1]), Difference::Binding(..)))
    }),
    Builtin::new("subsumes_term", 2, Test, |m| require(m.subsumes(m.args[0], m.args[1]))),
    Builtin::new("compare", 3, Pure, compare)
        .exits(&[Exit::Atom, Exit::Any, Exit::Any])
        .orders_variables(),
    Builtin::new("functor", 3, Pure, |m| m.functor(m.args[0], m.args[1], m.args[2])).exits(&[
        Exit::Any,
        Exit::Atomic,
        Exit::Int,
    ]),
    Builtin::new("arg", 3, Pure, |m| {
        m.argument(m.args[0], m.args[1]).and_then(|found| m.unify(m.args[2], found))
    })
    .exits(&[Exit::Int, Exit::Any, Exit::Like(1)]),
    Builtin::new("=..", 2, Constraint, univ).exits(&[Exit::Like(1), Exit::Like(0)]),
    Builtin::new("copy_term", 2, Constraint, |m| copy(m, Constraints::Keep))
        .exits(&[Exit::Any, Exit::Like(0)]),
    Builtin::new("copy_term_nat", 2, Pure, |m| copy(m, Constraints::Drop))
        .exits(&[Exit::Any, Exit::Like(0)]),
    Builtin::new("term_variables", 2, Pure, term_variables),
    Builtin::new("is", 2, Pure, is).exits(&[Exit::Atomic, Exit::Ground]),
    Builtin::new("$impurely", 1, Impure, impurely),
    Builtin::new("<", 2, Test, |m| holds(m, Comparison::Less)).tests(Values(&[Less])),
    Builtin::new("=:=", 2, Test, |m| holds(m, Comparison::Equal)).tests(Values(&[Equal])),
    Builtin::new("=<", 2, Test, |m| holds(m, Comparison::LessOrEqual))
        .tests(Values(&[Less, Equal])),
    Builtin::new(">", 2, Test, |m| holds(m, Comparison::Greater)).tests(Values(&[Greater])),
    Builtin::new("=\\=", 2, Test, |m| holds(m, Comparison::Unequal))
        .tests(Values(&[Less, Greater])),
    Builtin::new(">=", 2, Test, |m| holds(m, Comparison::GreaterOrEqual))
        .tests(Values(&[Greater, Equal])),
];

fn order(m: &Engine<'_>) -> Ordering {
    m.compare(m.args[0], m.args[1])
}

fn compare(m: &mut Engine<'_>) -> Flow {
    const NAMES: [Cell; 3] = [known::LESS, known::EQUALS, known::GREATER];
    let given = m.arg(0);
    if given.is_nonvar() && !NAMES.contains(&m.expect_atom(given)?) {
        return Err(m.domain_error("order", given));
    }
    let order = m.compare(m.args[1], m.args[2]);
    require(m.unify_constant(given, NAMES[(order as i8 + 1) as usize]))
}

fn copy(m: &mut Engine<'_>, constraints: Constraints) -> Flow {
    let copy = m.copy_term(m.args[0], constraints)?;
    m.unify(m.args[1], copy)
}

fn term_variables(m: &mut Engine<'_>) -> Flow {
    let variables = m.variables(m.args[0]);
    m.reserve(3 * variables.len())?;
    let list = m.new_list(&variables);
    m.unify(m.args[1], list)
}

fn is(m: &mut Engine<'_>) -> Flow {
    let value = m.evaluate(m.args[1])?;
    let value = m.new_number(value);
    m.unify(m.args[0], value)
}

/// Runs an arithmetic goal that the compiler must neither move nor repeat.
fn impurely(m: &mut Engine<'_>) -> Flow {
    let goal = m.arg(0);
    let builtin = match *m.arguments(goal) {
        [_, _] if m.name(goal) == known::IS || Comparison::named(m.name(goal)).is_some() => {
            super::lookup(m.text(m.name(goal)), 2)
        }
        _ => None,
    };
    let builtin = builtin.ok_or_else(|| m.domain_error("arithmetic_goal", goal))?;
    m.load_arguments(goal);
    builtin.call(m)
}

fn holds(m: &mut Engine<'_>, comparison: Comparison) -> Flow {
    require(m.holds(comparison, m.args[0], m.args[1])?)
}

/// With `library(demo)`, or on an unknown, `=..` waits where ISO would raise an error.
fn univ(m: &mut Engine<'_>) -> Flow {
    let (term, list) = (m.arg(0), m.arg(1));
    if m.univ(term, list)? {
        Ok(())
    } else if m.client.store.syntax.quotes || m.is_unknown(term) {
        m.constrain_parts(term, list)
    } else {
        Err(m.instantiation_error())
    }
}

impl Engine<'_> {
    /// The name and arity of a term that is not a variable.
    #[inline(always)]
    pub fn symbol_of(&self, term: Cell) -> Option<(Cell, i64)> {
        let term = self.deref(term);
        term.is_nonvar().then(|| (self.visible_name(term), term.arguments(&self.heap).len() as i64))
    }

    /// What `functor(Term, name, arity)` makes of an unbound `Term`.
    #[inline]
    pub fn skeleton(&mut self, name: Cell, arity: Cell) -> Flow<Cell> {
        let name = self.deref(name);
        match self.as_int(arity) {
            Some(0) if name.is_atomic() => Ok(name),
            Some(count @ 1..=1024) if name.is_atom() => {
                self.note_copy(count as usize);
                Ok(self.new_skeleton(self.own_name(name, count as usize), count as usize))
            }
            _ => self.unusual_skeleton(name, arity),
        }
    }

    #[cold]
    fn unusual_skeleton(&mut self, name: Cell, arity: Cell) -> Flow<Cell> {
        let built = (|| {
            if !name.is_atomic() {
                return Err(self.type_error("atomic", name));
            }
            let count = self.expect_int(arity)?;
            match usize::try_from(count) {
                Err(_) => Err(self.domain_error("not_less_than_zero", arity)),
                _ if !name.is_atom() => Err(self.type_error("atom", name)),
                Ok(count) if count > MAX_ARITY => Err(self.representation_error("max_arity")),
                Ok(count) => self.reserve(count).map(|()| self.new_skeleton(name, count)),
            }
        })();
        built.inspect_err(|_| self.blame("functor", 3))
    }

    fn functor(&mut self, term: Cell, name: Cell, arity: Cell) -> Flow {
        match self.symbol_of(term) {
            Some((found, count)) => require(
                self.unify_unchecked(name, found) && self.unify_constant(arity, Cell::small(count)),
            ),
            None => {
                let skeleton = self.skeleton(name, arity)?;
                self.unify(term, skeleton)
            }
        }
    }

    /// What `arg(position, term, Argument)` gives.
    #[inline(always)]
    pub fn argument(&mut self, position: Cell, term: Cell) -> Flow<Cell> {
        let term = self.deref(term);
        match self.as_int(position) {
            Some(position @ 0..) if term.is_compound() => {
                let index = usize::try_from(position - 1).map_err(|_| Stop::Fail)?;
                self.arguments(term).get(index).copied().ok_or(Stop::Fail)
            }
            _ => Err(self.argument_error(position, term)),
        }
    }

    #[cold]
    fn argument_error(&mut self, position: Cell, term: Cell) -> Stop {
        let stop = match self.expect_int(position) {
            Err(stop) => stop,
            Ok(_) if term.is_compound() => self.domain_error("not_less_than_zero", position),
            Ok(_) => self.type_error("compound", term),
        };
        self.blame("arg", 3);
        stop
    }
}
