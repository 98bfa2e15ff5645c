//! Keeping the points at which coroutines wake.
//!
//! Woken goals run before any goal other than `=`. Unfolding a call takes such a point away, so a
//! `Goal::Wake` holds its place, and stays wherever two equations would otherwise meet.

use super::{Block, Effect, Goal};

/// Marks a point at which goals wake, if the code so far may have left any to wake.
pub fn wake(out: &mut Block) {
    let may_bind = match out.last() {
        None | Some(Goal::Wake | Goal::Mark(_) | Goal::Cut(_)) => false,
        Some(Goal::Named(_, _, effect)) => *effect == Effect::Any,
        Some(Goal::Unify { .. }) => {
            out.iter().rev().take_while(|goal| is_equation(goal)).any(|goal| !goal.is_determinate())
                || out
                    .iter()
                    .rev()
                    .find(|goal| !is_equation(goal))
                    .is_some_and(|goal| !goal.is_determinate())
        }
        Some(_) => true,
    };
    out.extend(may_bind.then_some(Goal::Wake));
}

fn is_equation(goal: &Goal) -> bool {
    matches!(goal, Goal::Unify { checked: false, .. })
}

/// Takes back the equations that one which fails would undo before any goal woke.
pub fn retract_equations(out: &mut Block) {
    while out.pop_if(|goal| is_equation(goal)).is_some() {}
}

/// Whether some path through the code wakes goals last of all. Its caller then does so instead.
pub fn ends_awake(block: &[Goal]) -> bool {
    let last = block.iter().rev().find(|goal| !matches!(goal, Goal::Yield(_)));
    last.is_some_and(|last| {
        *last == Goal::Wake || last.blocks().iter().any(|inner| ends_awake(inner))
    })
}

/// Removes the wake points that the next goal provides anyway, or all of them.
pub fn drop_implied(block: &mut Block, drops_all: bool) {
    let mut is_needed = false;
    let mut kept: Block = Vec::new();
    for mut goal in std::mem::take(block).into_iter().rev() {
        match &goal {
            Goal::Wake if drops_all || !is_needed => continue,
            Goal::Yield(_) | Goal::Mark(_) => {}
            _ => is_needed = is_equation(&goal),
        }
        goal.blocks_mut().iter_mut().for_each(|inner| drop_implied(inner, drops_all));
        kept.push(goal);
    }
    block.extend(kept.into_iter().rev());
}
