//! Computing Datalog rules bottom-up, with no terms on the heap and no choice points.
//!
//! A rule is a chain of binary joins from left to right. Each but the last fills a *supplementary*
//! relation with the variables that are still needed (Beeri and Ramakrishnan, 1991). Each is a
//! symmetric hash join, in which a new tuple meets the earlier ones of the other side, so no
//! derivation is made twice. Facts are fetched only for the keys that turn up.

mod plan;
mod step;

use super::rows::Rows;
use crate::database::Functor;
use crate::machine::{Cell, Flow};

pub(crate) use plan::{Literal, Rule};
use step::{Side, Step};

/// How many derivations go by between two checks of the limits.
const BATCH: usize = 4096;

/// What a join needs from the query that runs it.
pub(crate) trait Surroundings {
    /// Shows the values of each fact that has those of `pattern`, where that has no variable.
    fn fetch(&mut self, facts: Functor, pattern: &[Cell], found: impl FnMut(&[Cell])) -> Flow;

    /// Stops at a limit, after so much more `work` and with so many `bytes` held.
    fn check(&mut self, work: usize, bytes: usize) -> Flow;
}

type RelationId = usize;

#[derive(Default)]
pub(crate) struct Join {
    relations: Vec<Rows>,
    progress: Vec<Progress>,
    steps: Vec<Step>,
    /// The predicates that the rules define.
    heads: Vec<(Functor, RelationId)>,
}

/// Where the tuples of a relation go, and how many have gone there.
struct Progress {
    readers: Vec<(usize, Side)>,
    done: u32,
    /// Whether it depends on facts alone. Such relations are finished before the others start.
    is_fixed: bool,
}

/// All the answers of each predicate that the rules define.
pub(crate) struct Model(pub(super) Vec<(Functor, Rows)>);

impl Join {
    /// Derives tuples until no new one comes.
    pub(crate) fn run(mut self, surroundings: &mut impl Surroundings) -> Flow<Model> {
        let mut order: Vec<RelationId> = (0..self.relations.len()).collect();
        order.sort_by_key(|&relation| !self.progress[relation].is_fixed);
        let mut work = 0;

        while order.iter().any(|&relation| self.has_news(relation)) {
            for &relation in &order {
                while self.has_news(relation) {
                    work += self.spread_next(relation, surroundings)?;
                    if work > BATCH {
                        surroundings.check(std::mem::take(&mut work), self.bytes())?;
                    }
                }
            }
        }
        let take = |(functor, relation)| (functor, std::mem::take(&mut self.relations[relation]));
        Ok(Model(self.heads.into_iter().map(take).collect()))
    }

    #[inline(always)]
    fn has_news(&self, relation: RelationId) -> bool {
        self.progress[relation].done < self.relations[relation].len()
    }

    /// Gives the next tuple of a relation to each step that reads it. Tells the work that it took.
    #[inline(always)]
    fn spread_next(
        &mut self,
        relation: RelationId,
        surroundings: &mut impl Surroundings,
    ) -> Flow<usize> {
        let Progress { readers, done, .. } = &mut self.progress[relation];
        let mut work = 1;
        for &(step, side) in &*readers {
            work += self.steps[step].meet(side, *done, &mut self.relations, surroundings)?;
        }
        *done += 1;
        Ok(work)
    }

    fn bytes(&self) -> usize {
        self.relations.iter().map(Rows::bytes).chain(self.steps.iter().map(Step::bytes)).sum()
    }
}
