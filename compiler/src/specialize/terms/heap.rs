//! The variables of the predicate being specialized, and what is known of them on this path.

use std::cell::Cell;
use std::ops::{Deref, DerefMut};

use rustc_hash::FxHashMap;

use super::generalize::Row;
use super::key::Key;
use super::kind::{Kind, Variety, compound_kind, constant_kind};
use super::{Id, Terms, Var};
use crate::specialize::thresholds::FUEL_PER_STEP;

#[derive(Clone, Copy, Debug)]
pub struct Slot {
    /// A fresh variable's binding exists only here. Any other's exists at run time too.
    pub value: Option<Id>,
    pub kind: Kind,
    pub variety: Variety,
    /// Later goals need to know the value, at the price of being copied into each alternative.
    pub wanted: bool,
}

const FRESH: Slot =
    Slot { value: None, kind: Kind::Fresh, variety: Variety::Unknown, wanted: false };

/// One predicate's variables, with the trail that undoes changes to them.
#[derive(Default)]
pub struct Variables {
    slots: Vec<Slot>,
    trail: Vec<(Var, Slot)>,
}

/// Terms under the current bindings. It dereferences to the [`Terms`].
pub struct Heap {
    terms: Terms,
    pub variables: Variables,
    /// How many more nodes may be visited. Shared bindings can make a term exponentially large,
    /// so at zero every traversal stops short, and the attempt is abandoned.
    pub fuel: Cell<u64>,
}

impl Deref for Heap {
    type Target = Terms;

    fn deref(&self) -> &Terms {
        &self.terms
    }
}

impl DerefMut for Heap {
    fn deref_mut(&mut self) -> &mut Terms {
        &mut self.terms
    }
}

impl Heap {
    pub fn new(terms: Terms) -> Heap {
        Heap { terms, variables: Variables::default(), fuel: Cell::new(u64::MAX) }
    }

    /// Pays for one node. False once the fuel is gone.
    pub fn burn(&self) -> bool {
        self.fuel.set(self.fuel.get().saturating_sub(1));
        self.fuel.get() > 0
    }

    /// Pays for some steps.
    pub fn charge(&self, steps: u64) {
        self.fuel.set(self.fuel.get().saturating_sub(steps * FUEL_PER_STEP));
    }

    /// Makes a key's variables the first ones.
    pub fn declare(&mut self, key: &Key) {
        self.allocate(key.kinds.len() as Var);
        for (variable, &kind) in (0..).zip(key.kinds.iter()) {
            self.update(variable, |slot| slot.kind = kind);
        }
    }

    /// The number that the next variable will have.
    pub fn next_var(&self) -> Var {
        self.variables.slots.len() as Var
    }

    /// Makes fresh variables, and gives the number of the first.
    pub fn allocate(&mut self, count: u32) -> Var {
        let first = self.next_var();
        self.variables.slots.resize((first + count) as usize, FRESH);
        first
    }

    pub fn fresh(&mut self) -> Id {
        Id::var(self.allocate(1))
    }

    pub fn slot(&self, variable: Var) -> Slot {
        self.variables.slots[variable as usize]
    }

    pub fn update(&mut self, variable: Var, change: impl FnOnce(&mut Slot)) {
        self.variables.trail.push((variable, self.slot(variable)));
        change(&mut self.variables.slots[variable as usize]);
    }

    pub fn bind(&mut self, variable: Var, value: Id) {
        self.update(variable, |slot| slot.value = Some(value));
    }

    pub fn checkpoint(&self) -> usize {
        self.variables.trail.len()
    }

    pub fn undo(&mut self, checkpoint: usize) {
        for (variable, slot) in self.variables.trail.drain(checkpoint..).rev() {
            self.variables.slots[variable as usize] = slot;
        }
    }

    /// The term's value at the top.
    pub fn walk(&self, mut term: Id) -> Id {
        while let Some(value) = term.as_var().and_then(|variable| self.slot(variable).value) {
            term = value;
        }
        term
    }

    /// As `walk`, but stops at a variable that holds the value at run time.
    pub fn walk_static(&self, mut term: Id) -> Id {
        while let Some(Slot { value: Some(value), kind: Kind::Fresh, .. }) =
            term.as_var().map(|variable| self.slot(variable))
        {
            term = value;
        }
        term
    }

    /// The variable that the term is, if it is unbound and fresh.
    pub fn as_fresh(&self, term: Id) -> Option<Var> {
        self.walk(term).as_var().filter(|&variable| self.slot(variable).kind == Kind::Fresh)
    }

    /// Rebuilds a term. `top` steps from a term to the one that takes its place, and `leaf` from
    /// a variable that is left.
    fn map(
        &mut self,
        term: Id,
        top: fn(&Heap, Id) -> Id,
        leaf: &mut impl FnMut(&mut Heap, Var) -> Id,
    ) -> Id {
        let term = top(self, term);
        if let Some(variable) = term.as_var() {
            return leaf(self, variable);
        }
        if self.is_ground(term) {
            return term;
        }
        if !self.burn() {
            return self.named("[]", &[]);
        }
        let args: Vec<Id> = self.args(term).iter().map(|&arg| self.map(arg, top, leaf)).collect();
        self.rebuild(term, &args)
    }

    /// The term with everything that is known filled in.
    pub fn resolve(&mut self, term: Id) -> Id {
        self.map(term, Heap::walk, &mut |_, variable| Id::var(variable))
    }

    /// As `resolve`, with a replacement for each unbound variable.
    pub fn resolve_with(&mut self, term: Id, leaf: &mut impl FnMut(&mut Heap, Var) -> Id) -> Id {
        self.map(term, Heap::walk, leaf)
    }

    /// The term as residual code writes it. Its fresh variables stop being so.
    ///
    /// Each is replaced by a new variable, so that the code of one alternative never mentions a
    /// variable that is still fresh in another.
    pub fn residual(&mut self, term: Id) -> Id {
        self.map(term, Heap::walk_static, &mut |heap, variable| {
            if heap.slot(variable).kind == Kind::Fresh {
                return heap.materialize(variable, Kind::Any);
            }
            let value = heap.walk(Id::var(variable));
            if heap.is_atomic(value) { value } else { Id::var(variable) }
        })
    }

    /// Gives a fresh variable a counterpart at run time.
    pub fn materialize(&mut self, variable: Var, kind: Kind) -> Id {
        let counterpart = self.allocate(1);
        self.update(counterpart, |slot| slot.kind = kind);
        self.bind(variable, Id::var(counterpart));
        Id::var(counterpart)
    }

    /// Visits each occurrence of an unbound variable.
    pub fn each_unbound(&self, term: Id, visit: &mut impl FnMut(Var)) {
        self.each_var(term, &mut |variable| match self.slot(variable).value {
            None => visit(variable),
            Some(value) if self.burn() => self.each_unbound(value, visit),
            Some(_) => {}
        });
    }

    pub fn unbound(&self, term: Id) -> Vec<Var> {
        let mut found = Vec::new();
        self.each_unbound(term, &mut |variable| found.push(variable));
        found
    }

    /// Whether every unbound variable of the term passes the test.
    pub fn all_unbound(&self, term: Id, test: impl Fn(Kind) -> bool) -> bool {
        let mut all = true;
        self.each_unbound(term, &mut |variable| all &= test(self.slot(variable).kind));
        all
    }

    pub fn kind(&self, term: Id) -> Kind {
        let term = self.walk(term);
        match term.as_var() {
            Some(variable) => self.slot(variable).kind,
            None if self.is_atomic(term) => constant_kind(self, term),
            None => {
                let mut kind = compound_kind(self, term);
                self.each_var(term, &mut |part| {
                    kind = if self.burn() { kind.join(self.kind(Id::var(part))) } else { Kind::Any }
                });
                kind
            }
        }
    }

    /// Records that a residual goal has left the term's value of this kind.
    pub fn narrow(&mut self, term: Id, kind: Kind) {
        let term = self.walk(term);
        let kind = if term.is_var() { kind } else { kind.of_parts() };
        for variable in self.unbound(term) {
            let old = self.slot(variable).kind;
            if old != kind
                && old != Kind::Fresh
                && (kind.is(old) || !old.is_ground())
                && kind != Kind::Any
            {
                self.update(variable, |slot| slot.kind = kind);
            }
        }
    }

    /// Records that two terms differ, if one is a constant and the other plain data.
    pub fn distinguish(&mut self, left: Id, right: Id) {
        for (unknown, constant) in
            [(self.walk(left), self.walk(right)), (self.walk(right), self.walk(left))]
        {
            let is_plain = matches!(self.kind(unknown), Kind::Plain | Kind::Except(_));
            if let Some(variable) =
                unknown.as_var().filter(|_| is_plain && self.is_atomic(constant))
            {
                self.update(variable, |slot| slot.kind = Kind::Except(constant));
            }
        }
    }

    /// All that is known of a goal, apart from the variables that it came with.
    pub fn key(&mut self, goal: Id) -> Key {
        let mut numbers: FxHashMap<Var, Var> = FxHashMap::default();
        let mut kinds = Vec::new();
        let goal = self.resolve_with(goal, &mut |heap, variable| {
            Id::var(*numbers.entry(variable).or_insert_with(|| {
                kinds.push(heap.slot(variable).kind);
                kinds.len() as Var - 1
            }))
        });
        Key { goal, kinds: kinds.into() }
    }

    /// The values of some terms at the end of a path, in a form that outlives backtracking.
    pub fn snapshot(&mut self, terms: &[Id]) -> Row {
        let mut row = Row::default();
        let mut copies: FxHashMap<Var, Var> = FxHashMap::default();
        for &term in terms {
            let value = self.map(term, Heap::walk_static, &mut |heap, mut variable| {
                let known = (heap.kind(Id::var(variable)), heap.slot(variable).variety);
                if heap.slot(variable).kind == Kind::Fresh {
                    variable = *copies.entry(variable).or_insert_with(|| heap.allocate(1));
                }
                row.variables.insert(variable, known);
                Id::var(variable)
            });
            row.terms.push(value);
        }
        row
    }
}
