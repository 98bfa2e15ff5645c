//! From units back to Prolog clauses, with `!`, `->` and `\+` in place of named barriers.

use demolog_runtime::source::{Clause, Place, Source};
use demolog_runtime::term::{Indicator, Term};
use rustc_hash::FxHashMap;

use super::units::Unit;
use crate::specialize::code::cuts::{cuts_outside, escapes, mentions};
use crate::specialize::code::{self, Block, Effect, Goal, Scope};
use crate::specialize::program::reach::is_module_table;
use crate::specialize::terms::{Id, Terms, Var};

pub struct Renderer<'a> {
    pub terms: &'a mut Terms,
    pub source: &'a Source,
    pub units: &'a [Unit],
    /// The head of each unit, in terms of its parameters.
    pub heads: &'a [Id],
    /// Whether goals must wake at the same points, and whether also in the same order.
    pub keeps_wakes: bool,
    pub keeps_wake_order: bool,
}

impl Renderer<'_> {
    pub fn clauses(&mut self, unit: usize, place: Place) -> Vec<Clause> {
        let mut rules = Vec::new();
        self.split(self.heads[unit], self.units[unit].body.clone(), Vec::new(), true, &mut rules);
        rules
            .into_iter()
            .map(|(head, body)| clause(self.terms.export(head), self.terms.export(body), place))
            .collect()
    }

    /// Makes a clause of each alternative. `cuts` are the barriers that `!` goes back to.
    fn split(
        &mut self,
        mut head: Id,
        mut block: Block,
        mut cuts: Vec<Id>,
        is_last: bool,
        rules: &mut Vec<(Id, Id)>,
    ) {
        let inherited = cuts.len();
        self.absorb_opening(&mut head, &mut block, &mut cuts, is_last);

        if let Some(Goal::Or { alternatives, clauses: false }) = block.first()
            && let Some(&own) = cuts[inherited..].last()
            && self.is_conditional(own, alternatives)
            && !mentions(self.terms, &block[1..], own)
        {
            cuts.pop();
            block.insert(0, Goal::Mark(own));
        } else if let [Goal::Or { alternatives, .. }] = &mut block[..]
            && let Some((_, earlier)) = alternatives.split_last()
            && !cuts.iter().any(|&cut| earlier.iter().any(|other| escapes(self.terms, other, cut)))
        {
            let count = alternatives.len();
            for (number, alternative) in (1..).zip(std::mem::take(alternatives)) {
                self.split(head, alternative, cuts.clone(), is_last && number == count, rules);
            }
            return;
        }

        let (real, cuts): (Vec<Id>, Vec<Id>) =
            cuts.into_iter().partition(|&cut| escapes(self.terms, &block, cut));
        block.splice(0..0, real.into_iter().map(Goal::Mark));
        self.absorb_unifications(&mut head, &mut block);
        rules.push((head, self.conjunction(&block, &cuts)));
    }

    /// Moves what all alternatives start with into the head, and their barriers into `cuts`.
    fn absorb_opening(
        &mut self,
        head: &mut Id,
        block: &mut Block,
        cuts: &mut Vec<Id>,
        is_last: bool,
    ) {
        let leading = block.iter().take_while(|goal| {
            matches!(goal, Goal::Yield(_)) || is_last && matches!(goal, Goal::Mark(_))
        });
        let mut equations = Vec::new();
        for goal in block.drain(..leading.count()) {
            match goal {
                Goal::Mark(barrier) => cuts.push(barrier),
                Goal::Yield(pairs) => equations.extend(pairs),
                _ => {}
            }
        }
        self.absorb(&equations, head, block);

        // Equations in front of a choice of clauses go into each head, unless goals would wake twice.
        let is_quiet = |goal: &Goal| matches!(goal, Goal::Unify { checked: false, effect, .. } if *effect == Effect::None || !self.keeps_wakes);
        if let [before @ .., Goal::Or { clauses: true, .. }] = &block[..]
            && before.iter().all(is_quiet)
        {
            self.absorb_unifications(head, block);
        }
    }

    /// Moves the leading equations into the head. Coroutines wake in the order of binding, so the
    /// variables that may have them must be bound from left to right.
    fn absorb_unifications(&mut self, head: &mut Id, block: &mut Block) {
        let mut unbound = Vec::new();
        self.terms.each_var(*head, &mut |variable| unbound.push(Id::var(variable)));
        let mut later = unbound.into_iter();
        while let Some(first) = block.first() {
            let pairs = match first {
                Goal::Yield(pairs)
                | Goal::Unify { pairs, checked: false, effect: Effect::None } => pairs.clone(),
                Goal::Unify { pairs, checked: false, .. }
                    if !self.keeps_wake_order
                        || pairs.iter().all(|&(variable, value)| {
                            later.any(|next| next == variable || next == value)
                        }) =>
                {
                    pairs.clone()
                }
                _ => return,
            };
            if !self.is_substitution(&pairs, &block[1..]) {
                return;
            }
            block.remove(0);
            self.absorb(&pairs, head, block);
        }
    }

    /// Whether equations bind distinct variables without a cycle, and without making `rest` build
    /// again a term that it already has.
    fn is_substitution(&self, pairs: &[(Id, Id)], rest: &[Goal]) -> bool {
        if let &[(variable, value)] = pairs
            && self.terms.is_compound(value)
            && mentions(self.terms, rest, variable)
        {
            return false;
        }
        let mut bound: Vec<Var> = Vec::new();
        pairs.iter().all(|&(variable, _)| {
            variable.as_var().is_some_and(|v| {
                !bound.contains(&v) && {
                    bound.push(v);
                    true
                }
            })
        }) && !has_cycle(self.terms, pairs)
    }

    fn absorb(&mut self, pairs: &[(Id, Id)], head: &mut Id, block: &mut Block) {
        let mut pairs = pairs.to_vec();
        while let Some((variable, value)) = pairs.pop() {
            let mut replace =
                |other: Var| if Id::var(other) == variable { value } else { Id::var(other) };
            *head = self.terms.substitute(*head, &mut replace);
            code::substitute(self.terms, block, &mut replace);
            pairs
                .iter_mut()
                .for_each(|(_, earlier)| *earlier = self.terms.substitute(*earlier, &mut replace));
        }
    }

    fn conjunction(&mut self, block: &[Goal], cuts: &[Id]) -> Id {
        let mut goals = Vec::new();
        self.append(block, cuts, &mut goals);
        let last = goals.pop().unwrap_or_else(|| self.terms.named("true", &[]));
        goals.into_iter().rev().fold(last, |rest, goal| self.terms.named(",", &[goal, rest]))
    }

    fn append(&mut self, block: &[Goal], cuts: &[Id], goals: &mut Vec<Id>) {
        for (at, goal) in block.iter().enumerate() {
            match goal {
                Goal::Mark(barrier) => return self.scope(*barrier, &block[at + 1..], cuts, goals),
                Goal::Unify { pairs, checked, effect } => {
                    self.equations(pairs, *checked, *effect, goals)
                }
                Goal::Yield(pairs) => self.equations(pairs, false, Effect::None, goals),
                _ => goals.push(self.goal(goal, cuts)),
            }
            if goal.is_fail()
                || matches!(goal, Goal::Named(term, ..) if matches!(self.terms.view(*term), Some(("throw", [_]))))
            {
                return;
            }
        }
    }

    fn equations(
        &mut self,
        pairs: &[(Id, Id)],
        checked: bool,
        effect: Effect,
        goals: &mut Vec<Id>,
    ) {
        let name = if checked { "unify_with_occurs_check" } else { "=" };
        let mut pairs = pairs.to_vec();
        if checked && effect == Effect::Any && self.keeps_wake_order {
            // One step, so that no coroutine wakes halfway.
            let tuple =
                |(a, b), (c, d)| (self.terms.named("-", &[a, c]), self.terms.named("-", &[b, d]));
            pairs = pairs.into_iter().reduce(tuple).into_iter().collect();
        }
        goals.extend(pairs.into_iter().map(|(left, right)| self.terms.named(name, &[left, right])));
    }

    fn goal(&mut self, goal: &Goal, cuts: &[Id]) -> Id {
        match goal {
            Goal::Named(goal, scope, _) | Goal::Call(goal, scope) => self.by_name(*goal, *scope),
            Goal::Version(unit, args) => {
                let values: FxHashMap<Var, Id> = self.units[*unit]
                    .parameters
                    .iter()
                    .copied()
                    .zip(args.iter().copied())
                    .collect();
                self.terms.substitute(self.heads[*unit], &mut |parameter| values[&parameter])
            }
            Goal::Wake => self.terms.named("otherwise", &[]),
            Goal::Cut(barrier) if cuts.contains(barrier) => self.terms.named("!", &[]),
            Goal::Cut(barrier) => self.terms.named("prolog_cut_to", &[*barrier]),
            Goal::Or { alternatives, .. } => {
                let alternatives = alternatives
                    .iter()
                    .map(|alternative| (None, self.conjunction(alternative, cuts)))
                    .collect();
                self.disjunction(alternatives)
            }
            Goal::Soft([condition, then, otherwise]) => {
                let parts = [self.conjunction(condition, &[]), self.conjunction(then, cuts)];
                let parts = [self.terms.named("*->", &parts), self.conjunction(otherwise, cuts)];
                self.terms.named(";", &parts)
            }
            Goal::Catch(catcher, [inner, recovery]) => {
                let args =
                    [self.conjunction(inner, &[]), *catcher, self.conjunction(recovery, &[])];
                self.terms.named("catch", &args)
            }
            Goal::Findall { template, goal, results } => {
                let args = [*template, self.conjunction(goal, &[]), *results];
                self.terms.named("findall", &args)
            }
            Goal::Mark(_)
            | Goal::Unify { .. }
            | Goal::Yield(_)
            | Goal::Assume(..)
            | Goal::Exit(_) => unreachable!("these have been dealt with"),
        }
    }

    fn by_name(&mut self, goal: Id, scope: Scope) -> Id {
        let Some((name, args)) = self.terms.parts(goal) else { return goal };
        let indicator = Indicator::new(&name, args.len());
        if scope == Scope::User
            || is_module_table(&indicator)
            || !self.source.predicates.contains_key(&indicator)
        {
            return goal;
        }
        let system = self.terms.named("system", &[]);
        self.terms.named(":", &[system, goal])
    }

    /// Joins alternatives, each with its condition if it has one.
    fn disjunction(&mut self, alternatives: Vec<(Option<Id>, Id)>) -> Id {
        let mut rest: Option<Id> = None;
        let fail = self.terms.named("fail", &[]);
        for (condition, mut body) in alternatives.into_iter().rev() {
            if let Some(condition) = condition {
                body = self.terms.named("->", &[condition, body]);
            } else if rest.is_some() && matches!(self.terms.view(body), Some(("->", [_, _]))) {
                body = self.terms.named(";", &[body, fail]);
            }
            rest = Some(rest.map_or(body, |rest| self.terms.named(";", &[body, rest])));
        }
        rest.unwrap_or(fail)
    }

    /// Appends the goals that follow a barrier.
    fn scope(&mut self, barrier: Id, block: &[Goal], cuts: &[Id], goals: &mut Vec<Id>) {
        let uses = |goal: &Goal| mentions(self.terms, std::slice::from_ref(goal), barrier);
        let Some(last) = block.iter().rposition(uses) else {
            return self.append(block, cuts, goals);
        };
        let quiet = block
            .iter()
            .take_while(|goal| {
                goal.is_determinate() && !uses(goal) && !matches!(goal, Goal::Mark(_))
            })
            .count();
        if let [Goal::Or { alternatives, .. }] = &block[quiet..=last]
            && self.is_conditional(barrier, alternatives)
        {
            self.append(&block[..quiet], cuts, goals);
            goals.push(self.conditional(barrier, alternatives, cuts));
            return self.append(&block[last + 1..], cuts, goals);
        }
        if let Some((guard, rest)) =
            self.guard(barrier, block).filter(|_| !escapes(self.terms, block, barrier))
        {
            let parts = [self.conjunction(guard, &[]), self.terms.named("true", &[])];
            goals.push(self.terms.named("->", &parts));
            return self.scope(barrier, rest, cuts, goals);
        }
        goals.push(self.terms.named("prolog_current_choice", &[barrier]));
        self.append(block, cuts, goals);
    }

    /// What comes before and after the first cut to a barrier, if the former can be a condition.
    fn guard<'b>(&self, barrier: Id, block: &'b [Goal]) -> Option<(&'b [Goal], &'b [Goal])> {
        let at = block.iter().position(|goal| *goal == Goal::Cut(barrier))?;
        let (guard, rest) = (&block[..at], &block[at + 1..]);
        let is_used_later =
            |goal: &Goal| matches!(goal, Goal::Mark(inner) if mentions(self.terms, rest, *inner));
        let is_closed = !cuts_outside(guard)
            && !mentions(self.terms, guard, barrier)
            && !guard.iter().any(is_used_later);
        is_closed.then_some((guard, rest))
    }

    fn is_conditional(&self, barrier: Id, alternatives: &[Block]) -> bool {
        let earlier = &alternatives[..alternatives.len().saturating_sub(1)];
        earlier.iter().all(|alternative| {
            !mentions(self.terms, alternative, barrier)
                || self.guard(barrier, alternative).is_some()
        })
    }

    fn conditional(&mut self, barrier: Id, alternatives: &[Block], cuts: &[Id]) -> Id {
        if let [first, second] = alternatives
            && second.is_empty()
            && let Some((guard, [fail])) = self.guard(barrier, first)
            && fail.is_fail()
        {
            let negated = self.conjunction(guard, &[]);
            return self.terms.named("\\+", &[negated]);
        }
        let branches = alternatives.iter().map(|alternative| {
            let (guard, rest) = self
                .guard(barrier, alternative)
                .map_or((None, &alternative[..]), |(guard, rest)| (Some(guard), rest));
            let rest = [&[Goal::Mark(barrier)], rest].concat();
            (guard.map(|guard| self.conjunction(guard, &[])), self.conjunction(&rest, cuts))
        });
        let branches = branches.collect();
        self.disjunction(branches)
    }
}

/// Whether some variable's value leads back to it.
fn has_cycle(terms: &Terms, pairs: &[(Id, Id)]) -> bool {
    let mut open = pairs.to_vec();
    loop {
        let before = open.clone();
        let is_open = |value: Id| {
            before
                .iter()
                .any(|(variable, _)| variable.as_var().is_some_and(|v| terms.mentions(value, v)))
        };
        open.retain(|&(_, value)| is_open(value));
        if open.len() == before.len() {
            return !open.is_empty();
        }
    }
}

/// A clause whose variables are numbered from zero and named `A`, `B` and so on.
fn clause(head: Term, body: Term, place: Place) -> Clause {
    let mut numbers: FxHashMap<u32, u32> = FxHashMap::default();
    let [head, body] = [head, body].map(|term| {
        term.substitute(|variable| {
            let next = numbers.len() as u32;
            Term::Var(*numbers.entry(variable).or_insert(next))
        })
    });
    let names = Term::compound(":-", [head.clone(), body.clone()]).listing_names();
    Clause { head, body, names, place }
}
