//! What the arguments of a predicate have to do with the module of its caller.

use crate::source::MetaPredicate;
use crate::source::calls::added_by;
use crate::term::Term;

/// One argument of a predicate, as a `meta_predicate` declaration describes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Argument {
    /// It has nothing to do with modules.
    Data,
    /// It is called with so many more arguments.
    Closure(usize),
    /// It is the body of a grammar rule.
    Grammar,
    /// It is a clause, or a head, that is looked up.
    Clause,
    /// It is a clause, or a head, whose predicate is made if there is none.
    NewClause,
    /// It needs its module in some other way.
    Qualified,
}

impl Argument {
    /// The arguments that the head of a declaration describes, or else the one that is malformed.
    pub(in crate::source) fn all_of(head: &Term) -> Result<Vec<Argument>, &Term> {
        let argument = |written| match (written, Term::as_atom(written)) {
            (&Term::Int(extra @ 0..=9), _) => Ok(Argument::Closure(extra as usize)),
            (_, Some("^")) => Ok(Argument::Closure(0)),
            (_, Some("//")) => Ok(Argument::Grammar),
            (_, Some(":")) => Ok(Argument::Qualified),
            (_, Some("+" | "-" | "?" | "*" | "@" | "++" | "--")) => Ok(Argument::Data),
            _ => Err(written),
        };
        head.args().iter().map(argument).collect()
    }

    pub(super) fn term(&self) -> Term {
        match self {
            Argument::Data => Term::atom("?"),
            Argument::Closure(extra) => Term::Int(*extra as i64),
            Argument::Grammar => Term::atom("//"),
            Argument::Clause | Argument::NewClause | Argument::Qualified => Term::atom(":"),
        }
    }
}

/// How the system uses the arguments of `goal` and `extra` more, unless they are all data.
pub(super) fn of_system(goal: &Term, extra: usize) -> Option<Vec<Argument>> {
    let (name, args) = goal.functor()?;
    let arity = args.len() + extra;
    let (positions, kind): (&[usize], _) = match (name, arity) {
        ("assert" | "asserta" | "assertz" | "retractall", 1) => (&[0], Argument::NewClause),
        ("retract", 1) | ("clause" | "predicate_property", 2) => (&[0], Argument::Clause),
        ("current_predicate" | "dynamic" | "abolish" | "listing", 1) => (&[0], Argument::Qualified),
        ("current_predicate", 2) => (&[1], Argument::Qualified),
        ("phrase", 2 | 3) => (&[0], Argument::Grammar),
        ("$call_system" | ":", _) => return None,
        _ => {
            let called = MetaPredicate::find(name, arity)?;
            (
                called.positions,
                added_by(called, goal, arity).map_or(Argument::Qualified, Argument::Closure),
            )
        }
    };
    Some((0..arity).map(|at| if positions.contains(&at) { kind } else { Argument::Data }).collect())
}
