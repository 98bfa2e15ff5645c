//! Built-ins: run now if enough is known, and otherwise left for run time.

use std::cmp::Ordering::{Equal, Greater, Less};

use demolog_runtime::builtins::{
    self, Builtin, Criterion, Effect as Class, Evaluation, Exit, is_system,
};
use demolog_runtime::source::{is_in_swi_library, is_reserved};
use demolog_runtime::term::Indicator;

use super::{Evaluator, Flow};
use crate::specialize::code::translate::{Translator, is_body};
use crate::specialize::code::{Agenda, Block, Effect, Goal, Scope, schedule};
use crate::specialize::program::Callee;
use crate::specialize::terms::Id;
use crate::specialize::terms::kind::Kind;
use crate::specialize::thresholds::{LARGEST_INPUT, LARGEST_RESULT};

impl Evaluator<'_> {
    /// Drives a goal that calls no static predicate.
    pub fn primitive(
        &mut self,
        goal: Id,
        scope: Scope,
        agenda: &mut Agenda,
        out: &mut Block,
    ) -> Flow {
        if self.program.callee(self.heap, goal, scope) != Callee::Other {
            self.leave(goal, scope, Effect::Any, out);
            return Flow::Continues;
        }

        let (name, args) = self.heap.parts(goal).expect("a goal is callable");
        let checked = self.program.source.occurs_check != Some(false);
        let flow = match (name.as_str(), &*args) {
            ("true" | "otherwise", []) | ("$commit_ahead", [_]) => Some(Flow::Continues),
            ("fail" | "false", []) => Some(Flow::Fails),
            ("=", &[left, right]) => Some(self.unify(&[(left, right)], false, out).into()),
            ("$unify", &[left, right]) => Some(self.unify(&[(left, right)], checked, out).into()),
            ("unify_with_occurs_check", &[left, right]) => {
                Some(self.unify(&[(left, right)], true, out).into())
            }
            ("\\=", [_, _]) => {
                let equation = self.heap.named("=", &args);
                let negation = self.heap.named("\\+", &[equation]);
                Some(self.schedule_term(negation, agenda))
            }
            ("prolog_current_choice", &[barrier]) if self.heap.as_fresh(barrier).is_some() => {
                agenda.push(Goal::Mark(barrier));
                Some(Flow::Continues)
            }
            ("prolog_cut_to", &[barrier])
                if self.heap.walk(barrier).is_var() && self.heap.as_fresh(barrier).is_none() =>
            {
                agenda.push(Goal::Cut(barrier));
                Some(Flow::Continues)
            }
            ("is", &[result, expression]) if self.same_integer(expression).is_some() => self
                .same_integer(expression)
                .map(|value| self.unify(&[(result, value)], false, out).into()),
            ("throw", [_]) => {
                self.leave(goal, scope, Effect::Throws, out);
                Some(Flow::Fails)
            }
            ("call", [closure, extra @ ..]) => self.meta_call(*closure, extra, agenda),
            (":", [_, _]) => self.meta_call(goal, &[], agenda),
            ("$call_system", &[inner]) => self.system_call(inner, agenda),
            ("$system_predicate", &[inner]) => self
                .is_system(inner)
                .map(|is_system| Flow::from(is_system || self.is_from_library(inner))),
            ("$in_swi_library", &[inner]) => self.is_in_swi_library(inner).map(Flow::from),
            ("clause", [_, _]) => None,
            ("$predicate", &[head, kind, count]) => self.properties(head, kind, count, out),
            _ => (self.inspect(&name, &args, out))
                .or_else(|| self.constraint(&name, &args, out))
                .or_else(|| self.evaluate(goal, out)),
        };
        flow.unwrap_or_else(|| self.leave_builtin(goal, scope, out))
    }

    /// Leaves a goal to be looked up by name at run time.
    pub fn leave(&mut self, goal: Id, scope: Scope, effect: Effect, out: &mut Block) {
        let goal = self.heap.residual(self.heap.walk(goal));
        self.emit(Goal::Named(goal, scope, effect), out);
    }

    /// Leaves a built-in for run time, and records what its success will mean.
    pub fn leave_builtin(&mut self, goal: Id, scope: Scope, out: &mut Block) -> Flow {
        let (name, args) = self.heap.parts(goal).expect("a goal is callable");
        let Some(builtin) = builtins::lookup(&name, args.len()) else {
            self.leave(goal, scope, Effect::Any, out);
            return Flow::Continues;
        };
        // Evaluating an expression binds none of its variables.
        let bindable = if builtin.name == "is" { args[0] } else { goal };
        let effect = match self.effect_on(builtin, bindable) {
            Effect::Throws if builtin.name == "is" && self.is_total(args[1]) => Effect::None,
            effect => effect,
        };
        self.leave(goal, scope, effect, out);

        for (position, &arg) in args.iter().enumerate() {
            let kind = self.exit_kind(builtin.facts.exit(position), &args);
            self.heap.narrow(arg, kind);
        }
        match (builtin.facts.criterion, &*args) {
            (Some(Criterion::Terms([Less, Greater])), &[left, right]) => {
                self.heap.distinguish(left, right)
            }
            (Some(Criterion::Terms([Equal])), &[left, right]) => {
                self.identify(left, right);
                self.identify(right, left);
            }
            (_, &[result, expression]) if builtin.name == "is" && self.is_integral(expression) => {
                self.heap.narrow(result, Kind::Int)
            }
            _ => {}
        }
        Flow::Continues
    }

    /// What a built-in may do at run time, if it can bind only the variables of `bindable`.
    fn effect_on(&self, builtin: &Builtin, bindable: Id) -> Effect {
        let is_quiet = match builtin.effect {
            Class::Test => true,
            Class::Pure => {
                self.heap.all_unbound(bindable, |kind| kind == Kind::Fresh || kind.is_ground())
            }
            Class::Constraint => self.heap.all_unbound(bindable, Kind::is_ground),
            Class::Impure => false,
        };
        match (is_quiet, builtin.facts.raises) {
            (false, _) => Effect::Any,
            (true, true) => Effect::Throws,
            (true, false) => Effect::None,
        }
    }

    fn exit_kind(&self, exit: Exit, args: &[Id]) -> Kind {
        match exit {
            Exit::Like(other) if self.heap.all_unbound(args[other], Kind::is_ground) => {
                Kind::Ground
            }
            Exit::Like(_) | Exit::Any => Kind::Any,
            Exit::Ground => Kind::Ground,
            Exit::Atomic => Kind::Atomic,
            Exit::Atom => Kind::Atom,
            Exit::Int => Kind::Int,
        }
    }

    /// Replaces a variable by a known term that it has been found identical to.
    fn identify(&mut self, unknown: Id, value: Id) {
        let (unknown, value) = (self.heap.walk(unknown), self.heap.walk(value));
        if let Some(variable) = unknown.as_var().filter(|_| self.heap.is_ground(value)) {
            self.heap.bind(variable, value);
        }
    }

    /// The integer that an expression merely repeats, as `X + 0` does.
    fn same_integer(&self, expression: Id) -> Option<Id> {
        let is = |term: Id, value: i64| self.heap.as_int(self.heap.walk(term)) == Some(value);
        let operand = match self.heap.view(self.heap.walk(expression)) {
            Some(("+" | "-", &[operand, zero]) | ("+", &[zero, operand])) if is(zero, 0) => operand,
            Some(("*", &[operand, one] | &[one, operand])) if is(one, 1) => operand,
            _ => expression,
        };
        (self.heap.kind(operand) == Kind::Int).then_some(operand)
    }

    /// Whether an expression is sure to have a value, since integers have no bounds.
    fn is_total(&self, expression: Id) -> bool {
        match self.heap.view(self.heap.walk(expression)) {
            Some(("+" | "-" | "*", &[left, right])) => self.is_total(left) && self.is_total(right),
            Some(("mod" | "//" | "rem", &[left, right])) => {
                self.is_total(left)
                    && self.heap.as_int(self.heap.walk(right)).is_some_and(|n| n != 0)
            }
            _ => self.heap.kind(expression) == Kind::Int,
        }
    }

    fn is_integral(&self, expression: Id) -> bool {
        match self.heap.view(self.heap.walk(expression)) {
            Some(("+" | "-" | "*", operands @ [_, ..])) => {
                operands.iter().all(|&operand| self.is_integral(operand))
            }
            Some(("//" | "mod" | "rem" | "div" | ">>" | "<<" | "/\\" | "\\/" | "xor", [_, _])) => {
                true
            }
            _ => self.heap.kind(expression) == Kind::Int,
        }
    }

    /// Runs a built-in whose arguments are each ground or a fresh variable.
    pub fn evaluate(&mut self, goal: Id, out: &mut Block) -> Option<Flow> {
        let (name, args) = self.heap.parts(goal)?;
        let builtin = builtins::lookup(&name, args.len())?;
        let fresh = args.iter().filter(|&&arg| self.heap.as_fresh(arg).is_some()).count();
        let is_known =
            |&arg: &Id| self.heap.as_fresh(arg).is_some() || self.heap.all_unbound(arg, |_| false);
        let orders_variables = fresh > 1 && builtin.facts.orders_variables;
        if builtin.effect == Class::Impure || orders_variables || !args.iter().all(is_known) {
            return None;
        }
        let key = self.heap.key(goal);
        let call = self.heap.export(key.goal);
        if self.heap.size(key.goal) > LARGEST_INPUT {
            return None;
        }
        match builtins::evaluate(&call, self.program.source) {
            Evaluation::Failed => Some(Flow::Fails),
            Evaluation::Succeeded(answer) => {
                let most =
                    self.heap.size(key.goal).saturating_mul(4).saturating_add(LARGEST_RESULT);
                if answer.subterms().nth(most as usize).is_some() {
                    return None;
                }
                let first =
                    self.heap.allocate(answer.occurrences().max().map_or(0, |last| last + 1));
                let answer = self.heap.import(&answer);
                let answer =
                    self.heap.substitute(answer, &mut |variable| Id::var(first + variable));
                Some(self.unify(&[(goal, answer)], false, out).into())
            }
            Evaluation::Raised | Evaluation::Unknown => None,
        }
    }

    /// Puts a meta-called goal on the agenda.
    fn schedule_term(&mut self, goal: Id, agenda: &mut Agenda) -> Flow {
        let first = self.heap.next_var();
        let mut translator = Translator { terms: self.heap, scope: Scope::User, next: first };
        let block = translator.opaque(goal);
        let barriers = translator.next - first;
        self.heap.allocate(barriers);
        // A lone call needs no barrier, and later goals stay next to it.
        let needs_barrier = !matches!(&block[..], [_, Goal::Call(..)]);
        schedule(agenda, block.into_iter().skip(usize::from(!needs_barrier)).collect());
        Flow::Continues
    }

    fn meta_call(&mut self, closure: Id, extra: &[Id], agenda: &mut Agenda) -> Option<Flow> {
        let closure = self.heap.walk(closure);
        let (name, args) = self.heap.parts(closure)?;
        if &*name == ":" && args.len() == 2 {
            let goal = self.resolved(closure, extra)?;
            return self.meta_call(goal, &[], agenda);
        }
        let goal = self.heap.named(&name, &[&args, extra].concat());
        let goal = if is_reserved(&name, args.len() + extra.len()) {
            self.heap.resolve(goal)
        } else {
            goal
        };
        // A part that is only known at run time might be a cut.
        let is_known =
            is_body(self.heap, goal, &|variable| self.heap.slot(variable).kind == Kind::Fresh);
        is_known.then(|| self.schedule_term(goal, agenda))
    }

    fn system_call(&mut self, goal: Id, agenda: &mut Agenda) -> Option<Flow> {
        let goal = self.heap.walk(goal);
        let (name, args) = self.heap.view(goal)?;
        // A dialect replaces even built-ins that no program may.
        let indicator = Indicator::new(name.to_owned(), args.len());
        let is_replaced = self.program.source.predicates.contains_key(&indicator);
        if is_reserved(name, args.len()) && !is_replaced || !self.is_system(goal)? {
            return self.meta_call(goal, &[], agenda);
        }
        agenda.push(Goal::Call(goal, Scope::Library));
        Some(Flow::Continues)
    }

    fn is_system(&self, goal: Id) -> Option<bool> {
        let (name, args) = self.heap.view(self.heap.walk(goal))?;
        Some(is_system(name, args.len()))
    }

    fn is_from_library(&self, goal: Id) -> bool {
        let Some((name, args)) = self.heap.parts(self.heap.walk(goal)) else { return false };
        let source = self.program.source;
        let is_defined = |flat: &Indicator| source.predicates.contains_key(flat);
        source.namespaces.is_from_library(
            &Indicator::new(name, args.len()),
            source.syntax.dialect,
            &is_defined,
        )
    }

    /// The goal is one of the system's. A qualified one is left for run time.
    fn is_in_swi_library(&self, goal: Id) -> Option<bool> {
        if !self.program.source.syntax.is_swi() {
            return Some(false);
        }
        let (name, args) =
            self.heap.parts(self.heap.walk(goal)).filter(|(name, _)| &**name != ":")?;
        Some(is_in_swi_library(&Indicator::new(name, args.len())))
    }

    /// What `predicate_property/2` is told of a predicate that cannot change.
    fn properties(&mut self, head: Id, kind: Id, count: Id, out: &mut Block) -> Option<Flow> {
        let head = self.heap.walk(head);
        let (name, clauses) = match self.program.callee(self.heap, head, Scope::User) {
            _ if self.is_from_library(head) => ("built_in", 0),
            Callee::Static(id) if self.program.procedures[id].scope == Scope::User => (
                "static",
                self.program.source.own_clauses(&self.program.procedures[id].indicator).len(),
            ),
            Callee::Static(_) | Callee::Other if self.is_system(head)? => ("built_in", 0),
            _ => return None,
        };
        let pairs = [(kind, self.heap.named(name, &[])), (count, self.heap.int(clauses as i64))];
        Some(self.unify(&pairs, false, out).into())
    }
}
