//! `element/3`, `tuples_in/2` and `cumulative/2`.

use super::propagator::{Kind, Progress, Propagator};
use super::variable::Field;
use super::{Domain, Int, Solver, Variable};
use crate::machine::{Cell, Client, Flow, known, require};

/// A stretch of time from `start` up to `end`, in which tasks must use so much.
struct Load {
    start: Int,
    end: Int,
    height: Int,
}

/// The sum of the loads, as stretches in order of time.
fn profile(loads: &[Load]) -> Vec<Load> {
    let loads = loads.iter().filter(|load| load.start < load.end);
    let changes =
        loads.flat_map(|load| [(&load.start, load.height.clone()), (&load.end, -&load.height)]);
    let mut changes: Vec<(&Int, Int)> = changes.collect();
    changes.sort_unstable();

    let (mut stretches, mut height) = (Vec::new(), Int::ZERO);
    for pair in changes.windows(2) {
        let ((start, change), (end, _)) = (&pair[0], &pair[1]);
        height = &height + change;
        if start < end {
            stretches.push(Load {
                start: (*start).clone(),
                end: (*end).clone(),
                height: height.clone(),
            });
        }
    }
    stretches
}

impl<C: Client> Solver<'_, C> {
    /// The operands are the index, the value and the items.
    pub(crate) fn post_element(
        &mut self,
        index: Variable,
        items: &[Variable],
        value: Variable,
    ) -> Flow {
        self.clamp(index, 1, items.len() as i64)?;
        let all = [&[index, value], items].concat();
        self.install_on(Kind::Element, &all, Field::OnChange, known::NIL);
        Ok(())
    }

    pub(super) fn run_element(&mut self, propagator: Propagator) -> Flow<Progress> {
        let all = self.operand_variables(propagator);
        let (index, value) = (all[0], all[1]);
        let wanted = self.domain(value);
        self.m.toil(all.len())?;

        let mut offered = Vec::new();
        for position in self.domain(index).values().filter_map(|position| position.small()) {
            let common = self.domain(all[position as usize + 1]).intersection(&wanted);
            if common.is_empty() {
                self.remove(index, position)?;
            }
            offered.extend_from_slice(common.intervals());
        }
        self.restrict(value, &Domain::union(offered))?;

        let Some(Int::Small(position)) = self.value(index) else { return Ok(Progress::Partial) };
        let item = all[position as usize + 1];
        self.restrict(item, &self.domain(value))?;
        self.restrict(value, &self.domain(item))?;
        Ok(if self.is_fixed(value) { Progress::Entailed } else { Progress::Partial })
    }

    /// The data is the rows that are still possible, each a list of integers.
    pub(crate) fn post_tuple(&mut self, tuple: &[Variable], relation: Cell) -> Flow {
        let mut rows = Vec::new();
        for row in self.m.expect_list(relation)? {
            let values = self.m.expect_list(row)?;
            if let Some(&culprit) = values.iter().find(|value| !value.is_integer()) {
                return Err(self.m.type_error("integer", culprit));
            }
            rows.extend((values.len() == tuple.len()).then_some(row));
        }
        require(!rows.is_empty())?;

        let rows = self.m.new_list(&rows);
        self.install_on(Kind::Tuple, tuple, Field::OnChange, rows);
        Ok(())
    }

    pub(super) fn run_tuple(&mut self, propagator: Propagator) -> Flow<Progress> {
        let tuple = self.operand_variables(propagator);
        let mut rows: Vec<Cell> = self.m.items(self.data(propagator)).collect();
        let before = rows.len();
        self.m.toil(before)?;
        rows.retain(|&row| {
            self.m.items(row).zip(&tuple).all(|(value, &x)| self.contains(x, &self.int(value)))
        });

        let mut columns = vec![Vec::new(); tuple.len()];
        for &row in &rows {
            for (column, value) in columns.iter_mut().zip(self.m.items(row)) {
                column.push(self.int(value));
            }
        }
        for (&x, column) in tuple.iter().zip(columns) {
            self.restrict(x, &Domain::of_values(column))?;
        }

        if rows.len() < before {
            let rows = self.m.new_list(&rows);
            self.set_data(propagator, rows);
        }
        Ok(if rows.len() == 1 { Progress::Entailed } else { Progress::Partial })
    }

    /// The operands are the limit, and then the start, duration, end and use of each task.
    pub(crate) fn post_cumulative(&mut self, all: &[Variable]) -> Flow {
        require(all.len() % 4 == 1)?;
        self.install_on(Kind::Cumulative, all, Field::OnChange, known::NIL);
        Ok(())
    }

    /// Time-tabling: a task keeps clear of the times at which the others must use too much.
    pub(super) fn run_cumulative(&mut self, propagator: Propagator) -> Flow<Progress> {
        let all = self.operand_variables(propagator);
        let (limit, tasks) = (self.bounds(all[0]).1, all[1..].chunks_exact(4));
        let compulsory = |task: &[Variable]| Load {
            start: self.bounds(task[0]).1,
            end: self.bounds(task[2]).0,
            height: self.bounds(task[3]).0,
        };
        let loads: Vec<Load> = tasks.clone().map(compulsory).collect();
        let profile = profile(&loads);
        require(profile.iter().all(|stretch| stretch.height <= limit))?;

        for (task, own) in tasks.zip(&loads) {
            let duration = self.bounds(task[1]).0;
            if duration.signum() <= 0 {
                continue;
            }
            self.m.toil(profile.len())?;
            self.confine(task[3], &Int::Inf, &limit)?;

            let is_own = |stretch: &Load| own.start <= stretch.start && stretch.end <= own.end;
            let full =
                profile.iter().filter(|each| !is_own(each) && &each.height + &own.height > limit);
            let clashes = full.map(|each| ((&each.start - &duration).next(), each.end.previous()));
            self.restrict(task[0], &Domain::union(clashes).complement())?;
        }
        Ok(Progress::Partial)
    }
}
