//! What the loader does about types.

use std::sync::Arc;

use super::declare::{Parameters, add_infix_operator};
use super::{Kinds, LIST, Sort, Symbol, Types, Values, inference};
use crate::source::directive::{Outcome, definable, sequence};
use crate::source::lint::nearest;
use crate::source::namespace::renamed;
use crate::source::{Clause, Diagnostic, Entry, Loader, Parameter, Place, Type};
use crate::term::{Atom, Indicator, Term};

impl Loader<'_> {
    /// Does what `:- use_module(library(types)).` does.
    pub(in crate::source) fn enable_types(&mut self) {
        self.change_everywhere(add_infix_operator);
        self.loaded.source.contract.types.get_or_insert_with(|| Arc::new(Types::new()));
    }

    /// Carries out `term` and returns true, if it is a declaration of `library(types)`.
    pub(in crate::source) fn type_declaration(
        &mut self,
        term: &Term,
        names: &[Atom],
        place: Place,
    ) -> Result<bool, String> {
        let mut declarations = Vec::new();
        match term.functor().filter(|_| self.loaded.source.contract.types.is_some()) {
            Some(("type", [_]) | ("rust_type", [_, _])) => declarations.push(term.clone()),
            Some(("pred", heads @ [_])) => {
                for head in sequence(heads) {
                    let own =
                        definable(head.indicator().ok_or("expected `:- pred name(Type, ...).`")?)?;
                    let flat = self.declared_name(&self.scopes.module.clone(), &own);
                    declarations.push(Term::compound("pred", [renamed(head, &flat.name)]));
                }
            }
            _ => return Ok(false),
        }

        let Some(types) = self.loaded.source.contract.types.as_mut().map(Arc::make_mut) else {
            return Ok(false);
        };
        declarations.iter().try_for_each(|one| types.declare(one, names, place)).map(|()| true)
    }

    /// Puts a check of the unknowns around DEMO, if the program has both.
    pub(in crate::source) fn add_typed_demo(&mut self) {
        let source = &self.loaded.source;
        if source.contract.types.is_some() && source.syntax.quotes && self.sink.is_none() {
            _ = self.library("typed_demo");
        }
    }

    /// Whether a clause of a tail is well typed. If not, that is reported.
    pub(in crate::source) fn is_well_typed(&mut self, clause: &Clause) -> bool {
        let source = &self.loaded.source;
        let Some(types) = &source.contract.types else { return true };
        let is_own = |predicate: &Indicator| {
            !source.namespaces.is_lent(predicate)
                && (source.predicates.contains_key(predicate)
                    || (self.running)(predicate).is_some())
        };

        let Err(fault) = types.check_clause(&clause.head, &clause.body, &is_own) else {
            return true;
        };
        self.report(fault.placed(clause, &self.loaded.texts, &source.syntax));
        false
    }

    /// Checks the declarations, the entries and the clauses, once all names are flat.
    pub(in crate::source) fn finish_types(&mut self) {
        // A declaration that could not be read would make its type look undeclared.
        let types = self.loaded.source.contract.types.clone();
        let Some(types) = types.filter(|_| !self.loaded.has_errors()) else { return };
        let mut errors = types.undeclared();
        if errors.is_empty() && self.sink.is_none() {
            for entry in &mut self.loaded.source.entries {
                errors.extend(
                    types.complete(entry).err().map(|why| Diagnostic::error(why, entry.place)),
                );
            }
            errors.extend(inference::check(&types, &self.loaded.source, &self.loaded.texts));
        }
        errors.into_iter().for_each(|error| self.report(error));
    }
}

impl Types {
    /// An error for each type that is used and not declared.
    fn undeclared(&self) -> Vec<Diagnostic> {
        let (missing, declared): (Vec<_>, Vec<_>) =
            self.definitions.iter().partition(|own| own.values == Values::Undeclared);
        let primitive = ["atom", "int", "float", "number", "string", "term"]
            .map(|name| Indicator::new(name, 0));
        let error = |missing: &super::Definition| {
            let known = declared.iter().map(|own| own.name.clone()).chain(primitive.clone());
            let help = match missing.name.name.as_str() {
                "integer" => Some("write `int`".to_owned()),
                "any" => Some("write `term`".to_owned()),
                "-" => Some("write `pair(Key, Value)`".to_owned()),
                _ => nearest(&missing.name, known).map(|near| format!("did you mean {near}?")),
            };
            let message = format!("the type {} is not declared", missing.name);
            Diagnostic { help, ..Diagnostic::error(message, missing.place) }
        };
        missing.into_iter().take(crate::source::loader::MAX_ERRORS).map(error).collect()
    }

    /// Gives signatures the names that their predicates have been given.
    pub(in crate::source) fn rename(&mut self, rename: impl Fn(Indicator) -> Indicator) {
        let signatures = std::mem::take(&mut self.signatures).into_iter();
        self.signatures = signatures.map(|(old, signature)| (rename(old), signature)).collect();
    }

    /// The type that an entry names. It is completed once all types are declared.
    pub(in crate::source) fn entry_type(
        &mut self,
        written: &Term,
        names: &[Atom],
        place: Place,
    ) -> Result<Type, String> {
        let sort = self.sort(written, &Parameters::of(written, names, place))?;
        Ok(Type::Declared(sort, Box::new(Type::Term)))
    }

    /// Fills in a bare `+` or `-` from the predicate's declaration, and holds the rest to it.
    fn complete(&self, entry: &mut Entry) -> Outcome {
        let predicate = entry.indicator();
        let signature = self.signature(&predicate.name, predicate.arity);
        for (position, parameter) in entry.parameters.iter_mut().enumerate() {
            let declared = signature.map(|signature| &signature.fields[position].sort);
            match parameter {
                Parameter::Pattern(Term::Atom(mode)) if matches!(mode.as_str(), "+" | "-") => {
                    let missing =
                        || format!("a bare `{mode}` needs a `:- pred` declaration of {predicate}");
                    let own = self.as_entry_type(declared.ok_or_else(missing)?);
                    *parameter = if mode.as_str() == "+" {
                        Parameter::Input(own)
                    } else {
                        Parameter::Result(own)
                    };
                }
                Parameter::Input(own) | Parameter::Result(own) => {
                    let sort = sort_of(own);
                    if let Some(declared) =
                        declared.filter(|declared| !self.may_share(declared, &sort))
                    {
                        let [expected, found] =
                            [declared, &sort].map(|sort| self.sort_text(sort, &[]));
                        let argument = position + 1;
                        return Err(format!(
                            "type error: expected {expected}, found {found}: argument {argument} of the entry {predicate}"
                        ));
                    }
                    if sort.parts().iter().all(|part| !matches!(part, Sort::Loose(_)))
                        || matches!(own, Type::Declared(..))
                    {
                        *own = self.as_entry_type(&sort);
                    }
                }
                Parameter::Pattern(_) => {}
            }
        }
        Ok(())
    }

    /// Whether two types may have a value in common, and are not two with constructors.
    fn may_share(&self, first: &Sort, second: &Sort) -> bool {
        match (first.unaliased(), second.unaliased()) {
            (
                Sort::Applied(one @ Symbol::Declared(_), these),
                Sort::Applied(other @ Symbol::Declared(_), those),
            ) => one == other && these.iter().zip(&**those).all(|(a, b)| self.may_share(a, b)),
            (Sort::Applied(Symbol::Declared(LIST), _), Sort::Applied(..))
            | (Sort::Applied(..), Sort::Applied(Symbol::Declared(LIST), _)) => false,
            _ => self.kinds(first).meets(self.kinds(second)),
        }
    }

    /// A type as the compiler and Rust callers take it.
    pub fn as_entry_type(&self, sort: &Sort) -> Type {
        match sort {
            Sort::Alias(id, other) if self.definitions[*id].rust.is_none() => {
                self.as_entry_type(other)
            }
            Sort::Alias(_, other) => {
                Type::Declared(sort.clone(), Box::new(self.as_entry_type(other).shape().clone()))
            }
            Sort::Applied(Symbol::Basic(Kinds::ATOM), _) => Type::Atom,
            Sort::Applied(Symbol::Basic(Kinds::INT), _) => Type::Int,
            Sort::Applied(Symbol::Basic(Kinds::FLOAT), _) => Type::Float,
            Sort::Applied(Symbol::Declared(LIST), item) => {
                Type::List(Box::new(self.as_entry_type(&item[0])))
            }
            Sort::Applied(Symbol::Declared(_), _) => {
                let shape = if self.kinds(sort) == Kinds::ATOM { Type::Atom } else { Type::Term };
                Type::Declared(sort.clone(), Box::new(shape))
            }
            _ => Type::Term,
        }
    }
}

fn sort_of(written: &Type) -> Sort {
    match written {
        Type::Atom => Sort::basic(Kinds::ATOM),
        Type::Int => Sort::basic(Kinds::INT),
        Type::Float => Sort::basic(Kinds::FLOAT),
        Type::Term | Type::Rust(_) => Sort::Loose(Kinds::ALL),
        Type::List(item) => Sort::Applied(Symbol::Declared(LIST), [sort_of(item)].into()),
        Type::Declared(sort, _) => sort.clone(),
    }
}
