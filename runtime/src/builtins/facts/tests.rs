//! Runs each built-in on every combination of some sample arguments, and checks its row.

use std::sync::{Arc, LazyLock, Mutex};

use super::{Criterion, Effect, Exit, Types};
use crate::builtins::{self, Builtin};
use crate::constraints::Kinds;
use crate::interpreter::{Engine, Store};
use crate::machine::{Cell, Limits, Stop, Variables, cell, known};
use crate::source::Source;
use crate::syntax::Reader;
use crate::term::Term;

/// The first four are variables 0 to 3. The atom `global` names a constrained global variable.
const SAMPLES: &str = "[Plain, Other, Frozen, Unknown, a, global, @<, [], 0, 1, 2.5, 1 + 2, f(a),
    f(Plain), [a, b], [f, Other], [b-1, a-Plain], [49], ['1'], '1', '$var'(x)].";
/// Calls that succeed, of built-ins with so many arguments that a spread of samples may have none.
const WITNESSES: &str = "[sort(0, @<, [b, a], Plain), '$random'(0, 1, 6, Plain, Other),
    string('$string'(a)), '$sub_atom'(ab, 0, 1, Plain), '$next_occurrence'(ab, b, 0, Plain),
    '$split_string'(ab, b, [], Plain), '$char_type'('1', digit(Plain), chars),
    '$format_text'(atom(Plain), '~w', [a])].";
const FROZEN: u32 = 2;
const UNKNOWN: u32 = 3;
/// A built-in with more combinations of arguments gets an even spread of them.
const MOST_CALLS: usize = 10_000;

static STORE: LazyLock<Store> = LazyLock::new(|| Store::new(&Source::default()));

/// What one call did.
#[derive(PartialEq)]
struct Observation {
    outcome: Result<(), Stop>,
    /// The arguments after success, unless they are cyclic.
    arguments: Option<Term>,
    bound: bool,
    constrained: bool,
    touched_world: bool,
}

fn observe(builtin: &Builtin, arguments: &[Term], ages: [u32; 4]) -> Observation {
    let mut m = Engine::new(&STORE, Limits::default());
    m.client.host.console = Some(Arc::new(Mutex::new(std::io::sink())));
    let mut variables = Variables::default();
    for number in ages {
        let variable = m.new_var();
        match number {
            FROZEN => m.freeze(variable, known::TRUE),
            UNKNOWN => m.constrain_kind(variable, Kinds::TERM).unwrap(),
            _ => {}
        }
        variables.insert(number, m.deref(variable));
    }
    if builtin.effect == Effect::Impure {
        set_constrained_global(&mut m, &mut variables);
    }
    let list = m.import(&Term::list(arguments.to_vec()), &mut variables);
    let cells: Vec<Cell> = m.items(list).collect();
    m.args[..cells.len()].copy_from_slice(&cells);

    let trail = m.trail.len();
    let outcome = builtin.call(&mut m);
    let (bound, woke) = (m.trail.len() > trail, m.has_woken());
    let outcome = outcome.and_then(|()| m.wake());
    let arguments = outcome.ok().and_then(|()| m.export(list, &mut variables).ok());
    let constrained =
        woke || arguments.is_some() && m.subterms(list).any(|part| part.key() == cell::CONSTRAINED);
    let changed_clauses =
        m.client.local.as_ref().is_some_and(|local| !local.changes.tables.is_empty());
    let touched_world = m.client.host.state.is_some() || changed_clauses;
    m.recycle();
    Observation { outcome, arguments, bound, constrained, touched_world }
}

fn set_constrained_global(m: &mut Engine<'_>, variables: &mut Variables) {
    m.args[0] = m.import(&Term::atom("global"), variables);
    m.args[1] = m.new_var();
    m.freeze(m.args[1], known::TRUE);
    builtins::named("b_setval", 2).call(m).unwrap();
}

fn type_of(term: &Term) -> Types {
    match term {
        Term::Var(_) => Types::VARIABLE,
        Term::Atom(_) => Types::ATOM,
        Term::Int(_) => Types::INTEGER,
        Term::Float(_) => Types::FLOAT,
        _ if term.as_string().is_some() => Types::STRING,
        _ if term.as_big_integer().is_some() => Types::INTEGER,
        Term::Compound(_) => Types::COMPOUND,
    }
}

/// Whether a test should pass, where that is plain without running it.
fn verdict(criterion: Criterion, arguments: &[Term]) -> Option<bool> {
    match (criterion, arguments) {
        (Criterion::Type(accepted), [term]) => Some(accepted.overlaps(type_of(term))),
        (Criterion::Ground, [term]) => Some(term.is_ground()),
        (Criterion::Values(orders) | Criterion::Terms(orders), [Term::Int(a), Term::Int(b)]) => {
            Some(orders.contains(&a.cmp(b)))
        }
        (Criterion::Values(orders), [Term::Int(a), Term::Float(b)]) => {
            Some(orders.contains(&(*a as f64).total_cmp(b)))
        }
        (Criterion::Terms(orders), [Term::Atom(a), Term::Atom(b)]) => {
            Some(orders.contains(&a.as_str().cmp(b.as_str())))
        }
        _ => None,
    }
}

fn satisfies(argument: &Term, exit: Exit, before: &[Term]) -> bool {
    match exit {
        Exit::Any => true,
        Exit::Ground => argument.is_ground(),
        Exit::Like(other) => argument.is_ground() || !before[other].is_ground(),
        Exit::Atomic => type_of(argument).overlaps(Types::ATOMIC),
        Exit::Atom => type_of(argument) == Types::ATOM,
        Exit::Int => type_of(argument) == Types::INTEGER,
    }
}

/// Checks the row against one call, and tells whether that succeeded.
fn check(builtin: &Builtin, arguments: &[Term]) -> bool {
    let (effect, facts) = (builtin.effect, &builtin.facts);
    let seen = observe(builtin, arguments, [0, 1, 2, 3]);
    let expect = |holds: bool, fault: &str| {
        assert!(holds, "{} {fault}", Term::compound(builtin.name, arguments.to_vec()));
    };

    expect(facts.raises || seen.outcome != Err(Stop::Raise), "raises");
    expect(effect != Effect::Test || !seen.bound, "binds");
    expect(effect == Effect::Impure || !seen.touched_world, "has an effect");
    let was_constrained = arguments.iter().flat_map(Term::occurrences).any(|each| each >= FROZEN);
    expect(facts.constrains || was_constrained || !seen.constrained, "constrains");

    if let Some(passes) = facts.criterion.and_then(|criterion| verdict(criterion, arguments)) {
        expect(seen.outcome == if passes { Ok(()) } else { Err(Stop::Fail) }, "tests otherwise");
    }
    let after = seen.arguments.as_ref().and_then(Term::as_list).unwrap_or_default();
    for (position, argument) in after.into_iter().enumerate() {
        expect(satisfies(argument, facts.exit(position), arguments), "exits otherwise");
    }

    let is_flat = |term: &Term| term.is_ground() || matches!(term, Term::Var(0 | 1));
    if effect != Effect::Impure && !facts.orders_variables && arguments.iter().all(is_flat) {
        let reversed = observe(builtin, arguments, [3, 2, 1, 0]);
        expect(reversed.outcome == seen.outcome, "orders variables");
    }
    seen.outcome.is_ok()
}

fn promises_exits(builtin: &Builtin) -> bool {
    (0..builtin.arity).any(|position| builtin.facts.exit(position) != Exit::Any)
}

/// Impure internals take handles and choice points that only a running query has.
fn takes_any_arguments(builtin: &Builtin) -> bool {
    let is_internal = builtin.name.starts_with('$') || builtin.name.starts_with("prolog_");
    builtin.effect != Effect::Impure || !is_internal || promises_exits(builtin)
}

fn read_list(text: &str) -> Vec<Term> {
    let list = Reader::new(text).next_term(&STORE.syntax).unwrap().unwrap().term;
    list.as_list().unwrap().into_iter().cloned().collect()
}

#[test]
fn each_row_says_what_its_builtin_does() {
    let (samples, witnesses) = (read_list(SAMPLES), read_list(WITNESSES));
    for builtin in builtins::all().filter(|builtin| takes_any_arguments(builtin)) {
        let combinations = samples.len().pow(builtin.arity as u32);
        let mut calls = witnesses.iter().filter_map(Term::functor);
        let witness =
            calls.find(|(name, args)| (*name, args.len()) == (builtin.name, builtin.arity));
        let mut succeeded = witness.is_some_and(|(_, arguments)| check(builtin, arguments));
        for number in (0..combinations).step_by(combinations.div_ceil(MOST_CALLS)) {
            let digit = |place| number / samples.len().pow(place) % samples.len();
            let arguments: Vec<Term> =
                (0..builtin.arity as u32).map(|place| samples[digit(place)].clone()).collect();
            succeeded |= check(builtin, &arguments);
        }
        assert!(succeeded || !promises_exits(builtin), "no sample suits {}", builtin.name);
    }
}
