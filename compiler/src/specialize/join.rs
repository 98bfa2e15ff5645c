//! What the paths through a choice agree on, so that later goals can rely on it.
//!
//! If every path leaves `Env = [x-_, y-_]`, the code returns two values and builds no list.

use super::code::{Block, Goal, any_goal, selects_clauses};
use super::engine::Engine;
use super::generalize::{Hole, Row, generalize};
use super::kind::Kind;
use super::terms::{Id, Var};

/// Past this many results, whole terms are returned rather than their parts.
const MOST_RESULTS: usize = 48;
/// A list in which a search varies more items than this is data, not a set of registers.
const MOST_SHUFFLED: usize = 1;

/// The common shape of some rows. Each hole is a new variable.
#[derive(Default)]
pub(super) struct Joined {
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

impl Engine<'_> {
    /// Joins the rows of some code. They were taken since `first_local` was the next variable.
    pub fn join(&mut self, code: &[Goal], rows: &[Row], first_local: Var) -> Joined {
        let first_hole = self.heap.next_var();
        let is_shared = |variable: Var| variable < first_local;
        let mut general = generalize(&mut self.heap, rows, first_hole, &is_shared, &|_| true);
        let results = general.holes.iter().filter(|hole| hole.kind != Kind::Fresh).count();
        let is_search =
            selects_clauses(code) && !any_goal(code, &|goal| matches!(goal, Goal::Cut(_)));
        let is_shuffled = |&list: &Id| {
            let cells =
                std::iter::successors(Some(list), |&cell| self.heap.args(cell).get(1).copied());
            let items = cells
                .take_while(|&cell| self.heap.is_cons(cell))
                .map(|cell| self.heap.args(cell)[0]);
            is_search
                && items.filter(|item| item.as_var().is_some_and(|item| item >= first_hole)).count()
                    > MOST_SHUFFLED
        };
        let is_whole: Vec<bool> = general
            .pattern
            .iter()
            .map(|term| results > MOST_RESULTS || is_shuffled(term))
            .collect();
        if is_whole.contains(&true) {
            general = generalize(&mut self.heap, rows, first_hole, &is_shared, &|at| !is_whole[at]);
        }
        self.heap.allocate(general.holes.len() as u32);
        Joined { pattern: general.pattern, first_hole, holes: general.holes }
    }
}
