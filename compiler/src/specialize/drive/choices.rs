//! Control constructs: each way through one is driven, and their results are joined.

use super::demand::{Demand, next_test};
use super::{Driver, Exits};
use crate::specialize::code::cuts::{
    commits, committing_equality, is_settled_by_cut, is_traceless,
};
use crate::specialize::code::join::{Joined, join};
use crate::specialize::code::wake::ends_awake;
use crate::specialize::code::{self, Agenda, Block, Goal, occurrences_in, schedule};
use crate::specialize::control::stack::Stop;
use crate::specialize::evaluate::Flow;
use crate::specialize::terms::Id;
use crate::specialize::terms::generalize::Row;
use crate::specialize::terms::kind::{Kind, Variety};

impl Driver<'_, '_> {
    /// Drives a block and then `rest`, and backtracks.
    fn explore(&mut self, block: Block, rest: &[Goal], exits: &mut Exits) -> Result<Block, Stop> {
        let (checkpoint, path) = (self.heap.checkpoint(), self.path);
        let mut agenda = rest.to_vec();
        schedule(&mut agenda, block);
        let code = self.drive(agenda, exits);
        self.heap.undo(checkpoint);
        self.path = path;
        code
    }

    /// Drives each way through a control construct. Only a disjunction may have a `rest`.
    pub(super) fn branch(
        &mut self,
        goal: Goal,
        rest: &[Goal],
        exits: &mut Exits,
    ) -> Result<Block, Stop> {
        match goal {
            Goal::Or { alternatives, clauses } => {
                self.disjunction(alternatives, clauses, rest, exits)
            }
            Goal::Catch(catcher, blocks) => self.catch(catcher, blocks, exits),
            Goal::Soft(blocks) => self.soft_cut(blocks, exits),
            _ => self.explore(vec![goal], rest, exits),
        }
    }

    fn catch(
        &mut self,
        catcher: Id,
        [goal, recovery]: [Block; 2],
        exits: &mut Exits,
    ) -> Result<Block, Stop> {
        let goal = self.explore(goal, &[], exits)?;
        let cannot_raise =
            |step: &Goal| matches!(step, Goal::Exit(_) | Goal::Mark(_)) || step.is_fail();
        if goal.iter().all(cannot_raise) {
            return Ok(goal);
        }

        let checkpoint = self.heap.checkpoint();
        self.path.choices += 1;
        let catcher = self.heap.residual(catcher);
        let recovery = self.explore(recovery, &[], exits)?;
        self.heap.undo(checkpoint);
        Ok(vec![Goal::Catch(catcher, [goal, recovery])])
    }

    fn soft_cut(
        &mut self,
        [condition, then, otherwise]: [Block; 3],
        exits: &mut Exits,
    ) -> Result<Block, Stop> {
        let checkpoint = self.heap.checkpoint();
        self.path.choices += 1;

        // The condition hands its results on through run-time variables.
        let inside = occurrences_in(self.heap, &condition);
        let later = [occurrences_in(self.heap, &then), exits.live.clone()].concat();
        for variable in self.fresh_in_both(&inside, later) {
            self.heap.residual(variable);
        }

        let mut ends = Exits::new(Vec::new());
        let mut condition = self.explore(condition, &[], &mut ends)?;
        Joined::default().fill(&mut condition);
        if ends.rows.is_empty() && is_traceless(&condition, self.program.keeps_wakes(self.options))
        {
            self.heap.undo(checkpoint);
            return self.explore(otherwise, &[], exits);
        }

        let then = self.explore(then, &[], exits)?;
        self.heap.undo(checkpoint);
        Ok(vec![Goal::Soft([condition, then, self.explore(otherwise, &[], exits)?])])
    }

    fn disjunction(
        &mut self,
        alternatives: Vec<Block>,
        mut clauses: bool,
        rest: &[Goal],
        exits: &mut Exits,
    ) -> Result<Block, Stop> {
        let (path, count) = (self.path, alternatives.len());
        let checkpoint = self.heap.checkpoint();
        let mut kept: Vec<Block> = Vec::new();
        let (mut survivors, mut nests_clauses) = (0, false);
        for (number, alternative) in (1..).zip(alternatives) {
            self.path.has_alternative = path.has_alternative || number < count;
            self.path.choices = path.choices + u32::from(survivors > 0);
            let first_local = self.heap.next_var();
            let mut code = self.explore(alternative, rest, exits)?;
            if is_traceless(&code, self.program.keeps_wakes(self.options)) {
                continue;
            }
            survivors += 1;
            let is_last = commits(self.heap, &code, first_local);
            if let Some((left, right)) = committing_equality(self.heap, &code) {
                self.heap.distinguish(left, right);
            }
            if let [Goal::Or { alternatives, clauses }] = &mut code[..] {
                kept.append(alternatives);
                nests_clauses |= *clauses;
            } else {
                kept.push(code);
            }
            if is_last {
                break;
            }
        }
        self.path = path;
        self.heap.undo(checkpoint);
        clauses = clauses && survivors > 1 || nests_clauses;
        Ok(if kept.len() == 1 {
            kept.swap_remove(0)
        } else {
            vec![Goal::Or { alternatives: kept, clauses }]
        })
    }

    /// Drives a control construct by itself. The goals after it are driven once, with what all its
    /// paths agree on, unless they need what each path knows.
    pub(super) fn branch_and_join(
        &mut self,
        goal: Goal,
        agenda: &mut Agenda,
        exits: &mut Exits,
        out: &mut Block,
    ) -> Result<Flow, Stop> {
        let inside = occurrences_in(self.heap, std::slice::from_ref(&goal));
        let after = [exits.live.clone(), occurrences_in(self.heap, agenda)].concat();
        let mut ends = Exits::new(self.fresh_in_both(&inside, after));
        let first_local = self.heap.next_var();
        let mut code = self.branch(goal, &[], &mut ends)?;
        if ends.rows.is_empty() {
            out.extend(code);
            return Ok(Flow::Ends);
        }

        let joined = join(self.heap, &code, &ends.rows, first_local);
        joined.fill(&mut code);

        // Demands are read while the results are still unbound.
        let demands = self.demands_on_choice(&joined, &ends.live, agenda);
        let has_cases = matches!(&code[..], [Goal::Or { clauses: true, .. }])
            && inside
                .iter()
                .any(|&input| self.is_marked_wanted(input) && self.heap.as_fresh(input).is_none());
        for (&live, &value) in ends.live.iter().zip(&joined.pattern) {
            self.heap.bind(live.as_var().expect("only variables are live here"), value);
        }
        let results: Vec<_> =
            joined.results().map(|(result, hole)| (result, hole.variety)).collect();
        let is_demanded = self.is_demanded(&results, &demands, self.origin(&code));

        let is_tested = self.is_tested(&results, &demands, &code);

        if let [Goal::Or { alternatives, .. }] = &mut code[..]
            && is_tested
            && !is_demanded
            && !has_cases
        {
            let test = agenda.split_off(agenda.len() - next_test(self.heap, agenda).len());
            alternatives.iter_mut().for_each(|own| own.extend(test.iter().rev().cloned()));
            schedule(agenda, code);
            return Ok(Flow::Continues);
        }
        match &code[..] {
            [Goal::Or { .. }] if is_demanded || has_cases || is_settled_by_cut(&code, agenda) => {
                out.extend(self.branch(code.swap_remove(0), agenda, exits)?);
                return Ok(Flow::Ends);
            }
            [Goal::Or { .. } | Goal::Catch(..) | Goal::Soft(_)] => {
                self.leave_choice(code.swap_remove(0), &joined, out)
            }
            _ => schedule(agenda, code),
        }
        Ok(Flow::Continues)
    }

    fn demands_on_choice(&self, joined: &Joined, live: &[Id], agenda: &[Goal]) -> Vec<Demand> {
        let is_varied = joined.results().any(|(_, hole)| hole.variety > Variety::Unknown);
        let mut demands = if is_varied { self.demands(agenda) } else { Vec::new() };
        demands.extend(
            live.iter().copied().filter(|&term| self.is_marked_wanted(term)).map(Demand::Wanted),
        );
        demands
    }

    fn is_marked_wanted(&self, term: Id) -> bool {
        self.heap.walk(term).as_var().is_some_and(|variable| self.heap.slot(variable).wanted)
    }

    /// Leaves a construct for run time, where its results get their values.
    fn leave_choice(&mut self, choice: Goal, joined: &Joined, out: &mut Block) {
        for (result, hole) in joined.results() {
            self.heap.update(result, |slot| (slot.kind, slot.variety) = (hole.kind, hole.variety));
        }
        let ends_awake = ends_awake(std::slice::from_ref(&choice));
        self.evaluator().emit(choice, out);
        out.extend(ends_awake.then_some(Goal::Wake));
    }

    /// The fresh variables that are reachable from both sets of terms.
    fn fresh_in_both(&self, first: &[Id], second: impl IntoIterator<Item = Id>) -> Vec<Id> {
        let mut in_second = rustc_hash::FxHashSet::default();
        for term in second {
            self.heap.each_unbound(term, &mut |variable| _ = in_second.insert(variable));
        }
        let unbound = first.iter().flat_map(|&term| self.heap.unbound(term));
        let fresh = unbound.filter(|&variable| self.heap.slot(variable).kind == Kind::Fresh);
        fresh.filter(|variable| in_second.remove(variable)).map(Id::var).collect()
    }

    pub(super) fn findall(
        &mut self,
        template: Id,
        goal: Block,
        results: Id,
        out: &mut Block,
    ) -> Result<Flow, Stop> {
        if self.heap.as_fresh(results).is_some()
            && let Some(answers) = self.evaluator().all_answers(template, &goal)
        {
            return Ok(self.evaluator().unify(&[(results, answers)], false, out).into());
        }

        let mut ends = Exits::new(vec![template]);
        let first_local = self.heap.next_var();
        self.path.choices += 1;
        let mut goal = self.explore(goal, &[], &mut ends)?;
        self.path.choices -= 1;

        let is_known = |row: &Row| row.variables.values().all(|(kind, _)| *kind == Kind::Fresh);
        let is_bare = |goal: &Goal| matches!(goal, Goal::Or { .. } | Goal::Exit(_) | Goal::Mark(_));
        if ends.rows.iter().all(is_known)
            && self.heap.as_fresh(results).is_some()
            && !code::any_goal(&goal, &|goal| !is_bare(goal))
        {
            let answers: Vec<Id> = ends.rows.iter().map(|row| row.terms[0]).collect();
            let answers = self.heap.list(&answers);
            return Ok(self.evaluator().unify(&[(results, answers)], false, out).into());
        }

        let template = if ends.rows.is_empty() {
            self.heap.fresh()
        } else {
            let joined = join(self.heap, &goal, &ends.rows, first_local);
            joined.fill(&mut goal);
            joined.pattern[0]
        };
        let results = self.heap.residual(results);
        self.evaluator().emit(Goal::Findall { template, goal, results }, out);
        Ok(Flow::Continues)
    }
}
