//! From declarations to types and signatures.

use super::{Definition, FIRST_OWN, Field, Key, Kinds, Signature, Sort, Symbol, Table, TypeId};
use super::{Types, Values};
use crate::source::{Place, excerpt};
use crate::syntax::{Specifier, Syntax};
use crate::term::{Atom, Indicator, Term};

/// The most symbols in one type, with its aliases spelled out. Types are walked by recursion.
const MAX_SORT_SIZE: usize = 128;

pub(super) fn add_infix_operator(syntax: &mut Syntax) {
    _ = syntax.operators.define(1179, Specifier::Xfy, "--->".into());
}

/// These are for declarations only: elsewhere `type` and `pred` are common atoms.
pub(in crate::source) fn add_prefix_operators(syntax: &mut Syntax) {
    _ = syntax.operators.define(1180, Specifier::Fx, "type".into());
    _ = syntax.operators.define(1150, Specifier::Fx, "pred".into());
}

/// The variables of the declaration in hand.
pub(super) struct Parameters<'d> {
    names: &'d [Atom],
    /// Those that are type parameters, in order.
    variables: Vec<u32>,
    place: Place,
}

impl<'d> Parameters<'d> {
    pub fn of(head: &Term, names: &'d [Atom], place: Place) -> Parameters<'d> {
        Parameters { names, variables: head.variables(), place }
    }

    fn show(&self, term: &Term) -> String {
        excerpt(term, self.names)
    }
}

impl Types {
    /// Carries out `type(...)`, `pred(...)` or `rust_type(...)`. Saying the same again is no fault.
    pub fn declare(&mut self, term: &Term, names: &[Atom], place: Place) -> Result<(), String> {
        match term.functor() {
            Some(("pred", [head])) => self.declare_predicate(head, names, place),
            Some(("type", [body])) => self.declare_type(body, names, place).map(|is_new| {
                self.written.extend(is_new.then(|| term.clone()));
            }),
            Some(("rust_type", [name, Term::Atom(path)])) => {
                let own = name.indicator().and_then(|name| self.ids.get(&name).copied());
                let id = own.filter(|&id| id >= FIRST_OWN).ok_or_else(|| {
                    format!("`{}` is not a type that is declared above", excerpt(name, names))
                })?;
                self.definitions[id].rust = Some(path.clone());
                Ok(())
            }
            _ => Err("expected `rust_type(Type, 'Path')`".to_owned()),
        }
    }

    fn declare_predicate(
        &mut self,
        head: &Term,
        names: &[Atom],
        place: Place,
    ) -> Result<(), String> {
        let parameters = Parameters::of(head, names, place);
        let predicate = head.indicator().ok_or("expected `:- pred name(Type, ...).`")?;
        let fields = self.fields(head, &parameters)?;

        let written = |fields: &[Field]| -> Vec<Term> {
            fields.iter().map(|field| self.written_sort(&field.sort)).collect()
        };
        match self.signatures.get(&predicate) {
            Some(old) if written(&old.fields) == written(&fields) => return Ok(()),
            Some(_) => return Err(format!("{predicate} is already declared with other types")),
            None => {}
        }

        let name = |&number: &u32| names.get(number as usize).cloned().unwrap_or("_".into());
        let signature =
            Signature { fields, parameters: parameters.variables.iter().map(name).collect() };
        self.signatures.insert(predicate, signature);
        Ok(())
    }

    /// Tells whether the type is new.
    fn declare_type(&mut self, body: &Term, names: &[Atom], place: Place) -> Result<bool, String> {
        let Some((sign @ ("--->" | "=="), [head, right])) = body.functor() else {
            return Err(
                "expected `:- type name ---> a ; b(Type).` or `:- type name == Type.`".into()
            );
        };
        let parameters = Parameters::of(head, names, place);
        let name = type_name(head, &parameters)?;
        let old = self.ids.get(&name).map(|&id| (id, self.definitions[id].clone()));
        let read = |types: &mut Types| match sign {
            "==" => types.sort(right, &parameters).map(Values::Alias),
            _ => types.constructor_list(right, &parameters).map(Values::Constructors),
        };

        let id = match old {
            None => self.add_definition(&name, place),
            Some((id, old)) if old.values == Values::Undeclared => id,
            Some((_, old)) if read(self)? == old.values => return Ok(false),
            // A program may have its own `list` or `bool`.
            Some((id, old)) if id < FIRST_OWN && !old.is_mentioned => {
                self.add_definition(&name, place)
            }
            Some(_) => return Err(format!("the type {name} already has another definition")),
        };
        let values = read(self)?;
        let definition = &mut self.definitions[id];
        if let Values::Constructors(constructors) = &values {
            let kind = |one: &Indicator| if one.arity == 0 { Kinds::ATOM } else { Kinds::COMPOUND };
            definition.kinds = constructors.keys().fold(Kinds::NONE, |all, one| all | kind(one));
        } else if definition.is_mentioned {
            return Err(format!("the alias {name} must be declared before it is used"));
        }
        (definition.values, definition.place) = (values, place);

        let used = right.variables();
        match parameters.variables.iter().find(|variable| !used.contains(variable)) {
            Some(&unused) => {
                Err(format!("the parameter {} is not used", parameters.show(&Term::Var(unused))))
            }
            None => Ok(true),
        }
    }

    fn add_definition(&mut self, name: &Indicator, place: Place) -> TypeId {
        self.ids.insert(name.clone(), self.definitions.len());
        self.definitions.push(Definition {
            name: name.clone(),
            values: Values::Undeclared,
            rust: None,
            place,
            kinds: Kinds::ALL,
            is_mentioned: false,
        });
        self.definitions.len() - 1
    }

    fn constructor_list(
        &mut self,
        alternatives: &Term,
        parameters: &Parameters<'_>,
    ) -> Result<Table<Vec<Field>>, String> {
        let (mut constructors, mut later) = (Table::default(), vec![alternatives]);
        while let Some(term) = later.pop() {
            if let Some((";" | "|", [first, rest])) = term.functor() {
                later.extend([rest, first]);
                continue;
            }
            let symbol = term.indicator().filter(|_| !term.is_reserved_constant());
            let symbol = symbol.ok_or_else(|| {
                format!("a constructor is an atom or a structure, not `{}`", parameters.show(term))
            })?;
            if constructors.insert(symbol.clone(), self.fields(term, parameters)?).is_some() {
                return Err(format!("the constructor {symbol} is there twice"));
            }
        }
        Ok(constructors)
    }

    fn fields(&mut self, head: &Term, parameters: &Parameters<'_>) -> Result<Vec<Field>, String> {
        let mut fields: Vec<Field> = Vec::new();
        for argument in head.args() {
            let (name, written) = match argument.functor() {
                Some((":", [Term::Atom(name), written])) => (Some(name.clone()), written),
                _ => (None, argument),
            };
            if let Some(name) =
                fields.iter().find_map(|old| old.name.as_ref().filter(|_| old.name == name))
            {
                return Err(format!("two arguments are named {name}"));
            }
            fields.push(Field { name, sort: self.sort(written, parameters)? });
        }
        Ok(fields)
    }

    /// The type that is written so. It may name types that are declared later.
    pub(super) fn sort(
        &mut self,
        written: &Term,
        parameters: &Parameters<'_>,
    ) -> Result<Sort, String> {
        let too_large = || format!("a type may have at most {MAX_SORT_SIZE} symbols");
        if written.subterms().nth(MAX_SORT_SIZE).is_some() {
            return Err(too_large());
        }
        let not_a_type = || format!("`{}` is not a type", parameters.show(written));
        if let Term::Var(variable) = written {
            let number = parameters.variables.iter().position(|own| own == variable);
            let unbound =
                || format!("{} is not a parameter of this type", parameters.show(written));
            return number.map(|number| Sort::Parameter(number as u32)).ok_or_else(unbound);
        }
        let (name, arguments) = written.functor().ok_or_else(not_a_type)?;
        if let Some(primitive) = Sort::primitive(name).filter(|_| arguments.is_empty()) {
            return Ok(primitive);
        }

        let arguments = arguments.iter().map(|argument| self.sort(argument, parameters));
        let arguments = arguments.collect::<Result<Vec<_>, _>>()?;
        if name == "pred" {
            return Ok(Sort::Applied(Symbol::Pred, arguments.into()));
        }
        let known = self.ids.get(&Key(name, arguments.len())).copied();
        let id = known.unwrap_or_else(|| {
            self.add_definition(&Indicator::new(name.to_owned(), arguments.len()), parameters.place)
        });
        self.definitions[id].is_mentioned = true;

        let sort = match &self.definitions[id].values {
            Values::Alias(other) => Sort::Alias(id, other.substitute(&arguments).into()),
            _ => Sort::Applied(Symbol::Declared(id), arguments.into()),
        };
        if sort.parts().len() > MAX_SORT_SIZE { Err(too_large()) } else { Ok(sort) }
    }
}

fn type_name(head: &Term, parameters: &Parameters<'_>) -> Result<Indicator, String> {
    let has_plain_parameters = parameters.variables.len() == head.args().len()
        && head.args().iter().all(|argument| matches!(argument, Term::Var(_)));
    let name = head.indicator().filter(|_| has_plain_parameters).ok_or_else(|| {
        format!("expected a name with distinct variables, found `{}`", parameters.show(head))
    })?;
    if name.name.as_str() == "pred" || name.arity == 0 && Sort::primitive(&name.name).is_some() {
        return Err(format!("the type {} is built in", name.name));
    }
    Ok(name)
}
