//! Types as sets of values: whether a fact is in them, and what an unknown may be.

use rustc_hash::FxHashMap;

use super::clause::{Checked, Checker, IsOwn, Undeclared};
use super::scopes::CLAUSE;
use super::{Kinds, Sort, Symbol, TypeId, Types};
use crate::term::{Atom, Term};

/// Deeper terms are left to the checker, which takes no native stack.
const QUICK_DEPTH: usize = 48;

/// The types that stand for the parameters of one, and those for theirs.
struct Arguments<'a>(&'a [Sort], Option<&'a Arguments<'a>>);

impl Types {
    /// Whether it is quick to see that a fact is well typed. Programs load millions.
    pub(super) fn plainly_admits(&self, fact: &Term) -> bool {
        let Some((name, arguments)) = fact.functor() else { return true };
        let Some(signature) = self.signature(name, arguments.len()) else { return true };
        let mut pairs = signature.fields.iter().zip(arguments);
        pairs.all(|(field, argument)| self.admits(&field.sort, None, argument, QUICK_DEPTH))
    }

    /// Whether a ground term is of a type. A large one may pass, and is then the checker's affair.
    pub fn has_value(&self, sort: &Sort, term: &Term) -> bool {
        matches!(sort, Sort::Parameter(_))
            || self.admits(sort, None, term, QUICK_DEPTH)
            || term.subterms().nth(QUICK_DEPTH).is_some()
    }

    fn admits(
        &self,
        sort: &Sort,
        outer: Option<&Arguments<'_>>,
        term: &Term,
        depth: usize,
    ) -> bool {
        match sort {
            Sort::Loose(kinds) | Sort::Applied(Symbol::Basic(kinds), _) => {
                !matches!(term, Term::Var(_)) && kinds.meets(Kinds::of(term))
            }
            Sort::Alias(_, other) => self.admits(other, outer, term, depth),
            Sort::Parameter(number) => outer.is_some_and(|Arguments(sorts, further)| {
                self.admits(&sorts[*number as usize], *further, term, depth)
            }),
            Sort::Applied(Symbol::Declared(id), sorts) if depth > 0 => {
                let inner = Some(&Arguments(sorts, outer));
                self.fields_of(*id, term).is_some_and(|fields| {
                    let mut pairs = fields.iter().zip(term.args());
                    pairs.all(|(field, part)| self.admits(&field.sort, inner, part, depth - 1))
                })
            }
            Sort::Applied(..) => false,
        }
    }

    /// The first unknown of a goal, or of the name of a clause, whose type has finitely many
    /// values, and the symbols that it may have. An error means that no instance is well typed.
    pub(crate) fn cases(&self, phrase: &Term, is_own: IsOwn<'_>) -> Checked<Option<(u32, TypeId)>> {
        let unknowns = phrase.variables();
        let first_free = unknowns.iter().max().map_or(0, |last| last + 1);
        let (phrase, _) = unnamed(phrase, first_free);
        let head = Term::compound("$unknowns", unknowns.iter().copied().map(Term::Var));
        let program = |name, arity| Undeclared::at_run_time(name, arity, is_own);
        let mut checker = Checker::new(self, &program, &head, &phrase).exact();
        checker.run(&head)?;

        Ok(unknowns.into_iter().find_map(|unknown| {
            let sort = checker.type_of(unknown, CLAUSE).map(|own| checker.solver.sort(own))?;
            let Sort::Applied(Symbol::Declared(id), _) = sort else { return None };
            self.is_finite(&sort, &mut Vec::new()).then_some((unknown, id))
        }))
    }

    fn is_finite(&self, sort: &Sort, path: &mut Vec<TypeId>) -> bool {
        let Sort::Applied(Symbol::Declared(id), arguments) = sort.unaliased() else {
            return matches!(sort, Sort::Parameter(_));
        };
        if path.contains(id)
            || path.len() == QUICK_DEPTH
            || !arguments.iter().all(|one| self.is_finite(one, path))
        {
            return false;
        }
        path.push(*id);
        let mut fields = self.constructors(*id).flat_map(|(_, fields)| fields);
        let is_finite = fields.all(|field| self.is_finite(&field.sort, path));
        path.pop();
        is_finite
    }
}

/// The phrase that a name stands for, with its variables numbered from `first`, and their names.
pub(super) fn unnamed(name: &Term, first: u32) -> (Term, Vec<Atom>) {
    let (mut numbers, mut names) = (FxHashMap::<Term, u32>::default(), Vec::new());
    let phrase = name.rewrite(|part| {
        let ("$var", [identifier]) = part.functor()? else { return None };
        Some(Term::Var(*numbers.entry(identifier.clone()).or_insert_with(|| {
            names.push(identifier.as_atom().map_or("_".into(), Atom::new));
            first + names.len() as u32 - 1
        })))
    });
    (phrase, names)
}
