//! Which predicates assumptions can affect, and so how `library(abduction)` must run each.

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::source::meta_predicates::Handling;
use crate::source::{Clause, IsNative, MetaPredicate, Source, closures, is_system, library};
use crate::term::{Indicator, Term};

/// How to run a predicate while assumptions are being made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// No assumption affects it: call it.
    Fixed,
    /// Nor this, but it tests its arguments: call it, unless they hold an unknown.
    Tests,
    /// Interpret its clauses.
    Rules,
    /// Likewise, and watch for a call that repeats an ancestor.
    Recursive,
    /// It cuts after a goal that assumptions affect: run it as a whole.
    Committed,
    /// Its clauses may change at run time.
    Open,
}

impl Role {
    pub fn name(self) -> &'static str {
        match self {
            Role::Fixed => "fixed",
            Role::Tests => "tests",
            Role::Rules => "rules",
            Role::Recursive => "recursive",
            Role::Committed => "committed",
            Role::Open => "open",
        }
    }

    /// Whether its clauses belong in the theory's object module.
    pub fn is_interpreted(self) -> bool {
        !matches!(self, Role::Fixed | Role::Open)
    }
}

/// What one goal may do.
#[derive(Default)]
struct Calls {
    own: Vec<usize>,
    /// It calls something that is only known at run time.
    is_open: bool,
    /// Its outcome depends on how far its arguments are known.
    tests: bool,
    is_system: bool,
}

struct Graph<'s> {
    source: &'s Source,
    is_native: IsNative,
    numbers: FxHashMap<&'s Indicator, usize>,
    by_name: FxHashMap<&'s str, Vec<usize>>,
}

/// The role of each of the program's `own` predicates. An explanation may add or remove facts of
/// those that are `changing`.
pub(super) fn roles<'c>(
    source: &Source,
    is_native: IsNative,
    own: &[Indicator],
    changing: impl Iterator<Item = &'c Indicator>,
) -> IndexMap<Indicator, Role> {
    let mut graph = Graph {
        source,
        is_native,
        numbers: own.iter().zip(0..).collect(),
        by_name: FxHashMap::default(),
    };
    for (number, predicate) in own.iter().enumerate() {
        graph.by_name.entry(&predicate.name).or_default().push(number);
    }
    let clauses = |number: usize| &source.predicates[&own[number]].clauses;
    let is_dynamic = |number: usize| source.predicates[&own[number]].dynamic;
    let table = |number: usize| source.tabled.get(&own[number]);
    let all = 0..own.len();
    let calls: Vec<Calls> =
        all.clone().map(|n| graph.calls(clauses(n).iter().map(|clause| &clause.body))).collect();
    let callees: Vec<Vec<usize>> = calls.iter().map(|calls| calls.own.clone()).collect();
    let mut callers = vec![Vec::new(); own.len()];
    for (caller, called) in callees.iter().enumerate() {
        called.iter().for_each(|&callee| callers[callee].push(caller));
    }
    let may_loop: Vec<bool> = (all.clone())
        .map(|n| {
            let others = callees[n].iter().copied().filter(|&other| other != n);
            !callers[n].is_empty() && reached(&callees, others).contains(&n)
                || callees[n].contains(&n) && !descends(&own[n], clauses(n))
        })
        .collect();
    let changing = changing.filter_map(|predicate| graph.numbers.get(predicate).copied());
    // A loop over plain relations may be a cycle in the data, which an explanation must survive.
    let roots = all.clone().filter(|&n| {
        is_dynamic(n)
            || calls[n].is_open
            || may_loop[n] && !calls[n].is_system && table(n).is_none()
    });
    let affected = reached(&callers, roots.chain(changing));
    let testing = reached(&callers, all.clone().filter(|&n| calls[n].tests));
    let commits = |clause: &Clause| {
        let goals = goals(&clause.body);
        let last_cut = goals.iter().rposition(|goal| goal.as_atom() == Some("!"));
        let guard = graph.calls(goals[..last_cut.unwrap_or(0)].iter().copied());
        guard.is_open || guard.own.iter().any(|callee| affected.contains(callee))
    };
    let role = |n: usize| match () {
        () if is_dynamic(n) => Role::Open,
        () if testing.contains(&n)
            && may_loop[n]
            && !affected.contains(&n)
            && table(n).is_some_and(|table| table.moded.is_empty()) =>
        {
            Role::Recursive
        }
        () if !affected.contains(&n) && testing.contains(&n) => Role::Tests,
        () if !affected.contains(&n) => Role::Fixed,
        () if clauses(n).iter().any(commits) => Role::Committed,
        () if may_loop[n] => Role::Recursive,
        () => Role::Rules,
    };
    all.map(|n| (own[n].clone(), role(n))).collect()
}

impl Graph<'_> {
    fn number(&self, goal: &Term) -> Option<usize> {
        self.numbers.get(&goal.indicator()?).copied()
    }

    fn calls<'t>(&self, bodies: impl Iterator<Item = &'t Term>) -> Calls {
        let mut calls = Calls::default();
        for body in bodies.filter(|body| body.as_atom() != Some("true")) {
            let mut parts = body.subterms().filter_map(Term::functor);
            calls.tests |= parts.any(|(name, _)| {
                matches!(name, r"\+" | "->" | "*->" | "not" | "once" | "ignore" | "forall")
            });
            goals(body).into_iter().for_each(|goal| self.add_goal(goal, &mut calls));
        }
        calls.own.sort_unstable();
        calls.own.dedup();
        calls
    }

    fn add_goal(&self, goal: &Term, calls: &mut Calls) {
        let Some(called) = goal.indicator() else { return calls.is_open = true };
        if let Some(number) = self.number(goal) {
            return calls.own.push(number);
        }
        let name = called.name.as_str();
        calls.is_system |= !matches!(name, "=" | r"\=" | r"\==" | "dif" | "true");
        let closures = closures(goal, 0);
        calls.tests |= !matches!(name, "=" | "true" | "fail" | "false" | "member" | "append");
        if !closures.is_empty() {
            closures.iter().for_each(|closure| self.add_closure(closure.term, calls));
        } else if !is_system(self.is_native, name, called.arity)
            && !self.source.predicates.contains_key(&called)
        {
            calls.is_open = true;
        }
    }

    /// Any predicate that the closure mentions may be called, with any number of arguments.
    fn add_closure(&self, closure: &Term, calls: &mut Calls) {
        for goal in goals(closure) {
            let name = goal.functor().map(|(name, _)| name);
            calls.is_open |= name.is_none_or(|name| {
                let is_library = |known: &Indicator| known.name.as_str() == name;
                !self.by_name.contains_key(name)
                    && !(self.is_native)(name, None)
                    && !library::standard().predicates.keys().any(is_library)
            });
        }
        let names = closure.subterms().filter_map(Term::functor).map(|(name, _)| name);
        calls.own.extend(names.filter_map(|name| self.by_name.get(name)).flatten());
    }
}

pub(super) fn has_cut(clause: &Clause) -> bool {
    clause.body.as_atom() != Some("true")
        && goals(&clause.body).iter().any(|goal| goal.as_atom() == Some("!"))
}

/// The goals of a body from left to right, without its control constructs.
fn goals(body: &Term) -> Vec<&Term> {
    let (mut found, mut pending) = (Vec::new(), vec![body]);
    while let Some(goal) = pending.pop() {
        match MetaPredicate::taking_goals(goal).map(|called| called.handling) {
            Some(Handling::Connective) => pending.extend(goal.args().iter().rev()),
            _ => found.push(goal),
        }
    }
    found
}

fn reached(edges: &[Vec<usize>], starts: impl Iterator<Item = usize>) -> FxHashSet<usize> {
    let mut pending: Vec<usize> = starts.collect();
    let mut seen = FxHashSet::default();
    while let Some(node) = pending.pop() {
        if seen.insert(node) {
            pending.extend(&edges[node]);
        }
    }
    seen
}

/// Whether one argument is a proper part of the head's in every call of the predicate to itself.
fn descends(predicate: &Indicator, clauses: &[Clause]) -> bool {
    (0..predicate.arity).any(|position| {
        clauses.iter().all(|Clause { head, body, .. }| {
            let mut calls =
                body.subterms().filter(|goal| goal.indicator().as_ref() == Some(predicate));
            calls.all(|call| {
                head.args()[position].subterms().skip(1).any(|part| *part == call.args()[position])
            })
        })
    })
}
