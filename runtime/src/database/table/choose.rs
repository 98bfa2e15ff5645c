//! Choosing the index that leaves a call the fewest rows. An index is built when it is first tried.

use std::sync::OnceLock;

use super::index::{Chain, Index};
use super::key::{ArgumentSet, Feature, Goal, PATHS_PER_ARGUMENT, Path};
use super::{FEW_ROWS, Table};

/// An index's position in its table: a [`Path`], or past those for a set of arguments.
pub(super) type Slot = usize;

/// Up to this arity, every set of arguments has a slot. Past it, the first sets asked for have.
const FULLY_INDEXED_ARITY: usize = 6;

pub(super) fn slot_count(arity: usize) -> usize {
    arity * PATHS_PER_ARGUMENT + (1 << arity.min(FULLY_INDEXED_ARITY))
}

pub(super) fn empty_slots<T>(arity: usize) -> Box<[OnceLock<T>]> {
    (0..slot_count(arity)).map(|_| OnceLock::new()).collect()
}

/// The rows that an index leaves for a call.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub(super) slot: Option<Slot>,
    /// The rows with the call's key, and those that match any key.
    pub(super) chains: [Chain; 2],
}

impl Choice {
    #[inline]
    fn rows(&self) -> usize {
        (self.chains[0].length + self.chains[1].length) as usize
    }

    #[inline]
    fn improve(&mut self, other: Choice) {
        if other.rows() < self.rows() {
            *self = other;
        }
    }
}

impl Table {
    /// Most calls need no more than the symbol of their first bound argument.
    pub(super) fn choose(&self, goal: Goal<'_>) -> Choice {
        let mut best = Choice { slot: None, chains: [self.order, Chain::EMPTY] };
        for path in (0..self.arity).map(|position| position * PATHS_PER_ARGUMENT) {
            if let Some(key) = goal.key_at(path) {
                best.improve(self.by_symbols(path, key));
                if best.rows() > FEW_ROWS {
                    self.narrow(goal, path, &mut best);
                }
                break;
            }
        }
        best
    }

    /// Tries the ground arguments together, then the symbol of each bound argument, then the
    /// leading arguments inside them, until few rows are left.
    #[inline(never)]
    fn narrow(&self, goal: Goal<'_>, tried: Path, best: &mut Choice) {
        let leading = 0..self.arity.min(ArgumentSet::BITS as usize);
        let bound: ArgumentSet = leading
            .filter(|&position| goal.argument(position).is_nonvar())
            .fold(0, |set, position| set | 1 << position);
        if bound.is_power_of_two()
            && self.arity <= ArgumentSet::BITS as usize
            && goal.argument(tried / PATHS_PER_ARGUMENT).is_atomic()
        {
            return;
        }

        if let Some((ground, choice)) = self.by_terms(goal, bound) {
            best.improve(choice);
            let is_exact = ground == bound && choice.chains[1].length == 0;
            if is_exact || best.rows() <= FEW_ROWS {
                return;
            }
            if ground & self.loose != 0
                && let Some((_, choice)) = self.by_terms(goal, ground & !self.loose)
            {
                best.improve(choice);
            }
        }

        for inner in 0..PATHS_PER_ARGUMENT {
            for path in (0..self.arity).map(|position| position * PATHS_PER_ARGUMENT + inner) {
                if best.rows() <= FEW_ROWS {
                    return;
                }
                if path != tried
                    && goal.has_place(path)
                    && let Some(key) = goal.key_at(path)
                {
                    best.improve(self.by_symbols(path, key));
                }
            }
        }
    }

    #[inline(always)]
    fn by_symbols(&self, path: Path, key: u64) -> Choice {
        self.look_up(path, self.base().index(path, Feature::Symbols(path)), key)
    }

    /// Looks up the ground arguments `among` some, unless one symbol says as much.
    fn by_terms(&self, goal: Goal<'_>, among: ArgumentSet) -> Option<(ArgumentSet, Choice)> {
        let (ground, key) = goal.ground_key(among, self.longest_block);
        let is_one_symbol = ground.is_power_of_two()
            && !goal.argument(ground.trailing_zeros() as usize).is_compound();
        if ground == 0 || is_one_symbol {
            return None;
        }

        let (feature, first) = (Feature::Terms(ground), self.arity * PATHS_PER_ARGUMENT);
        let end = slot_count(self.arity);
        let home = first + (ground as usize & (end - first - 1));
        let (slot, index) = (home..end)
            .chain(first..home)
            .map(|slot| (slot, self.base().index(slot, feature)))
            .find(|(_, index)| index.feature == feature)?;
        Some((ground, self.look_up(slot, index, key)))
    }

    /// The index in a slot of a flat table. An empty slot gets one on `feature`.
    #[inline(always)]
    fn index(&self, slot: Slot, feature: Feature) -> &Index {
        self.indexes[slot].get_or_init(|| {
            let heads = self.live_rows().map(|row| (row, self.head(row)));
            Box::new(Index::new(feature, self.rows.len(), heads))
        })
    }

    #[inline(always)]
    fn look_up(&self, slot: Slot, index: &Index, key: u64) -> Choice {
        let chains = match &self.overlay {
            None => index.chains(key),
            Some(overlay) => overlay.patch(slot, index).chains(index, key),
        };
        Choice { slot: Some(slot), chains }
    }
}
