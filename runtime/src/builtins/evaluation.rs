//! Running a built-in on owned terms, for the specializer.

use std::sync::LazyLock;

use super::lookup;
use crate::interpreter::{Engine, Store};
use crate::machine::{Cell, Limits, Stop, Variables, cell, known};
use crate::source::Source;
use crate::term::Term;

/// What became of a built-in's call.
#[derive(Clone, Debug, PartialEq)]
pub enum Evaluation {
    /// It succeeded, and made the goal this term. The goal's unbound variables keep their
    /// numbers, and new ones count on from the highest.
    Succeeded(Term),
    /// It failed.
    Failed,
    /// It raised an exception.
    Raised,
    /// It is no built-in, or it left a constraint or a cyclic term.
    Unknown,
}

/// Runs `goal` as it stands, under the flags of `source`. The caller decides from its
/// [`super::Effect`] and its arguments whether the outcome would be the same at run time.
pub fn evaluate(goal: &Term, source: &Source) -> Evaluation {
    static STANDARD: LazyLock<Store> = LazyLock::new(|| Store::new(&Source::default()));
    static SWI: LazyLock<Store> = LazyLock::new(|| {
        let mut store = STANDARD.clone();
        store.syntax.adopt_swi();
        store
    });
    let Some(builtin) = goal.functor().and_then(|(name, arguments)| lookup(name, arguments.len()))
    else {
        return Evaluation::Unknown;
    };
    let mut m = Engine::new(
        if source.syntax.is_swi() { &SWI } else { &STANDARD },
        Limits { memory: 64 << 20, ..Limits::default() },
    );
    m.occurs_check = source.occurs_check;
    let mut variables = Variables::default();
    let call = m.import(goal, &mut variables);
    for (position, at) in call.arguments(&m.heap).enumerate() {
        m.args[position] = m.heap[at];
    }
    let outcome = builtin.call(&mut m).and_then(|()| m.wake());
    let evaluation = match outcome {
        // It has read a clock, or drawn a random number.
        _ if m.client.host.state.is_some() => Evaluation::Unknown,
        Ok(()) if m.subterms(call).any(|term| has_no_owned_form(&m, term)) => Evaluation::Unknown,
        Ok(()) => {
            m.try_export(call, &mut variables).map_or(Evaluation::Unknown, Evaluation::Succeeded)
        }
        Err(Stop::Fail) => Evaluation::Failed,
        Err(Stop::Raise) => Evaluation::Raised,
    };
    m.recycle();
    evaluation
}

fn has_no_owned_form(m: &Engine<'_>, term: Cell) -> bool {
    /// A longer integer is quicker to compute again than to spell out and read.
    const MOST_DIGITS: usize = 128;
    let is_huge = term.key() == cell::BIG_INT && term.parts(&m.heap).len() > MOST_DIGITS;
    term.key() == cell::CONSTRAINED || term == known::BRACKETS || is_huge
}
