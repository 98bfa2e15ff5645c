//! What cuts make certain, and which of them have nothing to cut.

use rustc_hash::FxHashSet;

use super::{Block, Effect, Goal, any_goal};
use crate::specialize::code;
use crate::specialize::terms::{Id, Terms, Var};

/// Whether the code cannot fail before it cuts to an older barrier, so that later alternatives are
/// dead. The variables from `first_local` on are its own.
pub fn commits(terms: &Terms, block: &[Goal], first_local: Var) -> bool {
    let is_older = |(at, goal): (usize, &Goal)| matches!(goal, Goal::Cut(barrier) if !block[..at].contains(&Goal::Mark(*barrier)));
    block.iter().enumerate().position(is_older).is_some_and(|cut| {
        Guard { terms, first_local, seen: FxHashSet::default() }.cannot_fail(&block[..cut])
    })
}

/// Reads code from its start, to tell which variables are still unbound.
struct Guard<'t> {
    terms: &'t Terms,
    first_local: Var,
    seen: FxHashSet<Var>,
}

impl Guard<'_> {
    /// An error is no failure, since it tries no alternative either.
    fn cannot_fail(&mut self, block: &[Goal]) -> bool {
        block.iter().all(|goal| {
            let is_sure = match goal {
                Goal::Mark(_) | Goal::Cut(_) | Goal::Yield(_) | Goal::Assume(..) => true,
                // Nothing before it has bound a variable that a goal could wait for.
                Goal::Wake => true,
                &Goal::Named(goal, _, Effect::None | Effect::Throws) => {
                    matches!(self.terms.view(goal), Some(("is", &[result, _])) if self.is_unbound(result))
                }
                Goal::Or { alternatives, .. } => {
                    alternatives.split_last().is_some_and(|(last, others)| {
                        others.iter().all(|other| self.fails_only_before_cut(other))
                            && self.cannot_fail(last)
                    })
                }
                _ => false,
            };
            self.read(std::slice::from_ref(goal));
            is_sure
        })
    }

    /// Whether an alternative only tests before its cut, and cannot fail after it.
    fn fails_only_before_cut(&mut self, alternative: &[Goal]) -> bool {
        let is_test = |goal: &&Goal| goal.is_determinate() && !matches!(goal, Goal::Cut(_));
        let (tests, rest) = alternative.split_at(alternative.iter().take_while(is_test).count());
        self.read(tests);
        self.cannot_fail(rest)
    }

    fn is_unbound(&self, term: Id) -> bool {
        term.as_var().is_some_and(|own| own >= self.first_local && !self.seen.contains(&own))
    }

    fn read(&mut self, block: &[Goal]) {
        code::each_var(self.terms, block, &mut |variable| _ = self.seen.insert(variable));
    }
}

/// The two terms whose equality alone commits to the code. In later alternatives they differ.
pub fn committing_equality(terms: &Terms, block: &[Goal]) -> Option<(Id, Id)> {
    let marks = block.iter().take_while(|goal| matches!(goal, Goal::Mark(_))).count();
    let (marks, block) = block.split_at(marks);
    if matches!(block.get(1), Some(Goal::Cut(barrier)) if marks.contains(&Goal::Mark(*barrier))) {
        return None;
    }
    match block {
        [Goal::Unify { pairs, .. }, Goal::Cut(_), ..] if pairs.len() == 1 => Some(pairs[0]),
        [Goal::Named(test, _, Effect::None), Goal::Cut(_), ..] => match terms.view(*test)? {
            ("==", &[left, right]) => Some((left, right)),
            _ => None,
        },
        _ => None,
    }
}

/// Whether the code fails, and nothing can tell that it ran.
pub fn is_traceless(block: &[Goal], may_wake: bool) -> bool {
    block.last().is_some_and(Goal::is_fail)
        && !cuts_outside(block)
        && !any_goal(block, &|goal| match goal {
            Goal::Named(_, _, effect) => *effect > Effect::None,
            Goal::Unify { effect, .. } => may_wake && *effect > Effect::None,
            Goal::Version(..) | Goal::Call(..) | Goal::Findall { .. } => true,
            _ => false,
        })
}

/// Whether the code cuts to a barrier that it has not taken itself.
pub fn cuts_outside(block: &[Goal]) -> bool {
    fn search(block: &[Goal], own: &mut Vec<Id>) -> bool {
        let outer = own.len();
        let found = block.iter().any(|goal| match goal {
            Goal::Mark(barrier) => {
                own.push(*barrier);
                false
            }
            Goal::Cut(barrier) => !own.contains(barrier),
            _ => goal.blocks().iter().any(|inner| search(inner, own)),
        });
        own.truncate(outer);
        found
    }
    search(block, &mut Vec::new())
}

/// Whether the code uses a barrier in any way.
pub fn mentions(terms: &Terms, block: &[Goal], barrier: Id) -> bool {
    any_goal(block, &|goal| holds(terms, goal, barrier))
}

/// Whether the code needs a barrier as a value, and not only as the target of plain cuts.
pub fn escapes(terms: &Terms, block: &[Goal], barrier: Id) -> bool {
    any_goal(block, &|goal| match goal {
        Goal::Cut(_) => false,
        Goal::Catch(..) | Goal::Findall { .. } => {
            mentions(terms, std::slice::from_ref(goal), barrier)
        }
        Goal::Soft([condition, ..]) => mentions(terms, condition, barrier),
        _ => holds(terms, goal, barrier),
    })
}

fn holds(terms: &Terms, goal: &Goal, barrier: Id) -> bool {
    let mut found = false;
    goal.each_term(&mut |term| found |= barrier.as_var().is_some_and(|v| terms.mentions(term, v)));
    found
}

/// Removes the cuts that have nothing to cut, and then the barriers that nothing uses.
pub fn prune(terms: &Terms, block: &mut Block) {
    drop_redundant_cuts(block, Vec::new());
    let mut used = FxHashSet::default();
    code::each_goal(block, &mut |goal| {
        if !matches!(goal, Goal::Mark(_)) {
            goal.each_term(&mut |term| {
                terms.each_var(term, &mut |variable| _ = used.insert(variable))
            });
        }
    });
    drop_marks(block, &|barrier| barrier.as_var().is_some_and(|variable| used.contains(&variable)));
}

/// `newest` lists the barriers above which there is no choice point.
fn drop_redundant_cuts(block: &mut Block, mut newest: Vec<Id>) {
    // Of two cuts in a row, the second goes back at least as far.
    block.dedup_by(|second, first| {
        let is_pair = matches!((&*first, &*second), (Goal::Cut(_), Goal::Cut(_)));
        if is_pair {
            std::mem::swap(first, second);
        }
        is_pair
    });
    block.retain_mut(|goal| {
        match goal {
            Goal::Mark(barrier) => newest.push(*barrier),
            Goal::Cut(barrier) if newest.contains(barrier) => return false,
            Goal::Cut(barrier) => newest = vec![*barrier],
            Goal::Or { alternatives, .. } => {
                let mut inherited = std::mem::take(&mut newest);
                for alternative in alternatives.iter_mut().rev() {
                    drop_redundant_cuts(alternative, std::mem::take(&mut inherited));
                }
            }
            _ if goal.is_determinate() => {}
            _ => {
                newest.clear();
                goal.blocks_mut()
                    .iter_mut()
                    .for_each(|inner| drop_redundant_cuts(inner, Vec::new()));
            }
        }
        true
    });
}

fn drop_marks(block: &mut Block, is_used: &impl Fn(Id) -> bool) {
    block.retain(|goal| !matches!(goal, Goal::Mark(barrier) if !is_used(*barrier)));
    for goal in block {
        goal.blocks_mut().iter_mut().for_each(|inner| drop_marks(inner, is_used));
        if let Goal::Or { alternatives, clauses } = goal {
            for mut alternative in std::mem::take(alternatives) {
                match &mut alternative[..] {
                    [Goal::Or { alternatives: inner, clauses: nested }] => {
                        *clauses |= *nested;
                        alternatives.append(inner);
                    }
                    _ => alternatives.push(alternative),
                }
            }
        }
    }
}

/// Whether the first alternative of the code succeeds at once, and a cut comes next.
pub fn is_settled_by_cut(code: &[Goal], agenda: &[Goal]) -> bool {
    let Some(Goal::Or { alternatives, .. }) = code.first() else { return false };
    matches!(agenda.last(), Some(Goal::Cut(_)))
        && alternatives
            .first()
            .is_some_and(|first| first.iter().all(|goal| matches!(goal, Goal::Yield(_))))
}
