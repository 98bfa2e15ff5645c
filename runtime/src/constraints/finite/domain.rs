//! Sets of integers, off the heap.

use super::Int;
use crate::machine::{Cell, Client, Flow, Machine, known};

/// The least and the greatest value.
pub(super) type Interval = (Int, Int);

/// Intervals in ascending order, with a gap between any two.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Domain(Vec<Interval>);

impl Domain {
    pub(super) fn interval(min: Int, max: Int) -> Domain {
        Domain::union([(min, max)])
    }

    pub(super) fn of_values(values: impl IntoIterator<Item = Int>) -> Domain {
        Domain::union(values.into_iter().map(|value| (value.clone(), value)))
    }

    /// The values of any intervals, empty ones too.
    pub(super) fn union(intervals: impl IntoIterator<Item = Interval>) -> Domain {
        let has_values = |(min, max): &Interval| min <= max && *min != Int::Sup && *max != Int::Inf;
        let mut intervals: Vec<Interval> = intervals.into_iter().filter(has_values).collect();
        intervals.sort_unstable();

        intervals.dedup_by(|(min, max), (_, reached)| {
            let touches = *min <= reached.next();
            if touches && max > reached {
                *reached = max.clone();
            }
            touches
        });
        Domain(intervals)
    }

    pub(super) fn intervals(&self) -> &[Interval] {
        &self.0
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn bounds(&self) -> Option<Interval> {
        Some((self.0.first()?.0.clone(), self.0.last()?.1.clone()))
    }

    pub(crate) fn size(&self) -> Int {
        self.0.iter().fold(Int::ZERO, |size, (min, max)| &size + &(max - min).next())
    }

    pub(super) fn contains(&self, value: &Int) -> bool {
        let position = self.0.partition_point(|(_, max)| max < value);
        self.0.get(position).is_some_and(|(min, _)| min <= value)
    }

    /// The values of a finite domain, in ascending order.
    pub(super) fn values(&self) -> impl Iterator<Item = Int> {
        self.0.iter().flat_map(|(min, max)| {
            std::iter::successors(Some(min.clone()), move |value| {
                (value < max).then(|| value.next())
            })
        })
    }

    pub(super) fn intersection(&self, other: &Domain) -> Domain {
        let (mut left, mut right) = (&self.0[..], &other.0[..]);
        let mut common = Vec::new();
        while let ([(left_min, left_max), ..], [(right_min, right_max), ..]) = (left, right) {
            let (min, max) = (left_min.max(right_min), left_max.min(right_max));
            if min <= max {
                common.push((min.clone(), max.clone()));
            }
            if left_max < right_max {
                left = &left[1..];
            } else {
                right = &right[1..];
            }
        }
        Domain(common)
    }

    pub(super) fn complement(&self) -> Domain {
        let starts = [Int::Inf].into_iter().chain(self.0.iter().map(|(_, max)| max.next()));
        let ends = self.0.iter().map(|(min, _)| min.previous()).chain([Int::Sup]);
        Domain::union(starts.zip(ends))
    }

    pub(super) fn negated(&self) -> Domain {
        Domain(self.0.iter().rev().map(|(min, max)| (-max, -min)).collect())
    }

    pub(super) fn shifted(&self, offset: &Int) -> Domain {
        Domain(self.0.iter().map(|(min, max)| (min + offset, max + offset)).collect())
    }

    /// Each value with both signs.
    pub(super) fn mirrored(&self) -> Domain {
        Domain::union(self.0.iter().cloned().chain(self.negated().0))
    }
}

impl<C: Client> Machine<C> {
    /// The domain that a term such as `1..3\/5` spells.
    pub(crate) fn read_domain(&mut self, whole: Cell) -> Flow<Domain> {
        let (mut intervals, mut later) = (Vec::new(), vec![whole]);
        let is_finite_tree = self.is_acyclic(whole);
        while let Some(part) = later.pop() {
            let part = self.deref(part);
            let ends = match (self.name(part), self.arguments(part)) {
                (known::BIT_OR, &[left, right]) if is_finite_tree => {
                    later.extend([left, right]);
                    continue;
                }
                (known::RANGE, &[min, max]) => [self.deref(min), self.deref(max)],
                (known::INF | known::SUP, _) => [known::NIL; 2],
                _ => [part; 2],
            };

            self.toil(2)?;
            match ends.map(|end| self.as_bound(end)) {
                [Some(min), Some(max)] => intervals.push((min, max)),
                _ if ends.iter().any(|end| end.is_var()) => return Err(self.instantiation_error()),
                _ => return Err(self.domain_error("clpfd_domain", whole)),
            }
        }
        Ok(Domain::union(intervals))
    }

    /// A term that [`Machine::read_domain`] reads as `domain`.
    pub(crate) fn new_domain(&mut self, domain: &Domain) -> Cell {
        let mut whole = None;
        for (min, max) in &domain.0 {
            let ends = [self.new_bound(min), self.new_bound(max)];
            let is_lone_value = min == max && domain.0.len() > 1;
            let part = if is_lone_value { ends[0] } else { self.new_compound(known::RANGE, &ends) };
            whole =
                Some(whole.map_or(part, |left| self.new_compound(known::BIT_OR, &[left, part])));
        }
        whole.unwrap_or_else(|| self.new_compound(known::RANGE, &[Cell::small(1), Cell::small(0)]))
    }
}
