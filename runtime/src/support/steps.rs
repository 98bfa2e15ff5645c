//! Steps that only generated code takes.

use crate::builtins::{Builtin, Place, named};
use crate::database::Functor;
use crate::interpreter::Engine;
use crate::machine::cell::{LIST, VAR};
use crate::machine::{Cell, Flow, Key, Label, MAX_ARITY, Mark, Stop, known, unlikely};

/// An argument of the structure that [`Engine::open`] unifies a term with.
#[derive(Clone, Copy)]
pub enum Given {
    /// A new variable.
    New,
    /// An atom or a small integer.
    Is(Cell),
    /// A term that needs no occurs check.
    Old(Cell),
}

impl Engine<'_> {
    /// The cell at a heap address.
    #[inline(always)]
    pub fn at(&self, address: usize) -> Cell {
        self.heap[address]
    }

    /// The value of a term that is an integer that fits a word.
    #[inline(always)]
    pub fn small(&self, cell: Cell) -> Option<i64> {
        cell.as_small().or_else(|| self.deref_ground(cell).as_small())
    }

    /// As [`Engine::small`], or the value of an expression over such integers.
    #[inline(always)]
    pub fn operand(&self, cell: Cell) -> Option<i64> {
        cell.as_small().or_else(|| {
            let term = self.deref_ground(cell);
            term.as_small().or_else(|| {
                unlikely();
                self.integer_value(term)
            })
        })
    }

    /// [`Engine::deref`], for a term that is seldom behind a variable.
    #[inline(always)]
    pub fn deref_ground(&self, cell: Cell) -> Cell {
        if cell.is_var() {
            unlikely();
            return self.deref(cell);
        }
        cell
    }

    /// Binds a dereferenced term to a constant if it is unbound, and tells whether it was.
    #[inline(always)]
    pub fn bind_if_var(&mut self, term: Cell, constant: Cell) -> bool {
        if term.is_var() {
            self.bind(term, constant);
        }
        term.is_var()
    }

    /// Unifies a term with an atom or a small integer.
    #[inline(always)]
    pub fn match_constant(&mut self, term: Cell, constant: Cell) -> bool {
        let term = self.deref(term);
        term == constant || self.bind_if_var(term, constant)
    }

    /// Copies a block of cells to the heap, and gives its address.
    #[inline(never)]
    pub fn place(&mut self, template: &[u64]) -> usize {
        let base = self.heap.append_moved(template.iter().copied().map(Cell));
        self.note_copy(template.len());
        base
    }

    /// Unifies a term with a structure, and gives its arguments.
    #[inline(always)]
    pub fn open<const N: usize>(
        &mut self,
        term: Cell,
        key: Key,
        given: [Given; N],
    ) -> Option<[Cell; N]> {
        let term = self.deref(term);
        if term.key() == key {
            let fields = self.fields(term);
            for position in 0..N {
                let unifies = match given[position] {
                    Given::New => true,
                    Given::Is(constant) => self.match_constant(fields[position], constant),
                    Given::Old(old) => self.unify_unchecked(fields[position], old),
                };
                unifies.then_some(())?;
            }
            return Some(fields);
        }
        if term.is_nonvar() {
            return None;
        }
        let (top, mut fields) = (self.top(), [term; N]);
        for position in 0..N {
            fields[position] = match given[position] {
                Given::New => Cell::new(VAR, top + position),
                Given::Is(cell) | Given::Old(cell) => cell,
            };
        }
        self.push(fields);
        self.bind(term, Cell::new(key, top));
        Some(fields)
    }

    #[inline(always)]
    fn load<const N: usize>(&mut self, arguments: [Cell; N]) {
        *self.args.first_chunk_mut().expect("a predicate has few enough arguments") = arguments;
    }

    /// Runs the runtime's own copy of a built-in.
    #[inline(always)]
    pub fn run_at<const N: usize>(&mut self, place: Place, arguments: [Cell; N]) -> Flow {
        self.load(arguments);
        place.call(self)
    }

    /// Runs a built-in.
    #[inline(always)]
    pub fn run<const N: usize>(&mut self, builtin: &Builtin, arguments: [Cell; N]) -> Flow {
        self.load(arguments);
        builtin.call(self)
    }

    /// Calls the predicate that has this name now.
    #[inline(always)]
    pub fn call_on<const N: usize>(&mut self, name: Cell, arguments: [Cell; N]) -> Label {
        self.load(arguments);
        self.call(Functor::new(name, N))
    }

    /// `retract/1`, which no program can redefine.
    #[inline]
    pub fn call_retract(&mut self, clause: Cell) -> Label {
        if self.has_woken() || self.tick() {
            return self.call_on(known::RETRACT, [clause]);
        }
        self.args[0] = clause;
        crate::builtins::retract(self, 1)
    }

    /// `call/N`
    #[inline(always)]
    pub fn call_closure_on<const N: usize>(&mut self, arguments: [Cell; N]) -> Label {
        self.load(arguments);
        self.call_closure(N)
    }

    /// The value of an expression: `inline` if that is known and small, or else what `is/2` makes
    /// of the template with these operands. `None` stands for an error.
    #[inline(always)]
    pub fn value_of<const N: usize>(
        &mut self,
        inline: Option<i64>,
        operands: [Cell; N],
        template: &[u64],
    ) -> Option<Cell> {
        static IS: &Builtin = named("is", 2);
        inline.and_then(Cell::try_small).or_else(|| {
            self.load(operands);
            self.call_on_template(IS, N, template).ok().map(|()| self.arg(0))
        })
    }

    /// Whether a comparison holds: `inline` if that is known, or else what the built-in makes of
    /// the template with these operands.
    #[inline(always)]
    pub fn comparison<const N: usize>(
        &mut self,
        inline: Option<bool>,
        comparison: &Builtin,
        operands: [Cell; N],
        template: &[u64],
    ) -> Flow {
        match inline {
            Some(true) => Ok(()),
            Some(false) => Err(Stop::Fail),
            None => {
                self.load(operands);
                self.call_on_template(comparison, N, template)
            }
        }
    }

    /// Runs a built-in on a template, which starts with `count` variables and then the arguments.
    /// The variables' values are in [`Engine::args`].
    #[cold]
    #[inline(never)]
    fn call_on_template(&mut self, builtin: &Builtin, count: usize, template: &[u64]) -> Flow {
        let base = self.place(template);
        self.heap[base..base + count].copy_from_slice(&self.args[..count]);
        for position in 0..builtin.arity {
            self.args[position] = self.heap[base + count + position];
        }
        builtin.call(self)
    }

    /// What `functor(term, Name, Arity)` gives when `Name` or `Arity` is unbound.
    #[inline(always)]
    pub fn symbol(&mut self, term: Cell) -> Flow<(Cell, i64)> {
        self.symbol_of(term).ok_or_else(|| {
            let stop = self.instantiation_error();
            self.blame("functor", 3);
            stop
        })
    }

    /// What `term =.. [Name | Arguments]` gives for a term that is no variable.
    #[inline(always)]
    pub fn parts(&mut self, term: Cell) -> (Cell, Cell) {
        let term = self.deref_ground(term);
        let arguments = term.arguments(&self.heap);
        self.note_copy(arguments.len());
        let list =
            arguments.rev().fold(known::NIL, |rest, at| self.build(LIST, [self.heap[at], rest]));
        (self.visible_name(term), list)
    }

    /// What `Term =.. [name | arguments]` makes of an unbound `Term`, if the others are ground.
    #[inline]
    pub fn compose(&mut self, name: Cell, arguments: Cell) -> Flow<Cell> {
        let (name, (arity, tail)) = (self.deref(name), self.skip_list(arguments));
        if name.is_atom() && tail == known::NIL && arity <= MAX_ARITY {
            return Ok(self.new_compound_of_list(name, arity, arguments));
        }
        let (term, list) = (self.new_var(), self.build(LIST, [name, arguments]));
        self.univ(term, list).map(|_| self.deref(term)).inspect_err(|_| self.blame("=..", 2))
    }

    /// Arranges for the next call's solutions to be answers to the tabled `call`, and no more. In
    /// this frame the runtime knows the last step of a join, and takes it for many answers at once.
    #[inline(always)]
    pub fn push_answer_frame(&mut self, call: Cell) {
        self.push_frame(Label::ADD_ANSWER, [call]);
    }

    /// The barrier of a choice. If it has been `resumed`, the newest choice point is its own.
    #[inline(always)]
    pub fn barrier_outside(&self, resumed: bool) -> i64 {
        // Without a way to panic, this costs nothing where the barrier goes unused.
        let link = self.stack.get(self.stack.choice().wrapping_sub(1)).filter(|_| resumed);
        link.map_or(self.stack.choice(), |link| link.address()) as i64
    }

    /// Leaves a choice point for the alternatives in `todo`, or none if that is empty. If the
    /// choice has been `resumed`, the newest choice point is its own.
    #[inline(always)]
    pub fn settle<const N: usize>(
        &mut self,
        resumed: bool,
        todo: u64,
        retry: Label,
        mark: Mark,
        saved: [Cell; N],
    ) {
        match (resumed, todo) {
            (false, 0) => {}
            (false, _) => self.push_choice(retry, mark, todo, saved),
            (true, 0) => self.pop_choice(),
            (true, _) => self.update_choice(todo),
        }
    }
}
