//! The values that `close_constraints/1` gives to unknowns. The search is in the library.

use rustc_hash::FxHashSet;

use super::coroutines::CONDITIONAL;
use super::instance::PAIR;
use super::kinds::{CLAUSE, CONJUNCTION, OBJECT_VARIABLE, shape};
use super::outline::SUCCESSOR;
use super::{ABSENT, Kinds, Slot};
use crate::machine::cell::{CONSTRAINED, LIST};
use crate::machine::{Cell, Client, Flow, Machine, Revisits, Stop, register, require};

/// The forms of a value, most general first, each with its shape.
const FORMS: [(&str, u32); 11] = [
    ("variable", shape::VARIABLE),
    ("nil", shape::NIL),
    ("true", shape::TRUE),
    ("symbol", shape::SYMBOL),
    // The library expands this one to the values that waiting goals mention.
    ("mentioned", shape::VARIABLE | shape::SYMBOL | shape::NUMBER | shape::COMPOUND),
    ("rule", shape::RULE),
    // The same shape in a term that need not have it, where it could nest without end.
    ("implication", shape::RULE),
    ("number", shape::NUMBER),
    ("compound", shape::COMPOUND),
    ("cons", shape::CONS),
    ("conjunction", shape::CONJUNCTION),
];

impl<C: Client> Machine<C> {
    /// The leftmost unknown in `term`.
    pub(crate) fn first_unknown(&mut self, term: Cell) -> Option<Cell> {
        let base = self.agenda.len();
        let mut revisits = Revisits::new(&self.heap);
        // Each pair is the address of the next argument to look at, and the end of them.
        let (mut term, mut rest) = (self.deref(term), 0..0);
        while !self.is_unknown(term) {
            if term.is_compound() && !revisits.seen(term, term) {
                if !rest.is_empty() {
                    self.agenda.push((Cell::count(rest.start), Cell::count(rest.end)));
                }
                rest = term.parts(&self.heap);
            } else if rest.is_empty() {
                let (start, end) = self.next_pair(base)?;
                rest = start.to_count()..end.to_count();
            }
            term = self.deref(self.heap[rest.start]);
            rest.start += 1;
        }
        self.agenda.truncate(base);
        Some(term)
    }

    /// The forms that an unknown may take, in the order in which to try them.
    pub(crate) fn closing_forms(&mut self, unknown: Cell) -> Cell {
        if self.integer_variable(unknown).is_some() {
            let integer = self.intern("integer");
            return self.new_list(&[integer]);
        }

        let kinds = self.kinds(unknown);
        let mut forms: Vec<_> =
            FORMS.iter().filter(|(_, shape)| kinds.shapes() & shape != 0).collect();
        let unsuited = if kinds.shapes() == shape::RULE { "implication" } else { "rule" };
        forms.retain(|(name, _)| *name != unsuited);

        // `[]` and `true` are the most general program and formula, but a special constant.
        let natural = if kinds.implies(Kinds::FORMULA) { shape::TRUE } else { 0 };
        if kinds.shapes() & shape::SYMBOL != 0 {
            forms.sort_by_key(|(_, shape)| shape & (shape::NIL | shape::TRUE) & !natural != 0);
        }
        let names: Vec<Cell> = forms.iter().map(|(name, _)| self.intern(name)).collect();
        self.new_list(&names)
    }

    /// Binds an unknown to the most general value of a form. New symbols are new to `context`.
    pub(crate) fn close_as(&mut self, unknown: Cell, form: Cell, context: Cell) -> Flow {
        let (_, shape) =
            *FORMS.iter().find(|(name, _)| *name == self.text(form)).ok_or(Stop::Fail)?;
        // Residual programs of release 0.1.0 try each form, and do not know this one.
        require(self.is_unknown(unknown) && self.text(form) != "mentioned")?;
        let value = match shape {
            shape::VARIABLE => {
                let id = self.new_name("_V", context);
                self.build(OBJECT_VARIABLE, [id])
            }
            shape::NIL => crate::machine::known::NIL,
            shape::TRUE => crate::machine::known::TRUE,
            shape::NUMBER => match self.bound_instance(unknown) {
                Some(instance) if instance.is_atomic() && !instance.is_atom() => instance,
                _ => Cell::count(self.next_name_number()),
            },
            shape::SYMBOL | shape::COMPOUND => {
                self.new_structure(unknown, shape == shape::COMPOUND, context)?
            }
            _ => {
                let key = [(shape::RULE, CLAUSE), (shape::CONS, LIST)]
                    .iter()
                    .find(|pair| pair.0 == shape)
                    .map_or(CONJUNCTION, |pair| pair.1);
                let parts = [(); 2].map(|()| self.new_constrained(Kinds::TERM));
                self.build(key, parts)
            }
        };
        require(self.unify_checked(unknown, value))
    }

    /// A symbol or structure that agrees with what the unknown's outline and instances say so far.
    fn new_structure(&mut self, unknown: Cell, compound: bool, context: Cell) -> Flow<Cell> {
        let (mut name, mut arity) = (None, 0);
        let symbol = self.slot(unknown, Slot::Symbol);
        if symbol != ABSENT && self.deref(symbol).key() == PAIR {
            let [given, length] = self.fields(self.deref(symbol)).map(|part| self.deref(part));
            name = Some(given).filter(|given| given.is_atom());
            let predecessor = |&length: &Cell| {
                (length.key() == SUCCESSOR).then(|| self.deref(self.fields::<1>(length)[0]))
            };
            arity = std::iter::successors(Some(length), predecessor).count() - 1;
        }
        if let Some(instance) = self.bound_instance(unknown).filter(|term| term.is_callable()) {
            (name, arity) = (Some(self.name(instance)), self.arguments(instance).len());
            require(compound == (arity > 0))?;
        }
        require(compound || arity == 0)?;
        let name =
            name.unwrap_or_else(|| self.new_name(if compound { "$f" } else { "$c" }, context));
        let arguments: Vec<Cell> =
            (0..arity.max(compound.into())).map(|_| self.new_constrained(Kinds::TERM)).collect();
        Ok(self.new_compound(name, &arguments))
    }

    /// An instance whose principal symbol is known. Only an object variable can lack that symbol.
    fn bound_instance(&mut self, unknown: Cell) -> Option<Cell> {
        let mut instances = self.instances_of(unknown).into_iter().map(|each| self.deref(each));
        instances.find(|instance| instance.is_nonvar())
    }

    /// The goals of `when/2` that wait for a variable.
    pub(crate) fn waiting_goals(&mut self, variable: Cell) -> Vec<Cell> {
        if variable.key() != CONSTRAINED {
            return Vec::new();
        }
        let suspensions = self.slot_items(variable, Slot::Suspensions).into_iter();
        suspensions
            .filter(|suspension| suspension.key() == CONDITIONAL)
            .map(|suspension| self.fields::<3>(suspension))
            .filter_map(|[done, _, goal]| self.deref(done).is_var().then_some(goal))
            .collect()
    }

    fn next_name_number(&mut self) -> usize {
        let number = self.heap[register::NAMES_MADE].to_count() + 1;
        self.assign(register::NAMES_MADE, Cell::count(number));
        number
    }

    fn new_name(&mut self, prefix: &str, context: Cell) -> Cell {
        let symbols = self.subterms(context).filter(|term| term.is_callable());
        let taken: FxHashSet<Cell> = symbols.map(|term| self.name(term)).collect();
        loop {
            let text = format!("{prefix}{}", self.next_name_number());
            let name = self.intern(&text);
            if !taken.contains(&name) {
                return name;
            }
        }
    }

    /// The instances that wait for an unknown, oldest first.
    pub(crate) fn instances_of(&mut self, unknown: Cell) -> Vec<Cell> {
        let waiting = if self.is_unknown(unknown) {
            self.slot_items(unknown, Slot::Instances)
        } else {
            Vec::new()
        };
        waiting.into_iter().map(|pair| self.fields::<2>(pair)[0]).collect()
    }
}
