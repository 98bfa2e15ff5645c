//! Searches that are wholly known, run on the runtime's interpreter.
//!
//! Driving joins the answers of a choice, which suits code generation. Under `findall/3` or before
//! a cut, pure goals with nothing unknown are better just run.

use demolog_runtime::api::Program as Interpreter;
use demolog_runtime::builtins::{self, Effect};
use demolog_runtime::interpreter::Store;
use demolog_runtime::term::Term;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Evaluator, Flow};
use crate::specialize::code::{Agenda, Block, Goal, Scope, each_goal};
use crate::specialize::program::{Callee, ProcedureId};
use crate::specialize::terms::Id;
use crate::specialize::terms::kind::Kind;
use crate::specialize::thresholds::{
    CALLS_PER_STEP, LARGEST_ANSWERS, LARGEST_INPUT, LONG_TEXT, MOST_EXECUTED_CALLS,
    STEPS_PER_SEARCH,
};

#[derive(Default)]
pub struct Executions {
    interpreter: Option<Interpreter>,
    /// The long texts that it has been given.
    texts: FxHashMap<Id, Term>,
    is_pure: FxHashMap<ProcedureId, bool>,
    /// The list of answers of each `Template-Goal` so far, if it was found.
    answers: FxHashMap<Id, Option<Id>>,
}

impl Evaluator<'_> {
    /// The list of a template's instances, if the goals can be run now.
    pub fn all_answers(&mut self, template: Id, goals: &[Goal]) -> Option<Id> {
        let goal = self.as_pure_term(goals.iter().filter(|goal| !matches!(goal, Goal::Mark(_))))?;
        self.search(template, goal)
    }

    /// Runs a call and the goals after it, if they lead to a cut and can be run now.
    pub fn first_answer(
        &mut self,
        call: Goal,
        agenda: &mut Agenda,
        out: &mut Block,
    ) -> Option<Flow> {
        let guard = agenda
            .iter()
            .rev()
            .take_while(|goal| matches!(goal, Goal::Call(..) | Goal::Unify { .. }))
            .count();
        let rest = agenda.len() - guard;
        let Some(Goal::Cut(_)) = agenda[..rest].last() else { return None };
        let goal = self.as_pure_term([&call].into_iter().chain(agenda[rest..].iter().rev()))?;
        let variables: Vec<Id> = self.heap.unbound(goal).into_iter().map(Id::var).collect();
        let (template, done) = (self.heap.list(&variables), self.heap.named("true", &[]));
        let once = self.heap.named("->", &[goal, done]);
        let answers = self.search(template, once)?;
        agenda.truncate(rest);
        let answer = self.heap.list(&[template]);
        Some(self.unify(&[(answer, answers)], false, out).into())
    }

    /// Runs a call that looks something up in a long text, such as the fetch of an instruction, if
    /// it has at most one answer. Driving it would take steps in proportion to the text.
    pub fn only_answer(&mut self, goal: Id, scope: Scope, out: &mut Block) -> Option<Flow> {
        let is_long = |&arg: &Id| {
            self.heap.is_literal(self.heap.walk(arg))
                && self.heap.size(self.heap.walk(arg)) >= LONG_TEXT
        };
        // The library's own look-ups become calls of facts.
        let is_library = matches!(self.heap.view(goal), Some(("nth0" | "nth1" | "$nth", _)));
        if is_library || !self.heap.args(goal).iter().any(is_long) {
            return None;
        }
        let pure = self.as_pure_term([&Goal::Call(goal, scope)].into_iter())?;
        let variables: Vec<Id> = self.heap.unbound(goal).into_iter().map(Id::var).collect();
        let template = self.heap.list(&variables);
        let answers = self.search(template, pure)?;
        let question = self.heap.key(goal).goal;
        self.trace.note(question);
        match *self.heap.args(answers) {
            [answer, rest] => {
                self.heap.is_nil(rest).then(|| self.unify(&[(template, answer)], false, out).into())
            }
            _ => Some(Flow::Fails),
        }
    }

    fn as_pure_term<'g>(&mut self, goals: impl Iterator<Item = &'g Goal>) -> Option<Id> {
        let mut conjunction = self.heap.named("true", &[]);
        for goal in goals {
            let term = match goal {
                &Goal::Call(goal, Scope::User) => goal,
                Goal::Unify { pairs, checked: false, .. } if pairs.len() == 1 => {
                    self.heap.named("=", &[pairs[0].0, pairs[0].1])
                }
                _ => return None,
            };
            if !self.heap.all_unbound(term, |kind| kind == Kind::Fresh) || !self.is_pure(term) {
                return None;
            }
            conjunction = self.heap.named(",", &[conjunction, term]);
        }
        Some(conjunction)
    }

    /// Whether nothing that a goal can reach has an effect, leaves a constraint or may change.
    fn is_pure(&mut self, goal: Id) -> bool {
        let Callee::Static(root) = self.program.callee(self.heap, goal, Scope::User) else {
            return self.is_pure_builtin(goal, Scope::User);
        };
        if let Some(&known) = self.known.executions.is_pure.get(&root) {
            return known;
        }
        let (mut seen, mut pending, mut is_pure) = (FxHashSet::from_iter([root]), vec![root], true);
        while let Some(id) = pending.pop().filter(|_| is_pure) {
            for rule in self.program.procedures[id].rules.iter() {
                each_goal(&rule.body, &mut |goal| {
                    let &Goal::Call(goal, scope) = goal else { return };
                    match self.program.callee(self.heap, goal, scope) {
                        Callee::Static(callee) => {
                            match self.known.executions.is_pure.get(&callee) {
                                Some(known) => is_pure &= known,
                                None => pending.extend(seen.insert(callee).then_some(callee)),
                            }
                        }
                        _ => is_pure &= self.is_pure_builtin(goal, scope),
                    }
                });
            }
        }
        self.known
            .executions
            .is_pure
            .extend(seen.into_iter().filter(|&id| is_pure || id == root).map(|id| (id, is_pure)));
        is_pure
    }

    fn is_pure_builtin(&self, goal: Id, scope: Scope) -> bool {
        let Some((name, args)) = self.heap.view(goal) else { return false };
        let is_pure = || {
            builtins::lookup(name, args.len()).is_some_and(|builtin| builtin.effect <= Effect::Pure)
        };
        self.program.callee(self.heap, goal, scope) == Callee::Other
            && (is_pure() || (name, args.len()) == ("\\=", 2))
    }

    fn search(&mut self, template: Id, goal: Id) -> Option<Id> {
        let question = self.heap.named("-", &[template, goal]);
        let key = self.heap.key(question);
        if key.inputs().next().is_some() {
            return None;
        }
        let answers = match self.known.executions.answers.get(&key.goal) {
            Some(&known) => known,
            None => {
                let parts = self.heap.args(key.goal);
                let answers = self.ask(parts[0], parts[1]);
                *self.known.executions.answers.entry(key.goal).or_insert(answers)
            }
        }?;
        let mut copies = FxHashMap::default();
        let mut variables = Vec::new();
        self.heap.each_var(answers, &mut |variable| variables.push(variable));
        variables
            .into_iter()
            .for_each(|variable| _ = copies.entry(variable).or_insert_with(|| self.heap.fresh()));
        Some(self.heap.substitute(answers, &mut |variable| copies[&variable]))
    }

    /// The list of a template's instances for a pure goal, whose variables are all taken as unbound.
    pub fn ask(&mut self, template: Id, goal: Id) -> Option<Id> {
        let question = self.heap.named("-", &[template, goal]);
        let size = self.heap.size(question);
        if size > LARGEST_INPUT {
            return None;
        }
        let exported = self.heap.export_sharing(question, &mut self.known.executions.texts);
        let source = self.program.source;
        let interpreter = self
            .known
            .executions
            .interpreter
            .get_or_insert_with(|| Interpreter::owning(Store::new(source)));
        let query =
            interpreter.query("Question = T-G, findall(T, G, Answers), acyclic_term(Answers)");
        let answer = query
            .bind("Question", exported)
            .max_steps(MOST_EXECUTED_CALLS + u64::from(size))
            .next();
        let answers = answer.and_then(|answer| answer.ok()?.get::<Term>("Answers").ok());
        let answers = answers
            .filter(|answers| answers.subterms().nth(LARGEST_ANSWERS + size as usize).is_none());
        let steps =
            if answers.is_some() { STEPS_PER_SEARCH } else { MOST_EXECUTED_CALLS / CALLS_PER_STEP };
        self.heap.charge(steps);
        Some(self.heap.import(&answers?))
    }
}
