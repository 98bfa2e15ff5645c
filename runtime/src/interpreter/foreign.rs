//! Predicates that the embedding program defines in Rust.

use crate::database::{Functor, Reads};
use crate::interpreter::{Engine, ForeignPredicate, ForeignSolutions};
use crate::machine::{Cell, Flow, Label, Variables};
use crate::term::Term;

/// The solutions that a choice point has yet to give.
pub(crate) struct Pending {
    choice: usize,
    functor: Functor,
    solutions: ForeignSolutions,
}

pub(super) fn call(m: &mut Engine<'_>, functor: Functor, predicate: &ForeignPredicate) -> Label {
    m.client.host.reads |= Reads::WORLD;
    let arguments = m.args[..functor.arity()].to_vec();
    let goal = m.new_compound(functor.name(), &arguments);
    let solutions = match m.export(goal, &mut Variables::default()) {
        Ok(goal) => predicate(goal.args()),
        Err(stop) => return m.stop(stop),
    };
    m.push_choice(Label::NEXT_FOREIGN, m.mark(), 0, [goal]);
    let choice = m.stack.choice();
    let iterators = &mut m.local().search.iterators;
    // A cut leaves its iterators behind, at or above this height.
    while iterators.pop_if(|pending| pending.choice >= choice).is_some() {}
    iterators.push(Pending { choice, functor, solutions });
    Label::NEXT_FOREIGN
}

pub(crate) fn retry(m: &mut Engine<'_>) -> Label {
    let (_, [goal]) = m.backtrack();
    if m.tick() {
        // Failing from the frame comes back here, so an endless iterator meets the limits.
        m.push_frame(Label::CALL, [crate::machine::known::FAIL]);
        return Label::POLL;
    }
    let choice = m.stack.choice();
    let iterators = &mut m.local().search.iterators;
    while iterators.pop_if(|pending| pending.choice > choice).is_some() {}
    let pending = iterators.last_mut().expect("each such choice point has an iterator");
    let (functor, solution) = (pending.functor, pending.solutions.next());
    if solution.is_none() || pending.solutions.size_hint().1 == Some(0) {
        iterators.pop();
        m.pop_choice();
    }
    match solution.map(|solution| apply(m, goal, functor, solution)) {
        Some(Ok(())) => m.proceed(),
        Some(Err(stop)) => m.stop(stop),
        None => m.fail(),
    }
}

fn apply(
    m: &mut Engine<'_>,
    goal: Cell,
    functor: Functor,
    solution: Result<Vec<Term>, Term>,
) -> Flow {
    // The numbers that the variables had when the predicate saw them.
    let mut variables = Variables::default();
    for variable in m.variables(goal) {
        variables.number(variable);
    }
    match solution {
        Ok(values) => {
            let solved = Term::compound(m.atom(functor.name()), values);
            let solved = m.import(&solved, &mut variables);
            m.unify(goal, solved)
        }
        Err(ball) => {
            let ball = m.import(&ball, &mut variables);
            Err(m.throw(ball))
        }
    }
}
