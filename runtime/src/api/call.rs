//! What a generated method uses to call its entry and to read the results.

use std::sync::OnceLock;

use super::results::{Decode, Stage};
use super::{Error, FromTerm, Program, Results, ToTerm};
use crate::database::Functor;
use crate::interpreter::Engine;
use crate::machine::cell::LIST;
use crate::machine::{Cell, Unexportable, Variables, known};
use crate::term::{Atom, Term};

/// A call whose arguments are being built, from left to right.
#[doc(hidden)]
pub struct Call<'p> {
    program: &'p Program,
    machine: Box<Engine<'p>>,
    name: Cell,
    arity: usize,
    /// The list of the results, and the place in it for the next.
    template: Cell,
    last: Option<Cell>,
    /// The value of each variable of the entry's patterns.
    holes: Vec<(u32, Cell)>,
}

/// The static data in one argument of an entry.
#[doc(hidden)]
pub struct Pattern(&'static str, OnceLock<Term>);

impl Pattern {
    /// The term that `text` spells.
    pub const fn new(text: &'static str) -> Pattern {
        Pattern(text, OnceLock::new())
    }
}

impl Program {
    /// Begins a call of the predicate `name`.
    #[doc(hidden)]
    #[inline]
    pub fn call(&self, name: &str) -> Call<'_> {
        let mut machine = self.machine();
        let name = machine.intern(name);
        Call {
            program: self,
            machine,
            name,
            arity: 0,
            template: known::NIL,
            last: None,
            holes: Vec::new(),
        }
    }
}

impl<'p> Call<'p> {
    #[inline]
    fn argument(&mut self, cell: Cell) {
        self.machine.args[self.arity] = cell;
        self.arity += 1;
    }

    #[inline]
    fn column(&mut self, cell: Cell) {
        let link = self.machine.build(LIST, [cell, known::NIL]);
        match self.last.replace(link) {
            Some(previous) => self.machine.fill(previous.address() + 1, link),
            None => self.template = link,
        }
    }

    /// The next argument is `value`.
    #[inline]
    pub fn input(&mut self, value: &impl ToTerm) {
        let cell = value.build(&mut self.machine, &mut Variables::default());
        self.argument(cell);
    }

    /// The next argument is a result.
    #[inline]
    pub fn result(&mut self) {
        let variable = self.machine.new_var();
        self.argument(variable);
        self.column(variable);
    }

    /// The next argument is `value`, and is a result too.
    #[inline]
    pub fn open(&mut self, value: &impl ToTerm) {
        self.input(value);
        self.column(self.machine.args[self.arity - 1]);
    }

    /// A variable of the patterns is `value`, and is a result too.
    pub fn hole(&mut self, number: u32, value: &impl ToTerm) {
        let cell = value.build(&mut self.machine, &mut Variables::default());
        self.holes.push((number, cell));
        self.column(cell);
    }

    /// The next argument is `pattern`, whose variables are these holes in order.
    pub fn pattern(&mut self, pattern: &Pattern, holes: &[u32]) {
        let mut variables = Variables::default();
        for (number, hole) in (0..).zip(holes) {
            let (_, cell) =
                self.holes.iter().find(|(other, _)| other == hole).expect("a hole is filled first");
            variables.insert(number, *cell);
        }
        let term =
            pattern.1.get_or_init(|| pattern.0.parse().expect("the compiler wrote this term"));
        let cell = self.machine.import(term, &mut variables);
        self.argument(cell);
    }

    /// The results of the call.
    #[inline]
    pub fn results<T>(self, decode: Decode<T>) -> Results<'p, T> {
        let mut results =
            Results::new(self.program, self.machine, Stage::Ready(None, self.template), decode);
        results.called = Some(Functor::new(self.name, self.arity));
        results
    }
}

/// The values of one answer, read from left to right.
#[doc(hidden)]
pub struct Row<'r, 'p> {
    pub(super) machine: &'r mut Engine<'p>,
    pub(super) names: &'r [Atom],
    rest: Cell,
    pub(super) variables: Variables,
}

impl<'r, 'p> Row<'r, 'p> {
    #[inline]
    pub(super) fn new(machine: &'r mut Engine<'p>, names: &'r [Atom]) -> Self {
        Row { rest: machine.answer(), machine, names, variables: Variables::default() }
    }

    /// The next value.
    #[inline]
    pub fn column<T: FromTerm>(&mut self) -> Result<T, Error> {
        let [value, rest] = self.machine.fields(self.machine.deref(self.rest));
        self.rest = rest;
        match T::read(self.machine, self.machine.deref(value)) {
            Some(value) => Ok(value),
            None => Ok(T::from_term(&self.export(value)?)?),
        }
    }

    pub(super) fn export(&mut self, cell: Cell) -> Result<Term, Error> {
        Ok(self.machine.try_export(cell, &mut self.variables)?)
    }

    /// The next value, as a cell and as a term that answers may share.
    pub(super) fn shared_column(&mut self) -> (Cell, Result<Term, Unexportable>) {
        let [value, rest] = self.machine.fields(self.machine.deref(self.rest));
        self.rest = rest;
        (value, self.machine.export_again(value, &mut self.variables))
    }
}

impl From<Unexportable> for Error {
    fn from(cause: Unexportable) -> Error {
        match cause {
            Unexportable::Cyclic => Error::CyclicResult,
            Unexportable::TooLarge => Error::MemoryLimit,
        }
    }
}
