//! Testing whether a call is one that an entry allows.

use super::Definition;
use crate::database::{Functor, SharedAtoms};
use crate::interpreter::Engine;
use crate::machine::{Cell, Label, cell, known};
use crate::source::{Entry, Parameter, Type};
use crate::term::Term;

/// Generated code for the calls that pass a check.
#[derive(Clone)]
pub(crate) struct CompiledEntry {
    pub(super) check: EntryCheck,
    pub(crate) label: Label,
}

impl CompiledEntry {
    /// Whether the code can serve the call in the machine's argument registers.
    pub(crate) fn accepts(&self, m: &mut Engine<'_>) -> bool {
        self.check.has_fresh_results(m) && self.check.allows(m)
    }
}

impl Engine<'_> {
    /// The generated code that serves a call with the arguments in the registers, if a declared
    /// entry allows the call or none is declared.
    #[inline]
    pub(crate) fn compiled_entry(&mut self, functor: Functor) -> Option<Label> {
        let store = self.client.store;
        let procedure = &store.procedures[store.find(functor)? as usize];
        match procedure.definition {
            Definition::Compiled(label) => {
                let mut own = store.declared.iter().filter(|(name, _)| *name == functor);
                (store.declared.is_empty() || own.any(|(_, check)| check.allows(self)))
                    .then_some(label)
            }
            _ => {
                procedure.entries.iter().find(|entry| entry.accepts(self)).map(|entry| entry.label)
            }
        }
    }
}

#[derive(Clone)]
pub(crate) struct EntryCheck {
    arguments: Vec<Argument>,
    /// A stored list that the arguments must be an instance of, unless any would be.
    pattern: Option<Vec<Cell>>,
    /// The entry as the user would write it.
    pub(crate) written: Term,
}

#[derive(Clone)]
enum Argument {
    Input(Type),
    Result,
    Pattern,
}

impl EntryCheck {
    /// An entry as a term, with each pattern wrapped in `=/1`.
    pub(super) fn describe(entry: &Entry) -> Term {
        let parameters = entry.parameters.iter().map(|parameter| match parameter {
            Parameter::Input(kind) => Term::compound("+", [type_term(kind)]),
            Parameter::Result(kind) => Term::compound("-", [type_term(kind)]),
            Parameter::Pattern(pattern) => Term::compound("=", [pattern.clone()]),
        });
        Term::compound(&entry.name, parameters)
    }

    /// Undoes [`EntryCheck::describe`].
    pub(super) fn new(entry: &Term, atoms: &mut SharedAtoms) -> Option<(Functor, EntryCheck)> {
        let name = entry.indicator()?.name;
        let (mut arguments, mut patterns, mut written) = (Vec::new(), Vec::new(), Vec::new());
        for parameter in entry.args() {
            let (argument, shown) = match parameter.functor()? {
                ("+", [kind]) => (Argument::Input(term_type(kind)), parameter),
                ("-", _) => (Argument::Result, parameter),
                (_, pattern) => (Argument::Pattern, pattern.first()?),
            };
            patterns.extend(matches!(argument, Argument::Pattern).then(|| shown.clone()));
            arguments.push(argument);
            written.push(shown.clone());
        }
        let open = patterns.iter().filter(|pattern| matches!(pattern, Term::Var(_))).count();
        let (count, patterns) = (patterns.len(), Term::list(patterns));
        let pattern = (open < count || patterns.variables().len() < count)
            .then(|| atoms.merged().encode(&[patterns]));
        let functor = Functor::new(atoms.intern(&name), arguments.len());
        Some((functor, EntryCheck { arguments, pattern, written: Term::compound(name, written) }))
    }

    pub(super) fn is_general(&self) -> bool {
        self.pattern.is_none()
            && self.arguments.iter().all(|argument| matches!(argument, Argument::Pattern))
    }

    /// Whether the inputs and the static data are as declared.
    pub(crate) fn allows(&self, m: &mut Engine<'_>) -> bool {
        let typed = self.arguments.iter().enumerate().all(|(position, argument)| match argument {
            Argument::Input(kind) => has_type(m, m.arg(position), kind),
            _ => true,
        });
        typed
            && self.pattern.as_ref().is_none_or(|pattern| {
                let given: Vec<Cell> = self
                    .positions(|argument| matches!(argument, Argument::Pattern))
                    .map(|at| m.args[at])
                    .collect();
                let (given, pattern) = (m.new_list(&given), m.instantiate(pattern));
                m.subsumes(pattern, given)
            })
    }

    /// Whether each result is a plain variable that no other argument holds.
    fn has_fresh_results(&self, m: &mut Engine<'_>) -> bool {
        self.positions(|argument| matches!(argument, Argument::Result)).all(|position| {
            let result = m.arg(position);
            let mut others = self.positions(|argument| !matches!(argument, Argument::Input(_)));
            result.key() == cell::VAR
                && others.all(|other| other == position || !m.occurs(result, m.args[other]))
        })
    }

    fn positions(&self, wanted: fn(&Argument) -> bool) -> impl Iterator<Item = usize> {
        (0..self.arguments.len()).filter(move |&position| wanted(&self.arguments[position]))
    }
}

fn has_type(m: &mut Engine<'_>, term: Cell, kind: &Type) -> bool {
    match kind {
        Type::Atom => term.is_atom(),
        Type::Int => term.is_integer(),
        Type::Float => term.is_float(),
        Type::Term | Type::Rust(_) | Type::Declared(..) => m.is_ground(term),
        Type::List(item) => {
            let (length, tail) = m.skip_list(term);
            let mut rest = term;
            tail == known::NIL
                && (0..length).all(|_| {
                    let [first, others] = m.fields(rest);
                    rest = m.deref(others);
                    has_type(m, m.deref(first), item)
                })
        }
    }
}

fn type_term(kind: &Type) -> Term {
    match kind {
        Type::Atom => Term::atom("atom"),
        Type::Int => Term::atom("int"),
        Type::Float => Term::atom("float"),
        Type::Term | Type::Rust(_) => Term::atom("term"),
        Type::Declared(_, shape) => type_term(shape),
        Type::List(item) => Term::compound("list", [type_term(item)]),
    }
}

fn term_type(term: &Term) -> Type {
    match term.functor() {
        Some(("atom", [])) => Type::Atom,
        Some(("int", [])) => Type::Int,
        Some(("float", [])) => Type::Float,
        Some(("list", [item])) => Type::List(Box::new(term_type(item))),
        _ => Type::Term,
    }
}
