//! What a program may call by name at run time.

use std::convert::Infallible;

use demolog_runtime::builtins;
use demolog_runtime::source::{
    Clause, Closure, Hint, MODULE_PREDICATES, Predicate, Source, closures, is_reserved, library,
};
use demolog_runtime::term::{Indicator, Plan, Term};
use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use crate::specialize::thresholds::MOST_UNFOLDED_FACTS;

/// Whether a predicate is data that is best left to the runtime's indexes.
pub fn is_table(predicate: &Predicate) -> bool {
    let is_ground_fact =
        |clause: &Clause| clause.head.is_ground() && clause.body.as_atom() == Some("true");
    predicate.clauses.len() > MOST_UNFOLDED_FACTS && predicate.clauses.iter().all(is_ground_fact)
}

/// Whether a predicate holds the program's object modules.
pub fn is_module_table(indicator: &Indicator) -> bool {
    MODULE_PREDICATES.contains(&(indicator.name.as_str(), indicator.arity))
}

/// The arguments of a control construct that are goals.
pub fn inline_goals(goal: &Term) -> Option<&'static [usize]> {
    match goal.functor()? {
        ("," | ";" | "->" | "*->", [_, _]) => Some(&[0, 1]),
        ("\\+", [_]) => Some(&[0]),
        ("catch", [_, _, _]) => Some(&[0, 2]),
        ("findall", [_, _, _]) => Some(&[1]),
        _ => None,
    }
}

/// The goals of a body, without its control constructs.
pub fn goals(body: &Term) -> impl Iterator<Item = &Term> {
    let mut pending = vec![body];
    std::iter::from_fn(move || {
        loop {
            let goal = pending.pop()?;
            let Some(parts) = inline_goals(goal) else { return Some(goal) };
            pending.extend(parts.iter().rev().map(|&part| &goal.args()[part]));
        }
    })
}

/// The body with each of its [`goals`] changed.
pub fn map_goals(body: &Term, change: &mut impl FnMut(&Term) -> Term) -> Term {
    let Ok(body) = body.transform::<bool, Infallible>(true, |term, is_goal| {
        Ok(match (inline_goals(term), term.indicator()) {
            _ if !is_goal => Plan::Done(term.clone()),
            (Some(parts), Some(construct)) => {
                let args = term.args().iter().enumerate();
                let args = args.map(|(at, arg)| (arg.clone(), parts.contains(&at)));
                Plan::Build(construct.name, args.collect())
            }
            _ => Plan::Done(change(term)),
        })
    });
    body
}

/// The user's predicates that some goals may call, other than by calling them directly.
#[derive(Default)]
pub struct Indirect {
    pub predicates: IndexSet<Indicator>,
    /// The library's predicates that they call, and that need no other.
    pub helpers: IndexSet<Indicator>,
    /// Whether a goal that is only known at run time is called too.
    pub is_unbounded: bool,
    /// Whether clauses are read as data.
    pub is_reflective: bool,
}

impl Indirect {
    /// Adds what a goal may call, if it is one that takes goals.
    pub fn add(&mut self, source: &Source, goal: &Term) {
        let Some((name, args)) = goal.functor() else { return self.is_unbounded = true };
        match (name, args.len()) {
            ("assert" | "asserta" | "assertz", 1) => match args[0].functor() {
                Some((":-", [_, body])) => return self.add_body(source, body),
                other => return self.is_unbounded |= other.is_none(),
            },
            (
                "clause" | "predicate_property" | "$predicate" | "listing" | "current_predicate"
                | "$predicates",
                _,
            ) => {
                let named = args.first().filter(|_| name == "clause").and_then(Term::indicator);
                let is_static = named
                    .as_ref()
                    .is_none_or(|named| source.predicates.get(named).is_some_and(|p| !p.dynamic));
                self.is_reflective |= is_static;
                self.is_unbounded |= named.is_none();
                return self
                    .predicates
                    .extend(named.filter(|named| source.predicates.contains_key(named)));
            }
            // Object programs reach the meta-level by `escape/1`.
            (
                "demo" | "demo1" | "demo2" | "$demo_wait" | "$demo_apply" | "$demo_closure"
                | "$demo_answer" | "$demo_best",
                _,
            ) => {
                return self.is_unbounded = true;
            }
            // The runtime calls the hooks of a variable that has attributes.
            ("put_attr", 3) | ("put_attrs", 2) => {
                let is_hook = |own: &&Indicator| {
                    let plain = own.name.rsplit(':').next().unwrap_or_default();
                    matches!((plain, own.arity), ("attr_unify_hook", 2) | ("attribute_goals", 3))
                };
                self.predicates.extend(source.predicates.keys().filter(is_hook).cloned());
            }
            // The length of the list is the arity.
            ("apply", 2) if args[1].as_list().is_none() => return self.is_unbounded = true,
            _ => {}
        }
        for Closure { term: closure, extra } in closures(goal, 0) {
            match closure.functor() {
                Some((name, args)) if extra > 0 => {
                    let args = args.iter().cloned().chain((0..extra).map(|_| Term::Var(0)));
                    self.add_body(source, &Term::compound(name.to_owned(), args));
                }
                _ => self.add_body(source, closure),
            }
        }
    }

    /// Adds what a body that is run by the interpreter may call.
    pub fn add_body(&mut self, source: &Source, body: &Term) {
        for goal in goals(body) {
            match goal.indicator().filter(|indicator| source.predicates.contains_key(indicator)) {
                Some(indicator) => _ = self.predicates.insert(indicator),
                None => {
                    self.helpers.extend(goal.indicator().filter(is_self_contained));
                    self.add(source, goal);
                }
            }
        }
    }

    /// The predicates that are worth compiling for these calls. A goal that is only known at run
    /// time is likely to be one whose name the source holds as data.
    pub fn likely(mut self, source: &Source) -> IndexSet<Indicator> {
        if self.is_unbounded {
            let mut fewest_arguments: FxHashMap<&str, usize> = FxHashMap::default();
            let clauses = source
                .predicates
                .iter()
                .filter(|(name, _)| !is_module_table(name))
                .flat_map(|(_, p)| &p.clauses);
            let terms = clauses.flat_map(|clause| goals(&clause.body).chain([&clause.head]));
            for (name, args) in
                terms.flat_map(Term::args).flat_map(Term::subterms).filter_map(Term::functor)
            {
                let fewest = fewest_arguments.entry(name).or_insert(args.len());
                *fewest = args.len().min(*fewest);
            }
            let is_named = |name: &&Indicator| {
                fewest_arguments.get(name.name.as_str()).is_some_and(|&n| n <= name.arity)
            };
            self.predicates.extend(source.predicates.keys().filter(is_named).cloned());
        }
        self.predicates
    }
}

/// Whether this is a predicate of the library that calls only itself and built-ins.
fn is_self_contained(indicator: &Indicator) -> bool {
    let is_simple = |goal: Indicator| {
        goal == *indicator
            || &*goal.name == "!"
            || builtins::lookup(&goal.name, goal.arity).is_some()
    };
    library::standard().predicates.get(indicator).is_some_and(|predicate| {
        let mut called = predicate.clauses.iter().flat_map(|clause| goals(&clause.body));
        !is_reserved(&indicator.name, indicator.arity)
            && called.all(|goal| goal.indicator().is_some_and(is_simple))
    })
}

/// Whether the predicate is compiled when it is called.
pub fn is_compiled(source: &Source, indicator: &Indicator) -> bool {
    let predicate = source.predicates.get(indicator);
    !is_module_table(indicator)
        && predicate.is_some_and(|predicate| !predicate.dynamic && !is_table(predicate))
}

/// Whether to compile a predicate for any call. One that is left to the interpreter when its text
/// is unknown would only call itself by name.
pub fn wants_general_entry(source: &Source, indicator: &Indicator) -> bool {
    source.hints.get(indicator) != Some(&Hint::Interpret)
}
