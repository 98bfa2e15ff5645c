//! Branches that are taken too seldom to decide how a predicate is compiled.
//!
//! Native code gives up in them, so their effects and searches do not keep the other branches off
//! the fast path.

use demolog_runtime::builtins::{Criterion, Types};
use demolog_runtime::term::Term;

use super::backtracking::searches;
use crate::analysis::modes::{Mode, Modes};
use crate::analysis::ops::Op;
use crate::analysis::versions::Version;
use crate::ir::Var;

/// Marks where each alternative of a choice becomes unlikely, if that gains anything. Tells whether
/// any does. `modes` are those before the choice.
pub fn mark_unlikely(
    alternatives: &mut [Vec<Op>],
    barrier: Var,
    modes: &Modes,
    versions: &[Version],
) -> bool {
    let (mut is_marked, mut is_cut_off) = (false, false);
    for ops in alternatives {
        let verdicts: Vec<bool> = ops.iter().map_while(|op| likely_verdict(op, modes)).collect();
        let commits = matches!(ops.get(verdicts.len()), Some(Op::Cut(own)) if *own == barrier);
        let body = ops.iter().rposition(|op| matches!(op, Op::Cut(_))).map_or(0, |cut| cut + 1);

        let position = if is_cut_off || verdicts.contains(&false) {
            let start = body.max(verdicts.len());
            let rest = &ops[start..];
            (searches(rest, versions) || rest.iter().any(|op| op.needs_machine(versions)))
                .then_some(start)
        } else {
            last_words(&ops[body..], versions).map(|first| body + first)
        };
        if let Some(position) = position {
            ops.insert(position, Op::Unlikely);
            is_marked = true;
        }
        is_cut_off |= commits && !verdicts.is_empty() && !verdicts.contains(&false);
    }
    is_marked
}

/// How `var/1` or `nonvar/1` comes out on a term that is likely to be ground.
fn likely_verdict(op: &Op, modes: &Modes) -> Option<bool> {
    let Op::Builtin(builtin, arguments) = op else { return None };
    match (builtin.facts.criterion?, &arguments[..]) {
        (Criterion::Type(accepted), [Term::Var(tested)]) if modes.of(*tested) == Mode::Likely => {
            accepted.decide(Types::NONVAR)
        }
        _ => None,
    }
}

/// The first of the effects that lead up to an exception, such as a message before `halt/1`.
fn last_words(ops: &[Op], versions: &[Version]) -> Option<usize> {
    let is_the_end = |op: &Op| match op {
        Op::Builtin(builtin, _) => matches!(builtin.name, "throw" | "halt"),
        Op::Call { version, .. } => {
            let summary = &versions[*version].summary;
            summary.exit.is_none() && summary.raises && !summary.needs_machine && !summary.searches
        }
        _ => false,
    };
    let first = ops.iter().position(|op| op.needs_machine(versions))?;
    ops[first..].iter().any(is_the_end).then_some(first)
}
