//! Resolving the names that the loader could not: those in goals that are built at run time.

use super::select::{Next, call_named};
use crate::builtins;
use crate::database::{Functor, Origin, Reads};
use crate::interpreter::Engine;
use crate::machine::cell::structure_key;
use crate::machine::{Cell, Flow, Key, Label, MAX_ARITY, known};
use crate::source::autoload::Library;
use crate::source::{Argument, Callee, Namespaces, Running, SYSTEM, USER, is_reserved};
use crate::term::{Atom, Indicator, Term};

pub(super) const QUALIFIED: Key = structure_key(known::COLON, 2);

impl Engine<'_> {
    pub(crate) fn namespaces(&self) -> &Namespaces {
        let changed = self.client.host.state.as_ref().and_then(|state| state.namespaces.as_ref());
        changed.unwrap_or(&self.client.store.namespaces)
    }

    /// A term's innermost module, if it names one, and the term without its qualifiers.
    #[inline(always)]
    pub(crate) fn strip_module(&self, term: Cell) -> (Option<Cell>, Cell) {
        let (mut module, mut term) = (None, self.deref(term));
        if term.key() != QUALIFIED {
            return (None, term);
        }
        for _ in 0..self.heap.len() {
            match *self.arguments(term) {
                [outer, inner] if term.key() == QUALIFIED && self.deref(outer).is_atom() => {
                    (module, term) = (Some(self.deref(outer)), self.deref(inner));
                }
                _ => break,
            }
        }
        (module, term)
    }

    /// What the program has under a flat name, with what the query has added.
    pub(crate) fn running(&self, flat: &Indicator) -> Option<Running> {
        let local = || self.client.local.as_ref()?.changes.atoms.find(&flat.name);
        let name = self.client.store.atoms.find(&flat.name).or_else(local)?;
        let is_own = self.local_table(Functor::new(name, flat.arity)).is_some();
        is_own.then_some(Running::Dynamic).or_else(|| self.client.store.running(flat))
    }

    fn callee(&self, module: &str, called: &Indicator) -> Callee {
        let dialect = self.client.store.syntax.dialect;
        self.namespaces().callee(module, called, dialect, &|flat| self.running(flat).is_some())
    }

    /// The flat name of the predicate that a head in `module` stands for. One that `is_new` may get
    /// its first clause, and so is not looked for beyond the module.
    pub(crate) fn name_in_module(&mut self, module: Cell, head: Functor, is_new: bool) -> Cell {
        let (module, head) =
            (self.text(module), Indicator::new(self.atom(head.name()), head.arity()));
        let is_defined = |flat: &Indicator| self.running(flat).is_some();
        let name = match self.callee(module, &head) {
            _ if is_reserved(&head.name, head.arity) => head.name,
            _ if is_new => self.namespaces().definition(
                module,
                &head,
                self.client.store.syntax.dialect,
                &is_defined,
            ),
            Callee::Program(name) => name,
            Callee::Library(..) | Callee::System | Callee::Other => head.name,
        };
        self.intern(&name)
    }

    /// Whether a goal of `user` with this name calls a library.
    pub(crate) fn is_from_library(&self, called: Functor) -> bool {
        let called = Indicator::new(self.atom(called.name()), called.arity());
        self.namespaces().is_from_library(&called, self.client.store.syntax.dialect, &|flat| {
            self.running(flat).is_some()
        })
    }

    /// A body in which each goal names its module, and whose cuts are still its own.
    pub(crate) fn qualified_body(&mut self, module: Option<Cell>, body: Cell) -> Cell {
        let root = self.top();
        self.push([body]);
        let mut later = vec![(root, module)];
        while let Some((at, outer)) = later.pop() {
            let (module, goal) = self.strip_module(self.heap[at]);
            let module = module.or(outer).filter(|&module| self.text(module) != USER);
            self.heap[at] = match module {
                _ if super::meta::is_connective(goal) => {
                    let copy = self.build::<2>(goal.key(), self.fields(goal));
                    later.extend([(copy.address(), module), (copy.address() + 1, module)]);
                    copy
                }
                Some(module) if !matches!(goal, known::CUT | known::TRUE) => {
                    self.build(QUALIFIED, [module, goal])
                }
                _ => goal,
            };
        }
        self.heap[root]
    }

    /// The positions of the arguments that a call in `scope` must tell their module.
    fn scoped_arguments(&self, scope: &str, called: &Indicator, callee: &Callee) -> Vec<usize> {
        let namespaces = self.namespaces();
        let is_declared = matches!(callee, Callee::Program(_)) && !namespaces.is_lent(called);
        if !is_declared && [USER, SYSTEM].contains(&scope) {
            return Vec::new();
        }
        let kinds = namespaces.arguments(callee, &Term::Atom(called.name.clone()), called.arity);
        let kinds = kinds.into_iter().flatten().enumerate();
        kinds.filter(|(_, kind)| *kind != Argument::Data).map(|(at, _)| at).collect()
    }

    fn qualified(&mut self, module: Cell, term: Cell) -> Cell {
        if self.deref(term).key() == QUALIFIED {
            term
        } else {
            self.build(QUALIFIED, [module, term])
        }
    }

    /// What `Module:Closure` calls with these `extra` arguments, for interpreters written in Prolog.
    pub(crate) fn flat_goal(&mut self, closure: Cell, extra: &[Cell]) -> Option<Cell> {
        let (Some(module), goal) = self.strip_module(closure) else { return None };
        if super::meta::is_connective(goal) && extra.is_empty() {
            return Some(self.qualified_body(Some(module), goal));
        }
        if !goal.is_callable() || goal.key() == QUALIFIED {
            return None;
        }

        let (scope, mut arguments) =
            (self.atom(module).clone(), [self.arguments(goal), extra].concat());
        let called = Indicator::new(self.atom(self.name(goal)), arguments.len());
        let callee = self.callee(&scope, &called);
        for at in self.scoped_arguments(&scope, &called, &callee) {
            arguments[at] = self.qualified(module, arguments[at]);
        }
        let name = if let Callee::Program(flat) = callee { flat } else { called.name };
        let name = self.intern(&name);
        Some(if arguments.is_empty() { name } else { self.new_compound(name, &arguments) })
    }

    /// The flat name of a library's predicate, which is loaded if it has not been.
    fn autoloaded(&mut self, library: &Library, name: &Atom, arity: usize) -> Flow<Functor> {
        let flat = Indicator::new(library.flat_name(name), arity);
        if self.running(&flat).is_none() {
            builtins::autoload(self, flat.clone())?;
        }
        Ok(Functor::new(self.intern(&flat.name), arity))
    }
}

/// Calls `name` in `module`, on the first `arity` of [`Engine::args`].
#[inline(never)]
pub(super) fn call_in_module(
    m: &mut Engine<'_>,
    module: Cell,
    name: Cell,
    arity: usize,
) -> Flow<Next> {
    let (called, scope) = (Indicator::new(m.atom(name), arity), m.atom(module).clone());
    let functor = Functor::new(name, arity);
    if super::meta::is_connective(Cell::new(structure_key(name, arity), 0)) {
        let body = m.new_compound(name, &[m.args[0], m.args[1]]);
        let (body, _) = m.checked_body(body)?;
        m.args[0] = m.qualified_body(Some(module), body);
        return Ok(call_named(m, Functor::new(known::CALL, 1)));
    }

    let callee = m.callee(&scope, &called);
    for at in m.scoped_arguments(&scope, &called, &callee) {
        m.args[at] = m.qualified(module, m.args[at]);
    }

    let functor = match callee {
        Callee::Program(name) => Functor::new(m.intern(&name), arity),
        Callee::Library(library, name) => m.autoloaded(library, &name, arity)?,
        Callee::System => match m.client.store.find_system(functor) {
            Some(procedure) => return Ok(Next::Leave(m.call_later(procedure, arity))),
            None => functor,
        },
        Callee::Other => functor,
    };
    Ok(call_named(m, functor))
}

/// Calls a predicate that neither the program nor the system has under its plain name.
#[cold]
pub(super) fn call_missing(m: &mut Engine<'_>, functor: Functor) -> Next {
    // Any predicate that is defined later could be this one.
    m.client.host.reads |= Reads::EVERY_PREDICATE;
    let called = Indicator::new(m.atom(functor.name()), functor.arity());
    let found = match m.callee(USER, &called) {
        Callee::Program(name) if name != called.name => {
            Ok(Some(Functor::new(m.intern(&name), called.arity)))
        }
        Callee::Library(library, name) if library.defines(&Indicator::new(&name, called.arity)) => {
            m.autoloaded(library, &name, called.arity).map(Some)
        }
        _ => Ok(None),
    };
    match found {
        Ok(Some(other)) if m.clause_table(other).is_some() => return call_named(m, other),
        Ok(_) if fails_quietly(m) => return Next::Leave(m.fail()),
        Ok(_) => {}
        Err(stop) => return Next::Leave(m.stop(stop)),
    }

    let indicator = m.new_indicator(functor.name(), functor.arity());
    m.existence_error("procedure", indicator);
    m.blame(&called.name, called.arity);
    Next::Leave(Label::THROW)
}

/// Whether the `unknown` flag is `fail`.
fn fails_quietly(m: &mut Engine<'_>) -> bool {
    m.client.store.syntax.is_swi() && {
        let flag = m.intern("$flag unknown");
        builtins::global(m, flag) == Some(known::FAIL)
    }
}

impl super::Store {
    /// What the program has under a flat name.
    pub(crate) fn running(&self, flat: &Indicator) -> Option<Running> {
        match self.origin(flat).filter(|_| flat.arity <= MAX_ARITY)? {
            Origin::Static => Some(Running::Static),
            Origin::Dynamic => Some(Running::Dynamic),
            Origin::System | Origin::Pinned => None,
        }
    }
}
