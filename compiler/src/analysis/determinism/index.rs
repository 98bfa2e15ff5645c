//! Indexing: which places in the arguments a choice tests before it tries an alternative.

use indexmap::IndexMap;

use super::cases::{Case, Paths};
use crate::analysis::modes::Modes;
use crate::analysis::ops::{Index, Symbol};

/// A choice tests at most this many places before it tries an alternative.
const MOST_INDEXED: usize = 4;

/// The places whose symbols tell the alternatives apart best.
pub(super) fn choose_indexes(ways: &[Vec<Case>], paths: &Paths, modes: &Modes) -> Vec<Index> {
    let all = (1u64 << ways.len()) - 1;
    let mut candidates = possible_indexes(ways, paths, modes);
    // The first alternative tests its own symbols just as fast, and so does one that all share.
    candidates
        .retain(|index| all & !index.others > 1 && (index.others != 0 || index.symbols.len() > 1));
    candidates.sort_by_key(|index| (index.others.count_ones(), index.path.steps.len()));

    // For each alternative, those that the places so far do not tell from it.
    let mut confused = vec![all; ways.len()];
    let mut chosen = Vec::new();
    for index in candidates {
        let narrowed: Vec<u64> = (0..ways.len())
            .map(|position| confused[position] & allowed_with(&index, position))
            .collect();
        // Another argument is worth a test even so, since the caller may have bound that one instead.
        let is_new_argument = index.path.steps.is_empty() && index.others == 0 && chosen.len() < 2;
        if chosen.len() < MOST_INDEXED && (narrowed != confused || is_new_argument) {
            confused = narrowed;
            chosen.push(index);
        }
    }
    chosen
}

/// Whether the places that are likely to be bound tell an alternative from each of its `rivals`.
pub(super) fn likely_tell_apart(
    indexes: &[Index],
    position: usize,
    rivals: u64,
    modes: &Modes,
) -> bool {
    let likely = indexes.iter().filter(|index| modes.of(index.path.root).is_likely_ground());
    let keyed = likely.filter(|index| index.others >> position & 1 == 0);
    keyed.fold(rivals, |left, index| left & allowed_with(index, position)) == 0
}

/// An index for each place at which some alternative asks for a symbol.
fn possible_indexes(ways: &[Vec<Case>], paths: &Paths, modes: &Modes) -> Vec<Index> {
    let mut places: IndexMap<usize, IndexMap<&Symbol, u64>> = IndexMap::new();
    for (position, cases) in ways.iter().enumerate() {
        for (place, symbol) in cases.iter().flat_map(|case| &case.symbols) {
            *places.entry(*place).or_default().entry(symbol).or_default() |= 1 << position;
        }
    }

    let mut indexes = Vec::new();
    for (place, symbols) in places {
        let others = (0..ways.len())
            .filter(|&position| allows_any(&ways[position], place))
            .fold(0, |set, position| set | 1 << position);
        let symbols =
            symbols.into_iter().map(|(symbol, set)| (symbol.clone(), set | others)).collect();
        let path = paths[place].clone();
        indexes.push(Index { ground: modes.of(path.root).is_ground(), path, symbols, others });
    }
    indexes
}

/// Whether some way into an alternative asks for no symbol at a place.
fn allows_any(cases: &[Case], place: usize) -> bool {
    cases.iter().any(|case| case.symbols.iter().all(|(other, _)| *other != place))
}

/// The alternatives that an index does not tell from the one at `position`.
fn allowed_with(index: &Index, position: usize) -> u64 {
    let holds = |set: &u64| set >> position & 1 == 1;
    if holds(&index.others) {
        return index.others;
    }
    let own = index.symbols.iter().map(|(_, set)| *set).filter(holds);
    own.reduce(|a, b| a | b).unwrap_or(index.others)
}
