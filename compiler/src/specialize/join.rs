//! What the paths through a choice agree on, so that later goals can rely on it.
//!
//! If every path leaves `Env = [x-_, y-_]`, the code returns two values and builds no list.

use super::code::{Block, Goal};
use super::engine::Engine;
use super::generalize::{Hole, Row, generalize};
use super::kind::Kind;
use super::terms::{Id, Var};

/// Past this many results, whole terms are returned rather than their parts.
const MOST_RESULTS: usize = 48;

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
    /// Joins rows that were taken since `first_local` was the next variable.
    pub fn join(&mut self, rows: &[Row], first_local: Var) -> Joined {
        let first_hole = self.heap.next_var();
        let is_shared = |variable: Var| variable < first_local;
        let mut general = generalize(&mut self.heap, rows, first_hole, &is_shared, true);
        if general.holes.iter().filter(|hole| hole.kind != Kind::Fresh).count() > MOST_RESULTS {
            general = generalize(&mut self.heap, rows, first_hole, &is_shared, false);
        }
        self.heap.allocate(general.holes.len() as u32);
        Joined { pattern: general.pattern, first_hole, holes: general.holes }
    }
}
