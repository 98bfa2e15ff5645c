//! A domain on the heap, and the events of narrowing it.

use super::bits::{ALL, Compact, MASK, WORD};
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
    /// Which values between the bounds are left: an integer or a structure of integers, with a bit
    /// for each, or else a list of the ends of intervals. It may say anything of other values.
    Values,
    /// The value that the first bit stands for.
    Base,
    /// The Prolog variable, or `[]`.
    Term,
    /// These four list who must hear that it has one value, a new bound, or any change.
    OnValue,
    OnMin,
    OnMax,
    OnChange,
}

const FIELDS: usize = Field::OnChange as usize + 1;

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
        Variable(self.m.build(DOMAIN, [min, max, ALL, Cell::small(0), nil, nil, nil, nil, nil]))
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
        self.field(x, Field::Values) == ALL
    }

    /// The domain, unless it needs the general methods.
    #[inline(always)]
    fn compact(&self, x: Variable) -> Option<Compact> {
        let [min, max, values, base] = self.m.fields(x.0);
        let is_compact = min.0 & max.0 & 1 == 1 && values.key() != LIST;
        let [min, max, base] = [min, max, base].map(|cell| cell.0 as i64 >> 1);
        is_compact.then_some(Compact { min, max, values, base })
    }

    #[inline(always)]
    pub(super) fn contains(&self, x: Variable, value: &Int) -> bool {
        match (self.compact(x), value.small()) {
            (Some(domain), Some(value)) => domain.contains(value, &self.m.heap),
            _ => self.contains_any(x, value),
        }
    }

    /// It is only sure when it says no. `value` is a small integer.
    #[inline(always)]
    pub(super) fn may_contain(&self, x: Variable, value: Cell) -> bool {
        // Small integers compare and subtract as their cells do. Other cells are even.
        let [min, max, values, base] = self.m.fields(x.0).map(|cell| cell.0 as i64);
        let value = value.0 as i64;
        let bit = values >> 1 >> (value.wrapping_sub(base) >> 1 & 63) | !values;
        (i64::from((min <= value) & (value <= max)) & bit | !(min & max)) & 1 == 1
    }

    #[cold]
    fn contains_any(&self, x: Variable, value: &Int) -> bool {
        self.domain(x).contains(value)
    }

    /// The least value from `value` on.
    #[inline]
    pub(crate) fn value_from(&self, x: Variable, value: Int) -> Option<Int> {
        if let (Some(domain), Some(value)) = (self.compact(x), value.small()) {
            let value = Some(value.max(domain.min)).filter(|&value| value <= domain.max)?;
            return Some(Int::Small(domain.value_from(value, &self.m.heap)));
        }
        Some(self.domain(x).intersection(&Domain::interval(value, Int::Sup)).bounds()?.0)
    }

    /// The greatest value up to `value`.
    pub(crate) fn value_up_to(&self, x: Variable, value: Int) -> Option<Int> {
        Some(self.domain(x).intersection(&Domain::interval(Int::Inf, value)).bounds()?.1)
    }

    #[inline]
    pub(crate) fn size(&self, x: Variable) -> Int {
        match self.compact(x) {
            Some(domain) if domain.values == ALL => Int::Small(domain.max - domain.min).next(),
            Some(domain) => Int::Small(domain.count_bits(&self.m.heap)),
            None => self.domain(x).size(),
        }
    }

    pub(crate) fn domain(&self, x: Variable) -> Domain {
        let ((min, max), values) = (self.bounds(x), self.field(x, Field::Values));
        if values == ALL {
            return Domain::interval(min, max);
        }
        if let Some(domain) = self.compact(x) {
            return Domain::union(domain.intervals(&self.m.heap));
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
    #[inline(always)]
    pub(super) fn clamp(&mut self, x: Variable, low: i64, high: i64) -> Flow {
        let Some((min, max)) = self.small_bounds(x) else { return self.clamp_any(x, low, high) };
        let (low, high) = (low.max(min), high.min(max));
        if (low, high) == (min, max) {
            return Ok(());
        }
        require(low <= high)?;
        self.cut_ends(x, low, high)
    }

    /// As [`Solver::clamp`], if the bounds are small and `low..=high` is a proper part of their range.
    #[inline(never)]
    pub(super) fn cut_ends(&mut self, x: Variable, mut low: i64, mut high: i64) -> Flow {
        let [min, max, values, base, ..]: [Cell; FIELDS] = self.m.fields(x.0);
        let [min, max, base] = [min, max, base].map(|cell| cell.0 as i64 >> 1);
        if values != ALL {
            if values.key() == LIST {
                return self.clamp_any(x, low, high);
            }
            let (domain, heap) = (Compact { min, max, values, base }, &self.m.heap);
            if low != min {
                low = domain.value_from(low, heap);
            }
            if high != max {
                high = domain.value_up_to(high, heap);
            }
            require(low <= high)?;
        }

        let on_change = self.move_bounds(x, Cell::small(low), Cell::small(high));
        if low == high {
            self.schedule_changed(on_change, |value| (min..=max).contains(&value));
            return self.bind_term(x, Cell::small(low));
        }
        self.schedule_changed(on_change, |value| {
            (min..=max).contains(&value) && !(low..=high).contains(&value)
        });
        self.drop_tests_outside(x, on_change, low, high);
        Ok(())
    }

    #[inline(never)]
    fn clamp_any(&mut self, x: Variable, low: i64, high: i64) -> Flow {
        self.bound_if_free(x, low, high).unwrap_or_else(|| {
            self.restrict(x, &Domain::interval(Int::Small(low), Int::Small(high)))
        })
    }

    /// Gives `x` its first bounds, if it can be any integer and they are small.
    #[inline]
    fn bound_if_free(&mut self, x: Variable, low: i64, high: i64) -> Option<Flow> {
        let is_free = low <= high && self.m.fields(x.0) == [known::INF, known::SUP, ALL];
        let (low, high) = (Cell::try_small(low)?, Cell::try_small(high)?);
        is_free.then(|| self.set_bounds(x, low, high))
    }

    /// As [`Solver::clamp`].
    #[inline]
    pub(super) fn confine(&mut self, x: Variable, low: &Int, high: &Int) -> Flow {
        if let (&Int::Small(low), &Int::Small(high)) = (low, high) {
            return self.clamp(x, low, high);
        }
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
        match self.compact(x) {
            Some(domain) if !domain.contains(value, &self.m.heap) => Ok(()),
            _ => self.remove_present(x, value),
        }
    }

    /// Takes out the values that `source` lacks once `offset` is added, unless its domain is wide.
    /// Tells whether it has.
    pub(super) fn follow(&mut self, x: Variable, offset: i64, source: Variable) -> Flow<bool> {
        let other = self.compact(source).filter(|other| other.max - other.min < WIDEST_BITS);
        let Some(other) = other else { return Ok(false) };
        self.clamp(x, other.min - offset, other.max - offset)?;
        let Some(own) = self.compact(x) else { return Ok(false) };

        for start in (own.min..=own.max).step_by(WORD as usize) {
            let heap = &self.m.heap;
            let mut lost = own.window(start, heap) & !other.window(start + offset, heap);
            while lost != 0 {
                self.remove(x, start + i64::from(lost.trailing_zeros()))?;
                lost &= lost - 1;
            }
        }
        Ok(true)
    }

    #[inline(never)]
    fn remove_present(&mut self, x: Variable, value: i64) -> Flow {
        let Some(mut domain) = self.compact(x) else { return self.cut_out(x, &Int::Small(value)) };
        let Compact { min, max, .. } = domain;
        if value == min || value == max {
            return self.clamp(x, min + i64::from(value == min), max - i64::from(value == max));
        }
        if domain.values == ALL {
            if max - min >= WIDEST_BITS {
                return self.cut_out(x, &Int::Small(value));
            }
            domain = self.make_bits(x, min, max, true);
        }

        let (address, bit) = domain.locate(x.address(Field::Values), value);
        self.m.assign(address, Cell::count(self.m.heap[address].to_count() & !bit));
        self.schedule_changed(self.field(x, Field::OnChange), |tested| tested == value);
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
        if let [(Int::Small(low), Int::Small(high))] = *allowed.intervals()
            && let Some(outcome) = self.bound_if_free(x, low, high)
        {
            return outcome;
        }

        let old = self.domain(x);
        let new = old.intersection(allowed);
        if new == old {
            return Ok(());
        }
        let (min, max) = new.bounds().ok_or(Stop::Fail)?;
        self.m.reserve(4 * old.intervals().len() + (min.bits() + max.bits()) as usize / 32)?;

        let low = self.m.new_bound(&min);
        let high = if min == max { low } else { self.m.new_bound(&max) };
        match low.as_small().zip(high.as_small()) {
            _ if new.intervals().len() == 1 => self.m.assign(x.address(Field::Values), ALL),
            Some((min, max)) if max - min < WIDEST_BITS => {
                let bits = self.make_bits(x, min, max, false);
                for value in new.values().filter_map(|value| value.small()) {
                    let (address, bit) = bits.locate(x.address(Field::Values), value);
                    self.m.heap[address] = Cell::count(self.m.heap[address].to_count() | bit);
                }
            }
            _ => {
                let ends = self.store_domain(&new);
                self.m.assign(x.address(Field::Values), ends);
            }
        }

        if !min.is_finite() || !max.is_finite() {
            let events = self.work.unbounded_events.entry(x.0).or_default();
            *events += 1;
            if *events > MOST_UNBOUNDED_EVENTS {
                self.m.assign(x.address(Field::Min), low);
                self.m.assign(x.address(Field::Max), high);
                self.schedule_tests(self.field(x, Field::OnChange));
                return Ok(());
            }
        }
        self.set_bounds(x, low, high)
    }

    /// Gives `x` a bit for each value from `min` to `max`.
    fn make_bits(&mut self, x: Variable, min: i64, max: i64, are_set: bool) -> Compact {
        let word = |bits: i64| Cell::small((i64::from(are_set) << bits) - i64::from(are_set));
        let mut values = word(MASK);
        if max - min >= MASK {
            let words = ((max - min) / WORD) as usize + 1;
            values = self.m.start_compound(known::VECTOR, words);
            self.m.heap.append(std::iter::repeat_n(word(WORD), words));
        }
        self.m.assign(x.address(Field::Values), values);
        self.m.assign(x.address(Field::Base), Cell::small(min));
        Compact { min, max, values, base: min }
    }

    fn set_bounds(&mut self, x: Variable, min: Cell, max: Cell) -> Flow {
        let on_change = self.move_bounds(x, min, max);
        self.schedule_changed(on_change, |_| true);
        if min == max { self.bind_term(x, min) } else { Ok(()) }
    }

    /// Tells those who watch a bound, and gives the list of those who watch for any change.
    #[inline(always)]
    fn move_bounds(&mut self, x: Variable, min: Cell, max: Cell) -> Cell {
        let [old_min, old_max, _, _, _, _, on_min, on_max, on_change] = self.m.fields(x.0);
        if min != old_min {
            self.m.assign(x.address(Field::Min), min);
            self.schedule_all(on_min);
        }
        if max != old_max {
            self.m.assign(x.address(Field::Max), max);
            self.schedule_all(on_max);
        }
        on_change
    }

    #[inline(always)]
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
