//! Static relations as facts: long known lists, and joins of small tables.
//!
//! Facts are indexed both here and at run time, where a list or a join would be searched.

use demolog_runtime::builtins::{self, Criterion};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Driver;
use crate::specialize::code::{Agenda, Block, Goal, Scope, any_goal, each_goal, schedule};
use crate::specialize::program::functions::is_arithmetic;
use crate::specialize::program::{Callee, ProcedureId};
use crate::specialize::terms::Id;
use crate::specialize::terms::kind::Kind;
use crate::specialize::thresholds::{INDEXED_FROM, MOST_UNFOLDED_FACTS};

/// The facts that have been made, over all passes.
#[derive(Default)]
pub struct Relations {
    /// For each list, and whether its items are numbered, a goal in the shape of its rows and the
    /// pattern of an item.
    lists: FxHashMap<(Id, bool), Option<(Id, Id)>>,
    /// A goal for the answers of each conjunction, over its variables.
    joins: FxHashMap<Id, Option<Id>>,
    /// Whether each predicate is Datalog over static facts.
    is_datalog: FxHashMap<ProcedureId, bool>,
}

impl Driver<'_, '_> {
    /// Replaces a look-up in a long known list by a call of facts, and tells whether it has.
    pub(super) fn look_up_list(
        &mut self,
        procedure: ProcedureId,
        goal: Id,
        agenda: &mut Agenda,
    ) -> bool {
        if self.program.procedures[procedure].scope != Scope::Library {
            return false;
        }
        let (index, item, list, commits) = match self.heap.view(goal) {
            Some(("member", &[item, list])) => (None, item, list, false),
            Some(("memberchk", &[item, list])) => (None, item, list, true),
            Some(("$nth_at", &[index, list, item])) => (Some(index), item, list, true),
            _ => return false,
        };
        let list = self.heap.resolve(list);
        let Some((row, pattern)) = self.list_as_facts(list, index.is_some()) else { return false };

        // The variable 0 is the index. An item whose own shape is unknown is bound once it is found.
        let first = self.heap.allocate(self.heap.size(row) + 1);
        let mut rename = |own| index.filter(|_| own == 0).unwrap_or(Id::var(first + own));
        let [row, pattern] = [row, pattern].map(|term| self.heap.substitute(term, &mut rename));
        let (look_up, bind) = (Goal::Call(row, Scope::User), Goal::unify(item, pattern, false));
        let barrier = self.heap.fresh();
        schedule(
            agenda,
            match (index, commits) {
                (Some(_), _) => vec![Goal::Mark(barrier), look_up, Goal::Cut(barrier), bind],
                (None, true) => vec![Goal::Mark(barrier), bind, look_up, Goal::Cut(barrier)],
                (None, false) => vec![bind, look_up],
            },
        );
        true
    }

    fn list_as_facts(&mut self, list: Id, is_numbered: bool) -> Option<(Id, Id)> {
        if !self.heap.is_ground(list) {
            return None;
        }
        if let Some(&known) = self.relations.lists.get(&(list, is_numbered)) {
            return known;
        }
        let items = self.heap.items(list).filter(|items| items.len() >= INDEXED_FROM);
        let facts = items.map(|items| self.items_as_facts(&items, is_numbered));
        *self.relations.lists.entry((list, is_numbered)).or_insert(facts)
    }

    /// Items that have one functor, as pairs do, get a column for each argument.
    fn items_as_facts(&mut self, items: &[Id], is_numbered: bool) -> (Id, Id) {
        let functor = self.heap.functor(items[0]);
        let is_spread = !is_numbered
            && !self.program.has_coroutines
            && (1..=INDEXED_FROM).contains(&self.heap.args(items[0]).len())
            && items.iter().all(|&item| self.heap.functor(item) == functor);

        let mut rows = Vec::new();
        for (number, &item) in (0..).zip(items) {
            rows.push(match (is_numbered, is_spread) {
                (true, _) => vec![self.heap.int(number), item],
                (_, true) => self.heap.args(item).to_vec(),
                _ => vec![item],
            });
        }

        let first = u32::from(!is_numbered);
        let columns: Vec<Id> = (first..).map(Id::var).take(rows[0].len()).collect();
        let pattern = if is_spread { self.heap.rebuild(items[0], &columns) } else { Id::var(1) };
        (self.program.add_facts(self.heap, "item", &rows, &columns), pattern)
    }

    /// Replaces a call and the goals after it by their answers, if those are few and depend on
    /// nothing but static facts. Tells whether it has.
    pub(super) fn join(&mut self, procedure: ProcedureId, goal: Id, agenda: &mut Agenda) -> bool {
        if self.program.procedures[procedure].scope != Scope::User || !self.is_datalog(procedure) {
            return false;
        }
        let takes_any = self.may_join_on_anything();
        let mut goals = Vec::new();
        for next in [&Goal::Call(goal, Scope::User)].into_iter().chain(agenda.iter().rev()) {
            let Some(term) = self.as_datalog(next, takes_any) else { break };
            goals.push(term);
        }

        // A lone call of facts is its own answers.
        let fewest = 1 + usize::from(self.program.procedures[procedure].is_facts);
        for count in
            [goals.len(), 1].into_iter().filter(|count| (fewest..=goals.len()).contains(count))
        {
            let conjunction = goals[..count].iter().rev().copied();
            let conjunction = conjunction.reduce(|rest, goal| self.heap.named(",", &[goal, rest]));
            if let Some(call) =
                conjunction.and_then(|conjunction| self.answers_as_facts(conjunction))
            {
                agenda.truncate(agenda.len() + 1 - count);
                let code = self.unless_awaited(call, &goals[..count]);
                schedule(agenda, code);
                return true;
            }
        }
        false
    }

    /// Whether a join may bind variables of which nothing is known. That can take a second copy of
    /// its goals and a test, so only the goal of a declared entry earns it.
    fn may_join_on_anything(&self) -> bool {
        !self.program.source.entries.is_empty()
            && !self.policy.is_fallback
            && !self.program.has_coroutines
            && self.stack.frames.is_empty()
    }

    /// The call of a join's answers. A goal that waits for one of its variables would see the rows
    /// that the join rejects, so then the goals run as they were written.
    fn unless_awaited(&mut self, call: Id, goals: &[Id]) -> Block {
        let mut open = self.heap.unbound(call);
        open.retain(|&own| !is_moded(self.heap.slot(own).kind));
        let call = Goal::Call(call, Scope::User);
        if open.is_empty() || !self.program.keeps_wakes(self.options) {
            return vec![call];
        }

        let open: Vec<Id> = open.into_iter().map(Id::var).collect();
        let args = [self.heap.list(&open), self.heap.list(&[])];
        let test = Goal::Call(self.heap.named("term_attvars", &args), Scope::Library);
        let barrier = self.heap.fresh();
        let alternatives = vec![vec![test, Goal::Cut(barrier), call], vec![self.as_written(goals)]];
        vec![Goal::Mark(barrier), Goal::Or { alternatives, clauses: false }]
    }

    /// A call of the facts that are a conjunction's answers for any inputs. With some bound, Prolog
    /// finds those of them that match, in the same order.
    fn answers_as_facts(&mut self, conjunction: Id) -> Option<Id> {
        let mut variables = self.heap.unbound(conjunction);
        let mut seen = FxHashSet::default();
        variables.retain(|&variable| seen.insert(variable));
        let key = self.heap.key(conjunction);

        let call = match self.relations.joins.get(&key.goal) {
            Some(&known) => known,
            None => {
                let columns: Vec<Id> = (0..).map(Id::var).take(variables.len()).collect();
                let template = self.heap.list(&columns);
                let answers = self.evaluator().ask(template, key.goal);
                let answers = answers.filter(|&answers| self.heap.is_ground(answers));
                let rows = answers.and_then(|answers| self.heap.items(answers));
                let rows = rows.filter(|rows| rows.len() <= MOST_UNFOLDED_FACTS).map(|rows| {
                    rows.into_iter().filter_map(|row| self.heap.items(row)).collect::<Vec<_>>()
                });
                let call =
                    rows.map(|rows| self.program.add_facts(self.heap, "joined", &rows, &columns));
                *self.relations.joins.entry(key.goal).or_insert(call)
            }
        }?;
        Some(self.heap.substitute(call, &mut |column| Id::var(variables[column as usize])))
    }

    /// The term for a goal of Datalog whose variables are each ground or fresh, unless it `takes_any`.
    fn as_datalog(&mut self, goal: &Goal, takes_any: bool) -> Option<Id> {
        let term = match goal {
            &Goal::Call(term, Scope::User) => {
                match self.program.callee(self.heap, term, Scope::User) {
                    Callee::Static(id) => self.is_datalog(id).then_some(term)?,
                    _ => is_arithmetic(self.heap, term).then_some(term)?,
                }
            }
            Goal::Unify { pairs, checked: false, .. } if pairs.len() == 1 => {
                self.heap.named("=", &[pairs[0].0, pairs[0].1])
            }
            _ => return None,
        };
        let fits = |kind| is_moded(kind) || takes_any && kind == Kind::Any;
        self.heap.all_unbound(term, fits).then_some(term)
    }

    /// Whether a predicate builds no terms, has no cut, and reaches a choice among ground facts. A
    /// predicate that it hands a known term, as to `member/2`, may take that apart.
    fn is_datalog(&mut self, root: ProcedureId) -> bool {
        if let Some(&known) = self.relations.is_datalog.get(&root) {
            return known;
        }
        let (mut seen, mut pending) = (FxHashSet::from_iter([(root, false)]), vec![(root, false)]);
        let (mut is_datalog, mut has_table) = (true, false);
        while let Some((id, has_term)) = pending.pop().filter(|_| is_datalog) {
            let procedure = &self.program.procedures[id];
            let is_flat = |term: Id| {
                self.heap.args(term).iter().all(|&arg| arg.is_var() || self.heap.is_atomic(arg))
            };
            let builds_nothing = |goal: Id| {
                self.heap.args(goal).iter().all(|&arg| arg.is_var() || self.heap.is_ground(arg))
            };
            has_table |= !has_term && procedure.is_facts && procedure.rules.len() > 1;
            is_datalog &= (has_term || procedure.scope == Scope::User)
                && !procedure.is_made
                && procedure.hint.is_none();

            for rule in procedure.rules.iter() {
                is_datalog &= has_term || is_flat(rule.head);
                each_goal(&rule.body, &mut |goal| match *goal {
                    Goal::Call(goal, scope) => match self.program.callee(self.heap, goal, scope) {
                        Callee::Static(callee) if builds_nothing(goal) => {
                            let callee = (callee, has_term || !is_flat(goal));
                            pending.extend(seen.insert(callee).then_some(callee));
                        }
                        _ => {
                            is_datalog &= is_arithmetic(self.heap, goal)
                                || self.compares_columns(&rule.body, goal);
                        }
                    },
                    Goal::Or { .. } => {}
                    Goal::Unify { ref pairs, .. } => {
                        is_datalog &=
                            pairs.iter().all(|&(a, b)| self.heap.size(a) + self.heap.size(b) == 2);
                    }
                    _ => is_datalog = false,
                });
            }
            is_datalog &= seen.len() <= MOST_UNFOLDED_FACTS;
        }
        *self.relations.is_datalog.entry(root).or_insert(is_datalog && has_table)
    }

    /// Whether a goal of a body compares terms that ground facts before it have bound. Its outcome
    /// is then the same whatever the caller has bound.
    fn compares_columns(&self, body: &[Goal], test: Id) -> bool {
        let Some((name, [_, _])) = self.heap.view(test) else { return false };
        let criterion = builtins::lookup(name, 2).and_then(|builtin| builtin.facts.criterion);
        if name != "\\=" && !matches!(criterion, Some(Criterion::Terms(_))) {
            return false;
        }

        let is_test = |goal: &Goal| matches!(*goal, Goal::Call(own, _) if own == test);
        let mut unbound = Vec::new();
        self.heap.each_var(test, &mut |variable| unbound.push(variable));
        for goal in body.iter().take_while(|&goal| !any_goal(std::slice::from_ref(goal), &is_test))
        {
            if let &Goal::Call(goal, scope) = goal
                && let Callee::Static(id) = self.program.callee(self.heap, goal, scope)
                && self.program.procedures[id].rules.iter().all(|own| self.heap.is_ground(own.head))
            {
                unbound.retain(|&variable| !self.heap.mentions(goal, variable));
            }
        }
        unbound.is_empty()
    }
}

fn is_moded(kind: Kind) -> bool {
    kind == Kind::Fresh || kind.is_ground()
}
