//! Object modules, as facts that DEMO looks up.

use indexmap::{IndexMap, IndexSet};

use super::quote::Namer;
use super::tabling::Tabled;
use super::{Clause, Place, Predicate};
use crate::term::{Atom, Indicator, Term};

/// The predicates that hold the object modules, and what they may call of an optional library.
/// Every program has them.
pub const MODULE_PREDICATES: [(&str, usize); 5] = [
    ("$module", 1),
    ("$module_defines", 3),
    ("$module_clause", 3),
    ("$module_table", 3),
    ("$module_import", 2),
];

/// The names of an object module's clauses, each with where it was read.
#[derive(Clone, Debug, Default)]
pub(super) struct Module {
    clauses: Vec<(Term, Place)>,
    defines: IndexSet<Indicator>,
    tabled: IndexMap<Indicator, Tabled>,
}

impl Module {
    /// The module that a program's name stands for. It may be a union with `earlier` modules.
    pub fn named(
        program: &Term,
        earlier: &IndexMap<Atom, Module>,
        place: Place,
    ) -> Result<Module, String> {
        let mut module = Module::default();
        let mut parts = vec![program];
        while let Some(part) = parts.pop() {
            match part.functor() {
                Some(("[]", [])) => {}
                Some(("&", [left, right])) => parts.extend([right, left]),
                Some((".", [clause, rest])) if clause.is_ground() && is_clause(clause) => {
                    module.add(clause.clone(), place);
                    parts.push(rest);
                }
                Some(("$module", [Term::Atom(name)])) => {
                    let missing = || format!("the object module {name} is not declared above");
                    let other = earlier.get(name).ok_or_else(missing)?;
                    module.clauses.extend_from_slice(&other.clauses);
                    module.defines.extend(other.defines.iter().cloned());
                    module.tabled.extend(other.tabled.clone());
                }
                _ => {
                    return Err(r"an object module is `\ [Clause, ...]`, with no unknown part, or `file(Path)`".into());
                }
            }
        }
        Ok(module)
    }

    /// The module that names ordinary predicates.
    pub fn naming<'p>(
        predicates: impl Iterator<Item = (&'p Indicator, &'p Predicate)>,
        namer: &mut Namer,
    ) -> Module {
        let mut module = Module::default();
        for (indicator, predicate) in predicates {
            module.defines.insert(indicator.clone());
            for Clause { head, body, names, place } in &predicate.clauses {
                let clause = Term::compound(":-", [head.clone(), body.clone()]);
                module.add(namer.name(&clause, &mut names.clone()), *place);
            }
        }
        module
    }

    /// The module with these predicates tabled too.
    pub fn with_tables(mut self, tabled: impl IntoIterator<Item = (Indicator, Tabled)>) -> Module {
        self.tabled.extend(tabled);
        self.defines.extend(self.tabled.keys().cloned());
        self
    }

    fn add(&mut self, clause: Term, place: Place) {
        self.defines.extend(clause.args()[0].indicator());
        self.clauses.push((clause, place));
    }

    /// The facts of [`MODULE_PREDICATES`] that declare this module as `name`.
    pub fn facts(&self, name: &Atom, place: Place) -> impl Iterator<Item = Clause> {
        let name = Term::atom(name);
        let fact =
            |head, place| Clause { head, body: Term::atom("true"), names: Vec::new(), place };
        let mut facts = vec![fact(Term::compound("$module", [name.clone()]), place)];
        for predicate in &self.defines {
            let args =
                [name.clone(), Term::atom(&predicate.name), Term::Int(predicate.arity as i64)];
            facts.push(fact(Term::compound("$module_defines", args), place));
        }
        for (predicate, tabled) in &self.tabled {
            let [goal, table] = tabled.description(predicate);
            facts.push(fact(Term::compound("$module_table", [name.clone(), goal, table]), place));
        }
        facts.into_iter().chain(self.clauses.iter().map(move |(clause, place)| {
            let args = [name.clone(), skeleton(&clause.args()[0]), clause.clone()];
            fact(Term::compound("$module_clause", args), *place)
        }))
    }
}

fn is_clause(term: &Term) -> bool {
    matches!(term.functor(), Some((":-", [head, _])) if head.functor().is_some())
}

/// The head with a distinct variable for each occurrence of an object variable.
fn skeleton(head: &Term) -> Term {
    if !head.subterms().any(|part| matches!(part.functor(), Some(("$var", [_])))) {
        return head.clone();
    }
    let mut variables = (0..).map(Term::Var);
    head.rewrite(|part| match part.functor() {
        Some(("$var", [Term::Compound(_)])) => Some(part.args()[0].clone()),
        Some(("$var", [_])) => variables.next(),
        _ => None,
    })
}
