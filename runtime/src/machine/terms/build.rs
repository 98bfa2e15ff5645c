//! Reading and building terms on the heap.

use crate::machine::cell::{self, FLOAT, LARGE_INT, LIST, VAR, WIDE, boxed_bits, split_bits};
use crate::machine::{Cell, Client, Flow, Key, Machine, Revisits, known};
use crate::syntax::MAX_ARITY;

/// A term of no more is searched by recursion.
const FEW_STRUCTURES: usize = 32;

impl<C: Client> Machine<C> {
    /// Follows bound variables to a term or an unbound variable.
    #[inline(always)]
    pub fn deref(&self, cell: Cell) -> Cell {
        cell::deref(cell, &self.heap)
    }

    /// A built-in's argument, counting from 0, dereferenced.
    #[inline(always)]
    pub fn arg(&self, position: usize) -> Cell {
        self.deref(self.args[position])
    }

    /// The arguments of a structure that is known to have `N`. They are not dereferenced.
    #[inline(always)]
    pub fn fields<const N: usize>(&self, structure: Cell) -> [Cell; N] {
        let at = structure.address();
        *self.heap[at..at + N].first_chunk().expect("the slice has N cells")
    }

    /// The arguments of any term. They are not dereferenced.
    #[inline]
    pub fn arguments(&self, term: Cell) -> &[Cell] {
        &self.heap[term.arguments(&self.heap)]
    }

    /// A structure's name. Any other term is its own.
    #[inline]
    pub fn name(&self, term: Cell) -> Cell {
        term.name(&self.heap)
    }

    /// The name that `functor/3` and `=..` give a term. SWI-Prolog has another for a list cell.
    #[inline]
    pub(crate) fn visible_name(&self, term: Cell) -> Cell {
        if term.key() == LIST && self.client.is_swi() { known::SWI_LIST } else { self.name(term) }
    }

    /// Undoes [`Machine::visible_name`].
    #[inline]
    pub(crate) fn own_name(&self, name: Cell, arity: usize) -> Cell {
        if name == known::SWI_LIST && arity == 2 && self.client.is_swi() {
            known::DOT
        } else {
            name
        }
    }

    /// The address at which the next term will be built.
    #[inline(always)]
    pub fn top(&self) -> usize {
        self.heap.len()
    }

    /// Appends cells, which may refer to each other from [`Machine::top`] on.
    #[inline(always)]
    pub fn push<const N: usize>(&mut self, cells: [Cell; N]) {
        self.heap.cells.extend_from_slice(&cells);
    }

    /// Builds a structure with a narrow key.
    #[inline(always)]
    pub fn build<const N: usize>(&mut self, key: Key, arguments: [Cell; N]) -> Cell {
        let structure = Cell::new(key, self.top());
        self.push(arguments);
        structure
    }

    /// A new unbound variable.
    #[inline(always)]
    pub fn new_var(&mut self) -> Cell {
        let variable = Cell::new(VAR, self.top());
        self.heap.push(variable);
        variable
    }

    /// Builds `name(arguments...)`, or gives `name` if there are no arguments.
    pub fn new_compound(&mut self, name: Cell, arguments: &[Cell]) -> Cell {
        let term = start_compound(&mut self.heap.cells, name, arguments.len());
        self.heap.cells.extend_from_slice(arguments);
        term
    }

    /// The structure whose `arity` arguments go on the heap next.
    #[inline]
    pub(crate) fn start_compound(&mut self, name: Cell, arity: usize) -> Cell {
        start_compound(&mut self.heap.cells, name, arity)
    }

    /// Builds `name(arguments...)` from the text of the name.
    pub fn new_term(&mut self, name: &str, arguments: &[Cell]) -> Cell {
        let name = self.intern(name);
        self.new_compound(name, arguments)
    }

    /// Builds `name(_, ..., _)`.
    #[inline]
    pub fn new_skeleton(&mut self, name: Cell, arity: usize) -> Cell {
        let term = start_compound(&mut self.heap.cells, name, arity);
        let top = self.top();
        let variable = |position| Cell::new(VAR, top + position);
        match arity {
            1 => self.push([variable(0)]),
            2 => self.push([variable(0), variable(1)]),
            3 => self.push([variable(0), variable(1), variable(2)]),
            _ => self.heap.cells.extend((0..arity).map(variable)),
        }
        term
    }

    /// Builds a proper list.
    pub fn new_list(&mut self, items: &[Cell]) -> Cell {
        self.new_list_with_tail(items, known::NIL)
    }

    /// Builds `[items... | tail]`.
    pub fn new_list_with_tail(&mut self, items: &[Cell], tail: Cell) -> Cell {
        items.iter().rev().fold(tail, |rest, &item| self.build(LIST, [item, rest]))
    }

    /// An integer.
    #[inline(always)]
    pub fn new_int(&mut self, value: i64) -> Cell {
        Cell::try_small(value).unwrap_or_else(|| self.new_large_int(value))
    }

    #[cold]
    fn new_large_int(&mut self, value: i64) -> Cell {
        self.build(LARGE_INT, split_bits(value as u64))
    }

    /// A float.
    pub fn new_float(&mut self, value: f64) -> Cell {
        self.build(FLOAT, split_bits(value.to_bits()))
    }

    /// The value of an integer that fits 64 bits. The cell need not be dereferenced.
    #[inline(always)]
    pub fn as_int(&self, cell: Cell) -> Option<i64> {
        cell.as_small().or_else(|| self.deref(cell).as_small()).or_else(|| self.as_large_int(cell))
    }

    #[cold]
    #[inline(never)]
    fn as_large_int(&self, cell: Cell) -> Option<i64> {
        let cell = self.deref(cell);
        (cell.key() == LARGE_INT).then(|| boxed_bits(cell, &self.heap) as i64)
    }

    /// The value of a cell that analysis has shown to be an integer. One past 64 bits makes the
    /// plain function that wants it give up.
    #[inline(always)]
    pub fn known_int(&mut self, cell: Cell) -> i64 {
        self.as_int(cell).unwrap_or_else(|| {
            self.give_up();
            0
        })
    }

    /// The value of a dereferenced float.
    pub fn as_float(&self, cell: Cell) -> Option<f64> {
        cell.is_float().then(|| f64::from_bits(boxed_bits(cell, &self.heap)))
    }

    /// How many list cells `list` starts with, and what follows them, dereferenced. What follows
    /// a cyclic list is a list cell.
    #[inline]
    pub fn skip_list(&self, list: Cell) -> (usize, Cell) {
        let mut rest = self.deref(list);
        let mut length = 0;
        while rest.key() == LIST && length < self.heap.len() {
            rest = self.deref(self.heap[rest.address() + 1]);
            length += 1;
        }
        (length, rest)
    }

    /// The leading items of a list, dereferenced.
    pub fn items(&self, list: Cell) -> impl Iterator<Item = Cell> {
        let mut rest = list;
        let items = std::iter::from_fn(move || {
            let pair = Some(self.deref(rest)).filter(|pair| pair.key() == LIST)?;
            let [item, tail] = self.fields(pair);
            rest = tail;
            Some(self.deref(item))
        });
        items.take(self.heap.len())
    }

    /// The items of a proper list, dereferenced, or the error that ISO gives for anything else.
    pub fn expect_list(&mut self, list: Cell) -> Flow<Vec<Cell>> {
        let length = self.expect_length(list)?;
        self.reserve(length)?;
        let mut items = Vec::with_capacity(length);
        items.extend(self.items(list));
        Ok(items)
    }

    /// The length of a proper list, or the error that ISO gives for anything else.
    pub(crate) fn expect_length(&mut self, list: Cell) -> Flow<usize> {
        match self.skip_list(list) {
            (length, known::NIL) => Ok(length),
            (_, tail) if tail.is_var() => Err(self.instantiation_error()),
            _ => Err(self.type_error("list", list)),
        }
    }

    /// `term =.. list`. Gives `false` if neither side is known well enough.
    pub(crate) fn univ(&mut self, term: Cell, list: Cell) -> Flow<bool> {
        let term = self.deref(term);
        let (length, tail) = self.skip_list(list);
        if tail != known::NIL && tail.is_nonvar() {
            return Err(self.type_error("list", list));
        }
        if term.is_nonvar() {
            return self.unify_with_parts(term, list).map(|()| true);
        }
        if tail.is_var() {
            return Ok(false);
        }
        let Some(arity) = length.checked_sub(1) else {
            return Err(self.domain_error("non_empty_list", list));
        };

        self.reserve(arity)?;
        let [name, arguments] = self.fields(self.deref(list));
        let built = match self.deref(name) {
            name if name.is_var() => return Ok(false),
            name if arity == 0 && name.is_compound() => return Err(self.type_error("atomic", name)),
            name if arity > 0 && !name.is_atom() => return Err(self.type_error("atom", name)),
            _ if arity > MAX_ARITY => return Err(self.representation_error("max_arity")),
            name => self.new_compound_of_list(name, arity, arguments),
        };
        self.unify(term, built).map(|()| true)
    }

    /// Builds a term of the name that `=..` shows, and a list of so many arguments.
    #[inline]
    pub(crate) fn new_compound_of_list(
        &mut self,
        name: Cell,
        arity: usize,
        mut rest: Cell,
    ) -> Cell {
        let term = self.start_compound(self.own_name(name, arity), arity);
        for _ in 0..arity {
            let [argument, later] = self.fields(self.deref(rest));
            self.push([self.deref(argument)]);
            rest = later;
        }
        term
    }

    /// Unifies `list` with the name and the arguments of `term`, and builds only what it lacks.
    pub(crate) fn unify_with_parts(&mut self, term: Cell, list: Cell) -> Flow {
        let (mut part, mut arguments) = (self.visible_name(term), term.arguments(&self.heap));
        self.reserve(2 * arguments.len())?;
        let mut rest = self.deref(list);
        while rest.key() == LIST {
            let [item, tail] = self.fields(rest);
            self.unify(item, part)?;
            let Some(next) = arguments.next() else { return self.unify(tail, known::NIL) };
            (part, rest) = (self.heap[next], self.deref(tail));
        }
        let later =
            arguments.rev().fold(known::NIL, |rest, at| self.build(LIST, [self.heap[at], rest]));
        let lacking = self.build(LIST, [part, later]);
        self.unify(rest, lacking)
    }

    /// The subterms of `term`, dereferenced, parents first and left to right. A large shared or
    /// cyclic part is not entered over and over.
    pub fn subterms(&self, term: Cell) -> impl Iterator<Item = Cell> {
        let mut next = Some(term);
        let mut later = Vec::new();
        let mut revisits = Revisits::new(&self.heap);
        std::iter::from_fn(move || {
            let term = self.deref(next.take().or_else(|| later.pop())?);
            if let Some((&first, rest)) = self.arguments(term).split_first()
                && !revisits.seen(term, term)
            {
                next = Some(first);
                later.extend(rest.iter().rev());
            }
            Some(term)
        })
    }

    /// The distinct unbound variables of `term`, in order of first occurrence.
    pub fn variables(&self, term: Cell) -> Vec<Cell> {
        let mut found = Vec::new();
        if self.add_few_variables(term, &mut found, &mut { FEW_STRUCTURES }).is_some() {
            return found;
        }

        // A word of bits stands for neighbours, which keeps the set small beside the term.
        let mut seen = rustc_hash::FxHashMap::<usize, u64>::default();
        let mut is_new = |at: usize| {
            let (word, bit) = (seen.entry(at / 64).or_default(), 1 << (at % 64));
            std::mem::replace(word, *word | bit) & bit == 0
        };
        self.subterms(term).filter(|cell| cell.is_var() && is_new(cell.address())).collect()
    }

    /// Stops short on a term of many `structures` or variables.
    fn add_few_variables(
        &self,
        term: Cell,
        found: &mut Vec<Cell>,
        structures: &mut usize,
    ) -> Option<()> {
        let term = self.deref(term);
        if term.is_compound() {
            *structures = structures.checked_sub(1)?;
            let mut parts = self.arguments(term).iter().filter(|part| !part.is_atomic());
            return parts.try_for_each(|&part| self.add_few_variables(part, found, structures));
        }
        if term.is_var() && !found.contains(&term) {
            found.push(term);
        }
        (found.len() <= FEW_STRUCTURES).then_some(())
    }
}

/// The cell for a term whose arguments are appended to `cells` next.
#[inline]
pub(super) fn start_compound(cells: &mut Vec<Cell>, name: Cell, arity: usize) -> Cell {
    if arity == 0 {
        return name;
    }
    let term = Cell::new(cell::structure_key(name, arity), cells.len());
    if term.key() == WIDE {
        cells.extend([name, Cell::count(arity)]);
    }
    term
}
