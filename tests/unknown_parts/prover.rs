//! A plain prover for closed names of definite programs. It shares nothing with the machine.

use std::collections::HashMap;

use demolog::Term;

#[derive(Clone, Default)]
struct Bindings {
    values: HashMap<u32, Term>,
    variables: u32,
}

impl Bindings {
    /// The phrase that `name` names, with new variables.
    fn instance(&mut self, name: &Term) -> Term {
        let mut variables = HashMap::new();
        name.rewrite(|part| {
            let ("$var", [id]) = part.functor()? else { return None };
            let number = variables.entry(id.clone()).or_insert_with(|| {
                self.variables += 1;
                self.variables
            });
            Some(Term::Var(*number))
        })
    }

    fn resolved(&self, term: &Term) -> Term {
        term.substitute(|variable| {
            self.values.get(&variable).map_or(Term::Var(variable), |value| self.resolved(value))
        })
    }

    fn unify(&mut self, a: &Term, b: &Term) -> bool {
        match (self.resolved(a), self.resolved(b)) {
            (a, b) if a == b => true,
            (Term::Var(variable), value) | (value, Term::Var(variable)) => {
                !value.variables().contains(&variable)
                    && self.values.insert(variable, value).is_none()
            }
            (a, b) => {
                a.indicator().is_some()
                    && a.indicator() == b.indicator()
                    && a.args().iter().zip(b.args()).all(|(a, b)| self.unify(a, b))
            }
        }
    }
}

fn solves(clauses: &[&Term], goals: &[Term], bindings: &Bindings, steps: u32) -> bool {
    let Some((goal, rest)) = goals.split_first() else { return true };
    let before_rest = |first: &[Term]| [first, rest].concat();
    match goal.functor() {
        Some(("true", [])) => solves(clauses, rest, bindings, steps),
        Some((",", both @ [_, _])) => solves(clauses, &before_rest(both), bindings, steps),
        _ => {
            steps > 0
                && clauses.iter().any(|name| {
                    let mut bindings = bindings.clone();
                    let clause = bindings.instance(name);
                    bindings.unify(goal, &clause.args()[0])
                        && solves(clauses, &before_rest(&clause.args()[1..]), &bindings, steps - 1)
                })
        }
    }
}

/// Whether `program` proves an instance of `query` in at most so many resolution steps.
pub fn proves(program: &Term, query: &Term, steps: u32) -> bool {
    let clauses = program.as_list().expect("the program is closed");
    let mut bindings = Bindings::default();
    let goal = bindings.instance(query);
    (0..=steps).any(|steps| solves(&clauses, std::slice::from_ref(&goal), &bindings, steps))
}
