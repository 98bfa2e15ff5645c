//! What the paths through a choice agree on, so that later goals can rely on it.
//!
//! If every path leaves `Env = [x-_, y-_]`, the code returns two values and builds no list.

use super::{Block, Goal, any_goal, selects_clauses};
use crate::specialize::terms::generalize::{Hole, Row, generalize};
use crate::specialize::terms::heap::Heap;
use crate::specialize::terms::kind::Kind;
use crate::specialize::terms::{Id, Terms, Var};
use crate::specialize::thresholds::{MOST_RESULTS, MOST_SHUFFLED};

/// The common shape of some rows. Each hole is a new variable.
#[derive(Default)]
pub struct Joined {
    pub pattern: Vec<Id>,
    pub first_hole: Var,
    pub holes: Vec<Hole>,
}

impl Joined {
    /// The holes that get a value at run time. The others stay fresh on every path.
    pub fn results(&self) -> impl Iterator<Item = (Var, &Hole)> {
        (self.first_hole..).zip(&self.holes).filter(|(_, hole)| hole.kind != Kind::Fresh)
    }

    /// Makes each exit of the code yield its row's results.
    pub fn fill(&self, block: &mut Block) {
        if let Some(&Goal::Exit(row)) = block.last() {
            block.pop();
            let pairs: Vec<_> =
                self.results().map(|(result, hole)| (Id::var(result), hole.column[row])).collect();
            block.extend((!pairs.is_empty()).then_some(Goal::Yield(pairs)));
        } else if let Some(last) = block.last_mut() {
            last.blocks_mut().iter_mut().for_each(|inner| self.fill(inner));
        }
    }
}

/// Joins the rows of some code. They were taken since `first_local` was the next variable.
pub fn join(heap: &mut Heap, code: &[Goal], rows: &[Row], first_local: Var) -> Joined {
    let first_hole = heap.next_var();
    let is_shared = |variable: Var| variable < first_local;
    let mut general = generalize(heap, rows, first_hole, &is_shared, &|_| true);

    let results = general.holes.iter().filter(|hole| hole.kind != Kind::Fresh).count();
    let is_search = selects_clauses(code) && !any_goal(code, &|goal| matches!(goal, Goal::Cut(_)));
    let is_shuffled =
        |list: Id| is_search && holes_among_items(heap, list, first_hole) > MOST_SHUFFLED;
    let is_whole: Vec<bool> =
        general.pattern.iter().map(|&term| results > MOST_RESULTS || is_shuffled(term)).collect();
    if is_whole.contains(&true) {
        general = generalize(heap, rows, first_hole, &is_shared, &|at| !is_whole[at]);
    }

    heap.allocate(general.holes.len() as u32);
    Joined { pattern: general.pattern, first_hole, holes: general.holes }
}

fn holes_among_items(terms: &Terms, mut list: Id, first_hole: Var) -> usize {
    let mut count = 0;
    while let Some((".", &[item, rest])) = terms.view(list) {
        count += usize::from(item.as_var().is_some_and(|item| item >= first_hole));
        list = rest;
    }
    count
}
