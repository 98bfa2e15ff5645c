//! A domain on the heap, and the events of narrowing it.

use super::domain::Interval;
use super::{Domain, Int, Solver};
use crate::constraints::{Kinds, Slot};
use crate::machine::cell::{DOMAIN, LIST};
use crate::machine::{Cell, Client, Flow, Machine, Stop, known, require};

/// The solver's side of an integer: a structure of [`Field`]s. It is a suspension of its Prolog
/// variable. A constant or an intermediate result has none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Variable(pub(super) Cell);

#[derive(Clone, Copy)]
pub(super) enum Field {
    Min,
    Max,
    /// Which values between the bounds are left: `[]` for all, a list of the ends of intervals, or
    /// a structure of the least value and words of bits. It may say anything of other values.
    Values,
    /// The Prolog variable, or `[]`.
    Term,
    /// These four list who must hear that it has one value, a new bound, or any change.
    OnValue,
    OnMin,
    OnMax,
    OnChange,
}

const WORD: i64 = 32;
/// A domain that is no wider than this keeps its holes as bits.
const WIDEST_BITS: i64 = 4096;
/// In one round, a variable that stays unbounded wakes its propagators so often at most. Otherwise
/// `X #> Y, Y #> X, X #> 0` would never end.
const MOST_UNBOUNDED_EVENTS: u32 = 16;

impl Variable {
    #[inline(always)]
    pub(super) fn address(self, field: Field) -> usize {
        self.0.address() + field as usize
    }
}

impl<C: Client> Machine<C> {
    /// The solver's side of a dereferenced term, if it is a variable that has one.
    pub(crate) fn integer_variable(&self, term: Cell) -> Option<Variable> {
        self.suspension(term, DOMAIN).map(Variable)
    }
}

impl<C: Client> Solver<'_, C> {
    #[inline(always)]
    pub(super) fn field(&self, x: Variable, field: Field) -> Cell {
        self.m.heap[x.address(field)]
    }

    fn create(&mut self, min: Cell, max: Cell) -> Variable {
        let nil = known::NIL;
        Variable(self.m.build(DOMAIN, [min, max, nil, nil, nil, nil, nil, nil]))
    }

    pub(super) fn new_unbounded(&mut self) -> Variable {
        self.create(known::INF, known::SUP)
    }

    pub(super) fn new_boolean(&mut self) -> Variable {
        self.create(Cell::small(0), Cell::small(1))
    }

    pub(super) fn new_constant(&mut self, value: &Int) -> Variable {
        let value = self.m.new_bound(value);
        self.create(value, value)
    }

    /// The solver's side of an integer or a variable.
    pub(crate) fn variable(&mut self, term: Cell) -> Flow<Variable> {
        let term = self.m.deref(term);
        if term.is_integer() {
            return Ok(self.create(term, term));
        }
        if term.is_nonvar() {
            return Err(self.m.type_error("integer", term));
        }

        Ok(self.m.integer_variable(term).unwrap_or_else(|| {
            let x = self.new_unbounded();
            self.attach(x, term);
            x
        }))
    }

    pub(crate) fn variables(&mut self, list: Cell) -> Flow<Vec<Variable>> {
        let terms = self.m.expect_list(list)?;
        terms.into_iter().map(|term| self.variable(term)).collect()
    }

    pub(super) fn attach(&mut self, x: Variable, term: Cell) {
        self.m.add_to_slot(term, Slot::Suspensions, x.0);
        self.m.assign(x.address(Field::Term), self.m.deref(term));
    }

    /// The one that stands for all those whose terms have been unified with this one's.
    pub(super) fn representative(&self, x: Variable) -> Variable {
        self.m.integer_variable(self.m.deref(self.field(x, Field::Term))).unwrap_or(x)
    }

    // ---- Reading

    /// The bounds, if both fit a cell.
    #[inline(always)]
    pub(super) fn small_bounds(&self, x: Variable) -> Option<(i64, i64)> {
        let [min, max] = self.m.fields(x.0);
        (min.0 & max.0 & 1 == 1).then_some((min.0 as i64 >> 1, max.0 as i64 >> 1))
    }

    #[inline]
    pub(super) fn int(&self, cell: Cell) -> Int {
        self.m.as_bound(cell).expect("the solver stored a bound")
    }

    #[inline]
    pub(crate) fn bounds(&self, x: Variable) -> Interval {
        let [min, max] = self.m.fields(x.0);
        (self.int(min), self.int(max))
    }

    /// The two bounds of a variable with one value are the same cell.
    #[inline(always)]
    pub(super) fn is_fixed(&self, x: Variable) -> bool {
        let [min, max] = self.m.fields(x.0);
        min == max
    }

    #[inline]
    pub(super) fn value(&self, x: Variable) -> Option<Int> {
        self.is_fixed(x).then(|| self.int(self.field(x, Field::Min)))
    }

    #[inline(always)]
    pub(super) fn is_interval(&self, x: Variable) -> bool {
        self.field(x, Field::Values) == known::NIL
    }

    /// The address of the word of `bits` that has `value`, and its place in that word.
    #[inline(always)]
    fn locate(&self, bits: Cell, value: i64) -> (usize, u32) {
        let offset = (value - (self.m.heap[bits.address()].0 as i64 >> 1)) as usize;
        (bits.address() + 1 + offset / WORD as usize, (offset % WORD as usize) as u32)
    }

    #[inline(always)]
    fn word(&self, address: usize) -> u32 {
        self.m.heap[address].to_count() as u32
    }

    /// The least value of `bits` from `value` on. There must be one.
    #[inline]
    fn bit_from(&self, bits: Cell, mut value: i64) -> i64 {
        loop {
            let (address, place) = self.locate(bits, value);
            match self.word(address) >> place {
                0 => value += WORD - i64::from(place),
                rest => return value + i64::from(rest.trailing_zeros()),
            }
        }
    }

    /// The greatest value of `bits` up to `value`. There must be one.
    #[inline]
    fn bit_up_to(&self, bits: Cell, mut value: i64) -> i64 {
        loop {
            let (address, place) = self.locate(bits, value);
            match self.word(address) << (WORD as u32 - 1 - place) {
                0 => value -= i64::from(place) + 1,
                rest => return value - i64::from(rest.leading_zeros()),
            }
        }
    }

    /// The bounds and [`Field::Values`], unless the domain needs the general methods.
    #[inline(always)]
    fn compact(&self, x: Variable) -> Option<(i64, i64, Cell)> {
        let [min, max, values] = self.m.fields(x.0);
        let is_compact = min.0 & max.0 & 1 == 1 && values.key() != LIST;
        is_compact.then_some((min.0 as i64 >> 1, max.0 as i64 >> 1, values))
    }

    #[inline(always)]
    fn has_bit(&self, values: Cell, value: i64) -> bool {
        values == known::NIL || {
            let (address, place) = self.locate(values, value);
            self.word(address) >> place & 1 == 1
        }
    }

    #[inline]
    pub(super) fn contains(&self, x: Variable, value: &Int) -> bool {
        match (self.compact(x), value.small()) {
            (Some((min, max, values)), Some(value)) => {
                min <= value && value <= max && self.has_bit(values, value)
            }
            _ => self.domain(x).contains(value),
        }
    }

    /// The least value from `value` on.
    pub(crate) fn value_from(&self, x: Variable, value: Int) -> Option<Int> {
        if let (Some((min, max, values)), Some(value)) = (self.compact(x), value.small()) {
            let value = Some(value.max(min)).filter(|&value| value <= max)?;
            let next = if values == known::NIL { value } else { self.bit_from(values, value) };
            return Some(Int::Small(next));
        }
        Some(self.domain(x).intersection(&Domain::interval(value, Int::Sup)).bounds()?.0)
    }

    /// The greatest value up to `value`.
    pub(crate) fn value_up_to(&self, x: Variable, value: Int) -> Option<Int> {
        Some(self.domain(x).intersection(&Domain::interval(Int::Inf, value)).bounds()?.1)
    }

    #[inline]
    pub(crate) fn size(&self, x: Variable) -> Int {
        let Some((min, max, values)) = self.compact(x) else { return self.domain(x).size() };
        if values == known::NIL {
            return Int::Small(max - min).next();
        }

        let ((first, low), (last, high)) = (self.locate(values, min), self.locate(values, max));
        let all: u32 = (first..last + 1).map(|address| self.word(address).count_ones()).sum();
        let below = u64::from(self.word(first) & !(u32::MAX << low));
        let above = u64::from(self.word(last) >> high >> 1);
        Int::Small((all - (below << WORD | above).count_ones()).into())
    }

    pub(crate) fn domain(&self, x: Variable) -> Domain {
        let ((min, max), values) = (self.bounds(x), self.field(x, Field::Values));
        if values == known::NIL {
            return Domain::interval(min, max);
        }
        if let Some((min, max, bits)) = self.compact(x) {
            let mut runs = Vec::new();
            let mut next = Some(min);
            while let Some(start) = next {
                let end = (start..max).find(|&value| !self.has_bit(bits, value + 1)).unwrap_or(max);
                runs.push((Int::Small(start), Int::Small(end)));
                next = (end < max).then(|| self.bit_from(bits, end + 1));
            }
            return Domain::union(runs);
        }
        self.stored_domain(values).intersection(&Domain::interval(min, max))
    }

    /// Undoes [`Solver::store_domain`].
    pub(super) fn stored_domain(&self, list: Cell) -> Domain {
        let mut ends = self.m.items(list).map(|end| self.int(end));
        Domain::union(std::iter::from_fn(|| ends.next().zip(ends.next())))
    }

    /// A list of the ends of the intervals.
    pub(super) fn store_domain(&mut self, domain: &Domain) -> Cell {
        let ends = domain.intervals().iter().flat_map(|(min, max)| [min, max]);
        let ends: Vec<Cell> = ends.map(|end| self.m.new_bound(end)).collect();
        self.m.new_list(&ends)
    }

    // ---- Narrowing. Each fails if it leaves no value.

    /// Keeps the values from `low` to `high`.
    #[inline]
    pub(super) fn clamp(&mut self, x: Variable, low: i64, high: i64) -> Flow {
        let Some((min, max, values)) = self.compact(x) else {
            return self.restrict(x, &Domain::interval(Int::Small(low), Int::Small(high)));
        };
        let (mut low, mut high) = (low.max(min), high.min(max));
        if (low, high) == (min, max) {
            return Ok(());
        }
        require(low <= high)?;

        if values != known::NIL {
            (low, high) = (self.bit_from(values, low), self.bit_up_to(values, high));
            require(low <= high)?;
        }
        self.set_bounds(x, Cell::small(low), Cell::small(high))
    }

    /// As [`Solver::clamp`].
    #[inline]
    pub(super) fn confine(&mut self, x: Variable, low: &Int, high: &Int) -> Flow {
        let (min, max) = self.bounds(x);
        match (low.max(&min), high.min(&max)) {
            (low, high) if (low, high) == (&min, &max) => Ok(()),
            (&Int::Small(low), &Int::Small(high)) => self.clamp(x, low, high),
            (low, high) => self.restrict(x, &Domain::interval(low.clone(), high.clone())),
        }
    }

    #[inline]
    pub(super) fn fix(&mut self, x: Variable, value: &Int) -> Flow {
        self.confine(x, value, value)
    }

    /// Takes one value out.
    #[inline(always)]
    pub(super) fn remove(&mut self, x: Variable, value: i64) -> Flow {
        let Some((min, max, values)) = self.compact(x) else {
            return self.cut_out(x, &Int::Small(value));
        };
        if value < min || value > max || !self.has_bit(values, value) {
            return Ok(());
        }
        self.remove_present(x, value, (min, max, values))
    }

    fn remove_present(&mut self, x: Variable, value: i64, compact: (i64, i64, Cell)) -> Flow {
        let (min, max, mut bits) = compact;
        if value == min || value == max {
            return self.clamp(x, min + i64::from(value == min), max - i64::from(value == max));
        }
        if bits == known::NIL {
            if max - min >= WIDEST_BITS {
                return self.cut_out(x, &Int::Small(value));
            }
            bits = self.new_bits(min, max, u32::MAX);
            self.m.assign(x.address(Field::Values), bits);
        }

        let (address, place) = self.locate(bits, value);
        self.m.assign(address, Cell::count((self.word(address) & !(1 << place)) as usize));
        self.notify(x, Field::OnChange);
        Ok(())
    }

    /// As [`Solver::remove`].
    #[inline]
    pub(super) fn exclude(&mut self, x: Variable, value: &Int) -> Flow {
        match value.small() {
            Some(value) => self.remove(x, value),
            None => self.cut_out(x, value),
        }
    }

    #[cold]
    fn cut_out(&mut self, x: Variable, value: &Int) -> Flow {
        self.restrict(x, &Domain::of_values([value.clone()]).complement())
    }

    /// Keeps the values that are `allowed`.
    pub(crate) fn restrict(&mut self, x: Variable, allowed: &Domain) -> Flow {
        let old = self.domain(x);
        let new = old.intersection(allowed);
        if new == old {
            return Ok(());
        }
        let (min, max) = new.bounds().ok_or(Stop::Fail)?;
        self.m.reserve(4 * old.intervals().len() + (min.bits() + max.bits()) as usize / 32)?;

        let low = self.m.new_bound(&min);
        let high = if min == max { low } else { self.m.new_bound(&max) };
        let values = match low.as_small().zip(high.as_small()) {
            _ if new.intervals().len() == 1 => known::NIL,
            Some((min, max)) if max - min < WIDEST_BITS => self.store_bits(&new, min, max),
            _ => self.store_domain(&new),
        };
        self.m.assign(x.address(Field::Values), values);

        if !min.is_finite() || !max.is_finite() {
            let events = self.work.unbounded_events.entry(x.0).or_default();
            *events += 1;
            if *events > MOST_UNBOUNDED_EVENTS {
                self.m.assign(x.address(Field::Min), low);
                self.m.assign(x.address(Field::Max), high);
                return Ok(());
            }
        }
        self.set_bounds(x, low, high)
    }

    fn new_bits(&mut self, min: i64, max: i64, word: u32) -> Cell {
        let words = ((max - min) / WORD) as usize + 1;
        let bits = self.m.start_compound(known::VECTOR, 1 + words);
        self.m.push([Cell::small(min)]);
        self.m.heap.append(std::iter::repeat_n(Cell::count(word as usize), words));
        bits
    }

    fn store_bits(&mut self, domain: &Domain, min: i64, max: i64) -> Cell {
        let bits = self.new_bits(min, max, 0);
        for value in domain.values().filter_map(|value| value.small()) {
            let (address, place) = self.locate(bits, value);
            self.m.heap[address] = Cell::count((self.word(address) | 1 << place) as usize);
        }
        bits
    }

    #[inline]
    fn set_bounds(&mut self, x: Variable, min: Cell, max: Cell) -> Flow {
        if min != self.field(x, Field::Min) {
            self.m.assign(x.address(Field::Min), min);
            self.notify(x, Field::OnMin);
        }
        if max != self.field(x, Field::Max) {
            self.m.assign(x.address(Field::Max), max);
            self.notify(x, Field::OnMax);
        }
        self.notify(x, Field::OnChange);
        if min == max { self.bind_term(x, min) } else { Ok(()) }
    }

    fn bind_term(&mut self, x: Variable, value: Cell) -> Flow {
        if self.field(x, Field::OnValue) != known::NIL {
            self.work.fixed.push(x.0);
        }
        let term = self.field(x, Field::Term);
        if term == known::NIL {
            return Ok(());
        }

        // If only the solver waits for it, there is nothing to wake.
        let is_unbound = term.is_var() && self.m.heap[term.address()] == term;
        if is_unbound
            && self.m.fields(self.m.slot(term, Slot::Suspensions)) == [x.0, known::NIL]
            && self.m.kinds(term) == Kinds::NONE
        {
            self.m.bind_plain(term, value);
            return Ok(());
        }
        require(self.m.unify_unchecked(term, value))
    }

    /// Takes in that unification has bound the term of `x`, to anything.
    pub(in crate::constraints) fn absorb(&mut self, domain: Cell, value: Cell) -> Flow {
        let x = Variable(domain);
        if value.is_var() {
            return match self.m.integer_variable(value) {
                Some(other) => self.post_alias(x, other),
                None if self.is_fixed(x) => self.m.unify(value, self.field(x, Field::Min)),
                None => {
                    self.attach(x, value);
                    Ok(())
                }
            };
        }
        if value.is_integer() {
            return self.fix(x, &self.int(value));
        }

        // A search tries an unknown against terms of every kind.
        let term = self.field(x, Field::Term);
        require(!(term.is_var() && self.m.depends_on_unknown(term)))?;
        Err(self.m.type_error("integer", value))
    }
}
