//! Calls of goals that name their module.

use demolog_runtime::builtins::is_system;
use demolog_runtime::source::{Argument, Callee, SYSTEM, USER};
use demolog_runtime::term::{Indicator, Term};

use super::Evaluator;
use crate::specialize::terms::Id;

impl Evaluator<'_> {
    /// The goal of `user` that a qualified closure stands for with `extra` arguments, if that is
    /// known. It does what the runtime does in `interpreter/modules.rs`.
    pub(super) fn resolved(&mut self, closure: Id, extra: &[Id]) -> Option<Id> {
        let (mut module, mut closure) = (None, self.heap.walk(closure));
        while let Some((":", &[outer, inner])) = self.heap.view(closure) {
            (module, closure) = (Some(self.heap.walk(outer)), self.heap.walk(inner));
        }
        let module = module?;
        let (scope, _) = self.heap.parts(module).filter(|(_, args)| args.is_empty())?;
        let (name, own) = self.heap.parts(closure)?;
        let mut args = [&own, extra].concat();

        let source = self.program.source;
        let called = Indicator::new(&name, args.len());
        let is_defined = |flat: &Indicator| source.predicates.contains_key(flat);
        let callee = source.namespaces.callee(&scope, &called, source.syntax.dialect, &is_defined);
        let kinds = source.namespaces.arguments(&callee, &Term::atom(&name), args.len());
        let is_declared =
            matches!(callee, Callee::Program(_)) && !source.namespaces.is_lent(&called);
        if is_declared || ![USER, SYSTEM].contains(&scope.as_str()) {
            // A cut in a qualified part would no longer reach its clause.
            if is_connective(&called) {
                return None;
            }
            let kinds = kinds.unwrap_or_default();
            for (argument, _) in
                args.iter_mut().zip(kinds).filter(|(_, kind)| *kind != Argument::Data)
            {
                *argument = self.with_module(module, *argument, is_declared)?;
            }
        }

        match callee {
            Callee::Program(flat) => Some(self.heap.named(&flat, &args)),
            Callee::Library(..) => None,
            _ if !is_system(&name, args.len()) => None,
            Callee::Other => Some(self.heap.named(&name, &args)),
            Callee::System => {
                let goal = self.heap.named(&name, &args);
                Some(self.heap.named("$call_system", &[goal]))
            }
        }
    }

    /// An argument with a module. The program's own predicate may look at it, and must find only one.
    fn with_module(&mut self, module: Id, argument: Id, is_seen: bool) -> Option<Id> {
        let value = self.heap.walk(argument);
        match self.heap.view(value) {
            Some((":", [_, _])) => Some(value),
            _ if is_seen && value.is_var() && self.heap.as_fresh(value).is_none() => None,
            _ => Some(self.heap.named(":", &[module, value])),
        }
    }
}

fn is_connective(called: &Indicator) -> bool {
    called.arity == 2 && matches!(called.name.as_str(), "," | ";" | "->" | "*->")
}
