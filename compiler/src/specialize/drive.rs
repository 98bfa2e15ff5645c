//! Driving: running goals left to right, and leaving what cannot be run as residual code.
//!
//! The order of goals never changes. The only bindings that move are those of fresh variables.

use super::code::{Block, Effect, Goal, Scope, each_var};
use super::cuts::{commits, committing_equality, is_traceless};
use super::demand::Demand;
use super::engine::{Engine, Stop};
use super::generalize::Row;
use super::join::Joined;
use super::kind::Kind;
use super::terms::Id;
use super::wake::{ends_awake, retract_equations, wake};

/// The goals still to drive, last first.
pub(super) type Agenda = Vec<Goal>;

/// Where the paths through some code end.
pub(super) struct Exits {
    /// The terms whose values matter afterwards.
    pub live: Vec<Id>,
    /// Their values on each path that may succeed. `Goal::Exit` counts these.
    pub rows: Vec<Row>,
}

impl Exits {
    pub fn new(live: Vec<Id>) -> Exits {
        Exits { live, rows: Vec::new() }
    }
}

/// Whether the path goes on after a goal.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Flow {
    Continues,
    /// It fails for certain.
    Fails,
    /// The residual code has dealt with the rest of the agenda, or never returns.
    Ends,
}

impl From<bool> for Flow {
    fn from(succeeds: bool) -> Flow {
        if succeeds { Flow::Continues } else { Flow::Fails }
    }
}

/// Puts a block on the agenda, to be driven next.
pub(super) fn schedule(agenda: &mut Agenda, block: Block) {
    agenda.extend(block.into_iter().rev());
}

impl Engine<'_> {
    /// The residual code for an agenda.
    pub fn drive(&mut self, mut agenda: Agenda, exits: &mut Exits) -> Result<Block, Stop> {
        let mut out = Vec::new();
        while let Some(goal) = agenda.pop() {
            self.spend()?;
            if !matches!(
                goal,
                Goal::Unify { checked: false, .. } | Goal::Yield(_) | Goal::Assume(..)
            ) {
                wake(&mut out);
            }
            match self.step(goal, &mut agenda, exits, &mut out)? {
                Flow::Continues => {}
                Flow::Fails => {
                    out.push(Goal::FAIL);
                    return Ok(out);
                }
                Flow::Ends => return Ok(out),
            }
        }
        out.push(Goal::Exit(exits.rows.len()));
        exits.rows.push(self.heap.snapshot(&exits.live));
        Ok(out)
    }

    fn step(
        &mut self,
        goal: Goal,
        agenda: &mut Agenda,
        exits: &mut Exits,
        out: &mut Block,
    ) -> Result<Flow, Stop> {
        Ok(match goal {
            Goal::Call(goal, scope) => return self.call(goal, scope, agenda, out),
            Goal::Named(goal, scope, _) => return self.by_name(goal, scope, agenda, out),
            Goal::Version(id, args) => {
                let demands = self.demands_on(id, agenda);
                self.use_version(id, args, &demands, agenda, out)
            }
            Goal::Unify { ref pairs, checked, .. } if self.unify(pairs, checked, out) => {
                Flow::Continues
            }
            Goal::Unify { .. } => {
                retract_equations(out);
                Flow::Fails
            }
            Goal::Wake => Flow::Continues,
            Goal::Assume(term, kind) => {
                if self.heap.walk(term).is_var() && self.heap.kind(term) == Kind::Any {
                    self.heap.narrow(term, kind);
                    out.push(Goal::Assume(self.heap.walk(term), kind));
                }
                Flow::Continues
            }
            Goal::Yield(pairs) => self.unify(&pairs, false, out).into(),
            Goal::Exit(_) => unreachable!("exits are filled in before code is driven again"),
            Goal::Mark(barrier) => self.mark(barrier, out),
            Goal::Cut(barrier) => self.cut(barrier, out),
            Goal::Findall { template, goal, results } => {
                self.findall(template, goal, results, out)?
            }
            Goal::Or { ref alternatives, .. } if alternatives.is_empty() => Flow::Fails,
            Goal::Or { mut alternatives, .. } if alternatives.len() == 1 => {
                schedule(agenda, alternatives.swap_remove(0));
                Flow::Continues
            }
            _ if agenda.is_empty() => {
                out.extend(self.branch(goal, agenda, exits)?);
                Flow::Ends
            }
            _ => self.branch_and_join(goal, agenda, exits, out)?,
        })
    }

    fn mark(&mut self, barrier: Id, out: &mut Block) -> Flow {
        match self.heap.as_fresh(barrier) {
            Some(variable) => out.push(Goal::Mark(self.heap.materialize(variable, Kind::Barrier))),
            None => {
                let goal = self.heap.named("prolog_current_choice", &[barrier]);
                self.leave(goal, Scope::Library, Effect::Any, out);
            }
        }
        Flow::Continues
    }

    fn cut(&mut self, barrier: Id, out: &mut Block) -> Flow {
        let barrier = self.heap.residual(barrier);
        let mut since = out.iter().rev().take_while(|goal| goal.is_determinate());
        if !since.any(|goal| *goal == Goal::Mark(barrier)) {
            self.path.has_alternative = false;
            out.push(Goal::Cut(barrier));
        }
        Flow::Continues
    }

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
    fn branch(&mut self, goal: Goal, rest: &[Goal], exits: &mut Exits) -> Result<Block, Stop> {
        match goal {
            Goal::Or { alternatives, clauses } => {
                self.disjunction(alternatives, clauses, rest, exits)
            }
            Goal::Catch(catcher, [goal, recovery]) => {
                let goal = self.explore(goal, &[], exits)?;
                if goal
                    .iter()
                    .all(|step| matches!(step, Goal::Exit(_) | Goal::Mark(_)) || step.is_fail())
                {
                    return Ok(goal);
                }
                let checkpoint = self.heap.checkpoint();
                self.path.choices += 1;
                let catcher = self.heap.residual(catcher);
                let recovery = self.explore(recovery, &[], exits)?;
                self.heap.undo(checkpoint);
                Ok(vec![Goal::Catch(catcher, [goal, recovery])])
            }
            Goal::Soft([condition, then, otherwise]) => {
                let checkpoint = self.heap.checkpoint();
                self.path.choices += 1;
                let mut shared = Vec::new();
                each_var(&self.heap, &condition, &mut |variable| shared.push(Id::var(variable)));
                let mut later = Vec::new();
                each_var(&self.heap, &then, &mut |variable| later.push(Id::var(variable)));
                for variable in
                    self.fresh_in_both(&shared, later.iter().chain(&exits.live).copied())
                {
                    self.heap.residual(variable);
                }
                let mut ends = Exits::new(Vec::new());
                let mut condition = self.explore(condition, &[], &mut ends)?;
                Joined::default().fill(&mut condition);
                if ends.rows.is_empty() && is_traceless(&condition, self.keeps_wakes()) {
                    self.heap.undo(checkpoint);
                    return self.explore(otherwise, &[], exits);
                }
                let then = self.explore(then, &[], exits)?;
                self.heap.undo(checkpoint);
                Ok(vec![Goal::Soft([condition, then, self.explore(otherwise, &[], exits)?])])
            }
            _ => self.explore(vec![goal], rest, exits),
        }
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
            let mut code = self.explore(alternative, rest, exits)?;
            if is_traceless(&code, self.keeps_wakes()) {
                continue;
            }
            survivors += 1;
            let is_last = commits(&code);
            if let Some((left, right)) = committing_equality(&self.heap, &code) {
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
    fn branch_and_join(
        &mut self,
        goal: Goal,
        agenda: &mut Agenda,
        exits: &mut Exits,
        out: &mut Block,
    ) -> Result<Flow, Stop> {
        let (mut inside, mut after) = (Vec::new(), exits.live.clone());
        each_var(&self.heap, std::slice::from_ref(&goal), &mut |variable| {
            inside.push(Id::var(variable))
        });
        each_var(&self.heap, agenda, &mut |variable| after.push(Id::var(variable)));
        let mut ends = Exits::new(self.fresh_in_both(&inside, after));
        let first_local = self.heap.next_var();
        let mut code = self.branch(goal, &[], &mut ends)?;
        if ends.rows.is_empty() {
            out.extend(code);
            return Ok(Flow::Ends);
        }
        let joined = self.join(&code, &ends.rows, first_local);
        joined.fill(&mut code);
        let is_varied =
            joined.results().any(|(_, hole)| hole.variety > super::kind::Variety::Unknown);
        let mut demands = if is_varied { self.demands(agenda) } else { Vec::new() };
        let is_wanted = |term: &&Id| {
            self.heap.walk(**term).as_var().is_some_and(|variable| self.heap.slot(variable).wanted)
        };
        demands.extend(ends.live.iter().filter(is_wanted).map(|&live| Demand::Wanted(live)));
        let has_cases = matches!(&code[..], [Goal::Or { clauses: true, .. }])
            && inside.iter().filter(is_wanted).any(|&input| self.heap.as_fresh(input).is_none());
        for (&live, &value) in ends.live.iter().zip(&joined.pattern) {
            self.heap.bind(live.as_var().expect("only variables are live here"), value);
        }
        let results: Vec<_> =
            joined.results().map(|(result, hole)| (result, hole.variety)).collect();
        let is_choice = matches!(&code[..], [Goal::Or { .. }]);
        let spreads = self.is_demanded(&results, &demands, self.origin(&code))
            || has_cases
            || is_choice && is_settled_by_cut(&code, agenda);
        match &code[..] {
            [Goal::Or { .. }] if spreads => {
                out.extend(self.branch(code.swap_remove(0), agenda, exits)?);
                return Ok(Flow::Ends);
            }
            [Goal::Or { .. } | Goal::Catch(..) | Goal::Soft(_)] => {
                for (result, hole) in joined.results() {
                    self.heap.update(result, |slot| {
                        (slot.kind, slot.variety) = (hole.kind, hole.variety)
                    });
                }
                let ends_awake = ends_awake(&code);
                self.emit(code.swap_remove(0), out);
                out.extend(ends_awake.then_some(Goal::Wake));
            }
            _ => schedule(agenda, code),
        }
        Ok(Flow::Continues)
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

    fn findall(
        &mut self,
        template: Id,
        goal: Block,
        results: Id,
        out: &mut Block,
    ) -> Result<Flow, Stop> {
        if self.heap.as_fresh(results).is_some()
            && let Some(answers) = self.all_answers(template, &goal)
        {
            return Ok(self.unify(&[(results, answers)], false, out).into());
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
            && !super::code::any_goal(&goal, &|goal| !is_bare(goal))
        {
            let answers: Vec<Id> = ends.rows.iter().map(|row| row.terms[0]).collect();
            let answers = self.heap.list(&answers);
            return Ok(self.unify(&[(results, answers)], false, out).into());
        }
        let template = if ends.rows.is_empty() {
            self.heap.fresh()
        } else {
            let joined = self.join(&goal, &ends.rows, first_local);
            joined.fill(&mut goal);
            joined.pattern[0]
        };
        let results = self.heap.residual(results);
        self.emit(Goal::Findall { template, goal, results }, out);
        Ok(Flow::Continues)
    }
}

/// Whether the first alternative of the code succeeds at once, and a cut comes next.
pub(super) fn is_settled_by_cut(code: &[Goal], agenda: &[Goal]) -> bool {
    let Some(Goal::Or { alternatives, .. }) = code.first() else { return false };
    matches!(agenda.last(), Some(Goal::Cut(_)))
        && alternatives
            .first()
            .is_some_and(|first| first.iter().all(|goal| matches!(goal, Goal::Yield(_))))
}
