//! Type constraints. Categories overlap, so each is a set of shapes that a name may have.

use super::Slot;
use crate::machine::cell::{CONSTRAINED, LIST, structure_key};
use crate::machine::{Cell, Client, Flow, Key, Machine, Revisits, Stop, known, require};

pub(super) const OBJECT_VARIABLE: Key = structure_key(known::OBJECT_VAR, 1);
pub(super) const CONJUNCTION: Key = structure_key(known::COMMA, 2);
pub(super) const CLAUSE: Key = structure_key(known::NECK, 2);
const UNION: Key = structure_key(known::UNION, 2);
const MODULE: Key = structure_key(known::MODULE, 1);

/// How many structures of a name are checked by recursion, before an agenda takes over.
const MOST_NESTED: u32 = 32;

/// One bit for each shape of name.
pub(super) mod shape {
    pub const VARIABLE: u32 = 1;
    pub const NIL: u32 = 1 << 1;
    pub const TRUE: u32 = 1 << 2;
    pub const SYMBOL: u32 = 1 << 3;
    pub const NUMBER: u32 = 1 << 4;
    pub const COMPOUND: u32 = 1 << 5;
    pub const CONJUNCTION: u32 = 1 << 6;
    pub const CONS: u32 = 1 << 7;
    /// A module or a union.
    pub const EXPRESSION: u32 = 1 << 8;
    pub const RULE: u32 = 1 << 9;
    pub const ALL: u32 = (1 << 10) - 1;
    pub const CONSTANTS: u32 = NIL | TRUE | SYMBOL | NUMBER;
}

/// What is known of the name that a variable stands for: the shapes that it cannot have, and
/// flags. Knowing more only sets more bits.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Kinds(u32);

const UNKNOWN: u32 = 1 << 10;
/// These three constrain the name's parts as well.
const PROGRAM: u32 = 1 << 11;
const CLAUSE_NAME: u32 = 1 << 12;
const FORMULA: u32 = 1 << 13;
/// The variable's shadow is a length.
const ARGUMENTS: u32 = 1 << 14;
const INSTANCE: u32 = 1 << 15;

impl Kinds {
    pub(super) const NONE: Kinds = Kinds(0);
    /// An instance of an unknown.
    pub(super) const INSTANCE: Kinds = Kinds(INSTANCE);
    pub(super) const ARGUMENTS: Kinds = Kinds::of(shape::NIL | shape::CONS, ARGUMENTS);
    pub(crate) const TERM: Kinds = Kinds::of(shape::ALL, 0);
    pub(crate) const VARIABLE: Kinds = Kinds::of(shape::VARIABLE, 0);
    pub(crate) const CONSTANT: Kinds = Kinds::of(shape::CONSTANTS, 0);
    pub(crate) const STRUCTURE: Kinds =
        Kinds::of(shape::ALL & !shape::CONSTANTS & !shape::VARIABLE, 0);
    pub(crate) const ATOM: Kinds = Kinds::of(shape::SYMBOL | shape::COMPOUND, 0);
    pub(crate) const FORMULA: Kinds =
        Kinds::of(shape::SYMBOL | shape::COMPOUND | shape::TRUE | shape::CONJUNCTION, FORMULA);
    pub(crate) const CLAUSE: Kinds = Kinds::of(shape::RULE, CLAUSE_NAME);
    pub(crate) const PROGRAM: Kinds =
        Kinds::of(shape::NIL | shape::CONS | shape::EXPRESSION, PROGRAM);

    const fn of(shapes: u32, flags: u32) -> Kinds {
        Kinds(shape::ALL & !shapes | UNKNOWN | flags)
    }

    pub(super) fn cell(self) -> Cell {
        Cell::small(self.0.into())
    }

    pub(super) fn from_cell(cell: Cell) -> Kinds {
        Kinds(cell.to_count() as u32)
    }

    /// The shapes that are still possible.
    pub(super) fn shapes(self) -> u32 {
        shape::ALL & !self.0
    }

    /// Whether this says all that `other` does.
    pub(super) fn implies(self, other: Kinds) -> bool {
        self.0 & other.0 == other.0
    }

    /// Whether a term is of these kinds, whatever its parts are.
    #[inline(always)]
    pub(super) fn plainly_admits(self, term: Cell) -> bool {
        term.is_nonvar() && self.shapes() & shape_of(term) != 0 && self.of_parts(term).is_none()
    }

    /// The kinds that the two parts of a term of these kinds must have.
    #[inline(always)]
    fn of_parts(self, term: Cell) -> Option<[Kinds; 2]> {
        match term.key() {
            LIST if self.0 & PROGRAM != 0 => Some([Kinds::CLAUSE, Kinds::PROGRAM]),
            UNION if self.0 & PROGRAM != 0 => Some([Kinds::PROGRAM; 2]),
            CLAUSE if self.0 & CLAUSE_NAME != 0 => Some([Kinds::ATOM, Kinds::FORMULA]),
            CONJUNCTION if self.0 & FORMULA != 0 => Some([Kinds::FORMULA; 2]),
            _ => None,
        }
    }

    pub(super) fn and(self, other: Kinds) -> Kinds {
        Kinds(self.0 | other.0)
    }

    /// What holds of an instance: it has one of the same shapes.
    pub(super) fn of_instance(self) -> Kinds {
        Kinds(self.0 & shape::ALL | UNKNOWN | INSTANCE)
    }
}

#[inline(always)]
fn shape_of(term: Cell) -> u32 {
    match (term, term.key()) {
        (known::NIL, _) => shape::NIL,
        (known::TRUE, _) => shape::TRUE,
        (_, OBJECT_VARIABLE) => shape::VARIABLE,
        (_, CONJUNCTION) => shape::CONJUNCTION,
        (_, LIST) => shape::CONS,
        (_, UNION | MODULE) => shape::EXPRESSION,
        (_, CLAUSE) => shape::RULE,
        _ if term.is_atom() => shape::SYMBOL,
        _ if term.is_compound() => shape::COMPOUND,
        _ => shape::NUMBER,
    }
}

impl<C: Client> Machine<C> {
    pub(super) fn kinds(&self, variable: Cell) -> Kinds {
        match variable.key() {
            CONSTRAINED => Kinds::from_cell(self.slot(variable, Slot::Kinds)),
            _ => Kinds::NONE,
        }
    }

    /// Whether a dereferenced term is a variable that stands for part of a name.
    pub(crate) fn is_unknown(&self, term: Cell) -> bool {
        self.kinds(term).implies(Kinds::TERM)
    }

    /// Whether a dereferenced term is an unknown, or an instance of one that is still open.
    pub(crate) fn depends_on_unknown(&self, term: Cell) -> bool {
        self.kinds(term) != Kinds::NONE
    }

    /// Requires `term` to be a name of these kinds, now or when it is known.
    #[inline]
    pub(crate) fn constrain_kind(&mut self, term: Cell, kinds: Kinds) -> Flow {
        self.constrain_within(term, kinds, &mut { MOST_NESTED })
    }

    #[inline(always)]
    fn constrain_within(&mut self, term: Cell, kinds: Kinds, budget: &mut u32) -> Flow {
        let term = self.deref(term);
        match self.constrain_symbol(term, kinds)? {
            Some(parts) => self.constrain_pair(term, parts, budget),
            None => Ok(()),
        }
    }

    /// Recurses into the two parts of `term` while the budget lasts.
    fn constrain_pair(&mut self, term: Cell, kinds: [Kinds; 2], budget: &mut u32) -> Flow {
        let [first, second] = self.fields(term);
        if *budget == 0 {
            let base = self.agenda.len();
            self.agenda.extend([(second, kinds[1].cell()), (first, kinds[0].cell())]);
            let outcome = self.constrain_agenda(base);
            self.agenda.truncate(base);
            return outcome;
        }
        *budget -= 1;
        self.constrain_within(first, kinds[0], budget)?;
        self.constrain_within(second, kinds[1], budget)
    }

    #[cold]
    fn constrain_agenda(&mut self, base: usize) -> Flow {
        let mut revisits = Revisits::new(&self.heap);
        while let Some((term, kinds)) = self.next_pair(base) {
            let term = self.deref(term);
            if let Some(parts) = self.constrain_symbol(term, Kinds::from_cell(kinds))?
                && !revisits.seen(term, kinds)
            {
                let [first, second] = self.fields(term);
                self.agenda.extend([(second, parts[1].cell()), (first, parts[0].cell())]);
            }
        }
        Ok(())
    }

    /// Constrains the top of a dereferenced term. Gives the kinds that its two parts must have.
    #[inline(always)]
    fn constrain_symbol(&mut self, term: Cell, kinds: Kinds) -> Flow<Option<[Kinds; 2]>> {
        if term.is_var() {
            return self.narrow(term, kinds).map(|()| None);
        }
        require(kinds.shapes() & shape_of(term) != 0)?;
        Ok(kinds.of_parts(term))
    }

    fn narrow(&mut self, variable: Cell, more: Kinds) -> Flow {
        let old = self.kinds(variable);
        let new = old.and(more);
        if new == old {
            return Ok(());
        }
        if new.shapes() == 0 {
            return Err(Stop::Fail);
        }
        if variable.key() == CONSTRAINED && self.slot(variable, Slot::Instances) == known::NIL {
            self.set_slot(variable, Slot::Kinds, new.cell());
        } else {
            // Its instances must hear of this. Aliasing it to a narrower unknown tells them, and
            // can happen only once for each bit.
            let narrower = self.new_constrained(new);
            self.bind(variable, narrower);
        }
        Ok(())
    }
}
