//! `catch/3` and `findall/3`, in the pieces that a disjunction puts together:
//!
//! ```prolog
//! catch(G, C, R)   :- '$catch'(Outer), call(G), '$end_catch'(Outer) ; '$caught'(C), call(R).
//! findall(T, G, L) :- '$bag'(L, B), ( call(G), '$add'(B, T), fail ; '$end_bag'(B, L) ).
//! ```

use super::Engine;
use crate::machine::cell::LIST;
use crate::machine::{Abort, Cell, Constraints, Flow, Label, Stop, Unexportable, known, register};

/// The solutions that a `findall/3` has found so far, as a stored list.
pub(crate) struct Bag {
    pub(super) cells: Vec<Cell>,
    /// The cell that holds the closing `[]`.
    end: usize,
    /// The newest choice point when the bag was made.
    pub(super) choice: usize,
}

/// Goes to the alternative of the innermost active `catch/3`.
pub(super) fn throw(m: &mut Engine<'_>) -> Label {
    if m.is_aborting() {
        m.sound_alarm();
    }
    if m.is_aborting() {
        return Label::ABORTED;
    }
    let ball = m.take_ball();
    m.note_backtrace();
    let Ok(stored) = m.store_term(ball) else { return Label::THROW };
    let catch = m.heap[register::CATCH].to_count();
    m.abandon_tables(catch);
    m.cut_to(catch as i64);
    // The exception that ends a goal prevails over those of its clean-ups.
    m.local().search.postponed = None;
    if m.is_aborting() {
        return Label::THROW;
    }
    if m.stack.choice() != catch {
        let abort = m.uncaught(ball);
        m.abort(abort);
        return Label::ABORTED;
    }
    m.drop_bags_since(catch);
    m.local().search.caught = Some(stored);
    m.fail()
}

impl Engine<'_> {
    /// Makes the newest choice point catch exceptions. Gives the one that did before.
    pub(crate) fn start_catch(&mut self) -> Cell {
        let outer = self.heap[register::CATCH];
        self.assign(register::CATCH, Cell::count(self.stack.choice()));
        outer
    }

    pub(crate) fn end_catch(&mut self, outer: Cell) -> Flow {
        self.raise_postponed()?;
        if self.heap[register::CATCH] == Cell::count(self.stack.choice()) {
            self.pop_choice();
        }
        self.assign(register::CATCH, self.surviving_catch(outer));
        Ok(())
    }

    /// Fails if no exception led here, and passes one on that `catcher` does not match.
    pub(crate) fn catch(&mut self, catcher: Cell) -> Flow {
        let search = &mut self.local().search;
        let stored = search.caught.take().or_else(|| search.postponed.take()).ok_or(Stop::Fail)?;
        let mark = self.mark();
        let ball = self.restore_term(&stored);
        self.unify(catcher, ball).map_err(|_| {
            self.rewind(mark);
            self.local().search.is_passing_on = true;
            let ball = self.restore_term(&stored);
            self.throw(ball)
        })
    }

    fn uncaught(&mut self, ball: Cell) -> Abort {
        use crate::term::Term;
        let cyclic = || {
            let formal = Term::compound("representation_error", [Term::atom("acyclic_term")]);
            Term::compound("error", [formal, Term::Var(0)])
        };
        let ball = match self.try_export(ball, &mut Default::default()) {
            Ok(ball) => ball,
            Err(Unexportable::Cyclic) => cyclic(),
            Err(Unexportable::TooLarge) => return Abort::Memory,
        };
        match ball.functor() {
            Some(("error", [formal, _]))
                if *formal == Term::compound("resource_error", [Term::atom("memory")]) =>
            {
                Abort::Memory
            }
            _ => Abort::Exception(ball),
        }
    }

    pub(crate) fn start_bag(&mut self) -> Cell {
        self.start_bag_at(self.stack.choice())
    }

    /// A bag that counts as made when `choice` was the newest choice point.
    pub(crate) fn start_bag_at(&mut self, choice: usize) -> Cell {
        let mut cells = self.take_scratch();
        cells.push(known::NIL);
        let bags = &mut self.local().search.bags;
        bags.push(Bag { cells, end: 0, choice });
        Cell::count(bags.len() - 1)
    }

    pub(crate) fn empty_bag(&mut self, bag: Cell) -> Flow {
        self.close_bag(bag)?;
        self.start_bag();
        Ok(())
    }

    pub(crate) fn add_to_bag(&mut self, bag: Cell, solution: Cell) -> Flow {
        let slot = self.local().search.bags.get_mut(bag.to_count()).ok_or(Stop::Fail)?;
        let (mut cells, end) = (std::mem::take(&mut slot.cells), slot.end);
        let start = cells.len();
        cells.extend_from_slice(&[solution, known::NIL]);
        let copied = self.copy_from(&mut cells, start, Constraints::Keep);
        let (local, added) = (self.local(), cells.len() - start);
        let slot = &mut local.search.bags[bag.to_count()];
        if copied.is_ok() {
            local.bytes += size_of_val(&cells[start..]);
            cells[end] = Cell::new(LIST, start);
            slot.end = start + 1;
        } else {
            cells.truncate(start);
        }
        slot.cells = cells;
        copied.and_then(|()| self.toil(added))
    }

    /// The list of a bag's solutions.
    pub(crate) fn end_bag(&mut self, bag: Cell) -> Flow<Cell> {
        let Bag { cells, .. } = self.close_bag(bag)?;
        Ok(self.adopt(cells))
    }

    fn close_bag(&mut self, bag: Cell) -> Flow<Bag> {
        let mut last = None;
        while self.local().search.bags.len() > bag.to_count() {
            last = self.pop_bag();
        }
        last.ok_or(Stop::Fail)
    }

    pub(crate) fn has_bag_since(&self, choice: usize) -> bool {
        let newest = self.client.local.as_ref().and_then(|local| local.search.bags.last());
        newest.is_some_and(|bag| bag.choice >= choice)
    }

    pub(super) fn drop_bags_since(&mut self, choice: usize) {
        while self.has_bag_since(choice) {
            self.pop_bag();
        }
    }

    fn pop_bag(&mut self) -> Option<Bag> {
        let local = self.local();
        let bag = local.search.bags.pop()?;
        local.bytes -= size_of_val(&bag.cells[1..]);
        Some(bag)
    }
}
