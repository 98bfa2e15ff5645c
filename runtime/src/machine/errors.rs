//! Failing and raising from Rust code, and the ISO error terms.

use super::cell::structure_key;
use super::{Cell, Client, Machine, known};
use crate::term::Term;

/// Why a built-in did not succeed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// It failed.
    Fail,
    /// It raised an exception, which the machine holds.
    Raise,
}

/// Why a query ended before it had run out of answers.
#[derive(Clone, Debug, PartialEq)]
pub enum Abort {
    /// Nothing caught this exception.
    Exception(Term),
    /// It reached its limit of calls.
    Steps,
    /// It reached its memory limit, and did not catch the resource error.
    Memory,
    /// It reached its deadline.
    Deadline,
    /// It was cancelled.
    Cancelled,
    /// It called `halt` with this status.
    Halt(i32),
}

/// The outcome of a step that may fail or raise.
pub type Flow<T = ()> = Result<T, Stop>;

/// Fails unless `condition` holds.
#[inline(always)]
pub fn require(condition: bool) -> Flow {
    if condition { Ok(()) } else { Err(Stop::Fail) }
}

const ERROR: super::Key = structure_key(known::ERROR, 2);
/// Stands for the context of an error until the predicate that raised it is known.
const NO_CONTEXT: Cell = Cell::new(2 << 11 | super::cell::ATOM, 0);

impl<C: Client> Machine<C> {
    /// Raises `ball`, as `throw/1` does.
    #[cold]
    pub fn throw(&mut self, ball: Cell) -> Stop {
        self.ball = ball;
        self.disturb();
        Stop::Raise
    }

    /// Ends the query in a way that `catch/3` cannot intercept.
    #[cold]
    pub fn abort(&mut self, abort: Abort) -> Stop {
        self.abort = Some(Box::new(abort));
        self.disturb();
        Stop::Raise
    }

    pub(crate) fn is_aborting(&self) -> bool {
        self.abort.is_some()
    }

    #[inline]
    pub(crate) fn take_abort(&mut self) -> Option<Abort> {
        self.abort.take().map(|abort| *abort)
    }

    /// Raises `error(Formal, Context)`, where `Formal` is `name(arguments...)`. The context will
    /// name the built-in that is running.
    #[cold]
    pub fn error(&mut self, name: &str, arguments: &[Cell]) -> Stop {
        let formal = self.new_term(name, arguments);
        let ball = self.build(ERROR, [formal, NO_CONTEXT]);
        self.throw(ball)
    }

    /// Names the predicate that raised the pending error, if nothing has yet.
    #[cold]
    pub(crate) fn blame(&mut self, name: &str, arity: usize) {
        if let Some(hole) = self.missing_context() {
            let name = self.intern(name);
            let mut culprit = self.new_indicator(name, arity);
            if self.client.is_swi() && name != known::SLASH {
                culprit = self.new_compound(known::COLON, &[known::SYSTEM, culprit]);
            }
            let context = [culprit, self.new_var()];
            self.heap[hole] = self.new_compound(known::CONTEXT, &context);
        }
    }

    /// The pending exception, complete.
    pub(crate) fn take_ball(&mut self) -> Cell {
        if let Some(hole) = self.missing_context() {
            self.heap[hole] = self.new_var();
        }
        std::mem::replace(&mut self.ball, known::NIL)
    }

    fn missing_context(&self) -> Option<usize> {
        let hole = self.ball.address() + 1;
        (self.ball.key() == ERROR && self.heap[hole] == NO_CONTEXT).then_some(hole)
    }

    /// Builds `name/arity`.
    pub fn new_indicator(&mut self, name: Cell, arity: usize) -> Cell {
        self.new_compound(known::SLASH, &[name, Cell::count(arity)])
    }

    fn error_about(&mut self, name: &str, words: &[&str], culprit: Option<Cell>) -> Stop {
        let mut arguments: Vec<Cell> = words.iter().map(|word| self.intern(word)).collect();
        arguments.extend(culprit);
        self.error(name, &arguments)
    }

    /// `instantiation_error`
    pub fn instantiation_error(&mut self) -> Stop {
        self.error("instantiation_error", &[])
    }

    /// `type_error(Expected, Culprit)`, or an instantiation error if the culprit is unbound.
    pub fn type_error(&mut self, expected: &str, culprit: Cell) -> Stop {
        if self.deref(culprit).is_var() {
            return self.instantiation_error();
        }
        self.error_about("type_error", &[expected], Some(culprit))
    }

    /// `domain_error(Domain, Culprit)`
    pub fn domain_error(&mut self, domain: &str, culprit: Cell) -> Stop {
        self.error_about("domain_error", &[domain], Some(culprit))
    }

    /// `existence_error(Kind, Culprit)`
    pub fn existence_error(&mut self, kind: &str, culprit: Cell) -> Stop {
        self.error_about("existence_error", &[kind], Some(culprit))
    }

    /// `permission_error(Action, Kind, Culprit)`
    pub fn permission_error(&mut self, action: &str, kind: &str, culprit: Cell) -> Stop {
        self.error_about("permission_error", &[action, kind], Some(culprit))
    }

    /// `representation_error(Limit)`
    pub fn representation_error(&mut self, limit: &str) -> Stop {
        self.error_about("representation_error", &[limit], None)
    }

    /// `evaluation_error(Cause)`
    pub fn evaluation_error(&mut self, cause: &str) -> Stop {
        self.error_about("evaluation_error", &[cause], None)
    }

    /// `resource_error(Resource)`
    pub fn resource_error(&mut self, resource: &str) -> Stop {
        self.error_about("resource_error", &[resource], None)
    }

    /// The value of an integer, or the error that ISO gives for anything else.
    pub fn expect_int(&mut self, cell: Cell) -> Flow<i64> {
        self.as_int(cell).ok_or_else(|| {
            if self.deref(cell).is_integer() {
                self.representation_error("int64_t")
            } else {
                self.type_error("integer", cell)
            }
        })
    }

    /// An atom, dereferenced, or the error that ISO gives for anything else.
    pub fn expect_atom(&mut self, cell: Cell) -> Flow<Cell> {
        let cell = self.deref(cell);
        if cell.is_atom() { Ok(cell) } else { Err(self.type_error("atom", cell)) }
    }

    /// An atom or structure, dereferenced, or the error that ISO gives for anything else.
    pub fn expect_callable(&mut self, cell: Cell) -> Flow<Cell> {
        let cell = self.deref(cell);
        if cell.is_callable() { Ok(cell) } else { Err(self.type_error("callable", cell)) }
    }
}
