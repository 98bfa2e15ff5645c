//! The predicates that are written in Rust.
//!
//! Each is written once, and serves the interpreter, generated code and the specializer. A
//! built-in has at most one solution. It finds its arguments with [`Engine::arg`].

mod constraints;
mod control;
mod database;
mod evaluation;
mod facts;
mod format;
mod globals;
mod input;
mod lists;
mod output;
mod passage;
mod random;
mod reasoning;
mod state;
mod streams;
mod system;
mod tabling;
mod terms;
mod text;

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

pub(crate) use control::controls;
pub(crate) use database::retract;
pub use evaluation::{Evaluation, evaluate};
pub use facts::{Criterion, Effect, Exit, Facts, Types};
pub(crate) use globals::global;
pub(crate) use output::LONGEST as LONGEST_TEXT;
#[cfg(feature = "runner")]
pub(crate) use state::AT_HALT;
pub(crate) use system::loading::autoload;
pub use system::numbers::IMPURE_FUNCTIONS;
pub(crate) use system::numbers::impure_function;

use crate::interpreter::Engine;
use crate::machine::{Flow, Stop};
use crate::source::Loader;

/// Every module's built-ins.
static GROUPS: &[&[Builtin]] = &[
    terms::BUILTINS,
    control::BUILTINS,
    database::BUILTINS,
    constraints::BUILTINS,
    constraints::attributes::BUILTINS,
    constraints::finite::BUILTINS,
    lists::BUILTINS,
    text::BUILTINS,
    streams::BUILTINS,
    input::BUILTINS,
    output::BUILTINS,
    format::BUILTINS,
    state::BUILTINS,
    globals::BUILTINS,
    random::BUILTINS,
    reasoning::effort::BUILTINS,
    reasoning::families::BUILTINS,
    reasoning::grounding::BUILTINS,
    tabling::BUILTINS,
    system::files::BUILTINS,
    system::hash::BUILTINS,
    system::loading::BUILTINS,
    system::mutation::BUILTINS,
    system::numbers::BUILTINS,
    system::origins::BUILTINS,
    system::reading::BUILTINS,
    system::strings::BUILTINS,
    system::time::BUILTINS,
    system::types::BUILTINS,
];

/// No built-in or control construct has more arguments.
pub(crate) const MOST_ARGUMENTS: usize = 12;

/// A predicate written in Rust.
#[derive(Debug)]
pub struct Builtin {
    /// Its name.
    pub name: &'static str,
    /// How many arguments it takes.
    pub arity: usize,
    /// What it may do.
    pub effect: Effect,
    /// What else the compiler may assume of it.
    pub facts: Facts,
    run: fn(&mut Engine<'_>) -> Flow,
}

impl Builtin {
    pub(crate) const fn new(
        name: &'static str,
        arity: usize,
        effect: Effect,
        run: fn(&mut Engine<'_>) -> Flow,
    ) -> Builtin {
        Builtin { name, arity, effect, facts: Facts::of(effect), run }
    }

    /// Runs it on [`Engine::args`].
    #[inline]
    pub fn call(&self, m: &mut Engine<'_>) -> Flow {
        let outcome = (self.run)(m);
        if outcome == Err(Stop::Raise) {
            m.blame(self.name, self.arity);
        }
        outcome
    }
}

/// Every built-in.
pub fn all() -> impl Iterator<Item = &'static Builtin> {
    GROUPS.iter().copied().flatten()
}

/// The built-in with this name and arity.
pub fn lookup(name: &str, arity: usize) -> Option<&'static Builtin> {
    static BY_NAME: LazyLock<FxHashMap<(&str, usize), &Builtin>> =
        LazyLock::new(|| all().map(|builtin| ((builtin.name, builtin.arity), builtin)).collect());
    let by_name: &FxHashMap<(&str, usize), &'static Builtin> = &BY_NAME;
    by_name.get(&(name, arity)).copied()
}

/// The built-in with this name and arity, for generated code to find while it is compiled.
///
/// Code from another version may name one that is gone. It gets a stand-in, so that the check of
/// the version gives its only error.
pub const fn named(name: &str, arity: usize) -> &'static Builtin {
    const GONE: Builtin = Builtin::new("$gone", 0, Effect::Impure, |_| {
        unreachable!("code of this version names only built-ins that exist")
    });

    match place(name, arity) {
        Place(Some((group, position))) => &GROUPS[group][position],
        Place(None) => &GONE,
    }
}

/// Where a built-in lies among them all. Code that has only this calls the runtime's copy of it,
/// whereas one that is [`named`] is compiled again, with all the generic code that it calls.
#[derive(Clone, Copy)]
pub struct Place(Option<(usize, usize)>);

impl Place {
    #[inline(never)]
    pub(crate) fn call(self, m: &mut Engine<'_>) -> Flow {
        let (group, position) =
            self.0.expect("code of this version names only built-ins that exist");
        GROUPS[group][position].call(m)
    }
}

/// As [`named`], for a built-in that is too large to compile again.
pub const fn place(name: &str, arity: usize) -> Place {
    let (mut group, mut position) = (0, 0);
    while group < GROUPS.len() {
        if position == GROUPS[group].len() {
            (group, position) = (group + 1, 0);
            continue;
        }
        let builtin = &GROUPS[group][position];
        if builtin.arity == arity
            && builtin.name.len() == name.len()
            && same_bytes(builtin.name.as_bytes(), name.as_bytes())
        {
            return Place(Some((group, position)));
        }
        position += 1;
    }
    Place(None)
}

pub(crate) const fn same_bytes(mut a: &[u8], mut b: &[u8]) -> bool {
    while let ([x, rest_a @ ..], [y, rest_b @ ..]) = (a, b) {
        if *x != *y {
            return false;
        }
        (a, b) = (rest_a, rest_b);
    }
    a.is_empty() && b.is_empty()
}

/// Whether this is a control construct, or another predicate of the runtime that may have several
/// solutions or call a goal: `call/N`, `clause/2`, `retract/1` and the like.
pub fn is_control(name: &str, arity: usize) -> bool {
    controls().any(|control| (control.0, control.1) == (name, arity))
}

/// Whether a predicate of this name is written in Rust: with this arity, or with any.
pub(crate) fn is_native(name: &str, arity: Option<usize>) -> bool {
    match arity {
        Some(arity) => lookup(name, arity).is_some() || is_control(name, arity),
        None => all().any(|builtin| builtin.name == name),
    }
}

/// Whether the runtime or the standard library defines this predicate.
pub fn is_system(name: &str, arity: usize) -> bool {
    crate::source::is_system(is_native, name, arity)
}

/// A loader that knows the built-ins.
pub fn loader<'s>() -> Loader<'s> {
    Loader::new(is_native).evaluating(system::loading::evaluator)
}
