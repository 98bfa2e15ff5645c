//! `term_expansion/2` and `goal_expansion/2`.

use super::variable_count;
use crate::source::namespace::{Argument, USER, qualify};
use crate::source::{Clause, Loader, Place};
use crate::syntax::Dialect;
use crate::term::{Atom, Indicator, Plan, Term};

/// How often one goal may be rewritten, by hooks that keep making more of it.
const MOST_REWRITES: usize = 1000;

const TERM_EXPANSION: &str = "term_expansion";
const GOAL_EXPANSION: &str = "goal_expansion";

/// A clause of a hook. Most terms match none, and need no evaluator.
pub(super) struct Hook {
    name: &'static str,
    module: Atom,
    /// What its first argument starts with, unless that is a variable.
    takes: Option<Indicator>,
}

/// Whether a term is a goal, and the goals that it has come from.
type Context = Option<Vec<Term>>;

impl Loader<'_> {
    /// Notes a clause that `module` has been given, if it is a hook's.
    pub(in crate::source) fn note_hook(&mut self, module: &Atom, head: &Term) {
        if let Some((name, [taken, _])) = head.functor()
            && let Some(name) =
                [TERM_EXPANSION, GOAL_EXPANSION].into_iter().find(|hook| *hook == name)
            && self.loaded.source.syntax.is_swi()
        {
            self.expansion.hooks.push(Hook {
                name,
                module: module.clone(),
                takes: taken.indicator(),
            });
        }
    }

    pub(in crate::source) fn has_hooks(&self) -> bool {
        !self.expansion.hooks.is_empty()
    }

    /// The modules whose hooks apply here, the nearest first.
    fn hook_modules(&self) -> Vec<Atom> {
        let mut modules = vec![self.scopes.module.clone()];
        modules.extend(self.expansion.unit.as_ref().map(|unit| unit.parent.clone()));
        modules.push(USER.into());
        modules.dedup();
        modules
    }

    /// What one module's hook makes of a term. The variables below `taken` keep their numbers.
    fn call_hook(
        &mut self,
        name: &'static str,
        module: &Atom,
        term: &Term,
        taken: u32,
        place: Place,
    ) -> Result<Option<Term>, String> {
        let may_take = |hook: &Hook| {
            (hook.name, &hook.module) == (name, module)
                && (hook.takes.is_none() || hook.takes == term.indicator())
        };
        if !self.expansion.hooks.iter().any(may_take) {
            return Ok(None);
        }
        let call = qualify(module, &Term::compound(name, [term.clone(), Term::Var(taken)]));
        let variables = Term::list((0..taken).map(Term::Var));
        let goal = Term::compound(",", [call, Term::compound("nonvar", [variables])]);
        let answer = self
            .evaluate(&goal, place)
            .map_err(|fault| format!("{name}/2 did not finish: {fault}"))?;
        Ok(answer.map(|answer| answer.args()[0].args()[1].args()[1].clone()))
    }

    /// The sentences that stand for one that was read, if a hook has changed it.
    pub(in crate::source) fn expand_term(
        &mut self,
        term: &Term,
        place: Place,
    ) -> Result<Option<Vec<Term>>, String> {
        if let Some(clauses) = self.record_clauses(term, place)? {
            return Ok(Some(clauses));
        }
        if self.expansion.hooks.is_empty() {
            return Ok(None);
        }
        let mut expanded: Option<Vec<Term>> = None;
        for module in self.hook_modules() {
            let (mut sentences, mut is_changed) = (Vec::new(), expanded.is_some());
            for sentence in expanded.take().unwrap_or_else(|| vec![term.clone()]) {
                let new = self.call_hook(
                    TERM_EXPANSION,
                    &module,
                    &sentence,
                    variable_count([&sentence]),
                    place,
                )?;
                is_changed |= new.is_some();
                let new = new.unwrap_or(sentence);
                sentences.extend(new.as_list().unwrap_or_else(|| vec![&new]).into_iter().cloned());
            }
            expanded = is_changed.then_some(sentences);
        }
        Ok(expanded)
    }

    pub(in crate::source) fn expand_body(&mut self, clause: &mut Clause) -> Result<(), String> {
        let has_hook = self.expansion.hooks.iter().any(|hook| hook.name == GOAL_EXPANSION);
        if !has_hook || clause.body.as_atom() == Some("true") {
            return Ok(());
        }
        let mut taken = variable_count([&clause.head, &clause.body]);
        let place = clause.place;
        let body = clause.body.transform(Some(Vec::new()), |term, context| {
            self.expand_goal(term, context, &mut taken, place)
        })?;
        clause.body = crate::source::clause::plain_body(&body)?;
        Ok(())
    }

    fn expand_goal(
        &mut self,
        goal: &Term,
        context: Context,
        taken: &mut u32,
        place: Place,
    ) -> Result<Plan<Context>, String> {
        let (Some(mut ancestors), Some(predicate)) = (context, goal.indicator()) else {
            return Ok(Plan::Done(goal.clone()));
        };
        if ancestors.len() > MOST_REWRITES {
            return Err(format!("goal_expansion/2 has rewritten a goal {MOST_REWRITES} times"));
        }

        // A hook may wrap the goal that it was given.
        let modules = if ancestors.contains(goal) { Vec::new() } else { self.hook_modules() };
        for module in modules {
            if let Some(new) = self.call_hook(GOAL_EXPANSION, &module, goal, *taken, place)? {
                *taken = variable_count([&new]).max(*taken);
                ancestors.push(goal.clone());
                // On the left of a disjunction, it would turn that into an if-then-else.
                let is_conditional =
                    |goal: &Term| matches!(goal.functor(), Some(("->" | "*->", [_, _])));
                let new = if is_conditional(&new) && !is_conditional(goal) {
                    Term::compound(",", [new, Term::atom("true")])
                } else {
                    new
                };
                return Ok(Plan::Visit(new, Some(ancestors)));
            }
        }

        let namespaces = &self.loaded.source.namespaces;
        let predicates = &self.loaded.source.predicates;
        let is_defined =
            |flat: &Indicator| predicates.contains_key(flat) || namespaces.takes_goals(flat);
        let callee = namespaces.callee(&self.scopes.module, &predicate, Dialect::Swi, &is_defined);
        let Some(kinds) = namespaces.arguments(&callee, goal, 0) else {
            return Ok(Plan::Done(goal.clone()));
        };
        let part = |(part, kind): (&Term, Argument)| {
            (part.clone(), (kind == Argument::Closure(0)).then(|| ancestors.clone()))
        };
        Ok(Plan::Build(predicate.name, goal.args().iter().zip(kinds).map(part).collect()))
    }
}
