//! Control constructs as predicates, and the primitives under `catch/3` and `findall/3`.

use super::Effect::{Impure, Test};
use super::{Builtin, Exit};
use crate::database::{Functor, Origin};
use crate::interpreter::meta::{self, call_construct};
use crate::interpreter::{Control, Engine};
use crate::machine::{Cell, Flow, Label, Stop, Variables, known, require};
use crate::term::Term;

pub(super) const BUILTINS: &[Builtin] = &[
    Builtin::new("true", 0, Test, |_| Ok(())).never_raises(),
    Builtin::new("otherwise", 0, Test, |_| Ok(())).never_raises(),
    Builtin::new("fail", 0, Test, |_| Err(Stop::Fail)).never_raises(),
    Builtin::new("false", 0, Test, |_| Err(Stop::Fail)).never_raises(),
    Builtin::new("throw", 1, Test, throw),
    Builtin::new("prolog_current_choice", 1, Impure, |m| {
        m.unify(m.args[0], Cell::small(m.barrier()))
    })
    .exits(&[Exit::Int]),
    Builtin::new("prolog_cut_to", 1, Impure, |m| {
        m.expect_int(m.args[0]).map(|barrier| m.cut_to(barrier))
    }),
    Builtin::new("$soft_cut", 1, Impure, |m| {
        m.expect_int(m.args[0]).map(|choice| m.soft_cut(choice))
    }),
    Builtin::new("$skip", 2, Impure, |m| {
        let counter = m.start_skipping(m.arg(0).to_count());
        m.unify(m.args[1], counter)
    }),
    Builtin::new("$skipped", 1, Impure, |m| require(m.has_skipped(m.arg(0).to_count()))),
    Builtin::new("$catch", 1, Impure, |m| {
        let outer = m.start_catch();
        m.unify(m.args[0], outer)
    })
    .exits(&[Exit::Int]),
    Builtin::new("$end_catch", 1, Impure, |m| {
        m.expect_int(m.args[0]).and_then(|outer| m.end_catch(Cell::small(outer)))
    }),
    Builtin::new("$caught", 1, Impure, |m| m.catch(m.args[0])),
    Builtin::new("$bag", 2, Impure, start_bag).exits(&[Exit::Any, Exit::Int]),
    // `'$chunk'(?Choice, -Bag)`: a bag for `findnsols/4`. The first gives the choice point of all.
    Builtin::new("$chunk", 2, Impure, |m| {
        let choice = m.arg(0).as_small().map_or(m.stack.choice(), |choice| choice as usize);
        let bag = m.start_bag_at(choice);
        m.unify(m.args[0], Cell::count(choice)).and_then(|()| m.unify(m.args[1], bag))
    }),
    Builtin::new("$add_to_chunk", 2, Impure, |m| m.add_to_bag(m.arg(0), m.args[1])),
    Builtin::new("$end_chunk", 2, Impure, |m| {
        m.end_bag(m.arg(0)).and_then(|list| m.unify(m.args[1], list))
    })
    .may_constrain(),
    Builtin::new("$empty_bag", 1, Impure, |m| m.empty_bag(m.arg(0))),
    Builtin::new("$add", 2, Impure, |m| m.add_to_bag(m.arg(1), m.args[0])),
    Builtin::new("$end_bag", 2, Impure, |m| {
        m.end_bag(m.arg(1)).and_then(|list| m.unify(m.args[0], list))
    }),
    Builtin::new("$system_predicate", 1, Test, |m| {
        let goal = m.arg(0);
        let is_from_library = || {
            goal.is_callable()
                && m.is_from_library(Functor::new(m.name(goal), m.arguments(goal).len()))
        };
        require(system_predicate(m, goal).is_some() || is_from_library())
    })
    .never_raises(),
    Builtin::new("$entry", 1, Impure, check_entry),
];

/// The predicates that decide where control goes.
pub(crate) fn controls() -> impl Iterator<Item = (&'static str, usize, Control)> {
    let fixed: [(&str, usize, Control); 16] = [
        (",", 2, |m, arity| call_construct(m, known::COMMA, arity)),
        (";", 2, |m, arity| call_construct(m, known::SEMICOLON, arity)),
        ("|", 2, |m, arity| call_construct(m, known::SEMICOLON, arity)),
        ("->", 2, |m, arity| call_construct(m, known::ARROW, arity)),
        ("*->", 2, |m, arity| call_construct(m, known::SOFT_ARROW, arity)),
        ("\\+", 1, |m, arity| call_construct(m, known::NOT, arity)),
        ("!", 0, |m, _| m.proceed()),
        (":", 2, |m, _| {
            let goal = m.new_compound(known::COLON, &[m.args[0], m.args[1]]);
            m.expect_atom(m.args[0]).map_or(Label::THROW, |_| meta::call_term_later(m, goal))
        }),
        ("$solve", 2, |m, _| meta::later(m, m.args[0], m.arg(1))),
        ("$commit_ahead", 1, commit_ahead),
        ("$defer_cleanup", 2, defer_cleanup),
        ("$cleanup_if_done", 1, cleanup_if_done),
        ("$table_answers", 1, crate::interpreter::tabled::answers),
        ("$call_system", 1, call_system),
        ("clause", 2, super::database::clause),
        ("retract", 1, super::database::retract),
    ];
    fixed.into_iter().chain(
        (1..=super::MOST_ARGUMENTS).map(|arity| ("call", arity, meta::call_later as Control)),
    )
}

fn throw(m: &mut Engine<'_>) -> Flow {
    let ball = m.arg(0);
    Err(if ball.is_var() { m.instantiation_error() } else { m.throw(ball) })
}

fn start_bag(m: &mut Engine<'_>) -> Flow {
    let tail = m.skip_list(m.args[0]).1;
    if tail.is_nonvar() && tail != known::NIL {
        m.type_error("list", m.args[0]);
        m.blame("findall", 3);
        return Err(Stop::Raise);
    }
    let bag = m.start_bag();
    m.unify(m.args[1], bag)
}

fn commit_ahead(m: &mut Engine<'_>, _: usize) -> Label {
    if let Some(barrier) = m.as_int(m.args[0]) {
        m.open_guard(barrier, 0);
    }
    m.proceed()
}

/// `'$defer_cleanup'(+Cleanup, -Choice)`
fn defer_cleanup(m: &mut Engine<'_>, _: usize) -> Label {
    let choice = Cell::count(m.defer_cleanup(m.args[0]));
    m.unify(m.args[1], choice).map_or(m.fail(), |()| m.proceed())
}

/// `'$cleanup_if_done'(+Choice)`
fn cleanup_if_done(m: &mut Engine<'_>, _: usize) -> Label {
    let Some(cleanup) = m.due_cleanup(m.arg(0).to_count()) else { return m.proceed() };
    let goal = m.new_term("$cleanup", &[cleanup]);
    meta::call_term_later(m, goal)
}

fn system_predicate(m: &Engine<'_>, goal: Cell) -> Option<u32> {
    let functor =
        goal.is_callable().then(|| Functor::new(m.name(goal), m.arguments(goal).len()))?;
    m.client.store.find_system(functor)
}

/// Calls a built-in or library predicate, even if the program overrides it.
fn call_system(m: &mut Engine<'_>, _: usize) -> Label {
    let goal = m.arg(0);
    let Some(procedure) = system_predicate(m, goal) else { return meta::call_term_later(m, goal) };
    let arity = m.load_arguments(goal);
    m.call_later(procedure, arity)
}

/// Raises an error if a query's goal calls a static predicate in a way that no entry declares.
fn check_entry(m: &mut Engine<'_>) -> Flow {
    let (goal, store) = (m.arg(0), m.client.store);
    let functor = Functor::new(m.name(goal), m.arguments(goal).len());
    let is_compiled = |id: u32| {
        let procedure = &store.procedures[id as usize];
        procedure.origin == Origin::Static
            && !matches!(procedure.definition, crate::interpreter::Definition::Foreign(_))
    };
    if store.declared.is_empty()
        || !goal.is_callable()
        || !store.find(functor).is_some_and(is_compiled)
    {
        return Ok(());
    }
    m.load_arguments(goal);
    let own: Vec<_> = store.declared.iter().filter(|(name, _)| *name == functor).collect();
    if own.iter().any(|(_, check)| check.allows(m)) {
        return Ok(());
    }
    let relevant = store.declared.iter().filter(|(name, _)| own.is_empty() || *name == functor);
    let entries =
        Term::compound("entry", [Term::list(relevant.map(|(_, check)| check.written.clone()))]);
    let entries = m.import(&entries, &mut Variables::default());
    m.error("domain_error", &[entries, goal]);
    let name = m.atom(functor.name()).clone();
    m.blame(&name, functor.arity());
    Err(Stop::Raise)
}
