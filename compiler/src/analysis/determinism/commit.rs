//! Deciding how a choice picks its alternative, and when it needs no choice point.

use demolog_runtime::builtins;

use super::backtracking::{native_prefix, searches};
use super::cases::{Case, Paths, cases};
use super::index::{choose_indexes, likely_tell_apart};
use crate::analysis::modes::Modes;
use crate::analysis::ops::{Alternative, Choice, Op};
use crate::analysis::versions::Version;
use crate::ir::{self, Var};

/// With more cases than this, comparing each pair would take too long.
const MOST_COMPARED: usize = 1500;

/// Splits each alternative into a guard and a body, and finds its rivals and the choice's indexes.
pub fn analyse_choice(
    choice: &ir::Choice,
    mut alternatives: Vec<Vec<Op>>,
    modes: &Modes,
    versions: &[Version],
) -> Choice {
    let mut paths = Paths::default();
    let read = |ops: &[Op], paths: &mut Paths| {
        if choice.pinned { vec![Case::default()] } else { cases(ops, modes, paths) }
    };

    // An alternative with no way into it is dead.
    let mut ways = Vec::new();
    alternatives.retain(|ops| {
        ways.push(read(ops, &mut paths));
        ways.pop_if(|cases| cases.is_empty()).is_none()
    });
    let count = alternatives.len();
    let is_comparable = ways.iter().map(Vec::len).sum::<usize>() <= MOST_COMPARED;

    let mut analysed = Vec::new();
    for (position, mut ops) in alternatives.into_iter().enumerate() {
        if let Some(cut) = committing_cut(&ops, position + 1 == count, versions) {
            analysed.push(split_at_cut(ops, cut, choice.barrier));
        } else if let Some(guard) = exhaustive_search(&ops, versions) {
            // This guard never passes, so it may as well commit.
            analysed.push(Alternative::committing(guard, Vec::new()));
        } else {
            let body = ops.split_off(guard_length(&ops));
            let own = read(&ops, &mut paths);
            let rivals = (position + 1..count)
                .filter(|&later| !(is_comparable && exclude(&own, &ways[later], modes, &paths)))
                .fold(0, |set, later| set | 1 << later);
            analysed.push(Alternative {
                guard: ops,
                rivals,
                cuts: false,
                is_presumed_alone: false,
                body,
            });
        }
    }

    let mut analysed = Choice {
        barrier: choice.barrier,
        alternatives: analysed,
        index: Vec::new(),
        integers: Vec::new(),
    };
    if count > 3 || !analysed.is_committed() {
        analysed.index = choose_indexes(&ways, &paths, modes);
    }
    for (position, alternative) in analysed.alternatives.iter_mut().enumerate() {
        alternative.is_presumed_alone = alternative.rivals != 0
            && likely_tell_apart(&analysed.index, position, alternative.rivals, modes);
    }
    analysed
}

/// An alternative that commits at a cut. A cut to its own choice's barrier is then needless.
fn split_at_cut(mut ops: Vec<Op>, cut: usize, own_barrier: Var) -> Alternative {
    let mut body = ops.split_off(cut);
    if matches!(body[0], Op::Cut(barrier) if barrier == own_barrier) {
        body.remove(0);
    }
    Alternative::committing(ops, body)
}

/// What follows the last simple step that can fail gains nothing by being in the guard.
fn guard_length(ops: &[Op]) -> usize {
    let simple = ops.iter().take_while(|op| op.is_simple()).count();
    let can_fail = |op: &Op| !matches!(op, Op::Assign(..) | Op::Function(..));
    ops[..simple].iter().rposition(can_fail).map_or(0, |last| last + 1)
}

/// Whether every way into one alternative rules out every way into a later one.
fn exclude(own: &[Case], later: &[Case], modes: &Modes, paths: &Paths) -> bool {
    own.iter().all(|case| later.iter().all(|other| case.excludes(other, modes, paths)))
}

/// The position of a cut before which everything can be tried, and undone, with no choice point.
fn committing_cut(ops: &[Op], is_last: bool, versions: &[Version]) -> Option<usize> {
    let cut = ops.iter().position(|op| matches!(op, Op::Cut(_)))?;
    let guard = &ops[..cut];
    // The last alternative's guard just runs, unless it searches. So the cut is needed for woken
    // goals, and for the choice points that native code presumes not to need.
    let needs_cut = |op: &Op| match op {
        Op::Call { version, wake, .. } => *wake || versions[*version].summary.gives_up,
        Op::Choice(choice) => choice.alternatives.iter().any(|each| each.is_presumed_alone),
        _ => matches!(op, Op::Wake | Op::Unlikely),
    };
    let keeps_cut =
        is_last && !searches(guard, versions) && guard.iter().any(|op| op.any(&needs_cut));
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
pub fn enclose_searches(ops: Vec<Op>, versions: &[Version], last_barrier: &mut Var) -> Vec<Op> {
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
                let only = Alternative::committing(segment[start..end].to_vec(), Vec::new());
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

/// Whether these steps may leave a choice point behind when they succeed.
pub fn may_leave_choices(ops: &[Op], versions: &[Version]) -> bool {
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
