//! Checking one clause.
//!
//! A clause of a declared predicate gives each variable one type. Any other is held only to what
//! certainly goes wrong: there the library's lists may mix types, and so may a variable's branches.

use rustc_hash::{FxHashMap, FxHashSet};

use super::scopes::{CLAUSE, Scopes};
use super::solver::{Id, Node, Site, Solver};
use super::{Fault, Kinds, Signature, Sort, Symbol, Types, standard};
use crate::term::{Atom, Indicator, Term};

/// What is known of a predicate that the program does not declare.
pub(super) enum Undeclared<'s> {
    /// The program has it, and its answers are of these types.
    Inferred(&'s Signature),
    /// The program has it.
    Untyped,
    /// It is the system's, under this name, if anyone's.
    System(&'s str),
}

/// Tells a running program's predicates from the system's.
pub(super) type IsOwn<'p> = &'p dyn Fn(&Indicator) -> bool;

impl<'s> Undeclared<'s> {
    /// A running program keeps nothing of what was inferred.
    pub fn at_run_time(name: &'s str, arity: usize, is_own: IsOwn<'_>) -> Undeclared<'s> {
        let is_own = is_own(&Indicator::new(Atom::new(name), arity));
        if is_own { Undeclared::Untyped } else { Undeclared::System(name) }
    }
}

/// Looks up a name and an arity.
pub(super) type Program<'t> = &'t dyn Fn(&'t str, usize) -> Undeclared<'t>;

pub(super) type Checked<T = ()> = Result<T, Box<Fault>>;

pub(super) struct Checker<'t> {
    pub solver: Solver<'t>,
    program: Program<'t>,
    scopes: Scopes<'t>,
    variables: FxHashMap<(u32, usize), Id>,
    /// The names of the type parameters of the clause's predicate, if that is declared.
    declared: Option<&'t [Atom]>,
    /// Whether a variable that has no type yet is to get none.
    is_lenient: bool,
    /// Goals that may not run or that bind nothing, each with the types of the arguments it lacks.
    later: Vec<(Site<'t>, Vec<Id>)>,
    /// The arithmetic goals, whose types follow from those of their operands.
    arithmetic: Vec<Site<'t>>,
    /// The types of the variables that hold a quotient.
    pub inexact: FxHashSet<Id>,
}

impl<'t> Checker<'t> {
    pub fn new(types: &'t Types, program: Program<'t>, head: &Term, body: &'t Term) -> Checker<'t> {
        Checker {
            solver: Solver::new(types),
            program,
            scopes: Scopes::new(head, body),
            variables: FxHashMap::default(),
            declared: None,
            is_lenient: false,
            later: Vec::new(),
            arithmetic: Vec::new(),
            inexact: FxHashSet::default(),
        }
    }

    /// Holds the clause to the rules of a declared predicate, though it is of none.
    pub fn exact(self) -> Checker<'t> {
        Checker { declared: Some(&[]), ..self }
    }

    /// Checks the clause, and gives the types that its answers have.
    pub fn run(&mut self, head: &'t Term) -> Checked<Vec<Sort>> {
        let arguments = self.head(head)?;
        for (goal, scope) in std::mem::take(&mut self.scopes.goals) {
            let site = Site { term: goal, goal, scope };
            let binds_nothing = matches!(goal.functor(), Some((r"\=" | r"\==" | "dif", [_, _])));
            if self.declared.is_none() && (scope != CLAUSE || binds_nothing) {
                self.later.push((site, Vec::new()));
                continue;
            }
            self.goal(site, &[])?;
            self.settle()?;
            if self.declared.is_some() {
                self.run_later()?;
            }
        }

        if self.declared.is_none() {
            self.evaluate_all()?;
        }
        let answers = arguments.into_iter().map(|argument| self.solver.sort(argument)).collect();
        self.is_lenient = self.declared.is_none();
        self.later.reverse();
        self.run_later()?;
        self.evaluate_all()?;
        if self.declared.is_some() {
            self.meet_waiting_terms()?;
        }
        Ok(answers)
    }

    fn head(&mut self, head: &'t Term) -> Checked<Vec<Id>> {
        let signature =
            head.functor().and_then(|(name, own)| self.solver.types.signature(name, own.len()));
        let arguments: Vec<Id> = match signature {
            Some(signature) => {
                self.declared = Some(&signature.parameters);
                self.instance(signature, |solver, number| solver.add(Node::Rigid(number)))
            }
            None => head.args().iter().map(|_| self.solver.unknown()).collect(),
        };

        // What a caller gives at a loose type may be anything, in each goal anew.
        self.is_lenient = signature.is_some();
        self.expect_arguments(Site { term: head, goal: head, scope: CLAUSE }, &arguments);
        self.settle()?;
        self.is_lenient = false;
        Ok(arguments)
    }

    fn instance(
        &mut self,
        signature: &Signature,
        parameter: impl Fn(&mut Solver<'t>, u32) -> Id,
    ) -> Vec<Id> {
        let numbers = 0..signature.parameters.len() as u32;
        let parameters: Vec<Id> =
            numbers.map(|number| parameter(&mut self.solver, number)).collect();
        signature
            .fields
            .iter()
            .map(|field| self.solver.instance(&field.sort, &parameters))
            .collect()
    }

    fn expect_arguments(&mut self, site: Site<'t>, types: &[Id]) {
        let arguments = site.term.args().iter().map(|term| Site { term, ..site });
        self.solver.agenda.extend(arguments.zip(types.iter().copied()).rev());
    }

    fn run_later(&mut self) -> Checked {
        while let Some((site, lacking)) = self.later.pop() {
            let first = self.later.len();
            self.goal(site, &lacking)?;
            self.settle()?;
            self.later[first..].reverse();
        }
        Ok(())
    }

    /// A goal, which is called with more arguments of the `lacking` types.
    fn goal(&mut self, site: Site<'t>, lacking: &[Id]) -> Checked {
        let Some((name, arguments)) = site.term.functor() else { return Ok(()) };
        let (site, arity) = (Site { goal: site.term, ..site }, arguments.len() + lacking.len());
        let types = match (self.solver.types.signature(name, arity), (self.program)(name, arity)) {
            (Some(signature), _) | (_, Undeclared::Inferred(signature)) => {
                self.instance(signature, |solver, _| solver.unknown())
            }
            (_, Undeclared::Untyped) => return Ok(()),
            (_, Undeclared::System(name)) => match self.system_goal(name, site, lacking) {
                Some(types) => types,
                None => return Ok(()),
            },
        };

        for (&given, &taken) in lacking.iter().zip(&types[arguments.len()..]) {
            if !self.solver.unify(given, taken) {
                let expected = self.solver.add(Node::Applied(Symbol::Pred, lacking.to_vec()));
                let found = Node::Applied(Symbol::Pred, types[arguments.len()..].to_vec());
                let found = self.solver.add(found);
                return Err(self.mismatch(site, expected, Some(found)));
            }
        }
        self.expect_arguments(site, &types);
        Ok(())
    }

    /// The types of the arguments of a built-in, unless it has none or has now been seen to.
    fn system_goal(&mut self, name: &str, site: Site<'t>, lacking: &[Id]) -> Option<Vec<Id>> {
        match (name, site.term.args()) {
            (">>", [parameters, body]) => {
                let parameters = match parameters.functor() {
                    Some(("/", [_free, parameters])) => parameters,
                    _ => parameters,
                };
                let parameters = parameters.as_list()?;
                let rest = lacking.get(parameters.len()..)?.to_vec();
                let sites = parameters.into_iter().map(|term| Site { term, ..site });
                self.solver.agenda.extend(sites.zip(lacking.iter().copied()));
                self.later.push((Site { term: body, ..site }, rest));
                None
            }
            ("is" | "<" | ">" | "=<" | ">=" | "=:=" | r"=\=", [_, _]) if lacking.is_empty() => {
                self.arithmetic.push(site);
                None
            }
            ("phrase", [body @ (Term::Atom(_) | Term::Compound(_)), ..])
                if body.as_string().is_none() =>
            {
                let any = self.solver.add(Node::Loose(Kinds::ALL));
                self.later.push((Site { term: body, ..site }, vec![any; 2]));
                None
            }
            // A clause in a variable is data, of whatever type.
            ("assert" | "asserta" | "assertz" | "retract" | "retractall", [Term::Var(_)]) => None,
            (_, arguments) => {
                let signature = standard().signature(name, arguments.len() + lacking.len())?;
                let is_exact =
                    self.declared.is_some() || matches!(name, "=" | r"\=" | "==" | r"\==" | "dif");
                Some(self.instance(signature, |solver, _| match is_exact {
                    true => solver.unknown(),
                    false => solver.add(Node::Loose(Kinds::ALL)),
                }))
            }
        }
    }

    /// Checks the terms on the agenda.
    pub fn settle(&mut self) -> Checked {
        while let Some((site, expected)) = self.solver.agenda.pop() {
            match site.term {
                Term::Var(variable) => self.variable(*variable, site, expected)?,
                _ => self.value(site, expected)?,
            }
        }
        Ok(())
    }

    /// The type of a variable, if an occurrence has been checked.
    pub fn type_of(&self, variable: u32, scope: usize) -> Option<Id> {
        self.variables.get(&self.scopes.identify(variable, scope)).copied()
    }

    fn variable(&mut self, variable: u32, site: Site<'t>, expected: Id) -> Checked {
        let key = self.scopes.identify(variable, site.scope);
        let own = *self.variables.entry(key).or_insert_with(|| self.solver.unknown());
        if self.is_lenient && matches!(self.solver.node(own), Node::Unknown(..)) {
            if self.declared.is_some() {
                self.variables.insert(key, expected);
            }
            return Ok(());
        }
        if self.solver.unify(own, expected) {
            Ok(())
        } else {
            Err(self.mismatch(site, expected, Some(own)))
        }
    }

    fn value(&mut self, site: Site<'t>, expected: Id) -> Checked {
        let types = self.solver.types;
        let mut fits = self.solver.kinds(expected).meets(Kinds::of(site.term));
        match self.solver.node(expected) {
            Node::Unknown(_, waiting) => waiting.push(site),
            Node::Applied(Symbol::Pred, lacking) => self.later.push((site, lacking.clone())),
            Node::Applied(Symbol::Declared(id), parameters) => {
                let (fields, parameters) = (types.fields_of(*id, site.term), parameters.clone());
                fits = fields.is_some();
                let sorts = fields.into_iter().flatten().map(|field| &field.sort);
                let inner: Vec<Id> =
                    sorts.map(|sort| self.solver.instance(sort, &parameters)).collect();
                self.expect_arguments(site, &inner);
            }
            Node::Loose(_) if self.is_lenient && self.declared.is_some() => {
                for variable in site.term.occurrences() {
                    let any = self.solver.add(Node::Loose(Kinds::ALL));
                    self.variables.entry((variable, CLAUSE)).or_insert(any);
                }
            }
            Node::Rigid(_) => fits = false,
            _ => {}
        }
        if fits { Ok(()) } else { Err(self.mismatch(site, expected, None)) }
    }

    fn evaluate_all(&mut self) -> Checked {
        std::mem::take(&mut self.arithmetic).into_iter().try_for_each(|goal| self.evaluate(goal))
    }

    /// Terms of a type that nothing names may still be unified, and then so are their arguments.
    fn meet_waiting_terms(&mut self) -> Checked {
        let mut next = 0;
        while next < self.solver.count() {
            if let Node::Unknown(_, waiting) = self.solver.node(next)
                && waiting.len() > 1
            {
                let mut symbols = FxHashMap::<_, Vec<Id>>::default();
                for site in std::mem::take(waiting) {
                    let Some((name, arguments)) = site.term.functor() else { continue };
                    let types = symbols.entry((name, arguments.len())).or_insert_with(|| {
                        arguments.iter().map(|_| self.solver.unknown()).collect()
                    });
                    self.expect_arguments(site, types);
                }
                self.settle()?;
            }
            next += 1;
        }
        Ok(())
    }

    /// The fault of a term that is not of the `expected` type.
    pub fn mismatch(&mut self, site: Site<'t>, expected: Id, found: Option<Id>) -> Box<Fault> {
        let (expected, found) = (self.solver.sort(expected), found.map(|id| self.solver.sort(id)));
        let parameters = self.declared.unwrap_or_default();
        Box::new(Fault::new(self.solver.types, site, &expected, found, parameters))
    }
}

impl Types {
    /// Checks a clause that arrives at run time.
    pub fn check_clause(
        &self,
        head: &Term,
        body: &Term,
        is_own: IsOwn<'_>,
    ) -> Result<(), Box<Fault>> {
        if body.as_atom() == Some("true") && self.plainly_admits(head) {
            return Ok(());
        }
        let program = |name, arity| Undeclared::at_run_time(name, arity, is_own);
        Checker::new(self, &program, head, body).run(head).map(drop)
    }
}
