//! Deciding how a choice picks its alternative, and when it needs no choice point.

use demolog_runtime::builtins;
use indexmap::IndexMap;

use super::cases::{Case, Paths, Symbol, cases};
use super::modes::Modes;
use super::{Alternative, Choice, Index, Op, Version, native_prefix, searches};
use crate::ir::{self, Var};

/// A choice tests at most this many places before it tries an alternative.
const MOST_INDEXED: usize = 4;
/// With more cases than this, comparing each pair would take too long.
const MOST_COMPARED: usize = 1500;

pub(super) fn analyse(
    choice: &ir::Choice,
    alternatives: Vec<Vec<Op>>,
    modes: &Modes,
    versions: &[Version],
) -> Choice {
    let mut paths = Paths::default();
    let mut read = |ops: &[Op]| {
        if choice.pinned { vec![Case::default()] } else { cases(ops, modes, &mut paths) }
    };
    let (ways, alternatives): (Vec<_>, Vec<_>) = alternatives
        .into_iter()
        .map(|ops| (read(&ops), ops))
        .filter(|(ways, _)| !ways.is_empty())
        .unzip();
    let count = alternatives.len();
    let comparable = ways.iter().map(Vec::len).sum::<usize>() <= MOST_COMPARED;

    let mut analysed = Vec::new();
    for (position, mut ops) in alternatives.into_iter().enumerate() {
        let is_last = position + 1 == count;
        if let Some(cut) = committing_cut(&ops, is_last, versions) {
            let mut body = ops.split_off(cut);
            if matches!(body[0], Op::Cut(barrier) if barrier == choice.barrier) {
                body.remove(0);
            }
            analysed.push(Alternative { guard: ops, rivals: 0, cuts: true, body });
            continue;
        }
        if let Some(guard) = exhaustive_search(&ops, versions) {
            // This guard never passes, so it may as well commit.
            analysed.push(Alternative { guard, rivals: 0, cuts: true, body: Vec::new() });
            continue;
        }
        // What follows the last step that can fail gains nothing by being in the guard.
        let simple = ops.iter().take_while(|op| op.is_simple()).count();
        let length = ops[..simple]
            .iter()
            .rposition(|op| !matches!(op, Op::Assign(..) | Op::Function(..)))
            .map_or(0, |last| last + 1);
        let own = if choice.pinned {
            vec![Case::default()]
        } else {
            cases(&ops[..length], modes, &mut paths)
        };
        let excludes = |later: &[Case]| {
            comparable
                && own
                    .iter()
                    .all(|case| later.iter().all(|other| case.excludes(other, modes, &paths)))
        };
        let rivals = (position + 1..count)
            .filter(|&later| !excludes(&ways[later]))
            .fold(0, |set, later| set | 1 << later);
        let body = ops.split_off(length);
        analysed.push(Alternative { guard: ops, rivals, cuts: false, body });
    }
    let mut analysed = Choice {
        barrier: choice.barrier,
        alternatives: analysed,
        index: Vec::new(),
        integers: Vec::new(),
    };
    if count > 3 || !analysed.is_committed() {
        analysed.index = index(&ways, &paths, modes);
    }
    analysed
}

/// The position of a cut before which everything can be tried, and undone, with no choice point.
fn committing_cut(ops: &[Op], is_last: bool, versions: &[Version]) -> Option<usize> {
    let cut = ops.iter().position(|op| matches!(op, Op::Cut(_)))?;
    let guard = &ops[..cut];
    // The last alternative's guard just runs, unless it searches, so woken goals need the cut.
    let wakes = |op: &Op| matches!(op, Op::Wake | Op::Call { wake: true, .. });
    let keeps_cut = is_last && !searches(guard, versions) && guard.iter().any(|op| op.any(&wakes));
    (native_prefix(guard, versions) == cut && !keeps_cut).then_some(cut)
}

/// A guard for steps that run through all the solutions of a search, to no effect or for a
/// `findall/3`. Its bag is emptied first, so that the search can give up and start again.
fn exhaustive_search(ops: &[Op], versions: &[Version]) -> Option<Vec<Op>> {
    let (search, empty_bag) = match ops {
        [search @ .., Op::Builtin(add, arguments), Op::Fail] if add.name == "$add" => {
            (search, Some(Op::Builtin(builtins::named("$empty_bag", 1), arguments[1..].to_vec())))
        }
        [search @ .., Op::Fail] => (search, None),
        _ => return None,
    };
    let is_native = searches(search, versions) && native_prefix(search, versions) == search.len();
    is_native.then(|| empty_bag.into_iter().chain(ops.iter().cloned()).collect())
}

/// Makes a guard of each search that a second or later cut ends, or that ends in failure.
pub(super) fn enclose_searches(
    ops: Vec<Op>,
    versions: &[Version],
    last_barrier: &mut Var,
) -> Vec<Op> {
    let mut enclosed = Vec::new();
    for (number, segment) in ops.split_inclusive(|op| matches!(op, Op::Cut(_))).enumerate() {
        let end = segment.len() - usize::from(matches!(segment.last(), Some(Op::Cut(_))));
        let is_closed = end < segment.len() || matches!(segment.last(), Some(Op::Fail));
        // Whatever comes before the search, and cannot be abandoned, stays outside.
        let is_native = |start: usize| native_prefix(&segment[start..end], versions) == end - start;
        let start = (0..end)
            .find(|&start| is_closed && segment[start].searches(versions) && is_native(start));
        match start.filter(|_| number > 0 || !is_native(0)) {
            Some(start) => {
                *last_barrier += 1;
                let only = Alternative {
                    guard: segment[start..end].to_vec(),
                    rivals: 0,
                    cuts: true,
                    body: Vec::new(),
                };
                let choice = Choice {
                    barrier: *last_barrier,
                    alternatives: vec![only],
                    index: Vec::new(),
                    integers: Vec::new(),
                };
                enclosed.extend(segment[..start].iter().cloned().chain([Op::Choice(choice)]));
                enclosed.extend(segment.last().cloned());
            }
            None => enclosed.extend_from_slice(segment),
        }
    }
    enclosed
}

/// The places whose symbols tell the alternatives apart best.
fn index(ways: &[Vec<Case>], paths: &Paths, modes: &Modes) -> Vec<Index> {
    let mut places: IndexMap<usize, IndexMap<&Symbol, u64>> = IndexMap::new();
    for (position, cases) in ways.iter().enumerate() {
        for (place, symbol) in cases.iter().flat_map(|case| &case.symbols) {
            *places.entry(*place).or_default().entry(symbol).or_default() |= 1 << position;
        }
    }
    let all = (1u64 << ways.len()) - 1;
    let mut candidates: Vec<_> = places
        .into_iter()
        .map(|(place, symbols)| {
            let allows_any = |cases: &[Case]| {
                cases.iter().any(|case| case.symbols.iter().all(|(other, _)| *other != place))
            };
            let others = (0..ways.len())
                .filter(|&position| allows_any(&ways[position]))
                .fold(0, |set, position| set | 1 << position);
            let symbols: Vec<(Symbol, u64)> =
                symbols.into_iter().map(|(symbol, set)| (symbol.clone(), set | others)).collect();
            (paths[place].clone(), symbols, others)
        })
        // The first alternative tests its own symbols just as fast, and so does one that all share.
        .filter(|(_, symbols, others)| all & !others > 1 && (*others != 0 || symbols.len() > 1))
        .collect();
    candidates.sort_by_key(|(path, _, others)| (others.count_ones(), path.steps.len()));

    // For each alternative, those that the places so far do not tell from it.
    let mut confused = vec![all; ways.len()];
    let mut chosen = Vec::new();
    for (path, symbols, others) in candidates {
        let narrowed: Vec<u64> = (0..ways.len())
            .map(|position| {
                let own = symbols
                    .iter()
                    .map(|(_, set)| *set)
                    .filter(|set| set >> position & 1 == 1 && others >> position & 1 == 0);
                confused[position] & own.reduce(|a, b| a | b).unwrap_or(others)
            })
            .collect();
        // Another argument is worth a test even so, since the caller may have bound that one instead.
        let is_new_argument = path.steps.is_empty() && others == 0 && chosen.len() < 2;
        if chosen.len() < MOST_INDEXED && (narrowed != confused || is_new_argument) {
            confused = narrowed;
            chosen.push(Index { ground: modes.of(path.root).is_ground(), path, symbols, others });
        }
    }
    chosen
}

/// Whether these steps may leave a choice point behind when they succeed.
pub(super) fn may_leave_choices(ops: &[Op], versions: &[Version]) -> bool {
    let after_cut = ops.rsplit(|op| matches!(op, Op::Cut(_))).next().unwrap_or_default();
    !matches!(ops.last(), Some(Op::Fail))
        && after_cut.iter().any(|op| match op {
            Op::Call { version, .. } => versions[*version].summary.nondeterministic,
            Op::CallDynamic { .. } => true,
            Op::Choice(choice) => choice.alternatives.iter().any(|alternative| {
                let settles = alternative.body.iter().any(|op| matches!(op, Op::Cut(_) | Op::Fail));
                (alternative.rivals != 0 && !settles)
                    || may_leave_choices(&alternative.body, versions)
            }),
            _ => false,
        })
}
