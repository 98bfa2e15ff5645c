//! Tables as a programmer declares them. This undoes what the loader does to a tabled predicate.

use demolog_runtime::source::tabling::{Tabled, WORKER_PREFIX};
use demolog_runtime::source::{Clause, Source};
use demolog_runtime::term::{Indicator, Term};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashMap;

use crate::residual::Residual;
use crate::specialize::reach::{Indirect, goals};

/// What a `table` directive says of each predicate.
pub(super) type Declarations = IndexMap<Indicator, Term>;

/// A predicate that is one table and nothing else.
struct Wrapper {
    /// It has the variables of the key.
    head: Term,
    /// The call in the source that the table is for.
    key: Term,
    /// The call that fills the table.
    work: Term,
    is_relation: bool,
    /// What each variable that keeps a best value is declared as.
    modes: FxHashMap<u32, Term>,
}

/// The residual program with a declaration in place of each wrapper. Calls share a table wherever
/// they did in the source, so the answers keep their order.
pub(super) fn declared(residual: &Residual, source: &Source) -> (Residual, Declarations) {
    let wrappers: IndexMap<&Indicator, Wrapper> = residual
        .predicates
        .iter()
        .filter(|_| residual.has_whole_tables)
        .filter_map(|(name, clauses)| Some((name, Wrapper::read(clauses, source)?)))
        .collect();
    let (mut plain, mut declarations) = (residual.clone(), Declarations::new());

    for (&name, wrapper) in &wrappers {
        let original = &residual.predicates[name][0];
        let calling = |body| vec![Clause { head: wrapper.head.clone(), body, ..original.clone() }];
        let (widest, call) = wrapper.widest(&wrappers);
        plain.predicates[name] = if wrapper.is_relation {
            calling(wrapper.key.clone())
        } else if widest != name {
            calling(call)
        } else {
            declarations.insert(name.clone(), wrapper.declaration(name));
            wrapper.worker_clauses(residual).unwrap_or_else(|| calling(wrapper.work.clone()))
        };
    }

    // Which calls a relation answers from which depends on the form of its clauses.
    let relations = wrappers.values().filter(|wrapper| wrapper.is_relation);
    for name in reached_in_source(relations.map(|wrapper| &wrapper.key), source) {
        if let Some(clauses) = plain.predicates.get_mut(&name) {
            clauses.clone_from(&source.predicates[&name].clauses);
        }
    }
    if !wrappers.is_empty() {
        drop_unreached(&mut plain);
    }
    (plain, declarations)
}

/// Gives each predicate that has the source's wrapper its own clauses back, and a declaration.
pub(super) fn restore(
    predicates: &mut IndexMap<Indicator, Vec<Clause>>,
    declarations: &mut Declarations,
    source: &Source,
) {
    for (name, tabled) in &source.tabled {
        let wrapper = &source.predicates[name].clauses[0];
        let is_wrapper = |clauses: &&mut Vec<Clause>| matches!(&clauses[..], [only] if only.body == wrapper.body);
        if let Some(clauses) = predicates.get_mut(name).filter(is_wrapper) {
            let renamed = |clause: &Clause| Clause {
                head: Term::compound(&name.name, clause.head.args().to_vec()),
                ..clause.clone()
            };
            *clauses = source.own_clauses(name).iter().map(renamed).collect();
            declarations.insert(name.clone(), as_written(name, tabled));
        }
    }

    let called = predicates.values().flatten().flat_map(|clause| goals(&clause.body));
    let workers = called.filter_map(Term::indicator).filter(is_worker).collect::<IndexSet<_>>();
    predicates.retain(|name, _| !is_worker(name) || workers.contains(name));
}

fn is_worker(name: &Indicator) -> bool {
    name.name.starts_with(WORKER_PREFIX)
}

/// The calls that a declaration's `lattice` and `po` modes make.
pub(super) fn joins(declaration: &Term) -> impl Iterator<Item = Term> {
    declaration.args().iter().filter_map(|mode| {
        let ("lattice" | "po", [indicator]) = mode.functor()? else { return None };
        let [Term::Atom(name), Term::Int(arity)] = indicator.args() else { return None };
        Some(Term::compound(name, (0..*arity as u32).map(Term::Var)))
    })
}

pub(super) fn indicator_term(name: &Indicator) -> Term {
    Term::compound("/", [Term::atom(&name.name), Term::Int(name.arity as i64)])
}

fn as_written(name: &Indicator, tabled: &Tabled) -> Term {
    if tabled.is_variant && tabled.moded.is_empty() {
        return as_variant(name);
    }
    if tabled.moded.is_empty() {
        return indicator_term(name);
    }
    let mut modes = vec![Term::atom("index"); name.arity];
    tabled.moded.iter().for_each(|(position, aggregate)| modes[*position] = aggregate.term());
    Term::compound(&name.name, modes)
}

fn as_variant(name: &Indicator) -> Term {
    Term::compound("as", [indicator_term(name), Term::atom("variant")])
}

impl Wrapper {
    fn read(clauses: &[Clause], source: &Source) -> Option<Wrapper> {
        let [Clause { head, body, .. }] = clauses else { return None };
        let [look_up, choice, results @ ..] = &conjuncts(body)[..] else { return None };
        let ("$table", [kind, key, _]) = look_up.functor()? else { return None };
        let (";", [generate, answers]) = choice.functor()? else { return None };
        let ("$table_answers", [_]) = answers.functor()? else { return None };
        let work = work(generate)?.clone();

        let mut modes = FxHashMap::default();
        if let ("best", [_]) = kind.functor()? {
            for (position, aggregate) in &source.tabled.get(&key.indicator()?)?.moded {
                modes.insert(variable(&key.args()[*position])?, aggregate.term());
            }
        }
        let head = results
            .iter()
            .try_fold(head.clone(), |head, result| with_found(&head, result, &modes))?;

        let variables = |term: &Term| term.occurrences().collect::<IndexSet<u32>>();
        let is_argument = |&found: &u32| head.args().contains(&Term::Var(found));
        let is_plain = variables(&head) == variables(key)
            && modes.keys().all(is_argument)
            && results.len() == modes.len();
        let is_relation = kind.functor()?.0 == "relation";
        is_plain.then(|| Wrapper { head, key: key.clone(), work, is_relation, modes })
    }

    /// The first of the most general tables that cover this one, and the call of it that does.
    fn widest<'w>(&self, all: &IndexMap<&'w Indicator, Wrapper>) -> (&'w Indicator, Term) {
        let covering = all
            .iter()
            .filter_map(|(&name, other)| Some((name, other, matched(&other.key, &self.key)?)));
        let is_wider = |a: &Term, b: &Term| matched(a, b).is_some() && matched(b, a).is_none();
        let widest = covering
            .reduce(|best, next| if is_wider(&next.1.key, &best.1.key) { next } else { best });
        let (name, other, values) = widest.expect("a table covers itself");
        (name, other.head.substitute(|variable| values[&variable].clone()))
    }

    fn declaration(&self, name: &Indicator) -> Term {
        if self.modes.is_empty() {
            return as_variant(name);
        }
        let mode = |argument| variable(argument).and_then(|found| self.modes.get(&found)).cloned();
        let modes =
            self.head.args().iter().map(|argument| mode(argument).unwrap_or(Term::atom("index")));
        Term::compound(&name.name, modes)
    }

    /// The clauses of what fills the table, under the table's head.
    fn worker_clauses(&self, residual: &Residual) -> Option<Vec<Clause>> {
        let passed: IndexSet<u32> = self.work.args().iter().map(variable).collect::<Option<_>>()?;
        let clauses = residual.predicates.get(&self.work.indicator()?)?;
        let renamed = |clause: &Clause| {
            let used = clause.head.occurrences().chain(clause.body.occurrences()).max();
            let unused = used.map_or(0, |last| last + 1);
            let head = self.head.substitute(|variable| match passed.get_index_of(&variable) {
                Some(position) => clause.head.args()[position].clone(),
                None => Term::Var(unused + variable),
            });
            Clause { head, ..clause.clone() }
        };
        (passed.len() == self.work.args().len()).then(|| clauses.iter().map(renamed).collect())
    }
}

/// The one goal of a generator that finds answers. The others start the table and add to it.
fn work(generate: &Term) -> Option<&Term> {
    let adds = |goal: &Term| {
        goal.subterms().any(|part| matches!(part.functor(), Some(("$table_add", [_]))))
    };
    let mut goals = conjuncts(generate);
    goals.retain(|goal| !matches!(goal.functor(), Some(("$table_join", [_, _]))));
    match goals[..] {
        [_start, work] => Some(work),
        [_start, work, last] if last.as_atom() == Some("fail") => Some(work),
        [_start, work, add, _fail] if adds(add) => Some(work),
        _ => None,
    }
    .filter(|work| !adds(work))
}

/// The head with the variable for a best value in place of the one that `result` equates it to.
fn with_found(head: &Term, result: &Term, modes: &FxHashMap<u32, Term>) -> Option<Term> {
    let ("=", &[Term::Var(left), Term::Var(right)]) = result.functor()? else { return None };
    let (given, found) = if modes.contains_key(&right) { (left, right) } else { (right, left) };
    Some(head.substitute(|variable| Term::Var(if variable == given { found } else { variable })))
}

fn variable(term: &Term) -> Option<u32> {
    if let Term::Var(number) = term { Some(*number) } else { None }
}

/// The goals of a conjunction, without those that only let coroutines wake.
fn conjuncts(mut body: &Term) -> Vec<&Term> {
    let mut found = Vec::new();
    while let Some((",", [first, rest])) = body.functor() {
        found.push(first);
        body = rest;
    }
    found.push(body);
    found.retain(|goal| goal.as_atom() != Some("otherwise"));
    found
}

/// The values of a pattern's variables that make it `term`.
fn matched<'t>(pattern: &Term, term: &'t Term) -> Option<FxHashMap<u32, &'t Term>> {
    let (mut values, mut pending) = (FxHashMap::default(), vec![(pattern, term)]);
    while let Some((pattern, term)) = pending.pop() {
        let agrees = match pattern {
            Term::Var(variable) => *values.entry(*variable).or_insert(term) == term,
            Term::Compound(_) => pattern.indicator() == term.indicator(),
            _ => pattern == term,
        };
        if !agrees {
            return None;
        }
        pending.extend(pattern.args().iter().zip(term.args()));
    }
    Some(values)
}

fn reached_in_source<'t>(
    calls: impl Iterator<Item = &'t Term>,
    source: &Source,
) -> IndexSet<Indicator> {
    let mut reached = Indirect::default();
    calls.for_each(|call| reached.add_body(source, call));
    let mut next = 0;
    while let Some(name) = reached.predicates.get_index(next) {
        source.predicates[name]
            .clauses
            .iter()
            .for_each(|clause| reached.add_body(source, &clause.body));
        next += 1;
    }
    reached.predicates
}

fn drop_unreached(residual: &mut Residual) {
    let mut reached: IndexSet<Indicator> =
        residual.entries.iter().map(|entry| entry.indicator()).collect();
    let mut next = 0;
    while let Some(name) = reached.get_index(next) {
        let called = residual
            .predicates
            .get(name)
            .into_iter()
            .flatten()
            .flat_map(|clause| goals(&clause.body));
        reached.extend(called.flat_map(Term::subterms).filter_map(Term::indicator));
        next += 1;
    }
    residual.predicates.retain(|name, _| reached.contains(name));
}
